package gpu

import (
	"fmt"

	"displayd/internal/kernel/linux"
)

// Confidence says how far a fact can be relied on.
type Confidence uint8

const (
	// Unknown is for a fact that the tables lack.
	Unknown Confidence = iota
	// Unverified rests on reports. It may give a note, and never decides a verdict.
	Unverified
	// CarriedOver was read in an older kernel than this one, or this one is not
	// known. It decides a verdict until the machine shows otherwise.
	CarriedOver
	// Verified was read in the source, and holds for this kernel.
	Verified
)

// Fact is one limit or habit of a GPU or its driver. Its zero value is unknown.
type Fact[T any] struct {
	Value      T
	Confidence Confidence
}

// Known tells whether there is a value, verified or not.
func (f Fact[T]) Known() bool { return f.Confidence != Unknown }

// Verified tells whether the value was read in the source, of this kernel or an older one, and so may decide a verdict.
func (f Fact[T]) Verified() bool { return f.Confidence >= CarriedOver }

// CarriedOver tells whether the value must give way when the driver offers or runs something beyond it.
func (f Fact[T]) CarriedOver() bool { return f.Confidence == CarriedOver }

// Get returns the value, and whether it may decide a verdict.
func (f Fact[T]) Get() (value T, verified bool) { return f.Value, f.Verified() }

func (f Fact[T]) or(other Fact[T]) Fact[T] {
	if f.Known() {
		return f
	}
	return other
}

func parseVersion(text string) (linux.Kernel, error) {
	version := linux.ParseKernel(text)
	if !version.Known() {
		return version, fmt.Errorf("%q is no kernel version", text)
	}
	return version, nil
}

// confidenceUnder grades a fact that was last read in one kernel, for use under another.
func confidenceUnder(kernel, lastRead linux.Kernel) Confidence {
	major, minor, _ := lastRead.Version()
	if lastRead.Known() && (!kernel.Known() || kernel.AtLeast(major, minor+1)) {
		return CarriedOver
	}
	return Verified
}
