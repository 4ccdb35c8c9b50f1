package build

import (
	"encoding/binary"
	"fmt"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/encode"
	"displayd/internal/pixel"
)

const defaultGamma = 2.2

// gamuts holds x and y of red, green and blue for each value of "primaries". All have a D65 white.
var gamuts = [...][3][2]float64{
	{{0.640, 0.330}, {0.300, 0.600}, {0.150, 0.060}},
	{{0.680, 0.320}, {0.265, 0.690}, {0.150, 0.060}},
	{{0.640, 0.330}, {0.210, 0.710}, {0.150, 0.060}},
	{{0.708, 0.292}, {0.170, 0.797}, {0.131, 0.046}},
}

func (b *builder) writeColor() {
	color := b.spec.Color
	if b.isAnalog() || b.revision < 4 {
		codes := [...]byte{1, 0, 2, 3}
		b.base[edid.AtFeatures] |= codes[b.pick("color.type", color.Type, "rgb", "monochrome", "non-rgb", "undefined")] << 3
	} else {
		b.forbid("color.type", color.Type != "", "a digital EDID 1.4 has encodings in its place")
	}
	b.base[edid.AtGamma] = b.gamma("color.gamma", color.Gamma)

	if color.Primaries == "" && b.spec.HDR != nil {
		color.Primaries = "bt2020"
	}
	gamut := gamuts[b.pick("color.primaries", color.Primaries, "srgb", "display-p3", "adobe-rgb", "bt2020")]
	chromaticity := b.chromaticity(color, gamut)
	copy(b.base[edid.AtChromaticity:], chromaticity[:])
	// The flag and the coordinates must agree both ways.
	b.base[edid.AtFeatures] |= encode.Bit(chromaticity == b.chromaticity(Color{}, gamuts[0]), encode.FeatureSRGB)
}

func (b *builder) chromaticity(color Color, gamut [3][2]float64) (encoded [10]byte) {
	for i, coordinate := range slices.Concat(
		b.point("color.red", orList(color.Red, gamut[0][:]...)),
		b.point("color.green", orList(color.Green, gamut[1][:]...)),
		b.point("color.blue", orList(color.Blue, gamut[2][:]...)),
		b.point("color.white", orList(color.White, 0.3127, 0.3290)),
	) {
		encoded[i/4] |= byte(coordinate & 3 << (6 - i%4*2))
		encoded[2+i] = byte(coordinate >> 2)
	}
	return encoded
}

// point returns x and y in 1024ths.
func (b *builder) point(key string, xy []float64) []int {
	return b.pair(key, xy, 0, 0.999, 1024)
}

func (b *builder) pair(key string, values []float64, least, most, scale float64) []int {
	if len(values) != 2 {
		b.Refuse(key, fmt.Sprintf("a list of %d", len(values)), "a list of two numbers")
		return []int{0, 0}
	}
	return []int{b.Scaled(item(key, 0), values[0], least, most, scale), b.Scaled(item(key, 1), values[1], least, most, scale)}
}

func (b *builder) gamma(key string, gamma *float64) byte {
	return byte(b.Scaled(key, or(gamma, defaultGamma), 1, 3.54, 100) - 100)
}

func (b *builder) addWhitePoints() {
	const key, perDescriptor, size = "color.white_point", 2, 5
	var points []byte
	b.Int(key, len(b.spec.Color.WhitePoints), 0, 254)
	for i, point := range b.spec.Color.WhitePoints {
		xy := b.point(item(key, i)+".white", point.White)
		// The base block's own white is number 1.
		points = append(points, byte(i+2), byte(xy[0]&3<<2|xy[1]&3), byte(xy[0]>>2), byte(xy[1]>>2),
			b.gamma(item(key, i)+".gamma", point.Gamma))
	}
	for chunk := range slices.Chunk(points, perDescriptor*size) {
		var payload [perDescriptor * size]byte
		copy(payload[:], chunk)
		b.addDescriptor(key, encode.PaddedDescriptor(edid.DescriptorColorPoints, payload[:]...))
	}
}

func (b *builder) addColorManagement() {
	const key, version = "color.management", 3
	management := b.spec.Color.Management
	if management == nil {
		return
	}
	payload := []byte{version}
	for _, coefficient := range slices.Concat(
		b.pair(key+".red", management.Red, -327.68, 327.67, 100),
		b.pair(key+".green", management.Green, -327.68, 327.67, 100),
		b.pair(key+".blue", management.Blue, -327.68, 327.67, 100),
	) {
		payload = binary.LittleEndian.AppendUint16(payload, uint16(coefficient))
	}
	b.addDescriptor(key, encode.DisplayDescriptor(edid.DescriptorColorManagement, payload...))
}

// colorimetry returns the CTA colorimetry block, if there is anything to say.
func (b *builder) colorimetry() []encode.CTAData {
	var usual []string
	if b.spec.HDR != nil {
		usual = append(usual, "bt2020-rgb")
		if b.takes(pixel.YCbCr444) || b.takes(pixel.YCbCr422) {
			usual = append(usual, "bt2020-ycc")
		}
	}
	if b.base[edid.AtFeatures]&encode.FeatureSRGB == 0 {
		usual = append(usual, "srgb")
	}
	flags := b.Flags("color.colorimetry", orList(b.spec.Color.Colorimetry, usual...),
		"xvycc601", "xvycc709", "sycc601", "opycc601", "oprgb", "bt2020-cycc", "bt2020-ycc", "bt2020-rgb",
		"", "", "", "", "default-rgb", "srgb", "ictcp", "st2113-rgb")
	if flags == 0 {
		return nil
	}
	return []encode.CTAData{encode.NewCTAData(cta.KindColorimetry, byte(flags), byte(flags>>8))}
}
