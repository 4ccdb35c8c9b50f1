package build

import "displayd/internal/edid"

// Format is the newest version of the spec format.
const Format = 1

// Spec describes a monitor. The toml tags are the keys of a spec file, which
// users keep: none is ever renamed or removed. A zero value takes the default.
// The comments after the fields, and the later paragraphs of a type's comment, make docs/reference/edid-spec.md.
//
// A spec may have up to 256 KiB and 512 modes. It needs one mode, and all else is optional.
// A flag is `false` and a value is not stated unless a default is given.
//
// Descriptors fill the three slots after the base block's first timing in this order: range limits, name, serial,
// texts, white points, colour management, raw descriptors, descriptors that list modes, and further detailed
// timings. The rest moves to a CTA extension, where some readers look only for timings. EDID 1.3 gets a block map
// when it has more than one extension, and earlier versions get no extensions.
type Spec struct {
	Format      int     `toml:"format"`       // 1, the version of this format. Later releases keep reading it. Default: 1
	EDIDVersion Version `toml:"edid_version"` // `1.0` to `1.4`; HDMI requires 1.3. Default: 1.4, or 1.3 for `hdmi`
	Interface   string  `toml:"interface"`    // `dp`, `edp`, `hdmi`, `dvi`, `vga`; `digital`, `hdmi-a`, `hdmi-b` and `mddi` only set the base block's code. Default: `dp`

	Manufacturer *string  `toml:"manufacturer"`  // Three letters. Default: `DPD`, which no company has
	ProductCode  int      `toml:"product_code"`  // 16 bits. Default: 0
	SerialNumber int64    `toml:"serial_number"` // 32 bits. Default: 0
	Name         *string  `toml:"name"`          // 1 to 13 ASCII characters, with no space at the end. Default: `displayd`
	Serial       *string  `toml:"serial"`        // A text like `name`
	Texts        []string `toml:"texts"`         // A list of texts like `name`
	Year         *int     `toml:"year"`          // 1990 to next year. Default: 2020
	Week         int      `toml:"week"`          // 1 to 53, or 54 in 1.4
	ModelYear    bool     `toml:"model_year"`    // `true` makes `year` the model year (1.4)

	WidthMM        int     `toml:"width_mm"`        // 10 to 2550. Default: no size
	HeightMM       int     `toml:"height_mm"`       // 10 to 2550. Default: no size
	DiagonalInches float64 `toml:"diagonal_inches"` // In place of width and height; the shape is the preferred mode's
	AspectRatio    float64 `toml:"aspect_ratio"`    // In place of a size, for a projector: width over height, 0.29 to 3.54 (1.4)

	BPC         *int     `toml:"bpc"`          // 6, 8, 10, 12, 14, 16 (1.4); on HDMI 8, 10, 12, 16. Default: 8, or 10 with `[hdr]`
	Encodings   []string `toml:"encodings"`    // Any of `rgb`, `ycbcr444`, `ycbcr422`, and `ycbcr420` for the VICs from 590 MHz. Default: all on `hdmi`, else `rgb`
	DFP         bool     `toml:"dfp"`          // The DFP flag of a digital EDID 1.2 or 1.3
	PowerStates []string `toml:"power_states"` // Any of `standby`, `suspend`, `off`. Default: `off`

	// Modes come before ModeTables, and the first of all is the preferred one.
	Modes      []string `toml:"modes"` // A list of MODEs; the first is preferred
	ModeTables []Mode   `toml:"mode"`
	SafeMode   *bool    `toml:"safe_mode"` // Lists 640x480@60, which CTA-861 requires. Default: `true`, except on `edp` without a CTA extension

	Analog    *Analog     `toml:"analog"`
	Color     Color       `toml:"color"`
	Range     Range       `toml:"range"`
	HDMI      *HDMI       `toml:"hdmi"`
	HDR       *HDR        `toml:"hdr"`
	VRR       *VRR        `toml:"vrr"`
	Audio     *Audio      `toml:"audio"`
	CTA       *CTA        `toml:"cta"`
	Localized []Localized `toml:"localized"`
	Raw       Raw         `toml:"raw"`

	DisplayInformation *edid.DisplayInformation `toml:"display_information"`
}

