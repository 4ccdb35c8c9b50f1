package check

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"displayd/internal/video/link"
	"displayd/internal/video/timing"
)

// The limits of a shared check, whose time grows only in step with each.
const (
	// MaxStreams is as many as an MST link has time slots.
	MaxStreams = 63
	// MaxModesSearched is how many of a monitor's modes, nearest first, a suggestion
	// is sure to consider. Of the rest it takes only those that save another tenth.
	MaxModesSearched = 128
)

// sharedStream is one stream on the shared link.
type sharedStream struct {
	name  string
	chain *Chain
	// alone is how it does with the link to itself.
	alone outcome
}

// Shared judges several streams on one DisplayPort MST link. With no link given,
// it takes the one that is known for their connectors. The options hold for each
// stream that has none of its own.
func Shared(given link.Link, streams []Stream, options Options) (SharedResult, error) {
	options.Link = cmp.Or(given, options.Link)
	options, err := options.validated()
	switch {
	case !options.Link.IsZero() && options.Link.Kind() != link.DisplayPort:
		err = fmt.Errorf("only DisplayPort carries several streams (MST), and %s is not DisplayPort", options.Link)
	case len(streams) == 0:
		err = errors.New("a shared check needs at least one stream")
	case len(streams) > MaxStreams:
		err = fmt.Errorf("an MST link carries at most %d streams, and there are %d", MaxStreams, len(streams))
	}
	if err != nil {
		return SharedResult{}, err
	}
	trunk, members, err := newSharedStreams(streams, options)
	if err != nil {
		return SharedResult{}, err
	}
	return share(trunk, members, true), nil
}

// SharedMode is a timing on one of a dock's connectors, with valid options that name no link.
type SharedMode struct {
	Chain   *Chain
	Timing  timing.Timing
	Options Options
}

// JudgeShared is Shared on the link that is known, with no search for a suggestion.
func JudgeShared(modes []SharedMode) SharedResult {
	chains, members := make([]*Chain, len(modes)), make([]sharedStream, len(modes))
	for i := range modes {
		chains[i] = modes[i].Chain
	}
	trunk := findTrunk(link.Link{}, chains)
	for i, m := range modes {
		c := trunk.carry(m.Chain, m.Options)
		members[i] = sharedStream{chain: c, alone: c.assessPlainly(new(c.modes.find(m.Timing)))}
	}
	return share(trunk, members, false)
}

func share(trunk trunk, members []sharedStream, suggests bool) SharedResult {
	r := tally(trunk, members)
	switch {
	case trunk.origin != link.Given && !slices.ContainsFunc(members, func(s sharedStream) bool { return !s.isOnScreenAsAsked() }):
		r.Verdict, r.Reasons, r.Unverified = Fits, []Reason{{Code: InUse, Origin: link.FromDriver}}, []Unverified{}
	case trunk.doubt != "":
		r.doubtTrunk(trunk, members)
	default:
		if r.Verdict.Refuses() {
			r.suggest(members, trunk.origin == link.Measured, suggests)
		}
		r.doubtStreams(trunk)
	}
	if trunk.isGroupingAssumed {
		r.Reasons = append(r.Reasons, Reason{Code: GroupingAssumed})
	}
	return r
}

func newSharedStreams(streams []Stream, options Options) (trunk, []sharedStream, error) {
	chains, members := make([]*Chain, len(streams)), make([]sharedStream, len(streams))
	for i := range streams {
		chains[i] = Lay(streams[i].Target)
	}
	trunk := findTrunk(options.Link, chains)
	for i, stream := range streams {
		text, own := cutStreamOptions(stream.Mode, options)
		own, err := own.validated()
		if s := &members[i]; err == nil {
			s.name, s.chain = stream.Name, trunk.carry(chains[i], own)
			s.alone, err = s.chain.assessNamed(text)
		}
		if err != nil {
			return trunk, nil, fmt.Errorf("stream %d: %w", i+1, err)
		}
	}
	return trunk, members, nil
}

// isOnScreenAsAsked reports whether the stream is in use, and no format was asked for that it might not have.
func (s *sharedStream) isOnScreenAsAsked() bool {
	return s.alone.mode.inUse && s.chain.driverConfirmsOptions()
}

