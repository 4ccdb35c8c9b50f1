package posted

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"displayd/internal/edid"
	"displayd/internal/edid/dump"
	"displayd/internal/kernel/drm"
	"displayd/internal/machine"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
)

// listing is what one reader has found, in the dump's own terms.
type listing struct {
	origin machine.Origin
	cards  []*card
	// otherGPUs have no connectors in the dump.
	otherGPUs []machine.GPU
	xwayland  bool
	// cut says that outputs may be missing.
	cut       bool
	size      int
	overflows bool
}

// card is a GPU with its outputs.
type card struct {
	machine.GPU
	// label is what the dump calls it: X's screen "0" or "G0", or modetest's device.
	label   string
	outputs []*output
	// identified says that an Xorg log has told which device it is.
	identified bool
}

// output is one connector, as far as a dump shows it.
type output struct {
	name   string
	status drm.Status
	id     uint32
	// kind is the kernel's type, where the dump tells more than the name does.
	kind string
	// socket is the same for outputs that are one connector to the kernel, or "".
	socket string
	mst    drm.MST
	// root is the GPU's own connector behind an MST port.
	root *output

	// edidRows is the hex. showsEDID says that the monitor has none if there are no rows.
	edidRows  []string
	showsEDID bool

	modes []printedMode
	// cut says that the text breaks off within the output, and mayBeCut that nothing follows its last mode.
	cut, mayBeCut bool
	// thinned says that X is known to have dropped some of the driver's modes.
	thinned bool

	current    *printedMode
	off        bool
	dpms       string
	maxDepth   pixel.Depth
	linkFailed bool
	vrrCapable link.Support
}

// admits counts one more card or output, and tells whether there is room for it.
func (l *listing) admits() bool {
	l.size++
	l.overflows = l.size > maxOutputs
	return !l.overflows
}

// card returns the card with that label, which is added if it is new.
func (l *listing) card(label string) *card {
	if i := slices.IndexFunc(l.cards, func(c *card) bool { return c.label == label }); i >= 0 {
		return l.cards[i]
	}
	c := &card{label: label}
	if l.admits() {
		l.cards = append(l.cards, c)
	}
	return c
}

// outputOf returns a card's output of that name, which is added if it is new.
func (l *listing) outputOf(c *card, name string) *output {
	if i := slices.IndexFunc(c.outputs, func(o *output) bool { return o.name == name }); i >= 0 {
		return c.outputs[i]
	}
	o := &output{name: name, status: drm.Unknown}
	if l.admits() {
		c.outputs = append(c.outputs, o)
	}
	return o
}

func (l *listing) anyOutput(is func(*output) bool) bool {
	return slices.ContainsFunc(l.cards, func(c *card) bool { return slices.ContainsFunc(c.outputs, is) })
}

func (l *listing) isCut() bool { return l.cut || l.anyOutput(func(o *output) bool { return o.cut }) }

// worth is how much a listing can tell.
type worth int

const (
	useless worth = iota
	// provesAbsence shows that a monitor has no EDID, that there is no monitor, or that a GPU has no driver.
	provesAbsence
	hasEDID
)

func (l *listing) worth() worth {
	switch {
	case l.anyOutput(func(o *output) bool { return o.status != drm.Disconnected && len(o.edidRows) > 0 }):
		return hasEDID
	case l.xwayland || l.isCut():
		return useless
	case l.anyOutput(func(o *output) bool { return o.showsEDID && o.status == drm.Connected }),
		l.anyOutput(func(o *output) bool { return o.showsEDID }) && !l.anyOutput(func(o *output) bool { return o.status != drm.Disconnected }),
		slices.ContainsFunc(l.otherGPUs, func(g machine.GPU) bool { return g.Card == "" }):
		return provesAbsence
	default:
		return useless
	}
}

// setProperty takes a connector's property, whose value is a number or, for an enum, its name.
func (o *output) setProperty(name, value string) {
	number, _ := strconv.ParseUint(value, 10, 32)
	switch name {
	case "link-status":
		o.linkFailed = value == "Bad"
	case "max bpc":
		if number >= 6 && number <= 16 {
			o.maxDepth = pixel.Depth(number)
		}
	case "vrr_capable":
		o.vrrCapable = map[string]link.Support{"0": link.No, "1": link.Yes}[value]
	case "CONNECTOR_ID":
		o.id = uint32(number)
	case "DPMS":
		if slices.Contains([]string{"On", "Standby", "Suspend", "Off"}, value) {
			o.dpms = value
		}
	}
}

// addEDIDRow takes a line if it is hex, in one word or in bytes.
func (o *output) addEDIDRow(line string) bool {
	const mostRows = dump.MaxBlocks * edid.BlockSize / 16
	row := strings.ReplaceAll(line, " ", "")
	if row == "" || len(row) > 32 || strings.Trim(row, "0123456789abcdefABCDEF") != "" {
		return false
	}
	if len(row) == 32 && len(o.edidRows) < mostRows { // a shorter one is where the text breaks off
		o.edidRows = append(o.edidRows, row)
	}
	return true
}

