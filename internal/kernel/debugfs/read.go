package debugfs

import (
	"cmp"
	"context"
	"os"
	"path"
	"slices"
	"strconv"
	"sync"
	"time"

	"displayd/internal/kernel/drm"
	"displayd/internal/machine"
)

// ReadTimeout is how long Read waits for a driver. Its files take the locks that a modeset holds.
const ReadTimeout = time.Second

// Read gathers the files of each card in sysfs from debugfs, or from a copy of
// it. A card that does not answer within ReadTimeout gives what it had by then.
func Read(ctx context.Context, sysfs drm.Sysfs, debugfs string) Dump {
	root, err := os.OpenRoot(debugfs)
	if err != nil {
		return Dump{Gap: cmp.Or(gapOf(err), machine.NoDebugfs)}
	}
	defer func() { _ = root.Close() }()
	copied := isCopy(debugfs)
	if copied {
		if gap := savedGap(root); gap != "" {
			return Dump{Gap: gap}
		}
	}
	keys, err := sysfs.List()
	if err != nil {
		return Dump{Gap: machine.Unreadable}
	}
	var readers []*cardReader
	for _, key := range keys {
		if len(readers) == 0 || readers[len(readers)-1].card.Name != key.Card {
			readers = append(readers, &cardReader{sysfs: sysfs, copied: copied, card: Card{Name: key.Card, Time: now()}})
		}
		last := readers[len(readers)-1]
		last.keys = append(last.keys, key)
	}
	return gather(ctx, readers, func(r *cardReader) { r.read(root) })
}

func now() time.Time { return time.Now().UTC().Truncate(time.Second) }

// gather runs the readers side by side. One that is stuck in the kernel cannot be cancelled, and is left behind.
func gather(ctx context.Context, readers []*cardReader, read func(*cardReader)) Dump {
	ctx, cancel := context.WithTimeout(ctx, ReadTimeout)
	defer cancel()
	for _, r := range readers {
		r.done = make(chan struct{})
		go func() {
			defer close(r.done)
			read(r)
		}()
	}
	var dump Dump
	for _, r := range readers {
		select {
		case <-r.done:
		case <-ctx.Done():
		}
		dump.Cards = append(dump.Cards, r.result())
	}
	return dump
}

type cardReader struct {
	sysfs  drm.Sysfs
	keys   []drm.Key
	copied bool
	done   chan struct{}

	mutex sync.Mutex
	card  Card
}

func (r *cardReader) result() Card {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	card := r.card
	card.Files = slices.Clone(card.Files)
	select {
	case <-r.done:
	default:
		card.Gap = machine.Hung
	}
	return card
}

func (r *cardReader) read(root *os.Root) {
	name := r.keys[0].Card
	if power := r.sysfs.ReadLive(r.keys[0]).PowerState; power == "suspended" || power == "suspending" {
		r.noteGap(machine.Suspended)
		return
	}
	folder, err := root.OpenRoot(cardFolder(name))
	if err != nil {
		r.noteGap(cmp.Or(gapOf(err), machine.NoDebugfs))
		return
	}
	defer func() { _ = folder.Close() }()
	if r.copied {
		r.recall(folder)
	}
	state, err := readFile(folder, stateFile, maxStateSize)
	state = keepModeLines(state)
	r.add(stateFile, state, err)

	files := filesOf(r.sysfs.ReadDevice(name).Driver)
	for _, key := range r.keys {
		if isDisplayPort(key) && r.sysfs.ReadStatus(key) != drm.Disconnected {
			r.readFiles(folder, key.Name, files.connector)
		}
	}
	for _, crtc := range parseState(state).crtcs {
		if crtc.enabled {
			r.readFiles(folder, crtcFolder(crtc.index), files.crtc)
		}
	}
}

// recall reads from a saved copy the time at which it was made, and what was missing then.
func (r *cardReader) recall(folder *os.Root) {
	r.noteGap(savedGap(folder))
	if info, err := folder.Stat(stateFile); err == nil {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		r.card.Time = info.ModTime().UTC().Truncate(time.Second)
	}
}

func (r *cardReader) readFiles(folder *os.Root, subfolder string, names []string) {
	for _, name := range names {
		name = path.Join(subfolder, name)
		text, err := readFile(folder, name, maxFileSize)
		r.add(name, text, err)
	}
}

func (r *cardReader) add(name, text string, err error) {
	if err != nil {
		r.noteGap(gapOf(err))
		return
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.card.Files = append(r.card.Files, File{name, text})
}

func (r *cardReader) noteGap(gap machine.Gap) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.card.Gap = cmp.Or(r.card.Gap, gap)
}

func isDisplayPort(key drm.Key) bool { return key.Type() == "DP" || key.Type() == "eDP" }

func crtcFolder(index int) string { return "crtc-" + strconv.Itoa(index) }
