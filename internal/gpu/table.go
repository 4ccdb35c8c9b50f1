package gpu

import (
	_ "embed"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"displayd/internal/kernel/drm"
)

//go:embed gpus.tsv
var tableText string

var builtInTable = sync.OnceValue(func() table {
	rows, _ := parseTable(tableText) // a test holds it free of errors
	return rows
})

type table []row

// row is one line of gpus.tsv. Its limits are parsed when a GPU matches it.
type row struct {
	line
	drivers []string
	match   match
}

func parseTable(text string) (table, error) {
	lines, err := parseLines(text)
	rows := make(table, 0, len(lines))
	for _, l := range lines {
		next := row{line: l, drivers: strings.Split(l.cell("driver"), ",")}
		if err := next.match.parse(l.cell("match")); err != nil {
			return rows, fmt.Errorf("%s: match: %w", l.cell("gpu"), err)
		}
		rows = append(rows, next)
	}
	return rows, err
}

// find prefers a row that names the device to one that takes any of its driver's.
func (t table) find(device drm.Device) *row {
	var fallback *row
	for i := range t {
		switch candidate := &t[i]; {
		case !slices.Contains(candidate.drivers, device.Driver):
		case candidate.match.names(device):
			return candidate
		case candidate.match.anyDevice:
			fallback = candidate
		}
	}
	return fallback
}

// match is the devices that a row is about.
type match struct {
	anyDevice       bool
	pci             []pciRange
	dmu, compatible []string
}

type pciRange struct{ vendor, first, last uint16 }

func (m *match) names(device drm.Device) bool {
	// Dumps give only the PCI ID, but the display block's version is surer.
	if device.DMU != "" && len(m.dmu) > 0 {
		return slices.Contains(m.dmu, device.DMU)
	}
	return slices.ContainsFunc(m.compatible, func(name string) bool { return slices.Contains(strings.Fields(device.Compatible), name) }) ||
		slices.ContainsFunc(m.pci, func(r pciRange) bool {
			return device.PCI.Vendor == r.vendor && device.PCI.Device >= r.first && device.PCI.Device <= r.last
		})
}

func (m *match) parse(text string) error {
	for term := range strings.SplitSeq(text, "; ") {
		switch kind, values, _ := strings.Cut(term, " "); {
		case term == "any":
			m.anyDevice = true
		case kind == "dmu" && values != "":
			m.dmu = append(m.dmu, strings.Split(values, ",")...)
		case kind == "of" && values != "":
			m.compatible = append(m.compatible, values)
		case kind == "pci":
			if err := m.parsePCI(values); err != nil {
				return err
			}
		default:
			return fmt.Errorf("%q is none of pci, dmu, of and any", term)
		}
	}
	return nil
}

// parsePCI reads "10de:1e00-1fff,2182".
func (m *match) parsePCI(text string) error {
	vendorText, devices, _ := strings.Cut(text, ":")
	vendor, vendorErr := strconv.ParseUint(vendorText, 16, 16)
	for ids := range strings.SplitSeq(devices, ",") {
		firstText, lastText, isRange := strings.Cut(ids, "-")
		if !isRange {
			lastText = firstText
		}
		first, firstErr := strconv.ParseUint(firstText, 16, 16)
		last, lastErr := strconv.ParseUint(lastText, 16, 16)
		if err := errors.Join(vendorErr, firstErr, lastErr); err != nil {
			return err
		}
		m.pci = append(m.pci, pciRange{uint16(vendor), uint16(first), uint16(last)})
	}
	return nil
}
