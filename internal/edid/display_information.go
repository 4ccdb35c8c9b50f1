package edid

import (
	"fmt"
	"slices"

	"displayd/internal/edid/field"
	"displayd/internal/edid/finding"
)

// DisplayInformation is the display information extension (VESA DI-EXT), as
// edid-decode reads it. A zero value is not stated. A spec has the same keys as the JSON.
//
// This adds a DI-EXT block, with the keys that `edid decode --json` shows for one.
type DisplayInformation struct {
	Version int `json:"version" toml:"-"`

	Interface string `json:"interface" toml:"interface"` // [DIInterfaces]. Default: `analog` for `vga`, else `dvi`
	// The fields down to CrossoverMHz are for a digital interface.
	InterfaceVersion  string   `json:"interface_version,omitempty" toml:"interface_version"`   // A version and release (`"1.0/0.0"`), a letter, or a date (`"1999-04-02"`)
	InterfaceFeatures []string `json:"interface_features,omitempty" toml:"interface_features"` // Any of [DIInterfaceFeatures]
	DataEnable        string   `json:"data_enable,omitempty" toml:"data_enable"`               // [DIDataEnables]
	ClockEdge         string   `json:"clock_edge,omitempty" toml:"clock_edge"`                 // [DIClockEdges]
	DataFormat        string   `json:"data_format,omitempty" toml:"data_format"`               // [DIDataFormats]. Dual-link DVI has its own. Default: `24-bit`
	MinClockMHz       int      `json:"min_clock_mhz,omitempty" toml:"min_clock_mhz"`           // The slowest clock of one link
	MaxClockMHz       int      `json:"max_clock_mhz,omitempty" toml:"max_clock_mhz"`           // The fastest
	CrossoverMHz      int      `json:"crossover_mhz,omitempty" toml:"crossover_mhz"`           // Where the second link comes into use

	SubpixelLayout      string   `json:"subpixel_layout,omitempty" toml:"subpixel_layout"`           // [DISubpixelLayouts]
	SubpixelArrangement string   `json:"subpixel_arrangement,omitempty" toml:"subpixel_arrangement"` // [DISubpixelArrangements]
	SubpixelShape       string   `json:"subpixel_shape,omitempty" toml:"subpixel_shape"`             // [DISubpixelShapes]
	HPitchMM            float64  `json:"h_pitch_mm,omitempty" toml:"h_pitch_mm"`                     // Up to 2.55
	VPitchMM            float64  `json:"v_pitch_mm,omitempty" toml:"v_pitch_mm"`                     // Up to 2.55
	View                string   `json:"view,omitempty" toml:"view"`                                 // [DIViews]
	Use                 string   `json:"use,omitempty" toml:"use"`                                   // [DIUses]
	Features            []string `json:"features,omitempty" toml:"features"`                         // Any of [DIFeatures]
	Stereo              string   `json:"stereo,omitempty" toml:"stereo"`                             // [DIStereos]

	RateConversion string  `json:"rate_conversion,omitempty" toml:"rate_conversion"` // The rates that the display converts: [DIRateConversions]
	ConvertedVHz   float64 `json:"converted_v_hz,omitempty" toml:"converted_v_hz"`   // Up to 655.34
	ConvertedHKHz  float64 `json:"converted_h_khz,omitempty" toml:"converted_h_khz"` // Up to 655.34

	Rotation          string   `json:"rotation,omitempty" toml:"rotation"`                     // [DIRotations]
	ZeroPixel         string   `json:"zero_pixel" toml:"zero_pixel"`                           // [DIZeroPixels]. Default: the first
	FastScan          string   `json:"fast_scan,omitempty" toml:"fast_scan"`                   // [DIFastScans]
	AspectConversions []string `json:"aspect_conversions,omitempty" toml:"aspect_conversions"` // Any of [DIAspectConversions]

	DefaultDecoding   string   `json:"default_decoding,omitempty" toml:"default_decoding"`     // [DIDecodings]
	PreferredDecoding string   `json:"preferred_decoding,omitempty" toml:"preferred_decoding"` // [DIPreferredDecodings]
	Decodings         []string `json:"decodings,omitempty" toml:"decodings"`                   // Any values of `default_decoding`
	BGRDepths         [3]int   `json:"bgr_depths,omitzero" toml:"bgr_depths"`                  // Up to 16 bits each for blue, green and red
	YCbCrDepths       [3]int   `json:"ycbcr_depths,omitzero" toml:"ycbcr_depths"`              // Likewise for Cb, Y and Cr

	WhiteCurve []int `json:"white_curve,omitempty" toml:"white_curve"` // Up to 45 gamma samples from 0 to 255
	BlueCurve  []int `json:"blue_curve,omitempty" toml:"blue_curve"`   // In place of `white_curve`: up to 15 samples
	GreenCurve []int `json:"green_curve,omitempty" toml:"green_curve"` // As many
	RedCurve   []int `json:"red_curve,omitempty" toml:"red_curve"`     // As many
}

