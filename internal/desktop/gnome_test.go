package desktop

import (
	"strings"
	"testing"

	"github.com/godbus/dbus/v5"
)

// gnomeDesk is a panel, and to its right a rotated HDR monitor with VRR on. Names of modes and
// properties are those of meta-monitor.c and meta-monitor-manager.c in Mutter 48.
func gnomeDesk() *Session {
	modes := func(current string) (modes []gnomeMode) {
		for _, ending := range []string{"", "+vrr"} {
			modes = append(modes,
				gnomeMode{ID: "1920x1080@60.000" + ending, Width: 1920, Height: 1080, RefreshHz: 60, Scales: []float64{1, 1.25}},
				gnomeMode{ID: "1920x1080@120.000" + ending, Width: 1920, Height: 1080, RefreshHz: 120, Scales: []float64{1, 1.25}},
				gnomeMode{ID: "3840x2160@60.000" + ending, Width: 3840, Height: 2160, RefreshHz: 60, Scales: []float64{1, 1.25, 2}})
		}
		for i := range modes {
			modes[i].Properties = gnomeProperties{"is-current": dbus.MakeVariant(modes[i].ID == current)}
		}
		return modes
	}
	panel, external := gnomeSpec{Connector: "eDP-1"}, gnomeSpec{Connector: "HDMI-1"}
	return &Session{Desktop: GNOME, Monitors: []*Monitor{monitor("eDP-1"), monitor("HDMI-A-1")}, gnome: &gnomeLayout{
		monitors: []gnomeMonitor{
			{panel, modes("1920x1080@60.000"), gnomeProperties{}},
			{external, modes("1920x1080@60.000+vrr"), gnomeProperties{"color-mode": dbus.MakeVariant(uint32(1))}},
		},
		places: []gnomePlace{{Scale: 1.25, Primary: true, Monitors: []gnomeSpec{panel}}, {X: 1536, Scale: 1, Transform: 1, Monitors: []gnomeSpec{external}}},
	}}
}

func TestGdctlIsGivenTheWholeLayoutAndTheWholePlan(t *testing.T) {
	s := gnomeDesk()
	plan := []Change{{Monitor: s.Monitors[0], Mode: fullHD120}, {Monitor: s.Monitors[1], Mode: uhd60}}
	const want = "gdctl set --persistent --logical-monitor --primary --x 0 --y 0 --scale 1.25 --monitor eDP-1 --mode 1920x1080@120.000 " +
		"--logical-monitor --x 1536 --y 0 --scale 1 --transform 90 --monitor HDMI-1 --mode 3840x2160@60.000+vrr --color-mode bt2100"
	for i := range plan {
		if got := s.Spell(plan[i:i+1], plan); got.Command != want {
			t.Errorf("got %s", got.Command)
		}
	}
}

func TestGNOMEGetsItsSettingsWhereGdctlWouldLoseSomething(t *testing.T) {
	for title, spoil := range map[string]func(*Session){
		"no answer":                func(s *Session) { s.gnome = nil },
		"a neighbour to its right": func(s *Session) { s.gnome.places[0].X, s.gnome.places[1].X = 1080, 0 },
		"a neighbour below":        func(s *Session) { s.gnome.places[0].Y = 1920 },
		"a scale that would go":    func(s *Session) { s.gnome.places[1].Scale = 1.5 },
		"a monitor that is off":    func(s *Session) { s.gnome.places = s.gnome.places[:1] },
		"a mode that GNOME lacks":  func(s *Session) { s.gnome.monitors[1].Modes = s.gnome.monitors[1].Modes[:5] },
		"underscan on another":     func(s *Session) { s.gnome.monitors[0].Properties["is-underscanning"] = dbus.MakeVariant(true) },
		"a mirror": func(s *Session) {
			s.gnome.places[0].Monitors = append(s.gnome.places[0].Monitors, s.gnome.places[1].Monitors...)
			s.gnome.places = s.gnome.places[:1]
		},
	} {
		s := gnomeDesk()
		spoil(s)
		if got := s.Spell([]Change{{Monitor: s.Monitors[1], Mode: uhd60}}, nil); got.Command != "" || !strings.Contains(got.Note, "Settings > Displays") {
			t.Errorf("%s: %+v", title, got)
		}
	}
}
