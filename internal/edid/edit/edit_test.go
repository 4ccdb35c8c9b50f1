package edit_test

import (
	"bytes"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"displayd/examples"
	"displayd/internal/edid"
	"displayd/internal/edid/build"
	"displayd/internal/edid/edit"
	"displayd/internal/edid/lint"
	"displayd/internal/edid/modelist"
	"displayd/internal/kernel/kernelmodes"
	"displayd/internal/video/timing"
)

func decode(t *testing.T, data []byte) *edid.EDID {
	t.Helper()
	e, err := edid.Decode(data)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func specs(t *testing.T, modes ...string) (parsed []timing.Spec) {
	t.Helper()
	for _, mode := range modes {
		spec, err := timing.Parse(mode)
		if err != nil {
			t.Fatal(err)
		}
		parsed = append(parsed, spec)
	}
	return parsed
}

func built(t *testing.T, spec string) []byte {
	t.Helper()
	data, err := build.FromTOML("spec", []byte(spec))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func example(t *testing.T, name string) []byte {
	t.Helper()
	spec, err := examples.Spec(name)
	if err != nil {
		t.Fatal(err)
	}
	return built(t, string(spec))
}

// mustApply also demands that the result breaks no rule, of lint or of edid-decode.
func mustApply(t *testing.T, data []byte, request edit.Request) (*edid.EDID, edit.Result) {
	t.Helper()
	given := bytes.Clone(data)
	result, err := edit.Apply(data, request)
	if err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(given, data) {
		t.Error("the input was changed")
	}
	if lint.HasErrors(result.Findings) {
		t.Errorf("lint: %+v", result.Findings)
	}
	command := exec.Command("edid-decode", "--check", "--skip-hex-dump", "-")
	command.Stdin = bytes.NewReader(result.Data)
	if report, _ := command.CombinedOutput(); command.Err == nil && !bytes.Contains(report, []byte("EDID conformity: PASS")) {
		t.Errorf("edid-decode:\n%s", report)
	}
	return decode(t, result.Data), result
}

func TestAddTakesTheShortestPlace(t *testing.T) {
	const small, withCTA = "modes = ['1920x1080@60']", "modes = ['1920x1080@60']\ninterface = 'hdmi'\nserial = 'X7'"
	for _, test := range []struct {
		spec, mode, as string
		blocks         int
	}{
		{small, "800x600@60", "an established timing", 1},
		{small, "1280x1024@60", "a standard timing", 1},
		{small, "1920x1080@75", "a detailed timing in the base block", 1},
		{small, "3840x2160@144", "a timing in a new DisplayID extension", 2},
		{small + "\nserial = 'X7'", "1920x1080i@60", "a detailed timing in a new VTB extension", 2},
		{"modes = ['3840x2160@144']", "3840x2160@120", "a DisplayID timing", 2},
		{withCTA, "1280x720@50", "a VIC", 2},
		{withCTA, "1920x1080@75", "a detailed timing in the CTA-861 extension", 2},
		{withCTA, "cvt-rb2:2560x1440@75", "a timing in a new DisplayID extension", 4},
	} {
		data := built(t, test.spec)
		after, result := mustApply(t, data, edit.Request{Add: specs(t, test.mode)})
		gone, come := modeChanges(decode(t, data), after)
		message := result.Changes[len(result.Changes)-1].Message
		if len(gone) > 0 || len(come) != 1 || !strings.HasSuffix(message, " as "+test.as) || after.BlockCount() != test.blocks {
			t.Errorf("%+v: %q in %d blocks, lost %v, gained %v", test, message, after.BlockCount(), gone, come)
		}
	}
}

func TestAddManyThenRemoveThem(t *testing.T) {
	data := example(t, "hdmi21-tv")
	var modes []string
	for hz := 61; hz < 90; hz += 2 {
		modes = append(modes, fmt.Sprint("1600x1000@", hz), fmt.Sprint("5120x1440@", hz))
	}
	before := decode(t, data)
	grown, _ := mustApply(t, data, edit.Request{Add: specs(t, modes...)})
	shrunk, _ := mustApply(t, grown.Data, edit.Request{Remove: specs(t, "1600x1000", "5120x1440")})
	if gone, come := modeChanges(before, shrunk); len(grown.Modes) != len(before.Modes)+len(modes) || len(gone)+len(come) > 0 {
		t.Errorf("%d modes after adding; after removing, lost %v and gained %v", len(grown.Modes), gone, come)
	}
}

func TestListedModeChangesNothing(t *testing.T) {
	data := example(t, "dp-4k144")
	if after, result := mustApply(t, data, edit.Request{Add: specs(t, "1920x1080@60")}); !bytes.Equal(after.Data, data) || len(result.Notes) != 1 {
		t.Errorf("changes %v, notes %v", result.Changes, result.Notes)
	}
}

func TestLimits(t *testing.T) {
	data := built(t, "modes = ['1920x1080@60']\ninterface = 'hdmi'")
	after, _ := mustApply(t, data, edit.Request{Add: specs(t, "1920x1080@75")})
	if c := after.Capabilities; c.HDMI.MaxTMDS != 170_000 || c.RangeLimits.MaxVHz != 75 || c.RangeLimits.MaxPixelClock != 170_000 {
		t.Errorf("HDMI %+v, range %+v", c.HDMI, c.RangeLimits)
	}
	kept, err := edit.Apply(data, edit.Request{Add: specs(t, "1920x1080@75"), KeepLimits: true})
	if diff := keptCapabilities(decode(t, data), decode(t, kept.Data)); err != nil || diff != "" || len(kept.Notes) != 2 {
		t.Errorf("%v, notes %q\n%s", err, kept.Notes, diff)
	}
	// The floor of variable refresh stays where the panel put it.
	slow, err := edit.Apply(example(t, "dp-4k144"), edit.Request{Add: specs(t, "1920x1080@24")})
	if vrr := decode(t, slow.Data).Capabilities.VRR; err != nil || vrr.MinHz != 48 || len(slow.Notes) != 1 {
		t.Errorf("%v, VRR %+v, notes %q", err, vrr, slow.Notes)
	}
}

func TestRemoveEachMode(t *testing.T) {
	for _, name := range []string{"hdmi21-tv", "every-key", "every-key-hdmi", "every-key-analog", "laptop-panel"} {
		before := decode(t, example(t, name))
		for _, mode := range before.Modes {
			if mode.Width == 640 {
				continue // CTA-861 requires it
			}
			after, _ := mustApply(t, before.Data, edit.Request{Remove: specs(t, mode.Modeline())})
			if gone, come := modeChanges(before, after); !slices.Equal(gone, []timing.Timing{mode.Timing}) || len(come) > 0 || !after.Modes[0].Preferred {
				t.Errorf("%s without %s: lost %v, gained %v", name, mode.Timing, gone, come)
			}
		}
	}
}

func TestRemoveKeeps3DOnItsFormats(t *testing.T) {
	// VICs 16, 4 and 19. The mask marks the last two, and entries name the second and the third.
	data := built(t, `interface = "dp"
		modes = ["2560x1600@60"]
		raw.cta_blocks = ["43 10 04 13", "71 030c00 1000 00 00 20 c0 07 0001 0006 16 28 10"]`)
	result, err := edit.Apply(data, edit.Request{Remove: specs(t, "vic:4")})
	if want := "\x42\x10\x13\x70\x03\x0c\x00\x10\x00\x00\x00\x20\xc0\x06\x00\x01\x00\x02\x18\x10"; err != nil || !bytes.Contains(result.Data, []byte(want)) {
		t.Errorf("%v\n% x", err, result.Data)
	}
}

func TestRemoveOneRateOfAVideoFormat(t *testing.T) {
	// RID 7, 3840x1080, at 30 and 60 Hz.
	before := decode(t, built(t, "modes = ['1920x1080@60']\nraw.cta_blocks = ['c2 00 07']"))
	size := before.Modes[1].SizeName()
	result, err := edit.Apply(before.Data, edit.Request{Remove: specs(t, size+"@30")})
	if err != nil {
		t.Fatal(err)
	}
	if gone, come := modeChanges(before, decode(t, result.Data)); len(gone) != 1 || len(come) > 0 {
		t.Errorf("lost %v, gained %v", gone, come)
	}
}

func TestPrefer(t *testing.T) {
	for _, test := range []struct{ example, mode string }{
		{"hdmi21-tv", "3840x2160@120"}, {"hdmi21-tv", "1920x1080@60"}, {"hdmi21-tv", "2560x1440@60"}, {"hdmi21-tv", "2560x1440@120"},
		{"dp-4k144", "3840x2160@60"}, {"dp-4k144", "2560x1440@144"}, {"dp-4k144", "1600x1000@60"},
		{"laptop-panel", "2880x1800@60"}, {"vga-1280x1024", "1024x768@75"},
	} {
		before, spec := decode(t, example(t, test.example)), specs(t, test.mode)[0]
		after, _ := mustApply(t, before.Data, edit.Request{Prefer: &spec})
		var linux timing.Timing
		for entry := range after.Entries() {
			if entry.Preferred && modelist.Outranks(entry.Timing, linux) {
				linux = entry.Timing
			}
		}
		if gone, _ := modeChanges(before, after); len(gone) > 0 || !spec.Matches(after.Modes[0].Timing) || !spec.Matches(linux) {
			t.Errorf("%+v: the decoder prefers %s and Linux %s; lost %v", test, after.Modes[0].Timing, linux, gone)
		}
	}
}

func TestIdentity(t *testing.T) {
	before := decode(t, example(t, "laptop-panel"))
	after, _ := mustApply(t, before.Data, edit.Request{Name: new("Other"), Serial: new("S-42"), SerialNumber: new(uint32(4e9))})
	gone, come := modeChanges(before, after)
	if c := after.Capabilities; c.Name != "Other" || c.SerialString != "S-42" || c.SerialNumber != 4e9 || len(gone)+len(come) > 0 {
		t.Errorf("%+v, lost %v, gained %v", c, gone, come)
	}
}

func TestDropYCbCr(t *testing.T) {
	before := decode(t, example(t, "every-key-hdmi"))
	after, _ := mustApply(t, before.Data, edit.Request{DropYCbCr: true})
	c := after.Capabilities
	if len(c.Formats) != 1 || len(after.Modes) != len(before.Modes)-1 || c.HDMI.DeepColor444 || c.HDMI.DeepColor420 != nil || c.HDMI.MaxFRLGbps != 48 {
		t.Errorf("%d modes, formats %v, HDMI %+v", len(after.Modes), c.Formats, c.HDMI)
	}
}

func TestUnknownBytesStay(t *testing.T) {
	data := built(t, "modes = ['1920x1080@60']\nraw = {descriptors = ['0000000f00 aabb'], cta_blocks = ['e3 77 ccdd'], extensions = ['9a eeff']}")
	result, err := edit.Apply(data, edit.Request{Add: specs(t, "1920x1080@75", "5120x1440@100"), Name: new("Other"), DropYCbCr: true})
	for _, want := range []string{"\x0f\x00\xaa\xbb", "\xe3\x77\xcc\xdd", string(data[len(data)-edid.BlockSize:])} {
		if err != nil || !bytes.Contains(result.Data, []byte(want)) {
			t.Errorf("%v: % x is gone", err, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	data := built(t, "interface = 'edp'\nmodes = ['1920x1080@60']\ntexts = ['Panel']")
	for want, request := range map[string]edit.Request{
		"the EDID lists no such mode":                {Remove: specs(t, "800x600")},
		"no other can take its place":                {Remove: specs(t, "preferred")},
		"it is also to be removed":                   {Remove: specs(t, "1920x1080"), Add: specs(t, "vic:16")},
		"must be 1 to 13 characters long":            {Name: new("")},
		"four descriptors are all in use":            {Serial: new("S-42")},
		"the width is 5120, but must be 1 to 4095":   {Add: specs(t, "cvt:5120x1440i@30")},
		"an estimate is no timing":                   {Add: specs(t, "estimate:800x600@60")},
		"at most 256 modes can be added and removed": {Add: make([]timing.Spec, edit.MaxModes+1)},
	} {
		if _, err := edit.Apply(data, request); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestAskingForAStereoTimingClearsItsFlag(t *testing.T) {
	data := built(t, "modes = ['1920x1080@60']\n[[mode]]\ntiming = '1920x1080@75'\nstereo = 'side-by-side'")
	mode := specs(t, "1920x1080@75")
	for _, request := range []edit.Request{{Add: mode}, {Prefer: &mode[0]}} {
		after, _ := mustApply(t, data, request)
		list, err := kernelmodes.Predict(after)
		if err != nil || len(list.Omissions()) > 0 || len(after.Modes) != len(decode(t, data).Modes) {
			t.Errorf("Linux leaves out %v of %v: %v", list.Omissions(), after.Modes, err)
		}
	}
}

func FuzzApply(f *testing.F) {
	for _, name := range []string{"hdmi21-tv", "dp-4k144", "every-key", "every-key-analog"} {
		spec, _ := examples.Spec(name)
		data, _ := build.FromTOML(name, spec)
		f.Add(data, uint8(len(name)))
	}
	f.Fuzz(func(t *testing.T, data []byte, pick uint8) {
		before, err := edid.Decode(data)
		if err != nil || len(before.Modes) == 0 {
			return
		}
		listed, err := timing.Parse(before.Modes[int(pick)%len(before.Modes)].Modeline())
		if err != nil {
			return
		}
		for _, request := range []edit.Request{
			{Add: specs(t, "vic:33", "1600x1000@57", "3840x2160@165")}, {Remove: []timing.Spec{listed}},
			{Prefer: &listed}, {DropYCbCr: true, Serial: new("S-42")},
			{Prefer: &listed, MaxBytes: 256, DropTexts: true},
			{Features: edit.Features{HDMI: true, Audio: true, MaxClock: 600_000, Luminance: edit.Luminance{Max: new(51 + 40*float64(pick))}}},
		} {
			if result, err := edit.Apply(data, request); err == nil &&
				(len(decode(t, result.Data).Data) != len(result.Data) || request.MaxBytes > 0 && len(result.Data) > request.MaxBytes) {
				t.Errorf("%+v: the result has surplus bytes, or too many", request)
			}
		}
	})
}

// Where no mode is marked, the preferred one is a guess that follows the detailed timings.
func TestSerialMovesATimingWhereNoModeIsMarked(t *testing.T) {
	e := decode(t, built(t, "interface = 'vga'\nedid_version = '1.3'\nmodes = ['640x480@85', '1600x1200@85']\nmode = [{timing = '1600x1200@75', place = 'detailed'}]"))
	e.Base.PreferredIsNative = false
	data, err := e.Marshal()
	if err != nil {
		t.Fatal(err)
	}
	result, err := edit.Apply(data, edit.Request{Serial: new("LEFT1")})
	if err != nil {
		t.Fatal(err)
	}
	if gone, come := modeChanges(e, decode(t, result.Data)); len(gone)+len(come) > 0 {
		t.Errorf("lost %v, gained %v", gone, come)
	}
}
