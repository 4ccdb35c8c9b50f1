package machines

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"displayd/internal/doctor"
	"displayd/internal/edid/edidtest"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/drm/fakesys"
)

// The drivers' names are those of simpledrm.c, ast_drv.c, bochs.c and vc4_drv.c in Linux 6.12.
var (
	firmwareFramebuffer = drm.Device{Driver: "simple-framebuffer", BusAddress: "simple-framebuffer.0"}
	serverChip          = pci("ast", 0x1a03, 0x2000, "")
	qemuVGA             = pci("bochs-drm", 0x1234, 0x1111, "")
	piFour              = drm.Device{Driver: "vc4-drm", BusAddress: "gpu", Compatible: "brcm,bcm2711-vc5"}
)

func (r *machineBuilder) file(path, content string) *machineBuilder {
	must(r.t, r.root.Write(path, content+"\n"))
	return r
}

func (r *machineBuilder) bootedWith(parameters string) *machineBuilder {
	return r.file("proc/cmdline", "root=/dev/sda1 "+parameters)
}

// withNoEDID connects something that does not describe itself.
func (r *machineBuilder) withNoEDID(connector string) *machineBuilder {
	must(r.t, r.root.Sys().Set(connector, fakesys.Connector{Status: drm.Connected, Modes: []string{"1024x768"}}), r.root.Sys().Write(connector, "enabled", "enabled\n"))
	return r
}

func (r *machineBuilder) withEmpty(names ...string) *machineBuilder {
	for _, name := range names {
		must(r.t, r.root.Sys().Set("card0-"+name, fakesys.Connector{}))
	}
	return r
}

func (r *machineBuilder) withFramebuffer() *machineBuilder {
	must(r.t, r.root.Sys().AddCard("card1", firmwareFramebuffer))
	return r.withNoEDID("card1-Unknown-1")
}

func (r *machineBuilder) showing(name string, monitor []byte) *machineBuilder {
	return r.plug(name, monitor, everything).light(name, "preferred")
}

// The classes of pci_ids.h, with the programming interface after them.
const (
	vgaClass        = "0x030000"
	controllerClass = "0x030200"
)

// withPCI adds a GPU that has no card. The first is the one that the firmware used.
func (r *machineBuilder) withPCI(bus int, class string, device drm.Device, driver string) *machineBuilder {
	folder := fmt.Sprintf("sys/bus/pci/devices/0000:%02x:00.0/", bus)
	r.file(folder+"class", class).file(folder+"boot_vga", map[bool]string{true: "1", false: "0"}[bus == 0]).
		file(folder+"vendor", fmt.Sprintf("0x%04x", device.PCI.Vendor)).file(folder+"device", fmt.Sprintf("0x%04x", device.PCI.Device))
	return r.boundTo(folder, driver)
}

func (r *machineBuilder) boundTo(folder, driver string) *machineBuilder {
	if driver != "" {
		must(r.t, os.Symlink("../../drivers/"+driver, filepath.Join(string(r.root), folder, "driver")))
	}
	return r
}

func (r *machineBuilder) withDisplayLink(protocol, driver string) *machineBuilder {
	const usb = "sys/bus/usb/devices/2-1"
	return r.file(usb+"/idVendor", "17e9").file(usb+":1.0/bInterfaceClass", "ff").file(usb+":1.0/bInterfaceProtocol", protocol).boundTo(usb+":1.0", driver)
}

func laptop(t *testing.T, device drm.Device) *machineBuilder {
	return newMachineBuilder(t, device).showing("eDP-1", monitorWith(t, "edp", "1920x1200@60"))
}

