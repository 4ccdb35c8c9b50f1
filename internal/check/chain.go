package check

import (
	"displayd/internal/edid"
	"displayd/internal/link"
	"displayd/internal/timing"
)

// signal is what reaches the monitor.
type signal uint8

const (
	// otherSignal is one with no model here, such as LVDS or DSI, or one that is not known.
	otherSignal signal = iota
	displayPortSignal
	// hdmiSignal includes DVI, which is TMDS too.
	hdmiSignal
	analogSignal
)

// chain is a Target and its Options, sorted into legs.
type chain struct {
	Target
	options Options
	// monitor is nil without an EDID.
	monitor *edid.Capabilities
	modes   []edid.Mode

	signal   signal
	dp, hdmi leg
	// adaptor is the limit that tells of a converter, if one does.
	adaptor *link.Limit
	// adaptorInferred is set where only the EDID hints at an adaptor.
	adaptorInferred bool
	// dviOnly is a part that takes no HDMI formats.
	dviOnly bound
	// dscAssumed is set where Options.DSC speaks against what is known of the monitor.
	dscAssumed bool
}

func newChain(target Target, options Options) (*chain, error) {
	options, err := options.validated()
	if err != nil {
		return nil, err
	}
	return layChain(target, options), nil
}

// layChain is newChain for options that are known to be valid.
func layChain(target Target, options Options) *chain {
	c := &chain{Target: target, options: options}
	if c.isEmpty() {
		c.EDID, c.Panel, c.KernelSizes = nil, nil, nil
	}
	if c.EDID != nil {
		c.monitor, c.modes, c.Panel = &c.EDID.Capabilities, c.EDID.Modes, nil
	}
	for i, panel := range c.Panel {
		c.modes = append(c.modes, edid.Mode{Timing: panel.Timing, Preferred: i == 0})
	}
	c.layOut()
	c.addMonitorBounds()
	for i := range c.Limits {
		c.addLimit(&c.Limits[i])
	}
	c.addLimit(&link.Limit{Part: link.WholeLink, Origin: link.Given, Link: options.Link})
	c.hdmi.frlOnly = options.Link.Kind() == link.FRL
	if options.DSC {
		c.dp.dscOffered, c.hdmi.dscOffered = true, true
	}
	return c
}

// isEmpty reports whether the target is a connector with nothing on it.
func (c *chain) isEmpty() bool { return c.Connector != "" && !c.Connected }

// isCalculator reports whether there is only a link to judge by.
func (c *chain) isCalculator() bool { return c.Connector == "" && c.monitor == nil }

func (c *chain) isDVIConnector() bool { return c.Type == "DVI-D" || c.Type == "DVI-I" }

func (c *chain) isHDMIConnector() bool { return c.Type == "HDMI-A" || c.Type == "HDMI-B" }

func (c *chain) isBuiltIn() bool {
	return c.Type == "eDP" || c.Type == "LVDS" || c.Type == "DSI" || c.Type == "DPI" || len(c.Panel) > 0
}

// sourceSignal returns what leaves the GPU: the given link decides, then the
// connector, then the EDID.
func (c *chain) sourceSignal() signal {
	switch kind := c.options.Link.Kind(); {
	case kind == link.DisplayPort:
		return displayPortSignal
	case kind != link.None:
		return hdmiSignal
	case c.Type == "DP" || c.Type == "eDP":
		return displayPortSignal
	case c.Type == "VGA" || c.Type == "DVI-A" || c.Type == "DVI-I" && c.monitorSignal() == analogSignal:
		return analogSignal
	case c.isHDMIConnector() || c.isDVIConnector():
		return hdmiSignal
	case c.Type == "":
		return c.monitorSignal()
	default:
		return otherSignal
	}
}

// monitorSignal returns what the EDID says that it is for. Many DisplayPort
// monitors copy their HDMI blocks, so the base block's word counts first.
func (c *chain) monitorSignal() signal {
	if c.monitor == nil {
		return otherSignal
	}
	switch input := c.monitor.Input; {
	case input.Interface == edid.InterfaceDisplayPort:
		return displayPortSignal
	case c.monitor.HDMI != nil || input.Interface == edid.InterfaceHDMI || input.Interface == edid.InterfaceDVI:
		return hdmiSignal
	case input.Interface == edid.InterfaceAnalog:
		return analogSignal
	default:
		return otherSignal
	}
}

// layOut settles which legs the chain has.
func (c *chain) layOut() {
	c.signal = c.sourceSignal()
	if c.signal == displayPortSignal {
		c.dp = newDisplayPortLeg()
		c.findAdaptor()
	}
	if c.signal == hdmiSignal {
		c.hdmi = newHDMILeg()
	}
}

// findAdaptor looks for a converter at the end of a DisplayPort leg.
func (c *chain) findAdaptor() {
	measuredDirect := false
	for i := range c.Limits {
		limit := &c.Limits[i]
		if limit.Converter != nil && (c.adaptor == nil || limit.Origin == link.Measured) {
			c.adaptor = limit
		}
		measuredDirect = measuredDirect || limit.Part == link.Monitor && limit.Link.Kind() == link.DisplayPort
	}
	wanted := c.monitorSignal()
	switch {
	case c.adaptor != nil:
		output := c.adaptor.Converter.Output
		c.signal = hdmiSignal
		if output == link.OutputVGA || output == "" && wanted == analogSignal {
			c.signal = analogSignal
		}
		if c.adaptor.Converter.Passive && c.options.Link.IsZero() {
			c.dp = leg{}
		}
	case c.Type != "eDP" && !measuredDirect && (wanted == hdmiSignal || wanted == analogSignal):
		c.signal, c.adaptorInferred = wanted, true
	}
}

// hasOtherInputsEDID reports whether the user asks about HDMI or DVI with the
// EDID of a DisplayPort or VGA input, which says nothing of them.
func (c *chain) hasOtherInputsEDID() bool {
	wanted := c.monitorSignal()
	return c.signal == hdmiSignal && c.adaptor == nil && !c.isHDMIConnector() && !c.isDVIConnector() &&
		(wanted == displayPortSignal || wanted == analogSignal) && c.monitor.HDMI == nil
}

// analogClock returns the pixel clock limit of a VGA adaptor, or 0.
func (c *chain) analogClock() timing.KHz {
	if c.signal != analogSignal || c.adaptor == nil {
		return 0
	}
	return c.adaptor.Converter.MaxClock
}

// hasAdaptor reports whether a converter is known or taken to be in the chain.
func (c *chain) hasAdaptor() bool { return c.adaptor != nil || c.adaptorInferred }

// rateIsKnown reports whether enough is known of the link to say that m fits.
func (c *chain) rateIsKnown(m *mode) bool {
	switch {
	case c.isEmpty():
		return false
	case c.hasAdaptor():
		// The monitor's own limit is no guide: a simple adaptor stops at 165 MHz.
		for _, b := range c.hdmi.bounds {
			if b.part != link.Monitor && !b.ceiling {
				return true
			}
		}
		return c.dp.known || c.analogClock() > 0
	case c.signal == analogSignal:
		return m.listed != nil || c.rangeLimits() != nil
	case c.signal == otherSignal:
		return len(c.Panel) > 0
	default:
		return c.dp.known || c.hdmi.known
	}
}
