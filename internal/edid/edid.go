// Package edid turns the bytes of an EDID into capabilities and modes.
//
// It works on two levels. Capabilities and Modes are the merged answers. The
// walkers (Extensions, Descriptors, CTABlocks, DisplayIDBlocks, Entries) and
// Blocks give what the bytes say, place by place.
package edid

import (
	"encoding/binary"
	"errors"
	"fmt"

	"displayd/internal/edid/field"
	"displayd/internal/edid/finding"
	"displayd/internal/pixel"
)

// Limits of the format.
const (
	BlockSize = 128
	MaxBlocks = 256
)

// Header is how every EDID starts.
const Header = "\x00\xff\xff\xff\xff\xff\xff\x00"

// maxHeaderFaults is how many header bytes may be wrong. Linux allows as many.
const maxHeaderFaults = 2

// EDID is a decoded EDID. Its strings are safe to print and publish.
type EDID struct {
	// Data holds the declared blocks that are present, whole.
	Data []byte
	// Surplus counts the bytes that followed Data.
	Surplus int

	Capabilities Capabilities
	// Modes lists each timing once, the preferred one first.
	Modes []Mode
	// Findings are the faults of structure. Package lint adds the other rules.
	Findings []finding.Finding
}

// Decode reads all that can be read of an EDID, however damaged. It fails only
// if data is no EDID at all. The result does not refer to data.
func Decode(data []byte) (*EDID, error) { return new(Decoder).Decode(data) }

// Decoder decodes one EDID after another in the same memory, for callers with
// many: fresh memory is about a third of the cost. The zero value is ready.
type Decoder struct {
	edid EDID
	// What nearly all Capabilities point to needs no allocation of its own.
	chromaticity Chromaticity
	limits       RangeLimits
	size         Size
	preferred    ModeReport
	formats      [len(pixel.Encodings)]Format
}

// Decode is the package's Decode, but its result holds only until the next call.
func (d *Decoder) Decode(data []byte) (*EDID, error) {
	blocks, err := declared(data)
	if err != nil {
		return nil, err
	}
	e := &d.edid
	*e = EDID{Data: append(e.Data[:0], blocks...), Surplus: len(data) - len(blocks), Modes: e.Modes[:0]}
	e.checkStructure()
	e.readModes()
	e.readCapabilities(d)
	return e, nil
}

// keep stores a value and returns its address.
func keep[T any](slot *T, value T) *T {
	*slot = value
	return slot
}

// declared returns those of the declared blocks that data holds whole.
func declared(data []byte) ([]byte, error) {
	switch {
	case len(data) == 0:
		return nil, errors.New("the EDID is empty")
	case len(data) > MaxBlocks*BlockSize:
		return nil, fmt.Errorf("%d bytes are more than the %d blocks that an EDID can have", len(data), MaxBlocks)
	case field.Bytes(data).All(0) || field.Bytes(data).All(0xff):
		return nil, fmt.Errorf("not an EDID: every byte is 0x%02x, as from a blank or unreadable EEPROM", data[0])
	case len(data) < len(Header) || headerFaults(data) > maxHeaderFaults:
		return nil, fmt.Errorf("not an EDID: it starts with % x, not % x", field.Bytes(data).Take(0, len(Header)), Header)
	case len(data) < BlockSize:
		return nil, fmt.Errorf("the EDID is cut short: %d bytes, where its first block takes %d", len(data), BlockSize)
	}
	return data[:BlockSize*min(DeclaredBlocks(data), len(data)/BlockSize)], nil
}

func headerFaults(data []byte) (faults int) {
	for i := range len(Header) {
		if data[i] != Header[i] {
			faults++
		}
	}
	return faults
}

// Checksum returns the byte that makes data add up to a multiple of 256.
func Checksum(data []byte) byte {
	var sum byte
	// Sixteen bytes at a time, as four 16-bit sums side by side.
	for ; len(data) >= 16; data = data[16:] {
		const evenBytes, addUp = 0x00ff00ff00ff00ff, 0x0001000100010001
		a, b := binary.LittleEndian.Uint64(data), binary.LittleEndian.Uint64(data[8:])
		sum += byte((a&evenBytes + a>>8&evenBytes + b&evenBytes + b>>8&evenBytes) * addUp >> 48)
	}
	for _, b := range data {
		sum += b
	}
	return -sum
}
