package machines

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"displayd/internal/config"
	"displayd/internal/demo"
	"displayd/internal/doctor"
	"displayd/internal/edid"
	"displayd/internal/inventory"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/kernelmodes"
	"displayd/internal/kernel/linux"
	"displayd/internal/machine"
	"displayd/internal/support/reference"
	"displayd/internal/video/link"
	"displayd/internal/video/timing"
)

// randomMachine has one to four monitors, some on a dock, each off or in any mode that its driver offers.
func randomMachine(t *testing.T, random *rand.Rand, monitors map[string][][]byte) *machine.Machine {
	device := oneOf(random, kabyLake, alderLake, navi21, navi24, ampere, strangeGPU)
	showsLink := device != ampere && device != strangeGPU && random.IntN(5) > 0
	randomLink := func() link.Link {
		return link.NewDP(oneOf(random, link.HBR, link.HBR2, link.HBR3), oneOf(random, 2, 4, 4))
	}
	trunk, trunkDSC := randomLink(), oneOf(random, link.Unknown, link.No, link.Yes)
	m := &machine.Machine{System: machine.System{Origin: machine.Sysfs, Kernel: linux.ParseKernel("6.12.0")}}
	for i := range 1 + random.IntN(4) {
		c := machine.Connector{Connector: drm.Connector{Key: drm.Key{Card: "card0", Name: fmt.Sprint("DP-", i+1)}, Device: device, Status: drm.Connected, MST: drm.MSTYes}}
		input, own, dsc := "dp", trunk, trunkDSC
		switch random.IntN(5) {
		case 0:
			c.MST, own, dsc = drm.MSTNo, randomLink(), oneOf(random, link.Unknown, link.No, link.Yes)
		case 1:
			c.MST, c.Name, input = drm.MSTNo, fmt.Sprint("HDMI-A-", i+1), "hdmi"
		}
		// Drivers list what fits on DisplayPort at 6 bits, and on HDMI what is within the port's clock.
		keeps := func(m *kernelmodes.Mode) bool {
			return !m.Interlaced && link.BitRate(m.PixelClock)*18_000 <= own.Capacity()
		}
		if input == "hdmi" {
			keeps = upTo(oneOf(random, 165, 300, 600))
		} else if showsLink {
			c.State = machine.DriverState{Link: own, DSC: dsc, FEC: dsc, MST: c.MST == drm.MSTYes}
		}
		c.EDID = oneOf(random, monitors[input]...)
		plugged, err := demo.Plugged(c.EDID, keeps)
		must(t, err)
		c.ModeLines, c.Modes = plugged.Modes, slices.Compact(slices.Clone(plugged.Modes))
		decoded, err := edid.Decode(c.EDID)
		must(t, err)
		offered := slices.DeleteFunc(slices.Clone(decoded.Modes), func(m edid.Mode) bool { return !keeps(&kernelmodes.Mode{Timing: m.Timing}) })
		if c.State.Off = random.IntN(5) == 0; !c.State.Off {
			light(&c, oneOf(random, offered...).Timing)
		}
		m.Connectors = append(m.Connectors, c)
	}
	slices.SortFunc(m.Connectors, func(a, b machine.Connector) int { return a.Compare(b.Key) })
	return m
}

func oneOf[T any](random *rand.Rand, values ...T) T { return values[random.IntN(len(values))] }

func light(c *machine.Connector, t timing.Timing) {
	c.State.Off, c.State.Current, c.Live.Enabled = false, &machine.ModeInUse{Mode: t.Report()}, true
}

// dockIsOverfull counts the time slots of the lit monitors, where the dock's link is known and has no DSC.
func dockIsOverfull(m *machine.Machine) bool {
	slots, room := 0, 0
	for _, c := range m.Connectors {
		if trunk := c.State.Link; c.State.MST && c.State.DSC != link.Yes && c.State.Current != nil {
			slots, room = slots+trunk.SlotsFor(link.StreamPBN(c.State.Current.Mode.PixelClock, 24*link.WholeBit)), trunk.Slots()
		}
	}
	return slots > room
}

// follow takes the modes that the doctor says to set, and returns the connectors that it has changed.
func follow(t *testing.T, m *machine.Machine) (changed []*machine.Connector, story string) {
	report, err := inventory.Of(m, config.Config{}, nil).Doctor("")
	must(t, err)
	for _, f := range report.Findings {
		story += "\n  " + f.Connector + " " + summaryOf(f) + " | " + f.Message + " " + f.Advice
		for _, action := range f.Actions {
			if action.Kind == doctor.SetMode {
				c := &m.Connectors[slices.IndexFunc(m.Connectors, func(c machine.Connector) bool { return c.String() == action.Connector })]
				if slices.Contains(changed, c) {
					t.Errorf("%s is given two modes:%s", c, story)
				}
				light(c, action.Mode.Timing())
				changed = append(changed, c)
			}
		}
	}
	return changed, story
}

