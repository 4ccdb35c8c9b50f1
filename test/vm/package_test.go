//go:build vm

package vm

import "testing"

func install(t *testing.T, m *machine) {
	expect(t, "the system bus", m.root(t, "busctl list >/dev/null; cat /proc/$(systemctl show dbus.service --value --property=MainPID)/comm | cut -c-11"), m.bus)
	m.root(t, "dpkg --install "+deb)
	expectIn(t, m.user(t, "displayd --version"), version)
	expect(t, "the unit at boot", m.unit(t, "UnitFileState"), "enabled")
}

func demo(t *testing.T, m *machine) {
	expectIn(t, m.user(t, "displayd demo"), "eDP-1", "HDMI-A-1")
	expectIn(t, m.user(t, "displayd demo --real"), "Virtual-1", "Virtual-4")
}

func upgrade(t *testing.T, m *machine) {
	m.upgradeWith(t, "dpkg --install "+deb)
}

// upgradeWith checks that installing again restarts the service and keeps the administrator's choices.
func (m *machine) upgradeWith(t *testing.T, command string) {
	t.Helper()
	pid := m.mainPID(t)
	m.root(t, "echo '# edited' >>"+configFile+"; systemctl disable displayd")
	m.root(t, "systemctl stop displayd-reader.socket") // as under the first release, which had none
	m.root(t, command)
	m.waitForSuccessor(t, pid)
	m.root(t, "grep -x '# edited' "+configFile)
	m.expectInUse(t, m.consoleSize(t))
	expect(t, "the unit at boot", m.unit(t, "UnitFileState"), "disabled")
	m.root(t, "systemctl enable displayd")
}

func removal(t *testing.T, m *machine) {
	expect(t, "the unit before removal", m.unit(t, "ActiveState"), "active")
	m.root(t, "dpkg --remove displayd")
	m.expectGone(t)
	// The next way of installing has to make the user itself.
	m.root(t, "test -e "+configFile+"; dpkg --purge displayd; test ! -e /etc/displayd; userdel displayd")
	m.expectNoLinks(t)
}

func (m *machine) expectGone(t *testing.T) {
	t.Helper()
	m.user(t, "! busctl call "+busName+" "+managerPath+" org.freedesktop.DBus.Peer Ping")
	expect(t, "the unit", m.unit(t, "LoadState")+" "+m.unit(t, "ActiveState"), "not-found inactive")
	expect(t, "what still runs", m.root(t, "grep -slx displayd /proc/[0-9]*/comm || true"), "")
	m.root(t, "test ! -e /run/displayd; test ! -e "+readerSocket)
}

func (m *machine) expectNoLinks(t *testing.T) {
	t.Helper()
	expect(t, "what is left in /etc/systemd", m.root(t, "find /etc/systemd -name 'displayd*'"), "")
}

// life installs, uses, upgrades and removes the service by other means than the .deb.
func (m *machine) life(t *testing.T, install, upgrade, remove, program string) {
	t.Helper()
	m.root(t, install)
	m.waitForNames(t, allConnectors)
	expect(t, "the running program", m.root(t, "readlink /proc/"+m.mainPID(t)+"/exe"), program)
	m.upgradeWith(t, upgrade)
	m.root(t, remove+"; test ! -e "+program)
	m.expectGone(t)
	m.expectNoLinks(t)
}

func rpmPackage(t *testing.T, m *machine) {
	const command = "rpm --nodeps " // the guest's rpm database knows none of its packages
	m.life(t, command+"--install "+rpm, command+"--upgrade --replacepkgs "+rpm, command+"--erase displayd", "/usr/bin/displayd")
}

// The guest has no Go, like root's PATH on many machines.
func makeInstall(prefix string) func(*testing.T, *machine) {
	return func(t *testing.T, m *machine) {
		command := "make -C /mnt/checkout PREFIX=" + prefix
		if prefix != "/usr/local" { // no other is on the user's PATH
			m.root(t, "ln -s "+prefix+"/bin/displayd /usr/local/bin/displayd")
			defer m.root(t, "rm /usr/local/bin/displayd")
		}
		m.life(t, command+" install", command+" install", command+" uninstall", prefix+"/bin/displayd")
	}
}
