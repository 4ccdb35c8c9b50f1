package dbusclient

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/godbus/dbus/v5"

	"displayd/internal/dbusapi/bus"
	"displayd/internal/dbusapi/protocol"
	"displayd/internal/doctor"
	"displayd/internal/wire"
)

var (
	// ErrBusLost reports that the connection to the bus has ended.
	ErrBusLost = errors.New("the bus has gone away")
	// ErrDaemonStopped is the one error after which a Watcher can go on.
	ErrDaemonStopped = errors.New("the daemon has stopped; changes will show once it is back")
)

// Watcher follows the daemon's connectors, also across restarts of the daemon.
type Watcher struct {
	client  *Client
	signals chan *dbus.Signal
	reports reportsByPath
	// owner is the daemon's unique name. Any peer can address a signal to this
	// connection, whatever the match rules say, so each sender is checked.
	owner string
	// Signals from before the replies that gave owner, reports and findings are out of date.
	ownerAsOf, reportsAsOf, findingsAsOf dbus.Sequence
	findings                             []doctor.Finding
	// unsettled says that a monitor has come or gone since the last Settled.
	unsettled bool
	pending   []Event
}

// Watch starts to follow changes from now on. With no daemon it returns
// ErrNoDaemon, and a Watcher that goes on once there is one.
func (c *Client) Watch() (*Watcher, error) {
	w := &Watcher{client: c, findings: []doctor.Finding{}, signals: make(chan *dbus.Signal, 1)}
	c.conn.Signal(w.signals)
	err := errors.Join(
		c.conn.AddMatchSignal(dbus.WithMatchSender(protocol.BusName), dbus.WithMatchPathNamespace(protocol.ManagerPath)),
		c.conn.AddMatchSignal(dbus.WithMatchSender(protocol.BusDriver), dbus.WithMatchMember("NameOwnerChanged"), dbus.WithMatchArg(0, protocol.BusName)),
	)
	if err != nil {
		return nil, err
	}
	call := c.conn.BusObject().Call(protocol.BusDriver+".GetNameOwner", 0, protocol.BusName)
	if err := call.Store(&w.owner); err != nil {
		return w, fmt.Errorf("%w: %w", ErrNoDaemon, err)
	}
	w.ownerAsOf = call.ResponseSequence
	return w, w.load()
}

func (w *Watcher) load() error {
	call := w.client.callPeer(w.owner, protocol.ManagerPath, protocol.ObjectManagerInterface+".GetManagedObjects")
	reports, err := managedReports(call)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrNoDaemon, err)
	}
	w.reports, w.reportsAsOf = reports, call.ResponseSequence
	call = w.client.callPeer(w.owner, protocol.ManagerPath, protocol.PropertiesInterface+".Get", protocol.ManagerInterface, protocol.DiagnosisProperty)
	if findings, err := result[[]doctor.Finding](call); err == nil { // an older daemon has none
		w.findings, w.findingsAsOf = findings, call.ResponseSequence
	}
	return nil
}

// StartWithPresent has Next begin with what is there now, as the events that would have led to it.
func (w *Watcher) StartWithPresent() {
	var events []Event
	for _, report := range sortedReports(w.reports) {
		if report.HasMonitor {
			events = append(events, Event{Event: wire.Arrival(report)})
		}
	}
	events = append(events, settledEvent(w.reports), diagnosisEvent(w.findings))
	for i := range events {
		events[i].Initial = true
	}
	w.pending = events
}

// Next waits for the next change.
func (w *Watcher) Next() (Event, error) {
	for len(w.pending) == 0 {
		signal, open := <-w.signals
		if !open {
			return Event{}, ErrBusLost
		}
		var err error
		switch {
		case signal.Sender == protocol.BusDriver && signal.Sequence > w.ownerAsOf:
			err = w.followOwner(signal)
		case signal.Sender == w.owner && signal.Sequence > w.reportsAsOf:
			err = w.followDaemon(signal)
		}
		if err != nil {
			return Event{}, err
		}
	}
	event := w.pending[0]
	w.pending = w.pending[1:]
	return event, nil
}

