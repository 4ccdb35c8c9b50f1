package timing

import (
	"math"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"displayd/internal/support/reference"
)

const (
	qhdReduced = "cvt-rb1:2560x1440@60"
	qhdLine    = "DTD 1:  2560x1440   59.950550 Hz  16:9     88.787 kHz    241.500000 MHz (600 mm x 340 mm)"
	xrandrUHD  = "  3840x2160 (0x5a) 1188.000MHz +HSync +VSync *current\n" +
		"        h: width  3840 start 4016 end 4104 total 4400 skew    0 clock 270.00KHz\n" +
		"        v: height 2160 start 2168 end 2178 total 2250           clock 120.00Hz\n"
	xorgLine = `[ 5.1] (II) modeset(0): Modeline "1920x1080"x60.0 148.50 1920 2008 2052 2200 1080 1084 1089 1125 +hsync +vsync (67.5 kHz eP)`
)

// pasted maps a mode as a program prints it to a plain MODE with the same timing.
var pasted = map[string]string{
	// xrandr
	xrandrUHD: "vic:118",
	"1920x1080i (0x4c) 74.2MHz +HSync +VSync Interlace\nh: width 1920 start 2008 end 2052 total 2200 skew 0 clock 33.8KHz\n" +
		"v: height 1080 start 1084 end 1094 total 1125 clock 30.0Hz": "74.2 1920 2008 2052 2200 1080 1084 1094 1125 +hsync +vsync interlace",
	"   2560x1440    143.97*+":                        "2560x1440@143.97",
	"   2560x1440     59.95 +":                        "2560x1440@59.95",
	"   1920x1080_75.00  74.91* ":                     "1920x1080@74.91",
	"xrandr -s 1920x1080 -r 144":                      "1920x1080@144",
	"xrandr --output DP-1 --mode=1920x1080 --rate=75": "1920x1080@75",

	// Xorg's log
	"(II) intel(0): switch to mode 1920x1080@120.0 on HDMI1 using pipe 0, position (0, 0), rotation normal": "1920x1080@120",

	"[  5.1] (II) AMDGPU(0): 1024x768@75Hz":                                        "1024x768@75",
	"[  5.1] (II) AMDGPU(0): #0: hsize: 1152  vsize 864  refresh: 75  vid: 20337":  "1152x864@75",
	`(**) NOUVEAU(0): *Driver mode "1920x1080": 148.5 MHz, 56.2 kHz, 50.0 Hz`:      "vic:31",
	`(**) NOUVEAU(0):  Driver mode "640x480": 25.2 MHz, 31.5 kHz, 59.9 Hz`:         "vic:1",
	"[  5.1] (II) AMDGPU(0): Output HDMI-A-1 using initial mode 1920x1080_75 +0+0": "1920x1080@75",

	// sway, wlr-randr, niri and cosmic-randr
	"  Current mode: 2560x1440 @ 143.998 Hz":                                               "2560x1440@143.998",
	"    1920x1080 @ 119.880 Hz (16:9)":                                                    "1920x1080@119.88",
	`{ "width": 2560, "height": 1440, "refresh": 143998, "picture_aspect_ratio": "none" }`: "2560x1440@143.998",
	"output DP-1 mode 1920x1080 @ 144Hz position 0,0":                                      "1920x1080@144",
	`swaymsg 'output DP-1 mode 1920x1080@144Hz'`:                                           "1920x1080@144",
	"wlr-randr --output DP-1 --custom-mode 1920x1080 @75Hz":                                "1920x1080@75",
	`mode "2560x1440@143.912"`:                                                             "2560x1440@143.912",
	"2560x1440 @ 143.998 Hz (current) (preferred)":                                         "2560x1440@143.998",

	// kscreen-doctor
	"3:2560x1440@144.00*!": "2560x1440@144",
	"2560x1440@144.00*!":   "2560x1440@144",
	"\x1b[01;34m\tModes: \x1b[0;0m 0:\x1b[01;32m2560x1440@144*\x1b[0;0m!": "2560x1440@144",
	"kscreen-doctor output.DP-1.mode.2560x1440@144":                       "2560x1440@144",

	// gdctl
	"2560x1600@165.000+vrr":           "2560x1600@165",
	"   │   └──2560x1600@165.000+vrr": "2560x1600@165",
	"gdctl set --logical-monitor --primary --monitor DP-1 --mode 2560x1440@143.998": "2560x1440@143.998",

	// Hyprland
	"\tavailableModes: 2560x1440@143.99Hz":               "2560x1440@143.99",
	"2560x1440@143.99800 at -2560x0":                     "2560x1440@143.998",
	`hyprctl keyword monitor "DP-1,2560x1440@144,0x0,1"`: "2560x1440@144",
	"monitor = DP-1, 2560x1440, 144, 0x0, 1":             "2560x1440@144",
	"mode = 2560x1440@144":                               "2560x1440@144",

	// drm_info
	"2560x1440@59.95 preferred driver phsync nvsync":            "2560x1440@59.95",
	"1920x1080@60.00 driver phsync pvsync interlace":            "vic:5",
	"│       │   ├───1920×1080@50.00 driver phsync pvsync 16:9": "1920x1080@50",
	"720x480@59.94 driver nhsync nvsync interlace dblclk 4:3":   "vic:6",

	// edid-decode
	qhdLine: qhdReduced,
	qhdLine + "\n Hfront   48 Hsync  32 Hback   80 Hpol P\n Vfront    3 Vsync   5 Vback   33 Vpol N": qhdReduced,
	"VIC  97:  3840x2160   60.000000 Hz  16:9    135.000 kHz    594.000000 MHz (native)":             "vic:97",
	"DMT 0x04:   640x480    59.940476 Hz   4:3     31.469 kHz     25.175000 MHz":                     "dmt:4",
	"VIC   6:  1440x480i   59.940060 Hz   4:3     15.734 kHz     27.000000 MHz":                      "vic:6",
	"CVT:  1920x1080   59.962844 Hz  16:9     67.158 kHz    173.000000 MHz":                          "cvt:1920x1080@60",
	"GTF     :  1152x864    60.000000 Hz   4:3     53.700 kHz     81.624000 MHz":                     "gtf:1152x864@60",

	// The menus of televisions, and settings pages
	"720p50": "vic:19", "2160p60": "vic:97", "2160p 120Hz": "vic:118", "1080/24p": "vic:32", "576p": "vic:17", "480p60": "vic:2",
	"4K/60p": "vic:97", "3840 x 2160p @ 120Hz": "vic:118", "1920x1080p60": "vic:16", "1080p (120Hz)": "vic:63",
	"1080p144":                       "1920x1080@144",
	"1200p60":                        "1920x1200@60",
	"4K UHD (3840x2160) 120Hz":       "3840x2160@120",
	"3840 × 2160 (16:9) 120\u202fHz": "3840x2160@120",
	"1920x1080 (Recommended), 144Hz": "1920x1080@144",
	"1920x1080 (16:9, 144 Hz)":       "1920x1080@144",
	"1920x1080@60 (interlaced)":      "vic:5",
	"1920x1080 H:67.5kHz V:60Hz":     "vic:16",
	"4K@120Hz 4:4:4":                 "3840x2160@120",
	"720x480i 59.94 Hz 13.5 MHz":     "vic:6",
}

