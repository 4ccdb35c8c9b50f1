package inventory

import (
	"displayd/internal/edid"
	"displayd/internal/kernel/devicetree"
	"displayd/internal/kernel/drm"
	"displayd/internal/machine"
	"displayd/internal/video/timing"
	"displayd/internal/wire"
)

// usePanel takes the device tree's timings whose size the kernel lists.
func (c *Connector) usePanel(sysfs drm.Sysfs) {
	var panels []devicetree.Panel
	panels, c.panelFault = devicetree.ReadLive(string(sysfs))
	for _, panel := range devicetree.Matching(panels, c.Reading.Modes) {
		c.BuiltIn = true
		if c.Size == nil && panel.WidthMM > 0 && panel.HeightMM > 0 {
			c.Size = &edid.Size{WidthMM: panel.WidthMM, HeightMM: panel.HeightMM}
		}
		for _, mode := range panel.Modes {
			if mode.HasClock() {
				c.addPanelMode(mode)
			}
		}
	}
	if len(c.Modes) > 0 {
		c.HasMonitor, c.Source = true, wire.FromDeviceTree
		c.PreferredMode, c.NativeMode = &c.Modes[0].ModeReport, &c.Modes[0].ModeReport
	}
}

func (c *Connector) addPanelMode(mode devicetree.Mode) {
	sent, first := machine.PanelMode{Timing: mode.Sent()}, len(c.Modes) == 0
	for _, known := range c.Target.Panel {
		if known.Timing == sent.Timing {
			return
		}
	}
	for _, r := range mode.Ranges {
		if (r.Property == "clock-frequency" || r.Property == "clock") && r.Typical > 0 {
			// In proportion, since the clock on the wire may be a multiple of the tree's.
			scaled := func(hz uint32) timing.KHz {
				return timing.KHz(int64(sent.Timing.PixelClock) * int64(hz) / int64(r.Typical))
			}
			sent.MinClock, sent.MaxClock = scaled(r.Min), scaled(r.Max)
		}
	}
	report := edid.Mode{Timing: sent.Timing, Preferred: first, Native: first}.Report()
	report.Sources = []string{string(wire.FromDeviceTree)}
	c.Modes, c.Target.Panel = append(c.Modes, wire.Mode{ModeReport: report}), append(c.Target.Panel, sent)
}
