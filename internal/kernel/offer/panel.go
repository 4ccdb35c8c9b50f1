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

// joinSegments recognises a segmented panel by its listed size, since the count comes from the DPCD and the EDID need not have it.
func (l *List) joinSegments() {
	if l.in.ConnectorType != "eDP" || l.in.Replaced || len(l.modes) == 0 || l.sizes[l.modes[0].Name()] != nil {
		return
	}
	const mostOverlap = 8
	segment := l.modes[0].Timing
search:
	for _, count := range []int{2, 4} {
		for overlap := 0; overlap <= mostOverlap; overlap++ {
			whole := timing.Timing{Width: (segment.Width - overlap) * count, Height: segment.Height}
			listed := l.sizes[whole.SizeName()] != nil || l.in.InUse.Width == whole.Width && l.in.InUse.Height == whole.Height
			if listed && !slices.ContainsFunc(l.modes, func(m kernelmodes.Mode) bool { return m.Width == whole.Width && m.Height == whole.Height }) {
				l.segments = segments{count, overlap, segment.Width, segment.Height}
				break search
			}
		}
	}
	if l.segments.count > 0 {
		l.modes = slices.Clone(l.modes)
		for i := range l.modes {
			l.modes[i].Timing = l.Widen(l.modes[i].Timing)
		}
	}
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
