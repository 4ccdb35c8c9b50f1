package machines

import (
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"displayd/internal/demo"
	"displayd/internal/doctor"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/drm/fakesys"
	"displayd/internal/machine"
)

// diagnosis is a machine, and what the doctor must make of it.
type diagnosis struct {
	name    string
	machine *machineBuilder
	// want has the severity and the code of each finding, and then its actions.
	want []string
	says string
}

func summaryOf(f doctor.Finding) string {
	summary := string(f.Severity) + " " + string(f.Code)
	for _, action := range f.Actions {
		summary += ": " + action.Parameter
		switch {
		case action.Mode != nil:
			summary += strings.TrimPrefix(action.Connector, "card0-") + " " + doctor.ModeName(action.Mode.Timing())
		case action.Parameter == "":
			summary += string(action.Kind)
		}
	}
	return summary
}

func checkDiagnoses(t *testing.T, diagnoses []diagnosis) {
	t.Helper()
	for _, d := range diagnoses {
		report, err := d.machine.snapshot().Doctor("")
		must(t, err)
		var got, words []string
		for _, f := range report.Findings {
			got, words = append(got, summaryOf(f)), append(words, f.Message, f.Advice, f.Command)
			if f.Advice == "" || f.Message == "" || f.Connector != "" && f.Card != "" {
				t.Errorf("%s: %+v is not whole", d.name, f)
			}
		}
		attention := slices.ContainsFunc(d.want, func(finding string) bool { return !strings.HasPrefix(finding, "info") })
		if all := strings.Join(words, " "); !slices.Equal(got, d.want) || !strings.Contains(all, d.says) || report.NeedsAttention() != attention {
			t.Errorf("%s: got %q, want %q with %q\n%s", d.name, got, d.want, d.says, all)
		}
	}
}

func monitorWith(t *testing.T, input string, modes string, more ...string) []byte {
	return fromSpec(t, `interface = "`+input+`"`+"\nmodes = [\""+strings.ReplaceAll(modes, " ", `", "`)+"\"]\n"+strings.Join(more, "\n"))
}

const (
	officeModes = "cvt-rb1:3840x2160@60 vic:95 vic:16"
	gamingModes = "2560x1440@60 2560x1440@120 2560x1440@144 vic:16"
	hasDSC      = "DSC_Enabled: yes\nDSC_Sink_Support: yes\nFEC_Sink_Support: yes\n"
	lacksDSC    = "DSC_Enabled: no\nDSC_Sink_Support: no\nFEC_Sink_Support: no\n"
)

func TestDoctorOnModes(t *testing.T) {
	office, gaming, panel := monitorWith(t, "dp", officeModes), monitorWith(t, "dp", gamingModes), sample(t, demo.LaptopPanel)
	onDP := func(monitor []byte, mode string) *machineBuilder {
		return newMachineBuilder(t, kabyLake).plug("DP-1", monitor, everything).intelLink("DP-1", "540000", "4").light("DP-1", mode)
	}
	onHDMI := func(monitor []byte, mode string) *machineBuilder {
		return newMachineBuilder(t, navi21).plug("HDMI-A-1", monitor, everything).light("HDMI-A-1", mode)
	}
	const acceptsUHD = "vic:16 vic:97 vic:95"
	checkDiagnoses(t, []diagnosis{
		{"a healthy machine", onDP(office, "preferred"), nil, ""},
		{"it says what it cannot see", newMachineBuilder(t, kabyLake).plug("DP-1", office, everything), []string{"info not-known"}, "debugfs"},
		{"left at 60", onDP(gaming, "2560x1440@60"), []string{"warning faster-mode-offered: DP-1 2560x1440 at 144 Hz"}, "It runs at 60 Hz"},
		{"left small and slow is one step", onDP(gaming, "vic:16"), []string{"warning below-native: DP-1 2560x1440 at 144 Hz"}, "raise the scale"},
		{"small for the sake of speed", onDP(monitorWith(t, "dp", officeModes+" vic:63"), "vic:63"), []string{"info below-native"}, "If sharpness matters more"},
		{"75 Hz for old computers", onDP(monitorWith(t, "dp", "dmt:0x23 dmt:0x24"), "preferred"), nil, ""},
		{"75 Hz as a timing of its own", onDP(monitorWith(t, "dp", "vic:16 cvt-rb2:1920x1080@75"), "preferred"),
			[]string{"warning faster-mode-offered: DP-1 1920x1080 at 75 Hz"}, ""},
		{"a 4K TV that prefers 1080p", onHDMI(monitorWith(t, "hdmi", acceptsUHD, "diagonal_inches = 55"), "preferred"),
			[]string{"warning below-native: HDMI-A-1 3840x2160 at 60 Hz"}, ""},
		{"a 1080p monitor that accepts 4K", onHDMI(monitorWith(t, "hdmi", acceptsUHD, "diagonal_inches = 24"), "preferred"), nil, ""},
		{"a driver whose list is not seen", newMachineBuilder(t, ampere).plug("DP-1", gaming, everything).light("DP-1", "preferred"),
			[]string{"info faster-mode-listed: DP-1 2560x1440 at 144 Hz"}, "If that rate is not there"},
		{"DSC is allowed", newMachineBuilder(t, alderLake).plug("DP-1", sample(t, demo.Monitor4K), everything).intelLink("DP-1", "810000", "4").
			light("DP-1", "3840x2160@144").debug("DP-1/i915_dsc_fec_support", hasDSC), nil, ""},
		// i915_current_bpc_show in intel_display_debugfs.c.
		{"six bits", newMachineBuilder(t, alderLake).plug("eDP-1", panel, everything).light("eDP-1", "preferred").intelLink("eDP-1", "540000", "4").
			debug("crtc-0/i915_current_bpc", "Current: 6\n"), []string{"warning reduced-colour"}, "6 bits"},
		{"a cause hides its consequence", newMachineBuilder(t, alderLake).plug("eDP-1", fromCases(t, "displayid-checksum.bin"), everything).light("eDP-1", "preferred"),
			[]string{"error edid-damaged"}, ""},
		{"two tiles are one monitor", newMachineBuilder(t, kabyLake).plug("DP-1", tile(t, 0), everything).plug("DP-2", tile(t, 1), everything).
			intelLink("DP-1", "540000", "4").intelLink("DP-2", "540000", "4").light("DP-1", "preferred").light("DP-2", "preferred"), nil, ""},
	})
}