func TestDoctorOnDrivers(t *testing.T) {
	fallenBack := func(device drm.Device, parameters string) *machineBuilder {
		return newMachineBuilder(t, firmwareFramebuffer).withNoEDID("card0-Unknown-1").withPCI(0, vgaClass, device, "").bootedWith(parameters)
	}
	noCard := func() *machineBuilder {
		return (&machineBuilder{t: t, root: fakesys.Machine(t.TempDir())}).kernel("6.12.0").file("sys/class/drm/version", "drm 1.1.0").file("proc/fb", "0 EFI VGA")
	}
	office := monitorWith(t, "dp", "1920x1200@60")
	checkDiagnoses(t, []diagnosis{
		{"nomodeset stops two GPUs", fallenBack(alderLake, "nomodeset").withPCI(1, vgaClass, navi21, ""), []string{"error no-driver: nomodeset"}, "Remove nomodeset"},
		{"its own modeset=0", fallenBack(alderLake, "i915.modeset=0 nouveau.modeset=0"), []string{"error no-driver: i915.modeset=0"}, ""},
		{"a blacklist", fallenBack(navi21, "modprobe.blacklist=nouveau,amdgpu"), []string{"error no-driver: modprobe.blacklist=amdgpu"}, ""},
		{"another's blacklist", fallenBack(alderLake, "module_blacklist=nouveau"), []string{"error no-driver"}, "may be too new for Linux 6.12.0"},
		{"NVIDIA's did not load", fallenBack(ampere, "rd.driver.blacklist=nouveau"), []string{"error no-driver"}, "Secure Boot"},
		{"efifb, with no card", noCard().withPCI(0, vgaClass, navi21, "").bootedWith("nomodeset"), []string{"error no-driver: nomodeset"}, ""},
		{"a board with no PCI", noCard().bootedWith("nomodeset"), []string{"error no-driver: nomodeset"}, ""},
		{"a capture with no GPUs", newMachineBuilder(t, firmwareFramebuffer).withNoEDID("card0-Unknown-1"), []string{"warning no-driver"}, ""},
		{"NVIDIA without KMS", newMachineBuilder(t, ampere).withFramebuffer(), []string{"info no-driver: nvidia_drm.modeset=1"}, "most likely"},
		{"NVIDIA with it, and no sockets", newMachineBuilder(t, ampere).file("sys/module/nvidia_drm/parameters/modeset", "Y"), nil, ""},
		{"a second GPU", laptop(t, kabyLake).withPCI(1, vgaClass, ampere, ""), []string{"info no-driver"}, "may be meant"},
		{"one with no sockets", laptop(t, kabyLake).withPCI(1, controllerClass, ampere, ""), nil, ""},
		{"one for a virtual machine", laptop(t, kabyLake).withPCI(1, vgaClass, ampere, "vfio-pci"), nil, ""},
		{"a hybrid laptop", laptop(t, kabyLake).withPCI(1, vgaClass, ampere, "nvidia"), nil, ""},
		{"a server with nomodeset", noCard().withPCI(0, vgaClass, serverChip, "").bootedWith("nomodeset"), nil, ""},
		{"DisplayLink without evdi", laptop(t, kabyLake).withDisplayLink("03", ""), []string{"warning no-driver"}, "modprobe evdi"},
		{"DisplayLink without udl", laptop(t, kabyLake).withDisplayLink("00", ""), []string{"warning no-driver"}, "modprobe udl"},
		{"DisplayLink with its service", laptop(t, kabyLake).withDisplayLink("03", "usbfs"), nil, ""},
		{"a ghost", newMachineBuilder(t, ampere).showing("DP-1", office).withFramebuffer(), []string{"warning ghost-monitor: nvidia_drm.fbdev=1"}, ""},
		{"no ghost, but the firmware's GPU", laptop(t, kabyLake).withFramebuffer().withPCI(0, vgaClass, navi21, ""), []string{"info no-driver"}, ""},
	})
}

func TestDoctorOnEmptySockets(t *testing.T) {
	checkDiagnoses(t, []diagnosis{
		{"no monitor", newMachineBuilder(t, piFour).withEmpty("HDMI-A-1", "HDMI-A-2"), []string{"info no-monitor"}, "HDMI-A-1 or HDMI-A-2"},
		{"forced off", newMachineBuilder(t, piFour).withEmpty("HDMI-A-1").bootedWith("video=HDMI-A-1:d"), []string{"warning no-monitor: video=HDMI-A-1:d"}, ""},
		{"a spare socket", laptop(t, kabyLake).withEmpty("HDMI-A-1"), nil, ""},
		{"a server", newMachineBuilder(t, serverChip).withEmpty("VGA-1"), nil, ""},
		{"forced on", newMachineBuilder(t, piFour).withNoEDID("card0-HDMI-A-1").bootedWith("video=HDMI-A-1:1024x768@60D"), []string{"info no-edid"}, "video="},
	})
}

func TestDoctorOnOverrides(t *testing.T) {
	panel, office := monitorWith(t, "edp", "1920x1200@60"), monitorWith(t, "dp", "1920x1080@60")
	overridden := func(r *machineBuilder, value string) *machineBuilder {
		return r.bootedWith("drm.edid_firmware=" + value)
	}
	desk := func() *machineBuilder { return newMachineBuilder(t, navi21) }
	checkDiagnoses(t, []diagnosis{
		{"as meant", overridden(laptop(t, navi21), "eDP-1:a.bin"), []string{"info edid-overridden"}, "is set to"},
		{"for another socket", overridden(laptop(t, navi21), "DP-1:a.bin"), nil, ""},
		{"for all, with one monitor", overridden(laptop(t, navi21), "a.bin"), []string{"info edid-overridden"}, "put eDP-1: before"},
		{"the panel's, on all", overridden(laptop(t, navi21).showing("DP-1", panel), "DP-2:b.bin,a.bin"), []string{"warning edid-overridden: drm.edid_firmware=DP-2:b.bin,eDP-1:a.bin"}, ""},
		{"on all of a desk", overridden(desk().showing("DP-1", office).showing("DP-2", office), "a.bin"), []string{"warning edid-overridden: drm.edid_firmware=a.bin"}, "Remove it"},
		{"on some at most, as the monitors differ", overridden(laptop(t, navi21).showing("DP-1", office), "a.bin"), []string{"info edid-overridden"}, "only some"},
		{"DP-1 catches DP-10", overridden(desk().showing("DP-10", office), "DP-1:a.bin"), []string{"warning edid-overridden: drm.edid_firmware=DP-1:a.bin"}, "starts with DP-1"},
		{"a missing file", overridden(desk().withNoEDID("card0-DP-1"), "DP-1:a.bin"), []string{"warning no-edid"}, "has not loaded a.bin"},
	})
}

