package timing

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// option is a word that may follow a formula's size. One of its targets is set.
type option struct {
	name   string
	flag   *bool
	whole  *int
	number *float64
}

// parseFormula reads "WxH@R,option,option=value" and computes the timing.
func parseFormula(formula Origin, text string) (Timing, error) {
	text, given := cutOptions(text)
	size, err := parseSize(text)
	if err != nil {
		return Timing{}, err
	}
	return size.byFormula(formula, given)
}

func (s Size) byFormula(formula Origin, given []string) (Timing, error) {
	if formula == OriginGTF {
		return parseGTF(s, given)
	}
	if s.isClocked() {
		return Timing{}, errors.New("only gtf: takes a line rate or a pixel clock; give the refresh rate in Hz")
	}
	if formula != OriginOVT && formula != OriginEstimate {
		return parseCVT(formula, s, given)
	}
	if err := setOptions(given, nil); err != nil {
		return Timing{}, err
	}
	if formula == OriginOVT {
		return ovtOfSize(s)
	}
	return Estimate(s.Width, s.Height, s.Hz(), s.Interlaced)
}

func parseGTF(size Size, given []string) (Timing, error) {
	g := GTF{
		Width: size.Width, Height: size.Height, Interlaced: size.Interlaced,
		Rate: size.Hz(), From: FromRefreshHz, Curve: DefaultGTFCurve,
	}
	switch clock, lineRate := size.clock.value, size.lineRate.value; {
	case clock*lineRate != 0, size.isClocked() && size.RefreshHz != 0:
		return Timing{}, errors.New("gtf: starts from one of a refresh rate, a line rate and a pixel clock")
	case clock != 0:
		g.Rate, g.From = clock, FromPixelClockMHz
	case lineRate != 0:
		g.Rate, g.From = lineRate, FromLineRateKHz
	}
	if err := setOptions(given, []option{
		{name: "margins", flag: &g.Margins}, {name: "secondary", flag: &g.Secondary},
		{name: "c", number: &g.Curve.C}, {name: "m", number: &g.Curve.M},
		{name: "k", number: &g.Curve.K}, {name: "j", number: &g.Curve.J},
	}); err != nil {
		return Timing{}, err
	}
	g.Secondary = g.Secondary || g.Curve != DefaultGTFCurve
	return g.Timing()
}

func parseCVT(formula Origin, size Size, given []string) (Timing, error) {
	r := CVT{Width: size.Width, Height: size.Height, Interlaced: size.Interlaced, RefreshHz: size.Hz()}
	options := []option{{name: "margins", flag: &r.Margins}}
	switch formula {
	case OriginCVTRB1:
		r.Blanking = RB1
	case OriginCVTRB2:
		r.Blanking = RB2
		options = append(options, option{name: "video-optimized", flag: &r.VideoOptimized})
	case OriginCVTRB3:
		r.Blanking = RB3
		options = append(options, option{name: "hblank", whole: &r.HBlank},
			option{name: "vblank", whole: &r.MinVBlankUS}, option{name: "early-vsync", flag: &r.EarlyVSync})
	}
	if err := setOptions(given, options); err != nil {
		return Timing{}, err
	}
	return r.Timing()
}

// ovtOfSize also takes 1000/1001 of a whole rate, as CTA-861 does.
func ovtOfSize(size Size) (Timing, error) {
	if size.Interlaced {
		return Timing{}, errors.New("OVT has no interlaced timings")
	}
	hz := min(size.Hz(), math.MaxInt32/2)
	if hz == math.Round(hz) {
		return OVT(size.Width, size.Height, int(hz))
	}
	whole := math.Round(hz * 1.001)
	if math.Abs(whole/1.001-hz) > 0.0051 {
		return Timing{}, errors.New("OVT takes a whole rate, or 1000/1001 of one such as 59.94")
	}
	t, err := OVT(size.Width, size.Height, int(whole))
	t.PixelClock = t.PixelClock.scale(1000, 1001)
	return t, err
}

func setOptions(given []string, known []option) error {
	for _, text := range given {
		name, value, hasValue := strings.Cut(text, "=")
		name = strings.Replace(strings.TrimSpace(name), "optimised", "optimized", 1)
		i := slices.IndexFunc(known, func(o option) bool { return o.name == name })
		if i < 0 {
			return unknownOption(name, known)
		}
		if err := known[i].set(strings.TrimSpace(value), hasValue); err != nil {
			return err
		}
	}
	return nil
}

func (o option) set(value string, hasValue bool) error {
	number, isNumber := parseDecimal(value)
	switch {
	case o.flag != nil && hasValue:
		return fmt.Errorf("option %s takes no value", o.name)
	case o.flag != nil:
		*o.flag = true
	case o.number != nil && isNumber:
		*o.number = number
	case o.number != nil:
		return fmt.Errorf("option %s needs a number, as in %[1]s=20", o.name)
	case isNumber && number == math.Round(number) && number >= 1:
		*o.whole = int(min(number, MaxPixels))
	default:
		return fmt.Errorf("option %s needs a whole number above zero", o.name)
	}
	return nil
}

func unknownOption(name string, known []option) error {
	if len(known) == 0 {
		return fmt.Errorf("unknown option %q: this formula takes none", name)
	}
	names := make([]string, len(known))
	for i, o := range known {
		names[i] = o.name
	}
	return fmt.Errorf("unknown option %q: this formula takes %s", name, strings.Join(names, ", "))
}
