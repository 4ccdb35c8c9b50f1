package doctor

import (
	"slices"

	"displayd/internal/edid"
	"displayd/internal/gpu"
	"displayd/internal/kernel/linux"
)

// This file guesses at a picture that is dark, missing or flickering.

func deepColour(c *connection) []Finding {
	off := c.traits().DeepColourOff
	if !off.Exists() || off.IsSet(c.exam.Kernel) || !c.Target.IsHDMI() || !slices.ContainsFunc(c.modes, func(m edid.Mode) bool { return m.RefreshHz() > 121 }) {
		return nil
	}
	parameter := off.Parameter(c.exam.Kernel)
	return try("With this driver, some HDMI monitors go dark above 120 Hz, because it sends more bits of colour than they can take.",
		"If 120 Hz works, add the kernel parameter "+parameter.String()+". That costs HDR its 10 bits on HDMI.", addParameter(parameter))
}

func wrongInput(c *connection) []Finding {
	if !c.isSocket() {
		return nil
	}
	return try("The monitor may be showing another of its inputs. It answers the computer even then, and often when it is switched off.",
		"Choose this input with its buttons. If that does nothing, unplug its power for ten seconds.")
}

func weakCable(c *connection) []Finding {
	if !c.isSocket() {
		return nil
	}
	const cause = "The cable or an adaptor may be too poor for this mode. Nothing reports that; the picture just drops out or sparkles."
	const step = "Try a short, certified cable with nothing between."
	if modest := c.modestChoice(); modest != nil && c.inUse != nil && modest.PixelClock < c.inUse.PixelClock && c.inUse.isFasterThan(*modest) {
		return try(cause, step+" To test it, see whether "+ModeName(modest.Timing)+" is steady.", c.setMode(modest))
	}
	return try(cause, step)
}

func backlight(c *connection) []Finding {
	if !c.isPanel() {
		return nil
	}
	return try("The backlight may be off. If so, a torch held to the panel shows a faint picture.",
		"Press the brightness key. If that does nothing, start once with the kernel parameter acpi_backlight=native.")
}

func selfRefresh(c *connection) []Finding {
	off := c.traits().SelfRefreshOff
	if c.Target.Type != "eDP" || !off.Exists() || off.IsSet(c.exam.Kernel) {
		return nil
	}
	parameter := off.Parameter(c.exam.Kernel)
	return try("Panel self refresh, which saves power while the picture is still, makes some panels flicker, stutter or go dark.",
		"Turn it off with the kernel parameter "+parameter.String()+". That costs some battery life.", addParameter(parameter))
}

func deepSleep(c *connection) []Finding {
	if !c.isSocket() {
		return nil
	}
	return try("If it stays dark only after sleep, the monitor may wake too slowly for the computer.",
		"In its menu, turn off deep sleep and automatic input switching.")
}

func darkVirtualDisplay(c *connection) []Finding {
	if !c.isVirtual() {
		return nil
	}
	return try("This is a virtual display, and the host's 3D acceleration may be at fault.", "Turn that off in the virtual machine's settings.")
}

func noSocket(e *examination) []Finding {
	switch {
	case e.CutShort || slices.ContainsFunc(e.connections, (*connection).isSocket):
		return nil
	case e.any((*connection).isVirtual):
		return try("A virtual machine has only the displays that its host gives it.", "Add one in the virtual machine's settings.")
	default:
		return try("The graphics driver shows no socket for a monitor, so this kernel may not drive this computer's video outputs.",
			"Try a newer kernel, or a DisplayLink adaptor, which needs only USB.")
	}
}

func unplugged(e *examination) []Finding {
	if !slices.ContainsFunc(e.connections, (*connection).isSocket) {
		return nil
	}
	cause := "A monitor is not seen if a plug is loose or an adaptor is for the other direction, and some are not while they show another input."
	if sockets := e.emptySockets(); len(sockets) > 0 {
		cause = "Nothing answers on " + socketNames(sockets) + ". " + cause
	}
	return try(cause,
		"Choose the input with the monitor's buttons, unplug its power for ten seconds, and connect it directly with another cable.")
}

