// Package dbusclient asks a running daemon, and follows its changes.
package dbusclient

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/godbus/dbus/v5"

	"displayd/internal/check"
	"displayd/internal/dbusapi/bus"
	"displayd/internal/dbusapi/protocol"
	"displayd/internal/doctor"
	"displayd/internal/explain"
	"displayd/internal/kernel/debugfs"
	"displayd/internal/video/link"
	"displayd/internal/wire"
)

// callTimeout is the usual one on D-Bus, and leaves time for activation.
const callTimeout = 25 * time.Second

// ErrNoDaemon reports a bus on which displayd neither runs nor can be started.
var ErrNoDaemon = errors.New("displayd is not running")

// Client asks a running daemon.
type Client struct {
	conn  *dbus.Conn
	flags dbus.Flags
}

// Dial finds the daemon on a bus, activating it if need be. The client ends with ctx.
func Dial(ctx context.Context, address bus.Address) (*Client, error) {
	client, err := Join(ctx, address)
	if errors.Is(err, bus.ErrUnreachable) {
		return nil, fmt.Errorf("%w: %w", ErrNoDaemon, err)
	} else if err != nil {
		return nil, err
	}
	client.flags &^= dbus.FlagNoAutoStart
	if err := client.Activate(); err != nil {
		client.Close()
		return nil, err
	}
	return client, nil
}

// Join is Dial for a client that can wait for the daemon. Its calls never start one that somebody has stopped.
func Join(ctx context.Context, address bus.Address) (*Client, error) {
	conn, err := bus.Dial(ctx, address)
	if err != nil {
		return nil, err
	}
	return &Client{conn, dbus.FlagNoAutoStart}, nil
}

// Activate has the bus start the daemon, unless it is running.
func (c *Client) Activate() error {
	starter := Client{conn: c.conn}
	if err := starter.call(protocol.ManagerPath, protocol.PeerInterface+".Ping").Err; err != nil {
		return fmt.Errorf("%w: %w", ErrNoDaemon, err)
	}
	return nil
}

// Close leaves the bus.
func (c *Client) Close() { _ = c.conn.Close() }

func (c *Client) call(path dbus.ObjectPath, method string, args ...any) *dbus.Call {
	return c.callPeer(protocol.BusName, path, method, args...)
}

func (c *Client) callPeer(peer string, path dbus.ObjectPath, method string, args ...any) *dbus.Call {
	ctx, cancel := context.WithTimeout(context.Background(), callTimeout)
	defer cancel()
	return c.conn.Object(peer, path).CallWithContext(ctx, method, c.flags, args...)
}

// result reads the one value that a call returned.
func result[T any](call *dbus.Call) (value T, err error) {
	if call.Err != nil {
		return value, call.Err
	}
	if len(call.Body) != 1 {
		return value, fmt.Errorf("%s returned %d values", call.Method, len(call.Body))
	}
	return value, bus.Store(call.Body[0], &value)
}

// Faults returns what the daemon says is wrong.
func (c *Client) Faults() ([]string, error) {
	return result[[]string](c.call(protocol.ManagerPath, protocol.PropertiesInterface+".Get", protocol.ManagerInterface, "Faults"))
}

// Rescan has the daemon read sysfs again.
func (c *Client) Rescan() error {
	return c.call(protocol.ManagerPath, protocol.ManagerInterface+".Rescan").Err
}

// Connectors returns every connector, in order.
func (c *Client) Connectors() ([]*wire.Report, error) {
	reports, err := managedReports(c.call(protocol.ManagerPath, protocol.ObjectManagerInterface+".GetManagedObjects"))
	return sortedReports(reports), err
}

type reportsByPath map[dbus.ObjectPath]*wire.Report

func sortedReports(reports reportsByPath) []*wire.Report {
	return slices.SortedFunc(maps.Values(reports), func(a, b *wire.Report) int { return a.Key().Compare(b.Key()) })
}

func managedReports(call *dbus.Call) (reportsByPath, error) {
	var objects map[dbus.ObjectPath]map[string]map[string]dbus.Variant
	if err := call.Store(&objects); err != nil {
		return nil, err
	}
	reports := reportsByPath{}
	for path, interfaces := range objects {
		if values, ok := interfaces[protocol.ConnectorInterface]; ok {
			reports[path] = new(wire.Report)
			if err := protocol.StoreProperties(values, reports[path]); err != nil {
				return nil, err
			}
		}
	}
	return reports, nil
}

// callConnector calls a method on the connector that a person named.
func (c *Client) callConnector(name, method string, args ...any) *dbus.Call {
	path, err := result[dbus.ObjectPath](c.call(protocol.ManagerPath, protocol.ManagerInterface+".FindConnector", name))
	if err != nil {
		return &dbus.Call{Err: err}
	}
	return c.call(path, method, args...)
}

// Connector returns the named connector.
func (c *Client) Connector(name string) (*wire.Report, error) {
	var values map[string]dbus.Variant
	if err := c.callConnector(name, protocol.PropertiesInterface+".GetAll", protocol.ConnectorInterface).Store(&values); err != nil {
		return nil, err
	}
	report := new(wire.Report)
	return report, protocol.StoreProperties(values, report)
}

// CheckMode judges one mode on a connector.
func (c *Client) CheckMode(connector, mode string, options check.Options) (explain.Answer, error) {
	return result[explain.Answer](c.callConnector(connector, protocol.ConnectorInterface+".CheckMode", mode, protocol.OptionsArgument(options)))
}

// CheckModes judges every mode of a connector.
func (c *Client) CheckModes(connector string, options check.Options) ([]check.ModeResult, error) {
	return result[[]check.ModeResult](c.callConnector(connector, protocol.ConnectorInterface+".CheckModes", protocol.OptionsArgument(options)))
}

// Doctor examines the named connector or, with no name, all of them.
func (c *Client) Doctor(connector string) (doctor.Report, error) {
	return result[doctor.Report](c.call(protocol.ManagerPath, protocol.ManagerInterface+".Doctor", connector))
}

// CheckShared judges several streams on one MST link.
func (c *Client) CheckShared(shared link.Link, streams []string, options check.Options) (explain.SharedAnswer, error) {
	return result[explain.SharedAnswer](c.call(protocol.ManagerPath, protocol.ManagerInterface+".CheckShared", shared.String(), streams, protocol.OptionsArgument(options)))
}

// DriverFiles has the daemon read the driver's files again, and returns them.
func (c *Client) DriverFiles() (debugfs.Dump, error) {
	return result[debugfs.Dump](c.call(protocol.ManagerPath, protocol.ManagerInterface+".GetDriverFiles"))
}
