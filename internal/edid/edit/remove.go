package edit

import (
	"errors"
	"fmt"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/displayid"
	"displayd/internal/edid/encode"
	"displayd/internal/edid/listed"
	"displayd/internal/pixel"
	"displayd/internal/timing"
)

// condemn notes the modes that the MODEs match.
func (d *draft) condemn(specs []timing.Spec) error {
	preferred, hasPreferred := d.preferred()
	for _, spec := range specs {
		matches := where(slices.Values(d.Modes), func(mode edid.Mode) bool {
			twin, hasTwin := mode.Twin()
			return spec.Matches(mode.Timing) || mode.Fractional && hasTwin && spec.Matches(twin) ||
				spec.Preferred && hasPreferred && mode.Timing == preferred
		})
		if len(matches) == 0 {
			return fmt.Errorf("cannot remove %s: the EDID lists no such mode", spec)
		}
		for _, mode := range matches {
			d.doomed = append(d.doomed, mode.Timing)
		}
	}
	return nil
}

// removeDoomed removes those of the doomed modes that are due and still listed.
func (d *draft) removeDoomed(due func(timing.Timing) bool) error {
	for _, t := range d.doomed {
		if !d.lists(t) || !due(t) {
			continue
		}
		if err := d.remove(t); err != nil {
			return fmt.Errorf("cannot remove %s: %w", t, err)
		}
	}
	return nil
}

func (d *draft) remove(t timing.Timing) error {
	d.reportMode(ModeRemoved, t, "removed %s (%s)", t, t.PixelClock)
	if err := d.findSuccessors(t); err != nil {
		return err
	}
	before, wasFlagged := d.EDID, len(d.flaggedInDisplayID()) > 0
	for entries := d.entriesOf(t); len(entries) > 0; {
		// From the back, so that a reference goes before what it points at is renumbered.
		if err := errors.Join(d.removeEntry(entries[len(entries)-1]), d.refresh()); err != nil {
			return err
		}
		left := d.entriesOf(t)
		if len(left) >= len(entries) {
			return errors.New("the block that lists it is damaged")
		}
		entries = left
	}
	// One descriptor of a video format block names several rates.
	for _, mode := range before.Modes {
		if !slices.Contains(d.doomed, mode.Timing) && !d.lists(mode.Timing) {
			if _, err := d.place(addition{Wish: encode.Wish{Timing: mode.Timing}}); err != nil {
				return fmt.Errorf("%s shares its bytes and fits nowhere else: %w", mode.Timing, err)
			}
		}
	}
	if preferred, ok := d.preferred(); ok && wasFlagged && len(d.flaggedInDisplayID()) == 0 {
		_ = d.try(func(twin *draft) error { return twin.flagInDisplayID(preferred) }) // without it, lint reports the lack
	}
	if len(d.Modes) == 0 {
		return errors.New("it is the last mode")
	}
	return d.verify(before, intent{removed: d.doomed, preference: true, blank: func(c *edid.Capabilities) {
		// The last mode that takes 4:2:0 takes that format with it.
		c.Formats = slices.DeleteFunc(slices.Clone(c.Formats), func(f edid.Format) bool { return f.Encoding == pixel.YCbCr420 })
		if c.HDMI != nil {
			c.HDMI = new(*c.HDMI)
			c.HDMI.Features = nil // and the last HDMI VIC a flag
		}
	}})
}

func (d *draft) removeEntry(entry listed.Entry) error {
	at := entry.Place
	bytes := d.blocks[at.Block][at.Offset : at.Offset+at.Size]
	if at.Mask != 0 {
		bytes[at.Size-1] &^= at.Mask
		d.sealSection(at.Block)
		if at.Size == listed.CVTCodeSize {
			return d.tidyCVTCode(at)
		}
		return nil
	}
	if b, ok := d.ctaDataAround(at); ok && !isDetailed(entry) {
		return d.removeFromCTAData(b, at)
	}
	if b, ok := d.displayIDDataAround(at); ok {
		if b.Tag() == displayid.TagStereo || b.Tag() == displayid.TagStereo2 {
			return errors.New("a DisplayID stereo block names it")
		}
		return d.replaceDisplayIDData(b, slices.Delete(slices.Clone(b.Bytes), at.Offset-b.Offset, at.Offset-b.Offset+at.Size))
	}
	switch {
	case at.Block > 0 && d.blocks[at.Block].Tag() == edid.TagVTB:
		return d.spliceVTB(at.Block, at.Offset, at.Size, nil)
	case at.Size == encode.StandardSize:
		copy(bytes, encode.UnusedStandard)
		return nil
	default:
		return d.removeDetailed(at)
	}
}

