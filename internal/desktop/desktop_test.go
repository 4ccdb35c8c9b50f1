package desktop

import (
	"strings"
	"testing"

	"displayd/internal/kernel/drm"
	"displayd/internal/video/timing"
)

func vic(number int) timing.Timing {
	entry, _ := timing.VIC(number)
	return entry.Timing
}

var (
	fullHD60, fullHD120, uhd60 = vic(16), vic(63), vic(97)
	// uhdReduced is CVT-RB's 3840x2160 at 59.997 Hz.
	uhdReduced = timing.Timing{PixelClock: 533250, Width: 3840, HTotal: 4000, Height: 2160, VTotal: 2222}
)

func monitor(name string) *Monitor {
	return &Monitor{Key: drm.Key{Card: "card0", Name: name}, Current: fullHD60}
}

func TestDetect(t *testing.T) {
	for environment, want := range map[string]Desktop{
		"XDG_CURRENT_DESKTOP=ubuntu:GNOME WAYLAND_DISPLAY=w DISPLAY=:0": GNOME,
		"XDG_CURRENT_DESKTOP=KDE XDG_SESSION_TYPE=wayland":              KDE,
		"XDG_CURRENT_DESKTOP=KDE XDG_SESSION_TYPE=x11":                  X11,
		"XDG_CURRENT_DESKTOP=sway:wlroots":                              Sway,
		"XDG_CURRENT_DESKTOP=LXQt:labwc":                                Wlroots,
		"XDG_CURRENT_DESKTOP=COSMIC":                                    COSMIC,
		"XDG_CURRENT_DESKTOP=Hyprland":                                  Hyprland,
		"NIRI_SOCKET=s DISPLAY=:0":                                      Niri,
		"SWAYSOCK=s XDG_SESSION_TYPE=tty":                               Sway,
		"DISPLAY=:0 XDG_SESSION_TYPE=tty":                               X11,
		"DISPLAY=:0 WAYLAND_DISPLAY=w XDG_CURRENT_DESKTOP=weston":       None,
		"DISPLAY=localhost:10 SSH_CONNECTION=c":                         None,
		"DISPLAY=:0 SUDO_USER=u":                                        None,
		"":                                                              None,
	} {
		variables := map[string]string{}
		for pair := range strings.FieldsSeq(environment) {
			name, value, _ := strings.Cut(pair, "=")
			variables[name] = value
		}
		if got := Detect(func(name string) string { return variables[name] }); got != want {
			t.Errorf("%s: got %s, want %s", environment, got, want)
		}
	}
}

func TestEachToolSetsAModeAndLightsAMonitor(t *testing.T) {
	lit, off := monitor("HDMI-A-1"), monitor("DP-2")
	off.Off = true
	const wlrRandr = "wlr-randr --output HDMI-A-1 --mode 1920x1080@120.000Hz && wlr-randr --output DP-2 --on --mode 3840x2160@59.997Hz"
	for d, want := range map[Desktop]string{
		KDE:      "kscreen-doctor output.HDMI-A-1.mode.1920x1080@120 && kscreen-doctor output.DP-2.enable output.DP-2.mode.3840x2160@60",
		Sway:     "swaymsg output HDMI-A-1 mode 1920x1080@120.000Hz && swaymsg output DP-2 enable mode 3840x2160@59.997Hz",
		Niri:     "niri msg output HDMI-A-1 mode 1920x1080@120.000 && niri msg output DP-2 mode 3840x2160@59.997 && niri msg output DP-2 on",
		COSMIC:   "cosmic-randr mode HDMI-A-1 1920 1080 --refresh 120.000 && cosmic-randr mode DP-2 3840 2160 --refresh 59.997",
		X11:      "xrandr --output HDMI-1 --mode 1920x1080 --rate 120 && xrandr --output DP-2 --mode 3840x2160 --rate 59.997",
		Wlroots:  wlrRandr,
		Hyprland: wlrRandr,
		GNOME:    "",
		None:     "",
	} {
		session := Session{Desktop: d, Monitors: []*Monitor{lit, off}}
		got := session.Spell([]Change{{Monitor: lit, Mode: fullHD120}, {Monitor: off, Mode: uhdReduced}}, nil)
		if got.Command != want || (got.Note == "") != (d == None) {
			t.Errorf("%s: %+v", d, got)
		}
	}
}

