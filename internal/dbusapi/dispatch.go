package dbusapi

import (
	"slices"
	"strings"

	"displayd/internal/dbusapi/bus"
	"displayd/internal/dbusapi/protocol"
	"displayd/internal/inventory"
)

// request is a call, with the state that it is answered from.
type request struct {
	*bus.Call
	State
	service    *Service
	interfaces []string
	// connector is set for a call on a connector's object.
	connector *inventory.Connector
}

type method struct {
	iface, name, signature string
	answer                 func(request)
}

var methods = []method{
	{protocol.PeerInterface, "Ping", "", func(r request) { r.Reply() }},
	{protocol.PeerInterface, "GetMachineId", "", getMachineID},
	{protocol.IntrospectionInterface, "Introspect", "", introspect},
	{protocol.PropertiesInterface, "Get", "ss", getPropertyAfresh},
	{protocol.PropertiesInterface, "GetAll", "s", getAllPropertiesAfresh},
	{protocol.PropertiesInterface, "Set", "ssv", setProperty},
	{protocol.ObjectManagerInterface, "GetManagedObjects", "", recent(getManagedObjects)},
	{protocol.ManagerInterface, "Rescan", "", rescan},
	{protocol.ManagerInterface, "FindConnector", "s", findConnector},
	{protocol.ManagerInterface, "CheckShared", "sasa{sv}", recent(queued(checkShared))},
	{protocol.ManagerInterface, "Doctor", "s", fresh(queued(examine))},
	{protocol.ManagerInterface, "DoctorSymptom", "ss", fresh(queued(examineSymptom))},
	{protocol.ManagerInterface, "GetDriverFiles", "", fresh(getDriverFiles)},
	{protocol.ConnectorInterface, "CheckMode", "sa{sv}", checkModeAfresh},
	{protocol.ConnectorInterface, "CheckModes", "a{sv}", recent(queued(checkModes))},
}

var (
	plainInterfaces     = []string{protocol.PeerInterface, protocol.IntrospectionInterface, protocol.PropertiesInterface}
	managerInterfaces   = slices.Concat(plainInterfaces, []string{protocol.ObjectManagerInterface, protocol.ManagerInterface})
	connectorInterfaces = slices.Concat(plainInterfaces, []string{protocol.ConnectorInterface})
)

func (s *Service) dispatch(call *bus.Call) { s.answer(call, callMethod) }

// answer runs a method on the current state, and keeps that state current until
// the reply has been sent.
func (s *Service) answer(call *bus.Call, method func(request)) {
	s.publishing.RLock()
	defer s.publishing.RUnlock()
	defer func() { // a bug that one caller has found must not end the service for all
		if cause := recover(); cause != nil {
			call.Fail(bus.Failed, "internal error in %s: %v", call.Member, cause)
		}
	}()
	r := request{Call: call, State: s.state, service: s}
	if !r.findObject() {
		r.Fail(bus.UnknownObject, "there is no object %.200s; FindConnector and GetManagedObjects on %s give the connectors", r.Path, protocol.ManagerPath)
		return
	}
	method(r)
}

func callMethod(r request) {
	if r.Interface != "" && !r.offers(r.Interface) {
		return
	}
	i := slices.IndexFunc(methods, func(m method) bool {
		return m.name == r.Member && (m.iface == r.Interface || r.Interface == "" && slices.Contains(r.interfaces, m.iface))
	})
	switch {
	case i < 0:
		r.Fail(bus.UnknownMethod, "%s has no method %s", r.Path, strings.TrimPrefix(r.Interface+"."+r.Member, "."))
	case methods[i].signature != r.Signature:
		r.Fail(bus.InvalidArgs, "%s takes the signature %q, not %q", r.Member, methods[i].signature, r.Signature)
	default:
		methods[i].answer(r)
	}
}

func (r *request) findObject() bool {
	if key, ok := protocol.ConnectorKey(r.Path); ok {
		r.connector = r.Snapshot.Get(key)
	}
	switch _, isAncestor := childToward(r.Path, protocol.ConnectorsPath); {
	case r.connector != nil:
		r.interfaces = connectorInterfaces
	case r.Path == protocol.ManagerPath:
		r.interfaces = managerInterfaces
	case isAncestor || r.Path == protocol.ConnectorsPath || r.Interface == protocol.PeerInterface: // Peer ignores the path
		r.interfaces = plainInterfaces
	}
	return r.interfaces != nil
}

// offers tells whether the object has an interface, and fails the call if not.
func (r request) offers(iface string) bool {
	if slices.Contains(r.interfaces, iface) {
		return true
	}
	r.Fail(bus.UnknownInterface, "%s has no interface %.255q; it has %s", r.Path, iface, strings.Join(r.interfaces, ", "))
	return false
}
