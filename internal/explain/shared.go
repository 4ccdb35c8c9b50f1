package explain

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"displayd/internal/check"
	"displayd/internal/video/link"
)

// SharedAnswer is a check.SharedResult with its words. Its lists take the place of the result's.
type SharedAnswer struct {
	check.SharedResult
	Summary string `json:"summary"`
	Step
	Notes      []string `json:"notes,omitempty"`
	Reasons    []Reason `json:"reasons"`
	Streams    []Stream `json:"streams"`
	Suggestion []Stream `json:"suggestion"`
}

// Stream is a check.StreamResult with its objection as a clause.
type Stream struct {
	check.StreamResult
	Refusal string `json:"refusal,omitempty"`
}

// group is what the words on a shared link are about.
type group struct {
	result  *check.SharedResult
	streams []subject
}

// CheckShared is check.Shared with words.
func CheckShared(given link.Link, streams []check.Stream, options check.Options) (SharedAnswer, error) {
	result, err := check.Shared(given, streams, options)
	if err != nil {
		return SharedAnswer{}, err
	}
	g := group{result: &result}
	a := SharedAnswer{SharedResult: result, Suggestion: []Stream{}}
	for i, stream := range result.Streams {
		s := subject{target: &streams[i].Target, timing: stream.Mode.Timing(), format: stream.Format}
		if own := cmp.Or(stream.Objection, stream.Doubt); own != nil {
			s.reasons = []check.Reason{*own}
		}
		g.streams, a.Streams = append(g.streams, s), append(a.Streams, Stream{StreamResult: stream})
		if stream.Objection != nil {
			a.Streams[i].Refusal = s.clause(&s.reasons[0])
		}
	}
	for _, stream := range result.Suggestion {
		a.Suggestion = append(a.Suggestion, Stream{StreamResult: stream})
	}
	a.Summary, a.Step = g.summary(), g.nextStep()
	a.Reasons, a.Notes = wordReasons(result.Reasons, g.message)
	a.SharedResult.Reasons, a.SharedResult.Streams, a.SharedResult.Suggestion = nil, nil, nil
	return a, nil
}

// culprit returns the stream that a reason is about, or -1 for a reason about the shared link.
func (g *group) culprit(r *check.Reason) int {
	return slices.IndexFunc(g.streams, func(s subject) bool {
		return len(s.reasons) > 0 && s.reasons[0].Code == r.Code && s.reasons[0].Link == r.Link
	})
}

func (g *group) who(i int) string {
	return cmp.Or(g.result.Streams[i].Connector, "stream "+strconv.Itoa(i+1))
}

// plural picks the words for one stream or for several.
func (g *group) plural(one, several string) string {
	if len(g.streams) == 1 {
		return one
	}
	return several
}

func (g *group) slots() string {
	r, need := g.result, g.plural("it needs", "they need")
	if r.SlotsShort > 0 {
		return fmt.Sprintf("%s %d time slots, %d more than the %d of %s", need, r.Slots, r.SlotsShort, r.SlotsAvailable, LinkName(r.Link)) +
			whySlotsRunOut(r.Need, r.Capacity)
	}
	return fmt.Sprintf("%s %d of the %d time slots of %s", need, r.Slots, r.SlotsAvailable, LinkName(r.Link))
}

func (g *group) clause(r *check.Reason) string {
	if i := g.culprit(r); i >= 0 {
		s := &g.streams[i]
		return "on " + g.who(i) + ", " + s.clause(&s.reasons[0])
	}
	switch r.Code {
	case check.WithinLink, check.TooFewTimeSlots:
		return g.slots()
	case check.InUse:
		return g.plural("it is", "they are all") + " on the screen now"
	case check.DSCUnknown:
		return "uncompressed, " + g.slots() + ", and it is not known whether the dock or the monitors have DSC"
	case check.TunnelUnknown:
		return g.slots() + ", but " + tunnelDoubt
	case check.NotOneLink:
		return "these connectors are not known to hang from one dock"
	default:
		return "the rate of the link that " + g.plural("it uses", "they share") + " is not known"
	}
}

func (g *group) message(r *check.Reason) string {
	if r.Code == check.DSCWouldFit {
		return "With DSC nothing need be given up, but it is not known whether the dock or the monitors have it."
	}
	return cmp.Or(g.streams[0].remark(r), Sentence(g.clause(r)))
}

func (g *group) summary() string {
	r := g.result
	deciding := &r.Reasons[0]
	name, fit := g.plural("The stream", "The "+strconv.Itoa(len(g.streams))+" streams"), g.plural("fits", "fit")
	why, culprit := g.clause(deciding), g.culprit(deciding)
	switch {
	case r.Verdict.Refuses() && culprit >= 0:
		s := &g.streams[culprit]
		return "On " + g.who(culprit) + ", " + s.timing.String() + " in " + s.format.String() + " fails even alone: " + s.clause(&s.reasons[0]) + "."
	case r.Verdict.Refuses():
		return name + g.plural(" does", " do") + " not fit: " + why + "."
	case r.Verdict == check.Unknown && culprit >= 0 && r.SlotsShort > 0:
		return name + " may fit with DSC, but " + why + "."
	case r.Verdict == check.Unknown && culprit >= 0:
		return "As far as is known " + g.slots() + ", but " + why + "."
	case r.Verdict == check.Unknown && r.Link.IsZero() && !r.MinimumLink.IsZero():
		return "It is not known whether t" + name[1:] + " " + fit + ": " + LinkName(cmp.Or(r.MinimumFourLaneLink, r.MinimumLink)) + " would do, but " + why + "."
	case r.Verdict == check.Unknown:
		return "It is not known whether t" + name[1:] + " " + fit + ": " + why + "."
	case r.Verdict == check.NeedsDSC:
		return name + " " + fit + " only with DSC: uncompressed, " + why + "."
	case r.Verdict == check.Marginal:
		return name + " only just " + fit + ": " + why + ", and some drivers stop at 97% of its capacity."
	default:
		return name + " " + fit + ": " + why + "."
	}
}

func (g *group) nextStep() Step {
	deciding := &g.result.Reasons[0]
	if i := g.culprit(deciding); i >= 0 && g.result.Verdict == check.Unknown {
		return g.streams[i].stepToFindOut(deciding.Code, g.result.Streams[i].Availability)
	}
	if g.result.Verdict != check.Unknown {
		return Step{}
	}
	const tryThem = "Select these modes and see whether all the monitors stay lit."
	canProbe := slices.ContainsFunc(g.streams, func(s subject) bool { return canProbeLink(s.target) })
	switch {
	case deciding.Code == check.DSCUnknown && canProbe:
		return Step{Advice: tryThem + " A probe also reads whether they have DSC.", Command: "sudo displayd probe"}
	case deciding.Code == check.DSCUnknown || deciding.Code == check.TunnelUnknown:
		return Step{Advice: tryThem}
	case deciding.Code != check.NotOneLink && canProbe && slices.ContainsFunc(g.streams, func(s subject) bool { return driverShowsLink(s.target) }):
		return Step{Advice: "Measure the link to the dock with a probe, or name it.", Command: "sudo displayd probe"}
	default:
		return Step{Advice: "Name the link that the streams share. A USB-C dock that also carries USB 3 has two lanes."}
	}
}
