package doctor

import (
	"fmt"
	"slices"
)

func tooManyMonitors(e *examination) (findings []Finding) {
	for _, monitors := range e.crowds {
		card, pipes := monitors[0].Target.Card, monitors[0].Target.GPU.Pipes.Value
		message := fmt.Sprintf("%d monitors are connected, and this GPU shows at most %d at once.", len(monitors), pipes)
		if slices.ContainsFunc(monitors, func(c *connection) bool { return len(c.Target.Tiles) > 0 }) {
			message += " A display that is made of tiles counts once for each."
		}
		advice := "Choose in the display settings which ones stay off, or move a monitor to another GPU."
		if slices.ContainsFunc(monitors, func(c *connection) bool { return c.Target.IsBuiltIn() }) {
			advice = "Close the lid or turn the built-in panel off in the display settings, which frees its place. Or move a monitor to another GPU."
		}
		findings = append(findings, Finding{Card: card, Severity: Warning, Message: message, Advice: advice})
	}
	return findings
}

func monitorOff(c *connection) []Finding {
	if !c.isOff() || c.isHeadset() || c.isMeantToBeOff() {
		return nil
	}
	const message = "The monitor is connected, but nothing is sent to it."
	const turnOn = "If it should be lit, turn it on in the display settings"
	switch {
	case c.dock != nil && c.dock.shortage != nil:
		return found(Info, message, advise("The dock's link may have no room for it. See the warning about the dock."))
	case c.change() != nil:
		return found(Info, message, advise(turnOn+", in "+c.nameInSettings(c.planned)+"."), c.setMode(c.planned))
	case c.dock != nil:
		return found(Info, message, advise(turnOn+". If it stays dark, the dock's link may be full: lower the other monitors' rates."))
	default:
		return found(Info, message, advise(turnOn+"."))
	}
}
