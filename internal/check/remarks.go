package check

import (
	"slices"

	"displayd/internal/edid"
	"displayd/internal/kernel/offer"
	"displayd/internal/machine"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// appendRemarks adds what a reader should know beside the verdict. Each remark
// is one function, which returns a zero Reason where it has nothing to say.
func (c *chain) appendRemarks(reasons []Reason, o *outcome, alternatives []Alternative) []Reason {
	for _, remark := range [...]func(*outcome) Reason{
		c.remarkOnDriver, c.remarkOnDriverState, c.remarkOnDSC, c.remarkOnLayout, c.remarkOnNegotiation, c.remarkOnLinkRate, c.remarkOnMonitorLimit,
		c.remarkOnRangeLimits, c.remarkOnFRL, c.remarkOnSize, c.remarkOnOverruled, c.remarkOnUnverifiedGPU,
	} {
		if r := remark(o); r.Code != "" {
			reasons = append(reasons, r)
		}
	}
	if r := c.remarkOnNearest(o, alternatives); r.Code != "" {
		reasons = append(reasons, r)
	}
	return reasons
}

// remarkOnDriver tells what the driver does with a mode that a known limit refuses.
func (c *chain) remarkOnDriver(o *outcome) Reason {
	m := o.mode
	switch {
	case !o.verdict.Refuses() && m.offerDoubt != "" && m.offerDoubt != offer.EmptyList && !m.inUse:
		return Reason{Code: OfferUnknown, Part: Driver, OfferDoubt: m.offerDoubt}
	case !o.verdict.Refuses() || o.refusal.part == Driver:
	case m.isWithheld() && m.withheld != NotInEDID:
		return Reason{Code: m.withheld, Part: Driver, Origin: link.FromDriver, Block: m.faultyBlock}
	case (m.offered || m.inUse) && c.options.Link.IsZero():
		if f, verdict := c.bestFormat(m); verdict != "" {
			return Reason{Code: LeanerFormat, Encoding: f.Encoding, BPC: f.Depth}
		}
	}
	return Reason{}
}

// remarkOnDriverState names what kept the driver's own figures from settling the verdict.
func (c *chain) remarkOnDriverState(o *outcome) Reason {
	gap := c.target.DriverGap
	if o.verdict != Unknown || o.doubt == EstimatedTiming || gap == "" || gap == machine.NotRead || gap == machine.NoFile {
		return Reason{}
	}
	return Reason{Code: DriverStateMissing, Part: Driver, DriverGap: gap}
}

func (c *chain) remarkOnDSC(o *outcome) Reason {
	h := o.tightest.hop
	switch {
	case o.verdict == NeedsDSC && c.dscAssumed:
		return Reason{Code: DSCAssumed, Part: link.Monitor}
	case o.verdict != Exceeds || h == nil || h.dscLink().IsZero():
		return Reason{}
	case h.dscDenied != "":
		return Reason{Code: DSCRuledOut, Part: h.dscDenied}
	case h.dsc() == link.Yes:
		return Reason{Code: DSCTooSlow, Link: h.dscLink()}
	}
	if hoped := c.withDSC().judge(o.mode, o.format); hoped.verdict == NeedsDSC {
		return Reason{Code: DSCWouldFit, Part: h.to, DSCBPP: hoped.tightest.compression.BPP.Bits()}
	}
	return Reason{}
}

func (c *chain) remarkOnLayout(o *outcome) Reason {
	switch {
	case c.adaptorInferred:
		return Reason{Code: AdaptorInferred, Part: link.Adaptor}
	case c.hasOtherInputsEDID():
		return Reason{Code: OtherInputsEDID, Part: link.Monitor}
	case o.verdict.Passes() && c.hdmi != nil && c.hdmi.plain == link.DVIDual && o.mode.PixelClock > link.DVISingle.Clock() && c.monitor != nil:
		return Reason{Code: NeedsDualLink, Link: link.DVIDual}
	default:
		return Reason{}
	}
}

// remarkOnNegotiation tells where DisplayPort parts share a link that is slower than the best of each.
func (c *chain) remarkOnNegotiation(o *outcome) Reason {
	if u := &o.tightest; u.hop != nil && u.hop.kind == link.DisplayPort && u.hop.tightest(u.link, u.load).plain.Capacity() > u.link.Capacity() {
		return Reason{Code: RateAndLanesDiffer, Link: u.link}
	}
	return Reason{}
}

// remarkOnLinkRate tells where what a mode takes of a link is not its plain data rate.
func (c *chain) remarkOnLinkRate(o *outcome) Reason {
	if u := &o.tightest; u.hop != nil && o.verdict != Unsupported && u.load.Need.String() != link.DataRate(o.mode.Timing, o.format).String() {
		return Reason{Code: LinkRateDiffers, Link: u.link, Need: u.load.Need}
	}
	return Reason{}
}

// remarkOnMonitorLimit explains a link limit that the EDID sets against its own modes, or sets by omission.
func (c *chain) remarkOnMonitorLimit(o *outcome) Reason {
	u := &o.tightest
	if u.load.Fits() || o.verdict == Unsupported || u.hop == nil || u.hop != c.hdmi || u.part != link.Monitor || c.monitor == nil {
		return Reason{}
	}
	switch sink := c.monitor.HDMI; {
	case sink == nil && u.link == link.DVISingle:
		return Reason{Code: NoHDMIBlock, Part: link.Monitor}
	case sink == nil || o.verdict != Exceeds:
		return Reason{}
	case !sink.SCDC && u.link == link.NewTMDS(link.MaxUnscrambledClock) && sink.MaxTMDS != link.MaxUnscrambledClock:
		return Reason{Code: NoSCDC, Part: link.Monitor}
	case o.mode.listed != nil && u.origin == link.FromEDID:
		return c.remarkOnContradiction(o.mode)
	default:
		return Reason{}
	}
}

// remarkOnContradiction tells where the monitor's own limits refuse a mode in the plain format that it lists it for.
func (c *chain) remarkOnContradiction(m *mode) Reason {
	alone := layChain(Target{Type: "HDMI-A", EDID: c.target.EDID}, Options{}, variant{})
	listed := alone.newMode(m.Timing, m.origin, m.listed)
	takes := func(encoding pixel.Encoding) bool {
		return !alone.judge(&listed, pixel.Format{Encoding: encoding, Depth: 8}).verdict.Refuses()
	}
	switch {
	case takes(pixel.RGB):
		return Reason{}
	case !takes(pixel.YCbCr420):
		return Reason{Code: EDIDContradiction, Part: link.Monitor}
	case m.listed.YCbCr420 == edid.Also420:
		return Reason{Code: RGBBeyondEDIDLimit, Part: link.Monitor}
	default:
		return Reason{}
	}
}

// remarkOnRangeLimits warns where a listed mode lies as far outside the range limits as the refused one.
func (c *chain) remarkOnRangeLimits(o *outcome) Reason {
	limits := c.rangeLimits()
	var measure func(timing.Timing) float64
	var most float64
	switch {
	case o.refusal.code == RefreshOutOfRange:
		measure, most = timing.Timing.RefreshHz, float64(limits.MaxVHz)
	case o.refusal.code == LineRateOutOfRange:
		measure, most = timing.Timing.LineRateKHz, float64(limits.MaxHKHz)
	case o.verdict == Exceeds && o.tightest.hop == nil && o.tightest.origin == link.FromEDID:
		measure, most = func(t timing.Timing) float64 { return t.PixelClock.MHz() }, limits.MaxPixelClock.MHz()
	default:
		return Reason{}
	}
	asked := measure(o.mode.Timing)
	tooHigh := most > 0 && asked > most
	for _, m := range c.modes {
		if listed := measure(m.Timing); m.YCbCr420 != edid.Only420 && (tooHigh && listed >= asked || !tooHigh && listed <= asked) {
			return Reason{Code: RangeLimitsDoubtful, Part: link.Monitor, Mode: m.String()}
		}
	}
	return Reason{}
}

// remarkOnFRL is for an EDID from a file, which is judged with no GPU.
func (c *chain) remarkOnFRL(o *outcome) Reason {
	if o.verdict.Passes() && c.target.Connector == "" && c.sendsHDMI() && !c.hdmi.frlOnly {
		if used, _ := c.hdmi.weigh(o.mode.Timing, o.format); used.Kind() == link.FRL {
			return Reason{Code: NeedsFRL, Part: link.GPU}
		}
	}
	return Reason{}
}

func (c *chain) remarkOnSize(o *outcome) Reason {
	m := o.mode
	if o.verdict.Refuses() || len(c.modes) == 0 || m.listed != nil || m.inUse ||
		slices.ContainsFunc(c.modes, func(listed edid.Mode) bool { return listed.Width >= m.Width && listed.Height >= m.Height }) {
		return Reason{}
	}
	return Reason{Code: LargerThanListed, Part: link.Monitor}
}

// remarkOnOverruled names a limit that would have refused this mode, had it not given way.
func (c *chain) remarkOnOverruled(o *outcome) Reason {
	for i := range c.overruled {
		if limit := &c.overruled[i]; !o.verdict.Refuses() && !limit.carries(o.mode.Timing, o.format) {
			return Reason{Code: LimitOverruled, Part: limit.part, Origin: limit.origin, Link: limit.plain}
		}
	}
	return Reason{}
}

// remarkOnUnverifiedGPU tells where a figure of the table that nobody could verify would refuse the mode.
func (c *chain) remarkOnUnverifiedGPU(o *outcome) Reason {
	if o.verdict.Refuses() || o.mode.inUse || !c.gpu.HasUnverifiedFigures() {
		return Reason{}
	}
	trusting := c.variant
	trusting.trustUnverified = true
	if feared := layChain(c.target, c.options, trusting).judge(o.mode, o.format); feared.verdict.Refuses() {
		return Reason{Code: UnverifiedGPULimit, Part: link.GPU, Origin: link.GPUTable}
	}
	return Reason{}
}

// remarkOnNearest names the nearest alternative where it cannot be shown to pass.
func (c *chain) remarkOnNearest(o *outcome, alternatives []Alternative) Reason {
	if !o.verdict.Refuses() || len(c.modes) == 0 || len(alternatives) > 0 && c.target.GPU == nil {
		return Reason{}
	}
	nearest := c.search(o, true)
	if len(nearest) == 0 || nearest[0].Verdict != Unknown || sameRaster(nearest[0].Timing, o.mode.Timing) && o.mode.offered {
		return Reason{}
	}
	r := Reason{Code: Nearest, Mode: nearest[0].Timing.String(), Encoding: nearest[0].Encoding, BPC: nearest[0].BPC}
	if c.driverViewOf(nearest[0].Timing).offered {
		r.Origin = link.FromDriver
	}
	return r
}
