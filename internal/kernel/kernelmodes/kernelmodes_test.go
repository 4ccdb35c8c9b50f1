package kernelmodes_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"displayd/internal/edid"
	"displayd/internal/edid/edidtest"
	"displayd/internal/kernel/kernelmodes"
	"displayd/internal/video/timing"
)

// The expected lists follow from Linux 6.12's drm_edid.c. test/vm and the reference test hold the same rules against real kernels.

const (
	panelSpec = "interface = 'dp'\nmodes = ['2880x1800@60', '2880x1800@144']\n"
	tvSpec    = "interface = 'hdmi'\nmodes = ['vic:16', 'vic:6', 'vic:19', 'vic:32']\n"

	atProduct, atInput, atFeatures, atStandard, atFirstFlags, atExtensions = 0x08, 0x14, 0x18, 0x26, 0x47, 0x7e
)

// summary names each mode, and its stereo layout by number.
func summary(list *kernelmodes.List) string {
	var names []string
	for _, m := range list.Modes {
		name := m.String()
		if m.Preferred {
			name += "*"
		}
		if m.Stereo != kernelmodes.NoStereo {
			name += fmt.Sprint("/", m.Stereo)
		}
		names = append(names, name)
	}
	return strings.Join(names, " ")
}

func withExtension(data []byte, block ...byte) []byte {
	data = edidtest.Patch(data, atExtensions, data[atExtensions]+1)
	return edidtest.Patch(append(data, make([]byte, edid.BlockSize)...), len(data), block...)
}

func spoiled(data []byte, offset int) []byte {
	data = slices.Clone(data)
	data[offset]++
	return data
}

func TestModes(t *testing.T) {
	tv := edidtest.Build(t, tvSpec)
	monitor := edidtest.Build(t, "interface = 'dvi'\nmodes = ['dmt:0x23', 'dmt:0x24']")
	// An HDMI block with 3D_present, top-and-bottom for the first VIC, and side-by-side for the second.
	stereo := withExtension(monitor, 2, 3, 21, 0, 0x42, 16, 19, 0x6d, 3, 0x0c, 0, 0x10, 0, 0, 0, 0x20, 0x80, 3, 0x06, 0x18, 0x10)
	for name, test := range map[string]struct {
		data []byte
		want string
	}{
		"fractional rates, a VIC beside its detailed timing, and halved widths": {
			tv, "1920x1080@60* 1920x1080@60 1920x1080@59.94 1920x1080@24 1920x1080@23.98 1280x720@50 720x480i@60 720x480i@59.94 640x480@60 640x480@59.94",
		},
		"an analog EDID loses its VICs but not its fractional rates": {
			edidtest.Patch(tv, atInput, 0), "1920x1080@60* 1920x1080@59.94 640x480@60 640x480@59.94",
		},
		"a standard timing whose size and rate are there already": {
			edidtest.Patch(monitor, atStandard, 0x81, 0x80), "1280x1024@60.02* 1280x1024@75.02 640x480@59.94",
		},
		"continuous frequency": {
			edidtest.Patch(edidtest.Build(t, "interface = 'vga'\nmodes = ['dmt:0x09', 'dmt:0x06']"), atFeatures, 0x0b),
			"800x600@60.32* 640x480@75 640x480@72.81 640x480@59.94",
		},
		"a Medion prefers its largest mode at 75 Hz": {
			edidtest.Patch(monitor, atProduct, 0x34, 0xa4, 0xb8, 0x07), "1280x1024@75.02* 1280x1024@60.02 640x480@59.94",
		},
		"stereo": {
			stereo, "1280x1024@60.02* 1920x1080@60 1920x1080@60/2 1920x1080@59.94 1920x1080@59.94/2 1280x1024@75.02 " +
				"1280x720@50 1280x720@50/2 1280x720@50/1 1280x720@50/3 640x480@60 640x480@59.94",
		},
		"a refused EDID": {spoiled(tv, 0x7f), "1024x768@60 800x600@60.32 800x600@56.25 848x480@60 640x480@59.94"},
	} {
		if got := summary(predict(t, test.data)); got != test.want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, test.want)
		}
	}
}

