package doctor

import (
	"slices"
	"strings"

	"displayd/internal/gpu"
	"displayd/internal/kernel/linux"
)

// This file guesses at a picture of the wrong size or speed, or with its edges cut off.

func smallVirtualDisplay(c *connection) []Finding {
	switch traits := c.traits(); {
	case traits.MemoryBound:
		return try("This virtual graphics card offers only the sizes that fit its video memory.",
			"In the virtual machine's settings, give it more video memory or, under QEMU, change it to virtio.")
	case traits.Kind == gpu.Virtual:
		return try("A virtual display takes its size from the host's window.",
			"Make that window larger. If the desktop does not follow, install the guest tools, such as spice-vdagent.")
	case traits.Kind == gpu.BMC:
		return try("This socket belongs to the server's management chip, which has only small sizes.", "For more, add a graphics card.")
	default:
		return nil
	}
}

func forcedMode(c *connection) []Finding {
	video := c.exam.Kernel.Video(c.Target.Connector)
	if !video.SetsMode {
		return nil
	}
	return try("The kernel parameter "+video.String()+" sets the size at start-up, and some desktops keep it.",
		"Remove it, unless the monitor needs it to show anything.", removeParameter(video.Parameter))
}

func scale(e *examination) []Finding {
	if !e.showsRealMonitor() {
		return nil
	}
	return try("If all is too small or too large but sharp, that is the desktop's scale and not the resolution.",
		"Change the scale in the display settings. At 125% or 150%, some older programs look blurred.")
}

func mirrored(e *examination) []Finding {
	if len(slices.DeleteFunc(e.monitors(), (*connection).isOff)) < 2 {
		return nil
	}
	return try("Mirrored monitors get a size that they all have.", "In the display settings, join or extend them instead.")
}

func slowAdaptor(c *connection) []Finding {
	switch {
	case !c.isSocket():
		return nil
	case c.Target.Type == "VGA" || strings.HasPrefix(c.Target.Type, "DVI"):
		return try("VGA and most DVI cables stop at about 1920x1200 and 60 Hz.", "Use HDMI or DisplayPort if both ends have it.")
	default:
		return try("If an adaptor, switch or receiver is in the way, it may hide modes. Many stop at 1920x1080, or at 30 Hz in 4K.",
			"Connect the monitor directly, and run the doctor again.")
	}
}

func slowWithoutGPU(c *connection) []Finding {
	switch {
	case c.isVirtual():
		return try("A virtual display is drawn by the host, whatever rate it claims.", "Turn on 3D acceleration in the virtual machine's settings.")
	case c.isDisplayLink():
		return try("DisplayLink has the processor squeeze the picture through USB, which lags in video and games.",
			"Use one of the computer's own video outputs.")
	default:
		return nil
	}
}

func slowOnDock(c *connection) []Finding {
	if !c.Target.HasDock() {
		return nil
	}
	return try("A dock's monitors share one link, and over USB-C half of it often goes to USB.", "Connect the monitor that matters most without the dock.")
}

func slowInput(c *connection) []Finding {
	switch {
	case c.has(InputLimited) || c.isDisplayLink():
		return nil
	case c.endsInHDMI():
		return try("Many screens list their fastest modes only on some inputs, or after a setting is changed.",
			c.fastInputStep()+" On a television, Game mode also cuts the lag. On a monitor, DisplayPort is often faster.")
	case c.isSocket() && c.Target.IsDisplayPort():
		return try("Many monitors list their fastest modes only after a setting is changed.",
			"In its menu, choose the highest DisplayPort version, turn on any overclock and, over USB-C, put resolution before USB speed.")
	default:
		return nil
	}
}

func slowPanel(c *connection) []Finding {
	if !c.isPanel() {
		return nil
	}
	return try("Power saving may slow the panel or the GPU.", "Plug in the charger, and choose the balanced or performance profile.")
}

func overscan(c *connection) []Finding {
	if !c.endsInHDMI() {
		return nil
	}
	return try("Televisions, and some monitors on HDMI, enlarge the picture and cut its edges off. That is called overscan.", c.wholePictureStep())
}

func underscan(c *connection) []Finding {
	const cause = "If the screen has no such setting, the computer can shrink the picture instead, which blurs it a little."
	switch traits := c.traits(); {
	case !c.endsInHDMI():
		return nil
	case traits.Underscan == gpu.UnderscanMargins:
		const margins = "margin_left=48,margin_right=48,margin_top=27,margin_bottom=27"
		parameter := linux.Parameter{Name: "video", Value: c.Target.Connector + ":" + margins}
		if video := c.exam.Kernel.Video(c.Target.Connector); strings.Contains(video.Value, "margin_") {
			return try("The kernel parameter "+video.String()+" already shrinks the picture.", "Change its margins, which are in pixels.")
		} else if video.Value != "" {
			parameter.Value = video.Value + "," + margins
		}
		return try(cause, "Give it margins, in pixels, with a video= kernel parameter.", addParameter(parameter))
	case traits.Underscan == gpu.UnderscanProperty:
		return try(cause, "That is Adjust for TV in GNOME's display settings, Overscan in KDE's, and the underscan property in xrandr.")
	case traits.SettingsTool != "":
		return try(cause, "Under X11, that is Underscan in "+traits.SettingsTool+".")
	default:
		return nil
	}
}

func autoAdjust(c *connection) []Finding {
	if !c.isSocket() || c.Target.Type != "VGA" && (c.Target.EDID == nil || c.Target.EDID.Capabilities.Input.Digital) {
		return nil
	}
	return try("Over VGA, a monitor has to guess where the picture starts.", "Show something bright to the edges, and press its Auto button.")
}

func zoomed(e *examination) []Finding {
	if !e.showsRealMonitor() {
		return nil
	}
	return try("If the picture moves with the pointer, the desktop's magnifier is on. Black bars come from a resolution of another shape than the screen.",
		"Turn zoom off in the accessibility settings, and choose the screen's own resolution.")
}
