package cli

import (
	"encoding/json"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"testing"

	"displayd/internal/edid"
	"displayd/internal/reference"
)

// Every field gets a value by reflection, so one added to a mode cannot be forgotten.
func TestAppendModeJSONMatchesEncodingJSON(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		var report edid.ModeReport
		fields := reflect.ValueOf(&report).Elem()
		for _, field := range reflect.VisibleFields(fields.Type()) {
			switch value := fields.FieldByIndex(field.Index); value.Kind() {
			case reflect.Bool:
				value.SetBool(random.IntN(2) == 1)
			case reflect.Int:
				value.SetInt(random.Int64N(3) * random.Int64N(1e6))
			case reflect.Uint8:
				value.SetUint(random.Uint64N(3))
			case reflect.Float64:
				value.SetFloat(float64(random.IntN(500000)) / 1000)
			case reflect.Slice:
				value.Set(reflect.ValueOf(edid.Sources(random.IntN(16)).Names()))
			case reflect.Struct:
			default:
				t.Fatalf("no value for %s", field.Name)
			}
		}
		want, err := json.Marshal(report)
		if got := appendModeJSON(nil, &report); err != nil || string(got) != string(want) {
			t.Fatalf("got  %s\nwant %s (%v)", got, want, err)
		}
	}
}

// BenchmarkDecodeCommand runs "edid decode --json" once over every file of the corpus.
func BenchmarkDecodeCommand(b *testing.B) {
	args, folder := []string{"edid", "decode", "--json"}, b.TempDir()
	corpus := reference.Corpus(b)
	for i, record := range corpus {
		path := filepath.Join(folder, strconv.Itoa(i))
		if err := os.WriteFile(path, record.Bytes, 0o600); err != nil {
			b.Fatal(err)
		}
		args = append(args, path)
	}
	files := len(corpus)
	for b.Loop() {
		root := NewRootCommand()
		root.SetOut(io.Discard)
		root.SetArgs(args)
		if err := root.Execute(); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*files), "µs/file")
}