// refusedPastes have a rate, a clock or a format that cannot be used.
var refusedPastes = map[string]string{
	"3840x2160 (0x5a) 1188.000MHz +HSync +VSync *current": "all three lines",
	strings.Replace(xrandrUHD, "120.00Hz", "60.00Hz", 1):  "give 120.00 Hz, but it says 60 Hz",
	strings.Split(xrandrUHD, " v:")[0]:                    "three lines",
	xrandrUHD + xrandrUHD:                                 "more than one mode",
	xorgLine + "\n" + xorgLine:                            "more than one mode",
	"1920x1080  60.00*+  50.00  59.94  30.00  25.00":      "more than one rate",
	"1920x1080@60 (144 Hz)":                               "more than one rate",
	"2560x1440@60 at 144Hz":                               "more than one rate",
	"Modes: 0:2560x1440@144*! 1:2560x1440@60":             "more than one mode",
	"xrandr --mode 1920x1080@60 --rate 144":               "more than one rate",
	"output DP-1 mode 1920x1080 pos 0 0 144Hz":            `"144hz" does not stand`,
	"monitor=DP-1,1920x1080,0x0,1,@144":                   `"@144" does not stand`,
	"video=DP-1:1920x1080 @144":                           `"@144" does not stand`,
	"video=DP-1:1920x1080,refresh=144":                    `"refresh=144" does not stand`,
	"video=DP-1:1920x1080-144":                            "names no mode",
	"4K 60Hz 4:2:0":                                       "--encoding",
	"3840x2160@60 (10-bit)":                               "--bpc",
	"3840x2160 120 Hz 594 MHz":                            "too low for 3840x2160 at 120 Hz",
	"cvt:1920x1080@60 148.5MHz":                           "only gtf:",
	"gtf:1920x1080@60 148.5MHz":                           "one of",
	"320x240@60.05 driver nhsync nvsync dblscan":          "modeline",
	"1920x1080 fast":                                      `cannot read "fast"`,
}

