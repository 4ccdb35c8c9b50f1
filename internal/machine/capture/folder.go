package capture

import (
	"encoding/json"
	"fmt"
	"os"
	"path"

	"displayd/internal/kernel/sysfile"
	"displayd/internal/machine/source"
)

// Open returns the paths below a folder that stands for /, which may be a capture that was unpacked.
func Open(folder string) (source.Paths, error) {
	paths, err := source.Under(folder)
	if err != nil {
		return paths, err
	}
	if data, err := sysfile.Confined(paths.Root).Read(manifestPath); err == nil {
		manifest, err := parseManifest(data)
		if err != nil {
			return paths, fmt.Errorf("cannot open the capture %s: %w", folder, err)
		}
		paths.IsCapture, paths.SerialsReplaced = true, manifest.SerialsReplaced
	}
	return paths, nil
}

// Unpack writes the files into an empty folder. Their owners and permissions are not taken over.
func (c *Capture) Unpack(folder string) error {
	root, err := os.OpenRoot(folder)
	if err != nil {
		return err
	}
	defer func() { _ = root.Close() }()
	manifest := c.Manifest
	manifest.Notes = nil // they may be long, and Open has no use for them
	data, err := json.Marshal(manifest)
	if err != nil {
		return err
	}
	for _, e := range append([]entry{{path: manifestPath, data: data}}, c.entries...) {
		if err := e.create(root); err != nil {
			return err
		}
	}
	return nil
}

func (e entry) create(root *os.Root) error {
	if e.isFolder {
		return root.MkdirAll(e.path, 0o700)
	}
	if err := root.MkdirAll(path.Dir(e.path), 0o700); err != nil {
		return err
	}
	if e.link != "" {
		return root.Symlink(e.link, e.path)
	}
	if err := root.WriteFile(e.path, e.data, 0o600); err != nil {
		return err
	}
	return root.Chtimes(e.path, e.modified, e.modified)
}
