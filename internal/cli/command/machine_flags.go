package command

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"displayd/internal/config"
	"displayd/internal/kernel/drm"
	"displayd/internal/machine/source"
	"displayd/internal/probe"
)

// The flags that say where inputs are.
const (
	rootFlag    = "root"
	sysfsFlag   = "sysfs"
	ConfigFlag  = "config"
	RunDirFlag  = "run-dir"
	DevFlag     = "dev"
	DebugfsFlag = "debugfs"
)

// AddSysfsFlag registers --sysfs and --root, which say whose connectors are meant.
func AddSysfsFlag(cmd *cobra.Command) {
	cmd.Flags().String(sysfsFlag, drm.DefaultRoot, "read connectors from `DIR`/class/drm")
	cmd.Flags().Var(&RootValue{}, rootFlag, "read another machine from `PATH`: a capture, an Xorg log, the output of xrandr --verbose or modetest, or a folder that stands for /")
}

// AddMachineFlags registers the flags for all that a verdict is made from.
func AddMachineFlags(cmd *cobra.Command) {
	AddSysfsFlag(cmd)
	cmd.Flags().String(ConfigFlag, config.DefaultPath, "read limits and replacement EDIDs from `FILE`")
	cmd.Flags().String(RunDirFlag, probe.DefaultRunDir, "read the records of 'displayd probe' from `DIR`")
}

// FlagText returns the value of a flag that the command has.
func FlagText(cmd *cobra.Command, name string) string { return cmd.Flag(name).Value.String() }

// NamesInputs tells whether a flag names inputs that a running daemon would not use.
func NamesInputs(cmd *cobra.Command) bool {
	given := cmd.Flags().Changed
	return given(rootFlag) || given(sysfsFlag) || given(ConfigFlag) || given(RunDirFlag)
}

// PathsOf returns the machine that the flags describe. Its sysfs may lack
// class/drm, but a folder that was named and is not there at all is a mistake.
func PathsOf(cmd *cobra.Command) (source.Paths, error) {
	if cmd.Flags().Changed(sysfsFlag) {
		folder := FlagText(cmd, sysfsFlag)
		if info, err := os.Stat(folder); err != nil || !info.IsDir() {
			return source.Paths{}, fmt.Errorf("--sysfs %s is not a folder", folder)
		}
	}
	paths, err := UncheckedPathsOf(cmd)
	if err != nil {
		return paths, err
	}
	return paths, checkRoot(paths, "--root "+RootOf(cmd).Path)
}

// PathsAt opens an argument as --root would, in place of the machine that was open.
func PathsAt(cmd *cobra.Command, path string) (source.Paths, error) {
	paths, err := RootOf(cmd).reopen(cmd, path)
	if err != nil {
		return paths, err
	}
	return paths, checkRoot(paths, path)
}

func checkRoot(paths source.Paths, name string) error {
	if paths.Root == "" || paths.Dump != nil {
		return nil
	}
	if err := paths.CheckRoot(); err != nil {
		return fmt.Errorf("%s %w", name, err)
	}
	return nil
}

// FilesOf is PathsOf for a command that needs more of a machine than a dump has.
func FilesOf(cmd *cobra.Command) (source.Paths, error) {
	paths, err := PathsOf(cmd)
	if err == nil && paths.Dump != nil {
		err = fmt.Errorf("%s cannot work on a dump: it must run on the machine that this %s came from", cmd.Name(), paths.Origin.DumpName())
	}
	return paths, err
}

// UncheckedPathsOf takes a --sysfs folder that is not there for one with no connectors.
func UncheckedPathsOf(cmd *cobra.Command) (paths source.Paths, err error) {
	given := cmd.Flags().Changed
	switch {
	case given(rootFlag) && given(sysfsFlag):
		return paths, errors.New("give --root or --sysfs, not both")
	case given(rootFlag):
		if paths, err = RootOf(cmd).open(cmd); err != nil {
			return paths, err
		}
	default:
		paths = source.Local()
	}
	if given(sysfsFlag) {
		paths = paths.WithSysfs(FlagText(cmd, sysfsFlag))
	}
	if given(ConfigFlag) {
		paths.Config = config.Location{Path: FlagText(cmd, ConfigFlag)}
	}
	if given(RunDirFlag) {
		paths.RunDir = probe.Store(FlagText(cmd, RunDirFlag))
	}
	if given(DevFlag) {
		paths.Dev = FlagText(cmd, DevFlag)
	}
	if given(DebugfsFlag) {
		paths.Debugfs = FlagText(cmd, DebugfsFlag)
	}
	return paths, nil
}
