package check

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"displayd/internal/edid"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

func over(name string) Options { return Options{Link: mustLink(name)} }

func (o Options) at(depth pixel.Depth) Options       { o.BPC = depth; return o }
func (o Options) in(encoding pixel.Encoding) Options { o.Encoding = encoding; return o }
func (o Options) compressed() Options                { o.DSC = true; return o }

// VerdictCase is exported for words_test.go, which can import package explain.
type VerdictCase struct {
	Name       string
	Target     Target
	Mode       string
	Options    Options
	Verdict    Verdict
	Bottleneck link.Part
	Load       float64
	// Says is looked for in the summary and the notes.
	Says string
}

func VerdictCases() []VerdictCase {
	var plain Options
	tv, dp := on("HDMI-A", gamingTV()), on("DP", dpMonitor())
	noGPUDSC := link.Limit{Part: link.GPU, Origin: link.Configured, DSC: link.No}
	noFEC := measured("dp1.4", link.Yes)
	noFEC.FEC = link.No
	mst := func(limits ...link.Limit) Target { return docked("DP-3", dpMonitor(), "", limits...).Target }
	twoLaneDock := link.Limit{Part: link.Dock, Origin: link.Measured, Link: mustLink("dp-hbr3-x2")}
	dscDock := link.Limit{Part: link.Dock, Origin: link.Configured, Link: mustLink("dp-hbr3-x2"), DSC: link.Yes}
	noDSCAdaptor := adaptor(link.Converter{FRL: mustLink("frl-4x12")})
	noDSCAdaptor.DSC = link.No
	const fits4K120 = "3840x2160@120"

	return []VerdictCase{
		{"calculator", Target{}, "vic:97", over("dp1.2"), Fits, link.WholeLink, 82.5, "14.26 Gbit/s, 82.5% of the 17.28 Gbit/s"},
		{"marginal", Target{}, fits4K120, over("dp1.4"), Marginal, link.WholeLink, 99.6, "some drivers"},
		{"calculator with DSC", Target{}, "3840x2160@240", over("dp1.4").compressed(), NeedsDSC, link.WholeLink, 211.6, "11 bits per pixel"},
		{"no link at all", Target{}, "vic:97", plain, Unknown, "", 0, "DisplayPort 1.2 (dp-hbr2-x4) or HDMI 2.0 (tmds-600)"},
		{"short blanking", Target{}, fits4K120, over("hdmi2.1").in(pixel.YCbCr420), Exceeds, Blanking, 32.4, "80 pixels"},
		{"line overrun", Target{}, "vic:117", over("frl-4x8").at(10), Exceeds, link.WholeLink, 97.5, "too far into its blanking"},
		{"6 bits on HDMI", Target{}, "vic:16", over("hdmi2.0").at(6), Unsupported, link.WholeLink, 18.6, "HDMI has no such format"},
		{"deep VIC 1", tv, "vic:1", plain.at(10), Unsupported, link.WholeLink, 5.2, "8 bits only"},
		{"an estimate never fits", Target{}, "estimate:1920x1080@60", over("dp1.4"), Unknown, link.WholeLink, 12.6, "only an estimate"},
		{"an estimate can exceed", Target{}, "estimate:3840x2160@60", over("tmds-340"), Exceeds, link.WholeLink, 153, "does not fit"},

		{"FRL at 10 bits", Target{EDID: gamingTV()}, fits4K120, plain.at(10), Fits, link.Monitor, 92, "FRL from the GPU too"},
		{"FRL on a connector", tv, fits4K120, plain.at(10), Unknown, link.Monitor, 92, "not known to send HDMI 2.1"},
		{"an FRL cable proves nothing", on("HDMI-A", gamingTV(), configured(link.Cable, "hdmi2.1")), fits4K120, plain.at(10), Unknown, link.Monitor, 92, ""},
		{"an FRL GPU does", on("HDMI-A", gamingTV(), configured(link.GPU, "hdmi2.1")), fits4K120, plain.at(10), Fits, link.Monitor, 92,
			"data rate is 35.64 Gbit/s. It takes 32.71 Gbit/s of this link"},
		{"FRL at 12 bits", tv, fits4K120, plain.at(12), Exceeds, link.Monitor, 109.8, "the monitor does not offer it"},
		{"FRL TV on TMDS", tv, fits4K120, over("tmds-600"), Exceeds, link.WholeLink, 198, "14.40 Gbit/s"},
		{"TMDS GPU", on("HDMI-A", gamingTV(), configured(link.GPU, "hdmi2.0"), configured(link.GPU, "dp-rbr-x1")),
			fits4K120, plain, Exceeds, link.GPU, 198, "the GPU sends at most"},
		{"the tightest of three", on("HDMI-A", gamingTV(), configured(link.GPU, "hdmi2.1"), configured(link.Cable, "hdmi1.4")),
			"preferred", plain, Exceeds, link.Cable, 174.7, "the cable carries"},
		{"the 59.94 Hz twin is listed", tv, "3840x2160@59.94", plain.in(pixel.YCbCr420), Fits, link.Monitor, 49.5, "fits:"},
		{"16 bits", tv, "vic:16", plain.at(16), Unsupported, link.Monitor, 49.5, "RGB at 8, 10 or 12 bits"},
		{"4:2:0 in a mode without it", tv, "vic:16", plain.in(pixel.YCbCr420), Unsupported, link.Monitor, 12.4, "this is not one"},
		{"a custom mode beyond the range", tv, "1920x1080@144", plain, Unsupported, link.Monitor, 55.5, "24 to 120 Hz"},
		{"a custom mode within it", tv, "2560x1440@60", plain, Fits, link.Monitor, 39.1, "as a custom mode"},
		{"4:2:0-only in RGB", on("HDMI-A", olderTV()), "3840x2160@60", plain, Unsupported, link.Monitor, 198, "4:2:0 only"},
		{"4:2:0-only in 4:2:0", on("HDMI-A", olderTV()), "3840x2160@60", plain.in(pixel.YCbCr420), Fits, link.Monitor, 99, "tmds-300"},
		{"4:2:2 needs no deep colour", on("HDMI-A", olderTV()), "vic:95", plain.in(pixel.YCbCr422).at(12), Fits, link.Monitor, 99, ""},
		{"deep 4:4:4 does", on("HDMI-A", olderTV()), "vic:16", plain.in(pixel.YCbCr444).at(10), Unsupported, link.Monitor, 61.9, "at 8 bits"},
		{"an EDID against itself", on("HDMI-A", withTMDS(olderTV(), 225_000)), "preferred", plain, Exceeds, link.Monitor, 132, "One of the two is wrong"},
		{"listed for RGB beyond its limit", on("HDMI-A", mark420(olderTV(), edid.Also420, "vic:97")), "vic:97", plain,
			Exceeds, link.Monitor, 198, "for RGB too"},
		{"no TMDS limit", on("HDMI-A", withTMDS(olderTV(), 0)), "preferred", plain, Unknown, "", 0, "greatest TMDS rate"},
		{"no scrambling", on("HDMI-A", withTMDS(olderTV(), 600_000)), "preferred", plain.at(10), Exceeds, link.Monitor, 109.2, "no SCDC"},
		{"HDMI DSC", Target{EDID: compressingTV()}, "vic:199", plain.at(10), NeedsDSC, link.Monitor, 148.2, "10.0625 bits per pixel"},
		{"beyond the DSC rate", on("HDMI-A", compressingTV()), "vic:201", plain, Exceeds, link.Monitor, 240.9, "frl-4x6"},
		{"DSC assumed", Target{EDID: gamingTV()}, fits4K120, plain.at(12).compressed(), NeedsDSC, link.Monitor, 109.8, "only because you asked"},

		{"an EDID gives no DP rate", dp, "3840x2160@144", plain.at(10), Unknown, "", 0, "(dp-uhbr13.5-x4) or DisplayPort 1.4 with DSC (dp-hbr2-x4)"},
		{"DSC not known", dp, "3840x2160@144", over("dp1.4"), Exceeds, link.WholeLink, 120.9, "not known whether the monitor has DSC"},
		{"DSC measured", on("DP", dpMonitor(), measured("dp1.4", link.Yes)), "3840x2160@144", plain, NeedsDSC, link.Monitor, 120.9, "19 bits"},
		{"GPU without DSC", on("DP", dpMonitor(), measured("dp1.4", link.Yes), noGPUDSC), "3840x2160@144", plain.compressed(),
			Exceeds, link.Monitor, 120.9, "the GPU does not offer it"},
		{"DSC needs FEC", on("DP", dpMonitor(), noFEC), "3840x2160@144", plain, Exceeds, link.Monitor, 120.9, "no way out"},
		{"but not on eDP", on("eDP", dpMonitor(), noFEC), "3840x2160@144", plain, NeedsDSC, link.Monitor, 120.9, "the panel"},
		{"rate from one part, lanes from another", on("DP", dpMonitor(), measured("dp1.2", link.No), configured(link.Port, "dp-hbr3-x2")),
			"preferred", plain, Exceeds, link.Port, 148.1, "the parts share carries at most 8.64 Gbit/s (DisplayPort 1.2 on two lanes, dp-hbr2-x2)"},
		{"MST loses a slot", mst(configured(link.Dock, "dp1.4")), fits4K120, plain, Exceeds, link.Dock, 99.6, "65 time slots"},
		{"hops bound only each other's payload", on("DP", dpMonitor(), configured(link.Dock, "dp-hbr3-x2"), configured(link.Monitor, "dp1.2")),
			"2560x1440@120", plain, Fits, link.Dock, 89.5, "12.96 Gbit/s"},
		{"the same from a probe", mst(twoLaneDock, measured("dp1.2", link.Unknown)), "2560x1440@120", plain, Fits, link.Dock, 89.5, "the link to the dock"},
		{"a probed last hop alone", mst(measured("dp1.4", link.Unknown)), "vic:16", plain, Unknown, link.Monitor, 13.8, "the link to the dock is not known"},
		{"but it can refuse", mst(measured("dp-hbr-x2", link.No)), "preferred", plain, Exceeds, link.Monitor, 296.3, "the monitor takes at most"},
		{"a dock decompresses", mst(dscDock, measured("dp1.2", link.No)), "vic:97", plain, NeedsDSC, link.Dock, 110, "only with DSC"},
		{"a measured link and no word on DSC", on("DP", dpMonitor(), measured("dp1.4", link.Unknown)), "3840x2160@144", plain,
			Unknown, link.Monitor, 120.9, "not known whether DSC"},
		{"a configured one stays as it is", on("DP", dpMonitor(), configured(link.WholeLink, "dp1.4")), "3840x2160@144", plain,
			Exceeds, link.WholeLink, 120.9, "does not fit uncompressed"},
		{"12 bits on a 10-bit monitor", dp, "preferred", plain.at(12), Unsupported, link.Monitor, 0, "6, 8 or 10 bits"},
		{"a lead where nothing can be shown to fit", dp, "3840x2160@165", plain, Unsupported, link.Monitor, 115.4,
			"nearest that the monitor takes is 3840x2160@144 in 8-bit RGB"},
		{"equal line rates are no range", dp, "3840x2160@100", over("dp1.4"), Fits, link.WholeLink, 82.2, "custom"},
		{"a pixel clock tighter than the link", dp, "3840x2160@100", over("dp2.1"), Fits, link.Monitor, 67.8,
			"27.5% of the 77.37 Gbit/s"},
		{"a 6-bit panel", on("eDP", laptopPanel(), measured("dp-2.16-x2", link.No)), "preferred", plain, Fits, link.Monitor, 72.1, "6-bit RGB"},
		{"8 bits on it", on("eDP", laptopPanel()), "preferred", plain.at(8), Unsupported, link.Monitor, 0, "RGB at 6 bits"},
		{"a DP EDID on HDMI", Target{EDID: dpMonitor()}, "vic:97", over("hdmi2.0"), Fits, link.WholeLink, 99, "another kind of input"},

		{"a TV on DP", on("DP", gamingTV()), "preferred", plain, Unknown, link.Monitor, 99, "an adaptor is taken"},
		{"a passive adaptor", on("DP", gamingTV(), adaptor(link.Converter{Passive: true, MaxClock: 165_000}), configured(link.GPU, "dp-rbr-x1")),
			"vic:16", plain, Fits, link.Adaptor, 90, "the adaptor passes"},
		{"an active one has two hops", on("DP", gamingTV(), noDSCAdaptor), fits4K120, plain,
			Exceeds, link.Adaptor, 165, "dp-hbr2-x4"},
		{"its depth", on("DP", gamingTV(), adaptor(link.Converter{MaxClock: 600_000, MaxDepth: 8})), "vic:16", plain.at(10),
			Unsupported, link.Adaptor, 30.9, "passes RGB at 8 bits"},
		{"its encodings", on("DP", gamingTV(), adaptor(link.Converter{YCbCr420: link.No})), "vic:97", plain.in(pixel.YCbCr420),
			Unsupported, link.Adaptor, 49.5, "passes no YCbCr 4:2:0"},
		{"it makes 4:2:0 from 4:4:4", on("DP", gamingTV(), adaptor(link.Converter{YCbCr420: link.No, Makes420: true})), "vic:97",
			plain.in(pixel.YCbCr420), Fits, link.Adaptor, 82.5, "dp-hbr2-x4"},
		{"a VGA adaptor", on("DP", vgaMonitor(), adaptor(link.Converter{Output: link.OutputVGA, MaxClock: 96_000})), "preferred", plain,
			Exceeds, link.Adaptor, 112.5, "96 MHz"},

		{"single-link DVI", on("DVI-D", dviMonitor("dmt:0x44")), "preferred", plain, Fits, link.Monitor, 93.3, "dvi-single"},
		{"dual-link DVI", on("DVI-D", dviMonitor("dmt:0x4c")), "preferred", plain, Fits, link.Monitor, 81.4, "must be dual-link"},
		{"which HDMI cannot drive", on("HDMI-A", dviMonitor("dmt:0x4c")), "preferred", plain, Exceeds, link.Monitor, 162.7, "no HDMI block"},
		{"deep colour on DVI", on("DVI-D", dviMonitor("vic:4")), "preferred", plain.at(10), Unsupported, link.Monitor, 56.3, "8-bit RGB only"},

		{"VGA", on("VGA", vgaMonitor()), "preferred", plain, Fits, link.Monitor, 77.1, "up to 140 MHz"},
		{"range limits spare a listed mode", on("VGA", vgaMonitor()), "1280x1024@85", plain, Fits, "", 0, "the monitor lists it"},
		{"but not a custom one", on("VGA", vgaMonitor()), "cvt:1024x768@85", plain, Unsupported, link.Monitor, 67.5, "may be wrong"},
		{"VGA beyond the clock", on("DVI-I", vgaMonitor()), "cvt:1920x1080@60", plain, Exceeds, link.Monitor, 123.6, "173 MHz"},
		{"a device-tree panel", treePanel(), "preferred", plain, Fits, link.Monitor, 89.8, "the panel takes up to 57 MHz"},
		{"too fast for it", treePanel(), "60 1024 1184 1204 1344 600 612 615 635", plain, Exceeds, link.Monitor, 105.3, "57 MHz"},
		{"too slow for it", treePanel(), "40 1024 1184 1204 1344 600 612 615 635", plain, Unsupported, link.Monitor, 70.2, "45 MHz"},
		{"another size on it", treePanel(), "800x600@60", plain, Unsupported, link.Monitor, 0, "1024x600"},
		{"an SPI panel is built in", on("SPI", laptopPanel()), "preferred", plain.at(8), Unsupported, link.Monitor, 0, "the panel takes"},
		{"LVDS", on("LVDS", laptopPanel()), "preferred", plain, Unknown, "", 0, "LVDS"},
		{"no EDID", on("HDMI-A", nil), "vic:16", plain, Unknown, "", 0, "no EDID"},
		{"nothing connected", Target{Connector: "DP-2", Type: "DP"}, "vic:16", over("dp1.2"), Unknown, link.WholeLink, 20.6, "nothing is connected to DP-2"},
		{"beyond any DisplayPort", on("DP", nil), "15360x8640@120", plain, Exceeds, link.WholeLink, 525.6, "the fastest link"},
	}
}

