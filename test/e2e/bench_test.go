package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/godbus/dbus/v5"

	"displayd/internal/kernel/drm/fakesys"
	"displayd/internal/support/reference"
)

const flipped = "card0-DP-0"

// benchTestbed has a 36-mode monitor on every second connector, and 16 connectors to a card.
func benchTestbed(b *testing.B, connectors int) *testbed {
	bed := newTestbed(b)
	for i := range connectors {
		card, state := fmt.Sprintf("card%d", i/16), fakesys.Connector{}
		if i%16 == 0 {
			bed.addCard(card)
		}
		if i%2 == 0 {
			state = bed.monitor(fmt.Sprint("Monitor ", i))
		}
		state.ID = 90 + i
		bed.set(fmt.Sprintf("%s-DP-%d", card, i%16), state)
	}
	return bed
}

func (bed *testbed) setStatus(status string) {
	must(bed.tb, bed.sys.Write(flipped, "status", status+"\n"))
}

// timePlug unplugs a monitor, and times its return from the uevent to the decoded signal.
func (bed *testbed) timePlug(signals <-chan *dbus.Signal) time.Duration {
	bed.setStatus("disconnected")
	bed.hotplug()
	bed.awaitStatusSignal(signals)
	time.Sleep(20 * time.Millisecond) // until every card's read has ended
	bed.setStatus("connected")
	start := time.Now()
	bed.hotplug()
	bed.awaitStatusSignal(signals)
	elapsed := time.Since(start)
	time.Sleep(20 * time.Millisecond)
	return elapsed
}

// median is in microseconds.
func median(times []time.Duration) float64 {
	slices.Sort(times)
	return float64(times[len(times)/2]) / float64(time.Microsecond)
}

