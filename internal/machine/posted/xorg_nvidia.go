package posted

import (
	"cmp"
	"slices"
	"strings"

	"displayd/internal/edid"
	"displayd/internal/kernel/drm"
	"displayd/internal/support/lazyregexp"
)

// NVIDIA's X driver has a log of its own. It prints an EDID only if that is invalid, or with Option "ModeDebug".
var (
	nvidiaGPU     = lazyregexp.New(`^NVIDIA GPU .* at PCI:(\d+)(?:@(\d+))?:(\d+):(\d+) \((GPU-\d+)\)`)
	nvidiaDisplay = lazyregexp.New(`\b((?:DFP|CRT)-\d{1,2}(?:\.\d{1,2}){0,4})\b\)?(?:: (connected|disconnected|(?:In|Ex)ternal .*))?`)
	// nvidiaPoolMode is a mode that has passed validation.
	nvidiaPoolMode = lazyregexp.New(`^"[^"]*" ?: (\d+) x (\d+) @ ([\d.]+)\S* Hz( Interlace)?.*EDID`)
)

// nvidiaPlace is what the lines of NVIDIA's driver are about.
type nvidiaPlace struct {
	// gpuOf leads from a screen such as "G0" to "GPU-0".
	gpuOf   map[string]string
	display *output
	inEDID  bool
}

func (r *xorgLog) takeNVIDIA(screen, message string) {
	n := &r.nvidia
	if n.inEDID = n.inEDID && (message == "" || n.display.addEDIDRow(message)); n.inEDID {
		return
	}
	gpu := screen
	if !strings.HasPrefix(screen, "GPU") {
		gpu = cmp.Or(n.gpuOf[screen], "GPU-0")
	}
	switch {
	case strings.HasPrefix(message, "NVIDIA GPU "):
		if match := nvidiaGPU().FindStringSubmatch(message); match != nil {
			if n.gpuOf == nil {
				n.gpuOf = map[string]string{}
			}
			n.gpuOf[screen] = match[5]
			r.card("NVIDIA " + match[5]).BusAddress = busAddress(match[2], match[1], match[3], match[4])
		}
	case message == "Raw EDID bytes:" && n.display != nil:
		n.inEDID, n.display.edidRows, n.display.status = true, nil, drm.Connected
	case strings.HasPrefix(message, `"`) && n.display != nil:
		if match := nvidiaPoolMode().FindStringSubmatch(message); match != nil {
			if mode, ok := parseSizeAndRate(match[1]+"x"+match[2], match[3]); ok {
				mode.Interlaced = match[4] != ""
				n.display.addMode(mode)
			}
		}
	case strings.Contains(message, "DFP-") || strings.Contains(message, "CRT-"):
		if match := nvidiaDisplay().FindStringSubmatch(message); match != nil {
			r.takeNVIDIADisplay(r.named("NVIDIA "+gpu, match[1]), match[2], strings.Contains(message, "Modes in ModePool"))
		}
	}
}

func (r *xorgLog) takeNVIDIADisplay(o *output, fact string, beginsPool bool) {
	switch {
	case fact == "disconnected":
		*o = output{name: o.name, status: drm.Disconnected}
		return
	case fact == "connected":
		o.status = drm.Connected
	case strings.HasSuffix(fact, "DisplayPort"):
		o.kind = "DP"
	case strings.HasSuffix(fact, "LVDS"):
		o.kind = "LVDS"
	case beginsPool:
		o.modes = nil
	}
	if o.status != drm.Disconnected {
		r.nvidia.display = o
	}
}

// finishNVIDIA keeps the displays that are connected, since the log does not tell which of the others are sockets.
func (r *xorgLog) finishNVIDIA() {
	for _, c := range r.cards {
		gpu, isNVIDIA := strings.CutPrefix(c.label, "NVIDIA ")
		if !isNVIDIA {
			continue
		}
		for screen, other := range r.nvidia.gpuOf {
			if other == gpu && (c.label == "NVIDIA "+gpu || "NVIDIA "+screen < c.label) {
				c.label = "NVIDIA " + screen
			}
		}
		c.outputs = slices.DeleteFunc(c.outputs, func(o *output) bool { return o.status != drm.Connected })
		for _, o := range c.outputs {
			o.socket, o.rawEDID = o.name, true
			o.kind = cmp.Or(o.kind, o.nvidiaKind())
			if strings.Contains(o.name, ".") {
				o.mst = drm.MSTYes
			}
		}
	}
}

// nvidiaKind tells HDMI from DVI by the monitor, since the log calls both TMDS.
func (o *output) nvidiaKind() string {
	if strings.HasPrefix(o.name, "CRT") {
		return "VGA"
	}
	e := o.edid()
	if decoded, err := edid.Decode(e.data); err == nil && !e.partial && decoded.Capabilities.HDMI == nil {
		return "DVI-D"
	}
	return "HDMI-A"
}
