package check

import (
	"slices"

	"displayd/internal/edid"
	"displayd/internal/kernel/offer"
	"displayd/internal/machine"
	"displayd/internal/video/link"
	"displayd/internal/video/timing"
)

// reasons adds to the deciding one what else a reader should know. A remark with no code has nothing to say.
func (r *report) reasons() []Reason {
	reasons := []Reason{r.decidingReason()}
	for _, remark := range [...]func(*report) Reason{
		(*report).onDriver, (*report).onDriverState, (*report).onDepthCap, (*report).onDSC, (*report).onLayout, (*report).onNegotiation,
		(*report).onLinkRate, (*report).onMonitorLimit, (*report).onRangeLimits, (*report).onFRL, (*report).onSize, (*report).onLimitsSetAside,
		(*report).onNearest,
	} {
		if reason := remark(r); reason.Code != "" {
			reasons = append(reasons, reason)
		}
	}
	return reasons
}

func when(applies bool, reason Reason) Reason {
	if !applies {
		return Reason{}
	}
	return reason
}

// onDriver tells what the driver does with the mode, where that did not decide the verdict.
func (r *report) onDriver() Reason {
	switch m := r.mode; {
	case !r.verdict.Refuses():
		return when(m.offerDoubt != "" && m.offerDoubt != offer.EmptyList && !m.inUse, Reason{Code: OfferUnknown, Part: Driver, OfferDoubt: m.offerDoubt})
	case m.isWithheld():
		return when(r.refusal.part != Driver && m.withheld != NotInEDID, Reason{Code: m.withheld, Part: Driver, Origin: link.FromDriver, Block: m.faultyBlock})
	default:
		return when(r.leaner.Depth != 0, Reason{Code: LeanerFormat, Encoding: r.leaner.Encoding, BPC: r.leaner.Depth})
	}
}

// onDriverState names what kept the driver's own figures from settling the verdict.
func (r *report) onDriverState() Reason {
	gap := r.route.target.DriverGap
	return when(r.verdict == Unknown && r.doubt != EstimatedTiming && gap != "" && gap != machine.NotRead && gap != machine.NoFile,
		Reason{Code: DriverStateMissing, Part: Driver, DriverGap: gap})
}

// onDepthCap tells where the desktop asks for less depth than the question, or asks for as much and does not get it.
func (r *report) onDepthCap() Reason {
	switch current, asked := r.gpu.current, r.options.BPC; {
	case current.MaxDepth == 0 || r.verdict.Refuses() || !r.options.Link.IsZero() || asked <= current.Depth:
		return Reason{}
	case asked > current.MaxDepth:
		return Reason{Code: DepthCapped, Origin: link.FromDriver, BPC: current.MaxDepth}
	default:
		return when(r.mode.inUse && current.Depth != 0, Reason{Code: DepthLowered, Part: Driver, Origin: link.FromDriver, BPC: current.Depth})
	}
}

func (r *report) onDSC() Reason {
	switch h := r.tightest.hop; {
	case r.verdict != Exceeds || h == nil || h.dscLink().IsZero():
		return when(r.verdict == NeedsDSC && r.route.dscAssumed, Reason{Code: DSCAssumed, Part: link.Monitor})
	case h.dscDenied != "":
		return Reason{Code: DSCRuledOut, Part: h.dscDenied}
	case h.dsc() == link.Yes:
		return Reason{Code: DSCTooSlow, Link: h.dscLink()}
	default:
		return when(r.hopedBPP > 0, Reason{Code: DSCWouldFit, Part: h.to, DSCBPP: r.hopedBPP.Bits()})
	}
}

func (r *report) onLayout() Reason {
	switch h := r.route.hdmi; {
	case r.route.adaptorInferred:
		return Reason{Code: AdaptorInferred, Part: link.Adaptor}
	case r.route.hasOtherInputsEDID():
		return Reason{Code: OtherInputsEDID, Part: link.Monitor}
	default:
		return when(r.verdict.Passes() && h != nil && h.plain == link.DVIDual && r.mode.PixelClock > link.DVISingle.Clock() && r.sink.edid != nil,
			Reason{Code: NeedsDualLink, Link: link.DVIDual})
	}
}

// onNegotiation tells where DisplayPort parts share a link that is slower than the best of each.
func (r *report) onNegotiation() Reason {
	u := &r.tightest
	return when(u.link.Kind() == link.DisplayPort && u.hop.tightest(u.link, u.load).plain.Capacity() > u.link.Capacity(), Reason{Code: RateAndLanesDiffer, Link: u.link})
}

