package displayid

import (
	"fmt"
	"strings"

	"displayd/internal/edid/field"
	"displayd/internal/pixel"
	"displayd/internal/timing"
)

// DepthSet is a set of depths: bit 0 is 6 bits, bit 1 is 8, and so on up to 16.
type DepthSet uint8

var allDepths = [...]pixel.Depth{6, 8, 10, 12, 14, 16}

// List returns the depths, least first.
func (s DepthSet) List() []pixel.Depth { return field.SharedFlags(int(s), allDepths[:]) }

// DepthSets reads a TagInterface or TagInterfaceFeatures block's depths, in the order of pixel.Encodings.
func (b DataBlock) DepthSets() [4]DepthSet {
	p := b.Payload().Take(0, 4)
	if b.Tag() == TagInterface {
		p = b.Payload().Take(2, 3)
	}
	// The subsampled encodings start at 8 bits.
	return [4]DepthSet{DepthSet(p.Bits(0, 5, 0)), DepthSet(p.Bits(1, 5, 0)), DepthSet(p.Bits(2, 4, 0) << 1), DepthSet(p.Bits(3, 4, 0) << 1)}
}

// Depths lists the depths of each encoding.
type Depths struct {
	RGB      []pixel.Depth `json:"rgb_depths,omitempty"`
	YCbCr444 []pixel.Depth `json:"ycbcr444_depths,omitempty"`
	YCbCr422 []pixel.Depth `json:"ycbcr422_depths,omitempty"`
	YCbCr420 []pixel.Depth `json:"ycbcr420_depths,omitempty"`
}

func (b DataBlock) depths() Depths {
	sets := b.DepthSets()
	return Depths{sets[0].List(), sets[1].List(), sets[2].List(), sets[3].List()}
}

// Interface is DisplayID 1.x's display interface block.
type Interface struct {
	Type    string `json:"type"`
	Links   int    `json:"links,omitempty"`
	Version string `json:"version"`
	Depths
	Protection        string  `json:"content_protection,omitempty"`
	ProtectionVersion string  `json:"content_protection_version,omitempty"`
	Spread            string  `json:"spread_spectrum,omitempty"`
	SpreadPercent     float64 `json:"spread_percent,omitempty"`
	// Signalling holds the options of LVDS and of proprietary interfaces.
	Signalling []string `json:"signalling,omitempty"`
}

func interfaceDetails(b DataBlock, details *Details) {
	const analog, lvds, proprietary = 0, 1, 11
	p := b.Payload()
	v := Interface{
		Type: field.Name(p.Bits(0, 7, 4), "analog", "lvds", "tmds", "rsds", "dvi-d", "dvi-i-analog", "dvi-i-digital",
			"hdmi-a", "hdmi-b", "mddi", "displayport", "proprietary"),
		Links: p.Bits(0, 3, 0), Version: p.Version(1), Depths: b.depths(),
		Protection: field.Name(p.Bits(5, 3, 0), "", "hdcp", "dtcp", "dpcp"),
		Spread:     field.Name(p.Bits(7, 7, 6), "", "down", "center"), SpreadPercent: float64(p.Bits(7, 3, 0)) / 10,
	}
	if v.Protection != "" {
		v.ProtectionVersion = p.Version(6)
	}
	strobe := []string{"rising-edge", "active-low", "fixed-mode"}
	switch p.Bits(0, 7, 4) {
	case analog:
		v.Type, v.Links = field.Name(v.Links, "vga", "navi-v", "navi-d"), 0
	case lvds:
		v.Signalling = append(field.Flags(p.At(8), "3.3v", "5v", "12v", "2.8v", "6-bit-mapping"), field.Flags(p.At(9), strobe...)...)
	case proprietary:
		v.Signalling = field.Flags(p.At(8), strobe...)
	}
	details.Interface = &v
}

