package explain

import (
	"cmp"
	"slices"

	"displayd/internal/check"
	"displayd/internal/gpu"
	"displayd/internal/kernel/offer"
	"displayd/internal/machine"
	"displayd/internal/video/link"
)

// nextStep says what would get the mode or, for an unknown verdict, what would find out.
// A mode that passes needs no step, and neither does a question about a link other than the real one.
func (s *subject) nextStep(r *check.Result, options check.Options) Step {
	switch deciding := &s.reasons[0]; {
	case r.Verdict == check.Unknown:
		return s.stepToFindOut(deciding.Code, r.Availability)
	case r.Verdict.Passes() || s.target.Connector == "" && s.target.EDID == nil:
		return Step{}
	case deciding.Origin == link.Given && !options.Link.IsZero():
		return Step{}
	default:
		return s.stepPastRefusal(deciding)
	}
}

// traits claim nothing where the target names no GPU.
func traits(t *check.Target) *gpu.Traits {
	if t.GPU == nil {
		return new(gpu.Traits)
	}
	return &t.GPU.Traits
}

// driverShowsLink reports whether debugfs holds the driver's DisplayPort link and depth.
func driverShowsLink(t *check.Target) bool { return traits(t).LinkFiles != gpu.NoLinkFiles }

func canProbeLink(t *check.Target) bool {
	return t.IsDisplayPort() && !traits(t).NoLinkProbe && !t.DriverGap.IsOfDump()
}

func probe(t *check.Target, advice string) Step {
	return Step{Advice: advice, Command: "sudo displayd probe " + connector(t)}
}

func (s *subject) stepToFindOut(code check.Code, availability check.Availability) Step {
	t := s.target
	switch {
	case code == check.EstimatedTiming:
		return Step{Advice: "Ask about the monitor's own timing, or one from a formula such as CVT."}
	case code == check.Disconnected:
		return Step{Advice: "Plug the monitor in, or ask about a copy of its EDID."}
	case t.Connector == "":
		return Step{Advice: "Name the link, or ask about the connector that the monitor is plugged into."}
	case t.DriverGap.IsOfDump():
		return Step{Advice: "Ask the machine's owner to run this, and to send what it gives.", Command: t.DriverGap.Advice()}
	case s.has(check.DriverStateMissing) && driverShowsLink(t) && t.DriverGap.Advice() != "" && t.DriverGap != machine.Lockdown:
		return Step{Advice: "Let displayd read the driver's own figures.", Command: t.DriverGap.Advice()}
	case canProbeLink(t) && !isProbed(t) && code != check.TunnelUnknown:
		return probe(t, "Measure the link with a probe.")
	case s.has(check.OfferUnknown) && s.find(check.OfferUnknown).OfferDoubt != offer.ReplacedEDID:
		return probe(t, "Read the driver's exact list of modes with a probe.")
	default:
		return s.stepToTry(availability)
	}
}

// isProbed reports whether the receiver has been read, so that another probe would add nothing.
func isProbed(t *check.Target) bool {
	return slices.ContainsFunc(t.Limits, func(l link.Limit) bool {
		return l.Origin == link.Measured && !l.Link.IsZero() && (l.Part == link.Monitor || l.Part == link.Adaptor)
	})
}

// stepToTry is for a link that nothing can measure.
func (s *subject) stepToTry(availability check.Availability) Step {
	const stateLimit = " If you know the port's limit, state it in displayd's config."
	switch t := s.target; {
	case traits(t).SettingsTool != "":
		return Step{Advice: "Select the mode and read its format in " + traits(t).SettingsTool + " or the monitor's menu." + stateLimit}
	case s.has(check.DepthCapped) && driverShowsLink(t):
		return Step{Advice: "Turn on HDR or deep colour in the display settings, select the mode and ask again: the driver reports the depth that is in use."}
	case s.has(check.DepthLowered):
		return Step{Advice: "Pick a slower mode and ask again, to see whether the driver then goes deeper."}
	case driverShowsLink(t) && !availability.InUse:
		return Step{Advice: "Select the mode and ask again: the driver reports the depth that is in use." + stateLimit}
	case availability.InUse:
		return Step{Advice: "Read the format in the monitor's own menu." + stateLimit}
	default:
		return Step{Advice: "Select the mode, and read its format in the monitor's own menu." + stateLimit}
	}
}

func (s *subject) stepPastRefusal(r *check.Reason) Step {
	t := s.target
	if s.remedy != check.NoRemedy {
		return s.stepForRemedy()
	}
	switch r.Code {
	case check.BadChecksum, check.DamagedBlock, check.MissingBlock:
		return stepForDamagedEDID(t, r.Code == check.MissingBlock)
	case check.NotInEDID:
		return Step{Advice: "Pick a mode that the monitor lists, or add this one to a copy of the EDID and load that as an override."}
	case check.IgnoredByLinux:
		return Step{Advice: "Add the mode as a detailed timing to a copy of the EDID, and load that as an override."}
	case check.NotOffered:
		return s.stepPastDriver()
	case check.TileMissing:
		return Step{Advice: "Connect each of the display's inputs to this GPU, or turn on DisplayPort 1.2 (MST) in its menu."}
	case check.MissingTMDSClock:
		return Step{Advice: "Pick another rate or depth, or use a DisplayPort output."}
	case check.Only420:
		return s.stepPastMonitor()
	case check.EncodingNotTaken, check.DepthNotTaken, check.No420Signalling:
		if r.Part == link.Adaptor || r.Part == link.Dock {
			return Step{Advice: "Pick another format, or connect the monitor without " + s.partName(r.Part) + "."}
		}
		if r.Origin == link.GPUTable && t.MST && r.Code == check.DepthNotTaken {
			return Step{Advice: "Connect the monitor to the computer without the dock or daisy chain."}
		}
		return Step{}
	case check.LinkTooSlow, check.TooFewTimeSlots, check.LineOverrun, check.PixelClockTooHigh, check.SizeTooLarge:
		return s.stepPastLimit(r)
	default:
		return Step{}
	}
}

