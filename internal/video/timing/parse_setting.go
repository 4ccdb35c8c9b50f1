package timing

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// parseSetting reads a mode from a line of another program's configuration, and
// reports whether the text is such a line.
func parseSetting(text string) (spec Spec, ok bool, err error) {
	if _, value, found := strings.Cut(text, "video="); found {
		spec, err = parseVideoParameter(value)
		return spec, true, err
	}
	text, _, _ = strings.Cut(text, " #")
	key, value := text, ""
	if end := strings.IndexAny(text, "= \t"); end >= 0 {
		key, value = text[:end], strings.TrimLeft(text[end:], "= \t")
	}
	key, _, _ = strings.Cut(key, ":") // a Raspberry Pi's port, as in hdmi_timings:1
	switch words := strings.Fields(value); key {
	case "hyprctl":
		_, rule, _ := strings.Cut(value, "monitor")
		spec, err = parseHyprlandRule(strings.Trim(rule, `"' `))
	case "monitor":
		spec, err = parseHyprlandRule(value)
	case "hdmi_timings", "dpi_timings":
		spec, err = parsePiTimings(words)
	case "hdmi_cvt":
		spec, err = parsePiCVT(words)
	case "output", "swaymsg", "xrandr", "wlr-randr", "gdctl", "kscreen-doctor", "--output", "--mode":
		return parseOutputCommand(strings.Fields(strings.ReplaceAll(text, "=", " ")))
	default:
		return Spec{}, false, nil
	}
	return spec, true, err
}

// IsSetting reports whether a text starts with the key of another program's setting, such as "video=".
func IsSetting(text string) bool {
	key, _, _ := strings.Cut(strings.ToLower(strings.TrimSpace(text)), "=")
	_, ok, _ := parseSetting(key + "=")
	return ok
}

// parseHyprlandRule reads "NAME, MODE, POSITION, SCALE".
func parseHyprlandRule(rule string) (Spec, error) {
	_, mode, _ := strings.Cut(rule, ",")
	mode, rest, _ := strings.Cut(mode, ",")
	if decimals, _, _ := strings.Cut(rest, ","); decimals != "" && strings.Trim(decimals, "0123456789") == "" {
		mode += "." + decimals // a decimal comma, since a position has an "x"
	} else if _, isNumber := parseDecimal(strings.TrimSpace(decimals)); isNumber {
		mode += " " + decimals // a rate in the place of the position
	}
	switch mode = strings.TrimSpace(mode); mode {
	case "", "disable", "disabled", "highres", "highrr", "maxwidth", "addreserved", "transform":
		return Spec{}, fmt.Errorf("this monitor rule has %q where a mode such as 2560x1440@144 is needed", mode)
	default:
		return parse(mode)
	}
}

// parseOutputCommand finds the mode in sway's "output" line, or in a command that sets one.
func parseOutputCommand(words []string) (spec Spec, ok bool, err error) {
	var modes, rates []string
	for i, word := range words {
		switch word {
		case "mode", "resolution", "res", "--mode", "--custom-mode", "-s", "--size":
			modes = append(modes, valueAmong(words[i+1:]))
		case "--rate", "--refresh", "-r":
			rates = append(rates, "@"+valueAmong(words[i+1:]))
		default:
			if strings.HasPrefix(word, "output.") && strings.Contains(word, ".mode.") {
				modes = append(modes, word) // kscreen-doctor's
			}
		}
	}
	switch modes = slices.DeleteFunc(modes, func(mode string) bool { return mode == "" }); len(modes) {
	case 0:
		return Spec{}, false, nil
	case 1:
		spec, err = parse(modes[0] + strings.Join(rates, ""))
		return spec, true, err
	default:
		return Spec{}, true, errors.New("this command sets more than one mode: give the one that is meant")
	}
}