// onLinkRate tells where what a mode takes of a link is not its plain data rate.
func (r *report) onLinkRate() Reason {
	u, rate := &r.tightest, link.DataRate(r.mode.Timing, r.format)
	return when(u.hop != nil && r.verdict != Unsupported && u.load.Need != rate && u.load.Need.String() != rate.String(),
		Reason{Code: LinkRateDiffers, Link: u.link, Need: u.load.Need})
}

// onMonitorLimit explains a link limit that the EDID sets against its own modes, or sets by omission.
func (r *report) onMonitorLimit() Reason {
	switch u, hdmi := &r.tightest, r.sink.hdmi; {
	case u.load.Fits() || r.verdict == Unsupported || u.hop == nil || u.hop != r.route.hdmi || u.part != link.Monitor || r.sink.edid == nil:
		return Reason{}
	case hdmi == nil:
		return when(u.link == link.DVISingle, Reason{Code: NoHDMIBlock, Part: link.Monitor})
	case r.verdict == Exceeds && !hdmi.SCDC && u.link == link.NewTMDS(link.MaxUnscrambledClock) && hdmi.MaxTMDS != link.MaxUnscrambledClock:
		return Reason{Code: NoSCDC, Part: link.Monitor}
	default:
		return Reason{Code: r.contradiction, Part: link.Monitor}
	}
}

// onRangeLimits warns where a listed mode lies as far outside the range limits as the refused one.
func (r *report) onRangeLimits() Reason {
	var measure func(timing.Timing) float64
	var most float64
	switch ranges := r.sink.ranges; {
	case r.refusal.code == RefreshOutOfRange:
		measure, most = timing.Timing.RefreshHz, float64(ranges.MaxVHz)
	case r.refusal.code == LineRateOutOfRange:
		measure, most = timing.Timing.LineRateKHz, float64(ranges.MaxHKHz)
	case r.verdict == Exceeds && r.tightest.hop == nil && r.tightest.origin == link.FromEDID:
		measure, most = func(t timing.Timing) float64 { return t.PixelClock.MHz() }, ranges.MaxPixelClock.MHz()
	default:
		return Reason{}
	}
	asked := measure(r.mode.Timing)
	tooHigh := most > 0 && asked > most
	for _, m := range r.sink.modes {
		if listed := measure(m.Timing); m.YCbCr420 != edid.Only420 && (tooHigh && listed >= asked || !tooHigh && listed <= asked) {
			return Reason{Code: RangeLimitsDoubtful, Part: link.Monitor, Mode: m.String()}
		}
	}
	return Reason{}
}

// onFRL is for an EDID from a file, which is judged with no GPU.
func (r *report) onFRL() Reason {
	route := r.route
	return when(r.verdict.Passes() && route.target.Connector == "" && route.sendsHDMI() && !route.hdmi.frlOnly &&
		route.hdmi.use(r.mode.Timing, r.format).link.Kind() == link.FRL, Reason{Code: NeedsFRL, Part: link.GPU})
}

func (r *report) onSize() Reason {
	m := r.mode
	holdsIt := func(listed edid.Mode) bool { return listed.Width >= m.Width && listed.Height >= m.Height }
	return when(!r.verdict.Refuses() && r.modes.isCustom(m) && !m.inUse && !slices.ContainsFunc(r.modes.asSent, holdsIt), Reason{Code: LargerThanListed, Part: link.Monitor})
}

// onLimitsSetAside names a limit that would have refused this mode, had it not given way or gone unverified.
func (r *report) onLimitsSetAside() Reason {
	for _, limit := range r.route.overruled {
		if !r.verdict.Refuses() && !limit.carries(r.mode.Timing, r.format) {
			return Reason{Code: LimitOverruled, Part: limit.part, Origin: limit.origin, Link: limit.plain}
		}
	}
	return when(r.isFeared, Reason{Code: UnverifiedGPULimit, Part: link.GPU, Origin: link.GPUTable})
}

func (r *report) onNearest() Reason {
	if r.nearest == nil {
		return Reason{}
	}
	reason := Reason{Code: Nearest, Mode: r.nearest.Timing.String(), Encoding: r.nearest.Encoding, BPC: r.nearest.BPC}
	if r.modes.find(r.nearest.Timing).offered {
		reason.Origin = link.FromDriver
	}
	return reason
}
