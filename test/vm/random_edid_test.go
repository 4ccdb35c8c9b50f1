//go:build vm

package vm

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"

	"displayd/internal/edid"
)

// edidGenerator makes EDIDs byte by byte, with combinations that the builder would refuse.
type edidGenerator struct{ *rand.Rand }

func (r edidGenerator) pick(choices ...byte) byte { return choices[r.IntN(len(choices))] }
func (r edidGenerator) between(least, most int) byte {
	return byte(least + r.IntN(most-least+1))
}

func (r edidGenerator) bytes(count int, next func() byte) (bytes []byte) {
	for range count {
		bytes = append(bytes, next())
	}
	return bytes
}

func (r edidGenerator) anyByte() byte { return r.between(0, 255) }

// seal pads a block and ends it with its checksum.
func seal(block []byte) []byte {
	block = append(block, make([]byte, edid.BlockSize-1-len(block))...)
	return append(block, edid.Checksum(block))
}

func (r edidGenerator) edid() []byte {
	extensions := [][]byte{r.cta(), r.displayID(), r.displayID()}[:r.IntN(4)]
	// A model without quirks, and those with a preferred mode, sync, blanking and clock of Linux's choice.
	models := []string{"\x12\x34\x56\x78", "\x4c\x2d\x54\x02", "\x34\xa4\xb8\x07", "\x4c\x2d\x1d\x02", "\x5a\x63\x9c\x13", "\x16\x09\x80\xe7"}
	return slices.Concat(seal(slices.Concat(
		[]byte(edid.Header+models[max(0, r.IntN(12)-6)]), make([]byte, 6),
		[]byte{1, r.pick(0, 1, 2, 3, 3, 3, 4, 4, 4), r.pick(0, 0x80, 0x80, 0x80), 50, 30, 120, r.between(0, 3)}, make([]byte, 10),
		r.bytes(3, r.anyByte), r.standardTimings(8), r.detailed(), r.rangeLimits(), r.descriptor(), r.descriptor(),
		[]byte{byte(len(extensions))},
	)), slices.Concat(extensions...))
}

func (r edidGenerator) standardTimings(count int) (codes []byte) {
	for range count {
		codes = append(codes, r.pick(0x8b, 0x8b, 0x81, 0x95, 0xb3, 0xd1, r.between(1, 0xd1)), r.pick(0xc0, 0x00, 0x80, 0x4f, r.anyByte()))
	}
	return codes
}

// detailed gives 1080p at 59.94 or 60 Hz, or 720p at any clock, at times with stereo flags.
func (r edidGenerator) detailed() []byte {
	flags := r.pick(0x1e, 0x1e, 0x1e, 0x18, 0x3e, 0x5e, 0x06)
	if r.IntN(2) == 0 {
		return []byte{r.pick(0xf3, 0x02), 0x3a - r.pick(0, 1), 0x80, 0x18, 0x71, 0x38, 0x2d, 0x40, 0x58, 0x2c, 0x45, 0, 0, 0, 0, 0, 0, flags}
	}
	return []byte{r.anyByte(), r.between(0x10, 0x40), 0, 0x72, 0x51, 0xd0, 0x1e, 0x20, 0x6e, 0x28, 0x55, r.pick(0, 0, 0x10, 0x02), 0, 0, 0, 0, 0, flags}
}

func (r edidGenerator) rangeLimits() []byte {
	limits := []byte{0, 0, 0, 0xfd, r.pick(0, 0, 2, 8), r.between(24, 60), r.between(60, 144), r.between(15, 35), r.between(50, 160), r.between(0, 40)}
	switch kind := r.pick(0, 1, 2, 4); kind {
	case 2:
		return append(limits, kind, 0, r.between(0, 40), r.between(60, 90), r.anyByte(), 2, r.between(100, 150), r.between(30, 50))
	case 4:
		return append(limits, kind, 0x11, r.anyByte()&0xfc, r.pick(0, 160, 240), 0xf8, r.pick(0x08, 0x18), 0, 60)
	default:
		return append(append(limits, kind), "\n      "...)
	}
}

func (r edidGenerator) descriptor() []byte {
	switch r.IntN(5) {
	case 0:
		return slices.Concat([]byte{0, 0, 0, 0xfa, 0}, r.standardTimings(6), []byte{'\n'})
	case 1:
		return slices.Concat([]byte{0, 0, 0, 0xf7, 0, 10}, r.bytes(6, r.anyByte), make([]byte, 6))
	case 2:
		code := func() []byte { return []byte{r.anyByte(), 0x10 | r.between(0, 3)<<2, r.between(1, 31)} }
		return slices.Concat([]byte{0, 0, 0, 0xf8, 0, 1}, code(), code(), code(), make([]byte, 3))
	case 3:
		return r.rangeLimits()
	default:
		return r.detailed()
	}
}

func (r edidGenerator) cta() []byte {
	svd := func() byte { return r.pick(r.between(1, 64), r.between(1, 64), r.anyByte()) }
	blocks := slices.Concat(
		[]byte{0x40 | 16}, r.bytes(16, svd),
		[]byte{0x60 | 11, 0x03, 0x0c, 0, 0x10, 0, 0, 60, 0x20, 0x80, 0x20, r.between(0, 5)},
		[]byte{0xe0 | 3, 14, svd(), svd()}, []byte{0x40 | 2, svd(), svd()},
	)
	// At times the last data block runs past the offset of the detailed timings.
	blocks = blocks[:len(blocks)-int(r.pick(0, 0, 0, 1))]
	return seal(slices.Concat([]byte{2, r.pick(3, 3, 3, 1), byte(4 + len(blocks)), 0}, blocks, r.detailed(), r.descriptor()))
}

// displayID gives one detailed timing of type I or VII and one formula of type IX or X, at times under a bad checksum.
func (r edidGenerator) displayID() []byte {
	section := []byte{0x20, 23 + 9, 0, 0, r.pick(0x03, 0x22), 0, 20, r.anyByte(), r.anyByte(), r.between(0, 2), r.pick(0, 0x80, 0x10, 0x20)}
	for _, number := range []int{999 + r.IntN(900), 159, 47 | r.IntN(2)<<15, 31, 599 + r.IntN(400), 29, 2, r.IntN(30)} {
		section = binary.LittleEndian.AppendUint16(section, uint16(number))
	}
	section = append(section, r.pick(0x24, 0x2a), 0, 6, r.between(0, 3), r.anyByte(), r.between(3, 7), r.anyByte(), r.between(2, 4), r.between(23, 143))
	return seal(slices.Concat([]byte{0x70}, section, []byte{edid.Checksum(section) + r.pick(0, 0, 0, 1)}))
}