// stepForDamagedEDID names the cure for an EDID that costs modes.
func stepForDamagedEDID(t *check.Target, isCutShort bool) Step {
	if isCutShort {
		return Step{Advice: "Connect the monitor without any switch or adaptor, or try another cable. " +
			"If the block is still missing, try a newer kernel, or load a whole copy of the EDID as an override."}
	}
	return Step{Advice: "Repair a copy of the EDID, and load it as an override.", Command: "displayd edid repair " + connector(t) + " -o repaired.bin"}
}

func (s *subject) stepPastDriver() Step {
	switch t := s.target; {
	case t.IsBuiltIn():
		return Step{Advice: "Try a newer kernel, and look for a setting in the firmware that limits the panel."}
	case t.GPU != nil && t.GPU.DisplayLink:
		return Step{Advice: "Connect the monitor to one of the computer's own video outputs."}
	case t.HasDock():
		return Step{Advice: "Try the monitor on the computer without the dock."}
	case t.IsDisplayPort() && !s.has(check.AdaptorInferred):
		return Step{Advice: "Set the monitor to its highest DisplayPort version in its menu, and connect it directly with another cable."}
	case t.IsDisplayPort():
		return Step{Advice: "Try the monitor without the adaptor, with DisplayPort or HDMI at both ends."}
	default:
		return Step{Advice: "Try another of the computer's outputs, DisplayPort if both ends have it, with only a cable between them."}
	}
}

func (s *subject) stepPastMonitor() Step {
	switch t := s.target; {
	case t.IsBuiltIn():
		return Step{}
	case t.IsDisplayPort() && !s.has(check.AdaptorInferred):
		return Step{Advice: "Set the monitor to its highest DisplayPort version in its menu, or use another of its inputs."}
	default:
		return Step{Advice: "Turn on this input's fastest setting in the monitor's menu (often called Enhanced, Deep Colour or HDMI 2.1), " +
			"or use the monitor's DisplayPort input."}
	}
}

func (s *subject) stepPastLimit(r *check.Reason) Step {
	switch {
	case r.Part == link.GPU:
		return s.stepPastGPU()
	case r.Part == link.Monitor && r.Code == check.PixelClockTooHigh, r.Origin == link.Standard && r.Part == link.WholeLink, s.target.IsBuiltIn():
		return Step{}
	case r.Part == link.Monitor:
		return s.stepPastMonitor()
	case r.Part == link.Cable:
		return Step{Advice: "Use a faster cable."}
	case r.Part == link.Port:
		return Step{Advice: "Use another of the computer's outputs."}
	case r.Part == link.Adaptor:
		return Step{Advice: "Use a faster adaptor, or connect the monitor without one."}
	case r.Link.Kind() == link.DisplayPort && r.Link.Lanes() < 4:
		return Step{Advice: "The link has fewer than four lanes, as on USB-C that also carries USB 3. " +
			"Connect the monitor directly, or set its USB-C port or the dock to USB 2."}
	case r.Part == link.Dock:
		return Step{Advice: "Connect the monitor to the computer without the dock."}
	default:
		return s.stepPastDriver()
	}
}

func (s *subject) stepPastGPU() Step {
	t := s.target
	if denial := s.find(check.DSCRuledOut); denial != nil && denial.Part == link.Monitor && t.GPU != nil && t.GPU.DSCOnSST.Value && !t.IsBuiltIn() {
		return Step{Advice: "Turn on DSC in the monitor's menu, if it has such a setting. Otherwise pick a slower mode."}
	}
	return Step{Advice: "This GPU cannot send it. Pick a slower mode, or connect the monitor to another GPU."}
}

func (s *subject) stepForRemedy() Step {
	switch g := s.target.GPU; s.remedy {
	case check.TurnOnFRL:
		return stepToFRL(g.FRLNeeds)
	case check.SetFirmware:
		line := g.FirmwareSetting.Line
		return Step{Advice: "Add the line " + line + " to the Raspberry Pi's config.txt, and restart.", FirmwareSetting: line}
	case check.UseFirstPort:
		return Step{Advice: "Use the first HDMI port, next to the power socket: this one is slower."}
	default:
		return Step{Advice: "Use a DisplayPort or USB-C output: to the monitor's DisplayPort input, or through an active adaptor to " +
			BoxName(cmp.Or(link.SlowestHDMI(s.timing, s.format), link.Fastest(link.FRL))) + "."}
	}
}

func stepToFRL(needs gpu.FRLNeeds) Step {
	var step Step
	var conditions []string
	if needs.Kernel != "" {
		conditions = append(conditions, "Linux "+needs.Kernel+" or later")
	}
	if needs.Parameter.Name != "" {
		step.KernelParameter = needs.Parameter.String()
		conditions = append(conditions, "the kernel parameter "+step.KernelParameter)
	}
	step.Advice = "The GPU has HDMI 2.1, but its driver leaves that off. Boot with " + List(conditions, "and") + ", or use a DisplayPort output."
	return step
}
