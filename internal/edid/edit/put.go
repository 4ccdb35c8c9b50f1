package edit

import (
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/descriptor"
	"displayd/internal/edid/encode"
	"displayd/internal/edid/modelist"
)

func (d *draft) putEstablished(mode addition) error {
	if !d.Base.Established.Add(mode.Timing) {
		return errUnsuited
	}
	return nil
}

func (d *draft) putStandard(mode addition) error {
	code, ok := modelist.StandardOfDMT(mode.Timing, d.Base.Revision)
	slot := slices.IndexFunc(d.Base.Standard, modelist.Standard.IsUnused)
	if !ok || slot < 0 {
		return errUnsuited
	}
	d.Base.Standard[slot] = code
	return nil
}

// putVIC appends to the last video block, so that no VIC changes its position.
func (d *draft) putVIC(mode addition) error {
	entry, ok := encode.VICOf(mode.Timing)
	videos := d.VideoBlocks()
	if !ok || len(videos) == 0 {
		return errUnsuited
	}
	last := videos[len(videos)-1]
	last.SVDs = append(last.SVDs, cta.SVD(entry.VIC))
	return nil
}

// detailed returns a mode as a detailed timing.
func (d *draft) detailed(mode addition) (*descriptor.Descriptor, error) {
	if mode.moved != nil {
		return mode.moved, nil
	}
	size := d.sizeOfNewTiming()
	return descriptor.NewDetailed(mode.Rounded(), size.WidthMM, size.HeightMM)
}

// sizeOfNewTiming returns the picture's size as the first detailed timing gives it.
func (d *draft) sizeOfNewTiming() edid.Size {
	size := d.Base.Size()
	if model := edid.First[*descriptor.Detailed](d.Structure); model != nil {
		// One that disagrees with the base block by a centimetre is a fault that need not be repeated.
		if given := (edid.Size{WidthMM: model.WidthMM, HeightMM: model.HeightMM}); given.Distance(size) < 10 {
			size = given
		}
	}
	return size
}

// afterTimings returns the index of the first descriptor that is no timing, or their number.
func afterTimings(descriptors []*descriptor.Descriptor) (index int) {
	for index < len(descriptors) && descriptors[index].IsTiming() {
		index++
	}
	return index
}

func (d *draft) putInBase(mode addition) error {
	added, err := d.detailed(mode)
	if err != nil {
		return err
	}
	return d.insertInBase(afterTimings(d.Base.Descriptors[:]), added)
}

// putInCTA appends to the last CTA extension, so that no detailed timing changes its position.
func (d *draft) putInCTA(mode addition) error {
	added, err := d.detailed(mode)
	all := edid.All[*cta.Extension](d.Structure)
	if err != nil || len(all) == 0 {
		return errUnsuited
	}
	last := all[len(all)-1]
	last.Descriptors = slices.Insert(last.Descriptors, afterTimings(last.Descriptors), added)
	return nil
}

// putInNewCTA adds only to an EDID that has a CTA extension: a first one changes how drivers treat a monitor.
func (d *draft) putInNewCTA(mode addition) error {
	added, err := d.detailed(mode)
	if err != nil || edid.First[*cta.Extension](d.Structure) == nil {
		return errUnsuited
	}
	header := d.CTAHeader()
	header.Revision = cta.Revision
	return d.appendExtension(edid.TagCTA, &cta.Extension{Header: header, Descriptors: []*descriptor.Descriptor{added}})
}

func (d *draft) putInVTB(mode addition) error {
	added, err := d.detailed(mode)
	vtb := edid.First[*edid.VTB](d.Structure)
	if err != nil || vtb == nil {
		return errUnsuited
	}
	vtb.Detailed = append(vtb.Detailed, *added)
	return nil
}

func (d *draft) putInNewVTB(mode addition) error {
	added, err := d.detailed(mode)
	if err != nil && !mode.Interlaced {
		return errUnsuited // DisplayID holds more, so its reason is the one that counts
	} else if err != nil {
		return err
	}
	return d.appendExtension(edid.TagVTB, &edid.VTB{Version: 1, Detailed: []descriptor.Descriptor{*added}})
}
