//go:build vm

package vm

import (
	"testing"
)

// desktop is a compositor or an X server, which runs in a real login session.
type desktop struct {
	program string
	// environment is what the programs of its session find.
	environment string
	// arrange turns Virtual-2 upright and puts it first. Virtual-1 goes to its right, at 800x600.
	arrange string
	// layout prints each monitor's position, scale and rotation.
	layout string
}

const sessionEnvironment = "XDG_RUNTIME_DIR=/run/user/1000 DBUS_SESSION_BUS_ADDRESS=unix:path=/run/user/1000/bus LANG=C.UTF-8 "

var sway = desktop{
	program:     "env WLR_RENDERER=pixman WLR_DRM_DEVICES=/dev/dri/card0 sway --config /dev/null",
	environment: "XDG_SESSION_TYPE=wayland XDG_CURRENT_DESKTOP=sway SWAYSOCK=/run/user/1000/sway WAYLAND_DISPLAY=wayland-1",
	arrange:     "swaymsg 'output Virtual-2 transform 90 scale 2 position 0 0; output Virtual-1 mode 800x600 position 540 100'",
	layout:      "swaymsg --pretty --type get_outputs | grep -E 'Output|Position|Scale factor|Transform'",
}

var xorg = desktop{
	program:     "Xorg :0 vt1 -keeptty -noreset",
	environment: "XDG_SESSION_TYPE=x11 DISPLAY=:0",
	arrange:     "xrandr --output Virtual-2 --auto --rotate left --pos 0x0 --output Virtual-1 --mode 800x600 --pos 1080x100",
	layout:      `xrandr | sed -nE 's/^(Virtual-[12]) connected (primary )?[0-9]+x[0-9]+([^(]*).*/\1 \2\3/p'`,
}

// start logs the user in on the first console, until the test ends.
func (m *machine) start(t *testing.T, d desktop) {
	t.Helper()
	m.root(t, "systemd-run --collect --unit=desktop --uid=tester -p PAMName=login -p TTYPath=/dev/tty1 -p TTYReset=yes"+
		" -p StandardInput=tty -p StandardOutput=journal -p StandardError=journal"+
		" $(printf -- '-E %s ' "+sessionEnvironment+d.environment+") env -u WAYLAND_DISPLAY -u DISPLAY "+d.program)
	t.Cleanup(func() {
		m.root(t, "systemctl stop desktop || true; loginctl terminate-user tester || true")
		m.eventually(t, "! loginctl show-user tester; test $(wc -l </sys/kernel/debug/dri/0/clients) = 1")
	})
	m.eventually(t, "! systemctl is-active desktop || { "+asUser(d.inSession(d.layout+" | grep "+alwaysPlugged))+"; }")
	m.root(t, "systemctl is-active desktop")
}

func (d desktop) inSession(script string) string {
	return "export " + sessionEnvironment + d.environment + "\n" + script
}
