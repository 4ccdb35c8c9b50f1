// Package inventory judges the connectors of a machine into immutable
// snapshots, and finds the difference between two.
package inventory

import (
	"displayd/internal/check"
	"displayd/internal/config"
	"displayd/internal/edid"
	"displayd/internal/edid/finding"
	"displayd/internal/kernel/drm"
	"displayd/internal/machine"
	"displayd/internal/probe"
	"displayd/internal/support/safetext"
	"displayd/internal/support/vendors"
	"displayd/internal/wire"
)

// Evidence is what is known beside the connectors. Its zero value knows nothing.
type Evidence struct {
	Config  config.Config
	Records map[drm.Key]probe.Record
	machine.System
}

// Connector is one connector at one moment. It never changes.
type Connector struct {
	wire.Report
	// Reading is what the kernel showed.
	Reading drm.Connector
	// State is what the driver last said of this monitor: the mode in use, and its link.
	State machine.DriverState
	// Target is what checks are made against, and Chain the same worked out.
	Target check.Target
	Chain  *check.Chain

	// Properties is what a dump tells of the card node.
	Properties machine.Properties

	// facts is the connector as it was read, with nothing of a probe or the config.
	facts      machine.Connector
	linkFailed bool
	history    history
	// hasUnitSerial is IdentityTrustworthy as the EDID alone has it, whatever else is plugged in.
	hasUnitSerial bool
}

func newConnector(facts machine.Connector, evidence *Evidence, past history) *Connector {
	reading := facts.Connector
	c := &Connector{facts: facts, Reading: reading, Properties: facts.Properties, Report: wire.Report{
		Connector: reading.String(), Name: reading.Name, GNOMEName: reading.GNOMEName(), Card: reading.Card, Type: reading.Type(),
		Status: reading.Status, ConnectorID: reading.ID, Driver: reading.Driver, BusAddress: reading.BusAddress,
		BuiltIn: reading.BuiltIn(), MST: reading.MST, KernelSizes: append([]string{}, reading.Modes...),
		TilePeers: []string{}, Findings: []finding.Finding{}, Modes: []wire.Mode{},
	}}
	c.HasMonitor = reading.Status == drm.Connected || len(reading.EDID) > 0
	c.useEDID(reading.EDID, wire.FromKernel)
	if replacement, ok := evidence.Config.ReplacementEDID(c.configTarget()); ok && c.HasMonitor {
		c.useEDID(replacement.Data, wire.FromConfig)
		c.EDIDFile = safetext.Line(replacement.Path)
	}
	if c.Target.EDID == nil && facts.Panel != nil {
		c.usePanel(facts.Panel)
	}
	c.useFigures(evidence)
	c.judge(evidence)
	c.history = past.observe(c.HasMonitor, c.Monitor)
	c.LastSeen, c.Reconnects = c.history.lastSeen, c.history.reconnects
	c.EDIDLost = c.history.identified && c.Identity == ""
	return c
}

func (c *Connector) configTarget() config.Target {
	return config.Target{Connector: c.Name, Card: c.Card, BusAddress: c.BusAddress, Driver: c.Driver, Monitor: c.Identity}
}

func (c *Connector) useEDID(data []byte, source wire.Source) {
	if len(data) == 0 {
		return
	}
	c.EDID, c.EDIDError = data, ""
	decoded, err := edid.Decode(data)
	if err != nil {
		c.EDIDError = safetext.Line(err.Error())
		return
	}
	identity := decoded.Identity()
	c.Monitor = wire.Monitor{
		Identity: identity.ID, IdentityTrustworthy: identity.Trustworthy, Fingerprint: identity.Fingerprint,
		Vendor: vendors.Name(decoded.Capabilities.Manufacturer), Model: decoded.Capabilities.Name,
		MakeModelSerial: wire.MakeModelSerial(c.Reading.EDID), // a compositor never sees a replacement
	}
	c.hasUnitSerial = identity.Trustworthy
	c.Source, c.Capabilities, c.Target.EDID = source, decoded.Capabilities, decoded
	c.Modes = make([]wire.Mode, len(decoded.Modes))
	for i := range decoded.Modes {
		c.Modes[i].ModeReport = decoded.Modes[i].Report()
	}
	c.Findings = append([]finding.Finding{}, decoded.Findings...)
}
