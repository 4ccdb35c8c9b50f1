package edid

import (
	"math/bits"

	"displayd/internal/edid/field"
	"displayd/internal/edid/listed"
	"displayd/internal/timing"
)

// RangeLimits are the rates that the monitor says it can follow. A zero is a
// limit that it does not state.
type RangeLimits struct {
	MinVHz        int        `json:"min_v_hz"`
	MaxVHz        int        `json:"max_v_hz"`
	MinHKHz       int        `json:"min_h_khz"`
	MaxHKHz       int        `json:"max_h_khz"`
	MaxPixelClock timing.KHz `json:"max_pixel_clock_khz"`
	Kind          RangeKind  `json:"kind"`
	// SecondaryGTF and CVT are set for their kinds.
	SecondaryGTF *SecondaryGTF `json:"secondary_gtf,omitempty"`
	CVT          *CVTSupport   `json:"cvt,omitempty"`
}

// RangeKind says which formula gives the timings inside the limits.
type RangeKind string

// The kinds of range limits.
const (
	RangeDefaultGTF   RangeKind = "default-gtf"
	RangeLimitsOnly   RangeKind = "limits-only"
	RangeSecondaryGTF RangeKind = "secondary-gtf"
	RangeCVT          RangeKind = "cvt"
	RangeUnknown      RangeKind = "unknown"
)

// SecondaryGTF is the GTF curve that holds from a line rate upwards.
type SecondaryGTF struct {
	StartKHz int     `json:"start_khz"`
	C        float64 `json:"c"`
	M        float64 `json:"m"`
	K        float64 `json:"k"`
	J        float64 `json:"j"`
}

// CVTSupport says which CVT timings the monitor takes.
type CVTSupport struct {
	Version string `json:"version"`
	// MaxWidth is 0 for no limit.
	MaxWidth             int      `json:"max_width,omitempty"`
	AspectRatios         []string `json:"aspect_ratios,omitempty"`
	PreferredAspectRatio string   `json:"preferred_aspect_ratio,omitempty"`
	StandardBlanking     bool     `json:"standard_blanking"`
	ReducedBlanking      bool     `json:"reduced_blanking"`
	Scaling              []string `json:"scaling,omitempty"`
	PreferredHz          int      `json:"preferred_hz,omitempty"`
}

func (d Descriptor) rangeKind() RangeKind {
	switch d.Bytes.At(10) {
	case 0:
		return RangeDefaultGTF
	case 1:
		return RangeLimitsOnly
	case 2:
		return RangeSecondaryGTF
	case 4:
		return RangeCVT
	default:
		return RangeUnknown
	}
}

// RangeLimits reads a DescriptorRangeLimits.
func (d Descriptor) RangeLimits() RangeLimits {
	b := d.Bytes
	limits := RangeLimits{MaxPixelClock: timing.KHz(b.At(9) * 10000), Kind: d.rangeKind()}
	offsets := 0
	if d.revision >= 4 {
		offsets = b.At(4)
	}
	limits.MinVHz, limits.MaxVHz = rateRange(b.At(5), b.At(6), offsets&3)
	limits.MinHKHz, limits.MaxHKHz = rateRange(b.At(7), b.At(8), offsets>>2&3)
	switch limits.Kind {
	case RangeSecondaryGTF:
		limits.SecondaryGTF = new(d.secondaryGTF())
	case RangeCVT:
		const clockStep = 250
		limits.MaxPixelClock = max(0, limits.MaxPixelClock-timing.KHz(clockStep*b.Bits(12, 7, 2)))
		limits.CVT = d.cvtSupport()
	}
	return limits
}

// rateRange adds EDID 1.4's offsets: 0b10 lifts the greatest rate by 255, and 0b11 both.
func rateRange(least, most, offsets int) (int, int) {
	switch offsets {
	case 0b11:
		return least + 255, most + 255
	case 0b10:
		return least, most + 255
	default:
		return least, most
	}
}

func (d Descriptor) secondaryGTF() SecondaryGTF {
	b := d.Bytes
	return SecondaryGTF{2 * b.At(12), float64(b.At(13)) / 2, float64(b.U16(14)), float64(b.At(16)), float64(b.At(17)) / 2}
}

func (d Descriptor) cvtSupport() *CVTSupport {
	b := d.Bytes
	return &CVTSupport{
		Version: b.Version(11), MaxWidth: 8 * (b.Bits(12, 1, 0)<<8 | b.At(13)),
		AspectRatios:         field.Flags(int(bits.Reverse8(b[14])), cvtAspectRatios[:]...),
		PreferredAspectRatio: field.Name(b.Bits(15, 7, 5), cvtAspectRatios[:]...),
		StandardBlanking:     b.Bit(15, 3), ReducedBlanking: b.Bit(15, 4),
		Scaling:     field.Flags(int(bits.Reverse8(b[16])), "horizontal-shrink", "horizontal-stretch", "vertical-shrink", "vertical-stretch"),
		PreferredHz: b.At(17),
	}
}

var cvtAspectRatios = [...]string{"4:3", "16:9", "16:10", "5:4", "15:9"}

// formula returns how the range limits want standard timings computed.
func (e *EDID) formula() listed.Formula {
	formula := listed.Formula{Revision: e.revision()}
	for offset := AtDescriptors; offset < AtExtensionCount; offset += listed.DetailedSize {
		if descriptorTag(e.Data[offset:]) != DescriptorRangeLimits {
			continue
		}
		d := Descriptor{Bytes: e.Data[offset : offset+listed.DetailedSize]}
		switch d.rangeKind() {
		case RangeCVT:
			formula.CVT = formula.Revision >= 4
		case RangeSecondaryGTF:
			curve := d.secondaryGTF()
			formula.SecondaryKHz, formula.Curve = curve.StartKHz, timing.GTFCurve{C: curve.C, M: curve.M, K: curve.K, J: curve.J}
		}
	}
	return formula
}
