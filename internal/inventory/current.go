package inventory

import (
	"displayd/internal/kernel/debugfs"
	"displayd/internal/machine"
)

// SetFigures takes a dump that was asked for when things stood as in an
// earlier snapshot. It says nothing of a connector that has changed since.
func (t *Tracker) SetFigures(figures debugfs.Figures, asked *Snapshot) {
	for key, c := range t.connectors {
		then := asked.Get(key)
		if then == nil || then.history.arrivals != c.history.arrivals || !then.Reading.Equal(c.Reading) {
			continue
		}
		facts := c.facts
		facts.State = figures.State(c.Reading)
		if !facts.State.SameButForTime(c.facts.State) {
			t.put(facts)
		} else if now := facts.State.Current; now != nil && now.Time != c.State.Current.Time {
			renewed := *c
			renewed.facts, renewed.State = facts, facts.State
			t.connectors[key], t.snapshot = &renewed, nil
		}
	}
}

// useFigures sets State. Where debugfs gives no mode in use, a probe's stands in, with its own time.
func (c *Connector) useFigures(evidence *Evidence) {
	figures := c.facts.State
	c.State = figures
	record, probed := evidence.Records[c.Key()]
	if !probed || figures.Current != nil || figures.Off || figures.Gap == machine.Suspended {
		return
	}
	if mode, at, known := record.ModeInUse(c.Reading); known {
		c.State.Current = &machine.ModeInUse{Mode: mode.Report(), Time: at, Probed: true}
	}
}

// AwaitsFigures tells whether a monitor has appeared or changed since the driver was last asked.
func (s *Snapshot) AwaitsFigures() bool {
	for _, c := range s.Connectors {
		if c.facts.State.Gap == machine.NotRead {
			return true
		}
	}
	return false
}
