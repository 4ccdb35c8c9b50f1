package gpu

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"displayd/internal/kernel/linux"
	"displayd/internal/video/pixel"
)

// aspect is one side of a driver's traits, in words.
type aspect func(*Traits) any

// on reads a port's fact. It puts ~ after one that is unverified, and > after one that is carried over.
func on[T any](port Port, field func(*Output) Fact[T]) aspect {
	return func(t *Traits) any {
		fact := field(t.On(port))
		if !fact.Known() {
			return "?"
		}
		return fmt.Sprint(fact.Value) + map[Confidence]string{Unverified: "~", CarriedOver: ">"}[fact.Confidence]
	}
}

func encodings(p Port) aspect {
	return on(p, func(o *Output) Fact[[]pixel.Encoding] { return o.Encodings })
}
func sends422(p Port) aspect {
	return on(p, func(o *Output) Fact[bool] { return o.Sends(pixel.YCbCr422) })
}
func choices(p Port) aspect {
	return on(p, func(o *Output) Fact[[]pixel.Encoding] { return o.Choices })
}
func leastDepth(p Port) aspect {
	return on(p, func(o *Output) Fact[pixel.Depth] { return o.LeastDepth })
}
func mostDepth(p Port) aspect { return on(p, func(o *Output) Fact[pixel.Depth] { return o.MostDepth }) }
func hdr(p Port) aspect       { return on(p, func(o *Output) Fact[bool] { return o.HDR }) }
func limited(p Port) aspect   { return func(t *Traits) any { return t.On(p).LimitedRange } }

func vrr(p Port) aspect {
	return on(p, func(o *Output) Fact[string] {
		return Fact[string]{[]string{"none", "adaptive", "freesync", "forum"}[o.VRR.Value], o.VRR.Confidence}
	})
}

func habit(p Port, h Habits) aspect { return func(t *Traits) any { return t.On(p).Habits.Has(h) } }

func advised(field func(*Traits) Switch) aspect {
	return func(t *Traits) any { return field(t).Parameter(linux.Kernel{}) }
}

