package machines

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"displayd/internal/check"
	"displayd/internal/demo"
	"displayd/internal/explain"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/drm/fakesys"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// The display blocks' versions are from amdgpu_discovery.c.
var (
	rx7900       = pci("amdgpu", 0x1002, 0x744c, "3.2.0")
	vanGogh      = pci("amdgpu", 0x1002, 0x163f, "3.0.1")
	namelessCard = drm.Device{Driver: "gud", BusAddress: "gpu"}
)

func (r *machineBuilder) featureMask(decimal string) *machineBuilder {
	return r.file("sys/module/amdgpu/parameters/dcfeaturemask", decimal+"\n")
}

// behindThunderbolt adds a router beside the host's, named as in the kernel's ABI file sysfs-bus-thunderbolt.
func (r *machineBuilder) behindThunderbolt() *machineBuilder {
	return r.file("sys/bus/thunderbolt/devices/0-0/generation", "4\n").file("sys/bus/thunderbolt/devices/0-1/generation", "4\n")
}

// maxBPC sets the property in a state that has been written, as drm_atomic_connector_print_state shows it.
func (r *machineBuilder) maxBPC(depth string) *machineBuilder {
	state, err := os.ReadFile(filepath.Join(string(r.root), "sys/kernel/debug/dri/0/state"))
	must(r.t, err)
	state = regexp.MustCompile(`\tmax_requested_bpc=.*\n`).ReplaceAll(state, nil)
	return r.debug("state", regexp.MustCompile(`connector\[.*\n`).ReplaceAllString(string(state), "${0}\tmax_requested_bpc="+depth+"\n"))
}

// amdOnHBR2 has the texts of amdgpu_dm_debugfs.c for a monitor without DSC.
func (r *machineBuilder) amdOnHBR2(name string) *machineBuilder {
	return r.debug(name+"/link_settings", "Current:  4  0x14  16  Verified:  4  0x14  16  Reported:  4  0x1e  16  Preferred:  0  0x0  0\n").
		debug(name+"/dp_dsc_fec_support", "FEC_Sink_Support: no\nDSC_Sink_Support: no\n")
}

type verdictCase struct {
	name    string
	machine *machineBuilder
	mode    string
	options check.Options
	// want is the verdict, the deciding reason and the bottleneck of a refusal.
	want string
	// says is looked for in all the words of the answer. With "!" in front it must not be there.
	says string
}

func expectVerdicts(t *testing.T, cases []verdictCase) {
	t.Helper()
	for _, tc := range cases {
		a := tc.machine.check(tc.mode, tc.options)
		got := string(a.Verdict) + " " + string(a.Reasons[0].Code)
		if a.Verdict.Refuses() {
			got += " " + string(a.Bottleneck)
		}
		words := strings.Join(append(a.Notes, a.Summary, a.Advice, a.Command), " ")
		if text, isBarred := strings.CutPrefix(tc.says, "!"); got != tc.want || strings.Contains(words, text) == isBarred {
			t.Errorf("%s: got %q, want %q with %q\n%s", tc.name, got, tc.want, tc.says, words)
		}
	}
}

var (
	asIs, inTenBits = check.Options{}, check.Options{BPC: 10}
	in422, in420    = check.Options{Encoding: pixel.YCbCr422}, check.Options{Encoding: pixel.YCbCr420}
)

