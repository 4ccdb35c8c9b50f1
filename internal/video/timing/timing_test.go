package timing

import (
	"errors"
	"flag"
	"math"
	"os"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1") // rapid registers it; the command line may still override it
	os.Exit(m.Run())
}

func mustResolve(t *testing.T, text string) Timing {
	t.Helper()
	resolved, err := resolve(text)
	if err != nil {
		t.Fatal(err)
	}
	return resolved.Timing
}

func TestTablesAgreeWithTheirLookUps(t *testing.T) {
	vics, dmts := 0, 0
	for entry := range VICs() {
		vics++
		match, _ := MatchVIC(entry.Timing)
		if entry.Timing.Validate() != nil || match.Timing != entry.Timing || match.VIC > entry.VIC {
			t.Errorf("VIC %d matches %d", entry.VIC, match.VIC)
		}
		if other, ok := entry.Timing.AtOtherRate(); ok {
			back, _ := other.AtOtherRate()
			ratio := max(other.RefreshHz(), back.RefreshHz()) / min(other.RefreshHz(), back.RefreshHz())
			if back != entry.Timing || math.Abs(ratio-1.001) > 3e-5 {
				t.Errorf("VIC %d has the other %s", entry.VIC, other)
			}
		}
	}
	for entry := range DMTs() {
		dmts++
		if match, _ := MatchDMT(entry.Timing); match != entry || entry.Timing.Validate() != nil {
			t.Errorf("DMT %#x matches %#x", entry.ID, match.ID)
		}
		if coded, ok := DMTByStandardCode(byte(entry.StandardCode>>8), byte(entry.StandardCode)); ok != (entry.StandardCode != 0) || ok && coded != entry {
			t.Errorf("DMT %#x has the code of %#x", entry.ID, coded.ID)
		}
	}
	if vics != 154 || dmts != 88 {
		t.Errorf("%d VICs and %d DMTs", vics, dmts)
	}
}

func TestOtherRates(t *testing.T) {
	for mode, want := range map[string]KHz{"vic:16": 148352, "vic:1": 25200, "vic:2": 27027, "vic:93": 296703, "vic:31": 0, "vic:33": 0, "dmt:0x10": 0} {
		if other, _ := mustResolve(t, mode).AtOtherRate(); other.PixelClock != want {
			t.Errorf("%s: other at %d kHz, want %d", mode, other.PixelClock, want)
		}
	}
}

func TestRIDTakesAVICWhereThereIsOne(t *testing.T) {
	for _, test := range []struct{ rid, hz, vic int }{{1, 24, 60}, {2, 60, 69}, {4, 60, 16}, {12, 48, 116}, {13, 120, 193}, {21, 100, 216}, {4, 144, 0}, {8, 60, 0}} {
		size, _ := RID(test.rid)
		if entry, ok := size.VIC(test.hz); entry.VIC != test.vic || ok != (test.vic != 0) {
			t.Errorf("%+v: VIC %d, %t", test, entry.VIC, ok)
		}
	}
}

