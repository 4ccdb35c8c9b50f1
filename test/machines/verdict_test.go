package machines

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"displayd/internal/check"
	"displayd/internal/demo"
	"displayd/internal/explain"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
)

func over(name string) check.Options {
	l, _ := link.Parse(name)
	return check.Options{Link: l}
}

func offered(a check.Availability) string {
	switch {
	case a.OffersMode == nil:
		return "?"
	case *a.OffersMode:
		return "yes"
	default:
		return "no"
	}
}

func TestVerdicts(t *testing.T) {
	tv, monitor := sample(t, demo.TV), sample(t, demo.Monitor4K)
	noHDMIBlock := fromSpec(t, `interface = "dvi"`+"\n"+`modes = ["cvt-rb1:2560x1440@60", "1920x1080@60"]`)
	only60 := fromSpec(t, `interface = "hdmi"`+"\n"+`bpc = 12`+"\n"+`encodings = ["rgb"]`+"\n"+`modes = ["vic:97", "vic:16", "cvt-rb1:2560x1440@100"]`+"\n[hdmi]\nmax_tmds_mhz = 600")
	var plain check.Options
	rgb, deep, subsampled := check.Options{Encoding: pixel.RGB}, check.Options{BPC: 10}, check.Options{Encoding: pixel.YCbCr420}

	for _, tc := range []struct {
		name           string
		machineBuilder *machineBuilder
		mode           string
		options        check.Options
		// want is the verdict, the deciding reason, whether the mode is offered, and the bottleneck of a refusal.
		want string
		// says is looked for in all the words of the answer.
		says string
	}{
		{"an HDMI 1.4 GPU", newMachineBuilder(t, kabyLake).plug("HDMI-A-1", tv, upTo(300)), "3840x2160@60", plain,
			"exceeds link-too-slow no gpu", "Use a DisplayPort or USB-C output"},
		{"and what it has", newMachineBuilder(t, kabyLake).plug("HDMI-A-1", tv, upTo(300)), "3840x2160@30", plain, "fits driver-offers yes", "can be selected"},
		{"it sends no 4:2:0", newMachineBuilder(t, kabyLake).plug("HDMI-A-1", tv, upTo(300)), "3840x2160@60", subsampled,
			"unsupported encoding-not-taken no gpu", "the GPU sends no YCbCr 4:2:0"},
		{"nor 10 bits", newMachineBuilder(t, kabyLake).plug("HDMI-A-1", tv, upTo(300)), "1920x1080@60", deep,
			"unsupported depth-not-taken yes gpu", "the GPU sends RGB at 8 or 12 bits"},
		{"a floor says nothing of an unknown GPU's formats", newMachineBuilder(t, strangeGPU).plug("HDMI-A-1", tv, everything), "1920x1080@60", deep,
			"unknown link-unknown yes", ""},
		{"a limit that no file shows", newMachineBuilder(t, kabyLake).plug("HDMI-A-1", tv, upTo(165)), "2560x1440@60", plain,
			"unsupported not-offered no driver", "cannot be selected"},
		{"not even with a link given", newMachineBuilder(t, kabyLake).plug("HDMI-A-1", tv, upTo(165)), "2560x1440@60", over("hdmi2.1"),
			"unsupported not-offered no driver", ""},
		{"a mode that the monitor does not list", newMachineBuilder(t, kabyLake).plug("HDMI-A-1", tv, upTo(300)), "1920x1080@75", plain,
			"unsupported not-in-edid no driver", "load that as an override"},
		{"Intel's HDMI has no 4K120 in 4:2:0", newMachineBuilder(t, alderLake).plug("HDMI-A-1", tv, upTo(600)), "3840x2160@120", subsampled,
			"exceeds pixel-clock-too-high no gpu", "at most 600 MHz"},
		{"an offer proves only the leanest format", newMachineBuilder(t, alderLake).plug("HDMI-A-1", tv, upTo(600)), "3840x2160@60", plain,
			"unknown link-unknown yes", "3840x2160@60 can be selected. Whether it runs in 8-bit RGB is not known"},
		{"which fits", newMachineBuilder(t, alderLake).plug("HDMI-A-1", tv, upTo(600)), "3840x2160@60", subsampled, "fits driver-offers yes", ""},
		{"a monitor with no 4:2:0 leaves only RGB", newMachineBuilder(t, alderLake).plug("HDMI-A-1", only60, upTo(600)), "vic:97", plain, "fits driver-offers yes", ""},
		{"a gap in Intel's clocks", newMachineBuilder(t, alderLake).plug("HDMI-A-1", only60, upTo(600)), "2560x1440@100", deep,
			"unsupported tmds-gap yes gpu", "between 500 MHz and 532.8 MHz"},

		{"AMD has no FRL", newMachineBuilder(t, navi21).plug("HDMI-A-1", tv, everything), "3840x2160@120", plain,
			"exceeds link-too-slow yes gpu", "can be selected, but not in 8-bit RGB"},
		{"until a later kernel may", newMachineBuilder(t, navi21).kernel("7.4.0").plug("HDMI-A-1", tv, everything), "3840x2160@120", plain,
			"unknown frl-unknown yes", ""},
		{"what is on the screen fits", newMachineBuilder(t, navi21).plug("HDMI-A-1", tv, everything).light("HDMI-A-1", "3840x2160@120"), "3840x2160@120", plain,
			"fits in-use yes", "is on the screen now"},
		{"but not in every format", newMachineBuilder(t, navi21).plug("HDMI-A-1", tv, everything).light("HDMI-A-1", "3840x2160@120"), "3840x2160@120", rgb,
			"exceeds link-too-slow yes gpu", "is on the screen now, but not in 8-bit RGB"},
		{"a compositor's own mode", newMachineBuilder(t, navi21).plug("HDMI-A-1", tv, everything).light("HDMI-A-1", "cvt:1920x1080@130"), "1920x1080@130", plain,
			"fits in-use ?", ""},
		{"an offer overrules 165 MHz", newMachineBuilder(t, navi21).plug("HDMI-A-1", noHDMIBlock, everything), "preferred", plain,
			"fits driver-offers yes", "(dvi-single) is set aside"},
		{"which explains a refusal", newMachineBuilder(t, kabyLake).plug("HDMI-A-1", noHDMIBlock, upTo(165)), "preferred", plain,
			"exceeds link-too-slow no monitor", "no HDMI block"},
		{"and alone refuses nothing", newMachineBuilder(t, ampere).plug("HDMI-A-1", noHDMIBlock, everything), "preferred", plain, "unknown link-unknown ?", ""},

		{"nothing is counted on NVIDIA", newMachineBuilder(t, ampere).plug("DP-1", monitor, upTo(600)), "3840x2160@144", plain,
			"unknown link-unknown ?", "sudo displayd probe card0-DP-1"},
		{"but an absent size holds", newMachineBuilder(t, ampere).plug("DP-1", monitor, upTo(300)), "3840x2160@60", plain, "unsupported not-offered no driver", ""},
		{"the table never accepts", newMachineBuilder(t, ampere).plug("HDMI-A-1", tv, everything), "3840x2160@120", plain, "unknown link-unknown ?", ""},
		{"an unverified figure gives a note", newMachineBuilder(t, maxwell).plug("DP-1", monitor, everything), "3840x2160@120", plain,
			"unknown link-unknown ?", "that figure is not verified"},
		{"an unknown GPU claims nothing", newMachineBuilder(t, strangeGPU).plug("HDMI-A-1", tv, everything), "3840x2160@120", plain, "unknown frl-unknown yes", ""},
		{"DisplayLink is no DVI", newMachineBuilder(t, displayLink).plug("DVI-I-1", monitor, everything), "3840x2160@60", plain, "fits driver-offers yes", ""},

		{"DisplayPort with no figures", newMachineBuilder(t, kabyLake).plug("DP-1", monitor, upTo(675)), "3840x2160@60", plain, "unknown link-unknown yes", "DisplayPort 1.2"},
		{"with the driver's link", newMachineBuilder(t, kabyLake).plug("DP-1", monitor, upTo(675)).intelLink("DP-1", "540000", "4"), "3840x2160@60", plain,
			"fits within-link yes", ""},
		{"too slow for 10 bits, and no DSC", newMachineBuilder(t, kabyLake).plug("DP-1", monitor, upTo(675)).intelLink("DP-1", "540000", "4"), "2560x1440@144", deep,
			"exceeds link-too-slow yes gpu", "DSC is no way out: the GPU"},
		{"two lanes", newMachineBuilder(t, kabyLake).plug("DP-1", monitor, upTo(480)).intelLink("DP-1", "540000", "2"), "3840x2160@60", plain,
			"exceeds link-too-slow no link", "fewer than four lanes"},
		{"DSC is not ruled out", newMachineBuilder(t, alderLake).plug("DP-1", monitor, upTo(1100)).intelLink("DP-1", "810000", "4"), "3840x2160@120", deep,
			"unknown dsc-unknown yes", ""},
		{"the sink has none", newMachineBuilder(t, alderLake).plug("DP-1", monitor, upTo(1100)).intelLink("DP-1", "810000", "4").
			debug("DP-1/i915_dsc_fec_support", "DSC_Enabled: no\nDSC_Sink_Support: no\n"), "3840x2160@120", deep, "exceeds link-too-slow yes gpu", "Turn on DSC"},
		{"an offer that only DSC explains", newMachineBuilder(t, alderLake).plug("DP-1", monitor, everything).intelLink("DP-1", "540000", "4"), "3840x2160@144", plain,
			"needs-dsc link-too-slow yes", ""},

		{"a bad checksum", newMachineBuilder(t, alderLake).plug("eDP-1", fromCases(t, "displayid-checksum.bin"), everything), "2880x1800@144", over("dp1.4"),
			"unsupported edid-bad-checksum no driver", "displayd edid repair card0-eDP-1"},
		{"two tiles", newMachineBuilder(t, kabyLake).plug("DP-1", tile(t, 0), everything).plug("DP-2", tile(t, 1), everything).
			intelLink("DP-1", "540000", "4").intelLink("DP-2", "540000", "4"), "5120x2880@60", plain, "fits within-link yes", "as 2 tiles of 2560x2880"},
		{"the worse tile counts", newMachineBuilder(t, kabyLake).plug("DP-1", tile(t, 0), everything).plug("DP-2", tile(t, 1), upTo(200)).
			intelLink("DP-1", "540000", "4").intelLink("DP-2", "270000", "4"), "5120x2880@60", plain, "exceeds link-too-slow no link", ""},
		{"a tile is missing", newMachineBuilder(t, kabyLake).plug("DP-1", tile(t, 0), everything), "5120x2880@60", plain, "unsupported tile-missing no cable", ""},
	} {
		a := tc.machineBuilder.check(tc.mode, tc.options)
		got := strings.Join([]string{string(a.Verdict), string(a.Reasons[0].Code), offered(a.Availability)}, " ")
		if a.Verdict.Refuses() {
			got += " " + string(a.Bottleneck)
		}
		words := strings.Join(append(a.Notes, a.Summary, a.Advice, a.Command), " ")
		if got != tc.want || !strings.Contains(words, tc.says) {
			t.Errorf("%s: got %q, want %q with %q\n%s", tc.name, got, tc.want, tc.says, words)
		}
		if text, _ := json.Marshal(a); strings.Contains(string(text), " --") || a.Verdict == check.Unknown && a.Advice == "" {
			t.Errorf("%s: names a flag, or no next step: %s", tc.name, text)
		}
		for _, alternative := range a.Alternatives {
			if again := tc.machineBuilder.check(alternative.Mode, alternative.Options); again.Verdict != alternative.Verdict || again.IsWithheld() {
				t.Errorf("%s: offers %s, but %s", tc.name, alternative.Summary, again.Summary)
			}
		}
	}
}

