package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"displayd/internal/dbusapi/bus"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/drm/fakesys"
	"displayd/internal/video/timing"
)

// desktop is a user's session: a bus of its own, and an X server for dunst.
type desktop struct {
	*testbed
	sessionBus *bus.Private
	env        []string
	// markup is the setting that the next dunst gets.
	markup string
	// calls is a busctl monitor of the session's bus.
	calls *process
}

func newDesktop(bed *testbed) *desktop {
	folder := bed.folder + "/session"
	must(bed.tb, os.Mkdir(folder, 0o700))
	sessionBus, err := bus.StartPrivate(folder)
	must(bed.tb, err)
	bed.tb.Cleanup(sessionBus.Stop)
	d := &desktop{testbed: bed, sessionBus: sessionBus, markup: "full"}

	// Its one socket is abstract, and so belongs to the test's network namespace.
	bed.start(exec.Command("Xvfb", "-displayfd", "1", "-nolock", "-nolisten", "unix", "-nolisten", "tcp", "-noreset", ":9")).await("9\n")
	d.env = []string{"PATH=" + os.Getenv("PATH"), "HOME=" + folder, "DISPLAY=:9", "DBUS_SESSION_BUS_ADDRESS=" + string(sessionBus.Address)}
	d.calls = d.launch("busctl", "--user", "--json=short", "monitor")
	eventually(bed.tb, "busctl monitor is listening", true, func() bool {
		d.launch("busctl", "--user", "list").wait()
		return strings.Contains(d.calls.stdout.String(), "ListNames")
	})
	return d
}

func (d *desktop) launch(program string, args ...string) *process {
	cmd := exec.Command(program, args...)
	cmd.Env = d.env
	return d.start(cmd)
}

func (d *desktop) startDunst() *process {
	config := d.folder + "/session/dunstrc"
	must(d.tb, os.WriteFile(config, []byte("[global]\nmarkup = "+d.markup+"\n"), 0o644))
	dunst := d.launch("dunst", "-config", config)
	d.awaitOnScreen("0")
	return dunst
}

func (d *desktop) startNotify() *process {
	notify := d.launch(d.program, "notify", "--bus", string(d.address))
	notify.await("Watching")
	return notify
}

func (d *desktop) memoryPath() string {
	return d.folder + "/session/.local/state/displayd/notified.json"
}

// awaitOnScreen waits until dunst says that it shows that many notifications.
func (d *desktop) awaitOnScreen(count string) {
	d.tb.Helper()
	eventually(d.tb, "notifications on the screen", "u "+count+"\n", func() string {
		asking := d.launch("busctl", "--user", "get-property", "org.freedesktop.Notifications", "/org/freedesktop/Notifications", "org.dunstproject.cmd0", "displayedLength")
		asking.wait()
		return asking.output()
	})
}

// sent returns the summary and body of each notification so far.
func (d *desktop) sent() (texts []string) {
	for line := range strings.Lines(d.calls.stdout.String()) {
		if strings.HasSuffix(line, "\n") && strings.Contains(line, `"member":"Notify"`) {
			arguments := parseJSON[message](d.tb, line).Payload.Data
			texts = append(texts, parseJSON[string](d.tb, string(arguments[3]))+"\n"+parseJSON[string](d.tb, string(arguments[4])))
		}
	}
	return texts
}

// expectSent waits for as many notifications as there are parts, and wants one part in each.
func (d *desktop) expectSent(parts ...string) {
	d.tb.Helper()
	eventually(d.tb, "enough notifications", true, func() bool { return len(d.sent()) >= len(parts) })
	if sent := d.sent(); len(sent) != len(parts) {
		d.tb.Fatalf("want %d notifications: %q", len(parts), sent)
	}
	for i, part := range parts {
		mustContain(d.tb, d.sent()[i], part)
	}
}

func stop(p *process) {
	p.signal(syscall.SIGTERM)
	if status := p.wait(); status != 0 {
		p.tb.Errorf("%v ended with %d:\n%s", p.cmd.Args, status, p.output())
	}
}

