package edit

import (
	"iter"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/displayid"
	"displayd/internal/edid/encode"
	"displayd/internal/edid/listed"
	"displayd/internal/timing"
)

func where[T any](all iter.Seq[T], matches func(T) bool) (found []T) {
	for item := range all {
		if matches(item) {
			found = append(found, item)
		}
	}
	return found
}

func firstOf[T any](items []T) (item T, ok bool) {
	if len(items) == 0 {
		return item, false
	}
	return items[0], true
}

func findMode(e *edid.EDID, t timing.Timing) (edid.Mode, bool) {
	if mode := (&listed.List{Modes: e.Modes}).Find(&t); mode != nil {
		return *mode, true
	}
	return edid.Mode{}, false
}

func (d *draft) lists(t timing.Timing) bool {
	_, ok := findMode(d.EDID, t)
	return ok
}

func (d *draft) preferred() (timing.Timing, bool) {
	mode, ok := firstOf(d.Modes)
	return mode.Timing, ok && mode.Preferred
}

// namesPreferred reports whether a timing is marked as preferred. Without one, readers guess.
func (d *draft) namesPreferred() bool {
	return len(where(d.Entries(), func(e listed.Entry) bool { return e.Preferred })) > 0
}

// portable returns a detailed timing that reads the same in any slot. The
// second one of an SPWG laptop panel takes its flags from the first.
func (d *draft) portable(entry listed.Entry) encode.Descriptor {
	descriptor := *d.descriptorAt(entry.Block, entry.Offset)
	own := listed.ParseDetailed(descriptor[:], descriptor[encode.AtSignal]).Timing
	if own.HSync != entry.HSync || own.VSync != entry.VSync || own.Interlaced != entry.Interlaced {
		descriptor[encode.AtSignal] = d.blocks[entry.Block][entry.Offset-1]
	}
	return descriptor
}

// firstSlot returns the offset of the base block's first detailed timing, or of where it belongs.
func (d *draft) firstSlot() int {
	slot := slices.IndexFunc(d.base().Descriptors(), encode.Descriptor.IsTiming)
	return edid.AtDescriptors + max(slot, 0)*encode.DescriptorSize
}

// firstDetailed returns the base block's first detailed timing.
func (d *draft) firstDetailed() (timing.Timing, bool) {
	offset := d.firstSlot()
	entry, ok := firstOf(where(d.Entries(), func(e listed.Entry) bool { return isDetailed(e) && e.Block == 0 && e.Offset == offset }))
	return entry.Timing, ok
}

func (d *draft) isPreferredOrFirst(t timing.Timing) bool {
	preferred, hasPreferred := d.preferred()
	detailed, _ := d.firstDetailed()
	return hasPreferred && t == preferred || t == detailed
}

// survivors returns the listed timings that the request does not remove.
func (d *draft) survivors() (timings []timing.Timing) {
	for _, mode := range d.Modes {
		if !slices.Contains(d.doomed, mode.Timing) {
			timings = append(timings, mode.Timing)
		}
	}
	return timings
}

func (d *draft) entriesOf(t timing.Timing) []listed.Entry {
	return where(d.Entries(), func(e listed.Entry) bool { return e.Timing == t })
}

func (d *draft) ctaData(kinds ...cta.Kind) []cta.DataBlock {
	return where(d.CTABlocks(), func(b cta.DataBlock) bool { return slices.Contains(kinds, b.Kind) })
}

// extensions returns the numbers of the extension blocks with a tag.
func (d *draft) extensions(tag edid.Tag) (numbers []int) {
	for i := 1; i < len(d.blocks); i++ {
		if d.blocks[i].Tag() == tag {
			numbers = append(numbers, i)
		}
	}
	return numbers
}

// detailedTimings returns the descriptors that CTA-861 numbers from 1.
func (d *draft) detailedTimings() []edid.Descriptor {
	return where(d.Descriptors(), edid.Descriptor.IsTiming)
}

// firstDescriptor gives write access to the slot of the first detailed timing.
func (d *draft) firstDescriptor() *encode.Descriptor {
	return d.descriptorAt(0, d.firstSlot())
}

// descriptorAt gives write access to a descriptor.
func (d *draft) descriptorAt(block, offset int) *encode.Descriptor {
	return (*encode.Descriptor)(d.blocks[block][offset:])
}

// bytesOf gives write access to a CTA data block.
func (d *draft) bytesOf(b cta.DataBlock) []byte {
	return d.blocks[b.Block][b.Offset : b.Offset+len(b.Bytes)]
}

func (d *draft) payloadOf(b cta.DataBlock) []byte { return d.bytesOf(b)[headerSize(b):] }

func headerSize(b cta.DataBlock) int { return len(b.Bytes) - len(b.Payload()) }

func inside(at listed.Place, block, offset, size int) bool {
	return at.Block == block && at.Offset >= offset && at.Offset < offset+size
}

func (d *draft) ctaDataAround(at listed.Place) (cta.DataBlock, bool) {
	return firstOf(where(d.CTABlocks(), func(b cta.DataBlock) bool { return inside(at, b.Block, b.Offset, len(b.Bytes)) }))
}

func (d *draft) displayIDDataAround(at listed.Place) (displayid.DataBlock, bool) {
	return firstOf(where(d.DisplayIDBlocks(), func(b displayid.DataBlock) bool { return inside(at, b.Block, b.Offset, len(b.Bytes)) }))
}

// isDetailed reports whether an entry is a detailed timing of the base block or of a CTA extension.
func isDetailed(entry listed.Entry) bool { return entry.Sources == listed.FromDetailed }
