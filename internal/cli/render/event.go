package render

import (
	"fmt"
	"io"
	"time"

	"displayd/internal/support/safetext"
	"displayd/internal/wire"
)

// Event prints one change as a line, with the time.
func Event(out io.Writer, event wire.Event) {
	line := JoinGiven("  ", event.Connector, event.Summary)
	if event.Modes > 0 {
		line += " (" + Counted(event.Modes, "mode") + ")"
	}
	fmt.Fprintf(out, "%s  %s\n", time.Now().Format(time.TimeOnly), safetext.Line(line))
}
