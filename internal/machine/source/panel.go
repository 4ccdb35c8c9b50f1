package source

import (
	"slices"

	"displayd/internal/kernel/devicetree"
	"displayd/internal/kernel/drm"
	"displayd/internal/machine"
	"displayd/internal/video/timing"
)

// readPanel returns the device tree's timings whose size the kernel lists, or nil.
func readPanel(sysfs drm.Sysfs, sizes []string) (*machine.Panel, error) {
	panels, err := devicetree.ReadLive(sysfs.String(), sysfs.Keep)
	if panels = devicetree.Matching(panels, sizes); len(panels) == 0 {
		return nil, err
	}
	found := &machine.Panel{}
	for _, panel := range panels {
		if found.WidthMM == 0 && panel.WidthMM > 0 && panel.HeightMM > 0 {
			found.WidthMM, found.HeightMM = panel.WidthMM, panel.HeightMM
		}
		for _, mode := range panel.Modes {
			if mode.HasClock() && !slices.ContainsFunc(found.Modes, func(known machine.PanelMode) bool { return known.Timing == mode.Sent() }) {
				found.Modes = append(found.Modes, panelMode(mode))
			}
		}
	}
	return found, err
}

func panelMode(mode devicetree.Mode) machine.PanelMode {
	sent := machine.PanelMode{Timing: mode.Sent()}
	for _, r := range mode.Ranges {
		if (r.Property == "clock-frequency" || r.Property == "clock") && r.Typical > 0 {
			// In proportion, since the clock on the wire may be a multiple of the tree's.
			scaled := func(hz uint32) timing.KHz {
				return timing.KHz(int64(sent.Timing.PixelClock) * int64(hz) / int64(r.Typical))
			}
			sent.MinClock, sent.MaxClock = scaled(r.Min), scaled(r.Max)
		}
	}
	return sent
}
