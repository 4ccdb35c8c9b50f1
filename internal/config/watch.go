package config

import "displayd/internal/support/dirwatch"

// Watcher loads a config file, and says when it or an EDID that it names has changed.
type Watcher struct {
	location Location
	files    *dirwatch.Watcher
}

// Watch starts to watch the file, which need not exist. What cannot be watched is
// passed to onError, from any goroutine; Load still works.
func (l Location) Watch(onError func(error)) *Watcher {
	w := &Watcher{location: l, files: dirwatch.New(onError)}
	if path, err := l.Resolve(l.Path); err == nil { // Load reports the error
		w.files.Set(path)
	}
	return w
}

// Load is Location.Load, and also watches the EDIDs that the file now names.
func (w *Watcher) Load() (*Config, error) {
	config, sources, err := w.location.load()
	if w.files.Set(sources...) { // an EDID may have changed before its watch began
		config, _, err = w.location.load()
	}
	return config, err
}

// Changed receives when it is time to Load again.
func (w *Watcher) Changed() <-chan struct{} { return w.files.Changed() }

// Close stops watching.
func (w *Watcher) Close() error { return w.files.Close() }
