package lint

import (
	"displayd/internal/edid"
	"displayd/internal/edid/finding"
)

// lintRule is one kind of finding.
type lintRule struct {
	Code     finding.Code
	Severity finding.Severity
	// Costly says that the fault can cost the user a mode or a feature.
	Costly  bool
	Summary string
}

var registry []*lintRule

func define(severity finding.Severity, code finding.Code, summary string) *lintRule {
	rule := &lintRule{Code: code, Severity: severity, Summary: summary}
	registry = append(registry, rule)
	return rule
}

func fails(code finding.Code, summary string) *lintRule { return define(finding.Error, code, summary) }
func warns(code finding.Code, summary string) *lintRule {
	return define(finding.Warning, code, summary)
}

func costly(rule *lintRule) *lintRule {
	rule.Costly = true
	return rule
}

// Structure. The rules without a name are checked by the decoder, or stated by a layout.
var (
	_               = costly(fails(edid.CodeHeader, "The first eight bytes are not the EDID header"))
	_               = fails(edid.CodeVersion, "The version is not 1.x; a warning for one after 1.4")
	_               = costly(fails(edid.CodeChecksum, "A block's checksum is wrong, so a source may drop the block"))
	_               = costly(fails(edid.CodeMissingBlocks, "There are fewer blocks than the EDID declares"))
	_               = costly(fails(edid.CodePartialBlock, "A declared block is cut short"))
	_               = define(finding.Info, edid.CodeSurplusBytes, "Bytes follow the declared blocks")
	_               = fails(edid.CodeUnknownExtension, "An extension is of an unknown, private or withdrawn kind")
	_               = fails(edid.CodeBlockMap, "A block map is misplaced, or does not match the blocks")
	blockMapMissing = fails("block-map-missing", "EDID 1.3 has several extensions, but neither a block map nor an HDMI Forum override")
	_               = costly(fails(edid.CodeShortBlock, "A data block is too short for its kind"))
	_               = fails(finding.ReservedBits, "Bits that must be zero are set")
	_               = fails(finding.ReservedValue, "A field holds a code that has no meaning")
	_               = fails(finding.Padding, "The unused bytes of an extension are not zero")
	ouiByteOrder    = costly(fails("oui-byte-order", "A well-known vendor's OUI is stored backwards"))
	_               = costly(fails(edid.CodeVTBLength, "A video timing extension counts more timings than it holds"))
	_               = fails(finding.LocalizedLength, "A localized string is no whole number of characters")
	oldVersion      = warns("old-version", "The EDID is older than 1.3")
)

// Identity and parameters.
var (
	manufacturerLetters = fails("manufacturer", "The manufacturer is not three capital letters")
	companyID           = fails("company-id", "The manufacturer is CID, but no block gives the company")
	week                = fails("week", "The week is past 53 (EDID 1.3) or 54 (1.4)")
	year                = fails("year", "The year is more than one ahead; it cannot be before 1990")
	serialPlaceholder   = warns("serial-placeholder", "The serial number is one that makers put in every unit")
	serration           = warns("serration", "Composite sync or sync on green is offered without serration, or the reverse")
	colorType           = warns("color-type", "The colour bits do not suit the kind of input")
	srgbChromaticity    = fails("srgb-chromaticity", "The sRGB flag is set, but the chromaticity is another")
	srgbFlag            = fails("srgb-flag", "The chromaticity is sRGB's, but the flag is clear")
	srgbGamma           = warns("srgb-gamma", "The sRGB flag is set, but gamma is not 2.2")
	powerStates         = warns("power-states", "EDID 1.4 deprecates standby and suspend")
	preferredFlag       = costly(fails("preferred-flag", "EDID 1.3 must mark its first timing as preferred"))
	vgaMissing          = warns("vga-missing", "640x480@60, the plug-and-play fallback, is not listed")
)

