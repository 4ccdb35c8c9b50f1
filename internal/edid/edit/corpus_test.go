package edit_test

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"displayd/internal/edid"
	"displayd/internal/edid/edit"
	"displayd/internal/edid/finding"
	"displayd/internal/support/reference"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// tally counts the outcomes of one kind of edit over the corpus.
type tally struct {
	done, refused int
	reasons       map[string][]string
}

func (c *tally) count(id string, result edit.Result, err error) bool {
	if c.reasons == nil {
		c.reasons = map[string][]string{}
	}
	if err != nil {
		c.refused++
		c.reasons[err.Error()] = append(c.reasons[err.Error()], id)
		return false
	}
	c.done++
	for _, found := range result.Findings {
		if key := "new lint error " + string(found.Code); found.Severity == finding.Error {
			c.reasons[key] = append(c.reasons[key], id)
		}
	}
	return true
}

// check logs the tally, and fails if more than a share of the edits was refused.
func (c *tally) check(t *testing.T, mostRefusedPercent float64) {
	t.Helper()
	t.Logf("%d done, %d refused", c.done, c.refused)
	for _, reason := range slices.Sorted(maps.Keys(c.reasons)) {
		t.Logf("%5d  %s (%s)", len(c.reasons[reason]), reason, c.reasons[reason][0])
	}
	if percent := 100 * float64(c.refused) / float64(c.done+c.refused); percent > mostRefusedPercent {
		t.Errorf("%.2f%% were refused", percent)
	}
}

// followsModes reports whether variable refresh runs up to the fastest mode, whichever that is.
func followsModes(c edid.Capabilities) bool {
	return c.HDMI != nil && c.HDMI.VRRMinHz > 0 && c.HDMI.VRRMaxHz == 0
}

// keptCapabilities compares all capabilities but those named, and those that repeat a mode.
func keptCapabilities(before, after *edid.EDID, except ...string) string {
	except = append(except, "PreferredMode", "NativeMode")
	if before.Capabilities.DisplayID == nil {
		except = append(except, "DisplayID")
	}
	if followsModes(before.Capabilities) {
		except = append(except, "VRR")
	}
	return cmp.Diff(before.Capabilities, after.Capabilities, cmpopts.IgnoreFields(edid.Capabilities{}, except...),
		// This flag speaks of the HDMI VICs that are listed.
		cmp.FilterPath(func(p cmp.Path) bool { return p.String() == "HDMI.Features" }, cmp.Comparer(func(a, b []string) bool {
			isUHD := func(feature string) bool { return feature == "uhd-vic" }
			return slices.Equal(slices.DeleteFunc(slices.Clone(a), isUHD), slices.DeleteFunc(slices.Clone(b), isUHD))
		})))
}

// modeChanges returns the modes that went or changed their use of 4:2:0, and those that came.
func modeChanges(before, after *edid.EDID) (gone, come []timing.Timing) {
	missing := func(from, in *edid.EDID) (timings []timing.Timing) {
		for _, mode := range from.Modes {
			if !slices.ContainsFunc(in.Modes, func(m edid.Mode) bool { return m.Timing == mode.Timing && m.YCbCr420 == mode.YCbCr420 }) {
				timings = append(timings, mode.Timing)
			}
		}
		return timings
	}
	return missing(before, after), missing(after, before)
}

// keepsForeignBlocks reports whether the blocks that no edit has a reason to touch are all still there.
func keepsForeignBlocks(before, after *edid.EDID) bool {
	for _, x := range before.Extensions {
		known := []edid.Tag{edid.TagCTA, edid.TagDisplayID, edid.TagVTB, edid.TagBlockMap}
		body := x.Raw
		isFiller := body.All(0) || body.All(0xff) || bytes.HasPrefix(body, []byte(edid.Header))
		if !slices.Contains(known, x.Tag) && !isFiller && !bytes.Contains(after.Data, body) {
			return false
		}
	}
	return true
}

func onlyWidened(before, after edid.Capabilities) bool {
	if was, is := before.RangeLimits, after.RangeLimits; was != nil &&
		(is.MinVHz > was.MinVHz || is.MaxVHz < was.MaxVHz || is.MinHKHz > was.MinHKHz || is.MaxHKHz < was.MaxHKHz ||
			is.MaxPixelClock < was.MaxPixelClock || is.Kind != was.Kind) {
		return false
	}
	if was, is := before.VRR, after.VRR; !followsModes(before) &&
		((was == nil) != (is == nil) || was != nil && (is.MinHz != was.MinHz || is.MaxHz < was.MaxHz)) {
		return false
	}
	was, is := before.HDMI, after.HDMI
	return was == nil && is == nil || is.MaxTMDS >= was.MaxTMDS && cmp.Equal(was, is, cmpopts.IgnoreFields(edid.HDMI{}, "MaxTMDS"))
}

func TestCorpusAddMode(t *testing.T) {
	corpus := reference.Corpus(t)
	for _, test := range []struct {
		mode       string
		keepLimits bool
	}{
		{"1600x1000@57", false}, {"2560x1080@75", true}, {"vic:33", false}, {"1280x960@85", false},
		{"3840x2160@165", false}, {"cvt-rb2:1920x1080@72", false},
	} {
		t.Run(test.mode, func(t *testing.T) {
			t.Parallel()
			spec := specs(t, test.mode)
			var outcomes tally
			for _, record := range corpus {
				result, err := edit.Apply(record.Bytes, edit.Request{Add: spec, KeepLimits: test.keepLimits})
				if !outcomes.count(record.ID, result, err) {
					continue
				}
				before, after := decode(t, record.Bytes), decode(t, result.Data)
				gone, come := modeChanges(before, after)
				isListed := slices.ContainsFunc(after.Modes, func(m edid.Mode) bool { return spec[0].Matches(m.Timing) })
				if len(gone) > 0 || len(come) > 1 || !isListed || !keepsForeignBlocks(before, after) {
					t.Errorf("%s: lost %v, gained %v", record.ID, gone, come)
				}
				if before.Capabilities.PreferredMode != nil && before.Modes[0].Timing != after.Modes[0].Timing {
					t.Errorf("%s: now prefers %s", record.ID, after.Modes[0].Timing)
				}
				var limits []string
				if !test.keepLimits {
					limits = []string{"RangeLimits", "HDMI", "VRR"}
				}
				if diff := keptCapabilities(before, after, limits...); diff != "" || !onlyWidened(before.Capabilities, after.Capabilities) {
					t.Errorf("%s: capabilities changed\n%s", record.ID, diff)
				}
			}
			outcomes.check(t, 0.5)
		})
	}
}

