package offer

import (
	"displayd/internal/kernel/kernelmodes"
	"displayd/internal/video/timing"
)

// State says whether a driver offers a mode, in some format.
type State uint8

// The three answers.
const (
	Unknown State = iota
	Offered
	NotOffered
)

// Evidence is what a State rests on, as it is published.
type Evidence string

// An Unknown state has none.
const (
	ByList  Evidence = "list"  // the list that was read from the card
	ByCount Evidence = "count" // the number of lines with the mode's size
	BySize  Evidence = "size"  // no line has the mode's size
)

// Cause is a stable code for why a mode is not offered, or why that is not known.
type Cause string

// Why a mode is not offered. Only DriverCut says anything of the link or the GPU.
const (
	// DriverCut is a mode that the core made and the driver dropped.
	DriverCut Cause = "driver"
	NotInEDID Cause = "not-in-edid"
	// BadChecksum and DamagedBlock are modes that the EDID names where Linux does not read it.
	BadChecksum  Cause = "bad-checksum"
	DamagedBlock Cause = "damaged-block"
	// MissingBlock is a mode that the EDID does not name, though its missing block may.
	MissingBlock Cause = "missing-block"
	// IgnoredTiming is a sound timing that Linux makes no mode of.
	IgnoredTiming Cause = "ignored-timing"
)

// Why it is not known.
const (
	// NoEDID is also the cause of an absent size on a connector without one.
	NoEDID Cause = "no-edid"
	// OwnList is nvidia-drm, which does not use the core's list.
	OwnList      Cause = "own-list"
	EmptyList    Cause = "empty-list"
	ReplacedEDID Cause = "replaced-edid"
	// PartialList is a mode that is missing from a list which may not be whole.
	PartialList Cause = "partial-list"
	// ConsoleCut is a mode larger than the console, in a list that may be cut to that size.
	ConsoleCut Cause = "console-cut"
	// ScaledSize is a size that the driver adds by itself, and scales to the native timing.
	ScaledSize Cause = "scaled-size"
	// ListDiffers says that the lines are not what the model of the kernel and the driver gives.
	ListDiffers Cause = "list-differs"
	// AmbiguousCount says that some modes of the size are gone, but not which.
	AmbiguousCount Cause = "ambiguous-count"
)

// Answer is what is known of one mode.
type Answer struct {
	State    State
	Evidence Evidence
	// Cause is empty for a mode that is offered.
	Cause Cause
	// Reason and Block give the details where the cause lies in the EDID.
	Reason kernelmodes.Reason
	Block  int
	// Timing is the one that the answer is about, as sent. It differs from the one asked for
	// where Linux makes other numbers of what the EDID names, at the same size and rate.
	Timing timing.Timing
}
