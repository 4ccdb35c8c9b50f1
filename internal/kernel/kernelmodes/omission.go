package kernelmodes

import (
	"fmt"
	"slices"

	"displayd/internal/edid/modelist"
	"displayd/internal/video/timing"
)

// Reason says why Linux makes no mode of a timing. Its values are stable codes.
type Reason string

// The first four are faults of the EDID.
const (
	BadChecksum    Reason = "bad-checksum"
	BadLength      Reason = "bad-length"
	MissingBlock   Reason = "missing-block"
	UnknownVersion Reason = "unknown-version"
	// StereoTiming is a detailed timing with a stereo flag, which some gaming monitors set on their fastest mode.
	StereoTiming Reason = "stereo-timing"
	// AnalogOrOld is a VIC in an EDID that is analog or older than 1.3.
	AnalogOrOld Reason = "analog-or-old-edid"
	// IgnoredTiming is one that Linux does not read, or reads as another mode: video format blocks, most types
	// of DisplayID timing, a VTB block's coded timings, 1152x870, and interlaced timings at other than television sizes.
	IgnoredTiming Reason = "ignored-timing"
)

// Fault is damage that makes Linux leave a block, or the rest of one, unread.
type Fault struct {
	Reason Reason `json:"reason"`
	// Block has the damage, and Lost is not read. They differ where one block takes others with it.
	Block int `json:"block"`
	Lost  int `json:"lost_block"`
}

func (p *prober) fault(reason Reason, block int) {
	p.Faults = append(p.Faults, Fault{Reason: reason, Block: block, Lost: block})
}

// Refused tells whether Linux throws the whole EDID away. Modes then holds its fallback, up to 1024x768.
func (l *List) Refused() bool { return len(l.Faults) > 0 && l.Faults[0].Block == 0 }

// Omission is a timing that the EDID names, and for whose size and rate Linux has no mode.
type Omission struct {
	Timing timing.Timing
	Reason Reason
	// Block is the damaged block, or else the one that names the timing.
	Block int
}

// Explain gives the reason as a clause for people.
func (r Reason) Explain(block int) string {
	switch r {
	case BadChecksum:
		return fmt.Sprintf("block %d has a bad checksum", block)
	case BadLength:
		return fmt.Sprintf("block %d holds a wrong length", block)
	case MissingBlock:
		return fmt.Sprintf("block %d is missing", block)
	case UnknownVersion:
		return "the EDID's version is not 1"
	case StereoTiming:
		return "its timing is marked as stereo"
	case AnalogOrOld:
		return "it reads VICs only from a digital EDID of version 1.3 or later"
	default:
		return "it ignores that kind of timing or reads it as another mode"
	}
}

// Omissions lists the EDID's timings that Linux leaves out, each once.
func (l *List) Omissions() (omissions []Omission) {
	var missing []timing.Timing
	for i := range l.source.Modes {
		if _, found := l.Find(l.source.Modes[i].Timing); !found {
			missing = append(missing, l.source.Modes[i].Timing)
		}
	}
	if len(missing) == 0 {
		return nil
	}
	places := map[timing.Timing]modelist.Entry{}
	for entry := range l.source.Entries() {
		places[entry.Timing] = entry
	}
	for _, t := range missing {
		omission := Omission{Timing: t}
		omission.Reason, omission.Block = l.reasonFor(places[t])
		omissions = append(omissions, omission)
	}
	return omissions
}

// Find returns Linux's mode for a timing, as sent: the same one, or else one of its size and rate.
func (l *List) Find(t timing.Timing) (mode timing.Timing, found bool) {
	for i := range l.Modes {
		switch m := &l.Modes[i]; {
		case m.Height != t.Height || m.Stereo != NoStereo:
		case SameTiming(m.Sent(), t):
			return m.Sent(), true
		case !found && (m.Sent().SameChoice(t) || m.SameChoice(t)):
			mode, found = m.Sent(), true
		}
	}
	return mode, found
}

func (l *List) reasonFor(entry modelist.Entry) (Reason, int) {
	for _, fault := range l.Faults {
		if l.Refused() || fault.Lost == entry.Block {
			return fault.Reason, fault.Block
		}
	}
	switch {
	case slices.Contains(l.stereoTimings, entry.Position):
		return StereoTiming, entry.Block
	case l.skipsVICs && entry.Sources&modelist.FromVIC != 0:
		return AnalogOrOld, entry.Block
	default:
		return IgnoredTiming, entry.Block
	}
}

// SameTiming tells whether Linux would take two timings for one, leaving aside sync
// polarity and the 10 kHz step in which an EDID holds a clock.
func SameTiming(a, b timing.Timing) bool {
	return sameRaster(&a, &b) && (distance(a.PixelClock, b.PixelClock) < 10 || samePeriod(a.PixelClock, b.PixelClock))
}
