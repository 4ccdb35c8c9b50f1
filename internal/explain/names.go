package explain

import (
	"strconv"
	"strings"

	"displayd/internal/check"
	"displayd/internal/video/link"
)

// BoxName names a link by the oldest version that has it, as the box of a cable or a monitor does.
func BoxName(l link.Link) string {
	switch l.Kind() {
	case link.DisplayPort:
		lanes := map[int]string{1: " on one lane", 2: " on two lanes"}[l.Lanes()]
		return "DisplayPort " + displayPortVersion(l.LaneRate()) + lanes
	case link.TMDS:
		switch clock := l.Clock(); {
		case clock <= link.DVISingle.Clock():
			return "HDMI 1.2"
		case clock <= link.MaxUnscrambledClock:
			return "HDMI 1.4"
		default:
			return "HDMI 2.0"
		}
	case link.FRL:
		return "HDMI 2.1"
	case link.DVI:
		if l.Clock() > link.DVISingle.Clock() {
			return "dual-link DVI"
		}
		return "single-link DVI"
	default:
		return ""
	}
}

func displayPortVersion(rate link.Mbps) string {
	switch {
	case rate <= link.HBR:
		return "1.1"
	case rate <= link.HBR2:
		return "1.2"
	case rate <= link.HBR3:
		return "1.4"
	default:
		return "2.1"
	}
}

// LinkName gives both names of a link, as in "DisplayPort 1.2 (dp-hbr2-x4)".
func LinkName(l link.Link) string {
	if l.IsZero() {
		return ""
	}
	return BoxName(l) + " (" + l.String() + ")"
}

// DSCLinkName is LinkName for a link with DSC, which DisplayPort has at any rate, but only from version 1.4.
func DSCLinkName(l link.Link) string {
	box := BoxName(l)
	if l.Kind() == link.DisplayPort {
		box = BoxName(link.NewDP(max(l.LaneRate(), link.HBR3), l.Lanes()))
	}
	return box + " with DSC (" + l.String() + ")"
}

// bothNames is LinkName for use inside brackets.
func bothNames(l link.Link) string { return BoxName(l) + ", " + l.String() }

// UnverifiedLabel names something that is not known.
func UnverifiedLabel(what check.Unverified) string {
	switch what {
	case check.UnverifiedGPU:
		return "the GPU's limits on this port"
	case check.UnverifiedCable, check.UnverifiedAdaptor, check.UnverifiedDock, check.UnverifiedMonitor:
		return "the " + string(what) + "'s limits"
	case check.UnverifiedLink:
		return "the link's rate"
	case check.UnverifiedMode:
		return "whether the monitor shows a mode that it does not list"
	case check.UnverifiedEstimate:
		return "the real timing"
	case check.UnverifiedFormat:
		return "the depth or encoding in use"
	case check.UnverifiedGPUDSC:
		return "whether the GPU has DSC"
	case check.UnverifiedSinkDSC:
		return "whether the receiving end has DSC"
	case check.UnverifiedSharing:
		return "what other monitors take of the dock's link"
	default:
		return string(what)
	}
}

func (s *subject) partName(part link.Part) string {
	switch {
	case part == link.GPU:
		return "the GPU"
	case part == link.Monitor && s.target.IsBuiltIn():
		return "the panel"
	default:
		return "the " + string(part)
	}
}

// holder names who sets a limit, with its verb, as in "the GPU sends".
func (s *subject) holder(r *check.Reason) string {
	switch {
	case r.Part == link.WholeLink && r.Origin == link.Standard:
		return "the fastest link of its kind carries"
	case !r.Link.IsZero() && s.has(check.RateAndLanesDiffer):
		return "the link that the parts share carries"
	case r.Part == link.GPU || r.Part == link.Port:
		return s.partName(r.Part) + " sends"
	case r.Part == link.Monitor:
		return s.partName(r.Part) + " takes"
	case r.Part == link.Dock && r.Origin == link.Measured:
		return "the link to the dock carries"
	case r.Part == link.Adaptor || r.Part == link.Dock:
		return s.partName(r.Part) + " passes"
	default:
		return s.partName(r.Part) + " carries"
	}
}

// connector names the target as the commands take it.
func connector(target *check.Target) string {
	if target.Card == "" {
		return target.Connector
	}
	return target.Card + "-" + target.Connector
}

func decimals(value float64, places int) string { return strconv.FormatFloat(value, 'f', places, 64) }

func bits(bpp float64) string { return decimals(bpp, -1) }

// List joins words as in "a, b or c".
func List(words []string, conjunction string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	last := len(words) - 1
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}

// Sentence gives a clause its capital and its full stop.
func Sentence(clause string) string {
	if clause == "" {
		return ""
	}
	return strings.ToUpper(clause[:1]) + clause[1:] + "."
}

func span(least, most int, unit string) string {
	switch {
	case least == 0:
		return "up to " + strconv.Itoa(most) + " " + unit
	case most == 0:
		return "from " + strconv.Itoa(least) + " " + unit
	case least == most:
		return strconv.Itoa(most) + " " + unit
	default:
		return strconv.Itoa(least) + " to " + strconv.Itoa(most) + " " + unit
	}
}