func TestVerdicts(t *testing.T) {
	for _, tc := range VerdictCases() {
		r := mustCheck(t, tc.Target, tc.Mode, tc.Options)
		if r.Verdict != tc.Verdict || r.Bottleneck != tc.Bottleneck || r.LoadPercent != tc.Load {
			t.Errorf("%s: %s by %q at %v%%, want %s by %q at %v%%\n%+v", tc.Name, r.Verdict, r.Bottleneck, r.LoadPercent, tc.Verdict, tc.Bottleneck, tc.Load, r.Reasons)
		}
		checkAlternatives(t, tc.Target, r)
	}
}

// failer is what testing.T and rapid.T share.
type failer interface {
	Helper()
	Errorf(format string, args ...any)
}

// checkAlternatives feeds each alternative back, and demands the verdict that it promised.
func checkAlternatives(t failer, target Target, r Result) {
	t.Helper()
	for _, alternative := range r.Alternatives {
		again, err := Mode(target, alternative.Mode, alternative.Options)
		if err != nil || !again.Verdict.Passes() || again.Verdict != alternative.Verdict ||
			again.LoadPercent != alternative.LoadPercent || again.DSCBPP != alternative.DSCBPP {
			t.Errorf("%+v\noffers %+v\nwhich gives %v: %s %+v", r.Reasons, alternative, err, again.Verdict, again.Reasons)
		}
	}
}

