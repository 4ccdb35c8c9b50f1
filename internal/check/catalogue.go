package check

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"displayd/internal/edid"
	"displayd/internal/kernel/kernelmodes"
	"displayd/internal/kernel/offer"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// mode is a timing together with what the monitor and the driver say of it.
type mode struct {
	timing.Timing
	origin timing.Origin
	// listed is nil for a custom mode.
	listed *edid.Mode
	// isRetimed marks a listed mode that the driver sends with other numbers than the monitor's.
	isRetimed bool
	// text is the MODE that it was asked for by, if any.
	text string
	// customHz is the rate that one of customModes was computed for.
	customHz float64

	offered, inUse bool
	// withheld is why the driver does not offer it, and offerDoubt why that is not known.
	withheld    Code
	offerDoubt  offer.Cause
	faultyBlock int
	evidence    offer.Evidence
}

// isProven reports whether the mode is known to work in some format.
func (m *mode) isProven() bool   { return m.offered || m.inUse }
func (m *mode) isWithheld() bool { return m.withheld != "" }
func (m *mode) isOnly420() bool  { return m.listed != nil && m.listed.YCbCr420 == edid.Only420 }
func (m *mode) proves420() bool  { return m.offered && m.isOnly420() }

// suits reports whether a listed mode is listed for that encoding. The empty one stands for any.
func (m *mode) suits(encoding pixel.Encoding) bool {
	if encoding == pixel.YCbCr420 {
		return m.listed.YCbCr420 != edid.No420
	}
	return encoding == "" || !m.isOnly420()
}

// availability leaves out OffersSize.
func (m *mode) availability() Availability {
	a := Availability{Evidence: m.evidence, InUse: m.inUse}
	if m.offered || m.isWithheld() {
		a.OffersMode = new(m.offered)
	}
	return a
}

// catalogue holds the monitor's modes with what the driver does with each, and finds them by name.
type catalogue struct {
	target *Target
	// own has the monitor's numbers. For a few modes the driver sends others, which asSent and listed have.
	own, asSent []edid.Mode
	listed      []mode
	// inUse is nil where no mode is known to be.
	inUse *mode
	// prefersLight takes the lightest of the timings that have one size and rate, as suits a shared link.
	prefersLight bool
}

func newCatalogue(target *Target, s *sink) catalogue {
	c := catalogue{target: target, own: s.modes, asSent: s.modes, listed: make([]mode, len(s.modes))}
	origin := timing.OriginMonitor
	if len(s.panel) > 0 {
		origin = timing.OriginDeviceTree
	}
	for i := range c.own {
		if c.listed[i] = c.newMode(target.Offers.Widen(c.own[i].Timing), origin, &c.own[i]); c.listed[i].Timing != c.own[i].Timing {
			c.asSent = slices.Clone(c.asSent)
			c.asSent[i].Timing, c.listed[i].isRetimed = c.listed[i].Timing, true
		}
	}
	if target.Current != nil {
		c.inUse = new(c.find(target.Current.Mode.Timing()))
	}
	return c
}

var withholdingCodes = map[offer.Cause]Code{
	offer.NotInEDID: NotInEDID, offer.BadChecksum: BadChecksum, offer.DamagedBlock: DamagedBlock,
	offer.MissingBlock: MissingBlock, offer.IgnoredTiming: IgnoredByLinux,
}

func (c *catalogue) newMode(t timing.Timing, origin timing.Origin, listed *edid.Mode) mode {
	m := mode{Timing: t, origin: origin, listed: listed, inUse: c.isInUse(t)}
	if c.target.Offers == nil {
		return m
	}
	switch answer := c.target.Offers.Of(t); {
	case answer.State == offer.Offered:
		m.offered, m.evidence, m.inUse = true, answer.Evidence, m.inUse || c.isInUse(answer.Timing)
		if origin == timing.OriginMonitor {
			m.Timing = answer.Timing
		}
	case answer.State == offer.NotOffered && !m.inUse: // a compositor may set a mode of its own
		m.withheld, m.faultyBlock, m.evidence = cmp.Or(withholdingCodes[answer.Cause], NotOffered), answer.Block, answer.Evidence
	case answer.State == offer.Unknown:
		m.offerDoubt = answer.Cause
	}
	return m
}

func (c *catalogue) isInUse(t timing.Timing) bool {
	current := c.target.Current
	return current != nil && current.Mode.Width == t.Width && current.Mode.Timing().SameFrame(t)
}

// find returns the mode that has a timing, listed or not.
func (c *catalogue) find(t timing.Timing) mode {
	for i := range c.listed {
		if m := &c.listed[i]; m.PixelClock == t.PixelClock && m.Timing == t {
			return *m
		}
	}
	for i := range c.listed {
		if m := &c.listed[i]; t.SameFrame(m.Timing) || t.SameFrame(c.own[i].Timing) {
			return c.newMode(t, m.origin, m.listed)
		}
	}
	return c.newMode(t, timing.OriginModeline, nil)
}

