// Package cta reads CTA-861 extensions and their data blocks.
package cta

import (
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
