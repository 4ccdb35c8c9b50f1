package doctor

import (
	"fmt"

	"displayd/internal/edid"
	"displayd/internal/gpu"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// This file guesses at wrong colours, and at HDR or VRR that does not come on.

func (c *connection) output() *gpu.Output {
	return c.traits().On(gpu.PortOf(c.Target.Type, c.Target.HasDock()))
}

// capabilities are empty for a monitor with no EDID.
func (c *connection) capabilities() *edid.Capabilities {
	if c.Target.EDID == nil {
		return &edid.Capabilities{}
	}
	return &c.Target.EDID.Capabilities
}

// limitedRange follows drm_default_rgb_quant_range. An HDMI socket sends full range to a DVI monitor.
func limitedRange(c *connection) []Finding {
	if !c.output().LimitedRange || c.Target.IsHDMI() && c.capabilities().HDMI == nil || len(c.modes) == 0 {
		return nil
	}
	mode := c.modes[0].Timing
	if c.State.Current != nil {
		mode = c.State.Current.Mode.Timing()
	}
	if vic, isCTA := timing.MatchVIC(mode); !isCTA || vic.VIC == 1 {
		return nil
	}
	return try("In a television's modes such as "+ModeName(mode)+", this driver sends a limited range of brightness unless told otherwise. A monitor that expects the full range then shows black as grey.",
		"Set the RGB range (Broadcast RGB) to Full. If your desktop cannot, set the range or black level in the monitor's menu to Limited or Low.",
		Action{Kind: SetFullRange, Connector: c.Connector})
}

func prefersYCbCr(c *connection) []Finding {
	if encodings := c.output().Encodings.Value; len(encodings) == 0 || encodings[0] != pixel.YCbCr444 || c.capabilities().Depths(pixel.YCbCr444) == nil {
		return nil
	}
	return try("On HDMI this driver sends video colour (YCbCr) in place of RGB, and some monitors show that pale or tinted.",
		"Set the input's colour format in the monitor's menu to YCbCr or automatic, or use DisplayPort.")
}

func pictureSettings(c *connection) []Finding {
	switch {
	case c.endsInHDMI():
		return try("The screen may expect another range of brightness than it gets, or treat the picture as video.",
			"In its menu, try each value of Black Level or RGB Range. On a television, name the input PC, which also sharpens coloured text.")
	case c.isSocket() && c.Target.Type == "VGA":
		return try("Over VGA, a loose plug or a bent pin takes one colour away.", "Push both plugs home, or try another cable.")
	case c.isSocket():
		return try("A picture mode of the monitor may change the colours.", "In its menu, choose the standard or sRGB mode.")
	default:
		return nil
	}
}

func palePanel(c *connection) []Finding {
	if !c.isPanel() {
		return nil
	}
	return try("Some laptops lower the panel's contrast to save power.", "Plug in the charger and choose the performance profile, and see whether the colours return.")
}

func (c *connection) statesHDR() bool { return c.capabilities().HDR != nil && c.capabilities().HDR.PQ }

func paleInHDR(c *connection) []Finding {
	if !c.statesHDR() || c.has(NoHDR) {
		return nil
	}
	return try("With HDR on, ordinary windows can look pale or dim.", "Turn HDR off in the display settings, or raise the brightness of SDR there.")
}

func nightLight(e *examination) []Finding {
	if !e.showsRealMonitor() {
		return nil
	}
	return try("A night light or a colour profile tints the whole picture.", "Turn both off in the desktop's settings.")
}

// notStated is for a feature that the monitor does not claim.
func (c *connection) notStated(name, menuStep string) []Finding {
	cause := "The screen does not say that it has " + name + "."
	if !c.isSocket() {
		return try(cause, "No setting will bring it. If it was sold with "+name+", update the computer's firmware and the kernel.")
	}
	return try(cause+" Many say so only once it is turned on, or only on some inputs.",
		menuStep+" Connect it with no receiver, switch or adaptor between, since those can hide it.")
}

func hdrNotStated(c *connection) []Finding {
	switch {
	case c.statesHDR():
		return nil
	case c.endsInHDMI():
		return c.notStated("HDR", c.fastInputStep()+" Turn on HDR there too.")
	default:
		return c.notStated("HDR", "Turn on HDR in its menu.")
	}
}

func hdrInDesktop(c *connection) []Finding {
	if !c.statesHDR() {
		return nil
	}
	return try("HDR is off until you turn it on, and X11 has none. The game or player must ask for it too.",
		"Use a Wayland desktop that has it, such as KDE Plasma 6 or GNOME 48, and turn it on in the display settings.")
}

func hdrThroughAdaptor(c *connection) []Finding {
	if !c.statesHDR() || !c.isSocket() {
		return nil
	}
	return try("An adaptor, dock or receiver may not pass HDR on, and a monitor may have its own switch for it.",
		"Connect the screen directly, and turn on HDR in its menu.")
}

func vrrNotStated(c *connection) []Finding {
	if c.capabilities().VRR != nil {
		return nil
	}
	step := "In its menu, turn on FreeSync, Adaptive-Sync or VRR; a television may need Game mode."
	if vrr := c.output().VRR; vrr.Verified() && vrr.Value == gpu.NoVRR {
		if c.traits().On(gpu.DP).VRR.Value == gpu.NoVRR {
			return try("The screen does not say that it has a variable refresh rate, and this driver sends none.", "It takes another GPU or driver.")
		}
		step += " Use DisplayPort with no dock, since this driver sends none on this connection."
	}
	return c.notStated("a variable refresh rate", step)
}

func vrrInDesktop(c *connection) []Finding {
	if c.capabilities().VRR == nil {
		return nil
	}
	return try("Desktops keep a variable refresh rate off, or use it only for a full-screen program. Under X11 it works only with a single monitor.",
		"Turn on Adaptive Sync or Variable Refresh Rate in the display settings, and run the game full screen. In GNOME it may be an experimental feature.")
}

func vrrOutOfRange(c *connection) []Finding {
	vrr := c.capabilities().VRR
	if vrr == nil || vrr.MaxHz <= vrr.MinHz {
		return nil
	}
	return try(fmt.Sprintf("The screen follows the frame rate only from %d to %d Hz, and no faster than the mode in use.", vrr.MinHz, vrr.MaxHz),
		"Choose the fastest mode, and cap the game a few frames below it.")
}