// Version is an EDID version such as 1.4, which a file may give with or without quotes.
type Version struct{ Text string }

// UnmarshalText implements encoding.TextUnmarshaler.
func (v *Version) UnmarshalText(text []byte) error {
	v.Text = string(text)
	return nil
}

// Mode is a mode with options. It has either a Timing or a Datasheet.
//
// A mode with options follows those of `modes`. If it repeats a timing from there, it gives
// that timing its options. The keys from `sync` on make it a detailed timing. The places hold:
//
//   - `established`, `established-3`: the 17 and 44 timings of those tables. The second needs EDID 1.4.
//   - `vic`, `hdmi-vic`: a CTA-861 format, or one of HDMI 1.4's four, which is then listed in both ways.
//   - `standard`: 16:10, 4:3, 5:4 or 16:9, 264 to 2288 wide in steps of 8, at 60 to 123 Hz. It means the DMT if
//     there is one, else GTF, or CVT with range limits of that kind.
//   - `cvt-code`: 4:3, 16:9, 16:10 or 15:9 by CVT at 50, 60, 75 or 85 Hz, or by CVT-RB1 at 60 Hz. It needs EDID 1.4.
//   - `detailed`: 10 to 655.35 MHz in steps of 10 kHz, 4095 pixels and lines, and a vertical front porch and sync
//     of 63 lines; in the base block, then in a CTA extension.
//   - `displayid`: any progressive timing, to 1 kHz, as DisplayID 2.0 Type VII.
//   - `vtb-…`: the same in a VTB extension, where the further detailed timings of a VGA monitor also go.
//
// In `standard` and `cvt-code`, a plain size and rate gets the timing that the code stands for.
type Mode struct {
	Timing string `toml:"timing"` // A MODE, or in its place a datasheet's numbers in the next keys
	Datasheet
	Preferred bool   `toml:"preferred"` // `true` puts this mode first
	Place     string `toml:"place"`     // `established`, `established-3`, `vic`, `hdmi-vic`, `standard`, `cvt-code`, `detailed`, `displayid`, `vtb-standard`, `vtb-cvt-code`, `vtb-detailed`. Default: the shortest that holds it
	YCbCr420  string `toml:"ycbcr420"`  // `no`, `also` or `only`, for a VIC. The preferred mode cannot be `only`
	Signal
}

// Datasheet is a timing as a panel's maker prints it.
type Datasheet struct {
	PixelClockKHz int     `toml:"pixel_clock_khz"` // The clock, or in its place `refresh_hz`
	RefreshHz     float64 `toml:"refresh_hz"`      // Gives a clock that is rounded to 10 kHz
	Width         int     `toml:"width"`           // Pixels
	HFrontPorch   int     `toml:"hfront_porch"`    // Pixels
	HSyncLen      int     `toml:"hsync_len"`       // Pixels
	HBackPorch    int     `toml:"hback_porch"`     // Pixels
	Height        int     `toml:"height"`          // Lines
	VFrontPorch   int     `toml:"vfront_porch"`    // Lines
	VSyncLen      int     `toml:"vsync_len"`       // Lines
	VBackPorch    int     `toml:"vback_porch"`     // Lines
	HSync         string  `toml:"hsync"`           // `"+"` or `"-"`. Default: `"-"`
	VSync         string  `toml:"vsync"`           // `"+"` or `"-"`. Default: `"-"`
}

