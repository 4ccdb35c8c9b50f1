package doctor

import (
	"fmt"
	"slices"
	"time"

	"displayd/internal/explain"
	"displayd/internal/kernel/offer"
)

// A monitor is flapping once it has come back FlappingReturns times within FlappingWindow.
const (
	FlappingReturns = 3
	FlappingWindow  = 10 * time.Minute
)

// causeRules look for the causes that lie outside the choice of modes.
func causeRules() []Rule {
	return []Rule{
		{Code: NoEDID, Doc: "A connected port has no EDID.", Topic: MonitorData, Needs: AMonitor, onConnector: noEDID},
		{Code: EDIDDamaged, Doc: "Linux drops, or may have dropped, modes because of a fault in the EDID.", Topic: MonitorData, Needs: AMonitor, onConnector: damagedEDID},
		{Code: Flapping, Doc: "A monitor keeps dropping and coming back.", Topic: Connections, onConnector: flapping},
		{Code: LinkFailed, Doc: "The driver has marked the link as failed.", Topic: Connections, onConnector: linkFailed},
	}
}

// connectorTypesWithEDID are the kinds of connector whose monitors are expected to have one.
var connectorTypesWithEDID = []string{"DP", "HDMI-A", "HDMI-B", "DVI-D", "DVI-I", "DVI-A", "VGA"}

func noEDID(c *connection) []Finding {
	if !c.HasMonitor || len(c.Reading.EDID) > 0 || !slices.Contains(connectorTypesWithEDID, c.Target.Type) {
		return nil
	}
	return found(Warning, "A monitor is connected, but the kernel has no EDID from it, so it offers only a few safe modes.",
		advise("Connect the monitor without any switch or adaptor, or try another cable. If that does not help, load its EDID as an override."))
}

func damagedEDID(c *connection) (findings []Finding) {
	if c.EDIDError != "" {
		return found(Error, "The EDID cannot be read: "+c.EDIDError+".", explain.StepForDamagedEDID(&c.Target, true))
	}
	for _, loss := range c.Target.Offers.Losses() {
		cause, step := loss.Reason.Explain(loss.Block), explain.StepForDamagedEDID(&c.Target, loss.Cause == offer.MissingBlock)
		if loss.Cause == offer.IgnoredTiming {
			step = advise("Add the mode again to a copy of the EDID, and load that as an override.")
		}
		if len(loss.Modes) == 0 {
			findings = append(findings, found(Warning, "Linux may lack some of the monitor's modes, because "+cause+".", step)...)
			continue
		}
		lost := loss.Modes[0].String()
		if more := len(loss.Modes) - 1; more > 0 {
			lost += fmt.Sprintf(" and %d more", more)
		}
		findings = append(findings, found(Error, "Linux drops "+lost+", because "+cause+".", step)...)
	}
	return findings
}

func flapping(c *connection) []Finding {
	if len(c.Returns) < FlappingReturns || c.exam.now.Sub(c.Returns[len(c.Returns)-FlappingReturns]) > FlappingWindow {
		return nil
	}
	message := fmt.Sprintf("The monitor has dropped and come back at least %d times in the last %.0f minutes.", FlappingReturns, FlappingWindow.Minutes())
	return found(Warning, message,
		advise("Reseat or replace the cable. If it happens while the monitor sleeps, turn off its automatic input switching."))
}

func linkFailed(c *connection) []Finding {
	if !c.LinkFailed {
		return nil
	}
	return found(Warning, "At the last probe, the driver had marked this link as failed.",
		explain.Step{Advice: "Reseat or replace the cable, and probe again.", Command: "sudo displayd probe " + c.Connector})
}
