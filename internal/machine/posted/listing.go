package posted

import (
	"cmp"
	"slices"

	"displayd/internal/kernel/drm"
	"displayd/internal/machine"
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
