// Package drm reads what the kernel shows of cards and connectors under
// class/drm. It never writes, and none of its reads touches hardware.
package drm

import (
	"fmt"
	"path/filepath"
	"slices"

	"displayd/internal/kernel/sysfile"
)

// DefaultRoot is where sysfs is mounted.
const DefaultRoot = "/sys"

// MaxConnectors is far above any real machine's count, and keeps a made-up one from taking minutes.
const MaxConnectors = 256

// ErrTooManyConnectors refuses a machine past MaxConnectors.
var ErrTooManyConnectors = fmt.Errorf("it has more than %d connectors, which is the limit", MaxConnectors)

// Sysfs is the folder that stands for /sys.
type Sysfs struct{ sysfile.Folder }

// SysfsAt returns the Sysfs in a folder.
func SysfsAt(path string) Sysfs { return Sysfs{sysfile.At(path)} }

// Path returns the place of an entry of class/drm, or of a file below it.
func (s Sysfs) Path(elements ...string) string { return s.entry(filepath.Join(elements...)).String() }

func (s Sysfs) entry(name string) sysfile.Folder { return s.In("class/drm/" + name) }

// List names every connector that can lead to a display, in order. It takes no
// lock in the kernel. A machine with no class/drm has no connectors.
func (s Sysfs) List() ([]Key, error) {
	entries, err := s.Names("class/drm")
	if err != nil && !sysfile.IsGone(err) {
		return nil, err
	}
	var keys []Key
	for _, entry := range entries {
		if key, ok := ParseKey(entry); ok && key.Type() != "Writeback" {
			keys = append(keys, key)
		}
	}
	if len(keys) > MaxConnectors {
		return nil, fmt.Errorf("%s: %w", s.Path(), ErrTooManyConnectors)
	}
	slices.SortFunc(keys, Key.Compare)
	return keys, nil
}

// Cards names the cards in order, also those with no connector.
func (s Sysfs) Cards() []string {
	entries, _ := s.Names("class/drm") // List reports the error
	entries = slices.DeleteFunc(entries, func(entry string) bool { return !isCard(entry) })
	slices.SortFunc(entries, func(a, b string) int { return Key{Card: a}.Compare(Key{Card: b}) })
	return entries
}

// Find looks a connector up by the name that a person gave.
func (s Sysfs) Find(name string) (Key, error) {
	keys, err := s.List()
	if err != nil {
		return Key{}, err
	}
	return Find(keys, name)
}

// ReadCard reads the given connectors, all of one card, and leaves out those
// that have gone. It can block for as long as the card's driver holds its lock.
func (s Sysfs) ReadCard(keys []Key) []Connector {
	if len(keys) == 0 {
		return nil
	}
	return s.readConnectors(keys, s.readCardFacts(keys[0].Card, cardFacts{}))
}

func (s Sysfs) readConnectors(keys []Key, facts cardFacts) []Connector {
	connectors := make([]Connector, 0, len(keys))
	for _, key := range keys {
		if connector, exists := s.readConnector(key, facts); exists {
			connectors = append(connectors, connector)
		}
	}
	return connectors
}

// Live holds the values that change with no uevent, and so are read when asked for.
type Live struct {
	Enabled    bool   `json:"enabled"`
	DPMS       string `json:"dpms"`
	PowerState string `json:"power_state"`
}

// ReadLive takes no lock in the kernel.
func (s Sysfs) ReadLive(key Key) Live {
	folder := s.entry(key.String())
	return Live{
		Enabled:    folder.Word("enabled") == "enabled",
		DPMS:       folder.Word("dpms"),
		PowerState: s.entry(key.Card).Word("device/power/runtime_status"),
	}
}

// ReadStatus takes no lock in the kernel either.
func (s Sysfs) ReadStatus(key Key) Status {
	status, _ := s.entry(key.String()).Read("status") // what cannot be read is Unknown
	return parseStatus(status)
}
