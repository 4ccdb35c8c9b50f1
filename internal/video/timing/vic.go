package timing

import (
	"iter"
	"strconv"
)

// Aspect is the shape of a picture, as in 16:9.
type Aspect struct{ Width, Height int }

func (a Aspect) String() string { return strconv.Itoa(a.Width) + ":" + strconv.Itoa(a.Height) }

// VICEntry is one of the video formats of CTA-861.
type VICEntry struct {
	VIC    int
	Timing Timing
	// NominalHz is the whole rate that the format goes by: 60 for 59.94.
	NominalHz int
	Aspect    Aspect
	// PixelRepetition is how often each pixel must be sent: 2 for 720(1440)x480i
	// and similar formats. It is 1 where the source may choose, as for 2880x480.
	PixelRepetition int
}

// VIC returns the format with that video identification code.
func VIC(vic int) (VICEntry, bool) {
	if vic < 1 || vic >= len(vicTable) {
		return VICEntry{}, false
	}
	return vicTable[vic], vicTable[vic].VIC != 0
}

// VICs yields every format in order of code.
func VICs() iter.Seq[VICEntry] {
	return func(yield func(VICEntry) bool) {
		for vic := range vicTable {
			if vicTable[vic].VIC != 0 && !yield(vicTable[vic]) {
				return
			}
		}
	}
}

var hdmiVICs = [...]int{1: 95, 2: 94, 3: 93, 4: 98}

// HDMIVIC returns the CTA-861 format that equals one of HDMI 1.4's own four codes.
func HDMIVIC(hdmiVIC int) (VICEntry, bool) {
	if hdmiVIC < 1 || hdmiVIC >= len(hdmiVICs) {
		return VICEntry{}, false
	}
	return VIC(hdmiVICs[hdmiVIC])
}

// HDMIVIC returns the format's HDMI 1.4 code, or 0 if it has none.
func (e VICEntry) HDMIVIC() int {
	for code, vic := range hdmiVICs {
		if vic == e.VIC {
			return code
		}
	}
	return 0
}

// HasFractionalRate reports whether the format exists both at its whole rate and at 1000/1001 of it.
func (e VICEntry) HasFractionalRate() bool { return e.NominalHz != 0 && e.NominalHz%6 == 0 }

// AtOtherRate returns the format at its other rate. The table holds the 240- and
// 480-line formats at 1000/1001 and all others at the whole rate.
func (e VICEntry) AtOtherRate() (Timing, bool) {
	if !e.HasFractionalRate() {
		return Timing{}, false
	}
	other := e.Timing
	if other.Height == 240 || other.Height == 480 {
		other.PixelClock = other.PixelClock.scale(1001, 1000)
	} else {
		other.PixelClock = other.PixelClock.scale(1000, 1001)
	}
	return other, true
}

func (k KHz) scale(times, over int64) KHz { return KHz((int64(k)*times + over/2) / over) }

func rasterKey(t *Timing) int { return t.HTotal>>2 + t.HSyncStart + t.VTotal }

var vicByRaster = newIndex(len(vicTable), func(vic int) int { return rasterKey(&vicTable[vic].Timing) })

// MatchVIC returns the lowest format that t spells out, at either of its rates.
// Sync polarity is not compared, and the clock may be off by the 10 kHz step of
// a detailed timing.
func MatchVIC(t Timing) (VICEntry, bool) {
	for vic := vicByRaster.first[uint8(rasterKey(&t))]; vic != 0; vic = vicByRaster.next[vic] {
		entry := &vicTable[vic]
		if entry.VIC == 0 || !sameRaster(&entry.Timing, &t) {
			continue
		}
		if sameClock(entry.Timing.PixelClock, t.PixelClock) {
			return *entry, true
		}
		if other, ok := entry.AtOtherRate(); ok && sameClock(other.PixelClock, t.PixelClock) {
			return *entry, true
		}
	}
	return VICEntry{}, false
}

// AtOtherRate returns t at its other rate, if it is a CTA-861 format that has two:
// 59.94 Hz for 60 Hz, and 60 Hz for 59.94 Hz.
func (t Timing) AtOtherRate() (Timing, bool) {
	entry, _ := MatchVIC(t)
	other, ok := entry.AtOtherRate()
	if !ok {
		return Timing{}, false
	}
	if sameClock(other.PixelClock, t.PixelClock) {
		other = entry.Timing
	}
	t.PixelClock = other.PixelClock
	return t, true
}
