package build

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/encode"
	"displayd/internal/edid/listed"
	"displayd/internal/timing"
)

// put lists a mode in a place, or says why that cannot hold it.
func (b *builder) put(m *mode, place Place) error {
	if slices.Contains(m.places, place) {
		return nil
	}
	var err error
	switch place {
	case Established:
		err = requireBit(encode.EstablishedBit(m.Timing))
	case Established3:
		err = cmp.Or(b.requireRevision(4), requireBit(encode.Established3Bit(m.Timing)))
	case VIC:
		if m.vic.VIC == 0 {
			err = errors.New("no CTA-861 format has this timing")
		}
	case HDMIVIC:
		if !b.isHDMI() || m.vic.HDMIVIC() == 0 {
			return errors.New("only the interface hdmi has these four formats, hdmi-vic:1 to hdmi-vic:4")
		}
		err = b.put(m, VIC)
	case Standard, VTBStandard:
		err = b.toStandardCode(m, place)
	case CVTCode:
		err = cmp.Or(b.requireRevision(4), toCVTCode(m))
	case VTBCVTCode:
		err = toCVTCode(m)
	case Detailed, VTBDetailed:
		err = b.toDetailed(m)
	case DisplayID:
		_, err = encode.DisplayIDTiming(m.Timing, encode.DisplayID2, false)
	}
	if err == nil {
		m.places = append(m.places, place)
	}
	return err
}

func (b *builder) requireRevision(revision byte) error {
	if b.revision < revision {
		return fmt.Errorf("it needs EDID 1.%d, and this is EDID %s", revision, b.version())
	}
	return nil
}

func requireBit(_ listed.Place, found bool) error {
	if !found {
		return errors.New("the table has no such timing")
	}
	return nil
}

// toDetailed rounds the clock of a mode that only a size and a rate name, or that asks for this place.
func (b *builder) toDetailed(m *mode) error {
	t := m.Timing
	mayRound := m.Named && len(m.places) == 0 || m.wanted == Detailed || m.wanted == VTBDetailed
	if mayRound && t.PixelClock <= encode.MaxDetailedClock {
		t = encode.RoundClock(t)
	}
	if _, err := encode.Detailed(t, b.size); err != nil {
		return err
	}
	if t != m.Timing {
		if !m.Named {
			b.note("The clock of %s is rounded from %s to %s, as a detailed timing needs.", m, m.PixelClock, t.PixelClock)
		}
		m.Timing, m.vic = t, timing.VICEntry{}
	}
	return nil
}

// nominalHz returns the whole rate that a mode was asked for by.
func (m *mode) nominalHz() int { return int(math.Round(cmp.Or(m.size.RefreshHz, m.RefreshHz()))) }

// becomes gives a mode the timing that its short code stands for, which is a
// change only if it was named by size and rate alone.
func (m *mode) becomes(meant timing.Timing, origin timing.Origin, code []byte) error {
	if meant != m.Timing {
		if !m.Named || m.Interlaced {
			return fmt.Errorf("its code stands for another timing, %s", meant.Modeline())
		}
		m.Timing, m.Origin = meant, origin
		m.vic, _ = encode.VICOf(meant)
	}
	m.code = code
	return nil
}

func (b *builder) toStandardCode(m *mode, place Place) error {
	if code, ok := encode.DMTCode(m.Timing, b.revision); ok {
		m.code = code[:]
		return nil
	}
	if err := b.requireRevision(2); err != nil {
		return fmt.Errorf("it is no DMT, and for GTF %w", err)
	}
	code, err := encode.StandardCode(m.Width, m.Height, m.nominalHz(), b.revision)
	if err != nil {
		return err
	}
	formula, origin := listed.Formula{Revision: int(b.revision)}, timing.OriginGTF
	if b.rangeKind() == edid.RangeCVT && place == Standard {
		formula.CVT, origin = true, timing.OriginCVT
	}
	if curve := b.spec.Range.SecondaryGTF; curve != nil {
		formula.SecondaryKHz, formula.Curve = curve.StartKHz, timing.GTFCurve{C: curve.C, M: float64(curve.M), K: float64(curve.K), J: curve.J}
	}
	if _, ok := timing.DMTByStandardCode(code[0], code[1]); ok {
		origin = timing.OriginDMT
	}
	var meant listed.List
	if meant.AddStandard(listed.Place{}, code[:], &formula, 0); len(meant.Modes) == 0 {
		return errors.New("the formula has no timing for its code")
	}
	return m.becomes(meant.Modes[0].Timing, origin, code[:])
}

func toCVTCode(m *mode) error {
	formula, origin := timing.CVT{Width: m.Width, Height: m.Height, RefreshHz: float64(m.nominalHz())}, timing.OriginCVT
	if m.Origin == timing.OriginCVTRB1 {
		formula.Blanking, origin = timing.RB1, timing.OriginCVTRB1
	}
	code, err := encode.CVTCode(m.Width, m.Height, m.nominalHz(), formula.Blanking == timing.RB1)
	if err != nil {
		return err
	}
	meant, err := formula.Timing()
	if err != nil {
		return err
	}
	return m.becomes(meant, origin, code[:])
}
