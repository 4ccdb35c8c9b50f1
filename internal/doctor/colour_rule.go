package doctor

import (
	"cmp"

	"displayd/internal/check"
	"displayd/internal/video/pixel"
)

// hasLostColour reports whether the driver says that it sends less than 8-bit colour, and not because the desktop asked for that.
func (c *connection) hasLostColour() bool {
	return c.shownFormat() != pixel.Format{} && c.State.Current.MaxDepth != 6
}

// shownFormat returns the format in use if the driver says that it is less than the monitor takes, or else none.
func (c *connection) shownFormat() pixel.Format {
	current := c.State.Current
	if current == nil || c.Target.EDID == nil {
		return pixel.Format{}
	}
	depth := cmp.Or(c.Target.Offers.ForcedDepth(), c.Target.EDID.Capabilities.Input.Depth)
	isDeeper := depth > 6 || depth == 0 && !c.Target.IsBuiltIn()
	if current.Depth == 6 && isDeeper || current.Encoding == pixel.YCbCr420 || current.Encoding == pixel.YCbCr422 {
		return pixel.Format{Encoding: current.Encoding, Depth: current.Depth}
	}
	return pixel.Format{}
}

// costInUse says what the mode in use gives up, or "".
func (c *connection) costInUse() string {
	inUse := *c.inUse
	if shown := c.shownFormat(); shown != (pixel.Format{}) {
		inUse.colour, inUse.format = reduced, shown
	}
	// Most drivers show the depth alone, and the link tells the rest.
	if implied := c.Chain.Judge(inUse.Timing, check.Options{}).Format; c.inUse.colour == reduced && implied.BitsPerPixel() < 24 {
		inUse.format = implied
	}
	if inUse.colour != reduced {
		return ""
	}
	return inUse.cost()
}

func reducedColour(c *connection) []Finding {
	cost, code := c.costInUse(), c.changeFinding()
	// Where the link is too slow, held-back tells of it.
	if cost == "" || c.inUse.colour == reduced && (c.isHeldBack() || code != "" && code != ReducedColour) {
		return nil
	}
	message := "The picture " + c.runs() + " " + cost + "."
	switch current := c.State.Current; {
	case current.MaxDepth == 6:
		return found(Warning, message+" The desktop has asked for no more.",
			advise(`Raise the colour depth ("max bpc") to 8 in the desktop's settings.`), Action{Kind: SetMaxDepth, Connector: c.Connector, Depth: 8})
	case code == ReducedColour:
		return found(Warning, message, advise("A slower mode has full colour. "+c.pick()), c.setMode(c.planned))
	case c.Chain.Judge(c.inUse.Timing, inRGB).Reason == check.Only420:
		return found(Warning, message+" The monitor takes this mode in no other way.", advise(c.adviceOnMonitor()))
	case c.inUse.colour == full && c.Chain.Judge(c.inUse.Timing, inRGB).Verdict == check.Fits:
		return found(Warning, message+" The link should have room for full colour.",
			advise(`Look for a colour depth ("max bpc") or format in the desktop's settings. If there is none, the link may have come up slower than it can: reconnect the monitor.`))
	default:
		return found(Warning, message, advise("The link may be too slow for more. If colour matters more than smooth motion, pick a lower refresh rate."))
	}
}
