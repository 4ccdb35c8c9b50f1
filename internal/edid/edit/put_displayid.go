package edit

import (
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/displayid"
	"displayd/internal/edid/encode"
	"displayd/internal/timing"
)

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
