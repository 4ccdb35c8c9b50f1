package doctor

import (
	"fmt"
	"slices"
	"strings"

	"displayd/internal/gpu"
)

// Symptom is what a person sees. The zero Symptom is none.
type Symptom string

// SymptomNames lists the symptoms for people.
const SymptomNames = "dark, missing, size, slow, colour, flicker, sound, edges, hdr or vrr"

// ParseSymptom takes any letter case, and "color" too.
func ParseSymptom(name string) (Symptom, error) {
	symptom := Symptom(strings.Replace(strings.ToLower(name), "color", "colour", 1))
	if name != "" && symptom.guesses() == nil {
		return "", fmt.Errorf("unknown symptom %q: name %s", name, SymptomNames)
	}
	return symptom, nil
}

// guesses returns the causes of a symptom that no file proves, likeliest first. Each keeps to the machines that it fits.
func (s Symptom) guesses() []Rule {
	switch s {
	case "dark":
		return []Rule{
			onSocket("forced-off", forcedOff), onMonitor("deep-colour", deepColour), onMonitor("wrong-input", wrongInput),
			onMonitor("weak-cable", weakCable), onMonitor("backlight", backlight), onMonitor("self-refresh", selfRefresh),
			onMonitor("deep-sleep", deepSleep), onMachine("unseen-monitor", unseenWhileNoneIsSeen), onMonitor("virtual-display", darkVirtualDisplay),
		}
	case "missing":
		return []Rule{
			onSocket("forced-off", forcedOff), onMachine("no-socket", noSocket), onMachine("wrong-input", unplugged), onMachine("usb-c", usbCWithoutVideo),
			onMachine("other-gpu", otherGPU), onMachine("dock", missingOnDock), onMachine("unseen-monitor", unseenMonitor),
		}
	case "size":
		return []Rule{
			onMonitor("virtual-display", smallVirtualDisplay), onMonitor("forced-mode", forcedMode), onMachine("scale", scale),
			onMachine("mirrored", mirrored), onMonitor("adaptor", slowAdaptor),
		}
	case "slow":
		return []Rule{
			onMonitor("virtual-display", slowWithoutGPU), onMonitor("dock", slowOnDock), onMonitor("monitor-menu", slowInput),
			onMonitor("adaptor", slowAdaptor, HeldBack), onMonitor("power-saving", slowPanel), onMonitor("self-refresh", selfRefresh),
		}
	case "colour":
		return []Rule{
			onMonitor("limited-range", limitedRange), onMonitor("ycbcr", prefersYCbCr), onMonitor("monitor-menu", pictureSettings),
			onMonitor("power-saving", palePanel), onMonitor("hdr-on", paleInHDR), onMachine("night-light", nightLight),
		}
	case "flicker":
		return []Rule{
			onMonitor("self-refresh", selfRefresh), onMonitor("vrr-on", flickerInVRR), onMonitor("weak-cable", weakCable),
			onMonitor("dock", flickerOnDock), onMonitor("backlight", pulsingBacklight),
		}
	case "sound":
		return []Rule{
			onMachine("no-sound-card", noSoundCard), onMonitor("no-audio", takesNoSound), onMonitor("sound-output", soundOutput), onMachine("no-socket", noMonitorForSound),
		}
	case "edges":
		return []Rule{onMonitor("overscan", overscan), onMonitor("underscan", underscan), onMonitor("auto-adjust", autoAdjust), onMachine("scale", zoomed)}
	case "hdr":
		return []Rule{onMonitor("monitor-menu", hdrNotStated), onMonitor("desktop", hdrInDesktop, NoHDR), onMonitor("adaptor", hdrThroughAdaptor, NoHDR)}
	case "vrr":
		return []Rule{onMonitor("monitor-menu", vrrNotStated), onMonitor("desktop", vrrInDesktop, NoVRR), onMonitor("range", vrrOutOfRange, NoVRR)}
	default:
		return nil
	}
}

func onMachine(code Code, guess func(*examination) []Finding) Rule {
	return Rule{Code: code, onMachine: guess}
}

func onSocket(code Code, guess func(*connection) []Finding) Rule {
	return Rule{Code: code, onConnector: guess}
}

// onMonitor passes over what nobody looks at: a ghost, a headset, a second tile, and a panel under a closed lid.
func onMonitor(code Code, guess func(*connection) []Finding, hiddenBy ...Code) Rule {
	return Rule{Code: code, Needs: AMonitor, HiddenBy: hiddenBy, onConnector: func(c *connection) []Finding {
		if !c.isRealMonitor() || c.isHeadset() || !isFirstTile(&c.Target) || c.isMeantToBeOff() {
			return nil
		}
		return guess(c)
	}}
}

// try returns one thing to try.
func try(cause, step string, actions ...Action) []Finding {
	return found(Info, cause, advise(step), actions...)
}

// thingsToTry runs after the rules. What several monitors would be told alike is said once, of no connector.
func (e *examination) thingsToTry(symptom Symptom, only string) (things []Finding) {
	if slices.ContainsFunc(e.findings, func(f Finding) bool { return f.Code == NoDriver && f.Severity == Error }) {
		return nil // that explains every symptom
	}
	for _, rule := range symptom.guesses() {
		guessed, _ := rule.run(e)
		for _, f := range guessed {
			if only != "" && f.Connector != "" && f.Connector != only || slices.ContainsFunc(e.findings, func(cause Finding) bool {
				return rule.hides(e, &cause, &f) || cause.Code == NoMonitor && len(f.Actions) > 0 && slices.Equal(cause.Actions, f.Actions)
			}) {
				continue
			}
			i := slices.IndexFunc(things, func(other Finding) bool {
				return other.Message == f.Message && other.Advice == f.Advice && other.Command == f.Command && slices.Equal(other.Actions, f.Actions)
			})
			if i < 0 {
				things = append(things, f)
			} else {
				things[i].Connector = ""
			}
		}
	}
	return things
}

func (c *connection) isPanel() bool { return c.Target.IsBuiltIn() }

func (c *connection) isVirtual() bool { return c.traits().Kind == gpu.Virtual }

func (c *connection) isDisplayLink() bool { return c.traits().Kind == gpu.USB }

// endsInHDMI is also true behind an adaptor from DisplayPort.
func (c *connection) endsInHDMI() bool {
	return c.isSocket() && (c.Target.IsHDMI() || c.Target.EDID != nil && c.Target.EDID.Capabilities.HDMI != nil)
}

func (e *examination) any(is func(*connection) bool) bool {
	return slices.ContainsFunc(e.monitors(), is)
}

// isRaspberryPi goes by the device tree, which names Broadcom's BCM2835, 2711 or 2712.
func (e *examination) isRaspberryPi() bool {
	return slices.ContainsFunc(e.connections, func(c *connection) bool { return strings.Contains(c.Reading.Compatible, "brcm,bcm2") })
}
