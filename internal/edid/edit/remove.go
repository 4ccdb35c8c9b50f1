package edit

import (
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
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// markForRemoval notes the modes that the MODEs match.
func (d *draft) markForRemoval(specs []timing.Spec) error {
	preferred, hasPreferred := d.preferred()
	marked := setOf(d.toRemove)
	for _, spec := range specs {
		matches := filter(d.Modes, func(mode edid.Mode) bool {
			other, hasOther := mode.AtOtherRate()
			return spec.Matches(mode.Timing) || mode.Fractional && hasOther && spec.Matches(other) ||
				spec.Preferred && hasPreferred && mode.Timing == preferred
		})
		if len(matches) == 0 {
			return fmt.Errorf("cannot remove %s: the EDID lists no such mode", spec)
		}
		for _, mode := range matches {
			if !marked[mode.Timing] {
				d.toRemove, marked[mode.Timing] = append(d.toRemove, mode.Timing), true
			}
		}
	}
	return nil
}

// removeOrdinary removes, in one step, those of the timings that need no successor.
func (d *draft) removeOrdinary(timings []timing.Timing) error {
	return d.remove(slices.DeleteFunc(slices.Clone(timings), d.isPreferredOrFirst)...)
}

// removeEach removes those of the timings that are still listed, and finds successors for them.
func (d *draft) removeEach(timings []timing.Timing) error {
	for _, t := range timings {
		if !d.lists(t) {
			continue
		}
		if err := d.remove(t); err != nil {
			return err
		}
	}
	return nil
}

func (d *draft) remove(timings ...timing.Timing) error {
	if len(timings) == 0 {
		return nil
	}
	for _, t := range timings {
		d.reportMode(ModeRemoved, t, "removed %s (%s)", t, t.PixelClock)
	}
	err := d.findSuccessors(timings[0])
	if err == nil {
		err = d.removeTimings(timings)
	}
	switch {
	case err == nil:
		return nil
	case len(timings) > 1:
		return fmt.Errorf("cannot remove %s and %d more: %w", timings[0], len(timings)-1, err)
	default:
		return fmt.Errorf("cannot remove %s: %w", timings[0], err)
	}
}

func (d *draft) removeTimings(timings []timing.Timing) error {
	before, wasFlagged := d.EDID, len(d.flaggedInDisplayID()) > 0
	removed, marked := setOf(timings), setOf(d.toRemove)
	if err := d.removeEntries(where(d.Entries(), func(e modelist.Entry) bool { return removed[e.Timing] })); err != nil {
		return err
	}
	if slices.ContainsFunc(d.Modes, func(m edid.Mode) bool { return removed[m.Timing] }) {
		return errors.New("the block that lists it is damaged")
	}
	// One descriptor of a video format block names several rates.
	for _, mode := range before.Modes {
		if !marked[mode.Timing] && !d.lists(mode.Timing) {
			if _, err := d.list(addition{Request: encode.Request{Timing: mode.Timing}}); err != nil {
				return fmt.Errorf("%s shares its bytes and fits nowhere else: %w", mode.Timing, err)
			}
		}
	}
	if preferred, ok := d.preferred(); ok && wasFlagged && len(d.flaggedInDisplayID()) == 0 {
		_ = d.tryInSmallStore(func(trial *draft) error { return trial.flagInDisplayID(preferred) }) // without it, lint reports the lack
	}
	if len(d.Modes) == 0 {
		return errors.New("it is the last mode")
	}
	return d.verify(before, intent{removed: d.toRemove, preference: true, ignore: func(c *edid.Capabilities) {
		// The last mode that takes 4:2:0 takes that format with it.
		c.Formats = slices.DeleteFunc(slices.Clone(c.Formats), func(f edid.Format) bool { return f.Encoding == pixel.YCbCr420 })
		if c.HDMI != nil {
			c.HDMI = new(*c.HDMI)
			c.HDMI.Features = nil // and the last HDMI VIC a flag
		}
	}})
}

// removeEntries takes entries out of their blocks, and the blocks that they leave empty out of the EDID.
func (d *draft) removeEntries(entries []modelist.Entry) error {
	gone := d.videoIndexes(entries)
	emptied := map[field.Layout]bool{}
	var last modelist.Location
	for _, entry := range slices.Backward(entries) {
		switch holder := entry.Holder.(type) {
		case *descriptor.Detailed:
			emptied[holder] = true
		case modelist.Remover:
			if entry.Location != last { // the rates of one video format share it
				emptied[entry.Holder.(field.Layout)] = holder.RemoveMode(entry.Index)
			}
		default:
			return errors.New("a DisplayID stereo block names it")
		}
		if hdmi, ok := entry.Holder.(*cta.HDMIVendor); ok && len(hdmi.HDMIVICs) == 0 {
			for _, forum := range edid.All[*cta.HDMIForum](d.Structure) {
				forum.Features = without(forum.Features, cta.UHDVIC)
			}
		}
		last = entry.Location
	}
	d.deleteCTABlocks(func(b *cta.DataBlock) bool { return emptied[b.Body] })
	d.deleteDisplayIDBlocks(func(b *displayid.DataBlock) bool { return emptied[b.Body] })
	d.deleteDescriptors(func(x *descriptor.Descriptor) bool {
		codes, isCodes := x.Body.(*descriptor.CVTCodes)
		return emptied[x.Body] || isCodes && emptied[&codes.Codes]
	})
	for _, vtb := range edid.All[*edid.VTB](d.Structure) {
		vtb.Detailed = slices.DeleteFunc(vtb.Detailed, func(x descriptor.Descriptor) bool { return emptied[x.Body] })
		if _, changed := emptied[&vtb.Standard]; changed {
			vtb.Standard = without(vtb.Standard, modelist.UnusedStandard)
		}
	}
	d.removeVideoIndexes(gone)
	return d.commit()
}

// without returns a copy of a list less some values. Capabilities share the lists of the blocks, so none is changed in place.
func without[T comparable](list []T, values ...T) []T {
	return slices.DeleteFunc(slices.Clone(list), func(item T) bool { return slices.Contains(values, item) })
}
