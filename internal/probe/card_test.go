package probe

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/drm/fakesys"
	"displayd/internal/kernel/kms"
	"displayd/internal/video/link"
	"displayd/internal/video/timing"
)

var (
	// VICs 16 and 6, as edid_cea_modes_1 in Linux's drm_edid.c has them.
	fullHD = timing.Timing{
		PixelClock: 148500, Width: 1920, HSyncStart: 2008, HSyncEnd: 2052, HTotal: 2200,
		Height: 1080, VSyncStart: 1084, VSyncEnd: 1089, VTotal: 1125, HSync: timing.Positive, VSync: timing.Positive,
	}
	ntsc = timing.Timing{
		PixelClock: 13500, Width: 720, HSyncStart: 739, HSyncEnd: 801, HTotal: 858,
		Height: 480, VSyncStart: 488, VSyncEnd: 494, VTotal: 525, HSync: timing.Negative, VSync: timing.Negative, Interlaced: true,
	}
	television      = fakesys.Connector{EDID: monitorEDID, Modes: []string{"1920x1080", "1920x1080", "720x480i"}}
	televisionState = kms.State{
		Modes: []kms.Mode{
			{Report: fullHD.Report(), Preferred: true}, {Report: fullHD.Report(), AspectRatio: "16:9"}, {Report: ntsc.Report(), DoubleClock: true},
		},
		Current: &kms.Mode{Report: ntsc.Report(), DoubleClock: true},
		Path:    "mst:95-1", MSTRoot: "card1-DP-1", LinkStatus: kms.LinkGood, MaxBPC: 12, VRRCapable: link.No,
	}
	cardTime = time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)
)

func (b bench) connector() drm.Connector {
	connector, _ := b.Sysfs.ReadConnector(b.key)
	return connector
}

func (b bench) set(connector fakesys.Connector) {
	b.must(fakesys.Tree(b.Sysfs.String()).Set(b.key.String(), connector))
}

// cardShows stands for a read of the card node, made now.
func (b bench) cardShows(state kms.State) {
	b.cards = map[string]cardReading{b.key.Card: {
		connectors: map[drm.Key]kms.Connector{b.key: {State: state, Sysfs: b.connector(), Time: cardTime}},
	}}
}

func TestCardStateSurvivesTheStore(t *testing.T) {
	b := newBench(t, "DP-5", television, nil)
	b.cardShows(televisionState)
	store := Store(t.TempDir())
	b.must(store.Save(b.record()))
	records, err := store.Load()
	b.must(err)
	record := records[b.key]

	expect(t, record.ExactModes(b.connector()), []timing.Timing{fullHD, ntsc})
	mode, at, known := record.ModeInUse(b.connector())
	expect(t, []any{mode.Width, at, known}, []any{1440, cardTime, true})
	expect(t, record.MSTRoot(), "card1-DP-1")
	expect(t, record.LinkStatus(), kms.LinkGood)
	expect(t, record.MaxBPC(), 12)
	expect(t, record.VRRCapable(), link.No)
	for _, fact := range []Fact{
		{"Mode in use", "1440x480i@59.94, 27 MHz"},
		{"MST path", "mst:95-1, from card1-DP-1"},
		{"Link status", "good"},
		{"Max bpc", "12; the driver may send less"},
		{"VRR capable", "no"},
		{"Exact modes", "1920x1080 at 60 Hz"},
		{"", "1440x480i at 59.94 Hz"},
	} {
		if !slices.Contains(record.Facts(), fact) {
			t.Errorf("no %q in %q", fact, record.Facts())
		}
	}
}

func TestStereoModesAreLeftOut(t *testing.T) {
	b := newBench(t, "HDMI-A-1", television, nil)
	b.cardShows(kms.State{Modes: []kms.Mode{{Report: fullHD.Report(), Stereo: true}, {Report: ntsc.Report()}}})
	expect(t, b.record().ExactModes(b.connector()), []timing.Timing{ntsc})
}

func TestListCountsOnlyWhileSysfsIsUnchanged(t *testing.T) {
	for name, now := range map[string]fakesys.Connector{
		"another EDID":      {EDID: bytes.Repeat([]byte{8}, 128), Modes: television.Modes},
		"one mode the less": {EDID: monitorEDID, Modes: television.Modes[1:]},
		"unplugged":         {},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, "HDMI-A-1", television, nil)
			b.cardShows(televisionState)
			record := b.record()
			b.set(now)
			expect(t, record.ExactModes(b.connector()), nil)
			_, _, known := record.ModeInUse(b.connector())
			expect(t, known, false)
		})
	}
}

func TestSkippedCardIsExplained(t *testing.T) {
	skipped := map[string]cardReading{"card1": {skipped: kms.ErrNoMaster}}
	b := plugged(t, gamingMonitor)
	b.cards = skipped
	record := b.record()
	expect(t, limitsOf(record), []string{"monitor dp-hbr3-x4"})
	expect(t, slices.Contains(record.Facts(), Fact{"Exact modes", "not read: " + kms.ErrNoMaster.Error()}), true)

	hdmi := newBench(t, "HDMI-A-1", television, nil)
	hdmi.cards = skipped
	hdmi.refuses(kms.ErrNoMaster.Error())
}

func TestListOfAnEarlierMonitorIsNotSaved(t *testing.T) {
	b := plugged(t, gamingMonitor)
	b.cardShows(televisionState)
	b.set(fakesys.Connector{EDID: bytes.Repeat([]byte{8}, 128), AuxName: "AUX B"})
	record := b.record()
	expect(t, record.Card, nil)
	expect(t, record.CardSkipped, kms.ErrUnsettled.Error())
}
