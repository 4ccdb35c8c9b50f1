package daemon

import (
	"runtime"
	"runtime/debug"
	"testing"
)

var garbage []byte

func TestGarbageIsStillCollectedAtRest(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(70))
	limit := debug.SetMemoryLimit(-1)
	var c collector
	var before, after runtime.MemStats

	c.rest()
	c.rest()
	runtime.ReadMemStats(&before)
	for range 20 * restHeadroom / 1024 {
		garbage = make([]byte, 1024)
	}
	runtime.ReadMemStats(&after)
	if after.NumGC == before.NumGC {
		t.Errorf("%d bytes of garbage, made %d at a time, were never collected", after.HeapAlloc, len(garbage))
	}

	c.wake()
	if percent, now := debug.SetGCPercent(70), debug.SetMemoryLimit(-1); percent != 70 || now != limit {
		t.Errorf("woke with %d%% and a limit of %d", percent, now)
	}
}
