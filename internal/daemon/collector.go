package daemon

import (
	"runtime"
	"runtime/debug"
)

// restHeadroom is how much garbage calls may make, at rest, before it is collected.
const restHeadroom = 3 << 20

// collector keeps the garbage collector from waking an idle daemon, as it does
// every two minutes unless it is driven by a memory limit alone.
type collector struct {
	resting bool
	// percent and limit are the settings to return to.
	percent int
	limit   int64
}

// rest also hands back a burst's garbage, which the runtime would hold for minutes.
func (c *collector) rest() {
	c.wake()
	debug.FreeOSMemory()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	c.limit = debug.SetMemoryLimit(int64(stats.Sys-stats.HeapReleased) + restHeadroom)
	c.percent, c.resting = debug.SetGCPercent(-1), true
}

// wake lifts the limit before anything can add to the daemon's state.
func (c *collector) wake() {
	if c.resting {
		debug.SetGCPercent(c.percent)
		debug.SetMemoryLimit(c.limit)
		c.resting = false
	}
}
