package check

import (
	"slices"

	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
)

// signal is what reaches the monitor.
type signal uint8

const (
	// otherSignal has no model of its link: LVDS, DSI or USB, or one that is not known.
	otherSignal signal = iota
	displayPortSignal
	// hdmiSignal includes DVI, which is TMDS too.
	hdmiSignal
	analogSignal
)

// route is the row of hops from the GPU to the monitor.
type route struct {
	target *Target
	sink   *sink
	// given and dsc are Options.Link and Options.DSC.
	given link.Link
	dsc   bool
	// shared puts a dock into the route, whose time slots the caller counts.
	shared bool

	signal signal
	// isConnectorsOwn is false where a given link is of another kind than the
	// connector's, so that what the driver does there proves nothing.
	isConnectorsOwn bool
	// dp leaves the GPU, branch leaves a dock, and hdmi reaches an HDMI or DVI
	// input. Each is nil where the route lacks it; hops has the others in that order.
	dp, branch, hdmi *hop
	hops             []*hop
	// adaptor is the limit that describes a converter, if there is one.
	adaptor *link.Limit
	// adaptorInferred is set where only the EDID hints at an adaptor.
	adaptorInferred bool
	// dviOnly is a part that takes no HDMI formats.
	dviOnly link.Part
	// dscAssumed is set where Options.DSC speaks against what is known of the monitor.
	dscAssumed bool
	// no420 is why the DisplayPort hops cannot carry 4:2:0.
	no420 refusal
	// overruled are the ceilings that gave way to what the driver offers or shows.
	overruled []ceiling
}

// layRoute settles which hops there are. The given link decides what leaves the GPU, then the connector.
func layRoute(target *Target, s *sink, options Options, shared bool) *route {
	r := &route{target: target, sink: s, given: options.Link, dsc: options.DSC, shared: shared, hops: make([]*hop, 0, 3)}
	own := r.connectorSignal()
	switch kind := r.given.Kind(); {
	case kind == link.DisplayPort || r.shared:
		r.signal = displayPortSignal
	case kind == link.None:
		r.signal = own
	default:
		r.signal = hdmiSignal
	}
	r.isConnectorsOwn = r.signal == own
	from := link.GPU
	next := func(kind link.Kind, to link.Part) *hop {
		h := newHop(kind, from, to)
		r.hops, from = append(r.hops, h), to
		return h
	}
	if r.signal == displayPortSignal {
		r.findAdaptor()
		receiver := link.Monitor
		if r.hasAdaptor() {
			receiver = link.Adaptor
		}
		switch {
		case r.adaptor != nil && r.adaptor.Converter.Passive && r.given.IsZero() && !r.shared:
			// The GPU itself sends TMDS.
		case r.shared || target.HasDock():
			r.dp, r.branch = next(link.DisplayPort, link.Dock), next(link.DisplayPort, receiver)
			r.dp.mst = target.MST && !r.shared
		default:
			r.dp = next(link.DisplayPort, receiver)
		}
	}
	if r.signal == hdmiSignal {
		r.hdmi = next(link.TMDS, link.Monitor)
	}
	return r
}

func (r *route) connectorSignal() signal {
	switch t := r.target; {
	case t.GPU != nil && t.GPU.DisplayLink:
		return otherSignal
	case t.IsDisplayPort():
		return displayPortSignal
	case t.Type == "VGA" || t.Type == "DVI-A" || t.Type == "DVI-I" && r.sink.signal == analogSignal:
		return analogSignal
	case t.IsHDMI() || t.isDVI():
		return hdmiSignal
	case t.Type == "":
		return r.sink.signal
	default:
		return otherSignal
	}
}

// findAdaptor looks for a converter at the end of the DisplayPort hops.
func (r *route) findAdaptor() {
	isDirect := r.target.Type == "eDP"
	for i := range r.target.Limits {
		limit := &r.target.Limits[i]
		if limit.Converter != nil && (r.adaptor == nil || limit.Origin == link.Measured) {
			r.adaptor = limit
		}
		isDirect = isDirect || limit.Part == link.Monitor && limit.Link.Kind() == link.DisplayPort
	}
	switch wanted := r.sink.signal; {
	case r.adaptor != nil:
		r.signal = hdmiSignal
		if output := r.adaptor.Converter.Output; output == link.OutputVGA || output == "" && wanted == analogSignal {
			r.signal = analogSignal
		}
	case !isDirect && (wanted == hdmiSignal || wanted == analogSignal):
		r.signal, r.adaptorInferred = wanted, true
	}
}

