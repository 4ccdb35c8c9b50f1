package vendors

import (
	"os"
	"path/filepath"
	"testing"
)

func TestName(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pnp.ids")
	content := "ABC\tFirst Ltd\r\nOLD\tDO NOT USE - OLD\nESC\tBad\x1b[2J\nNIL\t\nXYZ\tLast Inc."
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	names := map[string]string{"ABC": "First Ltd", "XYZ": "Last Inc.", "ESC": `Bad\x1b[2J`, "OLD": "OLD", "NIL": "NIL", "AB": "AB"}
	directory := Directory{Paths: []string{path + ".missing", path}}
	check := func() {
		for id, want := range names {
			if got := directory.Name(id); got != want {
				t.Errorf("%s is %q, want %q", id, got, want)
			}
		}
	}
	check()
	if err := os.Remove(path); err != nil {
		t.Fatal(err)
	}
	check() // from memory
	if got := directory.listedName("OLD"); got != "DO NOT USE - OLD" {
		t.Errorf("OLD is listed as %q", got)
	}
	if got := directory.Name("NEW"); got != "NEW" {
		t.Errorf("with no file, NEW is %q", got)
	}
}
