package dbusapi

import (
	"os"
	"strings"

	"github.com/godbus/dbus/v5"

	"displayd/internal/dbusapi/bus"
	"displayd/internal/dbusapi/protocol"
)

func getMachineID(r request) {
	for _, path := range []string{"/etc/machine-id", "/var/lib/dbus/machine-id"} {
		if id, err := os.ReadFile(path); err == nil && len(id) > 0 {
			r.Reply(strings.TrimSpace(string(id)))
			return
		}
	}
	r.Fail(bus.Failed, "this machine has no machine ID")
}

func getManagedObjects(r request) {
	objects := make(map[dbus.ObjectPath]map[string]protocol.Properties, len(r.Snapshot.Connectors))
	for _, connector := range r.Snapshot.Connectors {
		objects[protocol.ConnectorPath(connector.Key())] = managedInterfaces(r.Snapshot, connector)
	}
	r.Reply(objects)
}

func getAllProperties(r request) {
	if values, ok := r.properties(); ok {
		r.Reply(values)
	}
}

func getProperty(r request) {
	if value, ok := r.property(); ok {
		r.Reply(bus.Variant{Value: value})
	}
}

func setProperty(r request) {
	if _, ok := r.property(); ok {
		r.Fail(bus.PropertyReadOnly, "%s is read-only: displayd reports on displays and never changes them", r.Args[1])
	}
}

// properties returns those of the interface that the first argument names, or fails the call.
func (r request) properties() (protocol.Properties, bool) {
	iface := r.Args[0].(string)
	switch {
	case iface != "" && !r.offers(iface):
		return nil, false
	case r.connector != nil && (iface == "" || iface == protocol.ConnectorInterface):
		return protocol.PropertiesOf(r.Snapshot.Describe(r.connector)), true
	case r.Path == protocol.ManagerPath && (iface == "" || iface == protocol.ManagerInterface):
		return protocol.Properties{"Version": r.service.version, "Faults": r.Faults, protocol.DiagnosisProperty: r.service.diagnosis}, true
	default:
		return protocol.Properties{}, true
	}
}

// property returns the one that the second argument names, or fails the call.
func (r request) property() (any, bool) {
	values, ok := r.properties()
	if !ok {
		return nil, false
	}
	value, ok := values[r.Args[1].(string)]
	if !ok {
		r.Fail(bus.UnknownProperty, "%s has no property %.255q", r.Path, r.Args[1])
	}
	return value, ok
}
