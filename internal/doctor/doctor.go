// Package doctor tells what each monitor can do, what it is doing, what holds
// it back and what to do about it. Each Rule looks for one kind of finding, and
// a cause hides its consequences. It reads nothing itself, and sets nothing.
package doctor

import (
	"slices"
	"time"

	"displayd/internal/check"
	"displayd/internal/edid"
	"displayd/internal/explain"
	"displayd/internal/kernel/drm"
	"displayd/internal/machine"
	"displayd/internal/video/link"
)

// Output is the evidence for one connector, with a monitor or without.
type Output struct {
	// Connector is the full name, as in "card0-DP-1", and Monitor names the monitor for people.
	Connector, Monitor string
	HasMonitor         bool
	// Reading and Live are what the kernel showed.
	Reading drm.Connector
	Live    drm.Live
	Target  check.Target
	// Chain is Target worked out, without the other tiles.
	Chain *check.Chain
	State machine.DriverState
	// EDIDError says why the EDID cannot be decoded.
	EDIDError string
	// PartialEDID says that a dump leaves out the EDID or its end, which is no fault of the monitor's.
	PartialEDID bool
	// Returns are the times at which the monitor last came back after dropping.
	Returns []time.Time
	// LinkFailed says that the last probe found the connector's link-status bad.
	LinkFailed bool
	// VRRCapable is the driver's own word on variable refresh, where a dump has it.
	VRRCapable link.Support
}

// examination is the whole machine, as the rules see it.
type examination struct {
	machine.System
	connections []*connection
	// crowds are the monitors of each card that cannot show them all.
	crowds [][]*connection
	docks  []*dock
	now    time.Time
	// findings are those of the rules that have run.
	findings []Finding
}

// connection is one output, with what several rules need to know about it.
type connection struct {
	*Output
	exam *examination

	// The rest is set only with a monitor.
	// modes are the monitor's, less its legacy rates, and native is the size of its panel.
	modes  []edid.Mode
	native drm.Size
	// best is nil where the monitor lists no modes, or another of its tiles speaks for it.
	best *explain.Answer
	// choices are the modes worth picking, the best first.
	choices []choice
	// inUse and planned are nil where there is none, or it is not known.
	inUse, planned *choice
	// dock is set where other monitors may share the link.
	dock *dock
}

// Examine runs every rule on the whole machine. With a connector's full name
// in only, the report keeps to what concerns that one.
// With a symptom, it also has the things to try.
func Examine(symptom Symptom, system machine.System, outputs []Output, only string, now time.Time) Report {
	e := &examination{System: system, now: now}
	for i := range outputs {
		c := &connection{Output: &outputs[i], exam: e}
		e.connections = append(e.connections, c)
		if c.HasMonitor {
			c.study(c.Connector == only || isFirstTile(&c.Target))
		}
	}
	e.plan()
	report := Report{Machine: e.describe(), Monitors: []Monitor{}, Findings: []Finding{}, Checked: e.runRules()}
	for _, c := range e.connections {
		if c.HasMonitor && (c.Connector == only || only == "" && isFirstTile(&c.Target)) {
			report.Monitors = append(report.Monitors, c.describe())
		}
	}
	for _, f := range e.findings {
		if only == "" || f.place() == "" || e.concerns(&f, only) {
			report.Findings = append(report.Findings, f)
		}
	}
	report.Symptom, report.ThingsToTry = symptom, e.thingsToTry(symptom, only)
	return report
}

// runRules gathers the findings, and returns the topics that could be checked.
func (e *examination) runRules() []Topic {
	checked := []Topic{}
	for _, rule := range Rules() {
		findings, ran := rule.run(e)
		if ran && rule.Topic != "" && !slices.Contains(checked, rule.Topic) {
			checked = append(checked, rule.Topic)
		}
		e.findings = append(e.findings, slices.DeleteFunc(findings, func(f Finding) bool {
			return slices.ContainsFunc(e.findings, func(cause Finding) bool { return rule.hides(e, &cause, &f) })
		})...)
	}
	return checked
}

// has reports whether an earlier rule has found that on this connector.
func (c *connection) has(code Code) bool {
	return slices.ContainsFunc(c.exam.findings, func(f Finding) bool { return f.Code == code && f.Connector == c.Connector })
}

// find returns the connection of that full name, or nil.
func (e *examination) find(connector string) *connection {
	if i := slices.IndexFunc(e.connections, func(c *connection) bool { return c.Connector == connector }); i >= 0 {
		return e.connections[i]
	}
	return nil
}

// monitors returns the connections that have a monitor for a desktop. A headset takes nothing until it is used.
func (e *examination) monitors() []*connection {
	return slices.DeleteFunc(slices.Clone(e.connections), func(c *connection) bool {
		return !c.HasMonitor || c.Target.Type == "Writeback" || c.isHeadset()
	})
}

func (o *Output) isHeadset() bool {
	return o.Target.EDID != nil && o.Target.EDID.Capabilities.NonDesktop
}
