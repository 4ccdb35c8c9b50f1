package encode

import (
	"math"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/descriptor"
	"displayd/internal/edid/field"
	"displayd/internal/video/timing"
)

// MaxRate returns the greatest line or frame rate that the range limits of an
// EDID revision can state.
func MaxRate(revision int) int {
	if revision >= 4 {
		return 510
	}
	return 255
}

// Needed returns the narrowest limits that take in t, as far as the revision
// can state them. Readers round a rate to the nearest whole number before they
// compare it, except for Linux's line rate, which has to lie inside.
func Needed(t timing.Timing, revision int) edid.RangeLimits {
	rate := func(value float64) int { return min(max(int(value), 1), MaxRate(revision)) }
	refresh := rate(math.Round(t.RefreshHz()))
	return edid.RangeLimits{
		MinVHz: refresh, MaxVHz: refresh,
		MinHKHz: rate(t.LineRateKHz()), MaxHKHz: rate(math.Ceil(t.LineRateKHz())),
		MaxPixelClock: min((t.PixelClock+descriptor.RangeClockStep-1)/descriptor.RangeClockStep*descriptor.RangeClockStep, descriptor.MaxRangeClock),
	}
}

// Widen returns limits with its rates stretched to take in those of other.
func Widen(limits, other edid.RangeLimits) edid.RangeLimits {
	limits.MinVHz, limits.MaxVHz = min(limits.MinVHz, other.MinVHz), max(limits.MaxVHz, other.MaxVHz)
	limits.MinHKHz, limits.MaxHKHz = min(limits.MinHKHz, other.MinHKHz), max(limits.MaxHKHz, other.MaxHKHz)
	limits.MaxPixelClock = max(limits.MaxPixelClock, other.MaxPixelClock)
	return limits
}

// CheckRates refuses limits that an EDID revision cannot state, under their keys in a spec.
func CheckRates(c *field.Check, limits edid.RangeLimits, revision int) {
	maxV := c.Int("range.max_v_hz", limits.MaxVHz, 1, MaxRate(revision))
	maxH := c.Int("range.max_h_khz", limits.MaxHKHz, 1, MaxRate(revision))
	c.Int("range.min_v_hz", limits.MinVHz, 1, maxV)
	c.Int("range.min_h_khz", limits.MinHKHz, 1, maxH)
	c.Float("range.max_pixel_clock_mhz", limits.MaxPixelClock.MHz(), 1, descriptor.MaxRangeClock.MHz())
}

// The peak luminances that HDR static metadata can state, in cd/m². The code for 50 means "not stated".
const (
	LeastPeakLuminance = 51
	MostPeakLuminance  = 12500
)

// MostMinLuminance returns the greatest black level that can be stated beside a peak, in whole hundredths.
func MostMinLuminance(peak float64) float64 { return math.Floor(cta.MaxMinLuminance(peak)*100) / 100 }
