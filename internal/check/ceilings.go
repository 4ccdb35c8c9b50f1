package check

import (
	"cmp"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
)

// addCeilings puts on the hops what the EDID, the config, a probe and the question say.
func (r *route) addCeilings() {
	switch hdmi := r.sink.hdmi; {
	case r.hdmi == nil:
	case hdmi != nil:
		r.addHDMISink(hdmi)
		if r.target.isDVI() {
			r.hdmi.add(ceiling{part: link.Port, origin: link.Standard, plain: link.Fastest(link.TMDS), loose: true})
		}
	case r.sink.edid != nil && !r.hasOtherInputsEDID():
		r.dviOnly = link.Monitor
		r.hdmi.add(ceiling{part: link.Monitor, origin: link.Standard, plain: r.dviLink(), assumed: true})
	case r.target.isDVI():
		r.dviOnly = link.Port
		r.hdmi.add(ceiling{part: link.Port, origin: link.Standard, plain: link.DVIDual, loose: true})
	}
	for i := range r.target.Limits {
		r.addLimit(&r.target.Limits[i])
	}
	r.addLimit(&link.Limit{Part: link.WholeLink, Origin: link.Given, Link: r.given})
	for _, h := range r.hops {
		h.dscOffered, h.frlOnly = h.dscOffered || r.dsc, r.given.Kind() == link.FRL
	}
}

// dviLink is dual where a DVI monitor lists a mode that takes two links, and is on something with the pins for them.
func (r *route) dviLink() link.Link {
	lacksPins := r.isHDMIOnly() || r.adaptor != nil && (r.adaptor.Converter.Passive || r.adaptor.Converter.Output == link.OutputHDMI)
	if lacksPins || !slices.ContainsFunc(r.sink.modes, func(m edid.Mode) bool { return m.PixelClock > link.DVISingle.Clock() }) {
		return link.DVISingle
	}
	return link.DVIDual
}

func (r *route) addHDMISink(sink *edid.HDMI) {
	stated := ceiling{part: link.Monitor, origin: link.FromEDID, plain: link.NewTMDS(sink.MaxTMDS), frl: link.FRLByGbps(sink.MaxFRLGbps)}
	most := link.Fastest(link.TMDS)
	if !sink.SCDC && stated.frl.IsZero() {
		most = link.NewTMDS(link.MaxUnscrambledClock)
	}
	if stated.plain.IsZero() && stated.frl.IsZero() {
		stated.origin, stated.loose = link.Standard, true
	}
	stated.plain = link.Common(stated.plain, most)
	r.hdmi.add(stated)

	dsc := sink.DSC
	if dsc == nil || dsc.MaxSlices == 0 || dsc.MaxFRLGbps == 0 {
		r.denyDSC(r.hdmi, link.Monitor)
		return
	}
	r.hdmi.dscOffered, r.hdmi.dscFRL = true, link.FRLByGbps(dsc.MaxFRLGbps)
	r.hdmi.decoder = link.Decoder{
		Depths: dsc.Depths, SliceCounts: link.HDMISliceCounts(dsc.MaxSlices),
		MaxSliceClock: dsc.MaxSliceClock, MaxLineBytes: dsc.MaxChunkBytes,
	}
	if !dsc.Native420 {
		r.hdmi.decoder.Encodings = []pixel.Encoding{pixel.RGB, pixel.YCbCr444, pixel.YCbCr422}
	}
	if dsc.AllBPP {
		r.hdmi.decoder.MaxBPP = 48 * link.WholeBit // as much as an uncompressed pixel can have
	}
}

// addLimit puts a limit on the hops that it applies to.
func (r *route) addLimit(limit *link.Limit) {
	kind := limit.Link.Kind()
	if r.dp != nil && (kind == link.DisplayPort || kind == link.None) {
		r.addDisplayPortLimit(limit)
	}
	if limit.YCbCr420 == link.No {
		r.no420 = cmp.Or(r.no420, refusal{No420Signalling, limit.Part, limit.Origin})
	}
	// What was measured of a receiver is about DisplayPort. Behind an active adaptor the GPU's own HDMI is not in use.
	isDisplayPort := kind == link.DisplayPort || kind == link.None && limit.Origin == link.Measured
	if r.hdmi != nil && !isDisplayPort && (limit.Part != link.GPU || r.sendsHDMI()) {
		r.addToHop(r.hdmi, limit)
		if kind == link.DVI {
			r.dviOnly = cmp.Or(r.dviOnly, limit.Part)
		}
	}
	if limit.Converter != nil && limit.Converter.Output != link.OutputVGA && r.hdmi != nil {
		r.addConverter(limit)
	}
}

// addDisplayPortLimit picks the hop before or after a dock. DSC crosses the dock:
// it can pass a stream on to the monitor, or decompress for one that cannot.
func (r *route) addDisplayPortLimit(limit *link.Limit) {
	switch {
	case r.branch == nil:
	case limit.Part == link.Monitor || limit.Part == link.Adaptor || limit.Part == link.Cable:
		r.addToHop(r.branch, limit)
		if limit.Part == link.Cable || r.branch.dscOffered {
			r.addDSC(r.dp, limit)
		}
		return
	case limit.DSC == link.No || limit.Part != link.Dock && limit.Origin == link.Configured:
		r.addDSC(r.branch, limit)
	}
	r.addToHop(r.dp, limit)
}

func (r *route) addToHop(h *hop, limit *link.Limit) {
	if !limit.Link.IsZero() {
		c := newCeiling(limit.Part, limit.Origin, limit.Link)
		c.tunnelled = h == r.dp && limit.Origin == link.Measured && r.target.MayBeTunnelled
		h.add(c)
	}
	r.addDSC(h, limit)
}

func (r *route) addDSC(h *hop, limit *link.Limit) {
	lacksFEC := limit.FEC == link.No && h.kind == link.DisplayPort && r.target.Type != "eDP"
	switch {
	case limit.DSC == link.No || lacksFEC:
		r.denyDSC(h, limit.Part)
	case limit.DSC != link.Yes:
	case limit.Part == link.GPU:
		h.gpuHasDSC = true
	case limit.Part != link.Port && limit.Part != link.Cable:
		h.dscOffered = true
		if limit.Decoder != nil && h.kind == link.DisplayPort {
			h.decoder = *limit.Decoder
		}
	}
}

func (r *route) denyDSC(h *hop, part link.Part) {
	if part == link.Monitor && r.dsc {
		r.dscAssumed = true
	} else {
		h.dscDenied = cmp.Or(h.dscDenied, part)
	}
}

func (r *route) addConverter(limit *link.Limit) {
	converter := limit.Converter
	output := ceiling{
		part: limit.Part, origin: limit.Origin, plain: link.NewTMDS(converter.MaxClock), frl: converter.FRL, assumed: converter.Assumed,
	}
	if converter.Output == link.OutputDVI {
		r.dviOnly = cmp.Or(r.dviOnly, limit.Part)
	}
	if output.plain.IsZero() && output.frl.IsZero() {
		if !converter.Passive {
			return
		}
		output.origin, output.loose = link.Standard, true
	}
	output.plain = cmp.Or(output.plain, link.Fastest(link.TMDS))
	r.hdmi.add(output)
}
