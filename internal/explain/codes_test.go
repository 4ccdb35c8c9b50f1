package explain

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"displayd/internal/check"
	"displayd/internal/edid"
	"displayd/internal/video/link"
)

func reasonCodes(t *testing.T) (codes []string) {
	source, err := os.ReadFile("../check/reason.go")
	if err != nil {
		t.Fatal(err)
	}
	for _, match := range regexp.MustCompile(`Code = "(.*)"`).FindAllStringSubmatch(string(source), -1) {
		codes = append(codes, match[1])
	}
	if len(codes) < 50 {
		t.Fatalf("found only %d codes", len(codes))
	}
	return codes
}

func TestEveryCodeHasWords(t *testing.T) {
	for _, code := range reasonCodes(t) {
		s := subject{target: &check.Target{EDID: &edid.EDID{}}, reasons: []check.Reason{{Code: check.Code(code), Part: link.Monitor}}}
		if message := s.message(&s.reasons[0]); message == "" && s.reasons[0].Code != check.NotOneLink || strings.Contains(message, "--") {
			t.Errorf("%s has the words %q", code, message)
		}
	}
}

func TestBoxNames(t *testing.T) {
	for name, want := range map[string]string{
		"dp1.1": "DisplayPort 1.1", "dp1.2": "DisplayPort 1.2", "dp-hbr3-x2": "DisplayPort 1.4 on two lanes", "dp40": "DisplayPort 2.1",
		"tmds-300": "HDMI 1.4", "hdmi2.0": "HDMI 2.0", "frl-3x6": "HDMI 2.1", "dvi-dual": "dual-link DVI",
	} {
		if l, err := link.Parse(name); err != nil || BoxName(l) != want {
			t.Errorf("%s is called %q, want %q (%v)", name, BoxName(l), want, err)
		}
	}
}
