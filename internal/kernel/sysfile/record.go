package sysfile

import (
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Record gathers what was read, from any goroutine. Its zero value is empty.
type Record struct {
	mutex sync.Mutex
	files map[string]File
}

// File is a file, a symbolic link or an empty folder in a record.
type File struct {
	// Path starts below /.
	Path     string
	Data     []byte
	Link     string
	IsFolder bool
}

// Recorded returns the folder with a record, in which it has the given path, such as "sys".
func (f Folder) Recorded(record *Record, as string) Folder {
	f.record, f.recordedAs = record, as
	return f
}

// Unrecorded is for a look at what may be private. Keep then records the part that is used.
func (f Folder) Unrecorded() Folder { return f.Recorded(nil, "") }

// Keep puts a file into the record, if there is one.
func (f Folder) Keep(name string, data []byte) { f.note(name, File{Data: data}) }

func (f Folder) note(name string, file File) {
	r := f.record
	if r == nil {
		return
	}
	file.Path = path.Join("/", f.recordedAs, f.within, name)[1:]
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.files == nil {
		r.files = map[string]File{}
	}
	if known := r.files[file.Path]; known.Link == "" && (known.Data == nil || file.Data != nil) {
		r.files[file.Path] = file
	}
}

// Files returns a tree from which the same reads give the same answers. Each link gets
// a folder of its own under sys/devices to lead to, with what was read through it.
func (r *Record) Files() []File {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	var files []File
	targets := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(r.files)) { // a link sorts before all that is behind it
		file := r.files[name]
		for above := path.Dir(name); above != "."; above = path.Dir(above) {
			if target, isLink := targets[above]; isLink {
				file.Path = target + name[len(above):]
				break
			}
		}
		if file.Link != "" {
			targets[name] = path.Join("sys/devices", strconv.Itoa(len(targets)), file.Link)
			file.Link = strings.Repeat("../", strings.Count(file.Path, "/")) + targets[name]
		}
		files = append(files, file)
	}
	return files
}
