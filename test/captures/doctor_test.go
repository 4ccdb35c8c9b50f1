package captures_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"displayd/internal/doctor"
	"displayd/internal/support/reference"
)

func TestReferenceCapturesGetAdviceThatWorks(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]struct {
		// warnings has each one's code, with the modes to set by their pixel clocks.
		warnings []string
		says     string
	}{
		"dock-opposite-advice": {[]string{"shared-link-full"}, "The modes in use fit"},
		"dock-both-faster":     {[]string{"faster-mode-offered card0-DP-4=533"}, "exactly 59.997 Hz"},
		"4k30-pick-slower":     {[]string{"held-back"}, "That gives 3840x2160 at 60 Hz"},
		"4k30-pick-slower-420": {[]string{"held-back"}, "That gives 3840x2160 at 60 Hz"},
		"4k30-healthy":         {[]string{"held-back"}, "That gives 3840x2160 at 60 Hz"},
		"said-twice":           {[]string{"held-back card0-DP-1=533"}, "6 bits a colour"},
	} {
		capture := reference.Path(t, "corpus/captures/"+name+".tar.gz")
		var report doctor.Report
		must(t, json.Unmarshal([]byte(run(t, "doctor", "--json", "--root", capture).Stdout), &report))
		var warnings []string
		for _, f := range report.Findings {
			// Whether the TV's input is set slow is a second fault, beside the GPU's HDMI.
			if f.Severity == doctor.Info || f.Code == doctor.InputLimited {
				continue
			}
			warning := string(f.Code)
			for _, action := range f.Actions {
				warning += fmt.Sprintf(" %s=%d", action.Connector, action.Mode.PixelClock/1000)
			}
			warnings = append(warnings, warning)
		}
		text := strings.Join(strings.Fields(run(t, "doctor", "--root", capture).Stdout), " ")
		if !slices.Equal(warnings, want.warnings) || !strings.Contains(text, want.says) || !strings.HasPrefix(text, "Another machine: Linux ") {
			t.Errorf("%s: got %q, want %q with %q:\n%s", name, warnings, want.warnings, want.says, text)
		}
	}
}
