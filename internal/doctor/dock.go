package doctor

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"displayd/internal/check"
	"displayd/internal/explain"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// dock is two or more monitors that may share one DisplayPort link.
type dock struct {
	members []*connection
	// link is the shared one, where it is known.
	link link.Link
	// shortage is the modes that were wanted and do not fit, and its doubt is whether DSC might make room.
	shortage []timing.Timing
	doubt    bool
	// solved is false where no modes were found that fit together.
	solved bool
}

// maxPlanned is more monitors than any GPU has pipes for. It bounds the search for modes that fit together.
const maxPlanned = 8

// groupByDock gathers the monitors that may hang from one dock.
func groupByDock(monitors []*connection) (docks []*dock) {
	for _, c := range monitors {
		if !c.Target.HasDock() || c.startingChoice() == nil {
			continue
		}
		i := slices.IndexFunc(docks, func(d *dock) bool {
			return !slices.ContainsFunc(d.members, func(other *connection) bool { return !other.Target.MayShareDockWith(&c.Target) })
		})
		if i < 0 {
			i, docks = len(docks), append(docks, &dock{})
		}
		docks[i].members = append(docks[i].members, c)
	}
	docks = slices.DeleteFunc(docks, func(d *dock) bool { return len(d.members) < 2 })
	for _, d := range docks {
		for _, c := range d.members {
			c.dock = d
		}
	}
	return docks
}

// room says whether modes fit on a dock's link together.
type room int

const (
	enoughRoom room = iota
	noRoom
	// roomOnlyWithDSC is too little room, unless the dock has DSC, which is not known.
	roomOnlyWithDSC
	linkNotKnown
)

// roomFor judges one mode for each member, in full colour.
func (d *dock) roomFor(modes []timing.Timing) room {
	streams := make([]check.SharedMode, len(modes))
	for i, t := range modes {
		streams[i] = check.SharedMode{Chain: d.members[i].Chain, Timing: t, Options: inRGB}
	}
	shared := check.JudgeShared(streams)
	d.link = cmp.Or(shared.Link, d.link)
	// A USB4 tunnel may carry less than the link that the driver shows.
	isTunnelled := d.has(func(c *connection) bool { return c.exam.USB4Devices > 0 && c.traits().OverstatesTunnel })
	hasSlots := shared.Slots <= shared.SlotsAvailable
	switch isKnown := shared.SlotsAvailable > 0; {
	case shared.Verdict.Passes() || isKnown && hasSlots && !isTunnelled:
		return enoughRoom
	case isKnown && !hasSlots && shared.Verdict.Refuses():
		return noRoom
	case isKnown && !hasSlots:
		return roomOnlyWithDSC
	case need(modes) <= d.provenRate():
		return enoughRoom
	default:
		return linkNotKnown
	}
}

func need(modes []timing.Timing) (sum link.BitRate) {
	for _, t := range modes {
		sum += link.DataRate(t, pixel.Format{Encoding: pixel.RGB, Depth: 8})
	}
	return sum
}

// provenRate is what the link must carry for the driver to offer the modes that it does, at 6 bits.
// A tenth is left for the rounding to time slots.
func (d *dock) provenRate() (rate link.BitRate) {
	for _, c := range d.members {
		for _, t := range c.Target.Offers.Offered() {
			rate = max(rate, link.DataRate(t, pixel.Format{Encoding: pixel.RGB, Depth: 6})/10*9)
		}
	}
	return rate
}

func (d *dock) each(mode func(*connection) timing.Timing) []timing.Timing {
	modes := make([]timing.Timing, len(d.members))
	for i, c := range d.members {
		modes[i] = mode(c)
	}
	return modes
}

func (d *dock) plannedModes() []timing.Timing {
	return d.each(func(c *connection) timing.Timing { return c.planned.Timing })
}

// roomWith judges the plan with one member's mode replaced.
func (d *dock) roomWith(member *connection, m choice) room {
	modes := d.plannedModes()
	modes[slices.Index(d.members, member)] = m.Timing
	return d.roomFor(modes)
}

func (d *dock) has(is func(*connection) bool) bool { return slices.ContainsFunc(d.members, is) }

// plan first makes room for every monitor, and then shares out what is left.
func (d *dock) plan() {
	start := d.plannedModes()
	// Monitors that are all lit in full colour do fit: there is DSC, or more than one dock.
	isHurt := d.has(func(c *connection) bool { return c.isOff() || c.hasLostColour() })
	switch room := d.roomFor(start); {
	case len(d.members) > maxPlanned:
	case room == enoughRoom:
		d.solved = true
		if preferred := d.each((*connection).preferredMode); d.roomFor(preferred) == noRoom {
			d.shortage = preferred
		}
	case room == noRoom && d.has(func(c *connection) bool { return c.inUse == nil }), room != linkNotKnown && isHurt:
		d.shortage, d.doubt = start, room == roomOnlyWithDSC
		d.solved = d.makeRoom()
	}
	if !d.solved {
		for _, c := range d.members {
			c.planned = c.inUse
		}
		return
	}
	for d.raiseOne() {
	}
}

// preferredMode returns the leanest timing of the mode that the monitor asks for. A tile keeps the one that it has.
func (c *connection) preferredMode() timing.Timing {
	if c.isTiled() || len(c.modes) == 0 {
		return c.planned.Timing
	}
	preferred := c.modes[0].Timing
	for _, m := range c.choices {
		if m.SizeName() == preferred.SizeName() && m.SameRate(preferred) && m.PixelClock < preferred.PixelClock {
			preferred = m.Timing
		}
	}
	return preferred
}

