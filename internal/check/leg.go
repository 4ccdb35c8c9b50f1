package check

import (
	"displayd/internal/link"
	"displayd/internal/pixel"
	"displayd/internal/timing"
)

// bound is one part's limit on a leg.
type bound struct {
	part   link.Part
	origin link.Origin
	// plain is the part's best DisplayPort, TMDS or DVI link, and frl its best FRL link, if any.
	plain, frl link.Link
	// ceiling marks the most that the part could have, where what it has is not known.
	ceiling bool
}

// leg is a stretch of the chain with one family of link. A chain has a
// DisplayPort leg, an HDMI or DVI leg, both with an adaptor between, or neither.
type leg struct {
	used   bool
	bounds []bound
	// plain and frl are what all bounds share, starting from the best that exists.
	plain, frl link.Link
	// frlOnly is set where the user named an FRL link, which leaves no falling back to TMDS.
	frlOnly bool
	// known is set once a bound is more than a ceiling.
	known bool

	dscOffered bool
	// dscDenied is a part known to lack DSC.
	dscDenied link.Part
	gpuHasDSC bool
	decoder   link.Decoder
	// dscFRL is an HDMI sink's own limit for compressed streams.
	dscFRL link.Link
}

func newDisplayPortLeg() leg {
	return leg{used: true, plain: link.Fastest(link.DisplayPort)}
}

func newHDMILeg() leg {
	return leg{used: true, plain: link.Fastest(link.TMDS), frl: link.Fastest(link.FRL)}
}

// newBound returns the bound of a part whose best link is l.
func newBound(part link.Part, origin link.Origin, l link.Link) bound {
	if l.Kind() == link.FRL {
		return bound{part: part, origin: origin, plain: link.Fastest(link.TMDS), frl: l}
	}
	return bound{part: part, origin: origin, plain: l}
}

func (l *leg) add(b bound) {
	l.bounds = append(l.bounds, b)
	l.plain = link.Common(l.plain, b.plain)
	if b.frl.IsZero() || l.frl.IsZero() {
		l.frl = link.Link{}
	} else {
		l.frl = link.Common(l.frl, b.frl)
	}
	l.known = l.known || !b.ceiling
}

// knows reports whether that part's own limit is known.
func (l *leg) knows(part link.Part) bool {
	for _, b := range l.bounds {
		if b.part == part && !b.ceiling {
			return true
		}
	}
	return false
}

// dsc says whether the leg can carry a compressed stream.
func (l *leg) dsc() link.Support {
	switch {
	case l.dscDenied != "" || l.dscLink().IsZero():
		return link.No
	case l.dscOffered:
		return link.Yes
	default:
		return link.Unknown
	}
}

// dscLink returns the link that a compressed stream would use. TMDS has no DSC.
func (l *leg) dscLink() link.Link {
	if l.plain.Kind() == link.DisplayPort {
		return l.plain
	}
	if l.frl.IsZero() {
		return link.Link{}
	}
	return link.Common(l.frl, l.dscFRL)
}

// weigh returns the link that an uncompressed signal would use, and its load.
// HDMI takes TMDS where that will do, as sources do.
func (l *leg) weigh(t timing.Timing, f pixel.Format) (link.Link, link.Load) {
	if l.frlOnly && !l.frl.IsZero() {
		return l.frl, l.frl.Load(t, f)
	}
	load := l.plain.Load(t, f)
	if load.Fault == link.TooFast && !l.frl.IsZero() {
		if overFRL := l.frl.Load(t, f); overFRL.Fits() || overFRL.Capacity > load.Capacity {
			return l.frl, overFRL
		}
	}
	return l.plain, load
}

// linkFor returns the link of b to hold against a signal that the leg sends over
// used. A part with FRL is not to blame when another part keeps the leg on TMDS.
func (b bound) linkFor(used link.Link, load link.Load) link.Link {
	if !b.frl.IsZero() && (used.Kind() == link.FRL || load.Fault == link.TooFast && b.frl.Capacity() > b.plain.Capacity()) {
		return b.frl
	}
	return b.plain
}

// tightest returns the bound that sets the leg's link.
func (l *leg) tightest(used link.Link, load link.Load) bound {
	tightest := bound{part: link.WholeLink, origin: link.Standard, ceiling: true}
	var least link.BitRate
	for _, b := range l.bounds {
		if b.ceiling && load.Fits() {
			continue
		}
		if capacity := b.linkFor(used, load).Capacity(); least == 0 || capacity < least {
			tightest, least = b, capacity
		}
	}
	return tightest
}
