package listed

import "displayd/internal/timing"

// MaxModes bounds a mode list. Real monitors stay under 100.
const MaxModes = 1024

// Place is where an EDID names a timing.
type Place struct {
	Block int
	// Offset counts from the start of Block, and Size in bytes.
	Offset, Size int
	// Mask picks the bit of the last byte that stands for the timing. It is 0
	// where all Size bytes do.
	Mask byte
}

// Item returns the place of size bytes that start offset bytes into p.
func (p Place) Item(offset, size int) Place {
	return Place{Block: p.Block, Offset: p.Offset + offset, Size: size}
}

// Bit returns the place of one bit of the byte that is offset bytes into p.
func (p Place) Bit(offset, bit int) Place {
	return Place{Block: p.Block, Offset: p.Offset + offset, Size: 1, Mask: 1 << bit}
}

// Entry is one naming of a timing. Several may name the same one.
type Entry struct {
	Mode
	Place
}

// Fault is what can be wrong with the naming of a timing.
type Fault uint8

// The faults. A timing with Mended or Erased is listed all the same.
const (
	UnknownVIC Fault = iota
	UnknownHDMIVIC
	UnknownDMT
	UnknownRID
	NoFormula
	FormulaFails
	SlowClock
	Impossible
	Mended
	Erased
	TooMany
)

// List gathers modes, each timing once, in a Modes that starts empty. The readers of blocks take and return
// it by value, like append, so that it never moves to the heap.
type List struct {
	Modes []Mode
	// OnEntry and OnFault may be nil. OnFault's code is the one that was not known, or 0.
	OnEntry func(Entry)
	OnFault func(at Place, fault Fault, code int)

	// added has a bit for the hash of each timing added, which spares most of them a search.
	added [8]uint64
}

// Add lists a mode, or merges it into the one with the same timing.
func (l *List) Add(at Place, mode *Mode) {
	if l.OnEntry != nil {
		l.OnEntry(Entry{*mode, at})
	}
	const golden = 0x9e3779b1
	hash := uint32(int(mode.PixelClock)+mode.HTotal<<12) * golden >> 23
	word, bit := &l.added[hash/64], uint64(1)<<(hash%64)
	if *word&bit != 0 {
		if known := l.Find(&mode.Timing); known != nil {
			known.merge(mode)
			return
		}
	}
	if len(l.Modes) >= MaxModes {
		l.Fault(at, TooMany, 0)
		return
	}
	*word |= bit
	l.Modes = append(l.Modes, *mode)
}

// Find returns the listed mode with that timing, or nil.
func (l *List) Find(t *timing.Timing) *Mode {
	clock, modes := t.PixelClock, l.Modes
	for i := range modes {
		if mode := &modes[i]; mode.PixelClock == clock && mode.HTotal == t.HTotal && mode.Timing == *t {
			return mode
		}
	}
	return nil
}

// Fault reports a fault to whoever listens.
func (l *List) Fault(at Place, fault Fault, code int) {
	if l.OnFault != nil {
		l.OnFault(at, fault, code)
	}
}

func (m *Mode) merge(other *Mode) {
	m.Sources |= other.Sources
	m.Preferred = m.Preferred || other.Preferred
	m.Native = m.Native || other.Native
	m.Fractional = m.Fractional || other.Fractional
	// As in Linux, "only 4:2:0" holds even if another block names the timing plainly.
	m.YCbCr420 = max(m.YCbCr420, other.YCbCr420)
	if m.VIC == 0 {
		m.VIC = other.VIC
	}
	if m.HDMIVIC == 0 {
		m.HDMIVIC = other.HDMIVIC
	}
}

// AddDMT lists a Display Monitor Timing. mode holds all but the timing.
func (l *List) AddDMT(at Place, id int, mode Mode) {
	entry, ok := timing.DMT(id)
	if !ok {
		l.Fault(at, UnknownDMT, id)
		return
	}
	mode.Timing = entry.Timing
	l.Add(at, &mode)
}

// AddVIC lists a CTA-861 format. mode holds all but the timing.
func (l *List) AddVIC(at Place, vic int, mode Mode) {
	entry, ok := timing.VIC(vic)
	if !ok {
		l.Fault(at, UnknownVIC, vic)
		return
	}
	mode.Timing, mode.VIC, mode.Fractional = entry.Timing, uint8(vic), entry.HasTwin()
	l.Add(at, &mode)
}

// AddHDMIVIC lists one of HDMI 1.4's formats. mode holds all but the timing.
func (l *List) AddHDMIVIC(at Place, code int, mode Mode) {
	entry, ok := timing.HDMIVIC(code)
	if !ok {
		l.Fault(at, UnknownHDMIVIC, code)
		return
	}
	mode.Timing, mode.HDMIVIC, mode.Fractional = entry.Timing, uint8(code), entry.HasTwin()
	l.Add(at, &mode)
}

// AddCVT lists a timing by the CVT formula. mode holds all but the timing.
func (l *List) AddCVT(at Place, request timing.CVT, mode Mode) {
	var err error
	if mode.Timing, err = request.Timing(); err != nil {
		l.Fault(at, FormulaFails, 0)
		return
	}
	l.Add(at, &mode)
}

// AddSpelled lists a timing whose every number comes from the EDID, unless no
// display could be driven with it. A sync pulse that runs past the end of the
// blanking is cut short there, as Linux does: many laptop panels have one.
func (l *List) AddSpelled(at Place, mode *Mode) {
	t := &mode.Timing
	overrun := t.HSyncEnd > t.HTotal || t.VSyncEnd > t.VTotal
	t.HSyncEnd, t.VSyncEnd = min(t.HSyncEnd, t.HTotal), min(t.VSyncEnd, t.VTotal)
	if t.HSyncEnd <= t.HSyncStart || t.VSyncEnd <= t.VSyncStart || t.Validate() != nil {
		l.Fault(at, Impossible, 0)
		return
	}
	if overrun {
		l.Fault(at, Mended, 0)
	}
	l.Add(at, mode)
}

// Polarity returns the polarity that a flag bit stands for.
func Polarity(positive bool) timing.Polarity {
	if positive {
		return timing.Positive
	}
	return timing.Negative
}
