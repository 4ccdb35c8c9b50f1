package capture

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"displayd/internal/config"
	"displayd/internal/kernel/debugfs"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/sysfile"
	"displayd/internal/machine"
	"displayd/internal/machine/source"
	"displayd/internal/probe"
)

// Options say what to capture.
type Options struct {
	Machine source.Paths
	// Config is the machine's, already loaded.
	Config *config.Config
	// Driver is the machine's files in debugfs, which only the caller knows how to get.
	Driver debugfs.Dump
	// Notes say what the caller could not read, in words that hold nothing private.
	Notes       []string
	KeepSerials bool
	Version     string
}

type collector struct {
	Capture
	serials    *standIns
	identities []identityChange
	// names are those by which a config can pick out this machine's connectors.
	names []string
}

// Collect reads a machine. What it cannot read is named in the capture's notes.
func Collect(ctx context.Context, options Options) (*Capture, error) {
	c := &collector{Capture: Capture{Manifest: Manifest{
		Format: Format, WrittenBy: options.Version, Time: time.Now().UTC().Truncate(time.Second),
		SerialsReplaced: !options.KeepSerials, Notes: []string{},
	}}}
	var record sysfile.Record
	found, err := options.Machine.Recorded(&record).Read(ctx)
	if err != nil {
		return nil, err
	}
	c.chooseStandIns(found, options.Config)
	c.SerialsReplaced = c.SerialsReplaced || found.SerialsReplaced
	c.addFiles(record.Files(), found.StuckCards)
	options.Driver.Tree(func(file debugfs.File, modified time.Time) {
		c.add(entry{path: path.Join(source.DebugfsPath, file.Path), data: []byte(file.Text), modified: modified})
	})
	records, err := options.Machine.RunDir.Load()
	c.addNotes(options, found, err)
	if err := c.addRecords(records, found); err != nil {
		return nil, err
	}
	if err := c.addConfig(options.Config); err != nil {
		return nil, err
	}
	return &c.Capture, ctx.Err()
}

func (c *collector) add(e entry) {
	e.path = strings.TrimPrefix(e.path, "/")
	c.entries = append(c.entries, e)
}

// addFiles leaves out a stuck card's connectors, which were read only in part.
func (c *collector) addFiles(files []sysfile.File, stuckCards []string) {
	for _, file := range files {
		switch name := path.Base(file.Path); {
		case slices.ContainsFunc(stuckCards, func(card string) bool { return strings.HasPrefix(file.Path, connectorsFolder+card+"-") }):
			continue
		case name == "edid":
			file.Data = c.serials.replaceInEDID(file.Data)
		case name == "cmdline" || name == "edid_firmware": // an override is often named after its monitor
			file.Data = []byte(c.serials.replaceInText(string(file.Data)))
		}
		c.add(entry{path: file.Path, data: file.Data, link: file.Link, isFolder: file.IsFolder})
	}
}

// addNotes spells paths as a machine with no flags would, since a flag may name somebody's home.
func (c *collector) addNotes(options Options, found *machine.Machine, recordsFault error) {
	faults := []error{found.Fault, recordsFault}
	for _, card := range found.StuckCards {
		faults = append(faults, fmt.Errorf("%s did not answer within %s: its connectors are missing", card, drm.ReadTimeout))
	}
	for _, connector := range found.Connectors {
		faults = append(faults, connector.Fault)
	}
	usualPaths := strings.NewReplacer(
		options.Machine.Sysfs.String(), drm.DefaultRoot, filepath.Clean(string(options.Machine.RunDir)), probe.DefaultRunDir,
	)
	c.Notes = append(c.Notes, options.Notes...)
	for _, fault := range faults {
		if fault != nil {
			c.Notes = append(c.Notes, c.serials.replaceInText(usualPaths.Replace(fault.Error())))
		}
	}
}

func (c *collector) chooseStandIns(found *machine.Machine, settings *config.Config) {
	var edids [][]byte
	if c.SerialsReplaced {
		for _, connector := range found.Connectors {
			edids = append(edids, connector.EDID)
		}
		for _, replacement := range settings.Replacements() {
			edids = append(edids, replacement.Data)
		}
	}
	for _, on := range found.Connectors {
		c.names = append(c.names, on.Name, on.String(), on.Card, on.Driver, on.BusAddress, strings.TrimPrefix(on.BusAddress, "0000:"))
	}
	c.serials = newStandIns(edids)
	c.identities = identityChanges(edids, c.serials)
}

func (c *collector) addRecords(records map[drm.Key]probe.Record, found *machine.Machine) error {
	edids := map[drm.Key][]byte{}
	for _, connector := range found.Connectors {
		edids[connector.Key] = connector.EDID
	}
	for _, key := range slices.SortedFunc(maps.Keys(records), drm.Key.Compare) {
		record := records[key]
		if record.Matches(edids[key]) {
			record.EDIDHash = probe.NewRecord(drm.Connector{EDID: c.serials.replaceInEDID(edids[key])}).EDIDHash
		} else if c.SerialsReplaced {
			// The record is of an earlier monitor, whose serial could be found from the hash by brute force.
			record.EDIDHash = strings.Repeat("0", len(record.EDIDHash))
		}
		data, err := json.Marshal(record)
		if err != nil {
			return err
		}
		c.add(entry{path: probe.Store(probe.DefaultRunDir).Path(key), data: append(data, '\n')})
	}
	return nil
}
