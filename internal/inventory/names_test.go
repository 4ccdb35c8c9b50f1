package inventory

import (
	"strings"
	"testing"

	"displayd/internal/config"
	"displayd/internal/kernel/drm"
	"displayd/internal/machine"
)

func TestFindTellsTilesFromTwinsAndTrustsADumpsNames(t *testing.T) {
	inX := func(name, xName string, data []byte) machine.Connector {
		return machine.Connector{Connector: connected(name, data), Properties: machine.Properties{XName: xName}}
	}
	snapshot := Of(&machine.Machine{Connectors: []machine.Connector{
		inX("DP-1", "DP-0", tileEDID(t, 0, 1)), inX("DP-2", "DP-1", tileEDID(t, 1, 1)),
		inX("HDMI-A-1", "HDMI-0", monitorEDID(t, "Twin")), inX("HDMI-A-2", "HDMI-1", monitorEDID(t, "Twin")),
		{Connector: drm.Connector{Key: drm.Key{Card: "card0", Name: "VGA-1"}, Status: drm.Connected}},
	}}, config.Config{}, nil)
	for name, want := range map[string]string{
		"tiled": "card0-DP-1", "Twin": "more than one monitor", "DP-1": "card0-DP-1", "HDMI-1": "card0-HDMI-A-2", "": "unknown connector",
	} {
		var got string
		if connector, err := snapshot.Find(name); err != nil {
			got = err.Error()
		} else {
			got = connector.Connector
		}
		if !strings.HasPrefix(got, want) {
			t.Errorf("%q gives %q, want %q", name, got, want)
		}
	}
}
