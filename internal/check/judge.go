package check

import (
	"cmp"

	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

var eightBitRGB = pixel.Format{Encoding: pixel.RGB, Depth: 8}

// refusal is why a part does not take a signal at any speed. Its zero value is no refusal.
type refusal struct {
	code   Code
	part   link.Part
	origin link.Origin
}

// linkRefusals has the faults of a link that hold at any speed.
var linkRefusals = [...]refusal{
	link.TooSlow:       {BelowTMDSMinimum, link.WholeLink, link.Standard},
	link.IllegalFormat: {IllegalFormat, link.WholeLink, link.Standard},
	link.OnlyEightBits: {VIC1DeepColour, link.WholeLink, link.Standard},
}

func isTooFast(load link.Load) bool { return !load.Fits() && linkRefusals[load.Fault].code == "" }

// usage is a signal's load on one limit: a hop's link, or a pixel clock.
type usage struct {
	part   link.Part
	origin link.Origin
	load   link.Load
	// Either hop and link are set, or clock is.
	hop   *hop
	link  link.Link
	clock timing.KHz
	// compression is how the hop carries a signal that it cannot carry whole.
	compression link.Compression
	verdict     Verdict
	// doubt goes with an Unknown verdict.
	doubt Code
}

// clockLimit is a part's greatest pixel clock. With none it is no limit.
type clockLimit struct {
	part   link.Part
	origin link.Origin
	most   timing.KHz
}

// clockLimits returns those of the monitor, a VGA adaptor and the GPU, as they count for a mode.
func clockLimits(p *parts, m *mode) [3]clockLimit {
	limits := [3]clockLimit{p.sink.clockLimit(m, p.route.signal), p.route.analogClock()}
	if m.PixelClock > p.gpu.clock && !m.isProven() {
		limits[2] = clockLimit{link.GPU, link.GPUTable, p.gpu.clock}
	}
	return limits
}

func (l clockLimit) usage(t timing.Timing, f pixel.Format) usage {
	u := usage{part: l.part, origin: l.origin, clock: l.most, verdict: Fits}
	u.load.Need, u.load.Capacity = link.DataRate(t, f), link.DataRate(timing.Timing{PixelClock: l.most}, f)
	if t.PixelClock > l.most {
		u.load.Fault, u.verdict = link.TooFast, Exceeds
	}
	return u
}

// outcome is a verdict without its report, cheap enough to search with.
type outcome struct {
	mode    *mode
	format  pixel.Format
	verdict Verdict
	// refusal goes with Unsupported, doubt with Unknown, and floor with a verdict that passes.
	refusal refusal
	doubt   Code
	floor   Code
	// floorHop is the hop that the floor is under.
	floorHop *hop
	// onScreen is set where the verdict rests on the mode being in use.
	onScreen bool
	// tightest has no part where no limit is known.
	tightest usage
	// compressedOnDP is set where the DisplayPort hops need DSC.
	compressedOnDP bool
}

func (o *outcome) include(u usage) {
	o.verdict, o.doubt = worse(o.verdict, u.verdict), cmp.Or(u.doubt, o.doubt)
	o.compressedOnDP = o.compressedOnDP || u.compression.BPP > 0 && u.hop.kind == link.DisplayPort
	graver := u.verdict.severity() - o.tightest.verdict.severity()
	if u.part != "" && (o.tightest.part == "" || graver > 0 || graver == 0 && u.load.Percent() > o.tightest.load.Percent()) {
		o.tightest = u
	}
}

func (o *outcome) bottleneck() link.Part {
	switch u := &o.tightest; {
	case o.verdict == Unsupported:
		return o.refusal.part
	case u.load.Fault == link.ShortBlanking:
		return Blanking
	case u.origin == link.GPUTable && u.load.Percent() < TightPercent:
		return "" // the real limit may lie anywhere below the table's
	default:
		return u.part
	}
}

// judge holds a mode in one format against the whole chain.
func (c *Chain) judge(m *mode, f pixel.Format) outcome {
	o := outcome{mode: m, format: f, verdict: Fits}
	// From the monitor back, so that of two equal limits the monitor's is named.
	for i := len(c.route.hops) - 1; i >= 0; i-- {
		h := c.route.hops[i]
		o.include(h.judge(m, c.route.formatOn(h, f)))
	}
	for _, limit := range clockLimits(&c.parts, m) {
		if limit.most > 0 {
			o.include(limit.usage(m.Timing, f))
		}
	}
	switch o.refusal = c.refuse(&o); {
	case o.refusal.code != "":
		o.verdict, o.doubt = Unsupported, ""
	case o.verdict.Refuses():
		o.doubt = ""
	case o.doubt == "" || m.origin == timing.OriginEstimate || c.route.target.isEmpty():
		if o.floor, o.floorHop, o.doubt = c.findFloor(m, f); o.doubt != "" {
			o.verdict = Unknown
		}
	}
	return o
}

// refuse returns the first objection to a signal, once its loads are known. The
// driver is named only where no known limit explains why it withholds the mode.
func (c *Chain) refuse(o *outcome) refusal {
	m := o.mode
	if r := cmp.Or(c.refuseFormat(m, o.format), linkRefusals[o.tightest.load.Fault], c.sink.refuseFrequency(m)); r.code != "" {
		return r
	}
	byDriver := refusal{m.withheld, Driver, link.FromDriver}
	switch {
	case m.withheld == BadChecksum || m.withheld == DamagedBlock:
		return byDriver
	case o.verdict == Exceeds:
		return refusal{}
	}
	if r := c.gpu.refuseMode(m, o.format); r.code != "" || !m.isWithheld() {
		return r
	}
	return byDriver
}

func (c *Chain) refuseFormat(m *mode, f pixel.Format) refusal {
	if r := c.route.refuseFormat(m, f); r.code != "" {
		return r
	}
	return c.gpu.refuseEncoding(m, f.Encoding)
}

// findFloor returns the first thing worth naming that shows the chain to carry a signal, or else why nothing does.
func (c *Chain) findFloor(m *mode, f pixel.Format) (floor Code, under *hop, doubt Code) {
	r := c.route
	switch {
	case m.origin == timing.OriginEstimate:
		return "", nil, EstimatedTiming
	case r.target.isEmpty():
		return "", nil, Disconnected
	case r.isCalculator() && len(r.hops) == 0:
		return "", nil, NothingToJudge
	}
	for _, h := range r.hops {
		switch code := c.floorUnder(h, m, f); {
		case code == "":
			return "", nil, h.doubt
		case floor == "" && (code != WithinLink || h.isBounded()):
			floor, under = code, h
		}
	}
	switch {
	case r.signal == displayPortSignal || r.signal == hdmiSignal || c.takesPlainSignal(m, f):
		return floor, under, ""
	case r.hasAdaptor():
		return "", nil, AdaptorUnknown
	default:
		return "", nil, LinkUnknown
	}
}

func (c *Chain) floorUnder(h *hop, m *mode, f pixel.Format) Code {
	if h.rateKnown {
		return WithinLink
	}
	hasEncoding, hasDepth := c.gpu.isKnownToSend(f)
	// A driver that offers a mode which RGB cannot carry sends it in 4:2:0.
	hasEncoding = hasEncoding || f.Encoding == pixel.YCbCr420 && m.offered && c.refusesRGB(m)
	switch rate := h.rateOf(m.Timing, c.route.formatOn(h, f)); {
	case !hasDepth || !hasEncoding:
		return ""
	case m.offered && rate <= h.offeredFloor:
		return DriverOffers
	case rate <= h.inUseFloor:
		return WithinModeInUse
	case h == c.route.branch && m.listed != nil && f.Depth <= 8:
		// A monitor's own input carries the modes that it lists. The dock's output is named as not known.
		return c.floorUnder(c.route.dp, m, f)
	default:
		return ""
	}
}

func (c *Chain) refusesRGB(m *mode) bool { return c.judge(m, eightBitRGB).verdict.Refuses() }

// takesPlainSignal judges the outputs with no model of their link, such as VGA,
// LVDS and USB. They have one format, so a mode that is offered works in it.
func (c *Chain) takesPlainSignal(m *mode, f pixel.Format) bool {
	switch r := c.route; {
	case len(c.sink.panel) > 0, m.isProven() && f.Encoding == pixel.RGB && f.Depth <= 8:
		return true
	case r.signal != analogSignal:
		return false
	case r.hasAdaptor():
		return r.target.GPU == nil || r.analogClock().most > 0 || r.isKnownEndToEnd()
	default:
		return r.target.GPU == nil && (m.listed != nil || c.sink.ranges != nil)
	}
}
