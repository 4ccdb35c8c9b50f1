package check

import (
	"slices"

	"displayd/internal/edid"
	"displayd/internal/link"
	"displayd/internal/pixel"
	"displayd/internal/timing"
)

// notes returns what a reader should know beside the verdict.
func (a *answer) notes(r *Result) []string {
	var notes []string
	for _, note := range [...]string{
		a.noteOnDSC(), a.noteOnLayout(), a.noteOnMonitorLimit(), a.noteOnRangeLimits(), a.noteOnSource(), a.noteOnMode(r),
		a.noteOnNearest(r),
	} {
		if note != "" {
			notes = append(notes, note)
		}
	}
	return notes
}

// dscWouldFit returns how an exceeded link would carry the mode if DSC, of which nothing is known, were there.
func (a *answer) dscWouldFit() link.Compression {
	l := a.tightest.leg
	if a.verdict != Exceeds || l == nil || l.dsc() != link.Unknown {
		return link.Compression{}
	}
	if o := a.withDSC().judge(a.mode, a.format); o.verdict == NeedsDSC {
		return o.tightest.compression
	}
	return link.Compression{}
}

// withDSC returns the chain as it is with Options.DSC.
func (c *chain) withDSC() *chain {
	options := c.options
	options.DSC = true
	return layChain(c.Target, options)
}

func (a *answer) noteOnDSC() string {
	l := a.tightest.leg
	switch {
	case a.verdict == NeedsDSC && a.dscAssumed:
		return "The monitor does not offer DSC; it is assumed only because you asked."
	case a.verdict != Exceeds || l == nil || l.dscLink().IsZero():
		return ""
	case l.dscDenied != "":
		return "DSC is no way out: " + a.partName(l.dscDenied) + " does not offer it."
	case l.dsc() == link.Yes:
		return "DSC does not help: no setting that the receiver takes fits " + l.dscLink().String() + "."
	case a.isCalculator():
		return ""
	}
	if compression := a.dscWouldFit(); compression.BPP > 0 {
		receiver := link.Monitor
		if l == &a.dp && a.hasAdaptor() {
			receiver = link.Adaptor
		}
		return "With DSC it would fit at " + compression.BPP.String() + " bits per pixel, but it is not known whether " +
			a.partName(receiver) + " has DSC: 'displayd probe' finds out, and --dsc assumes it."
	}
	return ""
}

func (a *answer) noteOnLayout() string {
	switch {
	case a.adaptorInferred && a.signal == analogSignal:
		return "The EDID is that of a VGA input, so an adaptor is taken to be in the chain."
	case a.adaptorInferred:
		return "The EDID is that of an HDMI or DVI input, so an adaptor is taken to be in the chain and that input's limits to apply."
	case a.hasOtherInputsEDID():
		return "The EDID is that of another kind of input. The monitor's HDMI or DVI input has its own, and may take less."
	case a.verdict.Passes() && a.linkStrain().link == link.DVIDual && a.mode.PixelClock > link.DVISingle.Clock() && a.monitor != nil:
		return "Above 165 MHz both the port and the cable must be dual-link DVI."
	default:
		return ""
	}
}

// noteOnMonitorLimit explains a link limit that the EDID sets against its own modes, or sets by omission.
func (a *answer) noteOnMonitorLimit() string {
	s := &a.tightest
	if a.verdict != Exceeds || s.leg != &a.hdmi || s.part != link.Monitor || a.monitor == nil {
		return ""
	}
	sink := a.monitor.HDMI
	switch {
	case sink == nil && a.dviOnly.plain == link.DVISingle:
		return "The EDID has no HDMI block, so the monitor is driven as single-link DVI, which ends at 165 MHz."
	case sink == nil:
		return ""
	case !sink.SCDC && s.link == link.NewTMDS(link.MaxUnscrambledClock) && sink.MaxTMDS != link.MaxUnscrambledClock:
		return "Rates above 340 MHz need scrambling, and the EDID does not offer it (no SCDC)."
	case a.mode.listed != nil && s.origin == link.FromEDID:
		return a.noteOnContradiction()
	default:
		return ""
	}
}

// noteOnContradiction tells where the monitor's own limits refuse a mode in the plain format that it lists it for.
func (a *answer) noteOnContradiction() string {
	alone := layChain(Target{Type: "HDMI-A", EDID: a.EDID}, Options{})
	takes := func(encoding pixel.Encoding) bool {
		return !alone.judge(a.mode, pixel.Format{Encoding: encoding, Depth: 8}).verdict.Refuses()
	}
	switch {
	case takes(pixel.RGB):
		return ""
	case !takes(pixel.YCbCr420):
		return "The monitor lists this mode, yet the limit in the same EDID is too low for it in any format. " +
			"One of the two is wrong, and drivers go by the limit."
	case a.mode.listed.YCbCr420 == edid.Also420:
		return "The monitor lists this mode for RGB too, yet the limit in the same EDID allows it only in 4:2:0, and drivers go by the limit."
	default:
		return ""
	}
}

// noteOnRangeLimits warns where a listed mode lies as far outside the range limits as the refused one.
func (a *answer) noteOnRangeLimits() string {
	limits := a.rangeLimits()
	var measure func(timing.Timing) float64
	var most float64
	switch {
	case a.refusal.why == refreshOutOfRange:
		measure, most = timing.Timing.RefreshHz, float64(limits.MaxVHz)
	case a.refusal.why == lineRateOutOfRange:
		measure, most = timing.Timing.LineRateKHz, float64(limits.MaxHKHz)
	case a.verdict == Exceeds && a.tightest.leg == nil && a.tightest.origin == link.FromEDID:
		measure, most = func(t timing.Timing) float64 { return t.PixelClock.MHz() }, limits.MaxPixelClock.MHz()
	default:
		return ""
	}
	asked := measure(a.mode.Timing)
	tooHigh := most > 0 && asked > most
	for _, m := range a.modes {
		if listed := measure(m.Timing); m.YCbCr420 != edid.Only420 && (tooHigh && listed >= asked || !tooHigh && listed <= asked) {
			return "This range limit may be wrong: the monitor lists " + m.String() + ", which breaks it too."
		}
	}
	return ""
}

func (a *answer) noteOnSource() string {
	if a.verdict.Passes() && a.linkStrain().link.Kind() == link.FRL && !a.hdmi.frlOnly && !a.dp.used && !a.hdmi.knows(link.GPU) {
		return "This takes HDMI 2.1 FRL from the GPU too, which few Linux drivers have."
	}
	return ""
}

func (a *answer) noteOnMode(r *Result) string {
	switch {
	case a.verdict.Refuses() || len(a.modes) == 0:
		return ""
	case a.mode.listed == nil && !slices.ContainsFunc(a.modes, func(m edid.Mode) bool { return m.Width >= a.mode.Width && m.Height >= a.mode.Height }):
		return "It is larger than any mode that the monitor lists, so the monitor is unlikely to show it."
	case a.mode.listed != nil && r.KernelOffers != nil && !*r.KernelOffers:
		return "The monitor lists this size and the kernel does not offer it, so the driver knows of a limit that is not known here."
	default:
		return ""
	}
}

// noteOnNearest gives a lead where, for want of a known link, no alternative can be shown to pass.
func (a *answer) noteOnNearest(r *Result) string {
	if !a.verdict.Refuses() || len(r.Alternatives) > 0 || len(a.modes) == 0 {
		return ""
	}
	nearest := a.search(true)
	if len(nearest) == 0 {
		return ""
	}
	return "The nearest that the monitor takes is " + nearest[0].Summary + ", but it is not known whether the link carries that."
}
