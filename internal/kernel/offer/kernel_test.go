package offer_test

import (
	"slices"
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

type answers map[string]string

func expect(t *testing.T, in offer.Input, want answers) *offer.List {
	t.Helper()
	list := offer.Infer(in)
	for mode, answer := range want {
		if got := describe(list.Of(resolve(t, in.EDID, mode))); got != answer {
			t.Errorf("%s on %q with %v: %s is %q, want %q", in.Driver, in.Kernel, in.Lines, mode, got, answer)
		}
	}
	return list
}

func under(release string, data []byte, driver, connector, modes string) offer.Input {
	return offer.Input{EDID: data, Driver: driver, ConnectorType: connector, Lines: lines(modes), Kernel: linux.ParseKernel(release)}
}

// The whole widths are worked out by the arithmetic of intel_edp_mso_mode_fixup.
func TestASegmentedPanelIsOfferedAtItsWholeWidth(t *testing.T) {
	const spec = "interface = 'dp'\nmodes = ['256.91 1440 1448 1480 1520 1800 1860 1868 1878', '171.27 1440 1448 1480 1520 1800 1860 1868 1878']"
	data := edidtest.Build(t, spec)
	for modes, want := range map[string]string{
		"2880x1800*2": "513.82 2880 2896 2960 3040 1800 1860 1868 1878",
		"2872x1800*2": "513.82 2872 2888 2952 3032 1800 1860 1868 1878",
		"5760x1800*2": "1027.64 5760 5792 5920 6080 1800 1860 1868 1878",
		"1440x1800*2": "256.91 1440 1448 1480 1520 1800 1860 1868 1878",
	} {
		list := expect(t, under("7.3", data, "xe", "eDP", modes), answers{want: "yes count"})
		if got := list.Widen(resolve(t, data, "1440x1800@90")); !kernelmodes.SameTiming(got, resolve(t, data, want)) || len(list.Offered()) != 2 {
			t.Errorf("%s: widened to %+v, and offers %v", modes, got, list.Offered())
		}
	}
	for _, in := range []offer.Input{
		under("7.3", data, "xe", "DP", "2880x1800*2"), under("7.3", data, "xe", "eDP", "2860x1800*2"), under("7.3", data, "xe", "eDP", "2880x1800 1440x1800"),
	} {
		if count := offer.Infer(in).Segments(); count != 0 {
			t.Errorf("%s with %v has %d segments", in.ConnectorType, in.Lines, count)
		}
	}
	fromADump := offer.Input{EDID: data, ConnectorType: "eDP", InUse: resolve(t, data, "513.82 2880 2896 2960 3040 1800 1860 1868 1878")}
	if count := offer.Infer(fromADump).Segments(); count != 2 {
		t.Errorf("the mode in use shows %d segments", count)
	}
}

// The timings are those that amdgpu listed for a 48-144 Hz panel, in a posted log: six rates, from 120 down to 48 Hz.
func TestFreeSyncRatesHideNoMode(t *testing.T) {
	data := edidtest.Build(t, `interface = 'dp'
		modes = ['147.81 1920 1968 2000 2180 1080 1083 1088 1130', '354.73 1920 1968 2000 2180 1080 1083 1088 1130']
		vrr = {min_hz = 48, max_hz = 144}`)
	const at120, at48 = "354.73 1920 1968 2000 2180 1080 1309 1314 1356", "354.73 1920 1968 2000 2180 1080 3343 3348 3390"
	core, err := kernelmodes.Predict(edidtest.Decode(t, data))
	if err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		driver, added string
		want          answers
	}{
		{"amdgpu", "1920x1080*6", answers{"1920x1080@144": "yes count", at120: "yes count", at48: "yes count"}},
		{"amdgpu", "", answers{"1920x1080@144": "yes count", at120: "no count not-in-edid"}},
		{"amdgpu", "1920x1080*5", answers{"1920x1080@144": "? list-differs"}},
		{"i915", "1920x1080*6", answers{"1920x1080@144": "? list-differs"}},
	} {
		in := under("6.6.51", data, test.driver, "DP", test.added)
		in.Lines = append(in.Lines, coreLines(core, 1<<31-1)...)
		expect(t, in, test.want)
	}
}

func TestAMDsScaledSizesAreAllowedOnAnyKernelAndNeverExpected(t *testing.T) {
	data := edidtest.Build(t, gamingSpec)
	for _, release := range []string{"6.12", "7.3"} {
		const modes = "2560x1440*3 1920x1080*2 640x480*2"
		expect(t, under(release, data, "amdgpu", "DP", modes+" 1920x1200 1280x800"), answers{"2560x1440@144": "yes count", "1920x1200@60": "? scaled-size"})
		expect(t, under(release, data, "amdgpu", "DP", modes), answers{"2560x1440@144": "yes count", "1920x1200@60": "no size not-in-edid"})
	}
}

func TestTheModeInUseSettlesAnOldIntelPanel(t *testing.T) {
	data := edidtest.Build(t, panelSpec)
	in := under("5.18.7", data, "i915", "eDP", "2880x1800")
	expect(t, in, answers{"2880x1800@90": "? ambiguous-count"})
	in.InUse = resolve(t, data, "2880x1800@90")
	expect(t, in, answers{"2880x1800@90": "yes count", "2880x1800@60": "no count driver"})
	in.InUse = resolve(t, data, "2880x1800@60")
	expect(t, in, answers{"2880x1800@90": "no count driver", "2880x1800@60": "yes count"})
	expect(t, under("6.2", data, "i915", "eDP", "2880x1800"), answers{"2880x1800@90": "no count driver"})
}

