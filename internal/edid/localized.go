package edid

import (
	"encoding/binary"
	"fmt"
	"strings"
	"unicode/utf16"

	"displayd/internal/edid/field"
)

// Localized is a localized string extension.
type Localized struct {
	Version        string        `json:"version"`
	UnicodeVersion string        `json:"unicode_version"`
	Tables         []StringTable `json:"tables,omitempty"`
}

// StringTable names the monitor in one language.
type StringTable struct {
	// Encoding is "utf-8", "utf-16" or "utf-32".
	Encoding string `json:"encoding"`
	// Country is the ISO 3166 number, or 0; Language is the ISO 639 letters.
	Country      int    `json:"country,omitempty"`
	Language     string `json:"language,omitempty"`
	Manufacturer string `json:"manufacturer,omitempty"`
	Name         string `json:"name,omitempty"`
	SerialString string `json:"serial_string,omitempty"`
}

func localizedDetails(x Extension, details *BlockDetails) {
	b := x.Bytes
	localized := Localized{Version: fmt.Sprintf("%d.%d", b[1], b[2]), UnicodeVersion: fmt.Sprintf("%s.%d", b.Version(3), b[4])}
	// A table's first byte is its length, that byte included.
	for rest := x.between(5, AtChecksum); rest.At(0) > 0 && rest.At(0) <= len(rest); rest = rest[rest.At(0):] {
		localized.Tables = append(localized.Tables, stringTable(rest[1:rest.At(0)]))
	}
	details.Localized = &localized
}

func stringTable(b field.Bytes) StringTable {
	encoding := b.Bits(0, 2, 0)
	table := StringTable{
		Encoding: field.Name(encoding, "utf-8", "utf-16", "utf-32"), Country: b.Bits(1, 5, 0)<<8 | b.At(2),
		Language: strings.ToLower(strings.ReplaceAll(b.Letters(3), "@", "")),
	}
	rest := b.From(5)
	for _, text := range []*string{&table.Manufacturer, &table.Name, &table.SerialString} {
		*text, rest = field.Clean(unicodeText(rest.Take(1, rest.At(0)), encoding)), rest.From(1+rest.At(0))
	}
	return table
}

// unicodeText reads big-endian UTF-16 or UTF-32, and takes all else for UTF-8.
func unicodeText(b field.Bytes, encoding int) string {
	switch encoding {
	case 1:
		units := make([]uint16, len(b)/2)
		for i := range units {
			units[i] = binary.BigEndian.Uint16(b[2*i:])
		}
		return string(utf16.Decode(units))
	case 2:
		runes := make([]rune, len(b)/4)
		for i := range runes {
			runes[i] = rune(binary.BigEndian.Uint32(b[4*i:]))
		}
		return string(runes)
	default:
		return string(b)
	}
}