// Signal is what only a detailed timing can say.
type Signal struct {
	Sync        string `toml:"sync"`          // `separate`, `digital-composite`, `analog-composite`, `bipolar-analog-composite`. Default: `separate`
	Serration   bool   `toml:"serration"`     // For composite sync
	SyncOnGreen bool   `toml:"sync_on_green"` // For analog sync
	Stereo      string `toml:"stereo"`        // `none`, `field-sequential-right`, `field-sequential-left`, `interleaved-right-even`, `interleaved-left-even`, `interleaved-four-way`, `side-by-side`
	HBorder     int    `toml:"h_border"`      // Up to 255; both borders are part of the back porch
	VBorder     int    `toml:"v_border"`      // Likewise
}

// Analog describes a VGA input.
type Analog struct {
	Levels    string   `toml:"levels"`    // Video and sync in volts: `0.700/0.300`, `0.714/0.286`, `1.000/0.400`, `0.700/0.000`. Default: the first
	Setup     bool     `toml:"setup"`     // Black lies above blanking
	Sync      []string `toml:"sync"`      // Any of `separate`, `composite`, `green`. Default: `separate`
	Serration *bool    `toml:"serration"` // Required with `composite` and `green`. Default: as required
}

// Color describes the monitor's colours. A point is its x and y in CIE 1931.
type Color struct {
	Type        string           `toml:"type"`        // `rgb`, `monochrome`, `non-rgb`, `undefined`; not in a digital EDID 1.4. Default: `rgb`
	Gamma       *float64         `toml:"gamma"`       // 1 to 3.54. Default: 2.2
	Primaries   string           `toml:"primaries"`   // `srgb`, `display-p3`, `adobe-rgb`, `bt2020`, all with a D65 white. Default: `srgb`, or `bt2020` with `[hdr]`
	Red         []float64        `toml:"red"`         // `[x, y]`, each 0 to 0.999. The sRGB flag follows the outcome. Default: from `primaries`
	Green       []float64        `toml:"green"`       // Likewise
	Blue        []float64        `toml:"blue"`        // Likewise
	White       []float64        `toml:"white"`       // Likewise
	Colorimetry []string         `toml:"colorimetry"` // Any of `xvycc601`, `xvycc709`, `sycc601`, `opycc601`, `oprgb`, `bt2020-cycc`, `bt2020-ycc`, `bt2020-rgb`, `default-rgb`, `srgb`, `ictcp`, `st2113-rgb`. Default: in a CTA extension, BT.2020 with `[hdr]`, and `srgb` with other primaries
	WhitePoints []WhitePoint     `toml:"white_point"`
	Management  *ColorManagement `toml:"management"`
}

// WhitePoint is a further white that the monitor can be set to.
type WhitePoint struct {
	White []float64 `toml:"white"` // `[x, y]` of a further white
	Gamma *float64  `toml:"gamma"` // Its gamma
}

// ColorManagement holds the a3 and a2 coefficients of each primary.
type ColorManagement struct {
	Red   []float64 `toml:"red"`   // `[a3, a2]`, each from -327.68 to 327.67
	Green []float64 `toml:"green"` // Likewise
	Blue  []float64 `toml:"blue"`  // Likewise
}

// Range gives the range limits.
//
// A limit that is left out becomes the narrowest that takes in every mode, and one that shuts a
// mode out is refused. Limits end at 510 Hz, 510 kHz and 2550 MHz, and before EDID 1.4 at 255 Hz
// and 255 kHz. With a faster mode they are left out where the standard allows it. Otherwise they
// stop short of the mode, which Linux ignores and lint warns of.
type Range struct {
	Kind             string        `toml:"kind"`                // `limits-only` (1.4), `default-gtf`, `secondary-gtf`, `cvt` (1.4), `none` (not in 1.3). Default: that of a table below; else `limits-only`, `default-gtf` from 1.1 to 1.3, `none` in 1.0
	Continuous       *bool         `toml:"continuous"`          // Lets a source make up further modes. Default: `true` with a formula that you asked for, or `[vrr]` on DisplayPort
	MinVHz           *int          `toml:"min_v_hz"`            // A whole number. Default: from the modes
	MaxVHz           *int          `toml:"max_v_hz"`            // Likewise
	MinHKHz          *int          `toml:"min_h_khz"`           // Likewise
	MaxHKHz          *int          `toml:"max_h_khz"`           // Likewise
	MaxPixelClockMHz *float64      `toml:"max_pixel_clock_mhz"` // Rounded up to 10 MHz, or to 0.25 MHz for `cvt`. Default: from the modes
	SecondaryGTF     *SecondaryGTF `toml:"secondary_gtf"`
	CVT              *CVTSupport   `toml:"cvt"`
}