func TestOmissions(t *testing.T) {
	panel, tv := edidtest.Build(t, panelSpec), edidtest.Build(t, tvSpec)
	base, displayID := panel[:edid.BlockSize], panel[len(panel)-edid.BlockSize:]
	panel = withExtension(edidtest.Patch(base, atExtensions, 0), displayID...)
	badSection := edidtest.Patch(panel, edid.BlockSize+3, displayID[3]+1)
	for name, test := range map[string]struct {
		data []byte
		want string
	}{
		"none":                           {panel, ""},
		"a CTA checksum is forgiven":     {spoiled(tv, 0xff), ""},
		"a block's checksum":             {spoiled(panel, 0xff), "2880x1800@144 bad-checksum 1"},
		"a DisplayID section's checksum": {badSection, "2880x1800@144 bad-checksum 1"},
		"a bad section takes the next one with it": {
			withExtension(withExtension(edidtest.Patch(base, atExtensions, 0), 0x70, 0x20, 0, 0, 0, 1), displayID...), "2880x1800@144 bad-checksum 1",
		},
		"a stereo flag": {edidtest.Patch(edidtest.Build(t, "interface = 'dvi'\nmodes = ['1600x1000@60']"), atFirstFlags, 0x3a), "1600x1000@60 stereo-timing 0"},
		"VICs on VGA":   {edidtest.Patch(edidtest.Build(t, "interface = 'hdmi'\nmodes = ['vic:16', 'vic:19']"), atInput, 0), "1280x720@50 analog-or-old-edid 1"},
		"1152x870":      {edidtest.Build(t, "interface = 'vga'\nmodes = ['dmt:0x23', '1152x870@75']"), "1152x870@75.06 ignored-timing 0"},
	} {
		var got []string
		for _, o := range predict(t, test.data).Omissions() {
			got = append(got, fmt.Sprintf("%s %s %d", o.Timing, o.Reason, o.Block))
		}
		if strings.Join(got, ", ") != test.want {
			t.Errorf("%s: got %q, want %q", name, got, test.want)
		}
	}
}

func TestSignsOfARemovedBlock(t *testing.T) {
	base := edidtest.Build(t, "interface = 'dvi'\nmodes = ['dmt:0x23']")
	for name, test := range map[string]struct {
		data  []byte
		block int
	}{
		"the count":              {edidtest.Patch(base, atExtensions, 1), 1},
		"an HDMI Forum override": {withExtension(base, 2, 3, 7, 0, 0xe2, 0x78, 2), 2},
		"a block map":            {withExtension(withExtension(base, 0xf0, 0x02, 0x70), 2, 3, 4), 3},
	} {
		want := []kernelmodes.Fault{{Reason: kernelmodes.MissingBlock, Block: test.block, Lost: test.block}}
		if got := predict(t, test.data).Faults; !slices.Equal(got, want) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestSpellingsAreInverse(t *testing.T) {
	for entry := range timing.VICs() {
		held := kernelmodes.AsHeld(entry.Timing)
		if held.Width*entry.PixelRepetition != entry.Timing.Width || kernelmodes.AsSent(held) != entry.Timing {
			t.Errorf("VIC %d is held as %v and sent as %v", entry.VIC, held, kernelmodes.AsSent(held))
		}
	}
}

func TestTooManyModesAreRefused(t *testing.T) {
	data := edidtest.Build(t, panelSpec)[:edid.BlockSize]
	data = edidtest.Patch(data, atExtensions, 0)
	for n := range 200 {
		block := []byte{2, 3, 4, 0}
		for i := range 6 {
			block = append(append(block, byte(n), byte(10+i)), data[0x38:0x48]...)
		}
		data = withExtension(data, block...)
	}
	if _, err := kernelmodes.Predict(edidtest.Decode(t, data)); err == nil {
		t.Error("1,200 modes were taken")
	}
}

func BenchmarkPredict(b *testing.B) {
	e := edidtest.Decode(b, edidtest.Example(b, "hdmi21-tv"))
	for b.Loop() {
		if _, err := kernelmodes.Predict(e); err != nil {
			b.Fatal(err)
		}
	}
}
