package edid

import (
	"displayd/internal/edid/field"
	"displayd/internal/edid/listed"
)

// VTB is a video timing block extension, less its detailed timings.
type VTB struct {
	Version         int              `json:"version"`
	CVTCodes        []listed.CVTCode `json:"cvt_codes,omitempty"`
	StandardTimings int              `json:"standard_timings"`
}

// vtbLayout is where the three lists of a VTB-EXT start, and where the last ends.
type vtbLayout struct{ detailed, cvt, standard, end int }

func (x Extension) vtbLayout() (l vtbLayout) {
	l.detailed = 5
	l.cvt = l.detailed + listed.DetailedSize*x.Bytes.At(2)
	l.standard = l.cvt + listed.CVTCodeSize*x.Bytes.At(3)
	l.end = l.standard + 2*x.Bytes.At(4)
	return l
}

// between returns the bytes from start to end, less any that are not before the checksum.
func (x Extension) between(start, end int) field.Bytes {
	return x.Bytes[:AtChecksum].Take(start, end-start)
}

// vtbTimings visits the detailed timings.
func (x Extension) vtbTimings(visit func(Descriptor)) {
	layout := x.vtbLayout()
	for offset := layout.detailed; offset+listed.DetailedSize <= min(layout.cvt, AtChecksum); offset += listed.DetailedSize {
		bytes := x.Bytes.Take(offset, listed.DetailedSize)
		visit(Descriptor{Block: x.Block, Offset: offset, Bytes: bytes, flags: bytes[listed.DetailedSize-1]})
	}
}

func vtbModes(x Extension, list listed.List) listed.List {
	x.vtbTimings(func(d Descriptor) { list.AddDetailed(d.place(), d.Bytes, d.flags, Mode{Sources: listed.FromVTB}) })
	layout, at := x.vtbLayout(), listed.Place{Block: x.Block}
	list.AddCVTCodes(at.Item(layout.cvt, 0), x.between(layout.cvt, layout.standard), listed.FromVTB)
	// Its standard timings are those of EDID 1.3, whatever the base block is.
	list.AddStandard(at.Item(layout.standard, 0), x.between(layout.standard, layout.end), &listed.Formula{Revision: 3}, listed.FromVTB)
	return list
}

func vtbDetails(x Extension, details *BlockDetails) {
	layout := x.vtbLayout()
	details.VTB = &VTB{x.Bytes.At(1), listed.ParseCVTCodes(x.between(layout.cvt, layout.standard)), x.Bytes.At(4)}
	x.vtbTimings(func(d Descriptor) { details.Descriptors = append(details.Descriptors, d.Details()) })
}
