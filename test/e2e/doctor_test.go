package e2e

import (
	"regexp"
	"strings"
	"testing"

	"displayd/internal/kernel/drm/fakesys"
)

func TestDoctorSaysTheSameThroughTheDaemonAndAlone(t *testing.T) {
	t.Parallel()
	bed := newTestbed(t)
	laptop := bed.serveLaptop()
	for _, args := range [][]string{
		{"doctor", "--json"}, {"check", "--json", "HDMI-A-1", "3840x2160@120"}, {"modes", "--json", "DP-1"}, {"check-shared", "--json", "DP-1=preferred"},
	} {
		served, status := bed.run(bed.program, append(args, "--bus", string(bed.address))...)
		alone, aloneStatus := bed.run(bed.program, append(args, "--root", string(laptop.Root))...)
		if served != alone || status != aloneStatus || !strings.HasPrefix(served, "{") {
			t.Errorf("%s through the daemon, with status %d:\n%s\nand alone, with %d:\n%s", args, status, served, aloneStatus, alone)
		}
	}
	mustContain(t, bed.client("doctor", "eDP-1"), "No warnings. Checked: ", "--symptom")
	if output, status := bed.run(bed.program, "doctor", "DP-9", "--bus", string(bed.address)); status != 2 {
		t.Errorf("status %d for a connector that is not there: %s", status, output)
	}
}

func TestDoctorIsColouredOnlyOnATerminal(t *testing.T) {
	t.Parallel()
	bed := newTestbed(t)
	bed.serveLaptop()
	command := bed.program + " doctor --bus " + string(bed.address)
	onTerminal := func(settings ...string) string {
		output, _ := bed.run("env", append(append([]string{"-u", "NO_COLOR", "TERM=xterm"}, settings...), "script", "-qc", command, "/dev/null")...)
		return strings.ReplaceAll(output, "\r", "")
	}
	piped, status := bed.run("sh", "-c", command)
	coloured := onTerminal()
	if status != 1 || onTerminal("NO_COLOR=1") != piped || coloured == piped || regexp.MustCompile("\x1b\\[\\d+m").ReplaceAllString(coloured, "") != piped {
		t.Errorf("status %d and, in a pipe:\n%s\non a terminal:\n%q", status, piped, coloured)
	}
	for line := range strings.Lines(piped) {
		if len(line) > 80+1 {
			t.Errorf("wider than 80 columns: %s", line)
		}
	}
}

func TestDoctorSeesAMonitorThatKeepsDropping(t *testing.T) {
	t.Parallel()
	bed := servedTestbed(t)
	for drops := range 4 {
		output, _ := bed.run(bed.program, "doctor", "--json", "--bus", string(bed.address))
		if strings.Contains(output, `"flapping"`) != (drops == 3) {
			t.Errorf("after %d drops: %s", drops, output)
		}
		for _, state := range []fakesys.Connector{{}, bed.monitor("Alpha")} {
			bed.set("card0-DP-1", state)
			bed.rescan()
		}
	}
}
