package lint

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"displayd/internal/edid"
	"displayd/internal/edid/finding"
	"displayd/internal/support/reference"
	"displayd/internal/support/safetext"
)

// check lints data, and holds every finding to what programs rely on.
func check(t *testing.T, data []byte) []finding.Finding {
	t.Helper()
	e, err := edid.Decode(data)
	if err != nil {
		t.Fatal(err)
	}
	findings := Check(e)
	for _, f := range findings {
		listed := slices.ContainsFunc(registry, func(rule *lintRule) bool { return rule.Code == f.Code })
		inside := f.Block >= 0 && f.Block <= e.BlockCount() && f.Offset >= 0 && f.Offset < edid.BlockSize
		if !listed || !inside || f.Message == "" || safetext.Line(f.Message) != f.Message {
			t.Errorf("malformed: %+v", f)
		}
	}
	return findings
}

func TestFaultlessEDIDsHaveNoFindings(t *testing.T) {
	for name, s := range map[string]sample{
		"EDID 1.4":        monitor(),
		"EDID 1.3":        older(),
		"HDMI":            tv(""),
		"DisplayID 1.3":   panel(""),
		"DisplayID 2.0":   panel2(""),
		"week 54":         monitor().set(0, 16, "36"),
		"model year":      monitor().set(0, 16, "ff"),
		"13 characters":   monitor().text(nameAt, "ABCDEFGHIJKLM"),
		"letterboxed":     monitor().set(0, 21, "3528"),
		"no size at all":  monitor().set(0, 21, "0000").set(0, timingAt+12, "000000"),
		"rates over 255":  monitor().set(0, rangeAt+4, "02 17 05"),
		"VIC 1 alone":     tv("").set(0, 35, "00"),
		"4:2:0 in TMDS":   tv("e2 0e 61"),
		"FRL over TMDS":   tv("67 d85dc4 01 78 80 60 41 3f").set(1, 17, "1e").set(0, rangeAt+6, "78"),
		"override":        older().cta("e2 78 02"+video+capability+hdmi).cta("").set(0, 126, "01"),
		"block map":       older().extension("f0 02 02").cta(video + capability + hdmi).cta(""),
		"located speaker": tv("e5 13 60 010000 e3 14 20 00"),
		"preference":      tv("e3 0d 81 10"),
	} {
		if findings := check(t, s.bytes()); findings == nil || len(findings) > 0 {
			t.Errorf("%s: %#v", name, findings)
		}
	}
	if findings := check(t, spwg().bytes()); HasErrors(findings) {
		t.Errorf("SPWG: %v", findings)
	}
}

func TestCostlyFindingsComeFirst(t *testing.T) {
	var codes []finding.Code
	for _, f := range check(t, append(tv("67 d85dc4 01 78 00 00").set(0, 23, "8c").set(0, 27, "b0").damaged(255), 0)) {
		codes = append(codes, f.Code)
	}
	if diff := cmp.Diff([]finding.Code{"checksum", "hdmi-scdc", "srgb-chromaticity", "srgb-gamma", "surplus-bytes"}, codes); diff != "" {
		t.Error(diff)
	}
}

func TestARuleDoesNotFlood(t *testing.T) {
	s := monitor()
	for range 255 {
		s = s.cta(strings.Repeat("5d"+strings.Repeat("10", 29), 4))
	}
	findings := slices.DeleteFunc(check(t, s.bytes()), func(f finding.Finding) bool { return f.Code != vicDuplicate.Code })
	if len(findings) != maxPerRule {
		t.Errorf("%d findings", len(findings))
	}
}

func TestCorpusVerdicts(t *testing.T) {
	for _, record := range reference.Corpus(t) {
		if findings := check(t, record.Bytes); HasErrors(findings) == record.Conforms {
			t.Errorf("%s: edid-decode passes it: %t; findings: %v", record.ID, record.Conforms, findings)
		}
	}
}

func FuzzCheck(f *testing.F) {
	for _, fault := range allFaults() {
		if len(fault.data) <= 4*edid.BlockSize {
			f.Add(fault.data)
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := edid.Decode(data); err == nil {
			check(t, data)
		}
	})
}

func BenchmarkCheck(b *testing.B) {
	e, err := edid.Decode(tv("67 d85dc4 01 78 80 00 23 090707").bytes())
	if err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		Check(e)
	}
}
