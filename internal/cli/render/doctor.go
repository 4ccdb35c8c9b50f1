package render

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/sys/unix"

	"displayd/internal/check"
	"displayd/internal/doctor"
	"displayd/internal/support/safetext"
	"displayd/internal/video/link"
)

const (
	lineWidth  = 80
	barWidth   = 10
	labelWidth = len("  warning  ")
)

// colour is an SGR parameter.
type colour string

const (
	bold   colour = "1"
	red    colour = "31"
	green  colour = "32"
	yellow colour = "33"
)

// WantsColour follows https://no-color.org.
func WantsColour() bool {
	_, err := unix.IoctlGetTermios(int(os.Stdout.Fd()), unix.TCGETS)
	return err == nil && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
}

type doctorPage struct {
	out      io.Writer
	coloured bool
}

func (p doctorPage) paint(c colour, text string) string {
	if !p.coloured || text == "" {
		return text
	}
	return "\x1b[" + string(c) + "m" + text + "\x1b[0m"
}

// paragraph prints text behind a label of a fixed width, wrapped to the line.
func (p doctorPage) paragraph(label string, c colour, text string) {
	lead := "  " + p.paint(c, label) + strings.Repeat(" ", labelWidth-2-len(label))
	for _, line := range wrap(safetext.Line(text), lineWidth-labelWidth) {
		fmt.Fprintln(p.out, lead+line)
		lead = strings.Repeat(" ", labelWidth)
	}
}

func (p doctorPage) heading(text string) {
	for _, line := range wrap(safetext.Line(text), lineWidth) {
		fmt.Fprintln(p.out, p.paint(bold, line))
	}
}

// keepUnits keeps a number and its unit on one line. It joins them with a character that safe text never has.
var keepUnits = strings.NewReplacer(" Hz", "\x00Hz", " MHz", "\x00MHz", " Gbit/s", "\x00Gbit/s", "HDMI 1", "HDMI\x001", "HDMI 2", "HDMI\x002",
	"DisplayPort 1", "DisplayPort\x001", "DisplayPort 2", "DisplayPort\x002")

// wrap breaks text at spaces, and inside a word that is longer than a line. A kernel parameter stays whole, to be copied.
func wrap(text string, width int) (lines []string) {
	line := ""
	for _, word := range strings.Fields(keepUnits.Replace(text)) {
		word = strings.ReplaceAll(word, "\x00", " ")
		if line != "" && utf8.RuneCountInString(line)+1+utf8.RuneCountInString(word) > width {
			lines, line = append(lines, line), ""
		}
		for runes := []rune(word); len(runes) > width && !strings.Contains(word, "="); runes = []rune(word) {
			lines, word = append(lines, string(runes[:width])), string(runes[width:])
		}
		line = strings.TrimPrefix(line+" "+word, " ")
	}
	return append(lines, line)
}

// Doctor prints each monitor with its findings, within 80 columns.
func Doctor(out io.Writer, report doctor.Report, coloured bool) {
	p, elsewhere := doctorPage{out, coloured}, report.Machine.IsElsewhere()
	if elsewhere {
		fmt.Fprintf(out, "%s\n\n", safetext.Line(machineLine(&report.Machine)))
	}
	rest := findingsToPrint(report.Findings)
	notes := len(rest)
	var features []*doctor.Feature
	printFindingsOf := func(place string) {
		rest = slices.DeleteFunc(rest, func(f doctor.Finding) bool {
			if f.Connector+f.Card == place {
				p.finding(f)
			}
			return f.Connector+f.Card == place
		})
	}
	if slices.ContainsFunc(rest, func(f doctor.Finding) bool { return f.Connector+f.Card == "" }) {
		p.heading("The whole machine")
		printFindingsOf("")
		fmt.Fprintln(out)
	}
	for _, m := range report.Monitors {
		p.heading(m.Connector + ": " + JoinGiven(", on ", m.Name, Either(elsewhere, "", m.GPU)))
		p.modes(&m, slices.ContainsFunc(report.Findings, func(f doctor.Finding) bool {
			return f.Severity != doctor.Info && (f.Connector == m.Connector || f.Connector == "" && f.Code == doctor.EDIDOverridden)
		}))
		printFindingsOf(m.Connector)
		p.feature("HDR", m.HDR, features)
		p.feature("VRR", m.VRR, features)
		features = append(features, m.HDR, m.VRR)
		fmt.Fprintln(out)
	}
	for len(rest) > 0 {
		p.heading(JoinGiven(": ", rest[0].Connector+rest[0].Card, gpuName(&report.Machine, rest[0].Card)))
		printFindingsOf(rest[0].Connector + rest[0].Card)
		fmt.Fprintln(out)
	}
	p.conclusion(&report, notes)
}

// severalMonitors heads a remark that would otherwise stand under each of them.
const severalMonitors = "Several monitors"

