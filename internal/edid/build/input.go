package build

import (
	"cmp"
	"slices"
	"strings"

	"displayd/internal/edid"
	"displayd/internal/edid/encode"
	"displayd/internal/pixel"
)

// port is a value of the key "interface".
type port struct {
	name string
	// kind is empty where the base block's code is all that the port brings.
	kind edid.Interface
	code byte
}

var ports = [...]port{
	{"dp", edid.InterfaceDisplayPort, 5},
	{"edp", edid.InterfaceDisplayPort, 5},
	{"hdmi", edid.InterfaceHDMI, 2},
	{"dvi", edid.InterfaceDVI, 1},
	{"vga", edid.InterfaceAnalog, 0},
	{"digital", "", 0},
	{"hdmi-a", "", 2},
	{"hdmi-b", "", 3},
	{"mddi", "", 4},
}

func (b *builder) isHDMI() bool   { return b.port.kind == edid.InterfaceHDMI }
func (b *builder) isAnalog() bool { return b.port.kind == edid.InterfaceAnalog }

func (b *builder) takes(encoding pixel.Encoding) bool { return slices.Contains(b.encodings, encoding) }

// readInput settles the interface, the version and the pixel formats, on which all else depends.
func (b *builder) readInput() {
	spec := b.spec
	b.Int("format", cmp.Or(spec.Format, Format), 1, Format)
	var names []string
	for _, known := range ports {
		names = append(names, known.name)
	}
	name := spec.Interface
	if strings.EqualFold(name, string(edid.InterfaceDisplayPort)) {
		name = "dp"
	}
	b.port = ports[b.pick("interface", name, names...)]

	version := "1.4"
	if b.isHDMI() {
		version = "1.3"
	}
	b.revision = byte(b.Choice("edid_version", cmp.Or(spec.EDIDVersion.Text, version), "1.0", "1.1", "1.2", "1.3", "1.4"))
	if b.isHDMI() && b.revision != 3 {
		b.Refuse("edid_version", b.version(), "1.3 for HDMI")
	}
	copy(b.base[:], edid.Header)
	b.base[edid.AtVersion], b.base[edid.AtRevision] = 1, b.revision

	plain := b.port.kind != edid.InterfaceHDMI && b.port.kind != edid.InterfaceDisplayPort
	reason := "it needs the interface hdmi, dp or edp, and this is " + b.port.name
	b.forbid("hdr", plain && spec.HDR != nil, reason)
	b.forbid("vrr", plain && spec.VRR != nil, reason)
	b.forbid("audio", plain && spec.Audio != nil, reason)
	b.forbid("hdmi", !b.isHDMI() && spec.HDMI != nil, "the interface is "+b.port.name)
	b.forbid("analog", !b.isAnalog() && spec.Analog != nil, "the interface is "+b.port.name)
	b.forbid("dfp", spec.DFP && (b.isAnalog() || b.revision < 2 || b.revision > 3), "only a digital EDID 1.2 or 1.3 has it")
	b.needs("vrr", spec.VRR != nil && !b.isHDMI(), 4)

	b.readEncodings()
	if b.isAnalog() {
		b.writeAnalogInput()
	} else {
		b.writeDigitalInput()
	}
	b.base[edid.AtFeatures] |= byte(b.Flags("power_states", orList(spec.PowerStates, "off"), "off", "suspend", "standby") << 5)
}

func (b *builder) readEncodings() {
	names := []string{string(pixel.RGB), string(pixel.YCbCr444), string(pixel.YCbCr422), string(pixel.YCbCr420)}
	given := b.spec.Encodings
	if b.isHDMI() {
		given = orList(given, names...)
	}
	flags := b.Flags("encodings", given, names...) | 1 // every monitor takes RGB
	for i, encoding := range pixel.Encodings {
		if flags>>i&1 != 0 {
			b.encodings = append(b.encodings, encoding)
		}
	}
	b.forbid("encodings", len(b.encodings) > 1 && (b.isAnalog() || b.port.kind == edid.InterfaceDVI),
		"the interface "+b.port.name+" carries only RGB")
}

func (b *builder) writeDigitalInput() {
	depth := 8
	if b.spec.HDR != nil {
		depth = 10
	}
	depths := []float64{0, 6, 8, 10, 12, 14, 16}
	if b.isHDMI() {
		depths = []float64{0, 0, 8, 10, 12, 0, 16}
	}
	b.depth = pixel.Depth(or(b.spec.BPC, depth))
	code := b.Code("bpc", float64(b.depth), depths...)
	b.needs("bpc", b.spec.BPC != nil && b.depth != 8 && !b.isHDMI(), 4)

	b.base[edid.AtInput] = encode.InputDigital | encode.Bit(b.spec.DFP, 1)
	if b.revision >= 4 {
		b.base[edid.AtInput] |= byte(code<<4) | b.port.code
		b.base[edid.AtFeatures] |= encode.Bit(b.takes(pixel.YCbCr444), encode.FeatureYCbCr444) |
			encode.Bit(b.takes(pixel.YCbCr422), encode.FeatureYCbCr422)
	}
}

func (b *builder) writeAnalogInput() {
	b.forbid("bpc", b.spec.BPC != nil, "an analog input has no depth")
	analog := or(b.spec.Analog, Analog{})
	levels := b.pick("analog.levels", analog.Levels, "0.700/0.300", "0.714/0.286", "1.000/0.400", "0.700/0.000")
	sync := b.Flags("analog.sync", orList(analog.Sync, "separate"), "green", "composite", "separate")
	combined := sync&0b11 != 0
	serration := or(analog.Serration, combined)
	if combined && !serration {
		b.Refuse("analog.serration", "false", "true with composite sync or sync on green")
	}
	b.base[edid.AtInput] = byte(levels<<5|sync<<1) | encode.Bit(analog.Setup, 0x10) | encode.Bit(serration, 1)
}
