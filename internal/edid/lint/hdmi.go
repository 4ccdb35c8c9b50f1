package lint

import (
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/listed"
	"displayd/internal/timing"
)

// The greatest TMDS rates of HDMI 1.4 and 2.0.
const (
	hdmi14Clock timing.KHz = 340_000
	hdmi20Clock timing.KHz = 600_000
)

// Indexes from a block's tag byte.
const (
	hdmiClockIndex  = 7
	hdmiFlagsIndex  = 8
	forumClockIndex = 5
	forumSCDCIndex  = 6
	forumFRLIndex   = 7
	forumVRRIndex   = 9
	forumDSCIndex   = 12
)

func (c *checker) checkHDMIPlace(b, previous cta.DataBlock) {
	at := place{b.Block, b.Offset}
	switch b.Kind {
	case cta.KindHDMIForum, cta.KindSinkCapability:
		switch {
		case at != place{c.cta.forum.Block, c.cta.forum.Offset}:
			c.report(ctaDuplicate, at, "there may be only one HDMI Forum or sink capability block")
		case previous.Kind != cta.KindHDMI:
			c.report(hdmiPlacement, at, "the %s block must come right after the HDMI block", b.Name())
		case b.Kind == cta.KindSinkCapability && b.Block != 1:
			c.report(hdmiPlacement, at, "the %s block must be in block 1", b.Name())
		}
	case cta.KindOverride:
		if at != (place{1, cta.DataOffset}) {
			c.report(hdmiOverride, at, "the extension override counts only as the first data block of block 1")
		}
	}
}

func (c *checker) checkOverride(p region) {
	if len(p.Bytes) != 1 || p.At(0) < 2 {
		c.report(hdmiOverride, p.place, "the extension override must be one byte that counts 2 or more extensions")
	}
	if c.base.Extensions != 1 {
		c.report(hdmiOverride, c.first.byteAt(edid.AtExtensionCount), "with an extension override, the base block must count 1 extension, not %d", c.base.Extensions)
	}
}

func (c *checker) checkHDMI(b cta.DataBlock, r region) {
	hdmi := b.Details().HDMI
	if c.base.Revision != 3 {
		c.report(hdmiEDIDVersion, r.place, "HDMI calls for EDID 1.3, but this is %s", c.Capabilities.Version)
	}
	if hdmi.MaxTMDS > hdmi14Clock {
		c.report(hdmiTMDSField, r.byteAt(hdmiClockIndex), "the TMDS limit is %s, but a rate over %s belongs in the HDMI Forum block", hdmi.MaxTMDS, hdmi14Clock)
	}
	latencies := r.Bits(hdmiFlagsIndex, 7, 7) * (2 + 2*r.Bits(hdmiFlagsIndex, 6, 6))
	for _, latency := range r.part(hdmiFlagsIndex+1, latencies).records(1) {
		if code := latency.At(0); code > 251 && code != 0xff {
			c.reportReserved(latency.place, "the latency", code)
		}
	}
	if !r.Bit(hdmiFlagsIndex, 5) {
		return
	}
	video := r.rest(hdmiFlagsIndex + 1 + latencies)
	if base := c.baseSize(); hdmi.ImageSize == cta.ImageSize5CM && max(base.width, base.height) < 2550 {
		c.report(hdmiSizeUnit, video.place, "5 cm units are only for a display of 255 cm or more")
	}
	for i, code := range hdmi.HDMIVICs {
		if format, known := timing.HDMIVIC(code); known && !slices.Contains(c.cta.vics, format.VIC) {
			c.report(hdmiVIC, video.byteAt(2+i), "HDMI VIC %d (%s) must also be listed as VIC %d", code, format.Timing, format.VIC)
		}
	}
	stereoStart, stereoSize := 2+video.Bits(1, 7, 5), video.Bits(1, 4, 0)
	if lacking := stereoStart + stereoSize - len(video.Bytes); lacking > 0 && video.At(1) != 0 {
		c.report(hdmiCutShort, video.byteAt(1), "the block ends before the last %d of its bytes of HDMI VICs and 3D entries", lacking)
	}
	c.checkStereo(video.part(stereoStart, stereoSize), video.Bits(0, 6, 5))
}

