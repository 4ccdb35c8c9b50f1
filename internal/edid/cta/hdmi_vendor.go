package cta

import (
	"displayd/internal/edid/field"
	"displayd/internal/edid/listed"
	"displayd/internal/pixel"
	"displayd/internal/timing"
)

// HDMIVendor is HDMI 1.4's vendor block. See HDMI for the first fields.
type HDMIVendor struct {
	PhysicalAddress string        `json:"physical_address"`
	MaxTMDS         timing.KHz    `json:"max_tmds_khz"`
	DeepColor       []pixel.Depth `json:"deep_color,omitempty"`
	DeepColor444    bool          `json:"deep_color_ycbcr444,omitempty"`
	DualDVI         bool          `json:"dual_dvi,omitempty"`
	// AudioInfo says that the sink takes ACP and ISRC packets.
	AudioInfo         bool      `json:"audio_info,omitempty"`
	ContentTypes      []string  `json:"content_types,omitempty"`
	Latency           *Latency  `json:"latency,omitempty"`
	InterlacedLatency *Latency  `json:"interlaced_latency,omitempty"`
	ImageSize         ImageSize `json:"image_size,omitempty"`
	HDMIVICs          []int     `json:"hdmi_vics,omitempty"`
	Stereo            bool      `json:"stereo,omitempty"`
	// StereoStructures are the 3D layouts that go beyond those which HDMI demands.
	StereoStructures []string `json:"stereo_structures,omitempty"`
}

// Latency is how late picture and sound come out. Each is nil if unknown or not offered.
type Latency struct {
	VideoMS *int `json:"video_ms,omitempty"`
	AudioMS *int `json:"audio_ms,omitempty"`
}

// ImageSize says how to read the size in the base block.
type ImageSize string

// The readings. The empty one adds nothing.
const (
	ImageSizeAspect ImageSize = "aspect-ratio"
	ImageSize1CM    ImageSize = "1cm"
	ImageSize5CM    ImageSize = "5cm"
)

// hdmiVideo returns the video part of a KindHDMI block, which follows the latencies, and its index.
func (b DataBlock) hdmiVideo() (video field.Bytes, index int) {
	index = 9
	if b.Bytes.Bit(8, 7) {
		index += 2 + 2*b.Bytes.Bits(8, 6, 6)
	}
	if !b.Bytes.Bit(8, 5) {
		return nil, index
	}
	return b.Bytes.From(index), index
}

// ImageSize reads it from a KindHDMI block.
func (b DataBlock) ImageSize() ImageSize {
	video, _ := b.hdmiVideo()
	return [4]ImageSize{1: ImageSizeAspect, ImageSize1CM, ImageSize5CM}[video.Bits(0, 4, 3)]
}

func hdmiVICs(video field.Bytes) field.Bytes { return video.Take(2, video.Bits(1, 7, 5)) }

func hdmiModes(b DataBlock, list listed.List) listed.List {
	video, index := b.hdmiVideo()
	for i, code := range hdmiVICs(video) {
		at := listed.Place{Block: b.Block, Offset: b.Offset + index + 2 + i, Size: 1}
		list.AddHDMIVIC(at, int(code), listed.Mode{Sources: listed.FromHDMIVIC})
	}
	return list
}

func hdmiDetails(b DataBlock, details *Details) {
	v := b.Bytes
	video, _ := b.hdmiVideo()
	hdmi := HDMIVendor{
		PhysicalAddress: physicalAddress(v), MaxTMDS: tmdsStep * timing.KHz(v.At(7)),
		DeepColor: deepColor(v.Bits(6, 6, 4)), DeepColor444: v.Bit(6, 3), DualDVI: v.Bit(6, 0), AudioInfo: v.Bit(6, 7),
		ContentTypes: field.Flags(v.At(8), "graphics", "photo", "cinema", "game"),
		ImageSize:    b.ImageSize(), Stereo: video.Bit(0, 7), StereoStructures: stereoStructures(video),
	}
	if v.Bit(8, 7) {
		hdmi.Latency = &Latency{latency(v.At(9)), latency(v.At(10))}
		if v.Bit(8, 6) {
			hdmi.InterlacedLatency = &Latency{latency(v.At(11)), latency(v.At(12))}
		}
	}
	for _, code := range hdmiVICs(video) {
		hdmi.HDMIVICs = append(hdmi.HDMIVICs, int(code))
	}
	details.HDMI = &hdmi
}

func latency(code int) *int {
	if code == 0 || code > 251 {
		return nil
	}
	return new(2 * (code - 1))
}

// stereoStructures gathers the layouts given for all formats and those given for single ones.
func stereoStructures(video field.Bytes) []string {
	const withDetailByte = 8
	rest := video.Take(2+video.Bits(1, 7, 5), video.Bits(1, 4, 0))
	mask := 0
	if words := video.Bits(0, 6, 5); words == 1 || words == 2 {
		mask, rest = rest.At(0)<<8|rest.At(1), rest.From(2*words)
	}
	for len(rest) > 0 {
		structure := rest.Bits(0, 3, 0)
		mask |= 1 << structure
		rest = rest.From(1 + structure/withDetailByte)
	}
	return field.Flags(mask, "frame-packing", "field-alternative", "line-alternative", "side-by-side-full",
		"left-and-depth", "left-depth-and-graphics", "top-and-bottom", "", "side-by-side-half")
}
