package edit

import (
	"errors"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/displayid"
	"displayd/internal/edid/encode"
	"displayd/internal/edid/field"
	"displayd/internal/edid/listed"
)

var errNoRoom = errors.New("there is no room")

// shift replaces bytes in the used start of area, and moves the rest of that
// start along. It grows only into zeros, since other bytes may mean something.
func shift(area []byte, used, offset, remove int, insert []byte) error {
	if used > len(area) || offset+remove > used {
		return errors.New("the lengths in its block do not add up")
	}
	moved := slices.Concat(insert, area[offset+remove:used])
	end := offset + len(moved)
	if end > len(area) || end > used && !field.Bytes(area[used:end]).All(0) {
		return errNoRoom
	}
	clear(area[offset:used])
	copy(area[offset:], moved)
	return nil
}

// ctaEnd returns where the descriptors of a CTA extension end.
func (d *draft) ctaEnd(block int) int {
	end := max(int(d.blocks[block][encode.AtCTADescriptors]), cta.DataOffset)
	for _, descriptor := range where(d.Descriptors(), func(x edid.Descriptor) bool { return x.Block == block }) {
		end = descriptor.Offset + encode.DescriptorSize
	}
	return end
}

// spliceCTA changes the data blocks or the descriptors of a CTA extension.
func (d *draft) spliceCTA(block, offset, remove int, insert []byte, isData bool) error {
	if err := shift(d.blocks[block][:edid.AtChecksum], d.ctaEnd(block), offset, remove, insert); err != nil {
		return err
	}
	start := &d.blocks[block][encode.AtCTADescriptors]
	*start = max(*start, cta.DataOffset)
	if isData {
		*start += byte(len(insert) - remove)
	}
	return d.refresh()
}

// replaceCTAData puts another data block, or nothing, in the place of one.
func (d *draft) replaceCTAData(b cta.DataBlock, with []byte) error {
	if len(with) > 1+encode.MaxCTAPayload {
		return errNoRoom
	}
	if len(with) > 0 {
		with[0] = with[0]&^encode.MaxCTAPayload | byte(len(with)-1)
	}
	if outer, nested := d.displayIDDataAround(listed.Place{Block: b.Block, Offset: b.Offset}); nested {
		start := b.Offset - outer.Offset
		return d.replaceDisplayIDData(outer, slices.Concat(outer.Bytes[:start], with, outer.Bytes.From(start+len(b.Bytes))))
	}
	return d.spliceCTA(b.Block, b.Offset, len(b.Bytes), with, true)
}

// setPayload gives a CTA data block a new payload, or takes it out for an empty one.
func (d *draft) setPayload(b cta.DataBlock, payload []byte) error {
	if len(payload) == 0 {
		return d.replaceCTAData(b, nil)
	}
	return d.replaceCTAData(b, slices.Concat(b.Bytes[:headerSize(b)], payload))
}

// sectionEnd returns where the data blocks of a DisplayID section end, and its padding starts.
func (d *draft) sectionEnd(block int) int {
	end := displayid.DataOffset
	for b := range (displayid.Section{Bytes: d.blocks[block][:]}).DataBlocks() {
		end = b.Offset + len(b.Bytes)
	}
	return end
}

// spliceSection changes the data blocks of a DisplayID section.
func (d *draft) spliceSection(block, offset, remove int, insert []byte) error {
	changed := d.blocks[block]
	section, used := displayid.Section{Bytes: changed[:]}, d.sectionEnd(block)
	changed[section.ChecksumOffset()] = 0
	if err := shift(changed[:displayid.DataOffset+displayid.MaxLength], used, offset, remove, insert); err != nil {
		return err
	}
	if length := used + len(insert) - remove - displayid.DataOffset; length > section.Length() || used == section.ChecksumOffset() {
		changed[encode.AtSectionLength] = byte(length)
	}
	d.blocks[block] = changed
	d.sealSection(block)
	return d.refresh()
}

// sealSection gives a block its inner checksum, if it is a DisplayID section.
func (d *draft) sealSection(block int) {
	if bytes := d.blocks[block][:]; block > 0 && d.blocks[block].Tag() == edid.TagDisplayID {
		at := displayid.Section{Bytes: bytes}.ChecksumOffset()
		bytes[at] = edid.Checksum(bytes[1:at])
	}
}

// replaceDisplayIDData puts another data block in the place of one. One with no payload is left out.
func (d *draft) replaceDisplayIDData(b displayid.DataBlock, with []byte) error {
	if len(with) <= displayid.HeaderSize {
		with = nil
	} else {
		with[displayid.HeaderSize-1] = byte(len(with) - displayid.HeaderSize)
	}
	return d.spliceSection(b.Block, b.Offset, len(b.Bytes), with)
}

// The kinds of timing in a VTB extension, in the order of their counts and their lists.
const (
	vtbCounts = 2
	vtbStart  = 5
)

var vtbSizes = [...]int{encode.DescriptorSize, listed.CVTCodeSize, encode.StandardSize}

// spliceVTB takes out or puts in one timing of a VTB extension.
func (d *draft) spliceVTB(block, offset, remove int, insert []byte) error {
	bytes, used := d.blocks[block][:edid.AtChecksum], vtbStart
	for i, size := range vtbSizes {
		used += size * int(bytes[vtbCounts+i])
	}
	if err := shift(bytes, used, offset, remove, insert); err != nil {
		return err
	}
	if remove > 0 {
		bytes[vtbCounts+slices.Index(vtbSizes[:], remove)]--
	} else {
		bytes[vtbCounts+slices.Index(vtbSizes[:], len(insert))]++
	}
	return d.refresh()
}

// appendBlock adds an extension, and keeps the count and any block map true.
func (d *draft) appendBlock(block encode.Block) error {
	if len(d.blocks) >= encode.MaxExtensions {
		return errNoRoom
	}
	countBlock, countOffset := encode.CountAt(d.blocks)
	hasMap := len(d.blocks) > 1 && d.blocks[1].Tag() == edid.TagBlockMap
	// EDID 1.3 needs a map for a second extension, unless HDMI's override counts them.
	if d.revision() == 3 && len(d.blocks) == 2 && !hasMap && countBlock == 0 {
		d.blocks, hasMap = slices.Insert(d.blocks, 1, encode.Block{}), true
	}
	d.blocks = append(d.blocks, block)
	if hasMap {
		d.blocks[1] = encode.BlockMap(d.blocks[2:])
	}
	d.blocks[countBlock][countOffset] = byte(len(d.blocks) - 1)
	return d.refresh()
}