// InterfaceFeatures is DisplayID 2.x's interface features block.
type InterfaceFeatures struct {
	Depths
	// Min420Clock is the pixel clock from which 4:2:0 is taken, or 0 for any.
	Min420Clock  timing.KHz   `json:"min_ycbcr420_clock_khz,omitempty"`
	AudioRatesHz []int        `json:"audio_rates_hz,omitempty"`
	ColorSpaces  []ColorSpace `json:"color_spaces,omitempty"`
}

// ColorSpace is a gamut with the transfer function that goes with it.
type ColorSpace struct {
	Gamut    string `json:"gamut"`
	Transfer string `json:"transfer"`
}

// The transfer functions of high dynamic range.
const (
	TransferPQ  = "pq"
	TransferHLG = "hlg"
)

var standardColorSpaces = [...]ColorSpace{
	{"srgb", "srgb"}, {"bt601", "bt601"}, {"bt709", "bt1886"}, {"adobe-rgb", "adobe-rgb"},
	{"dci-p3", "dci-p3"}, {"bt2020", "bt2020"}, {"bt2020", TransferPQ},
}

// ColorSpaces reads them from a TagInterfaceFeatures block.
func (b DataBlock) ColorSpaces() []ColorSpace {
	p := b.Payload()
	spaces := field.Flags(p.At(6), standardColorSpaces[:]...)
	for _, pair := range p.Take(9, p.Bits(8, 2, 0)) {
		spaces = append(spaces, ColorSpace{
			field.Name(int(pair>>4), "undefined", "srgb", "bt601", "bt709", "adobe-rgb", "dci-p3", "bt2020", "custom"),
			field.Name(int(pair&15), "undefined", "srgb", "bt601", "bt1886", "adobe-rgb", "dci-p3", "bt2020", "gamma", TransferPQ, TransferHLG, "custom"),
		})
	}
	return spaces
}

func featuresDetails(b DataBlock, details *Details) {
	p := b.Payload()
	details.InterfaceFeatures = &InterfaceFeatures{
		Depths: b.depths(), Min420Clock: timing.KHz(74250 * p.At(4)),
		AudioRatesHz: field.Flags(p.Bits(5, 7, 5), 48000, 44100, 32000), ColorSpaces: b.ColorSpaces(),
	}
}

// Stereo says how the two eyes' pictures are sent.
type Stereo struct {
	// Timings says which timings may be stereo.
	Timings string `json:"timings"`
	Method  string `json:"method"`
	// Eye is the view that comes first, on the left, on top, or through this interface.
	Eye       string `json:"eye,omitempty"`
	Mirroring string `json:"mirroring,omitempty"`
	// Pattern is eight rows of L and R, for interleaved pixels.
	Pattern      []string `json:"pattern,omitempty"`
	Views        int      `json:"views,omitempty"`
	Interleaving int      `json:"interleaving,omitempty"`
}

func stereoDetails(b DataBlock, details *Details) {
	const sequential, sideBySide, interleaved, dual, multiView, stacked, proprietary = 0, 1, 2, 3, 4, 5, 0xff
	p := b.Payload()
	stereo := Stereo{
		Timings: field.Name(b.Bytes.Bits(1, 7, 6), "marked", "marked-and-listed", "all", "listed"),
		Method:  field.Name(p.At(1), "field-sequential", "side-by-side", "pixel-interleaved", "dual-interface", "multi-view", "stacked"),
	}
	eye := field.Name(p.Bits(2, 0, 0), "left", "right")
	switch p.At(1) {
	case sequential, sideBySide, stacked:
		stereo.Eye = eye
	case dual:
		stereo.Eye, stereo.Mirroring = eye, field.Name(p.Bits(2, 2, 1), "", "left-right", "top-bottom")
	case interleaved:
		for _, row := range p.Take(2, 8) {
			stereo.Pattern = append(stereo.Pattern, strings.NewReplacer("1", "L", "0", "R").Replace(fmt.Sprintf("%08b", row)))
		}
	case multiView:
		stereo.Views, stereo.Interleaving = p.At(2), p.At(3)
	case proprietary:
		stereo.Method = "proprietary"
	}
	details.Stereo = &stereo
}
