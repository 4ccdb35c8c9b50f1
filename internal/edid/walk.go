package edid

import (
	"iter"

	"displayd/internal/edid/cta"
	"displayd/internal/edid/displayid"
	"displayd/internal/edid/field"
	"displayd/internal/edid/listed"
)

// Tag is the first byte of an extension.
type Tag uint8

// The extensions that VESA has assigned.
const (
	TagCTA          Tag = 0x02
	TagVTB          Tag = 0x10
	TagEDID2        Tag = 0x20
	TagDI           Tag = 0x40
	TagLS           Tag = 0x50
	TagDPVL         Tag = 0x60
	TagDisplayID    Tag = 0x70
	TagBlockMap     Tag = 0xf0
	TagManufacturer Tag = 0xff
)

// Extension is a block after the first.
type Extension struct {
	Block int
	Bytes field.Bytes
}

// Tag returns the kind of extension.
func (x Extension) Tag() Tag { return Tag(x.Bytes.At(0)) }

// Name says what the extension is, for people.
func (x Extension) Name() string { return x.Tag().Name() }

// DeclaredBlocks returns how many blocks an EDID says it has, the first
// included. An HDMI Forum override at the start of block 1 outranks the base block.
func DeclaredBlocks(data []byte) int {
	count := field.Bytes(data).At(AtExtensionCount)
	if count == 0 || len(data) < 2*BlockSize || Tag(data[BlockSize]) != TagCTA {
		return 1 + count
	}
	for first := range (cta.Extension{Block: 1, Bytes: block(data, 1)}).Collection().DataBlocks() {
		if first.Kind == cta.KindOverride && first.Payload().At(0) > 0 {
			count = first.Payload().At(0)
		}
		break
	}
	return 1 + count
}

func block(data []byte, n int) field.Bytes {
	return data[n*BlockSize : (n+1)*BlockSize : (n+1)*BlockSize]
}

// BlockCount returns how many blocks Data holds.
func (e *EDID) BlockCount() int { return len(e.Data) / BlockSize }

// Block returns the bytes of one block of Data.
func (e *EDID) Block(n int) field.Bytes { return block(e.Data, n) }

// Extensions yields the blocks after the first.
func (e *EDID) Extensions() iter.Seq[Extension] {
	return func(yield func(Extension) bool) {
		for n := 1; n < e.BlockCount(); n++ {
			if !yield(Extension{n, e.Block(n)}) {
				return
			}
		}
	}
}

// Descriptors yields the 18-byte descriptors of the base block and the CTA blocks.
func (e *EDID) Descriptors() iter.Seq[Descriptor] {
	return func(yield func(Descriptor) bool) {
		for n := 0; n < e.BlockCount(); n++ {
			if !e.walkDescriptors(n, yield) {
				return
			}
		}
	}
}

// walkDescriptors visits those of one block, and reports whether to go on.
func (e *EDID) walkDescriptors(n int, yield func(Descriptor) bool) bool {
	bytes, offset := e.Block(n), AtDescriptors
	if n > 0 {
		if offset = (cta.Extension{Bytes: bytes}).DescriptorOffset(); Tag(bytes[0]) != TagCTA || offset == 0 {
			return true
		}
	}
	for ; offset+listed.DetailedSize < BlockSize; offset += listed.DetailedSize {
		d := Descriptor{Block: n, Offset: offset, Bytes: bytes[offset : offset+listed.DetailedSize], revision: e.revision()}
		if n > 0 && d.Bytes.All(0) {
			break
		}
		d.flags = d.Bytes[listed.DetailedSize-1]
		if n == 0 && offset == AtDescriptors+listed.DetailedSize && e.IsSPWG() {
			d.flags = bytes[offset-1]
		}
		if !yield(d) {
			return false
		}
	}
	return true
}

// IsSPWG reports whether the base block follows the SPWG layout for laptop
// panels: two timings, two strings, and the LVDS channels and self-test flag in
// the last. Its second timing shares the first one's flags.
func (e *EDID) IsSPWG() bool {
	base := e.Block(0)
	isText := func(offset int) bool { return descriptorTag(base[offset:]) == DescriptorText }
	return isText(0x5a) && isText(0x6c) && base.U16(0x36) != 0 && base.U16(0x48) != 0 &&
		(base[0x79] == 1 || base[0x79] == 2) && base[0x7a] <= 1
}

// CTABlocks yields the data blocks of every CTA extension, and those nested in DisplayID.
func (e *EDID) CTABlocks() iter.Seq[cta.DataBlock] {
	return func(yield func(cta.DataBlock) bool) {
		for n := 1; n < e.BlockCount(); n++ {
			if !(Extension{n, e.Block(n)}).walkCTA(yield) {
				return
			}
		}
	}
}

func (x Extension) walkCTA(yield func(cta.DataBlock) bool) bool {
	switch x.Tag() {
	case TagCTA:
		for b := range cta.Extension(x).Collection().DataBlocks() {
			if !yield(b) {
				return false
			}
		}
	case TagDisplayID:
		for outer := range displayid.Section(x).DataBlocks() {
			for b := range x.nestedCTA(outer).DataBlocks() {
				if !yield(b) {
					return false
				}
			}
		}
	}
	return true
}

// nestedCTA returns the CTA data blocks inside a DisplayID one, if it is of that kind.
func (x Extension) nestedCTA(outer displayid.DataBlock) cta.Collection {
	if outer.Tag() != displayid.TagCTA {
		return cta.Collection{}
	}
	end := outer.Offset + len(outer.Bytes)
	return cta.Collection{Block: x.Block, Bytes: x.Bytes[:end], Start: outer.Offset + displayid.HeaderSize, End: end}
}

// DisplayIDBlocks yields the data blocks of every DisplayID extension.
func (e *EDID) DisplayIDBlocks() iter.Seq[displayid.DataBlock] {
	return func(yield func(displayid.DataBlock) bool) {
		for n := 1; n < e.BlockCount(); n++ {
			if !(Extension{n, e.Block(n)}).walkDisplayID(yield) {
				return
			}
		}
	}
}

func (x Extension) walkDisplayID(yield func(displayid.DataBlock) bool) bool {
	if x.Tag() != TagDisplayID {
		return true
	}
	for b := range displayid.Section(x).DataBlocks() {
		if !yield(b) {
			return false
		}
	}
	return true
}

// Entries yields every place that names a usable timing, repeats included. An
// entry holds only what its own place says; Modes has the merged flags.
func (e *EDID) Entries() iter.Seq[listed.Entry] {
	return func(yield func(listed.Entry) bool) {
		wanted := true
		e.listModes(listed.List{OnEntry: func(entry listed.Entry) { wanted = wanted && yield(entry) }})
	}
}
