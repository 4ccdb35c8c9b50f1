package e2e

import (
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"displayd/internal/demo"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/drm/fakesys"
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
	bed := newTestbed(t)
	bed.addCard("card1")
	bed.set(port, fakesys.Connector{})
	bed.set("card1-eDP-1", bed.sample(demo.LaptopPanel))
	bed.serve()
	signals := bed.monitorBus()
	watch := bed.watch("--json")
	bed.expectProperty(port, "Status", `s "disconnected"`)
	bed.expectProperty("card1-eDP-1", "BuiltIn", "b true")
	time.Sleep(settleTime)

	t.Log("plug")
	bed.set(port, bed.monitor("Alpha"))
	bed.uevent("change", "drm", "HOTPLUG=1", "CONNECTOR=93")
	got := signals.expect("PropertiesChanged card1_DP_1", "MonitorConnected card1_DP_1")
	expectEntry(t, got[0], "Status", `"connected"`)
	expectEntry(t, got[0], "Driver", "") // it has not changed
	expectEntry(t, got[1], "model", `"Alpha"`)
	if modes := bed.property(port, "Modes"); !strings.HasPrefix(modes, "aa{sv} 36 ") || !strings.Contains(modes, `"width" i 3840 "height" i 2160`) {
		t.Errorf("Modes is %.200s", modes)
	}

	t.Log("swap, with no disconnect between")
	must(t, bed.sys.Write(port, "edid", string(bed.monitor("Beta").EDID)))
	bed.uevent("change", "drm")
	got = signals.expect("PropertiesChanged card1_DP_1", "MonitorDisconnected card1_DP_1", "MonitorConnected card1_DP_1")
	expectEntry(t, got[0], "Status", "")
	expectEntry(t, got[1], "model", `"Alpha"`)
	expectEntry(t, got[2], "model", `"Beta"`)

	t.Log("unplug, with the EDID left behind")
	must(t, bed.sys.Write(port, "status", "disconnected\n"))
	bed.hotplug()
	signals.expect("PropertiesChanged card1_DP_1", "MonitorDisconnected card1_DP_1")
	bed.expectProperty(port, "Modes", "aa{sv} 0")
	bed.expectProperty(port, "Edid", "ay 0")
	mustContain(t, bed.property(port, "LastSeen"), `"model" s "Beta"`)

	t.Log("plug, with an EDID that comes later and with no event")
	bed.set(port, fakesys.Connector{Status: drm.Connected, Modes: bed.monitor("Beta").Modes})
	bed.hotplug()
	got = signals.expect("PropertiesChanged card1_DP_1", "MonitorConnected card1_DP_1")
	must(t, bed.sys.Write(port, "edid", string(bed.monitor("Beta").EDID)))
	expectEntry(t, got[1], "model", `""`)
	got = signals.expect("PropertiesChanged card1_DP_1")
	expectEntry(t, got[0], "Model", `"Beta"`)
	expectEntry(t, got[0], "Reconnects", "1")

	t.Log("a dock's connector comes and goes")
	docked := bed.monitor("Gamma")
	docked.AuxName = "DPMST"
	bed.set("card1-DP-5", docked)
	bed.uevent("add", "drm", "DEVTYPE=drm_connector")
	signals.expect("InterfacesAdded card1_DP_5", "MonitorConnected card1_DP_5")
	bed.expectProperty("card1-DP-5", "Mst", `s "yes"`)
	must(t, bed.sys.Remove("card1-DP-5"))
	bed.uevent("remove", "drm", "DEVTYPE=drm_connector")
	signals.expect("MonitorDisconnected card1_DP_5", "InterfacesRemoved card1_DP_5")
	if tree := bed.busctl("--list", "tree", busName); strings.Contains(tree, "DP_5") || !strings.Contains(tree, objectOf(port)) {
		t.Errorf("the tree is:\n%s", tree)
	}

	watch.await(`"removed"`)
	want := []string{"connected Alpha", "swapped Beta", "disconnected Beta", "connected ", "edid Beta", "added Gamma", "connected Gamma", "disconnected Gamma", "removed Gamma"}
	if diff := cmp.Diff(want, watchedEvents(watch)); diff != "" {
		t.Error(diff)
	}
	bed.daemon.signal(syscall.SIGTERM)
	if status := bed.daemon.wait(); status != 0 {
		t.Errorf("SIGTERM gave exit status %d", status)
	}
	const changes = 7
	if log := bed.daemon.output(); strings.Count(log, " info card1-DP-") != changes {
		t.Errorf("want one log line for each of %d changes:\n%s", changes, log)
	}
}

func TestFirstCardAppearsLater(t *testing.T) {
	t.Parallel()
	bed := newTestbed(t)
	bed.serve()
	mustContain(t, bed.client("list"), "no display connectors")
	unprobed := bed.monitor("Alpha")
	unprobed.Status = drm.Unknown
	bed.addCard("card10")
	bed.set("card10-DP-1", unprobed)
	bed.uevent("add", "drm")
	bed.awaitProperty("card10-DP-1", "Model", `s "Alpha"`)
	bed.expectProperty("card10-DP-1", "Status", `s "unknown"`)
	bed.expectProperty("card10-DP-1", "Driver", `s "amdgpu"`)
}

func TestWakingAndRescanReadAgain(t *testing.T) {
	t.Parallel()
	bed := newTestbed(t)
	bed.set("card0-DP-1", bed.monitor("Alpha"))
	bed.serve()
	time.Sleep(settleTime)

	bed.set("card0-DP-1", bed.monitor("Beta"))
	bed.busctl("emit", "/org/freedesktop/login1", "org.freedesktop.login1.Manager", "PrepareForSleep", "b", "false")
	bed.awaitProperty("card0-DP-1", "Model", `s "Beta"`)

	conn := bed.dial()
	for _, name := range []string{"Gamma", "Delta", "Epsilon"} {
		bed.set("card0-DP-1", bed.monitor(name))
		must(t, conn.Object(busName, managerPath).Call(managerIface+".Rescan", 0).Err)
		bed.expectProperty("card0-DP-1", "Model", `s "`+name+`"`)
	}
}

func TestWatchCatchesUpAfterARestart(t *testing.T) {
	t.Parallel()
	bed := newTestbed(t)
	bed.set("card0-DP-1", bed.monitor("Alpha"))
	bed.set("card0-DP-2", bed.monitor("Still"))
	bed.serve()
	watch := bed.watch()
	bed.daemon.signal(syscall.SIGKILL)
	watch.await("the daemon has stopped")
	bed.set("card0-DP-1", fakesys.Connector{})
	bed.serve()
	watch.await("card0-DP-1  disconnected: ")
	watch.await("settled: ")
	watch.signal(syscall.SIGINT)
	if status := watch.wait(); status != 0 || strings.Contains(watch.output(), "  card0-DP-2  ") {
		t.Errorf("exit status %d after:\n%s", status, watch.output())
	}
}
