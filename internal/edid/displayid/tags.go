package displayid

import (
	"displayd/internal/edid/listed"
)

// Tag is the kind of a data block. Real EDIDs mix the tags of both versions,
// so each is read by its own layout whatever the section's version.
type Tag uint8

// The tags of DisplayID 1.x.
const (
	TagProduct         Tag = 0x00
	TagParameters      Tag = 0x01
	TagColor           Tag = 0x02
	TagTypeI           Tag = 0x03
	TagTypeII          Tag = 0x04
	TagTypeIII         Tag = 0x05
	TagTypeIV          Tag = 0x06
	TagDMTBitmap       Tag = 0x07
	TagVICBitmap       Tag = 0x08
	TagRangeLimits     Tag = 0x09
	TagSerialNumber    Tag = 0x0a
	TagText            Tag = 0x0b
	TagDevice          Tag = 0x0c
	TagPowerSequencing Tag = 0x0d
	TagTransfer        Tag = 0x0e
	TagInterface       Tag = 0x0f
	TagStereo          Tag = 0x10
	TagTypeV           Tag = 0x11
	TagTile            Tag = 0x12
	TagTypeVI          Tag = 0x13
	TagVendor          Tag = 0x7f
)

// The tags of DisplayID 2.x.
const (
	TagProduct2          Tag = 0x20
	TagParameters2       Tag = 0x21
	TagTypeVII           Tag = 0x22
	TagTypeVIII          Tag = 0x23
	TagTypeIX            Tag = 0x24
	TagDynamicRange      Tag = 0x25
	TagInterfaceFeatures Tag = 0x26
	TagStereo2           Tag = 0x27
	TagTile2             Tag = 0x28
	TagContainerID       Tag = 0x29
	TagTypeX             Tag = 0x2a
	TagAdaptiveSync      Tag = 0x2b
	TagHeadset           Tag = 0x2c
	TagHeadsetLayer      Tag = 0x2d
	TagBrightness        Tag = 0x2e
	TagVendor2           Tag = 0x7e
	TagCTA               Tag = 0x81
)

// Details is what one data block says. Besides the first four, only the fields
// of its kind are set; a block that is not understood has Bytes.
type Details struct {
	Offset   int    `json:"offset"`
	Tag      int    `json:"tag"`
	Revision int    `json:"revision"`
	Name     string `json:"name"`

	Product           *Product           `json:"product,omitempty"`
	Parameters        *Parameters        `json:"parameters,omitempty"`
	Color             *Color             `json:"color,omitempty"`
	RangeLimits       *RangeLimits       `json:"range_limits,omitempty"`
	Text              string             `json:"text,omitempty"`
	Device            *Device            `json:"device,omitempty"`
	PowerSequencing   *PowerSequencing   `json:"power_sequencing,omitempty"`
	Transfer          *Transfer          `json:"transfer,omitempty"`
	Interface         *Interface         `json:"interface,omitempty"`
	InterfaceFeatures *InterfaceFeatures `json:"interface_features,omitempty"`
	Stereo            *Stereo            `json:"stereo,omitempty"`
	Topology          *Topology          `json:"tile,omitempty"`
	ContainerID       string             `json:"container_id,omitempty"`
	AdaptiveSync      []AdaptiveSync     `json:"adaptive_sync,omitempty"`
	Brightness        *Brightness        `json:"brightness,omitempty"`
	DSCPassThrough    bool               `json:"dsc_pass_through,omitempty"`
	Vendor            string             `json:"vendor,omitempty"`
	VESA              *VESA              `json:"vesa,omitempty"`
	Bytes             string             `json:"bytes,omitempty"`
}

// kind is all that the package knows of one tag.
type kind struct {
	name string
	// least and most bound the payload's length; most is 0 for no bound.
	least, most int
	details     func(DataBlock, *Details)
	modes       func(DataBlock, listed.List) listed.List
}

