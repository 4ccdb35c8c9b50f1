package desktop

import (
	"context"
	"fmt"
	"math"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"github.com/godbus/dbus/v5"

	"displayd/internal/support/safetext"
)

// gnomeLayout is the answer of Mutter's GetCurrentState (org.gnome.Mutter.DisplayConfig.xml).
// gdctl switches off, moves or resets whatever it is not given, so a command repeats all of this.
type gnomeLayout struct {
	monitors []gnomeMonitor
	places   []gnomePlace
}

type gnomeSpec struct{ Connector, Vendor, Product, Serial string }

type gnomeMonitor struct {
	Spec       gnomeSpec
	Modes      []gnomeMode
	Properties gnomeProperties
}

type gnomeMode struct {
	ID             string
	Width, Height  int32
	RefreshHz      float64
	PreferredScale float64
	Scales         []float64
	Properties     gnomeProperties
}

// gnomePlace is a logical monitor: a part of the desktop, on one monitor or mirrored on several.
type gnomePlace struct {
	X, Y       int32
	Scale      float64
	Transform  uint32
	Primary    bool
	Monitors   []gnomeSpec
	Properties gnomeProperties
}

type gnomeProperties map[string]dbus.Variant

func (p gnomeProperties) isTrue(name string) bool { return p[name].Value() == true }

func (p gnomeProperties) number(name string) uint32 {
	number, _ := p[name].Value().(uint32)
	return number
}

func askGNOME(ctx context.Context) *gnomeLayout {
	if _, err := exec.LookPath("gdctl"); err != nil { // it came with GNOME 48
		return nil
	}
	conn, err := dbus.SessionBusPrivateNoAutoStartup(dbus.WithContext(ctx))
	if err != nil {
		return nil
	}
	defer func() { _ = conn.Close() }()
	if conn.Auth(nil) != nil || conn.Hello() != nil {
		return nil
	}
	const name = "org.gnome.Mutter.DisplayConfig"
	var (
		layout     gnomeLayout
		serial     uint32
		properties gnomeProperties
	)
	call := conn.Object(name, "/org/gnome/Mutter/DisplayConfig").CallWithContext(ctx, name+".GetCurrentState", dbus.FlagNoAutoStart)
	if call.Store(&serial, &layout.monitors, &layout.places, &properties) != nil {
		return nil
	}
	return &layout
}

func (s *Session) spellForGNOME(changes, planned []Change) Instruction {
	if slices.ContainsFunc(changes, func(c Change) bool { return !c.setsMode() }) {
		return Instruction{} // Settings has no page for these
	}
	canMake := func(c Change) bool { return s.gnome != nil && s.canName(&c) && s.gnome.modeFor(&c) != nil }
	command := ""
	if !slices.ContainsFunc(changes, func(c Change) bool { return !canMake(c) }) {
		command = s.gnome.command(slices.Concat(changes, slices.DeleteFunc(slices.Clone(planned), func(c Change) bool { return !canMake(c) })))
	}
	if command == "" {
		return Instruction{Note: "In GNOME, that is in Settings > Displays."}
	}
	return Instruction{Command: command, Note: "The rest of this line keeps your layout as it is now. Choose Keep Changes when GNOME asks."}
}

func (l *gnomeLayout) monitor(connector string) (monitor *gnomeMonitor, current *gnomeMode) {
	i := slices.IndexFunc(l.monitors, func(m gnomeMonitor) bool { return m.Spec.Connector == connector })
	if i < 0 {
		return nil, nil
	}
	monitor = &l.monitors[i]
	if j := slices.IndexFunc(monitor.Modes, func(m gnomeMode) bool { return m.Properties.isTrue("is-current") }); j >= 0 {
		current = &monitor.Modes[j]
	}
	return monitor, current
}

// modeFor returns GNOME's mode for a change, or nil if the layout could not stay as it is.
func (l *gnomeLayout) modeFor(c *Change) *gnomeMode {
	monitor, current := l.monitor(c.Monitor.GNOMEName())
	i := slices.IndexFunc(l.places, func(p gnomePlace) bool { return monitor != nil && slices.Contains(p.Monitors, monitor.Spec) })
	if current == nil || i < 0 {
		return nil
	}
	place := &l.places[i]
	const variable = "+vrr" // each mode is listed again with this ending
	j := slices.IndexFunc(monitor.Modes, func(m gnomeMode) bool {
		return int(m.Width) == c.Mode.Width && int(m.Height) == c.Mode.Height && math.Abs(m.RefreshHz-c.Mode.RefreshHz()) < 0.001 &&
			!m.Properties.isTrue("is-interlaced") && strings.HasSuffix(m.ID, variable) == strings.HasSuffix(current.ID, variable)
	})
	if j < 0 {
		return nil
	}
	mode := &monitor.Modes[j]
	resizes := mode.Width != current.Width || mode.Height != current.Height
	if resizes && (!l.endsItsRow(place) || !slices.Contains(mode.Scales, place.Scale)) {
		return nil
	}
	return mode
}

// endsItsRow tells whether a place can grow or shrink with no overlap and no space, both of which Mutter refuses.
func (l *gnomeLayout) endsItsRow(place *gnomePlace) bool {
	return len(place.Monitors) == 1 && !slices.ContainsFunc(l.places, func(other gnomePlace) bool { return other.X > place.X || other.Y != place.Y })
}

// gdctlTransforms has gdctl's word for each of Mutter's numbers, but for the last two, which gdctl 48 swaps.
var gdctlTransforms = [...]string{"normal", "90", "180", "270", "flipped", "flipped-90"}

// command returns "" where gdctl would lose a setting.
func (l *gnomeLayout) command(changes []Change) string {
	words := []string{"gdctl set --persistent"}
	for _, place := range l.places {
		if int(place.Transform) >= len(gdctlTransforms) {
			return ""
		}
		words = append(words, "--logical-monitor")
		if place.Primary {
			words = append(words, "--primary")
		}
		words = append(words, fmt.Sprintf("--x %d --y %d --scale %s", place.X, place.Y, strconv.FormatFloat(place.Scale, 'g', 5, 64)))
		if place.Transform != 0 {
			words = append(words, "--transform", gdctlTransforms[place.Transform])
		}
		for _, spec := range place.Monitors {
			options := l.monitorOptions(spec.Connector, changes)
			if options == "" {
				return ""
			}
			words = append(words, options)
		}
	}
	for _, monitor := range l.monitors {
		if monitor.Properties.isTrue("is-for-lease") {
			words = append(words, "--for-lease-monitor", safetext.ShellWord(monitor.Spec.Connector))
		}
	}
	return strings.Join(words, " ")
}

func (l *gnomeLayout) monitorOptions(connector string, changes []Change) string {
	const hdr, automaticRange = 1, 1
	monitor, mode := l.monitor(connector)
	if mode == nil || monitor.Properties.isTrue("is-underscanning") || monitor.Properties.number("color-mode") > hdr || monitor.Properties.number("rgb-range") > automaticRange {
		return ""
	}
	if i := slices.IndexFunc(changes, func(c Change) bool { return c.Monitor.GNOMEName() == connector }); i >= 0 {
		mode = l.modeFor(&changes[i])
	}
	options := "--monitor " + safetext.ShellWord(connector) + " --mode " + safetext.ShellWord(mode.ID)
	if monitor.Properties.number("color-mode") == hdr {
		options += " --color-mode bt2100"
	}
	return options
}
