package capture

import (
	"archive/tar"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"displayd/internal/kernel/drm"
)

// Read checks a whole archive, which may come from anyone, and writes nothing.
func Read(archive io.Reader) (*Capture, error) {
	entries, err := unwrap(archive)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(checkLinks(entries), checkTree(entries), checkConnectors(entries)); err != nil {
		return nil, err
	}
	i := slices.IndexFunc(entries, func(e entry) bool { return e.path == manifestPath })
	if i < 0 {
		return nil, fmt.Errorf("it has no %s, and so no format version: make it with 'displayd capture'", manifestPath)
	}
	manifest, err := parseManifest(entries[i].data)
	if err != nil {
		return nil, err
	}
	return &Capture{Manifest: manifest, entries: slices.Delete(entries, i, i+1)}, nil
}

func damaged(err error) error {
	switch {
	case errors.Is(err, errTooLarge):
		return errTooLarge
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("it is damaged: the archive is cut short")
	default:
		return fmt.Errorf("it is damaged: %w", err)
	}
}

func newEntry(header *tar.Header) (entry, error) {
	e := entry{path: path.Clean(header.Name), modified: header.ModTime, isFolder: header.Typeflag == tar.TypeDir}
	switch {
	case len(header.Name) > maxPathLength || len(header.Linkname) > maxPathLength:
		return e, fmt.Errorf("the path or link %.80q is longer than %d bytes, which is the limit", header.Name, maxPathLength)
	case path.IsAbs(header.Name) || slices.Contains(strings.Split(header.Name, "/"), ".."):
		return e, fmt.Errorf("the path %.80q leaves the capture", header.Name)
	case header.Typeflag == tar.TypeSymlink:
		if e.link = header.Linkname; e.link == "" {
			return e, fmt.Errorf("the link %.80q leaves the capture, for nowhere", e.path)
		}
	case header.Typeflag == tar.TypeLink:
		return e, fmt.Errorf("%.80q is a hard link, which a capture never has", e.path)
	case header.Typeflag != tar.TypeReg && !e.isFolder:
		return e, fmt.Errorf("%.80q is neither a file, a folder nor a symbolic link", e.path)
	}
	return e, nil
}

func checkLinks(entries []entry) error {
	for _, e := range entries {
		if e.link != "" && !staysInside(e.path, e.link) {
			return fmt.Errorf("the link %.80q leaves the capture, for %.80q", e.path, e.link)
		}
	}
	return nil
}

// checkConnectors refuses what the reader would, before thousands of folders are made.
func checkConnectors(entries []entry) error {
	connectors := map[drm.Key]bool{}
	for _, e := range entries {
		rest, found := strings.CutPrefix(e.path, connectorsFolder)
		name, _, _ := strings.Cut(rest, "/")
		if key, isConnector := drm.ParseKey(name); found && isConnector {
			connectors[key] = true
		}
	}
	if len(connectors) > drm.MaxConnectors {
		return drm.ErrTooManyConnectors
	}
	return nil
}

// staysInside allows ".." only at the start of a target. There it climbs real
// folders, as checkTree makes sure; after a name it could climb out of another link.
func staysInside(link, target string) bool {
	depth := strings.Count(link, "/")
	for step := range strings.SplitSeq(target, "/") {
		if step == ".." {
			depth--
		} else if step != "." {
			depth = min(depth, 0)
		}
	}
	return depth >= 0 && !path.IsAbs(target)
}

// checkTree makes sure that no path is there twice, and that all above an entry are folders.
func checkTree(entries []entry) error {
	isFolder := map[string]bool{".": true}
	for _, e := range entries {
		for name, wantFolder := e.path, e.isFolder; ; name, wantFolder = path.Dir(name), true {
			folder, known := isFolder[name]
			if known && folder && wantFolder {
				break
			} else if known {
				return fmt.Errorf("%.80q is there twice, or has other paths below it though it is a file or a link", name)
			}
			isFolder[name] = wantFolder
		}
		if len(isFolder) > MaxEntries {
			return errTooMany
		}
	}
	return nil
}

func parseManifest(data []byte) (manifest Manifest, err error) {
	// A newer format may give the other keys other types, so its number is read first.
	var version struct {
		Format int `json:"format"`
	}
	err = cmp.Or(json.Unmarshal(data, &version), json.Unmarshal(data, &manifest))
	switch {
	case version.Format > Format:
		return manifest, fmt.Errorf("its format version is %d, and this displayd opens only up to %d: use a newer displayd", version.Format, Format)
	case err != nil:
		return manifest, damaged(fmt.Errorf("%s: %w", manifestPath, err))
	case manifest.Format < 1:
		return manifest, damaged(fmt.Errorf("%s gives no format version", manifestPath))
	}
	const mostNotes = 100 // each is printed
	manifest.Notes = manifest.Notes[:min(len(manifest.Notes), mostNotes)]
	return manifest, nil
}
