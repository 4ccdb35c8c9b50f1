package edit

import (
	"errors"
	"fmt"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/displayid"
	"displayd/internal/edid/encode"
	"displayd/internal/edid/listed"
	"displayd/internal/timing"
)

func (d *draft) preferSpec(spec timing.Spec) error {
	wish, known, err := d.wishFor(spec)
	if err != nil {
		return err
	}
	if !known {
		d.widenLimits(wish.Timing)
	}
	mode, _ := findMode(d.EDID, wish.Timing)
	if mode.YCbCr420 == edid.Only420 {
		return errors.New("it takes only YCbCr 4:2:0, which a preferred mode cannot say")
	}
	// A mode in DisplayID is exact there; any other is rounded rather than given a stand-in.
	t := wish.Timing
	if mode.Sources&listed.FromDisplayID == 0 && (encode.FitsDetailed(wish.Coarse()) || d.displayIDVersion() < encode.DisplayID2) {
		t = wish.Coarse()
	}
	if !d.lists(t) {
		d.reportMode(ModeAdded, t, "added %s (%s, %s)", t, wish.Origin, t.PixelClock)
	}
	return d.prefer(t)
}

// prefer makes t the mode that both Linux and a reader of all blocks prefer.
func (d *draft) prefer(t timing.Timing) error {
	before, flagged := d.EDID, d.flaggedInDisplayID()
	meant := intent{added: []timing.Timing{t}, removed: d.doomed, preference: true}
	for _, entry := range flagged {
		d.setDisplayIDFlag(entry, false)
	}
	if err := d.refresh(); err != nil {
		return err
	}
	reference := byte(encode.FirstDetailedReference)
	if d.canBeFirst(t) {
		if err := d.setFirst(t); err != nil {
			return err
		}
		if len(flagged) > 0 {
			_ = d.try(func(twin *draft) error { return twin.flagInDisplayID(t) }) // without it, lint reports the lack
		}
	} else {
		if err := d.flagInDisplayID(t); err != nil {
			return err
		}
		standIn, err := d.ensureStandIn(t)
		if err != nil {
			return err
		}
		meant.added = append(meant.added, standIn)
		mode, _ := findMode(d.EDID, t)
		reference = mode.VIC
	}
	if err := errors.Join(d.putFirstInPreferences(reference), d.verify(before, meant)); err != nil {
		return err
	}
	// The decoder lets no stand-in lose by its clock alone, as Linux does.
	if preferred, _ := d.preferred(); preferred != t && (preferred.SizeName() != t.SizeName() || !encode.Outranks(t, preferred)) {
		return fmt.Errorf("another block would keep %s ahead of it", preferred)
	}
	d.reportMode(Preferred, t, "made %s the preferred mode", t)
	return nil
}

func (d *draft) canBeFirst(t timing.Timing) bool {
	if _, hasRoom := d.usedDescriptors(); !hasRoom && !d.firstDescriptor().IsTiming() {
		return false
	}
	return encode.FitsDetailed(t) || slices.ContainsFunc(d.entriesOf(t), isDetailed)
}

// ensureStandIn sees to a first detailed timing that Linux ranks below the preferred mode, and returns it.
func (d *draft) ensureStandIn(preferred timing.Timing) (timing.Timing, error) {
	current, ok := d.firstDetailed()
	if !ok {
		return preferred, nil // nothing competes with it
	}
	if encode.Outranks(preferred, current) && !slices.Contains(d.doomed, current) {
		return current, nil
	}
	others := d.candidates()
	standIn, index, ok := encode.StandIn(preferred, others, d.Capabilities.Input.Interface)
	// A mode that the monitor lists is better than one that it may not take.
	if lower := where(slices.Values(others), func(t timing.Timing) bool { return d.canBeFirst(t) && encode.Outranks(preferred, t) }); index < 0 && len(lower) > 0 {
		standIn, ok = encode.Wish{Timing: best(lower, preferred)}, true
	}
	if !ok || slices.Contains(d.doomed, standIn.Timing) {
		return timing.Timing{}, fmt.Errorf("%s fits no detailed timing, and no lesser mode is left to stand in for it there", preferred)
	}
	if !d.lists(standIn.Timing) {
		d.reportMode(ModeAdded, standIn.Timing, "added %s as a stand-in for the preferred mode, which fits no detailed timing", standIn.Timing)
	}
	return standIn.Timing, d.setFirst(standIn.Timing)
}

// candidates returns the modes that stay and could be preferred.
func (d *draft) candidates() []timing.Timing {
	return where(slices.Values(d.survivors()), func(t timing.Timing) bool {
		mode, _ := findMode(d.EDID, t)
		return mode.YCbCr420 != edid.Only420
	})
}

// best returns the timing to take the place of old: one of its size, else the
// largest that is no larger, else any; and of those the fastest.
func best(timings []timing.Timing, old timing.Timing) timing.Timing {
	for _, suits := range []func(timing.Timing) bool{
		func(t timing.Timing) bool { return t.SizeName() == old.SizeName() },
		func(t timing.Timing) bool { return t.Width <= old.Width && t.Height <= old.Height && !t.Interlaced },
	} {
		if suited := where(slices.Values(timings), suits); len(suited) > 0 {
			timings = suited
			break
		}
	}
	top := timings[0]
	for _, t := range timings {
		if encode.Outranks(t, top) {
			top = t
		}
	}
	return top
}

