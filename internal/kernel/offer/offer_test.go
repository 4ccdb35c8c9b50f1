package offer_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"displayd/internal/edid"
	"displayd/internal/edid/edidtest"
	"displayd/internal/gpu"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/kernelmodes"
	"displayd/internal/kernel/linux"
	"displayd/internal/kernel/offer"
	"displayd/internal/video/timing"
)

const (
	// Linux makes 2560x1440 three times, and 1920x1080 and 640x480 twice.
	gamingSpec = "interface = 'dp'\nmodes = ['2560x1440@60', '2560x1440@120', '2560x1440@144', '1920x1080@75', '1920x1080@144']"
	// Linux makes 3840x2160 six times: at 523 and 297 MHz, and as VIC 97 and 95 with their fractional rates.
	// It makes 1920x1080i and 720x480i twice.
	tvSpec = `interface = 'hdmi'
		modes = ['cvt-rb2:3840x2160@60', 'vic:95', 'vic:5', 'vic:6']
		mode = [{timing = 'vic:97', ycbcr420 = 'also'}]`
	panelSpec = "interface = 'dp'\nmodes = ['2880x1800@90', '2880x1800@60']"
)

var meteorLake = drm.PCIID{Vendor: 0x8086, Device: 0x7d55}

// lines spells out a modes file, where "1920x1080*2" stands for two lines.
func lines(text string) (all []string) {
	for word := range strings.FieldsSeq(text) {
		name, times, _ := strings.Cut(word, "*")
		all = append(all, slices.Repeat([]string{name}, int(append([]byte(times), '1')[0]-'0'))...)
	}
	return all
}

func intel(pci drm.PCIID) gpu.GPU {
	return gpu.Identify(drm.Device{Driver: "i915", PCI: pci}, linux.ParseKernel("6.12.0"))
}

func resolve(tb testing.TB, data []byte, mode string) timing.Timing {
	tb.Helper()
	var named []timing.Timing
	if e, err := edid.Decode(data); err == nil {
		for _, m := range e.Modes {
			named = append(named, m.Timing)
		}
	}
	spec, err := timing.Parse(mode)
	if err != nil {
		tb.Fatal(err)
	}
	resolved, err := spec.Resolve(named, nil)
	if err != nil {
		tb.Fatal(err)
	}
	return resolved.Timing
}

func describe(a offer.Answer) string {
	state := map[offer.State]string{offer.Unknown: "?", offer.Offered: "yes", offer.NotOffered: "no"}[a.State]
	return strings.Join(strings.Fields(fmt.Sprintln(state, a.Evidence, a.Cause)), " ")
}

