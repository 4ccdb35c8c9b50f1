// Package offer works out which modes a driver offers. The modes file in sysfs names only
// a size on each line, so the lines are counted against the list that the DRM core makes.
//
// A size with as many lines as predicted has all its modes. With fewer, the count tells how
// many went, and drivers drop the most demanding first. Which those are depends on 4:2:0,
// stereo and the driver's habits (gpu/drivers.tsv), so each order that it could have used is
// tried. Those in which one limit explains the count of every size are kept, and there is
// an answer where they all agree.
//
// Counting has one blind spot: if video= adds a mode at a size where the driver dropped
// some, the slowest of those is taken for offered. An exact list corrects that.
package offer

import (
	"slices"
	"sync"

	"displayd/internal/edid"
	"displayd/internal/gpu"
	"displayd/internal/kernel/kernelmodes"
	"displayd/internal/kernel/linux"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// Input is the evidence for one connector.
type Input struct {
	// EDID is the one in sysfs, and Lines are those of the modes file.
	EDID  []byte
	Lines []string
	// Decoded is EDID where the caller has decoded it already, or nil.
	Decoded *edid.EDID
	// Replaced says that the config puts another EDID in the place of the kernel's.
	Replaced bool

	// Driver is the name in sysfs, and ConnectorType is spelled as in "HDMI-A".
	Driver, ConnectorType string
	GPU                   gpu.GPU
	Kernel                linux.Kernel
	// InUse is the mode in use, as sent, or zero.
	InUse timing.Timing
	// ConsoleWidth and ConsoleHeight are the size of the card's console, or zero.
	ConsoleWidth, ConsoleHeight int
	// Exact is the list that was read from the card or from a dump, if any. It needs no Lines.
	Exact []timing.Timing
	// Partial says that Exact may lack modes that are offered, as a list that passed through X may.
	Partial bool
}

// List answers for one connector. It never changes, and a nil List knows nothing.
type List struct {
	in         Input
	habits     gpu.Habits
	hasOwnList bool
	// uncounted is why no lines are counted, if none are.
	uncounted Cause
	// decoded and core are nil without a usable EDID.
	decoded *edid.EDID
	core    *kernelmodes.List
	// modes are the core's, as the driver widens them and adds to them.
	modes    []kernelmodes.Mode
	segments segments
	sizes    map[string]*size
	// entries are the modes whose timings are known, from the card or else from the core.
	entries   []entry
	omissions func() []kernelmodes.Omission
}

// entry is one mode of the kernel's, with the answer for it.
type entry struct {
	// held is the kernel's spelling, where Answer.Timing is as sent.
	held timing.Timing
	Answer
}

// Infer weighs the evidence. The caller must not change its slices afterwards.
func Infer(in Input) *List {
	if len(in.Lines) == 0 {
		in.Lines = make([]string, len(in.Exact))
		for i, t := range in.Exact {
			in.Lines[i] = t.SizeName()
		}
	}
	traits := gpu.TraitsOf(in.Driver, in.Kernel)
	l := &List{in: in, habits: traits.On(gpu.PortOf(in.ConnectorType, false)).Habits, hasOwnList: traits.OwnModeList}
	l.tallyLines()
	l.predict()
	switch {
	case len(in.Lines) == 0:
		l.uncounted = EmptyList
	case in.Replaced:
		l.uncounted = ReplacedEDID
	case in.Partial:
		l.uncounted = PartialList
	case l.hasOwnList:
		l.uncounted = OwnList
	case l.core == nil:
		l.uncounted = NoEDID
	}
	for _, t := range in.Exact {
		l.entries = append(l.entries, entry{t, Answer{State: Offered, Evidence: ByList, Timing: kernelmodes.AsSent(t)}})
	}
	if l.uncounted == "" {
		l.countLines()
	}
	return l
}

// predict works out the modes that the driver had to choose from.
func (l *List) predict() {
	decoded := l.in.Decoded
	if decoded == nil {
		decoded, _ = edid.Decode(l.in.EDID) // an unreadable EDID is as good as none
	}
	if decoded == nil {
		return
	}
	era := kernelmodes.EraOf(l.in.Kernel)
	core, err := kernelmodes.PredictIn(era, decoded)
	if err != nil {
		return
	}
	// Distributions put a newer DRM core into an old kernel. Lines that only a later one makes give that away.
	for surplus := l.surplusOver(core); surplus > 0 && era < kernelmodes.DisplayIDFormulas; era++ {
		if later, err := kernelmodes.PredictIn(era+1, decoded); err == nil && l.surplusOver(later) < surplus {
			core, surplus = later, l.surplusOver(later)
		}
	}
	l.decoded, l.core, l.modes, l.omissions = decoded, core, core.Modes, sync.OnceValue(core.Omissions)
	l.joinSegments()
	l.addFreeSyncRates()
}

// Of tells whether the driver offers a timing, which is spelled as sent.
func (l *List) Of(t timing.Timing) Answer {
	if l == nil {
		return Answer{Cause: EmptyList, Timing: t}
	}
	if answer, found := l.best(t, kernelmodes.SameTiming); found {
		answer.Timing = t
		return answer
	}
	// For some of an EDID's timings, Linux has other numbers at the same size and rate.
	if l.isNamed(t) {
		if answer, found := l.best(t, timing.Timing.SameChoice); found && (!l.inCore(t) || !l.inCore(answer.Timing)) {
			return answer
		}
	}
	answer := l.ofUnlisted(t)
	answer.Timing = t
	return answer
}

// best returns the most hopeful answer among the entries that match, since any one of them will do.
func (l *List) best(t timing.Timing, matches func(a, b timing.Timing) bool) (best Answer, found bool) {
	for i := range l.entries {
		e := &l.entries[i]
		if e.held.Height != t.Height || !matches(e.Timing, t) && !matches(e.held, t) {
			continue
		}
		if e.State == Offered {
			return e.Answer, true
		}
		if !found || e.State == Unknown {
			best, found = e.Answer, true
		}
	}
	return best, found
}

// isNamed tells whether the kernel's EDID names the timing, at either of its rates.
func (l *List) isNamed(t timing.Timing) bool {
	return l.decoded != nil && slices.ContainsFunc(l.decoded.Modes, func(m edid.Mode) bool {
		named := l.Widen(m.Timing)
		if named.HTotal != t.HTotal {
			return false
		}
		other, hasOther := named.AtOtherRate()
		return kernelmodes.SameTiming(named, t) || hasOther && kernelmodes.SameTiming(other, t)
	})
}

func (l *List) inCore(t timing.Timing) bool {
	for i := range l.modes {
		if m := &l.modes[i]; m.VTotal == t.VTotal && kernelmodes.SameTiming(m.Sent(), t) {
			return true
		}
	}
	return false
}

// ofUnlisted answers for a timing that matches no entry.
func (l *List) ofUnlisted(t timing.Timing) Answer {
	if l.uncounted == ReplacedEDID || l.uncounted == EmptyList || l.uncounted == PartialList {
		return Answer{Cause: l.uncounted}
	}
	held := kernelmodes.AsHeld(t)
	answer := Answer{State: NotOffered}
	answer.Cause, answer.Reason, answer.Block = l.causeOfAbsence(t)
	switch size := l.listedSize(t, held); {
	case answer.Cause == DriverCut && l.beyondConsole(held):
		return Answer{Cause: ConsoleCut}
	case size != nil && size.doubt == ScaledSize:
		return Answer{Cause: ScaledSize}
	case len(l.in.Exact) > 0:
		answer.Evidence = ByList
	case size == nil:
		answer.Evidence = BySize
	case l.uncounted != "":
		return Answer{Cause: l.uncounted}
	case size.doubt != "":
		return Answer{Cause: size.doubt}
	default:
		answer.Evidence = ByCount
	}
	return answer
}

// listedSize returns the size that has lines under either spelling of a timing, or nil.
func (l *List) listedSize(spellings ...timing.Timing) *size {
	for _, t := range spellings {
		if size := l.sizes[t.SizeName()]; size != nil && size.lines > 0 {
			return size
		}
	}
	return nil
}

// causeOfAbsence says why a timing would be missing from the list.
func (l *List) causeOfAbsence(t timing.Timing) (cause Cause, reason kernelmodes.Reason, block int) {
	switch {
	case l.core == nil:
		return NoEDID, "", 0
	case l.inCore(t):
		return DriverCut, "", 0
	case l.isNamed(t):
		for _, o := range l.omissions() {
			if o.Timing.SameChoice(t) && !l.hasOwnList {
				return causeOf(o.Reason), o.Reason, o.Block
			}
		}
		return DriverCut, "", 0
	}
	for _, fault := range l.core.Faults {
		if fault.Reason == kernelmodes.MissingBlock {
			return MissingBlock, fault.Reason, fault.Block
		}
	}
	return NotInEDID, "", 0
}

func causeOf(reason kernelmodes.Reason) Cause {
	switch reason {
	case kernelmodes.BadChecksum:
		return BadChecksum
	case kernelmodes.BadLength, kernelmodes.UnknownVersion:
		return DamagedBlock
	default:
		return IgnoredTiming
	}
}

// Offered returns the timings that are known to be offered, as sent, each once.
func (l *List) Offered() (offered []timing.Timing) {
	if l == nil {
		return nil
	}
	for i := range l.entries {
		if e := &l.entries[i]; e.State == Offered && !slices.Contains(offered, e.Timing) {
			offered = append(offered, e.Timing)
		}
	}
	return offered
}

// ForcedDepth returns the depth that Linux takes for this model in place of the EDID's, or 0.
func (l *List) ForcedDepth() pixel.Depth {
	if l == nil || l.core == nil || l.hasOwnList {
		return 0
	}
	return l.core.Quirks.Depth()
}
