package check

import (
	"slices"

	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// UsableHz is the refresh rate below which a desktop feels slow, so that a smaller size is offered as well.
const UsableHz = 47

// search collects the nearest alternative of each kind.
type search struct {
	chain       *Chain
	asked       *outcome
	nearModes   []nearbyMode
	nearFormats []nearbyFormat
	found       []Alternative
	// fitting holds the formats in which the asked mode itself fits: no lesser mode is worth offering in them.
	fitting []pixel.Format
	// bestHz is the highest refresh rate among those found.
	bestHz float64
	// tentative takes whatever nothing refuses, though it is not known to pass.
	tentative bool
	// isConclusive holds while a tentative search would take the very same steps.
	isConclusive bool
}

// alternatives returns things that pass, least loss first. Where the link is
// not known nothing can be shown to pass, and there are none.
func (c *Chain) alternatives(o *outcome) (found []Alternative, isConclusive bool) {
	if o.verdict == Fits || o.verdict == Unknown && o.doubt != DSCUnknown {
		return []Alternative{}, false
	}
	return c.search(o, false)
}

func (c *Chain) search(o *outcome, tentative bool) (found []Alternative, isConclusive bool) {
	s := search{
		chain: c, asked: o, tentative: tentative, isConclusive: true, found: make([]Alternative, 0, 6),
		nearModes: nearbyModes(&c.parts, o, !tentative, false), nearFormats: nearbyFormats(o.format),
	}
	s.otherSettings()
	s.sameRefresh()
	s.otherRefresh()
	if s.bestHz < min(UsableHz, o.mode.RefreshHz()*(1-timing.RateTolerance)) {
		s.nearModes = nearbyModes(&c.parts, o, false, true)
		s.offerFirst(func(m *nearbyMode) bool { return m.change == ChangeSize }, anyFormat)
	}
	slices.SortStableFunc(s.found, func(a, b Alternative) int { return a.Change.rank() - b.Change.rank() })
	return s.found, s.isConclusive
}

var changesByLoss = [...]Change{
	ChangeLink, ChangeEncoding, ChangeDSC, ChangeBlanking, ChangeDepth, ChangeSubsampling, ChangeRefresh, ChangeSize,
}

func (c Change) rank() int { return slices.Index(changesByLoss[:], c) }

func anyFormat(*nearbyFormat) bool { return true }

func askedFormatOnly(f *nearbyFormat) bool { return f.change == "" }

// otherSettings keeps the mode and the format. DSC is offered only with no
// monitor in the question: one that has it already gets needs-dsc.
func (s *search) otherSettings() {
	c := s.chain
	if s.asked.verdict != Exceeds {
		return
	}
	if c.options.Link.Kind() == link.FRL {
		s.offerOn(c.with(Options{c.options.BPC, c.options.Encoding, link.Fastest(link.TMDS), c.options.DSC}), ChangeLink)
	}
	if c.route.isCalculator() && !c.options.DSC {
		s.offerOn(c.withDSC(), ChangeDSC)
	}
}

func (s *search) offerOn(other *Chain, change Change) {
	if o := other.judge(s.asked.mode, s.asked.format); o.verdict.Passes() {
		s.add(other, change, &s.nearModes[0], &o)
	}
}

// sameRefresh keeps the size and the rate, and offers each encoding at its greatest depth.
func (s *search) sameRefresh() {
	s.offerFirst(func(m *nearbyMode) bool { return m.change == ChangeBlanking }, askedFormatOnly)
	isSameRate := func(m *nearbyMode) bool { return m.change == "" || m.change == ChangeBlanking }
	for _, encoding := range pixel.Encodings {
		for i := range s.nearFormats {
			f := &s.nearFormats[i]
			if f.change != "" && f.Encoding == encoding && s.offerFirst(isSameRate, func(other *nearbyFormat) bool { return other == f }) != nil {
				break
			}
		}
	}
}

// otherRefresh offers the nearest rate without deep colour, then in the asked
// format, and a listed one too if that is a custom mode. With no way to keep
// the asked rate, it leads with the nearest rate in any format.
func (s *search) otherRefresh() {
	isRefresh := func(m *nearbyMode) bool { return m.change == ChangeRefresh }
	if len(s.found) == 0 {
		s.offerFirst(isRefresh, anyFormat)
	}
	s.offerFirst(isRefresh, func(f *nearbyFormat) bool { return f.Encoding == s.asked.format.Encoding && f.Depth >= 8 })
	if m := s.offerFirst(isRefresh, askedFormatOnly); m != nil && m.listed == nil {
		s.offerFirst(func(m *nearbyMode) bool { return isRefresh(m) && m.listed != nil }, askedFormatOnly)
	}
}

// offerFirst offers the nearest wanted mode that passes in a wanted format, and returns it.
func (s *search) offerFirst(wantedMode func(*nearbyMode) bool, wantedFormat func(*nearbyFormat) bool) *nearbyMode {
	for i := range s.nearModes {
		m := &s.nearModes[i]
		if !wantedMode(m) || m.isWithheld() {
			continue
		}
		for j := range s.nearFormats {
			f := &s.nearFormats[j]
			if !wantedFormat(f) || !s.chain.mayTry(m.mode, f.Format) {
				continue
			}
			o := s.chain.judge(m.mode, f.Format)
			s.isConclusive = s.isConclusive && o.verdict != Unknown && m.customHz == 0
			if s.isWayOut(o.verdict) {
				change := slices.MaxFunc([]Change{m.change, f.change}, func(a, b Change) int { return a.rank() - b.rank() })
				s.add(s.chain, change, m, &o)
				return m
			}
		}
	}
	return nil
}

func (s *search) isWayOut(v Verdict) bool {
	return (v.Passes() || s.tentative && v == Unknown) && v.severity() < s.asked.verdict.severity()
}

func (s *search) add(c *Chain, change Change, m *nearbyMode, o *outcome) {
	f := o.format
	if slices.Contains(s.fitting, f) && m.change != "" {
		return
	}
	if c == s.chain && m.change == "" && o.verdict == Fits {
		s.fitting = append(s.fitting, f)
	}
	alternative := Alternative{
		Change: change, Mode: c.modes.nameOf(m.mode, f.Encoding), Custom: c.modes.isCustom(m.mode),
		Options: Options{BPC: f.Depth, Encoding: f.Encoding, Link: c.options.Link, DSC: c.options.DSC},
		Verdict: o.verdict, LoadPercent: percent(o.tightest.load), Timing: m.Timing,
	}
	if o.verdict == NeedsDSC {
		alternative.DSCBPP = o.tightest.compression.BPP.Bits()
	}
	if !slices.Contains(s.found, alternative) {
		s.found, s.bestHz = append(s.found, alternative), max(s.bestHz, m.RefreshHz())
	}
}
