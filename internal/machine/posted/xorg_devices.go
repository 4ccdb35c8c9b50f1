package posted

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"displayd/internal/gpu"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/linux"
	"displayd/internal/machine"
	"displayd/internal/support/lazyregexp"
)

var (
	// xorgPCI has the bus before the domain since release 1.20, and the domain first before that. The numbers are decimal.
	xorgPCI = lazyregexp.New(`PCI:([* ])\((?:(\d+)@(\d+)|(\d+):(\d+)):(\d+):(\d+)\) ([0-9a-f]{4}):([0-9a-f]{4})`)
	// xorgProbe gives the device behind each card, since release 21.1.
	xorgProbe = lazyregexp.New(`Platform probe for /sys/\S*/([\w:.-]{1,64})/drm/(card\d{1,3})$`)
	xorgNode  = lazyregexp.New(`^using (?:drv )?/dev/dri/(card\d{1,3})$`)
	xorgChip  = lazyregexp.New(`\(ChipID = 0x([0-9a-f]{4})\)`)
)

// xDrivers has the kernel's driver for each X driver that works with only one.
var xDrivers = map[string]string{"AMDGPU": "amdgpu", "RADEON": "radeon", "intel": "i915", "NOUVEAU": "nouveau", "NVIDIA": "nvidia", "vmware": "vmwgfx", "qxl": "qxl"}

// mesaDrivers has the kernel's driver for Mesa's, which is all that modesetting names. Mesa's iris also serves xe.
var mesaDrivers = map[string]string{
	"i915": "i915", "i965": "i915", "crocus": "i915", "iris": "i915", "r300": "radeon", "r600": "radeon", "radeonsi": "amdgpu",
	"nouveau": "nouveau", "vc4": "vc4-drm", "virtio_gpu": "virtio-pci", "vmwgfx": "vmwgfx",
}

// xorgDevices is what a log says of the GPUs, which it seldom ties to its screens outright.
type xorgDevices struct {
	// gpus are the PCI devices, and the cards that are on no PCI device of their own.
	gpus []machine.GPU
	// screens has what is known of the GPU behind a screen such as "modeset G0".
	screens map[string]*machine.GPU
	// nodes counts the cards that X has found.
	nodes int
	// withoutKMS says that X ran on the firmware's picture, or found nothing to run on.
	withoutKMS bool
}

func (d *xorgDevices) take(line string) {
	switch {
	case len(d.gpus) >= maxOutputs:
	case strings.Contains(line, "Adding drm device"):
		d.nodes++
	case strings.Contains(line, "no screens found"):
		d.withoutKMS = true
	case strings.Contains(line, "Platform probe for"):
		if match := xorgProbe().FindStringSubmatch(line); match != nil {
			g := d.at(match[1])
			g.Card = match[2]
			if driver, _, _ := strings.Cut(match[1], "."); gpu.TraitsOf(driver, linux.Kernel{}).Kind != gpu.Hardware {
				g.Driver = driver // a device such as simple-framebuffer.0 has its driver's name
			}
		}
	case strings.Contains(line, "PCI:"):
		if match := xorgPCI().FindStringSubmatch(line); match != nil {
			g := d.at(busAddress(match[3]+match[4], match[2]+match[5], match[6], match[7]))
			g.PCI, g.Boot = drm.PCIID{Vendor: hexID(match[8]), Device: hexID(match[9])}, match[1] == "*"
		}
	}
}

func (d *xorgDevices) at(address string) *machine.GPU {
	i := slices.IndexFunc(d.gpus, func(g machine.GPU) bool { return g.BusAddress == address })
	if i < 0 {
		i, d.gpus = len(d.gpus), append(d.gpus, machine.GPU{Device: drm.Device{BusAddress: address}})
	}
	return &d.gpus[i]
}

func (d *xorgDevices) screen(label string) *machine.GPU {
	if d.screens == nil {
		d.screens = map[string]*machine.GPU{}
	}
	if d.screens[label] == nil && len(d.screens) < maxOutputs {
		d.screens[label] = &machine.GPU{}
	}
	return cmp.Or(d.screens[label], &machine.GPU{})
}

