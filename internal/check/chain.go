package check

import (
	"cmp"

	"displayd/internal/edid"
	"displayd/internal/gpu"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// parts are what a chain is made of. None of them knows the verdict on a mode.
type parts struct {
	options Options
	sink    *sink
	modes   catalogue
	route   *route
	gpu     *source
}

// Chain is a Target that has been worked out once, for any number of questions. It never changes.
type Chain struct{ parts }

// Lay works out a target's chain.
func Lay(target Target) *Chain {
	if target.isEmpty() {
		target.EDID, target.Panel, target.KernelSizes, target.Offers, target.Current = nil, nil, nil, nil, nil
	}
	s := newSink(&target)
	return parts{sink: s, modes: newCatalogue(&target, s)}.lay(&target, Options{}, false, gpu.CarriedOver)
}

// lay makes the route anew, and lets the GPU's limits refuse as far as they are trusted. Where the machine
// breaks one, the driver has changed since it was read, and none that was only carried over holds.
func (p parts) lay(target *Target, options Options, shared bool, trust gpu.Confidence) *Chain {
	p.options, p.modes.prefersLight, p.route = options, shared, layRoute(target, p.sink, options, shared)
	p.route.addCeilings()
	p.gpu = attachSource(p.route, trust)
	c := &Chain{p}
	floors := prover{parts: &c.parts}
	if floors.addFloors(); floors.isGPUOutgrown && trust == gpu.CarriedOver {
		c = p.lay(target, options, shared, gpu.Verified)
		c.route.overruled = p.route.overruled
	}
	return c
}

// with returns the chain for a question with valid options.
func (c *Chain) with(options Options) *Chain {
	switch {
	case options == c.options:
		return c
	case options.Link != c.options.Link || options.DSC != c.options.DSC:
		return c.lay(c.Target(), options, c.route.shared, gpu.CarriedOver)
	}
	other := *c
	other.options = options
	return &other
}

func (c *Chain) withDSC() *Chain {
	return c.with(Options{c.options.BPC, c.options.Encoding, c.options.Link, true})
}

// Target returns what the chain was laid from. The caller must not change it.
func (c *Chain) Target() *Target { return c.route.target }

// Modes returns the monitor's modes as the driver sends them. The caller must not change them.
func (c *Chain) Modes() []edid.Mode { return c.modes.asSent }

// Mode is Chain.Mode for a single question.
func Mode(target Target, text string, options Options) (Result, error) {
	return Lay(target).Mode(text, options)
}

// Mode judges one MODE. An error is a fault in the MODE or the options.
func (c *Chain) Mode(text string, options Options) (Result, error) {
	options, err := options.validated()
	if err != nil {
		return Result{}, err
	}
	c = c.with(options)
	o, err := c.assessNamed(text)
	if err != nil {
		return Result{}, err
	}
	// A display may take its whole size as one stream too. Its tiles are the other way to it.
	if m := o.mode; c.sink.isWholeOfTiles(m.Timing) && (m.listed == nil || o.verdict.Refuses()) {
		if tiled, err := c.judgeTiles(m.Timing); err != nil || m.listed == nil || !tiled.Verdict.Refuses() {
			return tiled, err
		}
	}
	return c.examine(&o).result(), nil
}

func (c *Chain) assessNamed(text string) (outcome, error) {
	m, err := c.modes.resolve(text, cmp.Or(c.options.Encoding, pixel.RGB))
	if err != nil {
		return outcome{}, err
	}
	return c.assess(&m, c.askedFormat()), nil
}

// askedFormat fills in the defaults of the options.
func (c *Chain) askedFormat() pixel.Format {
	f := pixel.Format{Encoding: cmp.Or(c.options.Encoding, pixel.RGB), Depth: cmp.Or(c.options.BPC, 8)}
	if c.options.BPC == 0 && c.route.hdmi == nil && c.sink.edid != nil && cmp.Or(c.sink.forcedDepth, c.sink.edid.Input.Depth) == 6 {
		f.Depth = 6
	}
	return f
}

// assessPlainly takes 4:2:0 for a mode that has nothing else, unless an encoding was asked for.
func (c *Chain) assessPlainly(m *mode) outcome {
	f := c.askedFormat()
	if m.isOnly420() && c.options.Encoding == "" {
		f = pixel.Format{Encoding: pixel.YCbCr420, Depth: max(f.Depth, 8)}
	}
	return c.assess(m, f)
}

// Judge gives the verdict on a timing as AllModes would, with no report. The options must be valid.
func (c *Chain) Judge(t timing.Timing, options Options) Brief {
	c = c.with(options)
	m := new(c.modes.find(t))
	o := c.assessPlainly(m)
	r := report{parts: &c.parts, outcome: &o}
	return Brief{o.verdict, m.availability(), o.format, o.bottleneck(), r.decidingReason().Code, percent(o.tightest.load)}
}

// BestFormat returns the richest format that nothing refuses for a timing, with no verdict if there is none.
func (c *Chain) BestFormat(t timing.Timing) (pixel.Format, Verdict) {
	return c.bestFormat(new(c.modes.find(t)))
}

// VerdictOn returns no more than Judge's verdict on one of the Modes, as a hotplug has many to judge.
func (c *Chain) VerdictOn(index int) (Verdict, Availability) {
	m := &c.modes.listed[index]
	return c.assessPlainly(m).verdict, m.availability()
}

// AllModes judges each mode that the monitor lists, in the monitor's order.
func (c *Chain) AllModes(options Options) ([]ModeResult, error) {
	options, err := options.validated()
	if err != nil {
		return nil, err
	}
	c = c.with(options)
	rows := make([]ModeResult, len(c.modes.listed))
	for i := range rows {
		m, row := &c.modes.listed[i], &rows[i]
		o := c.assessPlainly(m)
		r := report{parts: &c.parts, outcome: &o}
		*row = ModeResult{
			ModeReport: c.modes.asSent[i].Report(), Mode: c.modes.nameOf(m, o.format.Encoding), Format: o.format, Rate: link.DataRate(m.Timing, o.format),
			Verdict: o.verdict, Reason: r.decidingReason().Code, LoadPercent: percent(o.tightest.load), Availability: c.modes.availability(m),
		}
		row.MinimumLink, row.MinimumFourLaneLink = r.minimumLinks()
		if m.origin == timing.OriginDeviceTree {
			row.Sources = []string{string(m.origin)}
		}
		best, verdict := c.bestFormat(m)
		row.BestEncoding, row.BestBPC, row.BestVerdict = best.Encoding, best.Depth, verdict
	}
	return rows, nil
}
