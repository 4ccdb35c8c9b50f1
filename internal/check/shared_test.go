package check

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"displayd/internal/edid"
	"displayd/internal/video/link"
)

// manyModes returns a DisplayPort monitor with that many modes, fastest first.
func manyModes(count int) *edid.EDID {
	sizes := []string{"3840x2160", "2560x1440", "1920x1080", "1600x900", "1280x720", "800x600"}
	modes := make([]string, count)
	for i := range modes {
		modes[i] = fmt.Sprintf("%s@%.2f", sizes[i%len(sizes)], 144-114*float64(i/len(sizes)*len(sizes))/float64(count))
	}
	return monitor(dpMonitor().Capabilities, modes...)
}

func bare(modes ...string) []Stream {
	streams := make([]Stream, len(modes))
	for i, mode := range modes {
		streams[i].Mode = mode
	}
	return streams
}

func docked(name string, e *edid.EDID, mode string, limits ...link.Limit) Stream {
	return Stream{Name: name, Mode: mode, Target: Target{Connector: name, Type: "DP", Connected: true, MST: true, EDID: e, Limits: limits}}
}

// checkSuggestion feeds the suggestion back.
func checkSuggestion(t failer, streams []Stream, options Options, r SharedResult) {
	t.Helper()
	if len(r.Suggestion) == 0 {
		return
	}
	again, slots := slices.Clone(streams), 0
	for i, stream := range r.Suggestion {
		_, again[i].Mode, _ = ParseStream(stream.Stream)
		slots += stream.Slots
	}
	if result, err := Shared(r.Link, again, options); err != nil || !result.Verdict.Passes() || slots > r.SlotsAvailable {
		t.Errorf("%+v\nsuggests %+v\nwhich gives %v: %s %+v", r.Reasons, r.Suggestion, err, result.Verdict, result.Reasons)
	}
}

// SharedCase is exported for words_test.go, like VerdictCase.
type SharedCase struct {
	Name, Link string
	Streams    []Stream
	Options    Options
	Verdict    Verdict
	Slots      int
	Says       string
	Suggestion []string
}

func SharedCases() []SharedCase {
	const uhd = "3840x2160@60"
	return []SharedCase{
		{"fits", "dp1.2", bare("vic:16", "vic:16", "vic:16", "vic:16"), Options{}, Fits, 56, "56 of the 63", nil},
		// Their data rate is only 96.8% of the link's.
		{"slots are rounded up", "dp1.4", bare(uhd, uhd), Options{}, Exceeds, 64, "1 more than the 63", []string{uhd, uhd + ",ycbcr422"}},
		{"UHBR has 64", "dp40", bare(uhd, uhd, uhd), Options{}, Marginal, 63, "only just", nil},
		{"DSC", "dp-hbr3-x2", bare(uhd, uhd), Options{DSC: true}, NeedsDSC, 126, "only with DSC", []string{uhd + ",dsc", uhd + ",dsc"}},
		{"depth goes first", "dp1.4", bare(uhd+",10bpc", "2560x1440@85"), Options{}, Fits, 60, "", nil},
		{"only what the monitor takes", "dp-hbr3-x2", []Stream{docked("DP-3", olderTV(), "preferred"), docked("DP-4", dpMonitor(), "preferred")},
			Options{}, Exceeds, 100, "With DSC nothing need be given up", []string{"DP-3=preferred", "DP-4=3840x2160@30,ycbcr422"}},
		{"a stream that fails alone", "dp1.4", []Stream{docked("DP-3", dpMonitor(), "preferred,12bpc")}, Options{},
			Unsupported, 48, "On DP-3", []string{"DP-3=preferred,10bpc"}},
		{"a monitor's own link", "dp1.4", []Stream{docked("DP-3", dpMonitor(), "vic:95", measured("dp-hbr2-x1", link.No))}, Options{},
			Exceeds, 18, "the monitor takes at most", []string{"DP-3=2560x1440@59.95,ycbcr422"}},
		{"the GPU holds the link back", "dp1.4", []Stream{docked("DP-3", dpMonitor(), "preferred", configured(link.GPU, "dp1.2"))}, Options{},
			Fits, 48, "dp-hbr2-x4", nil},
		{"an estimate", "dp1.4", bare("vic:16", "estimate:1920x1080@60"), Options{}, Unknown, 18, "estimate", nil},
		{"a compressed estimate", "dp-hbr-x4", bare("estimate:" + uhd), Options{DSC: true}, Unknown, 94, "may fit with DSC", nil},
		{"a way out beyond the nearest modes", "dp-rbr-x1", []Stream{docked("DP-3", manyModes(1000), "preferred")}, Options{},
			Exceeds, 1558, "", []string{"DP-3=1920x1080@33.19,ycbcr422"}},
		{"hopeless", "dp-rbr-x1", bare(uhd, uhd), Options{}, Exceeds, 1248, "No combination", nil},
	}
}

