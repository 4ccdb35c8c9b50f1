package build

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/encode"
	"displayd/internal/link"
	"displayd/internal/pixel"
	"displayd/internal/timing"
)

// hdmiLimits are the rates that an HDMI sink states.
type hdmiLimits struct {
	tmds timing.KHz
	// frl is a code of link.FRLByCode, or 0.
	frl int
	dsc *DSC
}

const fastestFRL = 6

// frlGbps lists the rate of each FRL code.
var frlGbps = []float64{0, 9, 18, 24, 32, 40, 48}

// dscSlices lists the slices of each code, less the first of the two codes of 8.
var dscSlices = []float64{0, 1, 2, 4, 0, 8, 12, 16}

// formats returns what a mode can be sent as, most demanding first.
func (b *builder) formats(m *mode) (formats []pixel.Format) {
	for _, encoding := range []pixel.Encoding{pixel.RGB, pixel.YCbCr420} {
		if encoding == pixel.RGB && m.ycbcr420 == edid.Only420 || encoding == pixel.YCbCr420 && m.ycbcr420 == edid.No420 {
			continue
		}
		for _, depth := range slices.Backward(pixel.Depths[:]) {
			if depth >= 8 && depth <= b.depth {
				formats = append(formats, pixel.Format{Encoding: encoding, Depth: depth})
			}
		}
	}
	return formats
}

func characterRate(t timing.Timing, format pixel.Format) timing.KHz {
	return timing.KHz((link.CharacterRate(t, format) + 999) / 1000)
}

// needOf returns the least limits that carry a mode in its best format that HDMI has room for.
func (b *builder) needOf(m *mode) (hdmiLimits, bool) {
	for _, format := range b.formats(m) {
		if rate := characterRate(m.Timing, format); rate <= link.MaxTMDSClock {
			return hdmiLimits{tmds: rate}, true
		}
		for code := 1; code <= fastestFRL; code++ {
			if link.FRLByCode(code).Load(m.Timing, format).Fits() {
				return hdmiLimits{tmds: link.MaxTMDSClock, frl: code}, true
			}
		}
	}
	return hdmiLimits{tmds: link.MaxTMDSClock, frl: fastestFRL}, false
}

// carries reports whether the limits let a mode through in any format.
func (b *builder) carries(limits hdmiLimits, m *mode) bool {
	frl := link.FRLByCode(limits.frl)
	return slices.ContainsFunc(b.formats(m), func(format pixel.Format) bool {
		if limits.frl == 0 {
			// A mode that is listed as an ordinary one has to fit in RGB.
			return characterRate(m.Timing, format) <= limits.tmds && (format.Encoding == pixel.RGB || m.ycbcr420 == edid.Only420)
		}
		return characterRate(m.Timing, format) <= limits.tmds || frl.Load(m.Timing, format).Fits() ||
			limits.dsc != nil && frl.Compress(m.Timing, format, &link.Decoder{}) != link.Compression{}
	})
}

// hdmiLimits returns the limits that were given, and for the others what the modes need.
func (b *builder) hdmiLimits(given HDMI) hdmiLimits {
	const stepMHz = 5
	limits := hdmiLimits{tmds: link.DVISingle.Clock(), dsc: given.DSC}
	for _, m := range b.modes {
		need, uncompressed := b.needOf(m)
		limits.tmds, limits.frl = max(limits.tmds, need.tmds), max(limits.frl, need.frl)
		if !uncompressed && limits.dsc == nil && given.MaxFRLGbps == nil && given.MaxTMDSMHz == nil {
			limits.dsc = &DSC{}
			b.note("%s is more than HDMI carries whole, so the EDID offers DSC.", m)
		}
	}
	switch {
	case given.MaxFRLGbps != nil && *given.MaxFRLGbps != 0:
		limits.frl = b.Code("hdmi.max_frl_gbps", float64(*given.MaxFRLGbps), frlGbps...)
	case given.MaxFRLGbps != nil, or(given.MaxTMDSMHz, 600) < 600:
		limits.frl = 0
	case limits.dsc != nil:
		limits.frl = max(limits.frl, 1)
	}
	b.forbid("hdmi.dsc", limits.dsc != nil && limits.frl == 0, "it needs FRL")
	least := link.MinTMDSClock
	if limits.frl > 0 {
		least, limits.tmds = link.MaxTMDSClock, link.MaxTMDSClock
	}
	mhz := or(given.MaxTMDSMHz, int(limits.tmds+stepMHz*1000-1)/(stepMHz*1000)*stepMHz)
	limits.tmds = timing.KHz(b.Steps("hdmi.max_tmds_mhz", mhz, int(least.MHz()), int(link.MaxTMDSClock.MHz()), stepMHz) * stepMHz * 1000)

	for _, m := range b.modes {
		if !b.carries(limits, m) {
			b.Refuse(m.key, encode.Quote(m.text), fmt.Sprintf(
				"a mode within the HDMI limits: its clock is %s, max_tmds_mhz is %d and max_frl_gbps is %v", m.PixelClock, mhz, frlGbps[limits.frl]))
		}
	}
	return limits
}