func TestLookUpsAndFormulasDoNotAllocate(t *testing.T) {
	allocations := testing.AllocsPerRun(10, func() {
		entry, _ := VIC(16)
		entry.Timing.AtOtherRate()
		MatchDMT(entry.Timing)
		DMTByStandardCode(0xd1, 0xc0)
		_, _ = GTF{Width: 1920, Height: 1080, Rate: 60}.Timing()
		_, _ = CVT{Width: 1920, Height: 1080, RefreshHz: 9000, Blanking: RB3}.Timing()
		_, _ = OVT(3840, 2160, 144)
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

const fullHD = "1920x1080 148500 2008 2052 2200 1084 1089 1125 + +"

var modes = map[string]string{
	"1920x1080@60":    "1920x1080 133320 1928 1960 2000 1097 1105 1111 + -",
	"1920x1080i@60":   "1920x1080i 74250 2008 2052 2200 1084 1094 1125 + +",
	"1080x1920i@60":   "1080x1920i 85500 1144 1256 1432 1926 1946 1993 - +",
	"1920x1080i59.94": "1920x1080i 74176 2008 2052 2200 1084 1094 1125 + +",
	"1024x768@87i":    "1024x768i 44900 1032 1208 1264 768 776 817 + +",
	"VIC: 16":         fullHD,
	"vic:39":          "1920x1080i 72000 1952 2120 2304 1126 1136 1250 + -",
	"dmt:0X52":        fullHD,
	"dmt:82":          fullHD,
	"hdmi-vic:4":      "4096x2160 297000 5116 5204 5500 2168 2178 2250 + +",

	"estimate:1920x1080@60":                "1920x1080 135782 1968 2000 2080 1082 1084 1088  ",
	"gtf:1920x1080@60":                     "1920x1080 172798 2040 2248 2576 1081 1084 1118 - +",
	"cvt:1920x1080":                        "1920x1080 173000 2048 2248 2576 1083 1088 1120 - +",
	"cvt-rb1:1920x1080@60":                 "1920x1080 138500 1968 2000 2080 1083 1088 1111 + -",
	"cvt-rb2:1920x1080@60,video-optimized": "1920x1080 133186 1928 1960 2000 1097 1105 1111 + -",
	"cvt-rb3:1920x1080@60,hblank=160":      "1920x1080 138653 1928 1960 2080 1097 1105 1111 + -",
	"ovt:1920x1080@240":                    "1920x1080 583200 1936 1968 2000 1098 1106 1215 + +",
	"ovt:1920x1080@239.76":                 "1920x1080 582617 1936 1968 2000 1098 1106 1215 + +",

	"148.5 1920 2008 2052 2200 1080 1084 1089 1125 +hsync +vsync":                                                                  fullHD,
	`Modeline "my mode 2" 148.50 1920 2008 2052 2200 1080 1084 1089 1125 +HSync +VSync`:                                            fullHD,
	`"1080" 148.50 1920 2008 2052 2200 1080 1084 1089 1125 +HSync +VSync # tv`:                                                     fullHD,
	`ModeLine "a#1" 148.50 1920 2008 2052 2200 1080 1084 1089 1125 +HSync +VSync # "tv"`:                                           fullHD,
	"xrandr --newmode 1920x1080_60.00 148.5 1920 2008 2052 2200 1080 1084 1089 1125 +hsync +vsync":                                 fullHD,
	"# 1920x1080 (CVT) hsync: 67 kHz\r\nModeline \"x\" 148.5 1920 2008 2052 2200 1080 1084 1089 1125 +hsync +vsync\r\n":            fullHD,
	`[ 5.1] (II) modeset(0): Modeline "1920x1080"x60.0 148.50 1920 2008 2052 2200 1080 1084 1089 1125 +hsync +vsync (67.5 kHz eP)`: fullHD,
	"12.588 320 336 384 400 200 204 205 225 doublescan":                                                                            "320x400 12588 336 384 400 408 410 450  ",
}

func TestModes(t *testing.T) {
	for text, want := range modes {
		if resolved, err := resolve(text); err != nil || spell(resolved.Timing) != want {
			t.Errorf("%s: got %q, %v", text, spell(resolved.Timing), err)
		}
	}
	for _, text := range []string{"1920X1080@60Hz", "1920×1080", " 1920 x 1080 @ 60.00 HZ\n", "1920x1080_60.00", "1920*1080"} {
		if got := spell(mustResolve(t, text)); got != modes["1920x1080@60"] {
			t.Errorf("%q: got %s", text, got)
		}
	}
}

var badModes = map[string]string{
	"":                                       "want WIDTHxHEIGHT@RATE",
	"1080":                                   "want WIDTHxHEIGHT@RATE",
	"768p60":                                 "no one width",
	"2K@144":                                 "2K may be",
	"1920x1080-24":                           "colour depth",
	"1920x1080@1,000":                        "thousands",
	"video=DP-1:e":                           "names no mode",
	"video=DP-1:1024x768 video=DP-2:800x600": "more than one",
	"monitor = DP-1, highrr, auto, 1":        "highrr",
	"hdmi_timings=800 0 40 48 88":            "17 numbers",
	"hdmi_timings=800 0 40 48 88 480 0 13 3 32 0 0 1 60 0 32000000 6": "pixel_rep",
	"-1920x1080@60":                      "want WIDTHxHEIGHT@RATE",
	"svg:1920x1080@60":                   "want WIDTHxHEIGHT@RATE",
	"0x1080@60":                          "from 1 to 65535",
	"99999999999999999999x1@60":          "from 1 to 65535",
	"1920x1080@0":                        "above zero",
	"1920x1080@-60":                      "above zero",
	"1920x1080@nan":                      "above zero",
	"1920x1080@1e3":                      `cannot read "e3"`,
	"1920x1080@3000":                     "rate is too high",
	"gtf:1920x1080@2000":                 "rate is too high",
	"ovt:1920x1080@99999999999999999999": "rate is too high",
	"gtf:640x480@24":                     "too low",
	"gtf:1x1@60":                         "too low",
	"cvt:65535x1080@60":                  "longer than 65535",
	"cvt:1920x1080@67kHz":                "only gtf:",
	"1920x1080@60,margins":               "need a formula",
	"cvt:1920x1080@60,hblank=80":         "this formula takes margins",
	"cvt-rb3:1920x1080@60,hblank=81":     "steps of 8",
	"cvt-rb3:1920x1080@60,vblank=1":      "300 to 920",
	"gtf:1920x1080@60,c=900":             "GTF curve",
	"ovt:1920x1080@60.5":                 "whole rate",
	"ovt:1920x1080i@60":                  "no interlaced",
	"vic:128":                            "no such VIC",
	"hdmi-vic:0":                         "no such HDMI VIC",
	"dmt:0x59":                           "no such DMT",
	"preferred":                          "needs a monitor",
	"dt:/etc/passwd":                     "only on the command line",
	`Modeline "x" 148.5 1920 2008`:       "found 3 of these 9",
	"1 10 9 11 12 1 2 3 4":               "horizontal numbers",
	"0 1 2 3 4 1 2 3 4":                  "pixel clock",
	"1 1 2 3 4 1 2 3 -4":                 "not a whole number",
	"1 1 2 3 4 1 2 3 4 +hsync -hsync":    "both",
	"1 1 2 3 4 1 2 3 4 sideways":         "unknown modeline flag",
	strings.Repeat("1", 513):             "at most 512 bytes",
}

func TestBadModes(t *testing.T) {
	for text, want := range badModes {
		if _, err := resolve(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %q", text, err, want)
		}
	}
}

func TestResolveAgainstAMonitor(t *testing.T) {
	var listed []Timing
	for _, text := range []string{
		"cvt-rb2:3840x2160@143.86", "cvt-rb1:1920x1080@60", "vic:16", "cvt-rb2:1920x1080@60",
		"vic:63", "vic:1", "dmt:5", "vic:97", "vic:5", "vic:32",
	} {
		listed = append(listed, mustResolve(t, text))
	}
	for text, want := range map[string]struct {
		listed int
		other  bool
		origin Origin
	}{
		"preferred":        {0, false, OriginMonitor},
		"3840x2160":        {0, false, OriginMonitor},
		"3840x2160@144":    {0, false, OriginMonitor},
		"3840x2160@143.9":  {0, false, OriginMonitor},
		"3840x2160@59.94":  {7, true, OriginMonitor},
		"3840x2160@120":    {-1, false, OriginCVTRB2},
		"1920x1080":        {2, false, OriginMonitor},
		"1920x1080@60":     {2, false, OriginMonitor},
		"1920x1080@59.93":  {1, false, OriginMonitor},
		"1920x1080@59.94":  {2, true, OriginMonitor},
		"1920x1080@119.88": {4, true, OriginMonitor},
		"1920x1080@23.976": {9, true, OriginMonitor},
		"1920x1080@25":     {-1, false, OriginCVTRB2},
		"1920x1080i@60":    {8, false, OriginMonitor},
		"1920x1080i@50":    {-1, false, OriginVIC},
		"640x480@60":       {5, false, OriginMonitor},
		"640x480@72":       {6, false, OriginMonitor},
		"dmt:0x52":         {2, false, OriginDMT},
		"148.35 1920 2008 2052 2200 1080 1084 1089 1125": {2, true, OriginModeline},
	} {
		got, err := resolve(text, listed...)
		if err != nil || got.Listed != want.listed || got.OtherRate != want.other || got.Origin != want.origin {
			t.Errorf("%s: got %+v, %v", text, got, err)
		}
	}
}

func TestMatches(t *testing.T) {
	vic16 := mustResolve(t, "vic:16")
	for text, want := range map[string]bool{
		"1920x1080": true, "1920x1080@60": true, "dmt:0x52": true,
		"1920x1080@50": false, "1920x1080i": false, "cvt:1920x1080@60": false, "preferred": false,
	} {
		if spec, err := Parse(text); err != nil || spec.Matches(vic16) != want {
			t.Errorf("%s: want %v, %v", text, want, err)
		}
	}
}

func TestEstimateIsFarTooLowForMostVICs(t *testing.T) {
	progressive, low := 0, 0
	for entry := range VICs() {
		if actual := entry.Timing; !actual.Interlaced {
			progressive++
			guess, _ := Estimate(actual.Width, actual.Height, actual.RefreshHz(), false)
			if float64(guess.PixelClock) < 0.9*float64(actual.PixelClock) {
				low++
			}
		}
	}
	if progressive != 133 || low != 106 {
		t.Errorf("over 10%% low for %d of %d", low, progressive)
	}
}

func TestOVTHitsTheRateExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		hz := rapid.IntRange(20, 1000).Draw(t, "hz")
		got, err := OVT(rapid.IntRange(1, 16000).Draw(t, "width"), rapid.IntRange(1, 9000).Draw(t, "height"), hz)
		if err != nil || got.Validate() != nil || math.Abs(got.RefreshHz()-float64(hz)) > 1e-9 {
			t.Fatalf("got %+v, %v", got, err)
		}
	})
}

