// Package devicetree reads panel timings from display-timings and panel-timing
// nodes, in source text, a compiled blob or the live tree, and writes them as source.
package devicetree

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"displayd/internal/support/textfile"
)

// MaxInput is the most bytes that a file may have, together with all that it includes.
const MaxInput = 16 << 20

// ErrNoTimings reports a tree that describes no panel timing.
var ErrNoTimings = errors.New("no display-timings or panel-timing node")

// Tree is what was read from a device tree.
type Tree struct {
	Panels []Panel
	// Warnings name what was passed over in source text, and might have changed a timing.
	Warnings []string
}

// Panel is a node that has timings.
type Panel struct {
	// Path is that of its display-timings or panel-timing node.
	Path string
	// Compatible is the first name that drivers know the panel by, or "".
	Compatible string
	// WidthMM and HeightMM are 0 where the tree gives no size.
	WidthMM, HeightMM int
	// Modes has the native one first, and is never empty.
	Modes []Mode
}

// Read returns the panels in a .dts or .dtb file, or in a folder laid out as the
// live tree is. Disabled panels count only where there is no other. A panel that
// cannot be read gives an error, beside the panels that can.
func Read(path string) (Tree, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return readFolder(path).allPanels(path)
	}
	data, err := textfile.ReadFile(path, MaxInput)
	if err != nil {
		return Tree{}, err
	}
	return parse(data, path, readInclude)
}

// Parse is Read for a source or blob in memory. It opens no file, so it follows no include.
func Parse(data []byte, name string) (Tree, error) {
	return parse(data, name, func(string) ([]byte, error) { return nil, fs.ErrNotExist })
}

// liveFolder is where sysfs shows the running system's tree.
const liveFolder = "firmware/devicetree/base"

// ReadLive returns the enabled panels of the running system. Without a device
// tree there are none, and that is no error. onRead gets each property of a panel, by
// its path below sysfsRoot, and nothing of the rest, which has the board's serial number.
func ReadLive(sysfsRoot string, onRead func(path string, value []byte)) ([]Panel, error) {
	root := readFolder(filepath.Join(sysfsRoot, liveFolder))
	panels := root.timingNodes(true, isTimingsNode)
	root.observe(func(n *node, name string, value rawProperty) {
		onRead(filepath.Join(liveFolder, n.path(), name), value)
	})
	return readPanels(panels)
}

// Matching returns the panels that have a timing of a size that the kernel lists
// for a connector ("800x480", "720x576i"), each with those timings only.
func Matching(panels []Panel, sizeNames []string) []Panel {
	var matches []Panel
	for _, panel := range panels {
		panel.Modes = slices.DeleteFunc(slices.Clone(panel.Modes), func(mode Mode) bool {
			// Some drivers name an interlaced mode without its "i".
			name := mode.Timing.SizeName()
			return !slices.Contains(sizeNames, name) && !slices.Contains(sizeNames, strings.TrimSuffix(name, "i"))
		})
		if len(panel.Modes) > 0 {
			matches = append(matches, panel)
		}
	}
	return matches
}

func parse(data []byte, name string, include includeReader) (Tree, error) {
	switch {
	case len(data) == 0:
		return Tree{}, fmt.Errorf("%s is empty", name)
	case len(data) > MaxInput:
		return Tree{}, fmt.Errorf("%s: %w", name, errTooLarge)
	case bytes.HasPrefix(data, []byte(blobMagic)):
		root, err := parseBlob(data)
		if err != nil {
			return Tree{}, fmt.Errorf("%s: %w", name, err)
		}
		return root.allPanels(name)
	}
	text := textfile.Normalize(data)
	if bytes.IndexByte(text, 0) >= 0 {
		return Tree{}, fmt.Errorf("%s is neither device-tree source nor a compiled device tree", name)
	}
	src, err := preprocess(string(text), name, include)
	if err != nil {
		return Tree{}, err
	}
	root, err := parseSource(src)
	if err != nil {
		return Tree{}, err
	}
	tree, err := root.allPanels(name)
	tree.Warnings = src.allWarnings(name)
	if errors.Is(err, ErrNoTimings) && len(src.missing) > 0 {
		err = fmt.Errorf("%w (it may be in an include that was not found: %s)", err, strings.Join(src.missing, ", "))
	}
	return tree, err
}

var errTooLarge = fmt.Errorf("%w: the limit is %d MiB", textfile.ErrTooLarge, MaxInput>>20)

// allPanels also takes a pasted piece of a tree: timings in a node of any name, or in none.
func (n *node) allPanels(name string) (Tree, error) {
	found := n.timingNodes(true, isTimingsNode)
	if len(found) == 0 {
		found = n.timingNodes(false, isTimingsNode)
	}
	if len(found) == 0 {
		found = n.timingNodes(false, func(n *node) bool { return isTimingsNode(&node{name: strings.ToLower(n.name)}) })
	}
	if len(found) == 0 {
		found = n.timingNodes(false, func(n *node) bool { return n.has("hactive") || n.has("native-mode") })
	}
	if len(found) == 0 {
		return Tree{}, fmt.Errorf("%s: %w", name, ErrNoTimings)
	}
	panels, err := readPanels(found)
	if err != nil {
		err = fmt.Errorf("%s: %w", name, err)
	}
	return Tree{Panels: panels}, err
}
