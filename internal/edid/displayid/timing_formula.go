package displayid

import (
	"displayd/internal/edid/field"
	"displayd/internal/edid/listed"
	"displayd/internal/timing"
)

var typeIIIAspects = [...][2]int{{1, 1}, {5, 4}, {4, 3}, {15, 9}, {16, 9}, {16, 10}, {64, 27}, {256, 135}}

func typeIIIModes(b DataBlock, list listed.List) listed.List {
	const size = 3
	p := b.Payload()
	for i := 0; i+size <= len(p); i += size {
		d := p[i:]
		request := timing.CVT{Width: 8 * (d.At(1) + 1), RefreshHz: float64(d.Bits(2, 6, 0) + 1), Interlaced: d.Bit(2, 7)}
		// An undefined aspect ratio leaves no height, and the formula says so.
		if aspect := d.Bits(0, 3, 0); aspect < len(typeIIIAspects) {
			request.Height = request.Width * typeIIIAspects[aspect][1] / typeIIIAspects[aspect][0]
		}
		if d.Bits(0, 6, 4) == 1 {
			request.Blanking = timing.RB1
		}
		list.AddCVT(b.payloadPlace().Item(i, size), request, listed.Mode{Sources: listed.FromDisplayID, Preferred: d.Bit(0, 7)})
	}
	return list
}

func typeVModes(b DataBlock, list listed.List) listed.List {
	const size = 7
	p := b.Payload()
	for i := 0; i+size <= len(p); i += size {
		d := p[i:]
		request := timing.CVT{Width: d.U16(2) + 1, Height: d.U16(4) + 1, RefreshHz: float64(d.At(6) + 1), Blanking: timing.RB2}
		mode := listed.Mode{Sources: listed.FromDisplayID, Preferred: d.Bit(0, 7), Fractional: d.Bit(0, 4)}
		list.AddCVT(b.payloadPlace().Item(i, size), request, mode)
	}
	return list
}

// TypeXSize is the length of a Type IX timing, and of the shortest Type X.
const TypeXSize = 6

// formulaRequest reads the six bytes that Type IX and Type X share.
func formulaRequest(d field.Bytes) timing.CVT {
	return timing.CVT{
		Width: d.U16(1) + 1, Height: d.U16(3) + 1, RefreshHz: float64(d.At(5) + 1),
		Blanking: timing.Blanking(d.Bits(0, 2, 0)),
	}
}

func typeIXModes(b DataBlock, list listed.List) listed.List {
	p := b.Payload()
	for i := 0; i+TypeXSize <= len(p); i += TypeXSize {
		at, request := b.payloadPlace().Item(i, TypeXSize), formulaRequest(p[i:])
		if request.Blanking > timing.RB2 { // RB3 came with Type X
			list.Fault(at, listed.FormulaFails, 0)
			continue
		}
		list.AddCVT(at, request, listed.Mode{Sources: listed.FromDisplayID, Fractional: p.Bit(i, 4)})
	}
	return list
}

// TypeX reads one Type X timing of 6 to 8 bytes.
func TypeX(d field.Bytes) timing.CVT {
	request := formulaRequest(d)
	request.RefreshHz += float64(d.Bits(6, 1, 0) << 8)
	switch request.Blanking {
	case timing.RB2:
		request.VideoOptimized = d.Bit(0, 4)
	case timing.RB3:
		request.EarlyVSync = d.Bit(0, 3)
		request.HBlank = rb3HBlank(d.Bit(0, 4), d.Bits(6, 4, 2))
		request.MinVBlankUS = 460 + 35*d.Bits(6, 7, 5)
		if d.Bit(7, 0) {
			request.MinVBlankUS = 300 + 20*d.Bits(6, 7, 5)
		}
	}
	return request
}

func rb3HBlank(wide bool, steps int) int {
	switch {
	case !wide:
		return 80 + 8*steps
	case steps <= 5:
		return 160 + 8*steps
	default:
		return 160 - 8*(steps-5)
	}
}

// AddTypeX lists Type X timings. options is the byte that holds their length.
func AddTypeX(list *listed.List, at listed.Place, options int, timings field.Bytes, source listed.Sources) {
	size := TypeXSize + options>>4&7
	for i := 0; i+size <= len(timings); i += size {
		request := TypeX(timings[i : i+size])
		mode := listed.Mode{Sources: source, YCbCr420: Also420If(timings.Bit(i, 7)), Fractional: request.VideoOptimized}
		list.AddCVT(at.Item(i, size), request, mode)
	}
}

func typeXModes(b DataBlock, list listed.List) listed.List {
	AddTypeX(&list, b.payloadPlace(), b.Bytes.At(1), b.Payload(), listed.FromDisplayID)
	return list
}