func TestNoCommandWhereItMightMeanSomethingElse(t *testing.T) {
	docked, twice, nvidia := monitor("DP-4"), monitor("DP-1"), monitor("DP-2")
	docked.OnDock, docked.Modes, nvidia.OwnXNames = true, []timing.Timing{uhd60, uhdReduced}, true
	others := []*Monitor{docked, twice, nvidia, {Key: drm.Key{Card: "card0", Name: "DP-1"}}}
	for title, c := range map[string]struct {
		desktop Desktop
		change  Change
	}{
		"two timings of 60 Hz on a dock": {KDE, Change{Monitor: docked, Mode: uhdReduced}},
		"X names a dock's ports":         {X11, Change{Monitor: docked, Mode: uhd60}},
		"an X driver's own names":        {X11, Change{Monitor: nvidia, Mode: uhd60}},
		"two connectors of one name":     {Sway, Change{Monitor: twice, Mode: uhd60}},
		"a name that a shell would read": {Sway, Change{Monitor: monitor("DP-1;reboot"), Mode: uhd60}},
		"an interlaced mode":             {Wlroots, Change{Monitor: docked, Mode: vic(5)}},
		"a property that the tool lacks": {Sway, Change{Monitor: docked, FullRange: true}},
	} {
		if got := (&Session{Desktop: c.desktop, Monitors: others}).Spell([]Change{c.change}, nil); got.Command != "" {
			t.Errorf("%s: %s", title, got.Command)
		}
	}
}

// The layout is that of xrandr 1.5 with --props. amdgpu's X driver counts from 0.
func TestXNamesAMonitorByItsEDID(t *testing.T) {
	const listing = "Screen 0: minimum 320 x 200, current 3840 x 1080, maximum 16384 x 16384\n" +
		"HDMI-A-1 connected 1920x1080+0+0\n\tEDID: \n\t\t00ff\n\t\t02\n\tmax bpc: 8 \n\t\t16\n   1920x1080     60.00*+\n" +
		"DisplayPort-0 disconnected\n\tEDID: \n\t\t00ff01\n" +
		"HDMI-A-0 connected primary 1920x1080+1920+0\n\tEDID: \n\t\t00ff\n\t\t01\n"
	first, second := monitor("HDMI-A-1"), monitor("HDMI-A-2")
	first.EDID, first.OwnXNames, second.EDID = []byte{0, 0xff, 1}, true, []byte{0, 0xff, 2}
	session := Session{Desktop: X11, Monitors: []*Monitor{first, second}, x11: parseXrandr(listing)}
	const want = "xrandr --output HDMI-A-0 --set 'Broadcast RGB' Full && xrandr --output HDMI-A-1 --set 'max bpc' 10"
	if got := session.Spell([]Change{{Monitor: first, FullRange: true}, {Monitor: second, MaxDepth: 10}}, nil); got.Command != want {
		t.Errorf("got %s", got.Command)
	}
}

func TestXDoesNotTakeAMonitorForItsTwin(t *testing.T) {
	listed, unlisted := monitor("DP-1"), monitor("DP-4")
	listed.EDID, unlisted.EDID, unlisted.Card = []byte{1}, []byte{1}, "card1"
	session := Session{Desktop: X11, Monitors: []*Monitor{listed, unlisted}, x11: []xOutput{{"DP-1", []byte{1}}}}
	for m, want := range map[*Monitor]string{listed: "xrandr --output DP-1 --mode 3840x2160 --rate 60", unlisted: ""} {
		if got := session.Spell([]Change{{Monitor: m, Mode: uhd60}}, nil); got.Command != want {
			t.Errorf("%s: got %s", m.Name, got.Command)
		}
	}
}
