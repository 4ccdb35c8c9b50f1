package render

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"displayd/internal/check"
	"displayd/internal/explain"
	"displayd/internal/support/safetext"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
)

// Check writes an answer for people: the sentence, the next step, the facts, the limits and the alternatives.
func Check(out io.Writer, answer explain.Answer) {
	fmt.Fprintf(out, "%s\n\n", safetext.Line(answer.Summary))
	printStep(out, answer.Step, flagHint(answer.Reasons))
	facts := Table{}
	facts.Add("Verdict", string(answer.Verdict))
	facts.Add("Timing", answer.Mode.PixelClock.String()+", "+answer.ModeSource.Description())
	facts.Add("Data rate", answer.Rate.String())
	facts.AddFact("Listed", listedText(answer))
	facts.AddFact("Slowest link", minimumLinkText(answer))
	if answer.Verdict.Refuses() || answer.Verdict != check.Unknown && answer.LoadPercent >= check.TightPercent {
		facts.AddFact("Bottleneck", string(answer.Bottleneck))
	}
	facts.AddFact("Not known", unverifiedText(answer.Unverified))
	facts.Print(out)
	printLimits(out, answer.Limits)
	printNotes(out, answer.Notes)
	printAlternatives(out, answer.Alternatives)
}

func printStep(out io.Writer, step explain.Step, hint string) {
	if text := JoinGiven(" ", step.Advice, hint); text != "" {
		fmt.Fprintln(out, safetext.Line(text))
		if step.Command != "" {
			fmt.Fprintln(out, " ", safetext.Line(step.Command))
		}
		fmt.Fprintln(out)
	}
}

// flagHint names the flag that goes with the advice, which itself names none.
func flagHint(reasons []explain.Reason) string {
	for _, reason := range reasons {
		switch reason.Code {
		case check.DSCUnknown, check.DSCWouldFit:
			return "To assume DSC, add --dsc."
		case check.NothingToJudge, check.LinkUnknown, check.DockLinkUnknown, check.AdaptorUnknown, check.NotOneLink, check.FRLUnknown, check.TunnelUnknown:
			return "To assume a link, add --link."
		}
	}
	return ""
}

func listedText(answer explain.Answer) string {
	var facts []string
	if lists := answer.MonitorLists; lists != nil {
		facts = append(facts, "the monitor "+Either(*lists, "lists", "does not list")+" this mode")
	}
	switch {
	case answer.OffersMode != nil:
		facts = append(facts, "the driver "+Either(*answer.OffersMode, "offers", "does not offer")+" it")
	case answer.OffersSize != nil:
		facts = append(facts, "the driver "+Either(*answer.OffersSize, "offers", "does not offer")+" this size")
	}
	return strings.Join(facts, "; ")
}

func minimumLinkText(answer explain.Answer) string {
	text := slowestText(answer.MinimumLink, answer.MinimumFourLaneLink)
	if !answer.MinimumDSCLink.IsZero() {
		text = cmp.Or(text, "none uncompressed") + "; " + explain.DSCLinkName(answer.MinimumDSCLink)
	}
	return text
}

// slowestText leads with the link on four lanes, which is what cables and sockets are sold by.
func slowestText(slowest, onFourLanes link.Link) string {
	if onFourLanes.IsZero() {
		return explain.LinkName(slowest)
	}
	return explain.LinkName(onFourLanes) + ", or " + slowest.String() + " on fewer lanes"
}

func unverifiedText(open []check.Unverified) string {
	labels := make([]string, len(open))
	for i, what := range open {
		labels[i] = explain.UnverifiedLabel(what)
	}
	return strings.Join(labels, "; ")
}

func printLimits(out io.Writer, limits []explain.Limit) {
	if len(limits) == 0 {
		return
	}
	rows := Table{Indent: "  "}
	for _, limit := range limits {
		what := limit.Detail
		if !limit.Link.IsZero() {
			what = linkText(limit.Link)
		}
		rows.Add(string(limit.Part), what, string(limit.Origin), percentText(limit.LoadPercent), Either(limit.Exceeded, "not met", ""))
	}
	fmt.Fprintln(out, "\nKnown limits:")
	rows.Print(out)
}

func printNotes(out io.Writer, notes []string) {
	if len(notes) > 0 {
		fmt.Fprintln(out)
	}
	for _, note := range notes {
		fmt.Fprintln(out, "Note:", safetext.Line(note))
	}
}

func printAlternatives(out io.Writer, alternatives []explain.Alternative) {
	if len(alternatives) == 0 {
		return
	}
	rows := Table{Indent: "  "}
	for _, alternative := range alternatives {
		load := percentText(alternative.LoadPercent)
		switch alternative.Verdict {
		case check.NeedsDSC:
			load = ""
		case check.Marginal:
			load += ", marginal"
		}
		rows.Add(alternative.Summary, load, alternativeArguments(alternative.Alternative))
	}
	fmt.Fprintln(out, "\nWhat would fit, least loss first:")
	rows.Print(out)
}

// alternativeArguments returns what to type to check an alternative.
func alternativeArguments(alternative check.Alternative) string {
	words := []string{safetext.ShellWord(alternative.Mode), "--bpc", fmt.Sprint(alternative.BPC)}
	if alternative.Encoding != pixel.RGB {
		words = append(words, "--encoding", string(alternative.Encoding))
	}
	if !alternative.Link.IsZero() {
		words = append(words, "--link", alternative.Link.String())
	}
	if alternative.DSC {
		words = append(words, "--dsc")
	}
	return strings.Join(words, " ")
}

// linkText names a link with its capacity, as in "HDMI 2.0 (tmds-600), 14.40 Gbit/s".
func linkText(l link.Link) string { return explain.LinkName(l) + ", " + l.Capacity().String() }

// percentText gives a load, or "" for one that is not known.
func percentText(load float64) string {
	if load == 0 {
		return ""
	}
	return fmt.Sprintf("%.1f%%", load)
}
