package e2e

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestServePublishesADump(t *testing.T) {
	t.Parallel()
	bed := litTestbed(t)
	dump, err := filepath.Abs("../../internal/machine/posted/testdata/modetest.txt")
	if err != nil {
		t.Fatal(err)
	}
	bed.daemon = bed.start(exec.Command(bed.program, "serve", "--root", dump, "--bus", string(bed.address)))
	bed.daemon.await(" ready ")
	bed.rescan() // it finds no sysfs, and must keep the dump's connectors all the same
	if served := bed.client("list"); served != bed.client("list", "--root", dump) || !strings.Contains(served, "1280x720@59.94") {
		t.Errorf("the daemon lists:\n%s", served)
	}
}
