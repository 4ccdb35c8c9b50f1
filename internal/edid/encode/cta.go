package encode

import (
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
)

// Offsets in a CTA extension.
const (
	AtCTADescriptors = 2
	AtCTAFlags       = 3
)

// Bits of CTA.Flags.
const (
	CTAUnderscan   = 0x80
	CTABasicAudio  = 0x40
	CTAYCbCr444    = 0x20
	CTAYCbCr422    = 0x10
	CTANativeCount = 0x0f
)

// MaxCTAPayload is the most that follows a data block's first byte, and the mask of that length.
const MaxCTAPayload = 31

// FirstDetailedReference is the short video reference of the first detailed timing.
const FirstDetailedReference = 129

// CTAData is one CTA data block with its header.
type CTAData []byte

// NewCTAData returns a data block. With any extended tag and OUI, the payload must be within MaxCTAPayload.
func NewCTAData(kind cta.Kind, payload ...byte) CTAData {
	const extendedTag = 7
	tag := byte(kind / cta.KindAudio)
	var header []byte
	if tag == extendedTag {
		header = append(header, byte(kind>>24))
	}
	if kind != kind.WithoutOUI() {
		header = append(header, byte(kind), byte(kind>>8), byte(kind>>16))
	}
	return slices.Concat([]byte{tag<<5 | byte(len(header)+len(payload))}, header, payload)
}

// CTA is the content of a CTA-861 extension of revision 3.
type CTA struct {
	Flags       byte
	Data        []CTAData
	Descriptors []Descriptor
}

// Block lays the extension out, and returns false if it has no room for it all.
func (e CTA) Block() (Block, bool) {
	const revision = 3
	body := slices.Concat(e.Data...)
	block := Block{byte(edid.TagCTA), revision, byte(cta.DataOffset + len(body)), e.Flags}
	for _, descriptor := range e.Descriptors {
		body = append(body, descriptor[:]...)
	}
	copied := copy(block[cta.DataOffset:edid.AtChecksum], body)
	return block, copied == len(body)
}

// Bitmap returns the shortest run of bytes with a bit set for each true, bit 0 first.
func Bitmap(flags []bool) []byte {
	var bitmap []byte
	for i, set := range flags {
		if set {
			bitmap = append(bitmap, make([]byte, i/8+1-len(bitmap))...)
			bitmap[i/8] |= 1 << (i % 8)
		}
	}
	return bitmap
}