// findingsToPrint leaves HDR and VRR to a monitor's own rows, and tells only once what is not known.
func findingsToPrint(all []doctor.Finding) (findings []doctor.Finding) {
	for _, f := range all {
		same := slices.IndexFunc(findings, func(other doctor.Finding) bool { return other.Message == f.Message })
		switch {
		case f.Code == doctor.NoHDR || f.Code == doctor.NoVRR:
		case f.Code == doctor.NotKnown && same >= 0:
			findings[same].Connector = severalMonitors
		default:
			findings = append(findings, f)
		}
	}
	return findings
}

// machineLine names another machine, on one line however long.
func machineLine(m *doctor.Computer) string {
	parts := []string{Either(m.Kernel == "", "kernel not known", "Linux "+m.Kernel)}
	for _, g := range m.GPUs {
		driver := cmp.Or(g.Driver, Either(g.Card == "", "no driver", "driver not named"))
		name := Either(g.Name == "", driver, g.Name+" ("+driver+")")
		parts = append(parts, Either(len(m.GPUs) > 1 && g.Card != "", g.Card+" ", "")+name)
	}
	return "Another machine: " + strings.Join(parts, "; ")
}

func gpuName(m *doctor.Computer, card string) string {
	if i := slices.IndexFunc(m.GPUs, func(g doctor.GPU) bool { return card != "" && g.Card == card }); i >= 0 {
		return m.GPUs[i].Name
	}
	return ""
}

// conclusion never says that all is well, since most faults leave no trace in any file.
func (p doctorPage) conclusion(report *doctor.Report, notes int) {
	checked := make([]string, len(report.Checked))
	for i, topic := range report.Checked {
		checked[i] = string(topic)
	}
	var text string
	switch count := len(slices.DeleteFunc(slices.Clone(report.Findings), func(f doctor.Finding) bool { return f.Severity == doctor.Info })); {
	case count > 0:
		fmt.Fprintln(p.out, p.paint(yellow, Counted(count, "thing")+" to look at"+Either(report.Machine.IsElsewhere(), " on that machine.", ".")))
	case len(report.Monitors) == 0 && notes == 0:
		text = "No monitor is seen."
	default:
		text = "No warnings" + Either(notes == 0, "", ", but see the "+Either(notes == 1, "note", "notes")+" above") + "." +
			Either(len(checked) == 0, "", " Checked: "+strings.Join(checked, ", ")+".")
	}
	if text != "" {
		fmt.Fprintln(p.out, strings.Join(wrap(safetext.Line(text), lineWidth), "\n"))
	}
	if report.Symptom != "" {
		p.thingsToTry(report)
		return
	}
	if slices.ContainsFunc(report.Findings, func(f doctor.Finding) bool { return strings.Contains(f.Advice, "--symptom") }) {
		return
	}
	fmt.Fprintln(p.out, "Something else wrong? Add --symptom and one of: dark, missing, size, slow,\ncolour, flicker, sound, edges, hdr, vrr.")
}

// modes prints the mode in use and, if that is another, the best.
func (p doctorPage) modes(m *doctor.Monitor, hasFault bool) {
	best, current := m.Best, m.Current
	isAtBest := best != nil && current != nil && !best.Verdict.Refuses() && (best.InUse || doctor.ModeName(current.Mode.Timing()) == bestName(best))
	switch {
	case current != nil:
		p.paragraph("Now", bold, nowText(m, isAtBest, hasFault))
	case m.Off:
		p.paragraph("Now", bold, "off")
	}
	if best != nil && !isAtBest && (!m.Off || !m.BuiltIn) {
		p.paragraph("Best", bold, JoinGiven(", ", bestName(best), Either(best.Tiles > 0, fmt.Sprintf("as %d tiles", best.Tiles), ""),
			Either(current == nil && best.OffersMode == nil && !best.Verdict.Refuses(), "if the driver offers it", ""),
			map[doctor.Availability]string{
				doctor.NotAvailable: "but the dock's other monitors leave no room",
				doctor.MayBe:        "if the dock's other monitors leave room",
			}[best.DockHasRoom]))
		p.links(best)
	}
}

func bestName(best *doctor.Best) string {
	return fmt.Sprintf("%dx%d at %s", best.Width, best.Height, doctor.Hz(best.RefreshHz))
}

