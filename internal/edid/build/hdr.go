package build

import (
	"math"

	"displayd/internal/edid/cta"
	"displayd/internal/edid/encode"
)

// The luminances of a bare [hdr], in cd/m².
const (
	defaultMaxLuminance     = 1000
	defaultAverageLuminance = 600
	defaultMinLuminance     = 0.01
)

func (b *builder) eotfs() byte {
	if b.spec.HDR == nil {
		return 0
	}
	const sdr = 1 // every monitor takes it
	return byte(b.Flags("hdr.eotfs", orList(b.spec.HDR.EOTFs, "pq", "hlg"), "sdr", "hdr-gamma", "pq", "hlg")) | sdr
}

func (b *builder) takesPQ() bool { return b.eotfs()&0b100 != 0 }

func (b *builder) hdr() []encode.CTAData {
	hdr := b.spec.HDR
	if hdr == nil {
		return nil
	}
	// A code of 0 would mean "not stated", which leaves 51 cd/m² as the least.
	code := func(luminance float64) float64 { return math.Round(32 * math.Log2(luminance/50)) }
	peak := b.Float("hdr.max_luminance", or(hdr.MaxLuminance, defaultMaxLuminance), 51, 12500)
	average := b.Float("hdr.max_frame_average_luminance", or(hdr.MaxFrameAverageLuminance, min(peak, defaultAverageLuminance)), 51, peak)
	// The least luminance is a share of the greatest as it is read back.
	ceiling := 50 * math.Exp2(code(peak)/32) / 100
	floor := b.Float("hdr.min_luminance", or(hdr.MinLuminance, defaultMinLuminance), 0, math.Floor(ceiling*100)/100)

	const staticMetadataType1 = 1
	return []encode.CTAData{encode.NewCTAData(cta.KindHDRStatic,
		b.eotfs(), staticMetadataType1, byte(code(peak)), byte(code(average)), byte(math.Round(255*math.Sqrt(floor/ceiling))),
	)}
}