var kinds = [...]kind{
	TagProduct:         {name: "product identification", least: 12, details: productDetails},
	TagParameters:      {name: "display parameters", least: 12, most: 12, details: parametersDetails},
	TagColor:           {name: "colour characteristics", details: colorDetails},
	TagTypeI:           {name: "Type I timings", modes: typeIModes},
	TagTypeII:          {name: "Type II timings", modes: typeIIModes},
	TagTypeIII:         {name: "Type III timings", modes: typeIIIModes},
	TagTypeIV:          {name: "Type IV timings", modes: typeIVModes},
	TagDMTBitmap:       {name: "VESA timing bitmap", modes: dmtBitmapModes},
	TagVICBitmap:       {name: "CTA timing bitmap", modes: vicBitmapModes},
	TagRangeLimits:     {name: "range limits", least: 15, most: 15, details: rangeDetails},
	TagSerialNumber:    {name: "serial number", details: textDetails},
	TagText:            {name: "text", details: textDetails},
	TagDevice:          {name: "device data", least: 13, most: 13, details: deviceDetails},
	TagPowerSequencing: {name: "power sequencing", least: 6, most: 6, details: powerDetails},
	TagTransfer:        {name: "transfer characteristics", details: transferDetails},
	TagInterface:       {name: "display interface", least: 10, most: 10, details: interfaceDetails},
	TagStereo:          {name: "stereo interface", details: stereoDetails, modes: stereoModes},
	TagTypeV:           {name: "Type V timings", modes: typeVModes},
	TagTile:            {name: "tiled topology", least: 22, most: 22, details: topologyDetails},
	TagTypeVI:          {name: "Type VI timings", modes: typeVIModes},
	TagVendor:          {name: "vendor", least: 3, details: vendorDetails},

	TagProduct2:          {name: "product identification", least: 12, details: productDetails},
	TagParameters2:       {name: "display parameters", least: 29, most: 29, details: parametersDetails},
	TagTypeVII:           {name: "Type VII timings", details: typeVIIDetails, modes: typeVIIModes},
	TagTypeVIII:          {name: "Type VIII timings", modes: typeVIIIModes},
	TagTypeIX:            {name: "Type IX timings", modes: typeIXModes},
	TagDynamicRange:      {name: "dynamic range limits", least: 9, most: 9, details: rangeDetails},
	TagInterfaceFeatures: {name: "interface features", least: 9, details: featuresDetails},
	TagStereo2:           {name: "stereo interface", details: stereoDetails, modes: stereoModes},
	TagTile2:             {name: "tiled topology", least: 22, most: 22, details: topologyDetails},
	TagContainerID:       {name: "container ID", least: 16, most: 16, details: containerDetails},
	TagTypeX:             {name: "Type X timings", modes: typeXModes},
	TagAdaptiveSync:      {name: "adaptive sync", details: adaptiveSyncDetails},
	TagHeadset:           {name: "headset optics", least: 79, most: 79},
	TagHeadsetLayer:      {name: "headset layers", least: 20, most: 20},
	TagBrightness:        {name: "brightness range", least: 6, most: 6, details: brightnessDetails},
	TagVendor2:           {name: "vendor", least: 3, details: vendorDetails},
	// The CTA blocks inside are package cta's to read.
	TagCTA: {name: "CTA-861 data blocks", details: func(DataBlock, *Details) {}},
}

func (b DataBlock) kind() *kind {
	if tag := int(b.Tag()); tag < len(kinds) && kinds[tag].name != "" {
		return &kinds[tag]
	}
	return &unknownKind
}

var unknownKind = kind{name: "unknown"}

// Name says what the block is, for people.
func (b DataBlock) Name() string { return b.kind().name }

// PayloadLimits returns the least and greatest length of such a block's payload.
func (b DataBlock) PayloadLimits() (least, most int) {
	k := b.kind()
	if k.most == 0 {
		return k.least, MaxLength
	}
	return k.least, k.most
}

// IsShort reports whether the block lacks bytes that its kind must have.
func (b DataBlock) IsShort() bool { return len(b.Payload()) < b.kind().least }

// Details returns what the block says, apart from its modes.
func (b DataBlock) Details() Details {
	k := b.kind()
	details := Details{Offset: b.Offset, Tag: int(b.Tag()), Revision: b.Revision(), Name: k.name}
	switch {
	case b.IsShort() || k.details == nil && k.modes == nil:
		details.Bytes = b.Payload().Hex()
	case k.details != nil:
		k.details(b, &details)
	}
	return details
}

// Modes adds the block's timings to a list.
func (b DataBlock) Modes(list listed.List) listed.List {
	if modes := b.kind().modes; modes != nil {
		return modes(b, list)
	}
	return list
}

// payloadPlace is where the payload starts.
func (b DataBlock) payloadPlace() listed.Place {
	return listed.Place{Block: b.Block, Offset: b.Offset + HeaderSize}
}
