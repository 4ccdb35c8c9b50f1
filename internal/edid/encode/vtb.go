package encode

import (
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/listed"
)

// StandardSize is the length of a standard timing.
const StandardSize = 2

// UnusedStandard fills a standard timing slot that names nothing.
const UnusedStandard = "\x01\x01"

// VTB is the content of a video timing block extension.
type VTB struct {
	Detailed []Descriptor
	CVTCodes [][listed.CVTCodeSize]byte
	Standard [][StandardSize]byte
}

// Block lays the extension out, and returns false if it has no room for it all.
func (e VTB) Block() (Block, bool) {
	const version = 1
	body := []byte{byte(edid.TagVTB), version, byte(len(e.Detailed)), byte(len(e.CVTCodes)), byte(len(e.Standard))}
	for _, detailed := range e.Detailed {
		body = slices.Concat(body, detailed[:])
	}
	for _, code := range e.CVTCodes {
		body = slices.Concat(body, code[:])
	}
	for _, code := range e.Standard {
		body = slices.Concat(body, code[:])
	}
	var block Block
	copied := copy(block[:edid.AtChecksum], body)
	return block, copied == len(body)
}
