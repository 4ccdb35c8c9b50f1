package edidcmd

import (
	"bytes"
	"strconv"

	"displayd/internal/cli/command"
	"displayd/internal/edid"
	"displayd/internal/edid/finding"
	"displayd/internal/support/vendors"
)

// decodeReport is one line of JSON, less its modes.
type decodeReport struct {
	File  string `json:"file"`
	Label string `json:"label,omitempty"`
	*edid.Capabilities
	Segments *edid.Segments      `json:"segments,omitempty"`
	Vendor   string              `json:"vendor"`
	Identity edid.Identity       `json:"identity"`
	Blocks   []edid.BlockDetails `json:"blocks"`
	Findings []finding.Finding   `json:"findings"`
}

func printDecodeJSON(out *bytes.Buffer, input command.EDIDInput, e *edid.EDID) error {
	err := command.PrintJSON(out, &decodeReport{
		File: input.File, Label: input.Label, Capabilities: &e.Capabilities, Vendor: vendors.Name(e.Capabilities.Manufacturer),
		Segments: e.Segments(), Identity: e.Identity(), Blocks: e.Blocks(), Findings: append([]finding.Finding{}, e.Findings...),
	})
	if err != nil {
		return err
	}
	out.Truncate(out.Len() - len("}\n"))
	out.WriteString(`,"modes":[`)
	for i, mode := range e.Modes {
		if i > 0 {
			out.WriteByte(',')
		}
		out.Write(appendModeJSON(out.AvailableBuffer(), new(mode.Report())))
	}
	out.WriteString("]}\n")
	return nil
}

// appendModeJSON writes what encoding/json would; none of a mode's strings needs
// escaping. Modes are most of the output, and decoding many files takes about a
// fifth longer without this (BenchmarkDecodeCommand).
func appendModeJSON(b []byte, m *edid.ModeReport) []byte {
	number := func(b []byte, key string, value int) []byte {
		return strconv.AppendInt(append(b, key...), int64(value), 10)
	}
	b = number(b, `{"width":`, m.Width)
	b = number(b, `,"height":`, m.Height)
	b = strconv.AppendBool(append(b, `,"interlaced":`...), m.Interlaced)
	b = strconv.AppendFloat(append(b, `,"refresh_hz":`...), m.RefreshHz, 'f', -1, 64)
	b = number(b, `,"pixel_clock_khz":`, int(m.PixelClock))
	b = number(b, `,"hsync_start":`, m.HSyncStart)
	b = number(b, `,"hsync_end":`, m.HSyncEnd)
	b = number(b, `,"htotal":`, m.HTotal)
	b = number(b, `,"vsync_start":`, m.VSyncStart)
	b = number(b, `,"vsync_end":`, m.VSyncEnd)
	b = number(b, `,"vtotal":`, m.VTotal)
	b = append(append(b, `,"hsync":"`...), m.HSync.String()...)
	b = append(append(b, `","vsync":"`...), m.VSync.String()...)
	b = strconv.AppendBool(append(b, `","preferred":`...), m.Preferred)
	if m.Native {
		b = append(b, `,"native":true`...)
	}
	b = append(b, `,"sources":[`...)
	for i, source := range m.Sources {
		if i > 0 {
			b = append(b, ',')
		}
		b = append(append(append(b, '"'), source...), '"')
	}
	b = append(append(append(b, `],"ycbcr420":"`...), m.YCbCr420.String()...), '"')
	if m.VIC != 0 {
		b = number(b, `,"vic":`, m.VIC)
	}
	if m.HDMIVIC != 0 {
		b = number(b, `,"hdmi_vic":`, m.HDMIVIC)
	}
	if m.Fractional {
		b = append(b, `,"fractional":true`...)
	}
	return append(b, '}')
}
