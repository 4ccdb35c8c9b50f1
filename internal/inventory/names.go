package inventory

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"displayd/internal/kernel/drm"
)

// Find looks a connector up by the name that a person gave: its own, or else
// its monitor's. It refuses a name that could mean several, and lists them.
func (s *Snapshot) Find(name string) (*Connector, error) {
	name = strings.TrimSpace(name)
	keys := make([]drm.Key, len(s.Connectors))
	for i, c := range s.Connectors {
		keys[i] = c.Key()
	}
	// A dump from X has the names that X gave. They count where no connector has the name as its own.
	inX := s.connectorsWith(func(c *Connector) bool { return name != "" && strings.EqualFold(c.Properties.XName, name) })
	key, err := drm.Find(keys, name)
	if len(inX) == 1 && !strings.EqualFold(key.Name, name) {
		return inX[0], nil
	}
	if !errors.Is(err, drm.ErrUnknownConnector) {
		return s.Get(key), err
	}
	switch named := s.connectorsWith(func(c *Connector) bool { return c.hasMonitorNamed(name) }); {
	case len(named) > 0 && areOneDisplay(named):
		return named[0], nil
	case len(named) > 0:
		return nil, fmt.Errorf("more than one monitor is called %.64q: name one of %s", name, listCandidates(named))
	}
	if candidates := s.connectorsWith(func(c *Connector) bool { return c.Key().MayBeXName(name) }); len(candidates) > 0 {
		return nil, fmt.Errorf("%w %.64q: X drivers number connectors in their own way, so name one of %s", drm.ErrUnknownConnector, name, listCandidates(candidates))
	}
	return nil, err
}

func (s *Snapshot) connectorsWith(test func(*Connector) bool) []*Connector {
	return slices.DeleteFunc(slices.Clone(s.Connectors), func(c *Connector) bool { return !test(c) })
}

func (c *Connector) hasMonitorNamed(name string) bool {
	m := c.PluggedMonitor()
	names := []string{m.Model, m.Identity, m.Fingerprint, m.MakeModelSerial, c.PluggedName()}
	if m.Model == "" && len(c.Texts) > 0 {
		names = append(names, c.Texts[len(c.Texts)-1]) // a laptop panel's part number
	}
	return c.HasMonitor && name != "" && slices.ContainsFunc(names, func(known string) bool { return strings.EqualFold(strings.TrimSpace(known), name) })
}

// areOneDisplay is true of one connector, and of the tiles of one display.
func areOneDisplay(connectors []*Connector) bool {
	for i, c := range connectors {
		if slices.ContainsFunc(connectors[:i], func(other *Connector) bool { return !slices.Contains(c.TilePeers, other.Connector) }) {
			return false
		}
	}
	return true
}

func listCandidates(connectors []*Connector) string {
	names := make([]string, len(connectors))
	for i, c := range connectors {
		if names[i] = c.Connector; c.HasMonitor {
			names[i] += " (" + c.PluggedName() + ")"
		}
	}
	return strings.Join(names, ", ")
}
