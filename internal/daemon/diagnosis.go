package daemon

import (
	"cmp"
	"context"
	"reflect"
	"runtime/debug"
	"slices"
	"time"

	"go.uber.org/zap"

	"displayd/internal/doctor"
	"displayd/internal/inventory"
	"displayd/internal/support/safetext"
)

const (
	// modesetWait is the time that a compositor, and a tool such as kanshi after it, gets to set the modes after a hotplug.
	modesetWait = 5 * time.Second
	// longestModesetWait lets a flapping monitor be diagnosed, though no more often than this.
	longestModesetWait = 10 * time.Second
)

// diagnosis is what the daemon knows of the doctor's findings.
type diagnosis struct {
	// hotplugs keeps the doctor waiting while the modes are being set.
	hotplugs burst
	// due asks for a judgement of what is published next.
	due bool
	// overdue says that such a wait has ended, so that the next reading is judged whatever has happened since.
	overdue bool
	// lastLook says that the daemon may well go to sleep after the next judgement.
	lastLook bool
	// newEvidence says that more than the driver's figures has changed since the last judgement.
	newEvidence bool
	// signalled is nil until the findings at the start are known.
	signalled []doctor.Finding
	logged    []doctor.Finding
}

// note takes the changes that were just published.
func (state *diagnosis) note(changes []inventory.Change, now time.Time) {
	state.newEvidence = true
	if slices.ContainsFunc(changes, mayLeadToModeset) {
		state.hotplugs.extend(now, modesetWait, longestModesetWait)
	} else if state.signalled != nil && !state.overdue { // else a reading is on its way
		state.due = true
	}
}

func mayLeadToModeset(change inventory.Change) bool {
	before, after := change.Old, change.New
	if before == nil || after == nil {
		return cmp.Or(before, after).HasMonitor
	}
	return (before.HasMonitor || after.HasMonitor) && !before.Reading.Equal(after.Reading)
}

// lookAgain has the whole machine read again, with the driver's figures if there are any, and then judged.
func (d *daemon) lookAgain(ctx context.Context) {
	d.diagnosis.lastLook = true
	switch {
	case d.diagnosis.hotplugs.underWay(): // its end brings us back here
	case d.ReadDriver != nil:
		d.service.RenewFigures()
	default:
		d.useSystem(d.ReadSystem(ctx))
		d.diagnosis.due = true
	}
}

// diagnose runs the doctor on what is published, and tells the bus and the log what is new.
func (d *daemon) diagnose() {
	state := &d.diagnosis
	state.due = false
	if state.hotplugs.underWay() && !state.overdue {
		return
	}
	report, _ := d.published.Doctor("") // only a connector's name can be wrong
	findings := append([]doctor.Finding{}, report.Findings...)
	d.logWarnings(findings)
	switch {
	case (state.signalled != nil || state.overdue) && state.differsFrom(findings, d.published):
		state.signalled = findings
		d.service.SignalDiagnosis(findings)
	case state.signalled == nil:
		state.signalled = findings
		d.service.SetDiagnosis(findings)
	}
	if state.lastLook {
		debug.FreeOSMemory() // the runtime would hold a burst's garbage for minutes
	}
	state.overdue, state.newEvidence, state.lastLook = false, false, false
}

// differsFrom passes over what a sleeping monitor or GPU merely hides, which will be back when it wakes.
func (state *diagnosis) differsFrom(findings []doctor.Finding, snapshot *inventory.Snapshot) bool {
	shown := func(all []doctor.Finding) []doctor.Finding {
		return slices.DeleteFunc(append([]doctor.Finding{}, all...), func(f doctor.Finding) bool {
			return !state.newEvidence && concerns(f, snapshot, func(c *inventory.Connector) bool { return c.State.Asleep() })
		})
	}
	return !reflect.DeepEqual(shown(state.signalled), shown(findings))
}

// concerns tells whether a finding is about a monitor that passes the test, or about that monitor's card.
func concerns(finding doctor.Finding, snapshot *inventory.Snapshot, test func(*inventory.Connector) bool) bool {
	return slices.ContainsFunc(snapshot.Connectors, func(c *inventory.Connector) bool {
		return c.HasMonitor && (finding.Connector == c.Connector || finding.Card == c.Card) && test(c)
	})
}

// logWarnings logs each warning once for as long as it lasts. A monitor that goes dark for a while does not end it.
func (d *daemon) logWarnings(findings []doctor.Finding) {
	lists := func(list []doctor.Finding, f doctor.Finding) bool {
		return slices.ContainsFunc(list, func(other doctor.Finding) bool { return other.Place() == f.Place() && other.Message == f.Message })
	}
	logged := slices.DeleteFunc(d.diagnosis.logged, func(f doctor.Finding) bool {
		return !lists(findings, f) && !concerns(f, d.published, func(c *inventory.Connector) bool { return c.State.Dark() })
	})
	for _, f := range findings {
		if f.Severity != doctor.Info && !lists(logged, f) {
			d.Log.Warn(safetext.Line(f.Place()+": "+f.Message+" "+f.Advice), zap.String("code", string(f.Code)))
			logged = append(logged, f)
		}
	}
	d.diagnosis.logged = logged
}