func TestOf(t *testing.T) {
	gaming, tv, panel := edidtest.Build(t, gamingSpec), edidtest.Build(t, tvSpec), edidtest.Build(t, panelSpec)
	on := func(data []byte, driver, connector, modes string) offer.Input {
		return offer.Input{EDID: data, Driver: driver, ConnectorType: connector, Lines: lines(modes)}
	}
	with := func(in offer.Input, change func(*offer.Input)) offer.Input {
		change(&in)
		return in
	}
	console := func(in *offer.Input) { in.ConsoleWidth, in.ConsoleHeight = 1920, 1080 }
	for name, test := range map[string]struct {
		in   offer.Input
		want answers
	}{
		"a full list": {
			on(gaming, "i915", "DP", "2560x1440*3 1920x1080*2 640x480*2"),
			answers{"2560x1440@144": "yes count", "2560x1440@100": "no count not-in-edid", "800x600@60": "no size not-in-edid"},
		},
		"the fastest go first": {
			on(gaming, "i915", "DP", "2560x1440 1920x1080*2 640x480*2"),
			answers{"2560x1440@60": "yes count", "2560x1440@120": "no count driver", "1920x1080@144": "yes count"},
		},
		"no one limit gives these counts": {
			on(gaming, "i915", "DP", "2560x1440*2 1920x1080 640x480*2"),
			answers{"2560x1440@144": "? list-differs", "1920x1080@75": "? list-differs", "640x480@60": "yes count"},
		},
		"a driver whose order is not known": {
			on(gaming, "rockchip-drm", "DP", "2560x1440*2 1920x1080*2 640x480*2"),
			answers{"2560x1440@144": "? ambiguous-count", "1920x1080@144": "yes count"},
		},
		"DisplayLink": {
			on(gaming, "evdi", "DVI-I", "2560x1440 1920x1080 640x480*2"), answers{"2560x1440@60": "yes count", "1920x1080@144": "no count driver"},
		},
		"NVIDIA": {
			on(gaming, "nvidia", "DP", "1920x1080*2 640x480*2"), answers{"2560x1440@60": "no size driver", "1920x1080@144": "? own-list"},
		},
		"an empty list": {on(gaming, "i915", "DP", ""), answers{"2560x1440@60": "? empty-list"}},
		"no EDID":       {on(nil, "i915", "VGA", "1024x768 800x600*2"), answers{"dmt:0x10": "? no-edid", "vic:16": "no size no-edid"}},
		"a replaced EDID": {
			with(on(gaming, "i915", "DP", "1920x1080*2 640x480*2"), func(in *offer.Input) { in.Replaced = true }),
			answers{"2560x1440@60": "? replaced-edid", "1920x1080@144": "? replaced-edid"},
		},
		"a list that may be cut to the console": {
			with(on(gaming, "i915", "DP", "1920x1080*2 640x480*2"), console), answers{"2560x1440@60": "? console-cut", "1920x1080@144": "yes count"},
		},
		"beyond the console, and faster than a dropped mode": {
			with(on(gaming, "i915", "DP", "1920x1080 640x480*2"), console), answers{"2560x1440@60": "? console-cut", "2560x1440@144": "no size driver"},
		},
		"a list that is not cut to the console": {
			with(on(gaming, "i915", "DP", "2560x1440 1920x1080*2 640x480*2"), console), answers{"2560x1440@144": "no count driver"},
		},
		"amdgpu's sizes": {
			on(gaming, "amdgpu", "DP", "2560x1440*2 1920x1200 1920x1080*2 1600x1200 1280x800 640x480*2"),
			answers{"2560x1440@144": "no count driver", "1920x1200@60": "? scaled-size"},
		},
		"nouveau's sizes": {
			on(panel, "nouveau", "eDP", "2880x1800*2 1920x1200 1920x1080 640x480*2"), answers{"2880x1800@90": "yes count", "1920x1080@60": "? scaled-size"},
		},
		"a video= mode": {
			on(gaming, "i915", "DP", "2560x1440*2 1920x1080*3 640x480*2"), answers{"2560x1440@144": "no count driver", "1920x1080@50": "? list-differs"},
		},
		"a kernel that makes more modes": {
			on(gaming, "i915", "DP", "2560x1440*3 1920x1080*3 800x600 640x480*2"), answers{"2560x1440@144": "? list-differs"},
		},
		"a panel that i915 may hold to its preferred mode": {
			on(panel, "i915", "eDP", "2880x1800"), answers{"2880x1800@90": "? ambiguous-count", "2880x1800@60": "? ambiguous-count"},
		},
		"4:2:0 saves the faster mode": {
			on(tv, "amdgpu", "HDMI-A", "3840x2160*5 640x480*2"),
			answers{"vic:97": "yes count", "cvt-rb2:3840x2160@60": "no count driver", "vic:5": "no size driver", "vic:6": "no size driver"},
		},
		"without 4:2:0 it goes first": {
			on(tv, "i915", "HDMI-A", "3840x2160*4 1920x1080i*2 720x480i*2 640x480*2"),
			answers{"vic:97": "no count driver", "cvt-rb2:3840x2160@60": "yes count", "vic:5": "yes count", "vic:6": "yes count", "3840x2160@29.97": "yes count"},
		},
		"clocks that Intel cannot generate": {
			with(on(edidtest.Build(t, "interface = 'dvi'\nmodes = ['2560x1440@60', '2560x1440@130', '2560x1440@144']"), "i915", "HDMI-A", "2560x1440*2 640x480"),
				func(in *offer.Input) { in.GPU = intel(alderLake) }),
			answers{"2560x1440@130": "no count driver", "2560x1440@144": "yes count"},
		},
		"a port that may have a table of clocks": {
			with(on(edidtest.Build(t, "interface = 'dvi'\nmodes = ['cvt-rb1:2560x1440@60', '2560x1440@50']"), "i915", "HDMI-A", "2560x1440 640x480"),
				func(in *offer.Input) { in.GPU = intel(meteorLake) }),
			answers{"2560x1440@60": "? ambiguous-count"},
		},
		"the card's list": {
			with(on(tv, "nvidia", "HDMI-A", "3840x2160 720x480i"), func(in *offer.Input) {
				in.Exact = []timing.Timing{resolve(t, tv, "vic:97"), kernelmodes.AsHeld(resolve(t, tv, "vic:6"))}
			}),
			answers{"vic:97": "yes list", "vic:6": "yes list", "vic:95": "no list driver", "vic:4": "no list not-in-edid"},
		},
		"the card's list is not cut to the console": {
			with(with(on(tv, "i915", "HDMI-A", "640x480"), console), func(in *offer.Input) { in.Exact = []timing.Timing{resolve(t, tv, "vic:1")} }),
			answers{"vic:97": "no list driver"},
		},
		"the card's list does not let another timing stand in for one that was dropped": {
			with(on(tv, "i915", "HDMI-A", "3840x2160"), func(in *offer.Input) { in.Exact = []timing.Timing{resolve(t, tv, "cvt-rb2:3840x2160@60")} }),
			answers{"vic:97": "no list driver", "cvt-rb2:3840x2160@60": "yes list"},
		},
	} {
		list := offer.Infer(test.in)
		for mode, want := range test.want {
			if got := describe(list.Of(resolve(t, test.in.EDID, mode))); got != want {
				t.Errorf("%s: %s is %q, want %q", name, mode, got, want)
			}
		}
	}
}

