package edit

import (
	"errors"
	"fmt"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/descriptor"
	"displayd/internal/edid/encode"
	"displayd/internal/edid/field"
	"displayd/internal/edid/modelist"
)

// smallStoreBytes is what a monitor's EEPROM, a KVM switch or a capture card commonly holds.
const smallStoreBytes = 256

// errTooLong is the error of a step that needs more blocks than the request allows.
var errTooLong = errors.New("it needs another block")

// applyInRoom applies a request. If that takes another block, it tries again
// with one detailed timing after another put into fewer bytes.
func (d *draft) applyInRoom(request Request) (*draft, error) {
	const (
		// hopeless is more than a block map and one extension.
		hopeless = 3
		// mostShortened is as many as a CTA extension holds.
		mostShortened = 6
	)
	plain := d.clone()
	err := plain.apply(request)
	grown := plain.BlockCount() - d.BlockCount()
	lacksRoom := errors.Is(err, errTooLong) || errors.Is(err, field.ErrNoRoom)
	if !lacksRoom && (err != nil || grown <= 0 || grown >= hopeless) {
		return plain, err
	}
	tight := d.clone()
	for range mostShortened {
		if !tight.shortenOneTiming() {
			break
		}
		if trial := tight.clone(); trial.apply(request) == nil && (lacksRoom || trial.BlockCount() < plain.BlockCount()) {
			return trial, nil
		}
	}
	return plain, err
}

// shortenOneTiming takes out a detailed timing of a CTA extension, or else of the base block, and keeps its mode listed.
// It uses no standard timing, since Linux may make another timing of one.
func (d *draft) shortenOneTiming() bool {
	const exactSources = modelist.FromDetailed | modelist.FromVIC | modelist.FromEstablished | modelist.FromDisplayID
	first := d.Base.Descriptors[d.firstSlot()].Position
	entries := where(d.Entries(), func(e modelist.Entry) bool {
		return isDetailed(e) && e.Position != first && d.descriptorOf(e).Timing().Stereo == ""
	})
	for _, form := range []struct {
		is  string
		put func(*draft, addition) error
	}{
		{"was listed twice", func(*draft, addition) error { return nil }},
		{"is now a VIC", (*draft).putVIC},
		{"is now an established timing", (*draft).putEstablished},
		{"is now in the base block", (*draft).putInBase},
	} {
		for _, entry := range slices.Backward(entries) {
			trial := d.clone()
			old := trial.descriptorOf(entry)
			old.Timing().OwnSignal()
			trial.deleteDescriptors(func(x *descriptor.Descriptor) bool { return x == old })
			if trial.commit() != nil || form.put(trial, addition{Request: encode.Request{Timing: entry.Timing}, moved: old}) != nil ||
				trial.verify(d.EDID, intent{}) != nil || trial.mode(entry.Timing).Sources&exactSources == 0 ||
				trial.timingsIn(entry.Block) >= d.timingsIn(entry.Block) || len(newErrors(d.EDID, trial.EDID)) > 0 {
				continue
			}
			*d = *trial
			d.reportMode(RoomMade, entry.Timing, "made room by taking out the detailed timing of %s, which %s", entry.Timing, form.is)
			return true
		}
	}
	return false
}

func (d *draft) timingsIn(block int) int {
	return len(where(d.Descriptors(), func(x *descriptor.Descriptor) bool { return x.Block == block && x.IsTiming() }))
}

// tryInSmallStore is try for a change that is not worth passing smallStoreBytes.
func (d *draft) tryInSmallStore(change func(*draft) error) error {
	return d.try(func(trial *draft) error {
		if err := change(trial); err != nil || len(d.Data) > smallStoreBytes {
			return err
		}
		if len(trial.Data) > smallStoreBytes {
			return errTooLong
		}
		return nil
	})
}

// checkLength refuses a length that the request does not allow.
func (d *draft) checkLength(blocks int) error {
	if bytes := blocks * edid.BlockSize; d.maxBytes > 0 && bytes > d.maxBytes {
		return fmt.Errorf("%w, which makes %d bytes where the most is %d", errTooLong, bytes, d.maxBytes)
	}
	return nil
}

func (d *draft) noteGrowth(was int) {
	switch is := len(d.Data); {
	case is <= was:
	case was <= smallStoreBytes && is > smallStoreBytes:
		d.note("The EDID grew from %d to %d bytes. Linux loads that, but many KVM switches, capture cards and EEPROMs take at most %d: --max-bytes %[3]d holds an edit to it.",
			was, is, smallStoreBytes)
	default:
		d.note("The EDID grew from %d to %d bytes.", was, is)
	}
}