func TestDoctorOnWhatIsOutOfReach(t *testing.T) {
	tv := sample(t, demo.TV)
	radeon := func(kernel, mode string) *machineBuilder {
		return newMachineBuilder(t, navi21).kernel(kernel).plug("HDMI-A-1", tv, upTo(1200)).light("HDMI-A-1", mode)
	}
	hdmi14 := func(monitor []byte, mode string) *machineBuilder {
		return newMachineBuilder(t, kabyLake).plug("HDMI-A-1", monitor, upTo(300)).light("HDMI-A-1", mode)
	}
	uhd120 := monitorWith(t, "hdmi", "vic:97 vic:118 vic:95 vic:16 vic:4")
	checkDiagnoses(t, []diagnosis{
		{"the best in reach of DisplayPort", hdmi14(uhd120, "vic:95"), []string{"warning held-back"}, "That gives 3840x2160 at 60 Hz"},
		{"and of this connection", hdmi14(uhd120, "vic:4"), []string{"warning held-back: HDMI-A-1 1920x1080 at 60 Hz"}, ""},
		{"a faster mode at a price", radeon("6.12.0", "3840x2160@60"), []string{"warning held-back"}, "120 Hz can be picked, but only with less colour detail"},
		{"subsampled is the same fault", radeon("6.12.0", "3840x2160@120"), []string{"warning held-back: HDMI-A-1 3840x2160 at 60 Hz"}, "from Linux 7.2 on"},
		{"a kernel parameter", radeon("7.2.0", "3840x2160@120"), []string{"warning held-back: amdgpu.dcfeaturemask=0x402"}, "Start Linux with"},
		{"a limit that nothing shows", newMachineBuilder(t, kabyLake).plug("HDMI-A-1", monitorWith(t, "hdmi", "2560x1440@60 vic:16"), upTo(165)).light("HDMI-A-1", "vic:16"),
			[]string{"warning held-back"}, "The limit may be"},
		{"figures that seem to disagree", newMachineBuilder(t, alderLake).plug("DP-3/mst", monitorWith(t, "dp", officeModes), everything).
			intelLink("DP-3", "810000", "2").debug("DP-3/i915_dsc_fec_support", lacksDSC).light("DP-3", "vic:95"),
			[]string{"warning held-back", "warning faster-mode-offered: DP-3 3840x2160 at 60 Hz"},
			"needs 12.80 Gbit/s; this link carries 12.96 Gbit/s, but a dock shares it out in whole slices"},
		{"an old TV's 1080i is no loss", hdmi14(monitorWith(t, "hdmi", "vic:5 vic:4"), "vic:4"), nil, ""},
	})
}

