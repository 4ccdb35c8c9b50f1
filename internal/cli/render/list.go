package render

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"displayd/internal/kernel/drm"
	"displayd/internal/machine"
	"displayd/internal/wire"
)

// inUseColumn is left out of a list that has nothing to put in it.
const inUseColumn = 5

// List prints a row for each connector.
func List(out io.Writer, connectors []*wire.Report) {
	if len(connectors) == 0 {
		fmt.Fprintln(out, "There are no display connectors: no graphics driver with modesetting is loaded.")
		return
	}
	rows := Table{}
	anyInUse := slices.ContainsFunc(connectors, func(c *wire.Report) bool { return c.Current != nil || c.DriverState.Off })
	add := func(cells ...string) {
		if !anyInUse {
			cells = slices.Delete(cells, inUseColumn, inUseColumn+1)
		}
		rows.Add(cells...)
	}
	add("CONNECTOR", "STATUS", "MONITOR", "SIZE", "PREFERRED MODE", "IN USE", "NOTES")
	for _, c := range connectors {
		var monitor, size string
		if c.HasMonitor {
			monitor = c.MonitorName()
		}
		if c.Size != nil {
			size = fmt.Sprintf("%.0f in", c.Size.DiagonalInches())
		}
		add(c.Connector, string(c.Status), monitor, size, preferredText(c), modeInUse(c), strings.Join(listNotes(c), ", "))
	}
	rows.Print(out)
	printGaps(out, connectors)
}

// preferredText gives the whole size of a tiled display, at the rate of its tiles.
func preferredText(c *wire.Report) string {
	if tile := c.Tile; tile != nil {
		for _, mode := range c.Modes {
			if t := mode.Timing(); t.Width == tile.Width && t.Height == tile.Height {
				return fmt.Sprintf("%dx%d", tile.Columns*tile.Width, tile.Rows*tile.Height) + strings.TrimPrefix(t.String(), t.SizeName())
			}
		}
	}
	if len(c.Modes) == 0 {
		return ""
	}
	return c.Modes[0].Timing().String()
}

func listNotes(c *wire.Report) []string {
	var notes []string
	note := func(holds bool, text string) {
		if holds {
			notes = append(notes, text)
		}
	}
	note(c.BuiltIn, "built in")
	note(c.MST == drm.MSTYes, "MST")
	note(c.HDR != nil && (c.HDR.PQ || c.HDR.HLG), "HDR")
	note(c.VRR != nil, "VRR")
	if tile := c.Tile; tile != nil {
		notes = append(notes, fmt.Sprintf("tile %d of %d", tile.Row*tile.Columns+tile.Column+1, tile.Columns*tile.Rows))
	}
	note(c.NonDesktop, "headset")
	note(c.Source == wire.FromConfig, "EDID from config")
	note(c.EDIDError != "", "unreadable EDID")
	note(c.HasMonitor && len(c.EDID) == 0, Either(c.DriverState.Gap == machine.EDIDNotInDump, "EDID not in the dump", "no EDID"))
	if !c.HasMonitor && c.LastSeen != nil {
		notes = append(notes, "last had "+c.LastSeen.Label())
	}
	return notes
}
