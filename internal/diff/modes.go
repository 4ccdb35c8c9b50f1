package diff

import (
	"cmp"
	"slices"
	"strings"

	"displayd/internal/edid"
	"displayd/internal/inventory"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/kernelmodes"
	"displayd/internal/kernel/offer"
	"displayd/internal/machine"
	"displayd/internal/video/timing"
)

// modesOnlyIn lists the modes that the driver offers on one side and is known not to on the other, largest first.
func (c *comparison) modesOnlyIn(side, other *inventory.Connector) string {
	// In xrandr's list, a mode that the driver adds to the EDID's looks like one of X's own.
	fromXrandr := c.before.Origin == machine.Xrandr || c.after.Origin == machine.Xrandr
	offered, seen := side.Target.Offers.Offered(), map[string]bool{}
	for _, t := range other.Target.Offers.Offered() {
		seen[t.String()] = true
	}
	slices.SortStableFunc(offered, func(a, b timing.Timing) int {
		return cmp.Or(cmp.Compare(b.Width*b.Height, a.Width*a.Height), cmp.Compare(b.RefreshHz(), a.RefreshHz()))
	})
	var names []string
	for _, t := range offered {
		seen[kernelmodes.AsHeld(t).SizeName()] = true
		if !seen[t.String()] && (!fromXrandr || isListed(t, side.Target.EDID)) && other.Target.Offers.Of(t).State == offer.NotOffered {
			names, seen[t.String()] = append(names, t.String()), true
		}
	}
	// Where sysfs shows no more than sizes, those have to do. The console can hide the larger ones.
	if len(other.Reading.Modes) > 0 && other.Reading.Console == (drm.Size{}) && !c.hasDump() {
		for _, size := range side.Reading.Modes {
			if !seen[size] && !slices.Contains(other.Reading.Modes, size) {
				names = append(names, size)
			}
		}
	}
	return strings.Join(names, ", ")
}

func isListed(t timing.Timing, e *edid.EDID) bool {
	return e != nil && slices.ContainsFunc(e.Modes, func(m edid.Mode) bool { return m.HTotal == t.HTotal && m.SameChoice(t) })
}
