package lint

import (
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/displayid"
	"displayd/internal/edid/listed"
)

const (
	displayID2        = 0x20
	productTypeOffset = 3
)

// displayIDSurvey gathers what the sections say together.
type displayIDSurvey struct {
	// first is the first section, which speaks for all.
	first         region
	tags          []displayid.Tag
	stereo        bool
	width, height int
}

func (s *displayIDSurvey) has(tags ...displayid.Tag) bool {
	return slices.ContainsFunc(tags, func(tag displayid.Tag) bool { return slices.Contains(s.tags, tag) })
}

func (c *checker) checkDisplayID(timings timingSurvey) {
	var survey displayIDSurvey
	for x := range c.Extensions() {
		if x.Tag() != edid.TagDisplayID {
			continue
		}
		section, r := displayid.Section(x), regionAt(x.Block, 0, x.Bytes[:edid.AtChecksum])
		if survey.first.Bytes == nil {
			survey.first = r
		}
		c.checkSection(section, r, survey.first)
		for b := range section.DataBlocks() {
			c.checkDisplayIDTag(b, section.Version(), &survey)
			if !b.IsShort() {
				c.checkDisplayIDBlock(b, &survey)
			}
		}
	}
	if survey.first.Bytes != nil {
		c.checkDisplayIDWhole(&survey, timings)
	}
}

func (c *checker) checkSection(section displayid.Section, r, first region) {
	lastType := 6
	if section.Version() >= displayID2 {
		lastType = 8
	}
	switch kind, at := r.At(productTypeOffset), r.byteAt(productTypeOffset); {
	case r.place == first.place && (kind == 0 || kind > lastType):
		c.report(displayIDProductType, at, "the first section's product type is %d, where it takes 1 to %d", kind, lastType)
	case r.place != first.place && kind != 0:
		c.report(displayIDProductType, at, "only the first section has a product type")
	}
	if r.At(1) != first.At(1) {
		c.report(displayIDMixed, r.byteAt(1), "the section is DisplayID %s, but the first is %s", r.Version(1), first.Version(1))
	}
	c.wantPadding(r.rest(section.ChecksumOffset() + 1))
}

func (c *checker) checkDisplayIDTag(b displayid.DataBlock, version int, survey *displayIDSurvey) {
	tag, at := b.Tag(), place{b.Block, b.Offset}
	isNewTag := tag >= displayid.TagProduct2 && tag <= displayid.TagVendor2
	if tag <= displayid.TagVendor && isNewTag != (version >= displayID2) {
		c.report(displayIDMixed, at, "the tag 0x%02x (%s) is not one of DisplayID %d", int(tag), b.Name(), version>>4)
	}
	if (tag == displayid.TagProduct || tag == displayid.TagProduct2) && at != survey.first.byteAt(displayid.DataOffset) {
		c.report(displayIDOrder, at, "the product identification must be the first block of the first section")
	}
	if isParameters(b) && survey.has(displayid.TagParameters, displayid.TagParameters2) {
		c.report(displayIDOrder, at, "there may be only one display parameters block")
	}
	if !survey.has(tag) {
		survey.tags = append(survey.tags, tag)
	}
}

func (c *checker) checkDisplayIDBlock(b displayid.DataBlock, survey *displayIDSurvey) {
	p, extraBytes := regionAt(b.Block, b.Offset, b.Bytes).rest(displayid.HeaderSize), b.Bytes.Bits(1, 6, 4)
	switch b.Tag() {
	case displayid.TagProduct, displayid.TagProduct2, displayid.TagVendor, displayid.TagVendor2:
		c.checkOUI(p.place, reverseOUI(p.U24(0)))
	case displayid.TagParameters, displayid.TagParameters2:
		width, height := b.NativeSize()
		c.checkNativeSize(p.byteAt(4), width, height, survey)
		c.checkDisplayIDSize(b, p)
	case displayid.TagDevice:
		stored := func(i int) int { return p.U16(i) + min(p.U16(i), 1) } // less one, or 0 for none
		c.checkNativeSize(p.byteAt(2), stored(2), stored(4), survey)
		c.wantAtMost(p, 7, 1, 0, 2, "the scan direction")
	case displayid.TagSerialNumber, displayid.TagText:
		c.checkString(p, "the "+b.Name())
	case displayid.TagTile, displayid.TagTile2:
		c.checkTile(p)
	case displayid.TagAdaptiveSync:
		c.checkAdaptiveSync(p, 6+extraBytes)
	default:
		c.checkDisplayIDTimings(b.Tag(), p, extraBytes, survey)
	}
}

func (c *checker) checkDisplayIDTimings(tag displayid.Tag, p region, extraBytes int, survey *displayIDSurvey) {
	// each checks timings of one size, whose byte at options holds the stereo mode.
	each := func(size, options int, check func(region)) {
		for _, r := range p.records(size) {
			check(r)
			survey.stereo = survey.stereo || r.Bits(options, 6, 5)%3 != 0
		}
	}
	switch tag {
	case displayid.TagTypeI:
		each(displayid.TypeVIISize, 3, c.checkLongTiming)
	case displayid.TagTypeVII:
		each(displayid.TypeVIISize+extraBytes, 3, c.checkLongTiming)
	case displayid.TagTypeII:
		each(11, 3, func(r region) { c.checkStereoMode(r, 3) })
	case displayid.TagTypeV:
		each(7, 0, func(r region) {
			c.checkStereoMode(r, 0)
			c.wantAtMost(r, 0, 1, 0, 1, "the timing's formula")
		})
	case displayid.TagTypeIX:
		each(displayid.TypeXSize, 0, func(r region) { c.checkStereoMode(r, 0) })
	case displayid.TagTypeX:
		if extraBytes > 2 {
			c.reportReserved(p.place, "the length of a Type X timing", extraBytes)
		}
		each(displayid.TypeXSize+extraBytes, 0, c.checkTypeX)
	}
}

