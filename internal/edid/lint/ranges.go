package lint

import (
	"fmt"

	"displayd/internal/edid"
	"displayd/internal/edid/listed"
	"displayd/internal/timing"
)

// Offsets in a range limits descriptor.
const (
	rangeVerticalOffset   = 5
	rangeHorizontalOffset = 7
	rangeClockOffset      = 9
	rangeKindOffset       = 10
	rangeDataOffset       = 11
)

func (c *checker) checkRangeLimits(limits edid.RangeLimits, r region) {
	c.checkRates(r.byteAt(rangeVerticalOffset), "refresh", limits.MinVHz, limits.MaxVHz, "Hz")
	c.checkRates(r.byteAt(rangeHorizontalOffset), "line", limits.MinHKHz, limits.MaxHKHz, "kHz")
	if c.base.Revision >= 4 && r.At(rangeClockOffset) == 0 {
		c.report(rangeClock, r.byteAt(rangeClockOffset), "EDID 1.4 must give the greatest pixel clock")
	}
	c.checkRangeKind(limits.Kind, r)
	switch limits.Kind {
	case edid.RangeSecondaryGTF:
		c.wantFilled(rangePadding, r.part(rangeDataOffset, 1), 0, "the byte before the secondary GTF curve")
		if curve := r.rest(rangeDataOffset + 1); curve.All(0) {
			c.report(rangeSecondary, curve.place, "a secondary GTF curve is announced, but all its numbers are 0")
		}
	case edid.RangeCVT:
		c.wantClear(r, 14, 0x07, "the list of CVT aspect ratios")
		c.wantAtMost(r, 15, 7, 5, 4, "the preferred CVT aspect ratio")
		c.wantClear(r, 15, 0x07, "the CVT blanking support")
		c.wantClear(r, 16, 0x0f, "the CVT scaling support")
	default:
		c.wantFilled(rangePadding, r.part(rangeDataOffset, 1), '\n', "the byte that ends the range limits")
		c.wantFilled(rangePadding, r.rest(rangeDataOffset+1), ' ', "the padding after the range limits")
	}
}

func (c *checker) checkRates(at place, what string, least, most int, unit string) {
	if least > most {
		c.report(rangeOrder, at, "the least %s rate, %d %s, is above the greatest, %d %[3]s", what, least, unit, most)
	} else if least == 0 {
		c.report(rangeZero, at, "the %s rates run from 0 to %d %s, but 0 is reserved", what, most, unit)
	}
}

func (c *checker) checkRangeKind(kind edid.RangeKind, r region) {
	at := r.byteAt(rangeKindOffset)
	isGTF := kind == edid.RangeDefaultGTF || kind == edid.RangeSecondaryGTF
	switch {
	case kind == edid.RangeUnknown:
		c.report(rangeKind, at, "there is no kind of range limits with the code %d", r.At(rangeKindOffset))
	case c.base.Revision < 4 && !isGTF:
		c.report(rangeKind, at, "range limits of the kind %s need EDID 1.4", kind)
	case c.base.Revision >= 4 && kind != edid.RangeLimitsOnly && !c.base.ContinuousFrequency:
		c.report(rangeContinuous, at, "range limits of the kind %s need the continuous-frequency flag", kind)
	}
	if isGTF && c.base.Revision >= 4 {
		c.report(rangeGTF, at, "GTF is deprecated in EDID 1.4, in favour of CVT")
	}
}

// checkModesAgainstRange uses the last range limits, as each overrides the one before.
func (c *checker) checkModesAgainstRange() {
	var descriptor edid.Descriptor
	for d := range c.Descriptors() {
		if d.Tag() == edid.DescriptorRangeLimits {
			descriptor = d
		}
	}
	if descriptor.Bytes == nil {
		return
	}
	limits, r := descriptor.RangeLimits(), regionAt(descriptor.Block, descriptor.Offset, descriptor.Bytes)
	var outside []string
	for _, mode := range c.Modes {
		if reason := c.outsideRange(mode, limits); reason != "" {
			outside = append(outside, fmt.Sprintf("%s %s", mode.Timing, reason))
		}
		if curve := limits.SecondaryGTF; curve != nil && curve.StartKHz > 0 && looksLikeSecondaryGTF(mode) && int(mode.LineRateKHz()) >= curve.StartKHz {
			c.report(rangeSecondary, r.byteAt(rangeDataOffset+1), "the secondary GTF curve starts at %d kHz, so %s would be taken for one of its timings",
				curve.StartKHz, mode.Timing)
		}
	}
	if len(outside) == 1 {
		c.report(modeOutOfRange, r.place, "%s", outside[0])
	} else if len(outside) > 1 {
		c.report(modeOutOfRange, r.place, "%d modes are out of range: %s", len(outside), outside[0])
	}
}

// looksLikeSecondaryGTF tells whether a fixed timing has the sync by which a monitor knows that curve.
func looksLikeSecondaryGTF(m edid.Mode) bool {
	const gtfSyncLines = 3
	return m.HSync == timing.Positive && m.VSync != timing.Positive && m.VSyncEnd-m.VSyncStart == gtfSyncLines &&
		m.Sources != listed.FromStandard
}

// outsideRange says how a mode leaves the limits, which are rounded to whole numbers.
func (c *checker) outsideRange(m edid.Mode, limits edid.RangeLimits) string {
	outside := func(rate float64, least, most int) bool {
		unbounded := most == 0 || most == 0xff && c.base.Revision < 4 // all that the byte can say
		return rate+0.5 < float64(least) || !unbounded && rate-0.5 >= float64(most)
	}
	clock, lineRate := sentClock(m), m.LineRateKHz()
	if m.YCbCr420 == edid.Only420 {
		lineRate /= 2
	}
	switch {
	case outside(m.RefreshHz(), limits.MinVHz, limits.MaxVHz):
		return fmt.Sprintf("is outside the refresh range of %d to %d Hz", limits.MinVHz, limits.MaxVHz)
	case outside(lineRate, limits.MinHKHz, limits.MaxHKHz):
		return fmt.Sprintf("has a line rate of %.1f kHz, outside %d to %d kHz", lineRate, limits.MinHKHz, limits.MaxHKHz)
	case limits.MaxPixelClock > 0 && clock > limits.MaxPixelClock:
		return fmt.Sprintf("has a clock of %s, over the limit of %s", clock, limits.MaxPixelClock)
	default:
		return ""
	}
}

// sentClock is halved for a mode that exists only in 4:2:0.
func sentClock(m edid.Mode) timing.KHz {
	if m.YCbCr420 == edid.Only420 {
		return m.PixelClock / 2
	}
	return m.PixelClock
}
