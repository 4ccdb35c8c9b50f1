package check

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"displayd/internal/edid"
	"displayd/internal/gpu"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/linux"
	"displayd/internal/machine"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
)

// TestMain fixes the seed. Flags on the command line are parsed later, and win.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "3000", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

var (
	sampleMonitors = []*edid.EDID{
		nil, gamingTV(), compressingTV(), olderTV(), withTMDS(olderTV(), 0), dpMonitor(), laptopPanel(), dviMonitor("dmt:0x4c", "vic:16"), vgaMonitor(),
	}
	hdmiLinks = slices.Concat(link.Ladder(link.TMDS), link.Ladder(link.FRL))
	allLinks  = slices.Concat(link.Ladder(link.DisplayPort), hdmiLinks, link.Ladder(link.DVI))
)

func intel(device uint16) *gpu.GPU {
	return new(gpu.Identify(drm.Device{Driver: "i915", PCI: drm.PCIID{Vendor: 0x8086, Device: device}}, linux.ParseKernel("6.12")))
}

var sampleGPUs = []*gpu.GPU{nil, nil, {Driver: "newcomer"}, intel(0x5917), intel(0x46a6)}

func drawFrom[T any](t *rapid.T, label string, values ...T) T {
	return rapid.SampledFrom(values).Draw(t, label)
}

func drawLimit(t *rapid.T) link.Limit {
	limit := link.Limit{
		Part:   drawFrom(t, "part", link.GPU, link.Port, link.Cable, link.Adaptor, link.Dock, link.Monitor),
		Origin: link.Configured, Link: drawFrom(t, "best", allLinks...), DSC: drawFrom(t, "dsc", link.Unknown, link.Yes, link.No),
	}
	if limit.Part == link.Adaptor {
		limit.Converter = drawFrom(t, "converter",
			&link.Converter{MaxClock: 600_000, YCbCr420: link.No, Makes420: true}, &link.Converter{FRL: link.FRLByCode(4), MaxDepth: 10},
			&link.Converter{Passive: true, MaxClock: 300_000}, &link.Converter{Output: link.OutputVGA, MaxClock: 160_000})
	}
	return limit
}

func drawTarget(t *rapid.T) Target {
	target := Target{EDID: sampleMonitors[rapid.IntRange(0, len(sampleMonitors)-1).Draw(t, "monitor")]}
	if kind := drawFrom(t, "type", "", "DP", "HDMI-A", "eDP", "DVI-I", "VGA", "LVDS"); kind != "" {
		target = on(kind, target.EDID, rapid.SliceOfN(rapid.Custom(drawLimit), 0, 3).Draw(t, "limits")...)
		target.MST = kind == "DP" && rapid.Bool().Draw(t, "mst")
		target.GPU = drawFrom(t, "gpu", sampleGPUs...)
		if target.EDID != nil && rapid.Bool().Draw(t, "lit") {
			target.Current = &machine.ModeInUse{
				Mode: drawFrom(t, "in use", target.EDID.Modes...).Timing.Report(), Depth: drawFrom[pixel.Depth](t, "depth in use", 0, 6, 8, 10),
			}
		}
	}
	return target
}

func drawMode(t *rapid.T, target Target) string {
	if target.EDID != nil && rapid.IntRange(0, 3).Draw(t, "listed") > 0 {
		return drawFrom(t, "mode", target.EDID.Modes...).Modeline()
	}
	return fmt.Sprintf("%s%s@%d", drawFrom(t, "formula", "", "cvt:", "cvt-rb1:"),
		drawFrom(t, "size", "3840x2160", "2560x1440", "1920x1080", "5120x1440", "7680x4320", "1024x768"), rapid.IntRange(24, 360).Draw(t, "hz"))
}

func drawOptions(t *rapid.T) Options {
	return Options{
		BPC:      drawFrom[pixel.Depth](t, "bpc", 0, 8, 10, 12, 6, 16),
		Encoding: drawFrom(t, "encoding", "", pixel.RGB, pixel.YCbCr420, pixel.YCbCr422, pixel.YCbCr444), DSC: rapid.Bool().Draw(t, "dsc"),
	}
}

// drawSlowAndFast returns two links of one kind. On DisplayPort the faster has no fewer lanes and no slower ones.
func drawSlowAndFast(t *rapid.T) (slow, fast link.Link) {
	ladder := link.Ladder(drawFrom(t, "kind", link.DisplayPort, link.TMDS, link.FRL, link.DVI))
	a, b := drawFrom(t, "a", ladder...), drawFrom(t, "b", ladder...)
	if slow = link.Common(a, b); slow == a {
		return slow, b
	}
	return slow, a
}

