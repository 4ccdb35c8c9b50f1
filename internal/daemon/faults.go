package daemon

import (
	"fmt"
	"slices"
	"sync"

	"go.uber.org/zap"

	"displayd/internal/support/safetext"
)

// faultKind is a thing that can go wrong, and later right again.
type faultKind int

const (
	eventsFault faultKind = iota
	listingFault
	systemFault
	configFault
	configWatchFault
	recordsFault
	recordWatchFault
	faultKinds
)

// faults holds what is wrong now, and logs each fault once for as long as it lasts.
type faults struct {
	log    *zap.Logger
	logged []string
	// reported wakes the daemon when another goroutine has recorded a fault.
	reported chan struct{}

	mu     sync.Mutex
	errors [faultKinds]error
}

func newFaults(log *zap.Logger) *faults { return &faults{log: log, reported: make(chan struct{}, 1)} }

// set records a fault, or with nil its end.
func (f *faults) set(kind faultKind, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.errors[kind] = err
}

// report does what set does, for goroutines other than the daemon's.
func (f *faults) report(kind faultKind, err error) {
	f.set(kind, err)
	select {
	case f.reported <- struct{}{}:
	default:
	}
}

func (f *faults) reporter(kind faultKind) func(error) {
	return func(err error) { f.report(kind, err) }
}

// current returns every fault, those of reading connectors included, and logs the new ones.
func (f *faults) current(ofReading []string) []string {
	f.mu.Lock()
	recorded := f.errors
	f.mu.Unlock()
	all := ofReading
	for _, err := range recorded {
		if err != nil {
			all = append(all, err.Error())
		}
	}
	for i := range all {
		all[i] = safetext.Line(all[i])
		if !slices.Contains(f.logged, all[i]) {
			f.log.Warn(all[i])
		}
	}
	f.logged = all
	return all
}

// noEvents says what a failure of the uevent socket means to a user.
func noEvents(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("hotplug events are not heard, so changes show only on Rescan or by polling: %w", err)
}
