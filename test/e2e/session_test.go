package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"displayd/internal/demo"
	"displayd/internal/edid"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/drm/fakesys"
	"displayd/internal/video/timing"
)

// uhd60 is VIC 97, which the sample monitor lists beside its own fastest mode, uhd144.
var uhd60 = timing.Timing{PixelClock: 594000, Width: 3840, HSyncStart: 4016, HSyncEnd: 4104, HTotal: 4400, Height: 2160, VSyncStart: 2168, VSyncEnd: 2178, VTotal: 2250}

func (bed *testbed) uhd144() timing.Timing {
	decoded, err := edid.Decode(bed.monitor("Alpha").EDID)
	must(bed.tb, err)
	return decoded.Modes[0].Timing
}

const tooSlow = "faster-mode-offered"

// healthyTestbed serves Alpha at its best on DP-1, beside an empty DP-2.
func healthyTestbed(tb testing.TB) *testbed {
	bed := newTestbed(tb)
	bed.addCard("card0")
	bed.set("card0-DP-1", bed.monitor("Alpha"))
	bed.set("card0-DP-2", fakesys.Connector{})
	bed.light(bed.uhd144(), timing.Timing{})
	bed.serveRoot()
	return bed
}

// serveRoot returns once the findings at the start are known.
func (bed *testbed) serveRoot() {
	bed.daemon = bed.start(exec.Command(bed.program, "serve", "--root", bed.folder, "--bus", string(bed.address)))
	bed.daemon.await(" ready ")
	bed.diagnosis()
}

// light sets the modes of DP-1 and DP-2 as a compositor does, with no event.
func (bed *testbed) light(first, second timing.Timing) {
	must(bed.tb, bed.machine().SetState("card0", fakesys.Output{Name: "DP-1", Mode: first}, fakesys.Output{Name: "DP-2", Mode: second}))
}

// blank puts the monitors to sleep in their modes.
func (bed *testbed) blank() {
	state, err := os.ReadFile(bed.folder + "/sys/kernel/debug/dri/0/state")
	must(bed.tb, err, bed.machine().SetDebugFile("card0", "state", strings.ReplaceAll(string(state), "\tactive=1", "\tactive=0")))
}

func (bed *testbed) diagnosis() string {
	return bed.busctl("get-property", busName, managerPath, managerIface, "Diagnosis")
}

// readModes has the daemon read the modes in use anew. For a moment after one reading, that one would do.
func (bed *testbed) readModes() {
	time.Sleep(300 * time.Millisecond)
	bed.property("card0-DP-1", "Current")
}

func (bed *testbed) plug(port string, connector fakesys.Connector) {
	bed.set(port, connector)
	bed.hotplug()
}

func (bed *testbed) docked(name string) fakesys.Connector {
	monitor := bed.monitor(name)
	monitor.AuxName = "DPMST"
	return monitor
}

// heard returns the first argument of each signal of one kind, as JSON.
func (m *busMonitor) heard(member string) (arguments []string) {
	for _, signal := range m.allSignals() {
		if signal.Member == member {
			arguments = append(arguments, string(signal.Payload.Data[0]))
		}
	}
	return arguments
}

// await returns the argument of the nth signal of one kind, counted from 1.
func (m *busMonitor) await(member string, n int) string {
	m.testbed.tb.Helper()
	eventually(m.testbed.tb, fmt.Sprint(member, " number ", n), true, func() bool { return len(m.heard(member)) >= n })
	return m.heard(member)[n-1]
}

func (m *busMonitor) expectCount(member string, want int) {
	m.testbed.tb.Helper()
	if got := m.heard(member); len(got) != want {
		m.testbed.tb.Errorf("%d %s signals, want %d: %s", len(got), member, want, got)
	}
}

func (m *busMonitor) expectSettled(n int, want ...string) {
	tb := m.testbed.tb
	tb.Helper()
	var got []string
	for _, object := range parseJSON[[]string](tb, m.await("Settled", n)) {
		got = append(got, path.Base(object))
	}
	if !slices.Equal(got, want) {
		tb.Errorf("Settled number %d has %q, want %q", n, got, want)
	}
}

