package check

import (
	"slices"

	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// ceiling is one part's limit on a hop. It can refuse a mode.
type ceiling struct {
	part   link.Part
	origin link.Origin
	// plain is the part's best DisplayPort, TMDS or DVI link, and frl its best FRL link, if any.
	plain, frl link.Link
	// loose marks the most that a part of its kind could have, where nothing is known of this one.
	loose bool
	// assumed marks what Linux takes for a part that states no limit.
	assumed bool
	// tunnelled marks a measured link that may run through a USB4 tunnel, which can carry less.
	tunnelled bool
}

// newCeiling returns the ceiling of a part whose best link is l.
func newCeiling(part link.Part, origin link.Origin, l link.Link) ceiling {
	if l.Kind() == link.FRL {
		return ceiling{part: part, origin: origin, plain: link.Fastest(link.TMDS), frl: l}
	}
	return ceiling{part: part, origin: origin, plain: l}
}

// isFromUser reports whether somebody stated the limit, on the spot or in the config.
func (c *ceiling) isFromUser() bool { return c.origin == link.Given || c.origin == link.Configured }

// isFirm reports whether the limit was stated or measured on this very chain.
// A firm ceiling is a floor too, and stands even against the driver's list.
func (c *ceiling) isFirm() bool {
	return !c.loose && !c.assumed && (c.isFromUser() || c.origin == link.Measured)
}

func (c *ceiling) carries(t timing.Timing, f pixel.Format) bool {
	return c.plain.RateLoad(t, f).Fault != link.TooFast || !c.frl.IsZero() && c.frl.RateLoad(t, f).Fault != link.TooFast
}

// linkFor returns the link of c to hold against a signal that the hop sends over
// used. A part with FRL is not to blame when another part keeps the hop on TMDS.
func (c *ceiling) linkFor(used link.Link, load link.Load) link.Link {
	if !c.frl.IsZero() && (used.Kind() == link.FRL || load.Fault == link.TooFast && c.frl.Capacity() > c.plain.Capacity()) {
		return c.frl
	}
	return c.plain
}

// hop is a stretch of the chain that is trained as one link. Its parts agree on
// a rate and a lane count, while hops only bound each other's payload.
type hop struct {
	from, to link.Part
	// kind is DisplayPort, or TMDS for the whole HDMI and DVI family.
	kind     link.Kind
	ceilings []ceiling
	// plain and frl are what all ceilings share, starting from the best that exists.
	plain, frl link.Link
	// frlOnly is set where the user named an FRL link, which leaves no falling back to TMDS.
	frlOnly bool
	// mst is set where streams are sent in time slots.
	mst bool
	// leastYCbCrDepth is 6 where the driver sends that, though no standard has it.
	leastYCbCrDepth pixel.Depth

	// rateKnown says that the hop carries whatever its ceilings allow. Where it does
	// not, it carries at least as much as the offered modes and the mode in use take.
	rateKnown                bool
	offeredFloor, inUseFloor link.BitRate
	// doubt is the reason to give where none of them covers a signal.
	doubt Code
	// isFRLOpen is set where the source is not known to send FRL. isDVILimitOpen is set where
	// a driver has a say: only some hold a monitor with no HDMI block to DVI's rate.
	isFRLOpen, isDVILimitOpen bool

	dscOffered bool
	// dscDenied is a part known to lack DSC.
	dscDenied link.Part
	gpuHasDSC bool
	decoder   link.Decoder
	// dscFRL is an HDMI sink's own limit for compressed streams.
	dscFRL link.Link
}

func newHop(kind link.Kind, from, to link.Part) *hop {
	h := &hop{kind: kind, from: from, to: to, leastYCbCrDepth: 8, ceilings: make([]ceiling, 0, 3)}
	h.negotiate()
	return h
}

func (h *hop) add(c ceiling) {
	h.ceilings = append(h.ceilings, c)
	h.negotiate()
}

// negotiate finds the best links that all ceilings allow.
func (h *hop) negotiate() {
	h.plain, h.frl = link.Fastest(h.kind), link.Link{}
	if h.kind == link.TMDS {
		h.frl = link.Fastest(link.FRL)
	}
	for i := range h.ceilings {
		c := &h.ceilings[i]
		h.plain = link.Common(h.plain, c.plain)
		if c.frl.IsZero() || h.frl.IsZero() {
			h.frl = link.Link{}
		} else {
			h.frl = link.Common(h.frl, c.frl)
		}
	}
}

// only returns the hop as it would be with just the wanted ceilings.
func (h *hop) only(wanted func(*ceiling) bool) *hop {
	other := *h
	other.ceilings = slices.DeleteFunc(slices.Clone(h.ceilings), func(c ceiling) bool { return !wanted(&c) })
	other.negotiate()
	return &other
}

// has reports whether a ceiling is as wanted. A hop that the chain lacks has none.
func (h *hop) has(wanted func(*ceiling) bool) bool {
	for i := 0; h != nil && i < len(h.ceilings); i++ {
		if wanted(&h.ceilings[i]) {
			return true
		}
	}
	return false
}

// isBounded reports whether the limit of any of the hop's parts is known.
func (h *hop) isBounded() bool { return h.has(func(c *ceiling) bool { return !c.loose }) }

func (h *hop) isTunnelled() bool {
	return !h.rateKnown && h.has(func(c *ceiling) bool { return c.tunnelled })
}

// knows reports whether that part's own limit is known. The table has only an upper bound of a GPU's.
func (h *hop) knows(part link.Part) bool {
	return h.has(func(c *ceiling) bool { return c.part == part && !c.loose && c.origin != link.GPUTable })
}

// dsc says whether the hop can carry a compressed stream.
func (h *hop) dsc() link.Support {
	switch {
	case h.dscDenied != "" || h.dscLink().IsZero():
		return link.No
	case h.dscOffered:
		return link.Yes
	default:
		return link.Unknown
	}
}

// dscLink returns the link that a compressed stream would use. TMDS has no DSC.
func (h *hop) dscLink() link.Link {
	switch {
	case h.kind == link.DisplayPort:
		return h.plain
	case h.frl.IsZero():
		return link.Link{}
	default:
		return link.Common(h.frl, h.dscFRL)
	}
}
