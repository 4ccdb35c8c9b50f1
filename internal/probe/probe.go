// Package probe measures a DisplayPort link, when root asks for it, and keeps
// the result where the daemon finds it. It is the only code that touches hardware.
package probe

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"displayd/internal/drm"
	"displayd/internal/safetext"
)

// The usual places.
const (
	DefaultDev     = "/dev"
	DefaultDebugfs = "/sys/kernel/debug"
)

// settleTime keeps AUX reads away from the link training that follows a new
// monitor: reads at that moment are known to break it.
const settleTime = 2 * time.Second

const configAdvice = "state the link that you know in /etc/displayd/displayd.toml, or pass --link to 'displayd check'"

// Machine says where the kernel's files are.
type Machine struct {
	Sysfs        drm.Sysfs
	Dev, Debugfs string
}

// Detect has the kernel look at the connector again, which cancels a forced
// status, and returns the status that it found.
func (m Machine) Detect(ctx context.Context, key drm.Key) (drm.Status, error) {
	return within(ctx, key, func() (drm.Status, error) {
		before, _ := m.Sysfs.ReadConnector(key)
		file, err := os.OpenFile(m.Sysfs.Path(key.String(), "status"), os.O_WRONLY|os.O_TRUNC, 0)
		if err != nil {
			return drm.Unknown, explain(err)
		}
		_, err = file.WriteString("detect")
		if err = errors.Join(err, file.Close()); err != nil {
			return drm.Unknown, err
		}
		after, _ := m.Sysfs.ReadConnector(key)
		if after.Status == drm.Connected && !after.Equal(before) {
			time.Sleep(settleTime)
		}
		return after.Status, nil
	})
}

// Result is a record, and whether there is a monitor for it to be about.
type Result struct {
	Record
	// Hub marks the port that an MST hub hangs from, which may read as disconnected.
	Hub bool
}

// Measure reads the connector's DPCD and its driver's link files. It writes to neither.
func (m Machine) Measure(ctx context.Context, key drm.Key) (Result, error) {
	return within(ctx, key, func() (Result, error) {
		connector, exists := m.Sysfs.ReadConnector(key)
		if !exists {
			return Result{}, fmt.Errorf("%s has gone", key)
		}
		if connector.Fault != nil {
			return Result{}, explain(connector.Fault)
		}
		record, err := m.measure(connector)
		if connector.Status == drm.Disconnected && !errors.Is(err, fs.ErrPermission) {
			if err != nil || record.Trained == nil || !record.Trained.MST {
				return Result{}, fmt.Errorf("%s has no monitor: plug one in, or try --detect", key)
			}
			return Result{Record: record, Hub: true}, nil
		}
		if err != nil {
			return Result{}, err
		}
		if now, _ := m.Sysfs.ReadConnector(key); now.Status == drm.Disconnected || !record.Matches(now.EDID) {
			return Result{}, fmt.Errorf("the monitor on %s changed while it was probed: try again", key)
		}
		return Result{Record: record}, nil
	})
}

func (m Machine) measure(connector drm.Connector) (Record, error) {
	record := Record{
		Connector: connector.String(), EDIDHash: hashEDID(connector.EDID),
		Time: time.Now().UTC(), MSTPort: connector.MST == drm.MSTYes,
	}
	if kind := connector.Type(); kind != "DP" && kind != "eDP" {
		return record, fmt.Errorf("%s has no AUX node, since only DisplayPort can be measured: %s", connector.Key, configAdvice)
	}
	auxErr := m.readAux(connector, &record)
	if errors.Is(auxErr, fs.ErrPermission) {
		return record, auxErr
	}
	var err error
	record.Driver, err = readDriver(filepath.Join(m.Debugfs, "dri", strings.TrimPrefix(connector.Card, "card"), connector.Name))
	record.note("the driver's link files", err)
	if auxErr != nil && (record.Driver == nil || record.Driver.Ceiling.IsZero()) {
		return record, auxErr
	}
	record.note("DPCD", auxErr)
	return record, nil
}

func (m Machine) readAux(connector drm.Connector, record *Record) error {
	if connector.AuxNode == "" {
		return fmt.Errorf("%s has no AUX node (its driver makes none, or the kernel was built without "+
			"CONFIG_DRM_DISPLAY_DP_AUX_CHARDEV): %s", connector.Key, configAdvice)
	}
	aux, err := os.Open(filepath.Join(m.Dev, connector.AuxNode))
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w: sysfs names this AUX node, so run the probe outside any container or sandbox", err)
	} else if err != nil {
		return explain(err)
	}
	defer func() { _ = aux.Close() }()
	embedded := connector.BuiltIn()
	receiver, err := readReceiver(aux, embedded)
	if err != nil {
		return fmt.Errorf("%s: %w", connector.Key, err)
	}
	record.Receiver = receiver
	if port := receiver.Downstream; port != nil && port.Kind == PortDualMode && speaksDisplayPort(connector.EDID) {
		port.Converter = nil
	}
	record.Trained, err = readTrained(aux, embedded)
	record.note("the present link", err)
	if !embedded && !record.MSTPort { // only the source's own link has repeater registers
		record.Repeaters, err = readRepeaters(aux)
		record.note("the repeaters", err)
	}
	return nil
}

// speaksDisplayPort reads the input byte of an EDID 1.4, as the kernel does to
// tell what a DP++ port sends.
func speaksDisplayPort(edid []byte) bool {
	const revision, input = 19, 20
	return len(edid) > input && edid[revision] >= 4 && edid[input]&0x8f == 0x85
}

func (r *Record) note(what string, err error) {
	if err != nil {
		r.Notes = append(r.Notes, safetext.Line(fmt.Sprintf("could not read %s: %v", what, err)))
	}
}

func explain(err error) error {
	if errors.Is(err, fs.ErrPermission) {
		return fmt.Errorf("%w: run 'displayd probe' as root, with sudo", err)
	}
	return err
}

// within gives up on work when ctx ends. A read that is stuck in the kernel
// cannot be cancelled, so it is left behind for the process's exit.
func within[T any](ctx context.Context, key drm.Key, work func() (T, error)) (T, error) {
	type outcome struct {
		value T
		err   error
	}
	done := make(chan outcome, 1)
	go func() {
		value, err := work()
		done <- outcome{value, err}
	}()
	select {
	case result := <-done:
		return result.value, result.err
	case <-ctx.Done():
		var none T
		return none, fmt.Errorf("%s did not answer in time (%w): wake the monitor and try again, or raise --timeout", key, ctx.Err())
	}
}