func (c *checker) checkStereoMode(r region, i int) {
	c.wantAtMost(r, i, 6, 5, 2, "the timing's stereo mode")
}

// checkLongTiming checks the options of a Type I or Type VII timing.
func (c *checker) checkLongTiming(r region) {
	c.wantAtMost(r, 3, 3, 0, 8, "the timing's aspect ratio")
	c.checkStereoMode(r, 3)
}

func (c *checker) checkTypeX(r region) {
	const what, rb2, rb3 = "for its formula, the Type X timing", 2, 3
	c.checkStereoMode(r, 0)
	switch r.Bits(0, 2, 0) {
	case rb3:
		return
	case rb2:
		c.wantClear(r, 0, 0x08, what)
	default:
		c.wantClear(r, 0, 0x18, what)
	}
	c.wantClear(r, 6, 0xfc, what)
}

func (c *checker) checkAdaptiveSync(p region, size int) {
	if len(p.Bytes)%size != 0 {
		c.report(displayIDBlockLength, p.place, "the adaptive sync block holds %d bytes, where each range takes %d", len(p.Bytes), size)
	}
	for _, r := range p.records(size) {
		c.wantAtMost(r, 0, 3, 2, 1, "the kind of adaptive sync")
	}
}

func (c *checker) checkNativeSize(at place, width, height int, survey *displayIDSurvey) {
	switch {
	case survey.width != 0 && (width != survey.width || height != survey.height):
		c.report(displayIDNative, at, "the native size is %dx%d here, but %dx%d in an earlier block", width, height, survey.width, survey.height)
	case (width == 0) != (height == 0):
		c.report(displayIDNative, at, "a native size of %dx%d is only half given", width, height)
	default:
		survey.width, survey.height = width, height
	}
}

func (c *checker) checkDisplayIDSize(b displayid.DataBlock, p region) {
	const baseLimitMM = 2560
	var image size
	image.width, image.height = b.SizeMM()
	if base := c.baseSize(); image.width > 0 && max(image.width, image.height) < baseLimitMM && (image.exceeds(base) || base.exceeds(image)) {
		c.report(displayIDSize, p.place, "the image is %gx%g mm here, but %gx%g mm in the base block", image.width, image.height, base.width, base.height)
	}
}

func (c *checker) checkTile(p region) {
	const multiplierIndex, serialIndex = 8, 18
	if hasBezel := p.Bit(0, 6); hasBezel != (p.At(multiplierIndex) != 0) {
		c.report(displayIDTile, p.byteAt(multiplierIndex), "the bezel flag and the bezel's pixel multiplier must be set together")
	}
	if p.U32(serialIndex) == 0 {
		c.report(displayIDTile, p.byteAt(serialIndex), "the tile has no serial number, so the tiles of two such displays cannot be told apart")
	}
}

func (c *checker) checkDisplayIDWhole(s *displayIDSurvey, timings timingSurvey) {
	kind := s.first.At(productTypeOffset)
	isDisplay := kind >= 2 && kind <= 8
	if s.first.At(1) < displayID2 {
		isDisplay = kind >= 2 && kind <= 4 || kind == 6
	}
	for _, need := range []struct {
		missing       bool
		reason, block string
	}{
		{s.has(displayid.TagTile, displayid.TagTile2) && !s.has(displayid.TagProduct, displayid.TagProduct2), "a tiled display", "product identification"},
		{isDisplay && !s.has(displayid.TagParameters, displayid.TagParameters2), "a display", "display parameters"},
		{isDisplay && !s.has(displayid.TagTypeI, displayid.TagTypeVII), "a display", "Type I or Type VII timing"},
		{isDisplay && timings.displayID420 && !s.has(displayid.TagInterface, displayid.TagInterfaceFeatures), "a 4:2:0 timing", "display interface"},
		{s.stereo && !s.has(displayid.TagStereo, displayid.TagStereo2), "a stereo timing", "stereo interface"},
	} {
		if need.missing {
			c.report(displayIDMissing, s.first.place, "%s needs a DisplayID %s block", need.reason, need.block)
		}
	}
	if !timings.displayIDPreferred {
		c.report(displayIDPreferred, s.first.place, "DisplayID must mark one of its timings as preferred")
	}
	i := slices.IndexFunc(timings.natives, func(native listed.Entry) bool { return !native.Interlaced })
	if i >= 0 && s.width != 0 && (timings.natives[i].Width != s.width || timings.natives[i].Height != s.height) {
		c.report(displayIDNative, entryPlace(timings.natives[i]), "CTA-861 calls %s native, but DisplayID %dx%d", timings.natives[i].SizeName(), s.width, s.height)
	}
}
