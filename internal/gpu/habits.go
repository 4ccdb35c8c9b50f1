package gpu

// Habits are the ways in which a driver may change the DRM core's list of modes.
// Where the kernel is not known, they include those that only some kernels have.
type Habits uint16

const (
	// DropsFastestFirst is missing where modes may go in any order, as when each clock is looked up in a table.
	DropsFastestFirst Habits = 1 << iota
	// ListsNoStereo never lists a 3D mode.
	ListsNoStereo
	// AddsMissingSizes scales the native timing to the common sizes that the EDID lacks.
	AddsMissingSizes
	// AddsPanelSizes adds sizes up to 1920x1200 even where the EDID has them.
	AddsPanelSizes
	// AddsFreeSyncRates stretches the fastest mode of the preferred size to the rates of video.
	AddsFreeSyncRates
	// KeepsOnePanelMode drives a panel at its preferred mode alone.
	KeepsOnePanelMode
	// RefusesTightBlanking drops a mode with too little blanking, or no front porch.
	RefusesTightBlanking
	// HasClockTables takes only listed TMDS clocks on some ports of its GPUs with UHBR.
	HasClockTables
	// RefusesOddTimings drops a mode with an odd horizontal number, on some of its GPUs.
	RefusesOddTimings
	// RefusesFast4096 drops 4096x2160 from 50 Hz on, unless the GPU is overclocked.
	RefusesFast4096
	// LimitsVisiblePixels sets its limit on the visible pixels in a second, and keeps the slowest rate of each size.
	LimitsVisiblePixels
)

// habitNames are the traits of drivers.tsv, in the order of the bits.
var habitNames = []string{
	"drops_fastest_first", "lists_no_stereo", "adds_missing_sizes", "adds_panel_sizes", "adds_freesync_rates", "keeps_one_panel_mode",
	"refuses_tight_blanking", "has_clock_tables", "refuses_odd_timings", "refuses_fast_4096", "limits_visible_pixels",
}

// Has tells whether the driver has a habit.
func (h Habits) Has(habit Habits) bool { return h&habit != 0 }
