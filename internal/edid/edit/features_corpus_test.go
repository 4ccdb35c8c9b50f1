package edit_test

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/edit"
	"displayd/internal/edid/finding"
	"displayd/internal/support/reference"
	"displayd/internal/video/timing"
)

// featureEdit is an edit, the capabilities that it may change, and whether it did its job.
type featureEdit struct {
	name     string
	features edit.Features
	changes  []string
	isDone   func(was, is edid.Capabilities) bool
}

// limitsBecame reports whether the range limits differ by one change alone.
func limitsBecame(was, is edid.Capabilities, change func(*edid.RangeLimits)) bool {
	if is.RangeLimits == nil {
		return false
	}
	want := *is.RangeLimits
	if was.RangeLimits != nil {
		want = *was.RangeLimits
	}
	change(&want)
	return cmp.Equal(want, *is.RangeLimits)
}

// keepsAllButVRR reports whether HDMI and the range limits changed in nothing but their refresh rates and kind.
func keepsAllButVRR(was, is edid.Capabilities) bool {
	if was.HDMI != nil {
		hdmi := *is.HDMI
		if hdmi.VRRMinHz, hdmi.VRRMaxHz = was.HDMI.VRRMinHz, was.HDMI.VRRMaxHz; !cmp.Equal(hdmi, *was.HDMI) {
			return false
		}
	}
	a, b := was.RangeLimits, is.RangeLimits
	return a == nil || a.MinHKHz == b.MinHKHz && a.MaxHKHz == b.MaxHKHz && a.MaxPixelClock <= b.MaxPixelClock
}

var featureEdits = []featureEdit{
	{"vrr", edit.Features{VRR: &edit.Range{Min: 41, Max: 117}}, []string{"VRR", "HDMI", "RangeLimits"}, func(was, is edid.Capabilities) bool {
		return is.VRR != nil && is.VRR.MinHz == 41 && is.VRR.MaxHz == 117 && keepsAllButVRR(was, is) &&
			(was.VRR == nil || !slices.ContainsFunc(was.VRR.Sources, func(s edid.VRRSource) bool { return !slices.Contains(is.VRR.Sources, s) }))
	}},
	{"drop-vrr", edit.Features{DropVRR: true}, []string{"VRR", "HDMI"}, func(was, is edid.Capabilities) bool {
		return is.VRR == nil && keepsAllButVRR(was, is)
	}},
	{"v-range", edit.Features{VRange: &edit.Range{Min: 23, Max: 241}}, []string{"RangeLimits", "VRR"}, func(was, is edid.Capabilities) bool {
		return limitsBecame(was, is, func(l *edid.RangeLimits) { l.MinVHz, l.MaxVHz = 23, 241 }) &&
			(cmp.Equal(was.VRR, is.VRR) || slices.Contains(is.VRR.Sources, edid.VRRRangeLimits))
	}},
	{"h-range", edit.Features{HRange: &edit.Range{Min: 14, Max: 254}}, []string{"RangeLimits", "VRR.Sources"}, func(was, is edid.Capabilities) bool {
		return limitsBecame(was, is, func(l *edid.RangeLimits) { l.MinHKHz, l.MaxHKHz = 14, 254 })
	}},
	{"max-clock", edit.Features{MaxClock: 1_230_000}, []string{"RangeLimits", "VRR.Sources"}, func(was, is edid.Capabilities) bool {
		return limitsBecame(was, is, func(l *edid.RangeLimits) { l.MaxPixelClock = 1_230_000 })
	}},
	{"size", edit.Features{Size: &edid.Size{WidthMM: 597, HeightMM: 336}}, []string{"Size", "AspectRatio"}, func(_, is edid.Capabilities) bool {
		// An EDID with no detailed timing has only centimetres.
		return is.Size != nil && is.AspectRatio == 0 && (*is.Size == edid.Size{WidthMM: 597, HeightMM: 336} || *is.Size == edid.Size{WidthMM: 600, HeightMM: 340})
	}},
	{"audio", edit.Features{Audio: true}, []string{"Audio"}, func(was, is edid.Capabilities) bool {
		return is.Audio != nil && slices.ContainsFunc(is.Audio.Formats, func(f cta.AudioFormat) bool { return f.Format == "lpcm" }) &&
			(was.Audio == nil || len(is.Audio.Formats) >= len(was.Audio.Formats))
	}},
	{"drop-audio", edit.Features{DropAudio: true}, []string{"Audio"}, func(_, is edid.Capabilities) bool { return is.Audio == nil }},
	{"hdr", edit.Features{HDR: true}, []string{"HDR", "Colorimetry"}, func(was, is edid.Capabilities) bool {
		return is.HDR != nil && is.HDR.PQ && slices.Contains(is.Colorimetry, "bt2020-rgb") &&
			(was.HDR == nil || was.HDR.HLG == is.HDR.HLG && was.HDR.MaxLuminance == is.HDR.MaxLuminance) &&
			!slices.ContainsFunc(was.Colorimetry, func(name string) bool { return !slices.Contains(is.Colorimetry, name) })
	}},
	{"hdmi", edit.Features{HDMI: true}, []string{"HDMI", "Input", "Formats", "Version", "RangeLimits"}, func(was, is edid.Capabilities) bool {
		return is.HDMI != nil && len(is.Formats) >= len(was.Formats)
	}},
	{"luminance", edit.Features{Luminance: edit.Luminance{Max: new(800.0), Average: new(400.0), Min: new(0.05)}}, []string{"HDR", "Colorimetry"}, func(_, is edid.Capabilities) bool {
		return is.HDR != nil && is.HDR.MaxLuminance == 800 && is.HDR.MaxFrameAverageLuminance == 400 && math.Abs(is.HDR.MinLuminance-0.05) < 0.003
	}},
	{"drop-hdr", edit.Features{DropHDR: true}, []string{"HDR"}, func(_, is edid.Capabilities) bool { return is.HDR == nil }},
}