func TestSettledComesOnceForADock(t *testing.T) {
	t.Parallel()
	bed := newTestbed(t)
	bed.set("card0-eDP-1", bed.sample(demo.LaptopPanel))
	bed.serve()
	signals := bed.monitorBus()

	t.Log("events that change no monitor")
	bed.hotplug()
	bed.plug("card0-DP-2", fakesys.Connector{})
	bed.rescan()
	time.Sleep(2 * time.Second)
	signals.expectCount("Settled", 0)

	t.Log("three monitors, of which one shows its EDID much later, and with no event")
	bed.plug("card0-DP-5", bed.docked("Left"))
	time.Sleep(200 * time.Millisecond)
	bed.plug("card0-DP-6", fakesys.Connector{Status: drm.Connected, AuxName: "DPMST"})
	time.Sleep(200 * time.Millisecond)
	bed.plug("card0-DP-7", bed.docked("Right"))
	time.Sleep(2 * time.Second)
	must(t, bed.sys.Write("card0-DP-6", "edid", string(bed.monitor("Middle").EDID)))
	signals.expectSettled(1, "card0_DP_5", "card0_DP_6", "card0_DP_7", "card0_eDP_1")
	bed.expectProperty("card0-DP-6", "Model", `s "Middle"`)
	time.Sleep(settleTime)
	signals.expectCount("Settled", 1)

	t.Log("everything goes")
	must(t, bed.sys.Remove("card0-DP-5"), bed.sys.Remove("card0-DP-6"), bed.sys.Remove("card0-DP-7"))
	bed.plug("card0-eDP-1", fakesys.Connector{})
	signals.expectSettled(2)
}

func TestSettledComesForAMonitorThatNeverShowsAnEDID(t *testing.T) {
	t.Parallel()
	bed := healthyTestbed(t)
	signals := bed.monitorBus()
	bed.plug("card0-DP-2", fakesys.Connector{Status: drm.Connected})
	signals.expectSettled(1, "card0_DP_1", "card0_DP_2")
	mustContain(t, signals.await("DiagnosisChanged", 1), "no-edid")
}

func TestFlappingHoldsNothingOffAndRaisesNoStorm(t *testing.T) {
	t.Parallel()
	bed := healthyTestbed(t)
	signals, started := bed.monitorBus(), time.Now()
	eventually(t, "both signals, amid the flapping", true, func() bool {
		for _, status := range []string{"disconnected\n", "connected\n"} {
			must(t, bed.sys.Write("card0-DP-1", "status", status))
			bed.hotplug()
			time.Sleep(150 * time.Millisecond)
		}
		return len(signals.heard("Settled")) >= 2 && len(signals.heard("DiagnosisChanged")) >= 1
	})
	mustContain(t, signals.await("DiagnosisChanged", 1), "flapping")
	if got, most := len(signals.heard("DiagnosisChanged")), int(time.Since(started)/(5*time.Second)); got > most {
		t.Errorf("%d DiagnosisChanged signals, want at most %d", got, most)
	}
	if log := bed.daemon.output(); strings.Count(log, `"flapping"`) != 1 {
		t.Errorf("want one line on the flapping:\n%s", log)
	}
}