type AlternativesCase struct {
	Target  Target
	Mode    string
	Options Options
	Want    []string
}

func AlternativesCases() []AlternativesCase {
	return []AlternativesCase{
		{Target{}, "vic:97", over("dp1.2").at(10), []string{
			"3840x2160@60 in 10-bit RGB with DSC at 28 bits per pixel",
			"3840x2160@60 in 10-bit RGB, with reduced blanking",
			"3840x2160@60 in 8-bit RGB",
			"3840x2160@60 in 10-bit YCbCr 4:2:2",
			"3840x2160@60 in 10-bit YCbCr 4:2:0",
			"3840x2160@50 in 10-bit RGB",
		}},
		{on("HDMI-A", gamingTV()), "3840x2160@120", over("tmds-600").at(10), []string{
			"3840x2160@120 in 8-bit YCbCr 4:2:0",
			"3840x2160@60 in 8-bit RGB",
			"3840x2160@30 in 10-bit RGB",
		}},
		{on("HDMI-A", olderTV()), "3840x2160@60", Options{}, []string{
			"3840x2160@60 in 8-bit YCbCr 4:2:0",
			"3840x2160@30 in 8-bit RGB",
		}},
		{on("DP", dpMonitor()), "3840x2160@144", over("dp1.4").at(10), []string{
			"3840x2160@144 in 8-bit YCbCr 4:2:2",
			"3840x2160@120 in 8-bit RGB",
			"3840x2160@90 in 10-bit RGB (a custom mode)",
			"3840x2160@60 in 10-bit RGB",
		}},
		{on("HDMI-A", gamingTV()), "preferred", over("tmds-165"), []string{
			"1920x1080@60 in 8-bit RGB",
		}},
	}
}

