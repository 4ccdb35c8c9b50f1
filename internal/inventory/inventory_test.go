package inventory

import (
	"encoding/binary"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"displayd/internal/check"
	"displayd/internal/config"
	"displayd/internal/edid"
	"displayd/internal/edid/build"
	"displayd/internal/kernel/debugfs"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/drm/fakesys"
	"displayd/internal/machine/source"
	"displayd/internal/wire"
)

var port = drm.Key{Card: "card0", Name: "DP-1"}

func monitorEDID(t *testing.T, name string) []byte {
	t.Helper()
	data, err := build.FromTOML(name, []byte("name = \""+name+"\"\nmodes = [\"1920x1080@60\"]\n"))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// replay feeds a tracker one reading for each step: "-" is unplugged, "?" connected with
// no EDID, "x" no connector at all, a letter that monitor, and "twin" another unit of A.
// It returns the monitor signals, as "+A" and "-A", and the connector in the end.
func replay(t *testing.T, steps string) (string, *Connector) {
	tracker := NewTracker(nil)
	var signals []string
	for step := range strings.FieldsSeq(steps) {
		before := tracker.Snapshot()
		reading := drm.Reading{Card: port.Card, Connectors: []drm.Connector{{Key: port, Status: drm.Connected}}}
		switch step {
		case "x":
			reading.Connectors = nil
		case "-":
			reading.Connectors[0].Status = drm.Disconnected
		case "?":
		case "twin":
			reading.Connectors[0].EDID = monitorEDID(t, "A")
			reading.Connectors[0].EDID[0x10]++ // made a week later
			reading.Connectors[0].EDID[0x7f]--
		default:
			reading.Connectors[0].EDID = monitorEDID(t, step)
		}
		setCard(tracker, reading)
		for _, change := range tracker.Snapshot().Changes(before) {
			if monitor, ok := change.Departed(); ok {
				signals = append(signals, "-"+monitor.Model)
			}
			if monitor, ok := change.Arrived(); ok {
				signals = append(signals, "+"+monitor.Model)
			}
		}
	}
	return strings.Join(signals, " "), tracker.Snapshot().Get(port)
}

func TestHistory(t *testing.T) {
	for _, c := range []struct {
		name, steps, signals, lastSeen string
		reconnects                     uint32
	}{
		{"flapping", "A - A - A", "+A -A +A -A +A", "A", 2},
		{"gone for now", "A -", "+A -A", "A", 0},
		{"another monitor starts afresh", "A - A - B", "+A -A +A -A +B", "B", 0},
		{"swap", "A B", "+A -A +B", "B", 0},
		{"swap for a unit with the same identity", "A twin", "+A -A +A", "A", 0},
		{"that unit is no reconnect", "A - twin", "+A -A +A", "A", 0},
		{"late EDID", "? A - ? A", "+ -A +", "A", 1},
		{"EDID blinks", "A ? A", "+A", "A", 0},
		{"swap behind a blink", "A ? B", "+A -A +B", "B", 0},
		{"never an EDID", "? - ? - ?", "+ - + - +", "", 2},
		{"dock unplugged and back", "A x A", "+A -A +A", "A", 1},
	} {
		signals, connector := replay(t, c.steps)
		lastSeen := ""
		if connector.LastSeen != nil {
			lastSeen = connector.LastSeen.Model
		}
		if signals != c.signals || lastSeen != c.lastSeen || connector.Reconnects != c.reconnects {
			t.Errorf("%s: signals %q, last seen %q, %d reconnects", c.name, signals, lastSeen, connector.Reconnects)
		}
	}
}

func connected(name string, data []byte) drm.Connector {
	return drm.Connector{Key: drm.Key{Card: "card0", Name: name}, Status: drm.Connected, EDID: data}
}

func TestTwinsAreTwoAndAnEqualReadingChangesNothing(t *testing.T) {
	tracker := NewTracker(nil)
	twins := func() drm.Reading {
		return drm.Reading{Card: "card0", Connectors: []drm.Connector{connected("DP-1", monitorEDID(t, "A")), connected("DP-2", monitorEDID(t, "A"))}}
	}
	setCard(tracker, twins())
	first := tracker.Snapshot()
	if c := first.Connectors; len(c) != 2 || c[0].Identity != c[1].Identity || c[0].IdentityTrustworthy {
		t.Errorf("got %+v", c)
	}
	if setCard(tracker, twins()); tracker.Snapshot() != first {
		t.Error("an equal reading made a new snapshot")
	}
}

// tileEDID is one column of a display of two tiles.
func tileEDID(t *testing.T, column, serial byte) []byte {
	base := monitorEDID(t, "Tiled")[:edid.BlockSize]
	base[126] = 1
	base[127] = edid.Checksum(base[:127])
	tile := []byte{0x12, 0, 22, 0x80, 0x10, column << 4, 0, 0x7f, 0x07, 0x37, 0x04, 0, 0, 0, 0, 0, 'Z', 'Z', 'Z', 1, 0, serial, 0, 0, 0}
	block := make([]byte, edid.BlockSize)
	copy(block, append([]byte{0x70, 0x13, byte(len(tile)), 0, 0}, tile...))
	block[5+len(tile)] = edid.Checksum(block[1 : 5+len(tile)])
	block[127] = edid.Checksum(block[:127])
	return append(base, block...)
}

func TestTilesFindEachOther(t *testing.T) {
	tracker := NewTracker(nil)
	peers := func(connectors ...drm.Connector) (got [][]string) {
		setCard(tracker, drm.Reading{Card: "card0", Connectors: connectors})
		for _, c := range tracker.Snapshot().Connectors {
			got = append(got, c.TilePeers)
		}
		return got
	}
	left, right, foreign := connected("DP-1", tileEDID(t, 0, 1)), connected("DP-2", tileEDID(t, 1, 1)), connected("DP-3", tileEDID(t, 1, 2))
	if diff := cmp.Diff([][]string{{"card0-DP-2"}, {"card0-DP-1"}, {}}, peers(left, right, foreign)); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff([][]string{{}, {}}, peers(left, foreign)); diff != "" {
		t.Error(diff)
	}
}

func writeTiming(root, node string, properties map[string][]uint32) (err error) {
	folder := filepath.Join(root, "firmware/devicetree/base", node)
	err = os.MkdirAll(folder, 0o755)
	for _, name := range []string{"hfront-porch", "hback-porch", "hsync-len", "vfront-porch", "vback-porch", "vsync-len"} {
		properties[name] = []uint32{10}
	}
	for name, cells := range properties {
		data, _ := binary.Append(nil, binary.BigEndian, cells)
		err = errors.Join(err, os.WriteFile(filepath.Join(folder, name), data, 0o644))
	}
	return err
}

func TestBuiltInPanelTakesTheDeviceTreesTimings(t *testing.T) {
	root := t.TempDir()
	noEDID := fakesys.Connector{Status: drm.Connected, Modes: []string{"800x480"}}
	if err := errors.Join(
		writeTiming(root, "panel/panel-timing", map[string][]uint32{"hactive": {800}, "vactive": {480}, "clock-frequency": {20e6, 25.4e6, 30e6}}),
		writeTiming(root, "other/panel-timing", map[string][]uint32{"hactive": {1024}, "vactive": {600}, "clock-frequency": {40e6}}),
		fakesys.Tree(root).Set("card0-DSI-1", noEDID), fakesys.Tree(root).Set("card0-HDMI-A-1", noEDID),
	); err != nil {
		t.Fatal(err)
	}
	snapshot, faults, err := read(t, root)
	if err != nil || len(faults) > 0 {
		t.Fatal(err, faults)
	}
	panel, external := snapshot.Connectors[0], snapshot.Connectors[1]
	if len(panel.Modes) != 1 || panel.Modes[0].PixelClock != 25400 || panel.Source != wire.FromDeviceTree || len(external.Modes) != 0 {
		t.Fatalf("the panel has %+v, and the HDMI port %+v", panel.Modes, external.Modes)
	}
	for mode, refused := range map[string]bool{"preferred": false, "29 800 810 820 830 480 490 500 510": false, "31 800 810 820 830 480 490 500 510": true} {
		if result, err := check.Mode(panel.Target, mode, check.Options{}); err != nil || result.Verdict.Refuses() != refused {
			t.Errorf("%s: %s, %v", mode, result.Verdict, err)
		}
	}
}

func TestPanelOnAConnectorOfUnknownType(t *testing.T) {
	for clock, wantModes := range map[uint32]int{25.4e6: 1, 0: 0} {
		root := t.TempDir()
		if err := errors.Join(
			writeTiming(root, "panel/panel-timing", map[string][]uint32{"hactive": {800}, "vactive": {480}, "clock-frequency": {clock}}),
			fakesys.Tree(root).Set("card0-Unknown-1", fakesys.Connector{Status: drm.Connected, Modes: []string{"800x480"}}),
			fakesys.Tree(root).Set("card1-Unknown-2", fakesys.Connector{Status: drm.Connected, Modes: []string{"1024x768"}}),
		); err != nil {
			t.Fatal(err)
		}
		snapshot, faults, err := read(t, root)
		if err != nil || len(faults) > 0 {
			t.Fatal(err, faults)
		}
		panel, other := snapshot.Connectors[0], snapshot.Connectors[1]
		if len(panel.Modes) != wantModes || !panel.BuiltIn || len(other.Modes) != 0 || other.BuiltIn {
			t.Errorf("at %d Hz the panel is %+v, and the other %+v", clock, panel.Report, other.Report)
		}
	}
}

func TestMonitorLabel(t *testing.T) {
	for want, monitor := range map[string]wire.Monitor{
		"unidentified monitor": {},
		"ACME X1":              {Identity: "i", Vendor: "Acme, Inc.", Model: "ACME X1"},
		"Acme X1":              {Identity: "i", Vendor: "Acme", Model: "X1"},
		"Acme (no model name)": {Identity: "i", Vendor: "Acme"},
	} {
		if got := monitor.Label(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func setCard(tracker *Tracker, reading drm.Reading) {
	tracker.SetCard(reading.Card, source.Paths{}.Connectors(reading, debugfs.Figures{}))
}

func read(t *testing.T, sysfs string) (*Snapshot, []string, error) {
	found, err := source.Paths{}.WithSysfs(sysfs).Read(t.Context())
	if err != nil {
		return nil, nil, err
	}
	snapshot := Of(found, config.Config{}, nil)
	return snapshot, snapshot.Faults(found.StuckCards), nil
}