func TestDoctorOnDarkMonitors(t *testing.T) {
	office, gaming, small := monitorWith(t, "dp", officeModes), monitorWith(t, "dp", gamingModes), monitorWith(t, "dp", "vic:16")
	dock := func(device drm.Device, monitor []byte, first, second string) *machineBuilder {
		return newMachineBuilder(t, device).plug("DP-3/mst", monitor, everything).plug("DP-4/mst", monitor, everything).
			intelLink("DP-3", "540000", "4").intelLink("DP-4", "540000", "4").light("DP-3", first).light("DP-4", second)
	}
	twoPipes := func(modes ...string) *machineBuilder {
		m := newMachineBuilder(t, navi24)
		for i, name := range []string{"DP-1", "DP-2", "eDP-1"} {
			m.plug(name, small, everything).light(name, modes[i])
		}
		return m
	}
	underX := newMachineBuilder(t, ampere).plug("DP-1", small, everything).light("DP-1", "off")
	connector, err := demo.Plugged(small, everything)
	connector.Dark = true
	must(t, err, underX.root.Sys().Set("card0-DP-1", connector))
	checkDiagnoses(t, []diagnosis{
		{"a monitor that is off", newMachineBuilder(t, kabyLake).plug("DP-1", small, everything).light("DP-1", "off"),
			[]string{"info monitor-off: DP-1 1920x1080 at 60 Hz"}, ""},
		{"NVIDIA's X driver lights it unseen", underX, []string{"info not-known"}, "X11"},
		{"three monitors on two pipes", twoPipes("preferred", "off", "preferred"), []string{"warning too-many-monitors"}, "at most 2"},
		{"a closed lid", twoPipes("preferred", "preferred", "off"), nil, ""},
		{"a full dock", dock(kabyLake, office, "preferred", "off"), []string{"warning shared-link-full: DP-4 1920x1080 at 60 Hz", "info monitor-off"}, ""},
		{"the lit monitor makes room first", dock(kabyLake, gaming, "2560x1440@144", "off"),
			[]string{"warning shared-link-full: DP-3 2560x1440 at 60 Hz: DP-4 2560x1440 at 60 Hz", "info monitor-off"}, ""},
		{"a dock with no room for more", dock(kabyLake, gaming, "preferred", "preferred"), nil, ""},
		{"a dock whose DSC did not make room", dock(alderLake, office, "preferred", "off"),
			[]string{"warning shared-link-full: DP-4 1920x1080 at 60 Hz", "info monitor-off"}, "unless the dock can compress"},
		{"a dock whose DSC may", dock(alderLake, office, "preferred", "vic:95"), []string{"info faster-mode-offered"}, "is not known"},
		{"a dock whose DSC did", dock(alderLake, office, "preferred", "preferred"), nil, ""},
	})
}

func TestDoctorOnHDRAndVRR(t *testing.T) {
	tv, monitor := sample(t, demo.TV), sample(t, demo.Monitor4K)
	intelDP := func(name, dsc string) *machineBuilder {
		plain, _ := strings.CutSuffix(name, "/mst")
		return newMachineBuilder(t, alderLake).plug(name, monitor, everything).intelLink(plain, "810000", "4").debug(plain+"/i915_dsc_fec_support", dsc)
	}
	for _, tc := range []struct {
		name     string
		machine  *machineBuilder
		hdr, vrr doctor.Availability
		// deepHz is the fastest rate with 10 bits.
		deepHz, says string
	}{
		{"with DSC", intelDP("DP-1", hasDSC), doctor.Available, doctor.MayBe, "144 Hz", "48 to 144 Hz"},
		{"without", intelDP("DP-1", lacksDSC), doctor.Available, doctor.MayBe, "60 Hz", "less colour above"},
		{"Intel's docks", intelDP("DP-3/mst", hasDSC), doctor.NotAvailable, doctor.NotAvailable, "", "connected directly"},
		{"Intel's HDMI", newMachineBuilder(t, alderLake).plug("HDMI-A-1", tv, upTo(600)), doctor.Available, doctor.NotAvailable, "30 Hz", "DisplayPort or USB-C can carry it, with no adaptor"},
		{"FreeSync over HDMI", newMachineBuilder(t, navi21).plug("HDMI-A-1", tv, upTo(1200)), doctor.Available, doctor.Available, "30 Hz", "40 to 120 Hz"},
		{"an unknown driver", newMachineBuilder(t, strangeGPU).plug("HDMI-A-1", tv, everything), doctor.MayBe, doctor.MayBe, "", "not known"},
	} {
		report, err := tc.machine.snapshot().Doctor("")
		must(t, err)
		hdr, vrr, deepHz := report.Monitors[0].HDR, report.Monitors[0].VRR, ""
		if len(hdr.Modes) > 0 {
			deepHz = doctor.Hz(hdr.Modes[0].RefreshHz)
		}
		if hdr.Available != tc.hdr || vrr.Available != tc.vrr || deepHz != tc.deepHz || !strings.Contains(hdr.Message+hdr.Advice+vrr.Message+vrr.Advice, tc.says) {
			t.Errorf("%s: HDR %+v, VRR %+v", tc.name, hdr, vrr)
		}
		for code, feature := range map[doctor.Code]*doctor.Feature{doctor.NoHDR: hdr, doctor.NoVRR: vrr} {
			if slices.ContainsFunc(report.Findings, func(f doctor.Finding) bool { return f.Code == code }) != (feature.Available == doctor.NotAvailable) {
				t.Errorf("%s: %s disagrees with %+v", tc.name, code, feature)
			}
		}
	}
}

