package captures_test

import (
	"compress/gzip"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/drm/fakesys"
	"displayd/internal/support/reference"
)

func captureOf(t *testing.T, root string, flags ...string) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), "capture.tar.gz")
	if got := run(t, append([]string{"capture", "--root", root, "-o", file}, flags...)...); got.Status != 0 {
		t.Fatalf("capture ended with %+v", got)
	}
	return file
}

const jsonText = `"(\\.|[^"\\])*"`

var (
	// clock matches times of day, since a monitor is first seen when the command runs.
	clock = regexp.MustCompile(`\d\d:\d\d:\d\d(\.\d+)?`)
	// afterWriting matches the steps to load an EDID, for which a capture has a warning.
	afterWriting = regexp.MustCompile(`(?s)(\nWrote [^\n]*).*`)
	// serialValue matches the JSON values that hold a serial. Some makers repeat it in a text, which names a monitor that has no name.
	serialValue = regexp.MustCompile(`"(identity|fingerprint|make_model_serial|serial_number|serial_string|container_id|group|edid|texts|name)":(\d+|\[` + jsonText + `(,` + jsonText + `)*\]|` + jsonText + `)`)
)

// checkReplay asks a machine and two captures of it the same. With serials
// replaced, the answers may differ in nothing but those.
func checkReplay(t *testing.T, root string, questions ...[]string) {
	t.Helper()
	exact, anonymous := captureOf(t, root, "--keep-serials"), captureOf(t, root)
	ask := func(root string, question []string) outcome {
		got := run(t, slices.Concat(question, []string{"--root", root})...)
		got.Stdout = clock.ReplaceAllString(strings.ReplaceAll(got.Stdout, root, "ROOT"), "TIME")
		got.Stderr = afterWriting.ReplaceAllString(got.Stderr, "$1")
		return got
	}
	for _, question := range questions {
		want := ask(root, question)
		if want.Status == 2 || want.Stdout == "" {
			t.Errorf("%q ended with %+v", question, want)
		}
		if diff := cmp.Diff(want, ask(exact, question)); diff != "" {
			t.Errorf("%q with serials kept: %s", question, diff)
		}
		if !slices.Contains(question, "--json") {
			continue
		}
		got := ask(anonymous, question)
		want.Stdout, got.Stdout = serialValue.ReplaceAllString(want.Stdout, "$1"), serialValue.ReplaceAllString(got.Stdout, "$1")
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%q with serials replaced: %s", question, diff)
		}
	}
}

func TestEveryCommandGivesTheSameAnswers(t *testing.T) {
	t.Parallel()
	var questions [][]string
	for _, line := range []string{
		"doctor", "doctor --json", "list", "list --json", "show DP-1", "show DP-1 --json", "show DP-2 --json", "show DP-3 --json", "show DP-4 --json",
		"show HDMI-A-1 --json", "show HDMI-A-2 --json", "show DSI-1 --json", "modes DP-1 --json", "modes DSI-1",
		"check DP-1 preferred --json", "check HDMI-A-1 3840x2160@120 --json", "check --edid DP-1 preferred --link dp1.4 --json",
		"check-shared --link dp1.4 DP-2=preferred DP-3=1920x1080@60 --json",
		"edid decode DP-1 HDMI-A-1", "edid lint DP-3 --json", "edid kernel-modes DP-3 HDMI-A-1 --json",
		"edid repair DP-3 -o -", "edid edit DP-1 --remove-mode 800x600@72 -o -",
	} {
		questions = append(questions, strings.Fields(line))
	}
	checkReplay(t, sampleMachine(t), questions...)
}

func unpackedText(t *testing.T, capture string) string {
	t.Helper()
	file, err := os.Open(capture)
	must(t, err)
	defer func() { _ = file.Close() }()
	unzipped, err := gzip.NewReader(file)
	must(t, err)
	text, err := io.ReadAll(unzipped)
	must(t, err)
	return string(text)
}

func TestACaptureHoldsNothingPrivate(t *testing.T) {
	t.Parallel()
	root := sampleMachine(t)
	var record struct {
		Hash string `json:"edid_sha256"`
	}
	saved, err := os.ReadFile(root + "/run/displayd/card0-DP-3.json")
	must(t, err, json.Unmarshal(saved, &record))
	tvNumber, _ := hex.DecodeString("313c6d02") // 40713265
	text := unpackedText(t, captureOf(t, root))
	for _, secret := range append(private, record.Hash, root, string(tvNumber)) {
		if strings.Contains(text, secret) || strings.Contains(text, strings.ToLower(secret)) {
			t.Errorf("the capture holds %q", secret)
		}
	}
	text = unpackedText(t, captureOf(t, root, "--keep-serials"))
	if !strings.Contains(text, "V27K4H09318") || !strings.Contains(text, string(tvNumber)) || strings.Contains(text, "PRIVATE") {
		t.Error("--keep-serials should keep the serials, and no more")
	}
}

func TestCorpusGivesTheSameAnswers(t *testing.T) {
	const perMachine = 200
	for records := range slices.Chunk(reference.Corpus(t), perMachine) {
		t.Run(records[0].ID, func(t *testing.T) {
			t.Parallel()
			m := fakesys.Machine(t.TempDir())
			must(t, m.Sys().AddCard("card0", drm.Device{Driver: "i915", BusAddress: "0000:00:02.0"}))
			for i, record := range records {
				must(t, m.Sys().Set(fmt.Sprintf("card0-DP-%d", i+1), fakesys.Connector{EDID: record.Bytes}))
			}
			checkReplay(t, string(m), []string{"list", "--json"}, []string{"doctor", "--json"})
		})
	}
}

func TestReportedMachinesGiveTheSameAnswers(t *testing.T) {
	folder := os.Getenv("DISPLAYD_REFERENCE")
	if folder == "" {
		t.Skip("DISPLAYD_REFERENCE does not name the reference data")
	}
	lines, err := os.ReadFile(filepath.Join(folder, "vectors/desks.jsonl"))
	must(t, err)
	for line := range strings.Lines(string(lines)) {
		var reported struct {
			ID  string   `json:"id"`
			Ask []string `json:"ask"`
		}
		must(t, json.Unmarshal([]byte(line), &reported))
		t.Run(reported.ID, func(t *testing.T) {
			t.Parallel()
			root := t.TempDir()
			layOut := exec.Command("python3", "-B", "-c", "import json, machine, pathlib, sys; machine.lay_out(pathlib.Path(sys.argv[1]), json.load(sys.stdin), True)", root)
			layOut.Dir, layOut.Stdin, layOut.Stderr = filepath.Join(folder, "tools"), strings.NewReader(line), os.Stderr
			must(t, layOut.Run())
			checkReplay(t, root, append(reported.Ask, "--json"), []string{"list", "--json"}, []string{"doctor", "--json"})
		})
	}
}
