package kernelmodes

import (
	"displayd/internal/edid/descriptor"
	"displayd/internal/video/timing"
)

// formulas is what Linux concludes from all the range limits together.
type formulas struct {
	// standardFormula computes a standard timing that is no DMT.
	standardFormula      descriptor.RangeKind
	takesReducedBlanking bool
	secondaryCurve       gtfCurve
	secondaryAboveKHz    int
}

func (p *prober) readFormulas() {
	last, reduced := descriptor.RangeCVT, false
	for _, v := range descriptorsOf[*descriptor.Range](p) {
		if v.Kind != descriptor.RangeLimitsOnly && v.Kind != descriptor.RangeUnknown {
			last = v.Kind
		}
		reduced = reduced || v.CVT != nil && v.CVT.ReducedBlanking
		if curve := v.SecondaryGTF; curve != nil {
			p.secondaryAboveKHz = curve.StartKHz
			p.secondaryCurve = gtfCurve{m: int(curve.M), twiceC: int(2 * curve.C), k: int(curve.K), twiceJ: int(2 * curve.J)}
		}
	}
	p.takesReducedBlanking = p.base.Analog == nil
	switch revision := p.base.Revision; {
	case revision >= 4:
		p.standardFormula, p.takesReducedBlanking = last, reduced
	case revision == 3 && p.secondaryAboveKHz > 0:
		p.standardFormula = descriptor.RangeSecondaryGTF
	case revision >= 2:
		p.standardFormula = descriptor.RangeDefaultGTF
	}
	if p.era == FormulaOnRequest {
		p.standardFormula = p.requestedFormula()
	}
}

// requestedFormula is standard_timing_level of Linux 6.1.
func (p *prober) requestedFormula() descriptor.RangeKind {
	switch asks := p.base.ContinuousFrequency; {
	case p.base.Revision >= 4 && asks:
		return descriptor.RangeCVT
	case p.base.Revision >= 2 && p.secondaryAboveKHz > 0:
		return descriptor.RangeSecondaryGTF
	case p.base.Revision >= 2 && asks:
		return descriptor.RangeDefaultGTF
	default:
		return descriptor.RangeLimitsOnly
	}
}

// compute returns false for a kind of range limits that names no formula.
func (p *prober) compute(by descriptor.RangeKind, width, height, hz int, reduced bool) (timing.Timing, bool) {
	switch by {
	case descriptor.RangeCVT:
		return cvt(width, height, hz, reduced), true
	case descriptor.RangeDefaultGTF, descriptor.RangeSecondaryGTF:
		t := gtf(width, height, hz, defaultCurve)
		if by == descriptor.RangeSecondaryGTF && wholeLineKHz(&t) > p.secondaryAboveKHz {
			t = gtf(width, height, hz, p.secondaryCurve)
		}
		return t, true
	default:
		return timing.Timing{}, false
	}
}

// commonSizes are computed at 60 Hz for a monitor that names a formula.
var commonSizes = [...]struct{ width, height int }{{1024, 576}, {1366, 768}, {1600, 900}, {1680, 945}, {1920, 1080}, {2048, 1152}, {2048, 1536}}

// addInferredModes fills in the range limits of a monitor that claims continuous frequency.
func (p *prober) addInferredModes() {
	if !p.base.ContinuousFrequency || p.base.Revision < 1 {
		return
	}
	for d, v := range descriptorsOf[*descriptor.Range](p) {
		limits := readLimits(d, v)
		for _, t := range dmtModes() {
			p.infer(&t, &limits)
		}
		if p.base.Revision < 2 || v.CVT != nil && p.base.Revision < 4 {
			continue
		}
		for _, size := range commonSizes {
			if t, ok := p.compute(v.Kind, size.width, size.height, 60, p.takesReducedBlanking); ok {
				if t.Width == 1368 {
					t = as1366(t)
				}
				p.infer(&t, &limits)
			}
		}
	}
}

// rangeLimits has no limit on the clock or the width where that is zero.
type rangeLimits struct {
	descriptor.RangeLimits
	maxWidth int
}

// readLimits follows mode_in_range, where it departs from the standard.
func readLimits(d *descriptor.Descriptor, v *descriptor.Range) rangeLimits {
	limits, precise := rangeLimits{RangeLimits: v.RangeLimits}, v.HasOffsets && v.CVT != nil
	// The reserved offset code lifts the least rate alone.
	for i, least := range []*int{&limits.MinVHz, &limits.MinHKHz} {
		if v.HasOffsets && d.Raw.Bits(4, 2*i+1, 2*i) == 0b01 {
			*least += 255
		}
	}
	switch clock := descriptor.RangeClockStep * timing.KHz(d.Raw.At(9)); {
	case clock == 0 || clock == descriptor.MaxRangeClock:
		limits.MaxPixelClock = 0
	case !precise:
		limits.MaxPixelClock = clock + 5001
	}
	// Only the low byte of the width tells Linux that there is a limit.
	if precise && byte(v.CVT.MaxWidth/8) != 0 {
		limits.maxWidth = v.CVT.MaxWidth
	}
	return limits
}

// infer lists a timing that is in range, is new, and is no larger than some listed mode.
func (p *prober) infer(t *timing.Timing, limits *rangeLimits) {
	hz, lineKHz := wholeHz(t), wholeLineKHz(t)
	if hz < limits.MinVHz || hz > limits.MaxVHz || lineKHz < limits.MinHKHz || lineKHz > limits.MaxHKHz ||
		limits.MaxPixelClock > 0 && t.PixelClock > limits.MaxPixelClock || limits.maxWidth > 0 && t.Width > limits.maxWidth ||
		hasReducedBlanking(t) && !p.takesReducedBlanking || p.has(t.Width, t.Height, hz) {
		return
	}
	for i := range p.probed {
		if m := &p.probed[i]; t.Width <= m.Width && t.Height <= m.Height {
			p.add(Mode{Timing: *t})
			return
		}
	}
}
