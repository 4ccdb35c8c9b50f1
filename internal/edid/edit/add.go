package edit

import (
	"errors"
	"fmt"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/encode"
	"displayd/internal/timing"
)

// wishFor returns the timing that a MODE stands for: the monitor's own, or else a new one.
func (d *draft) wishFor(spec timing.Spec) (wish encode.Wish, known bool, err error) {
	survivors := d.survivors()
	if spec.Preferred || spec.Size.Width > 0 {
		var preferred *timing.Timing
		if t, ok := d.preferred(); ok && slices.Contains(survivors, t) {
			preferred = &t
		}
		if resolved, err := spec.Resolve(survivors, preferred); err == nil && resolved.Listed >= 0 {
			return encode.Wish{Timing: survivors[resolved.Listed], Origin: timing.OriginMonitor, Named: true}, true, nil
		}
	}
	if wish, err = encode.Choose(spec, d.Capabilities.Input.Interface); err != nil {
		return wish, false, err
	}
	if slices.Contains(d.doomed, wish.Timing) || slices.Contains(d.doomed, wish.Coarse()) {
		return wish, false, errors.New("it is also to be removed")
	}
	return wish, d.lists(wish.Timing), nil
}

func (d *draft) add(spec timing.Spec) error {
	wish, known, err := d.wishFor(spec)
	if err != nil {
		return err
	}
	if known {
		mode, _ := findMode(d.EDID, wish.Timing)
		only := ""
		if mode.YCbCr420 == edid.Only420 {
			only = ", for YCbCr 4:2:0 only"
		}
		d.note("%s is already listed%s, as %s at %s.", spec, only, wish.Timing, wish.PixelClock)
		return nil
	}
	d.widenLimits(wish.Timing)
	placed, err := d.place(addition{Wish: wish})
	if err != nil && !wish.Named && wish.PixelClock%encode.ClockStep != 0 {
		wish.Named = true
		if placed, err = d.place(addition{Wish: wish}); err == nil {
			d.note("The clock of %s is rounded from %s, since this EDID holds clocks only in steps of 10 kHz.", wish.Timing, wish.PixelClock)
		}
	}
	if err != nil {
		return err
	}
	d.reportMode(ModeAdded, placed.Timing, "added %s (%s, %s) as %s", placed.Timing, wish.Origin, placed.PixelClock, placed.as)
	return nil
}

// addition is a mode to be listed.
type addition struct {
	encode.Wish
	// descriptor is set for a detailed timing that is being moved, and keeps its sync, stereo and size.
	descriptor *encode.Descriptor
}

// placement is a mode as it was listed.
type placement struct {
	timing.Timing
	as string
}

// way is one way to list a mode. put returns the timing as it was written.
type way struct {
	name string
	put  func(*draft, addition) (timing.Timing, error)
}

// errUnsuited is from a way that is not meant for the mode, which explains no refusal.
var errUnsuited = errors.New("unsuited")

// place lists a mode in the first way that changes nothing else and adds no
// lint error, or failing that in the one that adds the fewest.
func (d *draft) place(mode addition) (placement, error) {
	ways := []way{
		{"an established timing", (*draft).putEstablished},
		{"a VIC", (*draft).putVIC},
		{"a standard timing", (*draft).putStandard},
		{"a detailed timing in the base block", (*draft).putInBase},
		{"a detailed timing in the CTA-861 extension", (*draft).putInCTA},
		{"a DisplayID timing", (*draft).putInDisplayID},
		{"a detailed timing in the VTB extension", (*draft).putInVTB},
		{"a detailed timing in a new CTA-861 extension", (*draft).putInNewCTA},
		{"a timing in a new DisplayID extension", (*draft).putInNewDisplayID},
		{"a detailed timing in a new VTB extension", (*draft).putInNewVTB},
	}
	var best *draft
	var placed placement
	const worseThanLint = 1000
	var fewest int
	reason := errNoRoom
	for _, way := range ways {
		twin := d.clone()
		t, err := way.put(twin, mode)
		if err == nil {
			err = twin.verify(d.EDID, intent{added: []timing.Timing{t}, preference: !d.namesPreferred()})
		}
		if err != nil {
			if !errors.Is(err, errUnsuited) {
				reason = fmt.Errorf("as %s, %w", way.name, err)
			}
			continue
		}
		count := countNewErrors(d.EDID, twin.EDID)
		if len(d.Modes) > 0 && twin.Modes[0].Timing != d.Modes[0].Timing && d.Modes[0].Preferred {
			count += worseThanLint // where no mode is marked, the order of the modes decides
		}
		if best == nil || count < fewest {
			best, placed, fewest = twin, placement{t, way.name}, count
		}
		if fewest == 0 {
			break
		}
	}
	if best == nil {
		return placed, reason
	}
	*d = *best
	return placed, nil
}