func TestDoctorOnWhatAnEDIDSays(t *testing.T) {
	showing := func(connector string, monitor []byte) *machineBuilder {
		return newMachineBuilder(t, navi21).showing(connector, monitor)
	}
	sized := func(widthCM, heightCM byte) []byte {
		return edidtest.Patch(monitorWith(t, "hdmi", "vic:16"), 21, widthCM, heightCM)
	}
	slowTV := monitorWith(t, "hdmi", "vic:95 vic:16", `manufacturer = "SAM"`, "[[mode]]", `timing = "vic:97"`, `ycbcr420 = "only"`)
	checkDiagnoses(t, []diagnosis{
		{"NVIDIA's stand-in", newMachineBuilder(t, ampere).showing("DP-1", monitorWith(t, "dp", "dmt:0x04", `manufacturer = "NVD"`)), []string{"warning no-edid"}, "stand-in"},
		{"a server's console", newMachineBuilder(t, serverChip).withNoEDID("card0-VGA-1"), nil, ""},
		{"4K60 only in 4:2:0", newMachineBuilder(t, navi21).plug("HDMI-A-1", slowTV, everything).light("HDMI-A-1", "vic:97"), []string{"warning input-limited"}, "Samsung televisions call it Input Signal Plus"},
		{"with a GPU that is too slow as well", newMachineBuilder(t, kabyLake).plug("HDMI-A-1", slowTV, upTo(300)).light("HDMI-A-1", "vic:95"), []string{"warning held-back"}, "menu"},
		{"4K30 at most", showing("HDMI-A-1", monitorWith(t, "hdmi", "vic:95 vic:16")), []string{"warning input-limited"}, "may be set"},
		{"the same on DisplayPort", showing("DP-1", monitorWith(t, "dp", "3840x2160@30")), []string{"warning input-limited"}, "DisplayPort 1.2"},
		{"a small monitor that accepts 4K30", showing("HDMI-A-1", monitorWith(t, "hdmi", "vic:16 vic:95")), nil, ""},
		{"centimetres for decimetres", showing("HDMI-A-1", sized(5, 3)), []string{"warning odd-size"}, "5 by 3 cm"},
		{"a shape for a size", showing("HDMI-A-1", sized(16, 9)), []string{"info odd-size"}, "may be"},
		{"a projector", showing("HDMI-A-1", sized(0, 0)), nil, ""},
		{"a small screen", showing("HDMI-A-1", sized(12, 7)), nil, ""},
		{"HDR only in DisplayID", showing("eDP-1", fromCases(t, "hdr-in-displayid.bin")), []string{"info hdr-hidden"}, "--hdr"},
		{"HDR in its place", showing("eDP-1", monitorWith(t, "edp", "1920x1200@60", "[hdr]")), nil, ""},
	})
}

// Bits 5 and 6 of a detailed timing's last byte mark it as stereo, and drm_mode_detailed drops it for bit 5.
func TestDoctorWeighsWhatADamagedEDIDCosts(t *testing.T) {
	const secondTimingsFlags = 54 + 18 + 17
	withStereo := func(mode string) *machineBuilder {
		monitor := monitorWith(t, "dp", "1920x1200@60 "+mode)
		return newMachineBuilder(t, navi21).showing("DP-1", edidtest.Patch(monitor, secondTimingsFlags, monitor[secondTimingsFlags]|0x20))
	}
	for mode, want := range map[string]doctor.Severity{"1920x1200@100": doctor.Error, "1000x700@60": doctor.Info} {
		report, err := withStereo(mode).snapshot().Doctor("")
		must(t, err)
		if f := report.Findings; len(f) != 1 || f[0].Code != doctor.EDIDDamaged || f[0].Severity != want || !strings.Contains(f[0].Command, "--add-mode "+mode[:8]) {
			t.Errorf("%s: %+v", mode, f)
		}
	}
}
