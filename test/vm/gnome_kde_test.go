//go:build vm && desktops

package vm

import "testing"

var gnome = desktop{
	program:     "mutter --wayland --no-x11",
	environment: "XDG_SESSION_TYPE=wayland XDG_CURRENT_DESKTOP=GNOME WAYLAND_DISPLAY=wayland-0",
	arrange: "gdctl set --logical-monitor --primary --monitor Virtual-2 --transform 90 --scale 2" +
		" --logical-monitor --right-of Virtual-2 --monitor Virtual-1 --mode $(gdctl show --modes | grep -om 1 '800x600@[0-9.]*')",
	layout: "gdctl show | sed -n '/^Logical/,$p'",
}

var kde = desktop{
	program:     "env KWIN_COMPOSE=Q kwin_wayland --drm --no-lockscreen",
	environment: "XDG_SESSION_TYPE=wayland XDG_CURRENT_DESKTOP=KDE WAYLAND_DISPLAY=wayland-0",
	arrange: "kscreen-doctor output.Virtual-2.rotation.left output.Virtual-2.scale.2 output.Virtual-2.position.0,0" +
		" output.Virtual-1.mode.800x600@60 output.Virtual-1.position.540,100",
	layout: `kscreen-doctor --json | grep -E '"(name": "Virtual|x"|y"|scale"|rotation"|enabled")'`,
}

// TestDesktops has an image of its own, with Mesa and both compositors.
func TestDesktops(t *testing.T) {
	t.Parallel()
	m := boot(t, &machine{kernel: stable, desktops: true})
	install(t, m)
	m.root(t, removeBochs)
	m.runEach(t, []step{{"GNOME", modeCommand(gnome)}, {"KDE", modeCommand(kde)}})
}
