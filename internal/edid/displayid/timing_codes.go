package displayid

import (
	"displayd/internal/edid/field"
	"displayd/internal/edid/listed"
)

// addCode lists a timing by its number in one of three tables.
func addCode(list *listed.List, at listed.Place, table, code int, mode listed.Mode) {
	switch table {
	case 0:
		list.AddDMT(at, code, mode)
	case 1:
		list.AddVIC(at, code, mode)
	case 2:
		list.AddHDMIVIC(at, code, mode)
	}
}

func typeIVModes(b DataBlock, list listed.List) listed.List {
	for i, code := range b.Payload() {
		addCode(&list, b.payloadPlace().Item(i, 1), b.Bytes.Bits(1, 7, 6), int(code), listed.Mode{Sources: listed.FromDisplayID})
	}
	return list
}

// AddTypeVIII lists Type VIII codes. options is the byte that holds their table and length.
func AddTypeVIII(list *listed.List, at listed.Place, options int, codes field.Bytes, source listed.Sources) {
	size := 1 + options>>3&1
	mode := listed.Mode{Sources: source, YCbCr420: Also420If(options&0x20 != 0)}
	for i := 0; i+size <= len(codes); i += size {
		addCode(list, at.Item(i, size), options>>6, codes[i:i+size].U16(0), mode)
	}
}

func typeVIIIModes(b DataBlock, list listed.List) listed.List {
	AddTypeVIII(&list, b.payloadPlace(), b.Bytes.At(1), b.Payload(), listed.FromDisplayID)
	return list
}

func dmtBitmapModes(b DataBlock, list listed.List) listed.List { return bitmapModes(b, list, 0, 10) }
func vicBitmapModes(b DataBlock, list listed.List) listed.List { return bitmapModes(b, list, 1, 8) }

// bitmapModes lists the codes whose bits are set: bit 0 of the first byte is code 1.
func bitmapModes(b DataBlock, list listed.List, table, size int) listed.List {
	bitmap := b.Payload().Take(0, size)
	for i := range 8 * len(bitmap) {
		if bitmap.Bit(i/8, i%8) {
			addCode(&list, b.payloadPlace().Bit(i/8, i%8), table, i+1, listed.Mode{Sources: listed.FromDisplayID})
		}
	}
	return list
}

// stereoModes lists the runs of codes that follow a stereo block's method.
func stereoModes(b DataBlock, list listed.List) listed.List {
	if !b.Bytes.Bit(1, 6) {
		return list
	}
	p := b.Payload()
	for i := 1 + p.At(0); i+p.Bits(i, 4, 0) < len(p); i += 1 + p.Bits(i, 4, 0) {
		for n := i + 1; n <= i+p.Bits(i, 4, 0); n++ {
			addCode(&list, b.payloadPlace().Item(n, 1), p.Bits(i, 7, 6), p.At(n), listed.Mode{Sources: listed.FromDisplayID})
		}
	}
	return list
}