// The values of DisplayInformation's fields, by their codes or bits.
var (
	DIInterfaces = []string{
		"analog", "dvi", "dvi-single", "dvi-dual-resolution", "dvi-dual-color", "dvi-consumer",
		"plug-and-display", "dfp", "openldi-single", "openldi-dual", "openldi-consumer",
	}
	DIInterfaceFeatures = []string{"packet-video", "double-clocking", "hdcp"}
	DIDataEnables       = []string{"", field.Reserved, "low", "high"}
	DIClockEdges        = []string{"", "rising", "falling", "both"}
	DIDataFormats       = []string{0x15: "8-over-8", 0x19: "12-over-12", 0x24: "24-bit", 0x48: "48-bit-resolution", 0x49: "48-bit-color"}

	DISubpixelLayouts      = []string{"", "rgb", "bgr", "quad-green-bottom-left", "quad-green-bottom-right"}
	DISubpixelArrangements = []string{"", "delta", "stripe", "stripe-offset", "quad"}
	DISubpixelShapes       = []string{"", "round", "square", "rectangular", "oval", "elliptical"}
	DIViews                = []string{"", "direct", "reflected", "both"}
	DIUses                 = []string{"", "group", "desktop", "eyepiece"}
	DIFeatures             = []string{
		"fixed-pixel-format", "transparent", "ddc-ci", "legacy-modes", "scaler", "centering", "conditional-update",
		"interlaced", "frame-lock", "portrait", "projector", "dithering",
	}
	DIStereos         = []string{"", "field-sequential", "column-interleaved", "line-interleaved"}
	DIRateConversions = []string{"", "vertical", "horizontal", "both"}

	DIRotations         = []string{"", "fixed", "pivots-default", "pivots-current"}
	DIZeroPixels        = []string{"upper-left", "upper-right", "lower-left", "lower-right"}
	DIFastScans         = []string{"", "long-axis", "short-axis"}
	DIAspectConversions = []string{"variable", "squeeze", "zoom", "full"}

	DIDecodings = []string{
		"", "bgr", "yc-ntsc", "yc-pal", "yc-secam", "ycbcr444", "ycbcr422", "ycbcr420",
		"ycbcr-260m", "ypbpr-240m", "ycbcr-274m", "ypbpr-274m", "betacam", "m-2", "monochrome",
	}
	DIPreferredDecodings = []string{"", "bgr", "yc", "component", "monochrome"}
)

// DICurveRoom is the most samples of a white curve. The three colours share as many.
const DICurveRoom = 45

