package config

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"time"

	"displayd/internal/edid"
	"displayd/internal/edid/dump"
	"displayd/internal/kernel/drm"
	"displayd/internal/support/textfile"
	"displayd/internal/support/tomlfile"
	"displayd/internal/video/link"
)

const (
	maxFileSize     = 64 << 10
	maxReplacements = 64
	minPollInterval = 500 * time.Millisecond
)

// file is the layout of displayd.toml. Users keep these files, so a key is
// never renamed or given another meaning.
type file struct {
	PollInterval string             `toml:"poll_interval,omitempty"`
	Limits       []limitTable       `toml:"limit,omitempty"`
	Replacements []replacementTable `toml:"edid,omitempty"`
}

type limitTable struct {
	selector
	Part    string `toml:"part,omitempty"`
	Link    string `toml:"link,omitempty"`
	DSC     *bool  `toml:"dsc,omitempty"`
	Passive bool   `toml:"passive,omitempty"`
}

type replacementTable struct {
	selector
	File string `toml:"file,omitempty"`
	// resolved is where File is on this machine.
	resolved string
}

// Load reads a config file and the EDIDs that it names. A missing file is an
// empty config. An error names the file and, where there is one, the line.
func (l Location) Load() (*Config, error) {
	config, _, err := l.load()
	return config, err
}

// load also lists the files that it read or wanted, even when it fails.
func (l Location) load() (config *Config, sources []string, err error) {
	path, err := l.Resolve(l.Path)
	if err != nil {
		return nil, nil, err
	}
	sources = []string{path}
	if err := checkRegular(path); errors.Is(err, fs.ErrNotExist) || path == os.DevNull {
		return &Config{}, sources, nil
	} else if err != nil {
		return nil, sources, err
	}
	data, err := textfile.ReadFile(path, maxFileSize)
	if err != nil {
		return nil, sources, err
	}
	var f file
	root, err := tomlfile.Decode(path, data, &f)
	if err != nil {
		return nil, sources, err
	}
	if len(f.Replacements) > maxReplacements {
		return nil, sources, root.Key("edid").Index(maxReplacements).Errorf("there may be at most %d [[edid]] tables", maxReplacements)
	}
	for i := range f.Replacements {
		if table := &f.Replacements[i]; table.File != "" {
			table.File = l.EDIDPath(table.File)
			if table.resolved, err = l.Resolve(table.File); err != nil {
				return nil, sources, root.Key("edid").Index(i).Key("file").Wrap(err)
			}
			sources = append(sources, table.resolved)
		}
	}
	config, err = f.config(root)
	return config, sources, err
}

// checkRegular keeps the daemon from waiting for ever on a pipe or a device.
func checkRegular(path string) error {
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a regular file", path)
	}
	return err
}

func (f file) config(root tomlfile.Position) (*Config, error) {
	interval, err := parsePollInterval(f.PollInterval)
	if err != nil {
		return nil, root.Key("poll_interval").Wrap(err)
	}
	config := &Config{warnings: root.Warnings(), pollInterval: interval, source: f}
	for i, table := range f.Limits {
		limit, err := table.limit(root.Key("limit").Index(i))
		if err != nil {
			return nil, err
		}
		config.limits = append(config.limits, limitRule{table.selector, limit})
	}
	for i, table := range f.Replacements {
		replacement, err := table.read(root.Key("edid").Index(i))
		if err != nil {
			return nil, err
		}
		config.replacements = append(config.replacements, replacementRule{table.selector, replacement})
	}
	return config, nil
}

func parsePollInterval(text string) (time.Duration, error) {
	text = strings.ToLower(strings.ReplaceAll(text, " ", ""))
	if text == "" || text == "off" {
		return 0, nil
	}
	interval, err := time.ParseDuration(text)
	if err != nil || interval != 0 && interval < minPollInterval {
		return 0, fmt.Errorf(`poll_interval %.40q must be "off" or a time of at least %v, such as "5s" or "1m"`, text, minPollInterval)
	}
	return interval, nil
}

