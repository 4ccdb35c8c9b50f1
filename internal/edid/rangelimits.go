package edid

import "displayd/internal/timing"

// RangeLimits are the rates that the monitor says it can follow. A zero is a
// limit that it does not state.
type RangeLimits struct {
	MinVHz        int        `json:"min_v_hz"`
	MaxVHz        int        `json:"max_v_hz"`
	MinHKHz       int        `json:"min_h_khz"`
	MaxHKHz       int        `json:"max_h_khz"`
	MaxPixelClock timing.KHz `json:"max_pixel_clock_khz"`
	Kind          RangeKind  `json:"kind"`
	// SecondaryGTF and CVT are set for their kinds.
	SecondaryGTF *SecondaryGTF `json:"secondary_gtf,omitempty"`
	CVT          *CVTSupport   `json:"cvt,omitempty"`
}

// RangeKind says which formula gives the timings inside the limits.
type RangeKind string

// The kinds of range limits.
const (
	RangeDefaultGTF   RangeKind = "default-gtf"
	RangeLimitsOnly   RangeKind = "limits-only"
	RangeSecondaryGTF RangeKind = "secondary-gtf"
	RangeCVT          RangeKind = "cvt"
	RangeUnknown      RangeKind = "unknown"
)

// SecondaryGTF is the GTF curve that holds from a line rate upwards.
type SecondaryGTF struct {
	StartKHz int     `json:"start_khz"`
	C        float64 `json:"c"`
	M        float64 `json:"m"`
	K        float64 `json:"k"`
	J        float64 `json:"j"`
}

// CVTSupport says which CVT timings the monitor takes.
type CVTSupport struct {
	Version string `json:"version"`
	// MaxWidth is 0 for no limit.
	MaxWidth             int      `json:"max_width,omitempty"`
	AspectRatios         []string `json:"aspect_ratios,omitempty"`
	PreferredAspectRatio string   `json:"preferred_aspect_ratio,omitempty"`
	StandardBlanking     bool     `json:"standard_blanking"`
	ReducedBlanking      bool     `json:"reduced_blanking"`
	Scaling              []string `json:"scaling,omitempty"`
	PreferredHz          int      `json:"preferred_hz,omitempty"`
}
