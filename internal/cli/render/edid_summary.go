package render

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"displayd/internal/edid"
	"displayd/internal/edid/finding"
	"displayd/internal/support/vendors"
	"displayd/internal/video/pixel"
)

// AddCapabilityFacts adds a row for each thing that the EDID says of its monitor.
func AddCapabilityFacts(t *Table, c *edid.Capabilities) {
	t.AddFact("Model", cmp.Or(c.Name, strings.Join(c.Texts, " "), "not named"))
	t.AddFact("Vendor", describeVendor(c))
	t.AddFact("Serial", describeSerial(c))
	t.AddFact("Made", describeDate(c.Date))
	t.AddFact("Input", describeInput(c))
	t.AddFact("Size", describeSize(c))
	if c.PreferredMode != nil {
		t.AddFact("Preferred", describeModeReport(c.PreferredMode))
	}
	if c.NativeMode != nil && (c.PreferredMode == nil || c.NativeMode.Report != c.PreferredMode.Report) {
		t.AddFact("Native", describeModeReport(c.NativeMode))
	}
	t.AddFact("Colour", describeFormats(c))
	t.AddFact("Gamuts", joinWords(c.Colorimetry))
	t.AddFact("HDR", describeHDR(c.HDR))
	t.AddFact("VRR", describeVRR(c.VRR))
	t.AddFact("HDMI", describeHDMI(c.HDMI))
	t.AddFact("Ranges", describeRanges(c.RangeLimits))
	t.AddFact("Audio", describeAudio(c.Audio))
	t.AddFact("Tile", describeTile(c.Tile))
	if c.NonDesktop {
		t.AddFact("Use", "a headset or special display, not for the desktop")
	}
}

// phrases gathers the parts of a row that apply.
type phrases []string

func (p *phrases) addIf(applies bool, format string, args ...any) {
	if applies {
		*p = append(*p, fmt.Sprintf(format, args...))
	}
}

func (p phrases) String() string { return strings.Join(p, ", ") }

func describeVendor(c *edid.Capabilities) string {
	name := c.Manufacturer
	if full := vendors.Name(name); full != name {
		name = full + " (" + name + ")"
	}
	return fmt.Sprintf("%s, product 0x%04x", name, c.ProductCode)
}

func describeSerial(c *edid.Capabilities) string {
	if c.SerialString != "" || edid.IsPlaceholderSerialNumber(c.SerialNumber) {
		return c.SerialString
	}
	return strconv.FormatUint(uint64(c.SerialNumber), 10)
}

// DescribeIdentity gives an identity, and says if it cannot be trusted.
func DescribeIdentity(identity edid.Identity) string {
	if identity.Trustworthy {
		return identity.ID
	}
	return identity.ID + " (another unit may have the same; fingerprint " + identity.Fingerprint + ")"
}

func describeDate(date edid.Date) string {
	switch {
	case date == edid.Date{} || date == edid.Date{Year: 1990}: // both bytes left at zero
		return ""
	case date.ModelYear:
		return fmt.Sprintf("model year %d", date.Year)
	case date.Week != 0:
		return fmt.Sprintf("week %d of %d", date.Week, date.Year)
	default:
		return strconv.Itoa(date.Year)
	}
}

func describeInput(c *edid.Capabilities) string {
	return wordFor(cmp.Or(string(c.Input.Interface), "digital")) + ", EDID " + c.Version
}

func describeSize(c *edid.Capabilities) string {
	switch {
	case c.Size != nil:
		return fmt.Sprintf("%.1f inches, %d x %d mm", c.Size.DiagonalInches(), c.Size.WidthMM, c.Size.HeightMM)
	case c.AspectRatio != 0:
		return fmt.Sprintf("not given; the shape is %.2f:1", c.AspectRatio)
	default:
		return ""
	}
}

func describeModeReport(mode *edid.ModeReport) string {
	return mode.Timing().SizeName() + " at " + plainNumber(mode.RefreshHz, 2) + " Hz"
}

// plainNumber rounds, and leaves out the zeros at the end.
func plainNumber(value float64, decimals int) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'f', decimals, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

func describeFormats(c *edid.Capabilities) string {
	depthStated := c.Input.Depth != 0 || c.HDMI != nil
	var parts phrases
	for _, format := range c.Formats {
		deepest := pixel.Depth(0)
		if len(format.Depths) > 0 {
			deepest = slices.Max(format.Depths)
		}
		if depthStated || deepest > 8 {
			parts = append(parts, fmt.Sprintf("%s %d-bit", format.Encoding.Label(), deepest))
		} else {
			parts = append(parts, format.Encoding.Label())
		}
	}
	if forced := c.Quirks().Depth(); forced != 0 {
		verb := Either(forced > max(c.Input.Depth, 8), "drives this model at up to", "holds this model to")
		return fmt.Sprintf("%s; Linux %s %d bits", parts.String(), verb, forced)
	}
	return parts.String()
}

func describeHDR(hdr *edid.HDR) string {
	if hdr == nil {
		return ""
	}
	var parts phrases
	parts.addIf(hdr.PQ, "HDR10")
	parts.addIf(hdr.HLG, "HLG")
	parts.addIf(hdr.HDR10Plus, "HDR10+")
	parts.addIf(hdr.DolbyVision, "Dolby Vision")
	parts.addIf(len(parts) > 0 && hdr.MaxLuminance > 0, "up to %.0f cd/m²", hdr.MaxLuminance)
	return parts.String()
}

