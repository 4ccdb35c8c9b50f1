package machines

import (
	"strings"
	"testing"

	"displayd/internal/doctor"
)

func TestThingsToTryFitTheMachine(t *testing.T) {
	tv := monitorWith(t, "hdmi", "vic:16", `manufacturer = "GSM"`, "[audio]")
	fast := monitorWith(t, "hdmi", "vic:16 1920x1080@180")
	desk := func() *machineBuilder {
		return newMachineBuilder(t, kabyLake).showing("DP-1", monitorWith(t, "dp", "1920x1200@60"))
	}
	pi := func() *machineBuilder { return newMachineBuilder(t, piFour).showing("HDMI-A-1", tv) }
	for _, c := range []struct {
		name    string
		machine *machineBuilder
		symptom doctor.Symptom
		// want has the code and the actions of each, in order.
		want, says string
	}{
		{"Intel's panel", laptop(t, alderLake), "flicker", "self-refresh: i915.enable_psr=0, backlight", ""},
		{"AMD's keeps its mask", laptop(t, navi21).file("sys/module/amdgpu/parameters/dcdebugmask", "2"), "flicker", "self-refresh: amdgpu.dcdebugmask=0x612, backlight", ""},
		{"turned off already", laptop(t, alderLake).bootedWith("i915.enable_psr=0"), "flicker", "backlight", ""},
		{"no panel", desk(), "flicker", "weak-cable, backlight", ""},
		{"NVIDIA above 120 Hz", newMachineBuilder(t, ampere).plug("HDMI-A-1", fast, everything).light("HDMI-A-1", "1920x1080@180"), "dark",
			"deep-colour: nvidia_modeset.hdmi_deepcolor=0, wrong-input, weak-cable: HDMI-A-1 1920x1080 at 60 Hz, deep-sleep", ""},
		{"NVIDIA at 60 Hz", newMachineBuilder(t, ampere).showing("HDMI-A-1", tv), "dark", "wrong-input, weak-cable, deep-sleep", ""},
		{"a Pi", newMachineBuilder(t, piFour).withEmpty("HDMI-A-1", "HDMI-A-2"), "missing", "wrong-input, unseen-monitor: video=HDMI-A-1:1920x1080@60D", "HDMI-A-2"},
		{"a laptop", laptop(t, kabyLake).withEmpty("DP-1", "DP-2").bootedWith("video=DP-2:d"), "missing", "forced-off: video=DP-2:d, wrong-input, usb-c", ""},
		{"QEMU's VGA", newMachineBuilder(t, qemuVGA).withNoEDID("card0-Virtual-1"), "size", "virtual-display, scale", "virtio"},
		{"two monitors are told once", desk().showing("DP-2", tv), "size", "scale, mirrored, adaptor", ""},
		{"a television's menu", pi(), "slow", "monitor-menu, adaptor", "LG televisions call it HDMI Ultra HD Deep Colour"},
		{"a television's mode", newMachineBuilder(t, kabyLake).showing("HDMI-A-1", tv), "colour", "limited-range: set-full-range, monitor-menu, night-light", ""},
		{"a computer's mode", desk(), "colour", "monitor-menu, night-light", ""},
		{"AMD on HDMI", newMachineBuilder(t, navi21).showing("HDMI-A-1", tv), "colour", "ycbcr, monitor-menu, night-light", ""},
		{"a Pi with no sound card", pi().file("proc/asound/cards", "--- no soundcards ---"), "sound", "no-sound-card, sound-output, sound-output", "most likely"},
		{"no speakers", desk(), "sound", "no-audio", "--audio"},
		{"a switch that hides HDMI", newMachineBuilder(t, kabyLake).showing("HDMI-A-1", monitorWith(t, "dvi", "vic:16")), "sound", "no-audio", "--hdmi --audio"},
		{"margins join a mode", pi().bootedWith("video=HDMI-A-1:1920x1080@60D"), "edges",
			"overscan, underscan: video=HDMI-A-1:1920x1080@60D,margin_left=48,margin_right=48,margin_top=27,margin_bottom=27, scale", "Just Scan"},
		{"a panel has no overscan", laptop(t, navi21), "edges", "scale", ""},
		{"HDR that is not stated", desk(), "hdr", "monitor-menu", "does not say"},
		{"HDR that is", newMachineBuilder(t, navi21).showing("eDP-1", monitorWith(t, "edp", "1920x1200@60", "[hdr]")), "hdr", "desktop", "Wayland"},
		{"VRR on Intel's HDMI", newMachineBuilder(t, alderLake).showing("HDMI-A-1", tv), "vrr", "monitor-menu", "Use DisplayPort"},
		{"no driver explains it all", newMachineBuilder(t, firmwareFramebuffer).withNoEDID("card0-Unknown-1").bootedWith("nomodeset"), "missing", "", ""},
	} {
		report, err := c.machine.snapshot().DoctorSymptom("", c.symptom)
		must(t, err)
		var got, words []string
		for _, thing := range report.ThingsToTry {
			got, words = append(got, strings.TrimPrefix(summaryOf(thing), "info ")), append(words, thing.Message, thing.Advice, thing.Command)
		}
		if all := strings.Join(words, " "); strings.Join(got, ", ") != c.want || !strings.Contains(all, c.says) {
			t.Errorf("%s, %s: got %q, want %q with %q\n%s", c.name, c.symptom, got, c.want, c.says, all)
		}
	}
}
