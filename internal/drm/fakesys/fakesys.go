// Package fakesys lays out a folder the way the kernel lays out /sys/class/drm,
// for the demo and for tests. Like the kernel's, its changes appear whole.
package fakesys

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"displayd/internal/drm"
)

// Tree is a folder that stands for /sys.
type Tree string

// Connector is what a connector's folder holds.
type Connector struct {
	// Status defaults to connected where there is an EDID, else to disconnected.
	Status drm.Status
	EDID   []byte
	Modes  []string
	ID     int
	// AuxName, if set, gives the connector an AUX node; an MST port's is "DPMST".
	AuxName string
}

// Path returns the place of an entry of class/drm, or of a file below it.
func (t Tree) Path(elements ...string) string { return drm.Sysfs(t).Path(elements...) }

// AddCard makes a card's folder, with its device and driver.
func (t Tree) AddCard(card string, device drm.Device) error {
	folder := filepath.Join(string(t), "devices", device.BusAddress)
	return errors.Join(
		os.MkdirAll(t.Path(card), 0o755),
		write(filepath.Join(folder, "power/runtime_status"), "active\n"),
		os.Symlink("../../bus/pci/drivers/"+device.Driver, filepath.Join(folder, "driver")),
		os.Symlink("../../../devices/"+device.BusAddress, t.Path(card, "device")),
	)
}

// Set adds the connector named as in "card0-DP-1", or changes it.
func (t Tree) Set(name string, c Connector) error {
	status, enabled := drm.Disconnected, "disabled"
	if len(c.EDID) > 0 {
		status, enabled = drm.Connected, "enabled"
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
