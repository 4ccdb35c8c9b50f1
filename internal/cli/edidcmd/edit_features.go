package edidcmd

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"displayd/internal/edid"
	"displayd/internal/edid/edit"
	"displayd/internal/video/timing"
)

func addFeatureFlags(flags *pflag.FlagSet, f *edit.Features) {
	flags.Func("vrr", "set the range of variable refresh to `MIN-MAX` Hz", rangeFlag(&f.VRR, "hz", "48-144"))
	flags.BoolVar(&f.DropVRR, "drop-vrr", false, "offer no variable refresh")
	flags.Func("v-range", "set the limits of the refresh rate to `MIN-MAX` Hz", rangeFlag(&f.VRange, "hz", "48-144"))
	flags.Func("h-range", "set the limits of the line rate to `MIN-MAX` kHz", rangeFlag(&f.HRange, "khz", "30-160"))
	flags.Func("max-clock", "set the limit of the pixel clock to `MHZ`", func(text string) error {
		const mostMHz = 1e6
		mhz, ok := parseDecimal(withoutUnit(text, "mhz"))
		if !ok || mhz < 1 || mhz > mostMHz {
			return errors.New("it must be a number of megahertz, such as 600")
		}
		f.MaxClock = timing.KHz(math.Round(mhz * 1000))
		return nil
	})
	flags.Func("size", "set the picture's size to `WxH` millimetres", func(text string) error {
		width, height, ok := parsePair(withoutUnit(text, "mm"), "x×")
		if !ok {
			return errors.New("it must be a width and a height in whole millimetres, such as 597x336")
		}
		f.Size = &edid.Size{WidthMM: width, HeightMM: height}
		return nil
	})
	flags.BoolVar(&f.HDMI, "hdmi", false, "add an HDMI block, without which an HDMI port carries no audio or HDR")
	flags.BoolVar(&f.Audio, "audio", false, "offer stereo audio")
	flags.BoolVar(&f.DropAudio, "drop-audio", false, "offer no audio")
	flags.BoolVar(&f.HDR, "hdr", false, "offer HDR10")
	flags.BoolVar(&f.DropHDR, "drop-hdr", false, "offer no kind of HDR")
	flags.Func("max-luminance", "set HDR's peak luminance to `NITS` (cd/m²)", luminanceFlag(&f.Luminance.Max, "1000"))
	flags.Func("average-luminance", "set HDR's greatest frame-average luminance to `NITS`", luminanceFlag(&f.Luminance.Average, "400"))
	flags.Func("min-luminance", "set HDR's least luminance to `NITS`", luminanceFlag(&f.Luminance.Min, "0.05"))
}

func luminanceFlag(target **float64, example string) func(string) error {
	return func(text string) error {
		for _, unit := range []string{"nits", "nit", "cd/m²", "cd/m2"} {
			text = withoutUnit(text, unit)
		}
		nits, ok := parseDecimal(text)
		if !ok {
			return errors.New("it must be a number of cd/m² with no thousands mark, such as " + example)
		}
		*target = &nits
		return nil
	}
}

// parseDecimal also takes a decimal comma, unless it may mark thousands as in 1,000.
func parseDecimal(text string) (float64, bool) {
	if whole, decimals, _ := strings.Cut(text, ","); len(whole) == 1 && whole != "0" && len(decimals) == 3 {
		return 0, false
	}
	number, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return number, err == nil && number >= 0 && !math.IsInf(number, 0)
}

func rangeFlag(target **edit.Range, unit, example string) func(string) error {
	return func(text string) error {
		least, most, ok := parseRange(withoutUnit(text, unit))
		if !ok {
			return errors.New("it must be a range of whole numbers, such as " + example)
		}
		*target = &edit.Range{Min: least, Max: most}
		return nil
	}
}

func withoutUnit(text, unit string) string {
	return strings.TrimSpace(strings.TrimSuffix(strings.ToLower(strings.TrimSpace(text)), unit))
}

// parseRange also takes the en dash that web pages put into "48-144".
func parseRange(text string) (least, most int, ok bool) { return parsePair(text, "-–") }

// parsePair reads two whole numbers with one of separators between them.
func parsePair(text, separators string) (first, second int, ok bool) {
	for _, separator := range separators {
		if from, to, found := strings.Cut(text, string(separator)); found {
			first, firstErr := strconv.Atoi(strings.TrimSpace(from))
			second, secondErr := strconv.Atoi(strings.TrimSpace(to))
			return first, second, firstErr == nil && secondErr == nil
		}
	}
	return 0, 0, false
}
