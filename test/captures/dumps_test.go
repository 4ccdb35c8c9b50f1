package captures_test

import (
	"bytes"
	"compress/gzip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"displayd/internal/support/reference"
)

const dumpFolder = "../../internal/machine/posted/testdata/"

func expectOutput(t *testing.T, got outcome, status int, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if text := strings.Join(strings.Fields(got.Stdout+got.Stderr), " "); got.Status != status || !strings.Contains(text, want) {
			t.Errorf("want status %d and %q, got %+v", status, want, got)
		}
	}
}

func TestEveryCommandTakesADumpOrSaysWhyNot(t *testing.T) {
	log, output := dumpFolder+"Xorg.log", filepath.Join(t.TempDir(), "output")
	expectOutput(t, run(t, "list", "--root", log), 0, "card0-HDMI-A-2 connected", "X's HDMI-A-1-1 is the kernel's HDMI-A-2")
	expectOutput(t, run(t, "show", "HDMI-A-1-1", "--json", "--root", log), 0, `"connector":"card0-HDMI-A-2"`, `"driver":"amdgpu"`)
	expectOutput(t, run(t, "modes", "HDMI-A-2", "--json", "--root", log), 0, `"kernel_evidence":"list"`)
	expectOutput(t, run(t, "check", "HDMI-A-2", "3840x2160@60", "--json", "--encoding", "ycbcr420", "--root", log), 0, `"kernel_offers_mode":true`)
	expectOutput(t, run(t, "check", "DP-1-8", "3840x2160@60", "--json", "--root", log), 1, `"kernel_offers_mode":false`)
	expectOutput(t, run(t, "edid", "decode", "DP-1-8", "--root", log), 0, "Sample TV")
	expectOutput(t, run(t, "edid", "edit", "HDMI-A-2", "--drop-audio", "-o", output, "--root", log), 0, "drm.edid_firmware=HDMI-A-2:")
	expectOutput(t, run(t, "doctor", "--root", dumpFolder+"modetest.txt", "--json"), 1, `"link-failed"`, `"origin":"modetest"`)
	expectOutput(t, run(t, "probe", "--root", log), 2, "probe cannot work on a dump")
	expectOutput(t, run(t, "capture", "-o", output+".tar.gz", "--root", log), 2, "capture cannot work on a dump")
}

func TestAdviceFromADumpFitsAStrangersMachine(t *testing.T) {
	for _, name := range []string{"Xorg.log", "Xorg-nvidia.log", "xrandr.txt", "modetest.txt"} {
		got := run(t, "doctor", "--root", dumpFolder+name)
		for _, unwanted := range []string{"testdata", "--root", "displayd-capture-", "displayd probe", "no EDID from it"} {
			if strings.Contains(strings.Join(strings.Fields(got.Stdout), " "), unwanted) || got.Status > 1 {
				t.Errorf("%s: %q in %+v", name, unwanted, got)
			}
		}
	}
}

func TestWhatADumpLacksIsNotCalledMissingOnTheMachine(t *testing.T) {
	log := dumpFolder + "Xorg-nvidia.log"
	expectOutput(t, run(t, "show", "DFP-1", "--root", log), 0, "Status connected Not seen", "try: xrandr --verbose")
	expectOutput(t, run(t, "show", "DFP-2", "--root", log), 0, "the dump leaves the EDID out", "the dump does not show which the driver offers")
	expectOutput(t, run(t, "list", "--root", log), 0, "EDID not in the dump")
}

func TestADumpMayBeGzippedOrPiped(t *testing.T) {
	text, err := os.ReadFile(dumpFolder + "xrandr.txt")
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	_, writeErr := writer.Write(text)
	must(t, err, writeErr, writer.Close())
	cmd := command(t, "list", "--root", "-")
	cmd.Stdin = &packed
	got, err := cmd.Output()
	if want := run(t, "list", "--root", dumpFolder+"xrandr.txt").Stdout; err != nil || string(got) != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestDumpsAsPeoplePostedThem(t *testing.T) {
	ask := func(dump string, args ...string) outcome {
		return run(t, append(args, "--json", "--root", reference.Path(t, "corpus/dumps/"+dump))...)
	}
	expectOutput(t, ask("modetest-i915.txt", "show", "eDP-1"), 0, `"driver":"i915"`, `"current":{"mode":{"width":1366,"height":768`, `"pixel_clock_khz":76420`)
	expectOutput(t, ask("xrandr-verbose-intel.txt", "show", "eDP1"), 0, `"pixel_clock_khz":500840`, `"kernel_sizes":["2880x1800"]`)
	expectOutput(t, ask("Xorg-amdgpu.log", "doctor"), 0, `"kernel":"5.15.11-arch2-1"`, `"driver":"amdgpu"`, `"connector":"card0-HDMI-A-2"`, "VE228")
}
