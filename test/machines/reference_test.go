package machines

import (
	"cmp"
	"testing"

	"displayd/internal/check"
	"displayd/internal/edid"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/kernelmodes"
	"displayd/internal/support/reference"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
)

// hiddenLink is a machine whose real link no file shows.
type hiddenLink struct {
	device drm.Device
	link   link.Link
	has420 bool
}

// keeps lists a mode as the drivers' mode_valid does: at 6 bits on DisplayPort, and at 8 bits or in 4:2:0 on HDMI.
func (h hiddenLink) keeps(m *kernelmodes.Mode) bool {
	carries := func(encoding pixel.Encoding, depth pixel.Depth) bool {
		return h.link.Load(m.Sent(), pixel.Format{Encoding: encoding, Depth: depth}).Fits()
	}
	if h.link.Kind() == link.DisplayPort {
		return !m.Interlaced && m.YCbCr420 != edid.Only420 && m.PixelClock <= 675_000 && carries(pixel.RGB, 6)
	}
	return !m.Interlaced && (m.YCbCr420 != edid.Only420 && carries(pixel.RGB, 8) || h.has420 && m.YCbCr420 != edid.No420 && carries(pixel.YCbCr420, 8))
}

// Real monitors on links that displayd cannot see: no verdict may pass what
// the link does not carry, or call a link too slow for what it does.
func TestReferenceNoWrongVerdictOnAHiddenLink(t *testing.T) {
	onHDMI := []hiddenLink{
		{kabyLake, link.NewTMDS(165_000), false}, {kabyLake, link.NewTMDS(300_000), false},
		{navi21, link.NewTMDS(340_000), true}, {navi21, link.NewTMDS(600_000), true},
	}
	onDP := []hiddenLink{{kabyLake, link.NewDP(link.HBR, 2), false}, {kabyLake, link.NewDP(link.HBR2, 2), false}, {kabyLake, link.NewDP(link.HBR2, 4), false}}
	told := map[check.Verdict]int{}
	for i, record := range reference.Corpus(t) {
		decoded, err := edid.Decode(record.Bytes)
		if err != nil || !decoded.Capabilities.Input.Digital {
			continue
		}
		hidden, name := onDP[i%len(onDP)], "DP-1"
		if sink := decoded.Capabilities.HDMI; sink != nil {
			hidden, name = onHDMI[i%len(onHDMI)], "HDMI-A-1"
			most := link.NewTMDS(cmp.Or(sink.MaxTMDS, link.MaxTMDSClock))
			if !sink.SCDC && sink.MaxFRLGbps == 0 {
				most = link.Common(most, link.NewTMDS(link.MaxUnscrambledClock))
			}
			hidden.link = link.Common(hidden.link, most)
		}
		target := newMachineBuilder(t, hidden.device).plug(name, record.Bytes, hidden.keeps).snapshot().Connectors[0].Target
		for _, options := range []check.Options{{}, {BPC: 10}} {
			rows, err := check.Lay(target).AllModes(options)
			must(t, err)
			for _, row := range rows {
				// The rate is that of the kernel's timing, which for a few modes is not the EDID's.
				carried := row.Rate <= hidden.link.Capacity()
				if row.Verdict.Passes() && !carried || row.Reason == check.LinkTooSlow && row.IsOffered() && carried && row.Height >= 600 {
					t.Errorf("%s on %s: %s in %s is %s (%s)", record.ID, hidden.link, row.Mode, row.Format, row.Verdict, row.Reason)
				}
				if options.BPC == 0 {
					told[row.Verdict]++
				}
			}
		}
	}
	if t.Log(told); told[check.Fits] < 10_000 || told[check.Exceeds] < 500 {
		t.Errorf("too few definite verdicts: %v", told)
	}
}
