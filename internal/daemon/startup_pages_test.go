package daemon

import (
	"slices"
	"testing"
)

// The lines are as show_smap in Linux's fs/proc/task_mmu.c prints them.
func TestOnlyUnchangedPagesOfAFileAreReleased(t *testing.T) {
	const smaps = `00400000-009c2000 r-xp 00000000 fe:00 1234      /usr/bin/displayd
Anonymous:             0 kB
VmFlags: rd ex mr mw me
009c2000-00f81000 r--p 005c2000 fe:00 1234      /usr/bin/displayd
Anonymous:           812 kB
00f81000-00ffb000 rw-p 00b81000 fe:00 1234      /usr/bin/displayd
Anonymous:             0 kB
7ffd1000-7ffd3000 r-xp 00000000 00:00 0         [vdso]
Anonymous:             0 kB
`
	if got := unchangedFileMappings(smaps); !slices.Equal(got, []mapping{{0x400000, 0x9c2000}}) {
		t.Errorf("got %x", got)
	}
}
