// Package desktop spells changes to monitors as commands for a person's desktop.
// It may ask the desktop how things stand, and never changes anything itself.
package desktop

import (
	"fmt"
	"slices"
	"strings"
)

// Desktop is a compositor, or a family that one tool serves.
type Desktop string

// The desktops. None gets no commands.
const (
	GNOME    Desktop = "gnome"
	KDE      Desktop = "kde"
	Sway     Desktop = "sway"
	Hyprland Desktop = "hyprland"
	Niri     Desktop = "niri"
	COSMIC   Desktop = "cosmic"
	Wlroots  Desktop = "wlroots"
	X11      Desktop = "x11"
	None     Desktop = "none"
)

// Names lists the desktops for people.
const Names = "gnome, kde, sway, hyprland, niri, cosmic, wlroots, x11 or none"

var all = []Desktop{GNOME, KDE, Sway, Hyprland, Niri, COSMIC, Wlroots, X11, None}

// Parse reads a desktop's name, in any letter case.
func Parse(name string) (Desktop, error) {
	if d := Desktop(strings.ToLower(name)); slices.Contains(all, d) {
		return d, nil
	}
	return None, fmt.Errorf("unknown desktop %q: name %s", name, Names)
}

// Detect tells the desktop from a session's environment.
func Detect(getenv func(string) string) Desktop {
	has := func(name string) bool { return getenv(name) != "" }
	onWayland := has("WAYLAND_DISPLAY") || getenv("XDG_SESSION_TYPE") == "wayland"
	if getenv("XDG_SESSION_TYPE") == "x11" && !onWayland {
		return X11
	}
	// A list such as "sway:wlroots" has the most exact name first.
	for name := range strings.SplitSeq(strings.ToLower(getenv("XDG_CURRENT_DESKTOP")), ":") {
		if d, err := Parse(name); err == nil {
			return d
		} else if slices.Contains([]string{"labwc", "river", "wayfire"}, name) {
			return Wlroots
		}
	}
	switch {
	case has("HYPRLAND_INSTANCE_SIGNATURE"):
		return Hyprland
	case has("NIRI_SOCKET"):
		return Niri
	case has("SWAYSOCK"):
		return Sway
	// Over ssh, DISPLAY is another computer's. Under sudo, which drops the other variables, it may be Xwayland's.
	case has("DISPLAY") && !onWayland && !has("SSH_CONNECTION") && !has("SUDO_USER"):
		return X11
	default:
		return None
	}
}
