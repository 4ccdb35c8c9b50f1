package gpu

import (
	"slices"

	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// Traits is how one driver behaves under one kernel. Its zero value, that of a driver which drivers.tsv lacks, claims nothing.
type Traits struct {
	Kind Kind
	// Module is the kernel module that holds the driver.
	Module string
	// MemoryBound says that a virtual display offers only the modes that fit in its video memory.
	MemoryBound bool

	// LinkFiles says which debugfs files show the DisplayPort link and the depth in use.
	LinkFiles LinkFiles
	// KeepsOldLink says that those files keep the last monitor's link behind a passive adaptor.
	KeepsOldLink bool
	// OverstatesTunnel says that a USB4 tunnel may carry less than the link in those files.
	OverstatesTunnel bool
	// NoLinkProbe says that no connector leads to an AUX node, so a probe cannot measure a link.
	NoLinkProbe bool

	// OwnModeList says that the driver makes its list of modes without the DRM core.
	OwnModeList bool
	// LightsWithoutKMS says that a monitor may be lit while DRM shows it as off.
	LightsWithoutKMS bool
	// SettingsTool names the maker's program that shows and sets the format, if there is one.
	SettingsTool string
	// OwnXNames says that its usual X driver names outputs otherwise than X's modesetting driver does.
	OwnXNames bool
	// OutOfTree says that the module is no part of Linux, and has to be built for each kernel.
	OutOfTree bool

	// SelfRefreshOff turns a built-in panel's self refresh off.
	SelfRefreshOff Switch
	// KMSOn gives a driver connectors, where it can run without. ConsoleOn has it take over the firmware's framebuffer.
	KMSOn, ConsoleOn Switch
	// DeepColourOff keeps HDMI to 8 bits, where more is known to darken some monitors above 120 Hz.
	DeepColourOff Switch
	// FRLOn lets the driver send FRL, where that takes a parameter.
	FRLOn     Switch
	Underscan Underscan

	pciVendor uint16
	// hdmiClock is a limit on the pixel clock that the driver sets for all its GPUs.
	hdmiClock Fact[timing.KHz]
	outputs   [ports]Output
}

// On returns what the driver does on one kind of port.
func (t *Traits) On(port Port) *Output { return &t.outputs[port] }

// Kind says what a driver drives.
type Kind uint8

const (
	// Hardware is a real GPU, or a driver that is not known.
	Hardware Kind = iota
	// Firmware is the framebuffer that the firmware left behind.
	Firmware
	// Virtual is a virtual machine's display, or one made in software.
	Virtual
	// USB sends pictures as data, as DisplayLink does.
	USB
	// Reserved holds a GPU for a virtual machine, and shows nothing.
	Reserved
	// BMC is the display of a server's management controller.
	BMC
)

// LinkFiles names a set of debugfs files.
type LinkFiles uint8

// The sets that package debugfs reads.
const (
	NoLinkFiles LinkFiles = iota
	AMDLinkFiles
	IntelLinkFiles
)

// Underscan is a way to shrink the picture for a television that cuts its edges off.
type Underscan uint8

const (
	// NoUnderscan is for a driver with no way that is known.
	NoUnderscan Underscan = iota
	// UnderscanProperty is the connector's "underscan" property, with its two borders.
	UnderscanProperty
	// UnderscanMargins is margin_left and its three siblings in the video= parameter.
	UnderscanMargins
)

// Port is a kind of connection, as drivers tell them apart.
type Port uint8

const (
	// OtherPort is DVI, VGA and the rest.
	OtherPort Port = iota
	// HDMI is an HDMI connector of the GPU itself.
	HDMI
	// DP leads straight to a DisplayPort monitor.
	DP
	// EDP leads to a built-in panel.
	EDP
	// MST is a port of a dock or a chain.
	MST
	// Converter is a DisplayPort connector with an active adaptor to HDMI.
	Converter
	// LVDS leads to an older built-in panel.
	LVDS
	ports
)

// PortOf goes by a connector's type, such as "HDMI-A". That never shows a Converter.
func PortOf(connectorType string, mst bool) Port {
	switch {
	case mst:
		return MST
	case connectorType == "DP":
		return DP
	case connectorType == "eDP":
		return EDP
	case connectorType == "LVDS":
		return LVDS
	case connectorType == "HDMI-A" || connectorType == "HDMI-B":
		return HDMI
	default:
		return OtherPort
	}
}

// Output is what a driver does on one kind of port. The monitor and the GPU must have a format too.
type Output struct {
	// Encodings are those that the driver picks by itself, in the order that it tries them.
	Encodings Fact[[]pixel.Encoding]
	// Choices are the encodings that a person or a compositor can ask for.
	Choices Fact[[]pixel.Encoding]
	// LeastDepth is the depth that it falls to before it tries the next encoding.
	LeastDepth Fact[pixel.Depth]
	// LeastYCbCrDepth is the same in YCbCr, where that is known to differ from RGB or to go below 8 bits.
	LeastYCbCrDepth Fact[pixel.Depth]
	// MostDepth holds with DSC too.
	MostDepth Fact[pixel.Depth]
	VRR       Fact[VRR]
	HDR       Fact[bool]
	// LimitedRange says that RGB is limited in CTA modes, VIC 1 apart, until "Broadcast RGB" is set to Full.
	LimitedRange bool
	Habits       Habits
}

// Sends tells whether the driver ever sends an encoding, by itself or on request.
func (o *Output) Sends(encoding pixel.Encoding) Fact[bool] {
	if slices.Contains(o.Choices.Value, encoding) && !slices.Contains(o.Encodings.Value, encoding) {
		return Fact[bool]{true, o.Choices.Confidence}
	}
	return Fact[bool]{slices.Contains(o.Encodings.Value, encoding), o.Encodings.Confidence}
}

// VRR is the kind of variable refresh rate that a driver sends.
type VRR uint8

const (
	// NoVRR is none at all.
	NoVRR VRR = iota
	// AdaptiveSync is DisplayPort's. Intel and AMD want a range of more than 10 Hz.
	AdaptiveSync
	// FreeSyncOverHDMI needs AMD's block in the EDID, and any converter must be one that the driver lists.
	FreeSyncOverHDMI
	// HDMIForumVRR is that of HDMI 2.1.
	HDMIForumVRR
)
