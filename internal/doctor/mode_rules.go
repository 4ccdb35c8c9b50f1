package doctor

import (
	"fmt"
	"slices"

	"displayd/internal/explain"
	"displayd/internal/machine"
)

// wrongModes are the causes under which what is listed is not the monitor's own.
var wrongModes = []Code{NoDriver, GhostMonitor, NoEDID, EDIDOverridden}

// modeRules look at what each monitor could show, and what it does.
func modeRules() []Rule {
	planned := append(slices.Clip(wrongModes), SharedLinkFull)
	return []Rule{{
		Code: TooManyMonitors, Doc: "More monitors are connected than the GPU can show at once. A laptop's panel that is off does not count.",
		Topic: Connections, onMachine: tooManyMonitors,
	}, {
		Code: SharedLinkFull, Doc: "A dock's monitors do not fit on its link together: in their preferred modes, or with one that is dark.",
		Topic: Connections, onMachine: sharedLinkFull,
	}, {
		Code: MonitorOff, Doc: "A monitor is connected and not lit, unless it is a laptop's panel beside a lit monitor.",
		Topic: Connections, Needs: AMonitor, HiddenBy: []Code{NoDriver, GhostMonitor, TooManyMonitors}, onConnector: monitorOff,
	}, {
		Code: HeldBack, Doc: "The monitor's best mode is known not to be had in 8-bit RGB, or in the only format that the monitor takes for it.",
		Topic: Modes, Needs: AMonitor, HiddenBy: planned, onConnector: heldBack,
	}, {
		Code: BelowNative, Doc: "The size in use is below the monitor's native one, which is offered.",
		Topic: Modes, Needs: TheModeInUse, HiddenBy: planned, onConnector: belowNative,
	}, {
		Code: FasterModeOffered, Doc: "The driver offers a faster rate at the size in use.",
		Topic: Modes, Needs: TheModeInUse, HiddenBy: append(slices.Clip(planned), BelowNative), onConnector: fasterModeOffered,
	}, {
		Code: FasterModeListed, Doc: "The monitor lists a faster rate, and whether the driver offers it cannot be seen.",
		Topic: Modes, Needs: TheModeInUse, HiddenBy: append(slices.Clip(planned), BelowNative, FasterModeOffered), onConnector: fasterModeListed,
	}, {
		Code: ReducedColour, Doc: "The picture runs at 6 bits on a deeper panel, or with less colour detail (YCbCr 4:2:0 or 4:2:2).",
		Topic: Colour, Needs: AnEDID | TheModeInUse, HiddenBy: append(slices.Clip(planned), InputLimited), onConnector: reducedColour,
	}, {
		Code: NoHDR, Doc: "The monitor has HDR, and this GPU, driver or connection is known not to send it.",
		Topic: Features, Needs: AnEDID, HiddenBy: wrongModes,
		onConnector: func(c *connection) []Finding { return c.hdr().finding() },
	}, {
		Code: NoVRR, Doc: "The monitor has a variable refresh rate, and this GPU, driver or connection is known not to send it.",
		Topic: Features, Needs: AnEDID, HiddenBy: wrongModes,
		onConnector: func(c *connection) []Finding { return c.vrr().finding() },
	}, {
		Code: NotKnown, Doc: "The mode in use cannot be seen, so a wrong size or rate would go unnoticed.",
		Needs: AMonitor, HiddenBy: []Code{NoDriver, GhostMonitor}, onConnector: modeInUseNotKnown,
	}}
}

func (c *connection) ifNotThere() string {
	if c.Target.IsBuiltIn() {
		return "If that rate is not there, a newer kernel may offer it."
	}
	return "If that rate is not there, the cable, a socket or the driver holds it back."
}

// pick is the advice to make the planned change.
func (c *connection) pick() string {
	advice := "In the display settings, pick " + c.nameInSettings(c.planned) + "."
	switch {
	case !c.planned.offered:
		return advice + " " + c.ifNotThere()
	case c.planned.compressed:
		return advice + " It is then sent compressed (DSC), which should look the same."
	default:
		return advice
	}
}

// changeFinding returns the code of the finding that carries the planned change of a lit monitor, or "".
func (c *connection) changeFinding() Code {
	to := c.change()
	switch {
	case to == nil || c.inUse == nil:
		return ""
	case sizeOf(to.Timing) != sizeOf(c.inUse.Timing) && (sizeOf(to.Timing) == c.native || !c.isHeldBack()):
		return BelowNative
	case sizeOf(to.Timing) == sizeOf(c.inUse.Timing) && to.isFasterThan(*c.inUse) && to.offered:
		return FasterModeOffered
	case sizeOf(to.Timing) == sizeOf(c.inUse.Timing) && to.isFasterThan(*c.inUse):
		return FasterModeListed
	case c.isHeldBack():
		return HeldBack
	default:
		return ReducedColour
	}
}