var compareLinks = cmp.Comparer(func(a, b link.Link) bool { return a == b })

func TestEachLimitHasItsOriginAndTheRestIsUnverified(t *testing.T) {
	r := mustCheck(t, on("HDMI-A", gamingTV(), configured(link.GPU, "hdmi2.0")), "vic:118", over("hdmi2.1").at(10))
	want := []Limit{
		{Part: link.Monitor, Origin: link.FromEDID, Link: mustLink("frl-4x10"), LoadPercent: 92},
		{Part: link.GPU, Origin: link.Configured, Link: mustLink("tmds-600"), LoadPercent: 247.5, Exceeded: true},
		{Part: link.WholeLink, Origin: link.Given, Link: mustLink("frl-4x12"), LoadPercent: 77},
	}
	if diff := cmp.Diff(want, r.Limits, compareLinks); diff != "" {
		t.Error(diff)
	}
	if !slices.Equal(r.Unverified, []Unverified{UnverifiedCable}) || r.MinimumLink != mustLink("frl-4x10") {
		t.Errorf("unverified %v, minimum link %s", r.Unverified, r.MinimumLink)
	}
}

func TestListedAndOfferedAreSeparateFacts(t *testing.T) {
	target := on("HDMI-A", gamingTV())
	target.KernelSizes = []string{"1920x1080", "720x480i"}
	for mode, want := range map[string][2]bool{
		"vic:16": {true, true}, "vic:97": {true, false}, "1920x1080@75": {false, true}, "vic:6": {true, true},
	} {
		if r := mustCheck(t, target, mode, Options{}); *r.MonitorLists != want[0] || *r.OffersSize != want[1] || r.Verdict != Fits {
			t.Errorf("%s: %s, listed %v, offered %v, want %v", mode, r.Verdict, *r.MonitorLists, *r.OffersSize, want)
		}
	}
}

