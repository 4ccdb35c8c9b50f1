package inventory

import (
	"fmt"
	"slices"

	"displayd/internal/config"
	"displayd/internal/kernel/drm"
	"displayd/internal/machine"
	"displayd/internal/probe"
	"displayd/internal/wire"
)

// Snapshot is every connector at one moment. It never changes.
type Snapshot struct {
	readLive func(drm.Key) drm.Live
	machine.System
	// Connectors are in the order of drm.Key.Compare.
	Connectors []*Connector
}

// Of judges a whole machine, with the user's config and the records of probes.
func Of(m *machine.Machine, settings config.Config, records map[drm.Key]probe.Record) *Snapshot {
	return TrackerOf(m, Evidence{Config: settings, Records: records, System: m.System}).Snapshot()
}

// Live returns the values that change with no event. In the daemon they are read now.
func (s *Snapshot) Live(c *Connector) drm.Live {
	if s.readLive == nil {
		return c.facts.Live
	}
	return s.readLive(c.Key())
}

// Faults describes what leaves the snapshot incomplete.
func (s *Snapshot) Faults(stuckCards []string) []string {
	var faults []string
	for _, card := range stuckCards {
		faults = append(faults, fmt.Sprintf("%s has not answered for %s or more: its connectors are missing or out of date", card, drm.ReadTimeout))
	}
	for _, c := range s.Connectors {
		if c.Reading.Fault != nil {
			faults = append(faults, fmt.Sprintf("%s: %v", c.Connector, c.Reading.Fault))
		}
	}
	return faults
}

// Get returns a connector, or nil.
func (s *Snapshot) Get(key drm.Key) *Connector {
	i, found := slices.BinarySearchFunc(s.Connectors, key, func(c *Connector, key drm.Key) int { return c.Key().Compare(key) })
	if !found {
		return nil
	}
	return s.Connectors[i]
}

// Describe returns a connector's report with the values that must be read afresh.
func (s *Snapshot) Describe(c *Connector) *wire.Report {
	report := c.Report
	report.Live = s.Live(c)
	report.DriverState = c.State
	report.Current, report.DriverState.Current = c.State.Current, nil
	return &report
}
