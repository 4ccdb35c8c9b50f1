package offer

import (
	"slices"

	"displayd/internal/gpu"
	"displayd/internal/kernel/kernelmodes"
	"displayd/internal/video/timing"
)

// cut is one way to explain the whole list: a rule, and bounds on the limit that it was used with.
type cut struct {
	rule *rule
	// The limit is at least kept, and below dropped.
	kept, dropped timing.KHz
}

func (c cut) keeps(m *kernelmodes.Mode) bool { return c.rule.demand(m) <= c.kept }
func (c cut) drops(m *kernelmodes.Mode) bool { return c.rule.demand(m) >= c.dropped }

// splitsFractionalRates reports whether the limit lies between 59.94 and 60 Hz, where no real one does.
func (c cut) splitsFractionalRates() bool {
	rest := c.dropped - c.kept - c.kept/1000
	return rest >= -1 && rest <= 1
}

// isSD recognises the sizes of standard-definition television. Drivers drop those
// for being slow or pixel-repeated, which says nothing of the fast modes.
func (s *size) isSD() bool { return s.height <= 576 }

// findCuts returns every rule under which one limit gives the count of every size.
func (l *List) findCuts(sizes []*size) (cuts []cut) {
	widest, tallest := 0, 0
	for _, s := range sizes {
		if s.lines > 0 {
			widest, tallest = max(widest, s.width), max(tallest, s.height)
		}
	}
	sizes = slices.DeleteFunc(slices.Clone(sizes), func(s *size) bool {
		// A panel, the console or the GPU may rule out a whole size at any rate.
		ruledOut := l.in.isPanel() || s.width > widest || s.height > tallest
		return s.doubt != "" || s.isSD() || s.lines == 0 && ruledOut
	})
	rules := l.rules()
	for i := range rules {
		if c, ok := fit(&rules[i], sizes); ok && !c.splitsFractionalRates() && (c.dropped == never || l.habits.Has(gpu.DropsFastestFirst)) {
			cuts = append(cuts, c)
		}
	}
	return l.keepingModeInUse(cuts)
}

// keepingModeInUse prefers the cuts that may keep the mode in use. If none does, it was forced on the driver.
func (l *List) keepingModeInUse(cuts []cut) []cut {
	keeping := slices.DeleteFunc(slices.Clone(cuts), func(c cut) bool {
		for i := range l.modes {
			if m := &l.modes[i]; l.isInUse(m) && !c.drops(m) {
				return false
			}
		}
		return true
	})
	if len(keeping) == 0 {
		return cuts
	}
	return keeping
}

// fit narrows the limit size by size: with n lines, the n least demanding modes are within it.
func fit(r *rule, sizes []*size) (cut, bool) {
	c := cut{rule: r, dropped: never}
	demands := make([]timing.KHz, 0, 64)
	for _, s := range sizes {
		demands = demands[:0]
		for _, m := range s.modes {
			demands = append(demands, r.demand(m))
		}
		slices.Sort(demands)
		if s.lines > 0 {
			c.kept = max(c.kept, demands[s.lines-1])
		}
		if s.lines < len(demands) {
			c.dropped = min(c.dropped, demands[s.lines])
		}
		if c.kept >= c.dropped {
			return cut{}, false
		}
	}
	return c, true
}
