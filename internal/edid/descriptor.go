package edid

import (
	"displayd/internal/edid/field"
	"displayd/internal/edid/listed"
)

// DescriptorTag is the kind of a descriptor that is no timing.
type DescriptorTag uint8

// The kinds of descriptor. Tags up to DescriptorLastVendor are the manufacturer's own.
const (
	DescriptorLastVendor      DescriptorTag = 0x0f
	DescriptorDummy           DescriptorTag = 0x10
	DescriptorEstablished3    DescriptorTag = 0xf7
	DescriptorCVTCodes        DescriptorTag = 0xf8
	DescriptorColorManagement DescriptorTag = 0xf9
	DescriptorStandardTimings DescriptorTag = 0xfa
	DescriptorColorPoints     DescriptorTag = 0xfb
	DescriptorName            DescriptorTag = 0xfc
	DescriptorRangeLimits     DescriptorTag = 0xfd
	DescriptorText            DescriptorTag = 0xfe
	DescriptorSerial          DescriptorTag = 0xff
)

// descriptorDataOffset is where the data of a descriptor that is no timing starts.
const descriptorDataOffset = 5

// Descriptor is 18 bytes that hold a detailed timing, a string or other data.
type Descriptor struct {
	// Offset counts from the start of Block.
	Block, Offset int
	Bytes         field.Bytes

	revision int
	flags    byte
}

// IsTiming reports whether the descriptor is a detailed timing.
func (d Descriptor) IsTiming() bool { return d.Bytes.U16(0) != 0 }

// Tag returns the kind of descriptor, and 0 for a timing.
func (d Descriptor) Tag() DescriptorTag {
	return descriptorTag(d.Bytes)
}

func descriptorTag(b field.Bytes) DescriptorTag {
	if len(b) < 4 || b[0]|b[1] != 0 {
		return 0
	}
	return DescriptorTag(b[3])
}

// Detailed reads a detailed timing.
func (d Descriptor) Detailed() listed.Detailed { return listed.ParseDetailed(d.Bytes, d.flags) }

// Text reads a name, a serial number or another string.
func (d Descriptor) Text() string { return d.data().Text() }

func (d Descriptor) data() field.Bytes { return d.Bytes.From(descriptorDataOffset) }

func (d Descriptor) place() listed.Place {
	return listed.Place{Block: d.Block, Offset: d.Offset, Size: listed.DetailedSize}
}

// cvtCodes returns the four codes of a DescriptorCVTCodes, if it is of the one known version.
func (d Descriptor) cvtCodes() field.Bytes {
	if d.data().At(0) != 1 {
		return nil
	}
	return d.data().From(1)
}

// DescriptorDetails is what one descriptor says. Besides its place and name,
// only the field of its kind is set; one that is not understood has Bytes.
type DescriptorDetails struct {
	Offset int    `json:"offset"`
	Name   string `json:"name"`

	Timing          *DetailedTiming  `json:"timing,omitempty"`
	Text            string           `json:"text,omitempty"`
	RangeLimits     *RangeLimits     `json:"range_limits,omitempty"`
	CVTCodes        []listed.CVTCode `json:"cvt_codes,omitempty"`
	WhitePoints     []WhitePoint     `json:"white_points,omitempty"`
	ColorManagement *ColorManagement `json:"color_management,omitempty"`
	Bytes           string           `json:"bytes,omitempty"`
}

// DetailedTiming names a detailed timing as a MODE, and adds what a mode does not hold.
type DetailedTiming struct {
	Mode string `json:"mode"`
	listed.Detailed
}

// WhitePoint is a white point besides that of the base block.
type WhitePoint struct {
	Index int `json:"index"`
	Point
	Gamma float64 `json:"gamma,omitempty"`
}

// ColorManagement holds the coefficients of each primary's response.
type ColorManagement struct {
	Version int     `json:"version"`
	RedA3   float64 `json:"red_a3"`
	RedA2   float64 `json:"red_a2"`
	GreenA3 float64 `json:"green_a3"`
	GreenA2 float64 `json:"green_a2"`
	BlueA3  float64 `json:"blue_a3"`
	BlueA2  float64 `json:"blue_a2"`
}

type descriptorKind struct {
	tag  DescriptorTag
	name string
	// details is nil where the modes say it all.
	details func(Descriptor, *DescriptorDetails)
}

var descriptorKinds = [...]descriptorKind{
	{DescriptorName, "name", textDetails},
	{DescriptorSerial, "serial number", textDetails},
	{DescriptorText, "text", textDetails},
	{DescriptorRangeLimits, "range limits", func(d Descriptor, to *DescriptorDetails) { to.RangeLimits = new(d.RangeLimits()) }},
	{DescriptorDummy, "unused", nil},
	{DescriptorEstablished3, "established timings III", nil},
	{DescriptorStandardTimings, "standard timings", nil},
	{DescriptorCVTCodes, "CVT codes", func(d Descriptor, to *DescriptorDetails) { to.CVTCodes = listed.ParseCVTCodes(d.cvtCodes()) }},
	{DescriptorColorPoints, "colour points", whitePointDetails},
	{DescriptorColorManagement, "colour management", colorManagementDetails},
}

func (d Descriptor) kind() descriptorKind {
	if d.IsTiming() {
		return descriptorKind{name: "detailed timing", details: timingDetails}
	}
	for _, kind := range descriptorKinds {
		if kind.tag == d.Tag() {
			return kind
		}
	}
	switch {
	case d.Bytes.All(0):
		return descriptorKind{name: "empty"}
	case d.Tag() <= DescriptorLastVendor:
		return descriptorKind{name: "manufacturer's data", details: rawDetails}
	default:
		return descriptorKind{name: "unknown", details: rawDetails}
	}
}

// Name says what the descriptor is, for people.
func (d Descriptor) Name() string { return d.kind().name }

// Details returns what the descriptor says, apart from its modes.
func (d Descriptor) Details() DescriptorDetails {
	kind := d.kind()
	details := DescriptorDetails{Offset: d.Offset, Name: kind.name}
	if kind.details != nil {
		kind.details(d, &details)
	}
	return details
}

func textDetails(d Descriptor, details *DescriptorDetails) { details.Text = d.Text() }
func rawDetails(d Descriptor, details *DescriptorDetails)  { details.Bytes = d.Bytes.Hex() }

func timingDetails(d Descriptor, details *DescriptorDetails) {
	detailed := d.Detailed()
	details.Timing = &DetailedTiming{detailed.Timing.String(), detailed}
}

func whitePointDetails(d Descriptor, details *DescriptorDetails) {
	for _, b := range []field.Bytes{d.data(), d.data().From(5)} {
		if b.At(0) != 0 {
			details.WhitePoints = append(details.WhitePoints, WhitePoint{b.At(0), point(b.Bits(1, 3, 0), b.From(2)), b.Gamma(4)})
		}
	}
}

func colorManagementDetails(d Descriptor, details *DescriptorDetails) {
	b := d.data()
	value := func(i int) float64 { return float64(int16(b.U16(1+2*i))) / 100 }
	details.ColorManagement = &ColorManagement{b.At(0), value(0), value(1), value(2), value(3), value(4), value(5)}
}
