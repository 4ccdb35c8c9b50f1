package edid

import (
	"strconv"

	"displayd/internal/edid/field"
	"displayd/internal/pixel"
)

// Base is what the base block says beyond that which Capabilities takes from it unchanged.
type Base struct {
	// Revision is the 4 of EDID 1.4, and 0 if the version is not 1.
	Revision int     `json:"revision"`
	Analog   *Analog `json:"analog,omitempty"`
	// DFP marks a digital input, before 1.4, that follows VESA's Digital Flat Panel standard.
	DFP         bool `json:"dfp,omitempty"`
	MaxWidthCM  int  `json:"max_width_cm"`
	MaxHeightCM int  `json:"max_height_cm"`
	// PowerStates are those of "standby", "suspend" and "off" that the monitor has.
	PowerStates []string `json:"power_states,omitempty"`
	// ColorType is for analog inputs and before 1.4; YCbCr444 and YCbCr422 take its place after.
	ColorType string `json:"color_type,omitempty"`
	YCbCr444  bool   `json:"ycbcr444,omitempty"`
	YCbCr422  bool   `json:"ycbcr422,omitempty"`
	SRGB      bool   `json:"srgb"`
	// PreferredIsNative meant, before 1.4, that the first timing is the preferred one.
	PreferredIsNative bool `json:"preferred_is_native"`
	// ContinuousFrequency meant, before 1.4, that the monitor takes default GTF timings.
	ContinuousFrequency bool `json:"continuous_frequency"`
	Extensions          int  `json:"extensions"`
}

// Analog describes an analog input.
type Analog struct {
	// VideoMV and SyncMV are the levels above and below blanking.
	VideoMV int `json:"video_mv"`
	SyncMV  int `json:"sync_mv"`
	// Setup says that black is above the blanking level.
	Setup bool     `json:"setup"`
	Sync  []string `json:"sync,omitempty"`
}

func (e *EDID) revision() int {
	if e.Data[AtVersion] != 1 {
		return 0
	}
	return int(e.Data[AtVersion+1])
}

// Base reads the base block.
func (e *EDID) Base() Base {
	b := e.Block(0)
	base := Base{
		Revision: e.revision(), PowerStates: field.Flags(b.Bits(AtFeatures, 7, 5), "off", "suspend", "standby"),
		SRGB: b.Bit(AtFeatures, 2), PreferredIsNative: b.Bit(AtFeatures, 1), ContinuousFrequency: b.Bit(AtFeatures, 0),
		Extensions: b.At(AtExtensionCount),
	}
	if b.At(AtSize) != 0 && b.At(AtSize+1) != 0 {
		base.MaxWidthCM, base.MaxHeightCM = b.At(AtSize), b.At(AtSize+1)
	}
	digital := b.Bit(AtInput, 7)
	if digital && base.Revision >= 4 {
		base.YCbCr444, base.YCbCr422 = e.baseEncodings()
		return base
	}
	base.ColorType = field.Name(b.Bits(AtFeatures, 4, 3), "monochrome", "rgb", "non-rgb", "undefined")
	base.DFP = digital && b.Bit(AtInput, 0)
	if !digital {
		levels := [4][2]int{{700, 300}, {714, 286}, {1000, 400}, {700, 0}}[b.Bits(AtInput, 6, 5)]
		base.Analog = &Analog{
			VideoMV: levels[0], SyncMV: levels[1], Setup: b.Bit(AtInput, 4),
			Sync: field.Flags(b.At(AtInput), "serration", "on-green", "composite", "separate"),
		}
	}
	return base
}

func (e *EDID) baseEncodings() (ycbcr444, ycbcr422 bool) {
	b := e.Block(0)
	stated := b.Bit(AtInput, 7) && e.revision() >= 4
	return stated && b.Bit(AtFeatures, 3), stated && b.Bit(AtFeatures, 4)
}

func (e *EDID) version() string {
	if revision := e.revision(); revision >= 1 && revision <= 4 {
		return [...]string{1: "1.1", "1.2", "1.3", "1.4"}[revision]
	}
	return strconv.Itoa(int(e.Data[AtVersion])) + "." + strconv.Itoa(int(e.Data[AtVersion+1]))
}

func (e *EDID) date() Date {
	const firstYear, modelYear, lastWeek = 1990, 0xff, 54
	week, year := int(e.Data[AtWeek]), int(e.Data[AtWeek+1])
	date := Date{Year: firstYear + year, ModelYear: week == modelYear}
	if week <= lastWeek {
		date.Week = week
	}
	return date
}

func (e *EDID) input() Input {
	b := e.Block(0)
	switch {
	case !b.Bit(AtInput, 7):
		return Input{Interface: InterfaceAnalog}
	case e.revision() < 4:
		return Input{Digital: true}
	}
	input := Input{Digital: true, Depth: [8]pixel.Depth{1: 6, 8, 10, 12, 14, 16}[b.Bits(AtInput, 6, 4)]}
	if code := b.Bits(AtInput, 3, 0); code < len(interfaces) {
		input.Interface = interfaces[code]
	}
	return input
}

var interfaces = [...]Interface{1: InterfaceDVI, InterfaceHDMI, InterfaceHDMI, InterfaceMDDI, InterfaceDisplayPort}

// aspectRatio reads the size bytes of an EDID 1.4 that sets only one of them.
func (e *EDID) aspectRatio() float64 {
	landscape, portrait := float64(e.Data[AtSize]), float64(e.Data[AtSize+1])
	switch {
	case e.revision() < 4 || (landscape == 0) == (portrait == 0):
		return 0
	case landscape != 0:
		return (landscape + 99) / 100
	default:
		return field.Round(100 / (portrait + 99))
	}
}

func (e *EDID) chromaticity(room *Decoder) *Chromaticity {
	b := e.Block(0).Take(AtChromaticity, 10)
	if b.All(0) {
		return nil
	}
	return keep(&room.chromaticity, Chromaticity{
		Red: point(b.Bits(0, 7, 4), b[2:]), Green: point(b.Bits(0, 3, 0), b[4:]),
		Blue: point(b.Bits(1, 7, 4), b[6:]), White: point(b.Bits(1, 3, 0), b[8:]),
	})
}

// point joins two 10-bit fractions from their high bytes and four low bits, to four decimals.
func point(low int, high field.Bytes) Point {
	decimal := func(fraction int) float64 { return float64((fraction*10000+512)/1024) / 10000 }
	return Point{X: decimal(high.At(0)<<2 | low>>2), Y: decimal(high.At(1)<<2 | low&3)}
}
