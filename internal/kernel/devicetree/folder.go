package devicetree

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"displayd/internal/support/textfile"
)

// readFolder lists the nodes of a live tree, and reads none of their properties yet.
func readFolder(path string) *node {
	root := &node{name: filepath.Base(path), folder: path}
	budget := maxItems
	root.addFolders(&budget)
	return root
}

func (n *node) addFolders(budget *int) {
	entries, _ := os.ReadDir(n.folder) // a node that is gone or closed to us has no panel to offer
	*budget -= len(entries)
	if *budget < 0 || n.depth == maxDepth {
		return
	}
	// Sysfs forgets the order of nodes. This one puts timing2 before timing10.
	slices.SortStableFunc(entries, func(a, b fs.DirEntry) int {
		stemA, stemB := strings.TrimRight(a.Name(), digits), strings.TrimRight(b.Name(), digits)
		return cmp.Or(strings.Compare(stemA, stemB), cmp.Compare(len(a.Name()), len(b.Name())))
	})
	for _, entry := range entries {
		if entry.IsDir() && entry.Name() != "__symbols__" {
			child := n.child(entry.Name())
			child.folder = filepath.Join(n.folder, entry.Name())
			child.addFolders(budget)
		}
	}
}

func (n *node) observe(onRead func(*node, string, rawProperty)) {
	n.onRead = onRead
	for _, child := range n.children {
		child.observe(onRead)
	}
}

const digits = "0123456789"

func readProperty(folder, name string) property {
	const longest = 4096
	data, err := readRegular(filepath.Join(folder, name), longest)
	if err != nil {
		return nil
	}
	return rawProperty(data)
}

func readInclude(path string) ([]byte, error) { return readRegular(path, MaxInput) }

// readRegular leaves alone pipes and devices, which could block.
func readRegular(path string, limit int64) ([]byte, error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil, fs.ErrNotExist
	}
	return textfile.ReadFile(path, limit)
}
