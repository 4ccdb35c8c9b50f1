package wire

import (
	"reflect"
	"slices"
)

// EventKind is the main thing that happened.
type EventKind string

// The kinds of event.
const (
	Added        EventKind = "added"
	Removed      EventKind = "removed"
	Connected    EventKind = "connected"
	Disconnected EventKind = "disconnected"
	Swapped      EventKind = "swapped"
	EDIDChanged  EventKind = "edid"
	Limited      EventKind = "limits"
	Changed      EventKind = "changed"
	// These two are about the whole machine, and have no connector.
	Settled   EventKind = "settled"
	Diagnosed EventKind = "diagnosis"
)

// ChangesMonitors tells whether a monitor has come or gone.
func (k EventKind) ChangesMonitors() bool { return k == Connected || k == Disconnected || k == Swapped }

// Event is one change in a line, for the log and for people who watch.
type Event struct {
	Kind      EventKind `json:"event"`
	Connector string    `json:"connector"`
	// Monitor is the one that is there now, or else the one that left.
	Monitor
	Modes   int    `json:"modes"`
	Summary string `json:"summary"`
}

// EventOf sums up how a report has changed, and tells whether it has. Either may be nil.
func EventOf(before, after *Report) (Event, bool) {
	left, departed := MonitorOnlyIn(before, after)
	_, arrived := MonitorOnlyIn(after, before)
	if after == nil {
		event := Event{Kind: Removed, Connector: before.Connector, Monitor: left, Summary: "connector removed"}
		if departed {
			event.Summary += ", with " + before.PluggedName()
		}
		return event, true
	}
	event := Event{Connector: after.Connector, Monitor: after.Monitor, Modes: len(after.Modes)}
	switch {
	case before == nil && arrived:
		event.Kind, event.Summary = Added, "connector added, with "+after.MonitorName()
	case before == nil:
		event.Kind, event.Summary = Added, "connector added"
	case departed && arrived:
		event.Kind, event.Summary = Swapped, "swapped: "+before.PluggedName()+" for "+after.MonitorName()
	case departed:
		event.Kind, event.Monitor, event.Summary = Disconnected, left, "disconnected: "+before.PluggedName()
	case arrived:
		event.Kind, event.Summary = Connected, "connected: "+after.MonitorName()
	default:
		event.Kind, event.Summary = describeUpdate(before, after)
	}
	return event, event.Kind != ""
}

// EventsOf is EventOf, with an event of its own for a monitor that comes or goes
// with its connector, as on a dock. So every arrival and departure has the same kind.
func EventsOf(before, after *Report) []Event {
	event, changed := EventOf(before, after)
	switch {
	case !changed:
		return nil
	case event.Kind == Added && after.HasMonitor:
		return []Event{event, Arrival(after)}
	case event.Kind == Removed && before.HasMonitor:
		departure, _ := EventOf(before, &Report{Connector: before.Connector})
		return []Event{departure, event}
	default:
		return []Event{event}
	}
}

// Arrival is the event of a report's monitor being plugged in.
func Arrival(report *Report) Event {
	event, _ := EventOf(&Report{}, report)
	return event
}

// describeUpdate is for a connector that has kept its monitor, or its lack of one.
func describeUpdate(before, after *Report) (EventKind, string) {
	switch {
	case len(before.EDID) > 0 && len(after.EDID) == 0:
		return EDIDChanged, "EDID lost: " + before.MonitorName()
	case !slices.Equal(before.EDID, after.EDID):
		return EDIDChanged, "new EDID: " + after.MonitorName()
	case !reflect.DeepEqual(before.Limits, after.Limits):
		return Limited, "known limits changed"
	case before.Status != after.Status:
		return Changed, "status is now " + string(after.Status)
	case !slices.Equal(before.KernelSizes, after.KernelSizes):
		return Changed, "the kernel's mode list changed"
	case !reflect.DeepEqual(before, after):
		return Changed, "details changed"
	default:
		return "", ""
	}
}