func TestPastedModes(t *testing.T) {
	for text, plain := range pasted {
		if got, err := resolve(text); err != nil || got.Timing != mustResolve(t, plain) {
			t.Errorf("%s: got %s, %v; want %s", text, spell(got.Timing), err, plain)
		}
	}
	for text, want := range refusedPastes {
		if got, err := resolve(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %s, %v; want %q", text, got.Timing, err, want)
		}
	}
}

func TestAPastedModeMayBeWrapped(t *testing.T) {
	data, err := os.ReadFile("testdata/xrandr-verbose.txt")
	if err != nil {
		t.Fatal(err)
	}
	text := string(data)
	for _, wrapped := range []string{
		text, "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"), "My mode:\n```text\n" + text + "```\n", strings.ToUpper(text),
		"> " + strings.ReplaceAll(text, "\n", "\n> "), strings.ReplaceAll(text, " ", "\u00a0"), strings.Join(strings.Fields(text), " "),
		strings.ReplaceAll(text, ".", ","),
	} {
		if got, err := resolve(wrapped); err != nil || got.Timing != mustResolve(t, "vic:118") {
			t.Errorf("%q: got %s, %v", wrapped, got.Timing, err)
		}
	}
}

func TestAClockOrATelevisionsNameChoosesAmongTheMonitorsModes(t *testing.T) {
	reduced, cta := mustResolve(t, "533.28 3840 3888 3920 4000 2160 2163 2168 2222"), mustResolve(t, "vic:97")
	for text, want := range map[string]Timing{"3840x2160@60": reduced, "2160p60": cta, "3840x2160@60 594 MHz": cta, "4K 60 Hz 533.3 MHz": reduced} {
		if got, err := resolve(text, reduced, cta); err != nil || got.Timing != want || got.Origin != OriginMonitor {
			t.Errorf("%s: got %+v, %v", text, got, err)
		}
	}
	if got, _ := resolve("2160p60", reduced); got.Timing != reduced {
		t.Errorf("2160p60 is not the monitor's only mode of that name, but %+v", got)
	}
}

func TestAClockOfNoStandardIsKept(t *testing.T) {
	got, err := resolve("DTD 1:  2880x1800   90.001 Hz   8:5    164.701 kHz    500.690000 MHz")
	if m := got.Timing; err != nil || got.Origin != OriginClock || m.PixelClock != 500_690 || m.HTotal != 3040 || m.VTotal != 1830 {
		t.Errorf("with a line rate: got %s from %s, %v", spell(m), got.Origin, err)
	}
	got, err = resolve("2560x1440@165 645 MHz")
	if m := got.Timing; err != nil || got.Origin != OriginClock || m.PixelClock != 645_000 || math.Abs(m.RefreshHz()-165) > 0.05 {
		t.Errorf("without one: got %s from %s, %v", spell(m), got.Origin, err)
	}
}

// TestCorpusModesAsEdidDecodePrintsThem reads each mode with and without its porches.
func TestCorpusModesAsEdidDecodePrintsThem(t *testing.T) {
	printedMode := regexp.MustCompile(`(?m)^(.*: +(\d+x\d+i?) +([\d.]+) Hz .* ([\d.]+) MHz.*)((?:\n +[HV]front.*)*)`)
	seen := map[string]bool{}
	for number, record := range reference.Corpus(t) {
		if !record.Conforms && number%8 != 0 {
			continue
		}
		command := exec.Command("edid-decode", "--skip-hex-dump", "-")
		if command.Err != nil {
			t.Skip(command.Err)
		}
		command.Stdin = strings.NewReader(record.Hex)
		report, _ := command.Output()
		for _, found := range printedMode.FindAllStringSubmatch(string(report), -1) {
			hz, _ := parseDecimal(found[3])
			mhz, _ := parseDecimal(found[4])
			for _, text := range []string{found[0], found[1]} {
				if seen[text] {
					continue
				}
				seen[text] = true
				got, err := resolve(text)
				if err != nil && record.Conforms ||
					err == nil && (got.Timing.SizeName() != found[2] || math.Abs(got.Timing.RefreshHz()/hz-1) > 0.001 || math.Abs(got.Timing.PixelClock.MHz()-mhz) > 0.011) {
					t.Errorf("%s: got %s, %v", text, spell(got.Timing), err)
				}
			}
		}
	}
	t.Logf("%d texts", len(seen))
}
