// Package notify tells the user of a desktop session of each new warning, once.
package notify

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/godbus/dbus/v5"

	"displayd/internal/dbusapi/bus"
	"displayd/internal/dbusapi/dbusclient"
	"displayd/internal/wire"
)

const (
	// loginWait lets a session that is starting set its modes.
	loginWait = 2 * time.Second
	// hotplugWait outlasts the daemon's own wait for the modes. The look after it finds the
	// warnings of a monitor that has replaced another with the very same, which no signal tells of.
	hotplugWait = 7 * time.Second
	// A change of mode sends no event. So while a notice is open or could not be
	// shown, the daemon is asked again, at pauses that double until they pass the longest.
	firstRecheck, longestRecheck = 5 * time.Second, 30 * time.Minute
)

// Options say where a notifier's parts are.
type Options struct {
	// Bus is the daemon's. Notifications go to the session's.
	Bus        bus.Address
	MemoryPath string
	// Ready is called once both buses are joined, and Warn with each fault that is outlived.
	Ready func()
	Warn  func(error)
}

type openNotice struct {
	topic
	receipt
}

type notifier struct {
	warn   func(error)
	daemon *dbusclient.Client
	server *server
	memory memory
	open   []openNotice

	// nextLook is nil while there is nothing to wait for.
	nextLook <-chan time.Time
	recheck  time.Duration
}

// news is what a Watcher's Next returned.
type news struct {
	dbusclient.Event
	err error
}

// Run notifies until ctx ends, which is no error, or until a bus goes away.
func Run(ctx context.Context, options Options) error {
	running, stop := context.WithCancel(ctx)
	defer stop()
	if err := run(running, options); ctx.Err() == nil {
		return err
	}
	return nil
}

func run(ctx context.Context, options Options) (err error) {
	n := &notifier{warn: withoutRepeats(options.Warn), recheck: firstRecheck, nextLook: time.After(loginWait)}
	n.memory = memory{path: options.MemoryPath, warn: n.warn}
	if n.server, err = joinSession(ctx); err != nil {
		return fmt.Errorf("notify runs in a desktop session, and needs its bus: %w", err)
	}
	if n.daemon, err = dbusclient.Join(ctx, options.Bus); err != nil {
		return err
	}
	_ = n.daemon.Activate() // Watch tells whether it runs
	watcher, err := n.daemon.Watch()
	if errors.Is(err, dbusclient.ErrNoDaemon) {
		n.warn(errors.New("waiting for the daemon ('systemctl start displayd')"))
	} else if err != nil {
		return err
	}
	options.Ready()
	return n.loop(follow(ctx, watcher))
}

func withoutRepeats(warn func(error)) func(error) {
	var last string
	return func(err error) {
		if err.Error() != last {
			last = err.Error()
			warn(err)
		}
	}
}

func follow(ctx context.Context, watcher *dbusclient.Watcher) <-chan news {
	all := make(chan news)
	go func() {
		for {
			event, err := watcher.Next()
			select {
			case all <- news{event, err}:
			case <-ctx.Done():
				return
			}
		}
	}()
	return all
}

func (n *notifier) loop(fromDaemon <-chan news) error {
	for {
		select {
		case signal, open := <-n.server.signals:
			if !open {
				return dbusclient.ErrBusLost
			}
			n.followServer(signal)
		case next := <-fromDaemon:
			if next.err != nil && !errors.Is(next.err, dbusclient.ErrDaemonStopped) {
				return next.err
			}
			n.followDaemon(next)
		case <-n.nextLook:
			n.look()
		}
	}
}

func (n *notifier) followServer(signal *dbus.Signal) {
	n.open = slices.DeleteFunc(n.open, func(o openNotice) bool { return o.endedBy(signal) })
	if _, newOwner, changed := ownerChange(signal); changed && newOwner != "" {
		n.recheck, n.nextLook = firstRecheck, time.After(loginWait)
	}
}

func (n *notifier) followDaemon(next news) {
	n.recheck = firstRecheck
	switch {
	case next.Kind == wire.Diagnosed:
		n.look()
	case next.Kind.ChangesMonitors():
		n.nextLook = time.After(hotplugWait)
	}
}

// look brings the notices up to date with the doctor's findings.
func (n *notifier) look() {
	n.nextLook = nil
	err := n.update()
	if err != nil {
		n.warn(err)
	}
	if (err != nil || len(n.open) > 0) && n.recheck <= longestRecheck {
		n.nextLook, n.recheck = time.After(n.recheck), 2*n.recheck
	}
}

func (n *notifier) update() error {
	report, err := n.daemon.Doctor("")
	if err != nil {
		return fmt.Errorf("cannot ask the daemon: %w", err)
	}
	connectors, err := n.daemon.Connectors()
	if err != nil {
		return fmt.Errorf("cannot ask the daemon: %w", err)
	}
	notices := noticesOf(report.Findings, connectors)
	n.open = slices.DeleteFunc(n.open, func(o openNotice) bool {
		gone := !slices.ContainsFunc(notices, func(now notice) bool { return now.same(o.topic) }) && !hiddenByDarkness(o.topic, connectors)
		if gone {
			n.server.withdraw(o.receipt)
		}
		return gone
	})
	for _, notice := range notices {
		if n.memory.has(notice.topic) {
			continue
		}
		shown, err := n.server.show(notice)
		if err != nil {
			return fmt.Errorf("a notification waits for a server, such as mako or dunst: %w", err)
		}
		n.open = append(n.open, openNotice{notice.topic, shown})
		n.memory.add(notice.topic)
	}
	return nil
}
