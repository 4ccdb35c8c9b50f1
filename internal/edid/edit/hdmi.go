package edit

import (
	"errors"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/descriptor"
	"displayd/internal/edid/encode"
	"displayd/internal/edid/finding"
	"displayd/internal/edid/lint"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// addHDMI adds the block by which a source tells an HDMI sink from a DVI one. Its
// limit carries the listed modes, at the depth that the base block states or that HDR needs.
func (d *draft) addHDMI(forHDR bool) error {
	switch {
	case !d.Capabilities.Input.Digital:
		return errAnalog
	case len(where(d.CTABlocks(), func(b *cta.DataBlock) bool { return b.Kind == cta.KindHDMI && !b.IsShort() })) > 0:
		d.note("The EDID has an HDMI block already.")
		return nil
	}
	depth := max(d.Base.Depth, 8)
	if hdr := d.Capabilities.HDR; forHDR || hdr != nil && hdr.PQ {
		depth = max(depth, 10)
	}
	limit := d.tmdsLimitFor(depth)
	vendor := &cta.HDMIVendor{
		PhysicalAddress: "1.0.0.0", MaxTMDS: min(limit, link.MaxUnscrambledClock),
		DeepColor: filter(cta.DeepDepths, func(deep pixel.Depth) bool { return deep <= depth }),
	}
	blocks := []*cta.DataBlock{{Kind: cta.KindHDMI, Body: vendor}}
	if limit > link.MaxUnscrambledClock && edid.First[*cta.HDMIForum](d.Structure) == nil {
		blocks = append(blocks, &cta.DataBlock{Kind: cta.KindHDMIForum, Body: &cta.HDMIForum{Version: 1, MaxTMDS: limit, SCDC: true}})
		d.note("Modes above %s need HDMI 2.0, so the EDID now claims scrambling. The monitor has to have it.", link.MaxUnscrambledClock)
	}
	ignore := func(c *edid.Capabilities) { c.HDMI, c.Input.Interface, c.Formats = nil, "", nil }
	err := d.change(ignore, func() error {
		d.deleteCTABlocks(ofKinds(cta.KindHDMI)) // one that is too short to count
		return d.addToFirstCTA(blocks...)
	})
	if err != nil {
		return err
	}
	if d.Capabilities.HDMI == nil {
		return errDamaged
	}
	d.report(HDMIAdded, "added an HDMI block, with a TMDS limit of %s", d.Capabilities.HDMI.MaxTMDS)
	_ = d.try((*draft).putCTAFirst) // HDMI calls for that; without it, lint reports the place
	if slices.ContainsFunc(d.Modes, func(m edid.Mode) bool { return m.PixelClock > link.MaxTMDSClock && m.YCbCr420 == edid.No420 }) {
		d.note("Modes above %s need HDMI 2.1's FRL, which the block does not claim, so Linux will drop them on HDMI.", link.MaxTMDSClock)
	}
	if d.Base.Revision != 3 && d.tryInSmallStore((*draft).becomeVersion13) != nil {
		d.note("HDMI calls for EDID 1.3, which cannot say all that this EDID does. Linux takes it as it is.")
	}
	return nil
}

// tmdsLimitFor passes 340 MHz, where scrambling starts, only for a mode that needs that at 8 bits.
func (d *draft) tmdsLimitFor(depth pixel.Depth) timing.KHz {
	var fastest timing.KHz
	for _, mode := range d.Modes {
		clock := mode.PixelClock
		if mode.YCbCr420 == edid.Only420 {
			clock /= 2
		}
		fastest = max(fastest, clock)
	}
	most := link.MaxUnscrambledClock
	if fastest > most {
		most = link.MaxTMDSClock
	}
	deep := max(fastest*timing.KHz(depth)/8, link.DVISingle.Clock())
	return min((deep+cta.TMDSStep-1)/cta.TMDSStep*cta.TMDSStep, most)
}

// putCTAFirst moves the first CTA extension ahead of all but a block map.
func (d *draft) putCTAFirst() error {
	return d.change(nil, func() error {
		others := slices.DeleteFunc(slices.Clone(d.Extensions), func(x *edid.Extension) bool { return x.Tag == edid.TagBlockMap })
		first := d.ctaExtensions()[0]
		ordered := slices.Insert(without(others, first), 0, first)
		switch len(d.Extensions) - len(others) {
		case 0:
			d.Extensions = ordered
		case 1:
			d.Extensions = slices.Insert(ordered, 0, edid.NewBlockMap(ordered))
		}
		return nil
	})
}

// becomeVersion13 gives the EDID the version that HDMI calls for, unless something would be lost.
func (d *draft) becomeVersion13() error {
	before, was := d.EDID, d.Capabilities.Version
	d.load(d.Data)
	base := d.Base
	// In 1.3 the range limits end at 255, and bind the listed modes too.
	if limits := d.Capabilities.RangeLimits; limits != nil && max(limits.MaxVHz, limits.MaxHKHz) > encode.MaxRate(3) ||
		slices.ContainsFunc(lint.Check(before), func(f finding.Finding) bool { return f.Code == "mode-out-of-range" }) {
		return errUnsuited
	}
	if base.Revision >= 4 {
		base.Raw = slices.Clone(base.Raw)
		const input = 0x14
		base.Raw[input] &= 0x80 // the depth and the interface, which 1.3 reserves
		base.ColorType, base.PreferredIsNative = "rgb", true
		for _, x := range edid.All[*cta.Extension](d.Structure) {
			x.YCbCr444, x.YCbCr422 = x.YCbCr444 || base.YCbCr444, x.YCbCr422 || base.YCbCr422
		}
		for _, limits := range edid.All[*descriptor.Range](d.Structure) {
			if limits.Kind == descriptor.RangeLimitsOnly {
				limits.Kind = descriptor.RangeDefaultGTF
			}
		}
	}
	base.Revision = 3
	if count, _ := d.ExtensionCount(); count == &base.Extensions && *count > 1 && d.Extensions[0].Tag != edid.TagBlockMap {
		d.Extensions = slices.Insert(d.Extensions, 0, edid.NewBlockMap(d.Extensions))
		*count++
	}
	if err := errors.Join(d.checkLength(1+len(d.Extensions)), d.commit()); err != nil {
		return err
	}
	if err := d.putLimits(func(*edid.RangeLimits) {}); err != nil { // 1.3 has to have them
		return err
	}
	err := d.verify(before, intent{preference: true, ignore: func(c *edid.Capabilities) {
		c.Version, c.Input, c.Formats, c.RangeLimits = "", edid.Input{}, nil, nil
	}})
	if err != nil || len(newErrors(before, d.EDID)) > 0 || len(d.Modes) > 0 && d.Modes[0].Timing != before.Modes[0].Timing {
		return errors.Join(err, errUnsuited)
	}
	d.report(VersionSet, "made it an EDID 1.3 in place of %s, as HDMI calls for", was)
	return nil
}

// noteIfDVI does not add the block by itself: a true DVI monitor shows HDMI's packets as a fault in the picture.
func (d *draft) noteIfDVI(feature string) {
	if d.Capabilities.HDMI == nil && !d.isDisplayPort() {
		d.note("The EDID has no HDMI block, so on an HDMI connector Linux takes the monitor for DVI and sends no %s. --hdmi adds the block.", feature)
	}
}
