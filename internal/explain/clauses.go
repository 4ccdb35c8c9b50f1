package explain

import (
	"cmp"
	"strconv"

	"displayd/internal/check"
	"displayd/internal/edid"
	"displayd/internal/video/link"
)

// message gives any reason as a sentence.
func (s *subject) message(r *check.Reason) string { return cmp.Or(s.remark(r), Sentence(s.clause(r))) }

// clause words a reason that can decide a verdict. "It" is the mode.
func (s *subject) clause(r *check.Reason) string {
	return cmp.Or(s.floorClause(r), s.shortfallClause(r), s.refusalClause(r), s.driverClause(r), s.doubtClause(r))
}

func (s *subject) floorClause(r *check.Reason) string {
	switch r.Code {
	case check.WithinLink:
		share := decimals(100*float64(r.Need)/float64(r.Capacity), 1)
		clause := "it needs " + r.Need.String() + ", " + share + "% of the " + r.Capacity.String() + " that " + s.holder(r) + " (" + bothNames(r.Link) + ")"
		if r.Need > r.Capacity {
			clause += ", which is within the 1% that FRL's own check allows over"
		}
		return clause
	case check.WithinPixelClock:
		return "its pixel clock is " + s.timing.PixelClock.String() + ", and " + s.holder(r) + " up to " + r.MaxClock.String()
	case check.WithinRangeLimits:
		return "it is within the monitor's range limits"
	case check.MonitorLists:
		return "the monitor lists it, and no known limit stands against it"
	case check.DriverOffers:
		return "the modes that the driver offers show that the link carries that much"
	case check.WithinModeInUse:
		return "it needs no more than the mode that is on the screen now"
	case check.InUse:
		return "it is on the screen now"
	default:
		return ""
	}
}

func (s *subject) shortfallClause(r *check.Reason) string {
	switch r.Code {
	case check.LinkTooSlow:
		need, capacity := tellApart(r.Need, r.Capacity)
		return "it needs " + need + ", and " + s.holder(r) + " at most " + capacity + " (" + bothNames(r.Link) + ")"
	case check.TooFewTimeSlots:
		return "it needs " + strconv.Itoa(r.Slots) + " time slots, and a dock's link at " + LinkName(r.Link) + " has " + strconv.Itoa(r.Link.Slots()) +
			whySlotsRunOut(r.Need, r.Capacity)
	case check.ShortBlanking:
		return "however low its data rate, its " + strconv.Itoa(s.timing.HBlank()) + " pixels of horizontal blanking leave FRL no room for audio and control packets"
	case check.LineOverrun:
		return "on " + LinkName(r.Link) + ", the most that " + s.holder(r) + ", the picture of each line would run too far into its blanking, though the rate as a whole is low enough"
	case check.PixelClockTooHigh:
		return "its pixel clock is " + s.timing.PixelClock.String() + ", and " + s.holder(r) + " at most " + r.MaxClock.String()
	default:
		return ""
	}
}

// tellApart spells two rates with as many decimals as it takes for them to differ.
func tellApart(a, b link.BitRate) (string, string) {
	places := 2
	for places < 9 && decimals(a.Gbps(), places) == decimals(b.Gbps(), places) {
		places++
	}
	if places == 2 && a.String() != b.String() {
		return a.String(), b.String()
	}
	return decimals(a.Gbps(), max(places, 3)) + " Gbit/s", decimals(b.Gbps(), max(places, 3)) + " Gbit/s"
}

// whySlotsRunOut is for streams that are refused although their rate is below the link's.
func whySlotsRunOut(need, capacity link.BitRate) string {
	if need > capacity {
		return ""
	}
	return ". Though " + need.String() + " is below the link's " + capacity.String() + ", a dock's link keeps some for itself and gives out only whole slots"
}

func (s *subject) refusalClause(r *check.Reason) string {
	switch r.Code {
	case check.IllegalFormat:
		return signalName(r.Link) + " has no such format"
	case check.VIC1DeepColour:
		return "HDMI allows this mode (VIC 1) at 8 bits only"
	case check.BelowTMDSMinimum:
		return "HDMI and DVI do not run below " + r.MinClock.String()
	case check.MissingTMDSClock:
		return "the GPU cannot generate a TMDS clock between " + r.MinClock.String() + " and " + r.MaxClock.String() + ", which it takes"
	case check.DVIOnly:
		if r.Part == link.Monitor {
			return "the EDID has no HDMI block, so the monitor is driven as DVI, which is 8-bit RGB only"
		}
		return s.partName(r.Part) + " is DVI, which is 8-bit RGB only"
	case check.EncodingNotTaken:
		return s.holder(r) + " no " + s.format.Encoding.Label() + s.onDock(r)
	case check.DepthNotTaken:
		return s.holder(r) + " " + s.refusedLimit(r) + s.onDock(r)
	case check.DepthQuirk:
		return "Linux holds this model to " + depthList(r) + ", whatever its EDID says"
	case check.Only420:
		return s.holder(r) + " this mode in YCbCr 4:2:0 only"
	case check.Not420:
		return s.holder(r) + " 4:2:0 only in the modes that it lists for it, and this is not one"
	case check.No420Signalling:
		return s.partName(r.Part) + " lacks the signalling (VSC SDP) that 4:2:0 needs on DisplayPort"
	case check.RefreshOutOfRange:
		return s.partName(r.Part) + " does not list it, and its range limits allow " + s.refusedLimit(r)
	case check.LineRateOutOfRange:
		return s.partName(r.Part) + " does not list it, and its line rate of " + decimals(s.timing.LineRateKHz(), 1) +
			" kHz is outside the range limits (" + span(r.MinHz/1000, r.MaxHz/1000, "kHz") + ")"
	case check.NotPanelSize:
		return s.holder(r) + " only its own size, " + r.Mode
	case check.SizeTooLarge:
		return s.holder(r) + " at most " + r.Mode + " pixels"
	case check.PixelClockTooLow:
		return "its pixel clock is " + s.timing.PixelClock.String() + ", and " + s.holder(r) + " at least " + r.MinClock.String()
	case check.TileMissing:
		return "each tile needs a connection of its own, and not all of them are connected"
	default:
		return ""
	}
}

