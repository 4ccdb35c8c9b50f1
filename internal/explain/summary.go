package explain

import (
	"cmp"
	"fmt"
	"slices"

	"displayd/internal/check"
	"displayd/internal/video/link"
)

// summary leads with whether the mode can be had, and goes on to why.
func (s *subject) summary(r *check.Result, options check.Options) string {
	name, deciding := s.timing.String(), &r.Reasons[0]
	why, format := s.clause(deciding), r.String()
	if tiled := r.Tiled; tiled != nil {
		name = fmt.Sprintf("%dx%d%s, as %d tiles of %s,", tiled.Width, tiled.Height, name[len(s.timing.SizeName()):], tiled.Count, s.timing.SizeName())
	}
	// With a link given, the question is about another chain than the one that the driver sees.
	lead := ""
	switch {
	case !options.Link.IsZero():
	case r.InUse:
		lead = name + s.isOnScreen()
	case r.IsOffered():
		lead = name + " can be selected"
	}
	switch {
	case deciding.Code == check.InUse && slices.Contains(r.Unverified, check.UnverifiedFormat):
		return name + s.isOnScreen() + ". The driver does not say in which format, and nothing rules out " + format + "."
	case deciding.Code == check.InUse:
		return name + s.isOnScreen() + ", and " + format + " fits."
	case r.Verdict == check.Unknown && lead != "":
		return lead + ". Whether it runs in " + format + " is not known: it needs " + s.demand(r) + ", but " + why + "."
	case r.Verdict == check.Unknown:
		return "It is not known whether " + name + " in " + format + " fits: it needs " + s.demand(r) + ", but " + why + "."
	case r.Verdict.Refuses() && lead != "":
		return lead + ", but not in " + format + ": " + why + "."
	case r.Bottleneck == check.Driver || deciding.Code == check.TileMissing:
		return name + " cannot be selected: " + why + "."
	case lead != "":
		return lead + ", and in " + format + " it " + s.outcome(r, why) + "."
	default:
		return name + " in " + format + " " + s.outcome(r, why) + "."
	}
}

func (s *subject) isOnScreen() string {
	if s.target.Current != nil && s.target.Current.Probed {
		return " was on the screen at the last probe"
	}
	return " is on the screen now"
}

func (s *subject) outcome(r *check.Result, why string) string {
	custom := ""
	if r.MonitorLists != nil && !*r.MonitorLists {
		custom = " as a custom mode"
	}
	switch {
	case r.Verdict == check.Fits:
		return "fits" + custom + ": " + why
	case r.Verdict == check.Marginal:
		return "only just fits" + custom + ": " + why + ", and some drivers stop at 97%"
	case r.Verdict == check.NeedsDSC:
		return "fits only with DSC, at " + bits(r.DSCBPP) + " bits per pixel: uncompressed, " + why
	case r.Verdict == check.Unsupported:
		return "is not supported: " + why
	case s.has(check.DSCWouldFit):
		return "does not fit uncompressed: " + why
	default:
		return "does not fit: " + why
	}
}

// demand says what a mode takes when the verdict is unknown. Of the DisplayPort
// links it names the one on four lanes, which is what cables and sockets are sold by.
func (s *subject) demand(r *check.Result) string {
	var links []string
	if slowest := cmp.Or(r.MinimumFourLaneLink, r.MinimumLink); !slowest.IsZero() {
		links = append(links, LinkName(slowest))
	}
	if !r.MinimumDSCLink.IsZero() {
		links = append(links, DSCLinkName(r.MinimumDSCLink))
	}
	hasNoModel := len(r.Hops) == 0
	if hasNoModel && s.target.Type == "" {
		if hdmi := link.SlowestHDMI(s.timing, r.Format); !hdmi.IsZero() {
			links = append(links, LinkName(hdmi))
		}
	}
	if len(links) == 0 || hasNoModel && s.target.Type != "" || r.Reasons[0].Code == check.DSCUnknown || s.isBeyondKnownLimit(r) {
		return r.Rate.String()
	}
	return r.Rate.String() + ", for which " + List(links, "or") + " would do"
}

// isBeyondKnownLimit reports whether the slowest link is one that a known part rules out, so that it would not do.
func (s *subject) isBeyondKnownLimit(r *check.Result) bool {
	for _, hop := range r.Hops {
		if hop.Exceeded && hop.Link.Kind() == link.DisplayPort {
			return true
		}
	}
	return false
}