// compare takes turns between two measurements, and reports their medians and ratio.
func compare(b *testing.B, name string, measure func() time.Duration, baseName string, measureBase func() time.Duration) {
	var times, baseTimes []time.Duration
	for b.Loop() {
		for range 200 {
			times, baseTimes = append(times, measure()), append(baseTimes, measureBase())
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(times), name+"-µs")
	b.ReportMetric(median(baseTimes), baseName+"-µs")
	b.ReportMetric(median(times)/median(baseTimes), "ratio")
}

func (bed *testbed) plugTimer() func() time.Duration {
	signals := bed.subscribe()
	return func() time.Duration { return bed.timePlug(signals) }
}

func BenchmarkHotplugLatency(b *testing.B) {
	served, bare := benchTestbed(b, 16), benchTestbed(b, 16)
	served.setMode(fullHD)
	served.serveWithReader()
	loop := exec.Command("/proc/self/exe", string(bare.sys), string(bare.address))
	loop.Env = append(os.Environ(), roleVariable+"=bare-loop")
	bare.start(loop).await("ready")
	compare(b, "displayd", served.plugTimer(), "bare", bare.plugTimer())
}

func BenchmarkCheckModeAgainstPing(b *testing.B) {
	bed := sampleTestbed(b)
	must(b, bed.machine().SetState("card0", fakesys.Output{Name: "HDMI-A-1", Mode: fullHD}))
	bed.serveWithReader()
	object := bed.dial().Object(busName, dbus.ObjectPath(objectOf("card0-HDMI-A-1")))
	timer := func(b *testing.B, method string, args ...any) func() time.Duration {
		return func() time.Duration {
			start := time.Now()
			err := object.Call(method, 0, args...).Err
			elapsed := time.Since(start)
			must(b, err)
			return elapsed
		}
	}
	for name, options := range map[string]map[string]any{"fits": {}, "exceeds": {"link": "hdmi2.0"}} {
		b.Run(name, func(b *testing.B) {
			compare(b, "check", timer(b, connectorIface+".CheckMode", "3840x2160@120", options), "ping", timer(b, "org.freedesktop.DBus.Peer.Ping"))
		})
	}
}

func BenchmarkDoctorAgainstList(b *testing.B) {
	bed := benchTestbed(b, 16)
	bed.setMode(fullHD)
	bed.serveWithReader()
	timer := func(command string) func() time.Duration {
		return func() time.Duration {
			start := time.Now()
			out, _ := exec.Command(bed.program, command, "--bus", string(bed.address)).Output() // findings give status 1
			elapsed := time.Since(start)
			mustContain(b, string(out), "card0-DP-14")
			return elapsed
		}
	}
	compare(b, "doctor", timer("doctor"), "list", timer("list"))
}

func (p *process) residentMiB() float64 { return float64(p.status("VmRSS")) / 1024 }

func BenchmarkTenfoldConnectors(b *testing.B) {
	large, small := benchTestbed(b, 160), benchTestbed(b, 16)
	large.serve()
	small.serve()
	rescanTimer := func(bed *testbed) func() time.Duration {
		manager := bed.dial().Object(busName, managerPath)
		return func() time.Duration {
			time.Sleep(30 * time.Millisecond) // both timers together outlast the daemon's pause between rescans
			start := time.Now()
			must(b, manager.Call(managerIface+".Rescan", 0).Err)
			return time.Since(start)
		}
	}
	b.Run("hotplug", func(b *testing.B) { compare(b, "160", large.plugTimer(), "16", small.plugTimer()) })
	b.Run("scan", func(b *testing.B) {
		compare(b, "160", rescanTimer(large), "16", rescanTimer(small))
		time.Sleep(settleTime)
		b.ReportMetric(large.daemon.residentMiB(), "160-MiB")
		b.ReportMetric(small.daemon.residentMiB(), "16-MiB")
	})
}

func BenchmarkIdle(b *testing.B) {
	bed := benchTestbed(b, 16)
	bed.serve()
	switches := func() (total int) {
		threads, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/status", bed.daemon.cmd.Process.Pid))
		for _, thread := range threads {
			total += statusNumber(b, thread, "voluntary_ctxt_switches") + statusNumber(b, thread, "nonvoluntary_ctxt_switches")
		}
		return total
	}
	time.Sleep(settleTime + 2*time.Second)
	worst := 0
	for b.Loop() {
		// Long enough to meet the collection that Go forces every two minutes.
		for range 6 {
			before := switches()
			time.Sleep(25 * time.Second)
			worst = max(worst, switches()-before)
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(worst), "most-switches/25s")
	b.ReportMetric(bed.daemon.residentMiB(), "MiB")
}

func BenchmarkMemoryOverHotplugs(b *testing.B) {
	bed := benchTestbed(b, 16)
	bed.serve()
	conn, signals := bed.dial(), make(chan *dbus.Signal, 16)
	must(b, conn.AddMatchSignal(dbus.WithMatchInterface(managerIface)))
	conn.Signal(signals)
	flip := func(times int) {
		for i := range times {
			bed.setStatus([]string{"disconnected", "connected"}[i%2])
			bed.hotplug()
			for signal := <-signals; !strings.HasPrefix(signal.Name, managerIface+".Monitor"); {
				signal = <-signals
			}
		}
	}
	for b.Loop() {
		flip(10000)
		b.ReportMetric(bed.daemon.residentMiB(), "MiB-at-10k")
		flip(90000)
		b.ReportMetric(bed.daemon.residentMiB(), "MiB-at-100k")
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(bed.daemon.status("VmHWM"))/1024, "MiB-peak")
}

func BenchmarkDecodeCorpusAgainstEDIDDecode(b *testing.B) {
	var files []string
	folder := b.TempDir()
	for i, record := range reference.Corpus(b) {
		files = append(files, fmt.Sprintf("%s/%d.bin", folder, i))
		must(b, os.WriteFile(files[i], record.Bytes, 0o644))
	}
	timed := func(program string, args ...string) time.Duration {
		start := time.Now()
		must(b, exec.Command(program, args...).Run())
		return time.Since(start)
	}
	var ours, theirs []time.Duration
	for b.Loop() {
		for range 5 {
			ours = append(ours, timed(os.Getenv(binaryVariable), append([]string{"edid", "decode", "--json"}, files...)...))
			theirs = append(theirs, timed("sh", append([]string{"-c", `command -v edid-decode || exit; for f; do edid-decode "$f"; done; true`, "sh"}, files...)...))
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(ours)/1000, "displayd-ms")
	b.ReportMetric(median(theirs)/1000, "edid-decode-ms")
	b.ReportMetric(median(theirs)/median(ours), "times-faster")
}
