package check

import (
	"strconv"
	"strings"

	"displayd/internal/link"
	"displayd/internal/timing"
)

// summary gives the answer in one sentence.
func (a *answer) summary(r *Result) string {
	subject := a.mode.String() + " in " + a.format.String()
	switch a.verdict {
	case Fits:
		return subject + " fits" + a.ifUnlisted() + ": " + a.roomLeft() + "."
	case Marginal:
		return subject + " only just fits" + a.ifUnlisted() + ": " + a.roomLeft() + ", and some drivers stop at 97%."
	case NeedsDSC:
		return subject + " fits only with DSC, at " + a.tightest.compression.BPP.String() + " bits per pixel: uncompressed, " +
			a.shortfall() + "."
	case Exceeds:
		if a.dscWouldFit().BPP > 0 {
			return subject + " does not fit uncompressed: " + a.shortfall() + "."
		}
		return subject + " does not fit: " + a.shortfall() + "."
	case Unsupported:
		return subject + " is not supported: " + a.objection() + "."
	default:
		return subject + " needs " + a.demand(r) + ", but " + a.doubt() + "."
	}
}

func (a *answer) ifUnlisted() string {
	if a.mode.listed == nil && len(a.modes) > 0 {
		return " as a custom mode"
	}
	return ""
}

// holder names a part with the verb for its limit, as in "the GPU sends".
func (c *chain) holder(part link.Part) string {
	switch part {
	case link.GPU, link.Port:
		return c.partName(part) + " sends"
	case link.Monitor:
		return c.partName(part) + " takes"
	case link.Adaptor, link.Dock:
		return c.partName(part) + " passes"
	default:
		return c.partName(part) + " carries"
	}
}

func (c *chain) partName(part link.Part) string {
	switch {
	case part == link.GPU:
		return "the GPU"
	case part == link.Monitor && c.isBuiltIn():
		return "the panel"
	default:
		return "the " + string(part)
	}
}

// linkHolder names who sets a leg's link. DisplayPort parts can share a link
// that is slower than the best of each.
func (c *chain) linkHolder(s *strain) string {
	switch {
	case s.part == link.WholeLink && s.origin == link.Standard:
		return "the fastest link of its kind carries"
	case s.leg == &c.dp && s.leg.tightest(s.link, s.load).plain.Capacity() > s.link.Capacity():
		return "the link that the parts share carries"
	default:
		return c.holder(s.part)
	}
}

// linkStrain returns the load on the link even where a pixel clock limit is tighter.
func (a *answer) linkStrain() strain {
	switch l := a.mainLeg(&a.outcome); {
	case a.tightest.leg != nil:
		return a.tightest
	case l == &a.dp:
		return a.strainOn(l, a.mode.Timing, a.formatOverDP(a.format))
	case l != nil:
		return a.strainOn(l, a.mode.Timing, a.format)
	default:
		return strain{}
	}
}

func (a *answer) roomLeft() string {
	var text string
	if s := a.linkStrain(); s.leg != nil {
		text = "it needs " + s.load.Need.String() + ", " + decimals(percent(s.load), 1) + "% of the " + s.load.Capacity.String() +
			" that " + a.linkHolder(&s) + " (" + s.link.String() + ")"
	}
	switch s := &a.tightest; {
	case s.clock > 0 && text != "":
		return text + ", and " + a.mode.PixelClock.String() + " of the " + s.clock.String() + " pixel clock that " + a.holder(s.part)
	case s.clock > 0:
		return "its pixel clock is " + a.mode.PixelClock.String() + ", and " + a.holder(s.part) + " up to " + s.clock.String()
	case text != "":
		return text
	case a.mode.listed != nil:
		return "the monitor lists it, and no known limit stands against it"
	default:
		return "it is within the monitor's range limits"
	}
}

func (a *answer) shortfall() string {
	s := &a.tightest
	switch {
	case s.leg == nil:
		return "its pixel clock is " + a.mode.PixelClock.String() + ", and " + a.holder(s.part) + " at most " + s.clock.String()
	case s.load.Fault == link.ShortBlanking:
		return "its " + strconv.Itoa(a.mode.HBlank()) + " pixels of horizontal blanking leave FRL no room for audio and control packets, at any rate"
	case s.load.Fault == link.LineOverrun && s.load.Need <= s.load.Capacity:
		return "on " + s.link.String() + ", the most that " + a.linkHolder(s) + ", the picture of each line would run too far into its blanking"
	case s.load.Need <= s.load.Capacity:
		slots := s.link.SlotsFor(link.StreamPBN(a.mode.PixelClock, wholeBPP(a.formatOverDP(a.format))))
		return "it needs " + strconv.Itoa(slots) + " time slots, and an MST link at " + s.link.String() + " has " + strconv.Itoa(s.link.Slots())
	default:
		return "it needs " + s.load.Need.String() + ", and " + a.linkHolder(s) + " at most " + s.load.Capacity.String() +
			" (" + s.link.String() + ")"
	}
}

