package check

import (
	"cmp"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/machine"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// sink is what the monitor says of itself, in its EDID or in a device tree.
type sink struct {
	// edid, hdmi and ranges are nil where the monitor has none.
	hdmi   *edid.HDMI
	edid   *edid.Capabilities
	ranges *edid.RangeLimits
	panel  []machine.PanelMode
	modes  []edid.Mode
	// signal is what the EDID says that it is for.
	signal signal
	// forcedDepth is what Linux takes for this model in place of the EDID's depth, or 0.
	forcedDepth pixel.Depth
}

func newSink(target *Target) *sink {
	if target.EDID == nil {
		s := &sink{panel: target.Panel}
		for i, panel := range s.panel {
			s.modes = append(s.modes, edid.Mode{Timing: panel.Timing, Preferred: i == 0})
		}
		return s
	}
	e := &target.EDID.Capabilities
	s := &sink{edid: e, hdmi: e.HDMI, ranges: e.RangeLimits, modes: target.EDID.Modes, forcedDepth: target.Offers.ForcedDepth()}
	if target.Offers == nil {
		s.forcedDepth = e.Quirks().Depth()
	}
	// Many DisplayPort monitors copy their HDMI blocks, so the base block's interface counts first.
	switch input := e.Input.Interface; {
	case input == edid.InterfaceDisplayPort:
		s.signal = displayPortSignal
	case e.HDMI != nil || input == edid.InterfaceHDMI || input == edid.InterfaceDVI:
		s.signal = hdmiSignal
	case input == edid.InterfaceAnalog:
		s.signal = analogSignal
	}
	return s
}

func byMonitor(code Code) refusal { return refusal{code, link.Monitor, link.FromEDID} }

func (s *sink) refuseFormat(m *mode, f pixel.Format, overHDMI bool) refusal {
	switch {
	case s.edid == nil:
		return refusal{}
	case f.Encoding != pixel.RGB && s.edid.Depths(f.Encoding) == nil:
		return byMonitor(EncodingNotTaken)
	case m.isOnly420() && f.Encoding != pixel.YCbCr420:
		return byMonitor(Only420)
	case f.Encoding == pixel.YCbCr420 && (m.listed == nil || m.listed.YCbCr420 == edid.No420):
		return byMonitor(Not420)
	case !s.takesDepth(f, overHDMI):
		return byMonitor(DepthNotTaken)
	case s.forcedDepth != 0 && f.Depth > s.forcedDepth && (!overHDMI || f.Depth > 8):
		return refusal{DepthQuirk, link.Monitor, link.FromDriver}
	default:
		return refusal{}
	}
}

// takesDepth goes by the HDMI blocks on HDMI and by the base block
// elsewhere, as drivers do. Depths that the link itself lacks are left to the link.
func (s *sink) takesDepth(f pixel.Format, overHDMI bool) bool {
	if hdmi := s.hdmi; hdmi != nil && overHDMI {
		if f.Encoding == pixel.YCbCr420 {
			return f.Depth <= 8 || slices.Contains(hdmi.DeepColor420, f.Depth)
		}
		return f.Depth <= 8 || f.Encoding == pixel.YCbCr422 || slices.Contains(hdmi.DeepColor, f.Depth) && (f.Encoding == pixel.RGB || hdmi.DeepColor444)
	}
	most := s.edid.Input.Depth
	if depths := s.edid.Depths(f.Encoding); most == 0 && len(depths) > 0 {
		most = depths[len(depths)-1]
	}
	return f.Depth <= max(cmp.Or(most, 8), s.forcedDepth) || overHDMI && f.Depth <= 8
}

// refuseFrequency holds a custom mode against the range limits or the panel's timings.
func (s *sink) refuseFrequency(m *mode) refusal {
	if m.listed != nil || m.isProven() {
		return refusal{}
	}
	switch least, most := s.panelClocks(m.Timing); {
	case len(s.panel) > 0 && most == 0:
		return refusal{NotPanelSize, link.Monitor, link.DeviceTree}
	case m.PixelClock < least:
		return refusal{PixelClockTooLow, link.Monitor, link.DeviceTree}
	case s.ranges != nil && !within(m.RefreshHz(), s.ranges.MinVHz, s.ranges.MaxVHz):
		return byMonitor(RefreshOutOfRange)
	case s.ranges != nil && !within(m.LineRateKHz(), s.leastLineRate(), s.ranges.MaxHKHz):
		return byMonitor(LineRateOutOfRange)
	default:
		return refusal{}
	}
}

// leastLineRate is 0 where both ends of the range are equal. That is how a
// variable-refresh monitor gives the line rate of its fastest mode.
func (s *sink) leastLineRate() int {
	if s.ranges.MinHKHz == s.ranges.MaxHKHz {
		return 0
	}
	return s.ranges.MinHKHz
}

// within allows for limits being whole numbers. A limit of 0 is not stated.
func within(value float64, least, most int) bool {
	return value >= float64(least)-0.5 && (most == 0 || value <= float64(most)+0.5)
}

// panelClocks returns the span of pixel clocks that the panel takes at t's size, or zeros.
func (s *sink) panelClocks(t timing.Timing) (least, most timing.KHz) {
	for _, panel := range s.panel {
		if low := cmp.Or(panel.MinClock, panel.Timing.PixelClock); panel.Timing.SameSize(t) {
			least, most = min(cmp.Or(least, low), low), max(most, panel.MaxClock, panel.Timing.PixelClock)
		}
	}
	return least, most
}

// clockLimit returns the greatest pixel clock that counts for a mode, if any. It never
// refuses a listed mode, but on an output with no model of its link it is the only measure of one.
func (s *sink) clockLimit(m *mode, over signal) clockLimit {
	if s.ranges != nil && (m.listed == nil && !m.isProven() || over == analogSignal && m.PixelClock <= s.ranges.MaxPixelClock) {
		return clockLimit{link.Monitor, link.FromEDID, s.ranges.MaxPixelClock}
	}
	if _, most := s.panelClocks(m.Timing); m.listed == nil || over == otherSignal {
		return clockLimit{link.Monitor, link.DeviceTree, most}
	}
	return clockLimit{}
}
