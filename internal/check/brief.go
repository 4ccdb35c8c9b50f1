package check

import (
	"cmp"

	"displayd/internal/edid"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// Chain is a Target that has been sorted into hops. It never changes.
type Chain = chain

// Lay works out a target's chain, for any number of questions.
func Lay(target Target) *Chain { return layChain(target, Options{}, variant{}) }

// Modes returns the monitor's modes as the driver sends them. The caller must not change them.
func (c *Chain) Modes() []edid.Mode { return c.modes }

func (c *Chain) modeOf(t timing.Timing) mode {
	m, err := c.resolve(t.Modeline(), "")
	if err != nil {
		return c.newMode(t, timing.OriginModeline, nil)
	}
	return m
}

// Judge gives the verdict on a timing with no report. The options must be valid.
func (c *Chain) Judge(t timing.Timing, options Options) Brief {
	c = layChain(c.target, options, c.variant)
	m, f := c.modeOf(t), c.askedFormat()
	if m.listed != nil {
		f = c.tableFormat(&m)
	}
	o := c.assess(&m, f)
	return Brief{o.verdict, m.availability(), o.format, o.bottleneck(), c.decidingReason(&o).Code, percent(o.tightest.load)}
}

// BestFormat returns the richest format that nothing refuses for a timing, or no verdict if there is none.
func (c *Chain) BestFormat(t timing.Timing) (pixel.Format, Verdict) {
	return c.bestFormat(new(c.modeOf(t)))
}

// SharedMode is a timing on one of a dock's connectors.
type SharedMode struct {
	Chain   *Chain
	Timing  timing.Timing
	Options Options
}

// SharedBrief is the shortest form of a SharedResult.
type SharedBrief struct {
	Verdict               Verdict
	Link                  link.Link
	Slots, SlotsAvailable int
}

// JudgeShared is Shared on the link that is known, with no suggestion.
func JudgeShared(modes []SharedMode) SharedBrief {
	streams := make([]Stream, len(modes))
	for i, m := range modes {
		f := pixel.Format{Encoding: cmp.Or(m.Options.Encoding, pixel.RGB), Depth: cmp.Or(m.Options.BPC, 8)}
		streams[i] = Stream{Target: m.Chain.target, Mode: streamText("", m.Timing.Modeline(), f, m.Options)}
	}
	r, _ := Shared(link.Link{}, streams, Options{})
	return SharedBrief{cmp.Or(r.Verdict, Unknown), r.Link, r.Slots, r.SlotsAvailable}
}
