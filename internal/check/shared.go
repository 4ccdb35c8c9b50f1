package check

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"displayd/internal/link"
	"displayd/internal/timing"
)

// The limits of a shared check, whose time grows only in step with each.
const (
	// MaxStreams is as many as an MST link has time slots.
	MaxStreams = 63
	// MaxModesSearched is how many of a monitor's modes, nearest first, a suggestion
	// is sure to consider. Of the rest it takes only those that save another tenth.
	MaxModesSearched = 128
)

// sharer is one stream, judged as if it had the link to itself.
type sharer struct {
	answer
	name string
}

// Shared judges several streams on one DisplayPort MST link. The options hold
// for each stream that has none of its own.
func Shared(shared link.Link, streams []Stream, options Options) (SharedResult, error) {
	shared, err := sharedLink(cmp.Or(shared, options.Link), streams)
	if err != nil {
		return SharedResult{}, err
	}
	if options, err = options.validated(); err != nil {
		return SharedResult{}, err
	}
	options.Link = shared
	sharers, err := newSharers(streams, options)
	if err != nil {
		return SharedResult{}, err
	}
	r := tally(shared, sharers)
	if r.Verdict == Exceeds || r.Verdict == Unsupported {
		r.suggest(sharers)
	}
	for i := range sharers {
		if s := &sharers[i]; r.Verdict.Passes() && s.isInDoubt() {
			r.Verdict, r.Suggestion = Unknown, []StreamResult{}
		}
	}
	r.Summary = r.summary(sharers)
	return r, nil
}

// sharedLink checks the request, and holds the link to what the GPU and the dock are known to do.
func sharedLink(given link.Link, streams []Stream) (link.Link, error) {
	switch {
	case given.IsZero():
		return given, errors.New("a shared check needs the DisplayPort link that the streams share, such as dp-hbr3-x4")
	case given.Kind() != link.DisplayPort:
		return given, fmt.Errorf("only DisplayPort carries several streams (MST), and %s is not DisplayPort", given)
	case len(streams) == 0:
		return given, errors.New("a shared check needs at least one stream")
	case len(streams) > MaxStreams:
		return given, fmt.Errorf("an MST link carries at most %d streams, and there are %d", MaxStreams, len(streams))
	}
	for _, stream := range streams {
		for _, limit := range stream.Target.Limits {
			if (limit.Part == link.GPU || limit.Part == link.Dock) && limit.Link.Kind() == link.DisplayPort {
				given = link.Common(given, limit.Link)
			}
		}
	}
	return given, nil
}

func newSharers(streams []Stream, options Options) ([]sharer, error) {
	sharers := make([]sharer, len(streams))
	for i, stream := range streams {
		text, own := cutStreamOptions(stream.Mode, options)
		stream.Target.MST = false // the time slots are counted here, for all together
		c, err := newChain(stream.Target, own)
		if err != nil {
			return nil, fmt.Errorf("stream %d: %w", i+1, err)
		}
		f := c.askedFormat()
		m, err := c.resolve(text, f.Encoding)
		if err != nil {
			return nil, fmt.Errorf("stream %d: %w", i+1, err)
		}
		sharers[i] = sharer{answer{chain: c, mode: &m, format: f, outcome: c.judge(&m, f)}, stream.Name}
	}
	return sharers, nil
}

// tally adds up the streams as they were asked for.
func tally(shared link.Link, sharers []sharer) SharedResult {
	r := SharedResult{
		Verdict: Fits, Link: shared, Capacity: shared.Capacity(), PBNAvailable: shared.TotalPBN(), SlotsAvailable: shared.Slots(),
		Unverified: []Gap{}, Suggestion: []StreamResult{},
	}
	for i := range sharers {
		s := &sharers[i]
		stream := s.describe(shared, choice{mode: &nearbyMode{mode: *s.mode}, format: nearbyFormat{Format: s.format}})
		if stream.Refusal = s.ownRefusal(shared); stream.Refusal != "" {
			r.Verdict = graver(r.Verdict, graver(s.verdict, Exceeds))
		}
		r.Streams = append(r.Streams, stream)
		r.Need, r.PBN, r.Slots = r.Need+stream.Need, r.PBN+stream.PBN, r.Slots+stream.Slots
		r.Unverified = appendNew(r.Unverified, s.chainGaps(s.mode)...)
	}
	r.SlotsShort = max(0, r.Slots-r.SlotsAvailable)
	r.LoadPercent = math.Round(1000*float64(r.Slots)/float64(r.SlotsAvailable)) / 10
	switch {
	case r.SlotsShort > 0:
		r.Verdict = graver(r.Verdict, Exceeds)
	case link.IsMarginal(r.Need, r.Capacity):
		r.Verdict = graver(r.Verdict, Marginal)
	}
	r.MinimumLink = r.slowestLink(1)
	if r.MinimumLink.Lanes() < 4 {
		r.MinimumFourLaneLink = r.slowestLink(4)
	}
	if !slices.ContainsFunc(sharers, func(s sharer) bool { return s.dp.knows(link.Dock) }) {
		r.Unverified = appendNew(r.Unverified, GapDock)
	}
	return r
}