// Timings.
var (
	_                  = costly(fails(finding.UnknownTiming, "A VIC, DMT or other code names no timing; info for a standard timing before EDID 1.2"))
	_                  = costly(fails(finding.UnusableTiming, "No display could be driven with a timing, so it is left out"))
	_                  = costly(fails(finding.MendedTiming, "A sync pulse runs past the blanking"))
	_                  = warns(finding.ErasedTiming, "A timing's bytes are those of erased memory")
	_                  = costly(warns(finding.TooManyModes, "There are more modes than displayd lists"))
	preferredMissing   = costly(fails("preferred-missing", "The first descriptor is not a timing"))
	zeroPorch          = costly(fails("zero-porch", "A timing has no front porch or no back porch"))
	borders            = warns("borders", "A detailed timing has borders, which sources read in different ways")
	_                  = fails(finding.StandardUnused, "An unused standard timing is not 01 01; any other code is a width of 256 to 2288 at 60 to 123 Hz")
	standardOddHeight  = warns("standard-odd-height", "A standard timing comes to an odd number of lines")
	_                  = fails(finding.CVTCode, "A CVT code has no size or no rate, or prefers a rate that it lacks")
	imageSize          = fails("image-size", "A timing's image size does not match the display's size")
	imageSizeMissing   = fails("image-size-missing", "The display has a size, but a detailed timing has none")
	displaySizeMissing = fails("display-size-missing", "A detailed timing has an image size, but the display has none")
	sizeDubious        = warns("size-dubious", "The display is under 10 cm, as when an aspect ratio is given for its size")
)

// Descriptors and strings.
var (
	descriptorOrder     = fails("descriptor-order", "A detailed timing follows another kind of descriptor")
	descriptorEmpty     = fails("descriptor-empty", "A descriptor is all zero, in place of a dummy descriptor")
	descriptorUnknown   = fails("descriptor-unknown", "A descriptor has a reserved tag")
	descriptorVersion   = fails("descriptor-version", "A descriptor is newer than the EDID's version")
	descriptorFill      = fails(finding.DescriptorFill, "The fixed bytes of a dummy or SPWG descriptor are wrong")
	nameMissing         = fails("name-missing", "EDID 1.3 has no product name")
	nameAdvised         = warns("name-advised", "EDID 1.4 has no product name")
	stringEmpty         = fails("string-empty", "A string is empty")
	stringEnd           = fails("string-end", "A string of under 13 characters is not ended by 0x0A and padded with 0x20")
	stringTrailingSpace = fails("string-trailing-space", "A string ends with a space")
	stringASCII         = warns("string-ascii", "A string has a character that is not printable ASCII")
)

// Range limits.
var (
	rangeMissing    = fails("range-missing", "There are no range limits in EDID 1.3, or with continuous frequency in 1.4")
	rangeOrder      = costly(fails("range-order", "A minimum is above its maximum"))
	rangeZero       = warns("range-zero", "A rate is 0, where 1 to 510 is allowed")
	rangeClock      = fails("range-clock", "EDID 1.4 gives no greatest pixel clock")
	_               = fails(finding.RangePadding, "The fixed bytes after the limits are wrong for their kind")
	rangeKind       = fails(finding.RangeKind, "The kind of limits is unknown, or is limits-only or CVT before EDID 1.4")
	rangeContinuous = fails("range-continuous", "GTF or CVT is offered without continuous frequency")
	rangeGTF        = warns("range-gtf", "EDID 1.4 deprecates GTF")
	rangeSecondary  = fails(finding.RangeSecondary, "The secondary GTF curve is empty, or its break frequency is not above the default curve's modes")
	modeOutOfRange  = warns("mode-out-of-range", "A listed mode is outside the range limits")
)

