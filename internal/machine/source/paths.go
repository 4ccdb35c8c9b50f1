// Package source says where the inputs of displayd are: on this computer, or
// under a folder that stands for the / of another.
package source

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	securejoin "github.com/cyphar/filepath-securejoin"
	"golang.org/x/sys/unix"

	"displayd/internal/config"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/linux"
	"displayd/internal/probe"
	"displayd/internal/support/textfile"
)

// Where a running system has these.
const (
	DebugfsPath = "/sys/kernel/debug"
	ReleasePath = "/proc/sys/kernel/osrelease"
	DevPath     = "/dev"
)

// Paths locates one machine's inputs.
type Paths struct {
	// Root is the folder that stands for /, or "" on this computer.
	Root  string
	Sysfs drm.Sysfs
	// Debugfs is "" where the machine's debugfs is not to be had.
	Debugfs string
	Config  config.Location
	RunDir  probe.Store
	Dev     string
	Kernel  linux.Kernel
}

// Local returns the paths of this computer.
func Local() Paths {
	// The service's sandbox hides /proc/sys. Should uname fail, the release is not known.
	var system unix.Utsname
	_ = unix.Uname(&system)
	return Paths{
		Sysfs: drm.DefaultRoot, Debugfs: DebugfsPath, Config: config.Location{Path: config.DefaultPath},
		RunDir: probe.DefaultRunDir, Dev: DevPath, Kernel: linux.ParseKernel(unix.ByteSliceToString(system.Release[:])),
	}
}

// WithSysfs takes connectors from another folder. They may be any machine's,
// so this one's kernel and debugfs say nothing about them.
func (p Paths) WithSysfs(folder string) Paths {
	if filepath.Clean(folder) != string(p.Sysfs) {
		p.Sysfs, p.Debugfs, p.Kernel = drm.Sysfs(folder), "", linux.Kernel{}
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
		Root: root, Sysfs: drm.Sysfs(inside(drm.DefaultRoot)), Debugfs: inside(DebugfsPath),
		Config: config.Location{Root: root, Path: config.DefaultPath},
		RunDir: probe.Store(inside(probe.DefaultRunDir)), Dev: inside(DevPath),
	}
	release := inside(ReleasePath)
	if err == nil {
		paths.Kernel, err = readKernel(release)
	}
	return paths, err
}

func readKernel(path string) (linux.Kernel, error) {
	const maxSize = 4096
	switch info, err := os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist):
		return linux.Kernel{}, nil
	case err == nil && !info.Mode().IsRegular():
		return linux.Kernel{}, fmt.Errorf("%s is not a regular file", path)
	}
	release, err := textfile.ReadFile(path, maxSize)
	return linux.ParseKernel(string(textfile.Normalize(release))), err
}