func TestCorpusFeatures(t *testing.T) {
	corpus := reference.Corpus(t)
	for _, test := range featureEdits {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			var outcomes tally
			for _, record := range corpus {
				repaired, _ := edit.Apply(record.Bytes, edit.Request{})
				before := decode(t, repaired.Data)
				if before.BlockCount() == 1 {
					continue
				}
				result, err := edit.Apply(record.Bytes, edit.Request{Features: test.features})
				if !outcomes.count(record.ID, result, err) {
					continue
				}
				test.check(t, record.ID, before, result)
			}
			outcomes.check(t, 10)
		})
	}
}

func (test featureEdit) check(t *testing.T, id string, before *edid.EDID, result edit.Result) {
	t.Helper()
	after := decode(t, result.Data)
	gone, come := modeChanges(before, after)
	if vga, _ := timing.VIC(1); edid.First[*cta.Extension](before.Structure) == nil {
		come = slices.DeleteFunc(come, func(x timing.Timing) bool { return x == vga.Timing })
	}
	if len(gone)+len(come) > 0 || !keepsForeignBlocks(before, after) {
		t.Errorf("%s: lost %v, gained %v, or lost a block", id, gone, come)
	}
	if before.Capabilities.PreferredMode != nil && before.Modes[0].Timing != after.Modes[0].Timing {
		t.Errorf("%s: now prefers %v", id, after.Modes[0].Timing)
	}
	changes := test.changes
	if len(after.Modes) > len(before.Modes) && !test.features.HDMI && onlyWidened(before.Capabilities, after.Capabilities) {
		changes = append(slices.Clone(changes), "RangeLimits") // to take in 640x480
	}
	if slices.ContainsFunc(result.Findings, func(f finding.Finding) bool { return f.Code == "cta-vga-missing" }) {
		t.Errorf("%s: now lacks 640x480", id)
	}
	if diff := keptCapabilities(before, after, changes...); diff != "" {
		t.Errorf("%s: other capabilities changed\n%s", id, diff)
	}
	if !test.isDone(before.Capabilities, after.Capabilities) {
		t.Errorf("%s: not as asked\n%s", id, cmp.Diff(before.Capabilities, after.Capabilities))
	}
}