func TestNotifyTellsOnceAndWithdraws(t *testing.T) {
	t.Parallel()
	d := newDesktop(healthyTestbed(t))
	d.startDunst()
	notify := d.startNotify()
	const hostile, escaped = "<b>R&D</b>", "&lt;b&gt;R&amp;D&lt;/b&gt;: "
	d.light(d.uhd144(), uhd60)
	d.plug("card0-DP-2", d.monitor(hostile))
	d.expectSent(escaped)
	mustContain(t, d.sent()[0], "Display problem on DP-2\n", "60 Hz", "display settings", "144 Hz")
	d.awaitOnScreen("1")

	t.Log("it stays while the screen is dark")
	d.light(timing.Timing{}, timing.Timing{})
	d.readModes()
	time.Sleep(time.Second)
	d.awaitOnScreen("1")
	d.light(d.uhd144(), uhd60)
	d.readModes()

	t.Log("it goes once the mode is mended, though nothing says so")
	d.light(d.uhd144(), d.uhd144())
	d.awaitOnScreen("0")

	t.Log("at the next login, on another port, the monitor is let be; but not another")
	stop(notify)
	d.light(uhd60, uhd60)
	d.set("card0-DP-1", d.monitor(hostile))
	d.set("card0-DP-2", d.monitor("Beta"))
	d.rescan()
	d.startNotify()
	d.expectSent(escaped, "Beta: ")

	t.Log("a monitor with the very same finding takes its place")
	d.plug("card0-DP-2", d.monitor("Gamma"))
	d.expectSent(escaped, "Beta: ", "Gamma: ")
	d.awaitOnScreen("1")
}

func TestNotifyOutlivesTheDaemonAndTheServer(t *testing.T) {
	t.Parallel()
	d := newDesktop(healthyTestbed(t))
	stop(d.daemon)
	notify := d.startNotify()
	d.light(uhd60, timing.Timing{})
	d.serveRoot()
	notify.await("waits for a server")
	dunst := d.startDunst()
	d.expectSent("Alpha: ")

	t.Log("both start again, and another program's notification gets the old one's number")
	dunst.signal(syscall.SIGKILL)
	d.daemon.signal(syscall.SIGKILL)
	dunst.wait()
	d.daemon.wait()
	d.markup = "no"
	d.startDunst()
	d.launch("busctl", "--user", "call", "org.freedesktop.Notifications", "/org/freedesktop/Notifications", "org.freedesktop.Notifications",
		"Notify", "susssasa{sv}i", "mail", "0", "", "New mail", "", "0", "0", "0").wait()
	d.light(d.uhd144(), timing.Timing{})
	d.serveRoot()
	d.light(d.uhd144(), uhd60)
	d.plug("card0-DP-2", d.monitor("R&D"))
	d.expectSent("Alpha: ", "New mail", "R&D: ") // this server shows a body as it is
	d.awaitOnScreen("2")

	t.Log("a monitor with no name")
	d.set("card0-DP-2", fakesys.Connector{})
	d.plug("card0-DP-3", fakesys.Connector{Status: drm.Connected})
	d.expectSent("Alpha: ", "New mail", "R&D: ", "Display problem on DP-3\nA monitor")
	d.awaitOnScreen("2")

	d.sessionBus.Stop()
	if status := notify.wait(); status != 1 {
		t.Errorf("with no bus it ended with %d:\n%s", status, notify.output())
	}
}

// The stored file was written by a release, when it told of Alpha's rate.
func TestNotifyRemembersWhatAReleaseStored(t *testing.T) {
	t.Parallel()
	for _, file := range releasedFiles(t, "notified/*.json") {
		d := newDesktop(healthyTestbed(t))
		stored, err := os.ReadFile(file)
		must(t, err, os.MkdirAll(filepath.Dir(d.memoryPath()), 0o700), os.WriteFile(d.memoryPath(), stored, 0o600))
		d.light(uhd60, uhd60)
		d.set("card0-DP-2", d.monitor("Beta"))
		d.rescan()
		d.startDunst()
		d.startNotify()
		d.expectSent("Beta: ")
	}
}
