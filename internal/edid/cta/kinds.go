package cta

import (
	"displayd/internal/edid/field"
	"displayd/internal/edid/listed"
)

// Kind identifies a data block by its tag, its extended tag and its vendor's OUI.
type Kind uint64

const (
	tagShift      = 32
	extendedShift = 24
	ouiMask       = 1<<extendedShift - 1

	extended Kind = 7 << tagShift
)

// The kinds of data block. KindVendor, KindVendorVideo and KindVendorAudio are
// those of other vendors, once the OUI is dropped.
const (
	KindAudio       Kind = 1 << tagShift
	KindVideo       Kind = 2 << tagShift
	KindVendor      Kind = 3 << tagShift
	KindSpeakers    Kind = 4 << tagShift
	KindTransfer    Kind = 5 << tagShift
	KindVideoFormat Kind = 6 << tagShift

	KindVideoCapability  = extended | 0x00<<extendedShift
	KindVendorVideo      = extended | 0x01<<extendedShift
	KindDisplayDevice    = extended | 0x02<<extendedShift
	KindColorimetry      = extended | 0x05<<extendedShift
	KindHDRStatic        = extended | 0x06<<extendedShift
	KindHDRDynamic       = extended | 0x07<<extendedShift
	KindNativeResolution = extended | 0x08<<extendedShift
	KindPreference       = extended | 0x0d<<extendedShift
	KindYCbCr420Video    = extended | 0x0e<<extendedShift
	KindYCbCr420Map      = extended | 0x0f<<extendedShift
	KindVendorAudio      = extended | 0x11<<extendedShift
	KindHDMIAudio        = extended | 0x12<<extendedShift
	KindRoom             = extended | 0x13<<extendedShift
	KindSpeakerLocation  = extended | 0x14<<extendedShift
	KindInfoFrame        = extended | 0x20<<extendedShift
	KindProduct          = extended | 0x21<<extendedShift
	KindTypeVII          = extended | 0x22<<extendedShift
	KindTypeVIII         = extended | 0x23<<extendedShift
	KindTypeX            = extended | 0x2a<<extendedShift
	KindOverride         = extended | 0x78<<extendedShift // HF-EEODB
	KindSinkCapability   = extended | 0x79<<extendedShift // HF-SCDB
	KindToneMapping      = extended | 0x7a<<extendedShift

	KindHDMI        = KindVendor | 0x000c03
	KindHDMIForum   = KindVendor | 0xc45dd8
	KindFreeSync    = KindVendor | 0x00001a
	KindMicrosoft   = KindVendor | 0xca125c
	KindDolbyVision = KindVendorVideo | 0x00d046
	KindHDR10Plus   = KindVendorVideo | 0x90848b
	KindDolbyAudio  = KindVendorAudio | 0x00d046
)

func kindOf(b field.Bytes) Kind {
	k := Kind(b.At(0)>>5) << tagShift
	ouiOffset := 1
	if k == extended {
		k |= Kind(b.At(1)) << extendedShift
		ouiOffset++
	}
	if k.isVendors() {
		k |= Kind(b.U24(ouiOffset))
	}
	return k
}

// WithoutOUI returns the kind that all vendors' blocks of this sort share.
func (k Kind) WithoutOUI() Kind { return k &^ ouiMask }

func (k Kind) isVendors() bool {
	k = k.WithoutOUI()
	return k == KindVendor || k == KindVendorVideo || k == KindVendorAudio
}

func (k Kind) headerSize() int {
	size := 1
	if k >= extended {
		size++
	}
	if k.isVendors() {
		size += 3
	}
	return size
}

// Details is what one data block says. Besides its place, tags and name, only
// the fields of its kind are set; a block that is not understood has Bytes.
type Details struct {
	Offset      int    `json:"offset"`
	Tag         int    `json:"tag"`
	ExtendedTag *int   `json:"extended_tag,omitempty"`
	OUI         string `json:"oui,omitempty"`
	Name        string `json:"name"`

	VICs            []int            `json:"vics,omitempty"`
	NativeVICs      []int            `json:"native_vics,omitempty"`
	YCbCr420Map     *YCbCr420Map     `json:"ycbcr420_map,omitempty"`
	VideoFormats    *VideoFormats    `json:"video_formats,omitempty"`
	Preferences     []string         `json:"preferences,omitempty"`
	Native          *Native          `json:"native,omitempty"`
	VideoCapability *VideoCapability `json:"video_capability,omitempty"`
	HDMI            *HDMIVendor      `json:"hdmi,omitempty"`
	HDMIForum       *HDMIForum       `json:"hdmi_forum,omitempty"`
	Extensions      int              `json:"extensions,omitempty"`
	Colorimetry     []string         `json:"colorimetry,omitempty"`
	HDRStatic       *HDRStatic       `json:"hdr_static,omitempty"`
	HDRDynamic      []HDRDynamic     `json:"hdr_dynamic,omitempty"`
	Version         *int             `json:"version,omitempty"`
	Samples         []int            `json:"samples,omitempty"`
	FreeSync        *FreeSync        `json:"freesync,omitempty"`
	Specialized     *Specialized     `json:"specialized,omitempty"`
	Audio           []AudioFormat    `json:"audio,omitempty"`
	Speakers        []string         `json:"speakers,omitempty"`
	Bytes           string           `json:"bytes,omitempty"`
}