// makeRoom takes one step down at a time, where it hurts least, until the modes fit. A rate
// goes before a size, a dark monitor's size before a lit one's, and otherwise the heaviest mode first.
func (d *dock) makeRoom() bool {
	for d.roomFor(d.plannedModes()) != enoughRoom {
		var giver *connection
		var step *choice
		for _, c := range d.members {
			next := c.firstChoice(func(m choice) bool { return c.mayAdvise(m) && m.colour == full && m.PixelClock < c.planned.PixelClock })
			if next != nil && (giver == nil || cmp.Or(
				compareBools(next.isSmooth(), step.isSmooth()),
				compareBools(sizeOf(next.Timing) == c.native, sizeOf(step.Timing) == giver.native),
				compareBools(c.inUse == nil && sizeOf(next.Timing) != c.native, giver.inUse == nil && sizeOf(step.Timing) != giver.native),
				cmp.Compare(c.planned.PixelClock, giver.planned.PixelClock),
			) > 0) {
				giver, step = c, next
			}
		}
		if giver == nil {
			return false
		}
		giver.planned = step
	}
	return true
}

// raiseOne gives the monitor that is worst off its least gain that fits, and tells whether there was one.
func (d *dock) raiseOne() bool {
	members := slices.Clone(d.members)
	slices.SortStableFunc(members, func(a, b *connection) int {
		return cmp.Or(
			compareBools(sizeOf(a.planned.Timing) == a.native, sizeOf(b.planned.Timing) == b.native),
			cmp.Compare(frameHz(a.planned.Timing), frameHz(b.planned.Timing)),
		)
	})
	for _, c := range members {
		gains := c.gains(*c.planned)
		// The native size comes before any rate. Of two timings for one mode, the leaner comes first.
		slices.SortStableFunc(gains, func(a, b choice) int {
			return cmp.Or(cmp.Compare(area(sizeOf(b.Timing)), area(sizeOf(a.Timing))), cmp.Compare(a.PixelClock, b.PixelClock))
		})
		if i := slices.IndexFunc(gains, func(m choice) bool { return d.roomWith(c, m) == enoughRoom }); i >= 0 {
			c.planned = &gains[i]
			return true
		}
	}
	return false
}

// crowdedOut returns the best mode that the monitor could have alone and is not planned for, with the room that there is for it.
func (c *connection) crowdedOut() (*choice, room) {
	if c.dock == nil || len(c.dock.members) > maxPlanned || c.dock.has(func(other *connection) bool { return other.planned == nil }) {
		return nil, enoughRoom
	}
	if gains := c.gains(*c.planned); len(gains) > 0 {
		return &gains[0], c.dock.roomWith(c, gains[0])
	}
	return nil, enoughRoom
}

func sharedLinkFull(e *examination) (findings []Finding) {
	for _, d := range e.docks {
		if d.shortage == nil {
			continue
		}
		advice, actions := d.advice()
		finding := Finding{Card: d.members[0].Target.Card, Severity: Warning, Message: d.message(), Advice: advice, Actions: actions}
		for _, c := range d.members {
			finding.explains = append(finding.explains, c.Connector)
		}
		findings = append(findings, finding)
	}
	return findings
}

func (d *dock) message() string {
	wants := make([]string, len(d.members))
	for i, c := range d.members {
		wants[i] = c.Target.Connector + " in " + ModeName(d.shortage[i])
	}
	message := fmt.Sprintf("The link to the dock has no room for %s together", list(wants))
	if d.doubt {
		message += ", unless the dock can compress them (DSC)"
	}
	message += ". " + explain.Sentence("they need "+shortfall(need(d.shortage), d.link.Capacity(), LinkName(d.link), dockOverhead))
	if d.has(func(c *connection) bool { return c.Target.MSTRoot == "" }) {
		message += " If they are on different docks, this does not apply."
	}
	return message
}

func (d *dock) advice() (string, []Action) {
	more := "connect one of the monitors without the dock."
	if d.link.Lanes() < 4 {
		more = "connect one of the monitors without the dock, or set the dock to USB 2 if it has such a setting, which frees two more lanes."
	}
	if !d.solved {
		return "No modes were found that fit together, so " + more, nil
	}
	changed := slices.DeleteFunc(slices.Clone(d.members), func(c *connection) bool { return c.inUse != nil && c.change() == nil })
	if len(changed) == 0 {
		return "The modes in use fit, and leave no room for better ones. To get more, " + more, nil
	}
	// Those that give up room go first, so that the modes fit at every step.
	growth := func(c *connection) timing.KHz {
		if c.inUse == nil {
			return c.planned.PixelClock
		}
		return c.planned.PixelClock - c.inUse.PixelClock
	}
	slices.SortStableFunc(changed, func(a, b *connection) int { return cmp.Compare(growth(a), growth(b)) })
	var steps []string
	var actions []Action
	for _, c := range changed {
		steps, actions = append(steps, c.Target.Connector+" to "+c.nameInSettings(c.planned)), append(actions, c.setMode(c.planned))
	}
	return "In the display settings, set " + strings.Join(steps, ", then ") + ". To get more, " + more, actions
}
