package e2e

import (
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
)

// demo starts one, and checks in the end that it left no file behind.
func (bed *testbed) demo(args ...string) *process {
	temporary := bed.folder + "/tmp"
	must(bed.tb, os.MkdirAll(temporary, 0o755))
	cmd := exec.Command(bed.program, append([]string{"demo"}, args...)...)
	cmd.Dir, cmd.Env = bed.folder, append(os.Environ(), "TMPDIR="+temporary)
	bed.tb.Cleanup(func() {
		if left, _ := os.ReadDir(temporary); len(left) > 0 {
			bed.tb.Errorf("the demo left %v", left)
		}
	})
	return bed.start(cmd)
}

func (p *process) expectSuccess(parts ...string) {
	p.tb.Helper()
	if status := p.wait(); status != 0 {
		p.tb.Errorf("exit status %d:\n%s", status, p.output())
	}
	mustContain(p.tb, p.output(), parts...)
}

func TestDemo(t *testing.T) {
	t.Parallel()
	bed := newTestbed(t)
	bed.demo().expectSuccess("kscreen-doctor output.DP-1.mode.3840x2160@144", "card0-eDP-1", "card0-HDMI-A-1  connected: ", "exceeds", "4:2:0")
	bed.demo("--real", "--sysfs", string(bed.sys)).expectSuccess("This machine has no monitors", "The daemon is serving a sample")
	bed.set("card3-DP-1", bed.monitor("Mine"))
	bed.demo("--real", "--sysfs", string(bed.sys)).expectSuccess("This machine's monitors", "card3-DP-1", "Mine")
}

func TestDemoStaysAndItsSuggestionsWork(t *testing.T) {
	t.Parallel()
	bed := newTestbed(t)
	demo := bed.demo("--stay")
	demo.await(" modes --bus ")
	_, lines, _ := strings.Cut(demo.stdout.String(), "try:\n")
	mustContain(t, bed.succeed("sh", "-ec", lines), objectOf("card0-DP-1"), `"pq" b true`, `"verdict"`, "BEST FORMAT")
	demo.signal(syscall.SIGINT)
	demo.expectSuccess()
}

func TestExampleClients(t *testing.T) {
	t.Parallel()
	bed := servedTestbed(t)
	const want = "card0-DP-1: Alpha: unknown"
	bus := "DBUS_SYSTEM_BUS_ADDRESS=" + string(bed.address)
	mustContain(t, bed.succeed("env", bus, "../../examples/clients/check.sh", "DP-1", "3840x2160@144"), want)
	mustContain(t, bed.succeed("env", bus, "../../examples/clients/monitors.py"), want, "card0-eDP-1")
}