func TestErrors(t *testing.T) {
	for _, tc := range []struct {
		target  Target
		mode    string
		options Options
		want    string
	}{
		{Target{}, "big", Options{}, `mode "big"`},
		{Target{}, "vic:16", Options{BPC: 9}, "6, 8, 10, 12 or 16"},
		{Target{}, "vic:16", Options{Encoding: "cmyk"}, "unknown encoding"},
		{Target{}, "preferred", Options{}, "needs a monitor"},
		{Target{Connector: "DP-2", EDID: dpMonitor()}, "preferred", Options{}, "nothing is connected to DP-2"},
		{on("DP", nil), "preferred", Options{}, "DP-1 has no EDID"},
	} {
		if _, err := Mode(tc.target, tc.mode, tc.options); err == nil || !strings.Contains(err.Error(), tc.want) {
			t.Errorf("%s: got %v, want %q", tc.mode, err, tc.want)
		}
	}
}

func TestResultKeepsItsKeysAndSurvivesJSON(t *testing.T) {
	for _, r := range []Result{
		mustCheck(t, Target{}, "15360x8640@120", Options{}),
		mustCheck(t, on("HDMI-A", gamingTV()), "vic:118", over("tmds-600")),
	} {
		text, err := json.Marshal(r)
		if err != nil {
			t.Fatal(err)
		}
		for _, key := range []string{"verdict", "load_percent", "bottleneck", "minimum_link", "limits", "unverified", "alternatives", "mode"} {
			if !strings.Contains(string(text), `"`+key+`":`) || strings.Contains(string(text), "null") {
				t.Errorf("no %s, or a null, in %s", key, text)
			}
		}
		for i := range r.Alternatives {
			r.Alternatives[i].Timing = timing.Timing{}
		}
		var back Result
		if err := json.Unmarshal(text, &back); err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(r, back, compareLinks); diff != "" {
			t.Error(diff)
		}
	}
}

