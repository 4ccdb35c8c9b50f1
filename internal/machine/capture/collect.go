package capture

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"time"

	"displayd/internal/config"
	"displayd/internal/kernel/debugfs"
	"displayd/internal/kernel/devicetree"
	"displayd/internal/kernel/drm"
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
	// Faults are what the caller could not read. They become notes.
	Faults      []error
	KeepSerials bool
	Version     string
}

type collector struct {
	Capture
	serials    *standIns
	identities []identityChange
}

// Collect reads a machine. What it cannot read is named in the capture's notes.
func Collect(ctx context.Context, options Options) (*Capture, error) {
	c := &collector{Capture: Capture{Manifest: Manifest{
		Format: Format, WrittenBy: options.Version, Time: time.Now().UTC().Truncate(time.Second),
		SerialsReplaced: !options.KeepSerials, Notes: []string{},
	}}}
	sysfs := options.Machine.Sysfs
	keys, err := sysfs.List()
	if err != nil {
		return nil, err
	}
	files, faults := copyCards(ctx, sysfs, keys)
	edids := edidsAmong(files, keys)
	c.chooseStandIns(keys, edids, options.Config)

	for _, file := range files {
		if path.Base(file.Path) == "edid" {
			file.Data = c.serials.replaceInEDID(file.Data)
		}
		c.add(entry{path: path.Join(drm.DefaultRoot, file.Path), data: file.Data, link: file.Link})
	}
	if slices.ContainsFunc(keys, drm.Key.MayHavePanel) {
		properties := devicetree.CopyLive(string(sysfs))
		for _, name := range slices.Sorted(maps.Keys(properties)) {
			c.add(entry{path: path.Join(drm.DefaultRoot, name), data: properties[name]})
		}
	}
	options.Driver.Tree(func(file debugfs.File, modified time.Time) {
		c.add(entry{path: path.Join(source.DebugfsPath, file.Path), data: []byte(file.Text), modified: modified})
	})
	if kernel := options.Machine.Kernel; kernel.Known() {
		c.add(entry{path: source.ReleasePath, data: []byte(kernel.String() + "\n")})
	}
	records, err := options.Machine.RunDir.Load()
	for _, fault := range slices.Concat(options.Faults, faults, []error{err}) {
		if fault != nil {
			c.addNote(fault.Error(), options.Machine.Root)
		}
	}
	if err := c.addRecords(records, edids); err != nil {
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

// addNote spells paths as the machine itself would.
func (c *collector) addNote(note, root string) {
	c.Notes = append(c.Notes, c.serials.replaceInText(strings.ReplaceAll(note, strings.TrimSuffix(root, "/")+"/", "/")))
}

// copyCards reads the cards side by side, and leaves out one that is stuck.
func copyCards(ctx context.Context, sysfs drm.Sysfs, keys []drm.Key) (files []drm.File, faults []error) {
	type outcome struct {
		files []drm.File
		err   error
	}
	byCard, outcomes := map[string][]drm.Key{}, map[string]chan outcome{}
	for _, key := range keys {
		byCard[key.Card] = append(byCard[key.Card], key)
	}
	for card, keys := range byCard {
		done := make(chan outcome, 1)
		outcomes[card] = done
		go func() {
			files, err := sysfs.CopyCard(keys)
			done <- outcome{files, err}
		}()
	}
	for _, card := range slices.Sorted(maps.Keys(byCard)) {
		select {
		case copied := <-outcomes[card]:
			files, faults = append(files, copied.files...), append(faults, copied.err)
		case <-time.After(drm.ReadTimeout):
			faults = append(faults, fmt.Errorf("%s did not answer within %s: its connectors are missing", card, drm.ReadTimeout))
		case <-ctx.Done():
			return nil, nil
		}
	}
	return files, faults
}

func edidsAmong(files []drm.File, keys []drm.Key) map[drm.Key][]byte {
	edids := map[drm.Key][]byte{}
	for _, key := range keys {
		if i := slices.IndexFunc(files, func(file drm.File) bool { return file.Path == key.EDIDPath() }); i >= 0 {
			edids[key] = files[i].Data
		}
	}
	return edids
}

func (c *collector) chooseStandIns(keys []drm.Key, onConnectors map[drm.Key][]byte, settings *config.Config) {
	var edids [][]byte
	if c.SerialsReplaced {
		for _, key := range keys {
			edids = append(edids, onConnectors[key])
		}
		for _, replacement := range settings.Replacements() {
			edids = append(edids, replacement.Data)
		}
	}
	c.serials = newStandIns(edids)
	c.identities = identityChanges(edids, c.serials)
}

func (c *collector) addRecords(records map[drm.Key]probe.Record, edids map[drm.Key][]byte) error {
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