func (b *builder) hdmiBlocks() []encode.CTAData {
	if !b.isHDMI() {
		return nil
	}
	given := or(b.spec.HDMI, HDMI{})
	limits := b.hdmiLimits(given)
	blocks := []encode.CTAData{encode.NewCTAData(cta.KindHDMI, b.hdmiVendorBlock(given, limits)...)}
	if limits.tmds > link.MaxUnscrambledClock || given.ALLM || b.spec.VRR != nil || b.deep420() != 0 {
		blocks = append(blocks, encode.NewCTAData(cta.KindHDMIForum, b.forumBlock(given, limits)...))
	}
	return blocks
}

// deepColor has a bit for each of 10, 12 and 16 bits.
func (b *builder) deepColor() byte {
	return encode.Bit(b.depth >= 10, 1) | encode.Bit(b.depth >= 12, 2) | encode.Bit(b.depth >= 16, 4)
}

func (b *builder) deep420() byte {
	return encode.Bit(slices.ContainsFunc(b.modes, func(m *mode) bool { return m.ycbcr420 != edid.No420 }), b.deepColor())
}

func (b *builder) hdmiVendorBlock(given HDMI, limits hdmiLimits) []byte {
	const deep444, hasLatency, hasVideo = 0x08, 0x80, 0x20
	address := b.physicalAddress(cmp.Or(given.PhysicalAddress, "1.0.0.0"))
	payload := []byte{byte(address >> 8), byte(address),
		b.deepColor()<<4 | encode.Bit(b.depth > 8 && b.takes(pixel.YCbCr444), deep444),
		byte(min(limits.tmds, link.MaxUnscrambledClock) / 5000)}

	flags := byte(b.Flags("hdmi.content_types", given.ContentTypes, "graphics", "photo", "cinema", "game"))
	var tail []byte
	if given.VideoLatencyMS != nil || given.AudioLatencyMS != nil {
		flags |= hasLatency
		tail = append(tail, b.latency("hdmi.video_latency_ms", given.VideoLatencyMS), b.latency("hdmi.audio_latency_ms", given.AudioLatencyMS))
	}
	if modes := b.at(HDMIVIC); len(modes) > 0 {
		flags |= hasVideo
		tail = append(tail, 0, byte(len(modes)<<5))
		for _, m := range modes {
			tail = append(tail, byte(m.vic.HDMIVIC()))
		}
	}
	if flags == 0 {
		return payload
	}
	return slices.Concat(payload, []byte{flags}, tail)
}

func (b *builder) latency(key string, ms *int) byte {
	if ms == nil {
		return 0
	}
	return byte(b.Steps(key, *ms, 0, 500, 2) + 1)
}

func (b *builder) physicalAddress(text string) uint64 {
	digits := strings.Split(text, ".")
	address, err := strconv.ParseUint(strings.Join(digits, ""), 16, 16)
	if err != nil || len(digits) != 4 || slices.ContainsFunc(digits, func(digit string) bool { return len(digit) != 1 }) {
		b.Refuse("hdmi.physical_address", encode.Quote(text), "four hex digits with dots between them, as in 1.0.0.0")
	}
	return address
}

func (b *builder) forumBlock(given HDMI, limits hdmiLimits) []byte {
	const version, scdc, uhdVIC, allm = 1, 0x80, 0x08, 0x02
	scrambled := limits.tmds > link.MaxUnscrambledClock
	payload := []byte{version,
		encode.Bit(scrambled, byte(limits.tmds/5000)), encode.Bit(scrambled, scdc),
		byte(limits.frl<<4) | encode.Bit(len(b.at(HDMIVIC)) > 0, uhdVIC) | b.deep420()}
	if !given.ALLM && b.spec.VRR == nil && limits.dsc == nil {
		return payload
	}
	payload = append(payload, encode.Bit(given.ALLM, allm))
	if b.spec.VRR == nil && limits.dsc == nil {
		return payload
	}
	least, most := 0, 0
	if b.spec.VRR != nil {
		least, most = b.vrrRange()
		b.Int("vrr.min_hz", least, 1, usualVRRMinHz)
		if most < 100 {
			most = 0 // the field starts at 100; without it the range ends at each mode's own rate
		}
	}
	payload = append(payload, byte(most>>8<<6|least), byte(most))
	if limits.dsc == nil {
		return payload
	}
	return append(payload, b.dsc(*limits.dsc, limits.frl)...)
}

func (b *builder) dsc(dsc DSC, frl int) []byte {
	const key, dsc12, native420, allBPP = "hdmi.dsc.", 0x80, 0x40, 0x08
	if dsc.MaxFRLGbps != 0 {
		frl = b.Code(key+"max_frl_gbps", float64(dsc.MaxFRLGbps), frlGbps[:frl+1]...)
	}
	slicesCode := b.Code(key+"max_slices", float64(cmp.Or(dsc.MaxSlices, 16)), dscSlices...)
	return []byte{
		dsc12 | encode.Bit(dsc.Native420, native420) | encode.Bit(dsc.AllBPP, allBPP) | b.deepColor()&0b11,
		byte(frl<<4 | slicesCode),
		byte(b.Int(key+"max_chunk_kib", cmp.Or(dsc.MaxChunkKiB, 16), 2, 64) - 1),
	}
}
