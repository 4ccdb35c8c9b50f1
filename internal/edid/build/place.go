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

// Place is a way to list a mode, and a value of the key "place".
type Place string

// The places, shortest encoding first.
const (
	Established  Place = "established"
	Established3 Place = "established-3"
	VIC          Place = "vic"
	HDMIVIC      Place = "hdmi-vic"
	Standard     Place = "standard"
	CVTCode      Place = "cvt-code"
	Detailed     Place = "detailed"
	DisplayID    Place = "displayid"
	VTBStandard  Place = "vtb-standard"
	VTBCVTCode   Place = "vtb-cvt-code"
	VTBDetailed  Place = "vtb-detailed"
)

var places = [...]Place{Established, Established3, VIC, HDMIVIC, Standard, CVTCode, Detailed, DisplayID, VTBStandard, VTBCVTCode, VTBDetailed}

func placeNames() (names []string) {
	for _, place := range places {
		names = append(names, string(place))
	}
	return names
}

// at returns the modes that are listed in a place.
func (b *builder) at(place Place) []*mode {
	return slices.DeleteFunc(slices.Clone(b.modes), func(m *mode) bool { return !slices.Contains(m.places, place) })
}

func (b *builder) placeModes() {
	for _, m := range b.modes {
		if m.wanted != "" {
			if err := b.put(m, m.wanted); err != nil {
				b.refuseMode(m, fmt.Sprintf("a mode that the place %q can hold", m.wanted), err)
			}
		}
	}
	b.placePreferred()
	if b.Err() != nil {
		return
	}
	for _, m := range b.modes {
		if len(m.places) == 0 {
			b.placeAnywhere(m)
		}
	}
	b.addSafeMode()
	for _, m := range b.modes {
		// A source names a CTA format to the sink only if the sink lists its VIC.
		if b.hasCTA() && !b.isAnalog() && m.wanted == "" && slices.Contains(m.places, Detailed) || m.ycbcr420 != edid.No420 {
			_ = b.put(m, VIC) // most timings have none
		}
	}
	if len(b.at(DisplayID)) > 0 {
		if err := b.put(b.modes[0], DisplayID); err != nil {
			b.refuseMode(b.modes[0], "a mode that DisplayID can hold, since it has to repeat the preferred mode", err)
		}
	}
}

// placePreferred fills the first detailed timing.
func (b *builder) placePreferred() {
	preferred := b.modes[0]
	if b.isHDMI() && preferred.Origin == timing.OriginHDMIVIC {
		_ = b.put(preferred, HDMIVIC) // it is one
	}
	notDetailed := b.put(preferred, Detailed)
	if notDetailed == nil {
		b.first = preferred
		return
	}
	const allowed = "a mode that fits a detailed timing, as the preferred one"
	if b.isHDMI() {
		_ = b.put(preferred, VIC) // DisplayID holds it either way
	}
	// Linux takes no VIC as preferred, but honours DisplayID's flag.
	if b.revision < 3 || b.put(preferred, DisplayID) != nil {
		b.refuseMode(preferred, allowed, notDetailed)
		return
	}
	others := slices.DeleteFunc(slices.Clone(b.modes[1:]), func(m *mode) bool {
		return m.wanted != "" && m.wanted != Detailed || m.ycbcr420 == edid.Only420
	})
	var timings []timing.Timing
	for _, m := range others {
		timings = append(timings, m.Coarse())
	}
	wish, index, ok := encode.StandIn(preferred.Timing, timings, b.port.kind)
	switch {
	case !ok:
		b.refuseMode(preferred, allowed, notDetailed)
		return
	case index >= 0:
		b.first = others[index]
	default:
		b.first = b.addImplied(wish, "a stand-in for the preferred mode")
	}
	_ = b.put(b.first, Detailed) // StandIn saw to that
	b.note("%s is marked as preferred in DisplayID, because it fits no detailed timing: %v. Readers without DisplayID prefer %s.",
		preferred, notDetailed, b.first)
}

// addImplied adds a mode that the spec does not ask for.
func (b *builder) addImplied(wish encode.Wish, why string) *mode {
	m := &mode{Wish: wish, key: b.modes[0].key, text: wish.String(), added: why}
	m.vic, _ = encode.VICOf(m.Timing)
	b.read420(m, "")
	b.modes = append(b.modes, m)
	return m
}

// addSafeMode lists 640x480 at 60 Hz, which plug and play falls back on and CTA-861 requires.
func (b *builder) addSafeMode() {
	safe, _ := timing.VIC(1)
	i := slices.IndexFunc(b.modes, func(m *mode) bool { return m.Timing == safe.Timing })
	if !or(b.spec.SafeMode, b.port.name != "edp" || b.hasCTA()) {
		if i < 0 && b.hasCTA() {
			b.Refuse("safe_mode", "false", "true where there is a CTA-861 extension, which requires 640x480@60")
		}
		return
	}
	if i < 0 {
		i = len(b.modes)
		b.addImplied(encode.Exactly(safe.Timing, timing.OriginDMT), "the safe mode")
	}
	_ = b.put(b.modes[i], Established) // it is one
}

// placeAnywhere takes the shortest encoding that holds a mode exactly, and
// opens a descriptor or a block only for a mode that needs it.
func (b *builder) placeAnywhere(m *mode) {
	_, isStandard := encode.DMTCode(m.Timing, b.revision)
	asVIC := b.isHDMI() || m.ycbcr420 != edid.No420 || b.hasCTA() && m.Origin == timing.OriginVIC
	var err error
	for _, option := range []struct {
		place Place
		open  bool
	}{
		{HDMIVIC, m.Origin == timing.OriginHDMIVIC && m.ycbcr420 != edid.Only420},
		{VIC, asVIC},
		{Established, true},
		{Standard, isStandard && len(b.at(Standard)) < encode.StandardSlots},
		{Established3, len(b.at(Established3)) > 0},
		{VIC, b.hasCTA() && !b.isAnalog()},
		{Established3, b.freeSlots() > 0},
		{Detailed, b.freeSlots() > 0},
		{VIC, !b.isAnalog()},
		{VTBDetailed, b.isAnalog() && !b.hasCTA()},
		{Detailed, true},
		{DisplayID, true},
		{VIC, true},
	} {
		if !option.open {
			continue
		}
		failed := b.put(m, option.place)
		if failed == nil {
			return
		}
		if option.place == Detailed || option.place == DisplayID && !m.Interlaced {
			err = failed
		}
	}
	b.refuseMode(m, "a mode that an EDID can hold", err)
}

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
	if m.Named && len(m.places) == 0 || m.wanted == Detailed || m.wanted == VTBDetailed {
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
