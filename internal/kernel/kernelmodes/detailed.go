package kernelmodes

import (
	"slices"

	"displayd/internal/edid/descriptor"
	"displayd/internal/edid/modelist"
	"displayd/internal/kernel/quirk"
	"displayd/internal/video/timing"
)

func (p *prober) addDetailedModes() {
	preferred := p.base.Revision >= 4 || p.base.PreferredIsNative
	for _, d := range p.descriptors {
		if !d.IsTiming() {
			continue
		}
		if t, ok := p.detailedTiming(d); ok {
			mode := Mode{Timing: t, Preferred: preferred}
			snapClock(&mode)
			p.add(mode)
			preferred = false
		}
	}
}

// Linux reads these bits of a detailed timing's last byte whatever the kind of
// sync, and also on an SPWG panel. Of the two stereo bits it tests only one.
const (
	hsyncPositiveBit = 1
	vsyncPositiveBit = 2
	stereoBit        = 5
	interlacedBit    = 7
)

func hasFlag(d *descriptor.Descriptor, bit int) bool { return d.Raw.Bit(descriptor.Size-1, bit) }

// detailedTiming is drm_mode_detailed.
func (p *prober) detailedTiming(d *descriptor.Descriptor) (timing.Timing, bool) {
	const smallest = 64
	h, v := d.Timing().H, d.Timing().V
	if hasFlag(d, stereoBit) {
		p.stereoTimings = append(p.stereoTimings, d.Position)
	}
	if h.Active < smallest || v.Active < smallest || hasFlag(d, stereoBit) || h.SyncWidth == 0 || v.SyncWidth == 0 {
		return timing.Timing{}, false
	}
	h.Positive, v.Positive = hasFlag(d, hsyncPositiveBit), hasFlag(d, vsyncPositiveBit)
	t := modelist.Join(d.Timing().PixelClock, h, v, hasFlag(d, interlacedBit))
	t.HSyncEnd, t.VSyncEnd = min(t.HSyncEnd, t.HTotal), min(t.VSyncEnd, t.VTotal)
	if t.Interlaced && isCTAField(t.Width, t.Height) {
		t.Height, t.VSyncStart, t.VSyncEnd, t.VTotal = 2*t.Height, 2*t.VSyncStart, 2*t.VSyncEnd, 2*t.VTotal+1
	}
	switch {
	case p.Quirks.Has(quirk.ForceReducedBlanking):
		return cvt(h.Active, v.Active, 60, true), true
	case p.Quirks.Has(quirk.ClockTooHigh):
		t.PixelClock = 10880
	case p.Quirks.Has(quirk.DetailedSyncPositive):
		t.HSync, t.VSync = timing.Positive, timing.Positive
	}
	return t, true
}

// isCTAField tells whether Linux takes an interlaced size for that of one field. Others it leaves as they are.
func isCTAField(width, height int) bool {
	return width == 1920 && height == 540 || slices.Contains([]int{720, 1440, 2880}, width) && (height == 240 || height == 288)
}

// addDisplayIDModes ignores the interlace and stereo flags, as Linux does. It
// also takes the bit that later became the 4:2:0 flag for the preferred one.
func (p *prober) addDisplayIDModes() {
	for _, v := range p.displayIDTimings {
		p.add(Mode{Timing: modelist.Join(v.PixelClock, v.H, v.V, false), Preferred: v.Preferred || v.YCbCr420})
	}
	for _, t := range p.formulaTimings {
		p.add(Mode{Timing: t})
	}
}
