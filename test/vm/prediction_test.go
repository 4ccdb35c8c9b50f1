//go:build vm

package vm

import (
	"encoding/base64"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"displayd/internal/edid"
	"displayd/internal/edid/edidtest"
	"displayd/internal/kernel/kernelmodes"
	"displayd/internal/kernel/offer"
	"displayd/internal/video/timing"
)

const (
	unbindBochs = "echo " + bochsAddress + " >/sys/bus/pci/drivers/bochs-drm/unbind"
	bindBochs   = "echo " + bochsAddress + " >/sys/bus/pci/drivers/bochs-drm/bind"
)

// prediction gives the guest's kernel one EDID after another, and holds
// the lines in sysfs and the timings on the card against the prediction.
func prediction(t *testing.T, m *machine) {
	const (
		override = "/sys/module/drm/parameters/edid_firmware"
		// A console would cut the list to its own size.
		console = "/sys/module/drm_kms_helper/parameters/fbdev_emulation"
	)
	m.root(t, "mkdir -p /lib/firmware/edid; printf Virtual-4:edid/trial.bin >"+override)
	// The switch is flipped only while the driver is away. Linux 6.12 would otherwise
	// leave a freed console on a list, and crash on adding the next (drm_fb_helper_fini).
	m.root(t, "udevadm settle; systemctl stop 'systemd-udevd*'; "+unbindBochs+"; echo N >"+console+"; "+bindBochs)
	defer m.root(t, unbindBochs+`; printf '\0' >`+override+"; echo Y >"+console+"; systemctl start systemd-udevd; "+bindBochs+"; udevadm settle")
	for _, name := range []string{"dp-4k144", "hdmi21-tv", "laptop-panel", "vga-1280x1024", "every-key", "every-key-analog"} {
		t.Run(name, func(t *testing.T) { holdPrediction(t, m, edidtest.Example(t, name)) })
	}
	for seed := range uint64(60) {
		t.Run(fmt.Sprint("random ", seed), func(t *testing.T) { holdPrediction(t, m, edidGenerator{rand.New(rand.NewPCG(seed, 0))}.edid()) })
	}
}

// bochsKeeps is what that driver adds to the core: no interlace, stereo or 4:2:0, and a picture that
// fits in 16 MiB: twice in Linux 6.12 (drm_vram_helper_mode_valid), and once in 7.3 (bochs_mode_config_mode_valid).
func (k kernel) bochsKeeps(m *kernelmodes.Mode) bool {
	room := map[kernel]int{stable: 8 << 20, newest: 16 << 20}[k]
	return !m.Interlaced && m.Stereo == kernelmodes.NoStereo && m.YCbCr420 != edid.Only420 && m.Width*m.Height*4 <= room
}

// loadEDID binds the Bochs driver again, as in Linux 6.12 it reads its EDID only then. modetest has the kernel make the list.
func (m *machine) loadEDID(t *testing.T, data []byte) (lines, timings []string) {
	t.Helper()
	output := m.root(t, "echo "+base64.StdEncoding.EncodeToString(data)+` | base64 -d >/lib/firmware/edid/trial.bin
		`+unbindBochs+"; "+bindBochs+`
		cd /sys/class/drm/`+bochsOutput+`; modetest -M bochs-drm -c
		cmp edid /lib/firmware/edid/trial.bin; echo sysfs:; cat modes`)
	card, sysfs, _ := strings.Cut(output, "sysfs:")
	for _, match := range modetestMode.FindAllStringSubmatch(card, -1) {
		timings = append(timings, fmt.Sprint(match[1], match[2] == "p", match[3] == "p", strings.Contains(match[4], "preferred")))
	}
	return strings.Fields(sysfs), timings
}

// As in "#0 1024x768 60.00 1024 1048 1184 1344 768 771 777 806 65000 flags: nhsync, nvsync; type: preferred, driver".
var modetestMode = regexp.MustCompile(`#\d+ \S+ \S+ ((?:\d+ ){9})flags: ([pn])hsync, ([pn])vsync(.*)`)

func holdPrediction(t *testing.T, m *machine, data []byte) {
	core, err := kernelmodes.PredictIn(kernelmodes.EraOf(m.release), edidtest.Decode(t, data))
	if err != nil {
		t.Fatal(err)
	}
	var wantLines, wantTimings []string
	kept := map[timing.Timing]bool{}
	for _, mode := range core.Modes {
		if !m.kernel.bochsKeeps(&mode) {
			continue
		}
		numbers := fmt.Sprintf("%d %d %d %d %d %d %d %d %d ", mode.Width, mode.HSyncStart, mode.HSyncEnd, mode.HTotal,
			mode.Height, mode.VSyncStart, mode.VSyncEnd, mode.VTotal, mode.PixelClock)
		// A client that does not ask for aspect ratios is shown the first of the modes that differ only in them.
		if !kept[mode.Timing] {
			wantTimings = append(wantTimings, fmt.Sprint(numbers, mode.HSync == timing.Positive, mode.VSync == timing.Positive, mode.Preferred))
		}
		wantLines, kept[mode.Timing] = append(wantLines, mode.Name()), true
	}
	lines, timings := m.loadEDID(t, data)
	if !slices.Equal(lines, wantLines) {
		t.Errorf("sysfs has\n%v, not\n%v, for %x", lines, wantLines, data)
	}
	if extra, missing := without(timings, wantTimings), without(wantTimings, timings); len(extra)+len(missing) > 0 {
		t.Errorf("the card has %q, and lacks %q, for %x", extra, missing, data)
	}

	list := offer.Infer(offer.Input{EDID: data, Lines: lines, Kernel: m.release, Driver: "bochs-drm", ConnectorType: "Virtual"})
	for _, mode := range core.Modes {
		isKept := slices.ContainsFunc(core.Modes, func(other kernelmodes.Mode) bool {
			return m.kernel.bochsKeeps(&other) && kernelmodes.SameTiming(other.Timing, mode.Timing)
		})
		if answer := list.Of(mode.Sent()); answer.State != offer.Unknown && isKept != (answer.State == offer.Offered) {
			t.Errorf("%s is on the card: %t, but the answer is %+v", mode.Timing, isKept, answer)
		}
	}
}

func without(all, some []string) []string {
	return slices.DeleteFunc(slices.Clone(all), func(text string) bool { return slices.Contains(some, text) })
}
