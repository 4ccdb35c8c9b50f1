package listed

import (
	"displayd/internal/edid/field"
	"displayd/internal/timing"
)

// DetailedSize is the length of a detailed timing, and of any other descriptor.
const DetailedSize = 18

// minDetailedClock tells timings from text and padding that stand in their place.
const minDetailedClock timing.KHz = 10000

// Detailed is an 18-byte detailed timing.
type Detailed struct {
	// Timing is as spelled, and may be impossible. Like Linux, it counts the
	// borders as part of the back porches.
	Timing   timing.Timing `json:"-"`
	WidthMM  int           `json:"width_mm"`
	HeightMM int           `json:"height_mm"`
	HBorder  int           `json:"h_border,omitempty"`
	VBorder  int           `json:"v_border,omitempty"`
	// Sync is "separate", "digital-composite", "analog-composite" or "bipolar-analog-composite".
	Sync        string `json:"sync"`
	Serration   bool   `json:"serration,omitempty"`
	SyncOnGreen bool   `json:"sync_on_green,omitempty"`
	Stereo      string `json:"stereo,omitempty"`
}

const (
	syncDigitalComposite = 2
	syncSeparate         = 3
)

var (
	syncNames   = [4]string{"analog-composite", "bipolar-analog-composite", "digital-composite", "separate"}
	stereoNames = [8]string{
		2: "field-sequential-right", "interleaved-right-even", "field-sequential-left",
		"interleaved-left-even", "interleaved-four-way", "side-by-side",
	}
)

// ParseDetailed reads a detailed timing. flags is its last byte, which some
// laptop panels keep elsewhere.
func ParseDetailed(d field.Bytes, flags byte) Detailed {
	sync := flags >> 3 & 3
	width, height := DetailedSizeMM(d)
	return Detailed{
		Timing: detailedTiming(d, flags), WidthMM: width, HeightMM: height,
		HBorder: d.At(15), VBorder: d.At(16),
		Sync:        syncNames[sync],
		Serration:   sync != syncSeparate && flags&4 != 0,
		SyncOnGreen: sync < syncDigitalComposite && flags&2 == 0,
		Stereo:      stereoNames[flags>>4&6|flags&1],
	}
}

// DetailedSizeMM reads the size of a detailed timing's picture.
func DetailedSizeMM(d field.Bytes) (width, height int) {
	return d.At(12) | d.Bits(14, 7, 4)<<8, d.At(13) | d.Bits(14, 3, 0)<<8
}

func detailedTiming(d field.Bytes, flags byte) (t timing.Timing) {
	t.PixelClock = timing.KHz(d.U16(0) * 10)
	t.Width = d.At(2) | d.Bits(4, 7, 4)<<8
	t.HTotal = t.Width + (d.At(3) | d.Bits(4, 3, 0)<<8)
	t.HSyncStart = t.Width + (d.At(8) | d.Bits(11, 7, 6)<<8)
	t.HSyncEnd = t.HSyncStart + (d.At(9) | d.Bits(11, 5, 4)<<8)
	t.Height = d.At(5) | d.Bits(7, 7, 4)<<8
	t.VTotal = t.Height + (d.At(6) | d.Bits(7, 3, 0)<<8)
	t.VSyncStart = t.Height + (d.Bits(10, 7, 4) | d.Bits(11, 3, 2)<<4)
	t.VSyncEnd = t.VSyncStart + (d.Bits(10, 3, 0) | d.Bits(11, 1, 0)<<4)
	switch flags >> 3 & 3 {
	case syncSeparate:
		t.HSync, t.VSync = Polarity(flags&2 != 0), Polarity(flags&4 != 0)
	case syncDigitalComposite:
		t.HSync = Polarity(flags&2 != 0)
	}
	if flags&0x80 != 0 {
		return frameOf(t)
	}
	return t
}

// frameOf turns the numbers of a field into those of an interlaced frame.
func frameOf(t timing.Timing) timing.Timing {
	t.Interlaced = true
	t.Height, t.VSyncStart, t.VSyncEnd, t.VTotal = 2*t.Height, 2*t.VSyncStart, 2*t.VSyncEnd, 2*t.VTotal
	// Each field has half a line more, in every format but this one.
	const equalFieldsVIC = 39
	if format, _ := timing.VIC(equalFieldsVIC); t != format.Timing {
		t.VTotal++
	}
	return t
}

// IsErased reports whether the mode is what a detailed timing of 0xFF bytes spells, whatever its clock.
func (m *Mode) IsErased() bool {
	const most = 0xfff
	return m.Interlaced && m.Width == most && m.HTotal == 2*most && m.Height == 2*most
}

// AddDetailed lists a detailed timing. mode holds all but the timing.
func (l *List) AddDetailed(at Place, d field.Bytes, flags byte, mode Mode) {
	mode.Timing = detailedTiming(d, flags)
	hasBorder := d.U16(15) != 0
	switch {
	case mode.PixelClock < minDetailedClock:
		l.Fault(at, SlowClock, 0)
	case hasBorder && mode.Validate() != nil:
		// Two oddities at once are stray bytes, not a timing worth mending.
		l.Fault(at, Impossible, 0)
	case hasBorder && mode.IsErased():
		l.Fault(at, Erased, 0)
		mode.Preferred, mode.Native = false, false
		l.Add(at, &mode)
	default:
		l.AddSpelled(at, &mode)
	}
}
