package probe

import (
	"fmt"
	"testing"

	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/drm/fakesys"
	"displayd/internal/kernel/kms"
)

// hbr2Monitor is DPCD 1.2 with HBR2 on four lanes.
var hbr2Monitor = image{addrReceiver: {0x12, 0x14, 4}}

// linkSettings fills in the format of dp_link_settings_read in amdgpu_dm_debugfs.c. Each group is "LANES  RATE".
func linkSettings(current, verified, preferred string) map[string]string {
	return map[string]string{"link_settings": fmt.Sprintf(
		"Current:  %s  16  Verified:  %s  16  Reported:  4  0x1e  16  Preferred:  %s  0\n", current, verified, preferred)}
}

const noLink = "0  0x0"

// i915Files are as i915_dp_force_link_rate_show and its neighbours in intel_dp_link_training.c write them.
func i915Files(rates, lanes, maxRate, maxLanes string) map[string]string {
	return map[string]string{
		"i915_dp_force_link_rate": rates + "\n", "i915_dp_force_lane_count": lanes + "\n",
		"i915_dp_max_link_rate": maxRate + "\n", "i915_dp_max_lane_count": maxLanes + "\n",
	}
}

func limitsOf(record Record) []string {
	limits := []string{}
	for _, limit := range record.Limits() {
		limits = append(limits, fmt.Sprint(limit.Part, " ", limit.Link))
	}
	return limits
}

func TestForcedAndRunningLinksCount(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  string
	}{
		"running below":       {linkSettings("2  0xa", "4  0x14", noLink), "dp-hbr2-x4"},
		"running above":       {linkSettings("4  0x1e", "4  0xa", noLink), "dp-hbr3-x4"},
		"faster, fewer lanes": {linkSettings("2  0x1e", "4  0x14", noLink), "dp-hbr2-x4"},
		"forced above":        {linkSettings(noLink, "4  0x14", "4  0x1e"), "dp-hbr3-x4"},
		"forced below":        {linkSettings("2  0xa", "4  0x1e", "2  0xa"), "dp-hbr-x2"},
		"i915 rate forced":    {i915Files("auto 162000 [270000*] 540000 810000", "[auto] 1 2 4*", "810000", "4"), "dp-hbr-x4"},
		"i915 lanes forced":   {i915Files("[auto] 162000 270000* 540000 810000", "auto 1 [2*] 4", "540000", "4"), "dp-hbr2-x2"},
	} {
		t.Run(name, func(t *testing.T) {
			b := plugged(t, gamingMonitor)
			b.debugFiles(c.files)
			expect(t, limitsOf(b.record()), []string{"monitor dp-hbr3-x4", "link " + c.want})
		})
	}
}

func TestNoLimitIsBelowTheRunningLinkUnlessItFailed(t *testing.T) {
	b := plugged(t, hbr2Monitor.with(addrRepeaters, 0x14, 0x14, 0x80, 0, 4))
	b.debugFiles(linkSettings("4  0x1e", "4  0x14", noLink))
	expect(t, limitsOf(b.record()), []string{"monitor dp-hbr3-x4", "cable dp-hbr3-x4", "link dp-hbr3-x4"})
	b.cardShows(kms.State{LinkStatus: kms.LinkBad})
	expect(t, limitsOf(b.record()), []string{"monitor dp-hbr2-x4", "cable dp-hbr2-x4", "link dp-hbr2-x4"})
}

// An MST connector's link files describe the first hop: see intel_connector_to_intel_dp.
func TestHopsStayApart(t *testing.T) {
	b := newBench(t, "DP-5", fakesys.Connector{EDID: monitorEDID, AuxName: "DPMST"}, hbr2Monitor)
	expect(t, limitsOf(b.record()), []string{"monitor dp-hbr2-x4"})
	b.debugFiles(i915Files("[auto] 162000 270000 540000 810000*", "[auto] 1 2* 4", "810000", "2"))
	expect(t, limitsOf(b.record()), []string{"monitor dp-hbr2-x4", "dock dp-hbr3-x2"})
}

func TestPathShowsAnMSTPortThatHasNoAuxNode(t *testing.T) {
	b := newBench(t, "DP-5", fakesys.Connector{EDID: monitorEDID}, nil)
	b.debugFiles(linkSettings("2  0x1e", "2  0x1e", noLink))
	b.cardShows(kms.State{Path: "mst:95-1"})
	expect(t, limitsOf(b.record()), []string{"dock dp-hbr3-x2"})
}

func TestHubWhoseFirstPortIsHDMIIsADock(t *testing.T) {
	b := newBench(t, "DP-1", fakesys.Connector{AuxName: "AUX B"}, hdmiAdaptor.with(addrLinkSet, 0x1e, 4).with(addrMSTOn, 7))
	expect(t, limitsOf(b.record()), []string{"dock dp-hbr3-x4"})
}

// amdgpu keeps Verified after an unplug, and a passive adaptor, which has no DPCD, does not refresh it.
func TestLeftoverVerifiedIsNotSaved(t *testing.T) {
	b := plugged(t, image{})
	b.debugFiles(linkSettings(noLink, "4  0x1e", noLink))
	b.refuses("no DisplayPort receiver answers")

	b.cardShows(kms.State{})
	record := b.record()
	expect(t, record.Driver, nil)
	expect(t, limitsOf(record), []string{})
}

func TestVerifiedNeedsARunningLinkWhereThereIsNoAuxNode(t *testing.T) {
	b := newBench(t, "DP-1", fakesys.Connector{EDID: monitorEDID}, nil)
	b.must(fakesys.Tree(b.Sysfs.String()).AddCard(b.key.Card, drm.Device{Driver: "amdgpu", BusAddress: "0000:03:00.0"}))
	b.cardShows(kms.State{})
	b.debugFiles(linkSettings(noLink, "4  0x1e", noLink))
	expect(t, limitsOf(b.record()), []string{})
	b.debugFiles(linkSettings("4  0xa", "4  0x1e", noLink))
	expect(t, limitsOf(b.record()), []string{"link dp-hbr3-x4"})
}
