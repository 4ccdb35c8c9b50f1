package kernelmodes

import (
	"displayd/internal/edid"
	"displayd/internal/video/timing"
)

// Stereo is the layout of a 3D mode.
type Stereo uint8

// The layouts that Linux lists.
const (
	NoStereo Stereo = iota
	FramePacking
	TopAndBottom
	SideBySideHalf
)

// Mode is one line of a connector's list.
type Mode struct {
	// Timing is spelled as the kernel holds it: 480i is 720 wide, and Doubled.
	timing.Timing
	// Aspect is set only for modes that come from a VIC.
	Aspect    timing.Aspect
	Doubled   bool
	Stereo    Stereo
	Preferred bool
	YCbCr420  edid.YCbCr420
	// Named1360 marks the 1366x768 mode of a standard timing, whose line reads 1360x768.
	Named1360 bool

	refresh int
}

// ModeOf makes a mode of a timing that a driver adds.
func ModeOf(t timing.Timing) Mode { return Mode{Timing: t, refresh: wholeHz(&t)} }

// Sent returns the timing with its pixels repeated, as on the cable.
func (m *Mode) Sent() timing.Timing {
	t := m.Timing
	if m.Doubled {
		t.PixelClock, t.Width, t.HSyncStart, t.HSyncEnd, t.HTotal = 2*t.PixelClock, 2*t.Width, 2*t.HSyncStart, 2*t.HSyncEnd, 2*t.HTotal
	}
	return t
}

// Name returns the mode's line in sysfs.
func (m *Mode) Name() string {
	if m.Named1360 {
		return "1360x768"
	}
	return m.SizeName()
}

// WholeHz returns the rate as the kernel rounds it.
func (m *Mode) WholeHz() int { return m.refresh }

func (m *Mode) area() int { return m.Width * m.Height }

// equals is drm_mode_equal.
func (m *Mode) equals(other *Mode) bool {
	return m.sameSignal(other) && m.Aspect == other.Aspect && m.Stereo == other.Stereo && samePeriod(m.PixelClock, other.PixelClock)
}

// sameSignal compares all that is sent but the clock.
func (m *Mode) sameSignal(other *Mode) bool {
	return sameRaster(&m.Timing, &other.Timing) && m.HSync == other.HSync && m.VSync == other.VSync && m.Doubled == other.Doubled
}

func sameRaster(a, b *timing.Timing) bool {
	return a.HTotal == b.HTotal && a.VTotal == b.VTotal && a.Width == b.Width && a.Height == b.Height && a.Interlaced == b.Interlaced &&
		a.HSyncStart == b.HSyncStart && a.HSyncEnd == b.HSyncEnd && a.VSyncStart == b.VSyncStart && a.VSyncEnd == b.VSyncEnd
}

// samePeriod compares clocks as Linux does, by their period in whole picoseconds.
func samePeriod(a, b timing.KHz) bool {
	const picosecondsAt1KHz = 1_000_000_000
	return a == b || a > 0 && b > 0 && picosecondsAt1KHz/a == picosecondsAt1KHz/b
}

// isLegal is drm_mode_validate_basic. The kernel holds the numbers in 16 bits.
func (m *Mode) isLegal() bool {
	ordered := func(active, start, end, total int) bool {
		return active > 0 && active <= start && start <= end && end <= total && total <= 0xffff
	}
	return m.PixelClock > 0 && ordered(m.Width, m.HSyncStart, m.HSyncEnd, m.HTotal) && ordered(m.Height, m.VSyncStart, m.VSyncEnd, m.VTotal)
}

// wholeHz is drm_mode_vrefresh.
func wholeHz(t *timing.Timing) int { return int(t.RefreshHz() + 0.5) }

// wholeLineKHz is drm_mode_hsync.
func wholeLineKHz(t *timing.Timing) int { return int(t.LineRateKHz() + 0.5) }

// polarity gives the direction of a sync pulse, which the kernel never leaves open.
func polarity(positive bool) timing.Polarity {
	if positive {
		return timing.Positive
	}
	return timing.Negative
}
