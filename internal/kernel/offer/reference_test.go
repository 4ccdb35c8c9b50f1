package offer_test

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"displayd/internal/edid"
	"displayd/internal/edid/edidtest"
	"displayd/internal/gpu"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/linux"
	"displayd/internal/kernel/offer"
	"displayd/internal/support/reference"
)

// realMode is a mode of a real kernel's, read without package kernelmodes.
type realMode struct {
	name                 string
	width, height, clock int
	hz                   float64
	marks                string
}

func parseRealMode(text string) (m realMode) {
	var numbers [9]int
	for i, word := range strings.FieldsFunc(text, func(r rune) bool { return r < '0' || r > '9' }) {
		if i < len(numbers) {
			numbers[i], _ = strconv.Atoi(word)
		}
	}
	m.name, m.marks, _ = strings.Cut(text, " ")
	m.width, m.height, m.clock = numbers[0], numbers[1], numbers[2]
	if m.hz = float64(m.clock) * 1000 / float64(numbers[5]*numbers[8]); m.interlaced() {
		m.hz *= 2
	}
	return m
}

func (m realMode) is(mark string) bool { return strings.Contains(m.marks, mark) }
func (m realMode) interlaced() bool    { return strings.HasSuffix(m.name, "i") }

func (m realMode) fitsTMDS(limit int, subsamples bool) bool {
	clock := m.clock
	if m.is("doubled") {
		clock *= 2
	}
	return !m.is("420-only") && clock >= 25000 && clock <= limit || subsamples && m.is("420-") && clock <= 2*limit
}

func (m realMode) fitsDP(payloadMbps int) bool {
	return !m.is("420-only") && !m.is("doubled") && m.clock*18 <= payloadMbps*1000
}

// machine is a GPU with a limit that no file may show. sink is the monitor's TMDS limit.
type machine struct {
	name, driver, connector string
	pci                     drm.PCIID
	keeps                   func(m realMode, sink int) bool
}

var (
	kabyLake  = drm.PCIID{Vendor: 0x8086, Device: 0x5917}
	tigerLake = drm.PCIID{Vendor: 0x8086, Device: 0x9a49}
	alderLake = drm.PCIID{Vendor: 0x8086, Device: 0x46a6}
	polaris   = drm.PCIID{Vendor: 0x1002, Device: 0x67df}
)

func newerIntelHDMI(limit int) func(realMode, int) bool {
	return func(m realMode, sink int) bool {
		return !m.interlaced() && m.clock <= 600000 && (m.clock <= 500000 || m.clock >= 532800) && m.fitsTMDS(min(limit, sink), true)
	}
}

var machines = []machine{
	{"HDMI 1.4", "i915", "HDMI-A", kabyLake, func(m realMode, sink int) bool { return m.fitsTMDS(min(300000, sink), false) }},
	{"passive adaptor", "i915", "HDMI-A", kabyLake, func(m realMode, sink int) bool { return m.fitsTMDS(min(165000, sink), false) }},
	{"HDMI limited by firmware", "i915", "HDMI-A", tigerLake, newerIntelHDMI(297000)},
	{"HDMI with missing clocks", "i915", "HDMI-A", alderLake, newerIntelHDMI(600000)},
	{"AMD HDMI", "amdgpu", "HDMI-A", polaris, func(m realMode, sink int) bool { return !m.interlaced() && m.fitsTMDS(min(600000, sink), true) }},
	{"nouveau HDMI", "nouveau", "HDMI-A", drm.PCIID{}, func(m realMode, sink int) bool { return m.fitsTMDS(min(225000, sink), false) }},
	{"HBR2 x4", "i915", "DP", kabyLake, func(m realMode, _ int) bool { return m.clock <= 675000 && m.fitsDP(17280) }},
	{"HBR2 x2", "i915", "DP", kabyLake, func(m realMode, _ int) bool { return m.fitsDP(8640) }},
	{"HBR x2", "i915", "DP", kabyLake, func(m realMode, _ int) bool { return m.fitsDP(4320) }},
	{"AMD HBR3 x4", "amdgpu", "DP", polaris, func(m realMode, _ int) bool { return !m.interlaced() && m.fitsDP(25920) }},
	{"AMD HBR2 x2", "amdgpu", "DP", polaris, func(m realMode, _ int) bool { return !m.interlaced() && m.fitsDP(8640) }},
	{"converter on two lanes", "i915", "DP", tigerLake, func(m realMode, sink int) bool {
		bits := 18
		if m.is("420-only") {
			bits = 12
		}
		return !m.interlaced() && !m.is("doubled") && m.clock*bits <= 8640_000 && m.fitsTMDS(min(300000, sink), true)
	}},
}

// setup is one monitor on one machine.
type setup struct {
	offer.Input
	core, kept []realMode
}

func (m *machine) attach(record *reference.KernelAnswer, g gpu.GPU) setup {
	d := setup{Input: offer.Input{EDID: record.Bytes, Driver: m.driver, ConnectorType: m.connector, GPU: g}}
	for _, text := range record.Modes {
		mode := parseRealMode(text)
		if d.core = append(d.core, mode); m.keeps(mode, cmp.Or(record.MaxTMDS, 600000)) {
			d.kept = append(d.kept, mode)
		}
	}
	return d
}

