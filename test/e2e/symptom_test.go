package e2e

import (
	"strings"
	"testing"
)

func TestThingsToTryAreTheSameThroughTheDaemonAndAlone(t *testing.T) {
	t.Parallel()
	bed := newTestbed(t)
	laptop := bed.serveLaptop()
	for symptom := range strings.FieldsSeq("dark missing size slow colour flicker sound edges hdr vrr") {
		args := []string{"doctor", "--json", "--symptom", symptom, "--desktop", "kde"}
		served, _ := bed.run(bed.program, append(args, "--bus", string(bed.address))...)
		alone, _ := bed.run(bed.program, append(args, "--root", string(laptop.Root))...)
		if served != alone || !strings.Contains(served, `"things_to_try":[{`) {
			t.Errorf("%s through the daemon:\n%s\nand alone:\n%s", symptom, served, alone)
		}
	}
}
