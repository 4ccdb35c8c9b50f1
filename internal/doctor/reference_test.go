package doctor

import (
	"slices"
	"strings"
	"testing"

	"displayd/internal/support/docpage"
)

func TestReferencePage(t *testing.T) {
	page := docpage.New("Findings", "These are the codes of `displayd doctor`, in the order of a report. A finding is left out where one of its causes explains it.")
	page.Table("Code", "When", "Causes that hide it")
	for _, rule := range Rules() {
		var causes []string
		for _, code := range rule.HiddenBy {
			causes = append(causes, docpage.Code(string(code)))
		}
		page.Row(docpage.Code(string(rule.Code)), rule.Doc, strings.Join(causes, ", "))
	}
	page.Check(t, "findings.md")
}

// A cause can hide only what runs after it.
func TestRulesAreWholeAndCausesComeFirst(t *testing.T) {
	rules := Rules()
	for i, rule := range rules {
		if rule.Doc == "" || (rule.onMachine == nil) == (rule.onConnector == nil) {
			t.Errorf("%s needs a doc and one function", rule.Code)
		}
		for _, later := range rules[i+1:] {
			if later.Code == rule.Code || slices.Contains(rule.HiddenBy, later.Code) {
				t.Errorf("%s must not come after %s", later.Code, rule.Code)
			}
		}
	}
}
