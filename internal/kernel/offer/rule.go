package offer

import (
	"math"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/gpu"
	"displayd/internal/kernel/kernelmodes"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// never is the demand of a mode that is dropped under any limit.
const never timing.KHz = math.MaxInt32

// rule is one way in which a driver's mode_valid may rank modes.
type rule struct {
	interlace bool
	stereo    stereoRule
	ycbcr420  ycbcr420Rule
	// maxClock is a limit on the pixel clock that 4:2:0 does not get round, or 0.
	maxClock timing.KHz
	refusals []refusal
	// rate takes the place of the pixel clock, unless it is nil.
	rate func(*kernelmodes.Mode) timing.KHz
	// lacksClock recognises the TMDS rates that the GPU cannot generate, or is nil. For those, the driver tries deepColor.
	lacksClock func(timing.KHz) bool
	deepColor  []pixel.Depth
}

// refusal recognises the modes that a driver drops whatever their rate.
type refusal func(*kernelmodes.Mode) bool

type stereoRule uint8

const (
	noStereo stereoRule = iota
	// packedTwice counts both pictures of a frame-packed mode, as i915 and nouveau do.
	packedTwice
	packedOnce
)

// ycbcr420Rule gives the rate of a mode that needs 4:2:0, and of one that also
// takes it, in sixths of its pixel clock. At zero the mode is dropped.
type ycbcr420Rule struct{ only, also timing.KHz }

var ycbcr420Rules = []ycbcr420Rule{
	{only: 0, also: 6}, // the connector does not allow 4:2:0
	{only: 3, also: 3}, // HDMI, and amdgpu on any connector
	{only: 4, also: 6}, // i915 on DisplayPort: 12 bits a pixel against 18
	{only: 3, also: 6}, // older kernels, which use 4:2:0 only where they must
}

// demand returns the least limit under which the driver keeps the mode.
func (r *rule) demand(m *kernelmodes.Mode) timing.KHz {
	clock := m.PixelClock
	if r.rate != nil {
		clock = r.rate(m)
	}
	if m.Doubled || m.Stereo == kernelmodes.FramePacking && r.stereo == packedTwice {
		clock *= 2
	}
	if m.Interlaced && !r.interlace || m.Stereo != kernelmodes.NoStereo && r.stereo == noStereo ||
		r.maxClock > 0 && clock > r.maxClock || slices.ContainsFunc(r.refusals, func(refuses refusal) bool { return refuses(m) }) {
		return never
	}
	switch {
	case m.YCbCr420 == edid.No420:
		return r.reachableClock(clock)
	case m.YCbCr420 == edid.Also420:
		return min(r.reachableClock(clock), r.reachableClock(clock*r.ycbcr420.also/6))
	case r.ycbcr420.only == 0:
		return never
	default:
		return r.reachableClock(clock * r.ycbcr420.only / 6)
	}
}

// reachableClock returns the lowest TMDS rate that carries a mode with that rate at 8 bits.
func (r *rule) reachableClock(rate timing.KHz) timing.KHz {
	if r.lacksClock == nil || !r.lacksClock(rate) {
		return rate
	}
	for _, depth := range r.deepColor {
		if deeper := (rate*timing.KHz(depth) + 4) / 8; depth <= 12 && !r.lacksClock(deeper) {
			return deeper
		}
	}
	return never
}

// rules returns each rule that the driver may have used. Only what matters to these modes is varied.
func (l *List) rules() []rule {
	base := rule{ycbcr420: ycbcr420Rules[0], deepColor: l.core.DeepColor}
	for _, s := range l.sizes {
		base.interlace = base.interlace || s.lines > 0 && len(s.modes) > 0 && s.modes[0].Interlaced
	}
	rules := []rule{base}
	var hasStereo bool
	var maxClocks []timing.KHz
	for i := range l.modes {
		m := &l.modes[i]
		hasStereo = hasStereo || m.Stereo != kernelmodes.NoStereo
		// Rounding down keeps a limit from falling between 59.94 and 60 Hz.
		if below := m.PixelClock / 10_000 * 10_000; m.YCbCr420 != edid.No420 && !slices.Contains(maxClocks, below) {
			maxClocks = append(maxClocks, below)
		}
	}
	if len(maxClocks) > 0 {
		rules = vary(rules, ycbcr420Rules[1:], func(r *rule, v ycbcr420Rule) { r.ycbcr420 = v })
	}
	if l.habits.Has(gpu.DropsFastestFirst) {
		rules = vary(rules, maxClocks, func(r *rule, v timing.KHz) { r.maxClock = v })
	}
	if hasStereo && !l.habits.Has(gpu.ListsNoStereo) {
		rules = vary(rules, []stereoRule{packedTwice, packedOnce}, func(r *rule, v stereoRule) { r.stereo = v })
	}
	return l.addDriverRules(rules)
}

// vary adds a copy of every rule for each value.
func vary[T any](rules []rule, values []T, set func(*rule, T)) []rule {
	count := len(rules)
	for _, value := range values {
		for _, r := range rules[:count] {
			set(&r, value)
			rules = append(rules, r)
		}
	}
	return rules
}
