package drm

import (
	"fmt"
	"strconv"
	"strings"

	"displayd/internal/kernel/sysfile"
	"displayd/internal/support/safetext"

	"golang.org/x/sys/unix"
)

// Device is the GPU behind a card. What sysfs does not show is left zero.
type Device struct {
	Driver     string // "amdgpu"
	BusAddress string // "0000:03:00.0"
	PCI        PCIID
	// DMU is the version of an AMD GPU's display block, such as "3.0.0".
	DMU string
	// Compatible holds the device tree's names for the GPU, with spaces between them.
	Compatible string
}

// PCIID says what a PCI device is.
type PCIID struct{ Vendor, Device uint16 }

// String writes the ID as lspci does: "8086:5917".
func (id PCIID) String() string { return fmt.Sprintf("%04x:%04x", id.Vendor, id.Device) }

// Size is a width and height in pixels.
type Size struct{ Width, Height int }

// String writes the size as in "1920x1080".
func (s Size) String() string { return fmt.Sprintf("%dx%d", s.Width, s.Height) }

// ReadDevice describes a card's GPU.
func (s Sysfs) ReadDevice(card string) Device {
	folder := s.entry(card).In("device")
	return DeviceIn(folder, s.entry(card).Link("device"))
}

// DeviceIn describes the GPU in a device's folder. The kernel answers all these
// files from memory, so a suspended GPU stays asleep. Reading `config` would wake it.
func DeviceIn(folder sysfile.Folder, busAddress string) Device {
	compatible, _ := folder.Read("of_node/compatible") // most GPUs have none
	return Device{
		Driver:     folder.Link("driver"),
		BusAddress: busAddress,
		PCI:        readPCIID(folder),
		DMU:        readVersion(folder.In("ip_discovery/die/0/DMU/0")),
		Compatible: safetext.Line(strings.TrimSpace(strings.ReplaceAll(string(compatible), "\x00", " "))),
	}
}

func readPCIID(folder sysfile.Folder) PCIID {
	vendor, vendorErr := strconv.ParseUint(folder.Word("vendor"), 0, 16)
	device, deviceErr := strconv.ParseUint(folder.Word("device"), 0, 16)
	if vendorErr != nil || deviceErr != nil {
		return PCIID{}
	}
	return PCIID{Vendor: uint16(vendor), Device: uint16(device)}
}

func readVersion(folder sysfile.Folder) string {
	parts := []string{"major", "minor", "revision"}
	for i, name := range parts {
		if parts[i] = folder.Word(name); !consistsOf(parts[i], digits) {
			return ""
		}
	}
	return strings.Join(parts, ".")
}

// Framebuffers names a card's fbdev devices, such as "fb0".
func (s Sysfs) Framebuffers(card string) []string {
	names, _ := s.entry(card).Names("device/graphics") // a card need not have a console
	return names
}

func (s Sysfs) readConsole(card string) Size {
	framebuffers := s.Framebuffers(card)
	if len(framebuffers) != 1 {
		return Size{}
	}
	widthText, heightText, _ := strings.Cut(s.entry(card).Word("device/graphics/"+framebuffers[0]+"/virtual_size"), ",")
	width, widthErr := strconv.Atoi(widthText)
	height, heightErr := strconv.Atoi(heightText)
	if widthErr != nil || heightErr != nil || width <= 0 || height <= 0 {
		return Size{}
	}
	return Size{Width: width, Height: height}
}

// cardFacts is what stays the same for as long as a card exists.
type cardFacts struct {
	// inode and changed tell this card from a later one that got its number.
	inode   uint64
	changed unix.Timespec
	device  Device
	console Size
}

// readCardFacts reads only what the last reading, known, lacks, so that a hotplug
// does not pay for it again. A console appears some time after its card.
func (s Sysfs) readCardFacts(card string, known cardFacts) cardFacts {
	var folder unix.Stat_t
	if unix.Stat(s.Path(card), &folder) != nil {
		return cardFacts{}
	}
	if known.inode != folder.Ino || known.changed != folder.Ctim || known.device.Driver == "" {
		known = cardFacts{inode: folder.Ino, changed: folder.Ctim, device: s.ReadDevice(card)}
	}
	if known.console == (Size{}) {
		known.console = s.readConsole(card)
	}
	return known
}
