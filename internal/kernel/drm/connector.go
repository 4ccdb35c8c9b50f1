package drm

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"displayd/internal/kernel/sysfile"
	"displayd/internal/support/safetext"
)

// Status is the kernel's last known state of a connector.
type Status string

// A connector that nobody has probed yet is Unknown, even with a monitor on it.
const (
	Connected    Status = "connected"
	Disconnected Status = "disconnected"
	Unknown      Status = "unknown"
)

// MST says whether a connector is a port of a DisplayPort dock or chain.
type MST string

// It is MSTUnknown where the driver gives a DisplayPort connector no AUX node.
const (
	MSTYes     MST = "yes"
	MSTNo      MST = "no"
	MSTUnknown MST = "unknown"
)

// Connector is one reading of a connector's folder.
type Connector struct {
	Key
	Device
	Status Status
	// ID is the number in a uevent's CONNECTOR=, or 0 before Linux 6.5.
	ID  uint32
	MST MST
	// AuxNode is the name of the connector's node under /dev, if it has one.
	AuxNode string
	// EDID and the modes are empty while disconnected, whatever is left in sysfs.
	EDID []byte
	// Modes are the sizes that the kernel offers, such as "1920x1080i", each once.
	Modes []string
	// ModeLines has every line of the modes file, in order: one for each mode.
	ModeLines []string
	// Console is the size of the card's framebuffer console, or zero. While only
	// the console probes, the kernel leaves out modes that are larger.
	Console Size
	// Fault tells of files that exist but could not be read.
	Fault error
}

// Equal tells whether two readings found the same.
func (c Connector) Equal(other Connector) bool {
	return c.Key == other.Key && c.Device == other.Device && c.Status == other.Status &&
		c.ID == other.ID && c.MST == other.MST && c.AuxNode == other.AuxNode &&
		string(c.EDID) == string(other.EDID) && slices.Equal(c.Modes, other.Modes) &&
		slices.Equal(c.ModeLines, other.ModeLines) && c.Console == other.Console &&
		(c.Fault == nil) == (other.Fault == nil)
}

// ListsBeyondConsole tells whether the kernel lists a size larger than the console's.
func (c Connector) ListsBeyondConsole() bool {
	return c.Console.Width > 0 && slices.ContainsFunc(c.Modes, func(name string) bool {
		var width, height int
		_, _ = fmt.Sscanf(name, "%dx%d", &width, &height) // a name such as "NTSC" has no size
		return width > c.Console.Width || height > c.Console.Height
	})
}

// ReadConnector reads one connector, and tells whether it still exists. Like
// ReadCard, it can block.
func (s Sysfs) ReadConnector(key Key) (connector Connector, exists bool) {
	return s.readConnector(key, s.readCardFacts(key.Card, cardFacts{}))
}

func (s Sysfs) readConnector(key Key, facts cardFacts) (connector Connector, exists bool) {
	folder := s.entry(key.String())
	status, err := folder.Read("status")
	if sysfile.IsGone(err) && !folder.Has(".") {
		return Connector{}, false
	}
	connector = Connector{Key: key, Device: facts.device, Console: facts.console, Status: parseStatus(status), MST: MSTNo}
	connector.noteFault(err)
	if id, err := strconv.ParseUint(folder.Word("connector_id"), 10, 32); err == nil {
		connector.ID = uint32(id)
	}
	if kind := key.Type(); kind == "DP" || kind == "eDP" {
		connector.readAux(folder)
	}
	if connector.Status != Disconnected {
		connector.EDID, err = folder.Read("edid")
		connector.noteFault(err)
		modes, err := folder.Read("modes")
		connector.noteFault(err)
		connector.ModeLines, connector.Modes = parseModes(modes)
	}
	return connector, true
}

func (c *Connector) noteFault(err error) {
	if err != nil && !sysfile.IsGone(err) {
		c.Fault = errors.Join(c.Fault, err)
	}
}

func (c *Connector) readAux(folder sysfile.Folder) {
	children, _ := folder.Names(".") // an unreadable folder shows in the files that matter more
	for _, child := range children {
		if strings.HasPrefix(child, "drm_dp_aux") {
			c.AuxNode = safetext.Line(child)
			if folder.Word(child+"/name") == "DPMST" {
				c.MST = MSTYes
			}
			return
		}
	}
	if !c.BuiltIn() {
		c.MST = MSTUnknown
	}
}

func parseStatus(text []byte) Status {
	switch status := Status(strings.TrimSpace(string(text))); status {
	case Connected, Disconnected:
		return status
	default:
		return Unknown
	}
}

func parseModes(text []byte) (lines, sizes []string) {
	if lines = strings.Fields(string(text)); len(lines) == 0 {
		return nil, nil
	}
	for i := range lines {
		if lines[i] = safetext.Line(lines[i]); !slices.Contains(sizes, lines[i]) {
			sizes = append(sizes, lines[i])
		}
	}
	return lines, sizes
}
