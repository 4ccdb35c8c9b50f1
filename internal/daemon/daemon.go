// Package daemon joins the parts: it reads sysfs when there is cause to, and
// publishes what has changed. One goroutine owns all its state.
package daemon

import (
	"context"
	"errors"
	"os"
	"slices"
	"time"

	"go.uber.org/zap"

	"displayd/internal/config"
	"displayd/internal/dbusapi"
	"displayd/internal/dbusapi/bus"
	"displayd/internal/dbusapi/dbusclient"
	"displayd/internal/hotplug"
	"displayd/internal/inventory"
	"displayd/internal/kernel/debugfs"
	"displayd/internal/kernel/drm"
	"displayd/internal/machine/source"
	"displayd/internal/probe"
	"displayd/internal/support/dirwatch"
)

// Options say where the daemon's inputs are.
type Options struct {
	source.Paths
	Bus     bus.Address
	Version string
	Log     *zap.Logger
	// Listen opens the source of hotplug events, at the start and after a failure.
	Listen func() (hotplug.Source, error)
	// ReadDriver, if not nil, fetches the driver's files from debugfs.
	ReadDriver func(context.Context) debugfs.Dump
	// Reload, if not nil, has the config read again.
	Reload <-chan os.Signal
	// Ready is called once the first scan is on the bus.
	Ready func()
}

type daemon struct {
	Options
	service  *dbusapi.Service
	schedule *hotplug.Schedule
	scanner  *drm.Scanner
	tracker  *inventory.Tracker

	configWatcher *config.Watcher
	recordWatcher *dirwatch.Watcher
	evidence      inventory.Evidence
	recordsLoaded time.Time
	// dropped holds the time of each record that was dropped but could not be removed.
	dropped map[drm.Key]time.Time

	faults    *faults
	figures   chan figuresUpdate
	rescans   chan chan struct{}
	request   *scanRequest
	settling  settling
	diagnosis diagnosis
	// published is nil until the first scan is on the bus.
	published *inventory.Snapshot
}

// scanRequest waits for a scan to be published.
type scanRequest struct {
	// asked is when its scan began, and zero until then.
	asked time.Time
	done  chan struct{}
}

// Run serves until ctx ends, which is no error, or until it cannot go on.
func Run(ctx context.Context, options Options) error {
	running, stop := context.WithCancel(ctx)
	defer stop()
	d := &daemon{
		Options: options, schedule: hotplug.NewSchedule(),
		scanner: drm.NewScanner(options.Sysfs), tracker: inventory.NewTracker(options.Sysfs.ReadLive),
		dropped: map[drm.Key]time.Time{}, faults: newFaults(options.Log), rescans: make(chan chan struct{}),
		figures: make(chan figuresUpdate),
	}
	if options.Dump != nil {
		d.tracker = inventory.TrackerOf(options.Dump, inventory.Evidence{})
	}
	err := d.run(running)
	if ctx.Err() != nil {
		d.Log.Info("stopped")
		return nil
	}
	return err
}

func (d *daemon) run(ctx context.Context) (err error) {
	if d.service, err = dbusapi.Connect(ctx, d.Bus, d.Version, d.rescan); err != nil {
		return err
	}
	defer d.service.Close()
	if d.ReadDriver != nil {
		d.service.FollowFigures(d.readFigures)
	}

	// Every source is opened before its first reading, so that no change falls between the two.
	d.schedule.Follow(ctx, d.Listen, func(err error) { d.faults.report(eventsFault, noEvents(err)) })
	d.configWatcher = d.Config.Watch(d.faults.reporter(configWatchFault))
	d.recordWatcher = d.RunDir.Watch(d.faults.reporter(recordWatchFault))
	defer func() { _ = errors.Join(d.configWatcher.Close(), d.recordWatcher.Close()) }()

	d.useSystem(d.ReadSystem(ctx))
	d.loadConfig()
	d.loadRecords()
	releaseStartUpPages()
	d.awaitScan(make(chan struct{}))
	go d.schedule.Run(ctx) // started last, so that all hints so far lead to one scan
	return d.loop(ctx)
}