// isCalculator reports whether there is only a link to judge by.
func (r *route) isCalculator() bool { return r.target.Connector == "" && r.sink.edid == nil }

// hasAdaptor reports whether a converter is known or taken to be there.
func (r *route) hasAdaptor() bool { return r.adaptor != nil || r.adaptorInferred }

// sendsHDMI reports whether the GPU itself sends HDMI, with no converter after it.
func (r *route) sendsHDMI() bool { return r.hdmi != nil && r.dp == nil }

// isHDMIOnly reports whether the socket, or the given link, lacks the pins of dual-link DVI.
func (r *route) isHDMIOnly() bool {
	kind := r.given.Kind()
	return kind == link.TMDS || kind == link.FRL || kind == link.None && r.target.IsHDMI()
}

// hasOtherInputsEDID reports whether the user asks about HDMI or DVI with the
// EDID of a DisplayPort or VGA input, which says nothing of them.
func (r *route) hasOtherInputsEDID() bool {
	return r.signal == hdmiSignal && r.adaptor == nil && !r.target.IsHDMI() && !r.target.isDVI() &&
		(r.sink.signal == displayPortSignal || r.sink.signal == analogSignal) && r.sink.hdmi == nil
}

// isKnownEndToEnd reports whether the user stated the link of the whole route.
func (r *route) isKnownEndToEnd() bool {
	return slices.ContainsFunc(r.hops, func(h *hop) bool {
		return h.has(func(limit *ceiling) bool { return limit.part == link.WholeLink && limit.isFromUser() })
	})
}

// analogClock returns the limit of a VGA adaptor, if any.
func (r *route) analogClock() clockLimit {
	if r.signal != analogSignal || r.adaptor == nil {
		return clockLimit{}
	}
	return clockLimit{r.adaptor.Part, r.adaptor.Origin, r.adaptor.Converter.MaxClock}
}

// formatOn returns what a hop carries so that f reaches the monitor: 4:4:4 on
// DisplayPort if an adaptor must do the subsampling.
func (r *route) formatOn(h *hop, f pixel.Format) pixel.Format {
	if h == nil || h.kind != link.DisplayPort || !r.hasAdaptor() {
		return f
	}
	passes, makes := link.Unknown, true
	if r.adaptor != nil {
		passes, makes = r.adaptor.Converter.Handles(f.Encoding)
	}
	if makes && (passes == link.No || f.Encoding == pixel.YCbCr420 && r.no420.code != "") {
		f.Encoding = pixel.YCbCr444
	}
	return f
}

// refuseFormat asks the parts after the GPU whether they take the format for that mode.
func (r *route) refuseFormat(m *mode, f pixel.Format) refusal {
	switch byMonitor := r.sink.refuseFormat(m, f, r.hdmi != nil); {
	case r.dviOnly != "" && f != eightBitRGB:
		return refusal{DVIOnly, r.dviOnly, link.Standard}
	case r.signal == analogSignal && f.Encoding != pixel.RGB:
		return refusal{IllegalFormat, link.WholeLink, link.Standard}
	case byMonitor.code != "":
		return byMonitor
	}
	if adaptor := r.adaptor; adaptor != nil {
		if most := adaptor.Converter.MaxDepth; most != 0 && f.Depth > most {
			return refusal{DepthNotTaken, adaptor.Part, adaptor.Origin}
		}
		if passes, makes := adaptor.Converter.Handles(f.Encoding); passes == link.No && !makes {
			return refusal{EncodingNotTaken, adaptor.Part, adaptor.Origin}
		}
	}
	if r.dp != nil && r.formatOn(r.dp, f).Encoding == pixel.YCbCr420 && !m.proves420() {
		return r.no420
	}
	return refusal{}
}