// resolve turns a MODE into a mode. Where the monitor lists a size and rate
// twice, the timing that it lists for this encoding is taken.
func (c *catalogue) resolve(text string, encoding pixel.Encoding) (mode, error) {
	spec, err := timing.Parse(text)
	if err != nil {
		return mode{}, err
	}
	if spec.Preferred {
		return c.preferred()
	}
	m, err := c.resolveAmong(spec, encoding)
	if err != nil || m.listed == nil && len(c.listed) > 0 {
		m, err = c.resolveAmong(spec, "")
	}
	if err == nil && spec.Size.Width > 0 && spec.Size.RefreshHz == math.Round(spec.Size.RefreshHz) {
		m = *c.likeliestOfRate(&m, encoding)
	}
	m.text = spec.String()
	return m, err
}

func (c *catalogue) resolveAmong(spec timing.Spec, encoding pixel.Encoding) (mode, error) {
	const usual = 12 // enough for the modes of one size; more only cost an allocation
	timings, owners := make([]timing.Timing, 0, usual), make([]*mode, 0, usual)
	var preferred *timing.Timing
	for i := range c.listed {
		m := &c.listed[i]
		for _, t := range [...]*timing.Timing{&m.Timing, &c.own[i].Timing} {
			if (t == &m.Timing || m.isRetimed) && spec.HasSize(*t) && m.suits(encoding) {
				timings, owners = append(timings, *t), append(owners, m)
				if m.listed.Preferred && preferred == nil {
					preferred = t
				}
			}
		}
	}
	found, err := spec.Resolve(timings, preferred)
	if err != nil || found.Listed < 0 {
		return c.newMode(found.Timing, found.Origin, nil), err
	}
	owner := owners[found.Listed]
	switch {
	case found.Origin != timing.OriginMonitor:
		return c.newMode(found.Timing, found.Origin, owner.listed), nil
	case found.OtherRate:
		return c.newMode(found.Timing, owner.origin, owner.listed), nil
	default:
		return *owner, nil
	}
}

// likeliestOfRate returns the timing that a person means by the size and the round
// rate of m: the one that is in use, or else one that the driver offers.
func (c *catalogue) likeliestOfRate(m *mode, encoding pixel.Encoding) *mode {
	asked := m.Timing
	switch {
	case m.inUse:
		return m
	case c.inUse != nil && c.inUse.SameChoice(asked):
		return c.inUse
	}
	for i := range c.listed {
		other := &c.listed[i]
		isLighter := c.prefersLight && other.PixelClock < m.PixelClock && !other.isWithheld() && (other.offered || !m.offered)
		if (isLighter || m.isWithheld() && other.offered) && other.SameChoice(asked) && other.suits(encoding) {
			m = other
		}
	}
	return m
}

func (c *catalogue) preferred() (mode, error) {
	i := slices.IndexFunc(c.own, func(m edid.Mode) bool { return m.Preferred })
	switch t := c.target; {
	case i >= 0:
		m := c.listed[i]
		m.text = "preferred"
		return m, nil
	case t.isEmpty():
		return mode{}, fmt.Errorf("nothing is connected to %s, so there is no preferred mode", t.Connector)
	case t.EDID != nil:
		return mode{}, errors.New("this EDID names no preferred mode")
	case t.Connector != "":
		return mode{}, fmt.Errorf("%s has no EDID, so there is no preferred mode", t.Connector)
	default:
		return mode{}, timing.ErrNoPreferred
	}
}

// nameOf returns the shortest MODE that resolves to m in that encoding.
func (c *catalogue) nameOf(m *mode, encoding pixel.Encoding) string {
	if m.customHz > 0 {
		return string(m.origin) + ":" + m.SizeName() + "@" + strconv.FormatFloat(m.customHz, 'f', -1, 64)
	}
	names := func(text string) bool {
		found, err := c.resolve(text, encoding)
		return err == nil && found.Timing == m.Timing && found.listed == m.listed
	}
	if m.text != "" && (m.listed == nil || names(m.text)) {
		return m.text
	}
	if text := m.String(); names(text) {
		return text
	}
	if m.listed != nil && m.listed.VIC != 0 {
		if text := fmt.Sprint("vic:", m.listed.VIC); names(text) {
			return text
		}
	}
	if dmt, ok := timing.MatchDMT(m.Timing); ok {
		if text := fmt.Sprintf("dmt:0x%02x", dmt.ID); names(text) {
			return text
		}
	}
	return m.Modeline()
}

// availability adds whether the kernel's list has the mode's size, under either of its spellings.
func (c *catalogue) availability(m *mode) Availability {
	a := m.availability()
	if sizes := c.target.KernelSizes; len(sizes) > 0 {
		a.OffersSize = new(slices.Contains(sizes, m.SizeName()) || slices.Contains(sizes, kernelmodes.AsHeld(m.Timing).SizeName()))
	}
	return a
}

// isCustom reports whether there is a list of modes, and m is not in it.
func (c *catalogue) isCustom(m *mode) bool { return m.listed == nil && len(c.listed) > 0 }