// Layout implements field.Layout.
func (v *DisplayInformation) Layout(c *field.Codec) {
	c.Byte(1).Known(v.Version != 0, "the version of the display information").Int(&v.Version)
	if layNamed(c.Byte(2), &v.Interface, DIInterfaces, "the digital interface"); v.IsDigital() {
		v.layDigital(c)
	} else {
		c.Filled(2, 12, 0, finding.ReservedBits, "for an analog input, the digital interface bytes")
	}
	layNamed(c.Byte(0x0e), &v.SubpixelLayout, DISubpixelLayouts, "the sub-pixel layout")
	layNamed(c.Byte(0x0f), &v.SubpixelArrangement, DISubpixelArrangements, "the sub-pixel arrangement")
	layNamed(c.Byte(0x10), &v.SubpixelShape, DISubpixelShapes, "the sub-pixel shape")
	c.Byte(0x11).Fraction(&v.HPitchMM, 100)
	c.Byte(0x12).Fraction(&v.VPitchMM, 100)
	c.Bits(0x13, 6, 5).Name(&v.View, DIViews...)
	c.Bits(0x13, 3, 2).Name(&v.Use, DIUses...)
	for i, bit := range []field.Span{
		c.Bit(0x13, 7), c.Bit(0x13, 4), c.Bit(0x13, 1), c.Bit(0x14, 7), c.Bit(0x14, 3), c.Bit(0x14, 2), c.Bit(0x14, 1),
		c.Bit(0x14, 0), c.Bit(0x15, 7), c.Bit(0x1a, 5), c.Bit(0x1a, 0), c.Bit(0x1f, 7),
	} {
		field.Set(bit, &v.Features, DIFeatures[i])
	}
	layNamed(c.Bits(0x14, 6, 4), &v.Stereo, DIStereos, "the stereo mode")
	c.Bits(0x15, 6, 5).Name(&v.RateConversion, DIRateConversions...)
	c.Word(0x16).Max(0xfffe, "the converted refresh rate").Fraction(&v.ConvertedVHz, 100)
	c.Word(0x18).Max(0xfffe, "the converted line rate").Fraction(&v.ConvertedHKHz, 100)
	c.Bits(0x1a, 7, 6).Name(&v.Rotation, DIRotations...)
	c.Bits(0x1a, 4, 3).Name(&v.ZeroPixel, DIZeroPixels...)
	layNamed(c.Bits(0x1a, 2, 1), &v.FastScan, DIFastScans, "the scan direction")
	v.layColor(c)
	field.Set(c.Bits(0x26, 7, 4), &v.AspectConversions, DIAspectConversions...)
	for offset, mask := range [...]int{0x13: 0x01, 0x15: 0x1f, 0x1e: 0x03, 0x1f: 0x7f, 0x26: 0x0f} {
		c.Reserved(offset, mask, "the display information extension")
	}
	c.Filled(0x27, 0x51-0x27, 0, finding.ReservedBits, "the reserved bytes of the display information")
	v.layGamma(c, 0x51)
}

// layNamed binds a name, where the codes past the last one are reserved.
func layNamed(s field.Span, v *string, names []string, what string) {
	s.Max(len(names)-1, what).Name(v, names...)
}

// IsDigital reports whether the fields of a digital interface count.
func (v *DisplayInformation) IsDigital() bool { return v.Interface != DIInterfaces[0] }

// DataFormats returns those that the interface can have. Each kind of dual-link DVI has one.
func (v *DisplayInformation) DataFormats() []string {
	switch v.Interface {
	case "dvi-dual-resolution":
		return []string{"48-bit-resolution"}
	case "dvi-dual-color":
		return []string{"48-bit-color"}
	default:
		return slices.DeleteFunc(slices.Clone(DIDataFormats), func(name string) bool { return name == "" })
	}
}

func (v *DisplayInformation) layDigital(c *field.Codec) {
	const singleLink = 0xffff
	v.layInterfaceVersion(c, 3)
	c.Bits(7, 7, 6).Known(v.DataEnable != field.Reserved, "the data enable signal").Name(&v.DataEnable, DIDataEnables...)
	c.Bits(7, 5, 4).Name(&v.ClockEdge, DIClockEdges...)
	field.Set(c.Bits(7, 3, 1), &v.InterfaceFeatures, DIInterfaceFeatures...)
	c.Reserved(7, 0x01, "the digital interface")
	field.Enum(c.Byte(8).Known(slices.Contains(v.DataFormats(), v.DataFormat), "for this interface, the data format"), &v.DataFormat, DIDataFormats...)
	c.Byte(9).Max(0xfe, "the least clock").Int(&v.MinClockMHz)
	c.Word(10).Max(0xfffe, "the greatest clock").Int(&v.MaxClockMHz)
	field.Coded(c.Word(12), &v.CrossoverMHz, func(code int) int { return code % singleLink })
}

// The forms of an interface version, in the top bits of its first byte.
const (
	versionByNumber = 1 + iota
	versionByLetter
	versionByDate
)

