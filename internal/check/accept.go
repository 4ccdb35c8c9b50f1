package check

import (
	"cmp"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/link"
	"displayd/internal/pixel"
	"displayd/internal/timing"
)

// objection is why a part does not take a signal at any speed.
type objection uint8

const (
	noObjection objection = iota
	illegalFormat
	onlyEightBits
	tooSlowForTMDS
	onlyDVI
	noSuchEncoding
	noSuchDepth
	listedFor420Only
	notListedFor420
	adaptorDepth
	adaptorEncoding
	no420Signalling
	refreshOutOfRange
	lineRateOutOfRange
	notThePanelsSize
	tooSlowForPanel
)

// refusal is an objection and the part that raises it.
type refusal struct {
	why    objection
	part   link.Part
	origin link.Origin
}

func byMonitor(why objection) refusal { return refusal{why, link.Monitor, link.FromEDID} }

var eightBitRGB = pixel.Format{Encoding: pixel.RGB, Depth: 8}

// askedFormat fills in the defaults of the options.
func (c *chain) askedFormat() pixel.Format {
	f := pixel.Format{Encoding: cmp.Or(c.options.Encoding, pixel.RGB), Depth: cmp.Or(c.options.BPC, 8)}
	if c.options.BPC == 0 && c.monitor != nil && c.monitor.Input.Depth == 6 && !c.hdmi.used {
		f.Depth = 6
	}
	return f
}

// refuseFormat asks the parts whether they take the format for that mode.
func (c *chain) refuseFormat(m *mode, f pixel.Format) refusal {
	if c.dviOnly.part != "" && f != eightBitRGB {
		return refusal{onlyDVI, c.dviOnly.part, link.Standard}
	}
	if c.signal == analogSignal && f.Encoding != pixel.RGB {
		return refusal{illegalFormat, link.WholeLink, link.Standard}
	}
	if c.monitor != nil {
		switch {
		case !c.monitorTakesEncoding(f.Encoding):
			return byMonitor(noSuchEncoding)
		case m.listed != nil && m.listed.YCbCr420 == edid.Only420 && f.Encoding != pixel.YCbCr420:
			return byMonitor(listedFor420Only)
		case f.Encoding == pixel.YCbCr420 && (m.listed == nil || m.listed.YCbCr420 == edid.No420):
			return byMonitor(notListedFor420)
		case !c.monitorTakesDepth(f):
			return byMonitor(noSuchDepth)
		}
	}
	return c.refuseOnTheWay(f)
}

func (c *chain) monitorTakesEncoding(encoding pixel.Encoding) bool {
	return encoding == pixel.RGB || c.monitor.Depths(encoding) != nil
}

// monitorTakesDepth goes by the HDMI blocks on HDMI and by the base block
// elsewhere, as drivers do. Depths that the link itself lacks are left to the link.
func (c *chain) monitorTakesDepth(f pixel.Format) bool {
	if sink := c.monitor.HDMI; sink != nil && c.hdmi.used {
		switch {
		case f.Depth <= 8 || f.Encoding == pixel.YCbCr422:
			return true
		case f.Encoding == pixel.YCbCr420:
			return slices.Contains(sink.DeepColor420, f.Depth)
		default:
			return slices.Contains(sink.DeepColor, f.Depth) && (f.Encoding == pixel.RGB || sink.DeepColor444)
		}
	}
	most := c.monitor.Input.Depth
	if depths := c.monitor.Depths(f.Encoding); most == 0 && len(depths) > 0 {
		most = depths[len(depths)-1]
	}
	if c.hdmi.used {
		most = max(most, 8)
	}
	return f.Depth <= cmp.Or(most, 8)
}

