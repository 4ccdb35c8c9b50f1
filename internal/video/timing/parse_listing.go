package timing

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"displayd/internal/support/lazyregexp"
)

var (
	// xrandrVerbose is the three lines that "xrandr --verbose" prints for a mode.
	xrandrVerbose = lazyregexp.New(`^[^\n]*\(0x[0-9a-f]+\)\s+([\d.,]+) ?mhz([^:]*?)\s+` +
		`h: +width +(\d+) +start +(\d+) +end +(\d+) +total +(\d+) +skew +\d+ +clock +[\d.,]+ ?khz\s+` +
		`v: +height +(\d+) +start +(\d+) +end +(\d+) +total +(\d+) +clock +([\d.,]+) ?hz$`)
	// porches is the lines that edid-decode prints under a detailed timing. An interlaced one has a line for each field.
	porches = lazyregexp.New(`^hfront +(\d+) +hsync +(\d+) +hback +(\d+)(?: +hpol ([pn]))?(?: +hborder (\d+))?\s+` +
		`vfront +(\d+) +vsync +(\d+) +vback +(\d+)(?: +vpol ([pn]))?(?: +vborder (\d+))?` +
		`( +both fields| +vfront \+0\.5 odd field(?:\s+vfront[^\n]* even field)?)?$`)
)

// parseListing reads a timing that a program prints over several lines, and reports whether the text is one.
func parseListing(text string) (t Timing, ok bool, err error) {
	if strings.Contains(text, " skew ") {
		t, err = parseXrandrVerbose(text)
		return t, true, err
	}
	if start := strings.Index(text, "hfront "); start >= 0 {
		t, err = parseDetailedTiming(text[:start], text[start:])
		return t, true, err
	}
	return Timing{}, false, nil
}

func parseXrandrVerbose(text string) (Timing, error) {
	found := xrandrVerbose().FindStringSubmatch(strings.ReplaceAll(text, ",", "."))
	if found == nil {
		return Timing{}, errors.New("a mode of xrandr --verbose has three lines: its name and clock, then its h: and v: numbers")
	}
	clock, numbers, rate := found[1:2], found[3:11], found[11]
	flags := slices.DeleteFunc(strings.Fields(found[2]), func(flag string) bool { return flag == "*current" || flag == "+preferred" })
	t, err := parseModeline(slices.Concat(clock, numbers, flags), false)
	if err != nil {
		return Timing{}, err
	}
	hz, _ := parseDecimal(rate)
	// Before release 1.4, xrandr's rate took no account of interlace and double scan.
	if t.Interlaced && hasRate(t, 2*hz) || slices.Contains(flags, "doublescan") && hasRate(t, hz/2) {
		return t, nil
	}
	return t, checkRate(t, hz)
}

// parseDetailedTiming reads edid-decode's line for a mode, and the porches under it.
func parseDetailedTiming(heading, rest string) (Timing, error) {
	size, err := parseSize(withoutLabel(heading))
	if err != nil {
		return Timing{}, err
	}
	found := porches().FindStringSubmatch(rest)
	if found == nil || size.clock.value == 0 {
		return Timing{}, errors.New("a timing of edid-decode has a line with its clock, then one from Hfront and one from Vfront")
	}
	axis := func(active, fields int, words []string) (syncStart, syncEnd, total int, sync Polarity) {
		length := func(i int) int {
			n, _ := strconv.Atoi(words[i]) // no border is 0
			return fields * min(n, MaxPixels+1)
		}
		front, pulse, back, border := length(0), length(1), length(2), length(4)
		if words[3] != "" {
			sync = map[string]Polarity{"p": Positive, "n": Negative}[words[3]]
		}
		syncStart = active + border + front
		return syncStart, syncStart + pulse, syncStart + pulse + back + border, sync
	}
	t := Timing{PixelClock: size.pixelClock(), Width: size.Width, Height: size.Height, Interlaced: size.Interlaced}
	t.HSyncStart, t.HSyncEnd, t.HTotal, t.HSync = axis(t.Width, 1, found[1:6])
	t.VSyncStart, t.VSyncEnd, t.VTotal, t.VSync = axis(t.Height, size.fields(), found[6:11])
	if t.Interlaced && !strings.Contains(found[11], "both") {
		t.VTotal++ // half a line in each field
	}
	if err := t.Validate(); err != nil {
		return Timing{}, err
	}
	return t, checkRate(t, size.RefreshHz)
}

// hasRate allows for a rate and a clock that were printed with one decimal.
func hasRate(t Timing, hz float64) bool { return math.Abs(t.RefreshHz()-hz) <= 0.1+hz*0.01 }

func checkRate(t Timing, hz float64) error {
	if hz != 0 && !hasRate(t, hz) {
		return fmt.Errorf("its clock and totals give %.2f Hz, but it says %g Hz", t.RefreshHz(), hz)
	}
	return nil
}
