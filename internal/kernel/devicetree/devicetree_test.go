package devicetree

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"displayd/internal/video/timing"
)

var boardPanel = Panel{
	Path: "/panel/display-timings", Compatible: "example,lcd7", WidthMM: 154, HeightMM: 86,
	Modes: []Mode{{
		Timing: timing.Timing{
			PixelClock: 33264, Width: 800, HSyncStart: 840, HSyncEnd: 968, HTotal: 1056,
			Height: 480, VSyncStart: 490, VSyncEnd: 492, VTotal: 525, HSync: timing.Negative, VSync: timing.Positive,
		},
		Details: Details{
			Path: "/panel/display-timings/timing1", Native: true, ClockHz: 33264500, DataEnable: High, PixelClockEdge: High,
			Ranges: []Range{{"clock-frequency", 30000000, 33264500, 40000000}, {"hfront-porch", 16, 40, 354}},
		},
	}, {
		Timing: timing.Timing{
			PixelClock: 13500, Width: 720, HSyncStart: 732, HSyncEnd: 795, HTotal: 864,
			Height: 576, VSyncStart: 580, VSyncEnd: 586, VTotal: 625, Interlaced: true,
		},
		Details: Details{Path: "/panel/display-timings/timing0", ClockHz: 13500000, PixelClockEdge: Low, DoubleClock: true, Ranges: []Range{}},
	}},
}

func parsePanels(data []byte, name string) ([]Panel, error) {
	tree, err := Parse(data, name)
	return tree.Panels, err
}

func readPanelsAt(path string) ([]Panel, error) {
	tree, err := Read(path)
	return tree.Panels, err
}

func dtc(tb testing.TB, input []byte, arguments ...string) []byte {
	tb.Helper()
	if _, err := exec.LookPath("dtc"); err != nil {
		tb.Skip(err)
	}
	var complaints bytes.Buffer
	command := exec.Command("dtc", arguments...)
	command.Stdin, command.Stderr = bytes.NewReader(input), &complaints
	output, err := command.Output()
	if err != nil {
		tb.Fatalf("%v: %s", err, &complaints)
	}
	return output
}

