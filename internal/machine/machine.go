// Package machine holds what is known of one computer's displays, whatever it
// was learnt from. Package source fills a Machine from files, and nothing changes it afterwards.
package machine

import (
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/linux"
	"displayd/internal/video/link"
	"displayd/internal/video/timing"
)

// Machine is one computer at one moment.
type Machine struct {
	System
	// Connectors are in the order of drm.Key.Compare.
	Connectors []Connector
	// StuckCards did not answer, so their connectors are missing.
	StuckCards []string
	// Fault says why System is incomplete.
	Fault error
}

// Origin says what a Machine was learnt from.
type Origin string

// The origins. Files is a capture or a folder that stands for /, and Sysfs one that stands for /sys.
const (
	ThisComputer Origin = "this-computer"
	Sysfs        Origin = "sysfs"
	Files        Origin = "files"
	XorgLog      Origin = "xorg-log"
	Xrandr       Origin = "xrandr"
	Modetest     Origin = "modetest"
)

var dumpNames = map[Origin]string{XorgLog: "Xorg log", Xrandr: "xrandr output", Modetest: "modetest output"}

// IsDump tells whether the origin is a text that another program wrote. That shows at
// most the kernel, its command line, the GPUs and the connectors, and may lack any of them.
func (o Origin) IsDump() bool { return dumpNames[o] != "" }

// DumpName names the kind of dump for people, as in "Xorg log".
func (o Origin) DumpName() string { return dumpNames[o] }

// System is what belongs to no one connector. What the origin does not show is left zero.
type System struct {
	Origin Origin
	// SerialsReplaced says that the EDIDs hold made-up serial numbers, as those of most captures do.
	SerialsReplaced bool
	// CutShort says that a dump breaks off, so connectors may be missing.
	CutShort bool
	Kernel   linux.Kernel
	// GPUs has every graphics device, with a driver or without.
	GPUs []GPU
	// Framebuffers has the names in /proc/fb, such as "EFI VGA".
	Framebuffers []string
	// DisplayLinks are the USB docks and adaptors that carry pictures as data.
	DisplayLinks []DisplayLink
	Sound        Sound
	// USB4Devices counts the Thunderbolt and USB4 devices that are plugged in. No file shows what they tunnel.
	USB4Devices int
}

// GPU is a graphics device. Its Driver is empty if none is bound, or if it has a Card and a dump does not name the driver.
type GPU struct {
	drm.Device
	// Card is its name in DRM, such as "card0", or empty if it has none.
	Card string
	// Boot marks the GPU on which the firmware showed its picture.
	Boot bool
	// RenderOnly marks a PCI "3D controller", which has no sockets.
	RenderOnly bool
}

// DisplayLink is the display interface of a DisplayLink device.
type DisplayLink struct {
	// Protocol is 0 for the chips that udl drives, and 3 for those that need evdi.
	Protocol int
	// Driver is the one that holds the interface: "udl", or "usbfs" for DisplayLink's own service.
	Driver string
}

// Sound is what ALSA shows.
type Sound struct {
	// Known is false where /proc/asound/cards could not be read.
	Known bool
	// Cards has the driver of each sound card, such as "HDA-Intel" or "vc4-hdmi".
	Cards []string
}

// Connector is one socket or built-in panel.
type Connector struct {
	drm.Connector
	Live  drm.Live
	State DriverState
	// Properties come from a dump. On a running system only a probe reads them.
	Properties Properties
	// Panel is the device tree's, for a connector that leads to one with no EDID.
	Panel *Panel
}

// Properties is what the card node tells of a connector.
type Properties struct {
	// Offered is the driver's list of modes, as the kernel spells them.
	Offered []timing.Timing
	// PartialList says that a mode may be missing from Offered for another reason than the driver.
	PartialList bool
	// PartialEDID says that the dump leaves out the EDID or its last blocks, which is no fault of the monitor's.
	PartialEDID bool
	// XName is what X calls the connector, where the dump is X's.
	XName string
	// NameGuessed says that XName does not give the kernel's number, so the one in the Key may be wrong.
	NameGuessed bool
	// StartSize is the size that an Xorg log began with. The desktop may have set another since.
	StartSize drm.Size
	// LinkFailed says that link-status is bad.
	LinkFailed bool
	VRRCapable link.Support
	// MSTRoot names the connector that a dock hangs from.
	MSTRoot string
}

// Panel is a panel that the device tree describes.
type Panel struct {
	WidthMM, HeightMM int
	// Modes are those whose size the kernel lists, the native one first.
	Modes []PanelMode
}

// PanelMode is a device-tree timing. A zero end of the range stands for the timing's own clock.
type PanelMode struct {
	Timing             timing.Timing
	MinClock, MaxClock timing.KHz
}
