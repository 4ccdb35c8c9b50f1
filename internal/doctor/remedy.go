package doctor

import (
	"cmp"
	"slices"

	"displayd/internal/check"
	"displayd/internal/edid"
	"displayd/internal/explain"
	"displayd/internal/machine"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// remedy says what would reach the best mode.
func (c *connection) remedy(r *explain.Reason) (string, []Action) {
	switch t := &c.Target; {
	case c.best.FirmwareSetting != "":
		setting := c.best.FirmwareSetting
		return "Add the line " + setting + " to config.txt on the boot partition, and restart.", []Action{{Kind: FirmwareSetting, Parameter: setting}}
	case c.best.Remedy == check.TurnOnFRL:
		return c.adviceOnFRL()
	case c.best.Remedy == check.UseFirstPort:
		return "Use the board's first HDMI port, which is faster.", nil
	case t.IsBuiltIn():
		return "A newer kernel may offer it. Look in the firmware's settings too, for one that limits the panel.", nil
	case r.Code == check.TileMissing:
		return "Connect each of the display's inputs to this GPU, or turn on DisplayPort 1.2 (MST) in its menu.", nil
	case r.Code == check.IgnoredByLinux:
		return "Add the mode to a copy of the monitor's data with 'displayd edid edit --add-mode', and load that copy.", nil
	case t.GPU != nil && t.GPU.DisplayLink:
		return "Connect the monitor to one of the computer's own video outputs, not through DisplayLink.", nil
	case r.Code == check.NotOffered:
		return c.adviceOnUnseenLimit(), nil
	case r.Part == link.GPU:
		return c.adviceOnGPU(), nil
	case r.Part == link.Monitor && c.isTooSlowToo(link.GPU) && t.IsHDMI():
		return "The GPU's HDMI output is too slow as well. " + c.adviceOnGPU(), nil
	case r.Part == link.Monitor:
		return c.adviceOnMonitor(), nil
	case r.Part == link.Cable:
		return "It takes " + c.linkNeeded() + " all the way, so use a faster cable.", nil
	case r.Part == link.Port:
		return "It takes " + c.linkNeeded() + " all the way, so try another of the computer's outputs.", nil
	case r.Part == link.Adaptor:
		return "It takes " + c.linkNeeded() + " all the way, so use a faster adaptor, or none.", nil
	case r.Link.Kind() == link.DisplayPort && r.Link.Lanes() < 4:
		return "The link has only " + lanes(r.Link) + " of its four lanes, as happens when USB-C also carries USB 3. " +
			"Connect the monitor directly, or set its USB-C port or the dock to USB 2.", nil
	case r.Part == link.Dock:
		return "Connect the monitor to the computer without the dock.", nil
	default:
		return c.adviceOnUnseenLimit(), nil
	}
}

func lanes(l link.Link) string {
	if l.Lanes() == 1 {
		return "one"
	}
	return "two"
}

func (c *connection) adviceOnFRL() (string, []Action) {
	needs := c.Target.GPU.FRLNeeds
	parameter := needs.Parameter.String()
	if needs.Kernel == "" {
		advice := "This GPU has HDMI 2.1, but its driver leaves that off. Start Linux with " + parameter + " to turn it on."
		if !c.exam.Kernel.Known() {
			advice += " That takes a recent kernel, and which one runs is not known."
		}
		return advice, []Action{{Kind: KernelParameter, Parameter: parameter}}
	}
	advice := "This GPU has HDMI 2.1, which its driver can use from Linux " + needs.Kernel + " on"
	if parameter != "" {
		advice += ", with the kernel parameter " + parameter
	}
	return sentences(advice+".", c.adviceOnDisplayPort("Or use")), nil
}

// isTooSlowToo reports whether a part would still refuse the best mode once the bottleneck is gone.
func (c *connection) isTooSlowToo(part link.Part) bool {
	return slices.ContainsFunc(c.best.Limits, func(l explain.Limit) bool { return l.Part == part && l.Exceeded })
}

// linkNeeded names the slowest link, of the kind that the monitor is on, that carries the best mode.
func (c *connection) linkNeeded() string {
	if l := cmp.Or(c.best.MinimumFourLaneLink, c.best.MinimumLink); !l.IsZero() {
		if l.Kind() == link.DisplayPort && l.LaneRate() > link.HBR3 && c.Target.GPU != nil && c.Target.GPU.DSCOnSST.Value {
			return "DisplayPort 1.4 with compression (DSC), or 2.1,"
		}
		return explain.BoxName(l)
	}
	return "the newest DisplayPort or HDMI"
}

// adviceOnUnseenLimit names what could be the limit, and blames none of it.
func (c *connection) adviceOnUnseenLimit() string {
	needs := "It takes " + c.linkNeeded() + " all the way. "
	if c.best.MinimumLink.IsZero() {
		needs = ""
	}
	if c.State.Gap.IsOfDump() && c.Target.IsDisplayPort() {
		needs += "A capture ('" + machine.LinkNotInDump.Advice() + "') may show which part is too slow. "
	}
	switch t := &c.Target; {
	case t.HasDock():
		return needs + "Try the monitor without the dock."
	case t.IsDisplayPort() && !hasReason(c.best, check.AdaptorInferred):
		return needs + "Set the highest DisplayPort version in the monitor's menu, and try another cable, with nothing in between."
	default:
		return needs + "The limit may be the computer's socket, the driver, or any adaptor, switch or receiver in between. " +
			"Try a direct cable, or DisplayPort at both ends."
	}
}

func (c *connection) adviceOnMonitor() string {
	if c.Target.IsDisplayPort() && (c.best == nil || !hasReason(c.best, check.AdaptorInferred)) {
		return "Set the highest DisplayPort version in the monitor's menu, and turn on compression (DSC) if it is there. Or try another of its inputs."
	}
	if c.isHeldBack() && c.monitorStopsAtHDMI20() {
		return "Use the monitor's DisplayPort input, if it has one. Or look in its menu for a setting that turns on HDMI 2.1."
	}
	return c.fastInputStep() + " Or try another of its inputs."
}

// monitorStopsAtHDMI20 reports whether the input is too slow though it is likely at its fastest, as where a monitor lists its DisplayPort modes on HDMI too.
func (c *connection) monitorStopsAtHDMI20() bool {
	return slices.ContainsFunc(c.best.Limits, func(l explain.Limit) bool {
		return l.Part == link.Monitor && l.Exceeded && l.Link.Kind() == link.TMDS && l.Link.Clock() > link.MaxUnscrambledClock
	})
}

func (c *connection) adviceOnGPU() string {
	if denial := findReason(c.best, check.DSCRuledOut); denial != nil && denial.Part == link.Monitor && c.Target.IsDisplayPort() && c.Target.GPU.DSCOnSST.Value {
		return "Compression (DSC) would make it fit, but the monitor does not offer that now. Look for DSC or DisplayPort 1.4 in its menu."
	}
	return cmp.Or(c.adviceOnDisplayPort("Use"), "Only another GPU can send this mode in full colour.")
}

// adviceOnDisplayPort tells what the GPU's DisplayPort outputs would give, if that is more than this output does.
func (c *connection) adviceOnDisplayPort(verb string) string {
	if c.Target.IsDisplayPort() && !c.Target.HasDock() || c.tile() != nil || c.Target.EDID == nil {
		return ""
	}
	var fastest *edid.Mode
	for i, m := range c.modes {
		if sizeOf(m.Timing) == c.native && c.fitsOwnDisplayPort(m.Timing) && (fastest == nil || byRate(m, *fastest) > 0) {
			fastest = &c.modes[i]
		}
	}
	now := c.firstChoice(func(m choice) bool { return m.colour == full && sizeOf(m.Timing) == c.native && c.mayAdvise(m) })
	if fastest == nil || now != nil && !(choice{Timing: fastest.Timing}).isFasterThan(*now) {
		return ""
	}
	const output = "a DisplayPort or USB-C output, if the computer has one"
	advice := verb + " " + output + ", and the monitor's DisplayPort input, if it has that. That gives " + ModeName(fastest.Timing) + "."
	hdmi := link.SlowestHDMI(fastest.Timing, pixel.Format{Encoding: pixel.RGB, Depth: 8})
	if !hdmi.IsZero() && c.Target.IsHDMI() && (hdmi.Kind() != link.FRL || !c.monitorStopsAtHDMI20()) {
		adaptor := "an active adaptor to " + explain.BoxName(hdmi)
		advice = verb + " " + output + ", with " + adaptor + " or to the monitor's DisplayPort input."
		if size := c.Target.EDID.Capabilities.Size; size == nil || size.WidthMM >= narrowestTVMM {
			advice = verb + " " + output + ", with " + adaptor + "." // TVs have no DisplayPort
		}
		advice += " That gives " + ModeName(fastest.Timing) + "."
		if (fastest.YCbCr420 == edid.Only420 || c.best.Bottleneck == link.Monitor) && !c.has(InputLimited) {
			advice += " The monitor may need a setting too. " + c.fastInputStep()
		}
	}
	if !fastest.SameRate(c.best.Mode.Timing()) {
		advice += " " + Hz(c.best.Mode.RefreshHz) + " takes another GPU."
	}
	return advice
}

// fitsOwnDisplayPort holds a mode against the most that the GPU's DisplayPort can do.
func (c *connection) fitsOwnDisplayPort(t timing.Timing) bool {
	g := c.Target.GPU
	if g == nil || !g.DPRate.Known() || g.DPPixelClock.Known() && t.PixelClock > g.DPPixelClock.Value {
		return false
	}
	limit := link.Limit{Part: link.WholeLink, Origin: link.Given, Link: link.NewDP(g.DPRate.Value, 4), DSC: link.SupportIf(g.DSCOnSST.Value)}
	return check.Lay(check.Target{Type: "DP", GPU: g, Limits: []link.Limit{limit}}).Judge(t, inRGB).Verdict.Passes()
}
