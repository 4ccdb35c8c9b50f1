package edit

import (
	"errors"
	"fmt"
	"strings"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/descriptor"
	"displayd/internal/edid/displayid"
	"displayd/internal/edid/field"
)

func ignoreVRR(c *edid.Capabilities) {
	if c.VRR = nil; c.HDMI != nil {
		hdmi := *c.HDMI
		hdmi.VRRMinHz, hdmi.VRRMaxHz, c.HDMI = 0, 0, &hdmi
	}
}

func (d *draft) isDisplayPort() bool {
	return d.Capabilities.Input.Interface == edid.InterfaceDisplayPort
}

// setVRR puts a range wherever one is stated, and where Linux looks for it on this
// interface. vRange is the refresh limits that the same request has set, or nil.
func (d *draft) setVRR(hz Range, vRange *Range) error {
	var c field.Check
	c.Int("the least rate", hz.Min, 1, 255)
	most := 1023
	if d.isDisplayPort() {
		most = 510 // where the range limits end
	}
	c.Int("the greatest rate", hz.Max, hz.Min+edid.NarrowVRRHz+1, most)
	switch {
	case c.Err() != nil:
		return c.Err()
	case !d.Capabilities.Input.Digital:
		return errAnalog
	case d.isDisplayPort() && vRange != nil && *vRange != hz:
		return errors.New("on DisplayPort it is the same as the refresh limits, which are to be " + vRange.String() + " Hz")
	case !d.isDisplayPort() && d.Capabilities.HDMI == nil && d.Capabilities.VRR == nil:
		return errNoCarrier
	}
	stated := d.Capabilities.VRR != nil
	var locations []string
	err := d.change(func(c *edid.Capabilities) { ignoreVRR(c); c.RangeLimits = nil }, func() error {
		if !stated && !d.isDisplayPort() && edid.First[*cta.FreeSync](d.Structure) == nil {
			// On HDMI, Linux reads no other range than this, and only from the first extension (parse_hdmi_amd_vsdb).
			if err := d.addToFirstCTA(&cta.DataBlock{Kind: cta.KindFreeSync, Body: &cta.FreeSync{Version: 1, Supported: true}}); err != nil {
				return err
			}
			d.note("Of Linux's own drivers only amdgpu reads FreeSync, and the monitor has to understand it too.")
		}
		for _, put := range []func(Range) (string, error){d.putHDMIVRR, d.putFreeSync, d.putDisplayIDVRR, d.putRangeVRR} {
			location, err := put(hz)
			if err != nil {
				return err
			}
			if location != "" {
				locations = append(locations, location)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	if vrr := d.Capabilities.VRR; vrr == nil || (Range{vrr.MinHz, vrr.MaxHz}) != hz {
		return errDamaged
	}
	d.report(VRRSet, "set variable refresh to %s Hz in %s", hz, strings.Join(locations, " and "))
	if limits := d.Capabilities.RangeLimits; !d.isDisplayPort() && limits != nil && vRange == nil {
		d.coverVRR(*limits, hz)
	}
	return nil
}

// putHDMIVRR claims HDMI 2.1's VRR only for a sink that has it: others do not know its packets.
func (d *draft) putHDMIVRR(hz Range) (location string, err error) {
	const mostMinHz = 63
	for _, forum := range edid.All[*cta.HDMIForum](d.Structure) {
		if forum.VRRMinHz == 0 && forum.VRRMaxHz == 0 {
			continue
		}
		if hz.Min > mostMinHz {
			return "", fmt.Errorf("HDMI's range cannot start above %d Hz", mostMinHz)
		}
		forum.VRRMinHz, forum.VRRMaxHz, location = hz.Min, hz.Max, "the HDMI Forum block"
	}
	if location != "" && (hz.Min > cta.HighestVRRMinHz || hz.Max < cta.LowestVRRMaxHz) {
		d.note("HDMI wants a range that starts at %d Hz or less and ends at %d Hz or more, so a source may pass this one over.", cta.HighestVRRMinHz, cta.LowestVRRMaxHz)
	}
	return location, nil
}

func (d *draft) putFreeSync(hz Range) (location string, err error) {
	const narrowMostHz = 255
	for _, sync := range edid.All[*cta.FreeSync](d.Structure) {
		if sync.Version < 3 && hz.Max > narrowMostHz {
			return "", fmt.Errorf("a FreeSync block of version %d ends at %d Hz", sync.Version, narrowMostHz)
		}
		sync.Supported = sync.Supported || d.Capabilities.VRR == nil
		sync.MinHz, sync.MaxHz, location = hz.Min, hz.Max, "the FreeSync block"
	}
	return location, nil
}

func (d *draft) putDisplayIDVRR(hz Range) (location string, err error) {
	const narrowMostHz = 255
	for b := range d.DisplayIDBlocks() {
		switch v := b.Body.(type) {
		case *displayid.AdaptiveSync:
			setSyncRanges(v.Ranges, hz)
		case *displayid.RangeLimits:
			if b.Tag != displayid.TagDynamicRange {
				continue
			}
			if v.MinVHz, v.MaxVHz = hz.Min, hz.Max; hz.Max > narrowMostHz {
				b.Revision = max(b.Revision, 1)
			}
		default:
			continue
		}
		location = "DisplayID"
	}
	return location, nil
}

// setSyncRanges serves a panel with a range for each of its modes: the fastest
// takes the new top, and a slower one keeps its own if that lies inside.
func setSyncRanges(ranges []displayid.SyncRange, hz Range) {
	top := 0
	for _, r := range ranges {
		top = max(top, r.MaxHz)
	}
	for i := range ranges {
		r := &ranges[i]
		if r.MinHz = hz.Min; r.MaxHz == top || r.MaxHz > hz.Max || r.MaxHz <= hz.Min {
			r.MaxHz = hz.Max
		}
	}
}

// putRangeVRR sets the fields that drm_get_monitor_range reads from a DisplayPort monitor.
func (d *draft) putRangeVRR(hz Range) (location string, err error) {
	if !d.isDisplayPort() {
		return "", nil
	}
	if err := d.checkRates(&hz, "refresh rate"); err != nil {
		return "", err
	}
	if d.Capabilities.VRR == nil {
		d.note("Variable refresh works only if the monitor's DPCD offers it too.")
	}
	if !d.Base.ContinuousFrequency {
		d.note("The EDID now claims continuous frequency, so Linux may list further standard modes inside the range limits.")
	}
	d.Base.ContinuousFrequency = true
	for x := range d.Descriptors() {
		if v, ok := x.Body.(*descriptor.Range); ok && v.Kind != descriptor.RangeLimitsOnly {
			x.Raw = nil // a formula's numbers must not stay behind
		}
	}
	return "the range limits", d.putLimits(func(limits *descriptor.RangeLimits) {
		limits.MinVHz, limits.MaxVHz = hz.Min, hz.Max
		limits.Kind, limits.CVT, limits.SecondaryGTF = descriptor.RangeLimitsOnly, nil, nil
	})
}

// coverVRR widens refresh limits that are not themselves the range of variable refresh.
func (d *draft) coverVRR(limits edid.RangeLimits, hz Range) {
	wide := Range{min(limits.MinVHz, hz.Min), max(limits.MaxVHz, hz.Max)}
	if wide == (Range{limits.MinVHz, limits.MaxVHz}) {
		return
	}
	if d.keepLimits || d.try(func(trial *draft) error { return trial.setLimits(Features{VRange: &wide}) }) != nil {
		d.note("The range limits stay at %d-%d Hz, which is less than variable refresh takes.", limits.MinVHz, limits.MaxVHz)
	}
}

func (d *draft) dropVRR() error {
	inLimits := usesLimits(d.Capabilities.VRR)
	if inLimits {
		// See the branch of amdgpu_dm_update_freesync_caps for an EDID without the flag.
		d.note("The EDID no longer claims continuous frequency, so Linux lists no modes beyond the EDID's own. "+
			"amdgpu in Linux 6.12 still takes the range limits for variable refresh, unless --v-range narrows them to %d Hz or less.", edid.NarrowVRRHz)
	}
	return d.drop(VRRDropped, "variable refresh", ignoreVRR, func() {
		d.Base.ContinuousFrequency = d.Base.ContinuousFrequency && !inLimits
		for _, forum := range edid.All[*cta.HDMIForum](d.Structure) {
			forum.VRRMinHz, forum.VRRMaxHz = 0, 0
		}
		d.deleteCTABlocks(ofKinds(cta.KindFreeSync))
		d.deleteDisplayIDBlocks(func(b *displayid.DataBlock) bool {
			return b.Tag == displayid.TagAdaptiveSync || b.Tag == displayid.TagDynamicRange
		})
	})
}
