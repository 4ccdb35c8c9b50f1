package debugfs

import (
	"cmp"
	"slices"
	"strings"

	"displayd/internal/gpu"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/linux"
	"displayd/internal/machine"
)

// Figures is a Dump that is ready to be asked about connectors. Its zero value has NotRead for each.
type Figures struct {
	dump   Dump
	states []atomicState
}

// Parse reads the text of a dump. What it cannot make sense of becomes a Gap.
func (d Dump) Parse() Figures {
	d.Gap = cmp.Or(d.Gap, machine.NoDebugfs) // for a card that it lacks
	figures := Figures{dump: d}
	for _, card := range d.Cards {
		figures.states = append(figures.states, parseState(card.text("", stateFile)))
	}
	return figures
}

// State returns the figures that hold for the monitor that is on a connector.
func (f Figures) State(connector drm.Connector) machine.DriverState {
	// An empty connector may still have a CRTC, and the link of the last monitor.
	if connector.Status == drm.Disconnected {
		return machine.DriverState{}
	}
	i := slices.IndexFunc(f.dump.Cards, func(card Card) bool { return card.Name == connector.Card })
	if i < 0 {
		return machine.DriverState{Gap: cmp.Or(f.dump.Gap.Known(), machine.NotRead)}
	}
	card := f.dump.Cards[i]
	state := machine.DriverState{Gap: card.Gap.Known()}
	state.Current, state.Off = f.states[i].inUse(connector.Name, card)
	switch {
	case state.Off && gpu.TraitsOf(connector.Driver, linux.Kernel{}).LightsWithoutKMS:
		// NVIDIA's X driver lights monitors without the kernel's modesetting.
		state.Off, state.Gap = false, cmp.Or(state.Gap, machine.NoFile)
	case state.Current != nil || state.Off:
	case card.text("", stateFile) == "":
		state.Gap = cmp.Or(state.Gap, machine.NoFile)
	default:
		state.Gap = cmp.Or(state.Gap, machine.Unreadable)
	}
	if isDisplayPort(connector.Key) && connector.Status == drm.Connected {
		addLink(&state, connector, func(name string) string { return card.text(connector.Name, name) })
	}
	return state
}

func addLink(s *machine.DriverState, connector drm.Connector, text func(name string) string) {
	role := strings.TrimSpace(text(amdMSTFile))
	s.MST = connector.MST == drm.MSTYes || role == "end" || role == "branch"
	links := parseLinks(text)
	if text(amdLinkFile) != "" && !hasReceiver(s, connector, links) {
		return
	}
	s.Link, s.Forced, s.Trained = links.Best(), !links.Forced.IsZero(), links.Current
	if s.Link.IsZero() {
		s.Gap = cmp.Or(s.Gap, machine.NoFile)
	}
	dsc := text(amdDSCFile) + text(intelDSCFile)
	s.DSC, s.FEC = parseSupport(labelled(dsc, "DSC_Sink_Support")), parseSupport(labelled(dsc, "FEC_Sink_Support"))
	if s.Current != nil {
		s.Current.DSC = parseSupport(labelled(dsc, "DSC_Enabled"))
	}
}

// hasReceiver tells whether amdgpu's figures are about what is plugged in now.
// Behind a passive adaptor it sends TMDS from a DP connector, and keeps the
// link and the DSC of the last DisplayPort monitor (detect_dp, link_detection.c).
// Intel's drivers show such an adaptor as an HDMI connector.
func hasReceiver(s *machine.DriverState, connector drm.Connector, links Links) bool {
	switch {
	case s.MST || connector.BuiltIn() || !links.Current.IsZero():
		return true
	case s.Current != nil && !s.Current.Blanked:
		return false // the monitor is on, but has no DisplayPort link
	default:
		return SpeaksDisplayPort(connector.EDID)
	}
}

// SpeaksDisplayPort reads the input byte of an EDID 1.4, as the kernel does to
// tell what a DP++ port sends.
func SpeaksDisplayPort(edid []byte) bool {
	const revision, input = 19, 20
	return len(edid) > input && edid[revision] >= 4 && edid[input]&0x8f == 0x85
}
