package e2e

import (
	"strings"
	"testing"

	"displayd/internal/demo"
	"displayd/internal/kernel/drm/fakesys"
)

func TestEveryCommandTakesTheNamesThatPeopleHave(t *testing.T) {
	t.Parallel()
	const port = "card0-HDMI-A-1"
	bed := newTestbed(t)
	bed.addCard("card0")
	bed.set(port, bed.monitor("Desk 2.0, #1"))
	bed.set("card0-DP-1", bed.monitor("Twin"))
	bed.set("card0-DP-2", bed.monitor("Twin"))
	bed.set("card0-DP-3", fakesys.Connector{})
	bed.set("card0-eDP-1", bed.sample(demo.LaptopPanel))
	bed.saveConfig("[[limit]]\nconnector = \"HDMI-1\"\npart = \"cable\"\nlink = \"tmds-340\"\n")
	bed.serve()
	mustContain(t, bed.property(port, "Limits"), "tmds-340")
	bed.expectProperty(port, "GnomeName", `s "HDMI-1"`)
	shown := parseJSON[struct {
		Model, Identity, Fingerprint string
		MakeModelSerial              string `json:"make_model_serial"`
	}](t, bed.client("show", port, "--json"))
	mustContain(t, shown.MakeModelSerial, " Desk 2.0, #1 ")

	// Each way to ask, and what its answer has if it means that port.
	ask := func(name string) map[string]string {
		answers := map[string]string{}
		for way, args := range map[string][]string{
			port + " from the daemon": {"show", name, "--bus", string(bed.address)},
			port + " from sysfs":      {"modes", name, "--json", "--root", bed.folder},
			port + " for doctor":      {"doctor", name, "--json", "--bus", string(bed.address)},
			port + " for probe":       {"probe", name, "--root", bed.folder},
			port + " as a stream":     {"check-shared", "--link", "dp1.4", name + "=1920x1080@60", "--json", "--bus", string(bed.address)},
			"Desk for decode":         {"edid", "decode", name, "--root", bed.folder},
		} {
			answers[way], _ = bed.run(bed.program, args...)
		}
		answers["HDMI_A_1 on the bus"], _ = bed.run("busctl", "--address="+string(bed.address), "call", busName, managerPath, managerIface, "FindConnector", "s", name)
		return answers
	}
	for _, name := range []string{"HDMI-1", "hdmi1", strings.ToUpper(shown.Model), shown.Identity, shown.Fingerprint, shown.MakeModelSerial} {
		for way, answer := range ask(name) {
			if want, _, _ := strings.Cut(way, " "); !strings.Contains(answer, want) || strings.Contains(answer, "unknown connector") {
				t.Errorf("%q does not give %s:\n%s", name, way, answer)
			}
		}
	}
	for name, refusal := range map[string][]string{
		"Twin":          {"more than one monitor", "card0-DP-1 (", "card0-DP-2 ("},
		"DisplayPort-0": {"X drivers", "card0-DP-1 (", "card0-DP-2 (", "card0-DP-3"},
		"DisplayPort-1": {"X drivers"},
		"HDMI-A-0":      {"X drivers", port},
	} {
		for _, answer := range ask(name) {
			mustContain(t, answer, refusal...)
		}
	}
}
