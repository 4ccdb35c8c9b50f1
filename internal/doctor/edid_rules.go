package doctor

import (
	"fmt"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/explain"
	"displayd/internal/gpu"
	"displayd/internal/kernel/offer"
	"displayd/internal/video/timing"
)

const (
	itsEDID      = "The monitor's description of itself (its EDID)"
	connectBare  = "Connect it with no switch or adaptor, or try another cable."
	howToLoadOne = "The command makes a corrected copy and prints how to have Linux use it."
)

func noEDID(c *connection) []Finding {
	if !c.isSocket() || c.PartialEDID {
		return nil
	}
	if c.hasStandIn() {
		return found(Warning, "NVIDIA's driver could not read the monitor's description of itself (its EDID), and has put in a stand-in. So the monitor's own modes are missing.",
			advise("Unplug the monitor's power for ten seconds. If it keeps happening after sleep, turn off deep sleep in its menu. "+connectBare))
	}
	if len(c.Reading.EDID) > 0 {
		return nil
	}
	if override, isSet := c.exam.Kernel.Override(c.Target.Connector); isSet {
		return found(Warning, "The monitor gives no description of itself (EDID), and Linux has not loaded "+override.File+", which was to stand in for it.",
			explain.Step{Advice: "Put that file under /lib/firmware and into the initramfs. The kernel's log says what it lacked.", Command: "sudo dmesg | grep -i edid"})
	}
	if video := c.exam.Kernel.Video(c.Target.Connector); video.On {
		return found(Info, "No monitor describes itself here. The socket is on because of the kernel parameter "+video.String()+".",
			advise("If you did not mean that, remove the parameter."))
	}
	return found(Warning, "A monitor is connected, but its description of itself (its EDID) does not arrive. So Linux offers only a few safe modes.",
		advise(connectBare+" If that does not help, save the EDID on another computer and load it as an override."))
}

// hasStandIn knows the stubs of dp_edid.cpp in NVIDIA's open kernel modules.
func (c *connection) hasStandIn() bool {
	if c.Target.EDID == nil {
		return false
	}
	id := &c.Target.EDID.Capabilities
	return id.Manufacturer == "NVD" && id.ProductCode == 0 && id.SerialNumber == 0
}

// damagedEDID gives one finding, for the loss that is surest.
func damagedEDID(c *connection) []Finding {
	const wholeCopy = " If that does not help, try a newer kernel, or load a whole copy of the EDID as an override."
	partMissing := advise(connectBare + wholeCopy)
	if c.Target.IsBuiltIn() {
		partMissing = advise("Update the computer's firmware." + wholeCopy)
	}
	if c.EDIDError != "" && !c.PartialEDID {
		return found(Error, itsEDID+" cannot be read: "+c.EDIDError+".", partMissing)
	}
	losses := slices.DeleteFunc(slices.Clone(c.Target.Offers.Losses()), func(l offer.Loss) bool { return c.PartialEDID && l.Cause == offer.MissingBlock })
	if len(losses) == 0 {
		return nil
	}
	loss := losses[max(0, slices.IndexFunc(losses, func(l offer.Loss) bool { return len(l.Modes) > 0 }))]
	cause := loss.Reason.Explain(loss.Block)
	message := itsEDID + " is damaged: " + cause + "."
	step := explain.Step{Advice: "Repair it. " + howToLoadOne, Command: "displayd edid repair " + c.Connector + " -o repaired.bin"}
	switch loss.Cause {
	case offer.MissingBlock:
		step = partMissing
	case offer.IgnoredTiming:
		message = itsEDID + " lists a mode in a way that Linux does not take: " + cause + "."
		step = c.stepToListAgain(loss.Modes)
	default:
	}
	if len(loss.Modes) == 0 {
		return found(Warning, message+" So some of its modes may be missing.", step)
	}
	lost := ModeName(loss.Modes[0])
	if more := len(loss.Modes) - 1; more > 0 {
		lost += fmt.Sprintf(" and %d more", more)
	}
	if !slices.ContainsFunc(loss.Modes, func(t timing.Timing) bool { return area(sizeOf(t)) >= area(c.native) }) {
		step.Advice = "That matters only if you want such a small mode. " + step.Advice
		return found(Info, message+" So Linux drops "+lost+".", step)
	}
	return found(Error, message+" So Linux drops "+lost+".", step)
}

