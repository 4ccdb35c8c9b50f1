// Package gpu knows the upper bounds of GPUs, from gpus.tsv, and the traits of their drivers, from
// drivers.tsv. A board or its firmware can lower any bound, so they refuse modes and never accept one.
package gpu

import (
	"cmp"
	"slices"

	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/linux"
	"displayd/internal/support/vendors"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// ClockRange holds the clocks strictly between its ends.
type ClockRange struct{ Above, Below timing.KHz }

// GPU is what one GPU can do at most, under one driver and kernel. Its zero value claims nothing.
type GPU struct {
	// Name is the product's name where the system knows it, or else Generation.
	Name string
	// Generation names the table's row, and is empty for an unknown GPU.
	Generation string
	Driver     string
	// Source says where the row's limits were read.
	Source string
	// Traits are the driver's, less what this generation lacks.
	Traits

	// DPRate and EDPRate are the greatest lane rates.
	DPRate, EDPRate Fact[link.Mbps]

	// TMDSClock, MissingTMDSClocks and FRL hold for HDMI-A connectors only: an HDMI socket
	// behind a converter on the board is a DP connector.
	TMDSClock Fact[timing.KHz]
	// FirmwareSetting is what it takes to reach TMDSClock.
	FirmwareSetting FirmwareSetting
	// SlowerPort says that At lowered TMDSClock, and that the first HDMI port is faster.
	SlowerPort          bool
	secondPortTMDSClock Fact[timing.KHz]
	// MissingTMDSClocks are character rates that the GPU cannot generate.
	MissingTMDSClocks []ClockRange
	// FRL is the best FRL link, or the zero Link where there is known to be none.
	FRL      Fact[link.Link]
	SendsFRL Fact[bool]
	// FRLNeeds is set where the GPU has FRL and the driver, as it runs, does not send it.
	FRLNeeds FRLNeeds

	DSCOnSST, DSCOnMST, DSCOnHDMI Fact[bool]
	// HDMIDepths are the depths that it sends on HDMI in RGB.
	HDMIDepths Fact[[]pixel.Depth]
	// These say what the GPU itself sends. A converter may make 4:2:0 out of 4:4:4.
	YCbCr420OnHDMI, YCbCr420OnDP Fact[bool]

	// PixelClock is the limit of one pipe. On DisplayPort, pipes may be joined.
	// On HDMI, the driver may set a lower limit, which holds for 4:2:0 too.
	PixelClock, DPPixelClock, HDMIPixelClock Fact[timing.KHz]

	MaxSize Fact[drm.Size]
	// Pipes is how many monitors can show a picture at once.
	Pipes Fact[int]
	// DisplayLink says that pictures leave over USB. The connector's type then
	// tells nothing of the socket, and no link limit applies.
	DisplayLink bool
}

// FRLNeeds is what would make the driver send FRL. Its zero value says that nothing is known to.
type FRLNeeds struct {
	// Kernel is the first release that sends it, such as "7.2", or empty if the one that runs will do.
	Kernel string
	// Parameter has no name if none must be set.
	Parameter linux.Parameter
	// Link is the best that the GPU could then send.
	Link link.Link
}

// FirmwareSetting is a line of a Raspberry Pi's config.txt. Only the modes that are offered show whether it is there.
type FirmwareSetting struct {
	// Line is such as "hdmi_enable_4kp60=1", or empty if none is needed.
	Line string
	// Without is the highest TMDS clock without it.
	Without timing.KHz
}

// At returns the GPU as it is on one connector, such as "HDMI-A-2".
func (g GPU) At(connector string) GPU {
	if connector == "HDMI-A-2" && g.secondPortTMDSClock.Known() {
		g.TMDSClock, g.FirmwareSetting, g.SlowerPort = g.secondPortTMDSClock, FirmwareSetting{}, true
	}
	return g
}

// Known tells whether the table has a row for the GPU.
func (g GPU) Known() bool { return g.Generation != "" }

// HasUnverifiedLimits tells whether a limit is known that may give only a note.
func (g *GPU) HasUnverifiedLimits() bool {
	return slices.Contains([]Confidence{
		g.DPRate.Confidence, g.EDPRate.Confidence, g.TMDSClock.Confidence, g.FRL.Confidence, g.DSCOnSST.Confidence,
		g.DSCOnMST.Confidence, g.DSCOnHDMI.Confidence, g.YCbCr420OnHDMI.Confidence, g.YCbCr420OnDP.Confidence,
		g.PixelClock.Confidence, g.DPPixelClock.Confidence, g.HDMIPixelClock.Confidence, g.MaxSize.Confidence, g.HDMIDepths.Confidence,
	}, Unverified)
}

// LacksTMDSClock returns the missing range that a TMDS character rate falls into, if any.
func (g *GPU) LacksTMDSClock(clock timing.KHz) (ClockRange, bool) {
	for _, missing := range g.MissingTMDSClocks {
		if clock > missing.Above && clock < missing.Below {
			return missing, true
		}
	}
	return ClockRange{}, false
}

// Identify looks a device up. A GPU that the table lacks gets at most a name, and its driver's traits.
func Identify(device drm.Device, kernel linux.Kernel) GPU {
	found := GPU{Driver: device.Driver, Traits: TraitsOf(device.Driver, kernel)}
	if row := builtInTable().find(device); row != nil {
		_ = row.fill(&found, kernel) // a test parses every row
	}
	if most := found.hdmiClock; most.Known() && (!found.HDMIPixelClock.Known() || most.Value < found.HDMIPixelClock.Value) {
		found.HDMIPixelClock = most
	}
	if device.PCI != (drm.PCIID{}) {
		found.Name = vendors.PCIName(device.PCI.Vendor, device.PCI.Device)
	}
	found.Name = cmp.Or(found.Name, found.Generation)
	return found
}
