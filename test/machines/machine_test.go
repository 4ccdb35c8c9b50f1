// Package machines holds verdicts and findings against whole machines, laid out as files with no config.
package machines

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"displayd/internal/check"
	"displayd/internal/config"
	"displayd/internal/demo"
	"displayd/internal/edid"
	"displayd/internal/edid/build"
	"displayd/internal/explain"
	"displayd/internal/inventory"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/drm/fakesys"
	"displayd/internal/kernel/kernelmodes"
	"displayd/internal/machine/source"
	"displayd/internal/video/timing"
)

func pci(driver string, vendor, device uint16, dmu string) drm.Device {
	return drm.Device{Driver: driver, BusAddress: "0000:00:02.0", PCI: drm.PCIID{Vendor: vendor, Device: device}, DMU: dmu}
}

// The IDs are from i915_pciids.h and amdgpu_discovery.c of Linux 6.12, and from pci.ids.
var (
	kabyLake    = pci("i915", 0x8086, 0x5917, "")
	alderLake   = pci("i915", 0x8086, 0x46a6, "")
	navi21      = pci("amdgpu", 0x1002, 0x73bf, "3.0.0")
	navi24      = pci("amdgpu", 0x1002, 0x743f, "3.0.3")
	ampere      = pci("nvidia", 0x10de, 0x2206, "")
	maxwell     = pci("nvidia", 0x10de, 0x13c2, "")
	strangeGPU  = pci("newcomer", 0x1eee, 0x0001, "")
	displayLink = drm.Device{Driver: "evdi", BusAddress: "evdi.0"}
)

type modeFilter func(*kernelmodes.Mode) bool

// upTo keeps the progressive modes within a pixel clock, in MHz.
func upTo(mhz int) modeFilter {
	return func(m *kernelmodes.Mode) bool { return !m.Interlaced && m.PixelClock <= timing.KHz(1000*mhz) }
}

var everything = upTo(10_000)

// machineBuilder is a machine that is being put together.
type machineBuilder struct {
	t    *testing.T
	root fakesys.Machine
	lit  []fakesys.Output
}

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func newMachineBuilder(t *testing.T, device drm.Device) *machineBuilder {
	r := &machineBuilder{t: t, root: fakesys.Machine(t.TempDir())}
	must(t, r.root.SetKernel("6.12.0"), r.root.Sys().AddCard("card0", device))
	return r
}

func sample(t *testing.T, s demo.Sample) []byte {
	data, err := s.EDID()
	must(t, err)
	return data
}

func fromSpec(t *testing.T, spec string) []byte {
	data, err := build.FromTOML("spec", []byte("format = 1\n"+spec))
	must(t, err)
	return data
}

func fromCases(t *testing.T, name string) []byte {
	data, err := os.ReadFile(filepath.Join("../../internal/cli/testdata/files", name))
	must(t, err)
	return data
}

// plug connects a monitor. A name that ends in "/mst" is a port of a dock.
func (r *machineBuilder) plug(name string, monitor []byte, keeps modeFilter) *machineBuilder {
	connector, err := demo.Plugged(monitor, keeps)
	name, isMST := strings.CutSuffix(name, "/mst")
	if isMST {
		connector.AuxName = "DPMST"
	}
	must(r.t, err, r.root.Sys().Set("card0-"+name, connector))
	return r
}

// light shows a mode on a connector, or none for "off".
func (r *machineBuilder) light(name, mode string) *machineBuilder {
	output := fakesys.Output{Name: name}
	if mode != "off" {
		data, err := os.ReadFile(r.root.Sys().Path("card0-"+name, "edid"))
		must(r.t, err)
		decoded, err := edid.Decode(data)
		must(r.t, err)
		result, err := check.Mode(check.Target{EDID: decoded}, mode, check.Options{})
		must(r.t, err)
		output.Mode = result.Mode.Timing()
	}
	r.lit = append(r.lit, output)
	must(r.t, r.root.SetState("card0", r.lit...))
	return r
}

func (r *machineBuilder) debug(file, content string) *machineBuilder {
	must(r.t, r.root.SetDebugFile("card0", file, content))
	return r
}

// intelLink writes the ceiling as intel_dp_link_training.c does, in units of 10 kbit/s.
func (r *machineBuilder) intelLink(name, rate, lanes string) *machineBuilder {
	return r.debug(name+"/i915_dp_max_link_rate", rate+"\n").debug(name+"/i915_dp_max_lane_count", lanes+"\n")
}

func (r *machineBuilder) kernel(release string) *machineBuilder {
	must(r.t, r.root.SetKernel(release))
	return r
}

func (r *machineBuilder) snapshot() *inventory.Snapshot {
	paths, err := source.Under(string(r.root))
	must(r.t, err)
	found, err := paths.Read(r.t.Context())
	must(r.t, err, found.Fault)
	snapshot := inventory.Of(found, config.Config{}, nil)
	if faults := snapshot.Faults(found.StuckCards); len(faults) > 0 {
		r.t.Fatal(faults)
	}
	return snapshot
}

// check asks about the first connector.
func (r *machineBuilder) check(mode string, options check.Options) explain.Answer {
	snapshot := r.snapshot()
	answer, err := snapshot.CheckMode(snapshot.Connectors[0], mode, options)
	must(r.t, err)
	return answer
}

// tile returns one half of a 5K display. The block is DisplayID 1.3's tiled
// topology, laid out as struct displayid_tiled_block in drm_displayid_internal.h.
func tile(t *testing.T, column byte) []byte {
	data := fromSpec(t, `interface = "dp"`+"\n"+`modes = ["cvt-rb1:2560x2880@60"]`)
	const width, height = 2560 - 1, 2880 - 1
	block := make([]byte, 128)
	copy(block, []byte{
		0x70, 0x13, 25, 0, 0, 0x12, 0, 22, 0x82, 0x10, column << 4, 0, width & 0xff, width >> 8, height & 0xff, height >> 8,
		0, 0, 0, 0, 0, 'D', 'P', 'D', 1, 0, 7, 0, 0, 0,
	})
	seal := func(bytes []byte) {
		last := len(bytes) - 1
		bytes[last] = 0
		for _, b := range bytes[:last] {
			bytes[last] -= b
		}
	}
	seal(block[1:31])
	seal(block)
	data[126]++
	seal(data[:128])
	return append(data, block...)
}