// tally adds up the streams as they were asked for.
func tally(trunk trunk, members []sharedStream) SharedResult {
	shared := trunk.link
	r := SharedResult{
		Verdict: Fits, Link: shared, Capacity: shared.Capacity(), PBNAvailable: shared.TotalPBN(), SlotsAvailable: shared.Slots(),
		Unverified: []Unverified{}, Suggestion: []StreamResult{},
	}
	for i := range members {
		s := &members[i]
		stream := s.describe(shared, choice{mode: &nearbyMode{mode: s.alone.mode}, format: nearbyFormat{Format: s.alone.format}})
		alone := report{parts: &s.chain.parts, outcome: &s.alone}
		_, _, alone.unproved = s.chain.findFloor(s.alone.mode, s.alone.format)
		stream.Objection, stream.Doubt = alone.ownReasons(shared)
		if stream.Objection != nil {
			r.Verdict = worse(r.Verdict, worse(s.alone.verdict, Exceeds))
			if r.Reasons == nil {
				r.Reasons = []Reason{*stream.Objection}
			}
		}
		r.Streams = append(r.Streams, stream)
		r.Need, r.PBN, r.Slots = r.Need+stream.Need, r.PBN+stream.PBN, r.Slots+stream.Slots
		r.Unverified = appendNew(r.Unverified, alone.unverifiedParts()...)
	}
	r.SlotsShort = max(0, r.Slots-r.SlotsAvailable)
	r.LoadPercent = math.Round(1000*float64(r.Slots)/float64(r.SlotsAvailable)) / 10
	total := Reason{Code: WithinLink, Part: trunk.part, Origin: trunk.origin, Link: shared, Slots: r.Slots}
	switch {
	case r.SlotsShort > 0:
		r.Verdict, total.Code = worse(r.Verdict, Exceeds), TooFewTimeSlots
	case link.IsMarginal(r.Need, r.Capacity):
		r.Verdict = worse(r.Verdict, Marginal)
	}
	if r.Reasons == nil || r.SlotsShort > 0 {
		r.Reasons = append(r.Reasons, total)
	}
	r.MinimumLink, r.MinimumFourLaneLink = trunk.parts.SlowestAndWidest(func(candidate link.Link) bool {
		slots := 0
		for _, stream := range r.Streams {
			slots += candidate.SlotsFor(stream.PBN)
		}
		return slots <= candidate.Slots()
	})
	return r
}

func appendNew(open []Unverified, more ...Unverified) []Unverified {
	return append(open, slices.DeleteFunc(more, func(what Unverified) bool { return slices.Contains(open, what) })...)
}

// ownReasons says why the stream fails, or is in doubt, for a reason other than the shared link.
func (r *report) ownReasons(shared link.Link) (objection, doubt *Reason) {
	switch aboutShared := r.tightest.hop == r.route.dp && r.tightest.link == shared; {
	case r.verdict == Unsupported || !aboutShared && (r.verdict == Exceeds || r.verdict == NeedsDSC):
		return new(r.decidingReason()), nil
	case r.verdict == Unknown && r.doubt != TunnelUnknown && (!aboutShared || r.doubt != DSCUnknown):
		return nil, new(r.decidingReason())
	default:
		return nil, nil
	}
}

// doubtStreams withdraws a passing verdict where nothing shows that one of the streams works, or that a tunnel has room for all.
func (r *SharedResult) doubtStreams(trunk trunk) {
	doubt := &Reason{Code: TunnelUnknown}
	i := slices.IndexFunc(r.Streams, func(s StreamResult) bool { return s.Doubt != nil })
	if i >= 0 {
		doubt = r.Streams[i].Doubt
	}
	if r.Verdict.Passes() && (i >= 0 || trunk.isTunnelled) {
		r.Verdict, r.Suggestion, r.Reasons = Unknown, []StreamResult{}, slices.Insert(r.Reasons, 0, *doubt)
	}
}

// doubtTrunk keeps only the refusals that hold on any link that the GPU could have, and drops the figures of that link.
func (r *SharedResult) doubtTrunk(trunk trunk, members []sharedStream) {
	failsAlone := slices.ContainsFunc(members, func(s sharedStream) bool { return s.alone.verdict.Refuses() })
	if r.SlotsShort > 0 && trunk.doubt != NotOneLink && !dscWouldDo(trunk.link, members) {
		return
	}
	if failsAlone && r.Verdict.Refuses() {
		r.Reasons = r.Reasons[:1]
	} else {
		r.Verdict, r.Reasons = Unknown, []Reason{{Code: trunk.doubt}}
	}
	r.Link, r.Capacity, r.PBNAvailable, r.Slots, r.SlotsAvailable, r.SlotsShort, r.LoadPercent = link.Link{}, 0, 0, 0, 0, 0, 0
	for i := range r.Streams {
		r.Streams[i].Slots, r.Streams[i].Doubt = 0, nil
	}
	r.Unverified = appendNew(r.Unverified, UnverifiedLink)
}

func (s *sharedStream) describe(shared link.Link, c choice) StreamResult {
	m, f := c.mode.mode, c.format.Format
	stream := StreamResult{
		Stream: streamText(s.name, s.chain.modes.nameOf(m, f.Encoding), f, s.chain.options), Connector: s.name,
		Mode: m.Report(), Format: f, Availability: s.chain.modes.availability(m),
		Need: link.DataRate(m.Timing, s.chain.route.formatOn(s.chain.route.dp, f)), PBN: s.pbn(shared, c),
	}
	stream.Slots = shared.SlotsFor(stream.PBN)
	if c.bpp > 0 {
		stream.DSCBPP, stream.Need = c.bpp.Bits(), link.Compression{BPP: c.bpp}.Rate(m.Timing)
	}
	stream.Changes = c.changes(s.alone.format)
	return stream
}
