package edit_test

import (
	"bytes"
	"os"
	"slices"
	"strings"
	"testing"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/descriptor"
	"displayd/internal/edid/displayid"
	"displayd/internal/edid/edit"
	"displayd/internal/edid/finding"
	"displayd/internal/edid/lint"
)

const (
	plainDP   = "modes = ['2560x1440@120', '1920x1080@60']\n"
	plainHDMI = "interface = 'hdmi'\nmodes = ['1920x1080@120', '1920x1080@60']\n"
)

func TestEachFeatureEdit(t *testing.T) {
	for _, data := range [][]byte{built(t, plainDP), built(t, plainHDMI), example(t, "hdmi21-tv"), example(t, "dp-4k144")} {
		before := decode(t, data)
		for _, test := range featureEdits {
			result, err := edit.Apply(data, edit.Request{Features: test.features})
			if err != nil {
				t.Fatalf("%s: %v", test.name, err)
			}
			after := decode(t, result.Data)
			gone, come := modeChanges(before, after)
			if test.features.HDMI && before.Capabilities.VRR != nil && before.Capabilities.HDMI == nil {
				// Its variable refresh needs EDID 1.4, and its fastest mode more than TMDS carries.
				result.Findings = slices.DeleteFunc(result.Findings, func(f finding.Finding) bool {
					return f.Code == "hdmi-edid-version" || f.Code == "hdmi-tmds-exceeded"
				})
			}
			if diff := keptCapabilities(before, after, test.changes...); diff != "" || len(gone)+len(come) > 0 ||
				!test.isDone(before.Capabilities, after.Capabilities) || lint.HasErrors(result.Findings) {
				t.Errorf("%s on %s: %+v\n%s", test.name, before.Capabilities.Name, result, diff)
			}
		}
	}
}

// everyVRR returns a DisplayPort EDID with 48-144 Hz in all five places.
func everyVRR(t *testing.T) []byte {
	t.Helper()
	s := edid.Parse(built(t, "modes = ['3840x2160@144']\n[vrr]\nmin_hz = 48\nmax_hz = 144\nfreesync = true"))
	x, section := edid.First[*cta.Extension](s), edid.First[*displayid.Section](s)
	x.Blocks = append(x.Blocks, &cta.DataBlock{Kind: cta.KindHDMIForum, Body: &cta.HDMIForum{Version: 1, VRRMinHz: 48, VRRMaxHz: 144}})
	section.Blocks = append(section.Blocks,
		&displayid.DataBlock{Tag: displayid.TagDynamicRange, Body: &displayid.RangeLimits{MinPixelClock: 1, MaxPixelClock: 1_300_000, MinVHz: 48, MaxVHz: 144}},
		&displayid.DataBlock{Tag: displayid.TagAdaptiveSync, Body: &displayid.AdaptiveSync{Ranges: []displayid.SyncRange{{MinHz: 48, MaxHz: 144}, {MinHz: 48, MaxHz: 60}}}})
	data, err := s.Marshal()
	if err != nil || len(decode(t, data).Capabilities.VRR.Sources) != 5 {
		t.Fatal("the sample lacks a place: ", err)
	}
	return data
}

func TestVRRChangesInEveryPlace(t *testing.T) {
	want := edit.Range{Min: 40, Max: 165}
	result, err := edit.Apply(everyVRR(t), edit.Request{Features: edit.Features{VRR: &want}})
	if err != nil {
		t.Fatal(err)
	}
	s := edid.Parse(result.Data)
	limits, forum, sync := edid.First[*descriptor.Range](s), edid.First[*cta.HDMIForum](s), edid.First[*cta.FreeSync](s)
	dynamic, adaptive := edid.First[*displayid.RangeLimits](s), edid.First[*displayid.AdaptiveSync](s).Ranges
	for place, got := range map[string][2]int{
		"range limits": {limits.MinVHz, limits.MaxVHz}, "HDMI": {forum.VRRMinHz, forum.VRRMaxHz}, "FreeSync": {sync.MinHz, sync.MaxHz},
		"dynamic range": {dynamic.MinVHz, dynamic.MaxVHz}, "Adaptive-Sync": {adaptive[0].MinHz, adaptive[0].MaxHz},
	} {
		if got != [2]int{want.Min, want.Max} {
			t.Errorf("%s has %v", place, got)
		}
	}
	if slow := adaptive[1]; slow.MinHz != 40 || slow.MaxHz != 60 {
		t.Errorf("the slower mode's range is %d-%d", slow.MinHz, slow.MaxHz)
	}
	if result, err = edit.Apply(result.Data, edit.Request{Features: edit.Features{DropVRR: true}}); err != nil || decode(t, result.Data).Capabilities.VRR != nil {
		t.Errorf("not dropped: %v", err)
	}
}

func TestFeaturesComeAndGoWithoutATrace(t *testing.T) {
	data := built(t, plainHDMI+"[range]\nmin_v_hz = 40")
	with, _ := mustApply(t, data, edit.Request{Features: edit.Features{Audio: true, VRR: &edit.Range{Min: 48, Max: 120}}})
	if again, result := mustApply(t, with.Data, edit.Request{Features: edit.Features{Audio: true}}); !bytes.Equal(again.Data, with.Data) || len(result.Notes) != 1 {
		t.Errorf("audio was added twice: %+v", result)
	}
	if without, _ := mustApply(t, with.Data, edit.Request{Features: edit.Features{DropAudio: true, DropVRR: true}}); !bytes.Equal(without.Data, data) {
		t.Errorf("got\n%x, want\n%x", without.Data, data)
	}
}