// 1306 MHz at 12 bits a pixel is 15.67 of HBR2's 17.28 Gbit/s.
func TestAMDFallsBackToSixBit422(t *testing.T) {
	monitor := subsamplingMonitor(t, "3840x2160@60", "3840x2160@100", "3840x2160@144")
	desk := func() *machineBuilder {
		return newMachineBuilder(t, navi21).kernel("6.18.0").plug("DP-1", monitor, everything).amdOnHBR2("DP-1")
	}
	running := desk().light("DP-1", "3840x2160@144").debug("crtc-0/amdgpu_current_bpc", "Current: 6\n")
	expectVerdicts(t, []verdictCase{
		{"the measured link stays", running, "3840x2160@100", asIs, "exceeds link-too-slow link", "!set aside"},
		{"the format in use is worked out", running, "3840x2160@144", asIs, "fits in-use", "6-bit YCbCr 4:2:2"},
		{"and named before it is in use", desk(), "3840x2160@144", asIs, "exceeds link-too-slow link", "is 6-bit YCbCr 4:2:2"},
		{"an offer proves 12 bits a pixel", newMachineBuilder(t, rx580).kernel("6.18.0").plug("DP-1", subsamplingMonitor(t, "3840x2160@120", "vic:97"), everything),
			"vic:97", asIs, "unknown link-unknown", ""},
	})
}

func TestIntelsFormats(t *testing.T) {
	monitor := subsamplingMonitor(t, "2560x1440@60")
	on := func(device drm.Device, name string) *machineBuilder {
		return newMachineBuilder(t, device).kernel("7.3.0").plug(name, monitor, everything).intelLink("DP-1", "810000", "4")
	}
	deeperLater := on(alderLake, "DP-1/mst").kernel("7.9.0").light("DP-1", "preferred").debug("crtc-0/i915_current_bpc", "Current: 10\n")
	expectVerdicts(t, []verdictCase{
		{"no 4:2:2", on(alderLake, "DP-1"), "preferred", in422, "unsupported encoding-not-taken gpu", "the GPU sends no YCbCr 4:2:2"},
		{"nor under xe", on(coreUltra258, "DP-1"), "preferred", in422, "unsupported encoding-not-taken gpu", ""},
		{"10 bits on a socket", on(alderLake, "DP-1"), "preferred", inTenBits, "fits within-link", ""},
		{"but not on a dock", on(alderLake, "DP-1/mst"), "preferred", inTenBits, "unsupported depth-not-taken gpu", "without the dock"},
		{"even with DSC", on(alderLake, "DP-1/mst"), "preferred", check.Options{BPC: 10, DSC: true}, "unsupported depth-not-taken gpu", "RGB at 6 or 8 bits through a dock"},
		{"which gets only RGB", newMachineBuilder(t, alderLake).plug("DP-1/mst", sample(t, demo.TV), upTo(600)), "3840x2160@60", in420,
			"unsupported encoding-not-taken gpu", ""},
		{"until a later driver shows more", deeperLater, "preferred", inTenBits, "fits in-use", ""},
	})
}

func TestACarriedOverLimitHoldsUntilTheMachineShowsOtherwise(t *testing.T) {
	tv := sample(t, demo.TV)
	on := func(kernel string, keeps modeFilter) *machineBuilder {
		return newMachineBuilder(t, coreUltra258).kernel(kernel).plug("HDMI-A-1", tv, keeps)
	}
	nouveau := func(keeps modeFilter) *machineBuilder {
		return newMachineBuilder(t, openRTX2060).kernel("7.9.0").plug("DP-1", subsamplingMonitor(t, "3840x2160@60", "3840x2160@240"), keeps)
	}
	expectVerdicts(t, []verdictCase{
		{"Intel's 600 MHz", on("6.17.0", upTo(600)), "3840x2160@120", in420, "exceeds pixel-clock-too-high gpu", "!likely"},
		{"on a kernel that nobody has read", on("7.9.0", upTo(600)), "3840x2160@120", in420, "exceeds pixel-clock-too-high gpu", ""},
		{"a faster mode on offer ends it, and the lack of FRL too", on("7.9.0", everything), "3840x2160@120", asIs, "unknown frl-unknown", ""},
		{"nouveau's lack of DSC", nouveau(upTo(600)), "3840x2160@240", asIs, "exceeds link-too-slow gpu", "DSC is no way out"},
		{"ends with an offer that only DSC explains", nouveau(everything), "3840x2160@240", asIs, "unknown link-unknown", ""},
	})
}

