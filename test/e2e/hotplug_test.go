package e2e

import (
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"displayd/internal/demo"
	"displayd/internal/drm"
	"displayd/internal/drm/fakesys"
)

// settleTime outlasts the readings that follow a hint. After it, only an event can explain a change.
const settleTime = 5500 * time.Millisecond

func expectEntry(t *testing.T, signal message, key, want string) {
	t.Helper()
	if got := signal.entry(key); got != want {
		t.Errorf("%s has %s = %s, want %s", signal.Member, key, got, want)
	}
}

func TestHotplug(t *testing.T) {
	t.Parallel()
	const port = "card1-DP-1"
	d := newDesk(t)
	d.addCard("card1")
	d.set(port, fakesys.Connector{})
	d.set("card1-eDP-1", d.sample(demo.LaptopPanel))
	d.serve()
	signals := d.monitorBus()
	watch := d.start(exec.Command(d.program, "watch", "--json", "--bus", string(d.address)))
	watch.await("Watching")
	d.expectProperty(port, "Status", `s "disconnected"`)
	d.expectProperty("card1-eDP-1", "BuiltIn", "b true")
	time.Sleep(settleTime)

	t.Log("plug")
	d.set(port, d.monitor("Alpha"))
	d.uevent("change", "drm", "HOTPLUG=1", "CONNECTOR=93")
	got := signals.expect("PropertiesChanged card1_DP_1", "MonitorConnected card1_DP_1")
	expectEntry(t, got[0], "Status", `"connected"`)
	expectEntry(t, got[0], "Driver", "") // it has not changed
	expectEntry(t, got[1], "model", `"Alpha"`)
	if modes := d.property(port, "Modes"); !strings.HasPrefix(modes, "aa{sv} 36 ") || !strings.Contains(modes, `"width" i 3840 "height" i 2160`) {
		t.Errorf("Modes is %.200s", modes)
	}

	t.Log("swap, with no disconnect between")
	must(t, d.sys.Write(port, "edid", string(d.monitor("Beta").EDID)))
	d.uevent("change", "drm")
	got = signals.expect("PropertiesChanged card1_DP_1", "MonitorDisconnected card1_DP_1", "MonitorConnected card1_DP_1")
	expectEntry(t, got[0], "Status", "")
	expectEntry(t, got[1], "model", `"Alpha"`)
	expectEntry(t, got[2], "model", `"Beta"`)

	t.Log("unplug, with the EDID left behind")
	must(t, d.sys.Write(port, "status", "disconnected\n"))
	d.hotplug()
	signals.expect("PropertiesChanged card1_DP_1", "MonitorDisconnected card1_DP_1")
	d.expectProperty(port, "Modes", "aa{sv} 0")
	d.expectProperty(port, "Edid", "ay 0")
	mustContain(t, d.property(port, "LastSeen"), `"model" s "Beta"`)

	t.Log("plug, with an EDID that comes later and with no event")
	d.set(port, fakesys.Connector{Status: drm.Connected, Modes: d.monitor("Beta").Modes})
	d.hotplug()
	got = signals.expect("PropertiesChanged card1_DP_1", "MonitorConnected card1_DP_1")
	must(t, d.sys.Write(port, "edid", string(d.monitor("Beta").EDID)))
	expectEntry(t, got[1], "model", `""`)
	got = signals.expect("PropertiesChanged card1_DP_1")
	expectEntry(t, got[0], "Model", `"Beta"`)
	expectEntry(t, got[0], "Reconnects", "1")

	t.Log("a dock's connector comes and goes")
	docked := d.monitor("Gamma")
	docked.AuxName = "DPMST"
	d.set("card1-DP-5", docked)
	d.uevent("add", "drm", "DEVTYPE=drm_connector")
	signals.expect("InterfacesAdded card1_DP_5", "MonitorConnected card1_DP_5")
	d.expectProperty("card1-DP-5", "Mst", `s "yes"`)
	must(t, d.sys.Remove("card1-DP-5"))
	d.uevent("remove", "drm", "DEVTYPE=drm_connector")
	signals.expect("MonitorDisconnected card1_DP_5", "InterfacesRemoved card1_DP_5")
	if tree := d.busctl("--list", "tree", busName); strings.Contains(tree, "DP_5") || !strings.Contains(tree, objectOf(port)) {
		t.Errorf("the tree is:\n%s", tree)
	}

	watch.await(`"removed"`)
	var events []string
	for line := range strings.Lines(watch.stdout.String()) {
		event := parseJSON[struct{ Event, Model string }](t, line)
		events = append(events, event.Event+" "+event.Model)
	}
	want := []string{"connected Alpha", "swapped Beta", "disconnected Beta", "connected ", "edid Beta", "added Gamma", "removed Gamma"}
	if diff := cmp.Diff(want, events); diff != "" {
		t.Error(diff)
	}
	d.daemon.signal(syscall.SIGTERM)
	if status := d.daemon.wait(); status != 0 {
		t.Errorf("SIGTERM gave exit status %d", status)
	}
	if log := d.daemon.output(); strings.Count(log, " card1-DP-") != len(want) {
		t.Errorf("want one log line for each of %d changes:\n%s", len(want), log)
	}
}

func TestFirstCardAppearsLater(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.serve()
	mustContain(t, d.client("list"), "no display connectors")
	unprobed := d.monitor("Alpha")
	unprobed.Status = drm.Unknown
	d.addCard("card10")
	d.set("card10-DP-1", unprobed)
	d.uevent("add", "drm")
	d.awaitProperty("card10-DP-1", "Model", `s "Alpha"`)
	d.expectProperty("card10-DP-1", "Status", `s "unknown"`)
	d.expectProperty("card10-DP-1", "Driver", `s "amdgpu"`)
}

func TestWakingAndRescanReadAgain(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.set("card0-DP-1", d.monitor("Alpha"))
	d.serve()
	time.Sleep(settleTime)

	d.set("card0-DP-1", d.monitor("Beta"))
	d.busctl("emit", "/org/freedesktop/login1", "org.freedesktop.login1.Manager", "PrepareForSleep", "b", "false")
	d.awaitProperty("card0-DP-1", "Model", `s "Beta"`)

	conn := d.dial()
	for _, name := range []string{"Gamma", "Delta", "Epsilon"} {
		d.set("card0-DP-1", d.monitor(name))
		must(t, conn.Object(busName, managerPath).Call(managerIface+".Rescan", 0).Err)
		d.expectProperty("card0-DP-1", "Model", `s "`+name+`"`)
	}
}

func TestWatchCatchesUpAfterARestart(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.set("card0-DP-1", d.monitor("Alpha"))
	d.set("card0-DP-2", d.monitor("Still"))
	d.serve()
	watch := d.start(exec.Command(d.program, "watch", "--bus", string(d.address)))
	watch.await("Watching")
	d.daemon.signal(syscall.SIGKILL)
	watch.await("the daemon has stopped")
	d.set("card0-DP-1", fakesys.Connector{})
	d.serve()
	watch.await("card0-DP-1  disconnected: ")
	watch.signal(syscall.SIGINT)
	if status := watch.wait(); status != 0 || strings.Contains(watch.output(), "DP-2") {
		t.Errorf("exit status %d after:\n%s", status, watch.output())
	}
}