func TestAForcedModeChangesNoCount(t *testing.T) {
	in := under("7.3", edidtest.Build(t, gamingSpec), "i915", "DP", "2560x1440 1920x1080*2 640x480*2")
	in.InUse = resolve(t, in.EDID, "2560x1440@144")
	expect(t, in, answers{"2560x1440@60": "yes count", "2560x1440@120": "no count driver"})
}

func TestIntelsClockTablesAreGoneOnNewKernels(t *testing.T) {
	in := under("7.2", edidtest.Build(t, "interface = 'dvi'\nmodes = ['cvt-rb1:2560x1440@60', '2560x1440@50']"), "i915", "HDMI-A", "2560x1440 640x480")
	in.GPU = gpu.Identify(drm.Device{Driver: "i915", PCI: meteorLake}, in.Kernel)
	expect(t, in, answers{"2560x1440@60": "no count driver", "2560x1440@50": "yes count"})
}

func TestAPiDropsOddAndWideTimingsOutOfOrder(t *testing.T) {
	odd := edidtest.Build(t, "interface = 'dvi'\nmodes = ['1920x1080@60', '70 1366 1414 1447 1485 768 771 777 787', '85.5 1366 1436 1580 1792 768 771 774 798']")
	expect(t, under("7.3", odd, "vc4-drm", "HDMI-A", "1920x1080*3 1366x768 640x480*2"), answers{"70 1366 1414 1447 1485 768 771 777 787": "no count driver"})
	wide := edidtest.Build(t, "interface = 'hdmi'\nmodes = ['vic:97', 'vic:102', 'vic:100']")
	expect(t, under("7.3", wide, "vc4-drm", "HDMI-A", "3840x2160*3 4096x2160*2 640x480*2"), answers{"vic:102": "no count driver", "vic:100": "yes count"})
}

func TestIntelDropsASlowModeWithTooLittleBlanking(t *testing.T) {
	const tight = "241.5 2560 2568 2576 2584 1440 1443 1448 1481"
	data := edidtest.Build(t, "interface = 'dp'\nmodes = ['2560x1440@120', '"+tight+"']")
	in := under("7.3", data, "i915", "DP", "2560x1440 640x480*2")
	in.InUse = resolve(t, data, "2560x1440@120")
	expect(t, in, answers{tight: "no count driver", "2560x1440@120": "yes count"})
}

func TestDisplayLinkKeepsTheSlowestRateOfASizeHoweverLarge(t *testing.T) {
	data := edidtest.Build(t, "interface = 'dp'\nmodes = ['3840x2160@60', '1920x1080@75', '1920x1080@144']")
	expect(t, under("7.3", data, "evdi", "DVI-I", "3840x2160 1920x1080 640x480*2"), answers{"1920x1080@75": "yes count", "1920x1080@144": "no count driver"})
}

// 1024x768@66 is a standard timing and no DMT.
func TestStandardTimingsFollowTheKernel(t *testing.T) {
	const atStandard = 0x26
	data := edidtest.Patch(edidtest.Build(t, "interface = 'dvi'\nmodes = ['dmt:0x23', 'dmt:0x10']"), atStandard, 0x61, 0x46)
	const short, whole = "1280x1024 1024x768 640x480", "1280x1024 1024x768*2 640x480"
	expect(t, under("5.10.6", data, "nouveau", "DP", short), answers{"1024x768@66": "no count ignored-timing", "dmt:0x10": "yes count"})
	expect(t, under("6.2", data, "nouveau", "DP", whole), answers{"1024x768@66": "yes count"})
	// Red Hat's 5.14 has the DRM core of a later kernel.
	expect(t, under("5.14.0-503.el9", data, "nouveau", "DP", whole), answers{"1024x768@66": "yes count"})
}

// The block holds one timing of type X: CVT with reduced blanking, 1920x1200 at 75 Hz.
func TestNewKernelsReadFormulaTimings(t *testing.T) {
	const atExtensions = 0x7e
	section := []byte{0x20, 9, 0, 0, 0x2a, 0, 6, 1, 0x7f, 0x07, 0xaf, 0x04, 74}
	data := append(edidtest.Patch(edidtest.Build(t, "interface = 'dvi'\nmodes = ['dmt:0x23']"), atExtensions, 1), make([]byte, edid.BlockSize)...)
	var sum byte
	for _, b := range section {
		sum += b
	}
	data = edidtest.Patch(data, edid.BlockSize, slices.Concat([]byte{0x70}, section, []byte{-sum})...)
	const short, whole = "1280x1024 640x480", "1920x1200 1280x1024 640x480"
	expect(t, under("6.12", data, "i915", "DP", short), answers{"1920x1200@75": "no size ignored-timing"})
	expect(t, under("7.3", data, "i915", "DP", short), answers{"1920x1200@75": "no size driver"})
	expect(t, under("7.3", data, "i915", "DP", whole), answers{"1920x1200@75": "yes count"})
	expect(t, under("", data, "i915", "DP", whole), answers{"1920x1200@75": "yes count"})
}

func TestAListFromADump(t *testing.T) {
	in := offer.Input{EDID: edidtest.Build(t, gamingSpec), ConnectorType: "DP"}
	in.Exact = []timing.Timing{resolve(t, in.EDID, "2560x1440@120")}
	expect(t, in, answers{"2560x1440@120": "yes list", "2560x1440@144": "no list driver", "800x600@60": "no list not-in-edid"})
	in.Partial = true
	expect(t, in, answers{"2560x1440@120": "yes list", "2560x1440@144": "? partial-list", "1920x1080@75": "? partial-list"})
}
