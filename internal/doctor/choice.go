package doctor

import (
	"cmp"
	"slices"

	"displayd/internal/check"
	"displayd/internal/kernel/offer"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// colour says whether a mode gets through in 8-bit RGB, from worst to best.
type colour int

const (
	reduced colour = iota
	// reducedOrCompressed is too much for the link, where it is not known whether DSC makes up for it.
	reducedOrCompressed
	full
)

// choice is a mode that a person could pick, with what it would cost.
type choice struct {
	timing.Timing
	colour colour
	// format is what a reduced mode runs in, where that is known.
	format     pixel.Format
	compressed bool
	// offered is false where the driver's list cannot be seen.
	offered bool
}

// maxChoices bounds the planning for an EDID with hundreds of modes.
const maxChoices = 64

// weigh returns what a timing would cost, and whether it can be picked at all.
func (c *connection) weigh(t timing.Timing) (choice, bool) {
	brief := c.Chain.Judge(t, inRGB)
	m := choice{Timing: t, colour: full, compressed: brief.Verdict == check.NeedsDSC, offered: c.Target.Offers.Of(t).State == offer.Offered}
	switch {
	case brief.Verdict == check.Unknown && brief.Reason == check.DSCUnknown:
		m.colour = reducedOrCompressed
	case brief.Verdict.Refuses():
		format, verdict := c.Chain.BestFormat(t)
		if verdict == "" && brief.Verdict == check.Unsupported {
			return m, false
		}
		m.colour, m.format = reduced, format
	}
	return m, !brief.IsWithheld() && (m.offered || m.colour != reduced)
}

// listChoices returns the modes worth picking, the best first: those of the size in
// use, of the native size, and of smaller sizes that fill the screen as that does.
func (c *connection) listChoices() (choices []choice) {
	for _, m := range c.modes {
		size := sizeOf(m.Timing)
		isInUse := c.inUse != nil && size == sizeOf(c.inUse.Timing)
		if isInUse || size == c.native || !m.Interlaced && area(size) < area(c.native) && sameShape(size, c.native) {
			if choice, ok := c.weigh(m.Timing); ok {
				choices = append(choices, choice)
			}
		}
	}
	slices.SortStableFunc(choices, func(a, b choice) int { return b.compare(a) })
	return choices[:min(len(choices), maxChoices)]
}

// isSmooth reports whether the rate will do for a desktop.
func (m choice) isSmooth() bool { return frameHz(m.Timing) >= check.UsableHz }

// isFasterThan passes over a gain that nobody would see.
func (m choice) isFasterThan(other choice) bool {
	return frameHz(m.Timing) > 1.03*frameHz(other.Timing)
}

// compare orders choices from worst to best. Of two timings for one mode, the leaner leaves more room on a link.
func (m choice) compare(other choice) int {
	return cmp.Or(
		compareBools(m.isSmooth(), other.isSmooth()),
		cmp.Compare(area(sizeOf(m.Timing)), area(sizeOf(other.Timing))),
		cmp.Compare(m.colour, other.colour),
		cmp.Compare(int(frameHz(m.Timing)+0.5), int(frameHz(other.Timing)+0.5)),
		cmp.Compare(other.PixelClock, m.PixelClock),
	)
}

func compareBools(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	default:
		return -1
	}
}

// isGain reports whether one mode is better than another for anybody, and not by
// taste. Every gain raises the size or, at one size, the order of compare, so advice cannot go in circles.
func (c *connection) isGain(from, to choice) bool {
	if !c.mayAdvise(to) {
		return false
	}
	fromArea, toArea := area(sizeOf(from.Timing)), area(sizeOf(to.Timing))
	switch {
	case sizeOf(from.Timing) != sizeOf(to.Timing):
		// A player may give up size for speed. And one size that is not native is little better than another.
		const playersHz = 99
		isForSpeed := frameHz(from.Timing) > playersHz && from.isFasterThan(to)
		isLarger := sizeOf(to.Timing) == c.native && toArea > fromArea || toArea >= fromArea*3/2 && toArea < area(c.native)
		return isLarger && !isForSpeed && (to.isSmooth() && to.colour == full || !from.isSmooth() && !from.isFasterThan(to))
	case from.isSmooth() != to.isSmooth():
		return to.isSmooth() && to.isFasterThan(from)
	case from.colour == reduced:
		return to.colour == full && to.isSmooth()
	default:
		return to.colour == full && to.isFasterThan(from)
	}
}

// mayAdvise allows a mode that the driver may not offer only where nothing of that size is known to be offered.
func (c *connection) mayAdvise(m choice) bool {
	return m.offered || !slices.ContainsFunc(c.choices, func(other choice) bool { return other.offered && sizeOf(other.Timing) == sizeOf(m.Timing) })
}

// gains returns the choices that are a gain on a mode, the best first.
func (c *connection) gains(from choice) []choice {
	return slices.DeleteFunc(slices.Clone(c.choices), func(to choice) bool { return !c.isGain(from, to) })
}

// firstChoice returns the best choice that is as wanted, or nil.
func (c *connection) firstChoice(wanted func(choice) bool) *choice {
	if i := slices.IndexFunc(c.choices, wanted); i >= 0 {
		return &c.choices[i]
	}
	return nil
}

// modestChoice is what a desktop would light the monitor in: the best mode at an everyday rate.
func (c *connection) modestChoice() *choice {
	const everydayHz = 62
	best := c.firstChoice(c.mayAdvise)
	return cmp.Or(c.firstChoice(func(m choice) bool {
		return c.mayAdvise(m) && sizeOf(m.Timing) == sizeOf(best.Timing) && m.isSmooth() && m.RefreshHz() < everydayHz
	}), best)
}
