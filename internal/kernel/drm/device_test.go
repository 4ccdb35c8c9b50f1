package drm_test

import (
	"os"
	"testing"

	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/drm/fakesys"
)

// The files are as pci-sysfs.c, amdgpu_discovery.c and fbsysfs.c print them.
func TestDeviceFiles(t *testing.T) {
	const dmu = "ip_discovery/die/0/DMU/0/"
	for name, test := range map[string]struct {
		files   map[string]string
		device  drm.Device
		console drm.Size
	}{
		"AMD": {
			map[string]string{
				"vendor": "0x1002\n", "device": "0x744c\n", "graphics/fb1/virtual_size": "2560,1440\n",
				dmu + "major": "3\n", dmu + "minor": "2\n", dmu + "revision": "0\n",
			},
			drm.Device{PCI: drm.PCIID{Vendor: 0x1002, Device: 0x744c}, DMU: "3.2.0"},
			drm.Size{Width: 2560, Height: 1440},
		},
		"device tree": {
			files:  map[string]string{"of_node/compatible": "brcm,bcm2711-vc5\x00brcm,other\x00"},
			device: drm.Device{Compatible: "brcm,bcm2711-vc5 brcm,other"},
		},
		"damaged": {files: map[string]string{
			"vendor": "0x1002\n", "device": "0x1744c\n", dmu + "major": "3\n", "graphics/fb0/virtual_size": "2560\n",
		}},
	} {
		tree := fakesys.Tree(t.TempDir())
		must(t, tree.AddCard("card0", drm.Device{Driver: "any", BusAddress: "gpu"}), tree.Set("card0-DP-1", fakesys.Connector{}))
		for file, content := range test.files {
			must(t, tree.Write("card0", "device/"+file, content))
		}
		test.device.Driver, test.device.BusAddress = "any", "gpu"
		got, _ := drm.SysfsAt(string(tree)).ReadConnector(drm.Key{Card: "card0", Name: "DP-1"})
		if got.Device != test.device || got.Console != test.console {
			t.Errorf("%s: got %+v with a console of %v", name, got.Device, got.Console)
		}
	}
}

func TestScannerReadsAGPUOnceForEachCard(t *testing.T) {
	tree := fakesys.Tree(t.TempDir())
	first := drm.Device{Driver: "amdgpu", BusAddress: "0000:03:00.0", PCI: drm.PCIID{Vendor: 0x1002, Device: 0x67df}}
	must(t, tree.AddCard("card0", first), tree.Set("card0-DP-1", fakesys.Connector{}))
	scanner := drm.NewScanner(drm.SysfsAt(string(tree)))
	scan := func() drm.Connector {
		_, err := scanner.Scan(t.Context())
		must(t, err)
		return scanner.Finish(t.Context(), <-scanner.Readings()).Connectors[0]
	}
	scan()

	console := drm.Size{Width: 1024, Height: 768}
	must(t, tree.Write("card0", "device/device", "0x73bf\n"), tree.SetConsole("card0", console))
	if got := scan(); got.Device != first || got.Console != console {
		t.Errorf("the same card gave %+v with a console of %v", got.Device, got.Console)
	}

	// Another GPU takes the address and the card's number between two scans.
	must(t, os.Rename(tree.Path("card0"), tree.Path("gone")), os.Mkdir(tree.Path("card0"), 0o755),
		os.Rename(tree.Path("gone", "device"), tree.Path("card0", "device")))
	if got := scan(); got.PCI.Device != 0x73bf {
		t.Errorf("a new card gave %+v", got.Device)
	}
}

func TestBusAddressBehindALinkWithNoName(t *testing.T) {
	root := t.TempDir()
	card := root + "/devices/0000:00:02.0/drm/card0"
	must(t, os.MkdirAll(card, 0o755), os.MkdirAll(root+"/class/drm", 0o755), os.Symlink("../..", card+"/device"), os.Symlink(card, root+"/class/drm/card0"))
	if got := drm.SysfsAt(root).ReadDevice("card0").BusAddress; got != "0000:00:02.0" {
		t.Errorf("got %q", got)
	}
}
