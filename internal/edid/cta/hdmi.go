package cta

import (
	"displayd/internal/edid/field"
	"displayd/internal/pixel"
	"displayd/internal/timing"
)

// HDMI is what the HDMI vendor block and the HDMI Forum block say together.
type HDMI struct {
	// PhysicalAddress is the CEC address, as in "1.0.0.0".
	PhysicalAddress string `json:"physical_address,omitempty"`
	// MaxTMDS is the greatest TMDS character rate, or 0 if the sink does not say.
	MaxTMDS timing.KHz `json:"max_tmds_khz"`
	// MaxFRLGbps is lanes times lane rate: 9, 18, 24, 32, 40 or 48, or 0 without FRL.
	MaxFRLGbps int  `json:"max_frl_gbps"`
	SCDC       bool `json:"scdc"`
	DualDVI    bool `json:"dual_dvi,omitempty"`
	// DeepColor lists the RGB depths above 8 bits; DeepColor444 extends them to YCbCr 4:4:4.
	DeepColor    []pixel.Depth `json:"deep_color,omitempty"`
	DeepColor444 bool          `json:"deep_color_ycbcr444,omitempty"`
	DeepColor420 []pixel.Depth `json:"deep_color_ycbcr420,omitempty"`
	DSC          *DSC          `json:"dsc,omitempty"`
	// VRRMinHz is 0 without VRR. VRRMaxHz may be 0: up to the mode's own rate.
	VRRMinHz int  `json:"vrr_min_hz,omitempty"`
	VRRMaxHz int  `json:"vrr_max_hz,omitempty"`
	ALLM     bool `json:"allm"`
	// Features names the remaining flags, such as "qms" and "fva".
	Features []string `json:"features,omitempty"`
}

// DSC is an HDMI sink's support for Display Stream Compression 1.2.
type DSC struct {
	// Depths always starts with 8.
	Depths    []pixel.Depth `json:"depths"`
	Native420 bool          `json:"native_ycbcr420"`
	// AllBPP allows more than 12 bits a pixel, in steps of 1/16.
	AllBPP bool `json:"all_bpp"`
	// MaxFRLGbps limits compressed streams, apart from HDMI.MaxFRLGbps.
	MaxFRLGbps    int        `json:"max_frl_gbps"`
	MaxSlices     int        `json:"max_slices"`
	MaxSliceClock timing.KHz `json:"max_slice_clock_khz"`
	// MaxChunkBytes is the most that a compressed line may hold, or 0 if the block ends before it.
	MaxChunkBytes int `json:"max_chunk_bytes"`
}

// The readers below index a block from its tag byte, as the HDMI standards do.
// The HDMI Forum's two blocks agree from byte 4 on.

const tmdsStep timing.KHz = 5000

// MergeHDMI combines a KindHDMI block with a KindHDMIForum or KindSinkCapability
// block. Either may be the zero DataBlock.
func MergeHDMI(vendor, forum DataBlock) HDMI {
	// Up to this rate the older block has the say.
	const hdmi14Limit timing.KHz = 340000
	v, f := vendor.Bytes, forum.HDMIForum()
	hdmi := HDMI{
		PhysicalAddress: physicalAddress(v), MaxTMDS: tmdsStep * timing.KHz(v.At(7)), DualDVI: v.Bit(6, 0),
		DeepColor: deepColor(v.Bits(6, 6, 4)), DeepColor444: v.Bit(6, 3),
		MaxFRLGbps: f.MaxFRLGbps, SCDC: f.SCDC, DeepColor420: f.DeepColor420, DSC: f.DSC,
		VRRMinHz: f.VRRMinHz, VRRMaxHz: f.VRRMaxHz, ALLM: f.ALLM, Features: f.Features,
	}
	if f.MaxTMDS > hdmi14Limit {
		hdmi.MaxTMDS = f.MaxTMDS
	}
	return hdmi
}

func physicalAddress(b field.Bytes) string {
	const digits = "0123456789abcdef"
	if len(b) < 6 {
		return ""
	}
	return string([]byte{digits[b[4]>>4], '.', digits[b[4]&15], '.', digits[b[5]>>4], '.', digits[b[5]&15]})
}

var deepDepths = [...]pixel.Depth{10, 12, 16}

func deepColor(mask int) []pixel.Depth { return field.SharedFlags(mask, deepDepths[:]) }

// HDMIForum is an HDMI Forum vendor block or sink capability block. See HDMI for the fields.
type HDMIForum struct {
	Version      int           `json:"version"`
	MaxTMDS      timing.KHz    `json:"max_tmds_khz"`
	MaxFRLGbps   int           `json:"max_frl_gbps"`
	SCDC         bool          `json:"scdc"`
	DeepColor420 []pixel.Depth `json:"deep_color_ycbcr420,omitempty"`
	DSC          *DSC          `json:"dsc,omitempty"`
	VRRMinHz     int           `json:"vrr_min_hz,omitempty"`
	VRRMaxHz     int           `json:"vrr_max_hz,omitempty"`
	ALLM         bool          `json:"allm"`
	Features     []string      `json:"features,omitempty"`
}

var (
	frlGbps       = [16]int{1: 9, 18, 24, 32, 40, 48}
	dscSlices     = [16]int{1: 1, 2, 4, 8, 8, 12, 16}
	dscSliceClock = [16]timing.KHz{1: 340000, 340000, 340000, 340000, 400000, 400000, 400000}
	forumFeatures = [...]string{
		"3d-osd-disparity", "3d-dual-view", "3d-independent-view", "scrambling-below-340", "ccbpci", "cable-status", "scdc-read-request", "",
		"fapa-start-location", "", "fva", "negative-mvrr", "cinema-vrr", "mdelta", "qms", "fapa-end-extended",
		"uhd-vic", "qms-tfr-min", "qms-tfr-max",
	}
)

// HDMIForum reads a KindHDMIForum or KindSinkCapability block.
func (b DataBlock) HDMIForum() HDMIForum {
	f := b.Bytes
	forum := HDMIForum{
		Version: f.At(4), MaxTMDS: tmdsStep * timing.KHz(f.At(5)), SCDC: f.Bit(6, 7),
		MaxFRLGbps: frlGbps[f.Bits(7, 7, 4)], DeepColor420: deepColor(f.Bits(7, 2, 0)),
		ALLM: f.Bit(8, 1), VRRMinHz: f.Bits(9, 5, 0), VRRMaxHz: f.Bits(9, 7, 6)<<8 | f.At(10),
		Features: field.Flags(f.At(6)&0x7f|f.At(8)<<8|f.Bits(7, 3, 3)<<16|f.Bits(11, 5, 4)<<17, forumFeatures[:]...),
	}
	if f.Bit(11, 7) {
		forum.DSC = &DSC{
			Depths: field.Flags[pixel.Depth](f.Bits(11, 2, 0)<<1|1, 8, 10, 12, 16), Native420: f.Bit(11, 6), AllBPP: f.Bit(11, 3),
			MaxFRLGbps: frlGbps[f.Bits(12, 7, 4)], MaxSlices: dscSlices[f.Bits(12, 3, 0)], MaxSliceClock: dscSliceClock[f.Bits(12, 3, 0)],
		}
		if len(f) > 13 {
			forum.DSC.MaxChunkBytes = 1024 * (f.Bits(13, 5, 0) + 1)
		}
	}
	return forum
}

func forumDetails(b DataBlock, details *Details) { details.HDMIForum = new(b.HDMIForum()) }

func overrideDetails(b DataBlock, details *Details) { details.Extensions = b.Payload().At(0) }
