package displayid

import (
	"math"

	"displayd/internal/edid/field"
	"displayd/internal/pixel"
)

// Parameters is a display parameters block of either version.
type Parameters struct {
	WidthMM      float64     `json:"width_mm"`
	HeightMM     float64     `json:"height_mm"`
	NativeWidth  int         `json:"native_width"`
	NativeHeight int         `json:"native_height"`
	Gamma        float64     `json:"gamma,omitempty"`
	NativeDepth  pixel.Depth `json:"native_depth,omitempty"`
	Features     []string    `json:"features,omitempty"`

	// Only DisplayID 1.x has these.
	AspectRatio  float64     `json:"aspect_ratio,omitempty"`
	OverallDepth pixel.Depth `json:"overall_depth,omitempty"`

	// Only DisplayID 2.x has these. MaxLuminance is for a tenth of the screen.
	ScanOrder              string  `json:"scan_order,omitempty"`
	Technology             string  `json:"technology,omitempty"`
	Color                  *Color  `json:"color,omitempty"`
	MaxLuminance           float64 `json:"max_luminance,omitempty"`
	MaxFullScreenLuminance float64 `json:"max_full_screen_luminance,omitempty"`
	MinLuminance           float64 `json:"min_luminance,omitempty"`
}

// NativeSize reads the pixels of the panel from a parameters block.
func (b DataBlock) NativeSize() (width, height int) { return b.Payload().U16(4), b.Payload().U16(6) }

// SizeMM reads the size of the picture from a parameters block.
func (b DataBlock) SizeMM() (width, height float64) {
	p, perMM := b.Payload(), 10.0
	if b.Tag() == TagParameters2 && b.Bytes.Bit(1, 7) {
		perMM = 1
	}
	return float64(p.U16(0)) / perMM, float64(p.U16(2)) / perMM
}

// Parameters reads a TagParameters or TagParameters2 block.
func (b DataBlock) Parameters() (v Parameters) {
	p := b.Payload()
	v.WidthMM, v.HeightMM = b.SizeMM()
	v.NativeWidth, v.NativeHeight = b.NativeSize()
	if b.Tag() == TagParameters {
		v.Features = field.Flags(p.At(8), "deinterlacing", "audio-info-packets", "fixed-pixel-format", "fixed-timing",
			"power-management", "audio-override", "separate-audio-inputs", "audio")
		v.Gamma, v.AspectRatio = p.Gamma(9), float64(p.At(10)+100)/100
		v.NativeDepth, v.OverallDepth = pixel.Depth(p.Bits(11, 3, 0)+1), pixel.Depth(p.Bits(11, 7, 4)+1)
		return v
	}
	v.ScanOrder = field.Name(p.Bits(8, 2, 0), "right-then-down", "left-then-down", "down-then-left", "up-then-left",
		"left-then-up", "right-then-up", "up-then-right", "down-then-right")
	v.Features = field.Flags(p.Bits(8, 3, 3)|p.Bits(8, 7, 7)<<1|p.Bits(27, 7, 7)<<2, "luminance-is-guidance", "external-audio", "dark-theme")
	v.Color = &Color{CIE1976: p.Bit(8, 6), Primaries: points(p.Take(9, 9)), WhitePoints: points(p.Take(18, 3))}
	v.MaxFullScreenLuminance, v.MaxLuminance, v.MinLuminance = luminance(p.U16(21)), luminance(p.U16(23)), luminance(p.U16(25))
	v.NativeDepth = [8]pixel.Depth{1: 6, 8, 10, 12, 16}[p.Bits(27, 2, 0)]
	v.Technology = field.Name(p.Bits(27, 6, 4), "", "lcd", "oled")
	v.Gamma = p.Gamma(28)
	return v
}

func parametersDetails(b DataBlock, details *Details) { details.Parameters = new(b.Parameters()) }

// luminance reads a half-precision float in cd/m². Anything but a finite positive number is "not given".
func luminance(half int) float64 {
	exponent, fraction := half>>10, float64(half&0x3ff)
	switch {
	case exponent >= 0x1f:
		return 0
	case exponent == 0:
		return field.Round(math.Ldexp(fraction, -24))
	default:
		return field.Round(math.Ldexp(1024+fraction, exponent-25))
	}
}