func (a *answer) objection() string {
	who, encoding := a.partName(a.refusal.part), a.format.Encoding.Label()
	switch a.refusal.why {
	case illegalFormat:
		return a.signalName() + " has no such format"
	case onlyEightBits:
		return "HDMI allows this mode (VIC 1) at 8 bits only"
	case tooSlowForTMDS:
		return "TMDS does not run below " + link.MinTMDSClock.String()
	case onlyDVI:
		if a.refusal.part == link.Monitor {
			return "the EDID has no HDMI block, so the monitor is driven as DVI, which is 8-bit RGB only"
		}
		return who + " is DVI, which is 8-bit RGB only"
	case noSuchEncoding:
		return who + " does not take " + encoding
	case noSuchDepth:
		return who + " takes " + a.refusedLimit()
	case listedFor420Only:
		return who + " takes this mode in YCbCr 4:2:0 only"
	case notListedFor420:
		return who + " takes 4:2:0 only in the modes that it lists for it, and this is not one"
	case adaptorDepth:
		return who + " passes " + a.refusedLimit()
	case adaptorEncoding:
		return who + " does not pass " + encoding
	case no420Signalling:
		return who + " lacks the signalling (VSC SDP) that 4:2:0 needs on DisplayPort"
	case refreshOutOfRange:
		return who + " does not list it, and its range limits allow " + a.refusedLimit()
	case lineRateOutOfRange:
		return who + " does not list it, and its line rate of " + decimals(a.mode.LineRateKHz(), 1) + " kHz is outside the range limits (" +
			strings.TrimPrefix(a.refusedLimit(), "line rate ") + ")"
	case notThePanelsSize:
		return who + " takes only its own size, " + a.Panel[0].Timing.SizeName()
	default:
		return "its pixel clock is " + a.mode.PixelClock.String() + ", and " + who + " takes a " + a.refusedLimit()
	}
}

func (c *chain) signalName() string {
	switch c.signal {
	case analogSignal:
		return "VGA"
	case hdmiSignal:
		return "HDMI"
	default:
		return "DisplayPort"
	}
}

// demand says what a mode takes when the verdict is unknown.
func (a *answer) demand(r *Result) string {
	var links []string
	if !r.MinimumLink.IsZero() {
		links = append(links, r.MinimumLink.String())
	}
	if !r.MinimumDSCLink.IsZero() {
		links = append(links, r.MinimumDSCLink.String()+" with DSC")
	}
	if a.signal == otherSignal && a.Type == "" {
		if hdmi := a.slowestHDMI(a.mode.Timing, a.format); !hdmi.IsZero() {
			links = append(links, hdmi.String())
		}
	}
	rate := link.DataRate(a.mode.Timing, a.format).String()
	if len(links) == 0 || a.signal == otherSignal && a.Type != "" {
		return rate
	}
	return rate + " (" + list(links, "or") + " would do)"
}

func (a *answer) doubt() string {
	switch {
	case a.mode.origin == timing.OriginEstimate:
		return "that is only an estimate, and real timings mostly need more"
	case a.isEmpty():
		return "nothing is connected to " + a.Connector
	case a.isCalculator() && a.signal == otherSignal:
		return "no link or monitor was given to hold it against"
	case a.hasAdaptor():
		return "the limits of the DisplayPort link and its adaptor are not known"
	case a.signal == otherSignal && a.Type != "":
		return "the rate of " + a.Type + " outputs is not known"
	case a.monitor == nil:
		return "there is no EDID, and the link's rate is not known"
	case a.signal == displayPortSignal:
		return "the link's rate is not known, as an EDID does not give DisplayPort rates"
	case a.signal == hdmiSignal:
		return "the EDID does not give the monitor's greatest TMDS rate"
	case a.signal == analogSignal:
		return "the monitor neither lists it nor gives range limits"
	default:
		return "the EDID does not say what link it is for"
	}
}

func decimals(value float64, places int) string { return strconv.FormatFloat(value, 'f', places, 64) }

// list joins words as in "a, b or c".
func list(words []string, conjunction string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	last := len(words) - 1
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}
