package probe

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"displayd/internal/kernel/debugfs"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/drm/fakesys"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
)

var compareLinks = cmp.Comparer(func(a, b link.Link) bool { return a == b })

// image is a DPCD: runs of bytes by address.
type image map[int64][]byte

func (i image) with(address int64, values ...byte) image {
	changed := image{address: values}
	for at, run := range i {
		if at != address {
			changed[at] = run
		}
	}
	return changed
}

var (
	// A DP 1.4 monitor that hides HBR3 in its extended block, trained at HBR2 x2.
	gamingMonitor = image{
		addrReceiver:   {0x12, 0x14, 0xc4, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0x80},
		addrExtended:   {0x14, 0x1e, 0xc4, 1, 0, 0, 1},
		addrFeatures:   {0x08},
		addrFECCapable: {1},
		addrDSC:        {1, 0x21, 0, 0, 0x2b, 0, 0, 0x20, 0x01, 0x17, 0x06, 0x02, 8, 0x01, 0, 2},
		addrLinkSet:    {0x14, 0x82},
	}
	hdmiAdaptor = image{
		addrReceiver:   {0x14, 0x1e, 0x84, 1, 0, 0x15, 1, 1},
		addrDownstream: {0x0b, 240, 2 | 6<<2, 0x15},
	}
	// An HDMI adaptor without DP_DETAILED_CAP_INFO_AVAILABLE.
	terseAdaptor = hdmiAdaptor.with(addrReceiver, 0x12, 0x14, 4, 0, 0, 0x05, 1, 1)
	monitorEDID  = bytes.Repeat([]byte{7}, 128)
)

// bench is a machine in a folder, with one connector.
type bench struct {
	*testing.T
	*Prober
	key drm.Key
}

func newBench(t *testing.T, name string, connector fakesys.Connector, dpcd image) bench {
	root := t.TempDir()
	b := bench{t, &Prober{Sysfs: drm.SysfsAt(root), Dev: root, Debugfs: filepath.Join(root, "debug"), Timeout: time.Minute}, drm.Key{Card: "card1", Name: name}}
	b.must(fakesys.Tree(root).Set(b.key.String(), connector))
	if dpcd == nil {
		return b
	}
	file, err := os.Create(b.auxPath())
	b.must(err)
	for address, run := range dpcd {
		_, err := file.WriteAt(run, address)
		b.must(err)
	}
	b.must(file.Close())
	return b
}

func plugged(t *testing.T, dpcd image) bench {
	return newBench(t, "DP-1", fakesys.Connector{EDID: monitorEDID, AuxName: "AUX B"}, dpcd)
}

func (b bench) auxPath() string { return filepath.Join(b.Dev, "drm_dp_aux0") }

func (b bench) must(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func (b bench) debugFiles(files map[string]string) {
	folder := filepath.Join(b.Debugfs, "dri/1", b.key.Name)
	b.must(os.MkdirAll(folder, 0o755))
	for name, text := range files {
		b.must(os.WriteFile(filepath.Join(folder, name), []byte(text), 0o644))
	}
}

func (b bench) record() Record {
	b.Helper()
	result, err := b.Probe(b.Context(), b.key)
	b.must(err)
	return result.Record
}

func (b bench) refuses(want string) {
	b.Helper()
	if _, err := b.Probe(b.Context(), b.key); err == nil || !strings.Contains(err.Error(), want) {
		b.Errorf("got %v, want %q", err, want)
	}
}

func expect[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, compareLinks); diff != "" {
		t.Error(diff)
	}
}

func TestMonitorLimitIsItsCeilingNotTheTrainedLink(t *testing.T) {
	record := plugged(t, gamingMonitor).record()
	expect(t, record.Trained, &Trained{Link: link.NewDP(link.HBR2, 2)})
	expect(t, record.Limits(), []link.Limit{{
		Part: link.Monitor, Origin: link.Measured, Link: link.NewDP(link.HBR3, 4), DSC: link.Yes, FEC: link.Yes, YCbCr420: link.Yes,
		Decoder: &link.Decoder{
			Encodings: []pixel.Encoding{pixel.RGB, pixel.YCbCr444, pixel.YCbCr420}, Depths: []pixel.Depth{8, 10},
			MaxBPP: 18 * link.WholeBit, Step: 4, SliceCounts: []int{1, 2, 4, 8, 16}, MaxSliceWidth: 2560, MaxSliceClock: 400_000,
		},
	}})
	if !record.Matches(monitorEDID) || record.Matches(monitorEDID[1:]) {
		t.Error("the record is not bound to its monitor's EDID")
	}
}

