package check

import (
	"math"
	"slices"

	"displayd/internal/link"
	"displayd/internal/pixel"
	"displayd/internal/timing"
)

// mostSharedBPP is the lightest compression tried on a shared link, where amdgpu stops too.
const mostSharedBPP = 16 * link.WholeBit

// choice is one way to send a stream.
type choice struct {
	mode   *nearbyMode
	format nearbyFormat
	// bpp is 0 without DSC.
	bpp link.BPP
}

func (c choice) loss() float64 {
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

func (s *sharer) pbn(shared link.Link, c choice) link.PBN {
	if c.bpp > 0 {
		return shared.CompressedPBN(c.mode.PixelClock, c.bpp)
	}
	return link.StreamPBN(c.mode.PixelClock, wholeBPP(s.formatOverDP(c.format.Format)))
}

// menu holds, for each count of time slots, a stream's least lossy choice that takes so many.
type menu []choice

// menu looks through the ways to send the stream. With dscOnly, the mode and the format stay as asked.
func (s *sharer) menu(shared link.Link, dscOnly bool) menu {
	modes, formats := []nearbyMode{{mode: *s.mode}}, []nearbyFormat{{Format: s.format}}
	if !dscOnly {
		// There is only one suggestion, so it must not rest on a mode that the monitor does not list.
		modes, formats = thinned(s.nearbyModes(len(s.modes) == 0)), nearbyFormats(s.format)
		modes = slices.DeleteFunc(modes, func(m nearbyMode) bool { return m.origin == timing.OriginEstimate })
	}
	best := make(menu, shared.Slots()+1)
	consider := func(c choice) {
		slots := shared.SlotsFor(s.pbn(shared, c))
		if slots < len(best) && (best[slots].mode == nil || c.loss() < best[slots].loss()) {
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

// thinned bounds the search without losing the slow modes that may be the only way out.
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
func (s *sharer) eachSetting(c choice, consider func(choice)) {
	m := &c.mode.mode
	if s.refuseFormat(m, c.format.Format).why != noObjection {
		return
	}
	o := s.judge(m, c.format.Format)
	if o.verdict.Refuses() {
		return
	}
	if o.dpCompression.BPP == 0 {
		consider(c)
	}
	if s.dp.dsc() != link.Yes {
		return
	}
	f := s.formatOverDP(c.format.Format)
	choices, ok := s.dp.decoder.Choices(link.DisplayPort, m.Timing, f)
	if !ok {
		return
	}
	for c.bpp = choices.Least; c.bpp <= min(choices.Most, mostSharedBPP); c.bpp += link.WholeBit {
		if s.dp.plain.CarriesCompressed(m.Timing, link.Compression{BPP: c.bpp, Slices: choices.Slices}) {
			consider(c)
		}
	}
}

// leastLoss picks one choice from each menu so that the slots suffice and the
// summed loss is least, or returns nil. It is a knapsack over the time slots.
func leastLoss(menus []menu, slots int) []choice {
	loss := make([]float64, slots+1) // of the streams so far, within that many slots
	taken := make([][]int, len(menus))
	for i, menu := range menus {
		next := slices.Repeat([]float64{math.Inf(1)}, slots+1)
		taken[i] = make([]int, slots+1)
		for size, c := range menu {
			if c.mode == nil {
				continue
			}
			own := c.loss()
			for room := size; room <= slots; room++ {
				if sum := loss[room-size] + own; sum < next[room] {
					next[room], taken[i][room] = sum, size
				}
			}
		}
		loss = next
	}
	if math.IsInf(loss[slots], 1) {
		return nil
	}
	picks := make([]choice, len(menus))
	for i := range slices.Backward(menus) {
		picks[i] = menus[i][taken[i][slots]]
		slots -= taken[i][slots]
	}
	return picks
}

func pick(shared link.Link, sharers []sharer, dscOnly bool) []choice {
	menus := make([]menu, len(sharers))
	for i := range sharers {
		menus[i] = sharers[i].menu(shared, dscOnly)
	}
	return leastLoss(menus, shared.Slots())
}

// suggest finds the combination that gives up least. If DSC alone will do, that is the verdict.
func (r *SharedResult) suggest(sharers []sharer) {
	picks := pick(r.Link, sharers, true)
	if picks != nil {
		r.Verdict = NeedsDSC
		r.Unverified = appendNew(r.Unverified, GapGPUDSC)
	} else {
		picks = pick(r.Link, sharers, false)
		if dscWouldDo(r.Link, sharers) {
			r.Unverified = appendNew(r.Unverified, GapSinkDSC)
			r.Notes = append(r.Notes, "With DSC nothing need be given up, but it is not known whether the dock or the monitors have it: --dsc assumes it.")
		}
	}
	for i, c := range picks {
		r.Suggestion = append(r.Suggestion, sharers[i].describe(r.Link, c))
	}
	if picks == nil {
		r.Notes = append(r.Notes, "No combination of the modes and formats on offer fits this link.")
	}
}

// dscWouldDo reports whether the streams would fit as asked if DSC were there wherever nothing is known of it.
func dscWouldDo(shared link.Link, sharers []sharer) bool {
	hopeful := slices.Clone(sharers)
	for i := range hopeful {
		if s := &hopeful[i]; s.dp.dsc() == link.Unknown {
			s.chain = s.withDSC()
		}
	}
	return pick(shared, hopeful, true) != nil
}