func TestFRLIsAdvisedWhereItWouldHelp(t *testing.T) {
	tv := sample(t, demo.TV)
	oldTV := fromSpec(t, "interface = 'hdmi'\nbpc = 10\nmodes = ['vic:97']\n[hdmi]\nmax_tmds_mhz = 600\nmax_frl_gbps = 0")
	on := func(device drm.Device, kernel, mask string) *machineBuilder {
		return newMachineBuilder(t, device).kernel(kernel).featureMask(mask).plug("HDMI-A-1", tv, everything)
	}
	for _, tc := range []struct {
		machine         *machineBuilder
		mode            string
		parameter, says string
	}{
		{on(rx7900, "7.2.4", "2"), "3840x2160@120", "amdgpu.dcfeaturemask=0x402", "Boot with the kernel parameter"},
		{on(rx7900, "7.3.0", "10"), "3840x2160@120", "amdgpu.dcfeaturemask=0x40a", ""},
		{on(rx7900, "6.17.0", "2"), "3840x2160@120", "amdgpu.dcfeaturemask=0x402", "Linux 7.2 or later"},
		{on(rx7900, "7.2.4", "1026"), "3840x2160@120", "", ""},
		{on(vanGogh, "7.2.4", "2"), "3840x2160@120", "", "DisplayPort"},
		{on(rx7900, "7.2.4", "2").plug("HDMI-A-1", oldTV, everything), "vic:97", "", ""},
	} {
		a := tc.machine.check(tc.mode, inTenBits)
		if a.KernelParameter != tc.parameter || !strings.Contains(a.Advice, tc.parameter) || !strings.Contains(a.Advice, tc.says) {
			t.Errorf("want %q and %q, got %+v\n%s", tc.parameter, tc.says, a.Step, a.Summary)
		}
	}
}

func TestAPi4(t *testing.T) {
	tv := fromSpec(t, "interface = 'hdmi'\nencodings = ['rgb']\nmodes = ['vic:97', 'vic:95', 'cvt-rb1:2560x1440@100', 'vic:16']\n[hdmi]\nmax_tmds_mhz = 600")
	on := func(name string, mhz int) *machineBuilder {
		return newMachineBuilder(t, piFour).plug(name, tv, upTo(mhz))
	}
	expectVerdicts(t, []verdictCase{
		{"without the setting", on("HDMI-A-1", 340), "vic:97", asIs, "unsupported not-offered driver", "hdmi_enable_4kp60=1"},
		{"with it", on("HDMI-A-1", 600), "vic:97", asIs, "fits driver-offers", "!hdmi_enable"},
		{"a faster mode shows that it is set", on("HDMI-A-1", 450), "vic:97", asIs, "unsupported not-offered driver", "!hdmi_enable"},
		{"it does nothing for a slow mode", on("HDMI-A-1", 165), "vic:95", asIs, "unsupported not-offered driver", "!hdmi_enable"},
		{"or for the second port", on("HDMI-A-2", 340), "vic:97", asIs, "exceeds link-too-slow gpu", "Use the first HDMI port"},
	})
	if step := on("HDMI-A-1", 340).check("vic:97", asIs).Step; step.FirmwareSetting != "hdmi_enable_4kp60=1" {
		t.Errorf("the step is %+v", step)
	}
}

