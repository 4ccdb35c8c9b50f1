package check

import (
	"slices"

	"displayd/internal/gpu"
	"displayd/internal/video/link"
)

// trunk is the link from the GPU to a dock, which the dock's monitors share.
type trunk struct {
	// link is the best that it can be, and parts the same without a given link.
	link, parts link.Link
	// part and origin say how its rate is known, and doubt why it is not.
	part   link.Part
	origin link.Origin
	doubt  Code
	// isGroupingAssumed is set where nothing shows that the connectors hang from one dock.
	isGroupingAssumed bool
	// isTunnelled is set where the link may carry less than was measured.
	isTunnelled bool
}

// findTrunk gathers what the streams' connectors know of the link to their dock.
func findTrunk(given link.Link, chains []*Chain) trunk {
	t := trunk{parts: link.Fastest(link.DisplayPort)}
	var named []*Target
	for _, c := range chains {
		if target := c.Target(); target.Connector != "" {
			named = append(named, target)
			t.learnFrom(c.lay(target, Options{}, true, gpu.CarriedOver).route)
		}
	}
	t.link = link.Common(t.parts, given)
	switch {
	case !given.IsZero():
		t.part, t.origin, t.isTunnelled = link.WholeLink, link.Given, false
	case len(chains) > 1 && !mayShareALink(named):
		t.part, t.origin, t.doubt = link.WholeLink, link.Standard, NotOneLink
	case t.origin == "":
		t.part, t.origin, t.doubt = link.WholeLink, link.Standard, DockLinkUnknown
	}
	t.isGroupingAssumed = given.IsZero() && t.doubt != NotOneLink && len(named) > 1 &&
		slices.ContainsFunc(named, func(target *Target) bool { return target.MSTRoot == "" })
	return t
}

func (t *trunk) learnFrom(r *route) {
	t.isTunnelled = t.isTunnelled || r.dp.isTunnelled()
	for i := range r.dp.ceilings {
		limit := &r.dp.ceilings[i]
		// What was measured with a monitor plugged straight in says nothing of a dock.
		if limit.part != link.GPU && !r.target.HasDock() {
			continue
		}
		slower := link.Common(t.parts, limit.plain) != t.parts
		t.parts = link.Common(t.parts, limit.plain)
		if limit.isFirm() && (t.origin == "" || slower) {
			t.part, t.origin = limit.part, limit.origin
		}
	}
}

// mayShareALink reports whether all the connectors could hang from one dock.
func mayShareALink(targets []*Target) bool {
	for i, a := range targets {
		if !a.HasDock() || slices.ContainsFunc(targets[:i], func(b *Target) bool { return !a.MayShareDockWith(b) }) {
			return false
		}
	}
	return true
}

// carry returns a stream's chain with the trunk in it.
func (t *trunk) carry(c *Chain, options Options) *Chain {
	target := *c.Target()
	switch {
	case t.origin == link.Given:
		options.Link = t.link
	case t.doubt == "":
		target.Limits = append(slices.Clip(target.Limits), link.Limit{Part: t.part, Origin: t.origin, Link: t.link})
	}
	return c.lay(&target, options, true, gpu.CarriedOver)
}

// HasDock reports whether the connector is known to be a port of a dock or a daisy chain.
func (t *Target) HasDock() bool {
	return t.MST || slices.ContainsFunc(t.Limits, func(l link.Limit) bool { return l.Part == link.Dock && l.Link.Kind() == link.DisplayPort })
}

// MayShareDockWith reports whether nothing shows that two ports hang from different docks.
func (t *Target) MayShareDockWith(other *Target) bool {
	if t.Card != other.Card || t.MSTRoot != "" && other.MSTRoot != "" {
		return t.Card == other.Card && t.MSTRoot == other.MSTRoot
	}
	a, b := t.measuredTrunk(), other.measuredTrunk()
	return a.IsZero() || b.IsZero() || a == b
}

func (t *Target) measuredTrunk() link.Link {
	for _, limit := range t.Limits {
		if limit.Part == link.Dock && limit.Origin == link.Measured && !limit.Link.IsZero() {
			return limit.Link
		}
	}
	return link.Link{}
}
