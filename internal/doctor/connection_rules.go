package doctor

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"displayd/internal/explain"
	"displayd/internal/gpu"
	"displayd/internal/kernel/drm"
)

// causeRules look for the causes that lie outside the choice of modes.
func causeRules() []Rule {
	notItsOwn := []Code{NoEDID, EDIDOverridden}
	return []Rule{{
		Code: NoDriver, Doc: "A GPU or a DisplayLink dock has no working driver. It is info where that may be meant.",
		Topic: Drivers, onMachine: noDriver,
	}, {
		Code: GhostMonitor, Doc: "The firmware's framebuffer stayed beside a real driver.",
		Topic: Drivers, HiddenBy: []Code{NoDriver}, onMachine: ghostMonitor,
	}, {
		Code: NoMonitor, Doc: "A GPU has sockets, and no monitor is seen on the whole machine.",
		Topic: Connections, onMachine: noMonitor,
	}, {
		Code: NoEDID, Doc: "A connected port has no EDID, or only NVIDIA's stand-in.",
		Topic: MonitorData, Needs: AMonitor, onConnector: noEDID,
	}, {
		Code: EDIDOverridden, Doc: "An override is, or seems to be, in force on a connected monitor. It is a warning where it reaches a monitor that it cannot be meant for.",
		Topic: MonitorData, Needs: WholeSystem, onMachine: overriddenEDIDs,
	}, {
		Code: EDIDDamaged, Doc: "Linux drops, or may have dropped, modes because of a fault in the EDID.",
		Topic: MonitorData, Needs: AMonitor, HiddenBy: notItsOwn, onConnector: damagedEDID,
	}, {
		Code: InputLimited, Doc: "The EDID looks like that of an input which is set to a slower mode.",
		Topic: MonitorData, Needs: AnEDID, HiddenBy: append(slices.Clip(notItsOwn), EDIDDamaged), onConnector: inputLimited,
	}, {
		Code: OddSize, Doc: "The physical size is implausible, so desktops may scale wrongly.",
		Topic: MonitorData, Needs: AnEDID, HiddenBy: notItsOwn, onConnector: oddSize,
	}, {
		Code: HDRHidden, Doc: "HDR is stated only where compositors are known to miss it.",
		Topic: MonitorData, Needs: AnEDID, HiddenBy: append(slices.Clip(notItsOwn), EDIDDamaged), onConnector: hiddenHDR,
	}, {
		Code: Flapping, Doc: "A monitor keeps dropping and coming back.",
		Topic: Connections, onConnector: flapping,
	}, {
		Code: LinkFailed, Doc: "The driver has marked the link as failed.",
		Topic: Connections, HiddenBy: []Code{Flapping}, onConnector: linkFailed,
	}}
}

// A monitor is flapping once it has come back FlappingReturns times within FlappingWindow.
const (
	FlappingReturns = 3
	FlappingWindow  = 10 * time.Minute
)

func flapping(c *connection) []Finding {
	if len(c.Returns) < FlappingReturns || c.exam.now.Sub(c.Returns[len(c.Returns)-FlappingReturns]) > FlappingWindow {
		return nil
	}
	message := fmt.Sprintf("The monitor has dropped and come back at least %d times in the last %.0f minutes.", FlappingReturns, FlappingWindow.Minutes())
	return found(Warning, message,
		advise("Unless you unplugged it yourself, push both plugs home or try another cable. If it happens while the monitor sleeps, turn off automatic input switching in its menu."))
}

func linkFailed(c *connection) []Finding {
	if !c.LinkFailed {
		return nil
	}
	const message = "When it was last asked, the driver had failed to get a steady signal through to the monitor."
	step := advise("Push both plugs home, or try a shorter or better cable.")
	if c.Target.IsBuiltIn() {
		step = advise("Restart. If it happens again, try another kernel; the panel's cable may also be loose.")
	}
	if !c.exam.Origin.IsDump() {
		step = explain.Step{Advice: step.Advice + " Then ask again.", Command: "sudo displayd probe " + c.Connector}
	}
	return found(Warning, message, step)
}

func noMonitor(e *examination) []Finding {
	sockets := e.emptySockets()
	if len(sockets) == 0 || e.CutShort || e.showsRealMonitor() ||
		slices.ContainsFunc(e.findings, func(f Finding) bool { return f.Code == NoDriver && f.Severity != Info }) {
		return nil
	}
	message := "No monitor is seen on " + socketNames(sockets) + "."
	if i := slices.IndexFunc(sockets, (*connection).isForcedOff); i >= 0 {
		off := forcedOff(sockets[i])[0]
		return found(Warning, message+" "+off.Message, advise(off.Advice), off.Actions...)
	}
	if slices.ContainsFunc(sockets, func(c *connection) bool { return c.Reading.Status == drm.Unknown }) {
		return found(Info, message+" Linux has not looked yet, since neither a desktop nor a console has asked it to.",
			explain.Step{Advice: "If one is plugged in, have it look.", Command: "sudo displayd probe --detect " + sockets[0].Connector})
	}
	return found(Info, message, advise("If one is plugged in, switch it on, choose the right input, and take out any adaptor or switch. For more to try, add --symptom missing."))
}

// isRealMonitor leaves out the firmware's framebuffer, which is there whether or not anything is plugged in.
func (c *connection) isRealMonitor() bool {
	return c.HasMonitor && c.Target.Type != "Writeback" && c.traits().Kind != gpu.Firmware
}

// socketTypes are the kinds of connector that take a cable, and whose monitors are expected to have an EDID.
var socketTypes = []string{"DP", "HDMI-A", "HDMI-B", "DVI-D", "DVI-I", "DVI-A", "VGA"}

// isSocket leaves out a virtual machine's and a server's management chip's, which need lead nowhere.
func (c *connection) isSocket() bool {
	kind := c.traits().Kind
	return slices.Contains(socketTypes, c.Target.Type) && (kind == gpu.Hardware || kind == gpu.USB)
}

func (e *examination) emptySockets() []*connection {
	return slices.DeleteFunc(slices.Clone(e.connections), func(c *connection) bool { return c.HasMonitor || !c.isSocket() })
}

func socketNames(sockets []*connection) string {
	const most = 6
	if len(sockets) > most {
		return fmt.Sprintf("any of the %d sockets", len(sockets))
	}
	names := make([]string, len(sockets))
	for i, c := range sockets {
		names[i] = c.Target.Connector
	}
	last := len(names) - 1
	return strings.TrimPrefix(strings.Join(names[:last], ", ")+" or "+names[last], " or ")
}

func (c *connection) isForcedOff() bool { return c.exam.Kernel.Video(c.Target.Connector).Off }

func forcedOff(c *connection) []Finding {
	video := c.exam.Kernel.Video(c.Target.Connector)
	if !video.Off {
		return nil
	}
	return found(Info, "The kernel parameter "+video.String()+" switches "+c.Target.Connector+" off.",
		advise("To use it, remove that parameter."), removeParameter(video.Parameter))
}
