package captures_test

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/spf13/cobra"

	"displayd/internal/cli"
)

const fixture = "testdata/format-1.tar.gz"

func TestRootIsTakenWhereverSysfsIs(t *testing.T) {
	for todo := []*cobra.Command{cli.NewRootCommand()}; len(todo) > 0; todo = append(todo[1:], todo[0].Commands()...) {
		if cmd := todo[0]; cmd.Flag("sysfs") != nil && cmd.Flag("root") == nil && !cmd.Hidden {
			t.Errorf("%s takes --sysfs and not --root", cmd.CommandPath())
		}
	}
}

func TestRefusals(t *testing.T) {
	t.Parallel()
	folder, root := t.TempDir(), sampleMachine(t)
	whole, err := os.ReadFile(fixture)
	cut, pipe, own := folder+"/cut.tar.gz", folder+"/pipe", folder+"/own.tar.gz"
	must(t, err, os.WriteFile(cut, whole[:len(whole)/2], 0o600), os.WriteFile(own, whole, 0o600), syscall.Mkfifo(pipe, 0o600))
	for want, args := range map[string][]string{
		"cannot open the capture " + cut + ": it is damaged": {"list", "--root", cut},
		pipe + ": it is not a .tar.gz":                       {"edid", "decode", "DP-1", "--root", pipe},
		"/dev/zero: input is too large":                      {"serve", "--root", "/dev/zero"},
		"neither a folder nor a capture":                     {"show", "DP-1", "--root", folder + "/missing"},
		"not both":                                           {"list", "--root", fixture, "--sysfs", folder},
		"unknown connector":                                  {"show", "DP-9", "--root", fixture},
		"say where the capture goes":                         {"capture", "--root", root},
		"own.tar.gz is an input":                             {"capture", "--root", own, "-o", own},
		"displayd.toml is an input":                          {"capture", "--root", root, "-o", root + "/etc/displayd/displayd.toml"},
		"kvm.txt is an input":                                {"capture", "--root", root, "-o", root + "/etc/displayd/kvm.txt"},
		"cannot write":                                       {"capture", "--root", fixture, "-o", folder + "/missing/new.tar.gz"},
	} {
		if got := run(t, args...); got.Status != 2 || !strings.Contains(got.Stderr, want) {
			t.Errorf("%q should say %q, and ended with %+v", args, want, got)
		}
	}
}

// Each command prints more than a pipe holds, and so is still running when it is ended.
func TestAnInterruptedCommandLeavesNothingBehind(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE} {
		cmd := command(t, append([]string{"edid", "decode", "--json", "--root", fixture}, strings.Fields(strings.Repeat("DP-1 ", 100))...)...)
		stdout, err := cmd.StdoutPipe()
		must(t, err, cmd.Start())
		_, err = stdout.Read(make([]byte, 1))
		if must(t, err); signal == syscall.SIGPIPE {
			must(t, stdout.Close())
		} else {
			must(t, cmd.Process.Signal(signal))
		}
		if err := cmd.Wait(); err == nil {
			t.Errorf("%v did not end the command", signal)
		}
	}
}

func TestACaptureCanGoThroughAPipe(t *testing.T) {
	t.Parallel()
	saved := run(t, "capture", "--root", fixture, "-o", "-")
	list := command(t, "list", "--root", "/dev/stdin")
	list.Stdin = strings.NewReader(saved.Stdout)
	got, err := list.Output()
	if must(t, err); string(got) != run(t, "list", "--root", fixture).Stdout || !strings.Contains(saved.Stderr, "to standard output") {
		t.Errorf("capture said %q, and list:\n%s", saved.Stderr, got)
	}
}

func TestWhatCannotBeReadIsNamedThenAndAtReplay(t *testing.T) {
	t.Parallel()
	root, file := sampleMachine(t), filepath.Join(t.TempDir(), "capture.tar.gz")
	modes := root + "/sys/class/drm/card1-DSI-1/modes"
	must(t,
		os.Remove(modes), syscall.Mkfifo(modes, 0o600), // it blocks, as under a driver that holds its lock
		os.WriteFile(root+"/run/displayd/card0-DP-1.json", []byte("{"), 0o600),
		os.WriteFile(root+"/etc/displayd/displayd.toml", []byte("[[limit]]\nmonitor = DPD-Vista_27UQ-V27K4H09318\n"), 0o600),
	)
	saved := run(t, "capture", "--root", root, "-o", file)
	replayed := run(t, "list", "--root", file)
	for _, want := range []string{"card1 did not answer", "card0-DP-1.json", "displayd.toml:2"} {
		if !strings.Contains(saved.Stdout, want) || !strings.Contains(replayed.Stderr, want) {
			t.Errorf("%q is not in both %+v and %+v", want, saved, replayed)
		}
	}
	if text := unpackedText(t, file); saved.Status != 0 || !strings.Contains(replayed.Stdout, "Cinema 65") || strings.Contains(text, "V27K4H0") || strings.Contains(text, root) {
		t.Errorf("got %+v and %+v from:\n%q", saved, replayed, strings.ReplaceAll(text, "\x00", ""))
	}
}

func TestAConfigFromElsewhereIsSavedAsTheMachines(t *testing.T) {
	t.Parallel()
	root, folder := sampleMachine(t), t.TempDir()
	settings := "\ufeffMy monitors\r\n[[EDID]]\r\nconnector = 'HDMI-A-2'\r\nfile = 'tv.bin'\r\n"
	must(t, os.WriteFile(folder+"/my.toml", []byte(settings), 0o600), os.WriteFile(folder+"/tv.bin", exampleEDID(t, "hdmi21-tv"), 0o600))
	want := run(t, "show", "HDMI-A-2", "--root", root, "--config", folder+"/my.toml")
	got := run(t, "show", "HDMI-A-2", "--root", captureOf(t, root, "--config", folder+"/my.toml", "--keep-serials"))
	if diff := cmp.Diff(strings.Replace(want.Stdout, folder+"/tv.bin", "/etc/displayd/replacement-1.bin", 1), got.Stdout); diff != "" || !strings.Contains(got.Stdout, "Cinema 65") {
		t.Errorf("got %+v: %s", got, diff)
	}
}

func TestAReplacementEDIDMayBeAnotherConnectors(t *testing.T) {
	t.Parallel()
	root := sampleMachine(t)
	must(t, os.WriteFile(root+"/etc/displayd/displayd.toml", []byte("[[edid]]\nconnector = 'HDMI-A-2'\nfile = '/sys/class/drm/card0-DP-1/edid'\n"), 0o600))
	if got := run(t, "show", "HDMI-A-2", "--root", captureOf(t, root)); !strings.Contains(got.Stdout, "Vista 27UQ") {
		t.Errorf("got %+v", got)
	}
}

func TestAMachineWithNoMonitorsCanBeCaptured(t *testing.T) {
	t.Parallel()
	root := t.TempDir()
	must(t, os.MkdirAll(root+"/sys/class", 0o700))
	if got, want := run(t, "list", "--json", "--root", captureOf(t, root)), run(t, "list", "--json", "--root", root); got != want || got.Status != 0 {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
