package inventory

import (
	"cmp"
	"slices"

	"displayd/internal/check"
	"displayd/internal/gpu"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/kms"
	"displayd/internal/kernel/offer"
	"displayd/internal/probe"
	"displayd/internal/video/link"
	"displayd/internal/wire"
)

// judge gathers the evidence into the Target, and holds each mode against it.
func (c *Connector) judge(evidence *Evidence) {
	var record probe.Record
	if known, ok := evidence.Records[c.Key()]; ok && c.MatchesRecord(known) {
		record = known
	}
	c.Limits = slices.Concat(evidence.Config.Limits(c.configTarget()), record.Limits())
	if c.Limits == nil {
		c.Limits = []link.Limit{}
	}
	c.linkFailed = record.LinkStatus() == kms.LinkBad || c.Properties.LinkFailed

	t := &c.Target
	t.Connector, t.Card, t.Type, t.Connected = c.Name, c.Card, c.Type, c.Status != drm.Disconnected
	t.MSTRoot = cmp.Or(record.MSTRoot(), c.Properties.MSTRoot)
	t.MST = c.MST == drm.MSTYes || c.State.MST || t.MSTRoot != ""
	t.KernelSizes, t.Limits, t.Current, t.DriverGap = c.Reading.Modes, c.withDriversLink(c.Limits), c.State.Current, c.State.Gap

	identified := gpu.Identify(c.Reading.Device, evidence.Kernel).At(c.Name)
	if c.GPU = identified.Name; c.Driver != "" || c.Reading.PCI != (drm.PCIID{}) || len(c.Reading.Compatible) > 0 || evidence.Origin.IsDump() {
		t.GPU = &identified
	}
	// No file shows which connector a tunnel serves, so any that is not built in may be the one.
	t.MayBeTunnelled = identified.OverstatesTunnel && evidence.USB4Devices > 0 && t.Type == "DP"
	if c.HasMonitor {
		t.Offers = offer.Infer(c.offerInput(identified, &record, evidence))
	}
	c.Chain = check.Lay(*t)
	c.Verdicts = make([]check.Verdict, len(c.Modes))
	for i := range c.Chain.Modes() {
		verdict, availability := c.Chain.VerdictOn(i)
		c.Verdicts[i], c.Modes[i].OffersMode = verdict, availability.OffersMode
		if t.Offers.Segments() > 0 {
			c.Modes[i].ModeReport = c.Chain.Modes()[i].Report()
		}
	}
}

func (c *Connector) offerInput(identified gpu.GPU, record *probe.Record, evidence *Evidence) offer.Input {
	input := offer.Input{
		EDID: c.Reading.EDID, Lines: c.Reading.ModeLines, Replaced: c.Source == wire.FromConfig, Exact: record.ExactModes(c.Reading),
		Driver: c.Driver, ConnectorType: c.Type, GPU: identified, Kernel: evidence.Kernel,
		ConsoleWidth: c.Reading.Console.Width, ConsoleHeight: c.Reading.Console.Height,
	}
	if len(input.Exact) == 0 {
		input.Exact, input.Partial = c.Properties.Offered, c.Properties.PartialList
	}
	if c.Source == wire.FromKernel {
		input.Decoded = c.Target.EDID
	}
	if c.State.Current != nil {
		input.InUse = c.State.Current.Mode.Timing()
	}
	return input
}

// withDriversLink adds the DisplayPort link that the driver has now, in place of the one that a probe found.
func (c *Connector) withDriversLink(limits []link.Limit) []link.Limit {
	state := &c.State
	trunk := link.Limit{Part: link.WholeLink, Origin: link.Measured, Link: state.Link}
	receiver := link.Limit{Part: link.Monitor, Origin: link.Measured, DSC: state.DSC, FEC: state.FEC}
	if c.Target.MST {
		trunk.Part, receiver.Part = link.Dock, link.Dock
	}
	limits = slices.Clone(limits)
	if !state.Link.IsZero() {
		limits = slices.DeleteFunc(limits, func(l link.Limit) bool {
			return l.Origin == link.Measured && l.Part == trunk.Part && l.DSC == link.Unknown
		})
		limits = append(limits, trunk)
	}
	if state.DSC != link.Unknown {
		limits = append(limits, receiver)
	}
	return limits
}

// MatchesRecord tells whether a probe record was made with the monitor that is here now.
func (c *Connector) MatchesRecord(record probe.Record) bool {
	return c.HasMonitor && record.Matches(c.Reading.EDID)
}
