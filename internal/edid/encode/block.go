package encode

import (
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
)

// How many of each the base block holds.
const (
	StandardSlots   = 8
	DescriptorSlots = 4
)

// Bits of the input and feature bytes.
const (
	InputDigital      = 0x80
	FeatureContinuous = 0x01
	FeaturePreferred  = 0x02 // from 1.4 on: the first detailed timing is the native one
	FeatureSRGB       = 0x04
	FeatureYCbCr444   = 0x08
	FeatureYCbCr422   = 0x10
)

// MaxExtensions is what one block map can list.
const MaxExtensions = 126

// Block is the base block or an extension.
type Block [edid.BlockSize]byte

// Tag returns the kind of an extension.
func (b *Block) Tag() edid.Tag { return edid.Tag(b[0]) }

// Descriptors returns the four descriptors of a base block.
func (b *Block) Descriptors() []Descriptor {
	descriptors := make([]Descriptor, DescriptorSlots)
	for i := range descriptors {
		descriptors[i] = Descriptor(b[edid.AtDescriptors+i*DescriptorSize:])
	}
	return descriptors
}

// SetDescriptors writes up to four descriptors to a base block, and dummies after them.
func (b *Block) SetDescriptors(descriptors []Descriptor) {
	for i := range DescriptorSlots {
		descriptor := DisplayDescriptor(edid.DescriptorDummy)
		if i < len(descriptors) {
			descriptor = descriptors[i]
		}
		copy(b[edid.AtDescriptors+i*DescriptorSize:], descriptor[:])
	}
}

// BlockMap lists the tags of up to MaxExtensions blocks that follow it.
func BlockMap(extensions []Block) Block {
	block := Block{byte(edid.TagBlockMap)}
	for i, extension := range extensions[:min(len(extensions), MaxExtensions)] {
		block[1+i] = extension[0]
	}
	return block
}

// Split cuts data into its whole blocks.
func Split(data []byte) []Block {
	var blocks []Block
	for chunk := range slices.Chunk(data[:len(data)/edid.BlockSize*edid.BlockSize], edid.BlockSize) {
		blocks = append(blocks, Block(chunk))
	}
	return blocks
}

// Join strings blocks together and gives each its checksum.
func Join(blocks []Block) []byte {
	data := make([]byte, 0, len(blocks)*edid.BlockSize)
	for _, block := range blocks {
		block[edid.AtChecksum] = edid.Checksum(block[:edid.AtChecksum])
		data = append(data, block[:]...)
	}
	return data
}

// CountAt returns where an EDID counts its extensions: in the base block, or
// in an HDMI Forum override at the start of the first extension.
func CountAt(blocks []Block) (block, offset int) {
	if len(blocks) > 1 && blocks[0][edid.AtExtensionCount] > 0 && blocks[1].Tag() == edid.TagCTA {
		for data := range (cta.Extension{Bytes: blocks[1][:]}).Collection().DataBlocks() {
			if data.Offset == cta.DataOffset && data.Kind == cta.KindOverride && data.Payload().At(0) > 0 {
				return 1, cta.DataOffset + len(data.Bytes) - len(data.Payload())
			}
		}
	}
	return 0, edid.AtExtensionCount
}
