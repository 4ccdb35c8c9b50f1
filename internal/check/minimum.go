package check

import "displayd/internal/video/link"

// mainHop returns the hop that an answer is about: the one that is in the way,
// or else the one that leaves the GPU. It is nil where the route has none.
func (r *report) mainHop() *hop {
	switch h := r.tightest.hop; {
	case h != nil && h == r.route.hdmi && (r.verdict != Unknown || r.route.dp == nil):
		return h
	case len(r.route.hops) > 0:
		return r.route.hops[0]
	default:
		return nil
	}
}

// minimumLinks returns the slowest link that carries the mode and, if that has
// fewer lanes, the slowest on four. They stay in the family of the route. Where
// that is not known, it is DisplayPort, which has the finest steps.
func (r *report) minimumLinks() (slowest, onFourLanes link.Link) {
	t, h, route := r.mode.Timing, r.mainHop(), r.route
	switch {
	case h != nil && h == route.hdmi && route.dviOnly != "" && !route.isHDMIOnly() && !route.target.IsHDMI():
		return link.Slowest(t, r.format, link.DVI, link.TMDS, link.FRL), link.Link{}
	case h != nil && h == route.hdmi:
		return link.SlowestHDMI(t, r.format), link.Link{}
	case h == nil && (route.signal == analogSignal || len(r.sink.panel) > 0 || r.gpu.DisplayLink):
		return link.Link{}, link.Link{}
	case h == nil:
		h = newHop(link.DisplayPort, link.GPU, link.Monitor)
	}
	f := route.formatOn(h, r.format)
	return h.partsLink(link.DisplayPort).SlowestAndWidest(func(l link.Link) bool { return h.loadOn(l, t, f).Fits() })
}

// partsLink returns the best link of a kind that the hop's parts allow, whatever link was given.
func (h *hop) partsLink(kind link.Kind) link.Link {
	parts := link.Fastest(kind)
	for i := range h.ceilings {
		if limit := &h.ceilings[i]; kind == link.DisplayPort && limit.origin != link.Given {
			parts = link.Common(parts, limit.plain)
		}
	}
	return parts
}

// minimumDSCLink is given where the mode does not fit whole, or would take
// more than the DisplayPort 1.2 that nearly everything has.
func (r *report) minimumDSCLink(uncompressed link.Link) link.Link {
	h := r.mainHop()
	modest := !uncompressed.IsZero() && uncompressed.Capacity() <= link.NewDP(link.HBR2, 4).Capacity()
	if h == nil || h.dscDenied != "" || r.route.dviOnly != "" && h == r.route.hdmi ||
		r.verdict == Fits || r.verdict == Unsupported || r.verdict == Unknown && modest && r.doubt != DSCUnknown {
		return link.Link{}
	}
	kind, f := link.FRL, r.route.formatOn(h, r.format)
	if h.kind == link.DisplayPort {
		kind = link.DisplayPort
	}
	return h.partsLink(kind).SlowestWith(h.plain.Lanes(), func(l link.Link) bool {
		return (h.dscFRL.IsZero() || l.Capacity() <= h.dscFRL.Capacity()) && h.compress(l, r.mode.Timing, f).BPP > 0
	})
}
