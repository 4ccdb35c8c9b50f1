package cta

import (
	"displayd/internal/edid/displayid"
	"displayd/internal/edid/field"
	"displayd/internal/edid/listed"
)

// ParseSVD reads a short video descriptor. Only VICs 1 to 64 have room for the
// native flag; a VIC of 0 is padding.
func ParseSVD(svd byte) (vic int, native bool) {
	if svd >= 128 && svd <= 192 {
		return int(svd & 0x7f), true
	}
	return int(svd), false
}

func videoModes(b DataBlock, list listed.List) listed.List {
	mode, at := listed.Mode{Sources: listed.FromVIC}, b.payloadPlace()
	if b.Kind == KindYCbCr420Video {
		mode.YCbCr420 = listed.Only420
	}
	for i, svd := range b.Payload() {
		if vic, native := ParseSVD(svd); vic != 0 {
			mode.Native = native
			list.AddVIC(at.Item(i, 1), vic, mode)
		}
	}
	return list
}

func videoDetails(b DataBlock, details *Details) {
	details.VICs = make([]int, 0, len(b.Payload()))
	for _, svd := range b.Payload() {
		vic, native := ParseSVD(svd)
		details.VICs = append(details.VICs, vic)
		if native {
			details.NativeVICs = append(details.NativeVICs, vic)
		}
	}
}

// YCbCr420Map says which formats of the video blocks may also be sent in 4:2:0.
type YCbCr420Map struct {
	All bool `json:"all"`
	// Indexes count from 0 through all of the EDID's video blocks.
	Indexes []int `json:"indexes,omitempty"`
}

// Marks420 reports whether a KindYCbCr420Map block marks the format at that index.
func (b DataBlock) Marks420(index int) bool {
	var marks Marks
	marks.Add(b)
	return marks.Has(index)
}

// Marks is the union of an EDID's capability maps.
type Marks struct {
	all  bool
	bits [30]byte
}

// Add takes in a KindYCbCr420Map block. An empty one marks every format.
func (m *Marks) Add(b DataBlock) {
	m.all = m.all || len(b.Payload()) == 0
	for i, set := range b.Payload() {
		m.bits[i] |= set
	}
}

// Has reports whether the format at that index is marked.
func (m *Marks) Has(index int) bool { return m.all || field.Bytes(m.bits[:]).Bit(index/8, index%8) }

func mapDetails(b DataBlock, details *Details) {
	details.YCbCr420Map = &YCbCr420Map{All: len(b.Payload()) == 0}
	for index := range 8 * len(b.Payload()) {
		if b.Payload().Bit(index/8, index%8) {
			details.YCbCr420Map.Indexes = append(details.YCbCr420Map.Indexes, index)
		}
	}
}

// typeVIIRevision is the one revision of Type VII that CTA-861 took over.
const typeVIIRevision = 2

func typeVIIModes(b DataBlock, list listed.List) listed.List {
	if size := displayid.TypeVIISize + b.Payload().Bits(0, 6, 4); len(b.Payload()) > size {
		mode := displayid.TypeVII(b.Payload().From(1), typeVIIRevision, listed.FromCTATiming)
		list.AddSpelled(b.payloadPlace().Item(1, size), &mode)
	}
	return list
}

func typeVIIIModes(b DataBlock, list listed.List) listed.List {
	// CTA-861 allows DMT codes only.
	if p := b.Payload(); p.Bits(0, 7, 6) == 0 {
		displayid.AddTypeVIII(&list, b.payloadPlace().Item(1, 0), p.At(0), p.From(1), listed.FromCTATiming)
	}
	return list
}

func typeXModes(b DataBlock, list listed.List) listed.List {
	p := b.Payload()
	displayid.AddTypeX(&list, b.payloadPlace().Item(1, 0), p.At(0), p.From(1), listed.FromCTATiming)
	return list
}

// VideoCapability says what a source may choose, and whether the picture's edges are cut off.
type VideoCapability struct {
	SelectableRGBRange bool `json:"selectable_rgb_range"`
	SelectableYCCRange bool `json:"selectable_ycc_range"`
	// Each is "overscan", "underscan", "both" or empty: for the preferred, computer and television formats.
	PreferredScan string `json:"preferred_scan,omitempty"`
	ITScan        string `json:"it_scan,omitempty"`
	CEScan        string `json:"ce_scan,omitempty"`
}

func videoCapabilityDetails(b DataBlock, details *Details) {
	p := b.Payload()
	scan := func(low int) string { return field.Name(p.Bits(0, low+1, low), "", "overscan", "underscan", "both") }
	details.VideoCapability = &VideoCapability{p.Bit(0, 6), p.Bit(0, 7), scan(4), scan(2), scan(0)}
}
