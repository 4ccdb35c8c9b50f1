//go:build vm

package vm

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"displayd/internal/doctor"
)

// askDoctor exits with 0 whether or not there are warnings.
func askDoctor(flags string) string { return "displayd doctor --json " + flags + " || test $? = 1" }

func findings(t *testing.T, output string, code doctor.Code) (found []doctor.Finding) {
	t.Helper()
	for _, finding := range decode[doctor.Report](t, output).Findings {
		if finding.Code == code {
			found = append(found, finding)
		}
	}
	return found
}

// expectFinding has a user ask the service and root read the machine itself. Both must find the same, and name the cause.
func (m *machine) expectFinding(t *testing.T, code doctor.Code, cause string) {
	t.Helper()
	served, direct := m.user(t, askDoctor("--bus system")), m.root(t, askDoctor("--config "+configFile))
	t.Log(m.user(t, "displayd doctor || true"))
	if diff := cmp.Diff(decode[doctor.Report](t, direct).Findings, decode[doctor.Report](t, served).Findings, cmpopts.IgnoreUnexported(doctor.Finding{})); diff != "" {
		t.Errorf("the service finds otherwise: %s", diff)
	}
	for _, finding := range findings(t, served, code) {
		if finding.Severity != doctor.Info && strings.Contains(finding.Message, cause) {
			return
		}
	}
	t.Errorf("no warning of %s names %s in %s", code, cause, served)
}

func TestNomodeset(t *testing.T) {
	t.Parallel()
	m := boot(t, &machine{kernel: newest, parameters: "nomodeset"})
	install(t, m)
	m.expectFinding(t, doctor.NoDriver, "nomodeset")
}

// overrideForAll has an EDID that was made for one monitor reach the others too.
func overrideForAll(t *testing.T, m *machine) {
	m.root(t, "mkdir -p /lib/firmware/edid; displayd edid build --name Borrowed --mode 1280x800@60 -o /lib/firmware/edid/all.bin")
	// virtio reads all its EDIDs again when a monitor comes or goes.
	t.Cleanup(func() {
		m.unplug(t)
		m.waitUntil(t, "card0-"+alwaysPlugged, hasModel("QEMU Monitor"))
	})
	m.overrideEDID(t, "edid/all.bin")
	m.plug(t, 1280, 800)
	for _, name := range []string{"card0-" + alwaysPlugged, hostPlugged, bochsOutput} {
		m.waitUntil(t, name, hasModel("Borrowed"))
	}
	m.expectFinding(t, doctor.EDIDOverridden, "all.bin")
}

// modeCommand leaves a monitor below its native size, and runs the line that the doctor prints.
func modeCommand(d desktop, doctorFlags ...string) func(*testing.T, *machine) {
	return func(t *testing.T, m *machine) {
		native := m.consoleSize(t)
		m.plug(t, 1920, 1080)
		t.Cleanup(func() { m.unplug(t) })
		m.start(t, d)
		for _, flags := range append(doctorFlags, "") {
			m.user(t, d.inSession(d.arrange))
			m.waitForModes(t, "800x600", "1920x1080")
			places := m.user(t, d.inSession(d.layout))

			var found []doctor.Finding
			waitFor(t, func() error {
				output := m.user(t, d.inSession(askDoctor(flags)))
				if found = findings(t, output, doctor.BelowNative); len(found) != 1 || found[0].Command == "" {
					return fmt.Errorf("no command for one monitor below its native size in %s", output)
				}
				return nil
			})
			expect(t, "the monitor", found[0].Connector, "card0-"+alwaysPlugged)
			t.Logf("%s\n%s", found[0].Command, m.user(t, d.inSession(found[0].Command)))

			m.waitForModes(t, native, "1920x1080")
			expect(t, "the layout", m.user(t, d.inSession(d.layout)), places)
			t.Log(places, "\n", m.user(t, d.inSession("displayd doctor"))) // which fails on any warning
		}
	}
}

// waitForModes waits for the kernel to drive the virtio card's monitors at these sizes.
func (m *machine) waitForModes(t *testing.T, sizes ...string) {
	t.Helper()
	for _, size := range sizes {
		m.eventually(t, `grep -A 14 'active=1' /sys/kernel/debug/dri/0/state | grep 'mode: ".*": [0-9]* [0-9]* `+
			strings.Replace(size, "x", ` [0-9]* [0-9]* [0-9]* `, 1)+` '`)
	}
}
