package check

import (
	"slices"
	"strconv"

	"displayd/internal/link"
	"displayd/internal/pixel"
	"displayd/internal/timing"
)

// limits lists every known limit that bears on the mode.
func (a *answer) limits() []Limit {
	limits := make([]Limit, 0, len(a.dp.bounds)+len(a.hdmi.bounds)+1)
	limits = a.appendLeg(limits, &a.dp, a.formatOverDP(a.format))
	limits = a.appendLeg(limits, &a.hdmi, a.format)
	if s := &a.tightest; s.leg != nil && s.part == link.WholeLink && s.origin == link.Standard && a.verdict != Unsupported {
		limits = append(limits, Limit{Part: s.part, Origin: s.origin, Link: s.link, LoadPercent: percent(s.load), Exceeded: true})
	}
	for _, s := range a.clockStrains(a.mode, a.format) {
		if s.part != "" {
			limits = append(limits, Limit{
				Part: s.part, Origin: s.origin, Detail: "pixel clock up to " + s.clock.String(),
				LoadPercent: percent(s.load), Exceeded: !s.load.Fits(),
			})
		}
	}
	if a.verdict == Unsupported {
		limits = append(limits, Limit{Part: a.refusal.part, Origin: a.refusal.origin, Detail: a.refusedLimit(), Exceeded: true})
	}
	return limits
}

func (a *answer) appendLeg(limits []Limit, l *leg, f pixel.Format) []Limit {
	if !l.used {
		return limits
	}
	used, legLoad := l.weigh(a.mode.Timing, f)
	for _, b := range l.bounds {
		own := b.linkFor(used, legLoad)
		load := own.Load(a.mode.Timing, f)
		exceeded := !load.Fits() && linkRefusal(load.Fault).why == noObjection
		if exceeded || !b.ceiling {
			limits = append(limits, Limit{Part: b.part, Origin: b.origin, Link: own, LoadPercent: percent(load), Exceeded: exceeded})
		}
	}
	return limits
}

// refusedLimit names, in a few words, the limit behind a refusal.
func (a *answer) refusedLimit() string {
	switch a.refusal.why {
	case onlyEightBits:
		return "640x480 at 8 bits only"
	case tooSlowForTMDS:
		return "character rate from " + link.MinTMDSClock.String()
	case onlyDVI:
		return "8-bit RGB only"
	case noSuchDepth:
		return a.format.Encoding.Label() + " at " + a.monitorDepths()
	case listedFor420Only:
		return "this mode in 4:2:0 only"
	case notListedFor420:
		return "no 4:2:0 in this mode"
	case adaptorDepth:
		return "up to " + strconv.Itoa(int(a.adaptor.Converter.MaxDepth)) + " bits"
	case refreshOutOfRange:
		return span(a.rangeLimits().MinVHz, a.rangeLimits().MaxVHz, "Hz")
	case lineRateOutOfRange:
		return "line rate " + span(leastLineRate(a.rangeLimits()), a.rangeLimits().MaxHKHz, "kHz")
	case notThePanelsSize:
		return a.Panel[0].Timing.SizeName() + " pixels"
	case tooSlowForPanel:
		least, _ := a.panelClocks(a.mode.Timing)
		return "pixel clock from " + least.String()
	case illegalFormat:
		return "no " + a.format.String()
	default:
		return "no " + a.format.Encoding.Label()
	}
}

func span(least, most int, unit string) string {
	switch {
	case least == 0:
		return "up to " + strconv.Itoa(most) + " " + unit
	case most == 0:
		return "from " + strconv.Itoa(least) + " " + unit
	case least == most:
		return strconv.Itoa(most) + " " + unit
	default:
		return strconv.Itoa(least) + " to " + strconv.Itoa(most) + " " + unit
	}
}

// monitorDepths lists the depths that the monitor takes in the asked encoding, as in "8, 10 or 12 bits".
func (a *answer) monitorDepths() string {
	kind := link.DisplayPort
	if a.hdmi.used {
		kind = link.TMDS
	}
	var depths []string
	for _, depth := range pixel.Depths {
		if f := (pixel.Format{Encoding: a.format.Encoding, Depth: depth}); kind.Carries(f) && a.monitorTakesDepth(f) {
			depths = append(depths, strconv.Itoa(int(depth)))
		}
	}
	if len(depths) == 0 {
		return "no depth that the link has"
	}
	return list(depths, "or") + " bits"
}

// gaps lists what is not known and could change the verdict.
func (a *answer) gaps() []Gap {
	gaps := a.chainGaps(a.mode)
	if a.MST && a.dp.used {
		gaps = append(gaps, GapSharing)
	}
	if l := a.tightest.leg; l != nil && !a.isCalculator() {
		switch {
		case a.verdict == NeedsDSC && !l.gpuHasDSC && (l == &a.dp || !a.dp.used):
			gaps = append(gaps, GapGPUDSC)
		case a.verdict == Exceeds && l.dsc() == link.Unknown:
			gaps = append(gaps, GapSinkDSC)
		}
	}
	return gaps
}

// chainGaps lists the parts whose limits are not known, and the doubts about the mode.
func (c *chain) chainGaps(m *mode) []Gap {
	gaps := make([]Gap, 0, 4)
	add := func(gap Gap, open bool) {
		if open {
			gaps = append(gaps, gap)
		}
	}
	knows := func(part link.Part) bool { return c.dp.knows(part) || c.hdmi.knows(part) }
	add(GapLink, !c.rateIsKnown(m))
	add(GapGPU, !knows(link.GPU))
	add(GapCable, !knows(link.Cable) && !c.isBuiltIn() && c.Type != "Virtual")
	add(GapDock, c.MST && !knows(link.Dock))
	add(GapAdaptor, c.hasAdaptor() && !c.hdmi.knows(link.Adaptor) && !c.hdmi.knows(link.Dock) && c.analogClock() == 0)
	add(GapMonitor, !knows(link.Monitor) && len(c.Panel) == 0 && (c.signal != analogSignal || c.monitor == nil))
	add(GapMode, m.listed == nil && len(c.modes) > 0)
	add(GapEstimate, m.origin == timing.OriginEstimate)
	return gaps
}

func appendNew(gaps []Gap, more ...Gap) []Gap {
	for _, gap := range more {
		if !slices.Contains(gaps, gap) {
			gaps = append(gaps, gap)
		}
	}
	return gaps
}
