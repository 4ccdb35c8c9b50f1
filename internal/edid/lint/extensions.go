package lint

import (
	"math/bits"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/field"
	"displayd/internal/edid/listed"
)

func (c *checker) checkExtensions() {
	for x := range c.Extensions() {
		switch r := regionAt(x.Block, 0, x.Bytes[:edid.AtChecksum]); x.Tag() {
		case edid.TagCTA:
			c.checkCTAExtension(r)
		case edid.TagVTB:
			c.checkVTB(r)
		case edid.TagDI:
			c.checkDisplayInformation(r)
		case edid.TagLS:
			c.checkLocalized(r)
		}
	}
	const secondMapBlock = 128
	for _, n := range []int{1, secondMapBlock} {
		needed := c.base.Revision == 3 && c.BlockCount() > max(n, 2) && !c.cta.hasOverride
		if needed && edid.Tag(c.Block(n)[0]) != edid.TagBlockMap {
			c.report(blockMapMissing, place{n, 0}, "with %d extensions, EDID 1.3 needs a block map here", c.BlockCount()-1)
		}
	}
}

func (c *checker) checkVTB(r region) {
	if r.At(1) != 1 {
		c.reportReserved(r.byteAt(1), "the version of the video timing extension", r.At(1))
	}
	cvt := 5 + listed.DetailedSize*r.At(2)
	standard := cvt + listed.CVTCodeSize*r.At(3)
	for _, code := range r.part(cvt, standard-cvt).records(listed.CVTCodeSize) {
		if !code.All(0) {
			c.checkCVTCode(code)
		}
	}
	c.checkStandardTimings(r.part(standard, 2*r.At(4)))
	c.wantPadding(r.rest(standard + 2*r.At(4)))
}

func (c *checker) wantPadding(r region) { c.wantFilled(padding, r, 0, "the extension's unused bytes") }

func (c *checker) checkLocalized(r region) {
	rest := r.rest(5)
	for ; rest.At(0) > 0 && rest.At(0) <= len(rest.Bytes); rest = rest.rest(rest.At(0)) {
		c.wantAtMost(rest, 1, 2, 0, 2, "the localized strings' encoding")
		width, text := 1<<rest.Bits(1, 2, 0), rest.rest(6)
		for range 3 { // manufacturer, model and serial number
			if text.At(0)%width != 0 {
				c.report(localizedLength, text.place, "a string of %d bytes cannot be made of %d-byte units", text.At(0), width)
			}
			text = text.rest(1 + text.At(0))
		}
	}
	c.wantPadding(rest)
}

func (c *checker) checkDisplayInformation(r region) {
	const what = "the display information extension"
	if r.At(2) == 0 {
		c.wantFilled(reservedBits, r.part(2, 12), 0, "for an analog input, the digital interface bytes")
	} else {
		c.checkDigitalInterface(r)
	}
	for _, f := range []struct {
		offset, high, low, most int
		name                    string
	}{
		{0x0e, 7, 0, 4, "the sub-pixel layout"}, {0x0f, 7, 0, 4, "the sub-pixel arrangement"}, {0x10, 7, 0, 5, "the sub-pixel shape"},
		{0x14, 6, 4, 3, "the stereo mode"}, {0x1a, 2, 1, 2, "the scan direction"},
		{0x1b, 7, 0, 14, "the default colour decoding"}, {0x1c, 7, 0, 4, "the preferred colour decoding"}, {0x51, 7, 6, 2, "the kind of gamma curve"},
	} {
		c.wantAtMost(r, f.offset, f.high, f.low, f.most, f.name)
	}
	for offset := 0x20; offset <= 0x25; offset++ {
		c.wantAtMost(r, offset, 7, 0, 16, "a channel's depth")
	}
	for offset, mask := range [...]int{0x13: 0x01, 0x15: 0x1f, 0x1e: 0x03, 0x1f: 0x7f, 0x26: 0x0f} {
		c.wantClear(r, offset, mask, what)
	}
	if r.Bits(0x51, 7, 6) == 0 {
		c.wantPadding(r.rest(0x51))
	}
}

func (c *checker) checkDigitalInterface(r region) {
	c.wantAtMost(r, 2, 7, 0, 10, "the digital interface")
	if r.Bits(3, 7, 6) == 0 {
		c.wantFilled(reservedBits, r.part(3, 4), 0, "an interface version that is not given")
	}
	c.wantClear(r, 7, 0x01, "the digital interface")
	if !r.Bit(7, 7) {
		c.wantClear(r, 7, 0x40, "without a data enable signal, its polarity")
	}
	formats := []int{0x15, 0x19, 0x24, 0x48, 0x49}
	if dualLink := r.At(2) - 3; dualLink == 0 || dualLink == 1 { // each kind of dual link has one format
		formats = formats[3+dualLink:][:1]
	}
	if !slices.Contains(formats, r.At(8)) {
		c.reportReserved(r.byteAt(8), "for this interface, the data format", r.At(8))
	}
}

// knownOUIs are those of HDMI, the HDMI Forum, HDR10+, AMD, NVIDIA, ASUS, Apple,
// MStar, Dolby, InFocus, Microsoft, THX, the UHD Alliance and VESA.
var knownOUIs = [...]int{
	0x000c03, 0xc45dd8, 0x90848b, 0x00001a, 0x00044b, 0x000c6e, 0x0010fa,
	0x0014b9, 0x00d046, 0x00e047, 0xca125c, 0x0012fa, 0x1abbfb, 0x3a0292,
}

func reverseOUI(oui int) int { return int(bits.ReverseBytes32(uint32(oui)) >> 8) }

func (c *checker) checkOUI(at place, oui int) {
	if reversed := reverseOUI(oui); slices.Contains(knownOUIs[:], reversed) {
		c.report(ouiByteOrder, at, "the OUI %s is stored backwards, so a source may not know the block", field.OUI(reversed))
	}
}
