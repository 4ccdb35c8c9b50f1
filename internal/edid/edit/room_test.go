package edit_test

import (
	"slices"
	"strings"
	"testing"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/descriptor"
	"displayd/internal/edid/edit"
	"displayd/internal/edid/modelist"
	"displayd/internal/support/reference"
)

// crowded returns a two-block EDID with no room, in which some detailed timings are also VICs, as on most televisions.
func crowded(t *testing.T) []byte {
	t.Helper()
	s := edid.Parse(built(t, "interface = 'hdmi'\nserial = 'K739Q42'\nmodes = ['cvt-rb1:1920x1200@60', 'vic:16', 'vic:31', 'vic:4', 'vic:19', 'vic:2', 'vic:17', '800x600']"))
	x := edid.First[*cta.Extension](s)
	for _, spec := range specs(t, "vic:16", "vic:31", "vic:4", "vic:19", "vic:2") {
		resolved, _ := spec.Resolve(nil, nil)
		detailed, err := descriptor.NewDetailed(resolved.Timing, 0, 0)
		if err != nil {
			t.Fatal(err)
		}
		x.Descriptors = append(x.Descriptors, detailed)
	}
	for video := edid.First[*cta.Video](s); s.Extensions[0].Fits(); {
		video.SVDs = append(video.SVDs, cta.SVD(54+len(video.SVDs)))
	}
	video := edid.First[*cta.Video](s)
	video.SVDs = video.SVDs[:len(video.SVDs)-1]
	data, err := s.Marshal()
	if err != nil || len(data) != 256 {
		t.Fatalf("the sample has %d bytes: %v", len(data), err)
	}
	return data
}

func TestATimingThatIsListedTwiceMakesRoom(t *testing.T) {
	data := crowded(t)
	for name, request := range map[string]edit.Request{
		"prefer": {Prefer: &specs(t, "800x600")[0]}, "add": {Add: specs(t, "1600x1000@57")},
		"hdr": {Features: edit.Features{HDR: true}}, "audio": {Features: edit.Features{Audio: true}}, "vrr": {Features: edit.Features{VRR: &edit.Range{Min: 48, Max: 60}}},
	} {
		result, err := edit.Apply(data, request)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		gone, _ := modeChanges(decode(t, data), decode(t, result.Data))
		if len(result.Data) != len(data) || len(gone) > 0 || result.Changes[0].Kind != edit.RoomMade || len(result.Findings) > 0 {
			t.Errorf("%s: %d bytes, lost %v: %+v %+v", name, len(result.Data), gone, result.Changes, result.Findings)
		}
	}
	if result, err := edit.Apply(data, edit.Request{Add: specs(t, "1024x768@60")}); err != nil || len(result.Changes) != 1 {
		t.Errorf("an edit that needs no room made some: %+v, %v", result.Changes, err)
	}
}

// A DisplayPort panel may claim continuous frequency and have no range limits. With them, Linux would see variable refresh.
func TestNewRangeLimitsOfferNoVariableRefresh(t *testing.T) {
	s := edid.Parse(built(t, "modes = ['1920x1080@120', '1920x1080@60']\n[range]\nkind = 'none'"))
	s.Base.ContinuousFrequency = true
	data, err := s.Marshal()
	if err != nil {
		t.Fatal(err)
	}
	after, result := mustApply(t, data, edit.Request{Features: edit.Features{MaxClock: 600_000}})
	if c := after.Capabilities; c.VRR != nil || c.RangeLimits.MaxPixelClock != 600_000 || !strings.Contains(strings.Join(result.Notes, ""), "--vrr=") {
		t.Errorf("VRR %v, limits %v, notes %q", c.VRR, c.RangeLimits, result.Notes)
	}
	after, _ = mustApply(t, data, edit.Request{Features: edit.Features{MaxClock: 600_000, VRR: &edit.Range{Min: 48, Max: 120}}})
	if vrr := after.Capabilities.VRR; vrr == nil || vrr.MinHz != 48 {
		t.Errorf("with --vrr: %v", vrr)
	}
}

func TestAFirstCTAExtensionBringsTheSafeMode(t *testing.T) {
	data := built(t, "interface = 'edp'\nmodes = ['1920x1200@60']")
	for _, features := range []edit.Features{{HDR: true}, {Audio: true}, {HDMI: true}} {
		after, _ := mustApply(t, data, edit.Request{Features: features})
		if len(after.Modes) != 2 || after.Modes[1].String() != "640x480@59.94" || after.Modes[1].Sources != modelist.FromEstablished {
			t.Errorf("%+v: the modes are %v", features, after.Modes)
		}
	}
}

func TestALowerPeakTakesTheOtherLuminancesAlong(t *testing.T) {
	data := built(t, plainHDMI+"[hdr]\nmax_luminance = 1600\nmax_frame_average_luminance = 800\nmin_luminance = 0.5")
	after, _ := mustApply(t, data, edit.Request{Features: edit.Features{Luminance: edit.Luminance{Max: new(400.0)}}})
	if hdr := after.Capabilities.HDR; hdr.MaxLuminance != 400 || hdr.MaxFrameAverageLuminance != 400 || hdr.MinLuminance < 0.49 || hdr.MinLuminance > 0.51 || !hdr.HLG {
		t.Errorf("%+v", hdr)
	}
}

func TestCorpusEditsKeepToTheirRoomOrSayWhatToDo(t *testing.T) {
	t.Parallel()
	twoBlocks, grown := 0, 0
	for number, record := range reference.Corpus(t) {
		repaired, _ := edit.Apply(record.Bytes, edit.Request{})
		before := decode(t, repaired.Data)
		requests := []edit.Request{{Features: featureEdits[number%len(featureEdits)].features}}
		if modes := before.Modes; len(repaired.Data) == 256 && len(modes) > 1 && modes[1+number%(len(modes)-1)].YCbCr420 != edid.Only420 {
			requests = append(requests, edit.Request{Prefer: &specs(t, modes[1+number%(len(modes)-1)].String())[0]})
			twoBlocks++
		}
		for _, request := range requests {
			result, err := edit.Apply(record.Bytes, request)
			if err == nil && len(result.Data) > len(repaired.Data) {
				if request.Prefer != nil {
					grown++
				}
				if !slices.ContainsFunc(result.Notes, func(note string) bool { return strings.HasPrefix(note, "The EDID grew") }) {
					t.Errorf("%s grew in silence: %+v", record.ID, result.Changes)
				}
				request.MaxBytes = len(repaired.Data)
				if result, err = edit.Apply(record.Bytes, request); len(result.Data) > request.MaxBytes {
					t.Errorf("%s passed its most: %+v", record.ID, result.Changes)
				}
			}
			if err != nil && !slices.ContainsFunc([]string{" --", "'displayd edid", "must be"}, func(way string) bool { return strings.Contains(err.Error(), way) }) {
				t.Errorf("%s: no way on in %q", record.ID, err)
			}
		}
	}
	t.Logf("preferring a listed mode grew %d of %d two-block EDIDs", grown, twoBlocks)
	if grown*100 > twoBlocks*8 {
		t.Error("that is more than 8%")
	}
}