func nowText(m *doctor.Monitor, isAtBest, hasFault bool) string {
	current, name, rank := m.Current, doctor.ModeName(m.Current.Mode.Timing()), ""
	switch best := m.Best; {
	case isAtBest:
		// With a fault, the best that the monitor lists may not be its true best.
		rank = Either(hasFault, "", "its best")
		if best.Tiles > 0 && best.Width != current.Mode.Width {
			name = fmt.Sprintf("%s, as %d tiles", bestName(best), best.Tiles)
		}
	case m.InReach != nil && best != nil && best.DockHasRoom != doctor.MayBe && doctor.ModeName(m.InReach.Timing()) == name:
		rank = "the best in reach"
	case best != nil && best.Tiles > 0 && current.Mode.Width != best.Width:
		rank = "on this connector"
	case best != nil && current.Mode.Width*current.Mode.Height > best.Width*best.Height:
		rank = "larger than it prefers"
	}
	isCompressed := current.DSC == link.Yes || isAtBest && m.Best.Verdict == check.NeedsDSC
	return JoinGiven(", ", name, rank, Either(current.Depth == 0, "", fmt.Sprintf("%d bits", current.Depth)),
		Either(current.Encoding == "", "", current.Encoding.Label()), Either(isCompressed, "compressed (DSC)", ""),
		Either(current.Blanked, "asleep", ""), Either(current.Probed, "when it was probed", ""))
}

// feature does not repeat why an earlier monitor lacks the same.
func (p doctorPage) feature(label string, f *doctor.Feature, earlier []*doctor.Feature) {
	switch {
	case f == nil:
	case f.Available == doctor.NotAvailable && slices.ContainsFunc(earlier, func(e *doctor.Feature) bool { return e != nil && e.Message == f.Message }):
		p.paragraph(label, bold, "No, as above.")
	default:
		p.paragraph(label, bold, JoinGiven(" ", f.Message, f.Advice))
	}
}

// links draws what the best mode takes of each link whose rate is known, or that is too slow.
func (p doctorPage) links(best *doctor.Best) {
	for _, hop := range best.Hops {
		if hop.Link.IsZero() || !hop.RateKnown && !hop.Exceeded || best.Verdict.Refuses() && !hop.Exceeded {
			continue
		}
		text := fmt.Sprintf("takes %.0f%% of %s", hop.LoadPercent, doctor.LinkName(hop.Link))
		if hop.To != link.Monitor || hop.From != link.GPU {
			text += " to the " + string(hop.To)
		}
		switch {
		case best.Verdict.Refuses() && hop.LoadPercent <= 100:
			text += ", too much with the link's overhead"
		case !hop.Exceeded || best.Verdict.Refuses():
		case best.Verdict == check.NeedsDSC:
			text += ", so it is compressed (DSC)"
		default:
			text += ", so it needs compression (DSC)"
		}
		lead := strings.Repeat(" ", labelWidth) + p.bar(hop, best.Verdict) + " "
		for _, line := range wrap(text, lineWidth-labelWidth-barWidth-len("[] ")) {
			fmt.Fprintln(p.out, lead+line)
			lead = strings.Repeat(" ", labelWidth+barWidth+len("[] "))
		}
	}
}

func (p doctorPage) bar(hop check.Hop, verdict check.Verdict) string {
	filled := min(barWidth, max(1, int(math.Round(hop.LoadPercent*barWidth/100))))
	c := green
	switch {
	case hop.Exceeded && verdict.Refuses():
		c = red
	case hop.LoadPercent >= check.TightPercent:
		c = yellow
	}
	return "[" + p.paint(c, strings.Repeat("#", filled)) + strings.Repeat(".", barWidth-filled) + "]"
}

// alternatives gives each other way out a line of its own.
var alternatives = strings.NewReplacer(". Or use ", ".\nOr use ", ". Meanwhile", ".\nMeanwhile", ". To get more", ".\nTo get more")

func (p doctorPage) finding(f doctor.Finding) {
	c := map[doctor.Severity]colour{doctor.Error: red, doctor.Warning: yellow, doctor.Info: bold}[f.Severity]
	p.paragraph(string(f.Severity), c, f.Message)
	p.steps(f, c)
}

func (p doctorPage) steps(f doctor.Finding, c colour) {
	for step := range strings.SplitSeq(alternatives.Replace(safetext.Line(f.Advice)), "\n") {
		p.paragraph("", c, "-> "+step)
	}
	p.command(f.Command)
	if f.Note != "" {
		p.paragraph("", c, f.Note)
	}
	if f.Undo != "" {
		p.paragraph("", c, "To undo it:")
		p.command(f.Undo)
	}
}

// command breaks a line only after &&, where a shell goes on, so that it can be pasted as it is printed.
// It moves left where that keeps it within the page's width.
func (p doctorPage) command(line string) {
	if line == "" {
		return
	}
	parts, indent := strings.Split(strings.ReplaceAll(safetext.Line(line), " && ", " &&\n"), "\n"), labelWidth+len("-> ")
	if room := lineWidth - len(slices.MaxFunc(parts, func(a, b string) int { return len(a) - len(b) })); room >= 0 {
		indent = min(indent, room)
	}
	for _, part := range parts {
		fmt.Fprintln(p.out, strings.Repeat(" ", indent)+part)
	}
}
