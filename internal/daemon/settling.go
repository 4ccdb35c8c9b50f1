package daemon

import (
	"bytes"
	"slices"
	"time"

	"displayd/internal/inventory"
	"displayd/internal/kernel/drm"
)

const (
	// stillTime is how long the monitors must stay the same to count as settled.
	stillTime = time.Second
	// edidWait is how long a new monitor's EDID is waited for: as long as sysfs is read again after an event.
	edidWait = 5 * time.Second
	// longestSettling keeps a flapping monitor from holding Settled off for ever.
	longestSettling = 6 * time.Second
)

// settling decides when the Settled signal is due.
type settling struct {
	burst
	// awaited are the connectors whose new monitor has shown no EDID yet.
	awaited []drm.Key
	// lastScan is when sysfs was asked for once more, at the burst's end, since an EDID comes with no event.
	lastScan time.Time
}

// note takes the changes that were just published.
func (s *settling) note(changes []inventory.Change, now time.Time) {
	for _, change := range changes {
		_, arrived := change.Arrived()
		_, departed := change.Departed()
		if !arrived && !departed && !bringsEDID(change) {
			continue
		}
		s.awaited = slices.DeleteFunc(s.awaited, func(key drm.Key) bool { return key == change.Key() })
		if arrived && len(change.New.EDID) == 0 && !change.Key().MayHavePanel() {
			s.awaited = append(s.awaited, change.Key())
		}
		pause := stillTime
		if len(s.awaited) > 0 {
			pause = edidWait
		}
		s.extend(now, pause, longestSettling)
	}
}

// bringsEDID tells whether a monitor that stays shows a new EDID. One that
// was only mislaid for a while, as behind a KVM switch, is not new.
func bringsEDID(change inventory.Change) bool {
	before, after := change.Old, change.New
	return before != nil && after != nil && !before.EDIDLost &&
		len(after.Reading.EDID) > 0 && !bytes.Equal(before.Reading.EDID, after.Reading.EDID)
}

// scanDue fires when the last scan is to be made.
func (s *settling) scanDue() <-chan time.Time {
	if !s.lastScan.IsZero() {
		return nil
	}
	return s.ended()
}

// finish tells whether the last scan is in, and has not drawn the burst out.
func (s *settling) finish(scanner *drm.Scanner) bool {
	if s.lastScan.IsZero() || !scanner.Answered(s.lastScan) {
		return false
	}
	if s.end.After(s.lastScan) {
		s.lastScan = time.Time{}
		return false
	}
	*s = settling{}
	return true
}
