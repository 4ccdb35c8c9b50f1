package doctor

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"displayd/internal/check"
	"displayd/internal/edid"
	"displayd/internal/explain"
	"displayd/internal/machine"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// Hz names a refresh rate as display settings do, as in "144 Hz" or "23.98 Hz".
func Hz(hz float64) string {
	if whole := math.Round(hz); math.Abs(hz-whole) <= hz/400 {
		hz = whole
	}
	return strconv.FormatFloat(math.Round(hz*100)/100, 'f', -1, 64) + " Hz"
}

func heldBack(e *examination) []Finding {
	if e.best == nil || !e.best.Verdict.Refuses() {
		return nil
	}
	step := e.best.Step
	step.Advice = cmp.Or(step.Advice, "Pick a slower mode in the display settings.")
	return found(Warning, HeldBack, e.best.Summary, step)
}

func fasterModeOffered(e *examination) []Finding {
	current := e.State.Current
	if e.best == nil || current == nil || e.isHeadset() {
		return nil
	}
	inUse := current.Mode.Timing()
	faster := e.fasterOffers(inUse)
	if len(faster) == 0 {
		return nil
	}
	message := func(t timing.Timing) string {
		return fmt.Sprintf("It %s at %s, and the driver offers %s at the same size", runs(current), Hz(inUse.RefreshHz()), Hz(t.RefreshHz()))
	}
	pick := func(t timing.Timing) string { return "Pick " + Hz(t.RefreshHz()) + " in the display settings" }
	// A rate with no drawback comes first. One that has a drawback is only suggested, unless the present rate is too slow for a desktop.
	for _, t := range faster {
		if e.drawbackOf(t) == "" {
			return found(Warning, FasterModeOffered, message(t)+".", advise(pick(t)+"."))
		}
	}
	t, severity := faster[0], Info
	if inUse.RefreshHz() < check.UsableHz {
		severity = Warning
	}
	return found(severity, FasterModeOffered, message(t)+", but "+e.drawbackOf(t)+".", advise(pick(t)+" if smooth motion matters more."))
}

// fasterOffers returns the listed modes of a size that are offered at a higher rate, the fastest first.
func (e *examination) fasterOffers(inUse timing.Timing) (faster []timing.Timing) {
	if e.Target.EDID == nil {
		return nil
	}
	offered := e.Target.Offers.Offered()
	for _, t := range offered {
		sameSize := t.Width == inUse.Width && t.Height == inUse.Height && !t.Interlaced
		if sameSize && t.RefreshHz() > inUse.RefreshHz() && !check.SameRate(t, inUse) && e.listed(t) != nil {
			faster = append(faster, t)
		}
	}
	slices.SortStableFunc(faster, func(a, b timing.Timing) int { return cmp.Compare(b.RefreshHz(), a.RefreshHz()) })
	return faster
}

// listed returns the monitor's own mode of that size and rate, or nil.
func (e *examination) listed(t timing.Timing) *edid.Mode {
	for i := 0; e.Target.EDID != nil && i < len(e.Target.EDID.Modes); i++ {
		if m := &e.Target.EDID.Modes[i]; m.SizeName() == t.SizeName() && check.SameRate(m.Timing, t) {
			return m
		}
	}
	return nil
}

// drawbackOf says what an offered mode is known to cost, as a clause, or "".
func (e *examination) drawbackOf(t timing.Timing) string {
	if answer := judge(&e.Target, t.Modeline(), check.Options{Encoding: pixel.RGB}); answer != nil && answer.Verdict.Refuses() {
		if leaner := leanerFormat(answer); leaner.Encoding != "" {
			return "only in " + leaner.String()
		}
		return "only with less colour"
	}
	if !e.Target.HasDock() {
		return ""
	}
	streams := []check.Stream{{Target: e.Target, Mode: t.Modeline()}}
	for _, other := range connectedTo(e.Target.Card, e.all) {
		if other != e.Output && other.State.Current != nil && other.Target.HasDock() && other.Target.MayShareDockWith(&e.Target) {
			streams = append(streams, check.Stream{Target: other.Target, Mode: other.State.Current.Mode.Timing().Modeline()})
		}
	}
	if shared, err := check.Shared(link.Link{}, streams, check.Options{}); err == nil && shared.SlotsShort > 0 && !shared.Verdict.Passes() {
		return "uncompressed it does not fit beside the dock's other monitors"
	}
	return ""
}

func leanerFormat(a *explain.Answer) pixel.Format {
	for _, reason := range a.Reasons {
		if reason.Code == check.LeanerFormat {
			return reason.Format()
		}
	}
	return pixel.Format{}
}

func runs(current *machine.ModeInUse) string {
	if current.Probed {
		return "ran, when it was probed,"
	}
	return "runs"
}

func reducedColour(e *examination) []Finding {
	current := e.State.Current
	if e.best == nil || current == nil || e.Target.EDID == nil {
		return nil
	}
	const slower = "For full colour, pick a lower refresh rate in the display settings."
	depth := cmp.Or(e.Target.Offers.ForcedDepth(), e.Target.EDID.Capabilities.Input.Depth)
	isDeeper := depth > 6 || depth == 0 && !e.Target.IsBuiltIn()
	inRGB := judge(&e.Target, current.Mode.Timing().Modeline(), check.Options{Encoding: pixel.RGB})
	switch {
	case current.Depth == 6 && isDeeper:
		step := advise(slower)
		if inRGB != nil && inRGB.Verdict == check.Fits {
			step = advise("The link has room for 8 bits, so raise the depth (max bpc) in the compositor's settings.")
		}
		return found(Warning, ReducedColour, "The picture "+runs(current)+" at 6 bits a colour, though the monitor takes more.", step)
	case current.Encoding == pixel.YCbCr420 || current.Encoding == pixel.YCbCr422:
		return found(Warning, ReducedColour, "The picture is sent as "+current.Encoding.Label()+", which blurs coloured text.", advise(slower))
	case inRGB != nil && inRGB.Verdict.Refuses() && leanerFormat(inRGB).Encoding != "":
		return found(Warning, ReducedColour, inRGB.Summary+" It can only run in "+leanerFormat(inRGB).String()+".", advise(slower))
	default:
		return nil
	}
}

func modeInUseNotKnown(e *examination) []Finding {
	gap := e.State.Gap
	if e.best == nil || e.State.Current != nil || e.State.Off {
		return nil
	}
	message, step := "The mode in use is not known.", explain.Step{Advice: "Read it from the card with a probe.", Command: "sudo displayd probe"}
	if gap != "" {
		message = "The mode in use is not known: " + gap.Reason() + "."
	}
	switch {
	case gap == machine.Suspended:
		step = advise("Ask again while the monitor is on.")
	case gap.Advice() != "" && gap.Advice() != step.Command:
		step = explain.Step{Advice: "Let displayd read the driver's own figures.", Command: gap.Advice()}
	}
	return found(Info, NotKnown, message, step)
}

// bestNotKnown is silent about a best mode that is on the screen, unless a fault hides its format.
func bestNotKnown(e *examination) []Finding {
	if e.best == nil || e.best.Verdict != check.Unknown || e.best.InUse && e.best.Command == "" {
		return nil
	}
	return found(Info, NotKnown, e.best.Summary, e.best.Step)
}
