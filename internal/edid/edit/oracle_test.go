package edit_test

import (
	"bytes"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"displayd/internal/edid/edit"
	"displayd/internal/edid/finding"
	"displayd/internal/support/reference"
)

var numbers = regexp.MustCompile(`0x[0-9a-f]+|[0-9.]+`)

// failures returns what edid-decode fails an EDID for, without the numbers.
func failures(t *testing.T, data []byte) (lines []string) {
	t.Helper()
	command := exec.Command("edid-decode", "--check", "--skip-hex-dump", "-")
	if command.Err != nil {
		t.Skip(command.Err)
	}
	command.Stdin = bytes.NewReader(data)
	report, _ := command.CombinedOutput()
	_, list, _ := strings.Cut(string(report), "\nFailures:\n")
	for line := range strings.Lines(list) {
		if strings.HasPrefix(line, "  ") && !strings.HasPrefix(line, "   ") {
			lines = append(lines, numbers.ReplaceAllString(strings.TrimSpace(line), "N"))
		}
	}
	return lines
}

// saidBy holds, for words of a failure of edid-decode, the findings by which an edit owns up to it.
var saidBy = map[string][]finding.Code{
	"timings are missing in the established": {"cta-vga-missing"},
	"Non-printable character":                {"string-ascii", "string-end"},
	"at least one preferred timing":          {"displayid-preferred"},
	"descriptor ordering":                    {"descriptor-order"},
	"out of range of the Monitor Ranges":     {"mode-out-of-range"},
	"native interlaced timing":               {"native-mixed"},
	"native progressive resolution":          {"displayid-native"},
	"other than detailed timings":            {"descriptor-version"},
	"requires EDID N instead":                {"hdmi-edid-version"},
	"maximum HDMI TMDS clock":                {"hdmi-tmds-exceeded"},
	"no Basic Audio support":                 {"basic-audio"},
}

// TestCorpusEditsOwnUpToNewFailures gives each EDID three of the edits in turn, since edid-decode takes its time.
func TestCorpusEditsOwnUpToNewFailures(t *testing.T) {
	t.Parallel()
	requests := []edit.Request{
		{Add: specs(t, "1600x1000@57")}, {Add: specs(t, "3840x2160@165")}, {Prefer: &specs(t, "2560x1440@165")[0]},
		{Remove: specs(t, "1920x1080")}, {DropYCbCr: true}, {Name: new("Renamed")},
	}
	for _, test := range featureEdits {
		requests = append(requests, edit.Request{Features: test.features})
	}
	unsaid := map[string][]string{}
	for number, record := range reference.Corpus(t) {
		known := failures(t, decode(t, record.Bytes).Data)
		for turn := range 3 {
			which := (3*number + turn) % len(requests)
			result, err := edit.Apply(record.Bytes, requests[which])
			if err != nil || len(result.Changes) == 0 {
				continue
			}
			for _, failure := range failures(t, result.Data) {
				if !slices.Contains(known, failure) && !ownsUp(result, failure) {
					unsaid[failure] = append(unsaid[failure], record.ID+": "+result.Changes[len(result.Changes)-1].Message)
				}
			}
		}
	}
	for failure, edits := range unsaid {
		t.Errorf("%d edits keep quiet about %q, as in %s", len(edits), failure, edits[0])
	}
}

func ownsUp(result edit.Result, failure string) bool {
	for words, codes := range saidBy {
		if strings.Contains(failure, words) && slices.ContainsFunc(result.Findings, func(f finding.Finding) bool { return slices.Contains(codes, f.Code) }) {
			return true
		}
	}
	return false
}