func (d *daemon) loop(ctx context.Context) error {
	for {
		overdue := d.scanner.Overdue()
		if err := d.publish(); err != nil {
			return err
		}
		d.tellSession()
		select {
		case <-d.service.Done():
			return dbusclient.ErrBusLost
		case reason := <-d.schedule.Due():
			if reason == hotplug.Settled {
				d.lookAgain(ctx)
			}
			d.scan(ctx)
		case done := <-d.idleRescans():
			d.awaitScan(done)
		case reading := <-d.scanner.Readings():
			d.tracker.SetCard(reading.Card, d.Connectors(d.scanner.Finish(ctx, reading), debugfs.Figures{}))
			d.dropRecordsOutdatedBy(reading)
		case update := <-d.figures:
			if err := d.useFigures(update); err != nil {
				return err
			}
		case <-overdue:
		case <-d.settling.scanDue():
			d.settling.lastScan = time.Now()
			d.scan(ctx)
		case <-d.diagnosis.hotplugs.ended():
			d.diagnosis.hotplugs, d.diagnosis.overdue = burst{}, true
			d.lookAgain(ctx)
		case <-d.configWatcher.Changed():
			d.loadConfig()
		case <-d.Reload:
			d.loadConfig()
		case <-d.recordWatcher.Changed():
			d.loadRecords()
			d.schedule.Hint() // probe --detect changes sysfs with no uevent
		case <-d.faults.reported:
		}
	}
}

func (d *daemon) scan(ctx context.Context) {
	if d.request != nil && d.request.asked.IsZero() {
		d.request.asked = time.Now()
	}
	keys, err := d.scanner.Scan(ctx)
	d.faults.set(listingFault, err)
	if err == nil && d.Dump == nil {
		d.tracker.SetListed(keys)
		d.dropRecords(func(record probe.Record) bool { return !slices.Contains(keys, record.Key()) })
	}
}

// awaitScan asks for a scan, and has done closed once the result is published.
func (d *daemon) awaitScan(done chan struct{}) {
	d.request = &scanRequest{done: done}
	d.schedule.Hint()
}

// idleRescans is nil while an earlier rescan is still under way.
func (d *daemon) idleRescans() <-chan chan struct{} {
	if d.request != nil {
		return nil
	}
	return d.rescans
}

// rescan serves Rescan calls. It runs on one of the service's goroutines.
func (d *daemon) rescan(ctx context.Context) {
	done := make(chan struct{})
	select {
	case d.rescans <- done:
	case <-ctx.Done():
	}
	select {
	case <-done:
	case <-ctx.Done():
	}
}

// publish brings the bus and the log up to date.
func (d *daemon) publish() error {
	answered := d.request != nil && !d.request.asked.IsZero() && d.scanner.Answered(d.request.asked)
	if d.published == nil && !answered {
		return nil
	}
	snapshot := d.tracker.Snapshot()
	state := dbusapi.State{Snapshot: snapshot, Faults: d.faults.current(snapshot.Faults(d.scanner.Stuck()))}
	if d.published == nil {
		if err := d.service.Start(state); err != nil {
			return err
		}
		d.logStart(snapshot)
		d.Ready()
		d.diagnosis.due = d.ReadDriver == nil
	} else {
		changes := snapshot.Changes(d.published)
		d.service.Publish(state, changes)
		d.logChanges(changes)
		if snapshot != d.published {
			d.settling.note(changes, time.Now())
			d.diagnosis.note(changes, time.Now())
		}
	}
	d.published = snapshot
	if answered {
		close(d.request.done)
		d.request = nil
		if !d.diagnosis.hotplugs.underWay() {
			d.service.RenewFigures()
		}
	}
	return nil
}

// tellSession sends the signals that sum up what is published, if they are due.
func (d *daemon) tellSession() {
	if d.settling.finish(d.scanner) {
		d.service.SignalSettled()
	}
	if d.diagnosis.due {
		d.diagnose()
	}
}
