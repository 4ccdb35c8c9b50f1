package cli

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"displayd/internal/check"
	"displayd/internal/link"
	"displayd/internal/pixel"
	"displayd/internal/safetext"
)

// printCheck writes a result for people: the sentence, the facts, the limits and the ways out.
func printCheck(out io.Writer, result check.Result) {
	fmt.Fprintf(out, "%s\n\n", safetext.Line(result.Summary))
	facts := table{}
	facts.add("Verdict", string(result.Verdict))
	facts.add("Timing", result.Mode.PixelClock.String()+", "+result.ModeSource.Description())
	facts.addFact("Listed", listedText(result))
	facts.addFact("Slowest link", minimumLinkText(result))
	if result.Verdict != check.Unknown {
		facts.addFact("Bottleneck", string(result.Bottleneck))
	}
	facts.addFact("Not known", gapsText(result.Unverified))
	facts.print(out)
	printLimits(out, result.Limits)
	printNotes(out, result.Notes)
	printAlternatives(out, result)
}

func listedText(result check.Result) string {
	var facts []string
	if lists := result.MonitorLists; lists != nil {
		facts = append(facts, "the monitor "+either(*lists, "lists", "does not list")+" this mode")
	}
	if offers := result.KernelOffers; offers != nil {
		facts = append(facts, "the kernel "+either(*offers, "offers", "does not offer")+" this size")
	}
	return strings.Join(facts, "; ")
}

func minimumLinkText(result check.Result) string {
	text := slowestText(result.MinimumLink, result.MinimumFourLaneLink)
	if !result.MinimumDSCLink.IsZero() {
		text = cmp.Or(text, "none uncompressed") + "; " + result.MinimumDSCLink.String() + " with DSC"
	}
	return text
}

func slowestText(slowest, onFourLanes link.Link) string {
	if onFourLanes.IsZero() {
		return slowest.String()
	}
	return slowest.String() + ", or " + onFourLanes.String() + " on four lanes"
}

func gapsText(gaps []check.Gap) string {
	labels := make([]string, len(gaps))
	for i, gap := range gaps {
		labels[i] = gap.Label()
	}
	return strings.Join(labels, "; ")
}

func printLimits(out io.Writer, limits []check.Limit) {
	if len(limits) == 0 {
		return
	}
	rows := table{indent: "  "}
	for _, limit := range limits {
		what := limit.Detail
		if !limit.Link.IsZero() {
			what = linkText(limit.Link)
		}
		rows.add(string(limit.Part), what, string(limit.Origin), percentText(limit.LoadPercent), either(limit.Exceeded, "not met", ""))
	}
	fmt.Fprintln(out, "\nKnown limits:")
	rows.print(out)
}

func printNotes(out io.Writer, notes []string) {
	if len(notes) > 0 {
		fmt.Fprintln(out)
	}
	for _, note := range notes {
		fmt.Fprintln(out, "Note:", safetext.Line(note))
	}
}

func printAlternatives(out io.Writer, result check.Result) {
	if len(result.Alternatives) == 0 {
		return
	}
	rows := table{indent: "  "}
	for _, alternative := range result.Alternatives {
		load := percentText(alternative.LoadPercent)
		switch alternative.Verdict {
		case check.NeedsDSC:
			load = ""
		case check.Marginal:
			load += ", marginal"
		}
		rows.add(alternative.Summary, load, alternativeArguments(alternative))
	}
	fmt.Fprintln(out, "\nWhat would fit, least loss first:")
	rows.print(out)
}

// alternativeArguments returns what to type to check an alternative.
func alternativeArguments(alternative check.Alternative) string {
	words := []string{shellWord(alternative.Mode), "--bpc", fmt.Sprint(alternative.BPC)}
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

// shellWord quotes text unless a shell would leave it as it is.
func shellWord(text string) string {
	if strings.Trim(strings.ToLower(text), "abcdefghijklmnopqrstuvwxyz0123456789@:.,=_-/") == "" {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// linkText names a link with its capacity, as in "dp-hbr3-x4 (25.92 Gbit/s)".
func linkText(l link.Link) string { return l.String() + " (" + l.Capacity().String() + ")" }

// percentText gives a load, or "" for one that is not known.
func percentText(load float64) string {
	if load == 0 {
		return ""
	}
	return fmt.Sprintf("%.1f%%", load)
}
