package diff

import (
	"fmt"
	"slices"

	"displayd/internal/explain"
	"displayd/internal/inventory"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/kernelmodes"
	"displayd/internal/machine"
	"displayd/internal/video/link"
)

type monitorPair = pair[inventory.Connector]

// pairMonitors goes by the monitor before the connector, since a dock's ports get new numbers whenever it is plugged in.
func (c *comparison) pairMonitors() []monitorPair {
	sameUnit := func(a, b *inventory.Connector) bool {
		return c.serialsAreReal() && a.Fingerprint != "" && a.Fingerprint == b.Fingerprint
	}
	sameBatch := func(a, b *inventory.Connector) bool {
		return sameModel(a, b) && a.Date == b.Date && tilePlace(a) == tilePlace(b)
	}
	inPlace := func(same func(a, b *inventory.Connector) bool) func(a, b *inventory.Connector) bool {
		return func(a, b *inventory.Connector) bool { return same(a, b) && samePlace(a, b) }
	}
	return pairUp(monitorsOf(c.before), monitorsOf(c.after),
		inPlace(sameUnit), sameUnit, inPlace(sameBatch), sameBatch, inPlace(sameModel), sameModel, samePlace)
}

func (c *comparison) serialsAreReal() bool {
	return !c.before.SerialsReplaced && !c.after.SerialsReplaced
}

func monitorsOf(s *inventory.Snapshot) []*inventory.Connector {
	return slices.DeleteFunc(slices.Clone(s.Connectors), func(c *inventory.Connector) bool { return !c.HasMonitor })
}

// sameModel allows for monitors that give each input its own product code, and for makers that give none.
func sameModel(a, b *inventory.Connector) bool {
	sameCode := a.ProductCode == b.ProductCode && (a.ProductCode != 0 || !differ(a.Model, b.Model))
	return a.Manufacturer != "" && a.Manufacturer == b.Manufacturer && (sameCode || a.Model != "" && a.Model == b.Model)
}

func tilePlace(c *inventory.Connector) [2]int {
	if c.Tile == nil {
		return [2]int{}
	}
	return [2]int{c.Tile.Column, c.Tile.Row}
}

// samePlace leaves the card's number out, which changes with the order in which drivers load.
func samePlace(a, b *inventory.Connector) bool {
	if differ(a.BusAddress, b.BusAddress) && (a.Reading.PCI != b.Reading.PCI || a.Card != b.Card) {
		return false
	}
	if a.Properties.NameGuessed && b.Properties.NameGuessed && a.Properties.XName == b.Properties.XName {
		return true
	}
	return a.Name == b.Name || a.Type == b.Type && a.Properties.NameGuessed != b.Properties.NameGuessed
}

func (c *comparison) compareMonitor(m monitorPair) {
	switch {
	case m.before == nil && wouldList(c.before, c.after, m.after):
		c.add(Change{What: Monitor, Connector: m.after.Connector, After: m.after.MonitorName()})
	case m.after == nil && wouldList(c.after, c.before, m.before):
		c.add(Change{What: Monitor, Connector: m.before.Connector, Before: m.before.MonitorName()})
	case m.before != nil && m.after != nil:
		if !samePlace(m.before, m.after) {
			c.add(Change{What: Connector, Connector: m.after.Connector, Field: m.after.MonitorName(), Before: placeName(m.before), After: placeName(m.after)})
		}
		c.compareEDIDs(m)
		c.compareLinks(m)
		c.add(Change{What: Modes, Connector: m.after.Connector, Before: c.modesOnlyIn(m.before, m.after), After: c.modesOnlyIn(m.after, m.before)})
		c.compareModesInUse(m)
	}
}

