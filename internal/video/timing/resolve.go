package timing

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"
)

// Origin says where the numbers of a timing came from.
type Origin string

// Those that name a table or a formula are also its prefix in a MODE.
const (
	OriginMonitor    Origin = "monitor"
	OriginVIC        Origin = "vic"
	OriginHDMIVIC    Origin = "hdmi-vic"
	OriginDMT        Origin = "dmt"
	OriginModeline   Origin = "modeline"
	OriginGTF        Origin = "gtf"
	OriginCVT        Origin = "cvt"
	OriginCVTRB1     Origin = "cvt-rb1"
	OriginCVTRB2     Origin = "cvt-rb2"
	OriginCVTRB3     Origin = "cvt-rb3"
	OriginOVT        Origin = "ovt"
	OriginEstimate   Origin = "estimate"
	OriginDeviceTree Origin = "device-tree"
	OriginClock      Origin = "clock"
)

// Description returns the origin in words for people.
func (o Origin) Description() string {
	switch o {
	case OriginMonitor:
		return "the monitor's own mode"
	case OriginHDMIVIC:
		return "HDMI VIC"
	case OriginModeline:
		return "the given modeline"
	case OriginClock:
		return "the given rate and clock; the porches are made up"
	case OriginEstimate:
		return "an estimate; real timings need more"
	case OriginDeviceTree:
		return "device tree"
	default:
		return strings.ToUpper(string(o))
	}
}

// Spec is a parsed MODE. Some name a timing outright; others depend on the monitor.
type Spec struct {
	// Preferred is set for "preferred", and then nothing else is.
	Preferred bool
	// Size is set for a plain size with or without a rate, and then nothing else is.
	Size Size

	fixed Resolved
	// kernel is set for a mode in the form of Linux's video= parameter.
	kernel kernelMode
	// clocked is set for a size and a rate that came with a clock or a line rate.
	clocked Size
	text    string
}

// Size is a mode named by what one sees of it.
type Size struct {
	// Width counts repeated pixels as sent: it is 1440 for "720x480i".
	Width, Height int
	Interlaced    bool
	// RefreshHz is 0 when no rate was given.
	RefreshHz float64
	// repeated is set where Width is twice what was written.
	repeated bool
	// television is set for a name such as 2160p60, which means a CTA-861 format if there is one.
	television bool
	// clock is in MHz, and lineRate in kHz.
	clock, lineRate reading
}

// Resolved is the timing that a MODE stands for.
type Resolved struct {
	Timing Timing
	Origin Origin
	// Code is the VIC, HDMI VIC or DMT ID, for those origins.
	Code int
	// Listed is the index of the monitor's mode that Timing equals at either of its rates, or -1.
	Listed int
	// OtherRate is set when Timing is that mode, or the VIC, at its other rate: 59.94 Hz for 60 Hz.
	OtherRate bool
}

// IsEstimate reports whether the clock is only a low guess, which proves no fit.
func (r Resolved) IsEstimate() bool { return r.Origin == OriginEstimate }

// ErrNoPreferred reports "preferred" where no monitor names a preferred mode.
var ErrNoPreferred = errors.New(`"preferred" needs a monitor that names a preferred mode`)

// defaultHz stands in for a missing rate.
const defaultHz = 60

// String returns the MODE as it was given.
func (s Spec) String() string { return s.text }

// IsOpen reports whether the MODE leaves some of the numbers open, for a monitor's own mode to settle.
func (s Spec) IsOpen() bool { return s.Preferred || s.Size.Width > 0 || s.clocked.Width > 0 }

// Resolve returns the timing for a monitor that lists those modes, best first.
// Both arguments may be nil.
func (s Spec) Resolve(listed []Timing, preferred *Timing) (Resolved, error) {
	switch {
	case s.Preferred && preferred == nil:
		return Resolved{}, ErrNoPreferred
	case s.Preferred, s.Size.RefreshHz == 0 && preferred != nil && s.Size.sameSize(*preferred):
		return Resolved{Timing: *preferred, Origin: OriginMonitor, Listed: slices.Index(listed, *preferred)}, nil
	case s.fixed.Origin != "":
		resolved := s.fixed
		resolved.Listed, resolved.OtherRate = findListed(listed, resolved.Timing)
		return resolved, nil
	}
	if resolved, ok := s.size().pick(listed); ok {
		return resolved, nil
	}
	compute := s.Size.unlisted
	if s.kernel.formula != "" {
		compute = s.kernel.computed
	} else if s.clocked.Width > 0 {
		compute = s.clocked.fromClock
	}
	resolved, err := compute()
	if err != nil {
		return Resolved{}, modeError(s.text, err)
	}
	return resolved, nil
}

// Matches reports whether t is a mode that the MODE could mean: for a plain size,
// any of that size near its rate; otherwise that very timing. "preferred" matches none.
func (s Spec) Matches(t Timing) bool {
	if s.fixed.Origin != "" {
		return equivalent(s.fixed.Timing, t)
	}
	return s.HasSize(t) && s.size().fits(t)
}

// HasSize reports whether t has a size that the MODE could mean, at any rate.
func (s *Spec) HasSize(t Timing) bool {
	if s.fixed.Origin != "" {
		return t.Width == s.fixed.Timing.Width && t.Height == s.fixed.Timing.Height
	}
	return s.size().sameSize(t)
}

func (s *Spec) size() *Size {
	switch {
	case s.kernel.Width > 0:
		return &s.kernel.Size
	case s.clocked.Width > 0:
		return &s.clocked
	default:
		return &s.Size
	}
}

func equivalent(a, b Timing) bool { return sameRaster(&a, &b) && sameClock(a.PixelClock, b.PixelClock) }