func belowNative(c *connection) []Finding {
	if c.isTiled() {
		return belowWholeOfTiles(c)
	}
	native := c.firstChoice(func(m choice) bool { return sizeOf(m.Timing) == c.native && c.mayAdvise(m) })
	if area(sizeOf(c.inUse.Timing)) >= area(c.native) || len(c.choices) == 0 {
		return nil
	}
	message := fmt.Sprintf("It %s at %s, below the monitor's own %dx%d, so the picture is less sharp than it could be.",
		c.runs(), c.inUse.SizeName(), c.native.Width, c.native.Height)
	if c.changeFinding() == BelowNative {
		return found(Warning, message, advise(c.pick()+" If text is then too small, raise the scale."), c.setMode(c.planned))
	}
	if native == nil || c.isHeldBack() || c.change() != nil {
		return nil
	}
	crowded, room := c.crowdedOut()
	switch {
	case crowded != nil && room == noRoom:
		return found(Info, message, advise("The dock's link has no room for more beside the other monitors. Lower their rates, or connect this one without the dock."))
	case crowded != nil:
		return found(Info, message, advise("Try "+ModeName(c.modestChoice().Timing)+" in the display settings. "+dockMayBeFull))
	case native.colour != full:
		return found(Info, message, advise("You can pick "+ModeName(native.Timing)+", but it runs only "+native.cost()+"."))
	default:
		return found(Info, message, advise("If sharpness matters more than smooth motion, pick "+ModeName(native.Timing)+" in the display settings."))
	}
}

const dockMayBeFull = "Whether the dock has room for it beside the other monitors is not known, so go back if one of them goes dark."

func belowWholeOfTiles(c *connection) []Finding {
	tile, inUse := c.tileSize(), sizeOf(c.inUse.Timing)
	if c.best == nil || c.isHeldBack() || !c.best.IsOffered() || inUse == tile || area(inUse) >= area(c.wholeSize()) {
		return nil
	}
	return found(Warning, fmt.Sprintf("It %s at %s, below the monitor's own size, so the picture is less sharp than it could be.", c.runs(), c.inUse.SizeName()),
		advise(fmt.Sprintf("Pick %s in the display settings. A desktop that shows the tiles as separate monitors needs %dx%d on each.", c.bestName(), tile.Width, tile.Height)))
}

// faster returns the best mode that is faster than the one in use, at its size, or nil.
func (c *connection) faster(offered bool) *choice {
	return c.firstChoice(func(m choice) bool {
		return m.offered == offered && sizeOf(m.Timing) == sizeOf(c.inUse.Timing) && m.isFasterThan(*c.inUse) && m.isSmooth()
	})
}

func fasterModeOffered(c *connection) []Finding {
	message := func(m *choice) string {
		text := fmt.Sprintf("It %s at %s, and the driver offers %s at the same size", c.runs(), rateName(c.inUse.Timing), rateName(m.Timing))
		if c.inUse.Interlaced {
			text += " without interlace"
		}
		if m.colour != full {
			text += ", though only " + m.cost()
		}
		return text + "."
	}
	if c.changeFinding() == FasterModeOffered {
		advice := c.pick()
		if c.Target.IsBuiltIn() {
			advice += " It takes a little more battery."
		}
		return found(Warning, message(c.planned), advise(advice), c.setMode(c.planned))
	}
	faster := c.faster(true)
	switch crowded, room := c.crowdedOut(); {
	case faster == nil || c.change() != nil:
		return nil
	case crowded != nil && (room == linkNotKnown || room == roomOnlyWithDSC && !c.inUse.isSmooth()):
		return found(Info, message(faster), advise("Try it in the display settings. "+dockMayBeFull))
	case c.dock != nil || c.isHeldBack() || faster.colour == full:
		return nil
	default:
		return found(Info, message(faster), advise("If smooth motion matters more, pick "+rateName(faster.Timing)+" in the display settings."))
	}
}

func fasterModeListed(c *connection) []Finding {
	faster, advice, actions := c.faster(false), "", []Action(nil)
	switch crowded, room := c.crowdedOut(); {
	case c.changeFinding() == FasterModeListed:
		faster, advice, actions = c.planned, c.pick(), []Action{c.setMode(c.planned)}
	case faster == nil || c.change() != nil || c.dock != nil && (crowded == nil || room != linkNotKnown):
		return nil
	case c.dock != nil:
		advice = "Look for it in the display settings. " + dockMayBeFull
	default:
		advice = "Look for it in the display settings. " + c.ifNotThere()
	}
	message := fmt.Sprintf("It %s at %s, and the monitor can do %s at the same size. Whether the driver offers that cannot be seen from here.",
		c.runs(), rateName(c.inUse.Timing), rateName(faster.Timing))
	return found(Info, message, advise(advice), actions...)
}

func modeInUseNotKnown(c *connection) []Finding {
	if c.best == nil || c.inUse != nil || c.isOff() || c.isHeadset() {
		return nil
	}
	const compare = "Compare the best mode with the one in the display settings."
	const message = "The mode in use is not known"
	gap, ask := c.State.Gap, "To let displayd see it, run:"
	switch {
	case c.exam.Origin.IsDump():
		ask = "Ask the machine's owner for the output of:"
	case c.exam.Origin == machine.Files:
		ask = "Ask the machine's owner to run this, and then to capture again:"
	}
	switch {
	case c.traits().LightsWithoutKMS && (c.State.Off || !c.Live.Enabled) && !c.exam.Origin.IsDump():
		return found(Info, message+", since this driver does not tell the kernel under X11.", advise(compare))
	case gap == "":
		return found(Info, message+".", explain.Step{Advice: ask, Command: "sudo displayd probe"})
	case gap == machine.Suspended:
		return found(Info, message+": "+gap.Reason()+".", advise("Ask again while the monitor is on."))
	case gap.Advice() == "":
		return found(Info, message+": "+gap.Reason()+".", advise(compare))
	default:
		return found(Info, message+": "+gap.Reason()+".", explain.Step{Advice: ask, Command: gap.Advice()})
	}
}
