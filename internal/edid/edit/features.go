package edit

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/displayid"
	"displayd/internal/video/timing"
)

// Features are the changes to what a monitor can do, apart from its modes. A nil or zero field changes nothing.
type Features struct {
	// VRR and VRange are in Hz, HRange is in kHz.
	VRR, VRange, HRange *Range
	MaxClock            timing.KHz
	Size                *edid.Size
	HDMI, Audio, HDR    bool
	Luminance           Luminance

	DropVRR, DropAudio, DropHDR bool
}

// Range is a range of rates.
type Range struct{ Min, Max int }

func (r Range) String() string { return fmt.Sprintf("%d-%d", r.Min, r.Max) }

// setFeatures drops before it adds, to make room.
func (d *draft) setFeatures(f Features) error {
	if f.VRR != nil && f.DropVRR || f.Audio && f.DropAudio || (f.HDR || f.Luminance != Luminance{}) && f.DropHDR {
		return errors.New("a feature cannot be both added and dropped")
	}
	hadCTA := len(d.ctaExtensions()) > 0
	for _, step := range []struct {
		wanted bool
		what   string
		do     func() error
	}{
		{f.DropVRR, "drop variable refresh", d.dropVRR},
		{f.DropAudio, "drop audio", d.dropAudio},
		{f.DropHDR, "drop HDR", d.dropHDR},
		{f.VRange != nil || f.HRange != nil || f.MaxClock != 0, "set the range limits", func() error { return d.setLimits(f) }},
		{f.HDMI, "add an HDMI block", func() error { return d.addHDMI(f.HDR || f.Luminance != Luminance{}) }},
		{f.VRR != nil, "set variable refresh", func() error { return d.setVRR(*f.VRR, f.VRange) }},
		{f.Size != nil, "set the size", func() error { return d.setSize(*f.Size) }},
		{f.Audio, "add audio", d.addAudio},
		{f.HDR, "add HDR", d.addHDR},
		{f.Luminance != Luminance{}, "set the luminances", func() error { return d.setLuminance(f.Luminance) }},
	} {
		if !step.wanted {
			continue
		}
		if err := step.do(); err != nil {
			return fmt.Errorf("cannot %s: %w", step.what, err)
		}
	}
	if !hadCTA && len(d.ctaExtensions()) > 0 {
		d.addSafeMode()
		if edid.First[*displayid.CTA](d.Structure) != nil {
			// Some readers take the CTA header's flags from the first data blocks that they meet.
			_ = d.try((*draft).putCTAFirst) // the order is no fault by the standard
		}
	}
	return nil
}

// addSafeMode lists 640x480@60, which CTA-861 demands of every sink with its extension.
func (d *draft) addSafeMode() {
	vga, _ := timing.VIC(1)
	if d.Base.Established.Has(vga.Timing) || slices.Contains(d.toRemove, vga.Timing) {
		return
	}
	_ = d.try(func(trial *draft) error { // without it, lint reports the lack
		// Inside wider limits Linux would infer more modes, and EDID 1.4 lets a listed one lie outside.
		if d.Base.Revision < 4 || !d.Base.ContinuousFrequency {
			trial.widenRange(vga.Timing)
		}
		before := trial.EDID
		trial.load(trial.Data)
		trial.Base.Established.Add(vga.Timing)
		trial.reportMode(ModeAdded, vga.Timing, "added %s, which an EDID with a CTA-861 extension has to list", vga.Timing)
		return trial.verify(before, intent{added: []timing.Timing{vga.Timing}})
	})
}

// change makes a change that may touch no mode, and no capability but those that ignore clears.
func (d *draft) change(ignore func(*edid.Capabilities), do func() error) error {
	before := d.EDID
	d.load(d.Data) // before's capabilities point into the blocks
	if err := do(); err != nil {
		return err
	}
	return d.verify(before, intent{ignore: ignore})
}

// drop takes a feature out, and says so if it was not there.
func (d *draft) drop(kind Kind, feature string, ignore func(*edid.Capabilities), do func()) error {
	before := d.Data
	err := d.change(ignore, func() error { do(); return nil })
	if bytes.Equal(before, d.Data) {
		d.note("The EDID offers no %s.", feature)
	} else {
		d.report(kind, "dropped %s", feature)
	}
	return err
}
