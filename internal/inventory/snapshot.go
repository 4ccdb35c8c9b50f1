package inventory

import (
	"slices"

	"displayd/internal/kernel/drm"
	"displayd/internal/machine"
	"displayd/internal/wire"
)

// Snapshot is every connector at one moment. It never changes.
type Snapshot struct {
	sysfs drm.Sysfs
	machine.System
	// Connectors are in the order of drm.Key.Compare.
	Connectors []*Connector
}

// Get returns a connector, or nil.
func (s *Snapshot) Get(key drm.Key) *Connector {
	i, found := slices.BinarySearchFunc(s.Connectors, key, func(c *Connector, key drm.Key) int { return c.Key().Compare(key) })
	if !found {
		return nil
	}
	return s.Connectors[i]
}

// Find looks a connector up by the name that a person gave.
func (s *Snapshot) Find(name string) (*Connector, error) {
	keys := make([]drm.Key, len(s.Connectors))
	for i, c := range s.Connectors {
		keys[i] = c.Key()
	}
	key, err := drm.Find(keys, name)
	if err != nil {
		return nil, err
	}
	return s.Get(key), nil
}

// Describe returns a connector's report with the values that must be read afresh.
func (s *Snapshot) Describe(c *Connector) *wire.Report {
	report := c.Report
	report.Live = s.sysfs.ReadLive(c.Key())
	report.DriverState = c.State
	report.Current, report.DriverState.Current = c.State.Current, nil
	return &report
}
