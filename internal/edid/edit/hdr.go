package edit

import (
	"cmp"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/displayid"
	"displayd/internal/video/pixel"
)

// addHDR offers HDR10: the PQ curve, static metadata and BT.2020. They go into a CTA extension, since
// compositors miss them in DisplayID. It makes up no luminances, since drivers set a laptop's backlight by them.
func (d *draft) addHDR() error {
	if !d.Capabilities.Input.Digital {
		return errAnalog
	}
	gamuts := []string{"bt2020-rgb"}
	if len(d.Capabilities.Formats) > 1 {
		gamuts = append(gamuts, "bt2020-ycc")
	}
	static, colorimetry := firstInCTA[*cta.HDRStatic](d), firstInCTA[*cta.Colorimetry](d)
	if static != nil && static.PQ && static.MetadataType1 && colorimetry != nil && slices.Contains(colorimetry.Standards, gamuts[0]) {
		d.note("The EDID offers HDR already.")
		d.noteIfDVI("HDR")
		return nil
	}
	was := cmp.Or(d.Capabilities.HDR, new(edid.HDR))
	err := d.change(func(c *edid.Capabilities) { c.HDR, c.Colorimetry = nil, nil }, func() (err error) {
		// Blocks that are too short to say anything make way for whole ones.
		d.deleteCTABlocks(func(b *cta.DataBlock) bool {
			return b.IsShort() && (b.Kind == cta.KindColorimetry || b.Kind == cta.KindHDRStatic)
		})
		// A new block repeats what DisplayID says.
		if colorimetry == nil {
			err = d.addToCTA(&cta.DataBlock{Kind: cta.KindColorimetry, Body: &cta.Colorimetry{Standards: d.Capabilities.Colorimetry}})
		}
		if err == nil && static == nil {
			model := cmp.Or(edid.First[*cta.HDRStatic](d.Structure), &cta.HDRStatic{SDR: true, HLG: was.HLG})
			err = d.addToCTA(&cta.DataBlock{Kind: cta.KindHDRStatic, Body: new(*model)})
		}
		for _, colorimetry := range edid.All[*cta.Colorimetry](d.Structure) {
			colorimetry.Standards = slices.Concat(colorimetry.Standards, gamuts)
		}
		for _, static := range edid.All[*cta.HDRStatic](d.Structure) {
			static.PQ, static.MetadataType1 = true, true
		}
		return err
	})
	if err != nil {
		return err
	}
	if hdr := d.Capabilities.HDR; hdr == nil || !hdr.PQ || !slices.Contains(d.Capabilities.Colorimetry, gamuts[0]) {
		return errDamaged
	}
	if was.PQ && static == nil {
		d.report(HDRAdded, "repeated DisplayID's HDR and colorimetry in a CTA-861 extension, where compositors look")
	} else {
		d.report(HDRAdded, "added HDR10: the PQ curve and BT.2020 colour")
	}
	d.noteIfDVI("HDR")
	if !slices.ContainsFunc(d.Capabilities.Depths(pixel.RGB), func(depth pixel.Depth) bool { return depth >= 10 }) {
		d.note("The EDID offers less than 10 bits in RGB, so HDR may show bands.")
	}
	return nil
}

// dropHDR keeps the colorimetry, since a wide gamut is of use without HDR.
func (d *draft) dropHDR() error {
	isHDR := func(space displayid.ColorSpace) bool {
		return space.Transfer == displayid.TransferPQ || space.Transfer == displayid.TransferHLG
	}
	return d.drop(HDRDropped, "HDR", func(c *edid.Capabilities) { c.HDR = nil }, func() {
		d.deleteCTABlocks(ofKinds(cta.KindHDRStatic, cta.KindHDRDynamic, cta.KindDolbyVision, cta.KindHDR10Plus, cta.KindToneMapping))
		for _, features := range edid.All[*displayid.InterfaceFeatures](d.Structure) {
			features.StandardSpaces = slices.DeleteFunc(slices.Clone(features.StandardSpaces), isHDR)
			features.OtherSpaces = slices.DeleteFunc(features.OtherSpaces, func(space displayid.CodedSpace) bool { return isHDR(space.ColorSpace) })
		}
		for _, sync := range edid.All[*cta.FreeSync](d.Structure) {
			sync.HDR = sync.HDR && sync.Version < 2 // in version 1 the flag means something else
		}
	})
}
