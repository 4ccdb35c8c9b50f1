package lint

import (
	"slices"

	"displayd/internal/edid/cta"
	"displayd/internal/edid/displayid"
	"displayd/internal/timing"
)

// listedVIC is a VIC in the ordinary video blocks, or in those for 4:2:0.
type listedVIC struct {
	kind cta.Kind
	vic  int
}

func (c *checker) checkCTAVideo(b cta.DataBlock, p region, seen map[listedVIC]bool) {
	switch b.Kind {
	case cta.KindVideo, cta.KindYCbCr420Video:
		c.checkVICs(b, p, seen)
	case cta.KindYCbCr420Map:
		c.check420Map(b, p)
	case cta.KindVideoCapability:
		c.checkVideoCapability(p)
	case cta.KindVideoFormat:
		c.checkVideoFormats(b, p)
	case cta.KindPreference:
		c.checkReferences(b, p)
	case cta.KindNativeResolution:
		c.checkReferences(b, p)
		c.wantClear(p, 1, 0x7e, "the native resolution block")
		if p.Bit(1, 0) {
			c.wantLength(b, p.U16(2) != 0 && p.U16(4) != 0 && len(p.Bytes) >= 6, "6 bytes, with a width and a height")
		}
	case cta.KindTypeVII:
		c.checkLongTiming(p.rest(1))
		if t := displayid.TypeVII(p.From(1), 0, 0).Timing; fitsDetailed(t) && p.Bits(4, 7, 5) == 0 {
			c.report(timingForm, p.place, "%s fits a detailed timing, which more sources read", t)
		}
	case cta.KindTypeVIII:
		c.wantAtMost(p, 0, 7, 6, 0, "the table of a Type VIII block")
	case cta.KindTypeX:
		for _, r := range p.rest(1).records(displayid.TypeXSize + p.Bits(0, 6, 4)) {
			c.checkTypeX(r)
		}
	}
}

func (c *checker) checkVICs(b cta.DataBlock, p region, seen map[listedVIC]bool) {
	for i, vic := range appendVICs(nil, b) {
		switch key := (listedVIC{b.Kind, vic}); {
		case vic == 0:
		case seen[key]:
			c.report(vicDuplicate, p.byteAt(i), "VIC %d is listed twice", vic)
		case b.Kind == cta.KindYCbCr420Video && slices.Contains(c.cta.vics, vic):
			c.report(ycbcr420Conflict, p.byteAt(i), "VIC %d is an ordinary format too, but Linux will send it only in 4:2:0", vic)
			fallthrough
		default:
			seen[key] = true
		}
	}
}

func (c *checker) check420Map(b cta.DataBlock, p region) {
	if len(p.Bytes) > 0 && p.All(0) {
		c.report(ycbcr420Map, p.place, "the 4:2:0 capability map marks no format")
	}
	for i := len(c.cta.vics); i < 8*len(p.Bytes); i++ {
		if b.Marks420(i) {
			c.report(ycbcr420Map, p.byteAt(i/8), "the 4:2:0 capability map marks format %d, but the video blocks list %d", i+1, len(c.cta.vics))
			return
		}
	}
}

func (c *checker) checkVideoCapability(p region) {
	const alwaysOverscanned, alwaysUnderscanned = 1, 2
	header := c.cta.header
	if !p.Bit(0, 6) {
		c.report(rgbRange, p.place, "the RGB range is not selectable, so blacks may come out grey or crushed")
	}
	if !p.Bit(0, 7) && (header.YCbCr444 || header.YCbCr422) {
		c.report(yccRange, p.place, "the YCbCr range is not selectable")
	}
	switch scan := p.Bits(0, 3, 2); {
	case scan == alwaysOverscanned && header.Underscan:
		c.report(scanConflict, p.place, "computer formats are always overscanned here, but underscanned in the CTA header")
	case scan == alwaysUnderscanned && !header.Underscan:
		c.report(scanConflict, p.place, "computer formats are always underscanned here, but not in the CTA header")
	}
}

func (c *checker) checkVideoFormats(b cta.DataBlock, p region) {
	size := 1 + p.Bits(0, 1, 0)
	if !c.wantLength(b, (len(p.Bytes)-1)%size == 0, "one byte and whole descriptors") {
		return
	}
	formats := b.Details().VideoFormats.Formats
	for i, descriptor := range p.rest(1).records(size) {
		c.wantClear(descriptor, 2, 0xfe, "the video format")
		c.wantClear(descriptor, 3, 0xff, "the video format")
		rid, known := timing.RID(formats[i].RID)
		for _, hz := range formats[i].RatesHz {
			if format, ok := rid.VIC(hz); known && ok {
				c.report(timingForm, descriptor.place, "%s must be listed as VIC %d, not by its resolution ID", format.Timing, format.VIC)
			}
		}
	}
}

func (c *checker) checkReferences(b cta.DataBlock, p region) {
	for i, svr := range b.References() {
		if reference := cta.ParseReference(svr); !c.leadsToTiming(reference) {
			c.report(timingReference, p.byteAt(i), "the %s block points to %s, which is not there", b.Name(), reference)
		}
	}
}

func (c *checker) leadsToTiming(reference cta.Reference) bool {
	switch reference.To {
	case "", cta.ToVIC: // the decoder reports an unknown VIC
		return true
	case cta.ToDetailed:
		return reference.Number <= c.cta.detailed
	default:
		for _, b := range c.cta.timingBlocks {
			if _, found := reference.Follow(b); found {
				return true
			}
		}
		return false
	}
}