func TestWhatIsNotShownIsNotClaimed(t *testing.T) {
	tv, monitor := sample(t, demo.TV), sample(t, demo.Monitor4K)
	expectVerdicts(t, []verdictCase{
		{"a card that names no GPU drops a mode", newMachineBuilder(t, namelessCard).plug("HDMI-A-1", tv, upTo(300)), "3840x2160@60", asIs, "unknown link-unknown", ""},
		{"nothing shows an adaptor", newMachineBuilder(t, kabyLake).plug("HDMI-A-1", tv, upTo(165)), "2560x1440@60", asIs, "unsupported not-offered driver", "!adaptor"},
		{"a probe measures Intel's link", newMachineBuilder(t, kabyLake).plug("DP-1", monitor, upTo(600)).light("DP-1", "off"), "3840x2160@60", asIs,
			"unknown link-unknown", "displayd probe"},
		{"but not nouveau's", newMachineBuilder(t, openRTX2060).plug("DP-1", monitor, upTo(600)), "3840x2160@60", asIs, "unknown link-unknown", "!probe"},
		{"12.80 does not fit 12.96 on a dock", newMachineBuilder(t, navi21).plug("DP-1/mst", subsamplingMonitor(t, "cvt-rb1:3840x2160@60"), everything), "preferred",
			over("dp-hbr3-x2"), "exceeds too-few-time-slots link", "Though 12.80 Gbit/s is below the link's 12.96 Gbit/s"},
	})
	a, err := explain.CheckMode(check.Target{}, "600.1 3840 4016 4104 4400 2160 2168 2178 2250", over("hdmi2.0"))
	if err != nil || !strings.Contains(a.Summary, "needs 14.402 Gbit/s, and the link carries at most 14.400") {
		t.Errorf("%v: %s", err, a.Summary)
	}
}

func TestATunnelMayCarryLessThanIntelsLink(t *testing.T) {
	monitor := sample(t, demo.Monitor4K)
	intel := func(name string) *machineBuilder {
		return newMachineBuilder(t, alderLake).plug(name, monitor, upTo(600)).intelLink(strings.TrimSuffix(name, "/mst"), "540000", "4")
	}
	expectVerdicts(t, []verdictCase{
		{"no device", intel("DP-1").file("sys/bus/thunderbolt/devices/0-0/generation", "4\n"), "3840x2160@60", asIs, "fits within-link", ""},
		{"a device", intel("DP-1").behindThunderbolt(), "3840x2160@60", asIs, "unknown tunnel-unknown", "!probe"},
		{"the offers still prove slow modes", intel("DP-1").behindThunderbolt(), "1920x1080@60", asIs, "fits driver-offers", ""},
		{"the link still refuses", intel("DP-1").behindThunderbolt(), "3840x2160@120", asIs, "exceeds link-too-slow link", ""},
		{"the screen settles it", intel("DP-1").behindThunderbolt().light("DP-1", "3840x2160@60"), "3840x2160@60", asIs, "fits in-use", ""},
		{"a panel has no tunnel", intel("eDP-1").behindThunderbolt(), "3840x2160@60", asIs, "fits within-link", ""},
		{"AMD's link allows for it", newMachineBuilder(t, navi21).plug("DP-1", monitor, upTo(600)).amdOnHBR2("DP-1").behindThunderbolt(), "3840x2160@60", asIs,
			"fits within-link", ""},
	})
	dock := intel("DP-3/mst").plug("DP-4/mst", monitor, upTo(600)).intelLink("DP-4", "540000", "4").behindThunderbolt().snapshot()
	a, err := dock.CheckShared(link.Link{}, []string{"DP-3=2560x1440@60", "DP-4=2560x1440@60"}, asIs)
	if err != nil || a.Verdict != check.Unknown || a.Reasons[0].Code != check.TunnelUnknown || a.Slots == 0 || a.Advice == "" {
		t.Errorf("%v: %s %s", err, a.Summary, a.Advice)
	}
}

