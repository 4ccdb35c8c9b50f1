//go:build vm

package vm

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
)

const (
	configFile = "/etc/displayd/displayd.toml"
	slowCard   = "has not answered"
)

func (m *machine) unit(t *testing.T, property string) string {
	t.Helper()
	return m.root(t, "systemctl show displayd --value --property="+property)
}

func (m *machine) mainPID(t *testing.T) string {
	t.Helper()
	return m.unit(t, "MainPID")
}

// waitForSuccessor waits for systemd to replace a process. It makes no call
// to the service, since that would start it whatever the unit says.
func (m *machine) waitForSuccessor(t *testing.T, pid string) {
	t.Helper()
	m.eventually(t, `systemctl show displayd --value --property=MainPID | grep -vxE '0|`+pid+`'; systemctl is-active displayd`)
}

func activation(t *testing.T, m *machine) {
	expect(t, "the unit before any call", m.unit(t, "ActiveState"), "inactive")
	// The very first reply holds the first scan, unless the host is so busy
	// that the service took a card for stuck.
	if m.connectorNames(t) != allConnectors {
		m.waitForLog(t, "warning", slowCard)
		m.waitForNames(t, allConnectors)
	}
	m.eventually(t, "systemctl is-active displayd")

	for _, name := range []string{"card0-Virtual-1", bochsOutput} {
		m.waitUntil(t, name, hasModel("QEMU Monitor"))
	}
	expect(t, "an empty connector's status", m.connectors(t)[hostPlugged].Status.Data, "disconnected")
	expectIn(t, m.user(t, "busctl get-property "+busName+" "+managerPath+" "+busName+".Manager Version"), version)
	expectIn(t, m.user(t, "busctl introspect "+busName+" "+objectPath(hostPlugged)), ".CheckMode")
	// The vendor's name comes from hwdata, which the sandbox must not hide.
	expectIn(t, m.user(t, "busctl call "+busName+" "+objectPath(bochsOutput)+" org.freedesktop.DBus.Properties GetAll s "+busName+".Connector"), "Red Hat")
}

func sandbox(t *testing.T, m *machine) {
	process := "/proc/" + m.mainPID(t)
	expect(t, "the service's user", m.root(t, "stat -c %U "+process+"/task"), "displayd")
	expectIn(t, m.root(t, "cat "+process+"/status"),
		"CapEff:\t0000000000000000", "CapBnd:\t0000000000000000", "NoNewPrivs:\t1", "Seccomp:\t2")
	m.root(t, "test -e /dev/dri/card0; test -e "+process+"/root/dev/null; test ! -e "+process+"/root/dev/dri")
	m.root(t, "test $(readlink "+process+"/ns/net) != $(readlink /proc/1/ns/net)")
	t.Log(m.root(t, "systemd-analyze security --threshold=10 displayd >/tmp/exposure; tail -n 1 /tmp/exposure"))
	expect(t, "what systemd-analyze verify finds", m.root(t, "systemd-analyze verify --man=no displayd.service 2>&1"), "")
	warnings := "journalctl --sync; journalctl --quiet --unit=displayd --priority=warning | sed '/" + slowCard + "/d'"
	expect(t, "the service's warnings", m.root(t, warnings), "")
}

func nameIsGuarded(t *testing.T, m *machine) {
	// With the service stopped the name is free, so only the policy can refuse it.
	m.root(t, "systemctl stop displayd")
	expect(t, "how the service ended", m.unit(t, "Result")+" "+m.unit(t, "ExecMainStatus"), "success 0")

	request := "busctl call org.freedesktop.DBus /org/freedesktop/DBus org.freedesktop.DBus RequestName su " + busName + " 4"
	expectIn(t, m.user(t, "! "+request+" 2>&1"), "Access denied")
	expectIn(t, m.user(t, "! displayd serve --run-dir run 2>&1"), busName)
	expect(t, "the answer to root", m.root(t, request), "u 1")

	// Ready means on the bus.
	m.root(t, "systemctl start displayd; busctl --auto-start=no call "+busName+" "+managerPath+" org.freedesktop.DBus.Peer Ping")
}

