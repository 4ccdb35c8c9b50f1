package check

import (
	"displayd/internal/link"
	"displayd/internal/pixel"
	"displayd/internal/timing"
)

// strain is a signal's load on one limit: a leg's link, or a pixel clock.
type strain struct {
	part   link.Part
	origin link.Origin
	load   link.Load
	// Either leg and link are set, or clock is.
	leg   *leg
	link  link.Link
	clock timing.KHz
	// compression is how the leg carries a signal that it cannot carry whole.
	compression link.Compression
	verdict     Verdict
}

// outcome is a verdict without its words, cheap enough to search with.
type outcome struct {
	verdict Verdict
	refusal refusal
	// tightest has no part where no limit is known.
	tightest strain
	// dpCompression is set where the DisplayPort leg needs DSC.
	dpCompression link.Compression
}

func (v Verdict) gravity() int {
	switch v {
	case Marginal:
		return 1
	case NeedsDSC:
		return 2
	case Unknown:
		return 3
	case Exceeds:
		return 4
	case Unsupported:
		return 5
	default:
		return 0
	}
}

func graver(a, b Verdict) Verdict {
	if b.gravity() > a.gravity() {
		return b
	}
	return a
}

func (o *outcome) include(s strain) {
	o.verdict = graver(o.verdict, s.verdict)
	if s.part == "" {
		return
	}
	worse := s.verdict.gravity() - o.tightest.verdict.gravity()
	if o.tightest.part == "" || worse > 0 || worse == 0 && s.load.Percent() > o.tightest.load.Percent() {
		o.tightest = s
	}
}

// judge holds a mode in one format against the whole chain.
func (c *chain) judge(m *mode, f pixel.Format) outcome {
	o := outcome{verdict: Fits, refusal: c.refuseFormat(m, f)}
	if c.hdmi.used {
		o.include(c.strainOn(&c.hdmi, m.Timing, f))
	}
	if c.dp.used {
		s := c.strainOn(&c.dp, m.Timing, c.formatOverDP(f))
		o.include(s)
		o.dpCompression = s.compression
	}
	for _, s := range c.clockStrains(m, f) {
		o.include(s)
	}
	if o.refusal.why == noObjection {
		o.refusal = linkRefusal(o.tightest.load.Fault)
	}
	if o.refusal.why == noObjection {
		o.refusal = c.refuseFrequency(m)
	}
	switch {
	case o.refusal.why != noObjection:
		o.verdict = Unsupported
	case m.origin == timing.OriginEstimate || !c.rateIsKnown(m):
		o.verdict = graver(o.verdict, Unknown)
	}
	return o
}

func linkRefusal(fault link.Fault) refusal {
	r := refusal{part: link.WholeLink, origin: link.Standard}
	switch fault {
	case link.IllegalFormat:
		r.why = illegalFormat
	case link.OnlyEightBits:
		r.why = onlyEightBits
	case link.TooSlow:
		r.why = tooSlowForTMDS
	default:
		return refusal{}
	}
	return r
}

func (c *chain) strainOn(l *leg, t timing.Timing, f pixel.Format) strain {
	used, load := l.weigh(t, f)
	if load.Fits() && !c.hasSlots(used, link.StreamPBN(t.PixelClock, wholeBPP(f))) {
		load.Fault = link.TooFast
	}
	if load.Fits() && !l.known {
		return strain{verdict: Fits}
	}
	b := l.tightest(used, load)
	s := strain{part: b.part, origin: b.origin, load: load, leg: l, link: used, verdict: Fits}
	switch {
	case load.Fits() && load.Marginal:
		s.verdict = Marginal
	case load.Fits():
	case linkRefusal(load.Fault).why != noObjection:
		s.verdict = Unsupported
	default:
		s.verdict = Exceeds
		if support := l.dsc(); support == link.Yes || support == link.Unknown && !l.known {
			s.compression = c.compress(l, t, f)
		}
		if s.compression.BPP > 0 {
			s.verdict = NeedsDSC
			if !l.known {
				return strain{verdict: Unknown}
			}
		}
	}
	return s
}

func wholeBPP(f pixel.Format) link.BPP { return link.BPP(f.BitsPerPixel()) * link.WholeBit }

// hasSlots reports whether a stream fits the time slots, if the link is an MST link.
func (c *chain) hasSlots(l link.Link, pbn link.PBN) bool {
	return !c.MST || l.Kind() != link.DisplayPort || l.SlotsFor(pbn) <= l.Slots()
}

// compress returns the lightest compression that the leg carries, whether or not it offers DSC.
func (c *chain) compress(l *leg, t timing.Timing, f pixel.Format) link.Compression {
	used := l.dscLink()
	choices, ok := l.decoder.Choices(used.Kind(), t, f)
	if !ok {
		return link.Compression{}
	}
	return choices.Best(func(setting link.Compression) bool {
		return used.CarriesCompressed(t, setting) && c.hasSlots(used, used.CompressedPBN(t.PixelClock, setting.BPP))
	})
}

// clockStrains returns the loads on the monitor's and a VGA adaptor's pixel
// clock limits. Those that do not apply have no part.
func (c *chain) clockStrains(m *mode, f pixel.Format) [2]strain {
	var strains [2]strain
	if limits := c.rangeLimits(); limits != nil && limits.MaxPixelClock > 0 {
		// The limit never judges a listed mode, but on VGA it is the only measure of one.
		if m.listed == nil || c.signal == analogSignal && m.PixelClock <= limits.MaxPixelClock {
			strains[0] = clockStrain(link.Monitor, link.FromEDID, limits.MaxPixelClock, m.Timing, f)
		}
	} else if _, most := c.panelClocks(m.Timing); most > 0 && (m.listed == nil || c.signal == otherSignal) {
		strains[0] = clockStrain(link.Monitor, link.DeviceTree, most, m.Timing, f)
	}
	if clock := c.analogClock(); clock > 0 {
		strains[1] = clockStrain(c.adaptor.Part, c.adaptor.Origin, clock, m.Timing, f)
	}
	return strains
}

func clockStrain(part link.Part, origin link.Origin, most timing.KHz, t timing.Timing, f pixel.Format) strain {
	s := strain{part: part, origin: origin, clock: most, verdict: Fits}
	s.load.Need, s.load.Capacity = link.DataRate(t, f), link.DataRate(timing.Timing{PixelClock: most}, f)
	if t.PixelClock > most {
		s.load.Fault, s.verdict = link.TooFast, Exceeds
	}
	return s
}
