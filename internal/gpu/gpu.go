// Package gpu knows the upper bounds of GPUs, from the table in gpus.tsv. A board
// or its firmware can lower any of them, so they refuse modes and never accept one.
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

// Confidence says how far a figure can be relied on.
type Confidence uint8

// Only a Verified figure may decide a verdict. An Unverified one may give a note.
const (
	Unknown Confidence = iota
	Unverified
	Verified
)

// Figure is one limit of a GPU. Its zero value is unknown.
type Figure[T any] struct {
	Value      T
	Confidence Confidence
}

// Known tells whether there is a value, verified or not.
func (f Figure[T]) Known() bool { return f.Confidence != Unknown }

// Verified tells whether the value may decide a verdict.
func (f Figure[T]) Verified() bool { return f.Confidence == Verified }

// Get returns the value, and whether it is verified.
func (f Figure[T]) Get() (value T, verified bool) { return f.Value, f.Verified() }

// ClockRange holds the clocks strictly between its ends.
type ClockRange struct{ Above, Below timing.KHz }

// GPU is what one GPU can do at most, under one driver and kernel. Its zero value claims nothing.
type GPU struct {
	// Name is the product's name where the system knows it, or else Generation.
	Name string
	// Generation names the table's row, and is empty for an unknown GPU.
	Generation string
	Driver     string
	// Source says where the row's figures were read.
	Source string

	// DPRate and EDPRate are the greatest lane rates.
	DPRate, EDPRate Figure[link.Mbps]

	// TMDSClock, TMDSGaps and FRL hold for HDMI-A connectors only: an HDMI socket
	// behind a converter on the board is a DP connector.
	TMDSClock Figure[timing.KHz]
	// TMDSGaps are character rates that the GPU cannot generate.
	TMDSGaps []ClockRange
	// FRL is the best FRL link, or the zero Link where there is known to be none.
	FRL      Figure[link.Link]
	SendsFRL Figure[bool]

	DSCOnSST, DSCOnMST, DSCOnHDMI Figure[bool]
	// HDMIDepths are the depths that it sends on HDMI in RGB.
	HDMIDepths Figure[[]pixel.Depth]
	// These say what the GPU itself sends. A converter may make 4:2:0 out of 4:4:4.
	YCbCr420OnHDMI, YCbCr420OnDP Figure[bool]

	// PixelClock is the limit of one pipe. On DisplayPort, pipes may be joined.
	// On HDMI, the driver may set a lower limit, which holds for 4:2:0 too.
	PixelClock, DPPixelClock, HDMIPixelClock Figure[timing.KHz]

	MaxSize Figure[drm.Size]
	// Pipes is how many monitors can show a picture at once.
	Pipes Figure[int]
	// DisplayLink says that pictures leave over USB. The connector's type then
	// tells nothing of the socket, and no link limit applies.
	DisplayLink bool
}

// Known tells whether the table has a row for the GPU.
func (g GPU) Known() bool { return g.Generation != "" }

// HasUnverifiedFigures tells whether a limit is known that may give only a note.
func (g *GPU) HasUnverifiedFigures() bool {
	return slices.Contains([]Confidence{
		g.DPRate.Confidence, g.EDPRate.Confidence, g.TMDSClock.Confidence, g.FRL.Confidence, g.DSCOnSST.Confidence,
		g.DSCOnMST.Confidence, g.DSCOnHDMI.Confidence, g.YCbCr420OnHDMI.Confidence, g.YCbCr420OnDP.Confidence,
		g.PixelClock.Confidence, g.DPPixelClock.Confidence, g.HDMIPixelClock.Confidence, g.MaxSize.Confidence, g.HDMIDepths.Confidence,
	}, Unverified)
}

// InTMDSGap returns the gap that a TMDS character rate falls into, if any.
func (g GPU) InTMDSGap(clock timing.KHz) (ClockRange, bool) {
	for _, gap := range g.TMDSGaps {
		if clock > gap.Above && clock < gap.Below {
			return gap, true
		}
	}
	return ClockRange{}, false
}

// Identify looks a device up. A GPU that the table lacks gets at most a name.
func Identify(device drm.Device, kernel linux.Kernel) GPU {
	var found GPU
	if row := builtInTable().find(device); row != nil {
		found, _ = row.gpu(kernel) // a test parses every row
	}
	found.Driver = device.Driver
	if device.PCI != (drm.PCIID{}) {
		found.Name = vendors.PCIName(device.PCI.Vendor, device.PCI.Device)
	}
	found.Name = cmp.Or(found.Name, found.Generation)
	return found
}
