package edit

import (
	"errors"
	"fmt"

	"displayd/internal/edid/field"
	"displayd/internal/video/timing"
)

// The refusals that have a way on of their own.
var (
	errAnalog        = errors.New("the monitor's input is analog")
	errDamaged       = errors.New("the extension that would state it is damaged")
	errSlotsFull     = errors.New("the base block's four descriptors are all in use, and none can move to an extension")
	errNoLimits      = errors.New("EDID 1.0 has none")
	errNoCarrier     = errors.New("the EDID is neither HDMI's, nor an EDID 1.4 that names DisplayPort")
	errOnlyDisplayID = errors.New("only DisplayID can prefer this timing")
	errNoStandIn     = errors.New("no lesser mode is left to stand in for it there")
)

// lostMode is the error of a step that would take a mode with it.
type lostMode struct{ timing.Timing }

func (e lostMode) Error() string { return "it would lose the mode " + e.String() }

// sideEffect is the error of a step that would change more than it was asked to.
type sideEffect string

func (e sideEffect) Error() string { return "it would " + string(e) }

func sideEffectf(format string, args ...any) error { return sideEffect(fmt.Sprintf(format, args...)) }

// withWayOn adds to a refusal what the user can do about it. One that names the values that are allowed needs nothing.
func (d *draft) withWayOn(err error) error {
	const (
		build    = "'displayd edid build' makes a new EDID with the modes and features that you name"
		makeRoom = "--remove-mode, --drop-audio or --drop-hdr may make room"
	)
	var way string
	var lost lostMode
	var effect sideEffect
	switch {
	case errors.Is(err, errTooLong) && errors.Is(err, errOnlyDisplayID):
		way = "raise --max-bytes, or prefer another mode"
	case errors.Is(err, errTooLong):
		way = "raise --max-bytes, or else " + makeRoom
	case errors.Is(err, field.ErrNoRoom):
		way = makeRoom
	case errors.Is(err, errSlotsFull) && len(d.Capabilities.Texts) > 0:
		way = "--drop-texts frees those that hold a part number or another text"
	case errors.Is(err, errNoLimits):
		way = "nothing limits such a monitor, so --add-mode is enough to give it a mode"
	case errors.Is(err, errNoCarrier):
		way = "if the monitor is on HDMI, add --hdmi"
	case errors.Is(err, errNoStandIn):
		way = "--add-mode can supply one that you know to work"
	case errors.Is(err, errDamaged):
		way = "'displayd edid lint' shows how, and " + build
	case errors.As(err, &lost):
		way = "if you can do without that, add --remove-mode " + lost.String()
	case errors.As(err, &effect) && !d.namesPreferred():
		way = "the EDID marks no mode as preferred, so name one with --preferred"
	case errors.As(err, &effect), errors.Is(err, errAnalog), errors.Is(err, errSlotsFull):
		way = build
	default:
		return err
	}
	return fmt.Errorf("%w; %s", err, way)
}
