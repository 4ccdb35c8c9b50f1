package captures_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"displayd/internal/kernel/drm/fakesys"
)

func unpacked(t *testing.T, capture string) string {
	t.Helper()
	folder := filepath.Join(t.TempDir(), "monitors")
	must(t, os.Mkdir(folder, 0o700), exec.Command("tar", "-C", folder, "-xf", capture).Run())
	return folder
}

func expectRefusal(t *testing.T, root, want string) {
	t.Helper()
	for _, name := range []string{"doctor", "list"} {
		if got := run(t, name, "--root", root); got.Status != 2 || !strings.Contains(got.Stderr, want) {
			t.Errorf("%s should say %q, and ended with %+v", name, want, got)
		}
	}
}

func TestAFolderWithNoMachineIsRefused(t *testing.T) {
	t.Parallel()
	root := unpacked(t, fixture)
	expectRefusal(t, filepath.Dir(root), "did you mean "+root+"?")
	expectRefusal(t, root+"/sys", "which --sysfs takes")
	expectRefusal(t, t.TempDir(), "holds no machine")
}

// Windows, zip and git without symlinks turn a link into a file with its target, and 'cp -L' follows it.
func TestAFolderThatLostItsLinksIsRefused(t *testing.T) {
	t.Parallel()
	const link = "/sys/class/drm/card0/device"
	for _, capture := range []string{fixture, captureOf(t, sampleMachine(t))} {
		asText, followed := unpacked(t, capture), unpacked(t, capture)
		target, err := os.Readlink(asText + link)
		must(t, err, os.Remove(asText+link), os.WriteFile(asText+link, []byte(target), 0o600))
		expectRefusal(t, asText, "lost its symbolic links, such as"+strings.Replace(link, "/", " ", 1))
		must(t, os.Remove(followed+link), os.Mkdir(followed+link, 0o700))
		expectRefusal(t, followed, "lost its symbolic links")
	}
}

func TestAFolderWithTooManyConnectorsIsRefused(t *testing.T) {
	t.Parallel()
	m := fakesys.Machine(t.TempDir())
	for i := range 257 {
		must(t, m.Write(fmt.Sprintf("sys/class/drm/card0-DP-%d/status", i), "connected\n"))
	}
	expectRefusal(t, string(m), "more than 256 connectors")
}
