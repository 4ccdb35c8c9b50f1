package e2e

import (
	"context"
	"fmt"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"
)

func TestThousandConnectorsUnderTheRaceDetector(t *testing.T) {
	t.Parallel()
	const rounds, perRound = 20, 50
	d := newDesk(t)
	var err error
	d.program, err = build(d.folder, "CGO_ENABLED=1", "-race")
	must(t, err)
	d.serve()

	ctx, stop := context.WithCancel(t.Context())
	var walker sync.WaitGroup
	defer walker.Wait()
	defer stop()
	walks := 0
	walker.Go(func() {
		for ; ctx.Err() == nil; walks++ {
			// It fails on an object that leaves in mid-walk, but must always get its answers.
			output, _ := exec.Command("busctl", "--address="+string(d.address), "tree", busName).CombinedOutput()
			if !strings.Contains(string(output), managerPath+"/connectors") {
				t.Errorf("busctl tree printed:\n%s", output)
				return
			}
		}
	})

	monitor := d.monitor("Churn")
	for round := range rounds {
		name := func(i int) string { return fmt.Sprintf("card%d-DP-%d", i%3, round*perRound+i) }
		for i := range perRound {
			d.set(name(i), monitor)
			d.uevent("add", "drm")
		}
		eventually(t, "connectors added", (round+1)*perRound, func() int { return strings.Count(d.daemon.output(), "connector added") })
		for i := range perRound {
			must(t, d.sys.Remove(name(i)))
			d.uevent("remove", "drm")
		}
	}
	eventually(t, "connectors removed", rounds*perRound, func() int { return strings.Count(d.daemon.output(), "connector removed") })
	stop()
	walker.Wait()
	if tree := d.busctl("tree", busName); walks == 0 || strings.Contains(tree, "card") {
		t.Errorf("after %d walks, the tree is:\n%s", walks, tree)
	}
	d.daemon.signal(syscall.SIGTERM)
	if status := d.daemon.wait(); status != 0 || strings.Contains(d.daemon.output(), "DATA RACE") {
		t.Errorf("exit status %d:\n%s", status, d.daemon.output())
	}
}
