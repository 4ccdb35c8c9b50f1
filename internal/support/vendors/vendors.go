// Package vendors gives the names behind monitor makers' PNP IDs and behind PCI IDs, from the system's hwdata.
package vendors

import (
	"bufio"
	"bytes"
	"cmp"
	"os"
	"strings"
	"sync"

	"displayd/internal/support/safetext"
)

// Directory looks names up in the first of its files that can be opened. It
// keeps only the names that were asked for.
type Directory struct {
	Paths []string

	mutex sync.Mutex
	known map[string]string
}

var system = Directory{Paths: []string{
	"/usr/share/hwdata/pnp.ids", "/usr/local/share/hwdata/pnp.ids", "/usr/share/misc/pnp.ids",
}}

// Name returns the vendor's name as the system knows it, or else id.
func Name(id string) string { return system.Name(id) }

// Name returns the vendor's name, or else id.
func (d *Directory) Name(id string) string {
	// The registry has blanked some IDs that monitors still use.
	if name := d.listedName(id); !strings.HasPrefix(name, "DO NOT USE") {
		return name
	}
	return id
}

// ListedName is Name with nothing left out, as other programs show it.
func ListedName(id string) string { return system.listedName(id) }

func (d *Directory) listedName(id string) string { return cmp.Or(d.lookUp(id, findPNP), id) }

// A finder returns the name that a file gives an ID, or "".
type finder func(lines *bufio.Scanner, id string) string

func (d *Directory) lookUp(id string, find finder) string {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	name, ok := d.known[id]
	if !ok {
		if d.known == nil {
			d.known = map[string]string{}
		}
		name = safetext.Line(d.search(id, find))
		d.known[id] = name
	}
	return name
}

func (d *Directory) search(id string, find finder) string {
	for _, path := range d.Paths {
		file, err := os.Open(path)
		if err != nil {
			continue
		}
		name := find(bufio.NewScanner(file), id)
		_ = file.Close() // it was only read
		return name
	}
	return ""
}

// findPNP reads lines of an ID, a tab and a name.
func findPNP(lines *bufio.Scanner, id string) string {
	prefix := []byte(id + "\t")
	for lines.Scan() {
		rest, ok := bytes.CutPrefix(lines.Bytes(), prefix)
		if !ok {
			continue
		}
		if name := strings.TrimSpace(string(rest)); name != "" {
			return name
		}
	}
	return ""
}