func (v *DisplayInformation) layInterfaceVersion(c *field.Codec, at int) {
	c.String(at, 4, &v.InterfaceVersion, spellInterfaceVersion, func(text string) []byte {
		data, ok := packInterfaceVersion(text)
		if !ok {
			c.Fail(fmt.Errorf("%s is no interface version", field.Quote(text)))
		}
		return data
	})
	if packed, ok := packInterfaceVersion(v.InterfaceVersion); c.Inspecting() && (!ok || !slices.Equal(packed, c.Data().Raw.Take(at, 4))) {
		c.Fault(at, finding.ReservedValue, "the interface version is neither blank, nor a number, a letter or a date")
	}
}

func spellInterfaceVersion(b field.Bytes) string {
	switch b.Bits(0, 7, 6) {
	case versionByNumber:
		return fmt.Sprintf("%d.%d/%d.%d", b.Bits(0, 5, 0), b.At(1), b.At(2), b.At(3))
	case versionByLetter:
		return b.Take(1, 1).Text()
	case versionByDate:
		return fmt.Sprintf("%d-%02d-%02d", FirstYear+b.At(1), b.At(2), b.At(3))
	default:
		return ""
	}
}

// packInterfaceVersion is the inverse of spellInterfaceVersion, and reports whether the text has one of its forms.
func packInterfaceVersion(text string) ([]byte, bool) {
	var a, b, c, d int
	data, inRange := make([]byte, 4), true
	if _, err := fmt.Sscanf(text, "%d.%d/%d.%d", &a, &b, &c, &d); err == nil {
		data, inRange = []byte{versionByNumber<<6 | byte(a), byte(b), byte(c), byte(d)}, b <= 99 && d <= 99
	} else if _, err := fmt.Sscanf(text, "%d-%d-%d", &a, &b, &c); err == nil {
		data, inRange = []byte{versionByDate << 6, byte(a - FirstYear), byte(b), byte(c)}, b >= 1 && b <= 12 && c >= 1 && c <= 31
	} else if len(text) == 1 {
		data[0], data[1] = versionByLetter<<6, text[0]
	}
	return data, inRange && spellInterfaceVersion(data) == text
}

// IsInterfaceVersion reports whether text can be a DisplayInformation's InterfaceVersion.
func IsInterfaceVersion(text string) bool {
	_, ok := packInterfaceVersion(text)
	return ok
}

func (v *DisplayInformation) layColor(c *field.Codec) {
	layNamed(c.Byte(0x1b), &v.DefaultDecoding, DIDecodings, "the default colour decoding")
	layNamed(c.Byte(0x1c), &v.PreferredDecoding, DIPreferredDecodings, "the preferred colour decoding")
	for i, decoding := range DIDecodings[1:] {
		field.Set(c.Bit(0x1d+i/8, 7-i%8), &v.Decodings, decoding)
	}
	for i := range v.BGRDepths {
		c.Byte(0x20+i).Max(16, "a channel's depth").Int(&v.BGRDepths[i])
		c.Byte(0x23+i).Max(16, "a channel's depth").Int(&v.YCbCrDepths[i])
	}
}

func (v *DisplayInformation) layGamma(c *field.Codec, at int) {
	kinds := [4][]*[]int{1: {&v.WhiteCurve}, 2: {&v.BlueCurve, &v.GreenCurve, &v.RedCurve}}
	kind, count := c.Bits(at, 7, 6).Max(2, "the kind of gamma curve"), c.Bits(at, 5, 0)
	for code, curves := range kinds {
		if c.IsNew() && curves != nil && len(*curves[0]) > 0 {
			kind.Put(code)
			count.Put(len(*curves[0]))
		}
	}
	curves := kinds[kind.Code()]
	if kind.Code() == 0 {
		c.Padding(at)
	}
	for i, curve := range curves {
		room := DICurveRoom / len(curves)
		start, used := at+1+i*room, min(count.Code(), room)
		count.Known(i > 0 || used > 0 && used == count.Code(), "the length of the gamma curve")
		field.Codes(c, start, used, curve)
		c.Filled(start+used, room-used, 0, finding.Padding, "the bytes after the gamma curve")
	}
}
