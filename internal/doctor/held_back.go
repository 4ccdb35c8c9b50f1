package doctor

import (
	"cmp"
	"fmt"
	"slices"

	"displayd/internal/check"
	"displayd/internal/explain"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
)

func heldBack(c *connection) []Finding {
	if !c.isHeldBack() || c.isMeantToBeOff() {
		return nil
	}
	reason := &c.best.Reasons[0]
	if slices.Contains([]check.Code{check.BadChecksum, check.DamagedBlock, check.MissingBlock, check.IgnoredByLinux}, reason.Code) && c.has(EDIDDamaged) {
		return nil
	}
	if reason.Part == link.Monitor && c.has(InputLimited) && !c.isTooSlowToo(link.GPU) {
		return nil
	}
	remedy, actions := c.remedy(reason)
	// A setting that lifts the limit makes a lesser mode needless.
	if len(actions) == 0 {
		remedy = sentences(remedy, c.meanwhile())
		if c.changeFinding() == HeldBack {
			actions = []Action{c.setMode(c.planned)}
		}
	}
	message := sentences("The monitor can show "+c.bestName()+", but "+c.obstacle(reason)+".", c.compromise())
	return found(Warning, message, advise(remedy), actions...)
}

// obstacle says what refuses the best mode, in a clause.
func (c *connection) obstacle(r *explain.Reason) string {
	t := c.best.Mode.Timing()
	switch r.Code {
	case check.LinkTooSlow, check.TooFewTimeSlots, check.LineOverrun:
		overhead := linkOverhead
		if r.Code == check.TooFewTimeSlots {
			overhead = dockOverhead
		}
		need, capacity := cmp.Or(r.Need, c.best.Need), cmp.Or(r.Capacity, r.Link.Capacity())
		return c.limitOwner(r) + " stops at " + LinkName(r.Link) + ". The mode needs " + shortfall(need, capacity, "this link", overhead)
	case check.PixelClockTooHigh:
		return fmt.Sprintf("that is %d million pixels a second, and %s handles at most %d million", t.PixelClock/1000, c.limitOwner(r), r.MaxClock/1000)
	case check.SizeTooLarge:
		return c.limitOwner(r) + " handles at most " + r.Mode
	case check.EncodingNotTaken, check.No420Signalling:
		if c.best.Encoding == pixel.YCbCr420 {
			return "this input takes that only with less colour detail (YCbCr 4:2:0), which " + c.limitOwner(r) + " cannot do"
		}
	case check.TileMissing:
		return fmt.Sprintf("it takes that as %d separate pictures (tiles), and not all of them are connected", c.best.Tiled.Count)
	case check.NotOffered:
		if c.best.FirmwareSetting != "" {
			return "the driver leaves that out, as it does until the board's firmware is told to allow it"
		}
		return "the driver does not offer that, and nothing that can be seen from here says why"
	case check.IgnoredByLinux:
		return "it describes that mode in a way that Linux does not read"
	}
	if r.Part == link.GPU {
		return c.limitOwner(r) + " cannot send that"
	}
	return "this connection cannot carry that. 'displayd check' has the details"
}

// limitOwner names the part that sets a limit.
func (c *connection) limitOwner(r *explain.Reason) string {
	switch {
	case r.Part == link.GPU && c.best.Remedy == check.TurnOnFRL:
		return "the GPU's HDMI output, as it is set up now,"
	case r.Part == link.GPU && c.Target.IsHDMI():
		return "the GPU's HDMI output"
	case r.Part == link.GPU:
		return "the GPU"
	case r.Part == link.Monitor && !c.Target.IsBuiltIn():
		return "this input of the monitor"
	case r.Part == link.Dock && r.Origin == link.Measured:
		return "the link to the dock"
	case r.Part == link.Port:
		return "the computer's socket"
	case r.Part == link.WholeLink || r.Part == link.Monitor || r.Part == "":
		return "the connection"
	default:
		return "the " + string(r.Part)
	}
}

// compromise tells of the best mode, or a fast one, in a leaner format.
func (c *connection) compromise() string {
	if c.inUse != nil && c.inUse.colour == reduced {
		return "So it " + c.runs() + " " + c.costInUse() + "."
	}
	if c.dock != nil {
		return ""
	}
	var fastest *choice
	for i, m := range c.choices {
		if sizeOf(m.Timing) == c.native && m.offered && (fastest == nil || m.isFasterThan(*fastest)) {
			fastest = &c.choices[i]
		}
	}
	if fastest == nil || fastest.colour == full || c.planned != nil && c.planned.Timing == fastest.Timing {
		return ""
	}
	return rateName(fastest.Timing) + " can be picked, but only " + fastest.cost() + "."
}

// inReach returns the best mode that can be had in full colour: at the native size if there is one, however slow.
func (c *connection) inReach() *choice {
	if c.dock != nil {
		return c.planned
	}
	isWhole := func(m choice) bool { return m.colour == full && c.mayAdvise(m) }
	return cmp.Or(c.firstChoice(func(m choice) bool { return isWhole(m) && sizeOf(m.Timing) == c.native }), c.firstChoice(isWhole))
}

// meanwhile names the best that is in reach.
func (c *connection) meanwhile() string {
	switch code := c.changeFinding(); {
	case code == HeldBack && c.inUse.colour == reduced:
		return "Meanwhile, for full colour, pick " + c.nameInSettings(c.planned) + " in the display settings."
	case code == HeldBack:
		return "Meanwhile, pick " + c.nameInSettings(c.planned) + " in the display settings."
	case code != "":
		return "" // another finding says what to pick
	}
	best, isNow := c.inReach(), func(m *choice) bool { return c.inUse != nil && ModeName(c.inUse.Timing) == ModeName(m.Timing) }
	smooth := c.firstChoice(func(m choice) bool { return m.colour == full && c.mayAdvise(m) && m.isSmooth() })
	switch {
	case best == nil:
		return ""
	case best.isSmooth() || smooth == nil || c.dock != nil:
		if isNow(best) || c.inUse != nil && c.inUse.colour == full && c.inUse.compare(*best) > 0 {
			return ""
		}
		return "Meanwhile the best in full colour is " + ModeName(best.Timing) + "."
	case isNow(best):
		return "Meanwhile " + ModeName(smooth.Timing) + " is smoother, though less sharp."
	case isNow(smooth):
		return "Meanwhile " + ModeName(best.Timing) + " is sharper, though less smooth."
	default:
		return "Meanwhile, in full colour, the sharpest is " + ModeName(best.Timing) + ", and the smoothest " + ModeName(smooth.Timing) + "."
	}
}
