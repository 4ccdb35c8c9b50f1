package drm_test

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/drm/fakesys"
)

func must(t testing.TB, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func TestListOrdersConnectorsAndSkipsTheRest(t *testing.T) {
	tree := fakesys.Tree(t.TempDir())
	for _, name := range []string{"card10-DP-1", "card2-DP-10", "card2-DP-2", "card2-Writeback-1", "renderD128", "card2", "cardx-DP-1", "card2-DP\x1b-1"} {
		must(t, tree.Set(name, fakesys.Connector{}))
	}
	got, err := drm.SysfsAt(string(tree)).List()
	must(t, err)
	if diff := cmp.Diff([]drm.Key{{Card: "card2", Name: "DP-2"}, {Card: "card2", Name: "DP-10"}, {Card: "card10", Name: "DP-1"}}, got); diff != "" {
		t.Error(diff)
	}
}

func TestNoClassFolderMeansNoConnectors(t *testing.T) {
	if keys, err := drm.SysfsAt(t.TempDir()).List(); len(keys) != 0 || err != nil {
		t.Errorf("got %v, %v", keys, err)
	}
}

func TestReadCard(t *testing.T) {
	tree := fakesys.Tree(t.TempDir())
	gpu := drm.Device{Driver: "amdgpu", BusAddress: "0000:03:00.0", PCI: drm.PCIID{Vendor: 0x1002, Device: 0x73bf}, DMU: "3.0.0"}
	must(t,
		tree.AddCard("card1", gpu),
		tree.Set("card1-DP-1", fakesys.Connector{EDID: []byte("dock"), Modes: []string{"800x600", "800x600", "720x576i"}, ID: 93, AuxName: "DPMST"}),
		tree.Set("card1-DP-2", fakesys.Connector{Status: drm.Disconnected, EDID: []byte("leftover"), Modes: []string{"800x600"}}),
		tree.Set("card1-DP-3", fakesys.Connector{}),
		tree.Set("card1-HDMI-A-1", fakesys.Connector{Status: drm.Connected}),
		os.Remove(tree.Path("card1-HDMI-A-1", "edid")),
		tree.Set("card1-eDP-1", fakesys.Connector{Status: drm.Unknown, EDID: []byte("panel"), AuxName: "AUX A"}),
	)
	keys, err := drm.SysfsAt(string(tree)).List()
	must(t, err, tree.Remove("card1-DP-3"))

	key := func(name string) drm.Key { return drm.Key{Card: "card1", Name: name} }
	want := []drm.Connector{
		{Key: key("DP-1"), Device: gpu, Status: drm.Connected, ID: 93, MST: drm.MSTYes, AuxNode: "drm_dp_aux0", EDID: []byte("dock"), Modes: []string{"800x600", "720x576i"}, ModeLines: []string{"800x600", "800x600", "720x576i"}},
		{Key: key("DP-2"), Device: gpu, Status: drm.Disconnected, MST: drm.MSTUnknown},
		{Key: key("HDMI-A-1"), Device: gpu, Status: drm.Connected, MST: drm.MSTNo},
		{Key: key("eDP-1"), Device: gpu, Status: drm.Unknown, MST: drm.MSTNo, AuxNode: "drm_dp_aux0", EDID: []byte("panel")},
	}
	if diff := cmp.Diff(want, drm.SysfsAt(string(tree)).ReadCard(keys)); diff != "" {
		t.Error(diff)
	}
	if got, want := drm.SysfsAt(string(tree)).ReadLive(key("DP-1")), (drm.Live{Enabled: true, DPMS: "On", PowerState: "active"}); got != want {
		t.Errorf("live values %+v, want %+v", got, want)
	}
}

func TestOversizedEDIDIsAFaultOfItsOwnConnector(t *testing.T) {
	tree := fakesys.Tree(t.TempDir())
	must(t, tree.Set("card0-DP-1", fakesys.Connector{EDID: make([]byte, 257*128), Modes: []string{"800x600"}}))
	got, _ := drm.SysfsAt(string(tree)).ReadConnector(drm.Key{Card: "card0", Name: "DP-1"})
	if got.Fault == nil || !strings.Contains(got.Fault.Error(), "32 KiB") || got.EDID != nil || len(got.Modes) != 1 {
		t.Errorf("got %+v", got)
	}
}

func TestFind(t *testing.T) {
	known := []drm.Key{{Card: "card0", Name: "DP-1"}, {Card: "card0", Name: "eDP-1"}, {Card: "card1", Name: "DP-1"}}
	for name, want := range map[string]string{
		"EDP-1":      "card0-eDP-1",
		"Card1-dp-1": "card1-DP-1",
		"DP-1":       `more than one card has a connector "DP-1": name one of card0-DP-1, card1-DP-1`,
		"VGA-1":      `unknown connector "VGA-1": there are card0-DP-1, card0-eDP-1, card1-DP-1`,
	} {
		key, err := drm.Find(known, name)
		got := key.String()
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("Find(%q) gave %q, want %q", name, got, want)
		}
	}
}

func TestKeyKinds(t *testing.T) {
	for name, want := range map[string]struct {
		kind    string
		builtIn bool
	}{"HDMI-A-12": {"HDMI-A", false}, "eDP-1": {"eDP", true}, "DSI-1": {"DSI", true}, "DP-1": {"DP", false}} {
		if key := (drm.Key{Name: name}); key.Type() != want.kind || key.BuiltIn() != want.builtIn {
			t.Errorf("%s: type %q, built in %v", name, key.Type(), key.BuiltIn())
		}
	}
}

// BenchmarkScan reads a card of 16 connectors, half of them with a monitor.
func BenchmarkScan(b *testing.B) {
	tree := fakesys.Tree(b.TempDir())
	for i := range 16 {
		must(b, tree.Set(fmt.Sprint("card0-DP-", i), fakesys.Connector{EDID: make([]byte, i%2*256), ID: 90 + i}))
	}
	for b.Loop() {
		keys, err := drm.SysfsAt(string(tree)).List()
		if err != nil || len(drm.SysfsAt(string(tree)).ReadCard(keys)) != 16 {
			b.Fatal(keys, err)
		}
	}
}
