package machine

import (
	"time"

	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// DriverState is what the driver says of one connector. What it does not say is left zero.
type DriverState struct {
	// Current is the mode in use.
	Current *ModeInUse `json:"-"`
	// Off says that the connector is known to have no mode.
	Off bool `json:"off,omitempty"`
	// Link is the best DisplayPort link that a mode can get. On
	// an MST port it is the link from the GPU to the first hub, which all the
	// monitors behind that hub share.
	Link link.Link `json:"max_link,omitzero"`
	// Forced says that somebody has set the link through debugfs.
	Forced bool `json:"link_forced,omitempty"`
	// Trained is the DisplayPort link in use.
	Trained link.Link `json:"trained_link,omitzero"`
	// DSC and FEC are those of the receiver: the monitor or an adaptor. On an
	// MST port they say whether the driver can compress, to the monitor or its hub.
	DSC link.Support `json:"dsc,omitempty"`
	FEC link.Support `json:"fec,omitempty"`
	// MST says that the connector is a port of a dock or chain, by sysfs or the driver.
	MST bool `json:"mst,omitempty"`
	// Gap says why figures are missing.
	Gap Gap `json:"gap,omitempty"`
}

// ModeInUse is the mode on a screen.
type ModeInUse struct {
	// Mode is the compositor's mode, spelled as it is sent. A driver may scale it to a panel's own.
	Mode timing.Report `json:"mode"`
	// Time is when it was read. The mode changes with no event.
	Time     time.Time      `json:"time"`
	Depth    pixel.Depth    `json:"bpc,omitempty"`
	Encoding pixel.Encoding `json:"encoding,omitempty"`
	// MaxDepth is the compositor's cap on the depth, the "max bpc" property.
	MaxDepth pixel.Depth `json:"max_bpc,omitempty"`
	// DSC says whether it is compressed.
	DSC link.Support `json:"dsc,omitempty"`
	// Blanked says that the monitor sleeps, and will wake in this mode.
	Blanked bool `json:"blanked,omitempty"`
	// Probed says that it comes from the last 'displayd probe', and so may be long out of date.
	Probed bool `json:"probed,omitempty"`
}

// SameButForTime tells whether two states differ in nothing but their time.
func (s DriverState) SameButForTime(other DriverState) bool {
	if s.Current != nil && other.Current != nil {
		current := *s.Current
		if current.Time = other.Current.Time; current == *other.Current {
			s.Current = other.Current
		}
	}
	return s == other
}