func TestAdviceSettlesWhenItIsFollowed(t *testing.T) {
	monitors := map[string][][]byte{}
	for _, modes := range []string{
		officeModes, gamingModes, "vic:16 vic:4", "vic:97 cvt-rb1:3840x2160@60 vic:96 vic:95 2560x1440@60 vic:16",
		"vic:16 vic:63 1920x1080@144 1920x1080@240", "3440x1440@60 3440x1440@100 3440x1440@50 2560x1080@60 vic:16",
		"2560x1440@165 2560x1440@120 2560x1440@60 vic:63", "vic:97 vic:118 vic:95 vic:63 vic:16",
	} {
		for _, input := range []string{"dp", "hdmi"} {
			monitors[input] = append(monitors[input], monitorWith(t, input, modes))
		}
	}
	advised, docks := 0, 0
	for seed := range uint64(400) {
		m := randomMachine(t, rand.New(rand.NewPCG(seed, 0)), monitors)
		changed, first := follow(t, m)
		onDock := slices.DeleteFunc(slices.Clone(changed), func(c *machine.Connector) bool { return !c.State.MST })
		sharers := slices.DeleteFunc(slices.Clone(m.Connectors), func(c machine.Connector) bool { return !c.State.MST || c.State.Off })
		if len(onDock) > 0 && len(sharers) > 1 && dockIsOverfull(m) {
			t.Errorf("seed %d: the modes do not fit on the dock:%s", seed, first)
		}
		if again, second := follow(t, m); len(again) > 0 || strings.Contains(second, "warning faster-mode-offered") || strings.Contains(second, "warning below-native") {
			t.Errorf("seed %d: after%s\nit asks for more:%s", seed, first, second)
		}
		advised, docks = advised+min(len(changed), 1), docks+min(len(onDock)/2, 1)
	}
	if advised < 200 || docks < 30 {
		t.Errorf("only %d machines got a mode, and %d several on a dock", advised, docks)
	}
}

// Every real monitor starts in its preferred mode on a fast GPU, as after a first boot.
func TestReferenceAdviceSettlesForRealMonitors(t *testing.T) {
	for _, record := range reference.Corpus(t) {
		decoded, err := edid.Decode(record.Bytes)
		if err != nil || len(decoded.Modes) == 0 {
			continue
		}
		plugged, err := demo.Plugged(record.Bytes, upTo(600))
		if err != nil {
			continue // Linux refuses it
		}
		c := machine.Connector{Connector: drm.Connector{
			Key: drm.Key{Card: "card0", Name: "DP-1"}, Device: alderLake, Status: drm.Connected, EDID: record.Bytes, Modes: plugged.Modes, ModeLines: plugged.Modes,
		}}
		if decoded.Capabilities.HDMI != nil {
			c.Name = "HDMI-A-1"
		}
		light(&c, decoded.Modes[0].Timing)
		m := &machine.Machine{Connectors: []machine.Connector{c}}
		_, first := follow(t, m)
		if again, second := follow(t, m); len(again) > 0 {
			t.Errorf("%s: after%s\nit asks for more:%s", record.ID, first, second)
		}
	}
}

// BenchmarkDoctor is what the daemon does after each hotplug, with three monitors on a full dock.
func BenchmarkDoctor(b *testing.B) {
	plugged, err := demo.Monitor4K.Connector(everything)
	if err != nil {
		b.Fatal(err)
	}
	m := &machine.Machine{}
	for _, name := range []string{"DP-3", "DP-4", "DP-5"} {
		m.Connectors = append(m.Connectors, machine.Connector{
			Connector: drm.Connector{
				Key: drm.Key{Card: "card0", Name: name}, Device: navi21, Status: drm.Connected, MST: drm.MSTYes, EDID: plugged.EDID, Modes: plugged.Modes, ModeLines: plugged.Modes,
			},
			State: machine.DriverState{Off: true, Link: link.NewDP(link.HBR3, 4), DSC: link.No, MST: true},
		})
	}
	snapshot := inventory.Of(m, config.Config{}, nil)
	b.ReportAllocs()
	for b.Loop() {
		if report, _ := snapshot.Doctor(""); !report.NeedsAttention() {
			b.Fatal("the dock is not full")
		}
	}
}
