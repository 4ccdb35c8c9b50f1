package posted

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"displayd/internal/edid"
	"displayd/internal/gpu"
	"displayd/internal/kernel/kernelmodes"
	"displayd/internal/kernel/linux"
	"displayd/internal/machine"
	"displayd/internal/video/timing"
)

// printedMode is a mode as a dump gives it.
type printedMode struct {
	// Timing is spelled as the kernel holds it, but X rounds the clock. With no clock, it has only a size.
	timing.Timing
	// hz is set in place of a clock, and rateError is by how much it may be off.
	hz, rateError float64
	// maybeX says that the dump does not tell whether the mode is the driver's or one that X added.
	maybeX bool
}

// parseModeline reads a clock in MHz, eight numbers and flags.
func parseModeline(modeline string) (printedMode, bool) {
	spec, err := timing.Parse("modeline " + modeline)
	if err != nil {
		return printedMode{}, false
	}
	resolved, err := spec.Resolve(nil, nil)
	return printedMode{Timing: kernelmodes.AsHeld(resolved.Timing)}, err == nil
}

// parseSizeAndRate reads a mode that is given with no timing, as "1920x1080i" and "59.94".
func parseSizeAndRate(size, rate string) (mode printedMode, ok bool) {
	size, mode.Interlaced = strings.CutSuffix(size, "i")
	width, height, _ := strings.Cut(size, "x")
	mode.Width, _ = strconv.Atoi(width)
	mode.Height, _ = strconv.Atoi(height)
	mode.hz, _ = strconv.ParseFloat(rate, 64)
	_, decimals, _ := strings.Cut(rate, ".")
	mode.rateError = math.Pow10(-len(decimals))
	return mode, mode.Width > 0 && mode.Height > 0 && mode.hz > 0
}

func (o *output) addMode(mode printedMode) {
	if len(o.modes) == maxModes {
		o.cut = true
		return
	}
	o.modes = append(o.modes, mode)
}

// among returns the timing that the mode stands for, if one of those that the EDID gives does.
func (m printedMode) among(known []timing.Timing) (best timing.Timing, found bool) {
	const clockError = 50 // kHz: old releases of xrandr print one decimal of MHz
	least := math.Inf(1)
	for _, t := range known {
		distance := math.Abs(t.RefreshHz()-m.hz) / m.rateError
		if m.PixelClock != 0 {
			same := t
			if same.PixelClock = m.PixelClock; !kernelmodes.SameTiming(same, m.Timing) {
				continue
			}
			distance = math.Abs(float64(t.PixelClock-m.PixelClock)) / clockError
		}
		if t.Width == m.Width && t.Height == m.Height && t.Interlaced == m.Interlaced && distance <= 1 && distance < least {
			best, found, least = t, true, distance
		}
	}
	return best, found
}

// fillModes gives a connector its list and its mode in use, without what X has added.
func (o *output) fillModes(c *machine.Connector, origin machine.Origin) {
	decoded, _ := edid.Decode(c.EDID) // the inventory reports one that is unreadable
	known := modesOf(decoded)
	exact := func(m printedMode) (timing.Timing, bool) {
		t, isKnown := m.among(known)
		if isKnown && (origin != machine.Modetest || m.PixelClock == 0) {
			return t, true
		}
		return m.Timing, isKnown
	}
	traits := gpu.TraitsOf(c.Driver, linux.Kernel{})
	canTellXModes := len(known) > 0 && !c.Properties.PartialEDID && !traits.OwnModeList
	p := &c.Properties
	for _, mode := range o.modes {
		t, isKnown := exact(mode)
		p.PartialList = p.PartialList || mode.PixelClock == 0
		addedByX := mode.maybeX && canTellXModes && !isKnown && !isMadeFromOwn(t, known)
		if t.PixelClock != 0 && !addedByX && !slices.Contains(p.Offered, t) {
			p.Offered = append(p.Offered, t)
		}
	}
	if o.current != nil {
		if t, _ := exact(*o.current); t.PixelClock != 0 {
			blanked := o.dpms != "" && o.dpms != "On"
			c.State.Current = &machine.ModeInUse{Mode: kernelmodes.AsSent(t).Report(), MaxDepth: o.maxDepth, Blanked: blanked}
		}
	}
	// Lists run from large to small, so one that breaks off lacks the EDID's last mode.
	endsEarly := o.mayBeCut && len(known) > 0 && !slices.Contains(p.Offered, known[len(known)-1])
	o.cut = o.cut || endsEarly && !c.BuiltIn() && !slices.ContainsFunc(p.Offered, func(t timing.Timing) bool { return t.Height <= 600 })
	p.PartialList = p.PartialList || o.cut || o.thinned || endsEarly || len(p.Offered) == 0 ||
		origin == machine.Xrandr && !traits.OwnModeList && xMayHaveDropped(decoded, known, p.Offered)
	for _, t := range p.Offered {
		if size := t.SizeName(); !p.PartialList && !slices.Contains(c.Modes, size) {
			c.Modes = append(c.Modes, size)
		}
	}
}

// modesOf returns what the kernel makes of an EDID, largest first, or nil.
func modesOf(decoded *edid.EDID) (known []timing.Timing) {
	if decoded == nil {
		return nil
	}
	core, err := kernelmodes.PredictIn(kernelmodes.DisplayIDFormulas, decoded) // the newest kernels make the most
	if err != nil {
		return nil
	}
	for _, m := range core.Modes {
		known = append(known, m.Timing)
	}
	return known
}

// isMadeFromOwn recognises the modes that amdgpu adds. Each has the clock and line of one of the
// monitor's, with a smaller picture in it or, for FreeSync's video rates, a longer frame.
func isMadeFromOwn(t timing.Timing, known []timing.Timing) bool {
	return slices.ContainsFunc(known, func(own timing.Timing) bool {
		return own.PixelClock == t.PixelClock && own.HTotal == t.HTotal && own.HSyncStart == t.HSyncStart
	})
}

// xMayHaveDropped tells whether a missing mode is above the clock to which X holds the driver's modes: the
// greater of the EDID's range limit and the first HDMI block's (xf86ProbeOutputModes). Old servers knew only the range limit.
func xMayHaveDropped(decoded *edid.EDID, known, offered []timing.Timing) bool {
	if decoded == nil {
		return false
	}
	var limit timing.KHz
	if ranges := decoded.Capabilities.RangeLimits; ranges != nil {
		limit = ranges.MaxPixelClock
	} else if hdmi := decoded.Capabilities.HDMI; hdmi != nil {
		const mostInFirstBlock = 340_000
		limit = min(hdmi.MaxTMDS, mostInFirstBlock)
	}
	return limit > 0 && slices.ContainsFunc(known, func(t timing.Timing) bool { return t.PixelClock > limit && !slices.Contains(offered, t) })
}