// sampled returns the preferred mode and three others, which ones depending on the record's number.
func sampled(e *edid.EDID, number int) (modes []edid.Mode) {
	for i, mode := range e.Modes {
		if i == 0 || (i+number)%max(len(e.Modes)/3, 1) == 0 {
			modes = append(modes, mode)
		}
	}
	return modes
}

func TestCorpusRemoveMode(t *testing.T) {
	t.Parallel()
	var lesser, preferred tally
	for number, record := range reference.Corpus(t) {
		before := decode(t, record.Bytes)
		for _, mode := range sampled(before, number) {
			if len(before.Modes) < 2 {
				break
			}
			spec := specs(t, mode.Modeline())
			outcomes := &lesser
			if mode.Preferred {
				outcomes = &preferred
			}
			result, err := edit.Apply(record.Bytes, edit.Request{Remove: spec})
			if !outcomes.count(record.ID, result, err) {
				continue
			}
			after := decode(t, result.Data)
			gone, come := modeChanges(before, after)
			strays := slices.DeleteFunc(slices.Clone(gone), func(x timing.Timing) bool {
				other, _ := x.AtOtherRate()
				return spec[0].Matches(x) || spec[0].Matches(other)
			})
			if !slices.Contains(gone, mode.Timing) || len(strays) > 0 || len(come) > 0 || !keepsForeignBlocks(before, after) {
				t.Errorf("%s without %s: lost %v, gained %v", record.ID, mode.Timing, gone, come)
			}
			if diff := keptCapabilities(before, after, "Formats") + stereoChanges(before, after); diff != "" {
				t.Errorf("%s without %s: capabilities changed\n%s", record.ID, mode.Timing, diff)
			}
		}
	}
	lesser.check(t, 0.5)
	preferred.check(t, 3)
}

func TestCorpusPrefer(t *testing.T) {
	t.Parallel()
	var outcomes tally
	for number, record := range reference.Corpus(t) {
		before := decode(t, record.Bytes)
		modes := []string{"2560x1440@165"}
		if len(before.Modes) > 0 {
			if mode := before.Modes[number%len(before.Modes)]; mode.YCbCr420 != edid.Only420 {
				modes = append(modes, fmt.Sprintf("%s@%.3f", mode.SizeName(), mode.RefreshHz()))
			}
		}
		for _, wanted := range modes {
			spec := specs(t, wanted)[0]
			result, err := edit.Apply(record.Bytes, edit.Request{Prefer: &spec, KeepLimits: true})
			if !outcomes.count(record.ID, result, err) {
				continue
			}
			after := decode(t, result.Data)
			if gone, _ := modeChanges(before, after); len(gone) > 0 || !after.Modes[0].Preferred || !spec.Matches(after.Modes[0].Timing) {
				t.Errorf("%s preferring %s: lost %v, prefers %s", record.ID, wanted, gone, after.Modes[0].Timing)
			}
			if diff := keptCapabilities(before, after); diff != "" {
				t.Errorf("%s preferring %s: capabilities changed\n%s", record.ID, wanted, diff)
			}
		}
	}
	outcomes.check(t, 2)
}

func TestCorpusDropYCbCr(t *testing.T) {
	t.Parallel()
	var outcomes tally
	for _, record := range reference.Corpus(t) {
		result, err := edit.Apply(record.Bytes, edit.Request{DropYCbCr: true})
		if !outcomes.count(record.ID, result, err) {
			continue
		}
		before, after := decode(t, record.Bytes), decode(t, result.Data)
		if formats := after.Capabilities.Formats; len(formats) != 1 || !slices.Equal(formats[0].Depths, before.Capabilities.Depths(pixel.RGB)) {
			t.Errorf("%s: formats are %v", record.ID, formats)
		}
		for _, mode := range before.Modes {
			if mode.YCbCr420 != edid.Only420 && !slices.ContainsFunc(after.Modes, func(m edid.Mode) bool { return m.Timing == mode.Timing }) {
				t.Errorf("%s: lost %s", record.ID, mode.Timing)
			}
		}
	}
	outcomes.check(t, 0.5)
}

func TestCorpusRename(t *testing.T) {
	t.Parallel()
	var outcomes tally
	for _, record := range reference.Corpus(t) {
		result, err := edit.Apply(record.Bytes, edit.Request{Name: new("Renamed")})
		if !outcomes.count(record.ID, result, err) {
			continue
		}
		before, after := decode(t, record.Bytes), decode(t, result.Data)
		gone, come := modeChanges(before, after)
		if diff := keptCapabilities(before, after, "Name"); diff != "" || after.Capabilities.Name != "Renamed" || len(gone)+len(come) > 0 {
			t.Errorf("%s: named %q, lost %v, gained %v\n%s", record.ID, after.Capabilities.Name, gone, come, diff)
		}
	}
	// Laptop panels often fill their descriptors with part numbers, and have no name.
	outcomes.check(t, 10)
}
