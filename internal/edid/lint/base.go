package lint

import (
	"slices"
	"strings"
	"time"

	"displayd/internal/edid"
	"displayd/internal/edid/displayid"
)

// srgbPrimaries is sRGB's chromaticity as the base block stores it.
const srgbPrimaries = "\xee\x91\xa3\x54\x4c\x99\x26\x0f\x50\x54"

func (c *checker) checkBase() {
	if c.base.Revision < 3 && !c.decoderReported(c.first.byteAt(edid.AtRevision-1)) {
		c.report(oldVersion, c.first.byteAt(edid.AtRevision), "EDID 1.%d is obsolete: use 1.3 or 1.4", c.base.Revision)
	}
	c.checkIdentity()
	c.checkDate()
	c.checkInput()
	c.checkColor()
	c.checkFeatures()
	c.checkStandardTimings(c.first.part(edid.AtStandard, edid.AtDescriptors-edid.AtStandard))
}

func (c *checker) checkIdentity() {
	letters, at := c.first.Letters(edid.AtManufacturer), c.first.byteAt(edid.AtManufacturer)
	if strings.ContainsFunc(letters, func(r rune) bool { return r < 'A' || r > 'Z' }) {
		c.report(manufacturerLetters, at, "the manufacturer %q is not three capital letters", letters)
	}
	if letters == "CID" && c.lacksCompany() {
		c.report(companyID, at, "the manufacturer CID points to a product information block, and there is none")
	}
	if serial := c.first.U32(edid.AtSerialNumber); serial != 0 && edid.IsPlaceholderSerialNumber(serial) {
		c.report(serialPlaceholder, c.first.byteAt(edid.AtSerialNumber), "the serial number 0x%08x is a placeholder; 0 says that there is none", serial)
	}
}

func (c *checker) lacksCompany() bool {
	if c.cta.first.Bytes != nil {
		return !c.cta.hasProduct
	}
	for b := range c.DisplayIDBlocks() {
		if b.Tag() == displayid.TagProduct || b.Tag() == displayid.TagProduct2 {
			return false
		}
	}
	return c.Capabilities.DisplayID != nil
}

func (c *checker) checkDate() {
	const modelYearMark = 0xff
	switch number, at := c.first.At(edid.AtWeek), c.first.byteAt(edid.AtWeek); {
	case c.base.Revision < 4 && number == modelYearMark:
		c.report(week, at, "week 255 marks a model year only from EDID 1.4 on")
	case c.base.Revision < 4 && number > 53:
		c.report(week, at, "there is no week %d: before EDID 1.4 the last is 53", number)
	case number > 54 && number != modelYearMark:
		c.report(week, at, "there is no week %d: the last is 54", number)
	}
	if made := c.Capabilities.Date.Year; made > time.Now().Year()+1 {
		c.report(year, c.first.byteAt(edid.AtYear), "the year %d is still to come", made)
	}
}

func (c *checker) checkInput() {
	switch b := c.first; {
	case c.base.Analog != nil:
		composite, serrated := b.Bits(edid.AtInput, 2, 1) != 0, b.Bit(edid.AtInput, 0)
		if composite && !serrated {
			c.report(serration, b.byteAt(edid.AtInput), "composite sync or sync on green is offered without serration on the vertical pulse")
		} else if serrated && !composite {
			c.report(serration, b.byteAt(edid.AtInput), "serration is set, but there is neither composite sync nor sync on green")
		}
	case c.base.Revision >= 4:
		c.wantAtMost(b, edid.AtInput, 6, 4, 6, "the colour depth")
		c.wantAtMost(b, edid.AtInput, 3, 0, 5, "the digital interface")
	case c.base.Revision >= 2:
		c.wantClear(b, edid.AtInput, 0x7e, "before EDID 1.4, the digital input")
	default:
		c.wantClear(b, edid.AtInput, 0x7f, "before EDID 1.2, the digital input")
	}
}

func (c *checker) checkColor() {
	features, chromaticity := c.first.byteAt(edid.AtFeatures), c.first.part(edid.AtChromaticity, len(srgbPrimaries))
	switch isSRGB := string(chromaticity.Bytes) == srgbPrimaries; {
	case c.base.SRGB && !isSRGB:
		c.report(srgbChromaticity, chromaticity.place, "sRGB is flagged as the colour space, but the primaries or the white point are others")
	case isSRGB && !c.base.SRGB:
		c.report(srgbFlag, features, "the primaries and the white point are sRGB's, so the sRGB flag must be set")
	}
	if c.base.SRGB && c.first.Gamma(edid.AtGamma) != 2.2 {
		c.report(srgbGamma, c.first.byteAt(edid.AtGamma), "sRGB is flagged as the colour space, but gamma is not 2.2")
	}
	// Both are what the digital meaning of these bits turns into on another input.
	hasPrimaries := !chromaticity.Take(2, 6).All(0)
	if c.base.ColorType == "monochrome" && hasPrimaries || c.base.ColorType == "non-rgb" && c.base.Analog == nil {
		c.report(colorType, features, "the colour bits say %s: they list encodings only for a digital input in EDID 1.4", c.base.ColorType)
	}
}

func (c *checker) checkFeatures() {
	features := c.first.byteAt(edid.AtFeatures)
	if c.base.Revision >= 4 && c.first.Bits(edid.AtFeatures, 7, 6) != 0 {
		c.report(powerStates, features, "standby and suspend are deprecated in EDID 1.4, which keeps only active-off")
	}
	if c.base.Revision == 3 && !c.base.PreferredIsNative {
		c.report(preferredFlag, features, "the first timing is not flagged as preferred, so a source may start in another mode")
	}
	if (c.base.Revision >= 4 || c.base.PreferredIsNative) && c.first.U16(edid.AtDescriptors) == 0 {
		c.report(preferredMissing, c.first.byteAt(edid.AtDescriptors), "the first descriptor must be the preferred timing, but is no timing")
	}
	if c.cta.first.Bytes == nil && !slices.ContainsFunc(c.Modes, isVGA) {
		c.report(vgaMissing, c.first.byteAt(edid.AtEstablished), "640x480@60 is not listed: a plug-and-play monitor needs it, a built-in panel does not")
	}
}

func isVGA(m edid.Mode) bool {
	return m.Width == 640 && m.Height == 480 && m.RefreshHz() > 59 && m.RefreshHz() < 61
}

func (c *checker) checkStandardTimings(codes region) {
	for _, code := range codes.records(2) {
		if code.At(0) <= 1 && !code.All(1) {
			c.report(standardUnused, code.place, "an unused standard timing must be 01 01, not % x", []byte(code.Bytes))
		}
	}
}