// unpack lays a blob out as the kernel does, and returns the sysfs root.
func unpack(t *testing.T, blob []byte) string {
	t.Helper()
	root, err := parseBlob(blob)
	if err != nil {
		t.Fatal(err)
	}
	sysfs := t.TempDir()
	var write func(n *node, folder string)
	write = func(n *node, folder string) {
		if err := os.MkdirAll(folder, 0o700); err != nil {
			t.Fatal(err)
		}
		for name, value := range n.properties {
			if err := os.WriteFile(filepath.Join(folder, name), value.(rawProperty), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		for _, child := range n.children {
			write(child, filepath.Join(folder, child.name))
		}
	}
	write(root, filepath.Join(sysfs, "firmware/devicetree/base"))
	return sysfs
}

func TestEveryFormGivesTheSamePanel(t *testing.T) {
	check := func(panels []Panel, err error) {
		t.Helper()
		if diff := cmp.Diff([]Panel{boardPanel}, panels); err != nil || diff != "" {
			t.Errorf("%v\n%s", err, diff)
		}
	}
	check(readPanelsAt("testdata/board.dts"))
	blob := dtc(t, nil, "-@", "-O", "dtb", "testdata/board.dts")
	check(parsePanels(blob, "blob"))
	check(parsePanels(dtc(t, nil, "-V", "16", "-H", "legacy", "-O", "dtb", "testdata/board.dts"), "old blob"))
	check(parsePanels(dtc(t, blob, "-I", "dtb", "-O", "dts"), "decompiled"))
	sysfs := unpack(t, blob)
	check(ReadLive(sysfs, func(string, []byte) {}))
	base := filepath.Join(sysfs, "firmware/devicetree/base")
	check(readPanelsAt(base))
	check(parsePanels(dtc(t, nil, "-I", "fs", "-O", "dts", base), "live tree as source"))
}

func TestWrittenSourceCompilesToTheSameModes(t *testing.T) {
	for _, modes := range [][]Mode{boardPanel.Modes, boardPanel.Modes[:1]} {
		text, err := Source(modes, "lcd")
		if err != nil {
			t.Fatal(err)
		}
		for _, form := range [][]byte{[]byte(text), dtc(t, []byte("/dts-v1/; / { panel {"+text+"}; };"), "-O", "dtb")} {
			panels, err := parsePanels(form, "written")
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(modes, panels[0].Modes, cmpopts.IgnoreFields(Details{}, "Path")); diff != "" {
				t.Error(diff)
			}
		}
	}
}

func TestAClockThatDtcDecompilesAsAString(t *testing.T) {
	text := "/dts-v1/; / { panel-timing {" + strings.Replace(good, "9000000", "122499840", 1) + "}; };"
	panels, err := parsePanels(dtc(t, dtc(t, []byte(text), "-O", "dtb"), "-I", "dtb", "-O", "dts"), "decompiled")
	if err != nil || panels[0].Modes[0].ClockHz != 122499840 {
		t.Errorf("got %+v, %v", panels, err)
	}
}

func TestNoLiveTreeIsNoError(t *testing.T) {
	if panels, err := ReadLive(t.TempDir(), nil); panels != nil || err != nil {
		t.Errorf("got %v, %v", panels, err)
	}
}

func TestMatching(t *testing.T) {
	panels := []Panel{boardPanel}
	if got := Matching(panels, []string{"720x576i", "1024x600"}); len(got) != 1 || !cmp.Equal(got[0].Modes, boardPanel.Modes[1:]) {
		t.Errorf("got %+v", got)
	}
	if got := Matching(panels, []string{"1024x600"}); got != nil {
		t.Errorf("got %+v", got)
	}
}

func TestSentRepeatsPixels(t *testing.T) {
	if vic, _ := timing.MatchVIC(boardPanel.Modes[1].Sent()); vic.VIC != 21 {
		t.Errorf("720x576i with doubleclk is VIC %d", vic.VIC)
	}
}

// body is all of a timing but its width.
const body = `clock-frequency = <9000000>; hfront-porch = <2>; hsync-len = <41>; hback-porch = <2>;
vactive = <272>; vfront-porch = <2>; vsync-len = <10>; vback-porch = <2>;
`

const good = body + "hactive = <480>;\n"

// sources all have a native timing 480 wide.
var sources = map[string]string{
	"bare properties":        good,
	"bare timing":            "t0: timing@0 {" + good + "};",
	"cut from a tree":        "panel-timing {" + good + "};\n\t};\n};",
	"title":                  "\ufeffBob's 4.3\" panel: timings = good\r\nDatasheet\r\npanel-timing {" + strings.ReplaceAll(good, "\n", "\r\n") + "};",
	"upper case":             strings.ToUpper("/dts-v1/; / { display-timings { native-mode = <&b>; a {" + body + "hactive = <1>; }; b: c {" + good + "}; }; };"),
	"first is native":        "display-timings { z {" + good + "}; a {" + body + "hactive = <1>; }; };",
	"native by path":         "/ { display-timings { native-mode = <&{/display-timings/b}>; a {" + body + "hactive = <1>; }; b {" + good + "}; }; };",
	"native by flag":         "display-timings { a {" + body + "hactive = <1>; }; b { native-mode;" + good + "}; };",
	"overlay":                "/dts-v1/; /plugin/; / { fragment@0 { target = <&lcd>; __overlay__ { panel-timing {" + good + "}; }; }; };",
	"only disabled":          `&lcd { status = "disabled"; panel-timing {` + good + "}; };",
	"cpp's line marks":       "# 1 \"board.dts\"\n#pragma once\npanel-timing {\n# 7 \"x.dtsi\" 2\n" + good + "};",
	"macros":                 "#define HALF 240U\n#define WIDTH \\\n (HALF * 2)\npanel-timing {" + body + "hactive = <WIDTH>; };",
	"conditions":             "#define B 2\npanel-timing {" + body + "#if 0\n#if 1\n}}\n#endif\n#elif defined(B) && B > 1 && !defined A\nhactive = <480>;\n#else\nhactive = <1>;\n#endif\n};",
	"unknown macros":         "#include <dt-bindings/gpio/gpio.h>\n#define PIN(n) (n)\nPINS(a)\n/ { gpios = <&gpio PIN(3) GPIO_ACTIVE_LOW>; COMMON_PINS\n CPU(1, \")\") LED(2) { a; }; panel-timing {" + good + "}; };",
	"macros with parameters": "#define TWICE(n) (2 * (n))\n#define DOUBLE TWICE\n#define SET(axis, ...) axis ## active = <__VA_ARGS__>; label = #axis;\npanel-timing {" + body + "SET(h,\n 1 TWICE(DOUBLE(120)) 999) };",
	"exact case wins":        "panel-timing {" + good + "HACTIVE = <1>; }; PANEL-TIMING {" + body + "hactive = <2>; }; /delete-node/ Panel-Timing;",
	"referenced, so kept":    "/ { panel = <&a>; a: /omit-if-no-ref/ x { panel-timing {" + good + "}; }; b: y { panel-timing {" + good + "}; }; }; /omit-if-no-ref/ &b;",
	"arithmetic":             "panel-timing {" + body + "hactive = <(1 < 2 ? (0x1e0 | 0) - -1 + ~0 : 7 % 4)>; };",
	"bytes and /bits/ 32":    "panel-timing {" + body + "hactive = [00 00 01e0]; vactive = /bits/ 32 <272>; };",
}

func TestSourceAsPeopleHaveIt(t *testing.T) {
	for name, text := range sources {
		panels, err := parsePanels([]byte(text), "x.dts")
		if err != nil || len(panels) != 1 || panels[0].Modes[0].Timing.String() != "480x272@59.94" {
			t.Errorf("%s: got %+v, %v", name, panels, err)
		}
	}
}

func macroBomb() string {
	text := "#define M0 1\n"
	for i := range 40 {
		text += fmt.Sprintf("#define M%d M%d M%[2]d\n", i+1, i)
	}
	return text + "a = <M40>;"
}

var badSources = map[string]string{
	"":                                "x.dts is empty",
	"\x89PNG\x00\x00\x01":             "neither",
	blobMagic + "\x00":                "cut short",
	"#include \"lcd.dtsi\"\n/ { };":   "not found: lcd.dtsi",
	"display-timings { };":            "has no timing node",
	"panel-timing {" + body + "};":    "hactive: this required property is missing",
	"/ {\npanel-timing {" + good:      "x.dts:2: this node has no closing brace",
	"/ {\n a = <1> };":                "x.dts:2: the value of a does not end in ';'",
	"/ {\n\n a <1>; };":               "x.dts:3: cannot read",
	"\n/* open":                       "x.dts:2: this comment has no end",
	"#if 1\n":                         "no #endif",
	good + "hactive = <WIDTH>;":       "macro WIDTH",
	good + `hactive = "480";`:         `want "<"`,
	good + "hactive = <1 2>;":         "not 2 numbers",
	good + "hactive = <(-1)>;":        "from 0 to 65535",
	good + "hactive = <0>;":           "from 1 to 65535",
	good + "hactive = <(1 / 0)>;":     "division by zero (x.dts:4)",
	good + "hactive = <1>\n a = <2>;": `want ";"`,
	good + "clock-frequency = <33>;":  "the unit is Hz",
	strings.Repeat("a {", 100):        "nested",
	good + "hactive = <" + strings.Repeat("(", 100) + ">;":       "nested",
	"display-timings { native-mode = <&b>; a {" + good + "}; };": "&b names no node",
}

func TestRefusals(t *testing.T) {
	check := func(text, want string) {
		if _, err := parsePanels([]byte(text), "x.dts"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %q", text, err, want)
		}
	}
	for text, want := range badSources {
		check(text, want)
	}
	check("display-timings {"+strings.Repeat("t {}; /delete-node/ t;", maxTimings+1)+"};", "more than 1024 timings")
	check(macroBomb(), "without bound")
	check(strings.Repeat(" ", MaxInput+1), "16 MiB")
}

func TestABadPanelDoesNotHideAGoodOne(t *testing.T) {
	panels, err := parsePanels([]byte("a { panel-timing { }; }; b { panel-timing {"+good+"}; };"), "x.dts")
	if len(panels) != 1 || err == nil || !strings.Contains(err.Error(), "/a/panel-timing") {
		t.Errorf("got %+v, %v", panels, err)
	}
}

func TestIncludes(t *testing.T) {
	folder := t.TempDir()
	for name, text := range map[string]string{
		"loop.dts": "#include \"loop.dts\"\n#include \"/dev/zero\"\n#include \"size.h\"\n" + body + "hactive = <WIDTH>;",
		"size.h":   "#define WIDTH 480",
		"bad.dts":  "#include \"size.h\"\n\n#include \"bad.dtsi\"\n",
		"bad.dtsi": "\n/ { ? ? };",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if panels, err := readPanelsAt(filepath.Join(folder, "loop.dts")); err != nil || panels[0].Modes[0].Timing.Width != 480 {
		t.Errorf("got %+v, %v", panels, err)
	}
	if _, err := readPanelsAt(filepath.Join(folder, "bad.dts")); err == nil || !strings.Contains(err.Error(), "bad.dtsi:2:") {
		t.Errorf("got %v", err)
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range sources {
		f.Add([]byte(text))
	}
	for text := range badSources {
		f.Add([]byte(text))
	}
	if _, err := exec.LookPath("dtc"); err == nil {
		f.Add(dtc(f, nil, "-O", "dtb", "testdata/board.dts"))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		panels, err := parsePanels(data, "fuzz")
		if (err == nil || err.Error() == "") && len(panels) == 0 {
			t.Fatal("no panel and no reason")
		}
		for _, panel := range panels {
			text, err := Source(panel.Modes, "fuzz")
			if err != nil {
				t.Fatal(err)
			}
			again, err := parsePanels([]byte(text), "written")
			if err != nil || again[0].Modes[0].Timing != panel.Modes[0].Timing {
				t.Fatalf("%s comes back as %+v, %v", text, again, err)
			}
		}
	})
}
