package dbusapi

import (
	"context"
	"sync"
	"time"

	"displayd/internal/check"
	"displayd/internal/dbusapi/protocol"
	"displayd/internal/inventory"
	"displayd/internal/kernel/debugfs"
	"displayd/internal/machine"
)

// The mode in use changes with no event, so calls that depend on it have the
// driver's figures read again. One reading serves all calls that are waiting.

const (
	// figuresPause is the least time between two readings, however many calls ask.
	figuresPause = 250 * time.Millisecond
	// hangMemory is how long after a hang no call waits for a reading.
	hangMemory = 30 * time.Second
)

// freshness is how old the figures may be for a call, and how long it waits for newer ones.
type freshness struct{ maxAge, maxWait time.Duration }

var (
	// forModeInUse waits for as long as a reading can take, so a hang is named in the answer.
	forModeInUse = freshness{figuresPause, debugfs.AskTimeout + time.Second}
	// inPassing is for calls that are mostly about other things.
	inPassing = freshness{time.Second, 2 * figuresPause}
)

// fresh serves a method that is about the mode in use.
func fresh(answer func(request)) func(request) { return withFigures(forModeInUse, answer) }

// recent serves a method that uses the driver's figures, but must not stall on them.
func recent(answer func(request)) func(request) { return withFigures(inPassing, answer) }

func withFigures(need freshness, answer func(request)) func(request) {
	return func(r request) {
		if r.hasFigures(need) {
			answer(r)
			return
		}
		f := &r.service.figures
		reading, worthWaiting := f.request()
		// Counted from the first request, so that a stuck reading delays only the calls at its start.
		deadline := reading.asked.Add(need.maxWait)
		if !worthWaiting || time.Now().After(deadline) || !f.admit() {
			answer(r)
			return
		}
		go func() {
			defer f.leave()
			r.service.awaitFigures(reading, deadline)
			r.service.answer(r.Call, answer)
		}()
	}
}

func (r request) hasFigures(need freshness) bool {
	f := &r.service.figures
	f.mutex.Lock()
	defer f.mutex.Unlock()
	return f.wanted == nil || time.Since(f.finished) < need.maxAge && !r.Snapshot.AwaitsFigures()
}

// awaitFigures waits for a reading, and for the next if a monitor came too late for it.
func (s *Service) awaitFigures(reading *figuresReading, deadline time.Time) {
	timeout := time.After(time.Until(deadline))
	for again := true; again; {
		select {
		case <-reading.done:
		case <-timeout:
			return
		case <-s.Done():
			return
		}
		if again = s.snapshot().AwaitsFigures(); again {
			reading, again = s.figures.request()
		}
	}
}

func (s *Service) snapshot() *inventory.Snapshot {
	s.publishing.RLock()
	defer s.publishing.RUnlock()
	return s.state.Snapshot
}

// figures keeps track of the readings.
type figures struct {
	// wanted is nil if there is nothing to read from.
	wanted  chan struct{}
	waiters chan struct{}

	mutex sync.Mutex
	// next is the reading that is under way or due, if any.
	next     *figuresReading
	last     debugfs.Dump
	finished time.Time
}

type figuresReading struct {
	asked time.Time
	done  chan struct{}
}

func (f *figures) request() (reading *figuresReading, worthWaiting bool) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.next == nil {
		f.next = &figuresReading{asked: time.Now(), done: make(chan struct{})}
		f.wanted <- struct{}{}
	}
	return f.next, !f.last.Hung() || time.Since(f.finished) > hangMemory
}

func (f *figures) admit() bool {
	select {
	case f.waiters <- struct{}{}:
		return true
	default:
		return false
	}
}

func (f *figures) leave() { <-f.waiters }

func (f *figures) finish(dump debugfs.Dump) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	close(f.next.done)
	f.next, f.last, f.finished = nil, dump, time.Now()
}

// FollowFigures has read called whenever the driver's figures are wanted. It
// must return once they are published. Call FollowFigures before Start.
func (s *Service) FollowFigures(read func(context.Context, *inventory.Snapshot) debugfs.Dump) {
	f := &s.figures
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.wanted, f.waiters = make(chan struct{}, 1), make(chan struct{}, MaxWaiting)
	s.workers.Go(func() {
		for {
			select {
			case <-f.wanted:
			case <-s.Done():
				return
			}
			f.finish(read(s.conn.Context(), s.snapshot()))
			select {
			case <-time.After(figuresPause):
			case <-s.Done():
			}
		}
	})
}

// RenewFigures asks for a reading, and does not wait for it.
func (s *Service) RenewFigures() {
	if s.figures.wanted != nil {
		s.figures.request()
	}
}

func getDriverFiles(r request) {
	f := &r.service.figures
	f.mutex.Lock()
	dump := f.last
	if f.finished.IsZero() {
		dump.Gap = machine.NotRead
	}
	f.mutex.Unlock()
	r.Reply(dump)
}

// getPropertyAfresh has the driver asked only for the properties that come from it.
func getPropertyAfresh(r request) {
	if name := r.Args[1]; r.connector != nil && (name == "Current" || name == "DriverState") || name == protocol.DiagnosisProperty {
		fresh(getProperty)(r)
	} else {
		getProperty(r)
	}
}

func getAllPropertiesAfresh(r request) {
	if r.connector != nil || r.Path == protocol.ManagerPath {
		recent(getAllProperties)(r)
	} else {
		getAllProperties(r)
	}
}

// checkModeAfresh answers at once if a mode that is not in use fits: a link that gets slower
// sends an event, and a new mode in use can only prove that more fits.
func checkModeAfresh(r request) {
	if options, err := protocol.ParseOptions(r.Args[1]); err == nil && !r.hasFigures(inPassing) {
		if result, err := r.Snapshot.CheckMode(r.connector, r.Args[0].(string), options); err == nil && result.Verdict == check.Fits && !result.InUse {
			r.Reply(result)
			return
		}
	}
	recent(checkMode)(r)
}
