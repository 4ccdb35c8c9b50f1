package edit

import (
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/encode"
	"displayd/internal/edid/listed"
)

// CTA-861 points at timings by their position. This file keeps those pointers
// on the same timings when a position changes.

// firstTimingBlockReference is the short video reference of the first Type VII or Type X timing.
const firstTimingBlockReference = 145

// referenceSpan is how many detailed timings, or timing blocks, references can count.
const referenceSpan = 16

// renumber moves the references that count from first. move maps a position
// from 0 to its new one, or to -1 for a timing that is gone.
func (d *draft) renumber(first int, move func(position int) int) error {
	for _, kind := range []cta.Kind{cta.KindPreference, cta.KindNativeResolution} {
		b, ok := firstOf(d.ctaData(kind))
		if !ok {
			continue
		}
		var references []byte
		for _, reference := range b.References() {
			if position := int(reference) - first; position >= 0 && position < referenceSpan {
				if position = move(position); position < 0 || position >= referenceSpan {
					continue
				}
				reference = byte(first + position)
			}
			references = append(references, reference)
		}
		if len(references) > 0 {
			references = append(references, b.Payload().From(len(b.References()))...)
		}
		if !slices.Equal(references, b.Payload()) {
			if err := d.setPayload(b, references); err != nil {
				return err
			}
		}
	}
	return nil
}

// closeUp is the move of positions when one is taken out.
func closeUp(gone int) func(int) int {
	return func(position int) int {
		switch {
		case position == gone:
			return -1
		case position > gone:
			return position - 1
		default:
			return position
		}
	}
}

// nativeCount returns how many of the first detailed timings are native.
func (d *draft) nativeCount() int {
	if block, ok := firstOf(d.extensions(edid.TagCTA)); ok {
		return cta.Extension{Bytes: d.blocks[block][:]}.Header().NativeTimings
	}
	return 0
}

func (d *draft) setNativeCount(count int) {
	for _, block := range d.extensions(edid.TagCTA) {
		flags := &d.blocks[block][encode.AtCTAFlags]
		*flags = *flags&^encode.CTANativeCount | byte(count)
	}
}

// detailedPosition returns how many detailed timings come before a place.
func (d *draft) detailedPosition(block, offset int) int {
	return len(where(slices.Values(d.detailedTimings()), func(x edid.Descriptor) bool {
		return x.Block < block || x.Block == block && x.Offset < offset
	}))
}

// videoPosition returns the position of a VIC among those of all video blocks.
func (d *draft) videoPosition(at listed.Place) (position int) {
	for _, b := range d.ctaData(cta.KindVideo) {
		if inside(at, b.Block, b.Offset, len(b.Bytes)) {
			return position + at.Offset - b.Offset - headerSize(b)
		}
		position += len(b.Payload())
	}
	return position
}

// forgetVideoPosition takes a position out of the 4:2:0 map and out of HDMI's 3D lists.
func (d *draft) forgetVideoPosition(gone int) error {
	if b, ok := firstOf(d.ctaData(cta.KindYCbCr420Map)); ok && len(b.Payload()) > 0 {
		var marks []bool
		for position := range 8 * len(b.Payload()) {
			if position != gone {
				marks = append(marks, b.Marks420(position))
			}
		}
		if err := d.setPayload(b, encode.Bitmap(marks)); err != nil {
			return err
		}
	}
	if b, ok := firstOf(d.ctaData(cta.KindHDMI)); ok {
		if changed := without3DPosition(b, gone); !slices.Equal(changed, b.Bytes) {
			return d.replaceCTAData(b, changed)
		}
	}
	return nil
}

// hdmiLengthsAt returns the index of the byte that holds the lengths of an
// HDMI block's VICs and 3D data, and false if the block has none.
func hdmiLengthsAt(b cta.DataBlock) (int, bool) {
	const atFlags = 8
	index := atFlags + 2
	if b.Bytes.Bit(atFlags, 7) {
		index += 2 + 2*b.Bytes.Bits(atFlags, 6, 6)
	}
	return index, b.Bytes.Bit(atFlags, 5) && index < len(b.Bytes)
}

// without3DPosition returns an HDMI block whose 3D data no longer counts one video position.
func without3DPosition(b cta.DataBlock, gone int) []byte {
	const forAll, forMasked, withDetail = 1, 2, 8
	lengths, ok := hdmiLengthsAt(b)
	start := lengths + 1 + b.Bytes.Bits(lengths, 7, 5)
	end := start + b.Bytes.Bits(lengths, 4, 0)
	if !ok || end > len(b.Bytes) || gone >= referenceSpan {
		return b.Bytes
	}
	old := b.Bytes[start:end]
	var data []byte
	if words := b.Bytes.Bits(lengths-1, 6, 5); (words == forAll || words == forMasked) && len(old) >= 2*words {
		data, old = slices.Clone(old[:2*words]), old[2*words:]
		if words == forMasked {
			mask := int(data[2])<<8 | int(data[3])
			mask = mask&(1<<gone-1) | mask>>(gone+1)<<gone
			data[2], data[3] = byte(mask>>8), byte(mask)
		}
	}
	for len(old) > 0 {
		entry := slices.Clone(old.Take(0, 1+old.Bits(0, 3, 0)/withDetail))
		old = old.From(len(entry))
		if position := closeUp(gone)(int(entry[0] >> 4)); position >= 0 {
			entry[0] = byte(position<<4) | entry[0]&0x0f
			data = append(data, entry...)
		}
	}
	changed := slices.Concat(b.Bytes[:start], data, b.Bytes[end:])
	changed[lengths] = changed[lengths]&0xe0 | byte(len(data))
	return changed
}