// Brightness is the range of the backlight for standard content, in cd/m².
type Brightness struct {
	MinLuminance       float64 `json:"min_luminance"`
	SuggestedLuminance float64 `json:"suggested_max_luminance"`
	BoostLuminance     float64 `json:"boost_luminance"`
}

func brightnessDetails(b DataBlock, details *Details) {
	p := b.Payload()
	details.Brightness = &Brightness{luminance(p.U16(0)), luminance(p.U16(2)), luminance(p.U16(4))}
}

// Point is a colour in CIE 1931 coordinates, unless its block says otherwise.
type Point struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

// points reads pairs of 12-bit fractions.
func points(p field.Bytes) (read []Point) {
	for ; len(p) >= 3; p = p[3:] {
		read = append(read, Point{field.Round(float64(p.U24(0)&0xfff) / 4096), field.Round(float64(p.U24(0)>>12) / 4096)})
	}
	return read
}

// Color gives the primaries, or a standard colour space in their place.
type Color struct {
	// CIE1976 makes the points u' and v'.
	CIE1976     bool    `json:"cie_1976,omitempty"`
	Sequential  bool    `json:"field_sequential,omitempty"`
	Space       string  `json:"space,omitempty"`
	Primaries   []Point `json:"primaries,omitempty"`
	WhitePoints []Point `json:"white_points,omitempty"`
	// TransferID is the ID of the Transfer that goes with these colours, or 0.
	TransferID int `json:"transfer_id,omitempty"`
}

func colorDetails(b DataBlock, details *Details) {
	p := b.Payload()
	color := Color{CIE1976: b.Bytes.Bit(1, 7), Sequential: p.Bit(0, 7), TransferID: b.Bytes.Bits(1, 6, 3)}
	size := 3 * p.Bits(0, 6, 4)
	color.Primaries = points(p.Take(1, size))
	if size == 0 {
		size = 1
		color.Space = field.Name(p.At(1), "srgb", "bt601", "bt709", "adobe-rgb", "dci-p3", "ntsc", "ebu", "adobe-wide-gamut-rgb", "dicom")
	}
	color.WhitePoints = points(p.Take(1+size, 3*p.Bits(0, 3, 0)))
	details.Color = &color
}

// Transfer gives the response from signal to light.
type Transfer struct {
	ID           int     `json:"id,omitempty"`
	FirstIsWhite bool    `json:"first_is_white"`
	Individual   bool    `json:"individual_curves"`
	Curves       []Curve `json:"curves,omitempty"`
}

// Curve is either samples that rise to 1023, or four coefficients and a gamma.
type Curve struct {
	Samples      []int   `json:"samples,omitempty"`
	Coefficients []int   `json:"coefficients,omitempty"`
	Gamma        float64 `json:"gamma,omitempty"`
}

func transferDetails(b DataBlock, details *Details) {
	p := b.Payload()
	transfer := Transfer{ID: b.Bytes.Bits(1, 7, 4), FirstIsWhite: p.Bit(0, 7), Individual: p.Bit(0, 6)}
	for rest := p.From(1); rest.At(0) > 0; {
		size, curve := rest.At(0), Curve{}
		if p.Bit(0, 5) {
			size++
			curve = Curve{Coefficients: []int{rest.At(1), rest.At(2), rest.At(3), rest.At(4)}, Gamma: rest.Gamma(5)}
		} else {
			curve.Samples = Samples(0, rest.Take(1, size-1))
		}
		if size > len(rest) {
			break
		}
		transfer.Curves, rest = append(transfer.Curves, curve), rest[size:]
	}
	details.Transfer = &transfer
}

// Samples adds up the steps of a transfer curve. Its last sample is not stored: it is always 1023.
func Samples(level int, steps field.Bytes) []int {
	samples := make([]int, 0, len(steps)+1)
	for _, step := range steps {
		level += int(step)
		samples = append(samples, level)
	}
	return append(samples, 1023)
}