func findListed(listed []Timing, t Timing) (index int, atOtherRate bool) {
	if i := slices.Index(listed, t); i >= 0 {
		return i, false
	}
	if i := slices.IndexFunc(listed, func(mode Timing) bool { return equivalent(mode, t) }); i >= 0 {
		return i, false
	}
	if other, ok := t.AtOtherRate(); ok {
		i := slices.IndexFunc(listed, func(mode Timing) bool { return equivalent(mode, other) })
		return i, i >= 0
	}
	return -1, false
}

// sameSize lets "720x480i" also mean a monitor's timing that repeats no pixels.
func (s Size) sameSize(t Timing) bool {
	sameWidth := t.Width == s.Width || s.repeated && 2*t.Width == s.Width
	return s.Width > 0 && sameWidth && t.Height == s.Height && t.Interlaced == s.Interlaced
}

// asSent doubles the width of a format that repeats its pixels. Linux and people
// call it by the pixels that they see: VIC 6 is 720x480i.
func (s Size) asSent() Size {
	const tallestRepeated = 576 // only the formats of standard definition repeat their pixels
	if s.Height > tallestRepeated {
		return s
	}
	for entry := range VICs() {
		t := entry.Timing
		if entry.PixelRepetition != 2 || t.Width != 2*s.Width || t.Height != s.Height || t.Interlaced != s.Interlaced {
			continue
		}
		if other, ok := entry.AtOtherRate(); s.accepts(t.RefreshHz()) || ok && s.accepts(other.RefreshHz()) {
			s.Width, s.repeated = t.Width, true
			break
		}
	}
	return s
}

// Hz returns the rate that was given, or else the usual one: 50 for the 625-line
// television formats and 60 for all others.
func (s Size) Hz() float64 {
	if s.repeated && s.Height%288 == 0 || s.television && s.Height == 576 {
		return cmp.Or(s.RefreshHz, 50)
	}
	return cmp.Or(s.RefreshHz, defaultHz)
}

func isWhole(x float64) bool { return math.Abs(x-math.Round(x)) < 1e-9 }

// accepts reports whether people would call a mode of that rate by the rate asked for.
func (s Size) accepts(hz float64) bool {
	off := math.Abs(hz - s.RefreshHz)
	switch {
	case s.RefreshHz == 0:
		return true
	case isWhole(s.RefreshHz):
		// 143.86 Hz is sold as 144, and 72.8 Hz goes by 72.
		return off <= max(0.5, s.RefreshHz*0.005) || math.Floor(hz) == s.RefreshHz
	case isWhole(s.RefreshHz*10) && off <= 0.05:
		return true
	default:
		// Half the way from a whole rate to its fractional one.
		return off <= s.RefreshHz*0.0005
	}
}

// fits reports whether t has the rate, and any line rate and clock, that were asked for.
func (s Size) fits(t Timing) bool {
	return s.accepts(t.RefreshHz()) && s.clock.allows(t.PixelClock.MHz()) && s.lineRate.allows(t.LineRateKHz())
}

// pick returns the listed mode, at either of its rates, that is closest to the rate.
func (s Size) pick(listed []Timing) (Resolved, bool) {
	const (
		tie = 1e-6
		// The other rate must be closer by more than the rounding of a two-decimal rate to beat a listed mode.
		otherRateHandicap = 0.005
		// A television's name takes a CTA-861 format before another timing of about that rate.
		otherTimingHandicap = 0.5
	)
	best, bestOff := Resolved{}, math.Inf(1)
	consider := func(candidate Resolved, handicap float64) {
		if s.television {
			if _, isCTA := MatchVIC(candidate.Timing); !isCTA {
				handicap += otherTimingHandicap
			}
		}
		if off := math.Abs(candidate.Timing.RefreshHz()-s.Hz()) + handicap; s.fits(candidate.Timing) && off < bestOff-tie {
			best, bestOff = candidate, off
		}
	}
	for i, t := range listed {
		if !s.sameSize(t) {
			continue
		}
		consider(Resolved{Timing: t, Origin: OriginMonitor, Listed: i}, 0)
		if other, ok := t.AtOtherRate(); ok && !isWhole(s.RefreshHz) {
			consider(Resolved{Timing: other, Origin: OriginMonitor, Listed: i, OtherRate: true}, otherRateHandicap)
		}
	}
	return best, best.Origin != ""
}

// unlisted returns the timing for a size that the monitor does not list. That is
// CVT-RB2, except for television formats. No display takes RB2 interlaced.
func (s Size) unlisted() (Resolved, error) {
	request := CVT{Width: s.Width, Height: s.Height, RefreshHz: s.Hz(), Blanking: RB2}
	origin := OriginCVTRB2
	if s.Interlaced || s.repeated || s.television {
		if resolved, ok := s.fromTables(); ok && (s.Interlaced || resolved.Origin == OriginVIC) {
			return resolved, nil
		}
	}
	if s.Interlaced {
		request.Blanking, request.Interlaced, origin = StandardBlanking, true, OriginCVT
	}
	t, err := request.Timing()
	return Resolved{Timing: t, Origin: origin, Listed: -1}, err
}

func (s Size) fromTables() (Resolved, bool) {
	var known []Timing
	var names []Resolved
	for entry := range VICs() {
		if s.sameSize(entry.Timing) {
			known, names = append(known, entry.Timing), append(names, Resolved{Origin: OriginVIC, Code: entry.VIC})
		}
	}
	for entry := range DMTs() {
		if s.sameSize(entry.Timing) {
			known, names = append(known, entry.Timing), append(names, Resolved{Origin: OriginDMT, Code: entry.ID})
		}
	}
	resolved, ok := s.pick(known)
	if ok {
		name := names[resolved.Listed]
		resolved.Origin, resolved.Code, resolved.Listed = name.Origin, name.Code, -1
	}
	return resolved, ok
}
