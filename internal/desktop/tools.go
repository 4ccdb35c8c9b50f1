package desktop

import (
	"fmt"
	"math"
	"slices"

	"displayd/internal/video/timing"
)

// tool changes one monitor, and leaves its place, scale and rotation and all other monitors as they are.
type tool struct {
	// spell returns "" for a change that the tool cannot make.
	spell func(*Session, *Change) string
	// keep says how to make a change last, and otherwise what to do with no command.
	keep, otherwise func(*Change) string
}

func says(text string) func(*Change) string { return func(*Change) string { return text } }

// modeTool is a tool that sets nothing but modes.
func modeTool(spell func(*Change) string, keep func(*Change) string) tool {
	return tool{keep: keep, otherwise: says(""), spell: func(_ *Session, c *Change) string {
		if !c.setsMode() {
			return ""
		}
		return spell(c)
	}}
}

func toolOf(d Desktop) (_ tool, known bool) {
	switch d {
	case KDE:
		return tool{spellKScreen, says("KDE keeps this."), kdeSettings}, true
	case X11:
		return tool{spellXrandr, says("It lasts until you log out. To keep it, choose the same in your display settings, or run it at login."), findXName}, true
	case Sway:
		return modeTool(func(c *Change) string { return "swaymsg " + swayOutput(c) },
			func(c *Change) string { return "To keep it, add '" + swayOutput(c) + "' to ~/.config/sway/config." }), true
	case Hyprland:
		// hyprctl replaces a monitor's whole rule, scale and rotation too. What wlr-randr sets is laid over the rule.
		return modeTool(spellWlrRandr, func(c *Change) string {
			return "This needs wlr-randr. To keep it, make " + exactMode(c.Mode) + " the mode of this monitor's rule in ~/.config/hypr."
		}), true
	case Niri:
		return modeTool(spellNiri, func(c *Change) string {
			return fmt.Sprintf("To keep it, put 'mode %q' under 'output %q' in ~/.config/niri/config.kdl.", exactMode(c.Mode), c.Monitor.Name)
		}), true
	case COSMIC:
		return modeTool(func(c *Change) string {
			return fmt.Sprintf("cosmic-randr mode %s %d %d --refresh %s", c.Monitor.Name, c.Mode.Width, c.Mode.Height, exactRate(c.Mode))
		}, says("COSMIC keeps this.")), true
	case Wlroots:
		return modeTool(spellWlrRandr, says("To keep it, run it when your compositor starts, or use kanshi.")), true
	default:
		return tool{}, false
	}
}

// ifOff returns words that only a monitor which is off needs.
func (c *Change) ifOff(words string) string {
	if c.Monitor.Off {
		return words
	}
	return ""
}

func swayOutput(c *Change) string {
	return "output " + c.Monitor.Name + c.ifOff(" enable") + " mode " + exactMode(c.Mode) + "Hz"
}

func spellWlrRandr(c *Change) string {
	return "wlr-randr --output " + c.Monitor.Name + c.ifOff(" --on") + " --mode " + exactMode(c.Mode) + "Hz"
}

func spellNiri(c *Change) string {
	output := "niri msg output " + c.Monitor.Name
	return output + " mode " + exactMode(c.Mode) + c.ifOff(" && "+output+" on")
}

func spellKScreen(_ *Session, c *Change) string {
	output := "output." + c.Monitor.Name
	switch {
	case c.FullRange:
		return "kscreen-doctor " + output + ".rgbrange.full"
	case !c.setsMode() || c.Monitor.OnDock && hasWiderNamesake(c):
		return ""
	}
	return "kscreen-doctor " + c.ifOff(output+".enable ") + output + ".mode." + kscreenMode(c.Mode)
}

// kscreenMode has whole hertz, and kscreen-doctor takes the first mode of that name (Doctor::findMode).
func kscreenMode(t timing.Timing) string {
	return fmt.Sprintf("%s@%.0f", t.SizeName(), math.Round(t.RefreshHz()))
}

// hasWiderNamesake tells whether kscreen-doctor might take a timing that needs more of the link.
func hasWiderNamesake(c *Change) bool {
	return slices.ContainsFunc(c.Monitor.Modes, func(other timing.Timing) bool {
		return kscreenMode(other) == kscreenMode(c.Mode) && other.PixelClock > c.Mode.PixelClock+c.Mode.PixelClock/100
	})
}

func kdeSettings(c *Change) string {
	const page = "In KDE, that is in System Settings > Display & Monitor."
	if c.setsMode() && hasWiderNamesake(c) {
		return page + " " + c.Monitor.Name + " has that rate twice; if one fails, take the other."
	}
	return page
}