// Some laptop panels give an offset that ends inside their last data block.
func TestDropBehindAShortOffset(t *testing.T) {
	s := edid.Parse(built(t, "modes = ['1920x1080@60']\n[hdr]"))
	x := edid.First[*cta.Extension](s)
	x.Blocks = append(x.Blocks, &cta.DataBlock{Kind: cta.KindFreeSync, Body: &cta.FreeSync{Version: 1, MinHz: 48, MaxHz: 60}})
	data, _ := s.Marshal()
	data[edid.BlockSize+2]--
	after, _ := mustApply(t, data, edit.Request{Features: edit.Features{DropVRR: true}})
	if c := after.Capabilities; c.VRR != nil || c.HDR == nil {
		t.Errorf("VRR is %v, HDR %v", c.VRR, c.HDR)
	}
}

func TestFeatureRefusals(t *testing.T) {
	rates := func(least, most int) *edit.Range { return &edit.Range{Min: least, Max: most} }
	for _, test := range []struct {
		spec     string
		features edit.Features
		want     string
	}{
		{plainDP, edit.Features{VRR: rates(55, 60)}, "must be 66 to"},
		{plainDP, edit.Features{VRR: rates(48, 600)}, "59 to 510"},
		{plainDP, edit.Features{VRR: rates(48, 120), VRange: rates(40, 120)}, "same as the refresh limits"},
		{plainDP, edit.Features{HDR: true, DropHDR: true}, "both added and dropped"},
		{plainDP, edit.Features{HRange: rates(90, 30)}, "the least line rate is 90"},
		{plainDP, edit.Features{MaxClock: 3_000_000}, "10 to 2550"},
		{plainDP, edit.Features{Size: &edid.Size{WidthMM: 3000, HeightMM: 1700}}, "20 to 2550"},
		{plainHDMI, edit.Features{Size: &edid.Size{WidthMM: 1600, HeightMM: 900}}, "mere shape"},
		{plainHDMI, edit.Features{VRange: rates(48, 300)}, "in an EDID 1.3 is 300"},
		{plainHDMI, edit.Features{VRR: rates(48, 300)}, "ends at 255 Hz"},
		{plainHDMI + "[vrr]", edit.Features{VRR: rates(70, 120)}, "cannot start above 63 Hz"},
		{plainDP + "interface = 'dvi'", edit.Features{VRR: rates(48, 120)}, "neither HDMI's"},
		{"interface = 'vga'\nmodes = ['1024x768']", edit.Features{Audio: true}, "analog"},
	} {
		if _, err := edit.Apply(built(t, test.spec), edit.Request{Features: test.features}); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("want %q, got %v", test.want, err)
		}
	}
}

func sample(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestNewDisplayIDHasADateThatItAllows(t *testing.T) {
	const fast = "3840x2160@120"
	edited, _ := mustApply(t, sample(t, "model-year-2013.bin"), edit.Request{Add: specs(t, fast)})
	with := func(date string) *edid.EDID { return decode(t, built(t, "modes = ['"+fast+"']\n"+date)) }
	for e, want := range map[*edid.EDID]edid.Date{
		edited:                                 {Year: 2013},
		with("week = 53"):                      {Year: 2020},
		with("week = 52"):                      {Year: 2020, Week: 52},
		with("year = 2015\nmodel_year = true"): {Year: 2015, ModelYear: true},
	} {
		if got := e.Capabilities.DisplayID.Product; (edid.Date{Year: got.Year, Week: got.Week, ModelYear: got.ModelYear}) != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestSerialWithoutAFreeDescriptor(t *testing.T) {
	data := sample(t, "four-descriptors.bin")
	if _, err := edit.Apply(data, edit.Request{Serial: new("LEFT1")}); err == nil || !strings.Contains(err.Error(), "--serial-number") {
		t.Errorf("the refusal shows no way on: %v", err)
	}
	for number, stays := range map[uint32]bool{2: true, 271828: false} {
		result, err := edit.Apply(data, edit.Request{SerialNumber: &number})
		if err != nil {
			t.Fatal(err)
		}
		says := slices.ContainsFunc(result.Notes, func(note string) bool { return strings.Contains(note, "identity is still") })
		if same := decode(t, result.Data).Identity().ID == decode(t, data).Identity().ID; same != stays || says != stays {
			t.Errorf("%d: the identity stays: %t; notes: %q", number, same, result.Notes)
		}
	}
}

func TestNewExtensionBesideAnOverride(t *testing.T) {
	// overridden returns an HDMI EDID whose base block and override both count all its extensions.
	overridden := func(extensions int) []byte {
		s := edid.Parse(built(t, plainHDMI))
		first := edid.First[*cta.Extension](s)
		first.Blocks = slices.Insert(first.Blocks, 0, &cta.DataBlock{Kind: cta.KindOverride, Body: &cta.Override{Extensions: extensions}})
		for s.Base.Extensions = extensions; len(s.Extensions) < extensions; {
			s.Extensions = append(s.Extensions, &edid.Extension{Tag: edid.TagCTA, Body: &cta.Extension{Header: first.Header}})
		}
		data, err := s.Marshal()
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	for extensions, wantInBase := range map[int]int{1: 1, 2: 3} {
		result, err := edit.Apply(overridden(extensions), edit.Request{Add: specs(t, "cvt-rb2:3840x2160@144"), KeepLimits: true})
		if err != nil {
			t.Fatal(err)
		}
		says := slices.ContainsFunc(result.Notes, func(note string) bool { return strings.Contains(note, "extension count") })
		if after := decode(t, result.Data); len(after.Extensions) != extensions+1 || after.Base.Extensions != wantInBase || says != (extensions == 1) {
			t.Errorf("%d extensions became %d, of which the base block counts %d; notes: %q", extensions, len(after.Extensions), after.Base.Extensions, result.Notes)
		}
	}
}