func TestRates(t *testing.T) {
	uhbr := gamingMonitor.with(addrExtended, 0x14, 0x1e, 4, 0, 0, 0, 3)
	for _, c := range []struct {
		name, connector string
		dpcd            image
		best, trained   string
	}{
		{"older extended block", "DP-1", gamingMonitor.with(addrExtended, 0x11, 0x06, 1), "dp-hbr2-x4", "dp-hbr2-x2"},
		{"UHBR13.5", "DP-1", uhbr.with(addrUHBRRates, 0x05).with(addrLinkSet, 4, 4).with(addrChannelSet, 2), "dp-uhbr13.5-x4", "dp-uhbr13.5-x4"},
		{"UHBR20", "DP-1", uhbr.with(addrUHBRRates, 0x07).with(addrLinkSet, 1, 2).with(addrChannelSet, 2), "dp-uhbr20-x4", "dp-uhbr10-x2"},
		{"UHBR rates without the coding", "DP-1", gamingMonitor.with(addrUHBRRates, 0x07), "dp-hbr3-x4", "dp-hbr2-x2"},
		// intel_edp_init_dpcd makes val * 200 / 10 of an entry, in the 10 kbit/s of its own
		// rates 162000, 324000, 432000 and 540000. So these are 8100, 16200, 21600 and 27000.
		{"eDP table", "eDP-1", image{
			addrReceiver: {0x14, 0, 2}, addrEDPRates: {0xa4, 0x1f, 0x48, 0x3f, 0x60, 0x54}, addrLinkSet: {0, 2}, addrEDPRateIndex: {1},
		}, "dp-4.32-x2", "dp-3.24-x2"},
		{"eDP table up to HBR2", "eDP-1", image{
			addrReceiver: {0x14, 0x0a, 4}, addrEDPRates: {0xa4, 0x1f, 0x78, 0x69}, addrLinkSet: {0, 4},
		}, "dp-hbr2-x4", "dp-rbr-x4"},
	} {
		t.Run(c.name, func(t *testing.T) {
			record := newBench(t, c.connector, fakesys.Connector{EDID: monitorEDID, AuxName: "AUX A"}, c.dpcd).record()
			expect(t, record.Receiver.Best().String(), c.best)
			expect(t, record.Trained.Link.String(), c.trained)
		})
	}
}

func TestAdaptors(t *testing.T) {
	for name, c := range map[string]struct {
		dpcd image
		want link.Converter
	}{
		"HDMI": {hdmiAdaptor, link.Converter{
			Output: link.OutputHDMI, MaxClock: 600_000, FRL: link.FRLByCode(6), MaxDepth: 12, YCbCr422: link.No, YCbCr420: link.Yes, Makes420: true,
		}},
		"VGA":  {hdmiAdaptor.with(addrDownstream, 1, 22), link.Converter{Output: link.OutputVGA, MaxClock: 176_000, MaxDepth: 8}},
		"DP++": {hdmiAdaptor.with(addrDownstream, 5, 120), link.Converter{MaxClock: 300_000, MaxDepth: 8}},
		// The rest state no limits. The figures are those of drm_dp_downstream_max_tmds_clock and _max_bpc.
		"terse HDMI":    {terseAdaptor, link.Converter{Output: link.OutputHDMI, MaxClock: 300_000, MaxDepth: 8, Assumed: true}},
		"terse DP++":    {terseAdaptor.with(addrDownstream, 5), link.Converter{MaxClock: 300_000, MaxDepth: 8, Assumed: true}},
		"terse DVI":     {terseAdaptor.with(addrDownstream, 2), link.Converter{Output: link.OutputDVI, MaxClock: 165_000, MaxDepth: 8, Assumed: true}},
		"DPCD 1.0 TMDS": {image{addrReceiver: {0x10, 0x0a, 4, 0, 0, 0x05}}, link.Converter{Output: link.OutputDVI, MaxClock: 165_000, MaxDepth: 8, Assumed: true}},
		"DPCD 1.0 VGA":  {image{addrReceiver: {0x10, 0x0a, 4, 0, 0, 0x03}}, link.Converter{Output: link.OutputVGA, MaxDepth: 8, Assumed: true}},
	} {
		t.Run(name, func(t *testing.T) {
			limit := plugged(t, c.dpcd).record().Limits()[0]
			expect(t, limit.Part, link.Adaptor)
			expect(t, limit.Converter, &c.want)
		})
	}
	displayPort := bytes.Clone(monitorEDID)
	displayPort[20] = 0xb5
	b := newBench(t, "DP-1", fakesys.Connector{EDID: displayPort, AuxName: "AUX B"}, hdmiAdaptor.with(addrDownstream, 5, 120))
	expect(t, b.record().Limits()[0].Converter, nil)
}

func TestRepeatersLimitTheCable(t *testing.T) {
	record := plugged(t, gamingMonitor.with(addrRepeaters, 0x14, 0x14, 0x40, 0, 4)).record()
	expect(t, record.Repeaters.Count, 2)
	expect(t, record.Limits()[1], link.Limit{Part: link.Cable, Origin: link.Measured, Link: link.NewDP(link.HBR2, 4)})
}

