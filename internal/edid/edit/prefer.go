package edit

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/descriptor"
	"displayd/internal/edid/displayid"
	"displayd/internal/edid/encode"
	"displayd/internal/edid/field"
	"displayd/internal/edid/modelist"
	"displayd/internal/video/timing"
)

func (d *draft) preferSpec(spec timing.Spec) error {
	wanted, known, err := d.timingFor(spec)
	if err != nil {
		return err
	}
	if !known {
		d.widenLimits(wanted.Timing)
	} else if d.clearStereo(wanted.Timing) {
		if err := d.commit(); err != nil {
			return err
		}
	}
	mode := d.mode(wanted.Timing)
	if mode.YCbCr420 == edid.Only420 {
		return errors.New("it takes only YCbCr 4:2:0, which a preferred mode cannot say")
	}
	// A mode in DisplayID is exact there; any other is rounded rather than given a stand-in.
	t := wanted.Timing
	if mode.Sources&modelist.FromDisplayID == 0 && (descriptor.FitsDetailed(wanted.Rounded()) || d.displayIDVersion() < displayid.Version2) {
		t = wanted.Rounded()
	}
	if !d.lists(t) {
		d.reportMode(ModeAdded, t, "added %s (%s, %s)", t, wanted.Origin, t.PixelClock)
	}
	return d.prefer(t)
}

