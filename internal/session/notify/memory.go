package notify

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"displayd/internal/support/outfile"
	"displayd/internal/support/textfile"
)

const (
	memoryFormat = 1
	// maxRemembered topics take about 100 KiB. Past that number, the oldest are forgotten.
	maxRemembered = 500
	maxMemorySize = 1 << 20
)

var errNewerFormat = errors.New("it is from a newer displayd")

// memoryFile is the stored form. Every later release must be able to read it.
type memoryFile struct {
	Format int `json:"format"`
	// Told is in the order of telling.
	Told []topic `json:"told"`
}

// memory holds the topics that the user has been told of, across logins. If
// its file cannot be used, it still holds them for as long as the process lives.
type memory struct {
	path string
	warn func(error)
	told []topic
}

// MemoryPath is where the XDG base directory specification puts such a file.
func MemoryPath() (string, error) {
	folder := os.Getenv("XDG_STATE_HOME")
	if !filepath.IsAbs(folder) {
		home, err := os.UserHomeDir()
		if err != nil {
			return "", fmt.Errorf("there is no place to remember notifications: %w", err)
		}
		folder = filepath.Join(home, ".local/state")
	}
	return filepath.Join(folder, "displayd/notified.json"), nil
}

// has reads the file again if need be, since another session of the user's may have added to it.
func (m *memory) has(t topic) bool {
	if !slices.ContainsFunc(m.told, t.same) {
		m.load()
	}
	return slices.ContainsFunc(m.told, t.same)
}

func (m *memory) add(t topic) {
	writable := m.load()
	m.told = append(m.told, t)
	m.told = m.told[max(0, len(m.told)-maxRemembered):]
	if !writable {
		return
	}
	if err := m.save(); err != nil {
		m.warn(fmt.Errorf("this notification may come again at the next login: %w", err))
	}
}

func (m *memory) save() error {
	data, err := json.MarshalIndent(memoryFile{memoryFormat, m.told}, "", " ")
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(m.path), 0o700); err != nil {
		return err
	}
	return outfile.Write(m.path, append(data, '\n'), 0o600)
}

// load adds the file's topics, and tells whether the file may be replaced. One
// that is not understood never is: a damaged one is moved aside, and a newer one left for its release.
func (m *memory) load() (writable bool) {
	stored, err := readMemory(m.path)
	unsaved := slices.DeleteFunc(m.told, func(t topic) bool { return slices.Contains(stored, t) })
	m.told = slices.Concat(stored, unsaved)
	var unreadable *fs.PathError
	switch {
	case err == nil || errors.Is(err, fs.ErrNotExist):
		return true
	case errors.Is(err, errNewerFormat):
		own := fmt.Sprintf("%s.%d.json", strings.TrimSuffix(m.path, ".json"), memoryFormat)
		m.warn(fmt.Errorf("%s is left alone, and %s is used: %w", m.path, own, err))
		m.path = own
		return m.load()
	case errors.As(err, &unreadable):
		m.warn(err)
		return false
	}
	aside := m.path + ".damaged-" + time.Now().Format("20060102-150405.000")
	if renameErr := os.Rename(m.path, aside); renameErr != nil {
		m.warn(fmt.Errorf("%s is damaged (%w), and cannot be moved aside: %w", m.path, err, renameErr))
		return false
	}
	m.warn(fmt.Errorf("%s is damaged, and is now %s: %w", m.path, aside, err))
	return true
}

// readMemory also returns what it understands of a newer format.
func readMemory(path string) ([]topic, error) {
	data, err := textfile.ReadFile(path, maxMemorySize)
	if err != nil {
		return nil, err
	}
	var file memoryFile
	err = json.Unmarshal(textfile.Normalize(data), &file)
	switch {
	case file.Format > memoryFormat:
		return file.Told, errNewerFormat
	case err == nil && file.Format != memoryFormat:
		return nil, errors.New("it names no format")
	default:
		return file.Told, err
	}
}
