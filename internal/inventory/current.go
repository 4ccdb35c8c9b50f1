package inventory

import (
	"displayd/internal/kernel/debugfs"
	"displayd/internal/kernel/drm"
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
		state := figures.State(c.Reading)
		if !state.SameButForTime(c.figures) {
			t.connectors[key], t.snapshot = newConnector(t.sysfs, c.Reading, state, t.evidence, c.history), nil
		} else if state.Current != nil && state.Current.Time != c.State.Current.Time {
			renewed := *c
			renewed.figures, renewed.State = state, state
			t.connectors[key], t.snapshot = &renewed, nil
		}
	}
}

// figuresFor keeps a connector's figures only for as long as sysfs shows the same.
func (t *Tracker) figuresFor(reading drm.Connector) machine.DriverState {
	if known := t.connectors[reading.Key]; known != nil && known.Reading.Equal(reading) {
		return known.figures
	}
	return t.evidence.Figures.State(reading)
}

// useFigures sets State. Where debugfs gives no mode in use, a probe's stands in, with its own time.
func (c *Connector) useFigures(figures machine.DriverState, evidence *Evidence) {
	c.figures, c.State = figures, figures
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
		if c.figures.Gap == machine.NotRead {
			return true
		}
	}
	return false
}
