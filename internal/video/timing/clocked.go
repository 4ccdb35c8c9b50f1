package timing

import (
	"errors"
	"fmt"
	"math"
	"strings"
)

// reading is a number as it was printed. Its zero value is one that was not given.
type reading struct {
	value float64
	// step is what its last digit counts.
	step float64
}

func printed(value float64, text string) reading {
	_, decimals, _ := strings.Cut(strings.Replace(text, ",", ".", 1), ".")
	return reading{value, math.Pow10(-len(decimals))}
}

func (r *reading) setOnce(to reading) error {
	if r.value != 0 && r.value != to.value {
		return errSeveralModes
	}
	*r = to
	return nil
}

// allows reports whether a value could have been printed so. A detailed timing rounds a clock to 0.01 MHz.
func (r reading) allows(value float64) bool {
	return r.value == 0 || math.Abs(value-r.value) <= max(r.step, 0.01)
}

func (s Size) isClocked() bool { return s.clock.value != 0 || s.lineRate.value != 0 }

func (s Size) pixelClock() KHz {
	return KHz(math.Round(min(s.clock.value*1000, float64(MaxPixelClock))))
}

func (s Size) fields() int {
	if s.Interlaced {
		return 2
	}
	return 1
}

// spec returns the Spec of a size that no formula precedes.
func (s Size) spec() (Spec, error) {
	switch {
	case !s.isClocked():
		return Spec{Size: s.asSent()}, nil
	case s.RefreshHz == 0:
		// 1920x1080 has 148.5 MHz at both 50 and 60 Hz.
		return Spec{}, errors.New("a clock alone does not tell the timing, and only gtf: computes one from it: " +
			"give the rate in Hz too, or all three lines of a mode from xrandr --verbose")
	}
	sent := s.asSent()
	if sent.repeated && sent.clock.value != 0 && sent.clock.value*1e6 < float64(sent.Width*sent.Height/sent.fields())*sent.RefreshHz {
		sent.clock.value *= 2 // Linux counts the clock of such a mode before its pixels are repeated
	}
	return Spec{clocked: sent}, nil
}

// fromClock returns a timing with the rate, line rate and clock that were given:
// a standard one if there is one, and else one whose blanking is made up.
func (s Size) fromClock() (Resolved, error) {
	if resolved, ok := s.fromTables(); ok {
		return resolved, nil
	}
	for _, formula := range []Origin{OriginCVTRB1, OriginCVTRB2, OriginCVT, OriginGTF} {
		for _, hz := range []float64{math.Round(s.RefreshHz), s.RefreshHz} {
			plain := Size{Width: s.Width, Height: s.Height, Interlaced: s.Interlaced, RefreshHz: hz}
			if t, err := plain.byFormula(formula, nil); err == nil && s.sameSize(t) && s.fits(t) {
				return Resolved{Timing: t, Origin: formula, Listed: -1}, nil
			}
		}
	}
	t, err := s.madeUp()
	return Resolved{Timing: t, Origin: OriginClock, Listed: -1}, err
}

// madeUp has the true totals where the line rate was given too.
func (s Size) madeUp() (Timing, error) {
	const (
		leastHBlank, leastVBlank = 3, 3
		usualHBlank              = 160
		usualVBlankShare         = 0.04
	)
	width, height := float64(s.Width), float64(s.Height)
	frameHz := s.RefreshHz / float64(s.fields())
	pixels := s.clock.value * 1e6 / frameHz
	vtotal := math.Round(s.lineRate.value * 1000 / frameHz)
	if vtotal == 0 {
		vtotal = math.Round(max(height+leastVBlank, height*min(1+usualVBlankShare, math.Sqrt(pixels/(width*height)))))
	}
	htotal, clockKHz := math.Round(pixels/vtotal), s.clock.value*1000
	if clockKHz == 0 {
		htotal = width + usualHBlank
		clockKHz = htotal * vtotal * frameHz / 1000
	}
	if htotal < width+leastHBlank || vtotal < height+leastVBlank {
		return Timing{}, fmt.Errorf("the clock or the line rate is too low for %dx%d at %g Hz", s.Width, s.Height, s.RefreshHz)
	}
	blanked := func(active, total, longestPulse float64) axis {
		pulse := min(math.Floor((total-active)/3), longestPulse)
		return axis{active: active, front: pulse, sync: pulse, back: total - active - 2*pulse}
	}
	t, err := computed{clockKHz: clockKHz, h: blanked(width, htotal, 32), v: blanked(height, vtotal, 4)}.timing()
	t.Interlaced = s.Interlaced && err == nil
	return t, err
}