func TestDoctorWantsAnEDIDOnlyOfASocket(t *testing.T) {
	bare := func(name string) *machineBuilder {
		m := newMachineBuilder(t, kabyLake)
		must(t, m.root.Sys().Set("card0-"+name, fakesys.Connector{Status: drm.Connected, Modes: []string{"1024x768"}}),
			os.WriteFile(m.root.Sys().Path("card0-"+name, "enabled"), []byte("enabled\n"), 0o644))
		return m
	}
	checkDiagnoses(t, []diagnosis{{"a socket", bare("HDMI-A-1"), []string{"warning no-edid"}, ""}, {"a panel", bare("DSI-1"), nil, ""}})
}

func TestOnlyRecentDropsAreFlapping(t *testing.T) {
	now := time.Now()
	for age, want := range map[time.Duration]bool{time.Minute: true, time.Hour: false} {
		outputs := []doctor.Output{{Connector: "card0-DP-1", Returns: []time.Time{now.Add(-age), now, now}}}
		if report := doctor.Examine("", machine.System{}, outputs, "", now); report.NeedsAttention() != want {
			t.Errorf("three drops in %s: %+v", age, report.Findings)
		}
	}
}

func TestDoctorOnOddHardware(t *testing.T) {
	uhd, office := monitorWith(t, "hdmi", "vic:97 vic:95 vic:16"), monitorWith(t, "dp", officeModes)
	gaming := monitorWith(t, "dp", "vic:16 1920x1080@144")
	segmented := newMachineBuilder(t, alderLake)
	must(t, segmented.root.Sys().Set("card0-eDP-1", fakesys.Connector{EDID: monitorWith(t, "dp", "cvt-rb2:1440x1800@60"), Modes: []string{"2880x1800"}}))
	dock := func() *machineBuilder {
		return newMachineBuilder(t, alderLake).plug("DP-3/mst", gaming, everything).plug("DP-4/mst", gaming, everything).
			intelLink("DP-3", "810000", "4").intelLink("DP-4", "810000", "4").light("DP-3", "1920x1080@144").light("DP-4", "vic:16")
	}
	checkDiagnoses(t, []diagnosis{
		{"a Pi 4", newMachineBuilder(t, piFour).plug("HDMI-A-1", uhd, upTo(340)).light("HDMI-A-1", "vic:95"),
			[]string{"warning held-back: hdmi_enable_4kp60=1"}, "config.txt"},
		{"its second port", newMachineBuilder(t, piFour).plug("HDMI-A-2", uhd, upTo(340)).light("HDMI-A-2", "vic:95"), []string{"warning held-back"}, "first HDMI port"},
		{"a panel in two segments is not held back", segmented, []string{"info not-known"}, ""},
		{"a desktop that caps the depth", newMachineBuilder(t, alderLake).plug("DP-1", office, everything).intelLink("DP-1", "540000", "4").light("DP-1", "preferred").
			maxBPC("6").debug("crtc-0/i915_current_bpc", "Current: 6\n"), []string{"warning reduced-colour: set-max-bpc"}, "asked for no more"},
		{"one tile of two", newMachineBuilder(t, kabyLake).plug("DP-1", tile(t, 0), everything).light("DP-1", "preferred"), []string{"warning held-back"}, "tiles"},
		{"a dock with room", dock(), []string{"warning faster-mode-offered: DP-4 1920x1080 at 144 Hz"}, ""},
		{"whose tunnel may have less", dock().behindThunderbolt(), []string{"info faster-mode-offered"}, "is not known"},
	})
}
