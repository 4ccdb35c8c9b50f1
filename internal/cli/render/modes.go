package render

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"displayd/internal/check"
	"displayd/internal/edid"
	"displayd/internal/explain"
	"displayd/internal/support/safetext"
	"displayd/internal/video/pixel"
	"displayd/internal/wire"
)

// Modes prints the verdicts on a monitor's modes.
func Modes(out io.Writer, report *wire.Report, modes []check.ModeResult) {
	switch {
	case !report.HasMonitor:
		fmt.Fprintf(out, "%s has no monitor.\n", report.Connector)
	case len(modes) == 0:
		fmt.Fprintf(out, "The monitor on %s lists no modes; see 'displayd show %[1]s'.\n", report.Connector)
		fmt.Fprintf(out, "The kernel offers: %s\n", cmp.Or(strings.Join(report.KernelSizes, " "), "nothing"))
	default:
		printModeTable(out, report, modes)
	}
}

// printModeTable puts the preferred mode first, then the largest and fastest.
func printModeTable(out io.Writer, report *wire.Report, modes []check.ModeResult) {
	modes = slices.Clone(modes)
	slices.SortStableFunc(modes[1:], func(a, b check.ModeResult) int {
		return cmp.Or(cmp.Compare(b.Width*b.Height, a.Width*a.Height), cmp.Compare(b.RefreshHz, a.RefreshHz))
	})
	rows := Table{}
	rows.Add("MODE", "CLOCK", "RATE", "NEEDS", "OFFERED", "VERDICT", "BEST FORMAT", "NOTES")
	for i, mode := range modes {
		timing, offered := mode.Timing(), "?"
		if mode.OffersMode != nil {
			offered = Either(*mode.OffersMode, "yes", "no")
		}
		notes := JoinGiven(", ", Either(mode.InUse, "in use", ""), Either(i == 0 && mode.Preferred, "preferred", ""),
			Either(mode.YCbCr420 == edid.Only420, "4:2:0 only", ""), distinction(modes, i))
		needs := cmp.Or(explain.LinkName(cmp.Or(mode.MinimumFourLaneLink, mode.MinimumLink)), "-")
		rows.Add(timing.String(), timing.PixelClock.String(), mode.Rate.String(), needs, offered, string(mode.Verdict), bestFormatText(mode), notes)
	}
	rows.Print(out)
	if i := slices.IndexFunc(modes, func(mode check.ModeResult) bool { return mode.Verdict == check.Unknown }); i >= 0 {
		fmt.Fprintf(out, "\nunknown: nothing shows that the link carries the mode in this format, though one that is offered can be selected.\n"+
			"For the next step, run: displayd check %s %s\n", report.Connector, safetext.ShellWord(modes[i].Mode))
	}
}

// distinction tells a row from another that has the same name and clock.
func distinction(modes []check.ModeResult, i int) string {
	own := modes[i].Timing()
	for j := range modes {
		other := modes[j].Timing()
		switch {
		case j == i || other.String() != own.String() || other.PixelClock != own.PixelClock:
		case modes[i].VIC != 0 && modes[i].VIC != modes[j].VIC:
			return fmt.Sprintf("VIC %d", modes[i].VIC)
		case other.HTotal != own.HTotal || other.VTotal != own.VTotal:
			return fmt.Sprintf("%dx%d with blanking", own.HTotal, own.VTotal)
		default:
			return fmt.Sprintf("syncs at %d-%d%s and %d-%d%s", own.HSyncStart, own.HSyncEnd, own.HSync, own.VSyncStart, own.VSyncEnd, own.VSync)
		}
	}
	return ""
}

func bestFormatText(mode check.ModeResult) string {
	if mode.BestEncoding == "" {
		return "-"
	}
	format := pixel.Format{Encoding: mode.BestEncoding, Depth: mode.BestBPC}
	return format.String() + Either(mode.BestVerdict == check.NeedsDSC, " with DSC", "")
}
