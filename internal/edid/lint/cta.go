package lint

import (
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/listed"
)

// ctaSurvey is what a rule about one CTA block needs to know of the others.
type ctaSurvey struct {
	// first is the first CTA extension, whose header holds for all.
	first  region
	header cta.Header
	// vics are in the order in which other blocks count them.
	vics      []int
	imageSize cta.ImageSize
	detailed  int
	// timingBlocks are those that a reference can point into.
	timingBlocks []cta.DataBlock

	hdmi, forum, room cta.DataBlock

	hasOverride, hasProduct, hasSpeakerLocations bool
}

func surveyCTA(e *edid.EDID) (s ctaSurvey) {
	for x := range e.Extensions() {
		if x.Tag() == edid.TagCTA {
			s.first, s.header = regionAt(x.Block, 0, x.Bytes), cta.Extension(x).Header()
			break
		}
	}
	for d := range e.Descriptors() {
		if d.IsTiming() {
			s.detailed++
		}
	}
	for b := range e.CTABlocks() {
		switch b.Kind {
		case cta.KindVideo:
			s.vics = appendVICs(s.vics, b)
		case cta.KindHDMI:
			s.hdmi, s.imageSize = b, b.ImageSize()
		case cta.KindHDMIForum, cta.KindSinkCapability:
			s.forum = b
		case cta.KindTypeVII, cta.KindTypeVIII, cta.KindTypeX, cta.KindVideoFormat:
			s.timingBlocks = append(s.timingBlocks, b)
		case cta.KindOverride:
			s.hasOverride = true
		case cta.KindProduct:
			s.hasProduct = true
		case cta.KindRoom:
			s.room = b
		case cta.KindSpeakerLocation:
			s.hasSpeakerLocations = true
		}
	}
	return s
}

func appendVICs(vics []int, b cta.DataBlock) []int {
	for _, svd := range b.Payload() {
		vic, _ := cta.ParseSVD(svd)
		vics = append(vics, vic)
	}
	return vics
}

func (c *checker) checkCTAExtension(r region) {
	const oldDescriptorSize = 8
	switch revision := r.At(1); {
	case revision == 0 || revision == 2:
		c.report(ctaRevision, r.byteAt(1), "revision %d of the CTA extension is not to be used: the present one is 3", revision)
	case revision == 1 && (r.At(3) != 0 || r.At(2) >= cta.DataOffset+oldDescriptorSize):
		c.report(ctaRevision, r.byteAt(1), "revision 1 of the CTA extension has neither flags nor data blocks, so these are ignored")
	case revision != 3 && c.cta.hdmi.Bytes != nil:
		c.report(ctaRevision, r.byteAt(1), "HDMI needs revision 3 of the CTA extension, not %d", revision)
	case revision >= 3 && r.At(3) != c.cta.first.At(3) && c.cta.header.Revision >= 2:
		c.report(ctaFlags, r.byteAt(3), "the flags are 0x%02x, but 0x%02x in the first CTA extension", r.At(3), c.cta.first.At(3))
	}
	if end := (cta.Extension{Bytes: r.Bytes}).DescriptorOffset(); end != 0 {
		for end+listed.DetailedSize <= len(r.Bytes) && !r.Take(end, listed.DetailedSize).All(0) {
			end += listed.DetailedSize
		}
		c.wantPadding(r.rest(end))
	} else if r.At(2) == 0 {
		c.wantPadding(r.rest(cta.DataOffset))
	}
	if r.block == c.cta.first.block {
		c.checkFirstCTAHeader(r)
		c.checkFirstCTAContents(r)
	}
}

func (c *checker) checkFirstCTAHeader(r region) {
	header, flags := c.cta.header, r.byteAt(3)
	if header.Revision < 2 {
		return
	}
	if !header.Underscan {
		c.report(overscan, flags, "computer formats are overscanned by default, which cuts off the desktop's edges")
	}
	if header.NativeTimings > c.cta.detailed {
		c.report(nativeCount, flags, "%d detailed timings are called native, but there are %d", header.NativeTimings, c.cta.detailed)
	}
	if c.base.ColorType == "" && (c.base.YCbCr444 != header.YCbCr444 || c.base.YCbCr422 != header.YCbCr422) {
		c.report(encodingMismatch, flags, "the YCbCr encodings here are not those that the base block lists")
	}
	mapped := r.block == 2 && edid.Tag(c.Block(1)[0]) == edid.TagBlockMap
	if c.cta.hdmi.Bytes != nil && r.block != 1 && !mapped {
		c.report(hdmiPlacement, r.place, "an HDMI sink's CTA extension must be its first, after any block map")
	}
}

