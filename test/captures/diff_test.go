package captures_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"displayd/internal/diff"
	"displayd/internal/edid"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/drm/fakesys"
	"displayd/internal/video/timing"
)

// desk is a television on HDMI and two monitors of one model on a dock.
type desk struct {
	kernel, commandLine, override string
	card, driver                  string
	dockPorts                     [2]string
	tv                            []byte
	// fastest is the greatest clock that the driver offers the television, and vic the mode in use.
	fastest timing.KHz
	vic     int
}

func usualDesk(t *testing.T) desk {
	return desk{
		kernel: "6.12.9", commandLine: "root=/dev/sda2", card: "card0", driver: "i915", dockPorts: [2]string{"DP-3", "DP-4"},
		tv: exampleEDID(t, "hdmi21-tv"), fastest: 600_000, vic: 97,
	}
}

func (d desk) folder(t *testing.T) string {
	t.Helper()
	m := fakesys.Machine(t.TempDir())
	must(t, m.SetKernel(d.kernel), m.Write("proc/cmdline", d.commandLine), m.Write("sys/module/drm/parameters/edid_firmware", d.override),
		m.Sys().AddCard(d.card, drm.Device{Driver: d.driver, BusAddress: "0000:00:02.0", PCI: drm.PCIID{Vendor: 0x8086, Device: 0x9a49}}))
	if d.tv != nil {
		must(t, m.Sys().Set(d.card+"-HDMI-A-1", fakesys.Connector{EDID: d.tv, Modes: modeLines(t, d.tv, d.fastest)}))
	}
	if entry, known := timing.VIC(d.vic); known {
		must(t, m.SetState(d.card, fakesys.Output{Name: "HDMI-A-1", Mode: entry.Timing}))
	}
	for i, port := range d.dockPorts {
		monitor := exampleEDID(t, "dp-4k144", "V27K4H09318", fmt.Sprint("V27K4H0552", i))
		must(t, m.Sys().Set(d.card+"-"+port, fakesys.Connector{EDID: monitor, Modes: modeLines(t, monitor, 600_000), AuxName: "DPMST"}))
	}
	return string(m)
}

// changesBetween gives each change as its kind, connector and field.
func changesBetween(t *testing.T, args ...string) (lines []string) {
	t.Helper()
	got := run(t, append([]string{"diff", "--json"}, args...)...)
	var report struct{ Changes []diff.Change }
	if err := json.Unmarshal([]byte(got.Stdout), &report); err != nil || got.Status != min(1, len(report.Changes)) {
		t.Fatalf("%v in %+v", err, got)
	}
	for _, c := range report.Changes {
		if c.What == diff.Driver || c.What == diff.Connector { // their names come from hwdata
			c.Field = c.Before + " > " + c.After
		}
		lines = append(lines, strings.Join(strings.Fields(fmt.Sprintln(c.What, c.Connector, c.Field)), " "))
	}
	return lines
}

func TestDiffBetweenCaptures(t *testing.T) {
	before := captureOf(t, usualDesk(t).folder(t))
	for name, test := range map[string]struct {
		change func(*desk)
		want   []string
	}{
		"each makes up its own serials": {func(*desk) {}, nil},
		"the card has another number":   {func(d *desk) { d.card = "card1" }, nil},
		"a parameter for the disk":      {func(d *desk) { d.commandLine = "root=/dev/sdb1" }, nil},
		"the mode in use is not known":  {func(d *desk) { d.vic = 0 }, nil},
		"the dock has renumbered its ports": {func(d *desk) { d.dockPorts = [2]string{"DP-5", "DP-6"} }, []string{
			"connector card0-DP-5 card0-DP-3, on a dock > card0-DP-5, on a dock", "connector card0-DP-6 card0-DP-4, on a dock > card0-DP-6, on a dock",
		}},
		"the television is unplugged": {func(d *desk) { d.tv, d.vic = nil, 0 }, []string{"monitor card0-HDMI-A-1"}},
		"an update": {func(d *desk) { d.kernel, d.driver, d.commandLine, d.vic = "6.13.1", "xe", "xe.force_probe=9a49", 16 }, []string{
			"kernel", "driver i915 > xe", "parameter xe.force_probe", "mode-in-use card0-HDMI-A-1", "finding card0-HDMI-A-1 below-native",
		}},
		"modes are lost": {func(d *desk) { d.fastest, d.vic = 300_000, 95 }, []string{"modes card0-HDMI-A-1", "mode-in-use card0-HDMI-A-1"}},
		"an override": {func(d *desk) {
			d.override, d.tv[23] = "HDMI-A-1:edid/tv.bin", 140
			d.tv[edid.ChecksumOffset] = edid.Checksum(d.tv[:edid.ChecksumOffset])
		}, []string{"parameter drm.edid_firmware", "edid card0-HDMI-A-1 gamma", "finding card0-HDMI-A-1 edid-overridden"}},
	} {
		after := usualDesk(t)
		test.change(&after)
		if difference := cmp.Diff(test.want, changesBetween(t, before, captureOf(t, after.folder(t)))); difference != "" {
			t.Errorf("%s:\n%s", name, difference)
		}
	}
}

func TestDiffFollowsUnitsWhoseSerialsAreReal(t *testing.T) {
	swapped := usualDesk(t)
	swapped.dockPorts = [2]string{"DP-4", "DP-3"}
	got := run(t, "diff", usualDesk(t).folder(t), "--sysfs", swapped.folder(t)+"/sys")
	expectOutput(t, got, 1, "card0-DP-4, on a dock -> card0-DP-3, on a dock")
	if strings.Count(got.Stdout, "\n") != 2 {
		t.Errorf("want two moves and no more, got\n%s", got.Stdout)
	}
}

func TestDiffBetweenDumps(t *testing.T) {
	changed := func(name string, oldAndNew ...string) string {
		text, err := os.ReadFile(dumpFolder + name)
		file := filepath.Join(t.TempDir(), name)
		must(t, err, os.WriteFile(file, []byte(strings.NewReplacer(oldAndNew...).Replace(string(text))), 0o600))
		return file
	}
	update := changed("Xorg.log", "6.12.9", "6.13.1", " i915.enable_psr=0", "", `AMDGPU(G0): Modeline "3840x2160"`, "")
	expectOutput(t, run(t, "diff", dumpFolder+"Xorg.log", update), 1,
		"Kernel 6.12.9-amd64 -> 6.13.1-amd64 Parameter removed i915.enable_psr=0 Modes card0-HDMI-A-2: lost 3840x2160@60")

	expectOutput(t, run(t, "diff", dumpFolder+"Xorg.log", changed("Xorg.log", "initial mode 1920x1200", "initial mode 1024x768")), 1,
		"In use card1-eDP-1 at_start: 1920x1200 -> 1024x768")

	// With no list of encoders, modetest no longer shows the modes in use.
	expectOutput(t, run(t, "diff", dumpFolder+"modetest.txt", changed("modetest.txt", "\tTMDS\t", "", "device 'i915'", "")), 0, "Nothing")
	log, err := os.ReadFile(dumpFolder + "Xorg.log")
	must(t, err)
	cut := changed("Xorg.log", string(log[strings.Index(string(log), `Modeline "1280x720"`):]), "")
	expectOutput(t, run(t, "diff", dumpFolder+"Xorg.log", cut), 0, "is cut short", "Nothing")
}
