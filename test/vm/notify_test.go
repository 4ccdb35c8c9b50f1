//go:build vm

package vm

import "testing"

// notifyUnit enables the user's unit in a real login, with sway and mako, and runs a monitor below its own size.
func notifyUnit(t *testing.T, m *machine) {
	const (
		shown  = "busctl --user call org.freedesktop.Notifications /fr/emersion/Mako fr.emersion.Mako ListNotifications"
		rescan = "busctl call " + busName + " " + managerPath + " " + busName + ".Manager Rescan"
	)
	await := func(script string) {
		t.Helper()
		m.eventually(t, asUser(sway.inSession(script)))
	}
	native := m.consoleSize(t)
	t.Cleanup(func() { m.root(t, "rm -rf /home/tester/.config/systemd /home/tester/.local/state/displayd") })
	m.start(t, sway)

	theirs := decode[[]struct{ Name, Make, Model, Serial string }](t, m.user(t, sway.inSession("swaymsg --raw --type get_outputs")))[0]
	ours := decode[struct {
		MakeModelSerial string `json:"make_model_serial"`
	}](t, m.user(t, "displayd show --json "+theirs.Name))
	expect(t, "the monitor's name in sway", ours.MakeModelSerial, theirs.Make+" "+theirs.Model+" "+theirs.Serial)

	// As with a desktop, it is the session's target that starts the unit.
	m.user(t, sway.inSession(`systemctl --user enable displayd-notify
		systemd-run --user --collect --unit=server -p BindsTo=graphical-session.target -E WAYLAND_DISPLAY=wayland-1 mako`))
	await("systemctl --user is-active displayd-notify; " + shown)
	m.user(t, sway.inSession("swaymsg output "+alwaysPlugged+" mode 800x600"))
	await(rescan + "; " + shown + " | grep 'QEMU Monitor: .*800x600'")
	await("grep below-native .local/state/displayd/notified.json")
	m.waitForLog(t, "warning..warning", "below-native")

	m.user(t, sway.inSession("swaymsg output "+alwaysPlugged+" mode "+native))
	await(rescan + "; test \"$(" + shown + ")\" = 'aa{sv} 0'")
	expect(t, "the unit's restarts", m.user(t, sway.inSession("systemctl --user show --value --property=NRestarts displayd-notify")), "0")
	m.user(t, sway.inSession("systemctl --user stop server graphical-session.target"))
	await("test $(systemctl --user is-active displayd-notify) = inactive")
}
