package check

import (
	"math"
	"slices"

	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// mostSharedBPP is the lightest compression tried on a shared link, where amdgpu stops too.
const mostSharedBPP = 16 * link.WholeBit

// choice is one way to send a stream, or none if it has no mode.
type choice struct {
	mode   *nearbyMode
	format nearbyFormat
	// bpp is 0 without DSC.
	bpp link.BPP
}

func (c choice) loss() float64 {
	if c.mode == nil {
		return math.Inf(1)
	}
	loss := c.mode.loss + c.format.loss
	if c.bpp > 0 {
		// The square spreads compression evenly over the streams, and stays below lossBlanking.
		squeeze := (mostSharedBPP - c.bpp).Bits()
		loss += lossDSC + squeeze*squeeze/64
	}
	return loss
}

// changes lists what the choice gives up, least loss first.
func (c choice) changes(asked pixel.Format) []Change {
	var changes []Change
	for _, change := range changesByLoss {
		if change == c.mode.change || change == c.format.change ||
			change == ChangeDSC && c.bpp > 0 || change == ChangeDepth && c.format.Depth != asked.Depth {
			changes = append(changes, change)
		}
	}
	return changes
}

func (s *sharedStream) pbn(shared link.Link, c choice) link.PBN {
	if c.bpp > 0 {
		return shared.CompressedPBN(c.mode.PixelClock, c.bpp)
	}
	return wholePBN(c.mode.Timing, s.chain.route.formatOn(s.chain.route.dp, c.format.Format))
}

// choiceBySlots holds, for each count of time slots, a stream's least lossy choice that takes so many.
type choiceBySlots []choice

// choices looks through the ways to send the stream. With dscOnly, the mode and the format stay as asked.
func (s *sharedStream) choices(shared link.Link, dscOnly bool) choiceBySlots {
	modes, formats := []nearbyMode{{mode: s.alone.mode}}, []nearbyFormat{{Format: s.alone.format}}
	if !dscOnly {
		// There is only one suggestion, so it must not rest on a mode that the monitor does not list.
		modes, formats = thinned(nearbyModes(&s.chain.parts, &s.alone, len(s.chain.modes.listed) == 0, true)), nearbyFormats(s.alone.format)
		modes = slices.DeleteFunc(modes, func(m nearbyMode) bool { return m.origin == timing.OriginEstimate })
	}
	best := make(choiceBySlots, shared.Slots()+1)
	consider := func(c choice) {
		slots := shared.SlotsFor(s.pbn(shared, c))
		if slots < len(best) && c.loss() < best[slots].loss() {
			best[slots] = c
		}
	}
	for i := range modes {
		for _, f := range formats {
			s.eachSetting(choice{mode: &modes[i], format: f}, consider)
		}
	}
	return best
}

// thinned bounds the search without losing the slow modes that may be the only ones to fit.
func thinned(modes []nearbyMode) []nearbyMode {
	kept, slowest := modes[:0], modes[0].PixelClock
	for i, m := range modes {
		if i < MaxModesSearched || m.PixelClock < slowest-slowest/10 {
			kept, slowest = append(kept, m), min(slowest, m.PixelClock)
		}
	}
	return kept
}

// eachSetting passes on the choice uncompressed and at each whole DSC setting, as far as the stream's own chain takes them.
func (s *sharedStream) eachSetting(c choice, consider func(choice)) {
	m, shared := c.mode.mode, s.chain.route.dp
	if c.format.change != "" && !s.chain.mayTry(m, c.format.Format) {
		return
	}
	o := s.chain.judge(m, c.format.Format)
	if o.verdict.Refuses() || o.doubt == DSCUnknown || o.verdict == Unknown && o.doubt != TunnelUnknown && (c.mode.change != "" || c.format.change != "") && s.alone.verdict != Unknown {
		return
	}
	if !o.compressedOnDP {
		consider(c)
	}
	if shared.dsc() != link.Yes {
		return
	}
	f := s.chain.route.formatOn(shared, c.format.Format)
	choices, ok := shared.decoder.Choices(link.DisplayPort, m.Timing, f)
	if !ok {
		return
	}
	for c.bpp = choices.Least; c.bpp <= min(choices.Most, mostSharedBPP); c.bpp += link.WholeBit {
		setting := link.Compression{BPP: c.bpp, Slices: choices.Slices}
		// A dock passes the stream on compressed only to a monitor that has DSC.
		if branch := s.chain.route.branch; shared.plain.CarriesCompressed(m.Timing, setting) && (branch.dsc() != link.Yes || branch.plain.CarriesCompressed(m.Timing, setting)) {
			consider(c)
		}
	}
}

// pick returns one choice for each stream so that the slots suffice and the summed loss is least, or nil.
func pick(shared link.Link, members []sharedStream, dscOnly bool) (picks []choice) {
	perStream := make([]choiceBySlots, len(members))
	for i := range members {
		perStream[i] = members[i].choices(shared, dscOnly)
	}
	loss := func(stream, slots int) float64 { return perStream[stream][slots].loss() }
	for i, slots := range shared.Allot(len(members), loss) {
		picks = append(picks, perStream[i][slots])
	}
	return picks
}

// suggest finds the combination that gives up least. If DSC alone will do, that is the verdict.
func (r *SharedResult) suggest(members []sharedStream, isMeasured, mayGiveUp bool) {
	picks := pick(r.Link, members, true)
	switch {
	case picks != nil:
		r.Verdict = NeedsDSC
		if slices.ContainsFunc(members, func(s sharedStream) bool { return !s.chain.route.dp.gpuHasDSC }) {
			r.Unverified = appendNew(r.Unverified, UnverifiedGPUDSC)
		}
	case !dscWouldDo(r.Link, members):
	case isMeasured:
		r.Verdict, r.Unverified = Unknown, appendNew(r.Unverified, UnverifiedSinkDSC)
		r.Reasons = slices.Insert(r.Reasons, 0, Reason{Code: DSCUnknown, Part: link.Dock})
	default:
		r.Unverified = appendNew(r.Unverified, UnverifiedSinkDSC)
		r.Reasons = append(r.Reasons, Reason{Code: DSCWouldFit, Part: link.Dock})
	}
	if picks == nil && mayGiveUp {
		picks = pick(r.Link, members, false)
	}
	for i, c := range picks {
		r.Suggestion = append(r.Suggestion, members[i].describe(r.Link, c))
	}
	if picks == nil && mayGiveUp && r.Verdict.Refuses() {
		r.Reasons = append(r.Reasons, Reason{Code: NoCombination})
	}
}

// dscWouldDo reports whether the streams would fit as asked if DSC were there wherever nothing is known of it.
func dscWouldDo(shared link.Link, members []sharedStream) bool {
	hopeful := slices.Clone(members)
	for i := range hopeful {
		if s := &hopeful[i]; s.chain.route.dp.dsc() == link.Unknown {
			s.chain = s.chain.withDSC()
		}
	}
	return pick(shared, hopeful, true) != nil
}
