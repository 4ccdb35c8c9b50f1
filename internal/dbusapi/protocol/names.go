// Package protocol has what the D-Bus service and its client must agree on:
// names, object paths, properties and options.
package protocol

import (
	"strings"

	"github.com/godbus/dbus/v5"

	"displayd/internal/kernel/drm"
	"displayd/internal/wire"
)

// The names on the bus.
const (
	BusName            = "org.displayd.Display1"
	ManagerInterface   = BusName + ".Manager"
	ConnectorInterface = BusName + ".Connector"

	ManagerPath    dbus.ObjectPath = "/org/displayd/Display1"
	ConnectorsPath                 = ManagerPath + "/connectors"

	SettledSignal     = "Settled"
	DiagnosisSignal   = "DiagnosisChanged"
	DiagnosisProperty = "Diagnosis"

	// BusDriver is the name and the interface of the bus itself.
	BusDriver = "org.freedesktop.DBus"

	PeerInterface          = "org.freedesktop.DBus.Peer"
	IntrospectionInterface = "org.freedesktop.DBus.Introspectable"
	PropertiesInterface    = "org.freedesktop.DBus.Properties"
	ObjectManagerInterface = "org.freedesktop.DBus.ObjectManager"
)

// ConnectorPath returns the object of a connector.
func ConnectorPath(key drm.Key) dbus.ObjectPath {
	return ConnectorsPath + "/" + dbus.ObjectPath(NodeName(key))
}

// NodeName is the last element of a connector's path.
func NodeName(key drm.Key) string { return strings.ReplaceAll(key.String(), "-", "_") }

// ConnectorKey is the inverse of ConnectorPath.
func ConnectorKey(path dbus.ObjectPath) (drm.Key, bool) {
	node, below := strings.CutPrefix(string(path), string(ConnectorsPath)+"/")
	key, valid := drm.ParseKey(strings.ReplaceAll(node, "_", "-"))
	return key, below && valid
}

// MonitorNotice is the dictionary in the two monitor signals.
type MonitorNotice struct {
	Connector string `json:"connector"`
	wire.Monitor
}
