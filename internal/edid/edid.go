// Package edid turns the bytes of an EDID into capabilities and modes.
package edid

import "displayd/internal/edid/finding"

// Limits of the format.
const (
	BlockSize = 128
	MaxBlocks = 256
)

// EDID is a decoded EDID. Its strings are safe to print and publish.
type EDID struct {
	// Data holds the declared blocks that are present, whole.
	Data []byte
	// Surplus counts the bytes that followed Data.
	Surplus int

	Capabilities Capabilities
	// Modes lists each timing once, the preferred one first.
	Modes []Mode
	// Findings are the faults of structure. Package lint adds the other rules.
	Findings []finding.Finding
}
