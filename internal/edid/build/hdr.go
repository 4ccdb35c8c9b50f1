package build

import (
	"slices"

	"displayd/internal/edid/cta"
	"displayd/internal/edid/encode"
)

// The luminances of a bare [hdr], in cd/m².
const (
	defaultMaxLuminance     = 1000
	defaultAverageLuminance = 600
	defaultMinLuminance     = 0.01
)

func (b *builder) takesEOTF(name string) bool {
	return b.spec.HDR != nil && slices.Contains(b.choose("hdr.eotfs", orList(b.spec.HDR.EOTFs, "pq", "hlg"), "sdr", "hdr-gamma", "pq", "hlg"), name)
}

func (b *builder) hdr() []*cta.DataBlock {
	hdr := b.spec.HDR
	if hdr == nil {
		return nil
	}
	v := &cta.HDRStatic{SDR: true, MetadataType1: true} // every monitor takes SDR
	peak := b.Float("hdr.max_luminance", or(hdr.MaxLuminance, defaultMaxLuminance), encode.LeastPeakLuminance, encode.MostPeakLuminance)
	v.MaxLuminance = peak
	v.MaxFrameAverageLuminance = b.Float("hdr.max_frame_average_luminance", or(hdr.MaxFrameAverageLuminance, min(peak, defaultAverageLuminance)), encode.LeastPeakLuminance, peak)
	v.MinLuminance = b.Float("hdr.min_luminance", or(hdr.MinLuminance, defaultMinLuminance), 0, encode.MostMinLuminance(peak))
	v.GammaHDR, v.PQ, v.HLG = b.takesEOTF("hdr-gamma"), b.takesEOTF("pq"), b.takesEOTF("hlg")
	return dataBlock(cta.KindHDRStatic, v)
}
