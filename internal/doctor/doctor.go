// Package doctor tells what each monitor can do, what it is doing, what holds
// it back and what to do about it. Each Rule looks for one kind of finding, and
// a cause hides its consequences. It reads nothing itself, and sets nothing.
package doctor

import (
	"slices"
	"time"

	"displayd/internal/check"
	"displayd/internal/explain"
	"displayd/internal/kernel/drm"
	"displayd/internal/machine"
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
	State   machine.DriverState
	// EDIDError says why the EDID cannot be decoded.
	EDIDError string
	// Returns are the times at which the monitor last came back after dropping.
	Returns []time.Time
	// LinkFailed says that the last probe found the connector's link-status bad.
	LinkFailed bool
}

// examination is the whole machine, as the rules see it.
type examination struct {
	machine.System
	connections []*connection
	now         time.Time
}

// connection is one output, with what several rules need to know about it.
type connection struct {
	*Output
	exam *examination
	// best is nil where the monitor lists no modes, or another of its tiles speaks for it.
	best *explain.Answer
}

// Examine runs every rule on the whole machine. With a connector's full name
// in only, the report keeps to what concerns that one.
func Examine(system machine.System, outputs []Output, only string, now time.Time) Report {
	e := &examination{System: system, now: now}
	report := Report{Machine: e.describe(), Monitors: []Monitor{}, Findings: []Finding{}, Checked: []Topic{}}
	for i := range outputs {
		c := &connection{Output: &outputs[i], exam: e}
		e.connections = append(e.connections, c)
		if c.HasMonitor && (c.Connector == only || only == "" && isFirstTile(&c.Target)) {
			c.best = judgeBest(&c.Target)
			report.Monitors = append(report.Monitors, c.describe())
		}
	}
	for _, rule := range Rules() {
		findings, ran := rule.run(e)
		if ran && rule.Topic != "" && !slices.Contains(report.Checked, rule.Topic) {
			report.Checked = append(report.Checked, rule.Topic)
		}
		report.Findings = append(report.Findings, slices.DeleteFunc(findings, func(f Finding) bool {
			return slices.ContainsFunc(report.Findings, func(cause Finding) bool { return rule.hides(e, &cause, &f) })
		})...)
	}
	report.Findings = slices.DeleteFunc(report.Findings, func(f Finding) bool { return only != "" && f.place() != "" && !e.concerns(&f, only) })
	return report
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
