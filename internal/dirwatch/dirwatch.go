// Package dirwatch says when files or folders have changed. It watches the
// folders that lead to them, so it survives a save by rename, a changed
// symlink, and a folder that is missing or is removed and made again.
package dirwatch

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/fsnotify/fsnotify"
)

const (
	// quietTime lets an editor finish: it may truncate the file, or rename it
	// away, a moment before it writes the new text.
	quietTime = 150 * time.Millisecond
	// longestWait keeps a writer that never pauses from hiding its changes.
	longestWait = 2 * time.Second
	// armAttempts bounds the chase after folders that change while being armed.
	armAttempts = 8
)

// Watcher follows a set of paths. It runs no timer while nothing changes.
type Watcher struct {
	notify  *fsnotify.Watcher // nil if the kernel refused one
	onError func(error)
	changed chan struct{}
	running sync.WaitGroup

	mu      sync.Mutex
	paths   []string
	entries map[entry]bool
}

// New returns a watcher with no paths. What cannot be watched is passed to
// onError, from any goroutine, and is then simply never signalled.
func New(onError func(error)) *Watcher {
	w := &Watcher{onError: onError, changed: make(chan struct{}, 1)}
	notify, err := fsnotify.NewWatcher()
	if err != nil {
		onError(fmt.Errorf("cannot watch files: %w", err))
		return w
	}
	w.notify = notify
	w.running.Go(w.run)
	return w
}

// Changed receives once after each burst of changes.
func (w *Watcher) Changed() <-chan struct{} { return w.changed }

// Set replaces the watched paths, and reports whether they differ from before.
// A path that is a folder stands for everything directly in it.
func (w *Watcher) Set(paths ...string) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	if slices.Equal(paths, w.paths) {
		return false
	}
	w.paths = slices.Clone(paths)
	w.arm()
	return true
}

// Close stops the watcher and waits for its goroutine.
func (w *Watcher) Close() error {
	if w.notify == nil {
		return nil
	}
	defer w.running.Wait()
	return w.notify.Close()
}

func (w *Watcher) run() {
	var settled <-chan time.Time
	var deadline time.Time
	for {
		select {
		case event, open := <-w.notify.Events:
			if !open {
				return
			}
			if !w.concerns(filepath.Clean(event.Name)) {
				continue
			}
		case _, open := <-w.notify.Errors: // events were lost, so anything may have changed
			if !open {
				return
			}
		case <-settled:
			settled = nil
			w.signal()
			continue
		}
		if settled == nil {
			deadline = time.Now().Add(longestWait)
		}
		settled = time.After(min(quietTime, time.Until(deadline)))
	}
}

// signal arms first, so that whatever the receiver does not see raises an event.
func (w *Watcher) signal() {
	w.mu.Lock()
	w.arm()
	w.mu.Unlock()
	select {
	case w.changed <- struct{}{}:
	default:
	}
}

func (w *Watcher) concerns(path string) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	for entry := range w.entries {
		if entry.covers(path) {
			return true
		}
	}
	return false
}

// arm watches the folders on which the paths now depend, and no others.
func (w *Watcher) arm() {
	if w.notify == nil {
		return
	}
	for range armAttempts {
		w.entries = resolveAll(w.paths)
		err := w.watchFolders()
		if maps.Equal(w.entries, resolveAll(w.paths)) {
			if err != nil {
				w.onError(err)
			}
			return
		}
	}
}

func (w *Watcher) watchFolders() error {
	folders := map[string]bool{}
	for entry := range w.entries {
		folders[entry.folder] = true
	}
	for _, folder := range w.notify.WatchList() {
		if !folders[folder] {
			_ = w.notify.Remove(folder) // it fails if the folder is already gone
		}
	}
	var faults []error
	for folder := range folders {
		err := w.notify.Add(folder)
		if err != nil && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fsnotify.ErrClosed) {
			faults = append(faults, fmt.Errorf("cannot watch %s: %w", folder, err))
		}
	}
	return errors.Join(faults...)
}
