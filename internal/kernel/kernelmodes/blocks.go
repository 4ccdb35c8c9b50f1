package kernelmodes

import (
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/descriptor"
	"displayd/internal/edid/displayid"
	"displayd/internal/edid/field"
	"displayd/internal/edid/modelist"
	"displayd/internal/kernel/quirk"
	"displayd/internal/video/timing"
)

// contents is the parts of an EDID that Linux gets to see.
type contents struct {
	base        *edid.Base
	descriptors []*descriptor.Descriptor
	ctaBlocks   []*cta.DataBlock
	hasCTA      bool

	displayIDTimings []*modelist.TypeVII
	formulaTimings   []timing.Timing
	headset          bool
}

func (p *prober) readBlocks(e *edid.EDID) {
	switch p.base = e.Base; {
	case edid.Checksum(append([]byte(edid.Header), e.Block(0)[len(edid.Header):]...)) != 0: // Linux mends the header first
		p.fault(BadChecksum, 0)
		return
	case p.base.Version != 1:
		p.fault(UnknownVersion, 0)
		return
	}
	p.descriptors = slices.Clone(p.base.Descriptors[:])
	extensions := p.keptExtensions(e)
	for _, x := range extensions {
		switch v := x.Body.(type) {
		case *cta.Extension:
			p.readCTA(x, v)
		case *edid.VTB:
			for i := 0; v.Version == 1 && i < min(len(v.Detailed), 6); i++ {
				p.descriptors = append(p.descriptors, &v.Detailed[i])
			}
		}
	}
	p.readDisplayID(extensions)
}

// keptExtensions drops those with a bad checksum, but for CTA ones, where Linux forgives it.
func (p *prober) keptExtensions(e *edid.EDID) (kept []*edid.Extension) {
	firstBad := 0
	for _, x := range e.Extensions {
		switch {
		case x.Raw.All(0):
			p.fault(MissingBlock, x.Block)
		case x.ChecksumError != 0 && x.Tag != edid.TagCTA:
			p.fault(BadChecksum, x.Block)
		default:
			kept = append(kept, x)
			continue
		}
		if firstBad == 0 {
			firstBad = x.Block
		}
	}
	if firstBad == 0 {
		if announcedBlocks(e) > e.BlockCount() {
			p.fault(MissingBlock, e.BlockCount())
		}
		return kept
	}
	// While it moves the others up, Linux forgets the blocks that only an HDMI Forum override counts.
	for len(kept) > 0 && kept[len(kept)-1].Block > p.base.Extensions {
		p.Faults = append(p.Faults, Fault{Reason: BadChecksum, Block: firstBad, Lost: kept[len(kept)-1].Block})
		kept = kept[:len(kept)-1]
	}
	return kept
}

// announcedBlocks returns how many blocks the EDID speaks of. When Linux removes a
// bad block it corrects the base block's count, but not an override or a block map.
func announcedBlocks(e *edid.EDID) int {
	mapped := 0
	if blockMap := edid.First[*edid.BlockMap](e.Structure); blockMap != nil {
		mapped = 2 // the base block and the map
		for _, tag := range blockMap.Tags {
			if tag == edid.TagCTA || tag == edid.TagDisplayID {
				mapped++
			}
		}
	}
	return max(e.DeclaredBlocks(), mapped)
}

func (p *prober) readCTA(x *edid.Extension, v *cta.Extension) {
	p.hasCTA = true
	if v.HasImpossibleOffset() {
		p.fault(BadLength, x.Block)
		return
	}
	p.addCTABlocks(v.Blocks, v.DescriptorOffset)
	p.descriptors = append(p.descriptors, v.Descriptors...)
	// Linux reads on past an empty slot.
	for at := v.DescriptorOffset + len(v.Descriptors)*descriptor.Size; v.DescriptorOffset > 0 && at+descriptor.Size <= len(x.Raw); at += descriptor.Size {
		if slot := x.Part(at, descriptor.Size); !slot.Raw.All(0) {
			p.descriptors = append(p.descriptors, descriptor.Parse(slot, p.base.Revision))
		}
	}
}

// addCTABlocks leaves out a data block that runs past the end of its collection.
func (p *prober) addCTABlocks(blocks []*cta.DataBlock, end int) {
	for _, b := range blocks {
		if b.Offset+b.Length() < end {
			p.ctaBlocks = append(p.ctaBlocks, b)
		} else {
			p.fault(BadLength, b.Block)
		}
	}
}

// readDisplayID stops at the first bad section, so that sound ones after it are lost too.
func (p *prober) readDisplayID(extensions []*edid.Extension) {
	var stop *Fault
	first := true
	for _, x := range extensions {
		switch section, ok := x.Body.(*displayid.Section); {
		case !ok:
			continue
		case stop != nil:
		case section.Length > displayid.MaxLength:
			stop = &Fault{Reason: BadLength, Block: x.Block}
		case section.ChecksumError != 0 && !p.Quirks.Has(quirk.IgnoreDisplayIDChecksum):
			stop = &Fault{Reason: BadChecksum, Block: x.Block}
		default:
			p.readSection(section)
			p.headset = p.headset || first && section.Version == displayid.Version2 && section.IsHeadset()
			first = false
			continue
		}
		stop.Lost = x.Block
		p.Faults = append(p.Faults, *stop)
	}
}

func (p *prober) readSection(section *displayid.Section) {
	for _, b := range section.Blocks {
		p.readDisplayIDBlock(b)
	}
	// Linux takes padding for empty data blocks, and reads on past it.
	const headerSize = 3
	for rest := section.Rest; !rest.Raw.All(0); {
		size := headerSize + rest.Raw.At(2)
		if size > len(rest.Raw) {
			p.fault(BadLength, rest.Block)
			return
		}
		b := new(displayid.DataBlock)
		field.Parse(b, rest.Part(0, size))
		p.readDisplayIDBlock(b)
		rest = rest.Part(size, len(rest.Raw))
	}
}

func (p *prober) readDisplayIDBlock(b *displayid.DataBlock) {
	if b.Tag == displayid.TagCTA {
		p.hasCTA = true
		p.addCTABlocks(b.CTABlocks(), b.Offset+len(b.Raw))
	}
	switch v, _ := b.Body.(*displayid.Timings); {
	case b.Tag == displayid.TagTypeIX || b.Tag == displayid.TagTypeX:
		p.readFormulaTimings(b)
	case b.Tag != displayid.TagTypeI && b.Tag != displayid.TagTypeVII:
	case len(b.Payload())%modelist.TypeVIISize == 0:
		for _, record := range v.Timings {
			if t, ok := record.(*modelist.TypeVII); ok {
				p.displayIDTimings = append(p.displayIDTimings, t)
			}
		}
	case v.ExtraBytes == 0: // longer timings are sound, though Linux does not know them
		p.fault(BadLength, b.Block)
	}
}

// readFormulaTimings is add_displayid_formula_modes. It knows only six-byte timings, and only CVT's first two blankings.
func (p *prober) readFormulaTimings(b *displayid.DataBlock) {
	const size, reduced = 6, 1
	if p.era < DisplayIDFormulas || b.Raw.Bits(1, 6, 4) != 0 || len(b.Payload())%size != 0 {
		return
	}
	for v := range slices.Chunk(b.Payload(), size) {
		word := func(at int) int { return int(v[at]) | int(v[at+1])<<8 }
		if blanking := v[0] & 0b111; blanking <= reduced {
			p.formulaTimings = append(p.formulaTimings, cvt(word(1)+1, word(3)+1, int(v[5])+1, blanking == reduced))
		}
	}
}
