package machines

import (
	"testing"

	"displayd/internal/demo"
	"displayd/internal/inventory"
	"displayd/internal/kernel/drm"
	"displayd/internal/machine"
)

// BenchmarkPlug is the work between reading a new monitor's files and publishing it.
func BenchmarkPlug(b *testing.B) {
	connector, err := demo.Monitor4K.Connector(everything)
	if err != nil {
		b.Fatal(err)
	}
	reading := drm.Connector{Key: drm.Key{Card: "card0", Name: "DP-1"}, Device: navi21, Status: drm.Connected, EDID: connector.EDID, ModeLines: connector.Modes}
	b.ReportAllocs()
	for b.Loop() {
		inventory.NewTracker(nil).SetCard("card0", []machine.Connector{{Connector: reading}})
	}
}
