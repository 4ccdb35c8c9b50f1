package build

import (
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/encode"
	"displayd/internal/pixel"
)

// hasCTA reports whether the spec, or a mode placed so far, needs a CTA-861 extension.
func (b *builder) hasCTA() bool {
	spec := b.spec
	// The base block names 4:4:4 and 4:2:2 only from 1.4 on.
	needsFlags := b.revision < 4 && len(b.encodings) > 1
	return b.isHDMI() || needsFlags || spec.CTA != nil || spec.HDR != nil || spec.Audio != nil ||
		spec.VRR != nil && or(spec.VRR.FreeSync, false) || len(spec.Color.Colorimetry) > 0 || len(spec.Raw.CTABlocks) > 0 ||
		len(b.at(VIC)) > 0 || b.freeSlots() < 0 ||
		slices.ContainsFunc(b.modes, func(m *mode) bool { return m.ycbcr420 != edid.No420 })
}

// ctaBlocks spreads the data blocks and the spilled descriptors over as many extensions as they need.
func (b *builder) ctaBlocks(spilled []encode.Descriptor) []encode.Block {
	if !b.hasCTA() {
		return nil
	}
	video, ycbcr420 := b.videoBlocks()
	first := min(len(video), 1)
	// The HDMI blocks and the capability block must be in the first extension, which this order ensures.
	data := slices.Concat(video[:first], b.hdmiBlocks(), []encode.CTAData{b.videoCapability()}, video[first:], ycbcr420,
		b.audio(), b.colorimetry(), b.hdr(), b.freeSync(), b.preference(), b.rawCTAData())

	empty := encode.CTA{Flags: b.ctaFlags()}
	extensions := []encode.CTA{empty}
	add := func(grow func(*encode.CTA)) {
		last := extensions[len(extensions)-1]
		grow(&last)
		if _, fits := last.Block(); fits {
			extensions[len(extensions)-1] = last
			return
		}
		extensions = append(extensions, empty)
		grow(&extensions[len(extensions)-1])
	}
	for _, block := range data {
		add(func(e *encode.CTA) { e.Data = append(e.Data, block) })
	}
	for _, descriptor := range spilled {
		add(func(e *encode.CTA) { e.Descriptors = append(e.Descriptors, descriptor) })
	}
	blocks := make([]encode.Block, len(extensions))
	for i, extension := range extensions {
		blocks[i], _ = extension.Block()
	}
	return blocks
}

func (b *builder) overscans() bool { return or(b.spec.CTA, CTA{}).Overscan }

// firstIsNative reports whether the first detailed timing has the panel's own size.
func (b *builder) firstIsNative() bool {
	return b.isNative() && !b.first.Interlaced && b.first.SizeName() == b.modes[0].SizeName()
}

func (b *builder) ctaFlags() byte {
	return encode.Bit(!b.overscans(), encode.CTAUnderscan) | encode.Bit(b.spec.Audio != nil, encode.CTABasicAudio) |
		encode.Bit(b.takes(pixel.YCbCr444), encode.CTAYCbCr444) | encode.Bit(b.takes(pixel.YCbCr422), encode.CTAYCbCr422) |
		encode.Bit(b.firstIsNative(), 1)
}

func (b *builder) videoCapability() encode.CTAData {
	const selectableYCC, selectableRGB, underscanned, either = 0x80, 0x40, 0b1010, 0b1111
	flags := byte(selectableRGB|underscanned) | encode.Bit(len(b.encodings) > 1, selectableYCC) | encode.Bit(b.overscans(), either)
	return encode.NewCTAData(cta.KindVideoCapability, flags)
}

// videoBlocks returns the blocks that list VICs, and those that say which take 4:2:0.
func (b *builder) videoBlocks() (video, ycbcr420 []encode.CTAData) {
	var ordinary, only []byte
	var also []bool
	for _, m := range b.at(VIC) {
		switch vic := byte(m.vic.VIC); {
		case slices.Contains(ordinary, vic) || slices.Contains(only, vic):
		case m.ycbcr420 == edid.Only420:
			only = append(only, vic)
		default:
			ordinary, also = append(ordinary, vic), append(also, m.ycbcr420 == edid.Also420)
		}
	}
	for chunk := range slices.Chunk(ordinary, encode.MaxCTAPayload) {
		video = append(video, encode.NewCTAData(cta.KindVideo, chunk...))
	}
	for chunk := range slices.Chunk(only, encode.MaxCTAPayload-1) {
		ycbcr420 = append(ycbcr420, encode.NewCTAData(cta.KindYCbCr420Video, chunk...))
	}
	if bitmap := encode.Bitmap(also); len(bitmap) > 0 {
		ycbcr420 = append(ycbcr420, encode.NewCTAData(cta.KindYCbCr420Map, bitmap...))
	}
	return video, ycbcr420
}

// preference names the preferred mode where CTA-861 would otherwise settle on another.
func (b *builder) preference() []encode.CTAData {
	preferred := b.modes[0]
	switch {
	case b.first != preferred && slices.Contains(preferred.places, VIC):
		vic := byte(preferred.vic.VIC)
		blocks := []encode.CTAData{encode.NewCTAData(cta.KindPreference, vic, encode.FirstDetailedReference)}
		if b.isNative() && !b.firstIsNative() {
			blocks = append(blocks, encode.NewCTAData(cta.KindNativeResolution, vic))
		}
		return blocks
	case b.first == preferred && !b.firstIsNative() && len(b.at(VIC)) > 0:
		// With no native detailed timing, the first VIC would come first.
		return []encode.CTAData{encode.NewCTAData(cta.KindPreference, encode.FirstDetailedReference)}
	default:
		return nil
	}
}

// freeSync returns AMD's block, from which amdgpu reads variable refresh on HDMI.
func (b *builder) freeSync() []encode.CTAData {
	if b.spec.VRR == nil {
		return nil
	}
	least, most := b.vrrRange()
	if !or(b.spec.VRR.FreeSync, b.isHDMI() && most <= 255) {
		return nil
	}
	const version, supported = 1, 1
	b.Int("vrr.max_hz", most, least, 255)
	return []encode.CTAData{encode.NewCTAData(cta.KindFreeSync, version, supported, byte(least), byte(most), 0)}
}