func (c *connection) stepToListAgain(modes []timing.Timing) explain.Step {
	command := "displayd edid edit " + c.Connector
	for _, mode := range modes {
		command += fmt.Sprintf(" --add-mode %s@%.5g", mode.SizeName(), mode.RefreshHz())
	}
	return explain.Step{Advice: "List the mode again. " + howToLoadOne, Command: command + " -o fixed.bin"}
}

// inputLimited looks for a 4K screen that takes 60 Hz only in 4:2:0, or not at all. An old
// television, a receiver and an adaptor look the same, so it is never more than "may".
func inputLimited(c *connection) []Finding {
	e := c.Target.EDID
	if !c.isSocket() || !c.Target.IsHDMI() && !c.Target.IsDisplayPort() || c.PartialEDID || c.isHeadset() || c.tile() != nil || len(e.Modes) == 0 {
		return nil
	}
	isUHD := func(m edid.Mode) bool { return m.Width >= 3840 && m.Height == 2160 }
	isFast := func(m edid.Mode) bool { return isUHD(m) && m.RefreshHz() > 45 }
	if slices.ContainsFunc(e.Modes, func(m edid.Mode) bool { return isFast(m) && m.YCbCr420 != edid.Only420 }) {
		return nil
	}
	message := "This input takes 4K only up to 30 Hz."
	if slices.ContainsFunc(e.Modes, isFast) {
		if c.isHeldBack() {
			return nil // the setting alone would gain nothing, and held-back names it with the rest
		}
		message = "This input takes 4K at 60 Hz only with reduced colour (4:2:0), which blurs text."
	} else if !isUHD(e.Modes[0]) { // many smaller monitors merely accept 4K30
		return nil
	}
	if e.Capabilities.Input.Interface == edid.InterfaceDisplayPort {
		return found(Warning, message+" It may be set to an old version of DisplayPort.", advise("In the monitor's menu, choose DisplayPort 1.2 or later."))
	}
	return found(Warning, message+" It may be set to a slower mode, as many are when they are new.",
		advise(c.fastInputStep()+" If there is no such setting, try its other inputs, DisplayPort first, with no receiver or adaptor between."))
}

// oddSize goes by the base block's size in centimetres, which is what Linux passes on.
func oddSize(c *connection) []Finding {
	const (
		widthAt, heightAt = 21, 22
		// No screen outside a headset is both this small and this fine.
		smallestMM, finestDPI = 100, 500
	)
	e := c.Target.EDID
	width, height := 10*int(e.Data[widthAt]), 10*int(e.Data[heightAt])
	if width == 0 || height == 0 || len(e.Modes) == 0 || c.isHeadset() || c.traits().Kind == gpu.Virtual {
		return nil
	}
	claim := fmt.Sprintf("The monitor says that it measures %d by %d cm", width/10, height/10)
	step := advise("Set the scale yourself in the display settings. For programs that ignore that, 'displayd edid edit " + c.Connector + " --size WxH -o sized.bin' corrects the size, in millimetres.")
	side := max(width, height)
	switch dpi := float64(max(e.Modes[0].Width, e.Modes[0].Height)) * 25.4 / float64(side); {
	case side < smallestMM && dpi > finestDPI:
		return found(Warning, claim+", which cannot be right. Programs that trust it draw everything far too large.", step)
	case width == 160 && (height == 90 || height == 100) && !c.Target.IsBuiltIn():
		return found(Info, claim+", which may be only its shape. If so, programs that trust it draw everything too large.", step)
	default:
		return nil
	}
}

// hiddenHDR is for HDR that only a DisplayID extension states. Most compositors read it through libdisplay-info, from a CTA extension.
func hiddenHDR(c *connection) []Finding {
	e := c.Target.EDID
	if hdr := e.Capabilities.HDR; hdr == nil || !hdr.PQ || c.PartialEDID || c.isHeadset() {
		return nil
	}
	for _, extension := range e.Extensions {
		if v, isCTA := extension.Body.(*cta.Extension); isCTA && slices.ContainsFunc(v.Blocks, func(b *cta.DataBlock) bool { return b.Kind == cta.KindHDRStatic }) {
			return nil
		}
	}
	if sends := c.output().HDR; sends.Verified() && !sends.Value {
		return nil // it would be of no use
	}
	return found(Info, "The monitor has HDR, but says so in a part of its description (EDID) that many desktops do not read.",
		explain.Step{Advice: "If your display settings have no HDR switch, state it in the usual place too. " + howToLoadOne, Command: "displayd edid edit " + c.Connector + " --hdr -o hdr.bin"})
}
