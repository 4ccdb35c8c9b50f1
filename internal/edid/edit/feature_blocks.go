package edit

import (
	"fmt"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/descriptor"
	"displayd/internal/edid/displayid"
	"displayd/internal/edid/field"
	"displayd/internal/edid/finding"
)

// ofKinds matches the CTA data blocks of some kinds. A general vendor kind stands for all vendors.
func ofKinds(kinds ...cta.Kind) func(*cta.DataBlock) bool {
	return func(b *cta.DataBlock) bool {
		return slices.Contains(kinds, b.Kind) || slices.Contains(kinds, b.Kind.WithoutOUI())
	}
}

// firstInCTA returns the first whole block of a type in a CTA extension, or nil. It passes over those within DisplayID.
func firstInCTA[T field.Layout](d *draft) (none T) {
	for _, x := range edid.All[*cta.Extension](d.Structure) {
		for _, b := range x.Blocks {
			if body, ok := b.Body.(T); ok && !b.IsShort() {
				return body
			}
		}
	}
	return none
}

// addToCTA puts a data block into a CTA extension that has room, or else into a new one.
func (d *draft) addToCTA(block *cta.DataBlock) error {
	if d.addBesideOthers(block) {
		return d.commit()
	}
	return d.appendCTA(block)
}

func (d *draft) addBesideOthers(block *cta.DataBlock) bool {
	return slices.ContainsFunc(d.ctaExtensions(), func(x *edid.Extension) bool { return canGrow(x) && appendDataBlocks(x, block) })
}

// addAudioBlock may also use the room in DisplayID, where Linux finds it, once a CTA extension can hold the basic audio flag.
func (d *draft) addAudioBlock(block *cta.DataBlock) error {
	if d.addBesideOthers(block) {
		return d.commit()
	}
	if len(d.ctaExtensions()) > 0 || d.checkLength(d.BlockCount()+1) != nil {
		for b := range d.DisplayIDBlocks() {
			if nested, ok := b.Body.(*displayid.CTA); ok && !slices.ContainsFunc(nested.Blocks, (*cta.DataBlock).IsTruncated) &&
				edid.AppendIfFits(d.extensionOf(b.Position), &nested.Blocks, block) {
				return d.commit()
			}
		}
	}
	return d.appendCTA(block)
}

func (d *draft) appendCTA(blocks ...*cta.DataBlock) error {
	added := &cta.Extension{Header: d.CTAHeader(), Blocks: blocks}
	if added.Revision == 0 {
		// CTA-861 wants this block, and a computer's picture is not to be cut off.
		added.Underscan, added.YCbCr444, added.YCbCr422 = true, d.Base.YCbCr444, d.Base.YCbCr422
		capability := &cta.VideoCapability{SelectableRGBRange: true, SelectableYCCRange: added.YCbCr444 || added.YCbCr422, ITScan: cta.Underscan, CEScan: cta.Underscan}
		if edid.First[*cta.VideoCapability](d.Structure) == nil {
			added.Blocks = append(added.Blocks, &cta.DataBlock{Kind: cta.KindVideoCapability, Body: capability})
		}
	}
	added.Revision = cta.Revision
	return d.appendExtension(edid.TagCTA, added)
}

// addToFirstCTA is for blocks that readers seek nowhere else. To make room, the
// extension's last descriptors move to the front of the next, so that their order holds.
func (d *draft) addToFirstCTA(blocks ...*cta.DataBlock) error {
	all := d.ctaExtensions()
	if len(all) == 0 {
		return d.appendCTA(blocks...)
	}
	if !canGrow(all[0]) {
		return errDamaged
	}
	first := all[0].Body.(*cta.Extension)
	var moved []*descriptor.Descriptor
	for !appendDataBlocks(all[0], blocks...) {
		last := len(first.Descriptors) - 1
		if last < 0 {
			return fmt.Errorf("in the first CTA extension %w", field.ErrNoRoom)
		}
		moved, first.Descriptors = slices.Insert(moved, 0, first.Descriptors[last]), first.Descriptors[:last]
	}
	switch {
	case len(moved) == 0:
	case len(all) == 1:
		return d.appendExtension(edid.TagCTA, &cta.Extension{Header: first.Header, Descriptors: moved})
	default:
		next := all[1].Body.(*cta.Extension)
		next.Descriptors = append(moved, next.Descriptors...)
	}
	return d.commit()
}

func (d *draft) ctaExtensions() []*edid.Extension {
	return filter(d.Extensions, func(x *edid.Extension) bool { return x.Tag == edid.TagCTA })
}

// canGrow reports whether a CTA extension has no stray bytes, which would get a meaning if they were moved.
func canGrow(x *edid.Extension) bool {
	v := x.Body.(*cta.Extension)
	return v.Revision > 0 && (v.DescriptorOffset == 0 || v.DescriptorOffset == v.BlocksEnd()) &&
		!slices.ContainsFunc(v.Descriptors, func(d *descriptor.Descriptor) bool {
			return d.IsTiming() && d.Timing().PixelClock < descriptor.MinClock
		}) &&
		!field.HasFault(x, finding.Padding)
}

// appendDataBlocks reports whether the blocks fitted. It brings an old extension up to the revision that has data blocks.
func appendDataBlocks(x *edid.Extension, blocks ...*cta.DataBlock) bool {
	v := x.Body.(*cta.Extension)
	revision, old := v.Revision, v.Blocks
	if v.Revision, v.Blocks = max(revision, cta.Revision), slices.Concat(old, blocks); x.Fits() {
		return true
	}
	v.Revision, v.Blocks = revision, old
	return false
}
