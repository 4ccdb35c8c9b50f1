package gpu

import (
	_ "embed"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"displayd/internal/kernel/linux"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

//go:embed drivers.tsv
var driversText string

var builtInRules = sync.OnceValue(func() rules {
	parsed, _ := parseRules(driversText) // a test holds it free of errors
	return parsed
})

// TraitsOf looks up a driver by the name that sysfs gives it. A kernel that is not known counts as the newest that was read.
func TraitsOf(driver string, kernel linux.Kernel) Traits {
	return builtInRules().traitsOf(driver, kernel)
}

// ModulesFor names the modules that drive a PCI vendor's GPUs.
func ModulesFor(vendor uint16) (modules []string) {
	for _, r := range builtInRules() {
		if r.trait != "pci_vendor" {
			continue
		}
		for _, driver := range r.drivers {
			if t := TraitsOf(driver, linux.Kernel{}); t.pciVendor == vendor && !slices.Contains(modules, t.Module) {
				modules = append(modules, t.Module)
			}
		}
	}
	return modules
}

type rules []rule

// rule is one row of drivers.tsv.
type rule struct {
	drivers []string
	trait   string
	ports   []Port
	// since has the first release with the rule, and then the stable releases that got it too.
	since      []linux.Kernel
	lastRead   linux.Kernel
	unverified bool
	// needsVersion keeps the rule from a kernel that may be older than since.
	needsVersion bool
	set          setter
}

func (all rules) traitsOf(driver string, kernel linux.Kernel) Traits {
	var t Traits
	for i := range all {
		r := &all[i]
		if !slices.Contains(r.drivers, driver) {
			continue
		}
		if t.Module == "" {
			t.Module = strings.ReplaceAll(driver, "-", "_")
		}
		if confidence := r.confidenceUnder(kernel); confidence != Unknown {
			for _, port := range r.ports {
				r.set(&t, t.On(port), confidence)
			}
		}
	}
	return t
}

// confidenceUnder is Unknown for a kernel from before the rule.
func (r *rule) confidenceUnder(kernel linux.Kernel) Confidence {
	confidence := confidenceUnder(kernel, r.lastRead)
	if r.unverified {
		confidence = Unverified
	}
	if len(r.since) == 0 || !kernel.Known() && !r.needsVersion {
		return confidence
	}
	if major, minor, _ := r.since[0].Version(); kernel.AtLeast(major, minor) {
		return confidence
	}
	major, minor, patch := kernel.Version()
	for _, stable := range r.since[1:] {
		switch stableMajor, stableMinor, stablePatch := stable.Version(); {
		case major == stableMajor && minor == stableMinor && patch >= stablePatch:
			return confidence
		case patch == 0 && kernel.AtLeast(stableMajor, stableMinor) && !r.needsVersion:
			// Debian and Ubuntu hide the stable release, and Ubuntu takes patches from older series.
			return min(confidence, CarriedOver)
		}
	}
	return Unknown
}

func parseRules(text string) (rules, error) {
	lines, err := parseLines(text)
	parsed := make(rules, 0, len(lines))
	for _, l := range lines {
		r, ruleErr := parseRule(l)
		if ruleErr != nil {
			return parsed, fmt.Errorf("%s: %s: %w", l.cell("driver"), l.cell("trait"), ruleErr)
		}
		parsed = append(parsed, r)
	}
	return parsed, err
}

func parseRule(l line) (rule, error) {
	r := rule{drivers: strings.Split(l.cell("driver"), ","), trait: l.cell("trait")}
	var portsErr, sinceErr, readErr, valueErr error
	r.ports, portsErr = parsePorts(l.cell("ports"))
	if cell := l.cell("since"); cell != "-" {
		r.since, sinceErr = listOf(parseVersion)(cell)
	}
	if cell := l.cell("read"); cell != "-" {
		r.lastRead, readErr = parseVersion(cell)
	}
	value, unverified := strings.CutPrefix(l.cell("value"), "~")
	r.unverified, r.needsVersion = unverified, unverified || slices.Contains(habitNames, r.trait) && value == "no"
	r.set, valueErr = parseTrait(r.trait, value)
	return r, errors.Join(portsErr, sinceErr, readErr, valueErr)
}

// setter puts a rule's value into a driver's traits, or into those of one of its ports.
type setter func(*Traits, *Output, Confidence)

func parseTrait(trait, value string) (setter, error) {
	switch trait {
	case "kind":
		return ofDriver(value, oneOf[Kind]("hardware", "firmware", "virtual", "usb", "reserved", "bmc"), func(t *Traits) *Kind { return &t.Kind })
	case "module":
		return ofDriver(value, parseText, func(t *Traits) *string { return &t.Module })
	case "pci_vendor":
		return ofDriver(value, parseVendor, func(t *Traits) *uint16 { return &t.pciVendor })
	case "memory_bound":
		return ofDriver(value, parseYesNo, func(t *Traits) *bool { return &t.MemoryBound })
	case "hdmi_clock":
		clock, err := parseMHz(value)
		return func(t *Traits, _ *Output, confidence Confidence) { t.hdmiClock = Fact[timing.KHz]{clock, confidence} }, err
	case "link_files":
		return ofDriver(value, oneOf[LinkFiles]("none", "amd", "intel"), func(t *Traits) *LinkFiles { return &t.LinkFiles })
	case "keeps_old_link":
		return ofDriver(value, parseYesNo, func(t *Traits) *bool { return &t.KeepsOldLink })
	case "overstates_tunnel":
		return ofDriver(value, parseYesNo, func(t *Traits) *bool { return &t.OverstatesTunnel })
	case "no_link_probe":
		return ofDriver(value, parseYesNo, func(t *Traits) *bool { return &t.NoLinkProbe })
	case "own_mode_list":
		return ofDriver(value, parseYesNo, func(t *Traits) *bool { return &t.OwnModeList })
	case "lights_without_kms":
		return ofDriver(value, parseYesNo, func(t *Traits) *bool { return &t.LightsWithoutKMS })
	case "settings_tool":
		return ofDriver(value, parseText, func(t *Traits) *string { return &t.SettingsTool })
	case "own_x_names":
		return ofDriver(value, parseYesNo, func(t *Traits) *bool { return &t.OwnXNames })
	case "out_of_tree":
		return ofDriver(value, parseYesNo, func(t *Traits) *bool { return &t.OutOfTree })
	case "kms_on":
		return ofDriver(value, parseSwitch, func(t *Traits) *Switch { return &t.KMSOn })
	case "console_on":
		return ofDriver(value, parseSwitch, func(t *Traits) *Switch { return &t.ConsoleOn })
	case "deep_colour_off":
		return ofDriver(value, parseSwitch, func(t *Traits) *Switch { return &t.DeepColourOff })
	case "self_refresh_off":
		return ofDriver(value, parseSwitch, func(t *Traits) *Switch { return &t.SelfRefreshOff })
	case "frl_on":
		return ofDriver(value, parseSwitch, func(t *Traits) *Switch { return &t.FRLOn })
	case "underscan":
		return ofDriver(value, oneOf[Underscan]("none", "property", "margins"), func(t *Traits) *Underscan { return &t.Underscan })
	case "encodings":
		return ofPort(value, listOf(pixel.ParseEncoding), func(o *Output) *Fact[[]pixel.Encoding] { return &o.Encodings })
	case "choices":
		return ofPort(value, listOf(pixel.ParseEncoding), func(o *Output) *Fact[[]pixel.Encoding] { return &o.Choices })
	case "least_depth":
		return ofPort(value, parseDepth, func(o *Output) *Fact[pixel.Depth] { return &o.LeastDepth })
	case "least_ycbcr_depth":
		return ofPort(value, parseDepth, func(o *Output) *Fact[pixel.Depth] { return &o.LeastYCbCrDepth })
	case "most_depth":
		return ofPort(value, parseDepth, func(o *Output) *Fact[pixel.Depth] { return &o.MostDepth })
	case "vrr":
		return ofPort(value, oneOf[VRR]("no", "adaptive-sync", "freesync", "hdmi-forum"), func(o *Output) *Fact[VRR] { return &o.VRR })
	case "hdr":
		return ofPort(value, parseYesNo, func(o *Output) *Fact[bool] { return &o.HDR })
	case "limited_range":
		limited, err := parseYesNo(value)
		return func(_ *Traits, o *Output, _ Confidence) { o.LimitedRange = limited }, err
	default:
		return parseHabit(trait, value)
	}
}

func parseHabit(trait, value string) (setter, error) {
	bit := slices.Index(habitNames, trait)
	if bit < 0 {
		return nil, errors.New("no such trait")
	}
	has, err := parseYesNo(value)
	return func(_ *Traits, o *Output, _ Confidence) {
		if o.Habits &^= 1 << bit; has {
			o.Habits |= 1 << bit
		}
	}, err
}

func ofDriver[T any](text string, parse func(string) (T, error), field func(*Traits) *T) (setter, error) {
	value, err := parse(text)
	return func(t *Traits, _ *Output, _ Confidence) { *field(t) = value }, err
}

func ofPort[T any](text string, parse func(string) (T, error), field func(*Output) *Fact[T]) (setter, error) {
	value, err := parse(text)
	return func(_ *Traits, o *Output, confidence Confidence) { *field(o) = Fact[T]{value, confidence} }, err
}

func parsePorts(text string) ([]Port, error) {
	if text == "-" || text == "all" {
		return []Port{OtherPort, HDMI, DP, EDP, MST, Converter, LVDS}, nil
	}
	return listOf(oneOf[Port]("other", "hdmi", "dp", "edp", "mst", "converter", "lvds"))(text)
}

func parseText(text string) (string, error) { return text, nil }

func parseVendor(text string) (uint16, error) {
	vendor, err := strconv.ParseUint(text, 16, 16)
	return uint16(vendor), err
}
