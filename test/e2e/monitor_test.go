package e2e

import (
	"encoding/json"
	"os/exec"
	"path"
	"slices"
	"strings"

	"github.com/google/go-cmp/cmp"
)

// busMonitor is a running `busctl monitor`.
type busMonitor struct {
	testbed *testbed
	process *process
	seen    int
}

type typedValue struct {
	Type string
	Data json.RawMessage
}

type message struct {
	Type, Path, Member string
	Payload            struct {
		Type string
		Data []json.RawMessage
	}
}

func (bed *testbed) monitorBus() *busMonitor {
	m := &busMonitor{testbed: bed, process: bed.start(exec.Command("busctl", "--address="+string(bed.address), "--json=short", "monitor", busName))}
	eventually(bed.tb, "busctl monitor is listening", true, func() bool {
		bed.busctl("call", busName, "/", "org.freedesktop.DBus.Peer", "Ping")
		return strings.Contains(m.process.stdout.String(), `"Ping"`)
	})
	return m
}

// signals leaves out the two that come when a timer ends.
func (m *busMonitor) signals() []message {
	return slices.DeleteFunc(m.allSignals(), func(s message) bool { return s.Member == "Settled" || s.Member == "DiagnosisChanged" })
}

func (m *busMonitor) allSignals() (signals []message) {
	for line := range strings.Lines(m.process.stdout.String()) {
		if !strings.HasSuffix(line, "\n") {
			break
		}
		if parsed := parseJSON[message](m.testbed.tb, line); parsed.Type == "signal" && strings.HasPrefix(parsed.Path, managerPath) {
			signals = append(signals, parsed)
		}
	}
	return signals
}

// expect demands the next signals, each given as "Member object", and returns them.
func (m *busMonitor) expect(want ...string) []message {
	tb := m.testbed.tb
	tb.Helper()
	eventually(tb, "signals for "+strings.Join(want, ", "), true, func() bool { return len(m.signals()) >= m.seen+len(want) })
	signals := m.signals()[m.seen:]
	m.seen += len(signals)
	var got []string
	for _, signal := range signals {
		object := signal.Path
		if strings.HasPrefix(signal.Payload.Type, "o") {
			object = parseJSON[string](tb, string(signal.Payload.Data[0]))
		}
		got = append(got, signal.Member+" "+path.Base(object))
	}
	if diff := cmp.Diff(want, got); diff != "" {
		tb.Fatal(diff)
	}
	return signals
}

// entry returns, as JSON, a value in the dictionary that is a signal's second argument.
func (m message) entry(key string) string {
	var dictionary map[string]typedValue
	if json.Unmarshal(m.Payload.Data[1], &dictionary) != nil {
		return "no dictionary"
	}
	return string(dictionary[key].Data)
}
