// Package linux describes a running kernel: its version, and the parameters that concern displays.
package linux

import (
	"slices"
	"strconv"
	"strings"

	"displayd/internal/support/safetext"
)

// Kernel is a release of Linux as it was started. Its zero value is a kernel that is not known.
type Kernel struct {
	release             string
	major, minor, patch int
	// CommandLine has what the command line says about displays, in its order.
	CommandLine []Parameter
	// CommandLineKnown tells a command line that says nothing about displays from one that was not seen.
	CommandLineKnown bool
	// Modules has the values in force, which modprobe.d or a write to /sys/module may have set.
	Modules []Parameter
}

// ParseKernel reads a release as uname gives it, such as "6.12.9-amd64".
// Text that does not begin with a version gives the zero Kernel.
func ParseKernel(release string) Kernel {
	const longestRelease = 64
	release = strings.TrimSpace(release)
	version := strings.TrimSuffix(release, strings.TrimLeft(release, "0123456789."))
	var numbers []int
	for text := range strings.SplitSeq(version, ".") {
		number, err := strconv.ParseUint(text, 10, 16)
		if err != nil {
			break
		}
		numbers = append(numbers, int(number))
	}
	if len(numbers) < 2 || len(release) > longestRelease {
		return Kernel{}
	}
	return Kernel{release: safetext.Line(release), major: numbers[0], minor: numbers[1], patch: append(numbers, 0)[2]}
}

// Known tells whether the release is known.
func (k Kernel) Known() bool { return k.release != "" }

// AtLeast tells whether the kernel is known to be that version or a later one.
func (k Kernel) AtLeast(major, minor int) bool {
	return k.Known() && (k.major > major || k.major == major && k.minor >= minor)
}

// Version returns the release's numbers. Distributions that keep the third at 0 may have any stable patch.
func (k Kernel) Version() (major, minor, patch int) { return k.major, k.minor, k.patch }

// String returns the whole release, or "" where it is not known.
func (k Kernel) String() string { return k.release }

// Parameter returns the value of a parameter such as "amdgpu.dcfeaturemask": the
// one in force where that can be read, or else the last on the command line.
func (k Kernel) Parameter(name string) (value string, set bool) {
	for _, parameters := range [][]Parameter{k.Modules, k.CommandLine} {
		for _, p := range slices.Backward(parameters) {
			if p.Name == name {
				return p.Value, true
			}
		}
	}
	return "", false
}

// Equal tells whether two readings found the same.
func (k Kernel) Equal(other Kernel) bool {
	return k.release == other.release && slices.Equal(k.CommandLine, other.CommandLine) && slices.Equal(k.Modules, other.Modules)
}
