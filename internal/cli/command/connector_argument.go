package command

import (
	"context"

	"displayd/internal/config"
	"displayd/internal/inventory"
	"displayd/internal/kernel/drm"
	"displayd/internal/machine/source"
)

// FindConnector reads the connector that a person named, for commands that do not ask the daemon.
func FindConnector(ctx context.Context, paths source.Paths, name string) (drm.Connector, error) {
	// A connector's own name needs no other card read, which might be stuck.
	if key, err := paths.Sysfs.Find(name); err == nil {
		if connector, exists := paths.Sysfs.ReadConnector(key); exists {
			return connector, nil
		}
	}
	paths.Debugfs = ""
	found, err := paths.Read(ctx)
	if err != nil {
		return drm.Connector{}, err
	}
	var settings config.Config
	if loaded, err := paths.Config.Load(); err == nil { // a replacement EDID gives the name that list shows
		settings = *loaded
	}
	connector, err := inventory.Of(found, settings, nil).Find(name)
	if err != nil {
		return drm.Connector{}, err
	}
	return connector.Reading, nil
}
