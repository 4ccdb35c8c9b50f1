package lint

import (
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/listed"
)

const (
	// textOffset is where the data of a descriptor that is no timing starts.
	textOffset = 5
	// The SPWG standard for laptop panels gives the last two descriptors a layout of their own.
	spwgPartOffset  = edid.AtDescriptors + 2*listed.DetailedSize
	spwgPanelOffset = edid.AtDescriptors + 3*listed.DetailedSize
)

func (c *checker) checkDescriptors() {
	var hasName, hasRange bool
	dataBlock := -1 // the last block that had a descriptor other than a timing
	for d := range c.Descriptors() {
		r := regionAt(d.Block, d.Offset, d.Bytes)
		if d.IsTiming() {
			if d.Block == dataBlock {
				c.report(descriptorOrder, r.place, "detailed timings must come before all other descriptors")
			}
			continue
		}
		dataBlock = d.Block
		hasName = hasName || d.Block == 0 && d.Tag() == edid.DescriptorName
		hasRange = hasRange || d.Block == 0 && d.Tag() == edid.DescriptorRangeLimits
		c.checkDescriptorHeader(d, r)
		c.checkDescriptorData(d, r)
	}
	at := c.first.byteAt(edid.AtDescriptors)
	switch {
	case !hasName && c.base.Revision == 3:
		c.report(nameMissing, at, "EDID 1.3 needs a product name descriptor")
	case !hasName && c.base.Revision > 3:
		c.report(nameAdvised, at, "there is no product name descriptor")
	}
	switch {
	case !hasRange && c.base.Revision == 3:
		c.report(rangeMissing, at, "EDID 1.3 needs a range limits descriptor")
	case !hasRange && c.base.Revision > 3 && c.base.ContinuousFrequency:
		c.report(rangeMissing, at, "a continuous-frequency display needs a range limits descriptor")
	}
}

func (c *checker) checkDescriptorHeader(d edid.Descriptor, r region) {
	c.wantClear(r, 2, 0xff, "the descriptor's header")
	if c.base.Revision < 4 || d.Tag() != edid.DescriptorRangeLimits {
		c.wantClear(r, 4, 0xff, "the descriptor's header")
	}
	switch tag := d.Tag(); {
	case r.All(0):
		c.report(descriptorEmpty, r.place, "the descriptor is all zero; an unused one has the tag 0x10")
	case tag > edid.DescriptorDummy && tag < edid.DescriptorEstablished3:
		c.report(descriptorUnknown, r.byteAt(3), "no descriptor has the tag 0x%02x", int(tag))
	case c.base.Revision == 0:
		c.report(descriptorVersion, r.place, "EDID 1.0 has no descriptors but detailed timings")
	case c.base.Revision < 4 && (tag == edid.DescriptorEstablished3 || tag == edid.DescriptorCVTCodes):
		c.report(descriptorVersion, r.place, "a descriptor of %s needs EDID 1.4", d.Name())
	}
}

func (c *checker) checkDescriptorData(d edid.Descriptor, r region) {
	const embeddedPanel edid.DescriptorTag = 0x0e
	switch data := r.rest(textOffset); d.Tag() {
	case edid.DescriptorDummy:
		c.wantFilled(descriptorFill, data, 0, "the data of an unused descriptor")
	case edid.DescriptorName:
		c.checkString(data, "the name")
	case edid.DescriptorSerial:
		c.checkString(data, "the serial number")
		if text := d.Text(); text != "" && edid.IsPlaceholderSerialString(text) {
			c.report(serialPlaceholder, data.place, `the serial number "%s" looks like a placeholder`, text)
		}
	case edid.DescriptorText:
		c.checkText(r)
	case edid.DescriptorRangeLimits:
		c.checkRangeLimits(d.RangeLimits(), r)
	case edid.DescriptorStandardTimings:
		c.checkStandardTimings(data.part(0, 12))
	case edid.DescriptorCVTCodes:
		if data.At(0) != 1 {
			c.reportReserved(data.place, "the version of the CVT codes", data.At(0))
			return
		}
		for i, code := range data.rest(1).records(listed.CVTCodeSize) {
			if i == 0 || !code.All(0) {
				c.checkCVTCode(code)
			}
		}
	case embeddedPanel:
		c.checkEmbeddedPanel(r)
	}
}

func (c *checker) checkText(r region) {
	switch {
	case r.block != 0 || r.offset < spwgPartOffset || !c.IsSPWG():
		c.checkString(r.rest(textOffset), "the text")
	case r.offset == spwgPartOffset:
		if slices.Contains(r.Take(textOffset, 5), 0) {
			c.report(descriptorFill, r.byteAt(textOffset), "the SPWG part number of the computer's maker must have five characters")
		}
		c.checkString(r.rest(11), "the SPWG part number")
	case r.offset == spwgPanelOffset && string(r.From(15)) != "\n  ":
		c.report(descriptorFill, r.byteAt(15), "the last SPWG descriptor must end with 0a 20 20")
	}
}

func (c *checker) checkString(r region, what string) {
	text := r.Unterminated()
	if i := slices.IndexFunc(text, func(b byte) bool { return b < ' ' || b > '~' }); i >= 0 {
		c.report(stringASCII, r.byteAt(i), "%s has the byte 0x%02x, which is not printable ASCII", what, text[i])
	}
	end := len(text)
	switch {
	case end < len(r.Bytes) && r.At(end) != '\n':
		c.report(stringEnd, r.byteAt(end), "%s must end with 0x0a, not 0x%02x", what, r.At(end))
		return
	case end == 0 && len(r.Bytes) > 0:
		c.report(stringEmpty, r.place, "%s is empty", what)
	case text.At(end-1) == ' ':
		c.report(stringTrailingSpace, r.byteAt(end-1), "%s ends with a space", what)
	}
	c.wantFilled(stringEnd, r.rest(end+1), ' ', "the padding after "+what)
}

func (c *checker) checkCVTCode(code region) {
	c.wantClear(code, 1, 0x03, "the CVT code")
	c.wantClear(code, 2, 0x80, "the CVT code")
	// 60 Hz has two bits: with standard and with reduced blanking.
	preferred := [...]int{0x10, 0x09, 0x04, 0x02}[code.Bits(2, 6, 5)]
	switch {
	case code.At(0) == 0:
		c.report(cvtCode, code.place, "a CVT code must not start with 0")
	case code.At(2)&preferred == 0:
		c.report(cvtCode, code.byteAt(2), "the CVT code does not offer its own preferred rate")
	}
}

// checkEmbeddedPanel checks the descriptor of the Embedded Panel Interface.
func (c *checker) checkEmbeddedPanel(r region) {
	c.wantAtMost(r, 5, 2, 0, 2, "the EPI panel's depth")
	c.wantAtMost(r, 5, 4, 3, 2, "the EPI panel's pixels per clock")
	c.wantAtMost(r, 5, 7, 5, 1, "the EPI panel's colour mapping")
	c.wantAtMost(r, 6, 3, 0, 5, "the EPI panel's interface")
	for i, mask := range [...]int{6: 0xc0, 7: 0xfc, 11: 0x40, 0xff, 0xff, 0xff, 0xff, 0xff} {
		c.wantClear(r, i, mask, "the EPI descriptor")
	}
}
