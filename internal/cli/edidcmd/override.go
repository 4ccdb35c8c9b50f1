package edidcmd

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"displayd/internal/cli/command"
	"displayd/internal/edid"
	"displayd/internal/kernel/drm"
	"displayd/internal/override"
)

// overrideTarget is the connector that an EDID is meant for.
type overrideTarget struct {
	name    string
	guessed bool
	// withheld says why the EDID is not to be loaded, or is "".
	withheld string
}

// resolveConnector turns any other name in --connector into the kernel's, which alone need not exist on this machine.
func (o edidOutput) resolveConnector(cmd *cobra.Command) error {
	if _, ok := override.ConnectorName(*o.connector); ok || *o.connector == "" {
		return nil
	}
	paths, err := command.UncheckedPathsOf(cmd)
	if err != nil {
		return err
	}
	connector, err := command.FindConnector(cmd.Context(), paths, *o.connector)
	if err != nil {
		return fmt.Errorf("--connector must be the kernel's name for one, such as eDP-1 or HDMI-A-2, or name one of this machine: %w", err)
	}
	*o.connector = connector.Name
	return nil
}

// targetOfInput returns the connector that an EDID came from, as far as that can be told.
func targetOfInput(sysfs drm.Sysfs, input command.EDIDInput) overrideTarget {
	named := input.File
	if _, err := os.Stat(named); err == nil {
		named = filepath.Base(filepath.Dir(named)) // as in /sys/class/drm/card0-eDP-1/edid
	}
	if name, ok := override.ConnectorName(named); ok {
		return overrideTarget{name: name}
	}
	if name := connectorShowing(sysfs, input.Bytes); name != "" {
		return overrideTarget{name: name}
	}
	// A label from xrandr may be numbered differently from the kernel's connector.
	if name, ok := override.ConnectorName(input.Label); ok {
		return overrideTarget{name: name, guessed: true}
	}
	decoded, err := edid.Decode(input.Bytes)
	if err != nil {
		return targetOfInterface("")
	}
	return targetOfInterface(string(decoded.Capabilities.Input.Interface))
}

// connectorShowing returns the one connector that has this very EDID now, or "".
func connectorShowing(sysfs drm.Sysfs, data []byte) (name string) {
	keys, _ := sysfs.List()
	for _, key := range keys {
		if connector, _ := sysfs.ReadConnector(key); bytes.Equal(connector.EDID, data) {
			if name != "" {
				return ""
			}
			name = key.Name
		}
	}
	return name
}

// targetOfInterface guesses the first connector of an interface.
func targetOfInterface(input string) overrideTarget {
	target := overrideTarget{name: "DP-1", guessed: true}
	switch input {
	case "hdmi", "hdmi-a":
		target.name = "HDMI-A-1"
	case "dvi":
		target.name = "DVI-D-1"
	case "vga", string(edid.InterfaceAnalog):
		target.name = "VGA-1"
	case "edp":
		target.name = "eDP-1"
	}
	return target
}

// planOverride works out how this machine would load the file that was written.
func (o edidOutput) planOverride(root string, target overrideTarget) override.Plan {
	if name, ok := override.ConnectorName(*o.connector); ok {
		target.name, target.guessed = name, false
	}
	if target.withheld != "" {
		return override.Plan{Connector: target.name, Guessed: target.guessed, Warnings: []string{target.withheld}, Steps: []override.Step{}}
	}
	file := *o.Path
	if info, err := os.Stat(file); o.IsStdout() || err != nil || !info.Mode().IsRegular() || filepath.Dir(file) == "/dev/fd" {
		file = "NAME.bin"
	}
	return override.New(os.DirFS(cmp.Or(root, "/")), override.Request{File: file, Connector: target.name, Guessed: target.guessed})
}
