package posted

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"displayd/internal/edid"
	"displayd/internal/kernel/drm"
	"displayd/internal/machine"
	"displayd/internal/support/textfile"
	"displayd/internal/video/link"
)

// The fixtures hold the project's own EDIDs. Their lines follow the printf formats of libdrm 2.4.114, xrandr 1.5.1,
// xorg-server 21.1.7 and xf86-video-amdgpu 23.0.0. NVIDIA's, and those of older releases, follow logs in public bug reports.
var fixtures = []string{"modetest.txt", "xrandr.txt", "Xorg.log", "Xorg-nvidia.log"}

func fixture(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// edited is a fixture in which each old text is replaced by the new one that follows it.
func edited(t *testing.T, name string, oldAndNew ...string) string {
	t.Helper()
	text := fixture(t, name)
	for pair := range slices.Chunk(oldAndNew, 2) {
		if !strings.Contains(text, pair[0]) {
			t.Fatalf("%s has no %q", name, pair[0])
		}
		text = strings.ReplaceAll(text, pair[0], pair[1])
	}
	return text
}

func mustRead(t *testing.T, text string) *Dump {
	t.Helper()
	d, err := Read([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// describe gives a line for the kernel, each GPU and each connector, with only the facts that are set.
func describe(d *Dump) []string {
	lines := []string{fmt.Sprint(d.Origin, " ", d.Kernel.String(), " ", d.Kernel.CommandLine)}
	for _, g := range d.GPUs {
		lines = append(lines, describeGPU(g))
	}
	for _, c := range d.Connectors {
		lines = append(lines, describeConnector(c))
	}
	return lines
}

func describeGPU(g machine.GPU) string {
	return strings.Join(strings.Fields(strings.ReplaceAll(fmt.Sprintln("GPU", g.Card, g.Driver, g.BusAddress, g.PCI), "0000:0000", "")), " ")
}

func describeConnector(c machine.Connector) string {
	words := []string{c.String()}
	add := func(shown bool, format string, values ...any) {
		if shown {
			words = append(words, fmt.Sprintf(format, values...))
		}
	}
	p := c.Properties
	add(p.NameGuessed, "(guessed)")
	add(p.XName != "", "X=%s", p.XName)
	add(c.Status != drm.Connected, "%s", c.Status)
	add(c.MST == drm.MSTYes, "dock=%s", p.MSTRoot)
	add(len(c.EDID) > 0, "edid=%d", len(c.EDID))
	add(p.PartialEDID, "partial-edid")
	add(len(p.Offered) > 0, "%v", p.Offered)
	add(p.PartialList, "partial-list")
	if current := c.State.Current; current != nil {
		add(true, "now=%s", current.Mode.Timing())
		add(current.MaxDepth != 0, "max-bpc=%d", current.MaxDepth)
	}
	add(c.State.Off, "off")
	add(p.LinkFailed, "link-failed")
	add(p.VRRCapable != "", "vrr=%s", p.VRRCapable)
	return strings.Join(words, " ")
}

func wantLines(t *testing.T, text string, want ...string) {
	t.Helper()
	got := describe(mustRead(t, text))
	for _, line := range want {
		if !slices.Contains(got, line) {
			t.Errorf("no line\n%s\namong\n%s", line, strings.Join(got, "\n"))
		}
	}
}

const tvModes = "1920x1080@59.94 1280x720@60 1280x720@59.94 640x480@60 640x480@59.94]"

func TestEachForm(t *testing.T) {
	for name, want := range map[string][]string{
		"modetest.txt": {
			"modetest  []", "GPU card0 i915",
			"card0-DP-1 disconnected",
			"card0-DP-3 dock=DP-1 edid=128 [1920x1200@59.95] off vrr=no",
			"card0-HDMI-A-1 edid=256 [1920x1080@60 " + tvModes + " now=1280x720@59.94 max-bpc=10 link-failed vrr=no",
			"card0-eDP-1 edid=128 [1920x1200@59.95] now=1920x1200@59.95 max-bpc=10 vrr=no",
		},
		"xrandr.txt": {
			"xrandr  []", "GPU card0", "GPU card1 nvidia",
			"card0-DP-1 X=DP-1 disconnected",
			"card0-DP-2 (guessed) X=DP-1-1 dock=DP-1 edid=256 [1920x1080@60 " + tvModes + " off link-failed",
			"card0-HDMI-A-1 X=HDMI-1 disconnected",
			"card0-eDP-1 X=eDP-1 edid=128 [1920x1200@59.95] now=1920x1200@59.95 max-bpc=12 vrr=yes",
			"card1-DP-1 (guessed) X=DP-1-0 disconnected",
			"card1-HDMI-A-1 (guessed) X=HDMI-1-0 edid=256 [3840x2160@60 1920x1080@59.94 640x480@59.94] now=3840x2160@60",
		},
		"Xorg.log": {
			"xorg-log 6.12.9-amd64 [i915.enable_psr=0]", "GPU card1 i915 0000:00:02.0 8086:9a49", "GPU card0 amdgpu 0000:11:00.0 1002:67df",
			"card0-DP-2 X=DisplayPort-1-1 disconnected",
			"card0-HDMI-A-2 X=HDMI-A-1-1 edid=256 [1920x1080@60 3840x2160@60 " + tvModes,
			"card1-DP-1 X=DP-1 disconnected",
			"card1-DP-2 (guessed) X=DP-1-8 dock=DP-1 edid=256 [1920x1080@60 " + tvModes,
			"card1-HDMI-A-1 X=HDMI-1 disconnected",
			"card1-eDP-1 X=eDP-1 edid=128 [1920x1200@59.95]",
		},
		"Xorg-nvidia.log": {
			"xorg-log 6.8.0-52-generic [nvidia_drm.modeset=1]", "GPU card0 nvidia 0000:01:00.0 10de:1b81",
			"card0-DP-1 (guessed) X=DFP-2 partial-edid partial-list",
			"card0-HDMI-A-1 (guessed) X=DFP-1 edid=256 [1920x1080@60 3840x2160@60] partial-list",
		},
	} {
		d := mustRead(t, fixture(t, name))
		if diff := cmp.Diff(want, describe(d)); diff != "" || d.CutShort {
			t.Errorf("%s: cut short: %v\n%s", name, d.CutShort, diff)
		}
	}
}

func TestRoundedClocksBecomeTheKernels(t *testing.T) {
	for _, c := range mustRead(t, fixture(t, "Xorg.log")).Connectors {
		if c.Properties.XName == "DP-1-8" && c.Properties.Offered[1].PixelClock != 148352 {
			t.Errorf("148.35 MHz became %v", c.Properties.Offered[1].PixelClock)
		}
	}
}

func TestPastedDumpsReadTheSame(t *testing.T) {
	prefixed := func(prefix string) func(string) string {
		return func(text string) string { return prefix + strings.ReplaceAll(text, "\n", "\n"+prefix) }
	}
	for _, name := range fixtures {
		clean := fixture(t, name)
		for how, paste := range map[string]func(string) string{
			"in a fence": func(text string) string {
				return "My screen is not connected properly:\n\n```text\n" + text + "```\n\n...\nThanks\n"
			},
			"indented":  prefixed("    "),
			"quoted":    prefixed("> > "),
			"with CRLF": strings.NewReplacer("\n", "\r\n").Replace,
			"no tabs":   strings.NewReplacer("\t", "\u00a0 ").Replace,
			"twice":     func(text string) string { return text + text },
		} {
			if diff := cmp.Diff(mustRead(t, clean), mustRead(t, paste(clean)), cmpopts.EquateComparable(link.Link{})); diff != "" {
				t.Errorf("%s %s:\n%s", name, how, diff)
			}
		}
	}
}

// Wherever a text breaks off, what it has lost must not look like a fault of the machine.
func TestADumpThatIsCutShortProvesNothingOfWhatItLacks(t *testing.T) {
	for _, name := range fixtures {
		text := fixture(t, name)
		whole := mustRead(t, text)
		for end := 0; end < len(text); end += 13 {
			cut, err := Read([]byte(text[:end]))
			if err != nil {
				continue
			}
			for _, c := range cut.Connectors {
				i := slices.IndexFunc(whole.Connectors, func(w machine.Connector) bool {
					return w.Properties.XName == c.Properties.XName && (c.Properties.XName != "" || w.Key == c.Key)
				})
				if i < 0 || c.Status == drm.Unknown {
					continue // the name itself is cut
				}
				w, p := whole.Connectors[i], c.Properties
				if c.Status != w.Status || len(c.EDID) < len(w.EDID) && !p.PartialEDID || c.State.Off && !w.State.Off ||
					len(p.Offered) < len(w.Properties.Offered) && !p.PartialList {
					t.Fatalf("%s, ending in %q:\n%s", name, text[max(0, end-80):end], describeConnector(c))
				}
			}
		}
	}
}

func TestADumpThatIsCutShortSaysSo(t *testing.T) {
	for name, lastWords := range map[string]string{"modetest.txt": "  #3 ", "xrandr.txt": "  1280x720 (", "Xorg.log": `Modeline "1280x720"`} {
		text, _, _ := strings.Cut(fixture(t, name), lastWords)
		if d := mustRead(t, text); !d.CutShort || !strings.Contains(d.Notes[0], "is cut short") {
			t.Errorf("%s: the notes are %q", name, d.Notes)
		}
	}
	if !mustRead(t, edited(t, "xrandr.txt", "  1280x720 (", "[...]\n  1280x720 (")).CutShort {
		t.Error("lines that were left out were not noticed")
	}
}

func TestAModeThatXMayHaveDroppedIsNotTheDriversDoing(t *testing.T) {
	const heading = "Printing probed modes for output DP-1-8"
	wantLines(t, edited(t, "Xorg.log", heading, "Not using mode \"3840x2160\" (bad mode clock/interlace/doublescan)\n(II) modeset(0): "+heading),
		"card1-DP-2 (guessed) X=DP-1-8 dock=DP-1 edid=256 [1920x1080@60 "+tvModes+" partial-list")
	// The range limit falls from 600 to 300 MHz, and the checksum follows.
	wantLines(t, edited(t, "xrandr.txt", "873c000a", "871e000a", "000001f8", "00000116"),
		"card0-DP-2 (guessed) X=DP-1-1 dock=DP-1 edid=256 [1920x1080@60 "+tvModes+" partial-list off link-failed")
}

func TestModesThatAmdgpuAddsAreNotTakenForXs(t *testing.T) {
	const scaled = "  1280x800 (0x90) 154.000MHz\n h: width 1280 start 1968 end 2000 total 2080 skew 0\n v: height 800 start 1203 end 1209 total 1235 clock 59.95Hz\n"
	const stretched = "  1920x1200 (0x91) 154.000MHz\n h: width 1920 start 1968 end 2000 total 2080 skew 0\n v: height 1200 start 1510 end 1516 total 1542 clock 48.01Hz\n"
	wantLines(t, edited(t, "xrandr.txt", "DP-1 disconnected", scaled+stretched+"DP-1 disconnected"),
		"card0-eDP-1 X=eDP-1 edid=128 [1920x1200@59.95 1280x800@59.95 1920x1200@48.01] now=1920x1200@59.95 max-bpc=12 vrr=yes")
}

func TestNamesOfEachXDriver(t *testing.T) {
	for driver, names := range map[string][][2]string{
		"modesetting":       {{"HDMI-2", "HDMI-A-2"}, {"DVI-D-1", "DVI-D-1"}, {"DP-2", "DP-2"}, {"DP-2-1-8", "DP-1"}, {"None-1", "Unknown-1"}},
		"older modesetting": {{"LVDS-0", "LVDS-1"}, {"DisplayPort-1", "DP-2"}, {"HDMI-1", "HDMI-A-2"}},
		"amdgpu":            {{"eDP", "eDP-1"}, {"HDMI-A-1", "HDMI-A-2"}, {"DisplayPort-2", "DP-3"}, {"DVI-D-0", "DVI-D-1"}},
		"radeon":            {{"LVDS", "LVDS-1"}, {"HDMI-0", "HDMI-A-1"}, {"VGA-0", "VGA-1"}, {"S-video", "SVIDEO-1"}},
		"intel":             {{"eDP1", "eDP-1"}, {"HDMI2", "HDMI-A-2"}, {"DP1", "DP-1"}, {"DP1-2", "DP-2"}, {"VIRTUAL1", ""}},
	} {
		c := &card{label: "0"}
		for _, name := range names {
			c.outputs = append(c.outputs, &output{name: name[0]})
		}
		got := c.kernelNames(true)
		for i, name := range names {
			if got[c.outputs[i]].text != name[1] {
				t.Errorf("%s: %s became %q, want %q", driver, name[0], got[c.outputs[i]].text, name[1])
			}
		}
	}
}

func TestTheGPUBehindAScreen(t *testing.T) {
	const intel, amd = "GPU card1 i915 0000:00:02.0 8086:9a49", "GPU card0 amdgpu 0000:11:00.0 1002:67df"
	wantLines(t, edited(t, "Xorg.log", "Platform probe", "release 1.20 has no such line"), intel, amd)
	wantLines(t, edited(t, "Xorg.log", "Platform probe", "", "(0@0:2:0)", "(0:0:2:0)", "(17@0:0:0)", "(0:17:0:0)"), intel, amd)
	wantLines(t, edited(t, "Xorg.log", "8086:9a49", "8086:64a0"), "GPU card1 xe 0000:00:02.0 8086:64a0")
	wantLines(t, edited(t, "Xorg.log", "quiet", "xe.force_probe=9a49"), "GPU card1 xe 0000:00:02.0 8086:9a49")
	wantLines(t, edited(t, "Xorg.log", "iris", "swrast"), "GPU card1 0000:00:02.0 8086:9a49")
	wantLines(t, edited(t, "Xorg.log", "8086:9a49", "1002:6798", "iris", "radeonsi", "using drv /dev/dri/card1",
		"glamor X acceleration enabled on TAHITI (radeonsi, , LLVM 15.0.6, DRM 2.50, 6.1.0)"), "GPU card1 radeon 0000:00:02.0 1002:6798")
	wantLines(t, edited(t, "Xorg.log", "pci0000:00/0000:00:02.0", "platform/gpu", "PCI:*", "", "iris", "vc4"), "GPU card1 vc4-drm gpu")
}

func TestALogShowsAGPUWithNoDriver(t *testing.T) {
	const start = "X.Org X Server 1.21.1.7\nKernel command line: ro nomodeset\n(--) PCI:*(0@0:2:0) 8086:9a49:1028:0991 rev 1\n(--) PCI: (1@0:0:0) 10de:1f95:1028:0991 rev 1\n"
	const unbound = "GPU 0000:00:02.0 8086:9a49"
	if got := describe(mustRead(t, start+"(==) FBDEV(0): DPI set to (96, 96)\n")); !slices.Equal(got, []string{"xorg-log  [nomodeset]", unbound}) {
		t.Errorf("got %q", got)
	}
	wantLines(t, start+`(II) xfree86: Adding drm device (/dev/dri/card0)
(II) Platform probe for /sys/devices/pci0000:00/0000:00:02.0/simple-framebuffer.0/drm/card0
(II) modeset(0): using drv /dev/dri/card0
(II) modeset(0): EDID for output None-1
(II) modeset(0): Printing probed modes for output None-1
(II) modeset(0): Modeline "1024x768"x60.0   47.19  1024 1024 1024 1024  768 768 768 768 (46.1 kHz eP)
(II) modeset(0): Output None-1 connected
`, unbound, "GPU card0 simple-framebuffer simple-framebuffer.0", "card0-Unknown-1 X=None-1 [1024x768@60.01]")
}

func TestTheLatestStartOfXCounts(t *testing.T) {
	older := edited(t, "Xorg.log", "Mar  4", "Mar  3", "6.12.9", "6.11.2")
	for _, text := range []string{older + fixture(t, "Xorg.log"), fixture(t, "Xorg.log") + older} {
		wantLines(t, text, "xorg-log 6.12.9-amd64 [i915.enable_psr=0]")
	}
}

func TestALogInTheJournal(t *testing.T) {
	want := describe(mustRead(t, fixture(t, "Xorg.log")))
	wantLines(t, edited(t, "Xorg.log", "[    12.", "Mar 04 09:00:00 sample kernel: usb 1-1: reset\nMar 04 09:00:00 sample gdm-x-session[1243]: [12."), want...)
}

func TestTheSizeThatXStartedWithIsOnlyNoted(t *testing.T) {
	d := mustRead(t, edited(t, "Xorg.log", "initial mode 1920x1200", "initial mode 1024x768"))
	const want = "X started eDP-1 at 1024x768, below the preferred 1920x1200; the desktop may have set another mode since"
	if c := d.Connectors[5]; !slices.Contains(d.Notes, want) || c.State.Current != nil {
		t.Errorf("got %s, %q", describeConnector(c), d.Notes)
	}
}

func TestIntelsLogFollowsTheModeInUse(t *testing.T) {
	const line = "(II) modeset(0): switch to mode %s on DP-1-8 using pipe 1, position (0, 0), rotation normal, reflection none\n"
	wantLines(t, fixture(t, "Xorg.log")+fmt.Sprintf(line+line, "1920x1080@60.0", "1280x720@59.9"),
		"card1-DP-2 (guessed) X=DP-1-8 dock=DP-1 edid=256 [1920x1080@60 "+tvModes+" now=1280x720@59.94")
}

// nvidia-bug-report.log has both.
func TestXrandrGetsItsGPUsFromALogBesideIt(t *testing.T) {
	log := edited(t, "Xorg.log", "AMDGPU(G0)", "unused", "1002:67df", "10de:1f95") + "(II) NVIDIA(G0): NVIDIA GPU GeForce GTX 1650 Ti (TU117-A) at PCI:17:0:0 (GPU-0)\n"
	wantLines(t, log+"____________________________________________\n\nxrandr --verbose:\n\n"+fixture(t, "xrandr.txt"),
		"xrandr 6.12.9-amd64 [i915.enable_psr=0]", "GPU card1 i915 0000:00:02.0 8086:9a49", "GPU card0 nvidia 0000:11:00.0 10de:1f95",
		"card0-HDMI-A-1 (guessed) X=HDMI-1-0 edid=256 [3840x2160@60 1920x1080@59.94 640x480@59.94] now=3840x2160@60")
}

func TestModetestOnTwoCards(t *testing.T) {
	second := edited(t, "modetest.txt", "trying to open device 'i915'...done", "trying to open device '/dev/dri/card2'... done\nopened device `Broadcom VC4 graphics` on driver `vc4` (version 0.0.0 at 20140616)")
	wantLines(t, fixture(t, "modetest.txt")+second, "GPU card0 i915", "GPU card2 vc4-drm", "card0-DP-1 disconnected", "card2-DP-1 disconnected")
}

func TestOlderAndShorterForms(t *testing.T) {
	_, connectors, _ := strings.Cut(fixture(t, "modetest.txt"), "\n\nConnectors:")
	connectors, _, _ = strings.Cut(connectors, "CRTCs:")
	if d := mustRead(t, "Connectors:"+connectors); d.CutShort || d.Connectors[2].State.Gap != machine.ModeNotInDump {
		t.Errorf("modetest -c: cut short %v, %+v", d.CutShort, d.Connectors[2].State)
	}
	wantLines(t, edited(t, "modetest.txt", "#0 1920x1200 59.95", "1920x1200 60", " 154000", "", "eDP-1", "eDP"),
		"card0-eDP-1 edid=128 [1920x1200@59.95] partial-list now=1920x1200@59.95 max-bpc=10 vrr=no")
	wantLines(t, edited(t, "xrandr.txt", "148.352MHz", " 148.4MHz", "74.176MHz", " 74.2MHz", "EDID:", "EDID_DATA:"),
		"card0-DP-2 (guessed) X=DP-1-1 dock=DP-1 edid=256 [1920x1080@60 "+tvModes+" off link-failed")
	props, _, _ := strings.Cut(edited(t, "xrandr.txt", "\tIdentifier: 0x42\n", ""), "  1920x1200 (")
	wantLines(t, props+"   1920x1200     59.95*+  59.88\n   1920x1080     59.96\n",
		"card0-eDP-1 X=eDP-1 edid=128 [1920x1200@59.95] partial-list now=1920x1200@59.95 max-bpc=12 vrr=yes")
}

func TestASerialThatWasCrossedOutIsNoDamage(t *testing.T) {
	d := mustRead(t, edited(t, "xrandr.txt", "00ffffffffffff001204000000000000", "00ffffffffffff0012040000XXXXXX77"))
	if c := d.Connectors[3]; edid.Checksum(c.EDID) != 0 || len(c.Properties.Offered) != 1 || !strings.Contains(d.Notes[0], "changed before it was posted") {
		t.Errorf("got %s, %q", describeConnector(c), d.Notes)
	}
	// NVIDIA's driver does print the EDIDs that it refuses.
	if c := mustRead(t, edited(t, "Xorg-nvidia.log", "01 f8", "01 f9")).Connectors[1]; c.EDID[edid.ChecksumOffset] != 0xf9 {
		t.Errorf("the checksum became %#x", c.EDID[edid.ChecksumOffset])
	}
}

func TestXwaylandsTimingsAreNotUsed(t *testing.T) {
	text := edited(t, "xrandr.txt", "\tCONNECTOR_ID: 95", "\tRANDR Emulation: 1")
	wantLines(t, text, "card0-eDP-1 edid=128 partial-list vrr=yes")
	if notes := mustRead(t, text).Notes; !strings.Contains(notes[0], "Xwayland") {
		t.Errorf("the notes are %q", notes)
	}
}

func TestRefusals(t *testing.T) {
	const output = " connected 1920x1080+0+0 (normal left inverted right x axis y axis) 530mm x 300mm\n"
	var many strings.Builder
	for i := range maxOutputs + 1 {
		fmt.Fprintf(&many, "DP-%d%s", i, output)
	}
	for want, text := range map[string]string{
		"plain xrandr, which has no EDID; ask for": "DP-1" + output + "   1920x1080     60.00*+\n",
		"Xwayland, which shows no EDID":            "DP-1" + output + "\tIdentifier: 0x21\n\tRANDR Emulation: 1\n",
		"NVIDIA's X driver":                        "(--) NVIDIA(GPU-0): DPD Sample (DFP-1): connected\n",
		"cut short before the first monitor":       fixture(t, "modetest.txt")[:150],
		"'displayd edid decode' reads":             strings.Split(fixture(t, "xrandr.txt"), "EDID:")[1][:300],
		"more than 256":                            many.String(),
		ErrNoDump.Error():                          "",
	} {
		if _, err := Read([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
	if _, err := Read(make([]byte, MaxSize+1)); !errors.Is(err, textfile.ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}