// reader is all that the package knows of one kind.
type reader struct {
	kind Kind
	name string
	// least is the shortest payload that such a block may have.
	least   int
	details func(DataBlock, *Details)
	modes   func(DataBlock, listed.List) listed.List
}

// readers is searched in order, so the commonest kinds come first.
var readers = [...]reader{
	{kind: KindVideo, name: "video", least: 1, details: videoDetails, modes: videoModes},
	{kind: KindAudio, name: "audio", least: 3, details: audioDetails},
	{kind: KindSpeakers, name: "speaker allocation", least: 3, details: speakerDetails},
	{kind: KindHDMI, name: "HDMI", least: 1, details: hdmiDetails, modes: hdmiModes},
	{kind: KindColorimetry, name: "colorimetry", least: 2, details: colorimetryDetails},
	{kind: KindHDRStatic, name: "HDR static metadata", least: 2, details: hdrStaticDetails},
	{kind: KindVideoCapability, name: "video capability", least: 1, details: videoCapabilityDetails},
	{kind: KindFreeSync, name: "AMD FreeSync", details: freeSyncDetails},
	{kind: KindHDMIForum, name: "HDMI Forum", details: forumDetails},
	{kind: KindYCbCr420Map, name: "YCbCr 4:2:0 capability map", details: mapDetails},
	{kind: KindYCbCr420Video, name: "YCbCr 4:2:0 video", least: 1, details: videoDetails, modes: videoModes},
	{kind: KindDolbyVision, name: "Dolby Vision", details: dolbyVisionDetails},
	{kind: KindHDR10Plus, name: "HDR10+", least: 1, details: hdr10PlusDetails},
	{kind: KindDolbyAudio, name: "Dolby audio"},
	{kind: KindOverride, name: "HDMI Forum extension override", least: 1, details: overrideDetails},
	{kind: KindSinkCapability, name: "HDMI Forum sink capability", least: 2, details: forumDetails},
	{kind: KindPreference, name: "video format preference", least: 1, details: preferenceDetails, modes: preferenceModes},
	{kind: KindNativeResolution, name: "native resolution", least: 1, details: nativeDetails, modes: preferenceModes},
	{kind: KindVideoFormat, name: "video formats", least: 1, details: formatDetails, modes: formatModes},
	{kind: KindTypeVII, name: "Type VII timing", least: 21, modes: typeVIIModes},
	{kind: KindTypeVIII, name: "Type VIII timings", least: 2, modes: typeVIIIModes},
	{kind: KindTypeX, name: "Type X timings", least: 7, modes: typeXModes},
	{kind: KindHDRDynamic, name: "HDR dynamic metadata", least: 3, details: hdrDynamicDetails},
	{kind: KindMicrosoft, name: "specialized display", details: specializedDetails},
	{kind: KindRoom, name: "room configuration", least: 4, details: speakerDetails},
	{kind: KindSpeakerLocation, name: "speaker locations", least: 2},
	{kind: KindTransfer, name: "transfer characteristics", least: 7, details: transferDetails},
	{kind: KindDisplayDevice, name: "display device", least: 30},
	{kind: KindHDMIAudio, name: "HDMI audio", least: 2},
	{kind: KindInfoFrame, name: "InfoFrames", least: 2},
	{kind: KindProduct, name: "product information", least: 4},
	{kind: KindToneMapping, name: "source-based tone mapping", least: 1},
	{kind: KindVendor, name: "vendor"},
	{kind: KindVendorVideo, name: "vendor video"},
	{kind: KindVendorAudio, name: "vendor audio"},
}

var unknownReader = reader{name: "unknown"}

func (k Kind) reader() *reader {
	general := k.WithoutOUI()
	for i := range readers {
		if r := &readers[i]; r.kind == k || r.kind == general {
			return r
		}
	}
	return &unknownReader
}

// Name says what the block is, for people.
func (b DataBlock) Name() string { return b.Kind.reader().name }

// IsShort reports whether the block lacks bytes that its kind must have.
func (b DataBlock) IsShort() bool { return len(b.Bytes) < b.Kind.headerSize()+b.Kind.reader().least }

// Details returns what the block says, apart from its timings.
func (b DataBlock) Details() Details {
	r := b.Kind.reader()
	details := Details{Offset: b.Offset, Tag: int(b.Kind >> tagShift), Name: r.name}
	if b.Kind >= extended {
		details.ExtendedTag = new(b.Bytes.At(1))
	}
	if b.Kind.isVendors() {
		details.OUI = field.OUI(int(b.Kind & ouiMask))
	}
	switch {
	case b.IsShort() || r.details == nil && r.modes == nil:
		details.Bytes = b.Payload().Hex()
	case r.details != nil:
		r.details(b, &details)
	}
	return details
}

// Modes adds the block's timings to a list.
func (b DataBlock) Modes(list listed.List) listed.List {
	if modes := b.Kind.reader().modes; modes != nil {
		return modes(b, list)
	}
	return list
}

// payloadPlace is where the payload starts.
func (b DataBlock) payloadPlace() listed.Place {
	return listed.Place{Block: b.Block, Offset: b.Offset + b.Kind.headerSize()}
}