func TestOnlyWhatTheDriverCanBeAskedForIsSuggested(t *testing.T) {
	tv, monitor := sample(t, demo.TV), sample(t, demo.Monitor4K)
	for _, a := range []explain.Answer{
		newMachineBuilder(t, alderLake).plug("HDMI-A-1", tv, upTo(600)).check("3840x2160@120", check.Options{}),
		newMachineBuilder(t, kabyLake).plug("DP-1", monitor, upTo(675)).intelLink("DP-1", "540000", "4").check("3840x2160@100", check.Options{}),
	} {
		for _, alternative := range a.Alternatives {
			if alternative.Encoding != pixel.RGB || alternative.BPC < 8 {
				t.Errorf("%s\nsuggests %s", a.Summary, alternative.Summary)
			}
		}
		if words := strings.Join(a.Notes, " "); len(a.Alternatives) == 0 || !strings.Contains(words+a.Alternatives[0].Summary, "3840x2160@60") {
			t.Errorf("%s\ndoes not lead to 60 Hz: %v %s", a.Summary, a.Alternatives, words)
		}
	}
}

func TestModesAndCheckAgree(t *testing.T) {
	r := newMachineBuilder(t, navi21).plug("HDMI-A-1", sample(t, demo.TV), everything).light("HDMI-A-1", "3840x2160@120")
	connector := r.snapshot().Connectors[0]
	rows, err := check.Lay(connector.Target).AllModes(check.Options{})
	must(t, err)
	for i, row := range rows {
		a := r.check(row.Mode, check.Options{})
		if a.Verdict != row.Verdict || a.Rate != row.Rate || offered(a.Availability) != offered(row.Availability) || a.InUse != row.InUse ||
			connector.Verdicts[i] != row.Verdict || *connector.Modes[i].OffersMode != row.IsOffered() {
			t.Errorf("the row of %s is %+v, but: %s", row.Mode, row, a.Summary)
		}
	}
	if inUse := slices.IndexFunc(rows, func(row check.ModeResult) bool { return row.InUse }); inUse < 0 || rows[inUse].Mode != "3840x2160@120" {
		t.Errorf("row %d is marked as in use", inUse)
	}
}

