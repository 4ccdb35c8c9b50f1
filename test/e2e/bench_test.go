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

	"displayd/internal/drm/fakesys"
	"displayd/internal/reference"
)

const flipped = "card0-DP-0"

// benchDesk has a 36-mode monitor on every second connector, and 16 connectors to a card.
func benchDesk(b *testing.B, connectors int) *desk {
	d := newDesk(b)
	for i := range connectors {
		card, state := fmt.Sprintf("card%d", i/16), fakesys.Connector{}
		if i%16 == 0 {
			d.addCard(card)
		}
		if i%2 == 0 {
			state = d.monitor(fmt.Sprint("Monitor ", i))
		}
		state.ID = 90 + i
		d.set(fmt.Sprintf("%s-DP-%d", card, i%16), state)
	}
	return d
}

func (d *desk) setStatus(status string) { must(d.tb, d.sys.Write(flipped, "status", status+"\n")) }

// timePlug unplugs a monitor, and times its return from the uevent to the decoded signal.
func (d *desk) timePlug(signals <-chan *dbus.Signal) time.Duration {
	d.setStatus("disconnected")
	d.hotplug()
	d.awaitStatusSignal(signals)
	time.Sleep(20 * time.Millisecond) // until every card's read has ended
	d.setStatus("connected")
	start := time.Now()
	d.hotplug()
	d.awaitStatusSignal(signals)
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

func (d *desk) plugTimer() func() time.Duration {
	signals := d.subscribe()
	return func() time.Duration { return d.timePlug(signals) }
}

func BenchmarkHotplugLatency(b *testing.B) {
	served, bare := benchDesk(b, 16), benchDesk(b, 16)
	served.serve()
	loop := exec.Command("/proc/self/exe", string(bare.sys), string(bare.address))
	loop.Env = append(os.Environ(), roleVariable+"=bare-loop")
	bare.start(loop).await("ready")
	compare(b, "displayd", served.plugTimer(), "bare", bare.plugTimer())
}

func BenchmarkCheckModeAgainstPing(b *testing.B) {
	d := servedDesk(b)
	object := d.dial().Object(busName, dbus.ObjectPath(objectOf("card0-HDMI-A-1")))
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

func (p *process) residentMiB() float64 { return float64(p.status("VmRSS")) / 1024 }

func BenchmarkTenfoldConnectors(b *testing.B) {
	large, small := benchDesk(b, 160), benchDesk(b, 16)
	large.serve()
	small.serve()
	rescanTimer := func(d *desk) func() time.Duration {
		manager := d.dial().Object(busName, managerPath)
		return func() time.Duration {
			time.Sleep(30 * time.Millisecond) // with the other's, past the daemon's rest between rescans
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
	d := benchDesk(b, 16)
	d.serve()
	switches := func() (total int) {
		threads, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/status", d.daemon.cmd.Process.Pid))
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
	b.ReportMetric(d.daemon.residentMiB(), "MiB")
}

func BenchmarkMemoryOverHotplugs(b *testing.B) {
	d := benchDesk(b, 16)
	d.serve()
	conn, signals := d.dial(), make(chan *dbus.Signal, 16)
	must(b, conn.AddMatchSignal(dbus.WithMatchInterface(managerIface)))
	conn.Signal(signals)
	flip := func(times int) {
		for i := range times {
			d.setStatus([]string{"disconnected", "connected"}[i%2])
			d.hotplug()
			for signal := <-signals; !strings.HasPrefix(signal.Name, managerIface); {
				signal = <-signals
			}
		}
	}
	for b.Loop() {
		flip(10000)
		b.ReportMetric(d.daemon.residentMiB(), "MiB-at-10k")
		flip(90000)
		b.ReportMetric(d.daemon.residentMiB(), "MiB-at-100k")
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(d.daemon.status("VmHWM"))/1024, "MiB-peak")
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