func (s selector) check(table tomlfile.Position) error {
	for _, key := range []struct {
		name  string
		value pattern
	}{{"connector", s.Connector}, {"card", s.Card}, {"driver", s.Driver}, {"monitor", s.Monitor}} {
		if position := table.Key(key.name); position.Given() && key.value.folded() == "" {
			return position.Errorf("%s is empty: name one, or leave the key out", key.name)
		}
	}
	name := s.Connector.folded()
	_, wellFormed := drm.ParseKey("card0-" + name)
	if name != "" && !strings.Contains(name, "*") && (!wellFormed || !strings.Contains(name, "-")) {
		return table.Key("connector").Errorf(`connector %.40q is not a name such as "DP-1" or "card0-HDMI-A-1": see 'displayd list'`, s.Connector)
	}
	return nil
}

func (t limitTable) limit(table tomlfile.Position) (link.Limit, error) {
	limit := link.Limit{Part: link.Part(pattern(t.Part).folded()), Origin: link.Configured}
	if err := t.check(table); err != nil {
		return limit, err
	}
	if limit.Part == "adapter" {
		limit.Part = link.Adaptor
	}
	if !slices.Contains([]link.Part{link.GPU, link.Port, link.Cable, link.Adaptor, link.Dock, link.Monitor, link.WholeLink}, limit.Part) {
		return limit, table.Key("part").Errorf(`part must say what is limited: "gpu", "port", "cable", "adaptor", "dock", "monitor" or the whole "link"`)
	}
	if t.DSC != nil {
		limit.DSC = link.SupportIf(*t.DSC)
	}
	if position := table.Key("link"); position.Given() {
		var err error
		if limit.Link, err = link.Parse(t.Link); err != nil {
			return limit, position.Wrap(err)
		}
	} else if t.DSC == nil {
		return limit, table.Errorf("this [[limit]] sets neither link nor dsc")
	}
	if limit.Part == link.Adaptor {
		limit = withConverter(limit, t.Passive)
	}
	if t.Passive && (limit.Converter == nil || limit.Converter.MaxClock == 0) {
		return limit, table.Key("passive").Errorf(`passive needs part = "adaptor" and a TMDS or DVI link, such as "tmds-165"`)
	}
	return limit, nil
}

// withConverter takes an adaptor's HDMI or DVI link for its output.
func withConverter(limit link.Limit, passive bool) link.Limit {
	switch limit.Link.Kind() {
	case link.TMDS:
		limit.Converter = &link.Converter{MaxClock: limit.Link.Clock(), Passive: passive}
	case link.DVI:
		limit.Converter = &link.Converter{Output: link.OutputDVI, MaxClock: limit.Link.Clock(), Passive: passive}
	case link.FRL:
		limit.Converter = &link.Converter{Output: link.OutputHDMI, FRL: limit.Link}
	default:
		return limit
	}
	limit.Link = link.Link{}
	return limit
}

func (t replacementTable) read(table tomlfile.Position) (Replacement, error) {
	if err := t.check(table); err != nil {
		return Replacement{}, err
	}
	if t.selector == (selector{}) {
		return Replacement{}, table.Errorf("this [[edid]] needs a connector, card, driver or monitor to apply to")
	}
	if t.File == "" {
		return Replacement{}, table.Key("file").Errorf("this [[edid]] needs a file")
	}
	data, err := readEDID(t.resolved)
	return Replacement{Path: t.File, Data: data}, table.Key("file").Wrap(err)
}

func readEDID(path string) ([]byte, error) {
	if err := checkRegular(path); err != nil {
		return nil, err
	}
	found, err := dump.ReadFile(path)
	if err != nil {
		return nil, err
	}
	if len(found) > 1 {
		return nil, fmt.Errorf("%s holds %d EDIDs: save the one that is meant in a file of its own", path, len(found))
	}
	if found[0].Doubt != "" {
		return nil, fmt.Errorf("%s: %s", path, found[0].Doubt)
	}
	if _, err := edid.Decode(found[0].Bytes); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return found[0].Bytes, nil
}
