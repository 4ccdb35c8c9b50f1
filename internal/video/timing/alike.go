package timing

import "math"

// RateTolerance lets 59.94 and 60 Hz, or 143.86 and 144 Hz, count as one rate.
const RateTolerance = 0.006

// SameSize reports whether two timings have one size, and are both interlaced or both not.
func (t Timing) SameSize(other Timing) bool {
	return t.Width == other.Width && t.Height == other.Height && t.Interlaced == other.Interlaced
}

// SameRate reports whether two timings have what people would call one refresh rate.
func (t Timing) SameRate(other Timing) bool {
	return math.Abs(t.RefreshHz()-other.RefreshHz()) <= RateTolerance*t.RefreshHz()
}

// SameChoice reports whether two timings are one choice to a person: the same size at the same rate.
func (t Timing) SameChoice(other Timing) bool { return t.SameSize(other) && t.SameRate(other) }

// SameFrame reports whether two timings are one mode but for their syncs, at its own rate or at 1000/1001 of it.
func (t Timing) SameFrame(other Timing) bool {
	return t.SameSize(other) && t.HTotal == other.HTotal && t.VTotal == other.VTotal &&
		max(t.PixelClock-other.PixelClock, other.PixelClock-t.PixelClock) <= t.PixelClock/900
}

// SpokenHz returns the refresh rate as people say it.
func (t Timing) SpokenHz() float64 {
	hz := math.Round(t.RefreshHz()*100) / 100
	if whole := math.Round(hz); math.Abs(hz-whole) <= RateTolerance*hz {
		return whole
	}
	return hz
}