// prefer makes t the mode that both Linux and a reader of all blocks prefer.
func (d *draft) prefer(t timing.Timing) error {
	before, flagged := d.EDID, d.flaggedInDisplayID()
	meant := intent{added: []timing.Timing{t}, removed: d.toRemove, preference: true}
	for _, entry := range flagged {
		displayIDFlags(entry).Preferred = false
	}
	if err := d.commit(); err != nil {
		return err
	}
	reference := cta.FirstDetailed
	if d.canBeFirst(t) {
		if err := d.setFirst(t); err != nil {
			return err
		}
		if len(flagged) > 0 {
			_ = d.tryInSmallStore(func(trial *draft) error { return trial.flagInDisplayID(t) }) // without it, lint reports the lack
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
		reference = cta.SVR(d.mode(t).VIC)
	}
	if err := errors.Join(d.putFirstInPreferences(reference), d.verify(before, meant)); err != nil {
		return err
	}
	if preferred, _ := d.preferred(); preferred != t {
		return sideEffectf("stay behind %s, which another block prefers", preferred)
	}
	d.reportMode(Preferred, t, "made %s the preferred mode", t)
	return nil
}

func (d *draft) canBeFirst(t timing.Timing) bool {
	if d.freeSlot() < 0 && !d.Base.Descriptors[d.firstSlot()].IsTiming() {
		return false
	}
	return descriptor.FitsDetailed(t) || slices.ContainsFunc(d.entriesOf(t), isDetailed)
}

// ensureStandIn sees to a first detailed timing that Linux ranks below the preferred mode, and returns it.
func (d *draft) ensureStandIn(preferred timing.Timing) (timing.Timing, error) {
	current, ok := d.firstDetailed()
	if !ok {
		return preferred, nil // nothing competes with it
	}
	if modelist.Outranks(preferred, current) && !slices.Contains(d.toRemove, current) {
		return current, nil
	}
	others := d.candidates()
	standIn, index, ok := encode.StandIn(preferred, others, d.Capabilities.Input.Interface)
	// A mode that the monitor lists is better than one that it may not take.
	if lower := filter(others, func(t timing.Timing) bool { return d.canBeFirst(t) && modelist.Outranks(preferred, t) }); index < 0 && len(lower) > 0 {
		standIn, ok = encode.Request{Timing: successor(lower, preferred)}, true
	}
	if !ok || slices.Contains(d.toRemove, standIn.Timing) || d.listedOnly && !d.lists(standIn.Timing) {
		return timing.Timing{}, fmt.Errorf("%s fits no detailed timing, and %w", preferred, errNoStandIn)
	}
	if !d.lists(standIn.Timing) {
		d.reportMode(ModeAdded, standIn.Timing, "added %s as a stand-in for the preferred mode, which fits no detailed timing", standIn.Timing)
	}
	return standIn.Timing, d.setFirst(standIn.Timing)
}

// candidates returns the modes that stay and could be preferred.
func (d *draft) candidates() []timing.Timing {
	return filter(d.remaining(), func(t timing.Timing) bool {
		return d.mode(t).YCbCr420 != edid.Only420
	})
}

// successor returns the timing to take the place of old: one of its size, else the
// largest that is no larger, else any; and of those the fastest.
func successor(timings []timing.Timing, old timing.Timing) timing.Timing {
	for _, suits := range []func(timing.Timing) bool{
		func(t timing.Timing) bool { return t.SizeName() == old.SizeName() },
		func(t timing.Timing) bool { return t.Width <= old.Width && t.Height <= old.Height && !t.Interlaced },
	} {
		if suited := filter(timings, suits); len(suited) > 0 {
			timings = suited
			break
		}
	}
	top := timings[0]
	for _, t := range timings {
		if modelist.Outranks(t, top) {
			top = t
		}
	}
	return top
}

// findSuccessors has other modes take over where one that is removed is preferred or is the first detailed timing.
func (d *draft) findSuccessors(removed timing.Timing) error {
	preferred, hasPreferred := d.preferred()
	if !d.isPreferredOrFirst(removed) || !hasPreferred {
		return nil
	}
	if !slices.Contains(d.toRemove, preferred) {
		return d.prefer(preferred)
	}
	able := filter(d.candidates(), func(t timing.Timing) bool {
		return d.canBeFirst(t) || d.mode(t).Sources&modelist.FromDisplayID != 0
	})
	if len(able) == 0 {
		return errors.New("it is the preferred mode, and no other can take its place: name one with --preferred")
	}
	return d.prefer(successor(able, preferred))
}

// setFirst makes t the first detailed timing. The one that was there stays listed, unless it is to be removed.
func (d *draft) setFirst(t timing.Timing) error {
	old, hadFirst := d.firstDetailed()
	sameSize := old.SizeName() == t.SizeName()
	// From 1.4 on, the flag says that the first timing is the native one.
	d.Base.PreferredIsNative = d.Base.Revision < 4 || d.Base.PreferredIsNative && sameSize
	if old == t {
		return d.commit()
	}
	slot := d.Base.Descriptors[d.firstSlot()]
	added, err := d.detailed(addition{Request: encode.Request{Timing: t}})
	if !slot.IsTiming() {
		return cmp.Or(err, d.insertInBase(0, added))
	}
	first := slot.Timing()
	if entry, ok := firstOf(filter(d.entriesOf(t), isDetailed)); ok {
		other := d.descriptorOf(entry)
		if slices.Index(d.targets.Detailed, other.Timing()) >= d.CTAHeader().NativeTimings && !sameSize {
			d.setNativeCount(0)
		}
		*slot, *other = *other, *slot
		// Readers take the monitor's size from the first timing.
		slot.Timing().WidthMM, slot.Timing().HeightMM = first.WidthMM, first.HeightMM
		return d.commit()
	}
	if err != nil {
		return err
	}
	// The new timing takes over the size, and any references to the first.
	moved := &descriptor.Descriptor{Source: slot.Source, Body: new(*first)}
	added.Timing().WidthMM, added.Timing().HeightMM = first.WidthMM, first.HeightMM
	if slot.Source, *first = (field.Source{}), *added.Timing(); !sameSize {
		d.setNativeCount(0)
	}
	if err := d.commit(); err != nil || !hadFirst || d.lists(old) || slices.Contains(d.toRemove, old) {
		return err
	}
	if _, err := d.list(addition{Request: encode.Request{Timing: old}, moved: moved}); err != nil {
		return fmt.Errorf("%s would have to move, but %w", old, err)
	}
	return nil
}

// putFirstInPreferences puts a reference at the head of the CTA preference block, if there
// is one. For a mode that no reference can name, the block has to go.
func (d *draft) putFirstInPreferences(reference cta.SVR) error {
	b, ok := firstOf(where(d.CTABlocks(), ofKinds(cta.KindPreference)))
	if !ok {
		return nil
	}
	if v := b.Body.(*cta.Preference); reference == 0 {
		d.deleteCTABlocks(func(other *cta.DataBlock) bool { return other == b })
	} else if v.SVRs = slices.Insert(without(v.SVRs, reference), 0, reference); !d.extensionOf(b.Position).Fits() {
		v.SVRs = v.SVRs[:len(v.SVRs)-1]
	}
	return d.commit()
}

// flaggedInDisplayID returns the timings that DisplayID marks as preferred.
func (d *draft) flaggedInDisplayID() []modelist.Entry {
	return where(d.Entries(), func(e modelist.Entry) bool { return e.Preferred && e.Sources == modelist.FromDisplayID })
}

// displayIDFlags returns the flags of an entry in a DisplayID timing block, and blank ones for any other.
func displayIDFlags(entry modelist.Entry) *modelist.Options {
	if v, ok := entry.Holder.(*displayid.Timings); ok {
		return v.Timings[entry.Index].Flags()
	}
	return new(modelist.Options)
}

// flagInDisplayID marks t as preferred in DisplayID, and lists it there if need be.
func (d *draft) flagInDisplayID(t timing.Timing) error {
	for _, entry := range d.entriesOf(t) {
		if flags := displayIDFlags(entry); flags.HasPreferred {
			flags.Preferred = true
			return d.commit()
		}
	}
	record, err := d.displayIDTiming(encode.Request{Timing: t}, true)
	if err != nil {
		return fmt.Errorf("it fits no detailed timing, and in DisplayID %w", err)
	}
	if d.addToSections(record) == nil {
		return nil
	}
	if err := d.appendSection(record); err != nil {
		return fmt.Errorf("%w, and %w", errOnlyDisplayID, err)
	}
	return nil
}
