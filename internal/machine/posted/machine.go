package posted

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"displayd/internal/kernel/drm"
	"displayd/internal/machine"
)

// unnumbered stands for a card whose number the dump does not give.
const unnumbered = "card?"

// numberCards gives each card that has no number of its own the lowest free one.
func numberCards(gpus []machine.GPU) {
	taken := map[string]bool{unnumbered: true}
	var waiting []int
	for i, g := range gpus {
		if taken[g.Card] {
			waiting = append(waiting, i)
		}
		taken[g.Card] = g.Card != ""
	}
	for number := 0; len(waiting) > 0; number++ {
		if name := "card" + strconv.Itoa(number); !taken[name] {
			gpus[waiting[0]].Card, waiting = name, waiting[1:]
		}
	}
}

// dump makes a Machine of the listing.
func (l *listing) dump() *Dump {
	d := &Dump{}
	d.Origin = l.origin
	for _, c := range l.cards {
		c.Card = cmp.Or(c.Card, unnumbered)
		d.GPUs = append(d.GPUs, c.GPU)
	}
	d.GPUs = append(d.GPUs, l.otherGPUs...)
	numberCards(d.GPUs)
	if l.xwayland {
		d.note("xrandr ran under Xwayland, which makes up its timings, so none of them is used")
	}
	for i, c := range l.cards {
		c.GPU = d.GPUs[i]
		names := c.kernelNames(l.hasXNames())
		for _, o := range c.outputs {
			if name, isConnector := names[o]; isConnector {
				connector := l.connector(c, o, name)
				connector.Properties.MSTRoot = names[o.root].text
				if o.status != drm.Disconnected {
					d.addMonitor(&connector, o, l.xwayland)
				}
				d.Connectors = append(d.Connectors, connector)
			}
		}
	}
	if d.CutShort = l.isCut(); d.CutShort {
		d.Notes = slices.Insert(d.Notes, 0, fmt.Sprintf("the %s is cut short, so monitors and modes may be missing", l.origin.DumpName()))
	}
	slices.SortFunc(d.Connectors, func(a, b machine.Connector) int { return a.Compare(b.Key) })
	return d
}

func (d *Dump) note(format string, values ...any) {
	d.Notes = append(d.Notes, fmt.Sprintf(format, values...))
}

// hasXNames is false under Xwayland, which passes on the compositor's names.
func (l *listing) hasXNames() bool { return l.origin != machine.Modetest && !l.xwayland }

func (l *listing) connector(c *card, o *output, name kernelName) machine.Connector {
	connector := machine.Connector{
		Connector:  drm.Connector{Key: drm.Key{Card: c.Card, Name: name.text}, Device: c.Device, Status: o.status, ID: o.id, MST: drm.MSTNo},
		Live:       drm.Live{Enabled: o.current != nil || o.startSize != drm.Size{}, DPMS: o.dpms},
		Properties: machine.Properties{NameGuessed: name.guessed, StartSize: o.startSize},
	}
	if connector.Type() == "DP" {
		connector.MST = cmp.Or(o.mst, drm.MSTUnknown)
	}
	if l.hasXNames() {
		connector.Properties.XName = o.name
	}
	return connector
}

func (d *Dump) addMonitor(c *machine.Connector, o *output, falseTimings bool) {
	p, e := &c.Properties, o.edid()
	c.EDID, p.PartialEDID, p.PartialList, p.LinkFailed, p.VRRCapable = e.data, e.partial, falseTimings, o.linkFailed, o.vrrCapable
	c.State = machine.DriverState{Off: o.off, MST: o.mst == drm.MSTYes, Gap: machine.LinkNotInDump}
	if !falseTimings {
		o.fillModes(c, d.Origin)
	}
	switch {
	case e.partial:
		c.State.Gap = machine.EDIDNotInDump
	case c.State.Current != nil || o.off:
	case d.Origin == machine.XorgLog:
		c.State.Gap = machine.ModeNotInLog
	default:
		c.State.Gap = machine.ModeNotInDump
	}
	if o.status == drm.Connected {
		d.noteMonitor(c, o, e)
	}
}

func (d *Dump) noteMonitor(c *machine.Connector, o *output, e postedEDID) {
	p := &c.Properties
	switch {
	case p.NameGuessed:
		d.note("X's %s is shown as %s, but the kernel may have another number for it", o.name, c.Name)
	case o.name != c.Name:
		d.note("X's %s is the kernel's %s", o.name, c.Name)
	}
	if size := o.startSize; size.Width > 0 && c.State.Current == nil {
		below := ""
		if len(p.Offered) > 0 && p.Offered[0].Width > size.Width { // X lists the preferred mode first
			below = ", below the preferred " + p.Offered[0].SizeName()
		}
		d.note("X started %s at %s%s; the desktop may have set another mode since", c.Name, size, below)
	}
	switch {
	case e.mended:
		d.SerialsReplaced = true
		d.note("the EDID on %s was changed before it was posted, so its checksum is passed over", c.Name)
	case e.partial && len(e.data) > 0:
		d.note("the %s lacks the end of the EDID on %s, which a capture would have", d.Origin.DumpName(), c.Name)
	case e.partial:
		d.note("the %s lacks the EDID on %s, which a capture would have", d.Origin.DumpName(), c.Name)
	}
}
