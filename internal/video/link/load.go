package link

import (
	"cmp"
	"slices"
	"sync"

	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// Fault is why a link does not carry a signal.
type Fault uint8

// The faults. The last four hold at any speed of that kind of link.
const (
	NoFault Fault = iota
	// TooFast means that the signal needs more than the link's capacity.
	TooFast
	// LineOverrun means that on FRL the picture part of a line runs too far into blanking.
	LineOverrun
	// ShortBlanking means that on FRL the blanking has no room for audio and control packets.
	ShortBlanking
	// TooSlow means a character rate below MinTMDSClock.
	TooSlow
	// IllegalFormat means that this kind of link has no such encoding and depth.
	IllegalFormat
	// OnlyEightBits means deep colour in 640x480 (VIC 1), which HDMI forbids.
	OnlyEightBits
)

// marginalShare is the part of a DisplayPort link above which drivers
// disagree: amdgpu keeps 3% back for FEC, and i915 keeps nothing.
const marginalShare = 0.97

// IsMarginal reports whether a need is so near a DisplayPort link's capacity that drivers disagree.
func IsMarginal(need, capacity BitRate) bool { return float64(need) >= marginalShare*float64(capacity) }

// Load is what an uncompressed signal asks of a link.
type Load struct {
	Need, Capacity BitRate
	Fault          Fault
	// Marginal marks a load of 97 to 100% of a DisplayPort link.
	Marginal bool
}

// Fits reports whether the link carries the signal, if only marginally.
func (l Load) Fits() bool { return l.Fault == NoFault }

// Percent returns the need as a share of the capacity.
func (l Load) Percent() float64 {
	if l.Capacity == 0 {
		return 0
	}
	return 100 * float64(l.Need) / float64(l.Capacity)
}

// DataRate returns the pixel clock times the bits of a pixel, whatever the link.
func DataRate(t timing.Timing, f pixel.Format) BitRate {
	return BitRate(t.PixelClock) * 1000 * BitRate(f.BitsPerPixel())
}

// Carries reports whether this kind of link has the format at all.
func (k Kind) Carries(f pixel.Format) bool {
	switch k {
	case DisplayPort:
		return f.Depth >= 8 || f.Encoding == pixel.RGB
	case TMDS, FRL:
		return f.Depth >= 8 && (f.Depth <= 12 || f.Encoding != pixel.YCbCr422)
	case DVI:
		return f == pixel.Format{Encoding: pixel.RGB, Depth: 8}
	default:
		return false
	}
}

// Load weighs an uncompressed signal against the link.
func (l Link) Load(t timing.Timing, f pixel.Format) Load {
	load := l.RateLoad(t, f)
	switch {
	case !l.kind.Carries(f):
		load.Fault, load.Marginal = IllegalFormat, false
	case l.kind != DisplayPort && f.Depth != 8 && isVIC1(t):
		load.Fault = OnlyEightBits
	}
	return load
}

// RateLoad is Load that does not ask whether the link has the format, since drivers send some that no standard has.
func (l Link) RateLoad(t timing.Timing, f pixel.Format) Load {
	load := Load{Capacity: l.Capacity()}
	switch l.kind {
	case FRL:
		var share float64
		share, load.Fault = l.frlShare(t, f)
		load.Need = BitRate(share * float64(load.Capacity))
		return load
	case TMDS, DVI:
		characters := CharacterRate(t, f)
		load.Need = BitRate(characters) * bitsPerCharacter
		if characters < int64(MinTMDSClock)*1000 {
			load.Fault = TooSlow
		}
	default:
		load.Need = DataRate(t, f)
		load.Marginal = load.Need <= load.Capacity && IsMarginal(load.Need, load.Capacity)
	}
	if load.Need > load.Capacity {
		load.Fault = TooFast
	}
	return load
}

var displayPortLadder = sync.OnceValue(func() []Link {
	var links []Link
	for _, named := range namedRates {
		links = append(links, NewDP(named.rate, 1), NewDP(named.rate, 2), NewDP(named.rate, 4))
	}
	// Of equal capacities the slower lanes come first, since more devices have them.
	slices.SortStableFunc(links, func(a, b Link) int { return cmp.Compare(a.Capacity(), b.Capacity()) })
	return links
})

var (
	tmdsLadder = []Link{{kind: TMDS, clock: 165_000}, {kind: TMDS, clock: MaxUnscrambledClock}, {kind: TMDS, clock: MaxTMDSClock}}
	dviLadder  = []Link{DVISingle, DVIDual}
)

// Ladder returns the standard links of a kind, least capacity first.
// The caller must not change the slice.
func Ladder(kind Kind) []Link {
	switch kind {
	case DisplayPort:
		return displayPortLadder()
	case TMDS:
		return tmdsLadder
	case FRL:
		return frlLinks[:]
	case DVI:
		return dviLadder
	default:
		return nil
	}
}

// Fastest returns the best link of a kind other than None.
func Fastest(kind Kind) Link {
	ladder := Ladder(kind)
	return ladder[len(ladder)-1]
}

// Slowest returns the standard link with the least capacity that carries the signal
// uncompressed, of the first kind that has one, or the zero Link if none does.
func Slowest(t timing.Timing, f pixel.Format, kinds ...Kind) Link {
	for _, kind := range kinds {
		for _, l := range Ladder(kind) {
			switch l.Load(t, f).Fault {
			case NoFault:
				return l
			case TooSlow: // FRL is no way out: sources use it only above TMDS
				return Link{}
			}
		}
	}
	return Link{}
}

// SlowestHDMI is Slowest over TMDS and FRL.
func SlowestHDMI(t timing.Timing, f pixel.Format) Link { return Slowest(t, f, TMDS, FRL) }

// SlowestWith returns the first standard link of l's kind, with at least so many lanes, that carries a signal.
// Where l carries it, the link must also do so with l: HBR3 x2 is no use to a monitor that ends at HBR2.
func (l Link) SlowestWith(lanes int, carries func(Link) bool) Link {
	carriesAlone := carries(l)
	for _, candidate := range Ladder(l.kind) {
		if candidate.lanes >= lanes && carries(candidate) && (!carriesAlone || carries(Common(candidate, l))) {
			return candidate
		}
	}
	return Link{}
}

// SlowestAndWidest is SlowestWith on any number of lanes and, if that gives fewer, on four.
func (l Link) SlowestAndWidest(carries func(Link) bool) (slowest, onFourLanes Link) {
	if slowest = l.SlowestWith(1, carries); !slowest.IsZero() && slowest.lanes < 4 {
		onFourLanes = l.SlowestWith(4, carries)
	}
	return slowest, onFourLanes
}