// wouldList tells whether a side would show a monitor if it had it. modetest shows one card, and X only those that it uses.
func wouldList(s, other *inventory.Snapshot, monitor *inventory.Connector) bool {
	if !s.Origin.IsDump() {
		return true
	}
	ofItsKind := func(c *inventory.Connector) bool { return c.Type == monitor.Type && !differ(c.Driver, monitor.Driver) }
	itsSocket := func(c *inventory.Connector) bool {
		return ofItsKind(c) && (c.Name == monitor.Name || c.Properties.NameGuessed || monitor.Target.MST)
	}
	unknown := func(c *inventory.Connector) bool { return itsSocket(c) && c.Status == drm.Unknown }
	showsEveryCard := s.Origin != machine.Modetest && cardCount(s) >= cardCount(other)
	return !s.CutShort && !slices.ContainsFunc(s.Connectors, unknown) && (showsEveryCard || slices.ContainsFunc(s.Connectors, itsSocket))
}

func cardCount(s *inventory.Snapshot) int {
	return len(slices.CompactFunc(slices.Clone(s.Connectors), func(a, b *inventory.Connector) bool { return a.Card == b.Card }))
}

func placeName(c *inventory.Connector) string {
	if c.Target.MST {
		return c.Connector + ", on a dock"
	}
	return c.Connector
}

func (c *comparison) compareLinks(m monitorPair) {
	for _, fact := range []struct {
		field string
		of    func(*inventory.Connector) string
	}{
		{"max_link", func(c *inventory.Connector) string { return linkName(measuredLink(c)) }},
		{"trained_link", func(c *inventory.Connector) string { return linkName(c.State.Trained) }},
		{"dsc", func(c *inventory.Connector) string { return string(c.State.DSC) }},
		{"vrr_capable", func(c *inventory.Connector) string { return string(c.Properties.VRRCapable) }},
	} {
		c.addIfKnown(Change{What: Link, Connector: m.after.Connector, Field: fact.field, Before: fact.of(m.before), After: fact.of(m.after)})
	}
}

// measuredLink is the driver's, or else a probe's.
func measuredLink(c *inventory.Connector) link.Link {
	for _, limit := range c.Limits {
		if c.State.Link.IsZero() && limit.Origin == link.Measured && !limit.Link.IsZero() {
			return limit.Link
		}
	}
	return c.State.Link
}

func linkName(l link.Link) string {
	if l.IsZero() {
		return ""
	}
	return explain.LinkName(l)
}

func (c *comparison) compareModesInUse(m monitorPair) {
	before, after := m.before.State.Current, m.after.State.Current
	change := func(field, before, after string) {
		c.addIfKnown(Change{What: ModeInUse, Connector: m.after.Connector, Field: field, Before: before, After: after})
	}
	if was, is := m.before.Properties.StartSize, m.after.Properties.StartSize; differ(was, is) {
		change("at_start", was.String(), is.String())
	}
	if before == nil || after == nil {
		change("", modeName(m.before), modeName(m.after))
		return
	}
	if was, is := before.Mode.Timing(), after.Mode.Timing(); was.String() != is.String() {
		change("", was.String(), is.String())
	} else if !kernelmodes.SameTiming(was, is) {
		change("", was.Modeline(), is.Modeline())
	}
	if differ(before.Depth, after.Depth) {
		change("bpc", fmt.Sprint(int(before.Depth)), fmt.Sprint(int(after.Depth)))
	}
	if differ(before.MaxDepth, after.MaxDepth) {
		change("max_bpc", fmt.Sprint(int(before.MaxDepth)), fmt.Sprint(int(after.MaxDepth)))
	}
	change("encoding", string(before.Encoding), string(after.Encoding))
	change("dsc", string(before.DSC), string(after.DSC))
}

func modeName(c *inventory.Connector) string {
	switch {
	case c.State.Current != nil:
		return c.State.Current.Mode.Timing().String()
	case c.State.Off && (c.Target.GPU == nil || !c.Target.GPU.LightsWithoutKMS || c.Properties.XName != ""):
		return "off"
	default:
		return ""
	}
}