// valueAmong returns the first word and those that go on with it, as in "1920x1080 @ 144 Hz".
func valueAmong(words []string) string {
	if len(words) > 0 && words[0] == "--custom" {
		words = words[1:]
	}
	end := min(1, len(words))
	for end < len(words) && (strings.ContainsAny(words[end][:1], "@0123456789") || words[end] == "hz") {
		end++
	}
	return strings.Trim(strings.Join(words[:end], " "), `"';`)
}

func wholeNumbers(words []string) ([]int, error) {
	numbers := make([]int, len(words))
	for i, word := range words {
		number, err := strconv.ParseUint(word, 10, 31)
		if err != nil {
			return nil, fmt.Errorf("%q is not a whole number", word)
		}
		numbers[i] = int(number)
	}
	return numbers, nil
}

// parsePiTimings reads hdmi_timings from a Raspberry Pi's config.txt. Each axis has its
// size, "invert sync", front porch, sync and back porch. Then come two unused offsets,
// pixel_rep, the frame rate, "interlaced", the clock in Hz and the aspect ratio.
func parsePiTimings(words []string) (Spec, error) {
	const pixelRep, frameRate, interlaced, clockHz, count = 12, 13, 14, 15, 17
	if len(words) != count && len(words) != count-1 {
		return Spec{}, fmt.Errorf("hdmi_timings has %d numbers, and this has %d", count, len(words))
	}
	hz, _ := parseDecimal(words[frameRate])
	words[frameRate] = "0" // may have decimals, and follows from the rest
	n, err := wholeNumbers(words)
	if err != nil {
		return Spec{}, err
	}
	if n[pixelRep] != 0 {
		return Spec{}, errors.New("pixel_rep, the 13th number, must be 0")
	}
	axis := func(n []int) (active, syncStart, syncEnd, total int, sync Polarity) {
		length := func(i int) int { return min(n[i], MaxPixels+1) }
		if sync = Positive; n[1] != 0 {
			sync = Negative
		}
		syncStart = length(0) + length(2)
		return n[0], syncStart, syncStart + length(3), syncStart + length(3) + length(4), sync
	}
	t := Timing{PixelClock: KHz(n[clockHz]).scale(1, 1000), Interlaced: n[interlaced] != 0}
	t.Width, t.HSyncStart, t.HSyncEnd, t.HTotal, t.HSync = axis(n)
	t.Height, t.VSyncStart, t.VSyncEnd, t.VTotal, t.VSync = axis(n[5:])
	if hz > 0 && t.RefreshHz() < hz/500 {
		t.PixelClock = KHz(n[clockHz]) // the frame rate shows that it was given in kHz
	}
	if t.Interlaced {
		// People give the blanking of a frame or of a field, and either rate. The rate shows which.
		byField := t
		byField.VSyncStart, byField.VSyncEnd, byField.VTotal = 2*t.VSyncStart-t.Height, 2*t.VSyncEnd-t.Height, 2*t.VTotal-t.Height+1
		off := func(t Timing) float64 { return min(math.Abs(t.RefreshHz()-hz), math.Abs(t.RefreshHz()-2*hz)) }
		if off(byField) < off(t) {
			t = byField
		}
	}
	return exactly(t), t.Validate()
}

// parsePiCVT reads hdmi_cvt: width, height and rate, and then optionally the
// aspect ratio, margins, interlace and reduced blanking.
func parsePiCVT(words []string) (Spec, error) {
	const least, most = 3, 7
	if len(words) < least || len(words) > most {
		return Spec{}, fmt.Errorf("hdmi_cvt has %d to %d numbers, and this has %d", least, most, len(words))
	}
	n, err := wholeNumbers(words)
	if err != nil {
		return Spec{}, err
	}
	n = append(n, make([]int, most-len(n))...)
	mode := kernelMode{Size: Size{Width: n[0], Height: n[1], RefreshHz: float64(n[2]), Interlaced: n[5] != 0}, margins: n[4] != 0, formula: OriginCVT}
	if n[6] != 0 {
		mode.formula = OriginCVTRB1
	}
	resolved, err := mode.computed()
	return Spec{fixed: resolved}, err
}
