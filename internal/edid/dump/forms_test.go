package dump

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

func testFile(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// withChecksums returns a copy of an EDID whose blocks sum to zero.
func withChecksums(edid []byte) []byte {
	edid = slices.Clone(edid)
	for block := range slices.Chunk(edid, blockSize) {
		block[blockSize-1] -= sum(block)
	}
	return edid
}

func withByte(edid []byte, at int, value byte) []byte {
	edid = slices.Clone(edid)
	edid[at] = value
	return edid
}

func wantAll(t *testing.T, name, text string, want ...Found) {
	t.Helper()
	found, err := Extract([]byte(text))
	if err != nil || !cmp.Equal(want, found, cmpopts.IgnoreFields(Found{}, "Line")) {
		t.Errorf("%s:\n got %s, %v\nwant %s", name, describe(found), err, describe(want))
	}
}

func TestSavedForms(t *testing.T) {
	tv, panel := testFile(t, "payload-tv.bin"), testFile(t, "payload-panel.bin")
	for name, want := range map[string][]Found{
		"two-blocks.inf":             {{Bytes: tv}},
		"tv.ihex":                    {{Bytes: tv}},
		"base64.txt":                 {{Bytes: tv}},
		"python-bytes.txt":           {{Bytes: tv}},
		"json-one.txt":               {{Bytes: tv, Label: "DP-1"}},
		"nvidia-txt.txt":             {{Bytes: tv}},
		"ddcutil.txt":                {{Bytes: tv, Label: "card0-HDMI-A-1"}},
		"dmesg-interleaved.txt":      {{Bytes: withByte(tv, 255, 0x0d)}},
		"dmesg-raw-2.6.txt":          {{Bytes: withByte(panel, 127, 0xc4)}},
		"edid-decode-old-spaced.txt": {{Bytes: panel}},
		"autorandr-merged.txt":       {{Bytes: panel, Label: "DP-1"}, {Bytes: tv, Label: "DP-2"}},
		"modetest.txt":               {{Bytes: panel, Label: "eDP-1"}, {Bytes: tv, Label: "HDMI-A-1"}},
	} {
		wantAll(t, name, string(testFile(t, name)), want...)
	}
	renamed := strings.ReplaceAll(string(testFile(t, "autorandr-merged.txt")), "DP-", "DisplayPort-")
	wantAll(t, "autorandr on amdgpu", renamed, Found{Bytes: panel, Label: "DisplayPort-1"}, Found{Bytes: tv, Label: "DisplayPort-2"})
}

func eachBlock(edid []byte, write func(number int, block []byte) string) string {
	var text strings.Builder
	for number, block := range slices.Collect(slices.Chunk(edid, blockSize)) {
		text.WriteString(write(number, block))
	}
	return text.String()
}

func withTextColumn(edid []byte, format string) string {
	var text strings.Builder
	for i, row := range slices.Collect(slices.Chunk(edid, 16)) {
		column := slices.Clone(row)
		for j, b := range column {
			if b < ' ' || b > '~' {
				column[j] = '.'
			}
		}
		fmt.Fprintf(&text, format+"\n", 16*i, row, column)
	}
	return text.String()
}

func pythonBytes(data []byte) string {
	text := "b'"
	for _, b := range data {
		if i := strings.IndexByte("\n\r\t\\'", b); i >= 0 {
			text += `\` + `nrt\'`[i:i+1]
		} else if b >= ' ' && b <= '~' {
			text += string(b)
		} else {
			text += fmt.Sprintf(`\x%02x`, b)
		}
	}
	return text + "'"
}

func intelHex(edid []byte, width int) (text string) {
	for i, row := range slices.Collect(slices.Chunk(edid, width)) {
		record := append([]byte{byte(len(row)), byte(i * width >> 8), byte(i * width), dataRecord}, row...)
		text += fmt.Sprintf(":%X%02X\n", record, -sum(record))
	}
	return ":020000040000FA\n" + text + ":00000001FF\n"
}

// pastedForms follows samples from public bug reports and repositories, Microsoft's
// page on Format-Hex, and edid_block_dump in Linux.
func pastedForms(edid []byte) map[string]string {
	encoded, spaced := base64.StdEncoding.EncodeToString(edid), rows(edid, 16, "% [2]x")
	signed := make([]int8, len(edid))
	for i, b := range edid {
		signed[i] = int8(b)
	}
	return map[string]string{
		"plist":             "<dict>\n  <key>IODisplayEDID</key>\n  <data>" + wrap(encoded, 60) + "</data>\n  <key>DisplayVendorID</key>\n</dict>\n",
		"plist with tabs":   "<data>\n" + rows([]byte(encoded), 68, "\t%[2]s") + "\t</data>\n",
		"Nix":               "printf '%s' \\\n  '" + encoded + "' | base64 -d > \"$out/lib/firmware/edid/tv.bin\"\n",
		"base64 in JSON":    `{"edid":"` + strings.NewReplacer("/", `\/`, "=", `\u003d`, "+", `\u002B`).Replace(encoded) + `","id":7}`,
		"base64 for URLs":   base64.RawURLEncoding.EncodeToString(edid),
		"base64 in quotes":  rows([]byte(encoded), 64, `  "%[2]s" +`),
		"base64 by block":   eachBlock(edid, func(_ int, b []byte) string { return base64.StdEncoding.EncodeToString(b) + "\n" }),
		"Python":            "Edid(\n\traw=" + pythonBytes(edid) + ",\n\tserial='1'\n)",
		"Python in parts":   "edid = " + eachBlock(edid, func(_ int, b []byte) string { return pythonBytes(b[:50]) + " \\\n  " + pythonBytes(b[50:]) + " \\\n  " }),
		"octal escapes":     `printf '` + each(edid, `\%o`, "") + `'`,
		"Intel HEX":         intelHex(edid, 32),
		"Intel HEX, uneven": intelHex(edid, 24),
		".inf continued": eachBlock(edid, func(n int, b []byte) string {
			return fmt.Sprintf("HKR,EDID_OVERRIDE,\"%d\",0x01,%s,\\\n%s ; block\n", n, each(b[:9], "0x%02X", ","), each(b[9:], "0x%02X", ","))
		}),
		".inf without 0x": "HKR,EDID_OVERRIDE\n" + eachBlock(edid, func(n int, b []byte) string {
			return fmt.Sprintf("HKR,EDID_OVERRIDE,%d,0x00000001,%s\n", n, each(b, "%02X", ","))
		}),
		"reg query":    fmt.Sprintf("    EDID    REG_BINARY    %X\n\nEnd of search: 1 match(es) found.\n", edid),
		"Format-Hex 7": "   Label: Byte[] (System.Byte[]) <2944BEC3>\n\n  Offset Bytes    Ascii\n   00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\n  ------ ----- -----\n" + withTextColumn(edid, "%016X % X %s"),
		"Format-Hex a block": eachBlock(edid, func(_ int, b []byte) string {
			return "\n   00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\n\n" + withTextColumn(b, "%08X   % X  %s")
		}),
		"PowerShell":       "PS C:\\> $monitor.EDID\n" + each(edid, "%d", "\n") + "\nPS C:\\> ",
		"ioreg, nested":    `| | "DisplayAttributes" = {"EDID"=<` + hex.EncodeToString(edid) + `>,"Width"=1920}`,
		"JSON numbers":     `{"edid": [` + each(edid, "%d", ", ") + `], "width": 600}`,
		"JSON, indented":   "{\n \"edid\": [\n  " + each(edid, "%d", ",\n  ") + "\n ],\n \"width\": 600\n}",
		"JSON with a dump": fmt.Sprintf(`{"body": %q}`, "EDID:\n"+rows(edid, 16, "\t\t%[2]x")),
		"Java":             "byte[] b = " + strings.ReplaceAll(fmt.Sprint(signed), " ", ", "),
		"Markdown inline":  "My EDID is `" + hex.EncodeToString(edid) + "`, from a 2019 set.",
		"Markdown table":   "| Offset | Bytes |\n|---|---|\n" + rows(edid, 16, "| 0x%02x | `% x` |"),
		"Markdown list":    rows(edid, 16, "* **% [2]x**"),
		"shell comment":    rows(edid, 16, "# % [2]x"),
		"C comment":        "/*\n" + rows(edid, 16, " * % [2]x") + " */\n",
		"HTML":             "<p>" + strings.ReplaceAll(strings.ReplaceAll(spaced, " ", "&nbsp;"), "\n", "<br />") + "</p>",
		"CI log":           rows(edid, 16, `<div><span id="dmesg-normal%d" class="dmesg">&lt;4&gt; [24.011350] `+"\t"+`[00] BAD  % x</span></div>`),
		"syslog":           rows(edid, 16, "May 16 19:57:29 host kernel: [ 9.%06d] #011[00] BAD % x\nMay 16 19:57:29 host kernel: usb 1-3: new device 4"),
		"Xorg in syslog":   rows(edid, 16, "May 16 19:57:29 host gdm-x-session[%d]: (II) modeset(0): #011%x"),
		"amdgpu log": eachBlock(edid, func(n int, b []byte) string {
			return fmt.Sprintf("[72904.081797] [drm] [Detect]\t[HDMIA][ConnIdx:3] TV: [Block %d] % X ^\n", n, b)
		}),
		"dump in a log": withTextColumn(edid, "[    3.141592] edid: %08x: % x  %s"),
		"SwitchResX": eachBlock(edid, func(_ int, b []byte) string {
			text := "> \n> ------\n>      00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\n> ------\n"
			for i := range 8 {
				text += fmt.Sprintf("> %d  | % X\n", i, b[16*i:][:16])
			}
			return text
		}),
		"annotated C": "{\n // Header\n " + each(edid[:8], "0x%02x", ", ") + ", // 0-7\n /* Week 1\n    of 2026 */\n " + each(edid[8:10], "%d", ", ") +
			", /* 8-9 */\n // 10 on\n" + strings.ReplaceAll(rows(edid[10:], 18, "% #[2]x,"), " ", ", ") + "};",
		"Java with casts":  "{" + each(edid, "(byte) 0x%02x", ", ") + "}",
		"Python in a dict": "{'edid': " + pythonBytes(edid[:70]) + "\n  " + pythonBytes(edid[70:]) + ",\n 'x': 1}",
		"ACPI source":      strings.ReplaceAll(rows(edid, 8, "/*%04X*/ % #x //...P."), " ", ", "),
		"device tree":      "edid = [ " + spaced + " ];",
	}
}

func TestPastedForms(t *testing.T) {
	good := withChecksums(sample(1))
	longer := withChecksums(slices.Concat(withByte(good, 126, 2), good[blockSize:]))
	for _, edid := range [][]byte{good, longer, withChecksums(withByte(good, 126, 0)[:blockSize]), good[:blockSize]} {
		for _, forms := range []map[string]string{pastedForms(edid), textForms(edid)} {
			for name, text := range forms {
				wantOne(t, name, text, edid)
			}
		}
	}
}

func TestRealDamageIsReadInEveryForm(t *testing.T) {
	for _, at := range []int{40, 255} {
		edid := withByte(withChecksums(sample(1)), at, 0x77)
		for name, text := range pastedForms(edid) {
			if found, err := Extract([]byte(text)); err != nil || len(found) != 1 || !bytes.Equal(found[0].Bytes, edid) || found[0].Doubt != "" {
				t.Errorf("%s: got %s, %v", name, describe(found), err)
			}
		}
	}
}

func TestNames(t *testing.T) {
	one, two := withChecksums(sample(1)), withChecksums(sample(2))
	first, second := rows(one, 16, "[ 1.%06d] \t[00] GOOD % x"), rows(two, 16, "[ 2.%06d] \t[00] GOOD % x")
	for name, text := range map[string]string{
		"autorandr":        fmt.Sprintf("eDP-1 %x\nDP-2 %x\n", one, two),
		"Nix":              fmt.Sprintf("fingerprint = {\n  eDP-1 = \"%x\";\n  \"DP-2\" = \"%x\";\n};", one, two),
		"JSON map":         fmt.Sprintf(`{"eDP-1":"%x","DP-2":"%x"}`, one, two),
		"JSON, name first": fmt.Sprintf("[{\n\"name\": \"eDP-1\",\n\"edid\": \"%x\"\n},{\n\"name\": \"DP-2\",\n\"edid\": \"%x\"\n}]", one, two),
		"JSON, name last":  fmt.Sprintf("[{\n\"edid\": \"%x\",\n\"name\": \"eDP-1\"\n},{\n\"edid\": \"%x\",\n\"name\": \"DP-2\"\n}]", one, two),
		"compact JSON":     fmt.Sprintf(`[{"edid":"%x","name":"eDP-1"},{"edid":"%x","name":"DP-2"}]`, one, two),
		"titles":           "## eDP-1\n```\n" + rows(one, 16, "% [2]x") + "```\n## DP-2\n```\n" + base64.StdEncoding.EncodeToString(two) + "\n```\n",
		"kernel":           "i915 0000:00:02.0: [drm] eDP-1: EDID is invalid:\n" + first + "i915 0000:00:02.0: [drm] [CONNECTOR:95:DP-2] EDID is invalid:\n" + second,
		"old kernel":       "Raw EDID:\n" + first + "i915: eDP-1: EDID block 0 invalid.\nRaw EDID:\n" + second + "i915: DP-2: EDID invalid.\n",
	} {
		wantAll(t, name, text, Found{Bytes: one, Label: "eDP-1"}, Found{Bytes: two, Label: "DP-2"})
	}
	wantAll(t, "commands", "$ xxd /sys/class/drm/card1-DP-2/edid\n"+rows(one, 16, "%08x: % x"), Found{Bytes: one, Label: "card1-DP-2"})
	wantAll(t, "any name in autorandr", fmt.Sprintf("eDP %x\ndefault %x\n", one, one), Found{Bytes: one, Label: "eDP"}, Found{Bytes: one, Label: "default"})
	wantAll(t, "a log about another port", "[ 0.9] i915 0000:00:02.0: [drm] link training failed on DP-3\n"+first, Found{Bytes: one})
}

func TestNoEDIDIsDropped(t *testing.T) {
	one, two := withChecksums(sample(1)), withChecksums(sample(2))
	both := slices.Concat(one, two)
	for name, text := range map[string]string{
		"cat | xxd":    rows(both, 16, "%08x: % x"),
		"cat | xxd -p": rows(both, 30, "%[2]x"),
		"cat | base64": wrap(base64.StdEncoding.EncodeToString(both), 76),
		"one line":     hex.EncodeToString(both),
		"two forms":    pythonBytes(one) + "\nand\n" + intelHex(two, 16),
	} {
		wantAll(t, name, text, Found{Bytes: one}, Found{Bytes: two})
	}
	override := eachBlock(one, func(n int, b []byte) string {
		return fmt.Sprintf("\"%d\"=hex:%s,\\\n  %s\n", n, each(b[:22], "%02x", ","), each(b[22:], "%02x", ","))
	})
	wantAll(t, "a registry value for each block", override, Found{Bytes: one})
	wantAll(t, "a lone header, and a comment", "u8 magic[] = {"+each(one[:8], "0x%02x", ", ")+"};\nint deadbeef_cafe;\n/*\n"+
		rows(one, 16, " * % [2]x")+" */\nu8 tv[] = {"+each(one, "0x%02x", ", ")+"};", Found{Bytes: one, Label: "tv"})
	headerless := slices.Concat(make([]byte, len(header)), withByte(two, 17, 30)[len(header):])
	wantAll(t, "no header", rows(one, 16, "% [2]x")+"Next:\n"+rows(headerless, 16, "% [2]x"), Found{Bytes: one}, Found{Bytes: headerless})

	found, err := Extract(fmt.Appendf(nil, "DP-1 %x\nDP-2 %s\nDP-3 %x\n", one, hex.EncodeToString(two)[:301], two))
	if err != nil || len(found) != 3 || found[1].Label != "DP-2" || found[1].Err == nil || !bytes.Equal(found[2].Bytes, two) {
		t.Errorf("got %s, %v", describe(found), err)
	}
}

func TestMisplacedBytesAreDoubtedOrRefused(t *testing.T) {
	edid := withChecksums(sample(1))
	for _, changed := range [][]byte{
		slices.Delete(slices.Clone(edid), 40, 41), slices.Delete(slices.Clone(edid), 32, 48),
		slices.Insert(slices.Clone(edid), 40, 7), slices.Insert(slices.Clone(edid), 200, 7, 7),
	} {
		for _, format := range []string{"%x", "% x", "EDID: % x"} {
			for _, width := range []int{16, 1000} {
				found, err := Extract([]byte(rows(changed, width, strings.Replace(format, "x", "[2]x", 1))))
				if err == nil && found[0].Doubt == "" {
					t.Errorf("%d bytes as %q, %d to a row: got %s", len(changed), format, width, describe(found))
				}
			}
		}
	}
}

func TestABinaryCopiedAsTextIsDoubted(t *testing.T) {
	found, err := Extract(bytes.ReplaceAll(testFile(t, "payload-tv.bin"), []byte("\n"), []byte("\r\n")))
	if err != nil || !strings.Contains(found[0].Doubt, "text mode") {
		t.Errorf("got %s, %v", describe(found), err)
	}
}

func TestASentenceAboutAnEDIDIsNotItsName(t *testing.T) {
	text := string(testFile(t, "prose-name.md"))
	found, err := Extract([]byte(text))
	if err != nil || found[0].Label != "" || found[0].Line != 4 {
		t.Errorf("got %s, %v; want no label and line 4", describe(found), err)
	}
}

func TestFormsWithoutAnEDIDAreNamed(t *testing.T) {
	for want, text := range map[string]string{
		"drm_info's text":   string(testFile(t, "no-edid-drm-info.txt")),
		"NVIDIA's X driver": string(testFile(t, "no-edid-Xorg.log")),
		"an Xorg log":       "[ 4.1] (II) intel(0): Output eDP1 has no monitor section\n",
		"plain xrandr":      "DP-1 connected 1920x1080+0+0 (normal left inverted right x axis y axis) 530mm x 300mm\n   1920x1080  60.00*+\n",
		"Xwayland":          "XWAYLAND0 connected 1920x1080+0+0 (normal left inverted right x axis y axis) 530mm x 300mm\n",
		"kscreen-doctor":    "Output: 1 DP-1\n\tenabled\n\tModes:  0:1920x1080@60*!\n\tGeometry: 0,0 1920x1080\n",
		"hyprctl":           "Monitor DP-1 (ID 0):\n\t1920x1080@60.00000 at 0x0\n\tactive workspace: 1 (1)\n",
		"swaymsg":           "Output DP-1 'DPD Sample 0'\n  Current mode: 1920x1080 @ 60.000 Hz\n  Scale factor: 1.000000\n",
		"wlr-randr":         "DP-1 \"DPD Sample\"\n  Enabled: yes\n  Modes:\n    1920x1080 px, 60.000000 Hz (preferred, current)\n",
	} {
		_, err := Extract([]byte(text))
		if !errors.Is(err, ErrNotFound) || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "has no EDID (use 'xrandr --props'") {
			t.Errorf("%s: got %v", want, err)
		}
	}
}