// findSuccessors has other modes take over where a doomed one is preferred or is the first detailed timing.
func (d *draft) findSuccessors(doomed timing.Timing) error {
	preferred, hasPreferred := d.preferred()
	if !d.isPreferredOrFirst(doomed) || !hasPreferred {
		return nil
	}
	if !slices.Contains(d.doomed, preferred) {
		return d.prefer(preferred)
	}
	able := where(slices.Values(d.candidates()), func(t timing.Timing) bool {
		mode, _ := findMode(d.EDID, t)
		return d.canBeFirst(t) || mode.Sources&listed.FromDisplayID != 0
	})
	if len(able) == 0 {
		return errors.New("it is the preferred mode, and no other can take its place: name one to prefer")
	}
	return d.prefer(best(able, preferred))
}

// setFirst makes t the first detailed timing. The one that was there stays listed, unless it is doomed.
func (d *draft) setFirst(t timing.Timing) error {
	old, hadFirst := d.firstDetailed()
	if d.revision() < 4 {
		d.base()[edid.AtFeatures] |= encode.FeaturePreferred
	} else if old.SizeName() != t.SizeName() {
		d.base()[edid.AtFeatures] &^= encode.FeaturePreferred // it says that the first timing is the native one
	}
	if old == t {
		return d.refresh()
	}
	slot := d.firstDescriptor()
	evicted := *slot
	if entry, ok := firstOf(where(slices.Values(d.entriesOf(t)), isDetailed)); ok && evicted.IsTiming() {
		return d.swapWithFirst(entry, old)
	}
	descriptor, err := encode.Detailed(t, edid.Size{})
	if err != nil {
		return err
	}
	if !evicted.IsTiming() {
		descriptor, _, _ = d.detailed(addition{Wish: encode.Wish{Timing: t}})
		return d.insertInBase(0, descriptor)
	}
	// Readers take the monitor's size from the first timing.
	copy(descriptor[encode.AtImageSize:encode.AtBorders], evicted[encode.AtImageSize:])
	*slot = descriptor
	if old.SizeName() != t.SizeName() {
		d.setNativeCount(0)
	}
	if err := d.refresh(); err != nil || !hadFirst || d.lists(old) || slices.Contains(d.doomed, old) {
		return err
	}
	if _, err := d.place(addition{Wish: encode.Wish{Timing: old}, descriptor: &evicted}); err != nil {
		return fmt.Errorf("%s would have to move, but %w", old, err)
	}
	return nil
}

func (d *draft) swapWithFirst(entry listed.Entry, old timing.Timing) error {
	slot, other := d.firstDescriptor(), d.descriptorAt(entry.Block, entry.Offset)
	size := slices.Clone(slot[encode.AtImageSize:encode.AtBorders])
	*slot, *other = d.portable(entry), *slot
	copy(slot[encode.AtImageSize:], size)
	position := d.detailedPosition(entry.Block, entry.Offset)
	if position >= d.nativeCount() && old.SizeName() != entry.SizeName() {
		d.setNativeCount(0)
	}
	if err := d.refresh(); err != nil {
		return err
	}
	return d.renumber(encode.FirstDetailedReference, func(was int) int {
		switch was {
		case 0:
			return position
		case position:
			return 0
		default:
			return was
		}
	})
}

// putFirstInPreferences puts a reference at the head of the CTA preference block, if there
// is one. For a mode that no reference can name, the block has to go.
func (d *draft) putFirstInPreferences(reference byte) error {
	b, ok := firstOf(d.ctaData(cta.KindPreference))
	if !ok {
		return nil
	}
	if reference == 0 {
		return d.setPayload(b, nil)
	}
	others := slices.DeleteFunc(slices.Clone(b.Payload()), func(other byte) bool { return other == reference })
	references := slices.Insert(others, 0, reference)
	if err := d.setPayload(b, references); !errors.Is(err, errNoRoom) {
		return err
	}
	return d.setPayload(b, references[:len(references)-1])
}

// flaggedInDisplayID returns the timings that DisplayID marks as preferred.
func (d *draft) flaggedInDisplayID() []listed.Entry {
	return where(d.Entries(), func(e listed.Entry) bool { return e.Preferred && e.Sources == listed.FromDisplayID })
}

// setDisplayIDFlag sets or clears the preferred flag of a timing, and returns false if it has none.
func (d *draft) setDisplayIDFlag(entry listed.Entry, preferred bool) bool {
	b, _ := d.displayIDDataAround(entry.Place)
	at := entry.Offset
	switch tag := b.Tag(); {
	case tag == displayid.TagTypeI, tag == displayid.TagTypeII, tag == displayid.TagTypeVII && b.Revision() < 2:
		at += encode.AtTimingOptions
	case tag == displayid.TagTypeVI:
		at += 2
	case tag != displayid.TagTypeIII && tag != displayid.TagTypeV:
		return false
	}
	flags := &d.blocks[entry.Block][at]
	*flags = *flags&^encode.TimingPreferred | encode.Bit(preferred, encode.TimingPreferred)
	d.sealSection(entry.Block)
	return true
}

// flagInDisplayID marks t as preferred in DisplayID, and lists it there if need be.
func (d *draft) flagInDisplayID(t timing.Timing) error {
	for _, entry := range d.entriesOf(t) {
		if entry.Sources == listed.FromDisplayID && d.setDisplayIDFlag(entry, true) {
			return d.refresh()
		}
	}
	encoded, _, err := d.displayIDTiming(encode.Wish{Timing: t}, true)
	if err != nil {
		return fmt.Errorf("it fits no detailed timing, and in DisplayID %w", err)
	}
	if d.addToSections(encoded) == nil {
		return nil
	}
	return d.appendSection([][]byte{encoded})
}
