package debugfs

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"displayd/internal/machine"

	"golang.org/x/sys/unix"
)

const (
	// readSize is a multiple of 4, as amdgpu demands of every read.
	readSize = 4096
	// A state takes under 1 KiB for each plane, and the other files a few lines.
	maxStateSize = 1 << 20
	maxFileSize  = readSize
)

// readFile reads a plain file, and follows no link out of the folder.
func readFile(folder *os.Root, name string, limit int) (string, error) {
	// In a copy from another machine the name could be a device, and to open that is to touch it.
	if info, err := folder.Stat(name); err != nil {
		return "", err
	} else if !info.Mode().IsRegular() {
		return "", fmt.Errorf("%s is not a plain file", name)
	}
	file, err := folder.Open(name)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }()
	var text []byte
	for buffer := make([]byte, readSize); len(text) <= limit; {
		n, err := file.Read(buffer)
		text = append(text, buffer[:n]...)
		if errors.Is(err, io.EOF) {
			// amdgpu pads link_settings with zero bytes, and older kernels put them between its parts.
			return strings.ReplaceAll(strings.TrimRight(string(text), "\x00"), "\x00", " "), nil
		} else if err != nil {
			return "", err
		}
	}
	return "", fmt.Errorf("%s is larger than %d KiB", name, limit>>10)
}

// gapOf returns the Gap for a failure. It is empty if the driver lacks the file, or has no value for it just now.
func gapOf(err error) machine.Gap {
	switch {
	case err == nil, errors.Is(err, fs.ErrNotExist), errors.Is(err, unix.ENODEV):
		return ""
	case errors.Is(err, unix.EPERM):
		return machine.Lockdown
	case errors.Is(err, unix.EACCES):
		return machine.NotPermitted
	default:
		return machine.Unreadable
	}
}

// isCopy tells a saved folder from the running kernel's debugfs.
func isCopy(path string) bool {
	var info unix.Statfs_t
	return unix.Statfs(path, &info) == nil && info.Type != unix.DEBUGFS_MAGIC
}

func savedGap(folder *os.Root) machine.Gap {
	text, _ := readFile(folder, gapFile, maxFileSize) // most copies have none
	return machine.Gap(strings.TrimSpace(text)).Known()
}