func TestFasterLinkNeverFitsLess(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		target := drawTarget(t)
		mode, options := drawMode(t, target), drawOptions(t)
		var results [2]Result
		slow, fast := drawSlowAndFast(t)
		for i, l := range []link.Link{slow, fast} {
			options.Link = l
			var err error
			if results[i], err = Mode(target, mode, options); err != nil {
				t.Fatal(err)
			}
		}
		if before, after := results[0], results[1]; before.Verdict.Passes() && after.Verdict.severity() > before.Verdict.severity() {
			t.Fatalf("on %s: %s\non %s: %s", slow, brief(before), fast, brief(after))
		}
	})
}

func TestMoreCapacityNeverFitsLessInTheCalculator(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		mode, options := drawMode(t, Target{}), drawOptions(t)
		var before Result
		for _, options.Link = range link.Ladder(drawFrom(t, "kind", link.DisplayPort, link.TMDS, link.FRL)) {
			r, err := Mode(Target{}, mode, options)
			if err != nil || before.Verdict.Passes() && (r.Verdict.severity() > before.Verdict.severity() || r.LoadPercent > before.LoadPercent) {
				t.Fatalf("%s\nbut %s (%v)", brief(before), brief(r), err)
			}
			whole := r.Verdict == Fits || r.Verdict == Marginal
			if options.Link == r.MinimumLink && !whole || whole && r.MinimumLink.Capacity() > options.Link.Capacity() && options.Link.Kind() != link.FRL {
				t.Fatalf("the slowest link is said to be %s, but %s", r.MinimumLink, brief(r))
			}
			before = r
		}
	})
}

func TestTheModeInUseAlwaysPasses(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		target := drawTarget(t)
		if target.Current == nil {
			return
		}
		if r, err := Mode(target, target.Current.Mode.Timing().Modeline(), Options{}); err != nil || !r.Verdict.Passes() || !r.InUse {
			t.Fatalf("%s (%v)", brief(r), err)
		}
	})
}

func TestEveryAlternativePassesItsOwnCheck(t *testing.T) {
	offered := 0
	rapid.Check(t, func(t *rapid.T) {
		target := drawTarget(t)
		mode, options := drawMode(t, target), drawOptions(t)
		options.Link = drawFrom(t, "link", append([]link.Link{{}}, allLinks...)...)
		r, err := Mode(target, mode, options)
		if err != nil {
			t.Fatal(err)
		}
		checkAlternatives(t, target, r)
		offered += len(r.Alternatives)
		if _, err := json.Marshal(r); err != nil || r.Verdict.Refuses() && r.Bottleneck == "" {
			t.Fatalf("%+v: %v", r, err)
		}
	})
	if offered < 1000 {
		t.Errorf("only %d alternatives were tried", offered)
	}
}

// "dp-hbr3-x2 would do" must never be followed by a refusal of that very link.
func TestEveryNamedLinkPassesItsOwnCheck(t *testing.T) {
	named := 0
	rapid.Check(t, func(t *rapid.T) {
		target := drawTarget(t)
		mode, options := drawMode(t, target), drawOptions(t)
		r, err := Mode(target, mode, options)
		if err != nil || r.Verdict.Refuses() || len(r.Hops) == 0 || slices.ContainsFunc(r.Hops, func(h Hop) bool { return h.Exceeded }) {
			return
		}
		options.Encoding, options.BPC = r.Encoding, r.Depth // a mode in use is answered in the format that it runs in
		for _, options.Link = range []link.Link{r.MinimumLink, r.MinimumFourLaneLink} {
			if options.Link.Kind() != link.DisplayPort {
				continue
			}
			named++
			if again, _ := Mode(target, mode, options); !again.Verdict.Passes() {
				t.Fatalf("%s names %s, which gives %s", brief(r), options.Link, brief(again))
			}
		}
	})
	if named < 100 {
		t.Errorf("only %d links were tried", named)
	}
}

func TestEverySuggestionPassesItsOwnCheck(t *testing.T) {
	suggested := 0
	rapid.Check(t, func(t *rapid.T) {
		streams := make([]Stream, rapid.IntRange(1, 3).Draw(t, "streams"))
		for i := range streams {
			target := drawTarget(t)
			streams[i] = Stream{Target: target, Mode: drawMode(t, target)}
		}
		options := drawOptions(t)
		r, err := Shared(drawFrom(t, "link", link.Ladder(link.DisplayPort)...), streams, options)
		if err != nil {
			t.Fatal(err)
		}
		checkSuggestion(t, streams, options, r)
		suggested += min(1, len(r.Suggestion))
	})
	if suggested < 300 {
		t.Errorf("only %d suggestions were tried", suggested)
	}
}
