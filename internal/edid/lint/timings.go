package lint

import (
	"displayd/internal/edid"
	"displayd/internal/edid/listed"
	"displayd/internal/timing"
)

// timingSurvey is what the other rules need from the one walk over all timings.
type timingSurvey struct {
	detailed []placedTiming
	// natives are the timings that CTA-861 calls native.
	natives []listed.Entry
	fastest listed.Entry

	displayIDPreferred, displayID420 bool
}

type placedTiming struct {
	place
	listed.Detailed
}

func entryPlace(entry listed.Entry) place { return place{entry.Block, entry.Offset} }

func (c *checker) checkTimings() timingSurvey {
	var survey timingSurvey
	for entry := range c.Entries() {
		detailed := listed.Detailed{Timing: entry.Timing}
		if entry.Sources&(listed.FromDetailed|listed.FromVTB) != 0 && entry.Size == listed.DetailedSize {
			bytes := c.Block(entry.Block).Take(entry.Offset, entry.Size)
			detailed = listed.ParseDetailed(bytes, bytes[entry.Size-1])
			survey.detailed = append(survey.detailed, placedTiming{entryPlace(entry), detailed})
		}
		c.checkPorches(entryPlace(entry), detailed)
		c.checkStandardHeight(entry)
		survey.add(entry, len(survey.detailed) <= c.cta.header.NativeTimings)
	}
	c.checkModesAgainstRange()
	c.checkNatives(survey.natives)
	c.checkTMDSLimit(survey.fastest)
	return survey
}

func (s *timingSurvey) add(entry listed.Entry, countedAsNative bool) {
	if entry.Sources == listed.FromDetailed && countedAsNative || entry.Sources == listed.FromVIC && entry.Native {
		s.natives = append(s.natives, entry)
	}
	if sentClock(entry.Mode) > sentClock(s.fastest.Mode) {
		s.fastest = entry
	}
	if entry.Sources == listed.FromDisplayID {
		s.displayIDPreferred = s.displayIDPreferred || entry.Preferred
		s.displayID420 = s.displayID420 || entry.YCbCr420 != edid.No420
	}
}

func (c *checker) checkPorches(at place, d listed.Detailed) {
	t, fields := d.Timing, 1
	if t.Interlaced {
		fields = 2
	}
	missing := ""
	switch {
	case t.HSyncStart <= t.Width:
		missing = "horizontal front"
	case t.HTotal-t.HSyncEnd <= 2*d.HBorder:
		missing = "horizontal back"
	case t.VSyncStart <= t.Height && !t.Interlaced:
		missing = "vertical front"
	case (t.VTotal-t.VSyncEnd)/fields <= 2*d.VBorder:
		missing = "vertical back"
	}
	if missing != "" && !c.decoderReported(at) {
		c.report(zeroPorch, at, "%s has no %s porch, and some drivers refuse such a mode", t, missing)
	}
	if d.HBorder != 0 || d.VBorder != 0 {
		c.report(borders, at, "%s has borders, and sources disagree on whether the blanking includes them", t)
	}
}

func (c *checker) checkStandardHeight(entry listed.Entry) {
	if entry.Sources == listed.FromStandard && entry.Height%2 != 0 {
		c.report(standardOddHeight, entryPlace(entry), "the standard timing comes to %s, with an odd height that is hardly meant", entry.SizeName())
	}
}

func (c *checker) checkNatives(natives []listed.Entry) {
	var progressive, interlaced *listed.Entry
	for i, entry := range natives {
		first := &progressive
		if entry.Interlaced {
			first = &interlaced
		}
		if *first == nil {
			*first = &natives[i]
		} else if other := *first; other.SizeName() != entry.SizeName() {
			c.report(nativeMixed, entryPlace(entry), "both %s and %s are called native, but a panel has one size", other.SizeName(), entry.SizeName())
			return
		}
	}
	if progressive == nil && interlaced != nil {
		c.report(nativeMixed, entryPlace(*interlaced), "%s is called native, but no progressive timing is", interlaced.SizeName())
	}
}

// fitsDetailed tells whether the size and the clock are within an 18-byte timing's fields.
func fitsDetailed(t timing.Timing) bool {
	return t.Width < 4096 && t.Height < 4096 && t.PixelClock <= 655_360
}