// CTA-861.
var (
	_                = costly(fails(edid.CodeCTAOffset, "The offset of the detailed timings is impossible"))
	_                = costly(fails(edid.CodeCTABlockLength, "A data block runs past the end of the data blocks"))
	ctaRevision      = fails(finding.CTARevision, "The revision is 0 or 2, or revision 1 uses later fields")
	ctaFlags         = fails("cta-flags", "The CTA extensions differ in their flags")
	ctaDuplicate     = fails("cta-duplicate-block", "A data block that may stand once stands twice")
	_                = costly(fails(finding.CTABlockSize, "A data block's length does not suit its contents"))
	ctaVGA           = fails("cta-vga-missing", "Neither VIC 1 nor the established timings give 640x480@60")
	vicDuplicate     = fails("vic-duplicate", "A VIC is listed twice")
	nativeCount      = fails("native-count", "More timings are called native than there are")
	nativeMixed      = fails("native-mixed", "The native timings differ in size, or are all interlaced")
	timingReference  = costly(fails("timing-reference", "A preference or a 3D entry points to a timing that is not there"))
	timingForm       = fails("timing-form", "A timing is in a long form although a VIC or a detailed timing would hold it")
	ycbcr420Conflict = costly(fails("ycbcr420-conflict", "A VIC is both 4:2:0-only and an ordinary one"))
	ycbcr420Map      = costly(fails("ycbcr420-map", "The 4:2:0 capability map is empty, or marks a VIC that is not there"))
	encodingMismatch = warns("encoding-mismatch", "The base block and the CTA extension disagree on YCbCr")
	vcdbMissing      = fails("video-capability-missing", "The first CTA extension has no video capability block, so the RGB range cannot be chosen")
	rgbRange         = fails("rgb-range", "The RGB quantization range is not selectable")
	yccRange         = warns("ycc-range", "The YCbCr quantization range is not selectable")
	scanConflict     = fails("scan-conflict", "The header and the video capability block disagree on underscan")
	overscan         = warns("overscan", "Computer formats are overscanned by default")
	basicAudio       = costly(fails("basic-audio", "There are audio blocks, but the basic audio flag is clear"))
	speakerLayout    = fails("speaker-layout", "The room configuration and the speaker locations disagree")
)

// HDMI.
var (
	hdmiEDIDVersion  = fails("hdmi-edid-version", "An HDMI sink's EDID is not version 1.3")
	hdmiPlacement    = fails("hdmi-placement", "An HDMI or HDMI Forum block is not where it must be")
	hdmiOverride     = costly(fails("hdmi-override", "The extension override is misplaced or malformed, or the base block does not count 1 extension"))
	hdmiTMDSField    = fails("hdmi-tmds-field", "A greatest TMDS rate is outside its block's range, or too low for the FRL rate")
	hdmiTMDSExceeded = costly(fails("hdmi-tmds-exceeded", "A listed mode is faster than the sink's own TMDS limit"))
	hdmiSCDC         = costly(warns("hdmi-scdc", "Rates over 340 MHz are offered without SCDC, which they need"))
	hdmiVIC          = fails("hdmi-vic", "An HDMI VIC lacks the CTA VIC of the same timing, or the UHD_VIC flag is wrong")
	hdmiVRR          = costly(fails("hdmi-vrr", "The variable refresh range starts above 48 Hz, ends below 100 Hz, or has no start"))
	_                = costly(warns(finding.HDMICutShort, "The HDMI block ends before the VICs or 3D entries that it counts"))
	hdmiSizeUnit     = fails("hdmi-size-unit", "The size is in 5 cm units although the display is under 255 cm")
)

// DisplayID.
var (
	_                    = warns(edid.CodeDisplayIDVersion, "The DisplayID version is unknown")
	_                    = fails(edid.CodeDisplayIDExtensionCount, "A section counts the sections after it wrongly")
	_                    = costly(fails(edid.CodeDisplayIDChecksum, "A section's checksum is wrong, so Linux ignores its modes"))
	_                    = costly(fails(edid.CodeDisplayIDLength, "A section is longer than an extension holds"))
	_                    = costly(fails(edid.CodeDisplayIDBlockLength, "A data block's length is wrong for its kind or its section"))
	displayIDProductType = fails("displayid-product-type", "The first section has no known product type, or a later one has one")
	displayIDMixed       = fails("displayid-mixed-versions", "Sections differ in version, or use a block of the other version")
	displayIDOrder       = fails("displayid-block-order", "The product identification is not first, or the display parameters stand twice")
	displayIDMissing     = fails("displayid-block-missing", "A block that the product type or another block calls for is missing")
	displayIDPreferred   = fails("displayid-preferred", "No DisplayID timing is marked preferred")
	displayIDNative      = fails("displayid-native", "The native size is half given, or differs between blocks")
	displayIDSize        = fails("displayid-size", "The image size differs from the base block's by 1 cm or more")
	displayIDDate        = fails("displayid-date", "The product's week is past 52, or its model year is before 2015")
	_                    = fails(finding.DisplayIDLuminance, "The luminances are marked as guidance, but a greatest one is not given")
	displayIDBrightness  = warns("displayid-luminance-order", "A least luminance is above a greatest one, or the boost is below the suggested one")
	displayIDTile        = fails("displayid-tile", "A tile has no serial number, or its bezel fields disagree")
)
