package check

import (
	"fmt"

	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
)

// decidingReason returns the reason that the verdict rests on.
func (r *report) decidingReason() Reason {
	switch {
	case r.verdict == Unsupported:
		return r.refusalReason()
	case r.onScreen && r.verdict == Fits:
		return Reason{Code: InUse, Origin: link.FromDriver}
	case r.verdict == Exceeds || r.verdict == NeedsDSC:
		return r.shortfall()
	case r.verdict != Unknown:
		return r.floorReason()
	case r.doubt == DSCUnknown:
		reason := r.tightest.reason(DSCUnknown)
		reason.DSCBPP = r.tightest.compression.BPP.Bits()
		return reason
	default:
		return Reason{Code: r.doubt}
	}
}

func (u *usage) reason(code Code) Reason {
	r := Reason{Code: code, Part: u.part, Origin: u.origin, MaxClock: u.clock}
	if u.hop != nil {
		r.Link, r.Need, r.Capacity = u.link, u.load.Need, u.load.Capacity
	}
	return r
}

// shortfall says how the tightest limit is too low for the uncompressed signal.
func (r *report) shortfall() Reason {
	switch u := &r.tightest; {
	case u.hop == nil:
		return u.reason(PixelClockTooHigh)
	case u.load.Fault == link.ShortBlanking:
		return u.reason(ShortBlanking)
	case u.load.Need > u.load.Capacity:
		return u.reason(LinkTooSlow)
	case u.hop.mst:
		reason := u.reason(TooFewTimeSlots)
		reason.Slots = u.link.SlotsFor(wholePBN(r.mode.Timing, r.route.formatOn(u.hop, r.format)))
		return reason
	default:
		return u.reason(LineOverrun)
	}
}

// floorReason names what shows that the chain carries the mode.
func (r *report) floorReason() Reason {
	switch m, u := r.mode, &r.tightest; {
	case u.hop != nil && (u.hop.rateKnown || r.verdict == Marginal):
		return u.reason(WithinLink)
	case r.floor == WithinLink:
		return new(r.floorHop.use(m.Timing, r.route.formatOn(r.floorHop, r.format))).reason(WithinLink)
	case m.inUse:
		return Reason{Code: InUse, Origin: link.FromDriver}
	case r.floor != "":
		return Reason{Code: r.floor, Origin: link.FromDriver}
	case u.clock > 0:
		return u.reason(WithinPixelClock)
	case m.offered:
		return Reason{Code: DriverOffers, Origin: link.FromDriver}
	case m.listed != nil:
		return Reason{Code: MonitorLists, Part: link.Monitor, Origin: link.FromEDID}
	default:
		return Reason{Code: WithinRangeLimits, Part: link.Monitor, Origin: link.FromEDID}
	}
}

// refusalReason adds the numbers of the limit behind a refusal.
func (r *report) refusalReason() Reason {
	reason := Reason{Code: r.refusal.code, Part: r.refusal.part, Origin: r.refusal.origin}
	switch ranges := r.sink.ranges; reason.Code {
	case DepthNotTaken:
		reason.Depths = r.depthsTaken(reason.Part)
	case DepthQuirk:
		reason.Depths = []pixel.Depth{r.sink.forcedDepth}
	case RefreshOutOfRange:
		reason.MinHz, reason.MaxHz = ranges.MinVHz, ranges.MaxVHz
	case LineRateOutOfRange:
		reason.MinHz, reason.MaxHz = 1000*r.sink.leastLineRate(), 1000*ranges.MaxHKHz
	case NotPanelSize:
		reason.Mode = r.sink.panel[0].Timing.SizeName()
	case SizeTooLarge:
		reason.Mode = fmt.Sprintf("%dx%d", r.gpu.MaxSize.Value.Width, r.gpu.MaxSize.Value.Height)
	case PixelClockTooLow:
		reason.MinClock, _ = r.sink.panelClocks(r.mode.Timing)
	case BelowTMDSMinimum:
		reason.MinClock = link.MinTMDSClock
	case MissingTMDSClock:
		missing, _ := r.gpu.lacksTMDSClock(r.mode.Timing, r.format)
		reason.MinClock, reason.MaxClock = missing.Above, missing.Below
	case BadChecksum, DamagedBlock, MissingBlock:
		reason.Block = r.mode.faultyBlock
	case IllegalFormat:
		reason.Link = r.tightest.link
	}
	return reason
}

// depthsTaken lists the depths that the monitor, the GPU or the adaptor takes in the asked encoding.
func (r *report) depthsTaken(part link.Part) (depths []pixel.Depth) {
	kind, overHDMI := link.DisplayPort, r.route.hdmi != nil
	if overHDMI {
		kind = link.TMDS
	}
	for _, depth := range pixel.Depths {
		switch f := (pixel.Format{Encoding: r.format.Encoding, Depth: depth}); {
		case !kind.Carries(f):
		case part == link.Monitor && r.sink.takesDepth(f, overHDMI), r.refusal.origin == link.GPUTable && r.gpu.mayHaveDepth(f),
			part != link.Monitor && r.refusal.origin != link.GPUTable && depth <= r.route.adaptor.Converter.MaxDepth:
			depths = append(depths, depth)
		}
	}
	return depths
}