// refuseOnTheWay asks the adaptor and the DisplayPort receiver.
func (c *chain) refuseOnTheWay(f pixel.Format) refusal {
	if c.adaptor != nil {
		converter := c.adaptor.Converter
		if converter.MaxDepth != 0 && f.Depth > converter.MaxDepth {
			return refusal{adaptorDepth, c.adaptor.Part, c.adaptor.Origin}
		}
		if passes, makes := converterHandles(converter, f.Encoding); passes == link.No && !makes {
			return refusal{adaptorEncoding, c.adaptor.Part, c.adaptor.Origin}
		}
	}
	if limit := c.lacks420Signalling(); limit != nil && c.formatOverDP(f).Encoding == pixel.YCbCr420 {
		return refusal{no420Signalling, limit.Part, limit.Origin}
	}
	return refusal{}
}

func converterHandles(converter *link.Converter, encoding pixel.Encoding) (passes link.Support, makes bool) {
	switch encoding {
	case pixel.YCbCr422:
		return converter.YCbCr422, converter.Makes422
	case pixel.YCbCr420:
		return converter.YCbCr420, converter.Makes420
	default:
		return link.Yes, false
	}
}

func (c *chain) lacks420Signalling() *link.Limit {
	for i := range c.Limits {
		if c.dp.used && c.Limits[i].YCbCr420 == link.No {
			return &c.Limits[i]
		}
	}
	return nil
}

// formatOverDP returns what DisplayPort carries so that f reaches the monitor:
// 4:4:4 if the adaptor must do the subsampling.
func (c *chain) formatOverDP(f pixel.Format) pixel.Format {
	if c.adaptor != nil {
		passes, makes := converterHandles(c.adaptor.Converter, f.Encoding)
		if makes && (passes == link.No || f.Encoding == pixel.YCbCr420 && c.lacks420Signalling() != nil) {
			f.Encoding = pixel.YCbCr444
		}
	}
	return f
}

func (c *chain) rangeLimits() *edid.RangeLimits {
	if c.monitor == nil {
		return nil
	}
	return c.monitor.RangeLimits
}

// refuseFrequency holds a custom mode against the range limits or the panel's timings.
func (c *chain) refuseFrequency(m *mode) refusal {
	if m.listed != nil {
		return refusal{}
	}
	if len(c.Panel) > 0 {
		switch least, most := c.panelClocks(m.Timing); {
		case most == 0:
			return refusal{notThePanelsSize, link.Monitor, link.DeviceTree}
		case m.PixelClock < least:
			return refusal{tooSlowForPanel, link.Monitor, link.DeviceTree}
		}
	}
	if limits := c.rangeLimits(); limits != nil {
		if why := outOfRange(limits, m.Timing); why != noObjection {
			return byMonitor(why)
		}
	}
	return refusal{}
}

func outOfRange(limits *edid.RangeLimits, t timing.Timing) objection {
	switch {
	case !within(t.RefreshHz(), limits.MinVHz, limits.MaxVHz):
		return refreshOutOfRange
	case !within(t.LineRateKHz(), leastLineRate(limits), limits.MaxHKHz):
		return lineRateOutOfRange
	default:
		return noObjection
	}
}

// leastLineRate is 0 where both ends are equal. That is how a variable-refresh
// monitor gives the line rate of its fastest mode, not a range.
func leastLineRate(limits *edid.RangeLimits) int {
	if limits.MinHKHz == limits.MaxHKHz {
		return 0
	}
	return limits.MinHKHz
}

// within allows for limits being whole numbers. A limit of 0 is not stated.
func within(value float64, least, most int) bool {
	return value >= float64(least)-0.5 && (most == 0 || value <= float64(most)+0.5)
}

// panelClocks returns the span of pixel clocks that the panel takes at t's size, or zeros.
func (c *chain) panelClocks(t timing.Timing) (least, most timing.KHz) {
	for _, panel := range c.Panel {
		if !sameSize(panel.Timing, t) {
			continue
		}
		if low := cmp.Or(panel.MinClock, panel.Timing.PixelClock); least == 0 || low < least {
			least = low
		}
		most = max(most, panel.MaxClock, panel.Timing.PixelClock)
	}
	return least, most
}

func sameSize(a, b timing.Timing) bool {
	return a.Width == b.Width && a.Height == b.Height && a.Interlaced == b.Interlaced
}
