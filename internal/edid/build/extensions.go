package build

import (
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/encode"
	"displayd/internal/link"
	"displayd/internal/pixel"
)

// displayIDBlocks returns as many DisplayID 2.0 sections as the modes placed there need.
func (b *builder) displayIDBlocks() []encode.Block {
	modes := b.at(DisplayID)
	if len(modes) == 0 {
		return nil
	}
	product := encode.Product{Size: b.size, PQ: b.takesPQ()}
	if b.isNative() {
		product.Native = b.modes[0].Timing
	}
	for _, encoding := range b.encodings {
		// Here 4:2:0 would hold for every timing, and not only for the VICs that have it.
		if encoding == pixel.YCbCr420 || b.isAnalog() {
			continue
		}
		depths := slices.DeleteFunc(slices.Clone(pixel.Depths[:]), func(depth pixel.Depth) bool {
			return depth > b.depth || depth < min(b.depth, 8) || b.isHDMI() && !link.TMDS.Carries(pixel.Format{Encoding: encoding, Depth: depth})
		})
		product.Formats = append(product.Formats, edid.Format{Encoding: encoding, Depths: depths})
	}
	sections := []encode.Section{encode.FirstSection(&b.base, product)}
	for _, m := range modes {
		encoded, _ := encode.DisplayIDTiming(m.Timing, encode.DisplayID2, m == b.modes[0]) // put has tried it
		if grown, fits := sections[len(sections)-1].WithTiming(encoded); fits {
			sections[len(sections)-1] = grown
		} else {
			grown, _ = encode.Section{Version: encode.DisplayID2}.WithTiming(encoded)
			sections = append(sections, grown)
		}
	}
	sections[0].Further = byte(len(sections) - 1)
	blocks := make([]encode.Block, len(sections))
	for i, section := range sections {
		blocks[i], _ = section.Block()
	}
	return blocks
}

// vtbBlocks returns as many video timing blocks as the modes placed there need.
func (b *builder) vtbBlocks() (blocks []encode.Block) {
	var last encode.VTB
	add := func(grow func(*encode.VTB)) {
		grow(&last)
		block, fits := last.Block()
		if fits && len(blocks) > 0 {
			blocks[len(blocks)-1] = block
			return
		}
		last = encode.VTB{}
		grow(&last)
		block, _ = last.Block()
		blocks = append(blocks, block)
	}
	for _, m := range b.at(VTBDetailed) {
		add(func(e *encode.VTB) { e.Detailed = append(e.Detailed, b.detailed(m)) })
	}
	for _, code := range cvtCodes(b.at(VTBCVTCode)) {
		add(func(e *encode.VTB) { e.CVTCodes = append(e.CVTCodes, code) })
	}
	for _, m := range b.at(VTBStandard) {
		add(func(e *encode.VTB) { e.Standard = append(e.Standard, [encode.StandardSize]byte(m.code)) })
	}
	return blocks
}
