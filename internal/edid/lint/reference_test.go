package lint

import (
	"testing"

	"displayd/internal/edid"
	"displayd/internal/edid/finding"
	"displayd/internal/support/docpage"
)

func TestReferencePage(t *testing.T) {
	page := docpage.New("Lint rules", "These are the findings of `displayd edid lint`. An error breaks a standard, and a costly fault can cost a mode or a feature.")
	sectionFrom := map[finding.Code]string{
		edid.CodeHeader: "Structure", manufacturerLetters.Code: "Identity and parameters", finding.UnknownTiming: "Timings",
		descriptorOrder.Code: "Descriptors and strings", rangeMissing.Code: "Range limits", edid.CodeCTAOffset: "CTA-861",
		hdmiEDIDVersion.Code: "HDMI", edid.CodeDisplayIDVersion: "DisplayID",
	}
	for _, rule := range registry {
		if title, starts := sectionFrom[rule.Code]; starts {
			page.Section(title)
			page.Table("Code", "Severity", "Costly", "Meaning")
		}
		costly := ""
		if rule.Costly {
			costly = "yes"
		}
		page.Row(docpage.Code(rule.Code), string(rule.Severity), costly, rule.Summary)
	}
	page.Check(t, "lint-rules.md")
}
