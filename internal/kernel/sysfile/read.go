package sysfile

import (
	"errors"
	"io/fs"
	"os"
	"sync"

	"golang.org/x/sys/unix"
)

// maxFileSize holds the largest EDID, 256 blocks.
const maxFileSize = 256 * 128

var errTooLarge = errors.New("larger than 32 KiB")

var readBuffers = sync.Pool{New: func() any { return new([maxFileSize + 1]byte) }}

// readFile asks for the whole file in its first read, since the kernel may swap
// an EDID between two. It avoids os.File, whose poller set-up makes
// BenchmarkScan take about half as long again.
func readFile(path string) ([]byte, error) {
	fd, err := uninterrupted(func() (int, error) { return unix.Open(path, unix.O_RDONLY|unix.O_CLOEXEC, 0) })
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: path, Err: err}
	}
	defer func() { _ = unix.Close(fd) }()
	buffer := readBuffers.Get().(*[maxFileSize + 1]byte)
	defer readBuffers.Put(buffer)
	for size := 0; size <= maxFileSize; {
		n, err := uninterrupted(func() (int, error) { return unix.Read(fd, buffer[size:]) })
		if err != nil {
			return nil, &fs.PathError{Op: "read", Path: path, Err: err}
		}
		if n == 0 {
			return append([]byte(nil), buffer[:size]...), nil
		}
		size += n
	}
	return nil, &fs.PathError{Op: "read", Path: path, Err: errTooLarge}
}

func uninterrupted(call func() (int, error)) (int, error) {
	for {
		if n, err := call(); !errors.Is(err, unix.EINTR) {
			return n, err
		}
	}
}

func readNames(path string) ([]string, error) {
	fd, err := uninterrupted(func() (int, error) {
		return unix.Open(path, unix.O_RDONLY|unix.O_DIRECTORY|unix.O_CLOEXEC, 0)
	})
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: path, Err: err}
	}
	folder := os.NewFile(uintptr(fd), path)
	defer func() { _ = folder.Close() }()
	return folder.Readdirnames(0)
}

// IsGone tells whether err only says that a device went away under the reader.
func IsGone(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, unix.ENODEV)
}
