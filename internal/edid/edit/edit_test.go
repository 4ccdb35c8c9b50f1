package edit_test

import (
	"testing"

	"displayd/internal/edid"
	"displayd/internal/timing"
)

func decode(t *testing.T, data []byte) *edid.EDID {
	t.Helper()
	e, err := edid.Decode(data)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func specs(t *testing.T, modes ...string) (parsed []timing.Spec) {
	t.Helper()
	for _, mode := range modes {
		spec, err := timing.Parse(mode)
		if err != nil {
			t.Fatal(err)
		}
		parsed = append(parsed, spec)
	}
	return parsed
}
