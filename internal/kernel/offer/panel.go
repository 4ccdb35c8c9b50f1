package offer

import (
	"slices"

	"displayd/internal/kernel/kernelmodes"
	"displayd/internal/video/timing"
)

// segments describes a panel that is driven in strips side by side (MSO), and whose EDID describes one strip.
type segments struct {
	// count is 0 for any other monitor. Neighbours share overlap pixels.
	count, overlap int
	// width and height are the EDID's.
	width, height int
}

// Segments returns how many strips a segmented panel has, or 0 for any other monitor.
func (l *List) Segments() int {
	if l == nil {
		return 0
	}
	return l.segments.count
}

// Widen returns a timing of the EDID as the driver offers it. Only that of a segmented panel changes.
func (l *List) Widen(t timing.Timing) timing.Timing {
	if l.Segments() == 0 || t.Width != l.segments.width || t.Height != l.segments.height {
		return t
	}
	// This is intel_edp_mso_mode_fixup.
	for _, number := range []*int{&t.Width, &t.HSyncStart, &t.HSyncEnd, &t.HTotal} {
		*number = (*number - l.segments.overlap) * l.segments.count
	}
	t.PixelClock *= timing.KHz(l.segments.count)
	return t
}

// joinSegments widens the modes of a segmented panel, whose EDID's own size is never listed.
func (l *List) joinSegments() {
	if l.in.ConnectorType != "eDP" || l.in.Replaced || len(l.modes) == 0 || l.sizes[l.modes[0].Name()] != nil {
		return
	}
	if l.segments = l.findSegments(l.modes[0].Width, l.modes[0].Height); l.segments.count > 0 {
		l.modes = slices.Clone(l.modes)
		for i := range l.modes {
			l.modes[i].Timing = l.Widen(l.modes[i].Timing)
		}
	}
}

// findSegments goes by the size that is listed or in use, since the count comes from the DPCD and the EDID need not have it.
func (l *List) findSegments(width, height int) segments {
	const mostOverlap = 8
	for _, count := range []int{2, 4} {
		for overlap := range min(mostOverlap+1, width) {
			whole := timing.Timing{Width: (width - overlap) * count, Height: height}
			isWhole := func(t timing.Timing) bool { return t.Width == whole.Width && t.Height == height }
			inEDID := slices.ContainsFunc(l.modes, func(m kernelmodes.Mode) bool { return isWhole(m.Timing) })
			if !inEDID && (l.sizes[whole.SizeName()] != nil || isWhole(l.in.InUse)) {
				return segments{count, overlap, width, height}
			}
		}
	}
	return segments{}
}

// fixedModeRefusals allow for a panel that is driven at one mode alone. The base block and DisplayID may each prefer one.
func (l *List) fixedModeRefusals() (refusals []refusal) {
	for i := range l.modes {
		if fixed := &l.modes[i]; fixed.Preferred && i < 2 || l.isInUse(fixed) {
			refusals = append(refusals, func(m *kernelmodes.Mode) bool { return m != fixed })
		}
	}
	return refusals
}
