package kernelmodes

import "displayd/internal/kernel/linux"

// Era is a run of kernels that make the same modes of an EDID.
type Era uint8

const (
	// FormulaOnRequest is up to Linux 6.1. It computes a standard timing that is no DMT only if the EDID asks for a formula.
	FormulaOnRequest Era = iota
	// FormulaAlways computes it for any EDID from version 1.2 on.
	FormulaAlways
	// DisplayIDFormulas also reads DisplayID's timings of types IX and X. Linux 7.3 does and 6.12 does not;
	// that 6.16 was the first is unchecked.
	DisplayIDFormulas
)

// EraOf goes by the kernel's version, and takes one that is not known for 6.12.
func EraOf(kernel linux.Kernel) Era {
	switch {
	case kernel.AtLeast(6, 16):
		return DisplayIDFormulas
	case kernel.AtLeast(6, 2) || !kernel.Known():
		return FormulaAlways
	default:
		return FormulaOnRequest
	}
}
