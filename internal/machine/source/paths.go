// Package source is the one reader of a machine's files: for the daemon, the
// commands and --root alike. No read wakes a GPU or needs privilege.
package source

import (
	"errors"
	"path/filepath"

	securejoin "github.com/cyphar/filepath-securejoin"

	"displayd/internal/config"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/sysfile"
	"displayd/internal/machine"
	"displayd/internal/probe"
)

// Where a running system has these.
const (
	DebugfsPath = "/sys/kernel/debug"
	DevPath     = "/dev"
)

// Paths locates one machine's inputs.
type Paths struct {
	Origin machine.Origin
	// IsCapture marks a folder that holds one, and SerialsReplaced is what it says of itself.
	IsCapture, SerialsReplaced bool
	// Root is the folder that stands for /, or "" on this computer.
	Root  string
	Sysfs drm.Sysfs
	// Debugfs is "" where the machine's debugfs is not to be had.
	Debugfs string
	Config  config.Location
	RunDir  probe.Store
	Dev     string
	// Dump, unless nil, is the whole machine, and Root is an empty folder.
	Dump *machine.Machine

	// top and sys are / and /sys, for the facts about the whole machine.
	top, sys sysfile.Folder
}

// Local returns the paths of this computer.
func Local() Paths {
	return Paths{
		Origin: machine.ThisComputer, Sysfs: drm.SysfsAt(drm.DefaultRoot), Debugfs: DebugfsPath,
		Config: config.Location{Path: config.DefaultPath}, RunDir: probe.DefaultRunDir, Dev: DevPath,
		top: sysfile.At("/"), sys: sysfile.At(drm.DefaultRoot),
	}
}

// WithSysfs takes connectors from another folder. They may be any machine's,
// so this one's kernel and debugfs say nothing about them.
func (p Paths) WithSysfs(folder string) Paths {
	if filepath.Clean(folder) != p.Sysfs.String() {
		p.Origin, p.Sysfs, p.Debugfs = machine.Sysfs, drm.SysfsAt(folder), ""
		p.top, p.sys = sysfile.Folder{}, sysfile.Confined(folder)
	}
	return p
}

// Under returns the paths below a folder that stands for /. It need not hold all of them.
func Under(root string) (Paths, error) {
	root, err := filepath.Abs(root)
	if err != nil {
		return Paths{}, err
	}
	inside := func(path string) string {
		joined, joinErr := securejoin.SecureJoin(root, path)
		err = errors.Join(err, joinErr)
		return joined
	}
	paths := Paths{
		Origin: machine.Files, Root: root, Sysfs: drm.SysfsAt(inside(drm.DefaultRoot)), Debugfs: inside(DebugfsPath),
		Config: config.Location{Root: root, Path: config.DefaultPath},
		RunDir: probe.Store(inside(probe.DefaultRunDir)), Dev: inside(DevPath),
		top: sysfile.Confined(root), sys: sysfile.Confined(root).In("sys"),
	}
	return paths, err
}

// OfDump returns the paths of a machine that has no files, so that none of this computer's is read for it.
func OfDump(dump *machine.Machine, emptyFolder string) (Paths, error) {
	paths, err := Under(emptyFolder)
	paths.Origin, paths.SerialsReplaced, paths.Dump, paths.Debugfs = dump.Origin, dump.SerialsReplaced, dump, ""
	return paths, err
}

// Recorded returns paths whose reader notes in a record all that it reads.
// Debugfs is left out, since a debugfs.Dump is its own record.
func (p Paths) Recorded(record *sysfile.Record) Paths {
	p.Sysfs.Folder, p.top, p.Debugfs = p.Sysfs.Recorded(record, "sys"), p.top.Recorded(record, ""), ""
	if p.Root == "" {
		p.sys = p.sys.Recorded(record, "sys")
	} else {
		p.sys = p.top.In("sys")
	}
	return p
}
