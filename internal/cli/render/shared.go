package render

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"displayd/internal/explain"
	"displayd/internal/support/safetext"
)

// Shared prints the verdict on the streams of a dock.
func Shared(out io.Writer, result explain.SharedAnswer) {
	fmt.Fprintf(out, "%s\n\n", safetext.Line(result.Summary))
	printStep(out, result.Step, flagHint(result.Reasons))
	streams := streamTable(result.Streams)
	streams.Add("Total", "", "", result.Need.String(), strconv.Itoa(int(result.PBN)), slotsText(result.Slots))
	if !result.Link.IsZero() {
		streams.Add("Link", result.Link.String(), "", result.Capacity.String(), strconv.Itoa(int(result.PBNAvailable)), strconv.Itoa(result.SlotsAvailable))
	}
	streams.Print(out)

	fmt.Fprintln(out)
	facts := Table{}
	facts.Add("Verdict", string(result.Verdict))
	facts.AddFact("Slowest link", slowestText(result.MinimumLink, result.MinimumFourLaneLink))
	facts.AddFact("Not known", unverifiedText(result.Unverified))
	facts.Print(out)
	printNotes(out, result.Notes)

	if len(result.Suggestion) == 0 {
		return
	}
	slots, words := 0, make([]string, len(result.Suggestion))
	for i, stream := range result.Suggestion {
		slots, words[i] = slots+stream.Slots, safetext.ShellWord(stream.Stream)
	}
	fmt.Fprintf(out, "\nThis gives up least, and takes %d of the %d slots:\n", slots, result.SlotsAvailable)
	suggestion := streamTable(result.Suggestion)
	suggestion.Indent = "  "
	suggestion.Print(out)
	fmt.Fprintln(out, "  As streams:", safetext.Line(strings.Join(words, " ")))
}

// slotsText has no count to give where the link is not known.
func slotsText(slots int) string { return Either(slots == 0, "-", strconv.Itoa(slots)) }

func streamTable(streams []explain.Stream) Table {
	rows := Table{}
	rows.Add("STREAM", "MODE", "FORMAT", "RATE", "PBN", "SLOTS")
	for i, stream := range streams {
		format, remark := stream.String(), stream.Refusal
		if stream.DSCBPP > 0 {
			format += fmt.Sprintf(", DSC at %g bpp", stream.DSCBPP)
		}
		for j, change := range stream.Changes {
			remark += Either(j == 0, "changed: ", ", ") + string(change)
		}
		rows.Add(Either(stream.Connector == "", strconv.Itoa(i+1), stream.Connector), stream.Mode.Timing().String(), format,
			stream.Need.String(), strconv.Itoa(int(stream.PBN)), slotsText(stream.Slots), remark)
	}
	return rows
}
