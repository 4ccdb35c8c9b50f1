package edit

import (
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/descriptor"
	"displayd/internal/edid/displayid"
	"displayd/internal/edid/field"
)

// deleteCTABlocks takes out the CTA data blocks that match, also from within DisplayID.
func (d *draft) deleteCTABlocks(matches func(*cta.DataBlock) bool) {
	for _, x := range edid.All[*cta.Extension](d.Structure) {
		x.Blocks = slices.DeleteFunc(x.Blocks, matches)
	}
	d.deleteDisplayIDBlocks(func(b *displayid.DataBlock) bool {
		nested, ok := b.Body.(*displayid.CTA)
		if !ok || len(nested.Blocks) == 0 {
			return false
		}
		nested.Blocks = slices.DeleteFunc(nested.Blocks, matches)
		return len(nested.Blocks) == 0
	})
}

func (d *draft) deleteDisplayIDBlocks(matches func(*displayid.DataBlock) bool) {
	for _, section := range edid.All[*displayid.Section](d.Structure) {
		section.Blocks = slices.DeleteFunc(section.Blocks, matches)
	}
}

// deleteDescriptors takes out the descriptors that match, and keeps the count of native timings true.
func (d *draft) deleteDescriptors(matches func(*descriptor.Descriptor) bool) {
	natives := d.CTAHeader().NativeTimings
	timings := where(d.Descriptors(), (*descriptor.Descriptor).IsTiming)
	if gone := len(filter(timings[:min(natives, len(timings))], matches)); gone > 0 {
		d.setNativeCount(natives - gone)
	}
	for _, x := range edid.All[*cta.Extension](d.Structure) {
		x.Descriptors = slices.DeleteFunc(x.Descriptors, matches)
	}
	slots := &d.Base.Descriptors
	for slot := range slices.Backward(slots[:]) {
		if !matches(slots[slot]) {
			continue
		}
		// Only the timings close up: some panels give their other descriptors meaning by their slots.
		for ; slot+1 < len(slots) && slots[slot+1].IsTiming(); slot++ {
			slots[slot] = slots[slot+1]
		}
		slots[slot] = descriptor.Dummy()
	}
}

// freeSlot returns the base block's first unused descriptor slot, or -1.
func (d *draft) freeSlot() int {
	return slices.IndexFunc(d.Base.Descriptors[:], (*descriptor.Descriptor).IsUnused)
}

// insertInBase uses up a free slot to put a descriptor before the one in a slot, or after them all.
func (d *draft) insertInBase(slot int, added *descriptor.Descriptor) error {
	free := d.freeSlot()
	if free < 0 {
		return field.ErrNoRoom
	}
	used := slices.Delete(slices.Clone(d.Base.Descriptors[:]), free, free+1)
	copy(d.Base.Descriptors[:], slices.Insert(used, min(slot, len(used)), added))
	return d.commit()
}

// appendExtension adds an extension, and keeps the count and any block map true.
func (d *draft) appendExtension(tag edid.Tag, body field.Layout) error {
	if d.BlockCount() >= edid.MaxMapped {
		return field.ErrNoRoom
	}
	count, _ := d.ExtensionCount()
	// EDID 1.3 needs a map for a second extension, unless HDMI's override counts them.
	needsMap := d.Base.Revision == 3 && len(d.Extensions) == 1 && d.Extensions[0].Tag != edid.TagBlockMap && count == &d.Base.Extensions
	blocks := d.BlockCount() + 1
	if needsMap {
		blocks++
	}
	if err := d.checkLength(blocks); err != nil {
		return err
	}
	d.Extensions = append(d.Extensions, &edid.Extension{Tag: tag, Body: body})
	if len(d.Extensions) > 1 && d.Extensions[0].Tag == edid.TagBlockMap {
		d.Extensions[0] = edid.NewBlockMap(d.Extensions[1:])
	} else if needsMap {
		d.Extensions = slices.Insert(d.Extensions, 0, edid.NewBlockMap(d.Extensions))
	}
	if override := count != &d.Base.Extensions; override && *count == d.Base.Extensions && *count > 1 {
		d.Base.Extensions = len(d.Extensions) // it counted them all too, for readers that know no override
	} else if override && *count == 1 {
		d.note("Only HDMI's override counts the new extension. Readers that do not know it, such as edid-decode of 2022, find the extension count wrong.")
	}
	*count = len(d.Extensions)
	return d.commit()
}

// extensionOf returns the extension that a position of the last commit lies in.
func (d *draft) extensionOf(at field.Position) *edid.Extension { return d.Extensions[at.Block-1] }
