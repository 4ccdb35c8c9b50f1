// Package sysfile reads the small files of /sys and /proc, and can keep a record
// of what it read. Every fact about a machine is read through it, so a capture
// needs no list of files.
package sysfile

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	securejoin "github.com/cyphar/filepath-securejoin"

	"displayd/internal/support/safetext"
)

// Folder is a place to read from. Its zero value holds nothing.
type Folder struct {
	base string
	// within is the way down from base: empty, or starting with a slash.
	within   string
	confined bool
	record   *Record
	// recordedAs is what base is called in the record.
	recordedAs string
}

// At returns the folder at a path.
func At(path string) Folder { return Folder{base: path} }

// Confined returns a folder that stands for the / of another machine. No link
// leads out of it, and only plain files are read, so that no pipe can block.
func Confined(root string) Folder { return Folder{base: root, confined: true} }

// In returns a folder further down.
func (f Folder) In(name string) Folder {
	f.within += "/" + name
	return f
}

// String returns the folder's path.
func (f Folder) String() string { return filepath.Clean(f.base + f.within) }

func (f Folder) locate(name string) (string, error) {
	switch {
	case f.base == "":
		return "", os.ErrNotExist
	case f.confined:
		return securejoin.SecureJoin(f.base, f.within+"/"+name)
	default:
		return f.base + f.within + "/" + name, nil
	}
}

// Read returns a file of at most 32 KiB.
func (f Folder) Read(name string) ([]byte, error) {
	path, err := f.locate(name)
	if err != nil {
		return nil, err
	}
	if f.confined {
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
			return nil, fmt.Errorf("%s is not a regular file", path)
		}
	}
	data, err := readFile(path)
	if err == nil {
		f.Keep(name, data)
	}
	return data, err
}

// Word returns a one-line attribute, or "" if it cannot be had.
func (f Folder) Word(name string) string {
	data, _ := f.Read(name)
	return safetext.Line(strings.TrimSpace(string(data)))
}

// Names lists a folder, in no order. The record gets only the entries that are then read.
func (f Folder) Names(name string) ([]string, error) {
	path, err := f.locate(name)
	if err != nil {
		return nil, err
	}
	return readNames(path)
}

// Has tells whether a file or folder exists. The record gets an empty one.
func (f Folder) Has(name string) bool {
	path, err := f.locate(name)
	if err != nil {
		return false
	}
	info, err := os.Stat(path)
	if err == nil {
		f.note(name, File{IsFolder: info.IsDir()})
	}
	return err == nil
}

// Link returns the last name of a link's target, such as a device's driver, or "".
// The record keeps no more of the target than that.
func (f Folder) Link(name string) string {
	parent, err := f.locate(filepath.Dir(name))
	if err != nil {
		return ""
	}
	path := parent + "/" + filepath.Base(name)
	target, err := os.Readlink(path)
	// The kernel ends a link with its target's name. In a copy of sysfs, it may be just "../..".
	if err == nil && !isName(filepath.Base(target)) {
		target, err = filepath.EvalSymlinks(path)
	}
	if target = safetext.Line(filepath.Base(target)); err != nil || !isName(target) {
		return ""
	}
	f.note(name, File{Link: target})
	return target
}

func isName(text string) bool { return filepath.IsLocal(text) && text != "." }
