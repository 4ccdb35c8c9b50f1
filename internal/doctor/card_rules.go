package doctor

import (
	"fmt"
	"slices"
	"strings"

	"displayd/internal/check"
	"displayd/internal/explain"
	"displayd/internal/video/link"
)

// onEachCard runs a rule on the monitors of each card.
func onEachCard(rule func([]*connection) []Finding) func(*examination) []Finding {
	return func(e *examination) (findings []Finding) {
		for rest := e.monitors(); len(rest) > 0; {
			card, count := rest[0].Target.Card, 0
			for count < len(rest) && rest[count].Target.Card == card {
				count++
			}
			for _, finding := range rule(rest[:count]) {
				finding.Card = card
				findings = append(findings, finding)
			}
			rest = rest[count:]
		}
		return findings
	}
}

func tooManyMonitors(connected []*connection) []Finding {
	if len(connected) == 0 || connected[0].Target.GPU == nil {
		return nil
	}
	pipes, verified := connected[0].Target.GPU.Pipes.Get()
	if !verified || len(connected) <= pipes {
		return nil
	}
	advice := "Move a monitor to another GPU, or choose in the display settings which one stays off."
	if slices.ContainsFunc(connected, func(o *connection) bool { return o.Target.IsBuiltIn() }) {
		advice = "Turn the built-in panel off in the display settings to free its pipe, or move a monitor to another GPU."
	}
	return found(Warning, fmt.Sprintf("%d monitors are connected, and this GPU shows at most %d at once.", len(connected), pipes), advise(advice))
}

func sharedLinkFull(connected []*connection) (findings []Finding) {
	for _, dock := range groupByDock(connected) {
		if len(dock) < 2 {
			continue
		}
		streams, names := make([]check.Stream, len(dock)), make([]string, len(dock))
		for i, o := range dock {
			streams[i], names[i] = check.Stream{Name: o.Target.Connector, Target: o.Target, Mode: "preferred"}, o.Target.Connector
		}
		shared, err := explain.CheckShared(link.Link{}, streams, check.Options{})
		if err != nil || shared.SlotsShort == 0 || shared.Verdict.Passes() {
			continue
		}
		// DSC may make room. A monitor that stays dark shows that it has not.
		if shared.Verdict == check.Unknown && !slices.ContainsFunc(dock, func(o *connection) bool { return o.State.Off }) {
			message := fmt.Sprintf("The preferred modes of %s fit their dock's link together only with DSC, and it is not known whether the dock has that.",
				strings.Join(names, ", "))
			findings = append(findings, found(Info, message, shared.Step)...)
			continue
		}
		findings = append(findings, found(Warning, fullLinkMessage(names, &shared), fullLinkStep(&shared))...)
	}
	return findings
}

// groupByDock gathers the monitors that may hang from one dock.
func groupByDock(connected []*connection) (docks [][]*connection) {
	for _, o := range connected {
		if !o.Target.HasDock() || o.Target.EDID == nil {
			continue
		}
		i := slices.IndexFunc(docks, func(dock []*connection) bool {
			return !slices.ContainsFunc(dock, func(other *connection) bool { return !other.Target.MayShareDockWith(&o.Target) })
		})
		if i < 0 {
			i, docks = len(docks), append(docks, nil)
		}
		docks[i] = append(docks[i], o)
	}
	return docks
}

func fullLinkMessage(names []string, shared *explain.SharedAnswer) string {
	message := fmt.Sprintf("The preferred modes of %s do not fit their dock's link together: uncompressed, they need %d time slots, and %s has %d.",
		strings.Join(names, ", "), shared.Slots, explain.LinkName(shared.Link), shared.SlotsAvailable)
	for _, reason := range shared.Reasons {
		if reason.Code == check.GroupingAssumed {
			message += " " + reason.Message
		}
	}
	return message
}

func fullLinkStep(shared *explain.SharedAnswer) explain.Step {
	var changes []string
	for _, stream := range shared.Suggestion {
		if slices.Contains(stream.Changes, check.ChangeRefresh) || slices.Contains(stream.Changes, check.ChangeSize) {
			changes = append(changes, fmt.Sprintf("%s to %s at %s", stream.Connector, stream.Mode.Timing().SizeName(), Hz(stream.Mode.RefreshHz)))
		}
	}
	if len(changes) == 0 {
		return advise("Connect one of the monitors to the computer without the dock.")
	}
	return advise("Set " + strings.Join(changes, " and ") + ", or connect one of the monitors without the dock.")
}
