package diff

import (
	"cmp"
	"slices"
	"strings"

	"displayd/internal/gpu"
	"displayd/internal/inventory"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/linux"
	"displayd/internal/machine"
)

func (c *comparison) compareGPUs() {
	sameSlot := func(a, b *machine.GPU) bool { return a.BusAddress != "" && a.BusAddress == b.BusAddress }
	sameChip := func(a, b *machine.GPU) bool { return a.PCI != (drm.PCIID{}) && a.PCI == b.PCI }
	nameless := func(a, b *machine.GPU) bool { return a.BusAddress == "" || b.BusAddress == "" }
	for _, g := range pairUp(gpusOf(c.before), gpusOf(c.after),
		func(a, b *machine.GPU) bool { return sameSlot(a, b) && sameChip(a, b) }, sameChip, sameSlot,
		func(a, b *machine.GPU) bool { return nameless(a, b) && a.Driver == b.Driver },
		func(a, b *machine.GPU) bool { return nameless(a, b) && c.shareAMonitor(a, b) },
	) {
		switch {
		case g.before == nil && wouldShow(c.before, g.after):
			c.add(Change{What: GPU, After: gpuName(g.after)})
		case g.after == nil && wouldShow(c.after, g.before):
			c.add(Change{What: GPU, Before: gpuName(g.before)})
		case g.before == nil || g.after == nil:
		case differ(g.before.PCI, g.after.PCI):
			c.add(Change{What: GPU, Before: gpuName(g.before), After: gpuName(g.after)})
			fallthrough
		default:
			c.addIfKnown(Change{What: Driver, Field: gpuName(g.after), Before: driverName(g.before), After: driverName(g.after)})
		}
	}
}

func gpusOf(s *inventory.Snapshot) []*machine.GPU {
	gpus := make([]*machine.GPU, len(s.GPUs))
	for i := range gpus {
		gpus[i] = &s.GPUs[i]
	}
	return gpus
}

// shareAMonitor is all that ties the GPU of a dump to another, where it gives no address. A monitor that has moved would
// mislead, so there must be no other GPU that it could have moved to.
func (c *comparison) shareAMonitor(before, after *machine.GPU) bool {
	return len(c.before.GPUs) == 1 && len(c.after.GPUs) == 1 && slices.ContainsFunc(c.before.Connectors, func(a *inventory.Connector) bool {
		return a.Card == before.Card && slices.ContainsFunc(c.after.Connectors, func(b *inventory.Connector) bool {
			return b.Card == after.Card && sameModel(a, b)
		})
	})
}

// wouldShow tells whether a side would list a GPU if it had it. Captures from before the command line was saved have only those with a card.
func wouldShow(s *inventory.Snapshot, g *machine.GPU) bool {
	return !s.Origin.IsDump() && g.BusAddress != "" && (g.Card != "" || s.Kernel.CommandLineKnown)
}

func gpuName(g *machine.GPU) string {
	name := gpu.Identify(g.Device, linux.Kernel{}).Name
	if g.PCI != (drm.PCIID{}) {
		return strings.TrimSpace(name + " [" + g.PCI.String() + "]")
	}
	return cmp.Or(name, g.BusAddress, g.Card)
}

func driverName(g *machine.GPU) string {
	if g.Driver == "" && g.Card == "" {
		return "no driver"
	}
	return g.Driver
}

// overrideParameter can be read by anyone and is left out only while it is empty. Others may just have been unreadable.
const overrideParameter = "drm.edid_firmware"

func (c *comparison) compareParameters() {
	before, after := c.before.Kernel, c.after.Kernel
	var names []string
	for _, p := range slices.Concat(before.CommandLine, after.CommandLine, before.Modules, after.Modules) {
		names = append(names, p.Name)
	}
	slices.Sort(names)
	bothStarts := before.CommandLineKnown && after.CommandLineKnown
	for _, name := range slices.Compact(names) {
		atStart := Change{What: Parameter, Field: name, Before: spell(before.CommandLine, name), After: spell(after.CommandLine, name)}
		inForce := Change{What: Parameter, Field: name, Before: spell(before.Modules, name), After: spell(after.Modules, name)}
		switch {
		case bothStarts && atStart.Before != atStart.After:
			c.add(atStart)
		case bothStarts && name == overrideParameter && !c.hasDump():
			c.add(Change{What: Parameter, Field: name, Before: cmp.Or(inForce.Before, atStart.Before), After: cmp.Or(inForce.After, atStart.After)})
		default:
			c.addIfKnown(inForce)
		}
	}
}

func (c *comparison) hasDump() bool { return c.before.Origin.IsDump() || c.after.Origin.IsDump() }

// spell gives a parameter as often as it is set, since each video= counts.
func spell(parameters []linux.Parameter, name string) string {
	var words []string
	for _, p := range parameters {
		if p.Name == name {
			words = append(words, p.String())
		}
	}
	return strings.Join(words, " ")
}