// Each case holds for all its drivers. The rows of drivers.tsv name the source.
var traitCases = []struct {
	drivers, release string
	aspect           aspect
	want             any
}{
	{"amdgpu", "6.12.57", encodings(DP), "[rgb ycbcr420]"},
	{"amdgpu", "6.12.58", encodings(DP), "[rgb ycbcr422 ycbcr420]"},
	{"amdgpu", "6.12.0-55-generic", encodings(DP), "[rgb ycbcr422 ycbcr420]>"},
	{"amdgpu", "6.14.9", encodings(MST), "[rgb ycbcr420]>"},
	{"amdgpu", "6.14.0-37-generic", sends422(DP), "true>"},
	{"amdgpu", "6.18.0", encodings(EDP), "[rgb ycbcr422 ycbcr420]"},
	{"amdgpu", "", encodings(DP), "[rgb ycbcr422 ycbcr420]>"},
	{"amdgpu", "6.8.0", encodings(HDMI), "[ycbcr444 rgb ycbcr420]"},
	{"amdgpu", "6.12.122", encodings(HDMI), "[ycbcr444 rgb ycbcr422 ycbcr420]"},
	{"amdgpu", "7.2.13", encodings(HDMI), "[rgb ycbcr444 ycbcr422 ycbcr420]"},
	{"amdgpu", "7.2.13", choices(HDMI), "?"},
	{"amdgpu", "7.3.8", choices(DP), "[rgb ycbcr444 ycbcr422 ycbcr420]"},
	{"amdgpu", "7.3.8", choices(MST), "?"},
	{"i915 xe", "7.3.8", encodings(DP), "[rgb ycbcr420]"},
	{"i915 xe", "7.3.8", encodings(MST), "[rgb]"},
	{"i915 xe nouveau radeon", "7.3.8", sends422(HDMI), "false"},
	{"i915 xe", "7.4.0", sends422(DP), "false>"},
	{"nvidia nvidia-drm vc4-drm", "6.12.0", sends422(HDMI), "true~"},
	{"vc4-drm", "7.3.8", sends422(HDMI), "true"},
	{"vc4-drm", "7.3.8", encodings(HDMI), "[rgb]"},
	{"gud", "7.3.8", sends422(HDMI), "?"},

	{"amdgpu i915 xe nouveau radeon", "7.3.8", leastDepth(DP), 6},
	{"amdgpu i915 xe vc4-drm", "7.3.8", leastDepth(HDMI), 8},
	{"amdgpu", "7.3.8", func(t *Traits) any { return t.On(DP).LeastYCbCrDepth.Value }, 6},
	{"i915 xe", "7.3.8", func(t *Traits) any { return t.On(DP).LeastYCbCrDepth.Value }, 8},
	{"amdgpu", "7.3.8", leastDepth(Converter), 8},
	{"i915 xe nouveau", "7.3.8", mostDepth(MST), 8},
	{"i915 xe", "8.0", mostDepth(MST), "8>"},
	{"amdgpu", "7.3.8", mostDepth(MST), "?"},
	{"i915 xe", "6.1.0", func(t *Traits) any { return t.hdmiClock.Value }, "600 MHz"},
	{"i915", "5.15.0", func(t *Traits) any { return t.hdmiClock.Known() }, false},

	{"amdgpu i915 xe", "7.3.8", vrr(EDP), "adaptive"},
	{"amdgpu", "7.3.8", vrr(HDMI), "freesync"},
	{"i915 xe vc4-drm", "7.3.8", vrr(HDMI), "none"},
	{"amdgpu i915 xe nouveau radeon", "7.3.8", vrr(MST), "none"},
	{"nvidia", "7.3.8", vrr(DP), "adaptive~"},
	{"nvidia", "7.3.8", vrr(HDMI), "forum~"},
	{"amdgpu i915 xe vc4-drm", "7.3.8", hdr(HDMI), "true"},
	{"nvidia", "7.3.8", hdr(DP), "true~"},
	{"amdgpu", "7.3.8", hdr(MST), "true"},
	{"i915 xe nouveau radeon", "7.3.8", hdr(MST), "false"},
	{"i915 xe vc4-drm", "7.3.8", limited(HDMI), true},
	{"amdgpu", "7.3.8", limited(HDMI), false},

	{"amdgpu", "", func(t *Traits) any { return t.LinkFiles == AMDLinkFiles && t.KeepsOldLink && !t.OverstatesTunnel }, true},
	{"i915 xe", "", func(t *Traits) any { return t.LinkFiles == IntelLinkFiles && !t.KeepsOldLink && t.OverstatesTunnel }, true},
	{"nouveau nvidia udl evdi", "", func(t *Traits) any { return t.NoLinkProbe && t.LinkFiles == NoLinkFiles }, true},
	{"nvidia nvidia-drm", "", func(t *Traits) any { return t.OwnModeList && t.LightsWithoutKMS }, true},
	{"nvidia nvidia-drm", "", func(t *Traits) any { return t.Module + " " + t.SettingsTool }, "nvidia nvidia-settings"},
	{"vc4-drm", "", func(t *Traits) any { return t.Module }, "vc4"},
	{"nvidia amdgpu radeon", "", func(t *Traits) any { return t.OwnXNames }, true},
	{"nvidia evdi", "", func(t *Traits) any { return t.OutOfTree }, true},
	{"amdgpu radeon nouveau", "", func(t *Traits) any { return t.Underscan }, UnderscanProperty},
	{"vc4-drm", "", func(t *Traits) any { return t.Underscan }, UnderscanMargins},

	{"amdgpu", "7.3.8", advised(func(t *Traits) Switch { return t.FRLOn }), "amdgpu.dcfeaturemask=0x402"},
	{"amdgpu", "7.4.0", func(t *Traits) any { return t.FRLOn.initial }, 0x402},
	{"amdgpu", "", func(t *Traits) any { return t.FRLOn.initial }, 2},
	{"amdgpu", "", advised(func(t *Traits) Switch { return t.SelfRefreshOff }), "amdgpu.dcdebugmask=0x610"},
	{"i915", "", advised(func(t *Traits) Switch { return t.SelfRefreshOff }), "i915.enable_psr=0"},
	{"xe", "", advised(func(t *Traits) Switch { return t.SelfRefreshOff }), "xe.enable_psr=0"},
	{"nvidia", "", advised(func(t *Traits) Switch { return t.KMSOn }), "nvidia_drm.modeset=1"},
	{"nvidia", "", advised(func(t *Traits) Switch { return t.ConsoleOn }), "nvidia_drm.fbdev=1"},
	{"nvidia", "", advised(func(t *Traits) Switch { return t.DeepColourOff }), "nvidia_modeset.hdmi_deepcolor=0"},

	{"udl evdi", "", func(t *Traits) any { return t.Kind }, USB},
	{"simple-framebuffer efi-framebuffer vesa-framebuffer simpledrm", "", func(t *Traits) any { return t.Kind }, Firmware},
	{"bochs-drm qxl vmwgfx", "", func(t *Traits) any { return t.Kind == Virtual && t.MemoryBound }, true},
	{"virtio-pci", "", func(t *Traits) any { return t.Kind == Virtual && !t.MemoryBound }, true},
	{"ast mgag200", "", func(t *Traits) any { return t.Kind }, BMC},
	{"vfio-pci pci-stub", "", func(t *Traits) any { return t.Kind }, Reserved},
	{"amdgpu radeon", "", func(t *Traits) any { return t.pciVendor }, 0x1002},
	{"i915 xe", "", func(t *Traits) any { return t.pciVendor }, 0x8086},
	{"nouveau nvidia", "", func(t *Traits) any { return t.pciVendor }, 0x10de},
	{"ast", "", func(t *Traits) any { return t.pciVendor }, 0x1a03},
	{"mgag200", "", func(t *Traits) any { return t.pciVendor }, 0x102b},

	{"amdgpu radeon i915 xe nouveau vc4-drm evdi", "", habit(HDMI, DropsFastestFirst), true},
	{"amdgpu radeon", "", habit(HDMI, ListsNoStereo), true},
	{"amdgpu", "", habit(DP, AddsMissingSizes), true},
	{"amdgpu", "", habit(DP, AddsFreeSyncRates), true},
	{"nouveau radeon", "", habit(LVDS, AddsPanelSizes), true},
	{"i915 xe", "", habit(DP, RefusesTightBlanking), true},
	{"i915", "6.1.8", habit(EDP, KeepsOnePanelMode), true},
	{"i915", "6.1.0-18-amd64", habit(EDP, KeepsOnePanelMode), true},
	{"i915", "", habit(EDP, KeepsOnePanelMode), true},
	{"i915", "6.1.9", habit(EDP, KeepsOnePanelMode), false},
	{"i915 xe", "6.12.0", habit(HDMI, HasClockTables), true},
	{"i915 xe", "7.2.0", habit(HDMI, HasClockTables), false},
	{"vc4-drm", "", habit(HDMI, RefusesOddTimings), true},
	{"vc4-drm", "", habit(HDMI, RefusesFast4096), true},
	{"evdi", "", habit(OtherPort, LimitsVisiblePixels), true},
}

