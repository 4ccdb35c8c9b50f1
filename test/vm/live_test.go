//go:build vm

package vm

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"
)

const (
	readerSocket = "/run/displayd-reader.socket"
	// alwaysPlugged is the monitor whose mode these steps change.
	alwaysPlugged = "Virtual-1"
	swayEnv       = "XDG_RUNTIME_DIR=/run/sway SWAYSOCK=/run/sway/ipc "
)

// modeInUse follows the driver's figures from debugfs to an ordinary user. Lockdown is last, as it cannot be undone.
func modeInUse(t *testing.T, m *machine) {
	m.runSteps(t, []step{
		{"install", install},
		{"modeset", modeset},
		{"reader's sandbox", readerSandbox},
		{"idle", readerRests},
		{"compositor", compositor},
		{"masked", readerMasked},
		{"hung", readerHangs},
		{"no debugfs", noDebugfs},
		{"lockdown", lockdown},
	})
}

// shown is the part of 'displayd show' that these steps look at.
type shown struct {
	Model   string
	Current *struct {
		Mode struct {
			Width, Height int
			RefreshHz     float64 `json:"refresh_hz"`
		}
	}
	DriverState struct{ Gap string } `json:"driver_state"`
}

// inUse is the size in use, or why it is not known.
func (s shown) inUse() string {
	if s.Current == nil {
		return s.DriverState.Gap
	}
	return fmt.Sprintf("%dx%d", s.Current.Mode.Width, s.Current.Mode.Height)
}

func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	return value
}

// expectInUse asks as an ordinary user. It asks again only if a busy host has made the reader late.
func (m *machine) expectInUse(t *testing.T, want string) (answer shown) {
	t.Helper()
	waitFor(t, func() error {
		answer = decode[shown](t, m.user(t, "displayd show --json "+alwaysPlugged))
		if got := answer.inUse(); got != want && (got == "hung" || got == "not-read") {
			return fmt.Errorf("the mode in use is %s", got)
		}
		return nil
	})
	expect(t, "the mode in use", answer.inUse(), want)
	return answer
}

// consoleSize is the mode that the kernel's console sets: the preferred one.
func (m *machine) consoleSize(t *testing.T) string {
	t.Helper()
	return m.root(t, "head -n 1 /sys/class/drm/card0-"+alwaysPlugged+"/modes")
}

func modeset(t *testing.T, m *machine) {
	m.expectInUse(t, m.consoleSize(t))
	// modetest holds its mode until its input ends. Its first output comes before the modeset, so wait for the kernel.
	m.root(t, "systemd-run --collect --unit=modetest sh -c 'sleep infinity | modetest -M virtio_gpu -s "+alwaysPlugged+":800x600'")
	m.eventually(t, `grep 'mode: "800x600"' /sys/kernel/debug/dri/0/state`)
	m.expectInUse(t, "800x600")
	expectIn(t, m.user(t, "displayd list"), "IN USE", "800x600")
	expectIn(t, m.user(t, "busctl get-property "+busName+" "+objectPath("card0-"+alwaysPlugged)+" "+busName+".Connector Current"), `"width" i 800`)

	m.root(t, "systemctl stop modetest")
	m.eventually(t, `! grep 'mode: "800x600"' /sys/kernel/debug/dri/0/state`)
	m.expectInUse(t, m.consoleSize(t))
}

func readerSandbox(t *testing.T, m *machine) {
	t.Log(m.root(t, "systemd-analyze security --threshold=10 displayd-reader@any.service >/tmp/exposure; tail -n 1 /tmp/exposure"))
	expect(t, "what systemd-analyze verify finds",
		m.root(t, "systemd-analyze verify --man=no displayd-reader.socket displayd-reader@any.service 2>&1"), "")
	expect(t, "the socket", m.root(t, "stat -c '%U %a' "+readerSocket), "displayd 600")
	m.user(t, "test ! -w "+readerSocket)

	const state = "/sys/kernel/debug/dri/0/state"
	m.root(t, "test -r "+state)
	expectIn(t, m.root(t, "! setpriv --reuid=displayd --regid=displayd --clear-groups cat "+state+" 2>&1"), "Permission denied")
	m.root(t, "test ! -e /proc/"+m.mainPID(t)+"/root"+state)

	// All that the reader opens in debugfs. The guest's drivers have no files of their own.
	opened := m.root(t, `strace -f -y -e trace=openat,openat2,getdents64 -o /tmp/trace displayd read-driver >/dev/null
		! grep 'getdents64([0-9]*</sys/kernel/debug' /tmp/trace || echo a listing
		grep -v O_DIRECTORY /tmp/trace | sed -n 's|.*= [0-9]*</sys/kernel/debug/dri/[^/]*/\(.*\)>$|\1|p' | sort -u`)
	expect(t, "what the reader opens", opened, "state")

	files := m.busctl(t, managerPath, busName+".Manager GetDriverFiles")
	expectIn(t, files, "connector[", alwaysPlugged)
	expect(t, "whether users see the planes", strings.Contains(files, "plane["), false)

	// With no daemon to ask, root reads debugfs itself, and a user is told why not.
	const direct = "displayd show --json --config /etc/displayd/displayd.toml " + alwaysPlugged
	expect(t, "the mode that root reads", decode[shown](t, m.root(t, direct)).inUse(), m.consoleSize(t))
	expect(t, "the mode that a user reads", decode[shown](t, m.user(t, direct)).inUse(), "not-permitted")
}