// SecondaryGTF is the GTF curve that holds from a line rate upwards.
type SecondaryGTF struct {
	StartKHz int     `toml:"start_khz"` // An even line rate inside the limits
	C        float64 `toml:"c"`         // 0 to 127
	M        int     `toml:"m"`         // 0 to 65535
	K        int     `toml:"k"`         // 0 to 255
	J        float64 `toml:"j"`         // 0 to 127
}

// CVTSupport says which CVT timings the monitor takes.
type CVTSupport struct {
	MaxWidth             int      `toml:"max_width"`              // Up to 8184 in steps of 8. Default: no limit
	AspectRatios         []string `toml:"aspect_ratios"`          // Any of `4:3`, `16:9`, `16:10`, `5:4`, `15:9`. Default: all
	PreferredAspectRatio string   `toml:"preferred_aspect_ratio"` // One of them. Default: the first
	Blanking             []string `toml:"blanking"`               // Any of `standard`, `reduced`. Default: both
	Scaling              []string `toml:"scaling"`                // Any of `horizontal-shrink`, `horizontal-stretch`, `vertical-shrink`, `vertical-stretch`
	PreferredHz          int      `toml:"preferred_hz"`           // 1 to 255. Default: the preferred mode's
}

// HDMI fills the HDMI and HDMI Forum blocks.
//
// A limit that is left out becomes the least that carries every mode in RGB at `bpc`, or else in
// the best format that HDMI has room for. A mode that is too fast for any format turns on DSC.
// Limits are refused if there is a mode that they carry in no format.
type HDMI struct {
	PhysicalAddress string   `toml:"physical_address"` // The CEC address. Default: `1.0.0.0`
	MaxTMDSMHz      *int     `toml:"max_tmds_mhz"`     // 25 to 600 in steps of 5; 600 with FRL. Default: from the modes, at least 165
	MaxFRLGbps      *int     `toml:"max_frl_gbps"`     // 0, 9, 18, 24, 32, 40, 48. Default: from the modes
	ALLM            bool     `toml:"allm"`             // Auto low-latency mode
	ContentTypes    []string `toml:"content_types"`    // Any of `graphics`, `photo`, `cinema`, `game`
	VideoLatencyMS  *int     `toml:"video_latency_ms"` // 0 to 500, even
	AudioLatencyMS  *int     `toml:"audio_latency_ms"` // 0 to 500, even
	DSC             *DSC     `toml:"dsc"`
}

// DSC is an HDMI sink's Display Stream Compression.
type DSC struct {
	MaxFRLGbps  int  `toml:"max_frl_gbps"`    // Up to that of `[hdmi]`. Default: the same
	MaxSlices   int  `toml:"max_slices"`      // 1, 2, 4, 8, 12, 16. Default: 16
	MaxChunkKiB int  `toml:"max_chunk_kib"`   // 2 to 64. Default: 16
	Native420   bool `toml:"native_ycbcr420"` // Takes 4:2:0 compressed as it is
	AllBPP      bool `toml:"all_bpp"`         // Takes any bit rate, in sixteenths of a bit
}

