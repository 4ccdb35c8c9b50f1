package desktop

import (
	"bytes"
	"context"
	"encoding/hex"
	"fmt"
	"os/exec"
	"slices"
	"strings"

	"displayd/internal/support/safetext"
)

// xOutput is a connected output of the X server.
type xOutput struct {
	name string
	edid []byte
}

func askX(ctx context.Context) []xOutput {
	// Without --current, X would probe every port.
	text, err := exec.CommandContext(ctx, "xrandr", "--current", "--props").Output()
	if err != nil {
		return nil
	}
	return parseXrandr(string(text))
}

func parseXrandr(text string) (outputs []xOutput) {
	connected, inEDID := false, false
	for line := range strings.Lines(text) {
		words := strings.Fields(line)
		data, err := hex.DecodeString(strings.TrimSpace(line))
		switch {
		case len(words) > 1 && line[0] != ' ' && line[0] != '\t':
			if connected, inEDID = words[1] == "connected", false; connected {
				outputs = append(outputs, xOutput{name: words[0]})
			}
		case inEDID && err == nil:
			last := &outputs[len(outputs)-1]
			last.edid = append(last.edid, data...)
		default:
			inEDID = connected && slices.Equal(words, []string{"EDID:"})
		}
	}
	return outputs
}

// xName returns a shell word for X's name of a monitor, or "". A guess could reach another
// monitor: NVIDIA's X driver has a DP-1 too, and amdgpu's HDMI-A-1 is the kernel's HDMI-A-2.
func (s *Session) xName(m *Monitor) string {
	hasItsEDID := func(edid []byte) bool {
		const baseBlock = 128 // X may keep no more
		return bytes.Equal(edid[:min(baseBlock, len(edid))], m.EDID[:min(baseBlock, len(m.EDID))])
	}
	var alike []string
	for _, output := range s.x11 {
		if hasItsEDID(output.edid) {
			alike = append(alike, output.name)
		}
	}
	// X may list only the twin, as when it does not use this monitor's GPU.
	hasTwin := slices.ContainsFunc(s.Monitors, func(other *Monitor) bool { return other != m && hasItsEDID(other.EDID) })
	onOneCard := !slices.ContainsFunc(s.Monitors, func(other *Monitor) bool { return other.Card != m.Card })
	namedByModesetting := !m.OnDock && !slices.ContainsFunc(s.Monitors, func(other *Monitor) bool { return other.OwnXNames })
	switch {
	case m.XName != "":
		return safetext.ShellWord(m.XName)
	case len(alike) == 1 && len(m.EDID) > 0 && !hasTwin:
		return safetext.ShellWord(alike[0])
	case namedByModesetting && (s.x11 == nil && onOneCard || slices.Contains(alike, m.GNOMEName())):
		return m.GNOMEName()
	case len(s.Monitors) == 1:
		return `"$(xrandr --current | awk '/ connected/ {print $1; exit}')"`
	default:
		return ""
	}
}

func spellXrandr(s *Session, c *Change) string {
	name := s.xName(c.Monitor)
	if name == "" {
		return ""
	}
	return xrandr(name, c)
}

func xrandr(name string, c *Change) string {
	command := "xrandr --output " + name
	switch {
	case c.FullRange:
		return command + " --set 'Broadcast RGB' Full"
	case c.MaxDepth > 0:
		return fmt.Sprintf("%s --set 'max bpc' %d", command, c.MaxDepth)
	default: // xrandr takes the nearest rate
		return fmt.Sprintf("%s --mode %s --rate %s", command, c.Mode.SizeName(), strings.TrimSuffix(fmt.Sprintf("%.3f", c.Mode.RefreshHz()), ".000"))
	}
}

func findXName(c *Change) string {
	return "X has its own name for " + c.Monitor.Name + ", which xrandr lists. With that name, run: " + xrandr("NAME", c)
}
