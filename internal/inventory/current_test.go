package inventory

import (
	"testing"
	"time"

	"displayd/internal/kernel/debugfs"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/kms"
	"displayd/internal/machine"
	"displayd/internal/probe"
	"displayd/internal/video/link"
	"displayd/internal/video/timing"
)

func figuresAt(seconds int64) debugfs.Figures {
	return debugfs.Dump{Cards: []debugfs.Card{{Name: port.Card, Time: time.Unix(seconds, 0), Files: []debugfs.File{
		{Path: "state", Text: "crtc[80]: pipe A\n\tenable=1\n\tactive=1\n" +
			"\tmode: \"1920x1080\": 60 148500 1920 2008 2052 2200 1080 1084 1089 1125 0x48 0x5\nconnector[100]: DP-1\n\tcrtc=pipe A\n"},
		{Path: "DP-1/i915_dp_max_link_rate", Text: "540000\n"},
		{Path: "DP-1/i915_dp_max_lane_count", Text: "4\n"},
	}}}}.Parse()
}

func plugInto(tracker *Tracker, status drm.Status, edid []byte) {
	setCard(tracker, drm.Reading{Card: port.Card, Connectors: []drm.Connector{{Key: port, Status: status, EDID: edid}}})
}

func TestFiguresBelongToOneMonitor(t *testing.T) {
	tracker, first := NewTracker(nil), monitorEDID(t, "A")
	expectKnown := func(when string, want bool) {
		t.Helper()
		snapshot := tracker.Snapshot()
		state := snapshot.Get(port).State
		if (state.Link == link.NewDP(link.HBR2, 4)) != want || (state.Current != nil) != want || snapshot.AwaitsFigures() == want {
			t.Errorf("%s, the state is %+v", when, state)
		}
	}
	plugInto(tracker, drm.Connected, first)
	asked := tracker.Snapshot()
	expectKnown("before the driver is asked", false)
	tracker.SetFigures(figuresAt(1), asked)
	expectKnown("once it has answered", true)
	tracker.SetEvidence(Evidence{})
	expectKnown("after a new config", true)

	tracker.SetFigures(figuresAt(2), asked)
	if at := tracker.Snapshot().Get(port).State.Current.Time.Unix(); at != 2 {
		t.Errorf("the time after a second answer is %d", at)
	}

	plugInto(tracker, drm.Connected, monitorEDID(t, "B"))
	expectKnown("after a swap", false)
	tracker.SetFigures(figuresAt(3), asked)
	expectKnown("after a late answer about the first monitor", false)

	plugInto(tracker, drm.Disconnected, nil)
	plugInto(tracker, drm.Connected, first)
	tracker.SetFigures(figuresAt(4), asked)
	expectKnown("after a late answer from before it was plugged in again", false)
}

func TestProbedModeStandsInForTheDrivers(t *testing.T) {
	tracker := NewTracker(nil)
	plugInto(tracker, drm.Connected, monitorEDID(t, "A"))
	reading := tracker.Snapshot().Get(port).Reading
	record := probe.NewRecord(reading)
	record.SetCard(kms.State{Current: &kms.Mode{Report: timing.Report{PixelClock: 74250}}}, reading, time.Unix(1, 0))
	tracker.SetEvidence(Evidence{Records: map[drm.Key]probe.Record{port: record}})

	for _, c := range []struct {
		figures debugfs.Figures
		clock   timing.KHz
		probed  bool
	}{{figuresAt(2), 148500, false}, {debugfs.Dump{Gap: machine.NoReader}.Parse(), 74250, true}} {
		tracker.SetFigures(c.figures, tracker.Snapshot())
		if got := tracker.Snapshot().Get(port).State.Current; got == nil || got.Mode.PixelClock != c.clock || got.Probed != c.probed {
			t.Errorf("the mode in use is %+v, want a clock of %v", got, c.clock)
		}
	}
}
