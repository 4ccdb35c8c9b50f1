package edid

import (
	"cmp"
	"slices"
	"strings"

	"displayd/internal/edid/cta"
	"displayd/internal/edid/descriptor"
	"displayd/internal/edid/displayid"
	"displayd/internal/edid/field"
	"displayd/internal/kernel/quirk"
)

// wholeBlocks are the bodies of the data blocks that are not cut short, which alone count for the capabilities.
type wholeBlocks []field.Layout

// first returns the first body of one type, or nil.
func first[T field.Layout](blocks wholeBlocks) (none T) {
	for _, body := range blocks {
		if v, ok := body.(T); ok {
			return v
		}
	}
	return none
}

func (e *EDID) readCapabilities() {
	c, base := &e.Capabilities, e.Base
	c.Manufacturer, c.ProductCode, c.SerialNumber = base.Manufacturer, base.ProductCode, base.SerialNumber
	c.Version, c.Date, c.Input, c.Gamma = base.VersionName(), base.Date(), base.Input(), base.Gamma
	if base.Chromaticity != (Chromaticity{}) {
		c.Chromaticity = new(base.Chromaticity)
	}

	e.mergeDescriptors()
	if e.CTAHeader().BasicAudio {
		c.audio().Basic = true
	}
	var blocks wholeBlocks
	for b := range e.CTABlocks() {
		if !b.IsShort() {
			c.mergeCTA(b)
			blocks = append(blocks, b.Body)
		}
	}
	blocks = append(blocks, e.mergeDisplayID()...)
	c.NonDesktop = c.NonDesktop || c.Quirks().Has(quirk.NonDesktop)

	if vendor, forum := first[*cta.HDMIVendor](blocks), first[*cta.HDMIForum](blocks); vendor != nil || forum != nil {
		c.HDMI = cta.MergeHDMI(vendor, forum)
		if c.Input.Digital && c.Input.Interface == "" {
			c.Input.Interface = InterfaceHDMI
		}
	}
	c.mergeHDR(blocks)
	var size Size
	if size, c.AspectRatio = e.size(blocks); size != (Size{}) {
		c.Size = &size
	}
	c.Formats, c.VRR = e.formats(blocks), e.vrr(blocks)
	if len(e.Modes) > 0 && e.Modes[0].Preferred {
		c.PreferredMode = new(e.Modes[0].Report())
	}
	if native := e.nativeMode(blocks); native != nil {
		c.NativeMode = new(native.Report())
	}
}

func (e *EDID) mergeDescriptors() {
	c := &e.Capabilities
	var unfinishedName field.Bytes
	for d := range e.Descriptors() {
		switch v := d.Body.(type) {
		case *descriptor.Range:
			c.RangeLimits = cmp.Or(c.RangeLimits, new(v.RangeLimits))
		case *descriptor.Text:
			switch text := v.Data.Raw.Unterminated(); {
			case d.Tag == descriptor.TagName:
				unfinishedName = c.mergeName(text, unfinishedName)
				continue
			case d.Tag == descriptor.TagSerial:
				c.SerialString = cmp.Or(c.SerialString, text.Text())
			case text.IsPrintable() && !text.All(' '):
				// Of a repeated text the last counts, since a part number follows its maker's name.
				c.Texts = append(slices.DeleteFunc(c.Texts, func(old string) bool { return old == text.Text() }), text.Text())
			}
		}
		unfinishedName = nil
	}
}

// mergeName takes the first name that is neither empty nor binary. One that fills its
// descriptor may go on in the next, so its bytes are returned for that.
func (c *Capabilities) mergeName(text, unfinished field.Bytes) field.Bytes {
	switch {
	case unfinished != nil && string(text) != string(unfinished) && text.IsPrintable():
		c.Name = field.Bytes(string(unfinished) + string(text)).Text()
	case c.Name == "" || strings.Contains(c.Name, `\x`) && len(text) > 0 && text.IsPrintable():
		c.Name = text.Text()
		if len(text) == descriptor.DataSize && text.IsPrintable() {
			return text
		}
	}
	return nil
}

func (c *Capabilities) audio() *Audio {
	if c.Audio == nil {
		c.Audio = new(Audio)
	}
	return c.Audio
}

func (c *Capabilities) hdr() *HDR {
	if c.HDR == nil {
		c.HDR = new(HDR)
	}
	return c.HDR
}

func (c *Capabilities) mergeSpeakers(speakers []string) {
	if len(speakers) > 0 && len(speakers) > len(c.audio().Speakers) {
		c.Audio.Speakers = speakers
	}
}

func (c *Capabilities) mergeCTA(b *cta.DataBlock) {
	switch v := b.Body.(type) {
	case *cta.Audio:
		c.audio().Formats = append(c.audio().Formats, v.Formats()...)
	case *cta.SpeakerAllocation:
		c.mergeSpeakers(v.Speakers)
	case *cta.Room:
		c.mergeSpeakers(v.Speakers)
	case *cta.Colorimetry:
		if c.Colorimetry == nil {
			c.Colorimetry = v.Standards
		}
	case *cta.HDRDynamic:
		for _, kind := range v.Types {
			c.hdr().DynamicMetadata = append(c.hdr().DynamicMetadata, kind.Type)
		}
	case *cta.DolbyVision:
		c.hdr().DolbyVision = true
	case *cta.HDR10Plus:
		c.hdr().HDR10Plus = true
	case *cta.Specialized:
		c.NonDesktop = c.NonDesktop || v.NonDesktop
	}
}

func (e *EDID) mergeDisplayID() (blocks wholeBlocks) {
	c := &e.Capabilities
	for _, x := range e.Extensions {
		section, ok := x.Body.(*displayid.Section)
		if !ok {
			continue
		}
		if c.DisplayID == nil {
			c.DisplayID = &DisplayID{Version: field.Version(section.Version), ProductType: section.ProductTypeName()}
		}
		c.NonDesktop = c.NonDesktop || section.IsHeadset()
		for _, b := range section.Blocks {
			if !b.IsShort() {
				c.mergeDisplayIDBlock(b)
				blocks = append(blocks, b.Body)
			}
		}
	}
	if c.Name == "" && c.DisplayID != nil && c.DisplayID.Product != nil {
		c.Name = c.DisplayID.Product.Name
	}
	return blocks
}

func (c *Capabilities) mergeDisplayIDBlock(b *displayid.DataBlock) {
	switch v := b.Body.(type) {
	case *displayid.Product:
		c.DisplayID.Product = cmp.Or(c.DisplayID.Product, new(*v))
	case *displayid.Topology:
		c.Tile = cmp.Or(c.Tile, new(v.Tile))
	case *displayid.Text:
		if b.Tag == displayid.TagSerialNumber {
			c.DisplayID.SerialString = v.Data.Raw.Text()
		}
	case *displayid.ContainerID:
		c.DisplayID.ContainerID = v.UUID
	}
}
