package doctor

import (
	"cmp"
	"fmt"
	"slices"

	"displayd/internal/check"
	"displayd/internal/edid"
	"displayd/internal/explain"
	"displayd/internal/gpu"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// Feature says whether the GPU, its driver and the connection can deliver a monitor's HDR or variable refresh rate.
type Feature struct {
	Available Availability `json:"available"`
	// Modes are those of the native size that it is known to work in. For HDR, they have room for 10-bit RGB.
	Modes []timing.Report `json:"modes"`
	// MinHz and MaxHz are the range of variable refresh, up to the fastest mode in reach.
	MinHz   int    `json:"min_hz,omitempty"`
	MaxHz   int    `json:"max_hz,omitempty"`
	Message string `json:"message"`
	// Advice says what would deliver it, or more of it.
	Advice string `json:"advice,omitempty"`
}

// Availability is a Feature's answer. The desktop must still turn an available one on.
type Availability string

// The answers.
const (
	Available    Availability = "yes"
	NotAvailable Availability = "no"
	MayBe        Availability = "unknown"
)

func feature(available Availability, message, advice string) *Feature {
	return &Feature{Available: available, Modes: []timing.Report{}, Message: message, Advice: advice}
}

func (f *Feature) finding() []Finding {
	if f == nil || f.Available != NotAvailable {
		return nil
	}
	return found(Info, f.Message, advise(f.Advice))
}

func (c *connection) traits() *gpu.Traits {
	if c.Target.GPU == nil {
		return new(gpu.TraitsOf(c.Reading.Driver, c.exam.Kernel))
	}
	return &c.Target.GPU.Traits
}

func (c *connection) port() gpu.Port {
	port := gpu.PortOf(c.Target.Type, c.Target.HasDock())
	if port == gpu.DP && slices.ContainsFunc(c.best.Hops, func(h check.Hop) bool { return h.To == link.Adaptor }) {
		return gpu.Converter
	}
	return port
}

// showsFeatures leaves out a monitor that nobody is looking at, or whose EDID is not its own.
func (c *connection) showsFeatures() bool {
	return c.Target.EDID != nil && c.best != nil && !c.isHeadset() && !c.isMeantToBeOff() &&
		!slices.ContainsFunc(c.exam.findings, func(f Finding) bool {
			return slices.Contains(wrongModes, f.Code) && c.exam.concerns(&f, c.Connector)
		})
}

// notSent is the answer where the driver lacks a feature on this kind of port. It may have it on plain DisplayPort.
func (c *connection) notSent(name string, sends func(*gpu.Output) bool) *Feature {
	useDisplayPort := "DisplayPort or USB-C can carry it."
	if !sends(c.traits().On(gpu.Converter)) {
		useDisplayPort = "DisplayPort or USB-C can carry it, with no adaptor to HDMI."
	}
	switch port := c.port(); {
	case c.traits().Kind == gpu.USB:
		return feature(NotAvailable, "DisplayLink carries no "+name+".", "Connect the monitor to one of the computer's own video outputs.")
	case !sends(c.traits().On(gpu.DP)) || port == gpu.DP || c.Target.IsBuiltIn():
		return feature(NotAvailable, "This GPU and driver send no "+name+".", "That takes another GPU or driver.")
	case port == gpu.MST:
		return feature(NotAvailable, "The driver sends no "+name+" through a dock.", "It can if the monitor is connected directly.")
	case port == gpu.Converter:
		return feature(NotAvailable, "The driver sends no "+name+" through an adaptor to HDMI.", "It can to a DisplayPort input.")
	case port == gpu.HDMI:
		return feature(NotAvailable, "This GPU and driver send no "+name+" over HDMI.", useDisplayPort)
	default:
		return feature(NotAvailable, "This kind of connector carries no "+name+".", useDisplayPort)
	}
}

// nativeChoices returns the modes of the native size that can be picked, the fastest first.
func (c *connection) nativeChoices() []choice {
	choices := slices.DeleteFunc(slices.Clone(c.choices), func(m choice) bool { return sizeOf(m.Timing) != c.native || !c.mayAdvise(m) })
	if c.isTiled() && !c.isHeldBack() {
		choices = []choice{{Timing: c.best.Mode.Timing(), colour: full}}
	}
	slices.SortStableFunc(choices, func(a, b choice) int { return cmp.Compare(frameHz(b.Timing), frameHz(a.Timing)) })
	return choices
}

func (c *connection) hdr() *Feature {
	if !c.showsFeatures() || c.Target.EDID.Capabilities.HDR == nil || !c.Target.EDID.Capabilities.HDR.PQ {
		return nil
	}
	switch sends := c.traits().On(c.port()).HDR; {
	case !sends.Verified() && sends.Value:
		return feature(MayBe, "The monitor has it, and this driver is reported to send it.", "")
	case !sends.Verified():
		return feature(MayBe, "The monitor has it. Whether this driver sends it is not known.", "")
	case !sends.Value:
		return c.notSent("HDR", func(o *gpu.Output) bool { return o.HDR.Value })
	case c.Target.GPU == nil || !c.Target.GPU.Known():
		return feature(MayBe, "The driver can send it, unless this GPU is too old.", "")
	default:
		return c.hdrDepth()
	}
}

// hdrDepth tells at which rates there is room for the 10 bits that HDR needs to look right. With 8 it still works.
func (c *connection) hdrDepth() *Feature {
	deep := check.Options{Encoding: pixel.RGB, BPC: 10}
	choices, f := c.nativeChoices(), feature(Available, "", "")
	var fastest *choice
	isOpen := len(choices) == 0
	for i, m := range choices {
		switch verdict := c.Chain.Judge(m.Timing, deep).Verdict; {
		case verdict.Passes() || verdict == check.Unknown && c.runsDeep(m):
			f.Modes, fastest = append(f.Modes, m.Report()), cmp.Or(fastest, &choices[i])
		case verdict == check.Unknown && fastest == nil:
			isOpen = true
		}
	}
	switch {
	case !slices.Contains(c.Target.EDID.Capabilities.Depths(pixel.RGB), 10):
		f.Message = "Available, in the 8 bits a colour that the monitor takes in RGB."
	case fastest != nil && !choices[0].isFasterThan(*fastest):
		f.Message = "Available, with 10 bits a colour up to " + rateName(fastest.Timing) + "."
	case isOpen && fastest != nil:
		f.Message = "Available, with 10 bits a colour up to " + rateName(fastest.Timing) + " and perhaps above."
	case isOpen:
		f.Message = "Available. Whether the link has room for 10 bits is not known."
	case fastest != nil:
		f.Message = "Available, with 10 bits a colour up to " + rateName(fastest.Timing) + ", and less colour above."
		f.Advice = c.adviceOnDepth(choices[0].Timing)
	default:
		f.Message, f.Advice = "Available, but not with the full 10 bits a colour.", c.adviceOnDepth(choices[0].Timing)
	}
	return f
}

// runsDeep reports whether the driver says that it sends this mode with 10 bits or more.
func (c *connection) runsDeep(m choice) bool {
	return c.inUse != nil && ModeName(c.inUse.Timing) == ModeName(m.Timing) && c.State.Current.Depth >= 10 && c.shownFormat() == pixel.Format{}
}

func (c *connection) adviceOnDepth(t timing.Timing) string {
	deep := pixel.Format{Encoding: pixel.RGB, Depth: 10}
	brief := c.Chain.Judge(t, check.Options{Encoding: deep.Encoding, BPC: deep.Depth})
	if c.isHeldBack() || c.Target.IsBuiltIn() || brief.Verdict != check.Exceeds {
		return ""
	}
	needed := link.SlowestHDMI(t, deep)
	if c.port() == gpu.DP || c.port() == gpu.MST {
		needed = link.Link{}
		for _, l := range slices.Backward(link.Ladder(link.DisplayPort)) {
			if l.Lanes() == 4 && l.Load(t, deep).Fits() {
				needed = l
			}
		}
	}
	if needed.IsZero() {
		return ""
	}
	return "10 bits at " + rateName(t) + " take " + explain.BoxName(needed) + " all the way."
}

func (c *connection) vrr() *Feature {
	if !c.showsFeatures() || c.Target.EDID.Capabilities.VRR == nil {
		return nil
	}
	monitor, port := c.Target.EDID.Capabilities.VRR, c.port()
	sends := c.traits().On(port).VRR
	speaks := func(source edid.VRRSource) bool { return slices.Contains(monitor.Sources, source) }
	// Range limits alone may be those of a monitor that only takes several fixed rates.
	isStated := slices.ContainsFunc(monitor.Sources, func(s edid.VRRSource) bool { return s != edid.VRRRangeLimits })
	isWrongKind := sends.Value == gpu.FreeSyncOverHDMI && !speaks(edid.VRRFreeSync) || sends.Value == gpu.HDMIForumVRR && !speaks(edid.VRRHDMI)
	switch {
	case c.VRRCapable == link.Yes:
		return c.vrrRange(Available, "Variable refresh is available, from %d to %d Hz.")
	case monitor.MaxHz-monitor.MinHz <= edid.NarrowVRRHz, !isStated && c.Target.IsBuiltIn() && (c.VRRCapable == link.No || sends.Verified() && sends.Value == gpu.NoVRR):
		return nil
	case sends.Verified() && sends.Value == gpu.NoVRR:
		return c.notSent("variable refresh", func(o *gpu.Output) bool { return o.VRR.Value != gpu.NoVRR })
	case sends.Verified() && isWrongKind && sends.Value == gpu.FreeSyncOverHDMI:
		return feature(NotAvailable, "Over HDMI the driver varies the rate only with FreeSync, which this input lacks.", "Look for it in the monitor's menu, or use DisplayPort.")
	case c.VRRCapable == link.No:
		return feature(NotAvailable, "The driver finds no variable refresh on this connection.", "Turn on FreeSync or Adaptive-Sync in the monitor's menu.")
	case !sends.Known() || sends.Value == gpu.NoVRR:
		return c.vrrRange(MayBe, "Variable refresh (%d to %d Hz) may work; this driver is not known.")
	case isWrongKind:
		return c.vrrRange(MayBe, "Variable refresh (%d to %d Hz) may work only over DisplayPort.")
	case port == gpu.Converter:
		return c.vrrRange(MayBe, "Variable refresh from %d to %d Hz works only with some adaptors.")
	case !sends.Verified() || !isStated || c.Target.GPU == nil || !c.Target.GPU.Known():
		return c.vrrRange(MayBe, "Variable refresh should be available, from %d to %d Hz.")
	default:
		return c.vrrRange(Available, "Variable refresh is available, from %d to %d Hz.")
	}
}

// vrrRange fills the range into a message. A rate varies only downwards from that of the mode.
func (c *connection) vrrRange(available Availability, message string) *Feature {
	monitor, f := c.Target.EDID.Capabilities.VRR, feature(available, "", "")
	f.MinHz, f.MaxHz = monitor.MinHz, monitor.MaxHz
	choices := c.nativeChoices()
	if len(choices) > 0 {
		f.MaxHz = min(f.MaxHz, int(choices[0].RefreshHz()+0.5))
	}
	if f.MaxHz <= f.MinHz {
		return feature(NotAvailable, fmt.Sprintf("Variable refresh needs a mode above %d Hz, and this size has none in reach.", f.MinHz), "A faster link or a smaller size would give it.")
	}
	for _, m := range choices {
		if hz := int(m.RefreshHz() + 0.5); available == Available && hz > f.MinHz && hz <= f.MaxHz {
			f.Modes = append(f.Modes, m.Report())
		}
	}
	f.Message = fmt.Sprintf(message, f.MinHz, f.MaxHz)
	return f
}
