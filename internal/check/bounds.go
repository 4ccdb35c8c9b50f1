package check

import (
	"displayd/internal/edid"
	"displayd/internal/link"
	"displayd/internal/pixel"
)

// addMonitorBounds puts what the EDID says, or leaves unsaid, on the HDMI leg.
func (c *chain) addMonitorBounds() {
	if !c.hdmi.used {
		return
	}
	switch {
	case c.monitor != nil && c.monitor.HDMI != nil:
		c.addHDMISink(c.monitor.HDMI)
		if c.isDVIConnector() {
			c.hdmi.add(bound{part: link.Port, origin: link.Standard, plain: link.Fastest(link.TMDS), ceiling: true})
		}
	case c.monitor != nil && !c.hasOtherInputsEDID():
		c.dviOnly = bound{part: link.Monitor, origin: link.Standard, plain: link.DVISingle}
		if c.mayBeDualLink() {
			c.dviOnly.plain = link.DVIDual
		}
		c.hdmi.add(c.dviOnly)
	case c.isDVIConnector():
		c.dviOnly = bound{part: link.Port, origin: link.Standard, plain: link.DVIDual, ceiling: true}
		c.hdmi.add(c.dviOnly)
	}
}

// mayBeDualLink reports whether a DVI monitor lists a mode that takes two
// links, and is on something with the pins for them.
func (c *chain) mayBeDualLink() bool {
	given := c.options.Link.Kind()
	if given == link.TMDS || given == link.FRL || given == link.None && c.isHDMIConnector() {
		return false
	}
	if c.adaptor != nil && (c.adaptor.Converter.Passive || c.adaptor.Converter.Output == link.OutputHDMI) {
		return false
	}
	for i := range c.modes {
		if c.modes[i].PixelClock > link.DVISingle.Clock() {
			return true
		}
	}
	return false
}

func (c *chain) addHDMISink(sink *edid.HDMI) {
	b := bound{part: link.Monitor, origin: link.FromEDID, plain: link.NewTMDS(sink.MaxTMDS), frl: link.FRLByGbps(sink.MaxFRLGbps)}
	ceiling := link.Fastest(link.TMDS)
	if !sink.SCDC && b.frl.IsZero() {
		ceiling = link.NewTMDS(link.MaxUnscrambledClock)
	}
	if b.plain.IsZero() && b.frl.IsZero() {
		b.origin, b.ceiling = link.Standard, true
	}
	b.plain = link.Common(b.plain, ceiling)
	c.hdmi.add(b)

	dsc := sink.DSC
	if dsc == nil || dsc.MaxSlices == 0 || dsc.MaxFRLGbps == 0 {
		c.denyDSC(&c.hdmi, link.Monitor)
		return
	}
	c.hdmi.dscOffered, c.hdmi.dscFRL = true, link.FRLByGbps(dsc.MaxFRLGbps)
	c.hdmi.decoder = link.Decoder{
		Depths: dsc.Depths, SliceCounts: link.HDMISliceCounts(dsc.MaxSlices),
		MaxSliceClock: dsc.MaxSliceClock, MaxLineBytes: dsc.MaxChunkBytes,
	}
	if !dsc.Native420 {
		c.hdmi.decoder.Encodings = encodingsBut420
	}
	if dsc.AllBPP {
		c.hdmi.decoder.MaxBPP = anyBPP
	}
}

var encodingsBut420 = []pixel.Encoding{pixel.RGB, pixel.YCbCr444, pixel.YCbCr422}

// anyBPP is as much as an uncompressed pixel can have.
const anyBPP = 48 * link.WholeBit

// addLimit puts a limit on the legs that it speaks of.
func (c *chain) addLimit(limit *link.Limit) {
	kind := limit.Link.Kind()
	if c.dp.used && (kind == link.DisplayPort || kind == link.None) {
		c.addToLeg(&c.dp, limit)
	}
	// Behind an active adaptor the GPU's own HDMI is not in use.
	if c.hdmi.used && kind != link.DisplayPort && (limit.Part != link.GPU || !c.dp.used) {
		c.addToLeg(&c.hdmi, limit)
		if kind == link.DVI && c.dviOnly.part == "" {
			c.dviOnly = newBound(limit.Part, limit.Origin, limit.Link)
		}
	}
	if limit.Converter != nil && limit.Converter.Output != link.OutputVGA && c.hdmi.used {
		c.addConverter(limit)
	}
}

func (c *chain) addToLeg(l *leg, limit *link.Limit) {
	if !limit.Link.IsZero() {
		l.add(newBound(limit.Part, limit.Origin, limit.Link))
	}
	lacksFEC := limit.FEC == link.No && l == &c.dp && c.Type != "eDP"
	switch {
	case limit.DSC == link.No || lacksFEC:
		c.denyDSC(l, limit.Part)
	case limit.DSC != link.Yes:
	case limit.Part == link.GPU:
		l.gpuHasDSC = true
	case limit.Part != link.Port && limit.Part != link.Cable:
		l.dscOffered = true
		if limit.Decoder != nil && l == &c.dp {
			l.decoder = *limit.Decoder
		}
	}
}

func (c *chain) denyDSC(l *leg, part link.Part) {
	switch {
	case part == link.Monitor && c.options.DSC:
		c.dscAssumed = true
	case l.dscDenied == "":
		l.dscDenied = part
	}
}

func (c *chain) addConverter(limit *link.Limit) {
	converter := limit.Converter
	b := bound{part: limit.Part, origin: limit.Origin, plain: link.NewTMDS(converter.MaxClock), frl: converter.FRL}
	if converter.Output == link.OutputDVI && c.dviOnly.part == "" {
		c.dviOnly = b
	}
	if b.plain.IsZero() {
		if b.frl.IsZero() && !converter.Passive {
			return
		}
		b.plain = link.Fastest(link.TMDS)
		if b.frl.IsZero() {
			b.origin, b.ceiling = link.Standard, true
		}
	}
	c.hdmi.add(b)
}
