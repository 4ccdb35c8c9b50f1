package displayid

import (
	"displayd/internal/edid/field"
	"displayd/internal/pixel"
)

// Device is a display device data block.
type Device struct {
	Technology   string   `json:"technology"`
	Operation    string   `json:"operation"`
	Backlight    []string `json:"backlight,omitempty"`
	NativeWidth  int      `json:"native_width"`
	NativeHeight int      `json:"native_height"`
	AspectRatio  float64  `json:"aspect_ratio"`
	Orientation  string   `json:"orientation,omitempty"`
	Rotation     string   `json:"rotation,omitempty"`
	// Origin is the corner of the first pixel, and FastScan the axis that lines run along.
	Origin     string      `json:"origin"`
	FastScan   string      `json:"fast_scan,omitempty"`
	Subpixels  string      `json:"subpixels,omitempty"`
	HPitchMM   float64     `json:"h_pitch_mm"`
	VPitchMM   float64     `json:"v_pitch_mm"`
	Depth      pixel.Depth `json:"depth"`
	ResponseMS int         `json:"response_ms"`
	// Response says which way ResponseMS was measured.
	Response string `json:"response"`
}

func deviceDetails(b DataBlock, details *Details) {
	p := b.Payload()
	pixels := func(i int) int { return p.U16(i) + min(p.U16(i), 1) } // stored less one, and 0 for none
	details.Device = &Device{
		Technology: technology(p.Bits(0, 7, 4), p.Bits(0, 3, 0)),
		Operation: field.Name(p.Bits(1, 7, 4), "reflective", "reflective-optional-light", "reflective-lit",
			"transmissive", "transmissive-optional-light", "transmissive-lit", "emissive", "transflective-unlit",
			"transflective-lit", "transparent", "transparent-emissive", "projector-reflective", "projector-transmissive", "projector-emissive"),
		Backlight:   field.Flags(p.Bits(1, 3, 2), "dimmable", "switchable"),
		NativeWidth: pixels(2), NativeHeight: pixels(4), AspectRatio: float64(p.At(6)+100) / 100,
		Orientation: field.Name(p.Bits(7, 7, 6), "landscape", "portrait", "not-fixed", ""),
		Rotation:    field.Name(p.Bits(7, 5, 4), "", "clockwise", "counterclockwise", "both"),
		Origin:      field.Name(p.Bits(7, 3, 2), "top-left", "top-right", "bottom-left", "bottom-right"),
		FastScan:    field.Name(p.Bits(7, 1, 0), "", "long-axis", "short-axis"),
		Subpixels: field.Name(p.At(8), "", "rgb-vertical", "rgb-horizontal", "vertical", "horizontal", "quad-red-top-left",
			"quad-red-bottom-left", "delta", "mosaic", "rgb-plus-one", "rgb-plus-two", "rgb-plus-three", "pentile"),
		HPitchMM: float64(p.At(9)) / 100, VPitchMM: float64(p.At(10)) / 100,
		Depth:      pixel.Depth(p.Bits(11, 3, 0) + 1),
		ResponseMS: p.Bits(12, 6, 0), Response: field.Name(p.Bits(12, 7, 7), "black-to-white", "white-to-black"),
	}
}

func technology(family, variant int) string {
	const crt, lcd, plasma, other = 0, 1, 2, 15
	switch {
	case family == crt:
		return field.Name(variant, "crt-monochrome", "crt-color", "crt")
	case family == lcd && variant == other:
		return "lcd"
	case family == lcd:
		return field.Name(variant, "lcd-passive-tn", "lcd-passive-cholesteric", "lcd-passive-ferroelectric", "lcd-passive",
			"lcd-tn", "lcd-ips", "lcd-va", "lcd-ocb", "lcd-ferroelectric")
	case family == plasma:
		return field.Name(variant, "plasma-dc", "plasma-ac")
	case family == other:
		return "other"
	default:
		return field.Name(family-plasma-1, "electroluminescent", "led", "oled", "field-emission", "electrophoretic",
			"electrochromic", "electromechanical", "electrowetting")
	}
}

// PowerSequencing gives the delays T1 to T6 of switching a panel on and off.
type PowerSequencing struct {
	T1MinMS float64 `json:"t1_min_ms"`
	T1MaxMS int     `json:"t1_max_ms"`
	T2MaxMS int     `json:"t2_max_ms"`
	T3MaxMS int     `json:"t3_max_ms"`
	T4MinMS int     `json:"t4_min_ms"`
	T5MinMS int     `json:"t5_min_ms"`
	T6MinMS int     `json:"t6_min_ms"`
}

func powerDetails(b DataBlock, details *Details) {
	p := b.Payload()
	details.PowerSequencing = &PowerSequencing{
		T1MinMS: float64(p.Bits(0, 7, 4)) / 10, T1MaxMS: 2 * p.Bits(0, 3, 0), T2MaxMS: 2 * p.Bits(1, 5, 0), T3MaxMS: 2 * p.Bits(2, 5, 0),
		T4MinMS: 10 * p.Bits(3, 6, 0), T5MinMS: 10 * p.Bits(4, 5, 0), T6MinMS: 10 * p.Bits(5, 5, 0),
	}
}