// removeDetailed takes a detailed timing out of the base block or a CTA extension.
func (d *draft) removeDetailed(at listed.Place) error {
	position := d.detailedPosition(at.Block, at.Offset)
	if err := d.removeDescriptor(at.Block, at.Offset); err != nil {
		return err
	}
	if count := d.nativeCount(); position < count {
		d.setNativeCount(count - 1)
	}
	return d.renumber(encode.FirstDetailedReference, closeUp(position))
}

func (d *draft) removeDescriptor(block, offset int) error {
	if block > 0 {
		return d.spliceCTA(block, offset, encode.DescriptorSize, nil, false)
	}
	slot, descriptors := (offset-edid.AtDescriptors)/encode.DescriptorSize, d.base().Descriptors()
	// Only the timings close up: some panels give their other descriptors meaning by their slots.
	for ; slot+1 < len(descriptors) && descriptors[slot+1].IsTiming(); slot++ {
		descriptors[slot] = descriptors[slot+1]
	}
	descriptors[slot] = encode.DisplayDescriptor(edid.DescriptorDummy)
	d.base().SetDescriptors(descriptors)
	return d.refresh()
}

// tidyCVTCode follows the loss of a rate: a code must prefer a rate that it has, and have one.
func (d *draft) tidyCVTCode(at listed.Place) error {
	const allRates, preferredShift = 0x1f, 5
	rates := &d.blocks[at.Block][at.Offset+2]
	if *rates&allRates != 0 {
		ratesOf := [...]byte{0x10, 0x09, 0x04, 0x02}
		if preferred := *rates >> preferredShift & 3; *rates&ratesOf[preferred] == 0 {
			other := slices.IndexFunc(ratesOf[:], func(bits byte) bool { return *rates&bits != 0 })
			*rates = *rates&allRates | byte(other<<preferredShift)
		}
		return nil
	}
	around, ok := firstOf(where(d.Descriptors(), func(x edid.Descriptor) bool { return inside(at, x.Block, x.Offset, encode.DescriptorSize) }))
	if !ok {
		return d.spliceVTB(at.Block, at.Offset, at.Size, nil)
	}
	const firstCode = 6
	descriptor := d.descriptorAt(around.Block, around.Offset)
	if err := shift(descriptor[:], encode.DescriptorSize, at.Offset-around.Offset, at.Size, nil); err != nil {
		return err
	}
	if *descriptor == encode.DisplayDescriptor(edid.DescriptorCVTCodes, descriptor[firstCode-1]) {
		return d.removeDescriptor(around.Block, around.Offset)
	}
	return nil
}

func (d *draft) removeFromCTAData(b cta.DataBlock, at listed.Place) error {
	start := at.Offset - b.Offset
	rest := slices.Delete(slices.Clone(b.Bytes), start, start+at.Size)
	payload := rest[headerSize(b):]
	switch b.Kind {
	case cta.KindVideo:
		position := d.videoPosition(at)
		if err := d.setPayload(b, payload); err != nil {
			return err
		}
		return d.forgetVideoPosition(position)
	case cta.KindHDMI:
		return d.removeHDMIVIC(b, rest)
	case cta.KindNativeResolution:
		return d.setPayload(b, nil)
	case cta.KindTypeVII, cta.KindTypeX, cta.KindTypeVIII, cta.KindVideoFormat:
		if len(payload) == 1 { // its options alone
			payload = nil
		}
		if b.Kind == cta.KindTypeVIII || b.Kind == cta.KindVideoFormat {
			return d.setPayload(b, payload)
		}
		position := d.timingBlockPosition(at)
		if err := d.setPayload(b, payload); err != nil {
			return err
		}
		return d.renumber(firstTimingBlockReference, closeUp(position))
	default:
		return d.setPayload(b, payload)
	}
}

// timingBlockPosition returns how many Type VII and Type X timings come before a place.
func (d *draft) timingBlockPosition(at listed.Place) int {
	return slices.IndexFunc(where(d.Entries(), func(e listed.Entry) bool {
		b, _ := d.ctaDataAround(e.Place)
		return b.Kind == cta.KindTypeVII || b.Kind == cta.KindTypeX
	}), func(e listed.Entry) bool { return e.Place == at })
}

// removeHDMIVIC puts in rest, which is an HDMI block less one of its VICs.
func (d *draft) removeHDMIVIC(b cta.DataBlock, rest []byte) error {
	const oneVIC, atForumFlags, uhdVIC = 1 << 5, 7, 0x08
	lengths, _ := hdmiLengthsAt(b)
	if rest[lengths] -= oneVIC; rest[lengths] < oneVIC {
		for _, forum := range d.ctaData(cta.KindHDMIForum, cta.KindSinkCapability) {
			if len(forum.Bytes) > atForumFlags {
				d.bytesOf(forum)[atForumFlags] &^= uhdVIC
			}
		}
	}
	return d.replaceCTAData(b, rest)
}
