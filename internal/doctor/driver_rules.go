package doctor

import (
	"slices"
	"strings"

	"displayd/internal/explain"
	"displayd/internal/gpu"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/linux"
	"displayd/internal/machine"
)

const withoutADriver = "Without one, the screen keeps the size that it had at power-on, and no second monitor works."

func addParameter(p linux.Parameter) Action {
	return Action{Kind: KernelParameter, Parameter: p.String()}
}

func removeParameter(p linux.Parameter) Action {
	return Action{Kind: RemoveKernelParameter, Parameter: p.String()}
}

func noDriver(e *examination) (findings []Finding) {
	gpus := slices.Clone(e.GPUs)
	slices.SortStableFunc(gpus, func(a, b machine.GPU) int { return compareBools(b.Boot, a.Boot) })
	for _, g := range gpus {
		var next []Finding
		switch traits := gpu.TraitsOf(g.Driver, e.Kernel); {
		case g.RenderOnly:
		case isUnbound(g):
			next = e.unboundGPU(g, len(findings) == 0)
		case traits.KMSOn.Exists():
			next = e.withoutKMS(g, traits.KMSOn)
		}
		// One parameter, such as nomodeset, stops every GPU.
		if len(next) > 0 && !slices.ContainsFunc(findings, func(f Finding) bool { return len(f.Actions) > 0 && slices.Equal(f.Actions, next[0].Actions) }) {
			findings = append(findings, next...)
		}
	}
	if len(findings) == 0 {
		findings = e.onlyFirmware()
	}
	for i := range findings {
		findings[i].explains = e.firmwareCards()
	}
	return append(findings, e.idleDisplayLink()...)
}

func isUnbound(g machine.GPU) bool { return g.Driver == "" && g.Card == "" }

func (e *examination) showsRealMonitor() bool {
	return slices.ContainsFunc(e.connections, (*connection).isRealMonitor)
}

func (e *examination) firmwareCards() (cards []string) {
	for _, c := range e.connections {
		if c.traits().Kind == gpu.Firmware {
			cards = append(cards, c.Target.Card)
		}
	}
	return cards
}

func (e *examination) nameOfGPU(g machine.GPU) string {
	if name := gpu.Identify(g.Device, e.Kernel).Name; name != "" {
		return "The GPU (" + name + ")"
	}
	return "The GPU"
}

func (e *examination) unboundGPU(g machine.GPU, isFirst bool) []Finding {
	modules := gpu.ModulesFor(g.PCI.Vendor)
	traitsOf := func(module string) gpu.Traits { return gpu.TraitsOf(module, e.Kernel) }
	if slices.ContainsFunc(modules, func(m string) bool { return traitsOf(m).Kind == gpu.BMC }) {
		return nil // a server's console does well without
	}
	hasDrivenSockets := slices.ContainsFunc(e.connections, (*connection).isSocket)
	severity, message, lead := Error, e.nameOfGPU(g)+" has no driver. "+withoutADriver, ""
	if e.showsRealMonitor() || !isFirst || !g.Boot && hasDrivenSockets {
		severity, lead = Info, "That may be meant, to save power. If a monitor is missing: "
		message = strings.Replace(e.nameOfGPU(g), "The GPU", "Another GPU", 1) + " has no driver, so any socket that is wired to it stays dark."
	}

	blockers := e.blockers(modules)
	var words []string
	var actions []Action
	for _, p := range blockers {
		words, actions = append(words, p.String()), append(actions, removeParameter(p))
	}
	// The maker's own driver keeps the kernel's out on purpose, so the fault is more likely that it did not start itself.
	ownDriver := slices.IndexFunc(modules, func(m string) bool { return traitsOf(m).OutOfTree && len(e.blockers([]string{m})) == 0 })
	step := advise("Remove " + list(words) + " from the kernel's parameters. It is often left over from an installation.")
	if len(blockers) > 0 {
		message += " Linux was started with " + list(words) + ", which keeps a driver for it from starting."
	}
	switch {
	case ownDriver >= 0:
		step.Advice = "Install the " + modules[ownDriver] + " driver again: each new kernel needs it built, and Secure Boot needs it signed."
		if severity == Info {
			step.Advice = "Switch a laptop from integrated to hybrid graphics. Or " + lowerFirst(step.Advice)
		}
		if len(blockers) > 0 {
			step.Advice += " To use Linux's own driver instead, remove " + list(words) + " from the kernel's parameters."
		}
		actions = nil
	case len(blockers) == 0:
		step = e.stepForUnexplainedGPU(modules)
	}
	if lead != "" {
		step.Advice = lead + lowerFirst(step.Advice)
	}
	return found(severity, message, step, actions...)
}

func lowerFirst(sentence string) string { return strings.ToLower(sentence[:1]) + sentence[1:] }

// blockers returns the kernel parameters that keep any of these modules from driving a display.
func (e *examination) blockers(modules []string) (blockers []linux.Parameter) {
	for _, p := range e.Kernel.CommandLine {
		module, setting, _ := strings.Cut(p.Name, ".")
		if p.Name == "nomodeset" || slices.Contains(modules, module) && setting == "modeset" && p.Value == "0" {
			blockers = append(blockers, p)
		} else if listed := p.Blacklists(modules); len(listed) > 0 {
			blockers = append(blockers, linux.Parameter{Name: p.Name, Value: strings.Join(listed, ",")})
		}
	}
	return blockers
}

