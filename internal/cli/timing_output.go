package cli

import (
	"fmt"
	"io"
	"math"
	"strings"

	"displayd/internal/cli/command"
	"displayd/internal/cli/render"
	"displayd/internal/kernel/devicetree"
	"displayd/internal/video/timing"
)

// timingReport is a line of "timing --json".
type timingReport struct {
	timing.Report
	LineRateKHz float64       `json:"line_rate_khz"`
	Origin      timing.Origin `json:"origin"`
	Estimate    bool          `json:"estimate"`
	VIC         int           `json:"vic,omitempty"`
	DMT         int           `json:"dmt,omitempty"`
	Modeline    string        `json:"modeline"`
	// Text is the output of --format.
	Text       string       `json:"text,omitempty"`
	DeviceTree *panelReport `json:"device_tree,omitempty"`
}

type panelReport struct {
	devicetree.Details
	Compatible string `json:"compatible,omitempty"`
	WidthMM    int    `json:"width_mm,omitempty"`
	HeightMM   int    `json:"height_mm,omitempty"`
}

// timingOutput prints timings in the form that the flags ask for.
type timingOutput struct {
	out     io.Writer
	format  string
	json    bool
	printed int
}

// print writes a panel's modes. A timing from elsewhere comes as a panel of one mode.
func (o *timingOutput) print(panel devicetree.Panel, from timing.Resolved) error {
	if o.format == "dts" && !o.json {
		text, err := o.formatted(panel.Modes, from)
		o.separate()
		fmt.Fprint(o.out, text)
		return err
	}
	for i, mode := range panel.Modes {
		report := newTimingReport(panel, mode, from)
		var err error
		if report.Text, err = o.formatted(panel.Modes[i:i+1], from); err != nil {
			return err
		}
		switch {
		case o.json:
			if err := command.PrintJSON(o.out, report); err != nil {
				return err
			}
		case o.format == "modeline":
			fmt.Fprint(o.out, report.Text)
		case o.format == "fbset":
			o.separate()
			fmt.Fprint(o.out, report.Text)
		default:
			o.separate()
			report.table(mode, from).Print(o.out)
		}
	}
	return nil
}

func (o *timingOutput) separate() {
	if o.printed++; o.printed > 1 {
		fmt.Fprintln(o.out)
	}
}

// formatted returns modes in the --format. Only dts takes several at once.
func (o *timingOutput) formatted(modes []devicetree.Mode, from timing.Resolved) (text string, err error) {
	if o.format != "" && o.format != "dts" && !modes[0].HasClock() {
		return "", command.ErrNoClock(modes[0])
	}
	comment := "#"
	switch o.format {
	case "modeline":
		text = modes[0].Sent().Modeline() + "\n"
	case "fbset":
		text = modes[0].Timing.Fbset(modes[0].DoubleScan)
	case "dts":
		comment = "//"
		text, err = devicetree.Source(modes, fmt.Sprintf("panel%d", o.printed))
	}
	if text != "" && from.IsEstimate() {
		text = comment + " An estimate: real timings need more blanking. Do not send this to a display.\n" + text
	}
	return text, err
}

func newTimingReport(panel devicetree.Panel, mode devicetree.Mode, from timing.Resolved) timingReport {
	report := timingReport{
		Report: mode.Report(), LineRateKHz: math.Round(mode.Timing.LineRateKHz()*1000) / 1000,
		Origin: from.Origin, Estimate: from.IsEstimate(),
	}
	if mode.HasClock() {
		report.Modeline = mode.Sent().Modeline()
	}
	vic, _ := timing.MatchVIC(mode.Sent())
	dmt, _ := timing.MatchDMT(mode.Sent())
	report.VIC, report.DMT = vic.VIC, dmt.ID
	switch from.Origin {
	case timing.OriginVIC:
		report.VIC = from.Code // several may share a timing
	case timing.OriginHDMIVIC:
		vic, _ = timing.HDMIVIC(from.Code)
		report.VIC = vic.VIC
	case timing.OriginDeviceTree:
		report.DeviceTree = &panelReport{mode.Details, panel.Compatible, panel.WidthMM, panel.HeightMM}
	}
	return report
}

func (r timingReport) table(mode devicetree.Mode, from timing.Resolved) *render.Table {
	t := mode.Timing
	var facts render.Table
	facts.Add("Mode", t.SizeName()+render.Either(mode.HasClock(), fmt.Sprintf(" at %.3f Hz", r.RefreshHz), ""))
	facts.Add("From", from.Origin.Description())
	if vic, ok := timing.VIC(r.VIC); ok {
		facts.Add("CTA-861", describeVIC(vic, mode.Sent()))
	}
	if r.DMT != 0 {
		facts.Add("VESA", fmt.Sprintf("DMT %#02x", r.DMT))
	}
	if mode.HasClock() {
		facts.Add("Pixel clock", t.PixelClock.String())
		facts.Add("Line rate", fmt.Sprintf("%.3f kHz", r.LineRateKHz))
	} else {
		facts.Add("Pixel clock", "not given: the driver sets it")
	}
	facts.Add("Horizontal", describeAxis(t.Width, t.HSyncStart, t.HSyncEnd, t.HTotal, t.HSync))
	facts.Add("Vertical", describeAxis(t.Height, t.VSyncStart, t.VSyncEnd, t.VTotal, t.VSync))
	if r.DeviceTree != nil {
		r.DeviceTree.addTo(&facts)
	}
	if !r.Estimate && mode.HasClock() {
		facts.Add("Modeline", strings.TrimPrefix(r.Modeline, "Modeline "))
	}
	return &facts
}

func describeVIC(vic timing.VICEntry, t timing.Timing) string {
	text := fmt.Sprintf("VIC %d, %s", vic.VIC, vic.Aspect)
	if code := vic.HDMIVIC(); code != 0 {
		text += fmt.Sprintf(", HDMI VIC %d", code)
	}
	if vic.PixelRepetition > 1 {
		text += ", each pixel sent twice"
	}
	if other, ok := t.AtOtherRate(); ok {
		text += fmt.Sprintf(", also at %.3f Hz", other.RefreshHz())
	}
	return text
}

func describeAxis(active, syncStart, syncEnd, total int, polarity timing.Polarity) string {
	text := fmt.Sprintf("%d active + %d front porch + %d sync + %d back porch = %d",
		active, syncStart-active, syncEnd-syncStart, total-syncEnd, total)
	if polarity != timing.Unspecified {
		text += ", sync " + polarity.String()
	}
	return text
}

func (p *panelReport) addTo(facts *render.Table) {
	node := p.Path
	if p.Native {
		node += " (native)"
	}
	facts.Add("Node", node)
	facts.AddFact("Panel", p.Compatible)
	if p.WidthMM > 0 && p.HeightMM > 0 {
		facts.Add("Size", fmt.Sprintf("%d x %d mm", p.WidthMM, p.HeightMM))
	}
	facts.AddFact("Data enable", string(p.DataEnable))
	facts.AddFact("Pixel clock active", string(p.PixelClockEdge))
	facts.AddFact("Sync clock active", string(p.SyncClockEdge))
	if p.DoubleScan {
		facts.Add("Double scan", "each line is sent twice")
	}
	if p.DoubleClock {
		facts.Add("Double clock", "each pixel is sent twice")
	}
	for _, r := range p.Ranges {
		facts.Add("Range", fmt.Sprintf("%s %d to %d, typically %d", r.Property, r.Min, r.Max, r.Typical))
	}
}
