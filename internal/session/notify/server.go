package notify

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/godbus/dbus/v5"

	"displayd/internal/dbusapi/bus"
	"displayd/internal/dbusapi/protocol"
)

// The names of the Desktop Notifications Specification.
const (
	serverName = "org.freedesktop.Notifications"
	serverPath = "/org/freedesktop/Notifications"
)

// serverTimeout leaves the bus time to start a server.
const serverTimeout = 25 * time.Second

// server is the session's notification server, whichever that is at the time.
type server struct {
	conn *dbus.Conn
	// signals is closed when the bus has gone.
	signals chan *dbus.Signal
}

// receipt names a notification. Each server counts from 1, so the number alone could be that of another program's.
type receipt struct {
	owner string
	id    uint32
}

func joinSession(ctx context.Context) (*server, error) {
	conn, err := bus.Dial(ctx, bus.Session)
	if err != nil {
		return nil, err
	}
	s := &server{conn, make(chan *dbus.Signal, 1)}
	conn.Signal(s.signals)
	for _, match := range [][]dbus.MatchOption{
		{dbus.WithMatchSender(protocol.BusDriver), dbus.WithMatchMember("NameOwnerChanged"), dbus.WithMatchArg(0, serverName)},
		{dbus.WithMatchSender(serverName), dbus.WithMatchMember("NotificationClosed")},
	} {
		if err := conn.AddMatchSignal(match...); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *server) call(peer, method string, args ...any) *dbus.Call {
	ctx, cancel := context.WithTimeout(context.Background(), serverTimeout)
	defer cancel()
	return s.conn.Object(peer, serverPath).CallWithContext(ctx, serverName+"."+method, 0, args...)
}

func (s *server) show(n notice) (receipt, error) {
	// This call also has the bus start a server. Where it fails, markup is the safe guess.
	var capabilities []string
	if s.call(serverName, "GetCapabilities").Store(&capabilities) != nil || slices.Contains(capabilities, "body-markup") {
		n.body = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;").Replace(n.body)
	}
	var shown receipt
	if err := s.conn.BusObject().Call(protocol.BusDriver+".GetNameOwner", 0, serverName).Store(&shown.owner); err != nil {
		return shown, err
	}
	const replacesNone, neverExpires = uint32(0), int32(0) // it comes only once, so it waits to be read
	hints := map[string]dbus.Variant{"category": dbus.MakeVariant("device.error")}
	call := s.call(shown.owner, "Notify", "displayd", replacesNone, "video-display", n.summary, n.body, []string{}, hints, neverExpires)
	return shown, call.Store(&shown.id)
}

// withdraw fails only where the notification or its server has gone already.
func (s *server) withdraw(shown receipt) { s.call(shown.owner, "CloseNotification", shown.id) }

// endedBy tells whether a signal says that the notification was closed, or that its server has gone.
func (shown receipt) endedBy(signal *dbus.Signal) bool {
	if oldOwner, _, changed := ownerChange(signal); changed {
		return oldOwner == shown.owner
	}
	return signal.Sender == shown.owner && signal.Name == serverName+".NotificationClosed" && len(signal.Body) > 0 && signal.Body[0] == shown.id
}

func ownerChange(signal *dbus.Signal) (oldOwner, newOwner string, changed bool) {
	var name string
	changed = signal.Sender == protocol.BusDriver && dbus.Store(signal.Body, &name, &oldOwner, &newOwner) == nil && name == serverName
	return oldOwner, newOwner, changed
}