// edid returns the whole blocks that the dump has, and whether the kernel may have more.
func (o *output) edid() (data []byte, partial bool) {
	const rowsInBlock = edid.BlockSize / 16
	rows := o.edidRows[:len(o.edidRows)-len(o.edidRows)%rowsInBlock]
	found, err := dump.Extract([]byte(strings.Join(rows, "\n")))
	if err != nil || found[0].Err != nil {
		return nil, len(o.edidRows) > 0 || !o.showsEDID
	}
	data = found[0].Bytes
	return data, len(data) < edid.DeclaredBlocks(data)*edid.BlockSize
}

// adoptGPUs takes what an Xorg log in the same text says of the GPUs.
func (l *listing) adoptGPUs(log *listing) {
	if l == log {
		return
	}
	l.otherGPUs = log.otherGPUs
	for _, logged := range log.cards {
		i := slices.IndexFunc(l.cards, func(c *card) bool {
			if c.PCI != (drm.PCIID{}) || c.Driver != "" && logged.Driver != "" && c.Driver != logged.Driver {
				return false
			}
			return c.label == logged.label || c.Card != "" && c.Card == logged.Card || c.Card == "" && c.Driver != "" && c.Driver == logged.Driver
		})
		if i < 0 {
			l.otherGPUs = append(l.otherGPUs, logged.GPU)
			l.otherGPUs[len(l.otherGPUs)-1].Card = cmp.Or(logged.Card, unnumbered)
			continue
		}
		driver := cmp.Or(l.cards[i].Driver, logged.Driver)
		l.cards[i].GPU, l.cards[i].Driver = logged.GPU, driver
	}
}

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

func (l *listing) dump() *Dump {
	d := &Dump{}
	d.Origin, d.CutShort = l.origin, l.isCut()
	for _, c := range l.cards {
		c.Card = cmp.Or(c.Card, unnumbered)
		d.GPUs = append(d.GPUs, c.GPU)
	}
	d.GPUs = append(d.GPUs, l.otherGPUs...)
	numberCards(d.GPUs)
	if l.xwayland {
		d.Notes = append(d.Notes, "xrandr ran under Xwayland, which makes up its timings, so none of them is used")
	}
	for i, c := range l.cards {
		c.GPU = d.GPUs[i]
		names := c.kernelNames(l.origin != machine.Modetest && !l.xwayland)
		for _, o := range c.outputs {
			if name, isConnector := names[o]; isConnector {
				connector := l.connector(c, o, name.text)
				connector.Properties.MSTRoot, connector.Properties.NameGuessed = names[o.root].text, name.guessed
				d.Connectors = append(d.Connectors, connector)
				d.CutShort = d.CutShort || o.cut // its list may have shown that only now
				d.noteOutput(o, &connector)
			}
		}
	}
	if d.CutShort {
		d.Notes = slices.Insert(d.Notes, 0, fmt.Sprintf("the %s is cut short, so monitors and modes may be missing", l.origin.DumpName()))
	}
	slices.SortFunc(d.Connectors, func(a, b machine.Connector) int { return a.Compare(b.Key) })
	return d
}

func (l *listing) connector(c *card, o *output, name string) machine.Connector {
	connector := machine.Connector{
		Connector: drm.Connector{Key: drm.Key{Card: c.Card, Name: name}, Device: c.Device, Status: o.status, ID: o.id, MST: drm.MSTNo},
		Live:      drm.Live{Enabled: o.current != nil, DPMS: o.dpms},
	}
	if connector.Type() == "DP" {
		connector.MST = cmp.Or(o.mst, drm.MSTUnknown)
	}
	if l.origin != machine.Modetest && !l.xwayland {
		connector.Properties.XName = o.name
	}
	if o.status == drm.Disconnected {
		return connector
	}
	connector.EDID, connector.Properties.PartialEDID = o.edid()
	connector.Properties.LinkFailed, connector.Properties.VRRCapable = o.linkFailed, o.vrrCapable
	connector.State = machine.DriverState{Off: o.off, MST: o.mst == drm.MSTYes, Gap: machine.LinkNotInDump}
	if connector.Properties.PartialList = l.xwayland; !l.xwayland {
		o.fillModes(&connector, l.origin)
	}
	if connector.State.Current == nil && !o.off {
		connector.State.Gap = machine.ModeNotInDump
	}
	return connector
}

func (d *Dump) noteOutput(o *output, c *machine.Connector) {
	if c.Status != drm.Connected {
		return
	}
	switch {
	case c.Properties.NameGuessed:
		d.Notes = append(d.Notes, fmt.Sprintf("X's %s is shown as %s, but the kernel may have another number for it", o.name, c.Name))
	case o.name != c.Name:
		d.Notes = append(d.Notes, fmt.Sprintf("X's %s is the kernel's %s", o.name, c.Name))
	}
	if c.Properties.PartialEDID {
		part := "the end of the EDID"
		if len(c.EDID) == 0 {
			part = "the EDID"
		}
		d.Notes = append(d.Notes, fmt.Sprintf("the %s lacks %s on %s; a capture would have all of it", d.Origin.DumpName(), part, c.Name))
	}
}
