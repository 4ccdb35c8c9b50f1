package modelist

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"displayd/internal/edid/field"
	"displayd/internal/edid/finding"
	"displayd/internal/video/timing"
)

// MaxModes bounds a mode list. Real monitors stay under 100.
const MaxModes = 1024

// Holder is a structure that names timings.
type Holder interface {
	// ListModes adds them to a list. at is where the structure starts.
	ListModes(l *List, at Location)
}

// Remover is a Holder that can give a timing up.
type Remover interface {
	// RemoveMode takes out the one with that Location.Index, which changes no
	// lower index. It reports whether the structure has nothing left to say.
	RemoveMode(index int) (empty bool)
}

// Location is where an EDID names a timing.
type Location struct {
	field.Position
	Holder Holder
	Index  int
	source Sources
}

// Item returns the location of the holder's timing with that index, which starts offset bytes into it.
func (at Location) Item(index, offset int) Location {
	at.Index, at.Position = index, at.Plus(offset)
	return at
}

// Entry is one naming of a timing. Several may name the same one.
type Entry struct {
	Mode
	Location
}

// Fault is what is wrong with the naming of a timing.
type Fault struct {
	Severity finding.Severity
	Code     finding.Code
	Message  string
}

// The faults. A timing with SyncOverrun or Erased is listed all the same.
var (
	NoFormula    = Fault{finding.Info, finding.UnknownTiming, "the standard timing is no DMT, and before EDID 1.2 no formula gives its numbers"}
	FormulaFails = Fault{finding.Error, finding.UnusableTiming, "the formula gives no timing for this size and rate"}
	SlowClock    = Fault{finding.Error, finding.UnusableTiming, "the pixel clock is under 10 MHz, so these bytes are taken for stray data and not for a timing"}
	Impossible   = Fault{finding.Error, finding.UnusableTiming, "the timing is left out: it has no picture, or no sync pulse inside its blanking"}
	SyncOverrun  = Fault{finding.Error, finding.MendedTiming, "a sync pulse runs past the blanking; the mode is listed with it cut short, as Linux drives it"}
	Erased       = Fault{finding.Warning, finding.ErasedTiming, "the timing's bytes are 0xff, as in erased memory; the mode that they spell is hardly meant"}
	TooMany      = Fault{finding.Warning, finding.TooManyModes, "only the first " + strconv.Itoa(MaxModes) + " modes are listed"}
)

// UnknownCode is the fault of a code that is not in its table. name is a format, such as "VIC %d".
func UnknownCode(name string, code int) Fault {
	return Fault{finding.Error, finding.UnknownTiming, "there is no " + fmt.Sprintf(name, code)}
}

// List gathers modes, each timing once.
type List struct {
	Modes []Mode
	// Formula is how standard timings are computed.
	Formula Formula
	// Marks are the flags of the next detailed timing, which come from its position in the EDID.
	Marks Mode
	// OnEntry, if it is set, takes each entry in place of Modes.
	OnEntry func(Entry)
	OnFault func(at field.Position, fault Fault)
}

// AddAll lists the timings of a structure, if it names any.
func (l *List) AddAll(structure field.Layout, at field.Position, source Sources) {
	if holder, ok := structure.(Holder); ok {
		holder.ListModes(l, Location{Position: at, Holder: holder, source: source})
	}
}

// Add lists a mode, or merges it into the one with the same timing.
func (l *List) Add(at Location, mode Mode) {
	mode.Sources = at.source
	if l.OnEntry != nil {
		l.OnEntry(Entry{mode, at})
		return
	}
	if known := Find(l.Modes, mode.Timing); known != nil {
		known.merge(&mode)
	} else if len(l.Modes) >= MaxModes {
		l.Fault(at, TooMany)
	} else {
		l.Modes = append(l.Modes, mode)
	}
}

// Find returns the mode with that timing, or nil.
func Find(modes []Mode, t timing.Timing) *Mode {
	for i := range modes {
		if mode := &modes[i]; mode.PixelClock == t.PixelClock && mode.Timing == t {
			return mode
		}
	}
	return nil
}

// Fault reports a fault to whoever listens.
func (l *List) Fault(at Location, fault Fault) {
	if l.OnFault != nil {
		l.OnFault(at.Position, fault)
	}
}

func (m *Mode) merge(other *Mode) {
	m.Sources |= other.Sources
	m.Preferred = m.Preferred || other.Preferred
	m.Native = m.Native || other.Native
	m.Fractional = m.Fractional || other.Fractional
	// As in Linux, "only 4:2:0" holds even if another block names the timing plainly.
	m.YCbCr420 = max(m.YCbCr420, other.YCbCr420)
	m.VIC = cmp.Or(m.VIC, other.VIC)
	m.HDMIVIC = cmp.Or(m.HDMIVIC, other.HDMIVIC)
}

// Table is a table of timings, by its number in DisplayID.
type Table int

// The tables.
const (
	DMTs Table = iota
	VICs
	HDMIVICs
)

// AddCode lists a timing by its code in a table. mode holds all but the timing.
func (l *List) AddCode(at Location, table Table, code int, mode Mode) {
	var format timing.VICEntry
	known, name := false, "DMT 0x%02x"
	switch table {
	case DMTs:
		entry, ok := timing.DMT(code)
		mode.Timing, known = entry.Timing, ok
	case VICs:
		format, known = timing.VIC(code)
		mode.Timing, mode.VIC, mode.Fractional, name = format.Timing, uint8(code), known && format.HasFractionalRate(), "VIC %d"
	case HDMIVICs:
		format, known = timing.HDMIVIC(code)
		mode.Timing, mode.HDMIVIC, mode.Fractional, name = format.Timing, uint8(code), known && format.HasFractionalRate(), "HDMI VIC %d"
	default:
		return
	}
	if known {
		l.Add(at, mode)
	} else {
		l.Fault(at, UnknownCode(name, code))
	}
}

// AddChecked lists a timing whose numbers come from the EDID, unless no display
// could be driven with it. A sync pulse that runs past the end of the blanking
// is cut short there, as Linux does: many laptop panels have one.
func (l *List) AddChecked(at Location, mode Mode) {
	t := &mode.Timing
	overrun := t.HSyncEnd > t.HTotal || t.VSyncEnd > t.VTotal
	t.HSyncEnd, t.VSyncEnd = min(t.HSyncEnd, t.HTotal), min(t.VSyncEnd, t.VTotal)
	if t.HSyncEnd <= t.HSyncStart || t.VSyncEnd <= t.VSyncStart || t.Validate() != nil {
		l.Fault(at, Impossible)
		return
	}
	if overrun {
		l.Fault(at, SyncOverrun)
	}
	l.Add(at, mode)
}

// addComputed lists what a formula gave.
func (l *List) addComputed(at Location, mode Mode, err error) {
	if err != nil {
		l.Fault(at, FormulaFails)
	} else {
		l.Add(at, mode)
	}
}

// Delete is RemoveMode for a plain list.
func Delete[T any](items *[]T, index int) (empty bool) {
	*items = slices.Delete(*items, index, index+1)
	return len(*items) == 0
}
