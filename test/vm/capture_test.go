//go:build vm

package vm

import (
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// unsaved matches what a capture does not repeat: where it is from, when the mode was read, and the daemon's history.
var unsaved = regexp.MustCompile(`"(time|origin)":"[^"]*"|"reconnects":\d+|"last_seen":\{[^}]*\}`)

// capture has an ordinary user capture the real kernel's state, and replays it after that state has changed.
func capture(t *testing.T, m *machine) {
	m.root(t, "cp "+configFile+" /root/sample.toml")
	defer m.root(t, "cp /root/sample.toml "+configFile+"; rm -f /run/displayd/*.json; systemctl reload displayd")
	m.plug(t, 2560, 1440)
	m.root(t, `printf '[[limit]]\nmonitor = "%s"\npart = "cable"\nlink = "tmds-165"\n' >>`+configFile+` "$(displayd show --json `+alwaysPlugged+
		` | grep -o '"identity":"[^"]*' | head -n 1 | cut -d '"' -f 4)"; systemctl reload displayd`)
	m.root(t, "systemd-run --collect --unit=modetest sh -c 'sleep infinity | modetest -M virtio_gpu -s "+alwaysPlugged+":800x600'")
	m.eventually(t, `grep 'mode: "800x600"' /sys/kernel/debug/dri/0/state`)
	m.eventually(t, "displayd probe "+alwaysPlugged)
	m.eventually(t, "displayd show --json "+alwaysPlugged+" | grep tmds-165")
	m.expectInUse(t, "800x600")

	questions := []string{
		"list --json", "show " + alwaysPlugged + " --json", "modes " + hostPlugged + " --json", "modes " + alwaysPlugged + " --json",
		"check " + alwaysPlugged + " 1024x768@60 --json", "edid decode " + hostPlugged, "doctor --json",
	}
	ask := func(flags string) (answers []string) {
		for _, question := range questions {
			answers = append(answers, unsaved.ReplaceAllString(m.user(t, "displayd "+question+flags+" 2>&1 || echo status $?"), ""))
		}
		return answers
	}
	want := ask("")
	t.Log(m.user(t, "displayd capture -o exact.tar.gz --keep-serials; displayd capture -o anonymous.tar.gz; tar -tzf anonymous.tar.gz"))
	m.root(t, "systemctl stop modetest")
	m.unplug(t)

	m.user(t, "mkdir temporary")
	if diff := cmp.Diff(want, ask(" --root exact.tar.gz")); diff != "" {
		t.Errorf("the capture answers otherwise: %s", diff)
	}
	anonymous := m.user(t, "TMPDIR=temporary displayd show --json --root anonymous.tar.gz "+alwaysPlugged+"; rmdir temporary")
	expect(t, "the mode in use", decode[shown](t, anonymous).inUse(), "800x600")
	expect(t, "whether it came from the reader and not the probe", strings.Contains(anonymous, `"probed"`), false)
	expectIn(t, anonymous, "tmds-165")
}
