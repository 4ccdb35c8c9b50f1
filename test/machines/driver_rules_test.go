package machines

import (
	"slices"
	"strings"
	"testing"

	"displayd/internal/check"
	"displayd/internal/demo"
	"displayd/internal/explain"
	"displayd/internal/kernel/drm"
	"displayd/internal/video/pixel"
)

// The IDs are from amdgpu_drv.c and pciids.h of Linux 7.3, and from pci.ids.
var (
	rx580        = pci("amdgpu", 0x1002, 0x67df, "")
	coreUltra258 = pci("xe", 0x8086, 0x64a0, "")
	openRTX2060  = pci("nouveau", 0x10de, 0x1f08, "")
)

// subsamplingMonitor takes 4:2:2 on DisplayPort.
func subsamplingMonitor(t *testing.T, modes ...string) []byte {
	return fromSpec(t, "interface = \"dp\"\nbpc = 10\nencodings = [\"rgb\", \"ycbcr444\", \"ycbcr422\"]\nmodes = [\""+strings.Join(modes, `", "`)+`"]`)
}

// 533 MHz at 18 bits a pixel is more than 368 MHz at 24. At the 16 or 12 bits of 4:2:2 it is less.
func TestAnOfferProvesLessWhereTheDriverFallsBackTo422(t *testing.T) {
	monitor := subsamplingMonitor(t, "cvt-rb1:3840x2160@60", "cvt-rb1:2560x1440@90")
	for device, want := range map[drm.Device]check.Verdict{kabyLake: check.Fits, openRTX2060: check.Fits, rx580: check.Unknown} {
		if a := newMachineBuilder(t, device).kernel("6.12.122").plug("DP-1", monitor, everything).check("2560x1440@90", check.Options{}); a.Verdict != want {
			t.Errorf("%s: want %s: %s", device.Driver, want, a.Summary)
		}
	}
}

func TestOnlyAMDIsKnownToSend444(t *testing.T) {
	for device, fits := range map[drm.Device]bool{navi21: true, alderLake: false} {
		a := newMachineBuilder(t, device).plug("HDMI-A-1", sample(t, demo.TV), upTo(600)).check("1920x1080@60", check.Options{Encoding: pixel.YCbCr444})
		if a.Verdict.Passes() != fits {
			t.Errorf("%s: %s", device.Driver, a.Summary)
		}
	}
}

func TestOnlyNVIDIACanBeAskedFor422(t *testing.T) {
	monitor := subsamplingMonitor(t, "cvt-rb1:3840x2160@60")
	for device, want := range map[drm.Device]bool{ampere: true, navi21: false} {
		a := newMachineBuilder(t, device).plug("DP-1", monitor, everything).check("preferred", over("dp-hbr2-x2"))
		if slices.ContainsFunc(a.Alternatives, func(a explain.Alternative) bool { return a.Encoding == pixel.YCbCr422 }) != want {
			t.Errorf("%s: 4:2:2 should be suggested: %v\n%+v", device.Driver, want, a.Alternatives)
		}
	}
}

func TestTheDepthInUseIsPromisedOnlyWhereTheDriverShowsIt(t *testing.T) {
	for device, want := range map[drm.Device]bool{alderLake: true, coreUltra258: true, navi21: true, strangeGPU: false, ampere: false} {
		a := newMachineBuilder(t, device).plug("HDMI-A-1", sample(t, demo.TV), upTo(600)).light("HDMI-A-1", "off").check("3840x2160@60", check.Options{})
		if a.Verdict != check.Unknown || strings.Contains(a.Advice, "the driver reports the depth") != want {
			t.Errorf("%s: %s\n%s", device.Driver, a.Summary, a.Advice)
		}
	}
}
