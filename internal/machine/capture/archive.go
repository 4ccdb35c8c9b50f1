// Package capture saves what displayd reads of a machine as one .tar.gz, and
// unpacks such a file into a folder that stands for that machine's /.
package capture

import (
	"archive/tar"
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"time"
)

// Format is the format that this version writes, and the newest that it opens.
// Adding files or manifest keys that an older version can pass over needs no new number.
const Format = 1

// The limits of a capture. A machine with a dozen monitors takes a hundredth of each.
const (
	// MaxSize holds for the archive both packed and unpacked.
	MaxSize = 16 << 20
	// MaxEntries counts files, links and folders.
	MaxEntries    = 10_000
	maxPathLength = 1024
)

const (
	manifestPath     = "displayd-capture.json"
	connectorsFolder = "sys/class/drm/"
)

// Manifest describes a capture.
type Manifest struct {
	Format int `json:"format"`
	// WrittenBy is the version of displayd.
	WrittenBy       string    `json:"written_by"`
	Time            time.Time `json:"time"`
	SerialsReplaced bool      `json:"serials_replaced"`
	// Notes say what could not be saved.
	Notes []string `json:"notes"`
}

// Capture is a machine's inputs, in memory.
type Capture struct {
	Manifest
	entries []entry
}

// entry is a file, or a symbolic link if it has a link.
type entry struct {
	path     string
	data     []byte
	link     string
	modified time.Time
	isFolder bool
}

// Paths names the files and links, without the manifest.
func (c *Capture) Paths() []string {
	paths := make([]string, len(c.entries))
	for i, e := range c.entries {
		paths[i] = e.path
	}
	return paths
}

// Archive returns the .tar.gz. It names no user, group or host.
func (c *Capture) Archive() ([]byte, error) {
	manifest, err := json.MarshalIndent(c.Manifest, "", "  ")
	if err != nil {
		return nil, err
	}
	var archive bytes.Buffer
	compressed := gzip.NewWriter(&archive)
	out := tar.NewWriter(compressed)
	for _, e := range append([]entry{{path: manifestPath, data: append(manifest, '\n')}}, c.entries...) {
		header := &tar.Header{Name: e.path, Size: int64(len(e.data)), Mode: 0o644, ModTime: cmp.Or(e.modified, c.Time)}
		if e.link != "" {
			header.Typeflag, header.Linkname, header.Mode = tar.TypeSymlink, e.link, 0o777
		} else if e.isFolder {
			header.Typeflag, header.Mode = tar.TypeDir, 0o755
		}
		if err := out.WriteHeader(header); err != nil {
			return nil, err
		}
		if _, err := out.Write(e.data); err != nil {
			return nil, err
		}
	}
	if err := errors.Join(out.Close(), compressed.Close()); err != nil {
		return nil, err
	}
	if _, err := Read(bytes.NewReader(archive.Bytes())); err != nil {
		return nil, fmt.Errorf("the capture could not be opened again: %w", err)
	}
	return archive.Bytes(), nil
}
