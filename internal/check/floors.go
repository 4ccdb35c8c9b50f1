package check

import (
	"cmp"
	"slices"

	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// proof is a mode that a hop is known to carry, in the leanest format that it
// could be sent in. Drivers list a mode if any format works, so it proves no more.
type proof struct {
	timing timing.Timing
	format pixel.Format
	rate   link.BitRate
	// mayBeCompressed is false where the mode is known to be sent whole.
	mayBeCompressed bool
}

// prover finds what the hops are known to carry, from what the driver offers and shows.
type prover struct {
	*parts
	// isGPUOutgrown is set where the machine does more than the tables allow its GPU.
	isGPUOutgrown bool
}

// addFloors also overrules the ceilings that contradict a floor.
func (p *prover) addFloors() {
	r := p.route
	for _, h := range r.hops {
		if r.isConnectorsOwn {
			offered, inUse := p.proofOfOffers(h), p.proofOfModeInUse(h)
			p.overrule(h, offered, func(limit *ceiling) bool { return !limit.isFirm() })
			p.overrule(h, inUse, func(limit *ceiling) bool { return limit.origin != link.Given })
			h.offeredFloor, h.inUseFloor = p.floorOf(h, offered), p.floorOf(h, inUse)
			if p.gpu.clock > 0 && max(offered.timing.PixelClock, inUse.timing.PixelClock) > p.gpu.clock {
				p.gpu.clock, p.isGPUOutgrown = 0, true
			}
		}
	}
	if h := r.hdmi; h != nil {
		h.isDVILimitOpen = r.target.GPU != nil
		if h.isFRLOpen = !p.isKnownToSendFRL(); h.isFRLOpen { // some drivers list what they cannot send
			h.offeredFloor = min(h.offeredFloor, link.Fastest(link.TMDS).Capacity())
		}
	}
	p.markKnownRates()
	for _, h := range r.hops {
		h.doubt = p.doubtOf(h)
	}
}

// markKnownRates finds the hops whose ceilings are floors too.
func (p *prover) markKnownRates() {
	r := p.route
	endToEnd := r.isKnownEndToEnd()
	for _, h := range r.hops {
		// An HDMI monitor's limit says nothing of the port, whose own is usually lower.
		h.rateKnown = endToEnd || h.has(func(limit *ceiling) bool {
			return limit.isFirm() && !limit.tunnelled && (h.kind == link.DisplayPort || limit.part != link.Monitor)
		})
	}
	switch {
	case r.target.GPU != nil:
	case r.hasAdaptor() && r.dp != nil:
		if r.hdmi != nil && r.dp.rateKnown {
			r.hdmi.rateKnown = true
		}
		if r.branch == nil && (r.hdmi != nil && r.hdmi.rateKnown || r.analogClock().most > 0) {
			r.dp.rateKnown = true
		}
	case r.hdmi != nil && !r.hasAdaptor():
		r.hdmi.rateKnown = r.hdmi.isBounded()
	}
}

func (p *prover) doubtOf(h *hop) Code {
	switch r := p.route; {
	case h.isTunnelled():
		return TunnelUnknown
	case h == r.dp && r.branch != nil:
		return DockLinkUnknown
	case h == r.branch:
		return LastHopUnknown
	case r.hasAdaptor() && (h == r.hdmi || r.hdmi == nil || !r.hdmi.rateKnown):
		return AdaptorUnknown
	default:
		return LinkUnknown
	}
}

// isKnownToSendFRL reports whether the source of the HDMI hop has FRL. That of
// a monitor, a cable or a socket proves nothing, since few Linux drivers send it.
func (p *prover) isKnownToSendFRL() bool {
	r := p.route
	return has(p.gpu.SendsFRL) || r.target.Connector == "" || !r.sendsHDMI() || r.hdmi.inUseFloor > link.Fastest(link.TMDS).Capacity() ||
		r.hdmi.has(func(limit *ceiling) bool {
			return limit.isFromUser() && !limit.frl.IsZero() && (limit.part == link.GPU || limit.part == link.WholeLink)
		})
}

// proofOfOffers returns the offered mode that asks most of the hop.
func (p *prover) proofOfOffers(h *hop) (hardest proof) {
	for i := range p.modes.listed {
		if m := &p.modes.listed[i]; m.offered && h.rateOf(m.Timing, eightBitRGB) > hardest.rate {
			if f := p.gpu.leanestFormat(h, m); h.rateOf(m.Timing, f) > hardest.rate {
				hardest = proof{m.Timing, f, h.rateOf(m.Timing, f), true}
			}
		}
	}
	return hardest
}

func (p *prover) proofOfModeInUse(h *hop) proof {
	m, current := p.modes.inUse, p.gpu.current
	if m == nil {
		return proof{}
	}
	f := p.gpu.leanestFormat(h, m)
	f.Encoding, f.Depth = cmp.Or(current.Encoding, f.Encoding), cmp.Or(current.Depth, f.Depth)
	switch mayBeOther := current.Encoding == ""; {
	case mayBeOther && f.Encoding == pixel.YCbCr422 && f.Depth < h.leastYCbCrDepth:
		f.Encoding = pixel.RGB
	case mayBeOther && h.kind == link.TMDS && f.Encoding == pixel.RGB && p.gpu.mayUse422():
		f.Encoding = pixel.YCbCr422 // deep colour at the rate of 8 bits
	}
	if h.kind == link.TMDS || f.Encoding != pixel.RGB {
		f.Depth = max(f.Depth, h.leastYCbCrDepth)
	}
	return proof{m.Timing, f, h.rateOf(m.Timing, f), current.DSC != link.No}
}

// mayBeCompressed reports whether a proof could be owed to DSC, which takes at least 8 bits a colour.
func (p *prover) mayBeCompressed(h *hop, shown proof) bool {
	return shown.mayBeCompressed && h.dsc() != link.No && (p.sink.edid == nil || p.sink.edid.Input.Depth != 6)
}

func (p *prover) floorOf(h *hop, shown proof) link.BitRate {
	switch {
	case !p.mayBeCompressed(h, shown):
		return shown.rate
	case h.kind == link.TMDS: // DSC takes FRL, which is faster than any TMDS
		return min(shown.rate, link.Fastest(link.TMDS).Capacity())
	case shown.format.Encoding == pixel.YCbCr420:
		return link.Compression{BPP: 6 * link.WholeBit}.Rate(shown.timing)
	default:
		return link.Compression{BPP: 8 * link.WholeBit}.Rate(shown.timing)
	}
}

// overrule settles a conflict between a proof and the ceilings of a hop. Where
// DSC could explain it, there is DSC. Otherwise it drops the ceilings that may give way.
func (p *prover) overrule(h *hop, shown proof, mayGiveWay func(*ceiling) bool) {
	isBroken := func(limit *ceiling) bool {
		return limit.origin != link.Given && !limit.carries(shown.timing, shown.format)
	}
	if shown.rate == 0 || !h.has(isBroken) {
		return
	}
	// A limit in the config may simply be wrong, so it proves nothing of DSC.
	isReal := h.has(func(limit *ceiling) bool { return isBroken(limit) && !limit.isFromUser() })
	if isReal && p.mayBeCompressed(h, shown) && h.compress(h.dscLink(), shown.timing, eightBitRGB).BPP > 0 {
		h.dscOffered, h.gpuHasDSC = true, true
		return
	}
	p.isGPUOutgrown = p.isGPUOutgrown || slices.ContainsFunc(h.ceilings, func(limit ceiling) bool {
		return isBroken(&limit) && (limit.origin == link.GPUTable || limit.origin == link.Measured && h.dscDenied == link.GPU)
	})
	for i := range h.ceilings {
		if limit := &h.ceilings[i]; isBroken(limit) && mayGiveWay(limit) {
			p.route.overruled = append(p.route.overruled, *limit)
			*limit = ceiling{part: limit.part, origin: link.Standard, plain: link.Fastest(h.kind), frl: limit.frl, loose: true}
			if !limit.carries(shown.timing, shown.format) && h.kind == link.TMDS {
				limit.frl = link.Fastest(link.FRL)
			}
		}
	}
	h.negotiate()
}
