package wire

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"displayd/internal/edid"
	"displayd/internal/edid/descriptor"
	"displayd/internal/support/vendors"
)

// MakeModelSerial returns the string by which sway and kanshi know the monitor with this EDID, or "" for none.
//
// They join three parts (sway's output_get_identifier, kanshi's match_profile_output). The make is from
// wlroots' parse_edid, and the others are from libdisplay-info's di_info_get_model and di_info_get_serial.
// Those read the base block alone and tidy nothing, so the decoder's strings would not always match.
func MakeModelSerial(data []byte) string {
	const makeAt, productAt, serialAt = 8, 10, 12
	if len(data) < edid.BlockSize || edid.HeaderFaults(data) > 0 {
		return ""
	}
	letter := func(shift int) byte { return '@' + byte(binary.BigEndian.Uint16(data[makeAt:])>>shift&0x1f) }
	model, serial := fmt.Sprintf("0x%04X", binary.LittleEndian.Uint16(data[productAt:])), "Unknown"
	if number := binary.LittleEndian.Uint32(data[serialAt:]); number != 0 {
		serial = fmt.Sprintf("0x%08X", number)
	}
	return strings.Join([]string{
		vendors.ListedName(string([]byte{letter(10), letter(5), letter(0)})),
		cmp.Or(firstText(data, descriptor.TagName), model),
		cmp.Or(firstText(data, descriptor.TagSerial), serial),
	}, " ")
}

// firstText returns the first text of a kind that is not empty, with all but printable ASCII spelled as \x1b.
func firstText(data []byte, tag descriptor.Tag) string {
	const descriptorsAt, descriptors, tagAt = 54, 4, 3
	for d := range slices.Chunk(data[descriptorsAt:][:descriptors*descriptor.Size], descriptor.Size) {
		if !bytes.HasPrefix(d, []byte{0, 0}) || d[tagAt] != byte(tag) {
			continue
		}
		var text []byte
		for _, c := range d[descriptor.Size-descriptor.DataSize:] {
			if c == '\n' || c == 0 {
				break
			}
			if c < ' ' || c > '~' {
				text = fmt.Appendf(text, `\x%02x`, c)
			} else {
				text = append(text, c)
			}
		}
		if len(text) > 0 {
			return string(text)
		}
	}
	return ""
}
