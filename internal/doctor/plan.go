package doctor

import (
	"slices"

	"displayd/internal/check"
)

// study works out what several rules need to know of a monitor.
func (c *connection) study(speaksForDisplay bool) {
	c.modes = withoutLegacyRates(c.Chain.Modes())
	if current := c.State.Current; current != nil {
		inUse, _ := c.weigh(current.Mode.Timing())
		c.inUse = &inUse
	}
	if len(c.modes) == 0 {
		return
	}
	c.native = c.nativeSize()
	if speaksForDisplay {
		c.best = c.judgeBest()
	}
	if !c.isHeadset() && !c.isTiled() {
		c.choices = c.listChoices()
	}
}

// plan picks one mode for each monitor, such that all fit together and none
// could gain by another. The rules then only put its changes into words.
func (e *examination) plan() {
	wanted := slices.DeleteFunc(e.monitors(), (*connection).isMeantToBeOff)
	e.crowds = findCrowds(wanted)
	// Where pipes are short, only a person can say which monitor is to be lit.
	crowded := slices.Concat(e.crowds...)
	wanted = slices.DeleteFunc(wanted, func(c *connection) bool { return slices.Contains(crowded, c) && c.isOff() })
	e.docks = groupByDock(wanted)
	for _, c := range wanted {
		if c.planned = c.startingChoice(); c.planned == nil || c.dock != nil {
			continue
		}
		for gains := c.gains(*c.planned); len(gains) > 0; gains = c.gains(*c.planned) {
			c.planned = &gains[0]
		}
	}
	for _, dock := range e.docks {
		dock.plan()
	}
}

func (c *connection) startingChoice() *choice {
	if c.inUse != nil {
		return c.inUse
	}
	return c.modestChoice()
}

// change returns the planned mode if the monitor is known to have another, or none.
func (c *connection) change() *choice {
	if c.planned == nil || c.inUse == nil && !c.isOff() || c.inUse != nil && c.inUse.Timing == c.planned.Timing {
		return nil
	}
	return c.planned
}

func (c *connection) setMode(m *choice) Action {
	return Action{Kind: SetMode, Connector: c.Connector, Mode: new(m.Report())}
}

// isOff reports whether the monitor is known to show nothing.
func (c *connection) isOff() bool {
	if c.State.Current != nil || !c.State.Off && (c.Live.Enabled || c.Live.DPMS == "") {
		return false
	}
	// Such a driver's "off" is true once it shows any monitor as lit.
	return !c.traits().LightsWithoutKMS || slices.ContainsFunc(c.exam.connections, func(other *connection) bool {
		return other.Target.Card == c.Target.Card && (other.Live.Enabled || other.State.Current != nil)
	})
}

// isMeantToBeOff is true of a laptop's panel beside a lit monitor, as with the
// lid closed, and of a spare tile of a display that runs through one connector.
func (c *connection) isMeantToBeOff() bool {
	switch {
	case !c.isOff():
		return false
	case c.Target.IsBuiltIn():
		return slices.ContainsFunc(c.exam.monitors(), func(other *connection) bool { return !other.isOff() })
	default:
		return !isFirstTile(&c.Target) || slices.ContainsFunc(c.Target.Tiles, func(tile check.Target) bool { return tile.Current != nil })
	}
}

// findCrowds returns the monitors of each card that has fewer pipes. If more are lit than the table allows, the table is wrong.
func findCrowds(monitors []*connection) (crowds [][]*connection) {
	for i, first := range monitors {
		if i > 0 && monitors[i-1].Target.Card == first.Target.Card || first.Target.GPU == nil {
			continue
		}
		onCard := slices.DeleteFunc(slices.Clone(monitors), func(c *connection) bool { return c.Target.Card != first.Target.Card })
		lit := slices.DeleteFunc(slices.Clone(onCard), func(c *connection) bool { return c.inUse == nil })
		if pipes, verified := first.Target.GPU.Pipes.Get(); verified && len(onCard) > pipes && len(lit) <= pipes {
			crowds = append(crowds, onCard)
		}
	}
	return crowds
}
