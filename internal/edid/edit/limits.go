package edit

import (
	"errors"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/encode"
	"displayd/internal/link"
	"displayd/internal/timing"
)

// widenLimits stretches the limits that would shut a new mode out, as far as they can go.
func (d *draft) widenLimits(t timing.Timing) {
	d.widenRange(t)
	d.raiseTMDS(t)
}

func (d *draft) widenRange(t timing.Timing) {
	limits := d.Capabilities.RangeLimits
	if limits == nil {
		return
	}
	wide := encode.Widen(*limits, encode.Needed(t, d.revision()))
	if limits.MaxPixelClock == 0 || t.PixelClock <= limits.MaxPixelClock {
		wide.MaxPixelClock = limits.MaxPixelClock
	}
	if wide == *limits {
		return
	}
	if !d.keepLimits && d.try(func(twin *draft) error { return twin.setRange(wide) }) == nil {
		return
	}
	d.note("%s lies outside the range limits. Linux lists it all the same, but other readers may not.", t)
	if wide.MinVHz, wide.MaxVHz = limits.MinVHz, limits.MaxVHz; !d.keepLimits && wide != *limits {
		_ = d.try(func(twin *draft) error { return twin.setRange(wide) }) // the note covers a failure
	}
}

func (d *draft) setRange(limits edid.RangeLimits) error {
	const atClock, atCVTClockCut, cvtClockCut = 9, 12, 0xfc
	before := d.EDID
	found, ok := firstOf(where(d.Descriptors(), func(x edid.Descriptor) bool { return x.Tag() == edid.DescriptorRangeLimits }))
	if !ok {
		return errors.New("the limits are not in a descriptor")
	}
	descriptor := d.descriptorAt(found.Block, found.Offset)
	clock, sameClock := descriptor[atClock], limits.MaxPixelClock == before.Capabilities.RangeLimits.MaxPixelClock
	limits.MaxPixelClock = max(limits.MaxPixelClock, encode.RangeClockStep)
	var c encode.Check
	if *descriptor = c.Rates(*descriptor, limits, d.revision()); sameClock {
		descriptor[atClock] = clock
	} else if limits.Kind == edid.RangeCVT {
		descriptor[atCVTClockCut] &^= cvtClockCut
	}
	// Where the limits are also the range of variable refresh, only its top may rise:
	// a panel that is driven below its floor goes dark.
	err := errors.Join(c.Err(), d.verify(before, intent{blank: func(c *edid.Capabilities) {
		c.RangeLimits = nil
		if c.VRR != nil {
			c.VRR = &edid.VRR{MinHz: c.VRR.MinHz}
		}
	}}))
	if err == nil {
		wide := d.Capabilities.RangeLimits
		d.report(Limits, "widened the range limits to %d-%d Hz, %d-%d kHz and %s", wide.MinVHz, wide.MaxVHz, wide.MinHKHz, wide.MaxHKHz, wide.MaxPixelClock)
	}
	return err
}

// raiseTMDS raises an HDMI sink's TMDS limit, above which Linux drops a mode.
// It claims no scrambling and no FRL for a sink that has none.
func (d *draft) raiseTMDS(t timing.Timing) {
	const step timing.KHz = 5000
	const atVendorRate, atForumRate = 7, 5
	hdmi := d.Capabilities.HDMI
	if hdmi == nil || hdmi.MaxTMDS == 0 || hdmi.MaxFRLGbps > 0 || t.PixelClock <= hdmi.MaxTMDS {
		return
	}
	need, most := (t.PixelClock+step-1)/step*step, link.MaxUnscrambledClock
	if hdmi.SCDC {
		most = link.MaxTMDSClock
	}
	if d.keepLimits || need > most {
		d.note("%s needs a TMDS clock of %s and the monitor states %s, so Linux will drop it on HDMI.", t, t.PixelClock, hdmi.MaxTMDS)
		return
	}
	_ = d.try(func(twin *draft) error { // without it, lint reports the mode
		for _, b := range d.ctaData(cta.KindHDMI, cta.KindHDMIForum, cta.KindSinkCapability) {
			at, rate := atVendorRate, min(need, link.MaxUnscrambledClock)
			if b.Kind != cta.KindHDMI {
				at, rate = atForumRate, need
			}
			if at < len(b.Bytes) && (b.Kind == cta.KindHDMI || need > link.MaxUnscrambledClock) {
				twin.bytesOf(b)[at] = max(b.Bytes[at], byte(rate/step))
				twin.sealSection(b.Block)
			}
		}
		twin.report(Limits, "raised the HDMI TMDS limit from %s to %s", hdmi.MaxTMDS, need)
		return nil
	})
}