func killed(t *testing.T, m *machine) {
	m.plug(t, 2560, 1440)
	pid := m.mainPID(t)
	m.root(t, "kill -9 "+pid)
	m.waitForSuccessor(t, pid)
	m.waitUntil(t, hostPlugged, hasStatus("connected"))
	m.unplug(t)
}

func busRestarts(t *testing.T, m *machine) {
	pid := m.mainPID(t)
	m.root(t, "systemctl restart dbus.service")
	m.waitForSuccessor(t, pid)
	m.plug(t, 2560, 1440)
	m.unplug(t)
	// logind does not reconnect by itself, and a later step needs it.
	m.root(t, "systemctl restart systemd-logind")
}

// waitForLog waits for the service to log some text at those syslog priorities.
func (m *machine) waitForLog(t *testing.T, priorities, text string) {
	t.Helper()
	m.eventually(t, "journalctl --output=cat --priority="+priorities+" _SYSTEMD_UNIT=displayd.service | grep -F -- "+quote(text))
}

func configChanges(t *testing.T, m *machine) {
	const name = "card0-Virtual-1"
	pid := m.mainPID(t)
	replacement := func(file string) string {
		return fmt.Sprintf(`printf '[[edid]]\nconnector = "Virtual-1"\nfile = "%s"\n'`, file)
	}
	m.root(t, `cd /etc/displayd; cp displayd.toml /root/sample.toml
		displayd edid build --name Saved --mode 1920x1080@60 -o saved.bin
		displayd edid build --name Reloaded --mode 1920x1080@60 -o reloaded.bin`)

	// Saved by rename, as editors do.
	m.root(t, replacement("saved.bin")+" >/etc/displayd/new; ln /etc/displayd/new /root/unwatched; mv /etc/displayd/new "+configFile)
	m.waitUntil(t, name, hasModel("Saved"))

	// A write through a link in another folder is not seen until SIGHUP.
	m.root(t, replacement("reloaded.bin")+" >/root/unwatched; systemctl reload displayd")
	m.waitUntil(t, name, hasModel("Reloaded"))

	m.root(t, "echo 'lnik = 1' >>"+configFile)
	m.waitForLog(t, "err..warning", "lnik")
	m.waitForLog(t, "info..info", "Virtual-2")
	expect(t, "the model under a bad config", m.connectors(t)[name].Model.Data, "Reloaded")

	m.root(t, "cp /root/sample.toml "+configFile+"; rm /etc/displayd/*.bin")
	m.waitUntil(t, name, hasModel("QEMU Monitor"))
	expect(t, "the service's process", m.mainPID(t), pid)
}

// QEMU has no DisplayPort to probe, so root writes the record that displayd probe would.
func probeRecord(t *testing.T, m *machine) {
	m.plug(t, 2560, 1440)
	hash, _, _ := strings.Cut(m.root(t, "sha256sum /sys/class/drm/"+hostPlugged+"/edid"), " ")
	record := `{"connector":` + strconv.Quote(hostPlugged) + `,"edid_sha256":` + strconv.Quote(hash) +
		`,"time":"2026-01-01T00:00:00Z","driver":{"ceiling":"dp-rbr-x1"}}`
	const file = "/run/displayd/" + hostPlugged + ".json"
	measured := asUser("busctl call " + busName + " " + objectPath(hostPlugged) +
		" org.freedesktop.DBus.Properties GetAll s " + busName + ".Connector | grep -F dp-rbr-x1")

	m.root(t, "echo "+quote(record)+" >/run/displayd/new; chmod 644 /run/displayd/new; mv /run/displayd/new "+file)
	m.eventually(t, measured)
	m.root(t, "systemctl restart displayd")
	m.eventually(t, measured)

	m.root(t, "chown root:root "+file) // in case systemd handed it over at the restart
	m.unplug(t)
	m.eventually(t, "test ! -e "+file)
}
