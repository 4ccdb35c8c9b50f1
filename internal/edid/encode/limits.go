package encode

import (
	"math"

	"displayd/internal/edid"
	"displayd/internal/timing"
)

// The pixel clocks that range limits can state.
const (
	RangeClockStep timing.KHz = 10_000
	MaxRangeClock  timing.KHz = 255 * RangeClockStep
)

// MaxRate returns the greatest line or frame rate that the range limits of an
// EDID revision can state.
func MaxRate(revision byte) int {
	if revision >= 4 {
		return 510
	}
	return 255
}

// Needed returns the narrowest limits that take in t, as far as the revision
// can state them. Readers round a rate to the nearest whole number before they
// compare it, except for Linux's line rate, which has to lie inside.
func Needed(t timing.Timing, revision byte) edid.RangeLimits {
	rate := func(value float64) int { return min(max(int(value), 1), MaxRate(revision)) }
	refresh := rate(math.Round(t.RefreshHz()))
	return edid.RangeLimits{
		MinVHz: refresh, MaxVHz: refresh,
		MinHKHz: rate(t.LineRateKHz()), MaxHKHz: rate(math.Ceil(t.LineRateKHz())),
		MaxPixelClock: min((t.PixelClock+RangeClockStep-1)/RangeClockStep*RangeClockStep, MaxRangeClock),
	}
}

// Widen returns limits with its rates stretched to take in those of other.
func Widen(limits, other edid.RangeLimits) edid.RangeLimits {
	limits.MinVHz, limits.MaxVHz = min(limits.MinVHz, other.MinVHz), max(limits.MaxVHz, other.MaxVHz)
	limits.MinHKHz, limits.MaxHKHz = min(limits.MinHKHz, other.MinHKHz), max(limits.MaxHKHz, other.MaxHKHz)
	limits.MaxPixelClock = max(limits.MaxPixelClock, other.MaxPixelClock)
	return limits
}

// Rates writes the rates of limits into a range limits descriptor.
func (c *Check) Rates(d Descriptor, limits edid.RangeLimits, revision byte) Descriptor {
	most := MaxRate(revision)
	maxV := c.Int("range.max_v_hz", limits.MaxVHz, 1, most)
	maxH := c.Int("range.max_h_khz", limits.MaxHKHz, 1, most)
	minV := c.Int("range.min_v_hz", limits.MinVHz, 1, maxV)
	minH := c.Int("range.min_h_khz", limits.MinHKHz, 1, maxH)
	d[4] = 0
	for i, rate := range []int{minV, maxV, minH, maxH} {
		if rate > 255 {
			rate -= 255
			d[4] |= 1 << i
		}
		d[5+i] = byte(rate)
	}
	clock := c.Float("range.max_pixel_clock_mhz", limits.MaxPixelClock.MHz(), 1, MaxRangeClock.MHz())
	d[9] = byte(math.Ceil(clock / RangeClockStep.MHz()))
	return d
}