func TestDiagnosisFollowsEachKindOfNews(t *testing.T) {
	t.Parallel()
	bed := healthyTestbed(t)
	signals := bed.monitorBus()
	expectTooSlow := func(n int, want bool) {
		t.Helper()
		if findings := signals.await("DiagnosisChanged", n); strings.Contains(findings, tooSlow) != want {
			t.Errorf("signal %d has %s", n, findings)
		}
		if findings := bed.diagnosis(); strings.Contains(findings, tooSlow) != want {
			t.Errorf("after signal %d, Diagnosis is %s", n, findings)
		}
	}
	time.Sleep(settleTime + time.Second)
	signals.expectCount("DiagnosisChanged", 0)

	t.Log("a reading of the mode in use")
	bed.light(uhd60, timing.Timing{})
	bed.readModes()
	expectTooSlow(1, true)
	bed.daemon.await("warn card0-DP-1: ")
	bed.readModes()

	t.Log("Rescan")
	bed.light(bed.uhd144(), timing.Timing{})
	bed.rescan()
	expectTooSlow(2, false)

	t.Log("a hotplug, whose mode is set twice")
	bed.light(bed.uhd144(), uhd60)
	bed.plug("card0-DP-2", bed.monitor("Beta"))
	signals.await("Settled", 1)
	bed.readModes()
	bed.light(bed.uhd144(), bed.uhd144())
	time.Sleep(settleTime)
	signals.expectCount("DiagnosisChanged", 2)

	t.Log("a hotplug, with nobody asking")
	bed.light(bed.uhd144(), uhd60)
	bed.plug("card0-DP-2", bed.monitor("Gamma"))
	expectTooSlow(3, true)
	bed.daemon.await("warn card0-DP-2: ")
	if log := bed.daemon.output(); strings.Count(log, tooSlow) != 2 {
		t.Errorf("want one line for each warning:\n%s", log)
	}
}

func TestDiagnosisFollowsTheConfigWithNoReader(t *testing.T) {
	t.Parallel()
	bed := servedTestbed(t)
	signals := bed.monitorBus()
	bed.saveConfig("[[limit]]\nconnector = \"DP-1\"\npart = \"cable\"\nlink = \"dp-rbr-x1\"\n")
	mustContain(t, signals.await("DiagnosisChanged", 1), "held-back", "card0-DP-1")
	time.Sleep(settleTime)
	signals.expectCount("DiagnosisChanged", 1)
}

func TestSleepChangesNoDiagnosis(t *testing.T) {
	t.Parallel()
	bed := healthyTestbed(t)
	bed.light(uhd60, timing.Timing{})
	bed.readModes()
	signals := bed.monitorBus()
	for range 3 {
		for _, power := range []string{"suspended", "active"} {
			must(t, bed.sys.Write("card0", "device/power/runtime_status", power+"\n"))
			bed.readModes()
			if state := bed.property("card0-DP-1", "DriverState"); strings.Contains(state, "suspended") != (power == "suspended") {
				t.Fatalf("the GPU is %s, and DriverState is %s", power, state)
			}
		}
		bed.blank()
		bed.readModes()
		mustContain(t, bed.property("card0-DP-1", "Current"), `"blanked" b true`)
		bed.light(uhd60, timing.Timing{})
	}
	signals.expectCount("DiagnosisChanged", 0)
	if log := bed.daemon.output(); strings.Count(log, tooSlow) != 1 {
		t.Errorf("want one warning:\n%s", log)
	}
}