// onDock marks a limit of the GPU as that of this kind of port, since drivers send less to a dock.
func (s *subject) onDock(r *check.Reason) string {
	if r.Origin == link.GPUTable && s.target.MST {
		return " through a dock or daisy chain"
	}
	return ""
}

func (s *subject) driverClause(r *check.Reason) string {
	block := "block " + strconv.Itoa(r.Block) + " of the EDID"
	switch r.Code {
	case check.NotOffered:
		if r != &s.reasons[0] {
			return "the driver does not offer this mode in any format"
		}
		return "the driver does not offer it, and no limit that is known here says why"
	case check.NotInEDID:
		return "the monitor does not list it, so the driver does not offer it"
	case check.IgnoredByLinux:
		return "the EDID gives it in a form that Linux makes no mode of"
	case check.BadChecksum:
		return block + " has a bad checksum, so Linux drops the modes in it"
	case check.DamagedBlock:
		return block + " is damaged, so Linux drops the modes in it"
	case check.MissingBlock:
		return "the driver does not offer it, and " + block + ", which may have listed it, is missing"
	default:
		return ""
	}
}

const tunnelDoubt = "the link may run through Thunderbolt or USB4, which can carry less than the driver shows"

func (s *subject) doubtClause(r *check.Reason) string {
	switch r.Code {
	case check.Disconnected:
		return "nothing is connected to " + s.target.Connector
	case check.EstimatedTiming:
		return "that is only an estimate, and real timings mostly need more"
	case check.NothingToJudge:
		return "no link or monitor was given to hold it against"
	case check.DockLinkUnknown:
		return "the rate of the link to the dock is not known"
	case check.TunnelUnknown:
		return tunnelDoubt
	case check.LastHopUnknown:
		return "the rate of the link from the dock to the monitor is not known"
	case check.AdaptorUnknown:
		return "the limits of the DisplayPort link and its adaptor are not known"
	case check.FRLUnknown:
		return "this GPU and its driver are not known to send HDMI 2.1's FRL"
	case check.DSCUnknown:
		return s.holder(r) + " " + r.Capacity.String() + " (" + bothNames(r.Link) + "), and it is not known whether DSC can make up for that"
	case check.LinkUnknown:
		return s.whyLinkIsUnknown()
	default:
		return ""
	}
}

func (s *subject) whyLinkIsUnknown() string {
	t := s.target
	var input edid.Interface
	if t.EDID != nil {
		input = t.EDID.Capabilities.Input.Interface
	}
	switch {
	case t.GPU != nil && t.GPU.DisplayLink:
		return "the limits of the DisplayLink device are not known"
	case t.EDID == nil:
		return "there is no EDID, and the link's rate is not known"
	case t.IsDisplayPort() || t.Type == "" && input == edid.InterfaceDisplayPort:
		return "the link's rate is not known, as an EDID does not give DisplayPort rates"
	case t.GPU != nil:
		return "nothing shows that this port carries that much"
	case t.EDID.Capabilities.HDMI != nil:
		return "the EDID does not give the monitor's greatest TMDS rate"
	case input == edid.InterfaceAnalog:
		return "the monitor neither lists it nor gives range limits"
	case t.Type != "":
		return "the rate of " + t.Type + " outputs is not known"
	default:
		return "the EDID does not say what link it is for"
	}
}

// refusedLimit names, in a few words, the limit behind a refusal.
func (s *subject) refusedLimit(r *check.Reason) string {
	switch r.Code {
	case check.VIC1DeepColour:
		return "640x480 at 8 bits only"
	case check.BelowTMDSMinimum:
		return "character rate from " + r.MinClock.String()
	case check.MissingTMDSClock:
		return "no TMDS clock from " + r.MinClock.String() + " to " + r.MaxClock.String()
	case check.DVIOnly:
		return "8-bit RGB only"
	case check.DepthNotTaken, check.DepthQuirk:
		return s.format.Encoding.Label() + " at " + depthList(r)
	case check.Only420:
		return "this mode in 4:2:0 only"
	case check.Not420:
		return "no 4:2:0 in this mode"
	case check.RefreshOutOfRange:
		return span(r.MinHz, r.MaxHz, "Hz")
	case check.LineRateOutOfRange:
		return "line rate " + span(r.MinHz/1000, r.MaxHz/1000, "kHz")
	case check.NotPanelSize, check.SizeTooLarge:
		return r.Mode + " pixels"
	case check.PixelClockTooLow:
		return "pixel clock from " + r.MinClock.String()
	case check.IllegalFormat:
		return "no " + s.format.String()
	case check.EncodingNotTaken, check.No420Signalling:
		return "no " + s.format.Encoding.Label()
	case check.TileMissing:
		return "a tile is not connected"
	default:
		return "does not offer this mode"
	}
}

func depthList(r *check.Reason) string {
	if len(r.Depths) == 0 {
		return "no depth that the link has"
	}
	depths := make([]string, len(r.Depths))
	for i, depth := range r.Depths {
		depths[i] = strconv.Itoa(int(depth))
	}
	return List(depths, "or") + " bits"
}

func signalName(l link.Link) string {
	switch l.Kind() {
	case link.DisplayPort:
		return "DisplayPort"
	case link.DVI:
		return "DVI"
	case link.None:
		return "VGA"
	default:
		return "HDMI"
	}
}
