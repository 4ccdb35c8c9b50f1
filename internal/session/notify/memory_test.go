package notify

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"displayd/internal/doctor"
)

var (
	slowAlpha = topic{Code: doctor.FasterModeOffered, Identity: "XMP-Alpha-1", IdentityTrustworthy: true, Fingerprint: "a1"}
	noEDID    = topic{Code: doctor.NoEDID, Place: "0000:03:00.0 DP-2"}
)

func login(path string) (m *memory, warnings *strings.Builder) {
	warnings = new(strings.Builder)
	return &memory{path: path, warn: func(err error) { fmt.Fprintln(warnings, err) }}, warnings
}

func TestWhichMonitorsAreTheSame(t *testing.T) {
	untrusted := topic{Code: doctor.HeldBack, Identity: "GSM-LG_TV-0001", Fingerprint: "a1"}
	otherInput, otherUnit, otherCode := slowAlpha, untrusted, slowAlpha
	otherInput.Fingerprint, otherUnit.Fingerprint, otherCode.Code = "b2", "b2", doctor.HeldBack
	if !slowAlpha.same(otherInput) || !untrusted.same(untrusted) || untrusted.same(otherUnit) || slowAlpha.same(otherCode) {
		t.Error("want a trustworthy identity to be enough, and another to need the fingerprint too")
	}
}

func TestTwoSessionsShareOneMemory(t *testing.T) {
	path := filepath.Join(t.TempDir(), "state/notified.json")
	first, _ := login(path)
	second, _ := login(path)
	first.add(slowAlpha)
	second.add(noEDID)
	if later, warnings := login(path); !first.has(noEDID) || !later.has(slowAlpha) || !later.has(noEDID) || warnings.Len() > 0 {
		t.Errorf("it has %v, and warned: %s", later.told, warnings)
	}
}

func TestMemoryForgetsTheOldest(t *testing.T) {
	m, _ := login(filepath.Join(t.TempDir(), "notified.json"))
	numbered := func(i int) topic { return topic{Code: doctor.HeldBack, Identity: fmt.Sprint("XMP-", i)} }
	for i := range maxRemembered {
		m.told = append(m.told, numbered(i))
	}
	m.add(slowAlpha)
	later, _ := login(m.path)
	if later.has(numbered(0)) || !later.has(numbered(1)) || !later.has(slowAlpha) || len(later.told) != maxRemembered {
		t.Errorf("it has %d topics, from %v", len(later.told), later.told[0])
	}
}

func TestNoFileIsLost(t *testing.T) {
	const entry = `{"code": "no-edid", "place": "0000:03:00.0 DP-2", "later": 1}`
	for name, file := range map[string]struct {
		text, warning, keptAs string
		understood            bool
	}{
		"cut short":  {`{"format": 1, "told": [{"co`, "damaged", ".damaged-*", false},
		"empty":      {"", "damaged", ".damaged-*", false},
		"other JSON": {`{"a": 1}`, "names no format", ".damaged-*", false},
		"too large":  {strings.Repeat(" ", maxMemorySize+1), "too large", ".damaged-*", false},
		"newer":      {`{"format": 2, "told": [` + entry + `]}`, "newer", "", true},
		"reshaped":   {`{"told": {"a": 1}, "format": 3}`, "newer", "", false},
	} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "notified.json")
			if err := os.WriteFile(path, []byte(file.text), 0o600); err != nil {
				t.Fatal(err)
			}
			m, warnings := login(path)
			m.add(slowAlpha)
			if later, _ := login(path); !later.has(slowAlpha) || later.has(noEDID) != file.understood || !strings.Contains(warnings.String(), file.warning) {
				t.Errorf("it has %v, and warned: %s", later.told, warnings)
			}
			kept, _ := filepath.Glob(path + file.keptAs)
			if len(kept) != 1 {
				t.Fatalf("kept as %q", kept)
			}
			if text, err := os.ReadFile(kept[0]); err != nil || string(text) != file.text {
				t.Errorf("%s has changed: %v", kept[0], err)
			}
		})
	}
}

func TestMemoryWithNoFileLastsForTheSession(t *testing.T) {
	m, warnings := login("/dev/null/notified.json")
	m.add(slowAlpha)
	if !m.has(slowAlpha) || !strings.Contains(warnings.String(), "not a directory") {
		t.Errorf("it has %v, and warned: %s", m.told, warnings)
	}
}
