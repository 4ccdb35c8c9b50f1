package edit

import (
	"reflect"
	"slices"
	"strings"

	"displayd/internal/edid"
	"displayd/internal/edid/finding"
	"displayd/internal/edid/lint"
	"displayd/internal/edid/modelist"
	"displayd/internal/video/timing"
)

// intent is what a step is meant to change.
type intent struct {
	added, removed []timing.Timing
	// preference allows another preferred or native mode.
	preference bool
	// ycbcr allows modes to lose 4:2:0.
	ycbcr bool
	// ignore clears the capabilities that may differ.
	ignore func(*edid.Capabilities)
}

// verify commits the draft and returns what it changed beyond the intent.
func (d *draft) verify(before *edid.EDID, meant intent) error {
	if err := d.commit(); err != nil {
		return err
	}
	if err := d.verifyModes(before, meant); err != nil {
		return err
	}
	was, is := before.Capabilities, d.Capabilities
	if was.DisplayID == nil {
		is.DisplayID = nil // a new section only repeats the base block
	}
	for _, capabilities := range []*edid.Capabilities{&was, &is} {
		// The modes have been compared already.
		capabilities.PreferredMode, capabilities.NativeMode = nil, nil
		if hdmi := capabilities.HDMI; hdmi != nil && hdmi.VRRMinHz > 0 && hdmi.VRRMaxHz == 0 {
			capabilities.VRR = nil // it runs up to the fastest mode, whichever that is
		}
		if meant.ignore != nil {
			meant.ignore(capabilities)
		}
	}
	wasValue, isValue := reflect.ValueOf(was), reflect.ValueOf(is)
	for i := range wasValue.NumField() {
		if !reflect.DeepEqual(wasValue.Field(i).Interface(), isValue.Field(i).Interface()) {
			key, _, _ := strings.Cut(wasValue.Type().Field(i).Tag.Get("json"), ",")
			return sideEffectf("also change the capability %q", key)
		}
	}
	return nil
}

func (d *draft) verifyModes(before *edid.EDID, meant intent) error {
	removed := setOf(meant.removed)
	for _, was := range before.Modes {
		is := modelist.Find(d.Modes, was.Timing)
		switch {
		case removed[was.Timing]:
		case is == nil:
			return lostMode{was.Timing}
		case is.YCbCr420 != was.YCbCr420 && !meant.ycbcr:
			return sideEffectf("change whether %s takes 4:2:0", was.Timing)
		case (is.Preferred != was.Preferred || is.Native != was.Native) && !meant.preference:
			return sideEffectf("change whether %s is preferred or native", was.Timing)
		}
	}
	for _, is := range d.Modes {
		if modelist.Find(before.Modes, is.Timing) != nil {
			continue
		}
		if !slices.Contains(meant.added, is.Timing) {
			return sideEffectf("also list %s", is.Timing)
		}
		if is.YCbCr420 != edid.No420 || (is.Preferred || is.Native) && !meant.preference {
			return sideEffectf("mark %s as preferred, native or 4:2:0", is.Timing)
		}
	}
	for _, t := range meant.added {
		if !d.lists(t) {
			return sideEffectf("put %s where readers do not find it", t)
		}
	}
	return nil
}

// newFindings returns lint's findings of after, less as many of each code as before has.
func newFindings(before, after *edid.EDID) []finding.Finding {
	known := map[finding.Code]int{}
	for _, found := range lint.Check(before) {
		known[found.Code]++
	}
	fresh := []finding.Finding{}
	for _, found := range lint.Check(after) {
		if known[found.Code]--; known[found.Code] < 0 {
			fresh = append(fresh, found)
		}
	}
	return fresh
}

func newErrors(before, after *edid.EDID) []finding.Finding {
	return filter(newFindings(before, after), func(found finding.Finding) bool { return found.Severity == finding.Error })
}