func TestWatchStartsWithWhatIsThere(t *testing.T) {
	t.Parallel()
	bed := healthyTestbed(t)
	bed.light(uhd60, timing.Timing{})
	bed.readModes()
	watch, plain := bed.watch("--initial", "--json"), bed.watch("--initial")
	watch.await(`"diagnosis"`)
	bed.plug("card0-DP-1", fakesys.Connector{})
	eventually(t, "the lines", 6, func() int { return strings.Count(watch.stdout.String(), "\n") })

	var got []string
	for line := range strings.Lines(watch.stdout.String()) {
		event := parseJSON[struct {
			Event, Model string
			Initial      bool
			Monitors     *[]struct{ Name, Model string }
		}](t, line)
		got = append(got, fmt.Sprintln(event.Event, event.Model, event.Initial, event.Monitors, strings.Contains(line, `"code":"`+tooSlow)))
	}
	want := []string{
		"connected Alpha true <nil> false\n", "settled  true &[{DP-1 Alpha}] false\n", "diagnosis  true <nil> true\n",
		"disconnected Alpha false <nil> false\n", "settled  false &[] false\n", "diagnosis  false <nil> false\n",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	plain.await("settled: no monitors")
	mustContain(t, plain.output(), "Alpha on card0-DP-1", tooSlow+" (warning) on card0-DP-1")
}

func TestWatchRunsASlowAndFailingCommandForEverySettled(t *testing.T) {
	t.Parallel()
	bed := healthyTestbed(t)
	// The first run holds the others up until the gate is there.
	watch := bed.watch("--json", "--exec", `cd `+bed.folder+`; echo begin $DISPLAYD_COUNT $DISPLAYD_CONNECTORS $#; cat >>input
		until [ -e gate ]; do sleep 0.05; done; echo end; exit 7`)
	const hostile = `$(>x);'"&`
	for i, state := range []fakesys.Connector{bed.monitor(hostile), {}, bed.monitor("Beta")} {
		bed.plug("card0-DP-2", state)
		eventually(t, "settled lines", i+1, func() int { return strings.Count(watch.stdout.String(), `"event":"settled"`) })
	}
	must(t, os.WriteFile(bed.folder+"/gate", nil, 0o644))
	eventually(t, "failures", 3, func() int { return strings.Count(watch.stderr.String(), "exit status 7") })
	const both, end = "begin 2 card0-DP-1 card0-DP-2 0\n", "end\ndisplayd: the --exec command failed: exit status 7\n"
	mustContain(t, watch.stderr.String(), both+end+"begin 1 card0-DP-1 0\n"+end+both+end)

	input, err := os.ReadFile(bed.folder + "/input")
	must(t, err)
	first, _, _ := strings.Cut(string(input), "\n")
	if model := parseJSON[struct{ Monitors []struct{ Model string } }](t, first).Monitors[1].Model; model != hostile {
		t.Errorf("the command read the model %q", model)
	}
	watchedEvents(watch) // all of the output is still JSON

	t.Log("what changes while the daemon is away settles too")
	bed.daemon.signal(syscall.SIGKILL)
	watch.await("the daemon has stopped")
	bed.set("card0-DP-2", fakesys.Connector{})
	bed.serveRoot()
	eventually(t, "failures", 4, func() int { return strings.Count(watch.stderr.String(), "exit status 7") })
}

// example starts a script with displayd on its path, and the test's bus for the system's.
func (bed *testbed) example(script string) *process {
	examples, err := filepath.Abs("../../examples/clients")
	must(bed.tb, err, os.Mkdir(bed.folder+"/bin", 0o755), os.Symlink(bed.program, bed.folder+"/bin/displayd"))
	cmd := exec.Command("sh", "-c", script)
	cmd.Env = append(os.Environ(), "PATH="+bed.folder+"/bin:"+examples+":"+os.Getenv("PATH"),
		"DBUS_SYSTEM_BUS_ADDRESS="+string(bed.address), "XDG_CONFIG_HOME="+bed.folder)
	return bed.start(cmd)
}

func TestWaybarExample(t *testing.T) {
	t.Parallel()
	bed := healthyTestbed(t)
	bar := bed.example("exec waybar.sh")
	bar.await(`1","class":"ok"`)
	bed.light(bed.uhd144(), uhd60)
	bed.plug("card0-DP-2", bed.monitor("<b>R&D"))
	bar.await(`2 !","class":"warning"`)
	mustContain(t, bar.stdout.String(), `Alpha\nDP-2: `, "&lt;b&gt;R&amp;D", "144 Hz")
}

func TestProfileExample(t *testing.T) {
	t.Parallel()
	bed := healthyTestbed(t)
	alpha := strings.Trim(strings.TrimPrefix(bed.property("card0-DP-1", "Identity"), "s "), `"`)
	desk := []string{alpha, strings.Replace(alpha, "Alpha", "Left", 1), strings.Replace(alpha, "Alpha", "Right", 1)}
	must(t, bed.machine().Write("displayd/profiles/desk", "# monitors: "+strings.Join(desk, " ")+"\necho profile desk\n"))
	hook := bed.example("exec displayd watch --initial --exec pick-profile.sh")
	hook.await("has the line: # monitors: " + alpha + "\n")
	bed.plug("card0-DP-5", bed.docked("Right"))
	bed.plug("card0-DP-6", bed.docked("Left"))
	hook.await("profile desk")
	if runs := strings.Count(hook.output(), "rofile "); runs != 2 {
		t.Errorf("want two runs:\n%s", hook.output())
	}
}
