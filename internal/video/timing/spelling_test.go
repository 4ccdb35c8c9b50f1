package timing

import "testing"

// spellings maps a mode as people have it to a plain MODE with the same timing.
var spellings = map[string]string{
	"1080p60":                   "vic:16",
	"1080p":                     "vic:16",
	"1080i50":                   "vic:20",
	"1080/50i":                  "vic:20",
	"1440p144":                  "2560x1440@144",
	"1440p @ 144Hz":             "2560x1440@144",
	"4K@120":                    "3840x2160@120",
	"4k60":                      "3840x2160@60",
	"8K 30 fps":                 "7680x4320@30",
	"cvt-rb1:1080p60":           "cvt-rb1:1920x1080@60",
	"3840x2160 at 60 Hz":        "3840x2160@60",
	"1920x1080i at 60.000 Hz":   "vic:5",
	`"1920x1080_75.00"`:         "1920x1080@75",
	"1920x1080     74.97*+":     "1920x1080@74.97",
	"1920x1080 (144 Hz)":        "1920x1080@144",
	"1920x1080@75 (16:9)":       "1920x1080@75",
	"1024x768-75":               "1024x768@75",
	"1920x1080@59,94":           "1920x1080@59.94",
	"cvt:800x600@59,94,margins": "cvt:800x600@59.94,margins",

	"3440x1440 px, 240.085007 Hz":                      "3440x1440@240.085007",
	"3440x1440 px, 240,085007 Hz (preferred, current)": "3440x1440@240.085007",
	"2560x1440@143.99800 at 0x0":                       "2560x1440@143.998",

	"720x480i":     "vic:6",
	"720x480i@60":  "vic:6",
	"480i59.94":    "vic:6",
	"720x576i":     "vic:21",
	"720x576i@100": "vic:44",
	"720x240@60":   "vic:8",
	"720x480i@75":  "cvt:720x480i@75",

	"video=HDMI-A-1:1920x1080MR@60e": "cvt-rb1:1920x1080@60",
	"1920x1080MR-24@60":              "cvt-rb1:1920x1080@60",
	"1920x1080R":                     "cvt-rb1:1920x1080@60",
	"VGA-1:1024x768M@75m":            "cvt:1024x768@75,margins",
	"quiet video=DSI-1:800x480-32@60D,rotate=90 splash": "gtf:800x480@60",
	"video=1920x1080@50ie":                              "vic:20",
	"video=Composite-1:720x480@60ie,tv_mode=NTSC":       "vic:6",
	"video=Composite-1:PAL":                             "vic:21",

	// DRM_MODE_FMT in Linux's drm_modes.h, with the numbers of edid_cea_modes_1 in drm_edid.c.
	`"1920x1080": 60 148500 1920 2008 2052 2200 1080 1084 1089 1125 0x48 0x5`:                         "vic:16",
	`[ 2.1] [drm] Modeline 33:"1920x1080" 60 148500 1920 2008 2052 2200 1080 1084 1089 1125 0x48 0x5`: "vic:16",
	`mode: "720x480i": 60 13500 720 739 801 858 480 488 494 525 0x40 0x101a`:                          "vic:6",
	`"1920x1080i": 60 74250 1920 2008 2052 2200 1080 1084 1094 1125`:                                  "74.25 1920 2008 2052 2200 1080 1084 1094 1125 interlace",

	"#0 1920x1080 60.00 1920 2008 2052 2200 1080 1084 1089 1125 148500 flags: phsync, pvsync; type: driver": "vic:16",

	"148500 1920 2008 2052 2200 1080 1084 1089 1125 +hsync +vsync":              "vic:16",
	"148500000 1920 2008 2052 2200 1080 1084 1089 1125 +hsync +vsync":           "vic:16",
	`Modeline "x" 148,50 1920 2008 2052 2200 1080 1084 1089 1125 +hsync +vsync`: "vic:16",
	"Modeline 1080 148.5 1920 2008 2052 2200 1080 1084 1089 1125 +hsync +vsync": "vic:16",
	"5940 10240 10528 10704 11000 4320 4336 4356 4500 +hsync +vsync":            "vic:217",

	"monitor = DP-1, 2560x1440@144, 0x0, 1":                                                        "2560x1440@144",
	"monitor=desc:Acme 27,1920x1080@59,94,0x0,1":                                                   "1920x1080@59.94",
	"monitor=,1920x1080,0x0,1 # left":                                                              "1920x1080@60",
	"monitor = DP-1, modeline 148.5 1920 2008 2052 2200 1080 1084 1089 1125 +hsync +vsync, 0x0, 1": "vic:16",

	"output DP-1 mode --custom 2560x1440@75Hz pos 0 0":   "2560x1440@75",
	"xrandr --output DP-1 --mode 2560x1440 --rate 74.97": "2560x1440@74.97",

	"hdmi_timings=1920 0 88 44 148 1080 0 4 5 36 0 0 0 60 0 148500000 3":  "vic:16",
	"hdmi_timings:1=720 1 16 62 60 480 1 9 6 30 0 0 0 59.94 0 27000000 1": "vic:2",
	"dpi_timings 1920 0 88 44 148 1080 0 2 5 15 0 0 0 60 1 74250000 3":    "vic:5",
	"hdmi_timings=1920 0 88 44 148 1080 0 4 10 31 0 0 0 30 1 74250000 3":  "vic:5",
	"hdmi_timings=1920 0 88 44 148 1080 0 4 5 36 0 0 0 60 0 148500 3":     "vic:16",
	"hdmi_cvt=1024 600 60 6 0 0 1":                                        "cvt-rb1:1024x600@60",
}

func TestSpellings(t *testing.T) {
	for text, plain := range spellings {
		if got, err := resolve(text); err != nil || got.Timing != mustResolve(t, plain) {
			t.Errorf("%s: got %s, %v; want %s", text, spell(got.Timing), err, plain)
		}
	}
}

func TestSpellingsFindTheMonitorsOwnMode(t *testing.T) {
	const unrepeated = "13.5 720 739 801 858 480 488 494 525 interlace"
	for _, c := range []struct{ text, own string }{
		{"720x480i@60", "vic:6"},
		{"720x480i@60", unrepeated},
		{"video=HDMI-A-1:1920x1080MR@60e", "vic:16"}, // as drm_helper_probe_add_cmdline_mode does
		{"video=640x480@24", "cvt-rb2:640x480@24"},
	} {
		own := mustResolve(t, c.own)
		spec, _ := Parse(c.text)
		if got, err := resolve(c.text, mustResolve(t, "vic:4"), own); err != nil || got.Timing != own || got.Origin != OriginMonitor {
			t.Errorf("%s: got %+v, %v", c.text, got, err)
		}
		if !spec.Matches(own) || !spec.HasSize(own) {
			t.Errorf("%s does not match %s", c.text, c.own)
		}
	}
}
