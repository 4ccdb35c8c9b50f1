package demo

import (
	"context"
	"errors"
	"os"
	"path/filepath"

	"displayd/internal/daemon"
	"displayd/internal/drm"
	"displayd/internal/drm/fakesys"
	"displayd/internal/hotplug"
	"displayd/internal/probe"
)

// TVConnector is where PlugTV plugs the TV in.
const TVConnector = "card0-HDMI-A-1"

// sampleConfig says what no EDID can: the limits of the laptop and of the monitor's input.
const sampleConfig = `[[limit]]
part = "gpu"
link = "dp1.4"
dsc = true

[[limit]]
part = "gpu"
link = "hdmi2.0"

[[limit]]
connector = "DP-1"
part = "monitor"
link = "dp1.4"
dsc = true

[[limit]]
connector = "eDP-1"
part = "monitor"
link = "dp-hbr3-x4"
`

// Desk is a laptop with a 4K monitor, and a TV that is not yet plugged in.
type Desk struct {
	Sysfs fakesys.Tree
	// Options have a daemon serve this desk.
	Options daemon.Options

	plugs plugs
}

// NewDesk lays the desk out in a folder.
func NewDesk(folder string) (*Desk, error) {
	d := &Desk{Sysfs: fakesys.Tree(filepath.Join(folder, "sys")), plugs: make(plugs, 1)}
	d.Options = daemon.Options{
		Sysfs: drm.Sysfs(d.Sysfs), ConfigPath: filepath.Join(folder, "displayd.toml"), Records: probe.Store(filepath.Join(folder, "run")),
		Listen: func() (hotplug.Source, error) { return d.plugs, nil },
	}
	return d, errors.Join(
		os.WriteFile(d.Options.ConfigPath, []byte(sampleConfig), 0o644),
		d.Sysfs.AddCard("card0", drm.Device{Driver: "sample", BusAddress: "0000:03:00.0"}),
		d.plug("card0-eDP-1", LaptopPanel),
		d.plug("card0-DP-1", Monitor4K),
		d.Sysfs.Set(TVConnector, fakesys.Connector{}),
	)
}

// PlugTV connects the TV, and tells the daemon as the kernel would.
func (d *Desk) PlugTV() error {
	err := d.plug(TVConnector, TV)
	d.plugs <- struct{}{}
	return err
}

func (d *Desk) plug(name string, sample Sample) error {
	connector, err := sample.Connector()
	if err != nil {
		return err
	}
	return d.Sysfs.Set(name, connector)
}

// plugs stands in for the kernel's uevents, which only root may send.
type plugs chan struct{}

func (p plugs) Wait(ctx context.Context) error {
	select {
	case <-p:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (plugs) Close() error { return nil }