// slowestLink returns the link of least capacity, with at least so many lanes, that has slots for all streams.
func (r *SharedResult) slowestLink(lanes int) link.Link {
	for _, candidate := range link.Ladder(link.DisplayPort) {
		slots := 0
		for _, stream := range r.Streams {
			slots += candidate.SlotsFor(stream.PBN)
		}
		if candidate.Lanes() >= lanes && slots <= candidate.Slots() {
			return candidate
		}
	}
	return link.Link{}
}

// isInDoubt reports whether nothing could prove that the stream fits.
func (s *sharer) isInDoubt() bool { return s.isEmpty() || s.mode.origin == timing.OriginEstimate }

// ownRefusal says why the stream fails for a reason other than the shared link, or "".
func (s *sharer) ownRefusal(shared link.Link) string {
	switch {
	case s.verdict == Unsupported:
		return s.objection()
	case s.tightest.link == shared:
		return ""
	case s.verdict == Exceeds || s.verdict == NeedsDSC:
		return s.shortfall()
	default:
		return ""
	}
}

func (s *sharer) describe(shared link.Link, c choice) StreamResult {
	t, f := c.mode.Timing, c.format.Format
	stream := StreamResult{
		Stream: streamText(s.name, s.nameOf(&c.mode.mode, f.Encoding), f, s.options), Connector: s.name,
		Mode: t.Report(), Format: f, Need: link.DataRate(t, s.formatOverDP(f)), PBN: s.pbn(shared, c),
	}
	stream.Slots = shared.SlotsFor(stream.PBN)
	if c.bpp > 0 {
		stream.DSCBPP, stream.Need = c.bpp.Bits(), link.Compression{BPP: c.bpp}.Rate(t)
	}
	stream.Changes = c.changes(s.format)
	return stream
}

func (r *SharedResult) summary(sharers []sharer) string {
	subject, fit, need := "The stream", " fits", "it needs "
	if len(sharers) > 1 {
		subject, fit, need = "The "+strconv.Itoa(len(sharers))+" streams", " fit", "they need "
	}
	slots := fmt.Sprintf("%s%d of the %d time slots of %s", need, r.Slots, r.SlotsAvailable, r.Link)
	if r.SlotsShort > 0 {
		slots = fmt.Sprintf("%s%d time slots, %d more than the %d of %s", need, r.Slots, r.SlotsShort, r.SlotsAvailable, r.Link)
	}
	for i := range sharers {
		s, stream := &sharers[i], &r.Streams[i]
		who := cmp.Or(s.name, "stream "+strconv.Itoa(i+1))
		switch {
		case r.Verdict == NeedsDSC && stream.Refusal != "" && r.SlotsShort == 0:
			return subject + fit + " only with DSC: uncompressed, on " + who + " " + stream.Refusal + "."
		case r.Verdict.Refuses() && stream.Refusal != "":
			return "On " + who + ", " + s.mode.String() + " in " + s.format.String() + " fails even alone: " + stream.Refusal + "."
		case r.Verdict == Unknown && s.isInDoubt() && r.SlotsShort > 0:
			return subject + " may fit with DSC, but for " + who + " " + s.doubt() + "."
		case r.Verdict == Unknown && s.isInDoubt():
			return "As far as is known " + slots + ", but for " + who + " " + s.doubt() + "."
		}
	}
	switch r.Verdict {
	case Marginal:
		return subject + " only just" + fit + ": " + slots + ", and some drivers stop at 97% of its capacity."
	case NeedsDSC:
		return subject + fit + " only with DSC: uncompressed, " + slots + "."
	case Exceeds:
		if len(sharers) == 1 {
			return subject + " does not fit: " + slots + "."
		}
		return subject + " do not fit: " + slots + "."
	default:
		return subject + fit + ": " + slots + "."
	}
}