func TestSharedLinkIsTakenFromTheConnectors(t *testing.T) {
	monitor := sample(t, demo.Monitor4K)
	dock := func(r *machineBuilder, keeps modeFilter) *machineBuilder {
		return r.plug("DP-3/mst", monitor, keeps).plug("DP-4/mst", monitor, keeps)
	}
	measured := func(r *machineBuilder, rate string) *machineBuilder {
		return r.intelLink("DP-3", rate, "4").intelLink("DP-4", rate, "4")
	}
	for _, tc := range []struct {
		name           string
		machineBuilder *machineBuilder
		mode, want     string
	}{
		{"no link is known", dock(newMachineBuilder(t, alderLake), upTo(600)), "", "unknown dock-link-unknown"},
		{"but the GPU's ceiling refuses", dock(newMachineBuilder(t, kabyLake), upTo(600)), "3840x2160@60", "exceeds too-few-time-slots"},
		{"the driver's link", measured(dock(newMachineBuilder(t, kabyLake), upTo(600)), "540000"), "", "fits within-link"},
		{"too slow, and DSC is not ruled out", measured(dock(newMachineBuilder(t, alderLake), upTo(600)), "540000"), "3840x2160@60", "unknown dsc-unknown"},
		{"both on the screen", measured(dock(newMachineBuilder(t, alderLake), upTo(600)), "540000").light("DP-3", "3840x2160@60").light("DP-4", "3840x2160@60"),
			"3840x2160@60", "fits in-use"},
		{"two sockets are not summed", measured(newMachineBuilder(t, kabyLake).plug("DP-3", monitor, upTo(600)).plug("DP-4", monitor, upTo(600)), "540000"),
			"3840x2160@60", "unknown not-one-link"},
	} {
		mode := cmp.Or(tc.mode, "2560x1440@60")
		a, err := tc.machineBuilder.snapshot().CheckShared(link.Link{}, []string{"DP-3=" + mode, "DP-4=" + mode}, check.Options{})
		must(t, err)
		assumed := slices.ContainsFunc(a.Reasons, func(r explain.Reason) bool { return r.Code == check.GroupingAssumed })
		if got := string(a.Verdict) + " " + string(a.Reasons[0].Code); got != tc.want || assumed == (a.Reasons[0].Code == check.NotOneLink) {
			t.Errorf("%s: got %q, want %q\n%s %s", tc.name, got, tc.want, a.Summary, a.Notes)
		}
	}
}
