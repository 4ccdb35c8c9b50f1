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

// corpusRound returns a function that gives the corpus's EDIDs in turn. They are
// packed in one array, so that the collector's work is the decoder's alone.
func corpusRound(b *testing.B) func() []byte {
	var all []byte
	ends := []int{0}
	for _, record := range reference.Corpus(b) {
		all = append(all, record.Bytes...)
		ends = append(ends, len(all))
	}
	i := 0
	return func() []byte {
		i = i%(len(ends)-1) + 1
		return all[ends[i-1]:ends[i]]
	}
}

// BenchmarkDecode goes round the corpus; an operation is one EDID, with capabilities, modes and findings.
func BenchmarkDecode(b *testing.B) {
	next := corpusRound(b)
	b.ReportAllocs()
	for b.Loop() {
		if _, err := edid.Decode(next()); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkDecoder is the same in reused memory, as "edid decode" does it.
func BenchmarkDecoder(b *testing.B) {
	next, decoder := corpusRound(b), new(edid.Decoder)
	b.ReportAllocs()
	for b.Loop() {
		if _, err := decoder.Decode(next()); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkReadModes is the same for the modes alone.
func BenchmarkReadModes(b *testing.B) {
	next, buffer := corpusRound(b), make([]edid.Mode, 0, 128)
	b.ReportAllocs()
	for b.Loop() {
		if _, err := edid.ReadModes(next(), buffer); err != nil {
			b.Fatal(err)
		}
	}
}
