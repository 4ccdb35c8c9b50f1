package timing

import "testing"

func TestWhichTimingsAreAlike(t *testing.T) {
	cta := Timing{PixelClock: 594_000, Width: 3840, HTotal: 4400, Height: 2160, VTotal: 2250}
	fractional, reduced, faster, interlaced := cta, cta, cta, cta
	fractional.PixelClock = 593_407
	reduced.PixelClock, reduced.HTotal, reduced.VTotal = 533_250, 4000, 2222
	faster.PixelClock = 604_000
	interlaced.Interlaced = true
	for _, tc := range []struct {
		other               Timing
		size, choice, frame bool
		hz                  float64
	}{
		{fractional, true, true, true, 60}, {reduced, true, true, false, 60}, {faster, true, false, false, 61}, {interlaced, false, false, false, 120},
	} {
		if o := tc.other; cta.SameSize(o) != tc.size || cta.SameChoice(o) != tc.choice || cta.SameFrame(o) != tc.frame || o.SpokenHz() != tc.hz {
			t.Errorf("%+v: size %v, choice %v, frame %v, %v Hz", tc, cta.SameSize(o), cta.SameChoice(o), cta.SameFrame(o), o.SpokenHz())
		}
	}
}
