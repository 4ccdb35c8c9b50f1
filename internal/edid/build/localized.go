package build

import (
	"encoding/binary"
	"fmt"
	"unicode/utf16"

	"golang.org/x/text/unicode/norm"

	"displayd/internal/edid"
	"displayd/internal/edid/encode"
)

// localizedBlocks returns LS-EXT blocks with as many string tables each as fit.
func (b *builder) localizedBlocks() []encode.Block {
	// Version 1.0 of the block, with Unicode 4.1.0.
	header := []byte{byte(edid.TagLS), 1, 0, 0x41, 0}
	// A zero byte ends the tables.
	room := edid.AtChecksum - len(header) - 1
	var blocks []encode.Block
	used := room
	for i, texts := range b.spec.Localized {
		table := b.stringTable(item("localized", i), texts)
		if len(table) > room {
			b.Refuse(item("localized", i), fmt.Sprintf("%d bytes long", len(table)), fmt.Sprintf("at most %d, of which its header takes 9", room))
			return nil
		}
		if used+len(table) > room {
			blocks, used = append(blocks, encode.Block{}), 0
			copy(blocks[len(blocks)-1][:], header)
		}
		used += copy(blocks[len(blocks)-1][len(header)+used:], table)
	}
	return blocks
}

func (b *builder) stringTable(key string, texts Localized) []byte {
	encoding := b.pick(key+".encoding", texts.Encoding, "utf-8", "utf-16", "utf-32")
	language, ok := packLetters(texts.Language)
	if !ok || len(texts.Language) == 1 {
		b.Refuse(key+".language", encode.Quote(texts.Language), "two or three letters, as in ISO 639")
	}
	table := []byte{0, byte(encoding)}
	table = binary.BigEndian.AppendUint16(table, uint16(b.Int(key+".country", texts.Country, 0, 999)))
	table = binary.BigEndian.AppendUint16(table, language)
	for _, text := range []string{texts.Manufacturer, texts.Name, texts.Serial} {
		encoded := encodeText(norm.NFC.String(text), 1<<encoding) // the same bytes from any editor
		table = append(append(table, byte(len(encoded))), encoded...)
	}
	table[0] = byte(len(table))
	return table
}

// encodeText returns text in the big-endian form of Unicode whose units have that many bytes.
func encodeText(text string, unitSize int) (encoded []byte) {
	switch unitSize {
	case 2:
		for _, unit := range utf16.Encode([]rune(text)) {
			encoded = binary.BigEndian.AppendUint16(encoded, unit)
		}
	case 4:
		for _, r := range text {
			encoded = binary.BigEndian.AppendUint32(encoded, uint32(r))
		}
	default:
		encoded = []byte(text)
	}
	return encoded
}
