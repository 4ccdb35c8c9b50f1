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

func booted(release, commandLine string) linux.Kernel {
	kernel := linux.ParseKernel(release)
	kernel.CommandLine = linux.ParseCommandLine(commandLine)
	return kernel
}

func amd(dmu string) drm.Device { return drm.Device{Driver: "amdgpu", DMU: dmu} }

func TestFRLFollowsTheKernelUnlessTheHardwareDecides(t *testing.T) {
	meteorLake := pci("i915", 0x8086, 0x7d55)
	none, noneSoFar, sends := Fact[bool]{false, Verified}, Fact[bool]{false, CarriedOver}, Fact[bool]{true, Verified}
	for _, test := range []struct {
		device  drm.Device
		release string
		want    Fact[bool]
	}{
		{meteorLake, "6.8.0-45-generic", none}, {meteorLake, "7.3.8", none}, {meteorLake, "7.4.0", noneSoFar}, {meteorLake, "", noneSoFar},
		{pci("i915", 0x8086, 0x5917), "9.0", none}, {pci("amdgpu", 0x1002, 0x67df), "", none},
		{pci("nvidia", 0x10de, 0x1e84), "9.0", none}, {pci("nvidia", 0x10de, 0x2206), "", sends},
		{pci("nouveau", 0x10de, 0x1e84), "9.0", none}, {pci("nouveau", 0x10de, 0x2206), "7.3", none}, {pci("nouveau", 0x10de, 0x2206), "9.0", noneSoFar},
	} {
		g := Identify(test.device, linux.ParseKernel(test.release))
		if g.SendsFRL != test.want || g.FRL.Confidence != test.want.Confidence || g.FRL.Value.IsZero() == test.want.Value || g.FRLNeeds != (FRLNeeds{}) {
			t.Errorf("%s on %q: FRL %+v, sends %+v", g.Generation, test.release, g.FRL, g.SendsFRL)
		}
	}
}

// DC_FRL_MASK is 1 << 10 in amd_shared.h, and the mask's default is 2 in amdgpu_drv.c. sysfs prints it in decimal.
func TestAMDSendsFRLOnlyWithItsBit(t *testing.T) {
	none, noneSoFar, may := Fact[bool]{false, Verified}, Fact[bool]{false, CarriedOver}, Fact[bool]{true, Unverified}
	for _, test := range []struct {
		dmu, release, mask  string
		want                Fact[bool]
		wantKernel, wantSet string
	}{
		{"3.2.0", "7.2.4", "2", none, "", "0x402"},
		{"4.1.0", "7.3.0", "10", none, "", "0x40a"},
		{"4.1.0", "7.3.0", "nonsense", noneSoFar, "", "0x402"},
		{"3.2.0", "7.2.4", "1026", may, "", ""},
		{"6.0.0", "7.3.1", "0x400", may, "", ""},
		{"3.6.0", "6.17.0", "2", none, "7.2", "0x402"},
		{"3.0.0", "7.1.9", "1026", noneSoFar, "7.2", ""},
		{"4.2.0", "", "", noneSoFar, "7.2", "0x402"},
		{"4.2.0", "", "1026", may, "", ""},
		{"3.2.0", "7.4.0", "", may, "", ""},
		{"3.2.0", "7.4.0", "2", none, "", "0x402"},
		{"3.0.1", "7.3.0", "1026", none, "", ""}, // the Steam Deck
		{"4.2.1", "7.3.0", "2", none, "", ""},
	} {
		g := Identify(amd(test.dmu), booted(test.release, "amdgpu.dcfeaturemask="+test.mask))
		if g.SendsFRL != test.want || g.FRL.Value.IsZero() == test.want.Value || g.DSCOnHDMI.Value != test.want.Value ||
			g.FRLNeeds.Kernel != test.wantKernel || g.FRLNeeds.Parameter.Value != test.wantSet {
			t.Errorf("%+v: sends %+v, DSC %+v, needs %+v", test, g.SendsFRL, g.DSCOnHDMI, g.FRLNeeds)
		}
	}
}

