// Package edit changes an EDID in place: it touches only the bytes that a
// change needs, and decodes the outcome of every step to see that nothing else
// has changed its meaning.
package edit

import (
	"errors"
	"fmt"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/descriptor"
	"displayd/internal/edid/finding"
	"displayd/internal/edid/repair"
	"displayd/internal/video/timing"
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
	// DropTexts frees the descriptors that hold a part number or another text.
	DropTexts bool
	Features
	// KeepLimits leaves the range limits and the TMDS limit below an added mode.
	KeepLimits bool
	// MaxBytes is the most that the result may have, or 0 for any length.
	MaxBytes int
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
	VRRSet       Kind = "vrr"
	VRRDropped   Kind = "vrr-dropped"
	SizeSet      Kind = "size"
	AudioAdded   Kind = "audio"
	AudioDropped Kind = "audio-dropped"
	HDRAdded     Kind = "hdr"
	HDRDropped   Kind = "hdr-dropped"
	LuminanceSet Kind = "luminance"
	HDMIAdded    Kind = "hdmi"
	VersionSet   Kind = "version"
	TextsDropped Kind = "texts-dropped"
	RoomMade     Kind = "room"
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
	repaired, err := repair.Conservatively(data)
	if err != nil {
		return Result{}, err
	}
	original, err := edid.Decode(repaired.Data)
	if err != nil {
		return Result{}, err
	}
	start := &draft{
		EDID: original, keepLimits: request.KeepLimits, maxBytes: request.MaxBytes, listedOnly: len(request.Remove) > 0,
		changes: []Change{}, notes: []string{},
	}
	if start.checkLength(start.BlockCount()) != nil {
		return Result{}, fmt.Errorf("it has %d bytes already, and an edit takes no block away; "+
			"'displayd edid build' makes a new EDID with only the modes that you name", len(start.Data))
	}
	d, err := start.applyInRoom(request)
	if err != nil {
		return Result{}, start.withWayOn(err)
	}
	d.noteGrowth(len(original.Data))
	// A repair can break a rule too, as when it leaves an override that counts one extension.
	if given, err := edid.Decode(data); err == nil {
		original = given
	}
	return Result{Data: d.Data, Repairs: repaired.Changes, Changes: d.changes, Notes: d.notes, Findings: newFindings(original, d.EDID)}, nil
}

func (d *draft) apply(request Request) error {
	if err := d.markForRemoval(request.Remove); err != nil {
		return err
	}
	// Removals make room for what is added, but the preferred mode needs its successor first.
	if err := d.removeOrdinary(d.toRemove); err != nil {
		return err
	}
	if request.DropTexts {
		if err := d.dropTexts(); err != nil {
			return fmt.Errorf("cannot drop the texts: %w", err)
		}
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
	if err := d.removeEach(d.toRemove); err != nil {
		return err
	}
	if err := d.setFeatures(request.Features); err != nil {
		return err
	}
	return d.identify(request)
}

// draft is an EDID that is being changed: a step sets fields of its Structure, and then commits.
type draft struct {
	// EDID's Data, Capabilities and Modes are those of the last commit, and so are targets.
	*edid.EDID
	targets *cta.Targets
	// toRemove are the modes that the request removes.
	toRemove   []timing.Timing
	keepLimits bool
	maxBytes   int
	// listedOnly forbids a stand-in that the EDID does not list, which the monitor may not take.
	listedOnly bool
	changes    []Change
	notes      []string
}

// commit marshals the fields and decodes them anew, so pointers into the blocks
// do not outlast it. If they do not fit, the draft is as at the last commit.
func (d *draft) commit() error {
	d.renumber()
	_, isSPWG := descriptor.ParseSPWG(d.Base.Descriptors)
	for _, detailed := range edid.All[*descriptor.Detailed](d.Structure) {
		if !isSPWG || detailed != d.Base.Descriptors[1].Timing() {
			detailed.OwnSignal()
		}
	}
	data, err := d.Marshal()
	if err != nil {
		data = d.Data
	}
	d.load(data)
	return err
}

func (d *draft) load(data []byte) {
	d.EDID, _ = edid.Decode(data) // it has a header and a whole base block
	d.targets = d.Targets()
}

// clone returns a copy as of the last commit.
func (d *draft) clone() *draft {
	trial := *d
	trial.changes, trial.notes = slices.Clone(d.changes), slices.Clone(d.notes)
	trial.load(d.Data)
	return &trial
}

// try makes a change to a copy, and keeps it if that works.
func (d *draft) try(change func(*draft) error) error {
	trial := d.clone()
	if err := errors.Join(change(trial), trial.commit()); err != nil {
		return err
	}
	*d = *trial
	return nil
}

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
