package check

import (
	"math"

	"displayd/internal/video/link"
	"displayd/internal/video/timing"
)

// report sets out what has been judged. It has a chain's parts and not the chain, so it cannot judge.
type report struct {
	*parts
	*outcome
	hindsight
}

func (r *report) result() Result {
	m, rate := r.mode, link.DataRate(r.mode.Timing, r.format)
	result := Result{
		Verdict: r.verdict, Mode: m.Report(), ModeSource: m.origin, Format: r.format, Availability: r.modes.availability(m),
		Rate: rate, Need: rate, Bottleneck: r.bottleneck(), Reasons: r.reasons(), Unverified: r.unverified(), Alternatives: r.alternatives, Remedy: r.remedy,
	}
	result.Hops, result.Limits = r.hopsAndLimits()
	if u := &r.tightest; u.part != "" {
		result.Need, result.Capacity, result.LoadPercent, result.Link = u.load.Need, u.load.Capacity, percent(u.load), u.link
	}
	if r.verdict == NeedsDSC {
		result.DSCBPP = r.tightest.compression.BPP.Bits()
	}
	if len(r.modes.listed) > 0 {
		result.MonitorLists = new(m.listed != nil)
	}
	result.MinimumLink, result.MinimumFourLaneLink = r.minimumLinks()
	result.MinimumDSCLink = r.minimumDSCLink(result.MinimumLink)
	return result
}

// percent rounds a load to a tenth.
func percent(load link.Load) float64 { return math.Round(load.Percent()*10) / 10 }

// hopsAndLimits holds each hop, and every known limit, against the mode.
func (r *report) hopsAndLimits() ([]Hop, []Limit) {
	t, hops, limits := r.mode.Timing, make([]Hop, len(r.route.hops)), make([]Limit, 0, 3)
	for i, h := range r.route.hops {
		f := r.route.formatOn(h, r.format)
		u := h.use(t, f)
		if hops[i] = (Hop{From: h.from, To: h.to}); h.isBounded() {
			hops[i] = Hop{h.from, h.to, u.link, u.part, percent(u.load), h.rateKnown, isTooFast(u.load)}
		}
		for _, limit := range h.ceilings {
			own := limit.linkFor(u.link, u.load)
			// The table may know a GPU's TMDS clock and not whether it has FRL.
			guessed := limit.loose || limit.origin == link.GPUTable && own.Kind() == link.FRL && r.gpu.FRL.Confidence < r.gpu.trust
			if load := h.loadOn(own, t, f); isTooFast(load) || !guessed {
				limits = append(limits, Limit{Part: limit.part, Origin: limit.origin, Link: own, LoadPercent: percent(load), Exceeded: isTooFast(load)})
			}
		}
	}
	if u := &r.tightest; u.hop != nil && u.part == link.WholeLink && u.origin == link.Standard && r.verdict != Unsupported {
		limits = append(limits, Limit{Part: u.part, Origin: u.origin, Link: u.link, LoadPercent: percent(u.load), Exceeded: true})
	}
	for _, limit := range clockLimits(r.parts, r.mode) {
		if load := limit.usage(t, r.format).load; limit.most > 0 {
			limits = append(limits, Limit{Part: limit.part, Origin: limit.origin, MaxClock: limit.most, LoadPercent: percent(load), Exceeded: !load.Fits()})
		}
	}
	if r.verdict == Unsupported {
		limits = append(limits, Limit{Part: r.refusal.part, Origin: r.refusal.origin, Exceeded: true})
	}
	return hops, limits
}

// unverified lists what is not known and could change the verdict.
func (r *report) unverified() []Unverified {
	switch {
	case r.isFormatOpen:
		return []Unverified{UnverifiedFormat}
	case r.onScreen || r.mode.inUse && r.verdict.Passes() && r.options == Options{}:
		return []Unverified{}
	}
	open := r.unverifiedParts()
	if dp := r.route.dp; dp != nil && dp.mst {
		open = append(open, UnverifiedSharing)
	}
	switch h := r.tightest.hop; {
	case h == nil || r.route.isCalculator():
	case r.verdict == NeedsDSC && !h.gpuHasDSC && (h.kind == link.DisplayPort || r.route.sendsHDMI()):
		open = append(open, UnverifiedGPUDSC)
	case (r.verdict == Exceeds || r.doubt == DSCUnknown) && h.dsc() == link.Unknown:
		open = append(open, UnverifiedSinkDSC)
	}
	return open
}

// unverifiedParts lists the parts whose limits are not known, and the doubts about the mode.
func (r *report) unverifiedParts() []Unverified {
	m, route, open := r.mode, r.route, make([]Unverified, 0, 4)
	add := func(what Unverified, isOpen bool) {
		if isOpen {
			open = append(open, what)
		}
	}
	// The link that a driver has settled on takes in the limits of both its ends.
	trained := route.dp.has(func(limit *ceiling) bool {
		return limit.origin == link.Measured && (limit.part == link.WholeLink || limit.part == link.Dock)
	})
	knows := func(part link.Part) bool {
		return route.dp.knows(part) || route.branch.knows(part) || route.hdmi.knows(part)
	}
	vouched := r.unproved == "" && m.offered && r.options.Link.IsZero()
	gpuRefuses, isEstimate := r.verdict.Refuses() && r.bottleneck() == link.GPU, m.origin == timing.OriginEstimate
	add(UnverifiedLink, r.unproved != "" && !isEstimate && !gpuRefuses || isEstimate && len(route.hops) == 0)
	add(UnverifiedGPU, !knows(link.GPU) && !trained && !vouched && !gpuRefuses)
	add(UnverifiedCable, !knows(link.Cable) && !route.target.IsBuiltIn() && route.target.Type != "Virtual")
	add(UnverifiedDock, route.branch != nil && (!knows(link.Dock) || !route.branch.isBounded()) && !route.isCalculator())
	add(UnverifiedAdaptor, route.hasAdaptor() && !route.hdmi.knows(link.Adaptor) && !route.hdmi.knows(link.Dock) && route.analogClock().most == 0 && !vouched)
	add(UnverifiedMonitor, !knows(link.Monitor) && !vouched && (!trained || route.branch != nil) && len(r.sink.panel) == 0 &&
		(route.signal != analogSignal || r.sink.edid == nil))
	add(UnverifiedMode, r.modes.isCustom(m))
	add(UnverifiedEstimate, isEstimate)
	return open
}