func usbCWithoutVideo(e *examination) []Finding {
	if !slices.ContainsFunc(e.connections, (*connection).isPanel) || !slices.ContainsFunc(e.connections, (*connection).isSocket) {
		return nil
	}
	return try("If it is on USB-C: many sockets carry no video, and neither do most charging cables.",
		"Use a socket with a DisplayPort or Thunderbolt mark, and the cable that came with the monitor or dock.")
}

func otherGPU(e *examination) []Finding {
	count := 0
	for _, g := range e.GPUs {
		if kind := gpu.TraitsOf(g.Driver, e.Kernel).Kind; kind == gpu.Reserved {
			return try(e.nameOfGPU(g)+" is kept for a virtual machine, so its sockets show nothing here.", "Plug the monitor into another GPU.")
		} else if kind == gpu.Hardware && !g.RenderOnly && !isUnbound(g) {
			count++
		}
	}
	if count < 2 {
		return nil
	}
	return try("This computer has more than one GPU, and the socket may belong to one that sleeps or that the desktop does not use.",
		"Try another socket. On a laptop, choose hybrid or discrete graphics in its firmware or its maker's tool.")
}

func missingOnDock(e *examination) []Finding {
	switch {
	case e.any(func(c *connection) bool { return c.Target.HasDock() }):
		return try("A dock may drive fewer monitors than it has sockets, and a chain of monitors passes the picture on only when told to.",
			"Try the dock's other sockets, and unplug its power for ten seconds. In a chain, turn on MST in the first monitor's menu.")
	case e.USB4Devices > 0:
		return try("A Thunderbolt or USB4 dock may be waiting for your approval.", "Approve it in the settings or with boltctl, and plug it in again.")
	default:
		return nil
	}
}

func unseenWhileNoneIsSeen(e *examination) []Finding {
	if e.showsRealMonitor() {
		return nil
	}
	return slices.Concat(unplugged(e), unseenMonitor(e))
}

func unseenMonitor(e *examination) []Finding {
	sockets := slices.DeleteFunc(e.emptySockets(), func(c *connection) bool { return c.Target.IsDisplayPort() || c.isDisplayLink() || c.isForcedOff() })
	if len(sockets) == 0 {
		return nil // DisplayPort cannot be forced: it needs the monitor's answers to start
	}
	const cause = "Some adaptors, switches and old monitors never tell the computer that they are there."
	force := linux.Parameter{Name: "video", Value: sockets[0].Target.Connector + ":1920x1080@60D"}
	if sockets[0].Target.Type == "VGA" {
		force.Value = sockets[0].Target.Connector + ":1024x768@60e"
	}
	step := "Force the socket on with the kernel parameter " + force.String() + "."
	if len(sockets) > 1 {
		step += " For another socket, put in its name: " + socketNames(sockets[1:]) + "."
	}
	if !e.isRaspberryPi() { // elsewhere it is seldom this, and nothing shows which socket is meant
		return try(cause, step)
	}
	return try(cause, step+" HDMI-A-1 is the one beside the power socket.", addParameter(force))
}

func flickerInVRR(c *connection) []Finding {
	if c.Target.EDID == nil || c.Target.EDID.Capabilities.VRR == nil || c.has(NoVRR) || c.isVirtual() {
		return nil
	}
	return try("With a variable refresh rate (VRR, FreeSync), many screens flicker in brightness when the frame rate jumps.",
		"Turn that off in the display settings, or keep it to full-screen programs.")
}

func flickerOnDock(c *connection) []Finding {
	if !c.Target.HasDock() && !c.isDisplayLink() {
		return nil
	}
	return try("The dock may be at fault.", "Update its firmware, give it its own power supply, and see whether the monitor is steady without it.")
}

func pulsingBacklight(c *connection) []Finding {
	if !c.isPanel() && !c.isSocket() {
		return nil
	}
	return try("Some screens dim by switching their light on and off quickly.",
		"See whether it stops at full brightness. If it flickers in the firmware's setup too, the fault is in the hardware.")
}