func readerRests(t *testing.T, m *machine) {
	const accepted = "systemctl show displayd-reader.socket --value --property=NAccepted"
	m.eventually(t, "before=$("+accepted+"); sleep 6; test $("+accepted+") = $before")
	expect(t, "the readers left", m.root(t, "systemctl list-units --all --no-legend 'displayd-reader@*'"), "")
	expect(t, "the readers' log", m.root(t, "journalctl --sync; journalctl --quiet --unit='displayd-reader@*' | sed '/Broken pipe/Id'"), "")
}

func compositor(t *testing.T, m *machine) {
	m.root(t, `install -d -m 700 -o tester /run/sway
		systemd-run --collect --unit=seat -E SEATD_VTBOUND=0 seatd -u tester
		until test -S /run/seatd.sock; do sleep 0.2; done
		systemd-run --collect --unit=sway --uid=tester env `+swayEnv+`WLR_RENDERER=pixman WLR_BACKENDS=drm WLR_DRM_DEVICES=/dev/dri/card0 sway --config /dev/null`)
	type output struct {
		Name string
		Mode struct{ Width, Height, Refresh int } `json:"current_mode"`
	}
	const getOutputs = swayEnv + "swaymsg --raw --type get_outputs"
	m.eventually(t, getOutputs+" | grep current_mode")
	for _, size := range []string{"1024x768", "640x480"} {
		m.user(t, swayEnv+"swaymsg output "+alwaysPlugged+" mode "+size)
		m.eventually(t, `grep 'mode: "`+size+`"' /sys/kernel/debug/dri/0/state`)
		theirs, ours := decode[[]output](t, m.user(t, getOutputs))[0], m.expectInUse(t, size).Current.Mode
		t.Logf("sway: %+v, displayd: %+v", theirs, ours)
		expect(t, "sway's output", fmt.Sprintf("%s %dx%d", theirs.Name, theirs.Mode.Width, theirs.Mode.Height), alwaysPlugged+" "+size)
		expect(t, "the refresh rate in mHz", int(math.Round(ours.RefreshHz*1000)), theirs.Mode.Refresh)
	}
	m.root(t, "systemctl stop sway seat")
	m.eventually(t, `! grep 'mode: "640x480"' /sys/kernel/debug/dri/0/state`)
}

// expectAllElseWorks expects the mode in use to be missing for the given reason, and nothing else.
func (m *machine) expectAllElseWorks(t *testing.T, gap string) {
	t.Helper()
	expect(t, "the monitor", m.expectInUse(t, gap).Model, "QEMU Monitor")
	expectIn(t, m.user(t, "displayd check "+alwaysPlugged+" preferred --link dp1.4 --json"), `"fits"`)
	m.plug(t, 2560, 1440)
	m.unplug(t)
}

func readerMasked(t *testing.T, m *machine) {
	m.root(t, "systemctl mask --now displayd-reader.socket; systemctl restart displayd")
	m.expectAllElseWorks(t, "no-reader")

	// The advice is run as it is printed.
	_, advice, _ := strings.Cut(m.user(t, "displayd list"), "try: ")
	expectIn(t, advice, "unmask")
	m.root(t, strings.ReplaceAll(advice, "sudo ", ""))
	m.expectInUse(t, m.consoleSize(t))
}

// overrideReader changes the reader's unit until the step ends.
func (m *machine) overrideReader(t *testing.T, settings string) {
	const folder = "/run/systemd/system/displayd-reader@.service.d"
	m.root(t, "mkdir "+folder+"; printf '[Service]\n"+settings+"\n' >"+folder+"/test.conf; systemctl daemon-reload")
	t.Cleanup(func() { m.root(t, "rm -r "+folder+"; systemctl daemon-reload; systemctl stop 'displayd-reader@*'") })
}

func readerHangs(t *testing.T, m *machine) {
	m.overrideReader(t, "ExecStart=\nExecStart=/bin/sleep infinity")
	m.expectAllElseWorks(t, "hung")
}

func noDebugfs(t *testing.T, m *machine) {
	m.root(t, "systemctl stop sys-kernel-debug.mount; systemctl restart displayd")
	m.expectAllElseWorks(t, "no-debugfs")
	m.root(t, "systemctl start sys-kernel-debug.mount")
}

// Secure Boot sets the same level on Debian.
func lockdown(t *testing.T, m *machine) {
	m.root(t, "echo integrity >/sys/kernel/security/lockdown")
	const writable = "/sys/kernel/debug/dri/0/" + alwaysPlugged + "/force"
	expectIn(t, m.root(t, "! cat "+writable+" 2>&1"), "Operation not permitted")
	modeset(t, m)

	// No driver here has a file that lockdown refuses, so one such file stands in for the state.
	m.overrideReader(t, "BindReadOnlyPaths="+writable+":/sys/kernel/debug/dri/0/state")
	m.expectAllElseWorks(t, "lockdown")
}
