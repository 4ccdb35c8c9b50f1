// Package dbusapi is displayd's D-Bus service, with the interface XML that documents it.
package dbusapi

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/godbus/dbus/v5"

	"displayd/internal/dbusapi/bus"
	"displayd/internal/dbusapi/protocol"
	"displayd/internal/doctor"
	"displayd/internal/inventory"
)

// State is all that the service answers from.
type State struct {
	Snapshot *inventory.Snapshot
	// Faults are the things now wrong that leave its answers incomplete.
	Faults []string
}

// Service publishes a State on a bus.
type Service struct {
	conn    *bus.Service
	version string

	// publishing is held for writing while a state is swapped in and signalled, and for
	// reading while a call is answered. So a reply agrees with the signals sent before it.
	publishing sync.RWMutex
	state      State
	diagnosis  []doctor.Finding

	// rescan reads sysfs again, and returns once the result is published.
	rescan  func(context.Context)
	rescans chan *bus.Call
	slow    chan func()
	figures figures
	workers sync.WaitGroup
}

// Connect joins a bus with an empty state and no name. The service ends with ctx.
func Connect(ctx context.Context, address bus.Address, version string, rescan func(context.Context)) (*Service, error) {
	s := &Service{version: version, rescan: rescan, rescans: make(chan *bus.Call, MaxWaiting), slow: make(chan func(), MaxWaiting)}
	s.state.Snapshot = &inventory.Snapshot{}
	var err error
	if s.conn, err = bus.Serve(ctx, address, s.dispatch); err != nil {
		return nil, err
	}
	if err := s.followSleep(); err != nil {
		s.Close()
		return nil, err
	}
	s.workers.Go(s.runRescans)
	s.workers.Go(s.runSlowCalls)
	return s, nil
}

// Start takes the bus name, with the state of the first scan behind it.
func (s *Service) Start(state State) error {
	s.publishing.Lock()
	s.state = state
	s.publishing.Unlock()
	reply, err := s.conn.RequestName(protocol.BusName, dbus.NameFlagDoNotQueue)
	if err != nil {
		return fmt.Errorf("cannot take the name %s (is the bus policy installed, and is this root or the displayd user?): %w", protocol.BusName, err)
	}
	if reply != dbus.RequestNameReplyPrimaryOwner {
		return fmt.Errorf("the name %s is taken: another displayd is running on this bus", protocol.BusName)
	}
	return nil
}

// Done is closed when the connection has ended.
func (s *Service) Done() <-chan struct{} { return s.conn.Context().Done() }

// Close leaves the bus.
func (s *Service) Close() {
	_ = s.conn.Close()
	s.workers.Wait()
}

// Publish answers from a new state from now on, and signals how it differs.
func (s *Service) Publish(state State, changes []inventory.Change) {
	s.publishing.Lock()
	defer s.publishing.Unlock()
	earlier := s.state
	s.state = state
	for _, change := range changes {
		s.signal(state.Snapshot, change)
	}
	if !slices.Equal(earlier.Faults, state.Faults) {
		s.signalProperties(protocol.ManagerPath, protocol.ManagerInterface, protocol.Properties{"Faults": state.Faults})
	}
}

// signal sends the monitor signals last, so that a client that keeps the
// properties already holds the new ones when it hears of the monitor.
func (s *Service) signal(snapshot *inventory.Snapshot, change inventory.Change) {
	key := change.Key()
	path := protocol.ConnectorPath(key)
	switch {
	case change.Old == nil:
		s.conn.Emit(protocol.ManagerPath, protocol.ObjectManagerInterface, "InterfacesAdded", path, managedInterfaces(snapshot, change.New))
	case change.New != nil:
		s.signalProperties(path, protocol.ConnectorInterface, protocol.ChangedProperties(&change.Old.Report, &change.New.Report))
	}
	if monitor, ok := change.Departed(); ok {
		s.conn.Emit(protocol.ManagerPath, protocol.ManagerInterface, "MonitorDisconnected", path, protocol.MonitorNotice{Connector: key.String(), Monitor: monitor})
	}
	if monitor, ok := change.Arrived(); ok {
		s.conn.Emit(protocol.ManagerPath, protocol.ManagerInterface, "MonitorConnected", path, protocol.MonitorNotice{Connector: key.String(), Monitor: monitor})
	}
	if change.New == nil {
		s.conn.Emit(protocol.ManagerPath, protocol.ObjectManagerInterface, "InterfacesRemoved", path, []string{protocol.ConnectorInterface})
	}
}

func (s *Service) signalProperties(path dbus.ObjectPath, iface string, changed protocol.Properties) {
	if len(changed) > 0 {
		s.conn.Emit(path, protocol.PropertiesInterface, "PropertiesChanged", iface, changed, []string{})
	}
}

func managedInterfaces(snapshot *inventory.Snapshot, connector *inventory.Connector) map[string]protocol.Properties {
	return map[string]protocol.Properties{protocol.ConnectorInterface: protocol.PropertiesOf(snapshot.Describe(connector))}
}
