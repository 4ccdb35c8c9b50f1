package edid_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"displayd/internal/edid"
	"displayd/internal/edid/field"
)

const (
	typeI1440p  = "555e00 04 ff09 9f00 2f80 1f00 9f05 2800 0200 0400"
	typeVII4K   = "b5ee13 04 ff0e 4f00 0780 1f00 6f08 9900 8b00 0700"
	preferred4K = "b5ee13 84 ff0e 4f00 0780 1f00 6f08 9900 8b00 0700"
	cvtRange    = "000000fd00 304c1e5311 04 11 00 00 f8 38 f0 3c"
)

// modeCases has a case for each way of naming a timing. The modes are those besides the monitor's own 1080p.
var modeCases = []struct {
	name  string
	data  sample
	modes []string
	// disputed says why edid-decode is not asked.
	disputed string
}{
	{name: "established I and II", data: monitor().with(0x23, "901080"), modes: []string{"720x400@70.08", "640x480@66.67", "1024x768i@86.96", "1152x870@75.06"}},
	{name: "established III", data: monitor("000000f700 0a 80 00 00 00 00 1f"), modes: []string{"640x350@85.08", "1920x1440@75"}},
	{name: "standard: DMT, then GTF", data: monitor().with(0x26, "8180 d1fc 0000 0140"), modes: []string{"1280x1024@60.02", "1920x1080@120"}},
	{name: "standard: CVT when declared", data: monitor(cvtRange).with(0x26, "a900"), modes: []string{"1600x1000@59.87"}},
	{name: "standard: square before 1.3", data: monitor().with(0x13, "02").with(0x26, "6100"), modes: []string{"1024x1024@60"}},
	{name: "standard: no formula before 1.2", data: monitor().with(0x13, "01").with(0x26, "7140 6140"), modes: []string{"1024x768@60"}},
	{name: "standard descriptor", data: monitor("000000fa00 9500 0101 0101 0101 0101 b300 0a"), modes: []string{"1440x900@59.89", "1680x1050@59.95"}},
	{name: "CVT codes", data: monitor("000000f800 01 572829 000000 7f1c04"), modes: []string{"1920x1200@59.95", "1920x1200@59.88", "1280x768@74.89"}},
	{name: "interlaced", data: monitor(dtd1080i), modes: []string{"1920x1080i@60"}},
	{name: "interlaced, equal fields", data: monitor().cta(0, "201c 8080711c5520 20a87504 132b21 0000 9a", ctaBlock(2, "27")), modes: []string{"1920x1080i@50"}},
	{name: "descriptors in a CTA block", data: monitor().cta(0, dtd720p+"000000f700 0a 40"), modes: []string{"1280x720@60", "640x400@85.08"}},
	{name: "VICs", data: monitor().block(2, "84 00 80 61 c2 db"), modes: []string{"1280x720@60", "3840x2160@60", "7680x4320@24", "4096x2160@120"}},
	{name: "HDMI VICs after latencies", data: monitor().block(3, "030c00 1000 00 3c e0 0b0b 0c0c 00 40 01 04"), modes: []string{"3840x2160@30", "4096x2160@24"}},
	{name: "4:2:0 video", data: monitor().block(7, "0e 60"), modes: []string{"3840x2160@50"}},
	{name: "CTA Type VII", data: monitor().block(7, "22 02"+typeVII4K), modes: []string{"3840x2160@144.01"}},
	{name: "CTA Type VIII", data: monitor().block(7, "23 09 2300 4400"), modes: []string{"1280x1024@60.02", "1920x1200@59.95"}},
	{name: "CTA Type X", data: monitor().block(7, "2a 10 02 ff09 9f05 2b01"), modes: []string{"2560x1440@300"}},
	{
		name: "video formats", data: monitor().block(6, "02 48 c2 01"), modes: []string{"2560x1440@24", "2560x1440@48", "2560x1440@60", "2560x1440@144"},
		disputed: "its 2022 release gets the rates wrong",
	},
	{name: "CTA inside DisplayID", data: monitor().v2(0x81, 0, ctaBlock(2, "61")), modes: []string{"3840x2160@60"}},
	{name: "Type I", data: monitor().v1(0x03, 0, typeI1440p), modes: []string{"2560x1440@59.95"}},
	{name: "Type II", data: monitor().v1(0x04, 0, "555e00 08 3f27 53 9f05 28 24"), modes: []string{"2560x1440@59.95"}},
	{
		name: "Type II, positive vsync", data: monitor().v1(0x04, 0, "555e00 04 3f27 53 9f05 28 24"), modes: []string{"2560x1440@59.95"},
		disputed: "it reads the polarity from past the timing's end",
	},
	{name: "Type III", data: monitor().v1(0x05, 0, "15 ef 3b 02 7f 4a"), modes: []string{"1920x1200@59.95", "1024x768@74.9"}},
	{name: "Type IV", data: monitor().v1(0x06, 0x81, "03"), modes: []string{"3840x2160@24"}},
	{name: "Type V", data: monitor().v1(0x11, 0, "00 00 ff09 9f05 77"), modes: []string{"2560x1440@120"}},
	{
		name:  "Type VI, with and without a size",
		data:  monitor().v1(0x13, 0, "5baf43 ff89 9f05 9f2f00 1f 28 02 04 97 2b01"+"092201 ff84 cf82 716d01 27 1d 04 04"),
		modes: []string{"2560x1440@59.95", "1280x720@60"},
	},
	{name: "VESA bitmap", data: monitor().v1(0x07, 0, "08 00 00 00 04 00 00 00 00 00"), modes: []string{"640x480@59.94", "1280x1024@60.02"}},
	{name: "CTA bitmap", data: monitor().v1(0x08, 0, "08 00 00 00 00 00 00 80"), modes: []string{"1280x720@60", "1920x1080@100"}},
	{name: "stereo codes", data: monitor().v1(0x10, 0xc1, "02 01 00 41 04"), modes: []string{"1280x720@60"}},
	{name: "Type VII, longer", data: monitor().v2(0x22, 0x12, typeVII4K+"00"), modes: []string{"3840x2160@144.01"}},
	{name: "Type VIII", data: monitor().v2(0x23, 0x41, "61 76"), modes: []string{"3840x2160@60", "3840x2160@120"}},
	{name: "Type IX", data: monitor().v2(0x24, 0, "01 6f0d 9f05 63"), modes: []string{"3440x1440@99.98"}},
	{
		name: "Type X", data: monitor().v2(0x2a, 0, "02 ff0e 6f08 ef"), modes: []string{"3840x2160@240"},
		disputed: "its 2022 release does not know the block",
	},
	{
		name: "VTB-EXT", data: monitor().extension("10 01 01 01 02" + dtd720p + "572821 8180 7140"),
		modes: []string{"1280x720@60", "1920x1200@59.95", "1280x1024@60.02", "1152x864@60"},
	},
}

