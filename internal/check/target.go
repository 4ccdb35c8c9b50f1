// Package check judges a mode against the whole chain from GPU to monitor,
// says what is not known, and finds the nearest things that would fit.
package check

import (
	"fmt"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/link"
	"displayd/internal/pixel"
	"displayd/internal/timing"
)

// Target is all that is known of one output. With a zero Target and
// Options.Link, a check is a calculator for that link.
type Target struct {
	// Connector is a name such as "DP-1", and empty for an EDID from a file.
	Connector string
	// Type is the kernel's connector type: "DP", "eDP", "HDMI-A", "DVI-D", "VGA" and
	// so on. If it is empty, the EDID's own interface decides.
	Type string
	// Connected is false only where the connector is known to be empty. It
	// means nothing without a Connector.
	Connected bool
	// MST marks a port of a DisplayPort dock or chain.
	MST  bool
	EDID *edid.EDID
	// Panel holds the modes of a device-tree panel, the native one first. They
	// count where there is no EDID.
	Panel []PanelMode
	// KernelSizes are the names in the connector's modes file, such as "1920x1080i".
	KernelSizes []string
	// Limits are the configured and measured ones. Those of a kind of link
	// that the chain does not use are passed over.
	Limits []link.Limit
}

// PanelMode is a device-tree timing. A zero end of the range stands for the timing's own clock.
type PanelMode struct {
	Timing             timing.Timing
	MinClock, MaxClock timing.KHz
}

// Options say how a mode is to be sent. A zero field means the default.
type Options struct {
	// BPC defaults to 8, or to the panel's own depth where that is less.
	BPC      pixel.Depth    `json:"bpc,omitempty"`
	Encoding pixel.Encoding `json:"encoding,omitempty"`
	// Link is one more limit of the chain, and decides its kind.
	Link link.Link `json:"link,omitzero"`
	// DSC takes it that the monitor decodes DSC.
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
