package dbusapi

import (
	"errors"

	"github.com/godbus/dbus/v5"

	"displayd/internal/drm"
	"displayd/internal/inventory"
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
	// loaded is the place of reports in the stream: earlier signals are already in them.
	loaded  dbus.Sequence
	pending []inventory.Event
}

// Watch starts to follow changes from now on.
func (c *Client) Watch() (*Watcher, error) {
	w := &Watcher{client: c, signals: make(chan *dbus.Signal, 1)}
	c.conn.Signal(w.signals)
	err := errors.Join(
		c.conn.AddMatchSignal(dbus.WithMatchSender(BusName), dbus.WithMatchPathNamespace(ManagerPath)),
		c.conn.AddMatchSignal(dbus.WithMatchSender("org.freedesktop.DBus"), dbus.WithMatchMember("NameOwnerChanged"), dbus.WithMatchArg(0, BusName)),
	)
	if err == nil {
		err = w.load()
	}
	return w, err
}

func (w *Watcher) load() error {
	call := w.client.call(ManagerPath, objectManagerInterface+".GetManagedObjects")
	reports, err := managedReports(call)
	if err == nil {
		w.reports, w.loaded = reports, call.ResponseSequence
	}
	return err
}

// Next waits for the next change.
func (w *Watcher) Next() (inventory.Event, error) {
	for len(w.pending) == 0 {
		signal, open := <-w.signals
		if !open {
			return inventory.Event{}, ErrBusLost
		}
		if signal.Sequence < w.loaded {
			continue
		}
		if err := w.follow(signal); err != nil {
			return inventory.Event{}, err
		}
	}
	event := w.pending[0]
	w.pending = w.pending[1:]
	return event, nil
}

func (w *Watcher) follow(signal *dbus.Signal) error {
	var (
		path        dbus.ObjectPath
		name, owner string
		values      map[string]dbus.Variant
		interfaces  map[string]map[string]dbus.Variant
		names       []string
	)
	is := func(member string, body ...any) bool {
		return signal.Name == member && dbus.Store(signal.Body, body...) == nil
	}
	switch {
	case is(propertiesInterface+".PropertiesChanged", &name, &values, &names) && w.reports[signal.Path] != nil:
		return w.update(signal.Path, *w.reports[signal.Path], values)
	case is(objectManagerInterface+".InterfacesAdded", &path, &interfaces) && interfaces[ConnectorInterface] != nil:
		return w.update(path, inventory.Report{}, interfaces[ConnectorInterface])
	case is(objectManagerInterface+".InterfacesRemoved", &path, &names) && w.reports[path] != nil:
		w.compare(w.reports[path], nil)
		delete(w.reports, path)
	case is("org.freedesktop.DBus.NameOwnerChanged", &name, new(string), &owner):
		if owner == "" {
			return ErrDaemonStopped
		}
		w.catchUp()
	}
	return nil
}

func (w *Watcher) update(path dbus.ObjectPath, report inventory.Report, values map[string]dbus.Variant) error {
	if err := storeProperties(values, &report); err != nil {
		return err
	}
	w.compare(w.reports[path], &report)
	w.reports[path] = &report
	return nil
}

// catchUp reports what changed while no daemon was running.
func (w *Watcher) catchUp() {
	earlier := w.reports
	if w.load() != nil {
		return // it has gone again, and its next start brings us back here
	}
	for _, after := range sortedReports(w.reports) {
		path := ConnectorPath(after.Key())
		if before := earlier[path]; before != nil {
			// A new daemon has no history, which is no change of the connector's.
			before.LastSeen, before.Reconnects = after.LastSeen, after.Reconnects
		}
		w.compare(earlier[path], after)
		delete(earlier, path)
	}
	for _, before := range sortedReports(earlier) {
		w.compare(before, nil)
	}
}

func (w *Watcher) compare(before, after *inventory.Report) {
	if before != nil && after != nil {
		before.Live, after.Live = drm.Live{}, drm.Live{} // these are never signalled
	}
	if event, changed := inventory.EventOf(before, after); changed {
		w.pending = append(w.pending, event)
	}
}
