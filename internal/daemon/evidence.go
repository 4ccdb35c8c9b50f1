package daemon

import (
	"fmt"
	"maps"
	"reflect"
	"time"

	"go.uber.org/zap"

	"displayd/internal/kernel/drm"
	"displayd/internal/machine"
	"displayd/internal/probe"
)

// loadConfig puts the config in force, or keeps the last good one.
func (d *daemon) loadConfig() {
	loaded, err := d.configWatcher.Load()
	if err != nil {
		d.faults.set(configFault, fmt.Errorf("config not loaded, and the last good one stays in force: %w", err))
		return
	}
	d.faults.set(configFault, nil)
	for _, warning := range loaded.Warnings() {
		d.Log.Warn(warning)
	}
	if d.published != nil {
		d.Log.Info("config reloaded", zap.String("file", d.Config.Path))
	}
	d.evidence.Config = *loaded
	d.schedule.SetPoll(loaded.PollInterval())
	d.schedule.Hint() // the memory that loading took is given back after the last re-read
	d.tracker.SetEvidence(d.evidence)
}

// useSystem judges the connectors anew if anything about the whole machine has changed.
func (d *daemon) useSystem(system machine.System, err error) {
	if d.faults.set(systemFault, err); err == nil && !reflect.DeepEqual(system, d.evidence.System) {
		d.evidence.System = system
		d.tracker.SetEvidence(d.evidence)
	}
}

func (d *daemon) loadRecords() {
	records, err := d.RunDir.Load()
	d.faults.set(recordsFault, err)
	maps.DeleteFunc(records, func(key drm.Key, record probe.Record) bool {
		made, dropped := d.dropped[key]
		return dropped && made.Equal(record.Time)
	})
	d.evidence.Records, d.recordsLoaded = records, time.Now()
	d.tracker.SetEvidence(d.evidence)
}

// dropRecordsOutdatedBy drops the records of a card's unplugged and swapped
// monitors. A reading from before a record was loaded is no evidence against it.
func (d *daemon) dropRecordsOutdatedBy(reading drm.Reading) {
	d.dropRecords(func(record probe.Record) bool {
		if record.Key().Card != reading.Card || reading.Started.Before(d.recordsLoaded) {
			return false
		}
		connector := d.tracker.Snapshot().Get(record.Key())
		return connector == nil || !connector.MatchesRecord(record)
	})
}

func (d *daemon) dropRecords(outdated func(probe.Record) bool) {
	count := len(d.evidence.Records)
	for key, record := range d.evidence.Records {
		if !outdated(record) {
			continue
		}
		delete(d.evidence.Records, key)
		err := d.RunDir.Remove(key)
		if err != nil {
			d.dropped[key] = record.Time
		}
		d.Log.Info("probe record dropped, as its monitor has left", zap.Stringer("connector", key), zap.Error(err))
	}
	if len(d.evidence.Records) != count {
		d.tracker.SetEvidence(d.evidence)
	}
}