func TestMST(t *testing.T) {
	port := newBench(t, "DP-5", fakesys.Connector{EDID: monitorEDID, AuxName: "DPMST"}, hbr2Monitor).record()
	expect(t, port.Limits()[0].DSC, link.Unknown)
	expect(t, plugged(t, hbr2Monitor).record().Limits()[0].DSC, link.No)

	hub := image{addrReceiver: {0x14, 0x1e, 2, 0, 0, 1, 1, 3}, addrMSTCapable: {1}, addrLinkSet: {0x1e, 2}, addrMSTOn: {7}}
	b := newBench(t, "DP-1", fakesys.Connector{AuxName: "AUX B"}, hub)
	result, err := b.Probe(t.Context(), b.key)
	b.must(err)
	expect(t, result.Hub, true)
	expect(t, result.Limits()[0].Part, link.Dock)
}

func TestDriverFiles(t *testing.T) {
	hbr2, hbr3 := link.NewDP(link.HBR2, 4), link.NewDP(link.HBR3, 4)
	for name, c := range map[string]struct {
		files map[string]string
		want  *debugfs.Links
	}{
		"amdgpu": {map[string]string{
			"link_settings": "Current:  4  0x14  16 \x00\x00Verified:  4  0x1e  16 \x00Reported:  4  0x7d0  16  Preferred:  0  0x0  0\n",
		}, &debugfs.Links{Current: hbr2, Ceiling: hbr3}},
		"amdgpu in decimal": {map[string]string{
			"link_settings": "Current:  0  0  0  Verified:  2  1350  16  Reported:  4  30  16  Preferred:  4  20  0\n",
		}, &debugfs.Links{Ceiling: link.NewDP(link.UHBR135, 2), Forced: hbr2}},
		"i915": {map[string]string{
			"i915_dp_force_link_rate": "auto 162000 270000 [540000*] 810000\n", "i915_dp_force_lane_count": "[auto] 1 2 4*\n",
			"i915_dp_max_link_rate": "810000\n", "i915_dp_max_lane_count": "4\n",
		}, &debugfs.Links{Current: hbr2, Ceiling: hbr3, Forced: hbr2}},
		"another format": {map[string]string{"link_settings": "Verified: fast"}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			b := plugged(t, gamingMonitor)
			b.debugFiles(c.files)
			expect(t, b.record().Driver, c.want)
		})
	}
}

func TestDriverCeilingStandsInForAMissingAuxNode(t *testing.T) {
	b := newBench(t, "DP-1", fakesys.Connector{EDID: monitorEDID}, nil)
	b.refuses("has no AUX node")
	b.debugFiles(linkSettings("2  0xa", "2  0xa", noLink))
	record := b.record()
	expect(t, record.Limits(), []link.Limit{{Part: link.WholeLink, Origin: link.Measured, Link: link.NewDP(link.HBR, 2)}})
	expect(t, len(record.Notes), 1)
}

func TestRefusals(t *testing.T) {
	plugged(t, image{}).refuses("is the monitor awake?")
	plugged(t, image{addrReceiver: {0x12, 0x14, 3}}).refuses("no usable link")
	plugged(t, nil).refuses("outside any container")
	newBench(t, "HDMI-A-1", fakesys.Connector{EDID: monitorEDID}, nil).refuses("only DisplayPort")
	newBench(t, "DP-1", fakesys.Connector{AuxName: "AUX B"}, gamingMonitor).refuses("has no monitor")

	unreadable := plugged(t, nil)
	unreadable.must(os.Mkdir(unreadable.auxPath(), 0o755))
	unreadable.refuses("DPCD address 0x0")
}

func TestNoPermissionNamesTheCure(t *testing.T) {
	err := explain(&fs.PathError{Op: "open", Path: "/dev/drm_dp_aux0", Err: syscall.EACCES})
	if !strings.Contains(err.Error(), "with sudo") {
		t.Error(err)
	}
}

func TestStuckNodeIsGivenUp(t *testing.T) {
	b := plugged(t, nil)
	b.must(syscall.Mkfifo(b.auxPath(), 0o600))
	b.Timeout = 50 * time.Millisecond
	if _, err := b.Probe(t.Context(), b.key); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
	release, err := os.OpenFile(b.auxPath(), os.O_RDWR, 0)
	b.must(err)
	b.must(release.Close())
}

func FuzzDPCD(f *testing.F) {
	f.Add(append(hdmiAdaptor[addrReceiver], bytes.Repeat([]byte{0x0b}, 0x170)...))
	f.Fuzz(func(t *testing.T, data []byte) {
		receiver, err := readReceiver(bytes.NewReader(data), len(data)%2 == 1)
		if err != nil {
			return
		}
		record := Record{Receiver: receiver}
		record.Trained, _ = readTrained(bytes.NewReader(data), true)
		if record.Limits()[0].Link.IsZero() || len(record.Facts()) == 0 {
			t.Errorf("%+v has no link", receiver)
		}
	})
}
