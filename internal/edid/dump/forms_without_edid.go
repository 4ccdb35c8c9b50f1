package dump

import (
	"slices"
	"strings"
)

// formsWithoutEDID are texts about monitors that people take for one with an EDID. Each has all of its marks.
var formsWithoutEDID = []struct {
	name  string
	marks []string
}{
	{"drm_info's text", []string{"Node: /dev/dri/", "Driver: "}},
	{"a log of NVIDIA's X driver without Option \"ModeDebug\"", []string{"NVIDIA(", "): connected"}},
	{"an Xorg log", []string{"X.Org X Server"}},
	{"an Xorg log", []string{"(II) ", "(0): "}},
	{"the output of xrandr under Xwayland", []string{"XWAYLAND", " connected"}},
	{"the output of xrandr under Xwayland", []string{"RANDR Emulation"}},
	{"the output of xrandr --verbose", []string{" connected", "Identifier: "}},
	{"the output of plain xrandr", []string{" connected", "Screen "}},
	{"the output of plain xrandr", []string{" connected", "(normal left"}},
	{"the output of modetest", []string{"Connectors:", "size (mm)"}},
	{"the output of kmsprint", []string{"Connector 0 (", "connected)"}},
	{"the output of kscreen-doctor", []string{"Output: ", "Geometry: "}},
	{"the output of hyprctl", []string{"Monitor ", "(ID ", "active workspace"}},
	{"the output of hyprctl", []string{`"activeWorkspace"`, `"refreshRate"`}},
	{"the output of swaymsg", []string{"Output ", "Current mode: ", "Scale factor: "}},
	{"the output of swaymsg", []string{`"current_mode"`, `"subpixel_hinting"`}},
	{"the output of niri msg", []string{`Output "`, "Physical size: ", "Available modes:"}},
	{"the output of wlr-randr", []string{"Enabled: ", " px, "}},
	{"the output of cosmic-randr", []string{"(enabled)", "Physical Size: ", "Modes:"}},
	{"the output of gdctl", []string{"Monitors:", "Logical monitors:"}},
	{"the output of wayland-info", []string{"interface: 'wl_output'"}},
	{"the output of inxi", []string{"Graphics:", "Device-1"}},
}

// FormOf names the program whose output a text with no EDID is, or returns "".
func FormOf(text string) string {
	for _, form := range formsWithoutEDID {
		if !slices.ContainsFunc(form.marks, func(mark string) bool { return !strings.Contains(text, mark) }) {
			return form.name
		}
	}
	return ""
}
