package desktop

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"displayd/internal/kernel/drm"
	"displayd/internal/video/timing"
)

// Monitor is what a command may have to know of a connected monitor.
type Monitor struct {
	drm.Key
	EDID  []byte
	Modes []timing.Timing
	// Current is zero where the mode in use is not known.
	Current timing.Timing
	Off     bool
	// OnDock says that it shares a link, so that one timing may fit where another of the same rate does not.
	OnDock bool
	// OwnXNames says that its GPU has an X driver which names outputs in its own way.
	OwnXNames bool
	// XName is X's name for it, where a dump shows that.
	XName string
}

// Change is one thing to do to a monitor: one of its other fields is set.
type Change struct {
	Monitor *Monitor
	// Mode also lights the monitor.
	Mode      timing.Timing
	MaxDepth  int
	FullRange bool
}

func (c *Change) setsMode() bool { return c.Mode != timing.Timing{} }

// resizes tells whether the monitor will take another amount of room on the desktop, as far as is known.
func (c *Change) resizes() bool {
	now := c.Monitor.Current
	return c.setsMode() && now.Width != 0 && (now.Width != c.Mode.Width || now.Height != c.Mode.Height)
}

// Instruction is how to make some changes. Either part may be empty.
type Instruction struct {
	// Command is one line for a shell.
	Command string
	// Note says how to make it last or, with no command, where to do it instead.
	Note string
}

// Session is a desktop with the machine's monitors.
type Session struct {
	Desktop  Desktop
	Monitors []*Monitor

	gnome *gnomeLayout
	x11   []xOutput
}

// Ask learns from the running desktop what a safe command needs: GNOME's layout, or X's names.
// Neither probes a port. Where there is no answer, Spell does without.
func (s *Session) Ask(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, 3*time.Second)
	defer cancel()
	switch s.Desktop {
	case GNOME:
		s.gnome = askGNOME(ctx)
	case X11:
		s.x11 = askX(ctx)
	default:
	}
}

// Spell says how to make the changes, in their order. planned has all the changes that the
// person is asked to make: a command that sets the whole layout must not take one of them back.
func (s *Session) Spell(changes, planned []Change) Instruction {
	if s.Desktop == GNOME {
		return s.spellForGNOME(changes, planned)
	}
	tool, known := toolOf(s.Desktop)
	if !known {
		return Instruction{}
	}
	var commands, notes []string
	for _, change := range changes {
		command := ""
		if s.canName(&change) {
			command = tool.spell(s, &change)
		}
		if command == "" { // half of a plan may do harm
			return Instruction{Note: tool.otherwise(&change)}
		}
		commands = append(commands, command)
		if note := tool.keep(&change); !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	if len(s.Monitors) > 1 && slices.ContainsFunc(changes, func(c Change) bool { return c.resizes() }) {
		notes = append(notes, "If the monitors then overlap, arrange them again.")
	}
	return Instruction{Command: strings.Join(commands, " && "), Note: strings.Join(notes, " ")}
}

// canName tells whether a command can say which monitor and mode it means. Names from a dump may hold anything.
func (s *Session) canName(c *Change) bool {
	_, plain := drm.ParseKey(c.Monitor.String())
	shared := slices.ContainsFunc(s.Monitors, func(m *Monitor) bool { return m != c.Monitor && m.Name == c.Monitor.Name })
	return plain && !strings.HasPrefix(c.Monitor.Name, "-") && !shared && !c.Mode.Interlaced
}

// exactRate is the refresh rate as wlroots and Smithay work it out (calculate_refresh_rate).
// wlr-randr and niri take no other number, and this one can be a thousandth off the nearest.
func exactRate(t timing.Timing) string {
	if t.HTotal <= 0 || t.VTotal <= 0 {
		return "0"
	}
	millihertz := (int64(t.PixelClock)*1e6/int64(t.HTotal) + int64(t.VTotal)/2) / int64(t.VTotal)
	return fmt.Sprintf("%d.%03d", millihertz/1000, millihertz%1000)
}

func exactMode(t timing.Timing) string { return t.SizeName() + "@" + exactRate(t) }
