package edid_test

import (
	"slices"
	"testing"

	"displayd/internal/edid"
	"displayd/internal/edid/finding"
	"displayd/internal/reference"
)

// The modes themselves are held to the corpus's answers by the conformance run in CI.
func TestCorpusHoldsTogether(t *testing.T) {
	for _, record := range reference.Corpus(t) {
		e, err := edid.Decode(record.Bytes)
		if err != nil {
			t.Errorf("%s: %v", record.ID, err)
			continue
		}
		checkInvariants(t, record.Bytes, e)
		if name := record.Fields.Name; name != nil && *name != e.Capabilities.Name {
			t.Errorf("%s: name is %q, want %q", record.ID, e.Capabilities.Name, *name)
		}
		if record.Conforms && slices.ContainsFunc(e.Findings, func(f finding.Finding) bool { return f.Severity == finding.Error }) {
			t.Errorf("%s conforms, yet: %v", record.ID, e.Findings)
		}
	}
}

func TestReadModesAllocatesNothingOverCorpus(t *testing.T) {
	corpus, buffer := reference.Corpus(t), make([]edid.Mode, 0, 128)
	allocations := testing.AllocsPerRun(1, func() {
		for _, record := range corpus {
			if _, err := edid.ReadModes(record.Bytes, buffer); err != nil {
				t.Fatal(err)
			}
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations, want none", allocations)
	}
}

// corpusBytes drops the rest of the records, which the collector would otherwise keep scanning.
func corpusBytes(b *testing.B) (edids [][]byte) {
	for _, record := range reference.Corpus(b) {
		edids = append(edids, record.Bytes)
	}
	return edids
}

// BenchmarkDecode goes round the corpus; an operation is one EDID, with capabilities, modes and findings.
func BenchmarkDecode(b *testing.B) {
	edids := corpusBytes(b)
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		if _, err := edid.Decode(edids[i%len(edids)]); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkReadModes is the same for the modes alone.
func BenchmarkReadModes(b *testing.B) {
	edids, buffer := corpusBytes(b), make([]edid.Mode, 0, 128)
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		if _, err := edid.ReadModes(edids[i%len(edids)], buffer); err != nil {
			b.Fatal(err)
		}
	}
}
