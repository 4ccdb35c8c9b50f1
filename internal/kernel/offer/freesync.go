package offer

import (
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/gpu"
	"displayd/internal/kernel/kernelmodes"
)

// videoRates are common_rates of amdgpu's add_fs_modes, in thousandths of a hertz.
var videoRates = [...]int{23_976, 24_000, 25_000, 29_970, 30_000, 48_000, 50_000, 60_000, 72_000, 96_000, 120_000}

type refreshRange struct{ minHz, maxHz int }

// addFreeSyncRates adds amdgpu's stretched modes where they explain the lines of the preferred size exactly.
// The count decides, since a parameter turns them on, and some kernels and distributions always add them.
func (l *List) addFreeSyncRates() {
	if !l.habits.Has(gpu.AddsFreeSyncRates) || len(l.modes) == 0 {
		return
	}
	fastest, count := &l.modes[0], 0
	for i := range l.modes {
		if m := &l.modes[i]; m.SameSize(fastest.Timing) && m.Stereo == kernelmodes.NoStereo {
			if count++; m.WholeHz() > fastest.WholeHz() {
				fastest = m
			}
		}
	}
	listed := l.sizes[fastest.Name()]
	if listed == nil || listed.lines <= count {
		return
	}
	for _, within := range refreshRanges(l.decoded) {
		if added := l.stretch(fastest, within); count+len(added) == listed.lines {
			l.modes = slices.Concat(l.modes, added)
			return
		}
	}
}

// refreshRanges returns the ranges that amdgpu may have read: the range limits or DisplayID's on DisplayPort, and AMD's block on HDMI.
func refreshRanges(e *edid.EDID) (ranges []refreshRange) {
	if limits := e.Capabilities.RangeLimits; limits != nil {
		ranges = append(ranges, refreshRange{limits.MinVHz, limits.MaxVHz})
	}
	for block := range e.CTABlocks() {
		if amd, ok := block.Body.(*cta.FreeSync); ok {
			ranges = append(ranges, refreshRange{amd.MinHz, amd.MaxHz})
		}
	}
	if vrr := e.Capabilities.VRR; vrr != nil {
		ranges = append(ranges, refreshRange{vrr.MinHz, vrr.MaxHz})
	}
	return slices.DeleteFunc(ranges, func(r refreshRange) bool { return r.maxHz-r.minHz <= edid.NarrowVRRHz })
}

// stretch lengthens a mode's front porch to reach each of the video rates in a range.
func (l *List) stretch(base *kernelmodes.Mode, within refreshRange) (added []kernelmodes.Mode) {
	for _, rate := range videoRates {
		if rate > 1000*min(base.WholeHz(), within.maxHz) || rate < 1000*within.minHz {
			continue
		}
		t := base.Timing
		more := int(int64(t.PixelClock)*1_000_000/(int64(rate)*int64(t.HTotal))) - t.VTotal
		t.VSyncStart, t.VSyncEnd, t.VTotal = t.VSyncStart+more, t.VSyncEnd+more, t.VTotal+more
		isSame := func(m kernelmodes.Mode) bool { return m.Timing == t && m.Aspect == base.Aspect }
		if t.VSyncStart >= t.Height && !slices.ContainsFunc(l.modes, isSame) && !slices.ContainsFunc(added, isSame) {
			added = append(added, kernelmodes.ModeOf(t))
			added[len(added)-1].Aspect = base.Aspect
		}
	}
	return added
}
