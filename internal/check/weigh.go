package check

import (
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// judge holds a signal against this hop alone.
func (h *hop) judge(m *mode, f pixel.Format) usage {
	u := h.use(m.Timing, f)
	switch {
	case u.load.Fits() && !h.isBounded():
		return usage{verdict: Fits}
	case u.load.Fits() && u.load.Marginal:
		u.verdict = Marginal
	case u.load.Fits():
	case !isTooFast(u.load):
		u.verdict = Unsupported
	case h.isDVILimitOpen && u.part == link.Monitor && h.tightest(u.link, u.load).assumed && !m.isWithheld():
		u.verdict, u.doubt = Unknown, LinkUnknown
	default:
		u = h.tryCompression(u, m, f)
	}
	if u.verdict.Passes() && u.link.Kind() == link.FRL && h.isFRLOpen {
		u.verdict, u.doubt = Unknown, FRLUnknown
	}
	return u
}

// tryCompression judges a signal that is too fast for the hop uncompressed.
func (h *hop) tryCompression(u usage, m *mode, f pixel.Format) usage {
	u.verdict = Exceeds
	support := h.dsc()
	// Though nothing is known of DSC, it is settled where the driver has refused too, or the user stated too slow a link.
	if support == link.No || support == link.Unknown && ((h.rateKnown || h.isTunnelled()) && m.isWithheld() || h.isStatedTooSlow(m.Timing, f)) {
		return u
	}
	switch u.compression = h.compress(h.dscLink(), m.Timing, f); {
	case u.compression.BPP == 0:
	case !h.isBounded() && h.rateKnown:
		return usage{verdict: Fits} // the hop that has the stated link decides
	case !h.isBounded():
		return usage{verdict: Unknown, doubt: h.doubt}
	case !h.rateKnown:
		u.verdict, u.doubt = Unknown, h.doubt
	case support == link.Unknown:
		u.verdict, u.doubt = Unknown, DSCUnknown
	default:
		u.verdict = NeedsDSC
	}
	return u
}

func (h *hop) isStatedTooSlow(t timing.Timing, f pixel.Format) bool {
	return h.has((*ceiling).isFromUser) && !h.only((*ceiling).isFromUser).use(t, f).load.Fits()
}

// use returns the link that an uncompressed signal would use, its load, and the
// part that sets it. HDMI takes TMDS where that will do, as sources do.
func (h *hop) use(t timing.Timing, f pixel.Format) usage {
	u := usage{hop: h, link: h.plain, load: h.loadOn(h.plain, t, f), verdict: Fits}
	if !h.frl.IsZero() && (h.frlOnly || u.load.Fault == link.TooFast) {
		if overFRL := h.frl.Load(t, f); h.frlOnly || overFRL.Fits() || overFRL.Capacity > u.load.Capacity {
			u.link, u.load = h.frl, overFRL
		}
	}
	limit := h.tightest(u.link, u.load)
	u.part, u.origin = limit.part, limit.origin
	return u
}

// loadOn weighs a signal against a link in this hop's place.
func (h *hop) loadOn(l link.Link, t timing.Timing, f pixel.Format) link.Load {
	load := l.Load(t, f)
	if load.Fault == link.IllegalFormat && h.leastYCbCrDepth == 6 {
		load = l.RateLoad(t, f)
	}
	if h.mst && load.Fits() && l.SlotsFor(wholePBN(t, f)) > l.Slots() {
		load.Fault = link.TooFast
	}
	return load
}

func wholePBN(t timing.Timing, f pixel.Format) link.PBN {
	return link.StreamPBN(t.PixelClock, link.BPP(f.BitsPerPixel())*link.WholeBit)
}

// rateOf returns what a signal takes of the hop, in a measure that holds for all its links.
func (h *hop) rateOf(t timing.Timing, f pixel.Format) link.BitRate {
	return link.Fastest(h.kind).RateLoad(t, f).Need
}

var anyStandardLink = ceiling{part: link.WholeLink, origin: link.Standard, loose: true}

// tightest returns the ceiling that sets the hop's link. Of equals it is the
// first, except that a GPU's limit explains why a measured link is no faster.
func (h *hop) tightest(used link.Link, load link.Load) *ceiling {
	tightest := &anyStandardLink
	var least link.BitRate
	for i := range h.ceilings {
		c := &h.ceilings[i]
		if c.loose && load.Fits() {
			continue
		}
		explains := c.part == link.GPU && !load.Fits() && tightest.origin == link.Measured && tightest.part != link.Monitor
		if capacity := c.linkFor(used, load).Capacity(); least == 0 || capacity < least || capacity == least && explains {
			tightest, least = c, capacity
		}
	}
	return tightest
}

// compress returns the lightest compression with which a link in this hop's
// place carries the signal, whether or not the hop offers DSC.
func (h *hop) compress(l link.Link, t timing.Timing, f pixel.Format) link.Compression {
	choices, ok := h.decoder.Choices(l.Kind(), t, f)
	if !ok {
		return link.Compression{}
	}
	return choices.Best(func(setting link.Compression) bool {
		return l.CarriesCompressed(t, setting) && (!h.mst || l.SlotsFor(l.CompressedPBN(t.PixelClock, setting.BPP)) <= l.Slots())
	})
}
