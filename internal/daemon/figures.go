package daemon

import (
	"context"

	"displayd/internal/inventory"
	"displayd/internal/kernel/debugfs"
	"displayd/internal/machine"
)

// figuresUpdate is the driver's answer on its way to the daemon's goroutine.
type figuresUpdate struct {
	figures debugfs.Figures
	// system is read with them, since a parameter or a USB device changes with no event from DRM.
	system    machine.System
	systemErr error
	// asked is how things stood when the driver was asked.
	asked     *inventory.Snapshot
	published chan struct{}
}

// readFigures asks the driver, and returns once its answer is published. It runs on one of the service's goroutines.
func (d *daemon) readFigures(ctx context.Context, asked *inventory.Snapshot) debugfs.Dump {
	dump := d.ReadDriver(ctx)
	update := figuresUpdate{figures: dump.Parse(), asked: asked, published: make(chan struct{})}
	update.system, update.systemErr = d.ReadSystem(ctx)
	select {
	case d.figures <- update:
		<-update.published
	case <-ctx.Done():
	}
	return dump
}

func (d *daemon) useFigures(update figuresUpdate) error {
	defer close(update.published)
	d.useSystem(update.system, update.systemErr)
	d.tracker.SetFigures(update.figures, update.asked)
	newEvidence := d.diagnosis.newEvidence
	if err := d.publish(); err != nil {
		return err
	}
	// Judged before the calls that asked are answered, so that the signal comes first.
	d.diagnosis.newEvidence = newEvidence
	d.diagnose()
	return nil
}