func describeVRR(vrr *edid.VRR) string {
	if vrr == nil {
		return ""
	}
	if slices.Equal(vrr.Sources, []edid.VRRSource{edid.VRRRangeLimits}) {
		return fmt.Sprintf("likely %d-%d Hz, going by the range limits", vrr.MinHz, vrr.MaxHz)
	}
	return fmt.Sprintf("%d-%d Hz (%s)", vrr.MinHz, vrr.MaxHz, joinWords(vrr.Sources))
}

func describeHDMI(hdmi *edid.HDMI) string {
	if hdmi == nil {
		return ""
	}
	var parts phrases
	parts.addIf(hdmi.MaxFRLGbps > 0, "FRL up to %d Gbit/s", hdmi.MaxFRLGbps)
	parts.addIf(hdmi.MaxTMDS > 0, "TMDS up to %s", hdmi.MaxTMDS)
	parts.addIf(hdmi.MaxTMDS == 0, "no TMDS limit given")
	parts.addIf(hdmi.DSC != nil, "DSC")
	parts.addIf(hdmi.ALLM, "automatic low latency")
	return parts.String()
}

func describeRanges(limits *edid.RangeLimits) string {
	if limits == nil {
		return ""
	}
	var parts phrases
	parts.addIf(limits.MaxVHz > 0, "%d-%d Hz", limits.MinVHz, limits.MaxVHz)
	parts.addIf(limits.MaxHKHz > 0, "%d-%d kHz", limits.MinHKHz, limits.MaxHKHz)
	parts.addIf(limits.MaxPixelClock > 0, "pixel clock up to %s", limits.MaxPixelClock)
	return parts.String()
}

func describeAudio(audio *edid.Audio) string {
	if audio == nil {
		return ""
	}
	var names []string
	channels, atmos := 0, false
	for _, format := range audio.Formats {
		if !slices.Contains(names, format.Format) {
			names = append(names, format.Format)
		}
		channels, atmos = max(channels, format.MaxChannels), atmos || format.Atmos
	}
	var parts phrases
	parts.addIf(len(names) > 0, "%s", joinWords(names))
	parts.addIf(len(names) == 0 && audio.Basic, "PCM, 2 channels")
	parts.addIf(atmos, "Atmos")
	parts.addIf(channels > 0, "up to %d channels", channels)
	return parts.String()
}

func describeTile(tile *edid.Tile) string {
	if tile == nil {
		return ""
	}
	return fmt.Sprintf("column %d of %d, row %d of %d, %dx%d pixels, in display %s",
		tile.Column+1, tile.Columns, tile.Row+1, tile.Rows, tile.Width, tile.Height, tile.Group)
}

// DescribeSegments says what the modes of a segmented panel add up to.
func DescribeSegments(s *edid.Segments) string {
	if s == nil {
		return ""
	}
	return fmt.Sprintf("each mode is one of %s segments, side by side, of a %dx%d panel", Either(s.Count == 2, "two", "four"), s.Width, s.Height)
}

// DecodedModes prints a line for each size, largest first, with all its rates.
func DecodedModes(out io.Writer, modes []edid.Mode) {
	if len(modes) == 0 {
		fmt.Fprintln(out, "\nThe EDID lists no modes.")
		return
	}
	sorted := slices.SortedStableFunc(slices.Values(modes), func(a, b edid.Mode) int {
		return cmp.Or(cmp.Compare(b.Width*b.Height, a.Width*a.Height), cmp.Compare(b.Width, a.Width),
			cmp.Compare(a.SizeName(), b.SizeName()), cmp.Compare(b.RefreshHz(), a.RefreshHz()))
	})
	sizes := Table{Indent: "  "}
	var rates, legend phrases
	for i, mode := range sorted {
		rates = append(rates, describeRate(mode))
		if i+1 == len(sorted) || sorted[i+1].SizeName() != mode.SizeName() {
			sizes.Add(mode.SizeName(), rates.String())
			rates = nil
		}
	}
	legend.addIf(modes[0].Preferred, "* is preferred")
	legend.addIf(slices.ContainsFunc(modes, func(m edid.Mode) bool { return m.YCbCr420 == edid.Only420 }), "~ is only in YCbCr 4:2:0")
	fmt.Fprintf(out, "\nModes (%s)\n", append(phrases{"Hz"}, legend...))
	sizes.Print(out)
}

func describeRate(mode edid.Mode) string {
	rate := plainNumber(mode.RefreshHz(), 2)
	if mode.Preferred {
		rate += "*"
	}
	if mode.YCbCr420 == edid.Only420 {
		rate += "~"
	}
	return rate
}

// DecodeFindings prints what the decoder found wrong.
func DecodeFindings(out io.Writer, findings []finding.Finding) {
	if len(findings) == 0 {
		return
	}
	rows := Table{Indent: "  "}
	for _, f := range findings {
		rows.Add(string(f.Severity), fmt.Sprintf("block %d, byte %d", f.Block, f.Offset), f.Message)
	}
	fmt.Fprintln(out, "\nFindings")
	rows.Print(out)
}
