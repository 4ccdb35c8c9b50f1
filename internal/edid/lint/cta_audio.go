package lint

import "displayd/internal/edid/cta"

// Audio format codes, and the extension codes that follow audioExtended.
const (
	audioPCM      = 1
	audioWMAPro   = 14
	audioExtended = 15

	extendedFirst = 4
	extendedGap   = 9
	extendedMPEGH = 11
	extendedAC4   = 12
	extendedPCM3D = 13
	extendedAuro  = 14
	extendedLast  = 15
)

func (c *checker) checkCTAAudio(b cta.DataBlock, p region) {
	const descriptorSize = 3
	switch b.Kind {
	case cta.KindAudio:
		if c.wantLength(b, len(p.Bytes)%descriptorSize == 0, "3 bytes for each format") {
			for _, descriptor := range p.records(descriptorSize) {
				c.checkAudioFormat(descriptor)
			}
		}
	case cta.KindHDMIAudio:
		if p.Bits(0, 1, 0) == 0 {
			c.wantClear(p, 0, 0x04, "without several streams, the HDMI audio block")
		}
	case cta.KindRoom:
		c.checkRoom(p)
	case cta.KindSpeakerLocation:
		c.checkSpeakerLocations(p)
	}
}

func (c *checker) checkAudioFormat(d region) {
	const what = "the audio format"
	unusedRates := 0x80
	switch format := d.Bits(0, 6, 3); format {
	case 0:
		c.reportReserved(d.place, what, format)
		return
	case audioPCM, audioWMAPro:
		c.wantClear(d, 2, 0xf8, what)
	case audioExtended:
		extended := d.Bits(2, 7, 3)
		if extended < extendedFirst || extended == extendedGap || extended > extendedLast {
			c.reportReserved(d.byteAt(2), "the extended audio format", extended)
			return
		}
		unusedRates = [...]int{4: 0xe0, 0xe0, 0xe0, 0x80, 0xe0, 10: 0xe0, 0x80, extendedAC4: 0xa9, extendedPCM3D: 0, 0x80, 0xe0}[extended]
		switch extended {
		case extendedMPEGH:
			c.wantAtMost(d, 0, 2, 0, 5, "the MPEG-H level")
		case extendedAC4, extendedAuro:
			c.wantClear(d, 0, 0x07, what)
		}
	}
	c.wantClear(d, 1, unusedRates, "the list of sample rates")
}

func (c *checker) checkRoom(p region) {
	hasDisplay, hasCount, hasLocations := p.Bit(0, 7), p.Bit(0, 6), p.Bit(0, 5)
	switch {
	case hasLocations != c.cta.hasSpeakerLocations:
		c.report(speakerLayout, p.place, "the flag for speaker locations does not say whether their block is there")
	case !hasCount && (hasLocations || p.Bits(0, 4, 0) != 0):
		c.report(speakerLayout, p.place, "speakers are counted or located, but the flag for their count is clear")
	case hasDisplay && !hasLocations:
		c.report(speakerLayout, p.place, "the display has a position in the room, but the speakers have none")
	}
}

func (c *checker) checkSpeakerLocations(p region) {
	const lastSpeaker, noSpeaker = 27, 31
	active, channels := 0, 0
	for rest := p; len(rest.Bytes) >= 2; {
		if id := rest.Bits(1, 4, 0); id > lastSpeaker && id != noSpeaker {
			c.reportReserved(rest.byteAt(1), "the speaker", id)
		}
		if channel := rest.Bits(0, 4, 0); rest.Bit(0, 5) {
			if channels>>channel&1 != 0 {
				c.report(speakerLayout, rest.place, "channel %d has two active speakers", channel)
			}
			active, channels = active+1, channels|1<<channel
		}
		rest = rest.rest(2 + 3*rest.Bits(0, 6, 6)) // three coordinates may follow
	}
	if room := c.cta.room.Payload(); active != room.Bits(0, 6, 6)*(1+room.Bits(0, 4, 0)) {
		c.report(speakerLayout, p.place, "%d speakers are active, which is not the room configuration's count", active)
	}
}