// i915 lists 1080p24 six times for a 3D television: plain and in two layouts, each with its fractional rate.
func TestStereoLinesHideNoDroppedMode(t *testing.T) {
	data := edidtest.Build(t, "interface = 'dvi'\nmodes = ['dmt:0x23']")
	data = append(edidtest.Patch(data, 0x7e, 1), make([]byte, edid.BlockSize)...)
	data = edidtest.Patch(data, edid.BlockSize, 2, 3, 18, 0, 0x42, 32, 64, 0x6a, 3, 0x0c, 0, 0x10, 0, 0, 0, 0x20, 0x80, 0)
	for count, want := range map[int]string{7: "yes count", 6: "no count driver", 3: "yes count", 2: "no count driver", 8: "? list-differs"} {
		in := offer.Input{EDID: data, Driver: "i915", ConnectorType: "HDMI-A", Lines: lines(fmt.Sprint("1280x1024 640x480*2 1920x1080*", count))}
		if got := describe(offer.Infer(in).Of(resolve(t, data, "vic:64"))); got != want {
			t.Errorf("with %d lines, 1080p100 is %q, want %q", count, got, want)
		}
	}
	// amdgpu lists no stereo modes, so they cannot explain its lines.
	expect(t, under("7.3", data, "amdgpu", "HDMI-A", "1280x1024 640x480*2 1920x1080*6"), answers{"vic:64": "? list-differs"})
}

func TestAnswerNamesLinuxsOwnTiming(t *testing.T) {
	data := edidtest.Build(t, "interface = 'hdmi'\nmodes = ['dmt:0x23', 'dmt:0x2f']")
	list := offer.Infer(offer.Input{EDID: data, Driver: "i915", Lines: lines("1280x1024 1440x900 640x480*2")})
	reduced := resolve(t, data, "dmt:0x2e")
	if answer := list.Of(resolve(t, data, "dmt:0x2f")); answer.State != offer.Offered || answer.Timing != reduced {
		t.Errorf("the standard timing gives %+v", answer)
	}
	if offered := list.Offered(); len(offered) != 4 || offered[1] != reduced {
		t.Errorf("offered are %v", offered)
	}
}

