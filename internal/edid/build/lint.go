package build

import (
	"displayd/internal/edid"
	"displayd/internal/edid/finding"
)

// lint returns the findings of the finished EDID.
func (b *builder) lint(data []byte) []finding.Finding {
	decoded, _ := edid.Decode(data) // it has a header and a whole base block
	return append([]finding.Finding{}, decoded.Findings...)
}