func TestEveryWayOfNamingATiming(t *testing.T) {
	own := monitor().decode(t).Modes[0].Timing
	for _, c := range modeCases {
		t.Run(c.name, func(t *testing.T) {
			modes := slices.DeleteFunc(c.data.decode(t).Modes, func(m edid.Mode) bool { return m.Timing == own })
			var got []string
			for _, mode := range modes {
				got = append(got, mode.String())
			}
			if diff := cmp.Diff(c.modes, got); diff != "" {
				t.Fatal(diff)
			}
			if c.disputed != "" {
				return
			}
			opinion := c.data.secondOpinion(t, "--xmodeline", "--long-timings")
			for _, m := range modes {
				if want := modelineNumbers(m); !strings.Contains(opinion, want) {
					t.Errorf("edid-decode does not give %q:\n%s", want, opinion)
				}
			}
		})
	}
}

// modelineNumbers leaves out what edid-decode spells in its own way: the lines of a field, and 4:2:0 modes.
func modelineNumbers(m edid.Mode) string {
	if m.YCbCr420 == edid.Only420 {
		return fmt.Sprintf("%dx%d %.6f Hz", m.Width, m.Height, m.RefreshHz())
	}
	numbers := fmt.Sprintf("%.3f %d %d %d %d %d", m.PixelClock.MHz(), m.Width, m.HSyncStart, m.HSyncEnd, m.HTotal, m.Height)
	if m.Interlaced {
		return numbers
	}
	return fmt.Sprintf("%s %d %d %d %sHSync %sVSync", numbers, m.VSyncStart, m.VSyncEnd, m.VTotal, m.HSync, m.VSync)
}

// The numbers are those of drm_gtf_mode_complex, which Linux uses above the start frequency.
func TestStandardTimingsFollowTheSecondaryCurve(t *testing.T) {
	modes := monitor("000000fd00 32a01e8228 02 00 28 50 100e 80 46").with(0x13, "03").with(0x26, "7140 c28f").decode(t).Modes
	want := []string{
		"81.624 1152 1216 1336 1520 864 865 868 895 -HSync +VSync",
		"258.817 1800 1864 2048 2296 1440 1441 1444 1503 +HSync -VSync",
	}
	if diff := cmp.Diff(want, []string{modelineNumbers(modes[1]), modelineNumbers(modes[2])}); diff != "" {
		t.Error(diff)
	}
}

