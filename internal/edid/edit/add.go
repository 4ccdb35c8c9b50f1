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

func (d *draft) putEstablished(mode addition) (timing.Timing, error) {
	bit, ok := encode.EstablishedBit(mode.Timing)
	if !ok {
		return mode.Timing, errUnsuited
	}
	d.base()[encode.AtEstablished+bit.Offset] |= bit.Mask
	return mode.Timing, nil
}

func (d *draft) putStandard(mode addition) (timing.Timing, error) {
	code, ok := encode.DMTCode(mode.Timing, d.revision())
	for slot := range slices.Chunk(d.base()[encode.AtStandard:encode.AtDescriptors], encode.StandardSize) {
		if ok && slot[0] <= encode.UnusedStandard[0] {
			copy(slot, code[:])
			return mode.Timing, nil
		}
	}
	return mode.Timing, errUnsuited
}

// putVIC appends to the last video block, so that no VIC changes its position.
func (d *draft) putVIC(mode addition) (timing.Timing, error) {
	entry, ok := encode.VICOf(mode.Timing)
	video := d.ctaData(cta.KindVideo)
	if !ok || len(video) == 0 {
		return mode.Timing, errUnsuited
	}
	last := video[len(video)-1]
	return mode.Timing, d.setPayload(last, append(slices.Clone(last.Payload()), byte(entry.VIC)))
}

// detailed returns a mode as a detailed timing, with the picture's size as the first one gives it.
func (d *draft) detailed(mode addition) (encode.Descriptor, timing.Timing, error) {
	if mode.descriptor != nil {
		return *mode.descriptor, mode.Timing, nil
	}
	size := edid.Size{WidthMM: 10 * int(d.base()[encode.AtSize]), HeightMM: 10 * int(d.base()[encode.AtSize+1])}
	if size.WidthMM == 0 || size.HeightMM == 0 {
		size = edid.Size{}
	}
	if model, ok := firstOf(d.detailedTimings()); ok {
		// One that disagrees with the base block by a centimetre is a fault that need not be repeated.
		given := model.Detailed()
		if max(given.WidthMM-size.WidthMM, size.WidthMM-given.WidthMM, given.HeightMM-size.HeightMM, size.HeightMM-given.HeightMM) < 10 {
			size = edid.Size{WidthMM: given.WidthMM, HeightMM: given.HeightMM}
		}
	}
	descriptor, err := encode.Detailed(mode.Coarse(), size)
	return descriptor, mode.Coarse(), err
}

// usedDescriptors returns the base block's descriptors less one that is unused, and false if none is.
func (d *draft) usedDescriptors() ([]encode.Descriptor, bool) {
	descriptors := d.base().Descriptors()
	i := slices.IndexFunc(descriptors, func(x encode.Descriptor) bool {
		return x == encode.Descriptor{} || x == encode.DisplayDescriptor(edid.DescriptorDummy)
	})
	if i < 0 {
		return descriptors, false
	}
	return slices.Delete(descriptors, i, i+1), true
}

// insertInBase puts a detailed timing before the descriptor in a slot.
func (d *draft) insertInBase(slot int, descriptor encode.Descriptor) error {
	descriptors, hasRoom := d.usedDescriptors()
	if !hasRoom {
		return errNoRoom
	}
	position := d.detailedPosition(0, encode.AtDescriptors+slot*encode.DescriptorSize)
	d.base().SetDescriptors(slices.Insert(descriptors, min(slot, len(descriptors)), descriptor))
	if err := d.refresh(); err != nil {
		return err
	}
	return d.renumber(encode.FirstDetailedReference, func(old int) int {
		if old >= position {
			return old + 1
		}
		return old
	})
}

func (d *draft) putInBase(mode addition) (timing.Timing, error) {
	descriptor, t, err := d.detailed(mode)
	if err != nil {
		return t, err
	}
	slot := slices.IndexFunc(d.base().Descriptors(), func(x encode.Descriptor) bool { return !x.IsTiming() })
	if slot < 0 {
		return t, errNoRoom
	}
	return t, d.insertInBase(slot, descriptor)
}

// putInCTA appends to the last CTA extension, so that no detailed timing changes its position.
func (d *draft) putInCTA(mode addition) (timing.Timing, error) {
	descriptor, t, err := d.detailed(mode)
	blocks := d.extensions(edid.TagCTA)
	if err != nil || len(blocks) == 0 {
		return t, errUnsuited
	}
	block := blocks[len(blocks)-1]
	at := d.ctaEnd(block)
	if other, ok := firstOf(where(d.Descriptors(), func(x edid.Descriptor) bool { return x.Block == block && !x.IsTiming() })); ok {
		at = other.Offset
	}
	return t, d.spliceCTA(block, at, 0, descriptor[:], false)
}

