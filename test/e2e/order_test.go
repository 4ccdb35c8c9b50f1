package e2e

import (
	"context"
	"fmt"
	"os/exec"
	"strings"
	"sync"
	"testing"

	"github.com/godbus/dbus/v5"
	"github.com/google/go-cmp/cmp"

	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/drm/fakesys"
)

type variants = map[string]dbus.Variant

// swapWithoutPause puts monitor after monitor on a port, each with a new name,
// until stop is called.
func (bed *testbed) swapWithoutPause(port string) (stop func()) {
	ctx, cancel := context.WithCancel(bed.tb.Context())
	manager := bed.dial().Object(busName, managerPath)
	var swapping sync.WaitGroup
	swapping.Go(func() {
		for i := 0; ctx.Err() == nil; i++ {
			if err := bed.sys.Write(port, "edid", string(bed.monitor(fmt.Sprint("Unit ", i)).EDID)); err != nil {
				bed.tb.Error(err)
			}
			bed.hotplug()
			manager.Call("org.freedesktop.DBus.Peer.Ping", 0) // keeps pace with the daemon
		}
	})
	stop = func() {
		cancel()
		swapping.Wait()
	}
	bed.tb.Cleanup(stop)
	return stop
}

// A connection receives messages in the order in which they were sent, and godbus
// numbers them. So each reply must repeat what the last signal before it said.
func TestRepliesAgreeWithTheSignalsBeforeThem(t *testing.T) {
	t.Parallel()
	const port, swaps = "card0-DP-1", 150
	bed := servedTestbed(t)
	conn, signals := bed.dial(), make(chan *dbus.Signal, 16)
	conn.Signal(signals)
	must(t, conn.AddMatchSignal(dbus.WithMatchMember("PropertiesChanged")))
	path := dbus.ObjectPath(objectOf(port))
	connector, manager := conn.Object(busName, path), conn.Object(busName, managerPath)

	type reply struct {
		method, model string
		at            dbus.Sequence
	}
	var replies []reply
	var models []string
	var signalled []dbus.Sequence
	takeSignal := func(signal *dbus.Signal) {
		if signal.Path == path {
			if model, changed := signal.Body[1].(variants)["Model"]; changed {
				models, signalled = append(models, model.Value().(string)), append(signalled, signal.Sequence)
			}
		}
	}
	stop := bed.swapWithoutPause(port)
	for len(models) < swaps {
		objects := manager.Go("org.freedesktop.DBus.ObjectManager.GetManagedObjects", 0, nil)
		all := connector.Go(propertiesIface+".GetAll", 0, nil, connectorIface)
		one := connector.Go(propertiesIface+".Get", 0, nil, connectorIface, "Model")
		must(t, (<-objects.Done).Err, (<-all.Done).Err, (<-one.Done).Err)
		for call, model := range map[*dbus.Call]dbus.Variant{
			objects: objects.Body[0].(map[dbus.ObjectPath]map[string]variants)[path][connectorIface]["Model"],
			all:     all.Body[0].(variants)["Model"],
			one:     one.Body[0].(dbus.Variant),
		} {
			replies = append(replies, reply{call.Method, model.Value().(string), call.ResponseSequence})
		}
		for len(signals) > 0 {
			takeSignal(<-signals)
		}
	}
	stop()
	bed.set(port, bed.monitor("Last"))
	bed.rescan()
	for models[len(models)-1] != "Last" {
		takeSignal(<-signals)
	}

	for _, r := range replies {
		want := "Alpha"
		for i := 0; i < len(models) && signalled[i] < r.at; i++ {
			want = models[i]
		}
		if r.model != want {
			t.Errorf("%s said %q after the signal for %q", r.method, r.model, want)
		}
	}
}

func (bed *testbed) watch(flags ...string) *process {
	watch := bed.start(exec.Command(bed.program, append([]string{"watch", "--bus", string(bed.address)}, flags...)...))
	watch.await("Watching")
	return watch
}

// watchedEvents returns what `watch --json` says of connectors, as "connected Alpha".
func watchedEvents(watch *process) (events []string) {
	for line := range strings.Lines(watch.stdout.String()) {
		event := parseJSON[struct{ Event, Model string }](watch.tb, line)
		if event.Event != "settled" && event.Event != "diagnosis" {
			events = append(events, event.Event+" "+event.Model)
		}
	}
	return events
}

func TestWatchStartedAmidChangesMissesNone(t *testing.T) {
	t.Parallel()
	bed := servedTestbed(t)
	stop := bed.swapWithoutPause("card0-DP-1")
	var watches []*process
	for range 10 {
		watches = append(watches, bed.watch())
	}
	stop()
	bed.set("card0-DP-1", bed.monitor("Last"))
	bed.rescan()
	bed.daemon.await(" Last")

	swapsIn := func(text string) (swaps string) {
		for line := range strings.Lines(text) {
			if _, swap, found := strings.Cut(line, "swapped: "); found {
				swaps += strings.TrimSpace(swap[:strings.IndexAny(swap, "({")]) + "\n"
			}
		}
		return swaps
	}
	for _, watch := range watches {
		watch.await(" Last")
		if seen := swapsIn(watch.stdout.String()); !strings.HasSuffix(swapsIn(bed.daemon.output()), seen) {
			t.Errorf("watch saw:\n%s\nwhich is not how the log ends:\n%s", seen, bed.daemon.output())
		}
	}
}

func TestWatchHearsOnlyTheDaemon(t *testing.T) {
	t.Parallel()
	bed := servedTestbed(t)
	watch, other := bed.watch("--json"), bed.dial()
	var names []string
	must(t, other.BusObject().Call("org.freedesktop.DBus.ListNames", 0).Store(&names))
	for _, name := range names {
		if strings.HasPrefix(name, ":") {
			emit := []string{"emit", "--destination=" + name}
			bed.busctl(append(emit, objectOf("card0-DP-1"), propertiesIface, "PropertiesChanged", "sa{sv}as", connectorIface, "1", "HasMonitor", "b", "false", "0")...)
			bed.busctl(append(emit, "/org/freedesktop/DBus", "org.freedesktop.DBus", "NameOwnerChanged", "sss", busName, ":1.1", "")...)
		}
	}
	bed.set("card0-DP-2", bed.monitor("Beta"))
	bed.rescan()
	watch.await("Beta")
	if diff := cmp.Diff([]string{"connected Beta"}, watchedEvents(watch)); diff != "" || strings.Contains(watch.output(), "stopped") {
		t.Error(watch.output())
	}
}

func TestASwapBehindALostEDIDIsASwapEverywhere(t *testing.T) {
	t.Parallel()
	bed := servedTestbed(t)
	signals, watch := bed.monitorBus(), bed.watch("--json")
	bed.set("card0-DP-1", fakesys.Connector{Status: drm.Connected})
	bed.rescan()
	expectEntry(t, signals.expect("PropertiesChanged card0_DP_1")[0], "EdidLost", "true")
	bed.set("card0-DP-1", bed.monitor("Beta"))
	bed.rescan()
	got := signals.expect("PropertiesChanged card0_DP_1", "MonitorDisconnected card0_DP_1", "MonitorConnected card0_DP_1")
	expectEntry(t, got[1], "model", `"Alpha"`)
	watch.await("Beta")
	if diff := cmp.Diff([]string{"edid ", "swapped Beta"}, watchedEvents(watch)); diff != "" {
		t.Error(diff)
	}
	bed.daemon.await("card0-DP-1 swapped: ")
}
