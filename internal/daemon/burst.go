package daemon

import "time"

// burst is a run of changes, which ends after a pause or when it has gone on
// for too long. Its zero value is no burst, and holds no timer.
type burst struct{ end, latest time.Time }

// extend starts a burst or adds to it. It lasts for at least pause from now, and at most longest in all.
func (b *burst) extend(now time.Time, pause, longest time.Duration) {
	if !b.underWay() {
		b.latest = now.Add(longest)
	}
	b.end = now.Add(min(pause, b.latest.Sub(now)))
}

func (b *burst) underWay() bool { return !b.end.IsZero() }

// ended fires at the burst's end, and never if there is no burst.
func (b *burst) ended() <-chan time.Time {
	if !b.underWay() {
		return nil
	}
	return time.After(time.Until(b.end))
}
