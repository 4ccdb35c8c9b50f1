// Package fakesys lays out a folder the way the kernel lays out /sys/class/drm,
// for the demo and for tests. Like the kernel's, its changes appear whole.
package fakesys

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"displayd/internal/kernel/drm"
)

// Tree is a folder that stands for /sys.
type Tree string

// Connector is what a connector's folder holds.
type Connector struct {
	// Status defaults to connected where there is an EDID, else to disconnected.
	Status drm.Status
	EDID   []byte
	// Modes are the lines of the modes file, one for each mode.
	Modes []string
	ID    int
	// AuxName, if set, gives the connector an AUX node; an MST port's is "DPMST".
	AuxName string
	// Dark leaves a connected monitor without a picture.
	Dark bool
}

// Path returns the place of an entry of class/drm, or of a file below it.
func (t Tree) Path(elements ...string) string { return drm.SysfsAt(string(t)).Path(elements...) }

// AddCard makes a card's folder, with its device and driver.
func (t Tree) AddCard(card string, device drm.Device) error {
	folder := filepath.Join(string(t), "devices", device.BusAddress)
	files := map[string]string{"power/runtime_status": "active\n"}
	if device.PCI != (drm.PCIID{}) {
		files["vendor"], files["device"] = fmt.Sprintf("0x%04x\n", device.PCI.Vendor), fmt.Sprintf("0x%04x\n", device.PCI.Device)
	}
	if version := strings.Split(device.DMU, "."); len(version) == 3 {
		for i, name := range []string{"major", "minor", "revision"} {
			files["ip_discovery/die/0/DMU/0/"+name] = version[i] + "\n"
		}
	}
	if device.Compatible != "" {
		files["of_node/compatible"] = strings.ReplaceAll(device.Compatible, " ", "\x00") + "\x00"
	}
	var err error
	for name, content := range files {
		err = errors.Join(err, write(filepath.Join(folder, name), content))
	}
	return errors.Join(err,
		os.MkdirAll(t.Path(card), 0o755),
		os.Symlink("../../bus/pci/drivers/"+device.Driver, filepath.Join(folder, "driver")),
		os.Symlink("../../../devices/"+device.BusAddress, t.Path(card, "device")),
	)
}

// SetConsole gives a card that has been added a framebuffer console.
func (t Tree) SetConsole(card string, size drm.Size) error {
	return write(t.Path(card, "device/graphics/fb0/virtual_size"), fmt.Sprintf("%d,%d\n", size.Width, size.Height))
}

// Set adds the connector named as in "card0-DP-1", or changes it.
func (t Tree) Set(name string, c Connector) error {
	status, enabled := drm.Disconnected, "disabled"
	if len(c.EDID) > 0 {
		status, enabled = drm.Connected, "enabled"
	}
	if c.Dark {
		enabled = "disabled"
	}
	folder := filepath.Join(string(t), "devices/connectors", name)
	err := errors.Join(
		write(folder+"/edid", string(c.EDID)),
		write(folder+"/modes", strings.Join(append(c.Modes[:len(c.Modes):len(c.Modes)], ""), "\n")),
		write(folder+"/enabled", enabled+"\n"),
		write(folder+"/dpms", "On\n"),
		write(folder+"/status", string(cmp.Or(c.Status, status))+"\n"),
		os.MkdirAll(t.Path(), 0o755),
	)
	if c.ID != 0 {
		err = errors.Join(err, write(folder+"/connector_id", strconv.Itoa(c.ID)+"\n"))
	}
	if c.AuxName != "" {
		err = errors.Join(err, write(folder+"/drm_dp_aux0/name", c.AuxName+"\n"))
	}
	if linkErr := os.Symlink("../../devices/connectors/"+name, t.Path(name)); !errors.Is(linkErr, os.ErrExist) {
		err = errors.Join(err, linkErr)
	}
	return err
}

// Write replaces one file of a connector.
func (t Tree) Write(name, file, content string) error { return write(t.Path(name, file), content) }

// Remove takes a connector away.
func (t Tree) Remove(name string) error {
	return errors.Join(os.Remove(t.Path(name)), os.RemoveAll(filepath.Join(string(t), "devices/connectors", name)))
}

func write(path, content string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	if err := os.WriteFile(path+".new", []byte(content), 0o644); err != nil {
		return err
	}
	return os.Rename(path+".new", path)
}