func TestShared(t *testing.T) {
	for _, tc := range SharedCases() {
		r, err := Shared(mustLink(tc.Link), tc.Streams, tc.Options)
		if err != nil {
			t.Fatal(err)
		}
		var suggestion []string
		for _, stream := range r.Suggestion {
			suggestion = append(suggestion, stream.Stream)
		}
		if r.Verdict != tc.Verdict || r.Slots != tc.Slots || !slices.Equal(suggestion, tc.Suggestion) {
			t.Errorf("%s: %s in %d slots, suggesting %q; want %s in %d, suggesting %q\n%+v",
				tc.Name, r.Verdict, r.Slots, suggestion, tc.Verdict, tc.Slots, tc.Suggestion, r.Reasons)
		}
		checkSuggestion(t, tc.Streams, tc.Options, r)
	}
}

func TestSharedErrors(t *testing.T) {
	dp := mustLink("dp1.4")
	for _, tc := range []struct {
		link    link.Link
		streams []Stream
		want    string
	}{
		{mustLink("hdmi2.1"), bare("vic:16"), "frl-4x12 is not DisplayPort"},
		{dp, nil, "at least one"},
		{dp, bare(slices.Repeat([]string{"vic:1"}, MaxStreams+1)...), "at most 63"},
		{dp, bare("vic:16", "vic:16,9bpc"), "stream 2: no link has 9 bits"},
		{dp, bare("huge"), `stream 1: mode "huge"`},
	} {
		if _, err := Shared(tc.link, tc.streams, Options{}); err == nil || !strings.Contains(err.Error(), tc.want) {
			t.Errorf("got %v, want %q", err, tc.want)
		}
	}
}

func TestParseStream(t *testing.T) {
	for text, want := range map[string][]string{
		"1920x1080@60":                         {"", "1920x1080@60"},
		"card0-DP-3 = preferred":               {"card0-DP-3", "preferred"},
		"cvt-rb3:1920x1080@60,hblank=160":      {"", "cvt-rb3:1920x1080@60,hblank=160"},
		"DP-3=cvt-rb3:1920x1080@60,hblank=160": {"DP-3", "cvt-rb3:1920x1080@60,hblank=160"},
		"":                                     nil,
		"DP-3=":                                nil,
		"Example Co.,Ltd U27 0x0001=vic:16":    {"Example Co.,Ltd U27 0x0001", "vic:16"},
		"preferred,bpc=10":                     {"", "preferred,bpc=10"},
		"=vic:16":                              nil,
		strings.Repeat("x", maxStreamLength+1): nil,
	} {
		connector, mode, err := ParseStream(text)
		if (err != nil) != (want == nil) || err == nil && !cmp.Equal(want, []string{connector, mode}) {
			t.Errorf("%.40q: got %q, %q, %v", text, connector, mode, err)
		}
	}
}

func TestSuggestionIsTheLeastLossOfAllCombinations(t *testing.T) {
	shared := mustLink("dp1.2")
	_, members, err := newSharedStreams([]Stream{
		docked("DP-3", dpMonitor(), "3840x2160@120,10bpc"), docked("DP-4", gamingTV(), "preferred"), {Mode: "2560x1440@144,dsc"},
	}, Options{Link: shared})
	if err != nil {
		t.Fatal(err)
	}
	var cheapest func(rest []sharedStream, room int) float64
	cheapest = func(rest []sharedStream, room int) float64 {
		if len(rest) == 0 {
			return 0
		}
		least := math.Inf(1)
		for slots, c := range rest[0].choices(shared, false) {
			if c.mode != nil && slots <= room {
				least = min(least, c.loss()+cheapest(rest[1:], room-slots))
			}
		}
		return least
	}
	got := 0.0
	for _, c := range pick(shared, members, false) {
		got += c.loss()
	}
	if want := cheapest(members, shared.Slots()); math.Abs(got-want) > 1e-9 {
		t.Errorf("the suggestion loses %v, and trying everything finds %v", got, want)
	}
}

func BenchmarkShared(b *testing.B) {
	for _, bc := range []struct{ monitors, modes int }{{8, 60}, {MaxStreams, 1000}} {
		b.Run(fmt.Sprintf("%dx%d", bc.monitors, bc.modes), func(b *testing.B) {
			streams, e := make([]Stream, bc.monitors), manyModes(bc.modes)
			for i := range streams {
				streams[i] = docked(fmt.Sprint("DP-", i), e, "preferred,10bpc,dsc")
			}
			for b.Loop() {
				if r, err := Shared(mustLink("dp2.1"), streams, Options{}); err != nil || len(r.Suggestion) == 0 {
					b.Fatal(r.Reasons, err)
				}
			}
		})
	}
}
