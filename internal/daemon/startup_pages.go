package daemon

import (
	"fmt"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

// releaseStartUpPages unmaps the pages of the program file that have been used so far. Those that
// the daemon needs come back from the page cache. The rest, about 1.4 MiB (BenchmarkIdle), served
// only the start-up of the other commands. It is done once, so that no hotplug waits for a page.
func releaseStartUpPages() {
	mappings, _ := os.ReadFile("/proc/self/smaps") // with no /proc, they just stay
	for _, m := range unchangedFileMappings(string(mappings)) {
		_, _, _ = unix.Syscall(unix.SYS_MADVISE, m.start, m.end-m.start, unix.MADV_DONTNEED)
	}
}

type mapping struct{ start, end uintptr }

// unchangedFileMappings leaves out any that can be written or has been, as by the
// loader of a position-independent build: its changes would be lost.
func unchangedFileMappings(smaps string) (unchanged []mapping) {
	var current mapping
	readOnlyFile := false
	for line := range strings.Lines(smaps) {
		switch fields := strings.Fields(line); {
		case len(fields) >= 5 && !strings.HasSuffix(fields[0], ":"):
			_, err := fmt.Sscanf(fields[0], "%x-%x", &current.start, &current.end)
			readOnlyFile = err == nil && !strings.Contains(fields[1], "w") && fields[4] != "0"
		case readOnlyFile && len(fields) >= 2 && fields[0] == "Anonymous:" && fields[1] == "0":
			unchanged = append(unchanged, current)
		}
	}
	return unchanged
}
