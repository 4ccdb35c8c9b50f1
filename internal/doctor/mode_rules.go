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

// modeRules look at what each monitor could show, and what it does.
func modeRules() []Rule {
	return []Rule{
		{Code: TooManyMonitors, Doc: "More monitors are connected than the GPU can show at once.", Topic: Connections, onMachine: onEachCard(tooManyMonitors)},
		{Code: SharedLinkFull, Doc: "The preferred modes of a dock's monitors do not fit together.", Topic: Connections, onMachine: onEachCard(sharedLinkFull)},
		{Code: HeldBack, Doc: "The monitor's best mode cannot be had in full colour.", Topic: Modes, Needs: AMonitor, onConnector: heldBack},
		{Code: FasterModeOffered, Doc: "The driver offers a faster rate at the size in use.", Topic: Modes, Needs: TheModeInUse, onConnector: fasterModeOffered},
		{Code: ReducedColour, Doc: "The picture runs at 6 bits on a deeper panel, or subsampled.", Topic: Colour, Needs: TheModeInUse, onConnector: reducedColour},
		{Code: NotKnown, Doc: "Something that could hide a fault cannot be seen.", Needs: AMonitor, onConnector: func(c *connection) []Finding {
			return append(modeInUseNotKnown(c), bestNotKnown(c)...)
		}},
	}
}

// Hz names a refresh rate as display settings do, as in "144 Hz" or "23.98 Hz".
func Hz(hz float64) string {
	if whole := math.Round(hz); math.Abs(hz-whole) <= hz/400 {
		hz = whole
	}
	return strconv.FormatFloat(math.Round(hz*100)/100, 'f', -1, 64) + " Hz"
}

func heldBack(c *connection) []Finding {
	if c.best == nil || !c.best.Verdict.Refuses() {
		return nil
	}
	step := c.best.Step
	step.Advice = cmp.Or(step.Advice, "Pick a slower mode in the display settings.")
	return found(Warning, c.best.Summary, step)
}

func fasterModeOffered(c *connection) []Finding {
	current := c.State.Current
	if c.best == nil || current == nil || c.isHeadset() {
		return nil
	}
	inUse := current.Mode.Timing()
	faster := c.fasterOffers(inUse)
	if len(faster) == 0 {
		return nil
	}
	message := func(t timing.Timing) string {
		return fmt.Sprintf("It %s at %s, and the driver offers %s at the same size", runs(current), Hz(inUse.RefreshHz()), Hz(t.RefreshHz()))
	}
	pick := func(t timing.Timing) string { return "Pick " + Hz(t.RefreshHz()) + " in the display settings" }
	// A rate with no drawback comes first. One that has a drawback is only suggested, unless the present rate is too slow for a desktop.
	for _, t := range faster {
		if c.drawbackOf(t) == "" {
			return found(Warning, message(t)+".", advise(pick(t)+"."))
		}
	}
	t, severity := faster[0], Info
	if inUse.RefreshHz() < check.UsableHz {
		severity = Warning
	}
	return found(severity, message(t)+", but "+c.drawbackOf(t)+".", advise(pick(t)+" if smooth motion matters more."))
}

// fasterOffers returns the listed modes of a size that are offered at a higher rate, the fastest first.
func (c *connection) fasterOffers(inUse timing.Timing) (faster []timing.Timing) {
	if c.Target.EDID == nil {
		return nil
	}
	offered := c.Target.Offers.Offered()
	for _, t := range offered {
		sameSize := t.Width == inUse.Width && t.Height == inUse.Height && !t.Interlaced
		if sameSize && t.RefreshHz() > inUse.RefreshHz() && !check.SameRate(t, inUse) && c.listed(t) != nil {
			faster = append(faster, t)
		}
	}
	slices.SortStableFunc(faster, func(a, b timing.Timing) int { return cmp.Compare(b.RefreshHz(), a.RefreshHz()) })
	return faster
}

// listed returns the monitor's own mode of that size and rate, or nil.
func (c *connection) listed(t timing.Timing) *edid.Mode {
	for i := 0; c.Target.EDID != nil && i < len(c.Target.EDID.Modes); i++ {
		if m := &c.Target.EDID.Modes[i]; m.SizeName() == t.SizeName() && check.SameRate(m.Timing, t) {
			return m
		}
	}
	return nil
}

// drawbackOf says what an offered mode is known to cost, as a clause, or "".
func (c *connection) drawbackOf(t timing.Timing) string {
	if answer := judge(&c.Target, t.Modeline(), check.Options{Encoding: pixel.RGB}); answer != nil && answer.Verdict.Refuses() {
		if leaner := leanerFormat(answer); leaner.Encoding != "" {
			return "only in " + leaner.String()
		}
		return "only with less colour"
	}
	if !c.Target.HasDock() {
		return ""
	}
	streams := []check.Stream{{Target: c.Target, Mode: t.Modeline()}}
	for _, other := range c.exam.monitors() {
		if other != c && other.Target.Card == c.Target.Card && other.State.Current != nil && other.Target.HasDock() && other.Target.MayShareDockWith(&c.Target) {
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

func reducedColour(c *connection) []Finding {
	current := c.State.Current
	if c.best == nil || current == nil || c.Target.EDID == nil {
		return nil
	}
	const slower = "For full colour, pick a lower refresh rate in the display settings."
	depth := cmp.Or(c.Target.Offers.ForcedDepth(), c.Target.EDID.Capabilities.Input.Depth)
	isDeeper := depth > 6 || depth == 0 && !c.Target.IsBuiltIn()
	inRGB := judge(&c.Target, current.Mode.Timing().Modeline(), check.Options{Encoding: pixel.RGB})
	switch {
	case current.Depth == 6 && isDeeper:
		step := advise(slower)
		if inRGB != nil && inRGB.Verdict == check.Fits {
			step = advise("The link has room for 8 bits, so raise the depth (max bpc) in the compositor's settings.")
		}
		return found(Warning, "The picture "+runs(current)+" at 6 bits a colour, though the monitor takes more.", step)
	case current.Encoding == pixel.YCbCr420 || current.Encoding == pixel.YCbCr422:
		return found(Warning, "The picture is sent as "+current.Encoding.Label()+", which blurs coloured text.", advise(slower))
	case inRGB != nil && inRGB.Verdict.Refuses() && leanerFormat(inRGB).Encoding != "":
		return found(Warning, inRGB.Summary+" It can only run in "+leanerFormat(inRGB).String()+".", advise(slower))
	default:
		return nil
	}
}

func modeInUseNotKnown(c *connection) []Finding {
	gap := c.State.Gap
	if c.best == nil || c.State.Current != nil || c.State.Off {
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
	return found(Info, message, step)
}

// bestNotKnown is silent about a best mode that is on the screen, unless a fault hides its format.
func bestNotKnown(c *connection) []Finding {
	if c.best == nil || c.best.Verdict != check.Unknown || c.best.InUse && c.best.Command == "" {
		return nil
	}
	return found(Info, c.best.Summary, c.best.Step)
}
