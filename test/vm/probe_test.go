//go:build vm

package vm

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"displayd/internal/kernel/kms"
	"displayd/internal/probe"
)

// probing holds the read of the card node against the kernel. Nothing else may have a card open.
func probing(t *testing.T, m *machine) {
	m.root(t, "install /mnt/checkout/bin/displayd /usr/local/bin/")
	defer m.root(t, "rm -rf /usr/local/bin/displayd /run/displayd")
	// On the Bochs card, a television whose modes have fractional rates too, and differ in aspect ratio.
	m.root(t, "mkdir -p /lib/firmware/edid; displayd edid build --interface hdmi -o /lib/firmware/edid/tv.bin"+
		" --mode 1920x1080@60 --mode vic:4 --mode vic:2 --mode vic:3 --mode 1232x704@75")
	m.overrideEDID(t, "Virtual-4:edid/tv.bin")
	m.eventually(t, "cmp /lib/firmware/edid/tv.bin /sys/class/drm/"+bochsOutput+"/edid; udevadm settle")

	m.runEach(t, []step{{"no master", probeOpensNoCard}, {"race", probeRaces}, {"another master", probeReadsBesideAMaster}})
}

// tracedProbe returns the output of a probe, with its exit status last, and the files and ioctls that it used.
func (m *machine) tracedProbe(t *testing.T, arguments string) (output, trace string) {
	t.Helper()
	output = m.root(t, "status=0; strace -f -qq -e trace=%file,ioctl -e signal=none -o /run/probe.trace"+
		" displayd probe --timeout 2m "+arguments+" || status=$?; echo $status")
	return output, m.root(t, "cat /run/probe.trace")
}

var cardOpen = regexp.MustCompile(`open\w*\(.*"/dev/dri/`)

func probeOpensNoCard(t *testing.T, m *machine) {
	// To open and close a card that has no other client would light its console again.
	const dpms = "cat /sys/class/drm/card0-Virtual-1/dpms"
	m.root(t, "echo 4 >/sys/class/graphics/fb0/blank")
	defer m.root(t, "echo 0 >/sys/class/graphics/fb0/blank")
	expect(t, "the blanked console", m.root(t, dpms), "Off")

	output, trace := m.tracedProbe(t, "")
	// The console is on the virtio card, so the Bochs card is dark.
	expectIn(t, output, kms.ErrNoMaster.Error(), kms.ErrNothingLit.Error())
	expect(t, "the exit status", output[len(output)-1:], "2")
	expectIn(t, trace, `"/dev/fb0", O_RDONLY`, "FBIO_WAITFORVSYNC")
	expect(t, "the opens of a card", len(cardOpen.FindAllString(trace, -1)), 0)
	expect(t, "the console after the probe", m.root(t, dpms), "Off")
}

func probeRaces(t *testing.T, m *machine) {
	output := m.root(t, testProgram(t, "internal/kernel/kms")+" -test.v -test.run '^TestRace$' -card card0")
	expectIn(t, output, "--- PASS: TestRace ")
	t.Log(output)
}

func probeReadsBesideAMaster(t *testing.T, m *machine) {
	monitors := []struct{ connector, driver, size string }{
		{"card0-Virtual-1", "virtio_gpu", "1024x768"},
		{bochsOutput, "bochs-drm", "1232x704"},
	}
	for _, monitor := range monitors {
		card, name, _ := strings.Cut(monitor.connector, "-")
		// modetest stays master, in that mode, until its input ends.
		m.root(t, fmt.Sprintf("systemd-run --collect --unit=%s sh -c 'sleep infinity | modetest -M %s -s %s:%s'", card, monitor.driver, name, monitor.size))
		defer m.root(t, "systemctl stop "+card)
		m.eventually(t, fmt.Sprintf(`grep 'mode: "%s"' /sys/kernel/debug/dri/%s/state`, monitor.size, strings.TrimPrefix(card, "card")))
	}
	const masters = `awk '$4 == "y" { print $1, $2 }' /sys/kernel/debug/dri/0/clients /sys/kernel/debug/dri/1/clients`
	before := m.root(t, masters)
	expect(t, "the cards that modetest is master of", strings.Count(before, "modetest"), 2)

	output, trace := m.tracedProbe(t, "--json")
	expect(t, "the masters after the probe", m.root(t, masters), before)
	expect(t, "the opens of a card", len(cardOpen.FindAllString(trace, -1)), 2)
	text, status, _ := strings.Cut(output, "\n")
	expect(t, "the exit status of "+text, status, "0")
	var reply struct{ Connectors []probe.Record }
	if err := json.Unmarshal([]byte(text), &reply); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	expect(t, "the number of records", len(reply.Connectors), len(monitors))

	for i, monitor := range monitors {
		record := reply.Connectors[i]
		expect(t, "the connector", record.Connector, monitor.connector)
		expect(t, "the reason to skip the card", record.CardSkipped, "")
		var sizes, timings []string
		for _, mode := range record.Card.Modes {
			sizes = append(sizes, fmt.Sprintf("%dx%d", mode.Width, mode.Height))
			timings = append(timings, fmt.Sprint(mode.Width, mode.HSyncStart, mode.HSyncEnd, mode.HTotal,
				mode.Height, mode.VSyncStart, mode.VSyncEnd, mode.VTotal, int(mode.PixelClock)))
		}
		t.Logf("%s has %d modes", monitor.connector, len(sizes))
		expect(t, "the list of sizes", strings.Join(sizes, "\n"), m.root(t, "cat /sys/class/drm/"+monitor.connector+"/modes"))
		// A line is "#0 1280x800 74.99", the eight numbers of a modeline, and the clock. -a shows the aspect ratios.
		expect(t, "the list of timings", strings.Join(timings, "\n"),
			m.root(t, "modetest -a -c -M "+monitor.driver+` | awk '$1 ~ /^#[0-9]/ { print $4, $5, $6, $7, $8, $9, $10, $11, $12 }'`))
		if record.Card.Current == nil {
			t.Fatalf("%s has no mode in use", monitor.connector)
		}
		expect(t, "the size in use", fmt.Sprintf("%dx%d", record.Card.Current.Width, record.Card.Current.Height), monitor.size)
		expect(t, "the link's status", record.LinkStatus(), kms.LinkGood)
	}

	output = m.root(t, "displayd probe --timeout 2m Virtual-4")
	t.Log(output)
	expectIn(t, output, "Mode in use  1232x704@", "1920x1080 at 60, 59.94 Hz", "/run/displayd/"+bochsOutput+".json")
	expectIn(t, m.user(t, "! displayd probe Virtual-4 2>&1"), "with sudo")
}