// HDR is the static metadata for high dynamic range. Luminances are in cd/m².
//
// This needs the interface `hdmi`, `dp` or `edp`. An empty table turns it on with its defaults.
type HDR struct {
	EOTFs                    []string `toml:"eotfs"`                       // Any of `sdr` (always set), `hdr-gamma`, `pq`, `hlg`. Default: `pq`, `hlg`
	MaxLuminance             *float64 `toml:"max_luminance"`               // 51 to 12500 cd/m², in steps of about 2%. Default: 1000
	MaxFrameAverageLuminance *float64 `toml:"max_frame_average_luminance"` // 51 to `max_luminance`. Default: 600, or `max_luminance` if less
	MinLuminance             *float64 `toml:"min_luminance"`               // 0 to 1% of `max_luminance`. Default: 0.01
}

// VRR is the range of variable refresh.
//
// This needs the interface `hdmi`, `dp` or `edp`. An empty table turns it on with its defaults.
// On DisplayPort the range limits state the same range, so it has to take in every mode, and
// the monitor's DPCD has to agree with it.
type VRR struct {
	MinHz    *int  `toml:"min_hz"`   // More than 10 below `max_hz`; on HDMI at most 48. Default: 48, or less where the modes need it
	MaxHz    *int  `toml:"max_hz"`   // Up to 510. HDMI's own field starts at 100, so a lower one is stated only for FreeSync. Default: the fastest mode's
	FreeSync *bool `toml:"freesync"` // Adds AMD's block, which ends at 255 Hz. Default: `true` on `hdmi` up to that rate
}

// Audio is the sound that the monitor takes: stereo PCM if nothing more is said.
//
// This needs the interface `hdmi`, `dp` or `edp`. An empty table turns it on with its defaults.
type Audio struct {
	Speakers []string      `toml:"speakers"` // Any of `FL/FR`, `LFE1`, `FC`, `BL/BR`, `BC`, `FLc/FRc`, `RLC/RRC`. Default: `FL/FR`
	Formats  []AudioFormat `toml:"format"`
}

// AudioFormat is one short audio descriptor.
type AudioFormat struct {
	Codec      string    `toml:"codec"`       // `lpcm`, `ac-3`, `mpeg-1`, `mp3`, `mpeg-2`, `aac-lc`, `dts`, `atrac`, `one-bit`, `e-ac-3`, `dts-hd`, `mat`, `dst`, `wma-pro`. Stereo `lpcm` is added if there is none. Default: `lpcm`
	Channels   int       `toml:"channels"`    // 1 to 8. Default: 2
	RatesKHz   []float64 `toml:"rates_khz"`   // Any of 32, 44.1, 48, 88.2, 96, 176.4, 192. Default: the first three
	SampleBits []int     `toml:"sample_bits"` // Any of 16, 20, 24, for `lpcm`. Default: all
	MaxKbps    int       `toml:"max_kbps"`    // 8 to 2040 in steps of 8, from `ac-3` to `atrac`. Default: 640
	Flags      int       `toml:"flags"`       // The codec's own byte, from `one-bit` on. Default: 0
}

// CTA asks for a CTA-861 extension even where nothing else needs one.
//
// An empty table adds the extension.
type CTA struct {
	Overscan bool `toml:"overscan"` // Computer formats are overscanned
}

// Localized is one string table of a localized string extension.
type Localized struct {
	Language     string `toml:"language"`     // ISO 639 letters
	Country      int    `toml:"country"`      // An ISO 3166 number
	Encoding     string `toml:"encoding"`     // `utf-8`, `utf-16`, `utf-32`. Default: `utf-8`
	Manufacturer string `toml:"manufacturer"` // Any text; the three have 112 bytes in all
	Name         string `toml:"name"`         // Likewise
	Serial       string `toml:"serial"`       // Likewise
}

// Raw holds structures in hex, which are carried as given.
//
// Each key is a list of hex strings. Lint's errors in them are printed, but do not stop the build.
type Raw struct {
	Descriptors []string `toml:"descriptors"` // Display descriptors of up to 18 bytes, filled up with zeros
	CTABlocks   []string `toml:"cta_blocks"`  // CTA data blocks, each with its first byte
	Extensions  []string `toml:"extensions"`  // Blocks of any kind, such as DPVL (`60`), filled up with zeros and given a checksum
}
