//go:build vm

package vm

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"displayd/internal/diff"
)

// bochsName is the second GPU's connector. Its driver reads the EDID anew each time that it is asked for modes.
const bochsName = "Virtual-4"

// listedMonitor is what a dump must have in common with the machine.
type listedMonitor struct {
	Name, EDID string
	HasMonitor bool `json:"has_monitor"`
	Modes      []struct {
		Width, Height int
		Clock         int   `json:"pixel_clock_khz"`
		Offered       *bool `json:"kernel_offers_mode"`
	}
	Current *struct{ Mode map[string]any }
}

func (m *machine) monitors(t *testing.T, flags string) []listedMonitor {
	t.Helper()
	list := decode[struct{ Connectors []listedMonitor }](t, m.user(t, "displayd list --json "+flags+" 2>/dev/null"))
	monitors := slices.DeleteFunc(list.Connectors, func(c listedMonitor) bool { return !c.HasMonitor })
	slices.SortFunc(monitors, func(a, b listedMonitor) int { return strings.Compare(a.Name, b.Name) })
	return monitors
}

// dumps holds what the real modetest, Xorg and xrandr write against what displayd reads itself, on two GPUs.
func dumps(t *testing.T, m *machine) {
	m.plug(t, 2560, 1440)
	t.Cleanup(func() { m.unplug(t) })
	// The card's own list is the only one that answers for every mode. X leaves the second card dark, and no probe opens it then.
	defer m.root(t, "rm -f /run/displayd/*.json")
	m.root(t, "systemd-run --collect --unit=modetest sh -c 'sleep infinity | modetest -M bochs-drm -s "+bochsName+":800x600'")
	m.eventually(t, "displayd probe "+bochsName)
	m.root(t, "systemctl stop modetest")
	m.start(t, xorg)
	m.user(t, xorg.inSession("xrandr --output "+alwaysPlugged+" --mode 1024x768"))
	m.expectInUse(t, "1024x768")
	m.user(t, xorg.inSession("xrandr --verbose >/tmp/xrandr.txt; cp .local/share/xorg/Xorg.0.log /tmp/Xorg.log"))
	m.root(t, `for driver in virtio_gpu bochs-drm; do echo "$ modetest -M $driver"; modetest -M $driver; done >/tmp/modetest.txt`)
	m.root(t, "displayd probe")
	for _, name := range []string{hostPlugged, bochsName} {
		m.eventually(t, `displayd modes --json `+name+` | grep '"kernel_evidence":"list"'`)
	}

	direct := m.monitors(t, "")
	expect(t, "the number of monitors", len(direct), 3)
	for _, dump := range []string{"modetest.txt", "xrandr.txt", "Xorg.log"} {
		want := slices.Clone(direct)
		switch dump {
		case "xrandr.txt": // without acceleration, X cannot add a second GPU's outputs to its screen
			want = slices.DeleteFunc(want, func(c listedMonitor) bool { return c.Name == bochsName })
		case "Xorg.log":
			for i := range want {
				want[i].Current = nil
			}
		}
		if difference := cmp.Diff(want, m.monitors(t, "--root /tmp/"+dump)); difference != "" {
			t.Errorf("%s differs from the machine: %s\n%s", dump, difference, m.root(t, "cat /tmp/"+dump))
		}
		t.Log(m.user(t, "displayd doctor --root /tmp/"+dump+" 2>&1 || true"))
		if changes := m.user(t, "displayd diff /tmp/"+dump+" 2>&1 || true"); !strings.Contains(changes, "Nothing that both show has changed.") {
			t.Errorf("since %s: %s", dump, changes)
		}
	}
}

// overrideInDiff loads an edited EDID between two captures, each of which makes up its own serials.
func overrideInDiff(t *testing.T, m *machine) {
	const parameter, detect = "/sys/module/drm/parameters/edid_firmware", "echo detect >/sys/class/drm/" + bochsOutput + "/status"
	m.user(t, "displayd capture -o before.tar.gz && displayd diff before.tar.gz")
	m.root(t, "mkdir -p /lib/firmware/edid; displayd edid edit "+bochsName+" --add-mode 1232x704@60 --size 400x250 -o /lib/firmware/edid/added.bin")
	m.root(t, "printf "+bochsName+":edid/added.bin >"+parameter+"; "+detect)
	defer m.root(t, `printf '\0' >`+parameter+"; "+detect+"; rm /lib/firmware/edid/added.bin")
	m.user(t, "displayd capture -o after.tar.gz")

	t.Log(m.user(t, "displayd diff before.tar.gz after.tar.gz || test $? = 1"))
	changes := decode[struct{ Changes []diff.Change }](t, m.user(t, "displayd diff --json before.tar.gz after.tar.gz || test $? = 1")).Changes
	expect(t, "the first change", changes[0], diff.Change{What: diff.Parameter, Field: "drm.edid_firmware", After: "drm.edid_firmware=" + bochsName + ":edid/added.bin"})
	for _, want := range []diff.Change{{What: diff.EDID, After: "400"}, {What: diff.Modes, After: "1232x704@"}, {What: diff.Finding, Field: "edid-overridden"}} {
		if !slices.ContainsFunc(changes, func(c diff.Change) bool {
			return c.What == want.What && c.Connector == bochsOutput && strings.HasPrefix(c.After, want.After) && strings.HasPrefix(c.Field, want.Field)
		}) {
			t.Errorf("no change like %+v among %+v", want, changes)
		}
	}
}
