// Package cta reads CTA-861 extensions and their data blocks.
package cta

import (
	"iter"

	"displayd/internal/edid/field"
)

// The layout of an extension: a header, data blocks, descriptors and a checksum.
const (
	DataOffset     = 4
	checksumOffset = 127
)

// Extension is a CTA-861 extension block.
type Extension struct {
	Block int
	Bytes field.Bytes
}

// Header is what an extension's first bytes say.
type Header struct {
	Revision   int  `json:"revision"`
	Underscan  bool `json:"underscan"`
	BasicAudio bool `json:"basic_audio"`
	YCbCr444   bool `json:"ycbcr444"`
	YCbCr422   bool `json:"ycbcr422"`
	// NativeTimings counts the EDID's detailed timings that are native, from the first.
	NativeTimings int `json:"native_timings"`
}

// Header reads the header. Revision 1 has no flags.
func (e Extension) Header() Header {
	b := e.Bytes
	if b.At(1) < 2 {
		return Header{Revision: b.At(1)}
	}
	return Header{b.At(1), b.Bit(3, 7), b.Bit(3, 6), b.Bit(3, 5), b.Bit(3, 4), b.Bits(3, 3, 0)}
}

// DescriptorOffset returns where the data blocks end and the descriptors
// start, or 0 if the extension has neither or the offset is impossible.
func (e Extension) DescriptorOffset() int {
	if offset := e.Bytes.At(2); e.Bytes.At(1) >= 1 && offset >= DataOffset && offset <= checksumOffset {
		return offset
	}
	return 0
}

// Collection returns the data blocks, which came with revision 3.
func (e Extension) Collection() Collection {
	c := Collection{Block: e.Block, Bytes: e.Bytes.Take(0, checksumOffset), Start: DataOffset}
	if e.Bytes.At(1) >= 3 {
		c.End = e.DescriptorOffset()
	}
	return c
}

// Collection is a run of data blocks, in a CTA extension or inside DisplayID.
type Collection struct {
	Block int
	// Bytes is the EDID block, up to the last byte that a data block may take.
	Bytes field.Bytes
	// Data blocks start from Start and before End. The last may run past End:
	// a wrong End is a commoner fault than a wrong length.
	Start, End int
}

// DataBlocks yields the data blocks.
func (c Collection) DataBlocks() iter.Seq[DataBlock] {
	return func(yield func(DataBlock) bool) {
		for offset := c.Start; offset < c.End; {
			size := 1 + c.Bytes.Bits(offset, 4, 0)
			bytes := c.Bytes.Take(offset, size)
			if !yield(DataBlock{Block: c.Block, Offset: offset, Bytes: bytes, Kind: kindOf(bytes)}) {
				return
			}
			offset += size
		}
	}
}

// DataBlock is one data block.
type DataBlock struct {
	// Offset counts from the start of Block.
	Block, Offset int
	// Bytes includes the header, so its indexes are the standard's byte numbers less one.
	Bytes field.Bytes
	Kind  Kind
}

// Length returns the declared length, which leaves out the first byte.
func (b DataBlock) Length() int { return b.Bytes.Bits(0, 4, 0) }

// Payload returns the bytes after the tag, any extended tag and any OUI.
func (b DataBlock) Payload() field.Bytes { return b.Bytes.From(b.Kind.headerSize()) }
