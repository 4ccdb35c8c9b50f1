package doctor

import (
	"slices"
	"strings"

	"displayd/internal/explain"
)

// This file guesses at a monitor or television that stays silent.

func noSoundCard(e *examination) []Finding {
	hasHDMICard := slices.ContainsFunc(e.Sound.Cards, func(card string) bool { return strings.Contains(strings.ToLower(card), "hdmi") })
	switch {
	case e.isRaspberryPi():
		cause := "A Raspberry Pi's config.txt can turn HDMI sound off."
		if e.Sound.Known && !hasHDMICard {
			cause = "Linux has no sound card for HDMI. On a Raspberry Pi, config.txt most likely turns it off."
		}
		return found(Info, cause, explain.Step{
			Advice:  "Take noaudio off the dtoverlay=vc4-kms-v3d line, remove any dtparam=audio=off below it, and restart.",
			Command: "grep -sn audio /boot/firmware/config.txt /boot/config.txt",
		})
	case e.Sound.Known && len(e.Sound.Cards) == 0:
		return found(Info, "Linux has no sound card at all.", explain.Step{
			Advice:  "Turn sound on in the computer's firmware, and install your distribution's sound firmware (SOF). The kernel's log says what is missing.",
			Command: "sudo dmesg | grep -iE 'snd|sof-|hda'",
		})
	default:
		return nil
	}
}

func (c *connection) carriesSound() bool {
	return c.isSocket() && (c.Target.IsHDMI() || c.Target.IsDisplayPort() || c.endsInHDMI() || c.isDisplayLink())
}

// lacksHDMI is true of a screen that drivers take for DVI, and send no sound (drm_detect_hdmi_monitor).
func (c *connection) lacksHDMI() bool { return c.Target.IsHDMI() && c.capabilities().HDMI == nil }

func (c *connection) mayTakeSound() bool {
	return c.PartialEDID || c.capabilities().Audio != nil && !c.lacksHDMI()
}

func takesNoSound(c *connection) []Finding {
	const cause = "The screen does not say that it takes sound, so drivers send none. It may have no speakers, or an adaptor or switch may hide them."
	switch {
	case !c.isSocket():
		return nil
	case !c.carriesSound():
		return try("VGA carries no sound, and DVI seldom does.", "Use HDMI or DisplayPort, or a separate audio cable.")
	case c.mayTakeSound():
		return nil
	case c.Target.EDID == nil:
		return try(cause, connectBare)
	default:
		flags := " --audio"
		if c.lacksHDMI() {
			flags = " --hdmi --audio"
		}
		return found(Info, cause, explain.Step{
			Advice:  "Connect it directly, to an input that is not marked DVI. If it does have speakers, add sound to its description (EDID). " + howToLoadOne,
			Command: "displayd edid edit " + c.Connector + flags + " -o audio.bin",
		})
	}
}

func soundOutput(c *connection) []Finding {
	switch {
	case !c.carriesSound() || !c.mayTakeSound():
		return nil
	case c.isDisplayLink():
		return try("A DisplayLink dock is a USB sound card of its own.", "Choose it as the output in the sound settings.")
	default:
		return slices.Concat(
			try("The sound may be going to another output.",
				"In the sound settings, choose the HDMI or DisplayPort output. If it is not listed, pick an HDMI profile under Configuration in pavucontrol."),
			try("The screen may be muted, have only a headphone socket, or not take surround sound.", "Check its volume and audio source in its menu, and choose stereo."))
	}
}

func noMonitorForSound(e *examination) []Finding {
	if e.any((*connection).isSocket) {
		return nil
	}
	return try("No monitor is connected by a cable, and displayd knows only of sound over HDMI and DisplayPort.",
		"If one is plugged in, try --symptom missing. For the computer's own speakers, look in the sound settings.")
}
