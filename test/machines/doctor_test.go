package machines

import (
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

func TestDoctor(t *testing.T) {
	tv, monitor, panel := sample(t, demo.TV), sample(t, demo.Monitor4K), sample(t, demo.LaptopPanel)
	office := fromSpec(t, `interface = "dp"`+"\n"+`modes = ["cvt-rb1:3840x2160@60", "vic:95", "vic:16"]`)
	gaming := fromSpec(t, `interface = "dp"`+"\n"+`modes = ["2560x1440@60", "2560x1440@144"]`)
	bare := func(r *machineBuilder, name string) *machineBuilder {
		must(t, r.root.Sys().Set("card0-"+name, fakesys.Connector{Status: drm.Connected, Modes: []string{"1024x768"}}))
		return r
	}
	dock := func(device drm.Device) *machineBuilder {
		return newMachineBuilder(t, device).plug("DP-3/mst", office, everything).plug("DP-4/mst", office, everything).
			intelLink("DP-3", "540000", "4").intelLink("DP-4", "540000", "4")
	}
	for _, tc := range []struct {
		name           string
		machineBuilder *machineBuilder
		// want has the severity and the code of each finding.
		want []string
		says string
	}{
		{"a healthy machine", newMachineBuilder(t, kabyLake).plug("DP-1", office, everything).intelLink("DP-1", "540000", "4").light("DP-1", "preferred"), nil, ""},
		{"nothing connected", newMachineBuilder(t, kabyLake), nil, ""},
		{"it says what it cannot see", newMachineBuilder(t, kabyLake).plug("DP-1", office, everything), []string{"info not-known", "info not-known"}, "debugfs"},
		{"left at 60", newMachineBuilder(t, kabyLake).plug("DP-1", gaming, everything).intelLink("DP-1", "540000", "4").light("DP-1", "2560x1440@60"),
			[]string{"warning faster-mode-offered"}, "Pick 144 Hz in the display settings"},
		{"held back by the GPU", newMachineBuilder(t, alderLake).plug("HDMI-A-1", tv, upTo(600)).light("HDMI-A-1", "3840x2160@60"),
			[]string{"warning held-back"}, "DisplayPort input"},
		{"a faster mode at a price", newMachineBuilder(t, navi21).plug("HDMI-A-1", tv, everything).light("HDMI-A-1", "3840x2160@60"),
			[]string{"warning held-back", "info faster-mode-offered"}, "only in 8-bit YCbCr 4:2:0"},
		{"subsampled", newMachineBuilder(t, navi21).plug("HDMI-A-1", tv, everything).light("HDMI-A-1", "3840x2160@120"),
			[]string{"warning held-back", "warning reduced-colour"}, "It can only run in 8-bit YCbCr 4:2:0"},
		{"DSC is allowed", newMachineBuilder(t, alderLake).plug("DP-1", monitor, everything).intelLink("DP-1", "810000", "4").light("DP-1", "3840x2160@144").
			debug("DP-1/i915_dsc_fec_support", "DSC_Enabled: yes\nDSC_Sink_Support: yes\nFEC_Sink_Support: yes\n"), nil, ""},
		// i915_current_bpc_show in intel_display_debugfs.c.
		{"six bits", newMachineBuilder(t, alderLake).plug("eDP-1", panel, everything).light("eDP-1", "preferred").intelLink("eDP-1", "540000", "4").
			debug("crtc-0/i915_current_bpc", "Current: 6\n"), []string{"warning reduced-colour"}, "6 bits"},
		{"a bad checksum", newMachineBuilder(t, alderLake).plug("eDP-1", fromCases(t, "displayid-checksum.bin"), everything).light("eDP-1", "preferred"),
			[]string{"error edid-damaged", "warning held-back"}, "displayd edid repair card0-eDP-1"},
		{"no EDID", bare(newMachineBuilder(t, kabyLake), "HDMI-A-1"), []string{"warning no-edid"}, "switch or adaptor"},
		{"which a panel need not have", bare(newMachineBuilder(t, kabyLake), "DSI-1"), nil, ""},
		{"three monitors on two pipes", bare(bare(bare(newMachineBuilder(t, navi24), "DSI-1"), "DSI-2"), "DSI-3"), []string{"warning too-many-monitors"}, "at most 2"},
		{"a full dock", dock(kabyLake).light("DP-3", "preferred").light("DP-4", "off"), []string{"warning shared-link-full"}, "DP-3, DP-4"},
		{"a dock whose DSC did not make room", dock(alderLake).light("DP-3", "preferred").light("DP-4", "off"), []string{"warning shared-link-full"}, ""},
		{"a dock whose DSC may", dock(alderLake).light("DP-3", "preferred").light("DP-4", "vic:95"),
			[]string{"info shared-link-full", "warning faster-mode-offered"}, "does not fit beside"},
		{"a dock whose DSC did", dock(alderLake).light("DP-3", "preferred").light("DP-4", "preferred"), nil, ""},
		{"two tiles are one monitor", newMachineBuilder(t, kabyLake).plug("DP-1", tile(t, 0), everything).plug("DP-2", tile(t, 1), everything).
			intelLink("DP-1", "540000", "4").intelLink("DP-2", "540000", "4").light("DP-1", "preferred").light("DP-2", "preferred"), nil, ""},
	} {
		report, err := tc.machineBuilder.snapshot().Doctor("")
		must(t, err)
		var got, words []string
		for _, f := range report.Findings {
			got, words = append(got, string(f.Severity)+" "+string(f.Code)), append(words, f.Message, f.Advice, f.Command)
			if f.Advice == "" || f.Message == "" || (f.Connector == "") == (f.Card == "") {
				t.Errorf("%s: %+v is not whole", tc.name, f)
			}
		}
		attention := slices.ContainsFunc(tc.want, func(finding string) bool { return !strings.HasPrefix(finding, "info") })
		if all := strings.Join(words, " "); !slices.Equal(got, tc.want) || !strings.Contains(all, tc.says) || report.NeedsAttention() != attention {
			t.Errorf("%s: got %q, want %q with %q\n%s", tc.name, got, tc.want, tc.says, all)
		}
	}
}

func TestOnlyRecentDropsAreFlapping(t *testing.T) {
	now := time.Now()
	for age, want := range map[time.Duration]bool{time.Minute: true, time.Hour: false} {
		outputs := []doctor.Output{{Connector: "card0-DP-1", Returns: []time.Time{now.Add(-age), now, now}}}
		if report := doctor.Examine(machine.System{}, outputs, "", now); report.NeedsAttention() != want {
			t.Errorf("three drops in %s: %+v", age, report.Findings)
		}
	}
}
