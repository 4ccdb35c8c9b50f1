package diff

import (
	"cmp"
	"slices"

	"displayd/internal/doctor"
	"displayd/internal/inventory"
	"displayd/internal/machine"
)

// followsFrom has the changes that can bring a finding about. Where one side shows more
// than the other, a finding counts only beside one of them, since it may else have been there unseen.
var followsFrom = map[doctor.Code][]What{
	doctor.NoDriver: {Driver, Parameter}, doctor.NoMonitor: {Monitor}, doctor.EDIDOverridden: {Parameter, EDID},
	doctor.NoEDID: {EDID}, doctor.EDIDDamaged: {EDID}, doctor.InputLimited: {EDID}, doctor.OddSize: {EDID}, doctor.HDRHidden: {EDID},
	doctor.HeldBack: {Link, Modes}, doctor.SharedLinkFull: {Link},
	doctor.MonitorOff: {ModeInUse}, doctor.BelowNative: {ModeInUse}, doctor.FasterModeOffered: {ModeInUse}, doctor.ReducedColour: {ModeInUse},
}

func (c *comparison) compareFindings(monitors []monitorPair) error {
	before, err := findingsOf(c.before)
	if err != nil {
		return err
	}
	after, err := findingsOf(c.after)
	if err != nil {
		return err
	}
	monitorOf := func(side func(monitorPair) *inventory.Connector, f *doctor.Finding) (found monitorPair) {
		if i := slices.IndexFunc(monitors, func(m monitorPair) bool { return side(m) != nil && side(m).Connector == f.Connector }); i >= 0 {
			return monitors[i]
		}
		return found
	}
	earlier := func(m monitorPair) *inventory.Connector { return m.before }
	later := func(m monitorPair) *inventory.Connector { return m.after }
	for _, f := range pairUp(before, after, func(a, b *doctor.Finding) bool {
		return a.Code == b.Code && monitorOf(earlier, a) == monitorOf(later, b)
	}) {
		switch {
		case f.before == nil && !isHidden(f.after.Code, monitorOf(later, f.after).before, before):
			c.addFinding(Change{Field: string(f.after.Code), Connector: f.after.Connector, After: f.after.Message}, monitorOf(later, f.after))
		case f.after == nil && !isHidden(f.before.Code, monitorOf(earlier, f.before).after, after):
			c.addFinding(Change{Field: string(f.before.Code), Connector: f.before.Connector, Before: f.before.Message}, monitorOf(earlier, f.before))
		}
	}
	return nil
}

// isHidden tells whether a side may lack a finding only because the doctor names its cause instead.
func isHidden(code doctor.Code, monitor *inventory.Connector, findings []*doctor.Finding) bool {
	return monitor != nil && slices.ContainsFunc(doctor.Rules(), func(rule doctor.Rule) bool {
		return rule.Code == code && slices.ContainsFunc(findings, func(f *doctor.Finding) bool {
			return f.Connector == monitor.Connector && slices.Contains(rule.HiddenBy, f.Code)
		})
	})
}

// findingsOf leaves out those that only say what cannot be seen.
func findingsOf(s *inventory.Snapshot) (findings []*doctor.Finding, err error) {
	report, err := s.Doctor("")
	for i, f := range report.Findings {
		if f.Code != doctor.NotKnown && f.Code != doctor.FasterModeListed {
			findings = append(findings, &report.Findings[i])
		}
	}
	return findings, err
}

func (c *comparison) addFinding(change Change, m monitorPair) {
	change.What = Finding
	if m.after != nil {
		change.Connector = m.after.Connector
	}
	causes := followsFrom[doctor.Code(change.Field)]
	counts := c.showAsMuch(m)
	if m.before == nil && m.after != nil { // all that is wrong with a new monitor is new
		causes, counts = []What{Monitor}, false
	} else if m.after == nil && m.before != nil {
		return
	}
	if counts || slices.ContainsFunc(c.changes, func(other Change) bool {
		return slices.Contains(causes, other.What) && cmp.Or(other.Connector, change.Connector) == cmp.Or(change.Connector, other.Connector)
	}) {
		c.add(change)
	}
}

// sight is which kinds of evidence a side has.
type sight struct {
	dump                                       machine.Origin
	cutShort, kernel, commandLine, driver, gpu bool
	modeInUse, link, partialList, partialEDID  bool
}

// showAsMuch tells whether both sides have the same kinds of evidence for a monitor, or with none for the machine.
func (c *comparison) showAsMuch(m monitorPair) bool {
	return sightOf(c.before, m.before) == sightOf(c.after, m.after)
}

func sightOf(s *inventory.Snapshot, c *inventory.Connector) sight {
	has := sight{cutShort: s.CutShort, kernel: s.Kernel.Known(), commandLine: s.Kernel.CommandLineKnown}
	if s.Origin.IsDump() {
		has.dump = s.Origin
	}
	if c != nil {
		has.driver, has.gpu = c.Driver != "", c.GPU != ""
		has.modeInUse, has.link = c.State.Current != nil || c.State.Off, !measuredLink(c).IsZero()
		has.partialList, has.partialEDID = c.Properties.PartialList, c.Properties.PartialEDID
	}
	return has
}
