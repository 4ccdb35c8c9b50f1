package inventory

import (
	"displayd/internal/edid"
	"displayd/internal/machine"
	"displayd/internal/wire"
)

// usePanel takes the device tree's timings for the monitor's modes.
func (c *Connector) usePanel(panel *machine.Panel) {
	c.BuiltIn, c.Target.Panel = true, panel.Modes
	if panel.WidthMM > 0 {
		c.Size = &edid.Size{WidthMM: panel.WidthMM, HeightMM: panel.HeightMM}
	}
	for i, mode := range panel.Modes {
		report := edid.Mode{Timing: mode.Timing, Preferred: i == 0, Native: i == 0}.Report()
		report.Sources = []string{string(wire.FromDeviceTree)}
		c.Modes = append(c.Modes, wire.Mode{ModeReport: report})
	}
	if len(c.Modes) > 0 {
		c.HasMonitor, c.Source = true, wire.FromDeviceTree
		c.PreferredMode, c.NativeMode = &c.Modes[0].ModeReport, &c.Modes[0].ModeReport
	}
}
