package debugfs

import (
	"strings"

	"displayd/internal/kernel/kms"
	"displayd/internal/machine"
	"displayd/internal/video/pixel"
)

// The file "state" is written by __drm_state_dump in Linux's drm_atomic.c: a
// heading for each object, and its values on indented lines.

// maxCRTCs is the width of the kernel's CRTC masks.
const maxCRTCs = 32

type atomicState struct {
	crtcs      []*crtcState
	connectors map[string]*connectorState
}

type crtcState struct {
	name string
	// index is the place in the file, which names the CRTC's folder whatever the driver calls it.
	index           int
	enabled, active bool
	mode            string
}

type connectorState struct {
	crtc string
	// maxDepth is 0 where the connector has no "max bpc" property.
	maxDepth pixel.Depth
	// Only drivers that use the kernel's HDMI helpers, such as vc4, fill these in.
	depth    pixel.Depth
	encoding pixel.Encoding
}

// noCRTC is the CRTC of a connector that is not in use.
const noCRTC = "(null)"

var outputFormats = map[string]pixel.Encoding{
	"RGB": pixel.RGB, "YUV 4:4:4": pixel.YCbCr444, "YUV 4:2:2": pixel.YCbCr422, "YUV 4:2:0": pixel.YCbCr420,
}

// keepModeLines leaves the CRTCs and connectors, and of them only what is
// parsed. The rest is not for every user to see: it has the pointer's position,
// the names of programs, and addresses.
func keepModeLines(text string) string {
	var kept strings.Builder
	wanted := false
	for line := range strings.Lines(text) {
		key, _, indented := splitLine(line)
		if !indented {
			wanted = strings.HasPrefix(key, "crtc[") || strings.HasPrefix(key, "connector[")
		}
		switch key {
		case "enable", "active", "self_refresh_active", "mode", "crtc", "max_requested_bpc", "output_bpc", "output_format":
		default:
			if indented {
				continue
			}
		}
		if wanted {
			kept.WriteString(line)
		}
	}
	return kept.String()
}

// splitLine takes "crtc[80]: pipe A", "\tenable=1" or "\tmode: ..." apart.
func splitLine(line string) (key, value string, indented bool) {
	key = line
	if i := strings.IndexAny(line, "=:"); i >= 0 {
		key, value = line[:i], line[i+1:]
	}
	return strings.TrimSpace(key), strings.TrimSpace(value), strings.IndexAny(line, "\t \r\n") == 0
}

func parseState(text string) atomicState {
	state := atomicState{connectors: map[string]*connectorState{}}
	set := func(string, string) {}
	for line := range strings.Lines(text) {
		switch key, value, indented := splitLine(line); {
		case indented:
			set(key, value)
		case strings.HasPrefix(key, "crtc[") && len(state.crtcs) < maxCRTCs:
			crtc := &crtcState{name: value, index: len(state.crtcs)}
			state.crtcs, set = append(state.crtcs, crtc), crtc.set
		case strings.HasPrefix(key, "connector["):
			connector := &connectorState{}
			state.connectors[value], set = connector, connector.set
		default:
			set = func(string, string) {}
		}
	}
	return state
}

func (c *crtcState) set(key, value string) {
	switch key {
	case "enable":
		c.enabled = value == "1"
	case "active", "self_refresh_active": // a panel that refreshes itself is lit, with its CRTC stopped
		c.active = c.active || value == "1"
	case "mode":
		c.mode = value
	}
}

func (c *connectorState) set(key, value string) {
	switch key {
	case "crtc":
		c.crtc = value
	case "max_requested_bpc":
		c.maxDepth = parseDepth(value)
	case "output_bpc":
		c.depth = parseDepth(value)
	case "output_format":
		c.encoding = outputFormats[value]
	}
}

// inUse returns a connector's mode, or tells that it has none. It does neither if the text does not say.
func (s atomicState) inUse(name string, card Card) (current *machine.ModeInUse, off bool) {
	connector := s.connectors[name]
	if connector == nil || connector.crtc == noCRTC {
		return nil, connector != nil
	}
	for _, crtc := range s.crtcs {
		if crtc.name != connector.crtc {
			continue
		}
		mode, ok := kms.ParsePrintedMode(crtc.mode)
		if !crtc.enabled || !ok {
			return nil, !crtc.enabled && crtc.mode != ""
		}
		current = &machine.ModeInUse{Mode: mode.AsSent().Report(), Time: card.Time, MaxDepth: connector.maxDepth, Blanked: !crtc.active}
		if connector.depth != 0 { // the other drivers leave zeros there, which print as RGB
			current.Depth, current.Encoding = connector.depth, connector.encoding
		} else {
			folder := crtcFolder(crtc.index)
			current.Depth = parseDepth(labelled(card.text(folder, intelDepthFile)+card.text(folder, amdDepthFile), "Current"))
		}
		return current, false
	}
	return nil, false
}
