package inventory

import (
	"maps"
	"slices"

	"displayd/internal/kernel/drm"
	"displayd/internal/machine"
	"displayd/internal/wire"
)

// maxRemembered bounds the histories kept of connectors that have gone. A dock's
// connectors go with it, and often come back under the same names.
const maxRemembered = 64

// Tracker folds readings into snapshots. Its methods are for one goroutine.
type Tracker struct {
	readLive   func(drm.Key) drm.Live
	evidence   *Evidence
	connectors map[drm.Key]*Connector
	gone       []goneConnector
	// snapshot is nil once connectors has changed.
	snapshot *Snapshot
}

type goneConnector struct {
	key     drm.Key
	history history
}

// NewTracker returns a Tracker with no connectors. Its snapshots get the values
// that change with no event from readLive, unless that is nil.
func NewTracker(readLive func(drm.Key) drm.Live) *Tracker {
	return &Tracker{readLive: readLive, evidence: &Evidence{}, connectors: map[drm.Key]*Connector{}}
}

// TrackerOf returns a Tracker that holds all the connectors of a machine.
func TrackerOf(m *machine.Machine, evidence Evidence) *Tracker {
	t := NewTracker(nil)
	t.SetEvidence(evidence)
	for _, connector := range m.Connectors {
		t.put(connector)
	}
	return t
}

// SetEvidence judges every connector anew.
func (t *Tracker) SetEvidence(evidence Evidence) {
	t.evidence, t.snapshot = &evidence, nil
	for _, c := range t.connectors {
		t.put(c.facts)
	}
}

// SetListed removes the connectors that a listing of sysfs lacks.
func (t *Tracker) SetListed(keys []drm.Key) {
	listed := make(map[drm.Key]bool, len(keys))
	for _, key := range keys {
		listed[key] = true
	}
	for key := range t.connectors {
		if !listed[key] {
			t.remove(key)
		}
	}
}

// SetCard replaces all that is known of one card. A connector that reads the same keeps the driver's figures.
func (t *Tracker) SetCard(card string, connectors []machine.Connector) {
	read := make(map[drm.Key]bool, len(connectors))
	for _, connector := range connectors {
		read[connector.Key] = true
		if known := t.connectors[connector.Key]; known == nil || !known.Reading.Equal(connector.Connector) {
			t.put(connector)
		}
	}
	for key := range t.connectors {
		if key.Card == card && !read[key] {
			t.remove(key)
		}
	}
}

func (t *Tracker) put(facts machine.Connector) {
	t.connectors[facts.Key], t.snapshot = newConnector(facts, t.evidence, t.recall(facts.Key)), nil
}

func (t *Tracker) recall(key drm.Key) history {
	if known := t.connectors[key]; known != nil {
		return known.history
	}
	i := slices.IndexFunc(t.gone, func(g goneConnector) bool { return g.key == key })
	if i < 0 {
		return history{}
	}
	past := t.gone[i].history
	t.gone = slices.Delete(t.gone, i, i+1)
	return past
}

func (t *Tracker) remove(key drm.Key) {
	if len(t.gone) == maxRemembered {
		t.gone = slices.Delete(t.gone, 0, 1)
	}
	t.gone = append(t.gone, goneConnector{key, t.connectors[key].history.observe(false, wire.Monitor{})})
	delete(t.connectors, key)
	t.snapshot = nil
}

// Snapshot returns the present state: the same pointer for as long as nothing changes.
func (t *Tracker) Snapshot() *Snapshot {
	if t.snapshot == nil {
		connectors := slices.SortedFunc(maps.Values(t.connectors), func(a, b *Connector) int { return a.Key().Compare(b.Key()) })
		t.joinTiles(connectors)
		t.distrustTwins(connectors)
		t.snapshot = &Snapshot{System: t.evidence.System, readLive: t.readLive, Connectors: connectors}
	}
	return t.snapshot
}

// joinTiles replaces the connectors whose fellow tiles have changed.
func (t *Tracker) joinTiles(connectors []*Connector) {
	for i, c := range connectors {
		if c.Tile == nil {
			continue
		}
		peers := []string{}
		for _, other := range connectors {
			// Two tiles in one place are twin displays, not one.
			if other.Tile != nil && other.Tile.Group == c.Tile.Group && (other.Tile.Column != c.Tile.Column || other.Tile.Row != c.Tile.Row) {
				peers = append(peers, other.Connector)
			}
		}
		if !slices.Equal(peers, c.TilePeers) {
			joined := *c
			joined.TilePeers = peers
			connectors[i], t.connectors[c.Key()] = &joined, &joined
		}
	}
}