func (w *Watcher) followOwner(signal *dbus.Signal) error {
	var name, owner string
	ownerChanged := signal.Name == protocol.BusDriver+".NameOwnerChanged" && dbus.Store(signal.Body, &name, new(string), &owner) == nil
	if !ownerChanged || name != protocol.BusName {
		return nil
	}
	if w.owner = owner; owner == "" {
		return ErrDaemonStopped
	}
	w.catchUp()
	return nil
}

func (w *Watcher) followDaemon(signal *dbus.Signal) error {
	var (
		path       dbus.ObjectPath
		name       string
		values     map[string]dbus.Variant
		interfaces map[string]map[string]dbus.Variant
		names      []string
	)
	is := func(member string, body ...any) bool {
		return signal.Name == member && dbus.Store(signal.Body, body...) == nil
	}
	switch {
	case is(protocol.PropertiesInterface+".PropertiesChanged", &name, &values, &names) && w.reports[signal.Path] != nil:
		return w.update(signal.Path, *w.reports[signal.Path], values)
	case is(protocol.ObjectManagerInterface+".InterfacesAdded", &path, &interfaces) && interfaces[protocol.ConnectorInterface] != nil:
		return w.update(path, wire.Report{}, interfaces[protocol.ConnectorInterface])
	case is(protocol.ObjectManagerInterface+".InterfacesRemoved", &path, &names) && w.reports[path] != nil:
		w.compare(w.reports[path], nil)
		delete(w.reports, path)
	case signal.Name == protocol.ManagerInterface+"."+protocol.SettledSignal:
		w.settle()
	case signal.Name == protocol.ManagerInterface+"."+protocol.DiagnosisSignal && len(signal.Body) == 1 && signal.Sequence > w.findingsAsOf:
		if err := bus.Store(signal.Body[0], &w.findings); err != nil {
			return err
		}
		w.pending = append(w.pending, diagnosisEvent(w.findings))
	}
	return nil
}

func (w *Watcher) settle() {
	w.pending, w.unsettled = append(w.pending, settledEvent(w.reports)), false
}

func (w *Watcher) update(path dbus.ObjectPath, report wire.Report, values map[string]dbus.Variant) error {
	if err := protocol.StoreProperties(values, &report); err != nil {
		return err
	}
	w.compare(w.reports[path], &report)
	w.reports[path] = &report
	return nil
}

// catchUp reports what changed while no daemon was running.
func (w *Watcher) catchUp() {
	earlier, findings := w.reports, w.findings
	if w.load() != nil {
		return // it has gone again, and its next start brings us back here
	}
	for _, after := range sortedReports(w.reports) {
		path := protocol.ConnectorPath(after.Key())
		if before := earlier[path]; before != nil && before.Identity == after.Identity {
			// A new daemon has no history, which is no change of the connector's.
			before.LastSeen, before.Reconnects, before.EDIDLost = after.LastSeen, after.Reconnects, after.EDIDLost
		}
		w.compare(earlier[path], after)
		delete(earlier, path)
	}
	for _, before := range sortedReports(earlier) {
		w.compare(before, nil)
	}
	if w.unsettled {
		w.settle()
	}
	if !reflect.DeepEqual(findings, w.findings) {
		w.pending = append(w.pending, diagnosisEvent(w.findings))
	}
}

func (w *Watcher) compare(before, after *wire.Report) {
	if before != nil && after != nil {
		before.Live, before.Current, before.DriverState = after.Live, after.Current, after.DriverState // these are never signalled
	}
	for _, event := range wire.EventsOf(before, after) {
		w.pending = append(w.pending, Event{Event: event})
		w.unsettled = w.unsettled || event.Kind.ChangesMonitors()
	}
}
