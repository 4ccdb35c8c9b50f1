package dbusclient

import (
	"cmp"
	"strings"

	"displayd/internal/doctor"
	"displayd/internal/wire"
)

// Event is what a Watcher reports.
type Event struct {
	wire.Event
	// Initial marks what was already there when watching began.
	Initial bool `json:"initial,omitempty"`
	// Monitors comes with wire.Settled, and Findings with wire.Diagnosed. Either may be empty.
	Monitors []Plugged        `json:"monitors,omitzero"`
	Findings []doctor.Finding `json:"findings,omitzero"`
}

// Plugged is a monitor on its connector, under the names that desktops have for both.
type Plugged struct {
	Connector string `json:"connector"`
	Name      string `json:"name"`
	GNOMEName string `json:"gnome_name"`
	BuiltIn   bool   `json:"built_in"`
	wire.Monitor
	Label string `json:"label"`
}

func settledEvent(reports reportsByPath) Event {
	monitors := []Plugged{}
	var places []string
	for _, r := range sortedReports(reports) {
		if r.HasMonitor {
			monitors = append(monitors, Plugged{r.Connector, r.Name, r.GNOMEName, r.BuiltIn, r.PluggedMonitor(), r.PluggedName()})
			places = append(places, r.PluggedName()+" on "+r.Connector)
		}
	}
	summary := "settled: " + cmp.Or(strings.Join(places, ", "), "no monitors")
	return Event{Event: wire.Event{Kind: wire.Settled, Summary: summary}, Monitors: monitors}
}

func diagnosisEvent(findings []doctor.Finding) Event {
	var places []string
	for _, f := range findings {
		places = append(places, string(f.Code)+" ("+string(f.Severity)+") on "+f.Place())
	}
	summary := "diagnosis: " + cmp.Or(strings.Join(places, ", "), "no findings")
	return Event{Event: wire.Event{Kind: wire.Diagnosed, Summary: summary}, Findings: findings}
}
