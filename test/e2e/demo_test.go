package e2e

import (
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
)

// demo starts one, and checks in the end that it left no file behind.
func (d *desk) demo(args ...string) *process {
	temporary := d.folder + "/tmp"
	must(d.tb, os.MkdirAll(temporary, 0o755))
	cmd := exec.Command(d.program, append([]string{"demo"}, args...)...)
	cmd.Dir, cmd.Env = d.folder, append(os.Environ(), "TMPDIR="+temporary)
	d.tb.Cleanup(func() {
		if left, _ := os.ReadDir(temporary); len(left) > 0 {
			d.tb.Errorf("the demo left %v", left)
		}
	})
	return d.start(cmd)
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
	d := newDesk(t)
	d.demo().expectSuccess("card0-eDP-1", "3840x2160@144", "card0-HDMI-A-1  connected: ", "exceeds", "4:2:0")
	d.demo("--real", "--sysfs", string(d.sys)).expectSuccess("This machine has no monitors", "sample desk")
	d.set("card3-DP-1", d.monitor("Mine"))
	d.demo("--real", "--sysfs", string(d.sys)).expectSuccess("This machine's monitors", "card3-DP-1", "Mine")
}

func TestDemoStaysAndItsSuggestionsWork(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	demo := d.demo("--stay")
	demo.await(" modes --bus ")
	_, lines, _ := strings.Cut(demo.stdout.String(), "try:\n")
	mustContain(t, d.succeed("sh", "-ec", lines), objectOf("card0-DP-1"), `"pq" b true`, `"verdict"`, "BEST FORMAT")
	demo.signal(syscall.SIGINT)
	demo.expectSuccess()
}

func TestExampleClients(t *testing.T) {
	t.Parallel()
	d := servedDesk(t)
	const want = "card0-DP-1: Alpha: unknown"
	bus := "DBUS_SYSTEM_BUS_ADDRESS=" + string(d.address)
	mustContain(t, d.succeed("env", bus, "../../examples/clients/check.sh", "DP-1", "3840x2160@144"), want)
	mustContain(t, d.succeed("env", bus, "../../examples/clients/monitors.py"), want, "card0-eDP-1")
}
