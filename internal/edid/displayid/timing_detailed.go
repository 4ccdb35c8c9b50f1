package displayid

import (
	"displayd/internal/edid/field"
	"displayd/internal/edid/listed"
	"displayd/internal/timing"
)

// TypeVIISize is the length of a Type I or Type VII timing, less any bytes that a later revision adds.
const TypeVIISize = 20

// axis is one direction of a timing. DisplayID counts the lines of a whole
// frame, also when interlaced.
type axis struct {
	active, blank, front, sync int
	positive                   bool
}

func spell(clock int, h, v axis, interlaced bool) timing.Timing {
	return timing.Timing{
		PixelClock: timing.KHz(clock),
		Width:      h.active, HSyncStart: h.active + h.front, HSyncEnd: h.active + h.front + h.sync, HTotal: h.active + h.blank,
		Height: v.active, VSyncStart: v.active + v.front, VSyncEnd: v.active + v.front + v.sync, VTotal: v.active + v.blank,
		HSync: listed.Polarity(h.positive), VSync: listed.Polarity(v.positive), Interlaced: interlaced,
	}
}

// longTiming reads Type I and Type VII, which differ in the unit of the clock
// alone. Every number is stored less one.
func longTiming(d field.Bytes, unitKHz int) timing.Timing {
	read := func(i int) axis {
		return axis{d.U16(i) + 1, d.U16(i+2) + 1, d.U16(i+4)&0x7fff + 1, d.U16(i+6) + 1, d.Bit(i+5, 7)}
	}
	return spell((d.U24(0)+1)*unitKHz, read(4), read(12), d.Bit(3, 4))
}

func typeIModes(b DataBlock, list listed.List) listed.List {
	p := b.Payload()
	for i := 0; i+TypeVIISize <= len(p); i += TypeVIISize {
		mode := listed.Mode{Timing: longTiming(p[i:], 10), Sources: listed.FromDisplayID, Preferred: p.Bit(i+3, 7)}
		list.AddSpelled(b.payloadPlace().Item(i, TypeVIISize), &mode)
	}
	return list
}

// TypeVII reads one Type VII timing. Revision 2 gave the preferred bit to 4:2:0.
func TypeVII(d field.Bytes, revision int, source listed.Sources) listed.Mode {
	mode := listed.Mode{Timing: longTiming(d, 1), Sources: source}
	if revision < 2 {
		mode.Preferred = d.Bit(3, 7)
	} else {
		mode.YCbCr420 = Also420If(d.Bit(3, 7))
	}
	return mode
}

// Also420If turns a block's 4:2:0 flag into a mode's.
func Also420If(flag bool) listed.YCbCr420 {
	if flag {
		return listed.Also420
	}
	return listed.No420
}

func typeVIIModes(b DataBlock, list listed.List) listed.List {
	p, size := b.Payload(), TypeVIISize+b.Bytes.Bits(1, 6, 4)
	for i := 0; i+size <= len(p); i += size {
		mode := TypeVII(p[i:], b.Revision(), listed.FromDisplayID)
		list.AddSpelled(b.payloadPlace().Item(i, size), &mode)
	}
	return list
}

func typeVIIDetails(b DataBlock, details *Details) {
	details.DSCPassThrough = b.Revision() >= 1 && b.Bytes.Bit(1, 3)
}

func typeIIModes(b DataBlock, list listed.List) listed.List {
	const size, cell = 11, 8
	p := b.Payload()
	for i := 0; i+size <= len(p); i += size {
		d := p[i:]
		h := axis{cell * (d.U16(4)&0x1ff + 1), cell * (d.Bits(5, 7, 1) + 1), cell * (d.Bits(6, 7, 4) + 1), cell * (d.Bits(6, 3, 0) + 1), d.Bit(3, 3)}
		v := axis{d.U16(7)&0xfff + 1, d.At(9) + 1, d.Bits(10, 7, 4) + 1, d.Bits(10, 3, 0) + 1, d.Bit(3, 2)}
		mode := listed.Mode{Timing: spell((d.U24(0)+1)*10, h, v, d.Bit(3, 4)), Sources: listed.FromDisplayID, Preferred: d.Bit(3, 7)}
		list.AddSpelled(b.payloadPlace().Item(i, size), &mode)
	}
	return list
}

func typeVIModes(b DataBlock, list listed.List) listed.List {
	const plainSize, sizeWithDimensions = 14, 17
	p := b.Payload()
	for i := 0; ; {
		d, size := p[i:], plainSize
		if d.Bit(2, 6) {
			size = sizeWithDimensions
		}
		if size > len(d) {
			return list
		}
		h := axis{d.U16(3)&0x3fff + 1, (d.At(7) | d.Bits(9, 3, 0)<<8) + 1, (d.At(8) | d.Bits(9, 7, 4)<<8) + 1, d.At(10) + 1, d.Bit(4, 7)}
		v := axis{d.U16(5)&0x3fff + 1, d.At(11) + 1, d.At(12) + 1, d.Bits(13, 3, 0) + 1, d.Bit(6, 7)}
		mode := listed.Mode{Timing: spell(d.U24(0)&0x3fffff+1, h, v, d.Bit(13, 7)), Sources: listed.FromDisplayID, Preferred: d.Bit(2, 7)}
		list.AddSpelled(b.payloadPlace().Item(i, size), &mode)
		i += size
	}
}
