//go:build vm

package vm

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// plug connects a monitor from the host, and waits until the service lists its size.
func (m *machine) plug(t *testing.T, width, height uint16) {
	t.Helper()
	m.port.resize(t, width, height)
	m.waitUntil(t, hostPlugged, func(c connector) bool {
		return c.Status.Data == "connected" && slices.Contains(c.sizes(), fmt.Sprintf("%dx%d", width, height))
	})
}

func (m *machine) unplug(t *testing.T) connector {
	t.Helper()
	m.port.resize(t, 0, 0)
	return m.waitUntil(t, hostPlugged, hasStatus("disconnected"))
}

func hotplug(t *testing.T, m *machine) {
	heard, path := m.listen(t), objectPath(hostPlugged)
	heard.during(t, func() { m.plug(t, 2560, 1440) },
		[]string{".MonitorConnected", path},
		[]string{".PropertiesChanged", path, "'Status': <'connected'>"},
		[]string{".PropertiesChanged", path, "'Modes'", "2560>", "1440>"})

	expectIn(t, m.busctl(t, path, busName+".Connector CheckMode sa{sv} preferred 1 link s dp-rbr-x1"), `"exceeds"`, "2560")
	expectIn(t, m.user(t, "displayd modes Virtual-2 --bus system"), "2560")

	// Another monitor, on a connector that never reads as disconnected.
	heard.during(t, func() { m.plug(t, 2736, 1824) },
		[]string{".PropertiesChanged", path, "'Modes'", "2736>", "1824>"})

	heard.during(t, func() { expect(t, "the number of modes left", len(m.unplug(t).sizes()), 0) },
		[]string{".MonitorDisconnected", path},
		[]string{".PropertiesChanged", path, "'Status': <'disconnected'>"})
}

const (
	removeBochs = "echo 1 >/sys/bus/pci/devices/" + bochsAddress + "/remove"
	findCards   = "echo 1 >/sys/bus/pci/rescan"
)

// overrideEDID sets drm.edid_firmware until the test ends, and has the Bochs card read its EDID again.
func (m *machine) overrideEDID(t *testing.T, value string) {
	t.Helper()
	const apply = " >/sys/module/drm/parameters/edid_firmware; " + removeBochs + "; " + findCards
	m.root(t, "printf "+value+apply)
	t.Cleanup(func() { m.root(t, `printf '\0'`+apply+"; udevadm settle") })
}

func cardLeavesAndReturns(t *testing.T, m *machine) {
	heard, pid := m.listen(t), m.mainPID(t)
	heard.during(t, func() { m.root(t, removeBochs) },
		[]string{".InterfacesRemoved", objectPath(bochsOutput)})
	m.waitForNames(t, strings.TrimSuffix(allConnectors, " "+bochsOutput))

	heard.during(t, func() { m.root(t, findCards) },
		[]string{".InterfacesAdded", objectPath(bochsOutput)})
	m.waitUntil(t, bochsOutput, func(c connector) bool { return c.Status.Data == "connected" && len(c.sizes()) > 0 })
	expect(t, "the list of connectors", m.connectorNames(t), allConnectors)
	expect(t, "the service's process", m.mainPID(t), pid)
}

func firmwareEDID(t *testing.T, m *machine) {
	// No table and no fallback list has the first two, so the kernel can have them only from the EDID.
	sizes := []string{"1232x704", "1112x624", "1280x720", "1024x768"}
	build := "displayd edid build --name 'Bench Panel' --interface hdmi -o bench.bin"
	for _, size := range sizes {
		build += " --mode " + size + "@60"
	}
	m.user(t, build)

	// The Bochs card, since virtio refuses a preferred mode that the host did not ask for.
	const parameter = "/sys/module/drm/parameters/edid_firmware"
	m.root(t, "install -D -m 644 /home/tester/bench.bin /lib/firmware/edid/bench.bin; printf Virtual-4:edid/bench.bin >"+parameter)
	m.root(t, removeBochs+"; "+findCards)

	ours := m.waitUntil(t, bochsOutput, hasModel("Bench Panel")).sizes()
	m.user(t, "cmp bench.bin /sys/class/drm/"+bochsOutput+"/edid")
	kernels := strings.Fields(m.user(t, "cat /sys/class/drm/"+bochsOutput+"/modes"))
	for _, size := range sizes {
		if !slices.Contains(kernels, size) || !slices.Contains(ours, size) {
			t.Errorf("%s is not in both the kernel's %v and our %v", size, kernels, ours)
		}
	}
	expect(t, "the kernel's preferred size", kernels[0], sizes[0])
}

// A forced status sends no uevent, so only logind's signal can make the service look.
func wakesFromSleep(t *testing.T, m *machine) {
	const status = "/sys/class/drm/card0-Virtual-1/status"
	m.root(t, "echo off >"+status)
	// The kernel freezes every process and thaws it again, but leaves the devices on.
	m.root(t, "echo freezer >/sys/power/pm_test; echo 0 >/sys/module/suspend/parameters/pm_test_delay; systemctl suspend")
	m.eventually(t, "grep -x 1 /sys/power/suspend_stats/success")
	m.waitUntil(t, "card0-Virtual-1", hasStatus("disconnected"))

	m.root(t, "echo detect >"+status)
	m.busctl(t, managerPath, busName+".Manager Rescan")
	m.waitUntil(t, "card0-Virtual-1", hasStatus("connected"))
}

// endToEnd runs the hotplug test of test/e2e against the packaged program, on this guest's kind of bus.
func endToEnd(t *testing.T, m *machine) {
	output := m.root(t, "cd /mnt/checkout/test/e2e; HOME=/root DISPLAYD_TEST_BINARY=/usr/bin/displayd DISPLAYD_TEST_BUS="+m.bus+
		" "+testProgram(t, "test/e2e")+" -test.v -test.run '^TestHotplug$'")
	expectIn(t, output, "--- PASS: TestHotplug ")
}
