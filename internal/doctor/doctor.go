// Package doctor tells what each monitor can do, what it is doing, what holds
// it back and what to do about it. Each rule is one function that returns coded
// findings. It reports only what is known, and names what it cannot see.
package doctor

import (
	"slices"
	"time"

	"displayd/internal/check"
	"displayd/internal/explain"
	"displayd/internal/machine"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
)

// Output is the evidence for one connector.
type Output struct {
	// Connector is the full name, as in "card0-DP-1", and Monitor names the monitor for people.
	Connector, Monitor string
	HasMonitor         bool
	Target             check.Target
	State              machine.DriverState
	// HasEDID says whether the kernel has one, and EDIDError why it cannot be decoded.
	HasEDID   bool
	EDIDError string
	// Returns are the times at which the monitor last came back after dropping.
	Returns []time.Time
	// LinkFailed says that the last probe found the connector's link-status bad.
	LinkFailed bool
}

// Report is the doctor's answer.
type Report struct {
	Monitors []Monitor `json:"monitors"`
	Findings []Finding `json:"findings"`
}

// NeedsAttention reports whether any finding is an error or a warning.
func (r *Report) NeedsAttention() bool {
	return slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Severity != Info })
}

// Monitor is one monitor at its best, and as it is now.
type Monitor struct {
	Connector string `json:"connector"`
	Name      string `json:"name"`
	GPU       string `json:"gpu,omitempty"`
	// Best is left out for a monitor that lists no modes.
	Best *Best `json:"best,omitempty"`
	// Current is left out where it is not known, and Off says that there is none.
	Current *machine.ModeInUse `json:"current,omitempty"`
	Off     bool               `json:"off,omitempty"`
}

// Best is the fastest mode at the monitor's native size, over all its tiles, held against the chain.
type Best struct {
	Width     int     `json:"width"`
	Height    int     `json:"height"`
	RefreshHz float64 `json:"refresh_hz"`
	// Tiles is how many tiles make up the size, if it has any.
	Tiles int `json:"tiles,omitempty"`
	// Format is 8-bit RGB, unless the monitor takes the mode only in another.
	pixel.Format
	Verdict check.Verdict `json:"verdict"`
	check.Availability
	// Bottleneck is given only where the mode is refused.
	Bottleneck link.Part   `json:"bottleneck,omitempty"`
	Hops       []check.Hop `json:"hops"`
}

// Severity says how much a finding matters.
type Severity string

// An Info finding asks for nothing.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	Info    Severity = "info"
)

// Code names a kind of finding. Codes are stable.
type Code string

// The codes.
const (
	HeldBack          Code = "held-back"
	FasterModeOffered Code = "faster-mode-offered"
	ReducedColour     Code = "reduced-colour"
	EDIDDamaged       Code = "edid-damaged"
	NoEDID            Code = "no-edid"
	Flapping          Code = "flapping"
	LinkFailed        Code = "link-failed"
	TooManyMonitors   Code = "too-many-monitors"
	SharedLinkFull    Code = "shared-link-full"
	NotKnown          Code = "not-known"
)

// Finding is one thing that is wrong or not known, with the next step.
type Finding struct {
	// Either Connector or Card is set.
	Connector string   `json:"connector,omitempty"`
	Card      string   `json:"card,omitempty"`
	Severity  Severity `json:"severity"`
	Code      Code     `json:"code"`
	Message   string   `json:"message"`
	Advice    string   `json:"advice"`
	// Command is what to run for the advice, where there is something.
	Command string `json:"command,omitempty"`
}

func found(severity Severity, code Code, message string, step explain.Step) []Finding {
	return []Finding{{Severity: severity, Code: code, Message: message, Advice: step.Advice, Command: step.Command}}
}

func advise(advice string) explain.Step { return explain.Step{Advice: advice} }

// examination is one output, with what the rules need to know about it.
type examination struct {
	*Output
	// all are the machine's outputs, this one among them.
	all []Output
	now time.Time
	// best is nil where the monitor lists no modes, or another of its tiles speaks for it.
	best *explain.Answer
}

// connectorRules run on each connector, and cardRules on the connected outputs of each card.
var (
	connectorRules = [...]func(*examination) []Finding{
		noEDID, damagedEDID, flapping, linkFailed, heldBack, fasterModeOffered, reducedColour, modeInUseNotKnown, bestNotKnown,
	}
	cardRules = [...]func([]*Output) []Finding{tooManyMonitors, sharedLinkFull}
)

// Examine runs every rule. With a connector's full name in only, it keeps to that one and its card.
func Examine(outputs []Output, only string, now time.Time) Report {
	report := Report{Monitors: []Monitor{}, Findings: []Finding{}}
	var cards []string
	for i := range outputs {
		e := &examination{Output: &outputs[i], all: outputs, now: now}
		if only != "" && e.Connector != only {
			continue
		}
		if e.HasMonitor && (only != "" || isFirstTile(&e.Target)) {
			e.best = judgeBest(&e.Target)
			report.Monitors = append(report.Monitors, e.describe())
		}
		for _, rule := range connectorRules {
			for _, finding := range rule(e) {
				finding.Connector = e.Connector
				report.Findings = append(report.Findings, finding)
			}
		}
		if e.HasMonitor && !slices.Contains(cards, e.Target.Card) {
			cards = append(cards, e.Target.Card)
		}
	}
	for _, card := range cards {
		report.Findings = append(report.Findings, examineCard(card, outputs)...)
	}
	return report
}

func examineCard(card string, outputs []Output) (findings []Finding) {
	connected := connectedTo(card, outputs)
	for _, rule := range cardRules {
		for _, finding := range rule(connected) {
			finding.Card = card
			findings = append(findings, finding)
		}
	}
	return findings
}

// connectedTo returns a card's monitors. A headset takes nothing of the card until it is used.
func connectedTo(card string, outputs []Output) (connected []*Output) {
	for i := range outputs {
		if o := &outputs[i]; o.Target.Card == card && o.HasMonitor && o.Target.Type != "Writeback" && !o.isHeadset() {
			connected = append(connected, o)
		}
	}
	return connected
}

func (o *Output) isHeadset() bool {
	return o.Target.EDID != nil && o.Target.EDID.Capabilities.NonDesktop
}

func (e *examination) describe() Monitor {
	m := Monitor{Connector: e.Connector, Name: e.Monitor, Current: e.State.Current, Off: e.State.Off}
	if gpu := e.Target.GPU; gpu != nil {
		m.GPU = gpu.Name
	}
	if a := e.best; a != nil {
		m.Best = &Best{
			Width: a.Mode.Width, Height: a.Mode.Height, RefreshHz: a.Mode.RefreshHz,
			Format: a.Format, Verdict: a.Verdict, Availability: a.Availability, Hops: a.Hops,
		}
		if a.Tiled != nil {
			m.Best.Width, m.Best.Height, m.Best.Tiles = a.Tiled.Width, a.Tiled.Height, a.Tiled.Count
		}
		if a.Verdict.Refuses() {
			m.Best.Bottleneck = a.Bottleneck
		}
	}
	return m
}
