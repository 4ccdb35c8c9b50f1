package check

import (
	"math"

	"displayd/internal/link"
	"displayd/internal/pixel"
	"displayd/internal/timing"
)

// Mode judges one MODE on the target. An error is a fault in the MODE or the options.
func Mode(target Target, text string, options Options) (Result, error) {
	c, err := newChain(target, options)
	if err != nil {
		return Result{}, err
	}
	f := c.askedFormat()
	m, err := c.resolve(text, f.Encoding)
	if err != nil {
		return Result{}, err
	}
	a := answer{chain: c, mode: &m, format: f, outcome: c.judge(&m, f)}
	return a.result(), nil
}

// answer is an outcome on its way into words.
type answer struct {
	*chain
	mode   *mode
	format pixel.Format
	outcome
}

func (a *answer) result() Result {
	r := Result{
		Verdict: a.verdict, Mode: a.mode.Report(), ModeSource: a.mode.origin, Format: a.format,
		Need: link.DataRate(a.mode.Timing, a.format), Bottleneck: a.bottleneck(),
		MinimumLink: a.minimumLink(a.mode.Timing, a.format, &a.outcome),
		Limits:      a.limits(), Unverified: a.gaps(), Alternatives: a.alternatives(), KernelOffers: a.kernelOffers(a.mode.Timing),
	}
	if s := &a.tightest; s.part != "" {
		r.Need, r.Capacity, r.LoadPercent, r.Link = s.load.Need, s.load.Capacity, percent(s.load), s.link
	}
	if a.verdict == NeedsDSC {
		r.DSCBPP = a.tightest.compression.BPP.Bits()
	}
	if len(a.modes) > 0 {
		r.MonitorLists = new(a.mode.listed != nil)
	}
	if r.MinimumLink.Kind() == link.DisplayPort && r.MinimumLink.Lanes() < 4 {
		r.MinimumFourLaneLink = link.SlowestOnFourLanes(a.mode.Timing, a.formatOverDP(a.format))
	}
	r.MinimumDSCLink = a.minimumDSCLink(r.MinimumLink)
	r.Summary, r.Notes = a.summary(&r), a.notes(&r)
	return r
}

// percent rounds a load to a tenth.
func percent(load link.Load) float64 { return math.Round(load.Percent()*10) / 10 }

func (a *answer) bottleneck() link.Part {
	switch {
	case a.verdict == Unsupported:
		return a.refusal.part
	case a.tightest.load.Fault == link.ShortBlanking:
		return Blanking
	default:
		return a.tightest.part
	}
}

// mainLeg returns the leg that an answer is about: the one that is in the way,
// or else the one that leaves the GPU. It is nil where the chain has none.
func (c *chain) mainLeg(o *outcome) *leg {
	switch {
	case o.tightest.leg != nil && (o.verdict != Unknown || !c.dp.used):
		return o.tightest.leg
	case c.dp.used:
		return &c.dp
	case c.hdmi.used:
		return &c.hdmi
	default:
		return nil
	}
}

// minimumLink stays in the family of the chain. Where that is not known, it
// is DisplayPort, which has the finest steps.
func (c *chain) minimumLink(t timing.Timing, f pixel.Format, o *outcome) link.Link {
	switch l := c.mainLeg(o); {
	case l == &c.hdmi:
		return c.slowestHDMI(t, f)
	case l == nil && (c.signal == analogSignal || len(c.Panel) > 0):
		return link.Link{}
	default:
		return link.Slowest(link.DisplayPort, t, c.formatOverDP(f))
	}
}

func (c *chain) slowestHDMI(t timing.Timing, f pixel.Format) link.Link {
	kinds := []link.Kind{link.DVI, link.TMDS, link.FRL}
	if given := c.options.Link.Kind(); c.dviOnly.part == "" || given == link.TMDS || given == link.FRL || c.isHDMIConnector() {
		kinds = kinds[1:]
	}
	if link.Fastest(link.TMDS).Load(t, f).Fault == link.TooSlow {
		return link.Link{}
	}
	for _, kind := range kinds {
		if l := link.Slowest(kind, t, f); !l.IsZero() {
			return l
		}
	}
	return link.Link{}
}

// minimumDSCLink is given where the mode does not fit whole, or would take
// more than the DisplayPort 1.2 that nearly everything has.
func (a *answer) minimumDSCLink(uncompressed link.Link) link.Link {
	l := a.mainLeg(&a.outcome)
	modest := !uncompressed.IsZero() && uncompressed.Capacity() <= link.NewDP(link.HBR2, 4).Capacity()
	if l == nil || l.dscDenied != "" || a.dviOnly.part != "" && l == &a.hdmi ||
		a.verdict == Fits || a.verdict == Unsupported || a.verdict == Unknown && modest {
		return link.Link{}
	}
	kind, f := link.FRL, a.format
	if l == &a.dp {
		kind, f = link.DisplayPort, a.formatOverDP(f)
	}
	choices, ok := l.decoder.Choices(kind, a.mode.Timing, f)
	if !ok {
		return link.Link{}
	}
	for _, candidate := range link.Ladder(kind) {
		allowed := candidate.Lanes() >= l.plain.Lanes() && (l.dscFRL.IsZero() || candidate.Capacity() <= l.dscFRL.Capacity())
		if allowed && candidate.CarriesCompressed(a.mode.Timing, link.Compression{BPP: choices.Least, Slices: choices.Slices}) {
			return candidate
		}
	}
	return link.Link{}
}
