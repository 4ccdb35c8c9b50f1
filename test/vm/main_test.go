//go:build vm

// Package vm tests the installed service on a real kernel, under QEMU.
// Run it with make test-vm, which builds the packages first.
package vm

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
)

var (
	version = os.Getenv("DISPLAYD_VERSION")

	checkout string // /mnt/checkout in the guest
	programs string // /mnt/programs in the guest

	deb = "/mnt/checkout/dist/displayd_" + version + "-1_amd64.deb"
	rpm = "/mnt/checkout/dist/displayd-" + version + "-1.x86_64.rpm"
)

func TestMain(m *testing.M) {
	if err := prepare(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	m.Run()
	_ = os.RemoveAll(programs)
}

func prepare() (err error) {
	if version == "" {
		return errors.New("DISPLAYD_VERSION is not set: run these tests with make test-vm")
	}
	if checkout, err = filepath.Abs("../.."); err != nil {
		return err
	}
	programs, err = os.MkdirTemp("", "displayd-vm-programs")
	return err
}

var compiling sync.Mutex

// testProgram compiles the tests of another package, and returns their path in the guest.
func testProgram(t *testing.T, folder string) string {
	t.Helper()
	compiling.Lock()
	defer compiling.Unlock()
	name := filepath.Base(folder) + ".test"
	if _, err := os.Stat(filepath.Join(programs, name)); err != nil {
		compile := exec.Command("go", "test", "-c", "-trimpath", "-tags", "vm", "-o", filepath.Join(programs, name), filepath.Join(checkout, folder))
		compile.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS=linux", "GOARCH=amd64")
		if output, err := compile.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", compile, err, output)
		}
	}
	return "/mnt/programs/" + name
}

type step struct {
	name string
	run  func(*testing.T, *machine)
}

// TestService takes one guest for each kernel and bus through the service's whole life.
// Each step builds on the one before it.
func TestService(t *testing.T) {
	t.Parallel()
	life := []step{
		{"install", install},
		{"activation", activation},
		{"sandbox", sandbox},
		{"name", nameIsGuarded},
		{"hotplug", hotplug},
		{"probe record", probeRecord},
		{"config", configChanges},
		{"kill", killed},
		{"bus restart", busRestarts},
		{"firmware EDID", firmwareEDID},
		{"card", cardLeavesAndReturns},
		{"end to end", endToEnd},
		{"demo", demo},
		{"sleep", wakesFromSleep},
		{"upgrade", upgrade},
		{"removal", removal},
	}
	// What follows depends little on either, so the guests share it out.
	for m, last := range map[*machine][]step{
		{kernel: stable, bus: "dbus-daemon"}: {{"make install", makeInstall("/usr/local")}, {"rpm", rpmPackage}},
		{kernel: newest, bus: "dbus-broker"}: {{"make install", makeInstall("/opt/displayd")}},
	} {
		t.Run(string(m.kernel), func(t *testing.T) {
			t.Parallel()
			boot(t, m).runSteps(t, slices.Concat(life, last))
		})
	}
}

// TestSession has the service installed beside a person's programs.
func TestSession(t *testing.T) {
	t.Parallel()
	m := boot(t, &machine{kernel: newest})
	install(t, m)
	m.runEach(t, []step{
		{"capture", capture},
		{"sway's command", modeCommand(sway, "--desktop wlroots")},
		{"Xorg's command", modeCommand(xorg)},
		{"notify", notifyUnit},
		{"dumps", dumps},
		{"override in diff", overrideInDiff},
		{"override for all", overrideForAll},
	})
}

// TestKernel holds displayd's answers against each kernel's own. The mode in use is last, as it ends in lockdown.
func TestKernel(t *testing.T) {
	t.Parallel()
	for _, k := range []kernel{stable, newest} {
		t.Run(string(k), func(t *testing.T) {
			t.Parallel()
			boot(t, &machine{kernel: k}).runEach(t, []step{{"probe", probing}, {"prediction", prediction}, {"mode in use", modeInUse}})
		})
	}
}

// runEach is for steps that leave the guest as they found it, even when they fail.
func (m *machine) runEach(t *testing.T, steps []step) {
	for _, s := range steps {
		m.runSteps(t, []step{s})
	}
}

// runSteps stops at the first step that fails.
func (m *machine) runSteps(t *testing.T, steps []step) {
	for _, s := range steps {
		// On a fast host, the steps together would reach systemd's limit on starts.
		m.root(t, "systemctl reset-failed")
		if !t.Run(s.name, func(t *testing.T) { s.run(t, m) }) {
			return
		}
	}
}

func expect[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
}

func expectIn(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Fatalf("no %q in:\n%s", want, text)
		}
	}
}
