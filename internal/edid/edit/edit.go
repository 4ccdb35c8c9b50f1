// Package edit changes an EDID in place: it touches only the bytes that a
// change needs, and decodes the outcome of every step to see that nothing else
// has changed its meaning.
package edit

import (
	"errors"
	"fmt"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/encode"
	"displayd/internal/edid/finding"
	"displayd/internal/edid/repair"
	"displayd/internal/timing"
)

// MaxModes is the most modes that one request may add or remove.
const MaxModes = 256

// Request is a set of changes. A nil or zero field changes nothing.
type Request struct {
	Add []timing.Spec
	// Remove takes out every mode that a MODE matches.
	Remove []timing.Spec
	// Prefer is added if it is not listed.
	Prefer       *timing.Spec
	Name, Serial *string
	SerialNumber *uint32
	DropYCbCr    bool
	// KeepLimits leaves the range limits and the TMDS limit below an added mode.
	KeepLimits bool
}

// Kind names a kind of change. Programs match on it, so a released one never changes.
type Kind string

// What Apply changes.
const (
	ModeAdded    Kind = "mode-added"
	ModeRemoved  Kind = "mode-removed"
	Preferred    Kind = "preferred"
	Limits       Kind = "limits"
	Name         Kind = "name"
	Serial       Kind = "serial"
	YCbCrDropped Kind = "ycbcr-dropped"
)

// Change is one thing that was done.
type Change struct {
	Kind    Kind           `json:"kind"`
	Message string         `json:"message"`
	Mode    *timing.Report `json:"mode,omitempty"`
}

// Result is a changed EDID and an account of it.
type Result struct {
	Data []byte `json:"-"`
	// Repairs are what the input needed before it could be changed.
	Repairs []repair.Change `json:"repairs"`
	Changes []Change        `json:"changes"`
	Notes   []string        `json:"notes"`
	// Findings are those of lint that the input did not have.
	Findings []finding.Finding `json:"findings"`
}

// Apply returns a changed copy of data, or the reason why it cannot be changed so.
func Apply(data []byte, request Request) (Result, error) {
	if len(request.Add)+len(request.Remove) > MaxModes {
		return Result{}, fmt.Errorf("at most %d modes can be added and removed at a time", MaxModes)
	}
	// A block that the EDID does not count means nothing to Linux, and an edit must not wake it.
	declared := data[:min(len(data), edid.DeclaredBlocks(data)*edid.BlockSize)]
	repaired, err := repair.Repair(declared)
	if err != nil {
		return Result{}, err
	}
	if surplus := len(data) - len(declared); surplus > 0 {
		repaired.Changes = append(repaired.Changes, repair.Dropped(surplus, len(declared)/edid.BlockSize))
	}
	d := &draft{blocks: encode.Split(repaired.Data), keepLimits: request.KeepLimits, changes: []Change{}, notes: []string{}}
	if err := d.refresh(); err != nil {
		return Result{}, err
	}
	original := d.EDID
	if err := d.apply(request); err != nil {
		return Result{}, err
	}
	return Result{Data: d.Data, Repairs: repaired.Changes, Changes: d.changes, Notes: d.notes, Findings: newFindings(original, d.EDID)}, nil
}

func (d *draft) apply(request Request) error {
	if err := d.condemn(request.Remove); err != nil {
		return err
	}
	// Removals make room for what is added, but the preferred mode needs its successor first.
	if err := d.removeDoomed(func(t timing.Timing) bool { return !d.isPreferredOrFirst(t) }); err != nil {
		return err
	}
	if request.DropYCbCr {
		if err := d.dropYCbCr(); err != nil {
			return fmt.Errorf("cannot drop YCbCr: %w", err)
		}
	}
	for _, spec := range request.Add {
		if err := d.add(spec); err != nil {
			return fmt.Errorf("cannot add %s: %w", spec, err)
		}
	}
	if request.Prefer != nil {
		if err := d.preferSpec(*request.Prefer); err != nil {
			return fmt.Errorf("cannot prefer %s: %w", request.Prefer, err)
		}
	}
	if err := d.removeDoomed(func(timing.Timing) bool { return true }); err != nil {
		return err
	}
	return d.identify(request)
}

// draft is an EDID that is being changed.
type draft struct {
	// EDID is what blocks decoded to at the last refresh.
	*edid.EDID
	blocks []encode.Block
	// doomed are the modes that the request removes.
	doomed     []timing.Timing
	keepLimits bool
	changes    []Change
	notes      []string
}

func (d *draft) refresh() (err error) {
	d.EDID, err = edid.Decode(encode.Join(d.blocks))
	return err
}

func (d *draft) clone() *draft {
	twin := *d
	twin.blocks, twin.changes, twin.notes = slices.Clone(d.blocks), slices.Clone(d.changes), slices.Clone(d.notes)
	return &twin
}

// try makes a change to a copy, and keeps it if that works.
func (d *draft) try(change func(*draft) error) error {
	twin := d.clone()
	if err := errors.Join(change(twin), twin.refresh()); err != nil {
		return err
	}
	*d = *twin
	return nil
}

func (d *draft) base() *encode.Block { return &d.blocks[0] }

func (d *draft) revision() byte { return d.base()[edid.AtRevision] }

func (d *draft) report(kind Kind, format string, args ...any) {
	d.changes = append(d.changes, Change{Kind: kind, Message: fmt.Sprintf(format, args...)})
}

func (d *draft) reportMode(kind Kind, t timing.Timing, format string, args ...any) {
	d.report(kind, format, args...)
	d.changes[len(d.changes)-1].Mode = new(t.Report())
}

func (d *draft) note(format string, args ...any) {
	d.notes = append(d.notes, fmt.Sprintf(format, args...))
}
