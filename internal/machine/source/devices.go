package source

import (
	"slices"
	"strconv"
	"strings"

	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/sysfile"
	"displayd/internal/machine"
	"displayd/internal/support/safetext"
)

// PCI classes as the file "class" starts them.
const (
	displayClass    = "0x03"
	renderOnlyClass = "0x0302"
)

// readGPUs returns the GPU of each card, and then the PCI ones that have no card.
func readGPUs(sysfs drm.Sysfs, sys sysfile.Folder) (gpus []machine.GPU) {
	for _, card := range sysfs.Cards() {
		if device := sysfs.ReadDevice(card); device != (drm.Device{}) {
			gpus = append(gpus, machine.GPU{Device: device, Card: card})
		}
	}
	withCards, bus := len(gpus), sys.In("bus/pci/devices")
	for _, address := range sortedNames(bus) {
		folder := bus.In(address)
		if !strings.HasPrefix(folder.Unrecorded().Word("class"), displayClass) {
			continue
		}
		i := slices.IndexFunc(gpus[:withCards], func(g machine.GPU) bool { return g.BusAddress == address })
		if i < 0 {
			i, gpus = len(gpus), append(gpus, machine.GPU{Device: drm.DeviceIn(folder, safetext.Line(address))})
		}
		gpus[i].Boot, gpus[i].RenderOnly = folder.Word("boot_vga") == "1", strings.HasPrefix(folder.Word("class"), renderOnlyClass)
	}
	return gpus
}

// readDisplayLinks finds the vendor's own interface, as the table in udl_drv.c does. Interface "2-1:1.0" is of device "2-1".
func readDisplayLinks(sys sysfile.Folder) (found []machine.DisplayLink) {
	const vendor, vendorsOwnClass = "17e9", "ff"
	bus := sys.In("bus/usb/devices")
	for _, name := range sortedNames(bus) {
		device, _, isInterface := strings.Cut(name, ":")
		if !isInterface || bus.Unrecorded().Word(device+"/idVendor") != vendor || bus.Word(name+"/bInterfaceClass") != vendorsOwnClass {
			continue
		}
		bus.Keep(device+"/idVendor", []byte(vendor+"\n"))
		if protocol, err := strconv.ParseUint(bus.Word(name+"/bInterfaceProtocol"), 16, 8); err == nil {
			found = append(found, machine.DisplayLink{Protocol: int(protocol), Driver: bus.Link(name + "/driver")})
		}
	}
	return found
}

// countUSB4Devices counts routers, which are named by domain and route, as in "0-1". Route 0
// is the computer's own, and a name with a colon or a dot is a retimer or a service.
func countUSB4Devices(sys sysfile.Folder) (count int) {
	bus := sys.In("bus/thunderbolt/devices")
	for _, name := range sortedNames(bus) {
		_, routeText, _ := strings.Cut(name, "-")
		if route, err := strconv.ParseUint(routeText, 16, 64); err == nil && route != 0 && bus.Has(name) {
			count++
		}
	}
	return count
}
