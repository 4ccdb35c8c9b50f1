package doctor

import (
	"slices"

	"displayd/internal/machine"
)

// Rule looks for one kind of finding.
type Rule struct {
	Code Code
	// Doc says in one line when it is found.
	Doc string
	// Topic is what the report names as checked once the rule has run.
	Topic Topic
	// Needs is the evidence without which the rule does not run.
	Needs Evidence
	// HiddenBy are the causes of which this finding would only be a consequence.
	HiddenBy []Code

	// A rule has one of these. onConnector also sees empty connectors, unless the rule needs a monitor.
	onMachine   func(*examination) []Finding
	onConnector func(*connection) []Finding
}

// Rules returns every rule, causes before consequences, which is the order of a report.
func Rules() []Rule { return slices.Concat(causeRules(), modeRules()) }

// Topic groups rules for people.
type Topic string

// The topics.
const (
	Drivers     Topic = "drivers"
	Connections Topic = "connections"
	MonitorData Topic = "monitor data"
	Modes       Topic = "modes"
	Colour      Topic = "colour"
	Features    Topic = "HDR and VRR"
)

// Evidence is a set of things that a rule must be able to see.
type Evidence uint

// All but WholeSystem are asked of each connector.
const (
	// WholeSystem is more than the cards: the kernel, its command line and every GPU.
	WholeSystem Evidence = 1 << iota
	// AMonitor is connected.
	AMonitor
	// AnEDID could be decoded.
	AnEDID
	// TheModeInUse is known.
	TheModeInUse
)

func (e Evidence) covers(needs Evidence) bool { return e&needs == needs }

func (e *examination) evidence() (has Evidence) {
	if e.Origin != "" && e.Origin != machine.Sysfs {
		has |= WholeSystem
	}
	return has
}

func (c *connection) evidence() Evidence {
	has := c.exam.evidence()
	if c.HasMonitor {
		has |= AMonitor
	}
	if c.HasMonitor && c.Target.EDID != nil {
		has |= AnEDID
	}
	if c.HasMonitor && c.State.Current != nil {
		has |= TheModeInUse
	}
	return has
}

// shows reports whether enough is seen of a monitor to say that a topic was checked, and not only what stands against it.
func (c *connection) shows(topic Topic) bool {
	isAnswered := func(f *Feature) bool { return f != nil && f.Available != MayBe }
	switch topic {
	case Modes:
		return c.inUse != nil && c.best != nil
	case Colour:
		return c.inUse != nil && c.State.Current.Depth != 0
	case Features:
		return isAnswered(c.hdr()) || isAnswered(c.vrr())
	default:
		return true
	}
}

// run returns the rule's findings, and whether there was any evidence for it to look at.
func (r *Rule) run(e *examination) (findings []Finding, ran bool) {
	if r.onMachine != nil && e.evidence().covers(r.Needs) {
		findings, ran = r.onMachine(e), true
	}
	for _, c := range e.connections {
		if r.onConnector == nil || !c.evidence().covers(r.Needs) {
			continue
		}
		ran = ran || c.shows(r.Topic)
		for _, finding := range r.onConnector(c) {
			finding.Connector = c.Connector
			findings = append(findings, finding)
		}
	}
	for i := range findings {
		findings[i].Code = r.Code
		findings[i].Actions = append([]Action{}, findings[i].Actions...)
	}
	return findings, ran
}

// hides reports whether an earlier finding is the cause of one of this rule's. A mere remark hides only other remarks.
func (r *Rule) hides(e *examination, cause, consequence *Finding) bool {
	if !slices.Contains(r.HiddenBy, cause.Code) || cause.Severity == Info && consequence.Severity != Info {
		return false
	}
	return cause.place() == consequence.place() && len(cause.explains) == 0 || e.concerns(cause, consequence.place())
}

// place is the finding's connector or card, or "" for the whole machine.
func (f *Finding) place() string { return f.Connector + f.Card }

// concerns reports whether a finding is about a connector or card, or about the card that has that connector.
func (e *examination) concerns(f *Finding, place string) bool {
	places := f.explains
	if len(places) == 0 && f.place() != "" {
		places = []string{f.place()}
	}
	c := e.find(place)
	return slices.Contains(places, place) || c != nil && slices.Contains(places, c.Target.Card)
}