func TestTheDesktopsCapOnTheDepth(t *testing.T) {
	lit := func(maxBPC string) *machineBuilder {
		return newMachineBuilder(t, alderLake).plug("DP-1", sample(t, demo.Monitor4K), upTo(600)).light("DP-1", "3840x2160@60").maxBPC(maxBPC)
	}
	at8 := func(r *machineBuilder) *machineBuilder { return r.debug("crtc-0/i915_current_bpc", "Current: 8\n") }
	expectVerdicts(t, []verdictCase{
		{"a cap is no limit of the chain", at8(lit("8")).intelLink("DP-1", "810000", "4"), "3840x2160@60", inTenBits, "fits within-link", "allows at most 8 bits"},
		{"no cap", at8(lit("12")), "3840x2160@60", inTenBits, "unknown link-unknown", "the driver chose 8 bits"},
		{"it bounds a depth that is not shown", lit("6"), "3840x2160@60", asIs, "fits in-use", "6-bit RGB"},
	})
}

func TestASegmentedPanelIsJudgedAtItsWholeWidth(t *testing.T) {
	panel := fromSpec(t, "interface = 'dp'\nmodes = ['256.91 1440 1448 1480 1520 1800 1860 1868 1878']")
	r := newMachineBuilder(t, alderLake).intelLink("eDP-1", "540000", "4")
	must(t, r.root.Sys().Set("card0-eDP-1", fakesys.Connector{EDID: panel, Modes: []string{"2880x1800"}}))
	for _, mode := range []string{"preferred", "2880x1800@90", "1440x1800@90"} {
		if a := r.check(mode, asIs); a.Verdict != check.Fits || a.Mode.Width != 2880 || !*a.MonitorLists || !a.IsOffered() {
			t.Errorf("%s: %s", mode, a.Summary)
		}
	}
	connector := r.snapshot().Connectors[0]
	rows, err := connector.Chain.AllModes(asIs)
	if err != nil || rows[0].Mode != "2880x1800@90" || rows[0].Timing().PixelClock != 513_820 || connector.Modes[0].Width != 2880 {
		t.Errorf("%v: %+v", err, rows)
	}
}

// For a standard timing Linux takes reduced blanking where the monitor seems to, and edid-decode does not.
func TestARowOfModesHasOneTiming(t *testing.T) {
	data := fromSpec(t, "interface = 'dp'\nmodes = ['cvt-rb1:2560x1440@60']")
	copy(data[0x26:], []byte{1920/8 - 31, 0}) // 16:10 at 60 Hz
	data[19], data[127] = 3, 0                // EDID 1.3
	for _, b := range data[:127] {
		data[127] -= b
	}
	r := newMachineBuilder(t, kabyLake).plug("HDMI-A-1", data, everything)
	rows, err := r.snapshot().Connectors[0].Chain.AllModes(asIs)
	must(t, err)
	row := rows[slices.IndexFunc(rows, func(row check.ModeResult) bool { return row.Height == 1200 })]
	if sent := row.Timing(); sent.PixelClock != 154_000 || row.Rate != link.DataRate(sent, row.Format) || r.check(row.Mode, asIs).Mode.Timing() != sent {
		t.Errorf("the row is %+v", row)
	}
}

func TestASharedLinkTakesTheLighterOfTwoTimings(t *testing.T) {
	dock := func() *machineBuilder {
		return newMachineBuilder(t, kabyLake).plug("DP-3/mst", subsamplingMonitor(t, "vic:97", "cvt-rb1:3840x2160@60"), everything).intelLink("DP-3", "540000", "4")
	}
	for _, tc := range []struct {
		machine *machineBuilder
		stream  string
		want    timing.KHz
	}{
		{dock(), "DP-3=3840x2160@60", 533_250}, {dock(), "DP-3=vic:97", 594_000}, {dock().light("DP-3", "vic:97"), "DP-3=3840x2160@60", 594_000},
	} {
		a, err := tc.machine.snapshot().CheckShared(link.Link{}, []string{tc.stream, "1920x1080@60"}, asIs)
		if err != nil || a.Streams[0].Mode.PixelClock != tc.want || (a.SlotsShort > 0) != (tc.want == 594_000) {
			t.Errorf("%s: %v: %s at %s", tc.stream, err, a.Summary, a.Streams[0].Mode.PixelClock)
		}
	}
}