func TestAnAMDGPUIsKnownByItsDisplayBlockBeforeItsID(t *testing.T) {
	navi21 := pci("amdgpu", 0x1002, 0x73bf)
	byID := Identify(navi21, linux.Kernel{}).Generation
	navi21.DMU = "4.1.0"
	if byBlock := Identify(navi21, linux.Kernel{}).Generation; !strings.Contains(byID, "Navi 21") || !strings.Contains(byBlock, "RX 9000") {
		t.Errorf("got %q and %q", byID, byBlock)
	}
}

// intel_hdmi_mode_valid drops what is over 600 MHz on every GPU, and mtl_max_source_rate singles Wildcat Lake out.
func TestIntelsNewestGPUs(t *testing.T) {
	for device, want := range map[uint16]link.Mbps{0xfd80: link.HBR3, 0xb080: link.UHBR20, 0xd74a: link.UHBR20, 0xd75f: link.UHBR20, 0xffff: 0} {
		g := Identify(pci("xe", 0x8086, device), linux.ParseKernel("7.3.8"))
		if g.DPRate.Value != want || g.HDMIPixelClock != (Fact[timing.KHz]{600_000, Verified}) || g.HasUnverifiedLimits() {
			t.Errorf("%04x: DisplayPort %+v, HDMI %+v", device, g.DPRate, g.HDMIPixelClock)
		}
	}
	if haswell := Identify(pci("i915", 0x8086, 0x0412), linux.ParseKernel("7.3.8")); haswell.HDMIPixelClock.Value != 540_000 {
		t.Errorf("the driver's limit raised Haswell's to %+v", haswell.HDMIPixelClock)
	}
}

// The limits are max_pixel_clock of each variant in vc4_hdmi.c.
func TestOnlyAPi4HasASlowerSecondPort(t *testing.T) {
	for _, test := range []struct {
		compatible, connector string
		want                  timing.KHz
		setting               FirmwareSetting
	}{
		{"brcm,bcm2711-vc5", "HDMI-A-1", 600_000, FirmwareSetting{"hdmi_enable_4kp60=1", 340_000}},
		{"brcm,bcm2711-vc5", "HDMI-A-2", 340_000, FirmwareSetting{}},
		{"brcm,bcm2712-vc6", "HDMI-A-2", 600_000, FirmwareSetting{}},
	} {
		g := Identify(drm.Device{Driver: "vc4-drm", Compatible: test.compatible}, linux.ParseKernel("7.3")).At(test.connector)
		if g.TMDSClock.Value != test.want || g.FirmwareSetting != test.setting || g.SlowerPort != (test.want < 600_000) {
			t.Errorf("%+v: %+v, %+v", test, g.TMDSClock, g.FirmwareSetting)
		}
	}
}

// HAS_VRR wants display version 11, and intel_hdmi_add_properties version 10 for HDR.
func TestAGenerationMayLackWhatItsDriverHas(t *testing.T) {
	for device, want := range map[uint16][2]bool{0x5917: {false, false}, 0x3184: {false, true}, 0x8a52: {true, true}} {
		g := Identify(pci("i915", 0x8086, device), linux.ParseKernel("6.12"))
		if got := [2]bool{g.On(DP).VRR.Value != NoVRR, g.On(HDMI).HDR.Value}; got != want || !g.On(DP).HDR.Value {
			t.Errorf("%s: VRR on DisplayPort and HDR on HDMI are %v", g.Generation, got)
		}
	}
}

// The limits are those of intel_hdmi.c, intel_dp.c and intel_cdclk.c in Linux 6.12.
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
	later := Identify(pci("i915", 0x8086, 0x4e55), linux.ParseKernel("7.4.0"))
	if !later.HDMIPixelClock.CarriedOver() || !later.EDPRate.CarriedOver() || later.TMDSClock.Confidence != Verified {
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