func (e *examination) stepForUnexplainedGPU(modules []string) explain.Step {
	return explain.Step{
		Advice: "Install a newer kernel and the newest linux-firmware: the GPU may be too new for " + strings.TrimSpace("Linux "+e.Kernel.String()) +
			". A file in /etc/modprobe.d may also keep its driver out. The kernel's log says more.",
		Command: "sudo dmesg | grep -iE '" + strings.Join(append(slices.Clip(modules), "drm", "firmware"), "|") + "'",
	}
}

// withoutKMS is for a driver that can be loaded and still show no connector. X11 then works as ever.
func (e *examination) withoutKMS(g machine.GPU, kmsOn gpu.Switch) []Finding {
	_, isShown := e.Kernel.Parameter(kmsOn.Name)
	if kmsOn.IsSet(e.Kernel) || !isShown && e.showsRealMonitor() || e.Origin.IsDump() ||
		e.hasConnectors(g) {
		return nil
	}
	cause := "most likely because"
	if isShown {
		cause = "because"
	}
	on := kmsOn.Parameter(e.Kernel)
	return found(Info,
		e.nameOfGPU(g)+" shows Linux no monitors, "+cause+" its driver's modeset option is off. X11 can work like that, but a Wayland desktop is stuck at one small size or misses monitors, and displayd cannot see them.",
		advise("Unless all is well under X11, add the kernel parameter "+on.String()+"."), addParameter(on))
}

// onlyFirmware is for a machine whose GPU cannot be seen, as on a board with no PCI or in an old capture.
func (e *examination) onlyFirmware() []Finding {
	// The names of efifb, vesafb and simplefb, which make no DRM card.
	hasOldFramebuffer := slices.ContainsFunc(e.Framebuffers, func(name string) bool { return slices.Contains([]string{"EFI VGA", "VESA VGA", "simple"}, name) })
	isExplained := slices.ContainsFunc(e.GPUs, func(g machine.GPU) bool {
		return isUnbound(g) && !g.RenderOnly || g.Boot && gpu.TraitsOf(g.Driver, e.Kernel).Kind != gpu.Firmware
	})
	if len(e.firmwareCards()) == 0 && !hasOldFramebuffer || isExplained || e.showsRealMonitor() || len(e.emptySockets()) > 0 {
		return nil
	}
	const message = "No graphics driver shows a picture. " + withoutADriver
	if blockers := e.blockers(nil); len(blockers) > 0 {
		return found(Error, message+" Linux was started with nomodeset, which keeps them all from starting.",
			advise("Remove nomodeset from the kernel's parameters."), removeParameter(blockers[0]))
	}
	return found(Warning, message, e.stepForUnexplainedGPU(nil))
}

func (e *examination) idleDisplayLink() []Finding {
	// DisplayLink's service holds a device through usbfs, which shows as its driver.
	i := slices.IndexFunc(e.DisplayLinks, func(d machine.DisplayLink) bool { return d.Driver == "" })
	isUSB := func(c *connection) bool { return c.traits().Kind == gpu.USB }
	if i < 0 || slices.ContainsFunc(e.monitors(), isUSB) {
		return nil
	}
	const message = "A DisplayLink dock or adaptor is plugged in and has no driver, so its monitors stay dark."
	switch {
	case e.DisplayLinks[i].Protocol == 0:
		return found(Warning, message, explain.Step{Advice: "Load Linux's udl driver. DisplayLink's installer may have kept it out, in /etc/modprobe.d.", Command: "sudo modprobe udl"})
	case slices.ContainsFunc(e.connections, isUSB):
		return found(Warning, message+" Its evdi module is there, but DisplayLink's service has not taken the device.",
			advise("Start that service (displaylink-driver or displaylink), and plug the dock in again."))
	default:
		return found(Warning, message, explain.Step{
			Advice:  "Install DisplayLink's software with its evdi module. If it worked before an update, evdi was not built for this kernel or Secure Boot refuses it, which this will show.",
			Command: "sudo modprobe evdi",
		})
	}
}

func ghostMonitor(e *examination) (findings []Finding) {
	// Where the firmware's GPU has no driver, its framebuffer is a real monitor.
	driven := slices.IndexFunc(e.connections, func(c *connection) bool {
		return c.isRealMonitor() && c.traits().Kind != gpu.USB && !slices.ContainsFunc(e.GPUs, func(g machine.GPU) bool { return g.Boot && !e.hasConnectors(g) })
	})
	for _, c := range e.connections {
		if driven < 0 || c.traits().Kind != gpu.Firmware || c.Reading.Status == drm.Disconnected {
			continue
		}
		step, actions := advise("Turn it off in the display settings."), []Action(nil)
		if on := e.connections[driven].traits().ConsoleOn; on.Exists() && !on.IsSet(e.Kernel) {
			step = advise("Turn it off in the display settings. To be rid of it, add the kernel parameter " + on.Parameter(e.Kernel).String() + ".")
			actions = []Action{addParameter(on.Parameter(e.Kernel))}
		}
		ghost := found(Warning, "This is no real monitor. It is the picture from power-on, which the graphics driver did not take over, and windows can get lost on it.", step, actions...)
		ghost[0].Connector = c.Connector
		findings = append(findings, ghost...)
	}
	return findings
}

func (e *examination) hasConnectors(g machine.GPU) bool {
	return slices.ContainsFunc(e.connections, func(c *connection) bool { return c.Target.Card == g.Card })
}
