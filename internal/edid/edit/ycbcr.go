package edit

import (
	"bytes"
	"errors"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/displayid"
	"displayd/internal/edid/encode"
	"displayd/internal/edid/listed"
	"displayd/internal/pixel"
)

// dropYCbCr leaves RGB as the only encoding. Modes that take only 4:2:0 go with it.
func (d *draft) dropYCbCr() error {
	start := d.Data
	for _, mode := range d.Modes {
		if mode.YCbCr420 == edid.Only420 && !slices.ContainsFunc(d.entriesOf(mode.Timing), d.offersRGB) {
			d.doomed = append(d.doomed, mode.Timing)
			if err := d.remove(mode.Timing); err != nil {
				return err
			}
		}
	}
	before := d.EDID
	d.clearYCbCrFlags()
	if err := d.refresh(); err != nil {
		return err
	}
	// From the back, since a removal moves what follows it.
	for _, b := range slices.Backward(d.ctaData(cta.KindYCbCr420Video, cta.KindYCbCr420Map)) {

		if err := d.replaceCTAData(b, nil); err != nil {
			return err
		}
	}
	err := d.verify(before, intent{ycbcr: true, blank: func(c *edid.Capabilities) {
		c.Formats, c.Colorimetry, c.HDMI = c.Formats[:min(len(c.Formats), 1)], nil, nil
	}})
	switch {
	case err != nil:
		return err
	case slices.ContainsFunc(d.Capabilities.Formats, func(f edid.Format) bool { return f.Encoding != pixel.RGB }):
		return errors.New("a block that cannot be changed still offers it")
	case bytes.Equal(start, d.Data):
		d.note("The EDID offers no YCbCr.")
	default:
		d.report(YCbCrDropped, "dropped YCbCr 4:4:4, 4:2:2 and 4:2:0")
	}
	return nil
}

// offersRGB reports whether an entry lists its mode in its own right, and not just for 4:2:0 or as a reference.
func (d *draft) offersRGB(entry listed.Entry) bool {
	b, _ := d.ctaDataAround(entry.Place)
	return b.Kind != cta.KindYCbCr420Video && b.Kind != cta.KindPreference && b.Kind != cta.KindNativeResolution
}

func clearBits(data []byte, index int, mask byte) {
	if index < len(data) {
		data[index] &^= mask
	}
}

func (d *draft) clearYCbCrFlags() {
	if d.revision() >= 4 && d.base()[edid.AtInput]&encode.InputDigital != 0 {
		d.base()[edid.AtFeatures] &^= encode.FeatureYCbCr444 | encode.FeatureYCbCr422
	}
	for _, block := range d.extensions(edid.TagCTA) {
		d.blocks[block][encode.AtCTAFlags] &^= encode.CTAYCbCr444 | encode.CTAYCbCr422
	}
	const deep444, deep420, native420DSC, yccColorimetry, formats420, codes420 = 0x08, 0x07, 0x40, 0x6f, 0x80, 0x20
	for b := range d.CTABlocks() {
		switch b.Kind {
		case cta.KindHDMI:
			clearBits(d.bytesOf(b), 6, deep444)
		case cta.KindHDMIForum, cta.KindSinkCapability:
			clearBits(d.bytesOf(b), 7, deep420)
			clearBits(d.bytesOf(b), 11, native420DSC)
		case cta.KindColorimetry:
			clearBits(d.payloadOf(b), 0, yccColorimetry)
		case cta.KindVideoFormat:
			clearBits(d.payloadOf(b), 0, formats420)
		case cta.KindTypeVIII:
			clearBits(d.payloadOf(b), 0, codes420)
		}
	}
	for b := range d.DisplayIDBlocks() {
		data := d.blocks[b.Block][b.Offset : b.Offset+len(b.Bytes)]
		payload := data[displayid.HeaderSize:]
		switch b.Tag() {
		case displayid.TagInterface:
			clear(payload[min(3, len(payload)):min(5, len(payload))])
		case displayid.TagInterfaceFeatures:
			clear(payload[min(1, len(payload)):min(5, len(payload))])
		case displayid.TagTypeVIII:
			clearBits(data, 1, codes420)
		}
	}
	// Type VII and Type X timings each carry a flag of their own.
	for _, entry := range where(d.Entries(), func(e listed.Entry) bool { return e.YCbCr420 == edid.Also420 }) {
		if entry.Size >= displayid.TypeVIISize {
			clearBits(d.blocks[entry.Block][:], entry.Offset+encode.AtTimingOptions, 0x80)
		} else if entry.Size >= displayid.TypeXSize {
			clearBits(d.blocks[entry.Block][:], entry.Offset, 0x80)
		}
	}
	for _, block := range d.extensions(edid.TagDisplayID) {
		d.sealSection(block)
	}
}
