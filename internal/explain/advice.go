package explain

import (
	"cmp"
	"slices"

	"displayd/internal/check"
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

// driverShowsLink reports whether debugfs holds the driver's DisplayPort link and depth.
func driverShowsLink(t *check.Target) bool {
	return slices.Contains([]string{"i915", "xe", "amdgpu"}, t.Driver())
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
	case s.has(check.DriverStateMissing) && driverShowsLink(t) && t.DriverGap.Advice() != "" && t.DriverGap != machine.Lockdown:
		return Step{Advice: "Let displayd read the driver's own figures.", Command: t.DriverGap.Advice()}
	case t.IsDisplayPort() && t.Driver() != "nvidia" && t.GPU != nil && !t.GPU.DisplayLink && !isProbed(t) || t.IsDisplayPort() && t.GPU == nil:
		return probe(t, "Measure the link with a probe.")
	case s.has(check.OfferUnknown) && s.find(check.OfferUnknown).OfferDoubt != offer.ReplacedEDID:
		return probe(t, "Read the driver's exact list of modes with a probe.")
	default:
		return stepToTry(t, availability)
	}
}

// isProbed reports whether the receiver has been read, so that another probe would add nothing.
func isProbed(t *check.Target) bool {
	return slices.ContainsFunc(t.Limits, func(l link.Limit) bool {
		return l.Origin == link.Measured && !l.Link.IsZero() && (l.Part == link.Monitor || l.Part == link.Adaptor)
	})
}

// stepToTry is for a link that nothing can measure.
func stepToTry(t *check.Target, availability check.Availability) Step {
	const stateLimit = " If you know the port's limit, state it in displayd's config."
	switch {
	case t.Driver() == "nvidia":
		return Step{Advice: "Select the mode and read its format in NVIDIA's settings or the monitor's menu." + stateLimit}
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
	switch r.Code {
	case check.BadChecksum, check.DamagedBlock, check.MissingBlock:
		return StepForDamagedEDID(t, r.Code == check.MissingBlock)
	case check.NotInEDID:
		return Step{Advice: "Pick a mode that the monitor lists, or add this one to a copy of the EDID and load that as an override."}
	case check.IgnoredByLinux:
		return Step{Advice: "Add the mode as a detailed timing to a copy of the EDID, and load that as an override."}
	case check.NotOffered:
		return s.stepPastDriver()
	case check.TileMissing:
		return Step{Advice: "Connect each of the display's inputs to this GPU, or turn on DisplayPort 1.2 (MST) in its menu."}
	case check.TMDSGap:
		return Step{Advice: "Pick another rate or depth, or use a DisplayPort output."}
	case check.Only420:
		return s.stepPastMonitor()
	case check.EncodingNotTaken, check.DepthNotTaken, check.No420Signalling:
		if r.Part == link.Adaptor || r.Part == link.Dock {
			return Step{Advice: "Pick another format, or connect the monitor without " + s.partName(r.Part) + "."}
		}
		return Step{}
	case check.LinkTooSlow, check.TooFewTimeSlots, check.LineOverrun, check.PixelClockTooHigh, check.SizeTooLarge:
		return s.stepPastLimit(r)
	default:
		return Step{}
	}
}

// StepForDamagedEDID names the cure for an EDID that costs modes.
func StepForDamagedEDID(t *check.Target, isCutShort bool) Step {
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
		return Step{Advice: "Connect the monitor to the computer without the dock, which is the likely limit."}
	case t.IsDisplayPort() && !s.has(check.AdaptorInferred):
		return Step{Advice: "Set the monitor to its highest DisplayPort version in its menu, and connect it directly with another cable."}
	default:
		return Step{Advice: "Take out any adaptor or switch, which is the likely limit, or use DisplayPort at both ends."}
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
		return s.stepPastGPU(r)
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

// stepPastGPU points to DisplayPort only where the table leaves room for the mode there.
func (s *subject) stepPastGPU(r *check.Reason) Step {
	const anotherGPU = "This GPU cannot send it. Pick a slower mode, or connect the monitor to another GPU."
	t := s.target
	if denial := s.find(check.DSCRuledOut); denial != nil && denial.Part == link.Monitor && t.GPU != nil && t.GPU.DSCOnSST.Value && !t.IsBuiltIn() {
		return Step{Advice: "Turn on DSC in the monitor's menu, if it has such a setting. Otherwise pick a slower mode."}
	}
	if t.GPU == nil || !t.IsHDMI() || r.Code == check.SizeTooLarge {
		return Step{Advice: anotherGPU}
	}
	clock, rate := t.GPU.DPPixelClock, t.GPU.DPRate
	fitsWhole := link.NewDP(rate.Value, 4).Capacity() >= link.DataRate(s.timing, s.format)
	if !rate.Known() || !fitsWhole && !t.GPU.DSCOnSST.Value || clock.Known() && s.timing.PixelClock > clock.Value {
		return Step{Advice: anotherGPU}
	}
	return Step{Advice: "Use a DisplayPort or USB-C output: to the monitor's DisplayPort input, or through an active adaptor to " +
		BoxName(cmp.Or(check.SlowestHDMI(s.timing, s.format), link.Fastest(link.FRL))) + "."}
}
