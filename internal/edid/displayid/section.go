// Package displayid reads DisplayID 1.x and 2.x sections and their data blocks.
package displayid

import (
	"iter"

	"displayd/internal/edid/field"
)

// The layout of a section inside a 128-byte extension. The extension's tag is
// followed by four header bytes, the data blocks and the section's checksum.
const (
	DataOffset = 5
	MaxLength  = 121
	HeaderSize = 3 // of a data block: tag, revision, length
)

// Section is a DisplayID extension block.
type Section struct {
	Block int
	Bytes field.Bytes
}

// Version returns the version byte: 0x12, 0x20 and so on.
func (s Section) Version() int { return s.Bytes.At(1) }

// Length returns the declared length of the data blocks, which may be past MaxLength.
func (s Section) Length() int { return s.Bytes.At(2) }

// ExtensionCount returns how many more sections the first one announces.
func (s Section) ExtensionCount() int { return s.Bytes.At(4) }

// ChecksumOffset returns where the section's checksum stands. It covers the bytes from 1 on.
func (s Section) ChecksumOffset() int { return DataOffset + min(s.Length(), MaxLength) }

// ProductType names what the product is or is for. It is empty in all sections but the first.
func (s Section) ProductType() string {
	if s.Version() < 0x20 {
		return field.Name(s.Bytes.At(3), "", "test", "panel", "monitor", "television", "repeater", "direct-drive")
	}
	return field.Name(s.Bytes.At(3), "", "test", "generic", "television", "productivity", "gaming", "presentation", "vr-headset", "ar-headset")
}

// IsHeadset reports whether the primary use is virtual or augmented reality.
func (s Section) IsHeadset() bool {
	return s.Version() >= 0x20 && (s.Bytes.At(3) == 7 || s.Bytes.At(3) == 8)
}

// DataBlocks yields the data blocks up to the padding, or to one that overruns the section.
func (s Section) DataBlocks() iter.Seq[DataBlock] {
	return func(yield func(DataBlock) bool) {
		for offset := DataOffset; ; {
			block := s.blockAt(offset)
			if block == nil || !yield(DataBlock{Block: s.Block, Offset: offset, Bytes: block}) {
				return
			}
			offset += len(block)
		}
	}
}

func (s Section) blockAt(offset int) field.Bytes {
	rest := s.Bytes.Take(offset, s.ChecksumOffset()-offset)
	size := HeaderSize + rest.At(2)
	if size > len(rest) || rest.At(0) == 0 && rest.At(2) == 0 {
		return nil
	}
	return rest[:size]
}

// DataBlock is one data block of a section.
type DataBlock struct {
	// Offset counts from the start of Block.
	Block, Offset int
	// Bytes includes the header.
	Bytes field.Bytes
}

// Tag returns the kind of block.
func (b DataBlock) Tag() Tag { return Tag(b.Bytes.At(0)) }

// Revision returns the revision of the block's layout.
func (b DataBlock) Revision() int { return b.Bytes.Bits(1, 2, 0) }

// Payload returns the bytes after the header.
func (b DataBlock) Payload() field.Bytes { return b.Bytes.From(HeaderSize) }
