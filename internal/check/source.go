package check

import (
	"cmp"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/gpu"
	"displayd/internal/machine"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// source is what the GPU and its driver send on one route, by the tables of package gpu.
type source struct {
	// GPU claims nothing where the target names none.
	*gpu.GPU
	output *gpu.Output
	route  *route
	// current is zero where no mode is known to be in use.
	current *machine.ModeInUse
	// trust is the least confidence that a fact needs to refuse a mode.
	trust gpu.Confidence
	// clock is the greatest pixel clock, or 0.
	clock  timing.KHz
	has420 gpu.Fact[bool]
}

var (
	noGPU       gpu.GPU
	noModeInUse machine.ModeInUse
)

// attachSource puts the table's upper bounds on the hop that leaves the GPU.
func attachSource(r *route, trust gpu.Confidence) *source {
	s := &source{GPU: cmp.Or(r.target.GPU, &noGPU), route: r, current: cmp.Or(r.target.Current, &noModeInUse), trust: trust}
	port, clock := gpu.OtherPort, s.PixelClock
	s.has420 = s.YCbCr420OnHDMI
	switch {
	case r.dp != nil:
		clock, s.has420 = s.DPPixelClock, s.YCbCr420OnDP
		port = s.boundDisplayPort()
	case r.sendsHDMI():
		if port = gpu.HDMI; !r.target.isDVI() {
			clock = s.HDMIPixelClock
			s.boundHDMI()
		}
	}
	s.output = s.On(port)
	if clock.Confidence >= trust {
		s.clock = clock.Value
	}
	if s.lacks(s.has420) {
		r.no420 = cmp.Or(r.no420, byGPU(EncodingNotTaken))
	}
	for _, h := range r.hops {
		if h.kind == link.DisplayPort {
			h.leastYCbCrDepth = cmp.Or(s.output.LeastYCbCrDepth.Value, h.leastYCbCrDepth)
		}
	}
	return s
}

func (s *source) boundDisplayPort() gpu.Port {
	r, port, rate, dsc := s.route, gpu.DP, s.DPRate, s.DSCOnSST
	switch {
	case r.target.MST || r.shared && (r.target.HasDock() || !r.given.IsZero()):
		port, dsc = gpu.MST, s.DSCOnMST
	case r.target.Type == "eDP":
		port, rate = gpu.EDP, s.EDPRate
	case r.adaptor != nil && r.adaptor.Converter.Output == link.OutputHDMI:
		port = gpu.Converter
	}
	if rate.Confidence >= s.trust {
		r.dp.add(newCeiling(link.GPU, link.GPUTable, link.NewDP(rate.Value, 4)))
	}
	s.addDSC(r.dp, dsc)
	if r.branch != nil {
		s.addDSC(r.branch, dsc)
	}
	return port
}

func (s *source) boundHDMI() {
	bound := ceiling{part: link.GPU, origin: link.GPUTable, plain: link.Fastest(link.TMDS), frl: link.Fastest(link.FRL)}
	if s.TMDSClock.Confidence >= s.trust {
		bound.plain = link.NewTMDS(s.TMDSClock.Value)
	}
	if s.FRL.Confidence >= s.trust {
		bound.frl = s.FRL.Value
	}
	if max(s.TMDSClock.Confidence, s.FRL.Confidence) >= s.trust {
		s.route.hdmi.add(bound)
	}
	s.addDSC(s.route.hdmi, s.DSCOnHDMI)
}

func (s *source) addDSC(h *hop, dsc gpu.Fact[bool]) {
	if s.lacks(dsc) {
		s.route.denyDSC(h, link.GPU)
	}
	h.gpuHasDSC = h.gpuHasDSC || has(dsc)
}

func has(feature gpu.Fact[bool]) bool { return feature.Value && feature.Verified() }

func (s *source) lacks(feature gpu.Fact[bool]) bool {
	return !feature.Value && feature.Confidence >= s.trust
}

func byGPU(code Code) refusal { return refusal{code, link.GPU, link.GPUTable} }

// refuseEncoding holds unless the driver shows that encoding, or offers a mode that has no other.
func (s *source) refuseEncoding(m *mode, encoding pixel.Encoding) refusal {
	switch {
	case encoding == pixel.RGB || encoding == s.current.Encoding || m.proves420():
	case s.lacks(s.output.Sends(encoding)), encoding == pixel.YCbCr420 && s.route.sendsHDMI() && s.lacks(s.has420):
		return byGPU(EncodingNotTaken)
	}
	return refusal{}
}

func (s *source) mayHaveDepth(f pixel.Format) bool {
	if most := s.output.MostDepth; most.Confidence >= s.trust && f.Depth > max(most.Value, s.current.Depth) {
		return false
	}
	// HDMI's 4:2:2 is the same signal at any depth.
	return s.HDMIDepths.Confidence < s.trust || !s.route.sendsHDMI() || f.Encoding == pixel.YCbCr422 || slices.Contains(s.HDMIDepths.Value, f.Depth)
}

// refuseMode applies the limits on size, depth and TMDS clocks, unless the driver contradicts them.
func (s *source) refuseMode(m *mode, f pixel.Format) refusal {
	if most := s.MaxSize; most.Confidence >= s.trust && !m.isProven() && (m.Width > most.Value.Width || m.Height > most.Value.Height) {
		return byGPU(SizeTooLarge)
	}
	if f.Depth != s.current.Depth && !s.mayHaveDepth(f) {
		return byGPU(DepthNotTaken)
	}
	if _, lacks := s.lacksTMDSClock(m.Timing, f); lacks && (!m.isProven() || f != s.leanestFormat(s.route.hdmi, m)) {
		return byGPU(MissingTMDSClock)
	}
	return refusal{}
}

func (s *source) lacksTMDSClock(t timing.Timing, f pixel.Format) (gpu.ClockRange, bool) {
	missing, lacks := s.LacksTMDSClock(timing.KHz(link.CharacterRate(t, f) / 1000))
	return missing, lacks && s.route.sendsHDMI()
}

// isKnownToSend reports whether it is settled that the GPU has a format. A floor shows only how fast the chain is.
func (s *source) isKnownToSend(f pixel.Format) (encoding, depth bool) {
	r, direct := s.route, !s.route.hasAdaptor()
	sends := s.has420
	if f.Encoding != pixel.YCbCr420 {
		sends = s.output.Sends(f.Encoding)
	}
	return f.Encoding == pixel.RGB || f.Encoding == s.current.Encoding || direct && (has(sends) || s.lacks(sends)),
		f.Depth <= 8 || f.Depth == s.current.Depth || direct && (r.dp != nil && f.Depth == 10 && s.Known() || r.dp == nil && s.HDMIDepths.Verified())
}

// mayUse422 reports whether the driver may turn to 4:2:2 on this monitor.
func (s *source) mayUse422() bool {
	monitor := s.route.sink.edid
	return monitor != nil && monitor.Depths(pixel.YCbCr422) != nil && !s.lacks(s.output.Sends(pixel.YCbCr422))
}

// mayUse420 counts the same raster with other syncs too, since the driver's list may not tell them apart.
func (s *source) mayUse420(m *mode) bool {
	r := s.route
	sends := !s.lacks(s.output.Sends(pixel.YCbCr420)) && (r.hasAdaptor() && r.dp != nil || !s.lacks(s.has420))
	return m.listed != nil && slices.ContainsFunc(r.sink.modes, func(other edid.Mode) bool {
		return (other.YCbCr420 == edid.Only420 || other.YCbCr420 == edid.Also420 && sends) && other.SameFrame(m.listed.Timing)
	})
}

// leanestFormat returns the uncompressed format with the lowest rate that the driver could use for a mode.
func (s *source) leanestFormat(h *hop, m *mode) pixel.Format {
	switch {
	case s.mayUse420(m):
		return pixel.Format{Encoding: pixel.YCbCr420, Depth: h.leastYCbCrDepth}
	case h.kind == link.TMDS:
		return eightBitRGB
	case s.mayUse422():
		return pixel.Format{Encoding: pixel.YCbCr422, Depth: h.leastYCbCrDepth}
	default:
		return pixel.Format{Encoding: pixel.RGB, Depth: 6}
	}
}

// fallbacks lists the formats that drivers turn to by themselves, in their order. A depth or an encoding that is not zero is kept.
func (s *source) fallbacks(encoding pixel.Encoding, depth pixel.Depth) (formats []pixel.Format) {
	for _, e := range pixel.Encodings {
		if e == encoding || encoding == "" && e != pixel.YCbCr444 && (e != pixel.YCbCr422 || s.mayUse422()) {
			formats = append(formats, pixel.Format{Encoding: e, Depth: cmp.Or(depth, 8)}, pixel.Format{Encoding: e, Depth: cmp.Or(depth, 6)})
		}
	}
	return slices.Compact(formats)
}

// mayBeChosen reports whether somebody can ask for an encoding. With no driver named, anything can.
func (s *source) mayBeChosen(encoding pixel.Encoding) bool {
	return encoding == pixel.RGB || s.Driver == "" || slices.Contains(s.output.Choices.Value, encoding)
}
