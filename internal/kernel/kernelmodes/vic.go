package kernelmodes

import (
	"sync"

	"displayd/internal/video/timing"
)

// format is a VIC as Linux holds it.
type format struct {
	Mode
	vic int
	// otherClock is the clock at the other of 60 and 59.94 Hz, or the same where there is one rate.
	otherClock timing.KHz
}

type formatTable struct {
	byVIC    [256]*format
	byHTotal map[int][]*format
}

var formats = sync.OnceValue(func() *formatTable {
	table := &formatTable{byHTotal: map[int][]*format{}}
	for entry := range timing.VICs() {
		f := &format{Mode: Mode{Timing: entry.Timing, Aspect: entry.Aspect, Doubled: entry.PixelRepetition == 2}, vic: entry.VIC}
		if f.Doubled {
			f.Timing = halved(f.Timing)
		}
		switch clock := int64(f.PixelClock); {
		case wholeHz(&f.Timing)%6 != 0:
			f.otherClock = f.PixelClock
		case f.Height == 240 || f.Height == 480:
			f.otherClock = timing.KHz((clock*1001 + 500) / 1000)
		default:
			f.otherClock = timing.KHz((clock*1000 + 500) / 1001)
		}
		table.byVIC[f.vic], table.byHTotal[f.HTotal] = f, append(table.byHTotal[f.HTotal], f)
	}
	return table
})

// matchFormat is drm_match_cea_mode: it returns the first VIC that a mode spells out, or nil.
func matchFormat(m *Mode, sameClock func(a, b timing.KHz) bool) *format {
	for _, f := range formats().byHTotal[m.HTotal] {
		if f.Height == m.Height && (m.Aspect == timing.Aspect{} || m.Aspect == f.Aspect) && f.hasSignalOf(m) &&
			(sameClock(m.PixelClock, f.PixelClock) || sameClock(m.PixelClock, f.otherClock)) {
			return f
		}
	}
	return nil
}

// hasSignalOf allows for the 240- and 288-line formats, whose front porch may be one or two lines longer.
func (f *format) hasSignalOf(m *Mode) bool {
	extra := m.VTotal - f.VTotal
	if extra == 1 && f.Height == 240 || (extra == 1 || extra == 2) && f.Height == 288 {
		longer := f.Mode
		longer.VSyncStart, longer.VSyncEnd, longer.VTotal = f.VSyncStart+extra, f.VSyncEnd+extra, m.VTotal
		return f.vic <= 28 && longer.sameSignal(m)
	}
	return f.sameSignal(m)
}

// snapClock gives a detailed timing the exact clock of its VIC, which the 10 kHz step lost.
func snapClock(m *Mode) {
	f := matchFormat(m, func(a, b timing.KHz) bool { return distance(a, b) <= 5 })
	switch {
	case f == nil:
	case distance(m.PixelClock, f.PixelClock) < distance(m.PixelClock, f.otherClock):
		m.PixelClock = f.PixelClock
	default:
		m.PixelClock = f.otherClock
	}
}

// addFractionalRates adds the other rate of every CTA format so far.
func (p *prober) addFractionalRates() {
	if !p.hasCTA {
		return
	}
	for i := range len(p.probed) {
		m := &p.probed[i]
		f := matchFormat(m, samePeriod)
		if f == nil || f.otherClock == f.PixelClock || m.PixelClock != f.PixelClock && m.PixelClock != f.otherClock {
			continue
		}
		other := f.Mode
		other.Stereo = m.Stereo
		if m.PixelClock == f.PixelClock {
			other.PixelClock = f.otherClock
		}
		p.add(other)
	}
}

// mark420 goes by the first VIC that each mode matches, wherever the mode came from.
func (p *prober) mark420(modes []Mode) {
	for i := range modes {
		if f := matchFormat(&modes[i], samePeriod); f != nil {
			modes[i].YCbCr420 = p.ycbcr420[f.vic]
		}
	}
}

// AsHeld returns a timing in the kernel's spelling, which differs for pixel-repeated formats.
func AsHeld(sent timing.Timing) timing.Timing {
	if entry, ok := timing.MatchVIC(sent); ok && entry.PixelRepetition == 2 {
		return halved(sent)
	}
	return sent
}

// AsSent is the inverse of AsHeld.
func AsSent(held timing.Timing) timing.Timing {
	doubled := Mode{Timing: held, Doubled: true}
	if sent := doubled.Sent(); AsHeld(sent) == held {
		return sent
	}
	return held
}

func halved(t timing.Timing) timing.Timing {
	t.PixelClock, t.Width, t.HSyncStart, t.HSyncEnd, t.HTotal = t.PixelClock/2, t.Width/2, t.HSyncStart/2, t.HSyncEnd/2, t.HTotal/2
	return t
}
