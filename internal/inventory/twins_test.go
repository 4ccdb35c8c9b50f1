package inventory

import (
	"os"
	"testing"

	"displayd/internal/kernel/drm"
)

func TestAnIdentityIsNotTrustedWhileATwinIsConnected(t *testing.T) {
	twin, err := os.ReadFile("testdata/twin.bin")
	if err != nil {
		t.Fatal(err)
	}
	tracker := NewTracker(nil)
	plug := func(connectors ...drm.Connector) *Snapshot {
		setCard(tracker, drm.Reading{Card: "card0", Connectors: connectors})
		return tracker.Snapshot()
	}
	alone := plug(connected("DP-1", twin))
	if c := alone.Connectors[0]; !c.IdentityTrustworthy || c.Fingerprint == "" {
		t.Errorf("alone: %+v", c.Monitor)
	}

	both := plug(connected("DP-1", twin), connected("DP-2", twin))
	changes := both.Changes(alone)
	if len(changes) != 2 || both.Connectors[0].IdentityTrustworthy || both.Connectors[1].IdentityTrustworthy {
		t.Fatalf("together: %d changes, %+v", len(changes), both.Connectors[0].Monitor)
	}
	if _, arrived := changes[0].Arrived(); arrived || both.Connectors[0].Reconnects != 0 {
		t.Error("the first monitor seems to have been plugged in again")
	}
	if monitor, arrived := changes[1].Arrived(); !arrived || monitor.IdentityTrustworthy {
		t.Errorf("the second monitor is announced as %+v", monitor)
	}

	if !plug(connected("DP-1", twin)).Connectors[0].IdentityTrustworthy {
		t.Error("still not trusted after the twin has gone")
	}
}

func TestTilesAreNoTwins(t *testing.T) {
	tile := func(name string, column byte) drm.Connector {
		data := tileEDID(t, column, 1)
		copy(data[12:], "\x12\x9a\x33\x04") // a serial number
		return connected(name, data)
	}
	for secondColumn, want := range []bool{false, true} {
		tracker := NewTracker(nil)
		setCard(tracker, drm.Reading{Card: "card0", Connectors: []drm.Connector{tile("DP-1", 0), tile("DP-2", byte(secondColumn))}})
		if got := tracker.Snapshot().Connectors[0].IdentityTrustworthy; got != want {
			t.Errorf("columns 0 and %d: trustworthy is %t", secondColumn, got)
		}
	}
}
