package render

import (
	"fmt"
	"io"
	"strings"

	"displayd/internal/diff"
)

var changeLabels = map[diff.What]string{
	diff.Kernel: "Kernel", diff.GPU: "GPU", diff.Driver: "Driver", diff.Parameter: "Parameter", diff.Monitor: "Monitor", diff.Connector: "Moved",
	diff.EDID: "EDID", diff.Link: "Link", diff.Modes: "Modes", diff.ModeInUse: "In use", diff.Finding: "Finding",
}

// Changes prints a line for each change.
func Changes(out io.Writer, changes []diff.Change) {
	if len(changes) == 0 {
		fmt.Fprintln(out, "Nothing that both show has changed.")
		return
	}
	var table Table
	for _, c := range changes {
		subject := JoinGiven(" ", c.Connector, c.Field)
		switch c.What {
		case diff.Parameter:
			subject = ""
		case diff.Connector:
			subject = c.Field
		}
		table.Add(changeLabels[c.What], JoinGiven(": ", subject, changeText(c)))
	}
	table.Print(out)
}

func changeText(c diff.Change) string {
	switch {
	case c.What == diff.Modes || c.What == diff.EDID && c.Field == "modes":
		return JoinGiven("; ", someModes("lost", c.Before), someModes("gained", c.After))
	case c.What == diff.Finding:
		return Either(c.Before == "", "new: ", "gone: ") + c.Before + c.After
	case c.What == diff.EDID || c.Before != "" && c.After != "":
		return Either(c.Before == "", "none", c.Before) + " -> " + Either(c.After == "", "none", c.After)
	case c.Before == "":
		return "added " + c.After
	default:
		return "removed " + c.Before
	}
}

// someModes shortens a list that runs from the best mode down.
func someModes(verb, list string) string {
	const most = 4
	names := strings.Split(list, ", ")
	switch {
	case list == "":
		return ""
	case len(names) > most+1:
		return fmt.Sprintf("%s %s and %d more", verb, strings.Join(names[:most], ", "), len(names)-most)
	default:
		return verb + " " + list
	}
}