// checkStereo checks the 3D part of the HDMI block: up to two words for all formats, then single entries.
func (c *checker) checkStereo(r region, words int) {
	const sideBySideHalf = 8
	if words == 2 && (r.At(2)<<8|r.At(3))>>min(len(c.cta.vics), 16) != 0 {
		c.report(timingReference, r.byteAt(2), "the 3D mask marks more formats than the %d that the video blocks list", len(c.cta.vics))
	}
	for r = r.rest(2 * (words % 3)); len(r.Bytes) > 0; r = r.rest(1 + r.Bits(0, 3, 3)) {
		if index := r.Bits(0, 7, 4); index >= len(c.cta.vics) {
			c.report(timingReference, r.place, "a 3D entry is for format %d, but the video blocks list %d", index+1, len(c.cta.vics))
		}
		switch structure, detail := r.Bits(0, 3, 0), r.Bits(1, 7, 4); {
		case structure > 6 && structure != sideBySideHalf:
			c.reportReserved(r.place, "the 3D structure", structure)
		case structure == sideBySideHalf && (detail > 1 && detail < 6 || detail > 10):
			c.reportReserved(r.byteAt(1), "the 3D subsampling", detail)
		}
	}
}

func (c *checker) checkHDMIForum(forum cta.HDMIForum, r region) {
	const lastFRLCode = 6
	needed := hdmi20Clock
	if r.Bits(forumFRLIndex, 7, 4) == 1 {
		needed /= 2
	}
	switch at := r.byteAt(forumClockIndex); {
	case forum.MaxTMDS != 0 && (forum.MaxTMDS <= hdmi14Clock || forum.MaxTMDS > hdmi20Clock):
		c.report(hdmiTMDSField, at, "the TMDS limit is %s, but this block takes 0, or over %s and up to %s", forum.MaxTMDS, hdmi14Clock, hdmi20Clock)
	case forum.MaxFRLGbps > 0 && forum.MaxTMDS < needed:
		c.report(hdmiTMDSField, at, "a sink with %d Gbit/s FRL must take TMDS at %s", forum.MaxFRLGbps, needed)
	}
	if forum.MaxTMDS > hdmi14Clock && !forum.SCDC {
		c.report(hdmiSCDC, r.byteAt(forumSCDCIndex), "TMDS over %s needs scrambling, which a source cannot turn on without SCDC", hdmi14Clock)
	}
	c.wantAtMost(r, forumFRLIndex, 7, 4, lastFRLCode, "the FRL rate")
	c.wantAtMost(r, forumDSCIndex, 7, 4, lastFRLCode, "the FRL rate for DSC")
	if least, most := forum.VRRMinHz, forum.VRRMaxHz; least > 48 || most != 0 && (least == 0 || most < 100) {
		c.report(hdmiVRR, r.byteAt(forumVRRIndex), "variable refresh runs from %d to %d Hz, but must start at 1 to 48 and end at 100 or more, or 0 for no stated end", least, most)
	}
	c.checkUHDFlag(r)
}

// checkUHDFlag checks the flag that lets a source name HDMI 1.4's 4K formats by their CTA codes.
func (c *checker) checkUHDFlag(r region) {
	hasTwins := false
	if hdmi := c.cta.hdmi.Details().HDMI; hdmi != nil {
		hasTwins = slices.ContainsFunc(hdmi.HDMIVICs, func(code int) bool {
			format, known := timing.HDMIVIC(code)
			return known && slices.Contains(c.cta.vics, format.VIC)
		})
	}
	if flag := r.Bit(forumFRLIndex, 3); flag && !hasTwins {
		c.report(hdmiVIC, r.byteAt(forumFRLIndex), "UHD_VIC is set, but no format is listed both as a VIC and as an HDMI VIC")
	} else if hasTwins && !flag {
		c.report(hdmiVIC, r.byteAt(forumFRLIndex), "formats are listed both as VICs and as HDMI VICs, so UHD_VIC must be set")
	}
}

func (c *checker) checkTMDSLimit(fastest listed.Entry) {
	hdmi := c.Capabilities.HDMI
	if hdmi == nil || hdmi.MaxTMDS == 0 || c.cta.forum.Bytes.Bits(forumFRLIndex, 7, 4) != 0 {
		return
	}
	if clock := sentClock(fastest.Mode); clock > hdmi.MaxTMDS {
		c.report(hdmiTMDSExceeded, entryPlace(fastest), "%s needs %s, over the sink's own TMDS limit of %s", fastest.Timing, clock, hdmi.MaxTMDS)
	}
}
