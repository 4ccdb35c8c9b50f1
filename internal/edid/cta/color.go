package cta

import (
	"math"

	"displayd/internal/edid/displayid"
	"displayd/internal/edid/field"
)

var colorimetryNames = [...]string{
	"xvycc601", "xvycc709", "sycc601", "opycc601", "oprgb", "bt2020-cycc", "bt2020-ycc", "bt2020-rgb",
	12: "default-rgb", "srgb", "ictcp", "st2113-rgb",
}

// Colorimetry reads a KindColorimetry block.
func (b DataBlock) Colorimetry() []string {
	return field.Flags(b.Payload().U16(0), colorimetryNames[:]...)
}

func colorimetryDetails(b DataBlock, details *Details) { details.Colorimetry = b.Colorimetry() }

// HDRStatic is an HDR static metadata block. Luminances are in cd/m², or 0 if not given.
type HDRStatic struct {
	SDR                      bool    `json:"sdr"`
	GammaHDR                 bool    `json:"gamma_hdr"`
	PQ                       bool    `json:"pq"`
	HLG                      bool    `json:"hlg"`
	MetadataType1            bool    `json:"metadata_type_1"`
	MaxLuminance             float64 `json:"max_luminance,omitempty"`
	MaxFrameAverageLuminance float64 `json:"max_frame_average_luminance,omitempty"`
	MinLuminance             float64 `json:"min_luminance,omitempty"`
}

// HDRStatic reads a KindHDRStatic block.
func (b DataBlock) HDRStatic() HDRStatic {
	p := b.Payload()
	peak := maxLuminance(p.At(2))
	return HDRStatic{
		SDR: p.Bit(0, 0), GammaHDR: p.Bit(0, 1), PQ: p.Bit(0, 2), HLG: p.Bit(0, 3), MetadataType1: p.Bit(1, 0),
		MaxLuminance: peak, MaxFrameAverageLuminance: maxLuminance(p.At(3)), MinLuminance: minLuminance(p.At(4), peak),
	}
}

func maxLuminance(code int) float64 {
	if code == 0 {
		return 0
	}
	return math.Round(50*math.Exp2(float64(code)/32)*100) / 100
}

func minLuminance(code int, peak float64) float64 {
	share := float64(code) / 255
	return field.Round(peak * share * share / 100)
}

func hdrStaticDetails(b DataBlock, details *Details) { details.HDRStatic = new(b.HDRStatic()) }

// HDRDynamic is one kind of per-scene metadata.
type HDRDynamic struct {
	Type    string `json:"type"`
	Version int    `json:"version"`
}

// DynamicHDR10Plus is the type of the metadata that HDR10+ is made of.
const DynamicHDR10Plus = "st2094-40"

// HDRDynamic reads a KindHDRDynamic block.
func (b DataBlock) HDRDynamic() (kinds []HDRDynamic) {
	for p := b.Payload(); p.At(0) >= 2 && p.At(0) < len(p); p = p[1+p.At(0):] {
		kinds = append(kinds, HDRDynamic{
			Type:    field.Name(p.U16(1), field.Reserved, "st2094-10", "sl-hdr", "h265-colour-remapping", DynamicHDR10Plus),
			Version: p[:1+p.At(0)].Bits(3, 3, 0),
		})
	}
	return kinds
}

func hdrDynamicDetails(b DataBlock, details *Details) { details.HDRDynamic = b.HDRDynamic() }

func dolbyVisionDetails(b DataBlock, details *Details) {
	details.Version, details.Bytes = new(b.Payload().Bits(0, 7, 5)), b.Payload().Hex()
}

func hdr10PlusDetails(b DataBlock, details *Details) {
	details.Version, details.Bytes = new(b.Payload().Bits(0, 1, 0)), b.Payload().Hex()
}

func transferDetails(b DataBlock, details *Details) {
	p := b.Payload()
	first := p.Bits(0, 5, 0)
	details.Samples = append([]int{first}, displayid.Samples(first, p.From(1))...)
}
