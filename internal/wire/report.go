// Package wire has what is published of a connector, and the events between two
// such reports. The daemon and its clients share it.
package wire

import (
	"encoding/hex"
	"strings"

	"displayd/internal/check"
	"displayd/internal/edid"
	"displayd/internal/edid/finding"
	"displayd/internal/kernel/drm"
	"displayd/internal/machine"
	"displayd/internal/video/link"
)

// Report is all that is published of a connector. Each JSON key is also a
// D-Bus property, and no list in it is nil.
type Report struct {
	Connector   string     `json:"connector"`
	Name        string     `json:"name"`
	Card        string     `json:"card"`
	Type        string     `json:"type"`
	Status      drm.Status `json:"status"`
	ConnectorID uint32     `json:"connector_id"`
	Driver      string     `json:"driver"`
	GPU         string     `json:"gpu"`
	BusAddress  string     `json:"bus_address"`
	BuiltIn     bool       `json:"built_in"`
	MST         drm.MST    `json:"mst"`
	GNOMEName   string     `json:"gnome_name"`
	// Live, Current and DriverState change with no event, and are never signalled. So they are
	// left empty in a stored report, and inventory.Snapshot.Describe fills them in for each answer.
	drm.Live
	Current     *machine.ModeInUse  `json:"current,omitempty"`
	DriverState machine.DriverState `json:"driver_state,omitzero"`

	HasMonitor bool `json:"has_monitor"`
	Monitor
	// The capabilities' name is hidden by the connector's, and shown as Model.
	edid.Capabilities
	// TilePeers names the other connectors that drive the same tiled display.
	TilePeers []string `json:"tile_peers"`

	EDID        HexBytes          `json:"edid"`
	Source      Source            `json:"source"`
	EDIDFile    string            `json:"edid_file"`
	EDIDError   string            `json:"edid_error"`
	Findings    []finding.Finding `json:"findings"`
	Modes       []Mode            `json:"modes"`
	KernelSizes []string          `json:"kernel_sizes"`
	Limits      []link.Limit      `json:"limits"`
	// Verdicts has the verdict on each of Modes in its default format.
	Verdicts []check.Verdict `json:"verdicts"`

	LastSeen   *Monitor `json:"last_seen,omitempty"`
	Reconnects uint32   `json:"reconnects"`
	// EDIDLost says that LastSeen is still plugged in, but its EDID has gone.
	EDIDLost bool `json:"edid_lost"`
}

// Mode is a mode of the monitor, with whether the driver offers it where that is known.
type Mode struct {
	edid.ModeReport
	OffersMode *bool `json:"kernel_offers_mode,omitempty"`
}

// Key names the connector.
func (r *Report) Key() drm.Key { return drm.Key{Card: r.Card, Name: r.Name} }

// MonitorName names the monitor for people, also where its EDID gives no model.
func (r *Report) MonitorName() string {
	switch {
	case r.Source == FromDeviceTree:
		return "device-tree panel"
	case r.Model == "" && len(r.Texts) > 0:
		// A laptop panel's last text is its part number.
		return Monitor{Identity: r.Identity, Vendor: r.Vendor, Model: r.Texts[len(r.Texts)-1]}.Label()
	default:
		return r.Label()
	}
}

// Monitor says which monitor one is. It is empty for one with no EDID.
type Monitor struct {
	Identity            string `json:"identity"`
	IdentityTrustworthy bool   `json:"identity_trustworthy"`
	Fingerprint         string `json:"fingerprint"`
	Vendor              string `json:"vendor"`
	Model               string `json:"model"`
	// MakeModelSerial is the string by which sway and kanshi know the monitor.
	MakeModelSerial string `json:"make_model_serial"`
}

// Label names the monitor for people.
func (m Monitor) Label() string {
	switch {
	case m.Identity == "":
		return "unidentified monitor"
	case m.Model == "":
		return m.Vendor + " (no model name)"
	}
	// Most models already begin with their maker, as in "DELL U2720Q" by "Dell Inc.".
	maker, _, _ := strings.Cut(m.Vendor, " ")
	if strings.HasPrefix(strings.ToLower(m.Model), strings.ToLower(strings.TrimRight(maker, ",."))) {
		return m.Model
	}
	return m.Vendor + " " + m.Model
}

// Source says where a connector's modes and capabilities come from. It is empty if there are none.
type Source string

// The kernel does not see a FromConfig EDID, and offers its own modes regardless.
const (
	FromKernel     Source = "kernel"
	FromConfig     Source = "configured"
	FromDeviceTree Source = "device-tree"
)

// HexBytes are bytes on D-Bus and hexadecimal digits in JSON.
type HexBytes []byte

// MarshalText implements encoding.TextMarshaler.
func (h HexBytes) MarshalText() ([]byte, error) { return hex.AppendEncode(nil, h), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (h *HexBytes) UnmarshalText(text []byte) (err error) {
	*h, err = hex.AppendDecode(nil, text)
	return err
}
