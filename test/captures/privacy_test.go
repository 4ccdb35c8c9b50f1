package captures_test

import (
	"strings"
	"testing"

	"displayd/internal/kernel/drm/fakesys"
)

func TestNothingPrivateLeaksThroughTheConfig(t *testing.T) {
	t.Parallel()
	const limit = "[[limit]]\npart = 'cable'\nlink = 'dp1.2'\n"
	for name, settings := range map[string]string{
		"a path in a home":         "[[edid]]\nconnector = 'HDMI-A-2'\nfile = '/home/secret/tv.bin'\n",
		"a missing file in a home": "[[edid]]\nconnector = 'HDMI-A-2'\nfile = '/home/secret/gone.bin'\n",
		"a missing file's serial":  "[[edid]]\nconnector = 'HDMI-A-2'\nfile = 'CN0SECRET4471.bin'\n",
		"another unit's serial":    "[[edid]]\nconnector = 'HDMI-A-2'\nfile = 'SECRET4471.bin'\n",
		"an identity as connector": limit + "connector = 'DEL-U2720Q-SECRET77'\n",
		"a refused identity":       limit + "connector = 'DEL-U2720Q_x-SECRET77'\n",
		"a serial as card":         limit + "card = '*SECRET77'\n",
		"an identity as driver":    limit + "driver = 'DEL-U2720Q-SECRET77'\n",
		"a key that is not known":  "secret = 1\n",
	} {
		m := fakesys.Machine(sampleMachine(t))
		tv := string(exampleEDID(t, "hdmi21-tv"))
		must(t, m.Write("etc/displayd/displayd.toml", settings), m.Write("home/secret/tv.bin", tv), m.Write("etc/displayd/SECRET4471.bin", tv))
		capture := captureOf(t, string(m))
		if text := strings.ToLower(unpackedText(t, capture)); strings.Contains(text, "secret") {
			t.Errorf("%s is in the capture", name)
		}
		model := func(root string) bool {
			return strings.Contains(run(t, "show", "HDMI-A-2", "--root", root).Stdout, "Cinema 65")
		}
		if model(capture) != model(string(m)) {
			t.Errorf("with %s, the capture has another monitor", name)
		}
	}
}

func TestOnlyDisplayParametersAreKept(t *testing.T) {
	t.Parallel()
	m := fakesys.Machine(sampleMachine(t))
	must(t, m.Write("proc/cmdline", "root=UUID=secret systemd.hostname=secret nomodeset drm.edid_firmware=DP-1:edid/V27K4H09318.bin\n"))
	text := unpackedText(t, captureOf(t, string(m)))
	if strings.Contains(text, "secret") || strings.Contains(text, "V27K4H09318") || !strings.Contains(text, "nomodeset drm.edid_firmware=DP-1:edid/") {
		t.Errorf("the capture holds:\n%q", strings.ReplaceAll(text, "\x00", ""))
	}
}

func TestACaptureOfACaptureStillSaysThatItsSerialsAreMadeUp(t *testing.T) {
	t.Parallel()
	got := run(t, "capture", "--root", captureOf(t, sampleMachine(t)), "--keep-serials", "-o", t.TempDir()+"/again.tar.gz")
	if !strings.Contains(got.Stdout, "made-up") {
		t.Errorf("got %+v", got)
	}
}
