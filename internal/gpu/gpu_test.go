package gpu

import (
	"slices"
	"strings"
	"testing"

	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/linux"
	"displayd/internal/video/link"
	"displayd/internal/video/timing"
)

func pci(driver string, vendor, device uint16) drm.Device {
	return drm.Device{Driver: driver, PCI: drm.PCIID{Vendor: vendor, Device: device}}
}

// devices returns a device for each driver and each ID, or end of a range, that a match names.
func (m *match) devices(drivers []string) (devices []drm.Device) {
	for _, driver := range drivers {
		for _, r := range m.pci {
			devices = append(devices, pci(driver, r.vendor, r.first), pci(driver, r.vendor, r.last))
		}
		for _, version := range m.dmu {
			devices = append(devices, drm.Device{Driver: driver, DMU: version})
		}
		for _, name := range m.compatible {
			devices = append(devices, drm.Device{Driver: driver, Compatible: "maker,board " + name})
		}
		if m.anyDevice {
			devices = append(devices, drm.Device{Driver: driver})
		}
	}
	return devices
}

func TestEveryRowParsesHasASourceAndIsReached(t *testing.T) {
	rows, err := parseTable(tableText)
	if err != nil || len(rows) == 0 {
		t.Fatalf("%d rows: %v", len(rows), err)
	}
	for _, row := range rows {
		var g GPU
		if err := row.fill(&g, linux.Kernel{}); err != nil {
			t.Error(err)
		}
		if len(g.Source) < 10 {
			t.Errorf("%s: the source %q is too short to name a file or a document", g.Generation, g.Source)
		}
		for _, device := range row.match.devices(row.drivers) {
			if got := rows.find(device).cell("gpu"); got != g.Generation {
				t.Errorf("%+v belongs to both %s and %s", device, got, g.Generation)
			}
		}
	}
}

func TestMistakesInARowAreNamed(t *testing.T) {
	lines := strings.Split(tableText, "\n")
	first := slices.IndexFunc(lines, func(line string) bool { return !strings.HasPrefix(line, "#") })
	header := strings.Split(lines[first], "\t")
	for column, cell := range map[string]string{
		"dp": "hbr4", "tmds": "fast", "tmds_missing": "500", "frl": "no@soon", "dsc_sst": "", "size": "4k", "match": "pci 8086:xyz",
	} {
		cells := strings.Split(lines[first+1], "\t")
		cells[slices.Index(header, column)] = cell
		rows, err := parseTable(lines[first] + "\n" + strings.Join(cells, "\t"))
		if err == nil {
			err = rows[0].fill(&GPU{}, linux.Kernel{})
		}
		if err == nil || !strings.Contains(err.Error(), cells[0]+": "+column) {
			t.Errorf("%s %q gave %v", column, cell, err)
		}
	}
	if _, err := parseTable(lines[first] + "\nspaces for tabs"); err == nil {
		t.Error("a short row was taken")
	}
}

func TestAnUnknownGPUClaimsNothing(t *testing.T) {
	for _, device := range []drm.Device{
		{}, pci("i915", 0x8086, 0xffff), pci("vfio-pci", 0x8086, 0x5917), pci("i915", 0x1002, 0x5917),
		{Driver: "amdgpu", DMU: "9.0.0"}, {Driver: "vc4-drm", Compatible: "brcm,bcm2711-vc5x"},
	} {
		if g := Identify(device, linux.ParseKernel("6.12")); g.Known() || g.TMDSClock.Known() || g.SendsFRL.Known() || g.Driver != device.Driver {
			t.Errorf("%+v gave %+v", device, g)
		}
	}
}

func TestFRLFollowsTheKernelUnlessTheHardwareDecides(t *testing.T) {
	navi31, meteorLake := drm.Device{Driver: "amdgpu", DMU: "3.2.0"}, pci("i915", 0x8086, 0x7d55)
	none, sends, unknown := Fact[bool]{Confidence: Verified}, Fact[bool]{true, Verified}, Fact[bool]{}
	for _, test := range []struct {
		device  drm.Device
		release string
		want    Fact[bool]
	}{
		{navi31, "6.19.3-arch1-1", none}, {navi31, "7.1.12", none}, {navi31, "7.2.0-rc1", unknown}, {navi31, "8.0", unknown}, {navi31, "", unknown},
		{meteorLake, "6.8.0-45-generic", none}, {meteorLake, "6.12.121", none}, {meteorLake, "6.13.0", unknown},
		{pci("i915", 0x8086, 0x5917), "9.0", none}, {pci("amdgpu", 0x1002, 0x67df), "", none},
		{pci("nvidia", 0x10de, 0x1e84), "9.0", none}, {pci("nvidia", 0x10de, 0x2206), "", sends},
		{pci("nouveau", 0x10de, 0x1e84), "9.0", none}, {pci("nouveau", 0x10de, 0x2206), "6.12", none}, {pci("nouveau", 0x10de, 0x2206), "9.0", unknown},
	} {
		g := Identify(test.device, linux.ParseKernel(test.release))
		if g.SendsFRL != test.want || g.FRL.Known() != test.want.Known() || g.FRL.Value.IsZero() == test.want.Value {
			t.Errorf("%s on %q: FRL %+v, sends %+v", g.Generation, test.release, g.FRL, g.SendsFRL)
		}
	}
}

// The figures are those of intel_hdmi.c, intel_dp.c and intel_cdclk.c in Linux 6.12.
func TestJasperLake(t *testing.T) {
	g := Identify(pci("i915", 0x8086, 0x4e55), linux.ParseKernel("6.12.0"))
	if g.DPRate.Value != link.HBR3 || g.EDPRate.Value != link.HBR2 || !g.DSCOnSST.Value || g.DSCOnMST.Value || g.Name == "" {
		t.Errorf("got %+v", g)
	}
	for got, want := range map[Fact[timing.KHz]]timing.KHz{
		g.TMDSClock: 594_000, g.PixelClock: 1_113_600, g.DPPixelClock: 2_227_200, g.HDMIPixelClock: 600_000,
	} {
		if value, verified := got.Get(); value != want || !verified {
			t.Errorf("got %+v, want %d", got, want)
		}
	}
	for clock, want := range map[timing.KHz]bool{500_000: false, 500_001: true, 532_799: true, 532_800: false} {
		if _, got := g.LacksTMDSClock(clock); got != want {
			t.Errorf("%d kHz in a gap: %v", clock, got)
		}
	}
	later := Identify(pci("i915", 0x8086, 0x4e55), linux.ParseKernel("6.13.0"))
	if later.HDMIPixelClock.Confidence != Unverified || !later.TMDSClock.Verified() {
		t.Errorf("on a later kernel: %+v", later)
	}
}

func TestDisplayLinkHasNoLinkLimits(t *testing.T) {
	for _, driver := range []string{"evdi", "udl"} {
		if g := Identify(drm.Device{Driver: driver}, linux.Kernel{}); !g.DisplayLink || g.Name != g.Generation || g.TMDSClock.Known() || g.DPRate.Known() {
			t.Errorf("got %+v", g)
		}
	}
}

func BenchmarkIdentify(b *testing.B) {
	for b.Loop() {
		Identify(pci("i915", 0x8086, 0x7d55), linux.Kernel{})
	}
}