func TestAllModes(t *testing.T) {
	type row struct{ Mode, Format, Minimum, Verdict, Best string }
	for _, tc := range []struct {
		target Target
		want   []row
	}{
		{on("HDMI-A", olderTV()), []row{
			{"3840x2160@30", "8-bit RGB", "tmds-340", "fits", "8-bit RGB fits"},
			{"3840x2160@60", "8-bit YCbCr 4:2:0", "tmds-340", "fits", "8-bit YCbCr 4:2:0 fits"},
			{"1920x1080@60", "8-bit RGB", "tmds-165", "fits", "12-bit RGB fits"},
			{"1280x720@60", "8-bit RGB", "tmds-165", "fits", "12-bit RGB fits"},
		}},
		{on("eDP", laptopPanel()), []row{{"1920x1080@59.93", "6-bit RGB", "dp-rbr-x2", "unknown", "6-bit RGB unknown"}}},
		{treePanel(), []row{{"1024x600@59.99", "8-bit RGB", "", "fits", "8-bit RGB fits"}}},
		{on("DP", nil), nil},
	} {
		results, err := Lay(tc.target).AllModes(Options{})
		if err != nil || results == nil {
			t.Fatal(results, err)
		}
		var got []row
		for _, r := range results {
			if quick := Lay(tc.target).Judge(r.Timing(), Options{}).Verdict; quick != r.Verdict {
				t.Errorf("%s: Judge gives %s, and AllModes %s", r.Mode, quick, r.Verdict)
			}
			best := pixel.Format{Encoding: r.BestEncoding, Depth: r.BestBPC}.String() + " " + string(r.BestVerdict)
			got = append(got, row{r.Mode, r.String(), r.MinimumLink.String(), string(r.Verdict), best})
		}
		if diff := cmp.Diff(tc.want, got); diff != "" {
			t.Error(diff)
		}
	}
}

func BenchmarkMode(b *testing.B) {
	for _, bc := range []struct {
		name    string
		target  Target
		options Options
	}{
		{"fits", on("HDMI-A", gamingTV()), Options{BPC: 10}},
		{"unknown", on("DP", dpMonitor()), Options{}},
		{"exceeds", on("HDMI-A", gamingTV()), over("tmds-600")},
		{"calculator-exceeds", Target{}, over("dp1.2")},
	} {
		b.Run(bc.name, func(b *testing.B) {
			chain := Lay(bc.target)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := chain.Mode("3840x2160@120", bc.options); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkAllModes(b *testing.B) {
	target := on("DP", manyModes(60), measured("dp1.4", link.Yes))
	for b.Loop() {
		if _, err := Lay(target).AllModes(Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