func (d *xorgDevices) takeScreenLine(driver, screen, message string) {
	label := driver + " " + screen
	switch mesa, namesMesa := strings.CutPrefix(message, "[DRI2] DRI driver: "); {
	case namesMesa:
		d.screen(label).Driver = cmp.Or(d.screen(label).Driver, mesaDrivers[mesa])
	case strings.HasPrefix(message, "glamor X") && strings.Contains(message, "DRM 2."): // amdgpu's version is 3
		d.screen(label).Driver = xDrivers["RADEON"]
	case strings.HasPrefix(message, "DPI set to") && (driver == "FBDEV" || driver == "VESA"):
		d.withoutKMS = true
	case strings.HasPrefix(message, "using "):
		if match := xorgNode().FindStringSubmatch(message); match != nil {
			d.screen(label).Card = match[1]
		}
	case strings.HasPrefix(message, "Chipset:"):
		if match := xorgChip().FindStringSubmatch(message); match != nil {
			d.screen(label).PCI.Device = hexID(match[1])
		}
	}
}

// assign gives each screen its GPU, and returns the other GPUs of which it is known whether they have a driver.
func (d *xorgDevices) assign(cards []*card, kernel linux.Kernel) (others []machine.GPU) {
	for _, c := range cards {
		xDriver, screen, _ := strings.Cut(c.label, " ")
		seen := d.screen(c.label)
		c.label, c.Card, c.PCI, c.Driver = screen, seen.Card, seen.PCI, cmp.Or(xDrivers[xDriver], seen.Driver)
	}
	free := slices.Clone(d.gpus)
	for _, fits := range []func(*card, *machine.GPU) bool{isSameDevice, isDriversDevice, isBootDevice} {
		for _, c := range cards {
			for _, boot := range []bool{c.label == "0", c.label != "0"} {
				i := slices.IndexFunc(free, func(g machine.GPU) bool { return g.Boot == boot && fits(c, &g) })
				if i >= 0 && !c.identified {
					c.identify(free[i], kernel)
					free = slices.Delete(free, i, i+1)
				}
			}
		}
	}
	firmwareCards := len(slices.DeleteFunc(slices.Clone(cards), func(c *card) bool { return !c.isFirmware() }))
	noDriverRuns := len(cards) == firmwareCards && d.nodes <= firmwareCards && (d.withoutKMS || firmwareCards > 0)
	// A card on no PCI device, and with no screen, only renders or is a framebuffer that has since gone.
	return slices.DeleteFunc(free, func(g machine.GPU) bool { return g.PCI == (drm.PCIID{}) || g.Card == "" && (!g.Boot || !noDriverRuns) })
}

func isSameDevice(c *card, g *machine.GPU) bool {
	return c.Card != "" && c.Card == g.Card || c.BusAddress == g.BusAddress
}

func isDriversDevice(c *card, g *machine.GPU) bool {
	module := gpu.TraitsOf(c.Driver, linux.Kernel{}).Module
	return (c.Card == "" || g.Card == "") && (c.PCI.Device == 0 || c.PCI.Device == g.PCI.Device) && slices.Contains(gpu.ModulesFor(g.PCI.Vendor), module)
}

// isBootDevice holds for X's first screen, unless the log says otherwise.
func isBootDevice(c *card, g *machine.GPU) bool {
	return c.label == "0" && g.Boot && (c.Card == "" || g.Card == "") && !c.isFirmware()
}

// isFirmware recognises the firmware's framebuffer, whose one connector has no type.
func (c *card) isFirmware() bool {
	return len(c.outputs) == 1 && (c.outputs[0].name == "None-1" || c.outputs[0].name == "Unknown-1")
}

func (c *card) identify(g machine.GPU, kernel linux.Kernel) {
	g.Card, g.Driver = cmp.Or(c.Card, g.Card), cmp.Or(g.Driver, c.Driver)
	// Of the drivers that Mesa's serves, take the one that has this GPU, or that was told to take it.
	for _, other := range gpu.ModulesFor(g.PCI.Vendor) {
		instead := g.Device
		instead.Driver = other
		_, forced := kernel.Parameter(other + ".force_probe")
		if g.Driver == mesaDrivers["iris"] && gpu.Identify(instead, kernel).Known() && (forced || !gpu.Identify(g.Device, kernel).Known()) {
			g.Driver = other
		}
	}
	c.GPU, c.identified = g, true
}

func busAddress(decimals ...string) string {
	var n [4]uint64
	for i, text := range decimals {
		n[i], _ = strconv.ParseUint(text, 10, 16)
	}
	return fmt.Sprintf("%04x:%02x:%02x.%x", n[0], n[1], n[2], n[3])
}

func hexID(text string) uint16 {
	id, _ := strconv.ParseUint(text, 16, 16)
	return uint16(id)
}
