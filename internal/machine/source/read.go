package source

import (
	"context"
	"errors"
	"slices"
	"time"

	"displayd/internal/edid"
	"displayd/internal/kernel/debugfs"
	"displayd/internal/kernel/drm"
	"displayd/internal/machine"
)

// Read reads the whole machine once. The daemon takes the same steps, each in its own time.
func (p Paths) Read(ctx context.Context) (*machine.Machine, error) {
	if p.Dump != nil {
		return p.Dump, nil
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	scanner, asked := drm.NewScanner(p.Sysfs), time.Now()
	if _, err := scanner.Scan(ctx); err != nil {
		return nil, err
	}
	var figures debugfs.Figures
	if p.Debugfs != "" {
		figures = debugfs.Read(ctx, p.Sysfs, p.Debugfs).Parse()
	}
	m := &machine.Machine{}
	for overdue := scanner.Overdue(); !scanner.Answered(asked); overdue = scanner.Overdue() {
		select {
		case reading := <-scanner.Readings():
			m.Connectors = append(m.Connectors, p.Connectors(scanner.Finish(ctx, reading), figures)...)
		case <-overdue:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	slices.SortFunc(m.Connectors, func(a, b machine.Connector) int { return a.Compare(b.Key) })
	for i := range m.Connectors {
		m.Connectors[i].Live = p.Sysfs.ReadLive(m.Connectors[i].Key)
	}
	m.StuckCards = scanner.Stuck()
	m.System, m.Fault = p.ReadSystem(ctx)
	return m, nil
}

// Connectors completes the reading of one card.
func (p Paths) Connectors(reading drm.Reading, figures debugfs.Figures) []machine.Connector {
	// One size beyond the console's shows that a compositor has had the whole card probed.
	uncut := slices.ContainsFunc(reading.Connectors, drm.Connector.ListsBeyondConsole)
	connectors := make([]machine.Connector, len(reading.Connectors))
	for i, read := range reading.Connectors {
		c := &connectors[i]
		if c.Connector, c.State = read, figures.State(read); uncut {
			c.Console = drm.Size{}
		}
		if c.MayHavePanel() && len(c.Modes) > 0 && !decodes(c.EDID) {
			var err error
			c.Panel, err = readPanel(p.Sysfs, c.Modes)
			c.Fault = errors.Join(c.Fault, err)
		}
	}
	return connectors
}

func decodes(data []byte) bool {
	_, err := edid.Decode(data)
	return err == nil
}
