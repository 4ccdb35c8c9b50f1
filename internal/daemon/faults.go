package daemon

import (
	"fmt"
	"slices"

	"go.uber.org/zap"

	"displayd/internal/safetext"
)

// faultKind is a thing that can go wrong, and later right again.
type faultKind int

const (
	eventsFault faultKind = iota
	listingFault
	configFault
	configWatchFault
	recordsFault
	recordWatchFault
	faultKinds
)

type fault struct {
	kind faultKind
	err  error
}

// faults holds what is wrong now, and logs each fault once for as long as it lasts.
type faults struct {
	log    *zap.Logger
	errors [faultKinds]error
	logged []string
}

// set records a fault, or with nil its end.
func (f *faults) set(kind faultKind, err error) { f.errors[kind] = err }

// current returns every fault, those of reading connectors included, and logs the new ones.
func (f *faults) current(ofReading []string) []string {
	all := ofReading
	for _, err := range f.errors {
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

// reporter returns a way for another goroutine to record a fault.
func (d *daemon) reporter(kind faultKind) func(error) {
	return func(err error) {
		select {
		case d.reported <- fault{kind, err}:
		default: // a storm of them says no more than its first few
		}
	}
}

func noEvents(err error) error {
	return fmt.Errorf("hotplug events are not heard, so changes show only on Rescan or by polling: %w", err)
}