func TestATimingIsListedOnceWithAllThatIsSaidOfIt(t *testing.T) {
	e := monitor().with(0x26, "d1c0").cta(0, dtd1080p+dtd1080i,
		ctaBlock(2, "10 05 5f 61"), ctaBlock(7, "0f 08"), ctaBlock(7, "0e 76"), ctaBlock(3, "030c00 1000 00 3c 20 00 20 01"),
	).decode(t)
	var got []string
	for _, m := range e.Modes {
		got = append(got, fmt.Sprintf("%s: %s; VIC %d/%d; 4:2:0 %s; fractional %t", m, m.Sources, m.VIC, m.HDMIVIC, m.YCbCr420, m.Fractional))
	}
	want := []string{
		"1920x1080@60: detailed, standard, vic; VIC 16/0; 4:2:0 no; fractional true",
		"1920x1080i@60: detailed, vic; VIC 5/0; 4:2:0 no; fractional true",
		"3840x2160@30: vic, hdmi-vic; VIC 95/1; 4:2:0 no; fractional true",
		"3840x2160@60: vic; VIC 97/0; 4:2:0 also; fractional true",
		"3840x2160@120: vic; VIC 118/0; 4:2:0 only; fractional true",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestCapabilityMapsCountThroughAllVideoBlocks(t *testing.T) {
	for maps, want := range map[string]string{
		ctaBlock(7, "0f 04"):                        "no no also",
		ctaBlock(7, "0f"):                           "also also also",
		ctaBlock(7, "0f 01") + ctaBlock(7, "0f f4"): "also no also",
	} {
		m := monitor().cta(0, "", maps, ctaBlock(2, "60 61")).block(2, "66").decode(t).Modes
		if got := fmt.Sprint(m[1].YCbCr420, m[2].YCbCr420, m[3].YCbCr420); got != want {
			t.Errorf("%s gives %q, want %q", maps, got, want)
		}
	}
}

func TestPreferredAndNativeMode(t *testing.T) {
	noTiming := monitor().with(0x36, unused+strings.Repeat("00", 14))
	prefer := func(references string, blocks ...string) sample {
		return monitor().cta(0, dtd720p, append(blocks, ctaBlock(7, "0d"+references))...)
	}
	for name, c := range map[string]struct {
		data              sample
		preferred, native string
	}{
		"first timing":           {monitor(dtd720p), "1920x1080@60", "1920x1080@60"},
		"not native":             {monitor().with(0x18, "00"), "1920x1080@60", ""},
		"native by CTA's count":  {monitor().with(0x18, "00").cta(1, dtd720p), "1920x1080@60", "1920x1080@60"},
		"a smaller native VIC":   {monitor().block(2, "84"), "1920x1080@60", "1920x1080@60"},
		"DisplayID's is larger":  {monitor().v2(0x22, 0, preferred4K), "3840x2160@144.01", "3840x2160@144.01"},
		"that bit as 4:2:0":      {monitor().v2(0x22, 2, preferred4K), "1920x1080@60", "1920x1080@60"},
		"DisplayID's panel size": {monitor().displayID(0x13, 3, idBlock(1, 0, "0000 0000 000a a005 00 78 4e 77"), idBlock(3, 0, typeI1440p)), "1920x1080@60", "2560x1440@59.95"},
		"native resolution":      {monitor().cta(0, dtd720p, ctaBlock(7, "08 82")), "1920x1080@60", "1280x720@60"},
		"preference for a VIC":   {prefer("76 81"), "3840x2160@120", "1920x1080@60"},
		"skipping dead ends":     {prefer("80 85 92 82"), "1280x720@60", "1920x1080@60"},
		"for a timing block":     {prefer("92", ctaBlock(7, "22 02"+typeVII4K), ctaBlock(7, "2a 00 02 ff09 9f05 77")), "2560x1440@120", "1920x1080@60"},
		"for a video format":     {prefer("a6", ctaBlock(6, "00 08")), "2560x1440@60", "1920x1080@60"},
		"for a Type VIII code":   {prefer("fe", ctaBlock(7, "23 01 23")), "1280x1024@60.02", "1920x1080@60"},
		"no timing: first VIC":   {noTiming.block(2, "04 10"), "1280x720@60", ""},
		"erased bytes":           {monitor(dtd720p).with(0x36, strings.Repeat("ff", 18)), "1280x720@60", ""},
		"nothing to go by":       {noTiming.with(0x23, "20"), "", ""},
	} {
		e := c.data.decode(t)
		spell := func(m *edid.ModeReport) string {
			if m == nil {
				return ""
			}
			return m.Timing().String()
		}
		preferred, native := spell(e.Capabilities.PreferredMode), spell(e.Capabilities.NativeMode)
		if preferred != c.preferred || native != c.native || preferred != "" && e.Modes[0].String() != preferred {
			t.Errorf("%s: preferred %q, native %q, first %s; want %q and %q", name, preferred, native, e.Modes[0], c.preferred, c.native)
		}
	}
}

func TestEntriesPointAtTheirBytes(t *testing.T) {
	var got []field.Position
	for entry := range monitor().with(0x24, "08").with(0x28, "8180").block(2, "00 04").v1(0x03, 0, typeI1440p).decode(t).Entries() {
		got = append(got, entry.Position)
	}
	want := []field.Position{
		{Offset: 0x36}, {Block: 1, Offset: 6}, {Block: 2, Offset: 8},
		{Offset: 0x28}, {Offset: 0x24},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}
