package edit

import (
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/encode"
	"displayd/internal/timing"
)

func (d *draft) putEstablished(mode addition) (timing.Timing, error) {
	bit, ok := encode.EstablishedBit(mode.Timing)
	if !ok {
		return mode.Timing, errUnsuited
	}
	d.base()[edid.AtEstablished+bit.Offset] |= bit.Mask
	return mode.Timing, nil
}

func (d *draft) putStandard(mode addition) (timing.Timing, error) {
	code, ok := encode.DMTCode(mode.Timing, d.revision())
	for slot := range slices.Chunk(d.base()[edid.AtStandard:edid.AtDescriptors], encode.StandardSize) {
		if ok && slot[0] <= encode.UnusedStandard[0] {
			copy(slot, code[:])
			return mode.Timing, nil
		}
	}
	return mode.Timing, errUnsuited
}

// putVIC appends to the last video block, so that no VIC changes its position.
func (d *draft) putVIC(mode addition) (timing.Timing, error) {
	entry, ok := encode.VICOf(mode.Timing)
	video := d.ctaData(cta.KindVideo)
	if !ok || len(video) == 0 {
		return mode.Timing, errUnsuited
	}
	last := video[len(video)-1]
	return mode.Timing, d.setPayload(last, append(slices.Clone(last.Payload()), byte(entry.VIC)))
}

// detailed returns a mode as a detailed timing, with the picture's size as the first one gives it.
func (d *draft) detailed(mode addition) (encode.Descriptor, timing.Timing, error) {
	if mode.descriptor != nil {
		return *mode.descriptor, mode.Timing, nil
	}
	size := edid.Size{WidthMM: 10 * int(d.base()[edid.AtSize]), HeightMM: 10 * int(d.base()[edid.AtSize+1])}
	if size.WidthMM == 0 || size.HeightMM == 0 {
		size = edid.Size{}
	}
	if model, ok := firstOf(d.detailedTimings()); ok {
		// One that disagrees with the base block by a centimetre is a fault that need not be repeated.
		given := model.Detailed()
		if max(given.WidthMM-size.WidthMM, size.WidthMM-given.WidthMM, given.HeightMM-size.HeightMM, size.HeightMM-given.HeightMM) < 10 {
			size = edid.Size{WidthMM: given.WidthMM, HeightMM: given.HeightMM}
		}
	}
	descriptor, err := encode.Detailed(mode.Coarse(), size)
	return descriptor, mode.Coarse(), err
}

// usedDescriptors returns the base block's descriptors less one that is unused, and false if none is.
func (d *draft) usedDescriptors() ([]encode.Descriptor, bool) {
	descriptors := d.base().Descriptors()
	i := slices.IndexFunc(descriptors, func(x encode.Descriptor) bool {
		return x == encode.Descriptor{} || x == encode.DisplayDescriptor(edid.DescriptorDummy)
	})
	if i < 0 {
		return descriptors, false
	}
	return slices.Delete(descriptors, i, i+1), true
}

// insertInBase puts a detailed timing before the descriptor in a slot.
func (d *draft) insertInBase(slot int, descriptor encode.Descriptor) error {
	descriptors, hasRoom := d.usedDescriptors()
	if !hasRoom {
		return errNoRoom
	}
	position := d.detailedPosition(0, edid.AtDescriptors+slot*encode.DescriptorSize)
	d.base().SetDescriptors(slices.Insert(descriptors, min(slot, len(descriptors)), descriptor))
	if err := d.refresh(); err != nil {
		return err
	}
	return d.renumber(encode.FirstDetailedReference, func(old int) int {
		if old >= position {
			return old + 1
		}
		return old
	})
}

func (d *draft) putInBase(mode addition) (timing.Timing, error) {
	descriptor, t, err := d.detailed(mode)
	if err != nil {
		return t, err
	}
	slot := slices.IndexFunc(d.base().Descriptors(), func(x encode.Descriptor) bool { return !x.IsTiming() })
	if slot < 0 {
		return t, errNoRoom
	}
	return t, d.insertInBase(slot, descriptor)
}

// putInCTA appends to the last CTA extension, so that no detailed timing changes its position.
func (d *draft) putInCTA(mode addition) (timing.Timing, error) {
	descriptor, t, err := d.detailed(mode)
	blocks := d.extensions(edid.TagCTA)
	if err != nil || len(blocks) == 0 {
		return t, errUnsuited
	}
	block := blocks[len(blocks)-1]
	at := d.ctaEnd(block)
	if other, ok := firstOf(where(d.Descriptors(), func(x edid.Descriptor) bool { return x.Block == block && !x.IsTiming() })); ok {
		at = other.Offset
	}
	return t, d.spliceCTA(block, at, 0, descriptor[:], false)
}

// putInNewCTA adds only to an EDID that has a CTA extension: a first one changes how drivers treat a monitor.
func (d *draft) putInNewCTA(mode addition) (timing.Timing, error) {
	descriptor, t, err := d.detailed(mode)
	model, ok := firstOf(d.extensions(edid.TagCTA))
	if err != nil || !ok {
		return t, errUnsuited
	}
	block, _ := encode.CTA{Flags: d.blocks[model][encode.AtCTAFlags], Descriptors: []encode.Descriptor{descriptor}}.Block()
	return t, d.appendBlock(block)
}

func (d *draft) putInVTB(mode addition) (timing.Timing, error) {
	descriptor, t, err := d.detailed(mode)
	block, ok := firstOf(d.extensions(edid.TagVTB))
	if err != nil || !ok {
		return t, errUnsuited
	}
	return t, d.spliceVTB(block, vtbStart+int(d.blocks[block][vtbCounts])*encode.DescriptorSize, 0, descriptor[:])
}

func (d *draft) putInNewVTB(mode addition) (timing.Timing, error) {
	descriptor, t, err := d.detailed(mode)
	if err != nil && !t.Interlaced {
		return t, errUnsuited // DisplayID holds more, so its reason is the one that counts
	} else if err != nil {
		return t, err
	}
	block, _ := encode.VTB{Detailed: []encode.Descriptor{descriptor}}.Block()
	return t, d.appendBlock(block)
}
