package build

import (
	"encoding/hex"
	"fmt"
	"strings"

	"displayd/internal/edid"
	"displayd/internal/edid/encode"
)

// hexBytes reads hex digits, which spaces, commas and colons may part and 0x may precede.
func (b *builder) hexBytes(key, text string, least, most int) []byte {
	var digits strings.Builder
	for _, word := range strings.Fields(strings.NewReplacer(",", " ", ":", " ").Replace(strings.ToLower(text))) {
		if len(word)%2 != 0 {
			b.Refuse(key, encode.Quote(text), "hex with two digits for each byte")
		}
		digits.WriteString(strings.TrimPrefix(word, "0x"))
	}
	data, err := hex.DecodeString(digits.String())
	if err != nil {
		b.Refuse(key, encode.Quote(text), "hex with two digits for each byte")
	}
	if len(data) < least || len(data) > most {
		b.Refuse(key, fmt.Sprintf("%d bytes long", len(data)), fmt.Sprintf("%d to %d bytes", least, most))
		return make([]byte, least)
	}
	return data
}

func (b *builder) addRawDescriptors() {
	for i, text := range b.spec.Raw.Descriptors {
		key := item("raw.descriptors", i)
		var descriptor encode.Descriptor
		copy(descriptor[:], b.hexBytes(key, text, 4, encode.DescriptorSize))
		if descriptor.IsTiming() {
			b.Refuse(key, encode.Quote(text), "a display descriptor, which starts with 00 00; a timing goes in a [[mode]]")
		}
		b.addDescriptor(key, descriptor)
	}
}

func (b *builder) rawCTAData() (all []encode.CTAData) {
	for i, text := range b.spec.Raw.CTABlocks {
		key := item("raw.cta_blocks", i)
		data := b.hexBytes(key, text, 1, 1+encode.MaxCTAPayload)
		if len(data) != int(1+data[0]&encode.MaxCTAPayload) {
			b.Refuse(key, fmt.Sprintf("%d bytes long", len(data)), fmt.Sprintf("the %d that its first byte says", 1+data[0]&encode.MaxCTAPayload))
		}
		all = append(all, data)
	}
	return all
}

// rawBlocks fills short blocks with zeros. Their checksums are worked out with all the others.
func (b *builder) rawBlocks() []encode.Block {
	blocks := make([]encode.Block, len(b.spec.Raw.Extensions))
	for i, text := range b.spec.Raw.Extensions {
		copy(blocks[i][:], b.hexBytes(item("raw.extensions", i), text, 1, edid.BlockSize))
	}
	return blocks
}
