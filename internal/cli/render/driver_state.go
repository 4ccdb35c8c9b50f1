package render

import (
	"fmt"
	"io"
	"slices"
	"time"

	"displayd/internal/machine"
	"displayd/internal/video/link"
	"displayd/internal/wire"
)

// modeInUse is empty if it is not known.
func modeInUse(c *wire.Report) string {
	if c.Current == nil {
		return Either(c.DriverState.Off, "none", "")
	}
	return c.Current.Mode.Timing().String() + Either(c.Current.Probed, " (when probed)", "")
}

func addDriverFacts(facts *Table, c *wire.Report) {
	state := c.DriverState
	facts.AddFact("In use", JoinGiven(", ", modeInUse(c), currentDetails(c.Current)))
	if !state.Link.IsZero() {
		facts.Add(Either(state.MST, "Link to hub", "Link"), JoinGiven(", ",
			Either(state.Forced, "forced to ", "up to ")+state.Link.String(),
			Either(state.Trained.IsZero(), "", "now "+state.Trained.String()),
			Either(state.DSC == link.Unknown, "", Either(state.DSC == link.Yes, "DSC", "no DSC"))))
	}
	if state.Gap != machine.NotRead {
		facts.AddFact("Not seen", gapText(state.Gap))
	}
}

func currentDetails(current *machine.ModeInUse) string {
	if current == nil {
		return ""
	}
	return JoinGiven(", ", current.Mode.PixelClock.String(),
		Either(current.Depth == 0, "", JoinGiven(" ", fmt.Sprintf("%d-bit", current.Depth), current.Encoding.Label())),
		Either(current.DSC == link.Yes, "compressed", ""), Either(current.Blanked, "blanked", ""),
		Either(current.Probed, "read "+current.Time.Local().Format(time.DateTime), ""))
}

func gapText(gap machine.Gap) string {
	return gap.Reason() + Either(gap.Advice() == "", "", "; try: "+gap.Advice())
}

// printGaps gives each reason once why a monitor's mode in use is missing.
func printGaps(out io.Writer, connectors []*wire.Report) {
	told := []machine.Gap{"", machine.NotRead}
	for _, c := range connectors {
		if gap := c.DriverState.Gap; c.HasMonitor && modeInUse(c) == "" && !slices.Contains(told, gap) {
			told = append(told, gap)
			fmt.Fprintf(out, "\nThe mode in use on %s is not known: %s\n", c.Connector, gapText(gap))
		}
	}
}
