// Package check judges a mode against the chain from GPU to monitor. Ceilings
// refuse a mode, floors accept it, and what lies between is unknown. It gives
// verdicts and coded reasons; package explain puts them into words.
//
// Lay makes a Chain of four parts: the sink (what the monitor takes), the catalogue (its modes,
// and what the driver does with each), the route (the hops, with their ceilings) and the source
// (what the GPU sends). A prover adds the floors. The Chain judges, and a report sets the outcome out.
package check

import (
	"fmt"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/gpu"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/offer"
	"displayd/internal/machine"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
)

// Target is all that is known of one output. With a zero Target and
// Options.Link, a check is a calculator for that link.
type Target struct {
	// Connector is a name such as "DP-1", and empty for an EDID from a file.
	Connector, Card string
	// Type is the kernel's connector type: "DP", "eDP", "HDMI-A", "DVI-D", "VGA" and
	// so on. If it is empty, the EDID's own interface decides.
	Type string
	// Connected is false only where the connector is known to be empty. It
	// means nothing without a Connector.
	Connected bool
	// MST marks a port of a DisplayPort dock or chain, and MSTRoot names the
	// connector that the dock hangs from, where that is known.
	MST     bool
	MSTRoot string
	EDID    *edid.EDID
	// Panel holds the modes of a device-tree panel, the native one first. They
	// count where there is no EDID.
	Panel []machine.PanelMode
	// Tiles are the other connectors of a tiled display.
	Tiles []Target
	// Limits are the configured and measured ones. Those of a kind of link
	// that the chain does not use are passed over.
	Limits []link.Limit
	// MayBeTunnelled says that a USB4 tunnel may carry less than the measured DisplayPort link.
	MayBeTunnelled bool

	// GPU is nil where no graphics device is named. The question is then about
	// the monitor alone, and its own HDMI or VGA limits stand for the link's.
	GPU *gpu.GPU
	// KernelSizes are the names in the connector's modes file, such as "1920x1080i".
	KernelSizes []string
	// Offers tells which modes the driver offers. It may be nil.
	Offers *offer.List
	// Current is the mode in use, or nil.
	Current *machine.ModeInUse
	// DriverGap says why some of the driver's figures are missing.
	DriverGap machine.Gap
}

// IsBuiltIn reports whether the monitor is a fixed panel, with no cable to change.
func (t *Target) IsBuiltIn() bool {
	return drm.IsBuiltInType(t.Type) || len(t.Panel) > 0 && t.EDID == nil
}

// IsDisplayPort reports whether the connector is a DisplayPort, embedded or not.
func (t *Target) IsDisplayPort() bool { return t.Type == "DP" || t.Type == "eDP" }

// IsHDMI reports whether the GPU itself sends HDMI on the connector.
func (t *Target) IsHDMI() bool { return t.Type == "HDMI-A" || t.Type == "HDMI-B" }

func (t *Target) isDVI() bool { return t.Type == "DVI-D" || t.Type == "DVI-I" }

// isEmpty reports whether the target is a connector with nothing on it.
func (t *Target) isEmpty() bool { return t.Connector != "" && !t.Connected }

// Options say how a mode is to be sent. A zero field means the default.
type Options struct {
	// BPC defaults to 8, or to the panel's own depth where that is less.
	BPC      pixel.Depth    `json:"bpc,omitempty"`
	Encoding pixel.Encoding `json:"encoding,omitempty"`
	// Link is one more limit of the chain, and decides its kind.
	Link link.Link `json:"link,omitzero"`
	// DSC assumes that the monitor decodes DSC.
	DSC bool `json:"dsc,omitempty"`
}

// validated returns the options with the encoding in its usual spelling.
func (o Options) validated() (Options, error) {
	if o.BPC != 0 && !slices.Contains(pixel.Depths[:], o.BPC) {
		return o, fmt.Errorf("no link has %d bits per colour: bpc is 6, 8, 10, 12 or 16", o.BPC)
	}
	var err error
	if o.Encoding != "" {
		o.Encoding, err = pixel.ParseEncoding(string(o.Encoding))
	}
	return o, err
}
