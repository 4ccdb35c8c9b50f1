// Package diff tells what changed between two readings of a machine. A fact that
// only one of them shows is no change.
package diff

import (
	"cmp"
	"slices"

	"displayd/internal/inventory"
)

// What is the kind of a change. The names are published.
type What string

// The kinds.
const (
	Kernel    What = "kernel"
	GPU       What = "gpu"
	Driver    What = "driver"
	Parameter What = "parameter"
	Monitor   What = "monitor"
	Connector What = "connector"
	EDID      What = "edid"
	Link      What = "link"
	Modes     What = "modes"
	ModeInUse What = "mode-in-use"
	Finding   What = "finding"
)

// causesFirst orders the kinds so that each may follow from those before it.
var causesFirst = []What{Kernel, GPU, Driver, Parameter, Monitor, Connector, EDID, Link, Modes, ModeInUse, Finding}

// Change is one difference. Before or After is empty where that side had no such thing.
// For Modes, Before lists those that were lost, and After those that were gained.
type Change struct {
	What What `json:"what"`
	// Connector is the monitor's on the later side, if it is still there.
	Connector string `json:"connector,omitempty"`
	// Field says which one of its kind: a GPU, a parameter, a key of the decoded EDID or a finding's code.
	Field  string `json:"field,omitempty"`
	Before string `json:"before"`
	After  string `json:"after"`
}

// comparison gathers the changes between two sides.
type comparison struct {
	before, after *inventory.Snapshot
	changes       []Change
}

// Between returns the changes, the likeliest cause first.
func Between(before, after *inventory.Snapshot) ([]Change, error) {
	c := &comparison{before: before, after: after, changes: []Change{}}
	c.addIfKnown(Change{What: Kernel, Before: before.Kernel.String(), After: after.Kernel.String()})
	c.compareGPUs()
	c.compareParameters()
	monitors := c.pairMonitors()
	for _, m := range monitors {
		c.compareMonitor(m)
	}
	if err := c.compareFindings(monitors); err != nil {
		return nil, err
	}
	slices.SortStableFunc(c.changes, func(a, b Change) int {
		return cmp.Compare(slices.Index(causesFirst, a.What), slices.Index(causesFirst, b.What))
	})
	return c.changes, nil
}

func (c *comparison) add(change Change) {
	if change.Before != change.After {
		c.changes = append(c.changes, change)
	}
}

// addIfKnown is for a fact that is empty where it is not known.
func (c *comparison) addIfKnown(change Change) {
	if change.Before != "" && change.After != "" {
		c.add(change)
	}
}

// pair is one thing on both sides. It is nil on a side that lacks it.
type pair[T any] struct{ before, after *T }

// pairUp joins things by each test in turn, the surest first. What is left stands alone.
func pairUp[T any](before, after []*T, tests ...func(before, after *T) bool) []pair[T] {
	pairs := make([]pair[T], len(after))
	for i := range after {
		pairs[i].after = after[i]
	}
	left := slices.Clone(before)
	for _, same := range tests {
		for i := range pairs {
			if pairs[i].before != nil {
				continue
			}
			if at := slices.IndexFunc(left, func(b *T) bool { return same(b, pairs[i].after) }); at >= 0 {
				pairs[i].before = left[at]
				left = slices.Delete(left, at, at+1)
			}
		}
	}
	for _, b := range left {
		pairs = append(pairs, pair[T]{before: b})
	}
	return pairs
}

// differ tells whether two values are both known, and not the same.
func differ[T comparable](a, b T) bool {
	var unknown T
	return a != unknown && b != unknown && a != b
}
