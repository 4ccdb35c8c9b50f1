package source

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/google/go-cmp/cmp"

	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/drm/fakesys"
	"displayd/internal/kernel/linux"
	"displayd/internal/kernel/sysfile"
	"displayd/internal/machine"
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

var intel = drm.Device{Driver: "i915", BusAddress: "0000:00:02.0", PCI: drm.PCIID{Vendor: 0x8086, Device: 0x46a6}}

// hybridLaptop follows the formats of Linux 6.12: pci-sysfs.c, usb/core/sysfs.c, fb_procfs.c,
// sound/core/init.c and kernel/params.c. All that a capture must not hold says PRIVATE.
func hybridLaptop(t *testing.T) string {
	m := fakesys.Machine(t.TempDir())
	must(t, m.SetKernel("7.3.8+deb13-amd64"), m.Sys().AddCard("card1", intel))
	for path, text := range map[string]string{
		"proc/cmdline": "root=UUID=PRIVATE hostname=PRIVATE modprobe.blacklist=nouveau,PRIVATE video=DP-1:e",
		"proc/fb":      "0 i915drmfb\n1 EFI VGA",
		"proc/asound/cards": " 0 [PCH            ]: HDA-Intel - HDA Intel PCH\n                      HDA Intel PCH at 0x6001120000 irq 171\n" +
			" 1 [PRIVATE        ]: USB-Audio - PRIVATE\n                      PRIVATE at usb-0000:00:14.0-1, full speed",
		"sys/module/amdgpu/parameters/dcfeaturemask":      "2",
		"sys/module/drm/parameters/edid_firmware":         "",
		"sys/bus/pci/devices/0000:00:02.0/class":          "0x030000",
		"sys/bus/pci/devices/0000:00:02.0/boot_vga":       "1",
		"sys/bus/pci/devices/0000:01:00.0/class":          "0x030200",
		"sys/bus/pci/devices/0000:01:00.0/vendor":         "0x10de",
		"sys/bus/pci/devices/0000:01:00.0/device":         "0x25a0",
		"sys/bus/pci/devices/PRIVATE-network/class":       "0x028000",
		"sys/bus/usb/devices/2-1/idVendor":                "17e9",
		"sys/bus/usb/devices/2-1/serial":                  "PRIVATE",
		"sys/bus/usb/devices/2-1:1.0/bInterfaceClass":     "ff",
		"sys/bus/usb/devices/2-1:1.0/bInterfaceProtocol":  "03",
		"sys/bus/usb/devices/2-1:1.2/bInterfaceClass":     "01",
		"sys/bus/usb/devices/3-1/idVendor":                "PRIVATE",
		"sys/bus/usb/devices/3-1:1.0/bInterfaceClass":     "ff",
		"sys/bus/thunderbolt/devices/domain0/security":    "user",
		"sys/bus/thunderbolt/devices/0-0/unique_id":       "PRIVATE",
		"sys/bus/thunderbolt/devices/0-0:1.1/nvm_version": "1.0",
		"sys/bus/thunderbolt/devices/0-1/unique_id":       "PRIVATE",
	} {
		must(t, m.Write(path, text+"\n"))
	}
	must(t,
		os.Symlink("../../../../bus/usb/drivers/usbfs", string(m)+"/sys/bus/usb/devices/2-1:1.0/driver"),
		// A read of this would wake a real GPU, and here it would never end.
		syscall.Mkfifo(string(m)+"/sys/devices/0000:00:02.0/config", 0o600),
	)
	return string(m)
}

func readUnder(t *testing.T, root string, record *sysfile.Record) machine.System {
	t.Helper()
	paths, err := Under(root)
	must(t, err)
	found, err := paths.Recorded(record).Read(t.Context())
	must(t, err, found.Fault)
	return found.System
}

func TestTheWholeMachineIsRead(t *testing.T) {
	got := readUnder(t, hybridLaptop(t), nil)
	kernel := linux.ParseKernel("7.3.8+deb13-amd64")
	kernel.CommandLine = []linux.Parameter{{Name: "modprobe.blacklist", Value: "nouveau"}, {Name: "video", Value: "DP-1:e"}}
	kernel.Modules = []linux.Parameter{{Name: "amdgpu.dcfeaturemask", Value: "2"}}
	gpus := []machine.GPU{
		{Device: intel, Card: "card1", Boot: true},
		{Device: drm.Device{BusAddress: "0000:01:00.0", PCI: drm.PCIID{Vendor: 0x10de, Device: 0x25a0}}, RenderOnly: true},
	}
	for _, diff := range []string{
		cmp.Diff(kernel, got.Kernel, cmp.AllowUnexported(kernel)), cmp.Diff(gpus, got.GPUs), cmp.Diff([]string{"i915drmfb", "EFI VGA"}, got.Framebuffers),
		cmp.Diff([]machine.DisplayLink{{Protocol: 3, Driver: "usbfs"}}, got.DisplayLinks), cmp.Diff(1, got.USB4Devices),
		cmp.Diff([]string{"HDA-Intel", "USB-Audio"}, got.Sound.Cards),
	} {
		if diff != "" {
			t.Error(diff)
		}
	}
}

func TestTheRecordReadsTheSameAndHoldsNothingPrivate(t *testing.T) {
	var record sysfile.Record
	want, replay := readUnder(t, hybridLaptop(t), &record), t.TempDir()
	for _, file := range record.Files() {
		if strings.Contains(file.Path+file.Link+string(file.Data), "PRIVATE") {
			t.Errorf("the record holds %s: %q", file.Path, file.Data)
		}
		path := filepath.Join(replay, file.Path)
		switch must(t, os.MkdirAll(filepath.Dir(path), 0o700)); {
		case file.Link != "":
			must(t, os.Symlink(file.Link, path))
		case file.IsFolder:
			must(t, os.MkdirAll(path, 0o700))
		default:
			must(t, os.WriteFile(path, file.Data, 0o600))
		}
	}
	if diff := cmp.Diff(want, readUnder(t, replay, nil), cmp.AllowUnexported(linux.Kernel{})); diff != "" {
		t.Error(diff)
	}
}

func TestNoLinkOrPipeInAFolderReachesFurther(t *testing.T) {
	root, outside := t.TempDir(), filepath.Join(t.TempDir(), "cmdline")
	must(t,
		os.WriteFile(outside, []byte("nomodeset\n"), 0o600), os.Mkdir(root+"/proc", 0o700),
		os.Symlink(outside, root+"/proc/cmdline"), syscall.Mkfifo(root+"/proc/fb", 0o600),
	)
	if got := readUnder(t, root, nil); len(got.Kernel.CommandLine) > 0 {
		t.Errorf("read %v from outside", got.Kernel.CommandLine)
	}
}
