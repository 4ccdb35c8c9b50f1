package check

import (
	"fmt"
	"slices"
	"testing"

	"displayd/internal/edid"
	"displayd/internal/machine"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

func mustLink(text string) link.Link {
	l, err := link.Parse(text)
	if err != nil {
		panic(err)
	}
	return l
}

func mustTiming(text string) timing.Timing {
	spec, err := timing.Parse(text)
	if err != nil {
		panic(err)
	}
	resolved, err := spec.Resolve(nil, nil)
	if err != nil {
		panic(err)
	}
	return resolved.Timing
}

// monitor lists the modes, the first as preferred.
func monitor(capabilities edid.Capabilities, modes ...string) *edid.EDID {
	e := &edid.EDID{Capabilities: capabilities}
	for i, text := range modes {
		e.Modes = append(e.Modes, edid.Mode{Timing: mustTiming(text), Preferred: i == 0})
	}
	return e
}

func mark420(e *edid.EDID, how edid.YCbCr420, modes ...string) *edid.EDID {
	for _, text := range modes {
		i := slices.IndexFunc(e.Modes, func(m edid.Mode) bool { return m.Timing == mustTiming(text) })
		e.Modes[i].YCbCr420 = how
	}
	return e
}

func formats(encodings ...pixel.Encoding) []edid.Format {
	var all []edid.Format
	for _, encoding := range encodings {
		all = append(all, edid.Format{Encoding: encoding, Depths: []pixel.Depth{8}})
	}
	return all
}

func hdmiCapabilities(sink edid.HDMI, maxHz int) edid.Capabilities {
	return edid.Capabilities{
		Input: edid.Input{Digital: true, Interface: edid.InterfaceHDMI}, HDMI: &sink, Formats: formats(pixel.Encodings[:]...),
		RangeLimits: &edid.RangeLimits{MinVHz: 24, MaxVHz: maxHz, MinHKHz: 15, MaxHKHz: 280},
	}
}

var deepColor = []pixel.Depth{10, 12}

// gamingTV has 40G FRL and no DSC.
func gamingTV() *edid.EDID {
	sink := edid.HDMI{MaxTMDS: 600_000, MaxFRLGbps: 40, SCDC: true, DeepColor: deepColor, DeepColor444: true, DeepColor420: deepColor}
	e := monitor(hdmiCapabilities(sink, 120), "vic:97", "vic:118", "vic:117", "vic:96", "vic:95", "vic:93", "vic:63", "vic:16", "vic:5", "vic:6", "vic:4", "vic:1")
	return mark420(e, edid.Also420, "vic:97", "vic:118", "vic:117", "vic:96")
}

// compressingTV has 48G FRL, and DSC up to 24G.
func compressingTV() *edid.EDID {
	e := gamingTV()
	e.Modes = append(e.Modes, edid.Mode{Timing: mustTiming("vic:199")}, edid.Mode{Timing: mustTiming("vic:201")})
	e.Capabilities.HDMI.MaxFRLGbps = 48
	e.Capabilities.HDMI.DSC = &edid.DSC{Depths: []pixel.Depth{8, 10}, MaxFRLGbps: 24, MaxSlices: 8, MaxSliceClock: 340_000}
	return e
}

// olderTV shows 4K at 60 Hz in 4:2:0 only.
func olderTV() *edid.EDID {
	e := monitor(hdmiCapabilities(edid.HDMI{MaxTMDS: 300_000, DeepColor: deepColor}, 60), "vic:95", "vic:97", "vic:16", "vic:4")
	return mark420(e, edid.Only420, "vic:97")
}

func withTMDS(e *edid.EDID, limit timing.KHz) *edid.EDID {
	e.Capabilities.HDMI.MaxTMDS = limit
	return e
}

func dpMonitor() *edid.EDID {
	return monitor(edid.Capabilities{
		Input:       edid.Input{Digital: true, Interface: edid.InterfaceDisplayPort, Depth: 10},
		Formats:     formats(pixel.RGB, pixel.YCbCr444, pixel.YCbCr422),
		RangeLimits: &edid.RangeLimits{MinVHz: 48, MaxVHz: 144, MinHKHz: 334, MaxHKHz: 334, MaxPixelClock: 1_310_000},
	}, "cvt-rb1:3840x2160@60", "3840x2160@144", "3840x2160@120", "vic:97", "vic:95", "cvt-rb1:2560x1440@60", "vic:16", "dmt:0x04")
}

func laptopPanel() *edid.EDID {
	return monitor(edid.Capabilities{Input: edid.Input{Digital: true, Interface: edid.InterfaceDisplayPort, Depth: 6}}, "cvt-rb1:1920x1080@60")
}

func dviMonitor(modes ...string) *edid.EDID {
	return monitor(edid.Capabilities{Input: edid.Input{Digital: true, Interface: edid.InterfaceDVI}}, modes...)
}

// vgaMonitor lists one mode, 1280x1024 at 85 Hz, that its own range limits forbid.
func vgaMonitor() *edid.EDID {
	return monitor(edid.Capabilities{
		Input:       edid.Input{Interface: edid.InterfaceAnalog},
		RangeLimits: &edid.RangeLimits{MinVHz: 56, MaxVHz: 76, MinHKHz: 30, MaxHKHz: 83, MaxPixelClock: 140_000},
	}, "dmt:0x23", "dmt:0x25", "dmt:0x10")
}

func on(kind string, e *edid.EDID, limits ...link.Limit) Target {
	return Target{Connector: kind + "-1", Type: kind, Connected: true, EDID: e, Limits: limits}
}

func configured(part link.Part, best string) link.Limit {
	return link.Limit{Part: part, Origin: link.Configured, Link: mustLink(best)}
}

func measured(best string, dsc link.Support) link.Limit {
	return link.Limit{Part: link.Monitor, Origin: link.Measured, Link: mustLink(best), DSC: dsc}
}

func adaptor(converter link.Converter) link.Limit {
	limit := link.Limit{Part: link.Adaptor, Origin: link.Measured, Converter: &converter}
	if !converter.Passive {
		limit.Link = mustLink("dp-hbr2-x4")
	}
	return limit
}

func treePanel() Target {
	native := mustTiming("51.2 1024 1184 1204 1344 600 612 615 635")
	return Target{Connector: "DPI-1", Type: "DPI", Connected: true, Panel: []machine.PanelMode{{Timing: native, MinClock: 45_000, MaxClock: 57_000}}}
}

func mustCheck(t testing.TB, target Target, mode string, options Options) Result {
	t.Helper()
	result, err := Mode(target, mode, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func brief(r Result) string {
	return fmt.Sprintf("%s in %s %s: %+v", r.Mode.Timing(), r.Format, r.Verdict, r.Reasons)
}