// checkFirstCTAContents looks for what a source that reads no further must find.
func (c *checker) checkFirstCTAContents(r region) {
	const vgaBit = 5
	hasVGA, hasCapability := c.first.Bit(edid.AtEstablished, vgaBit), false
	for b := range c.CTABlocks() {
		if b.Block > r.block {
			break
		}
		hasCapability = hasCapability || b.Kind == cta.KindVideoCapability
		hasVGA = hasVGA || b.Kind == cta.KindVideo && slices.Contains(appendVICs(nil, b), 1)
	}
	if !hasVGA {
		c.report(ctaVGA, r.place, "a CTA-861 sink must list 640x480@60, as VIC 1 or an established timing")
	}
	if !hasCapability {
		c.report(vcdbMissing, r.place, "there is no video capability block, so source and sink must guess between full and limited RGB range")
	}
}

var (
	singleKinds = [...]cta.Kind{
		cta.KindSpeakers, cta.KindTransfer, cta.KindVideoCapability, cta.KindDisplayDevice, cta.KindColorimetry,
		cta.KindHDRStatic, cta.KindPreference, cta.KindYCbCr420Map, cta.KindHDMIAudio, cta.KindRoom, cta.KindProduct,
		cta.KindOverride, cta.KindToneMapping,
	}
	audioKinds = [...]cta.Kind{cta.KindAudio, cta.KindSpeakers, cta.KindHDMIAudio, cta.KindRoom, cta.KindSpeakerLocation}
)

func (c *checker) checkCTABlocks() {
	type scoped struct {
		kind   cta.Kind
		nested bool // DisplayID may repeat what a CTA extension says
	}
	seen, vics := map[scoped]bool{}, map[listedVIC]bool{}
	var previous cta.DataBlock
	for b := range c.CTABlocks() {
		r := regionAt(b.Block, b.Offset, b.Bytes)
		key := scoped{b.Kind, edid.Tag(c.Block(b.Block)[0]) != edid.TagCTA}
		if seen[key] && slices.Contains(singleKinds[:], b.Kind) {
			c.report(ctaDuplicate, r.place, "there may be only one %s block", b.Name())
		}
		seen[key] = true
		if slices.Contains(audioKinds[:], b.Kind) && !c.cta.header.BasicAudio {
			c.report(basicAudio, r.place, "there is a block for %s, but the basic audio flag is clear", b.Name())
		}
		c.checkHDMIPlace(b, previous)
		previous = b
		if !c.decoderReported(r.place) {
			payload := r.rest(len(b.Bytes) - len(b.Payload()))
			c.checkCTAVendor(b, r)
			c.checkCTAVideo(b, payload, vics)
			c.checkCTAAudio(b, payload)
			c.checkCTAOther(b, r, payload)
		}
	}
}

func (c *checker) checkCTAVendor(b cta.DataBlock, r region) {
	switch b.Kind.WithoutOUI() {
	case cta.KindVendor:
		c.checkOUI(r.byteAt(1), r.U24(1))
	case cta.KindVendorVideo, cta.KindVendorAudio:
		c.checkOUI(r.byteAt(2), r.U24(2))
	}
}

func (c *checker) checkCTAOther(b cta.DataBlock, whole, p region) {
	switch b.Kind {
	case cta.KindHDMI:
		c.checkHDMI(b, whole)
	case cta.KindHDMIForum, cta.KindSinkCapability:
		c.checkHDMIForum(b.HDMIForum(), whole)
	case cta.KindOverride:
		c.checkOverride(p)
	case cta.KindToneMapping:
		c.wantAtMost(p, 0, 6, 5, 2, "the general tone mapping range")
		if p.Bit(0, 7) {
			c.wantAtMost(p, 1, 2, 0, 4, "the HGIG tone mapping category")
		}
	case cta.KindColorimetry:
		c.wantClear(p, 1, 0x0e, "the colorimetry block")
	case cta.KindHDRStatic:
		c.wantClear(p, 0, 0x30, "the list of transfer functions")
	case cta.KindTransfer:
		c.wantLength(b, slices.Contains([]int{7, 15, 31}, len(p.Bytes)), "7, 15 or 31 bytes")
	case cta.KindDisplayDevice:
		c.wantAtMost(p, 10, 1, 0, 2, "the scan direction")
	case cta.KindInfoFrame:
		c.wantClear(p, 0, 0x1f, "the InfoFrame block")
	case cta.KindProduct:
		if len(p.Bytes) > 4 {
			c.wantAtMost(p, 3, 7, 0, 0, "the version of the product information")
		}
	case cta.KindMicrosoft:
		const size = 18
		if use := p.Bits(1, 4, 0); len(p.Bytes) == size && (use < 1 || use > 8 && use < 16 || use > 20) {
			c.reportReserved(p.byteAt(1), "the display's primary use", use)
		}
	}
}

func (c *checker) wantLength(b cta.DataBlock, holds bool, want string) bool {
	if !holds {
		c.report(ctaBlockSize, place{b.Block, b.Offset}, "the %s block holds %d bytes, where it takes %s", b.Name(), len(b.Payload()), want)
	}
	return holds
}