// writeLines adds amdgpu's scaled sizes, which work wherever the preferred mode does.
func (d *setup) writeLines() {
	for _, mode := range d.kept {
		d.Lines = append(d.Lines, mode.name)
	}
	if d.Driver != "amdgpu" || len(d.kept) == 0 || d.kept[0] != d.core[0] || !d.core[0].is("preferred") {
		return
	}
	for name := range strings.FieldsSeq("640x480 800x600 1024x768 1280x720 1280x800 1280x1024 1440x900 1680x1050 1600x1200 1920x1080 1920x1200") {
		size := parseRealMode(name)
		if size.width <= d.core[0].width && size.height <= d.core[0].height &&
			!slices.ContainsFunc(d.core, func(m realMode) bool { return m.width == size.width && m.height == size.height }) {
			d.Lines = append(d.Lines, name)
		}
	}
}

// truth goes by size and rate, as a person picks a mode. It is Unknown where timings of that rate differ in it.
func (d *setup) truth(mode *edid.Mode) offer.State {
	matching := func(modes []realMode) (count int) {
		for _, m := range modes {
			if m.height == mode.Height && m.name == mode.SizeName() && math.Abs(m.hz-mode.RefreshHz()) <= 0.006*m.hz {
				count++
			}
		}
		return count
	}
	switch kept := matching(d.kept); {
	case kept == 0:
		return offer.NotOffered
	case kept == matching(d.core):
		return offer.Offered
	default:
		return offer.Unknown
	}
}

// score counts the answers for each truth.
type score [3][3]int

func (s *score) add(t *testing.T, d *setup, label string) {
	list := offer.Infer(d.Input)
	e := edidtest.Decode(t, d.EDID)
	for i := range e.Modes {
		mode := &e.Modes[i]
		if truth := d.truth(mode); truth != offer.Unknown && mode.Height >= 600 {
			answer := list.Of(mode.Timing)
			if s[truth][answer.State]++; answer.State != truth && answer.State != offer.Unknown && s.wrong() < 4 {
				t.Logf("%s: %s: %+v", label, mode.Timing, answer)
			}
		}
	}
}

func (s *score) wrong() int {
	return s[offer.Offered][offer.NotOffered] + s[offer.NotOffered][offer.Offered]
}

func (s *score) total(truth offer.State) int { return s[truth][0] + s[truth][1] + s[truth][2] }

// change alters a setup whose lines are not written yet. n differs from one setup to the next.
type change func(d *setup, n int)

func TestAnswersOnModelledDrivers(t *testing.T) {
	records := reference.KernelAnswers(t)
	for _, test := range []struct {
		name                  string
		change                change
		toldOffered, toldGone float64
	}{
		{"as modelled", func(*setup, int) {}, 0.99, 0.98},
		{"a video= mode of a new size", func(d *setup, _ int) { d.Lines = []string{"1234x700"} }, 0.99, 0.98},
		{"a list cut to the console", cutToConsole, 0.99, 0},
		{"a kernel without fractional rates", dropFractionalRates, 0.5, 0.3},
		{"a driver that drops one slow mode", func(d *setup, n int) {
			if i := n % len(d.kept); d.kept[i].clock < 100000 {
				d.kept = slices.Delete(d.kept, i, i+1)
			}
		}, 0.8, 0.4},
	} {
		t.Run(test.name, func(t *testing.T) {
			var s score
			for i := range machines {
				m := &machines[i]
				g := gpu.Identify(drm.Device{Driver: m.driver, PCI: m.pci}, linux.ParseKernel("6.12.0"))
				// The machines take turns, so that each monitor meets several of them.
				for n := i % 4; n < len(records); n += 4 {
					if d := m.attach(&records[n], g); len(d.kept) > 0 && records[n].Bytes[20] >= 0x80 && (records[n].HDMI || m.connector == "DP") {
						test.change(&d, n+i)
						d.writeLines()
						s.add(t, &d, records[n].ID+" on "+m.name)
					}
				}
			}
			offered, gone := s.total(offer.Offered), s.total(offer.NotOffered)
			toldOffered, toldGone := s[offer.Offered][offer.Offered], s[offer.NotOffered][offer.NotOffered]
			t.Logf("told %d of %d offered modes and %d of %d dropped ones; %d wrong", toldOffered, offered, toldGone, gone, s.wrong())
			if float64(toldOffered) < test.toldOffered*float64(offered) || float64(toldGone) < test.toldGone*float64(gone) || s.wrong()*1000 > offered+gone {
				t.Error("that misses the target")
			}
		})
	}
}

// cutToConsole keeps the truth, which is what a compositor would be offered, and shortens only the lines.
func cutToConsole(d *setup, _ int) {
	d.ConsoleWidth, d.ConsoleHeight = 1920, 1080
	d.kept = slices.DeleteFunc(d.kept, func(m realMode) bool { return m.width > 1920 || m.height > 1080 })
}

func dropFractionalRates(d *setup, _ int) {
	isFractional := func(m realMode) bool {
		return slices.Contains([]int{59341, 74176, 148352, 296703, 593407, 1186813}, m.clock)
	}
	d.core, d.kept = slices.DeleteFunc(d.core, isFractional), slices.DeleteFunc(d.kept, isFractional)
}