func TestFaultsOfTheEDID(t *testing.T) {
	sound := edidtest.Build(t, "interface = 'dp'\nmodes = ['2880x1800@60', '2880x1800@144']")
	last, fast := len(sound)/edid.BlockSize-1, resolve(t, sound, "2880x1800@144")
	badSection := edidtest.Patch(sound, last*edid.BlockSize+3, 0)
	for name, test := range map[string]struct {
		data          []byte
		modes, answer string
		losses        []offer.Loss
	}{
		"none": {sound, "2880x1800*2", "yes count", nil},
		"a checksum": {
			badSection, "2880x1800", "no count bad-checksum",
			[]offer.Loss{{Cause: offer.BadChecksum, Reason: kernelmodes.BadChecksum, Block: last, Modes: []timing.Timing{fast}}},
		},
		"a checksum that this kernel forgives": {badSection, "2880x1800*2", "? list-differs", nil},
		"a missing block": {
			sound[:last*edid.BlockSize], "2880x1800", "no count missing-block",
			[]offer.Loss{{Cause: offer.MissingBlock, Reason: kernelmodes.MissingBlock, Block: last}},
		},
	} {
		list := offer.Infer(offer.Input{EDID: test.data, Driver: "i915", ConnectorType: "eDP", Lines: lines(test.modes)})
		if got := describe(list.Of(fast)); got != test.answer || fmt.Sprint(list.Losses()) != fmt.Sprint(test.losses) {
			t.Errorf("%s: the answer is %q, and the losses are %+v", name, got, list.Losses())
		}
	}
}

func TestForcedDepth(t *testing.T) {
	benQ := edidtest.Patch(edidtest.Build(t, gamingSpec), 0x08, 0x09, 0xd1, 0xd6, 0x78)
	if depth := offer.Infer(offer.Input{EDID: benQ, Driver: "amdgpu"}).ForcedDepth(); depth != 8 {
		t.Errorf("a BenQ GW2765 is held to %d bits", depth)
	}
	if depth := offer.Infer(offer.Input{EDID: benQ, Driver: "nvidia"}).ForcedDepth(); depth != 0 {
		t.Errorf("NVIDIA's driver does not follow the core's quirks, yet the depth is %d", depth)
	}
}

func TestNilListKnowsNothing(t *testing.T) {
	var list *offer.List
	if list.Of(timing.Timing{}).State != offer.Unknown || list.Offered() != nil || list.Losses() != nil || list.ForcedDepth() != 0 {
		t.Error("a nil list claims something")
	}
}

// coreLines gives the lines of a driver that keeps every mode up to a clock.
func coreLines(core *kernelmodes.List, limit timing.KHz) (kept []string) {
	for _, m := range core.Modes {
		if m.PixelClock <= limit {
			kept = append(kept, m.Name())
		}
	}
	return kept
}

func FuzzFullListIsOffered(f *testing.F) {
	for _, name := range []string{"hdmi21-tv", "every-key", "every-key-analog", "dp-4k144"} {
		f.Add(edidtest.Example(f, name))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for start := 0; start+edid.BlockSize <= len(data); start += edid.BlockSize {
			data = edidtest.Patch(data, start)
		}
		e, err := edid.Decode(data)
		if err != nil {
			return
		}
		core, err := kernelmodes.Predict(e)
		if err != nil {
			return
		}
		list := offer.Infer(offer.Input{EDID: data, Driver: "i915", ConnectorType: "HDMI-A", Lines: coreLines(core, 1<<31-1)})
		list.Losses()
		for _, m := range core.Modes {
			if answer := list.Of(m.Sent()); answer.State != offer.Offered {
				t.Errorf("%s: %+v", m.Timing, answer)
			}
		}
	})
}

// televisionOnHDMI14 has many modes, 4:2:0 and a short list, so that every rule is tried.
func televisionOnHDMI14(b *testing.B) offer.Input {
	b.Helper()
	e := edidtest.Decode(b, edidtest.Example(b, "hdmi21-tv"))
	core, err := kernelmodes.Predict(e)
	if err != nil {
		b.Fatal(err)
	}
	return offer.Input{EDID: e.Data, Decoded: e, Driver: "i915", ConnectorType: "HDMI-A", GPU: intel(kabyLake), Lines: coreLines(core, 300_000)}
}

func BenchmarkInfer(b *testing.B) {
	in := televisionOnHDMI14(b)
	for b.Loop() {
		offer.Infer(in)
	}
}

func BenchmarkOf(b *testing.B) {
	in := televisionOnHDMI14(b)
	list := offer.Infer(in)
	for name, mode := range map[string]string{"listed": "vic:97", "unlisted": "3840x2160@75"} {
		asked := resolve(b, in.EDID, mode)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				list.Of(asked)
			}
		})
	}
}