// failures runs every case against a set of rules.
func failures(all rules) (failed []string) {
	for i, c := range traitCases {
		for driver := range strings.FieldsSeq(c.drivers) {
			traits := all.traitsOf(driver, linux.ParseKernel(c.release))
			if got := c.aspect(&traits); fmt.Sprint(got) != fmt.Sprint(c.want) {
				failed = append(failed, fmt.Sprintf("case %d, %s on %q: got %v, want %v", i, driver, c.release, got, c.want))
			}
		}
	}
	return failed
}

func TestTraits(t *testing.T) {
	all, err := parseRules(driversText)
	if err != nil {
		t.Fatal(err)
	}
	for _, failure := range failures(all) {
		t.Error(failure)
	}
}

func TestNoRuleCanBeTakenOutUnnoticed(t *testing.T) {
	all := builtInRules()
	for i, r := range all {
		if len(failures(slices.Delete(slices.Clone(all), i, i+1))) == 0 {
			t.Errorf("no case needs the row for %s of %v on ports %v since %v", r.trait, r.drivers, r.ports, r.since)
		}
	}
}

func TestMistakesInARuleAreNamed(t *testing.T) {
	const header = "driver\ttrait\tports\tvalue\tsince\tread\tsource\n"
	for row, want := range map[string]string{
		"xe vr - no - - x": "no such trait", "xe vrr usb no - - x": `"usb" is none of`, "xe vrr - maybe - - x": `"maybe" is none of`,
		"xe vrr - no soon - x": `"soon" is no kernel`, "xe vrr - no - 7 x": `"7" is no kernel`, "xe frl_on - a.b=c - - x": `"c"`, "xe vrr": "2 cells",
	} {
		if _, err := parseRules(header + strings.ReplaceAll(row, " ", "\t")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v", row, err)
		}
	}
}

func TestModulesFor(t *testing.T) {
	for vendor, want := range map[uint16]string{0x1002: "[amdgpu radeon]", 0x8086: "[i915 xe]", 0x10de: "[nouveau nvidia]", 0x1234: "[]", 0: "[]"} {
		if got := fmt.Sprint(ModulesFor(vendor)); got != want {
			t.Errorf("%04x: got %s, want %s", vendor, got, want)
		}
	}
}

func TestASwitchKeepsTheOtherBitsOfItsMask(t *testing.T) {
	amdgpu, nvidia := TraitsOf("amdgpu", linux.Kernel{}), TraitsOf("nvidia", linux.Kernel{})
	for _, test := range []struct {
		s                 Switch
		commandLine, want string
		isSet             bool
	}{
		{amdgpu.SelfRefreshOff, "amdgpu.dcdebugmask=0x12", "0x612", false},
		{amdgpu.SelfRefreshOff, "amdgpu.dcdebugmask=1552", "0x610", true},
		{nvidia.KMSOn, "nvidia-drm.modeset=Y", "1", true},
		{nvidia.DeepColourOff, "", "0", false},
		{nvidia.SelfRefreshOff, "", "", false},
	} {
		kernel := booted("7.3", test.commandLine)
		if got := test.s.Parameter(kernel).Value; got != test.want || test.s.IsSet(kernel) != test.isSet {
			t.Errorf("%+v: got %q, set %v", test, got, test.s.IsSet(kernel))
		}
	}
}
