package edit

import (
	"errors"
	"fmt"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/descriptor"
	"displayd/internal/edid/displayid"
	"displayd/internal/edid/encode"
	"displayd/internal/edid/field"
	"displayd/internal/edid/lint"
	"displayd/internal/edid/modelist"
	"displayd/internal/video/timing"
)

// timingFor returns the timing that a MODE stands for: the monitor's own, or else a new one.
func (d *draft) timingFor(spec timing.Spec) (wanted encode.Request, known bool, err error) {
	remaining := d.remaining()
	if spec.IsOpen() {
		var preferred *timing.Timing
		if t, ok := d.preferred(); ok && slices.Contains(remaining, t) {
			preferred = &t
		}
		if resolved, err := spec.Resolve(remaining, preferred); err == nil && resolved.Listed >= 0 {
			return encode.Request{Timing: remaining[resolved.Listed], Origin: timing.OriginMonitor, Named: true}, true, nil
		}
	}
	if wanted, err = encode.Choose(spec, d.Capabilities.Input.Interface); err != nil {
		return wanted, false, err
	}
	if slices.Contains(d.toRemove, wanted.Timing) || slices.Contains(d.toRemove, wanted.Rounded()) {
		return wanted, false, errors.New("it is also to be removed")
	}
	return wanted, d.lists(wanted.Timing), nil
}

func (d *draft) add(spec timing.Spec) error {
	wanted, known, err := d.timingFor(spec)
	if err != nil {
		return err
	}
	if known && d.clearStereo(wanted.Timing) {
		return d.commit()
	}
	if known {
		mode := d.mode(wanted.Timing)
		only := ""
		if mode.YCbCr420 == edid.Only420 {
			only = ", for YCbCr 4:2:0 only"
		}
		d.note("%s is already listed%s, as %s at %s.", spec, only, wanted.Timing, wanted.PixelClock)
		return nil
	}
	d.widenLimits(wanted.Timing)
	listed, err := d.list(addition{Request: wanted})
	if err != nil && !wanted.Named && wanted.PixelClock%descriptor.ClockStep != 0 {
		wanted.Named = true
		if listed, err = d.list(addition{Request: wanted}); err == nil {
			d.note("The clock of %s is rounded from %s, since this EDID holds clocks only in steps of 10 kHz.", wanted.Timing, wanted.PixelClock)
		}
	}
	if err != nil {
		return err
	}
	d.reportMode(ModeAdded, listed.Timing, "added %s (%s, %s) as %s", listed.Timing, wanted.Origin, listed.PixelClock, listed.as)
	return nil
}

// clearStereo reports whether t was listed only with a stereo flag, which some
// monitors set by mistake and for which Linux drops a timing. The caller commits.
func (d *draft) clearStereo(t timing.Timing) bool {
	entries := d.entriesOf(t)
	if len(entries) == 0 || slices.ContainsFunc(entries, func(e modelist.Entry) bool { return !isDetailed(e) || d.descriptorOf(e).Timing().Stereo == "" }) {
		return false
	}
	d.descriptorOf(entries[0]).Timing().Stereo = ""
	d.reportMode(ModeAdded, t, "cleared the stereo flag of %s, for which Linux drops it", t)
	return true
}

// addition is a mode to be listed.
type addition struct {
	encode.Request
	// moved is set for a detailed timing that is being moved, and keeps its sync, stereo and size.
	moved *descriptor.Descriptor
}

// listing is a mode as it was listed.
type listing struct {
	timing.Timing
	as string
}

// errUnsuited is from a form that is not meant for the mode, which explains no refusal.
var errUnsuited = errors.New("unsuited")

// list adds a mode in the first form that changes nothing else and costs
// nothing, or failing that in the one that costs least.
func (d *draft) list(mode addition) (listing, error) {
	_, displayIDStep := displayid.DetailedKind(d.displayIDVersion())
	exact, rounded, inDisplayID := mode.Timing, mode.Rounded(), roundedTo(mode.Request, displayIDStep)
	forms := []struct {
		listing
		put func(*draft, addition) error
	}{
		{listing{exact, "an established timing"}, (*draft).putEstablished},
		{listing{exact, "a VIC"}, (*draft).putVIC},
		{listing{exact, "a standard timing"}, (*draft).putStandard},
		{listing{rounded, "a detailed timing in the base block"}, (*draft).putInBase},
		{listing{rounded, "a detailed timing in the CTA-861 extension"}, (*draft).putInCTA},
		{listing{inDisplayID, "a DisplayID timing"}, (*draft).putInDisplayID},
		{listing{rounded, "a detailed timing in the VTB extension"}, (*draft).putInVTB},
		{listing{rounded, "a detailed timing in a new CTA-861 extension"}, (*draft).putInNewCTA},
		{listing{inDisplayID, "a timing in a new DisplayID extension"}, (*draft).putInNewDisplayID},
		{listing{rounded, "a detailed timing in a new VTB extension"}, (*draft).putInNewVTB},
	}
	var best *draft
	var listed listing
	var least int
	reason := field.ErrNoRoom
	for _, form := range forms {
		for _, variant := range d.withEitherSize(mode) {
			trial := d.clone()
			err := form.put(trial, variant)
			if err == nil {
				err = trial.verify(d.EDID, intent{added: []timing.Timing{form.Timing}, preference: !d.namesPreferred()})
			}
			if err != nil {
				if !errors.Is(err, errUnsuited) && !errors.Is(reason, errTooLong) {
					reason = fmt.Errorf("as %s, %w", form.as, err)
				}
			} else if cost := d.costOf(trial); best == nil || cost < least {
				best, listed, least = trial, form.listing, cost
			}
		}
		// The forms that add a block come last, so none of them costs less than the block.
		if best != nil && (least == 0 || least == costOfBlock) {
			break
		}
	}
	if best == nil {
		return listed, reason
	}
	*d = *best
	return listed, nil
}

const costOfBlock = 100

// costOf weighs the harm that a trial does: another preferred mode most, then a
// fault that can cost a mode or a feature, then another block, then other errors.
func (d *draft) costOf(trial *draft) (cost int) {
	const preferredChanged, costlyError = 1_000_000, 1000
	if len(d.Modes) > 0 && trial.Modes[0].Timing != d.Modes[0].Timing && d.Modes[0].Preferred {
		cost += preferredChanged // where no mode is marked, the order of the modes decides
	}
	if trial.BlockCount() > d.BlockCount() {
		cost += costOfBlock
	}
	for _, found := range newErrors(d.EDID, trial.EDID) {
		if cost++; lint.IsCostly(found) {
			cost += costlyError
		}
	}
	return cost
}

// withEitherSize also offers a moved timing with the size that a new one would get, since its own may be a fault.
func (d *draft) withEitherSize(mode addition) []addition {
	if mode.moved == nil {
		return []addition{mode}
	}
	resized, size := *mode.moved.Timing(), d.sizeOfNewTiming()
	resized.WidthMM, resized.HeightMM = size.WidthMM, size.HeightMM
	return []addition{mode, {Request: mode.Request, moved: &descriptor.Descriptor{Source: mode.moved.Source, Body: &resized}}}
}