// putInNewCTA adds only to an EDID that has a CTA extension: a first one changes how drivers treat a monitor.
func (d *draft) putInNewCTA(mode addition) (timing.Timing, error) {
	descriptor, t, err := d.detailed(mode)
	model, ok := firstOf(d.extensions(edid.TagCTA))
	if err != nil || !ok {
		return t, errUnsuited
	}
	block, _ := encode.CTA{Flags: d.blocks[model][encode.AtCTAFlags], Descriptors: []encode.Descriptor{descriptor}}.Block()
	return t, d.appendBlock(block)
}

func (d *draft) putInVTB(mode addition) (timing.Timing, error) {
	descriptor, t, err := d.detailed(mode)
	block, ok := firstOf(d.extensions(edid.TagVTB))
	if err != nil || !ok {
		return t, errUnsuited
	}
	return t, d.spliceVTB(block, vtbStart+int(d.blocks[block][vtbCounts])*encode.DescriptorSize, 0, descriptor[:])
}

func (d *draft) putInNewVTB(mode addition) (timing.Timing, error) {
	descriptor, t, err := d.detailed(mode)
	if err != nil && !t.Interlaced {
		return t, errUnsuited // DisplayID holds more, so its reason is the one that counts
	} else if err != nil {
		return t, err
	}
	block, _ := encode.VTB{Detailed: []encode.Descriptor{descriptor}}.Block()
	return t, d.appendBlock(block)
}

// displayIDVersion returns the version that a DisplayID timing is written in.
func (d *draft) displayIDVersion() byte {
	if block, ok := firstOf(d.extensions(edid.TagDisplayID)); ok {
		return byte(displayid.Section{Bytes: d.blocks[block][:]}.Version())
	}
	return encode.DisplayID2
}

func (d *draft) displayIDTiming(wish encode.Wish, preferred bool) ([]byte, timing.Timing, error) {
	t := wish.Timing
	if d.displayIDVersion() < encode.DisplayID2 {
		t = wish.Coarse()
	}
	encoded, err := encode.DisplayIDTiming(t, d.displayIDVersion(), preferred)
	return encoded, t, err
}

func (d *draft) putInDisplayID(mode addition) (timing.Timing, error) {
	encoded, t, err := d.displayIDTiming(mode.Wish, false)
	if err != nil {
		return t, errUnsuited
	}
	return t, d.addToSections(encoded)
}

func (d *draft) putInNewDisplayID(mode addition) (timing.Timing, error) {
	encoded, t, err := d.displayIDTiming(mode.Wish, false)
	if err != nil {
		return t, err
	}
	var timings [][]byte
	// DisplayID has to name a preferred timing, so a first section repeats the EDID's.
	if preferred, ok := d.preferred(); ok && d.namesPreferred() && preferred.VSync != timing.Unspecified && len(d.extensions(edid.TagDisplayID)) == 0 {
		if repeated, err := encode.DisplayIDTiming(preferred, encode.DisplayID2, true); err == nil {
			timings = append(timings, repeated)
		}
	}
	return t, d.appendSection(append(timings, encoded))
}

// addToSections puts a timing into the first DisplayID section that has room.
func (d *draft) addToSections(encoded []byte) error {
	tag := encode.TimingTag(d.displayIDVersion())
	// Other options give the timings' flags other meanings.
	for _, b := range where(d.DisplayIDBlocks(), func(b displayid.DataBlock) bool {
		return b.Tag() == tag && b.Bytes.At(1) <= 1 && len(b.Payload())%displayid.TypeVIISize == 0
	}) {
		if d.replaceDisplayIDData(b, slices.Concat(b.Bytes, encoded)) == nil {
			return nil
		}
	}
	for _, block := range d.extensions(edid.TagDisplayID) {
		if d.spliceSection(block, d.sectionEnd(block), 0, slices.Concat([]byte{byte(tag), 0, byte(len(encoded))}, encoded)) == nil {
			return nil
		}
	}
	return errNoRoom
}

// appendSection adds a DisplayID extension with one or two timings.
func (d *draft) appendSection(timings [][]byte) error {
	section := encode.FirstSection(d.base(), encode.Product{})
	if others := d.extensions(edid.TagDisplayID); len(others) > 0 {
		section = encode.Section{Version: d.displayIDVersion()}
		d.blocks[others[0]][encode.AtSectionCount] = byte(len(others))
		d.sealSection(others[0])
	}
	for _, encoded := range timings {
		section, _ = section.WithTiming(encoded) // two always fit
	}
	block, _ := section.Block()
	return d.appendBlock(block)
}

// isDetailed reports whether an entry is a detailed timing of the base block or of a CTA extension.
func isDetailed(entry listed.Entry) bool { return entry.Sources == listed.FromDetailed }
