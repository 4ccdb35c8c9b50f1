package edit

import (
	"errors"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/descriptor"
	"displayd/internal/edid/encode"
	"displayd/internal/edid/field"
)

// setLimits sets those of the range limits that f has.
func (d *draft) setLimits(f Features) error {
	was := d.Capabilities.VRR
	if f.MaxClock != 0 {
		var c field.Check
		if c.Float("the clock in MHz", f.MaxClock.MHz(), descriptor.RangeClockStep.MHz(), descriptor.MaxRangeClock.MHz()); c.Err() != nil {
			return c.Err()
		}
	}
	if err := errors.Join(d.checkRates(f.VRange, "refresh rate"), d.checkRates(f.HRange, "line rate")); err != nil {
		return err
	}
	err := d.change(func(c *edid.Capabilities) {
		if c.RangeLimits = nil; f.VRange != nil || f.VRR != nil {
			c.VRR = nil
		} else if c.VRR != nil {
			c.VRR = &edid.VRR{MinHz: c.VRR.MinHz, MaxHz: c.VRR.MaxHz} // new limits may repeat it
		}
	}, func() error {
		if d.Capabilities.RangeLimits == nil && d.Base.ContinuousFrequency && d.isDisplayPort() && was == nil && f.VRange == nil && f.VRR == nil {
			d.Base.ContinuousFrequency = false
			d.note("The EDID no longer claims continuous frequency, since with the new range limits that would offer variable refresh. --vrr=MIN-MAX offers it.")
		}
		return d.putLimits(func(limits *edid.RangeLimits) {
			if f.VRange != nil {
				limits.MinVHz, limits.MaxVHz = f.VRange.Min, f.VRange.Max
			}
			if f.HRange != nil {
				limits.MinHKHz, limits.MaxHKHz = f.HRange.Min, f.HRange.Max
			}
			if f.MaxClock != 0 {
				limits.MaxPixelClock = f.MaxClock
			}
		})
	})
	if err != nil {
		return err
	}
	is := d.Capabilities.RangeLimits
	d.report(Limits, "set the range limits to %d-%d Hz, %d-%d kHz and %s", is.MinVHz, is.MaxVHz, is.MinHKHz, is.MaxHKHz, is.MaxPixelClock)
	if f.VRange != nil && f.VRR == nil && (usesLimits(was) || usesLimits(d.Capabilities.VRR)) {
		d.note("On DisplayPort, Linux takes the refresh limits for the range of variable refresh.")
	}
	if hdmi := d.Capabilities.HDMI; hdmi != nil && hdmi.MaxFRLGbps == 0 && hdmi.MaxTMDS != 0 && hdmi.MaxTMDS < f.MaxClock {
		d.note("On HDMI, Linux goes by the TMDS limit, which stays at %s. --add-mode raises it for a mode.", hdmi.MaxTMDS)
	}
	return nil
}

func usesLimits(vrr *edid.VRR) bool {
	return vrr != nil && slices.Contains(vrr.Sources, edid.VRRRangeLimits)
}

// checkRates refuses a range that this EDID's limits cannot state.
func (d *draft) checkRates(r *Range, what string) error {
	var c field.Check
	if r != nil {
		in := " in an EDID " + d.Capabilities.Version
		c.Int("the least "+what, r.Min, 1, c.Int("the greatest "+what+in, r.Max, 1, encode.MaxRate(d.Base.Revision)))
	}
	return c.Err()
}

// putLimits changes every range limits descriptor. An EDID that has none gets one that takes in its modes.
func (d *draft) putLimits(change func(*edid.RangeLimits)) error {
	all := edid.All[*descriptor.Range](d.Structure)
	for _, v := range all {
		change(&v.RangeLimits)
	}
	if len(all) > 0 {
		return nil
	}
	if d.Base.Revision == 0 {
		return errNoLimits
	}
	if len(d.Modes) == 0 {
		return errors.New("the EDID has neither range limits, nor a mode to work them out from")
	}
	added := &descriptor.Range{RangeLimits: encode.Needed(d.Modes[0].Timing, d.Base.Revision), HasOffsets: d.Base.Revision >= 4}
	for _, mode := range d.Modes {
		added.RangeLimits = encode.Widen(added.RangeLimits, encode.Needed(mode.Timing, d.Base.Revision))
	}
	if added.Kind = descriptor.RangeDefaultGTF; added.HasOffsets {
		added.Kind = descriptor.RangeLimitsOnly
	}
	if vrr := d.Capabilities.VRR; vrr != nil && d.isDisplayPort() {
		added.MinVHz, added.MaxVHz = vrr.MinHz, vrr.MaxHz // Linux will take them for that
	}
	change(&added.RangeLimits)
	return d.putDescriptor(&descriptor.Descriptor{Tag: descriptor.TagRangeLimits, Body: added})
}