func TestFormulasRefuseWhatIsNoRate(t *testing.T) {
	for _, rate := range []float64{0, -1, math.NaN(), math.Inf(1)} {
		_, gtf := GTF{Width: 800, Height: 600, Rate: rate}.Timing()
		_, cvt := CVT{Width: 800, Height: 600, RefreshHz: rate}.Timing()
		if !errors.Is(gtf, ErrRate) || !errors.Is(cvt, ErrRate) {
			t.Errorf("%v: %v, %v", rate, gtf, cvt)
		}
	}
}

func FuzzMode(f *testing.F) {
	for _, seeds := range []map[string]string{modes, badModes, spellings, pasted, refusedPastes} {
		for text := range seeds {
			f.Add(text)
		}
	}
	f.Add("gtf:1920x1080i@148.5MHz,margins,secondary,c=40,m=600,k=128,j=20")
	f.Add("cvt-rb3:1366x768@144,vblank=300,early-vsync")
	f.Fuzz(func(t *testing.T, text string) {
		resolved, err := resolve(text)
		if err != nil {
			return
		}
		if err := resolved.Timing.Validate(); err != nil {
			t.Fatalf("%+v: %v", resolved.Timing, err)
		}
		if resolved.Timing.RefreshHz() >= 10_000 {
			return // its clock would be read as kHz
		}
		if again := mustResolve(t, resolved.Timing.Modeline()); again != resolved.Timing {
			t.Fatalf("%+v comes back from its modeline as %+v", resolved.Timing, again)
		}
	})
}

func BenchmarkMatchVIC(b *testing.B) {
	entry, _ := VIC(97)
	for b.Loop() {
		MatchVIC(entry.Timing)
	}
}

func BenchmarkGTF(b *testing.B) {
	for b.Loop() {
		_, _ = GTF{Width: 1920, Height: 1080, Rate: 60}.Timing()
	}
}

func BenchmarkOVT(b *testing.B) {
	for b.Loop() {
		_, _ = OVT(3840, 2160, 144)
	}
}
