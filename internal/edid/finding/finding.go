// Package finding describes what is wrong or notable in an EDID, for the
// decoder and the linter alike.
package finding

// Severity says how much a finding matters.
type Severity string

// An Error breaks a standard; the others do not.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	Info    Severity = "info"
)

// Code names a rule. Programs match on it, so a released code never changes.
type Code string

// Finding is one remark about one place in an EDID.
type Finding struct {
	Severity Severity `json:"severity"`
	Code     Code     `json:"code"`
	Block    int      `json:"block"`
	// Offset counts from the start of Block.
	Offset  int    `json:"offset"`
	Message string `json:"message"`
}
