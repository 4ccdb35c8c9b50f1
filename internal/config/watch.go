package config

import "displayd/internal/dirwatch"

// Watcher loads a config file, and says when it or an EDID that it names has changed.
type Watcher struct {
	path  string
	files *dirwatch.Watcher
}

// Watch starts to watch path, which need not exist. What cannot be watched is
// passed to onError, from any goroutine; Load still works.
func Watch(path string, onError func(error)) *Watcher {
	w := &Watcher{path: path, files: dirwatch.New(onError)}
	w.files.Set(path)
	return w
}

// Load is the package's Load, and also watches the EDIDs that the file now names.
func (w *Watcher) Load() (*Config, error) {
	config, sources, err := load(w.path)
	if w.files.Set(sources...) { // an EDID may have changed before its watch began
		config, _, err = load(w.path)
	}
	return config, err
}

// Changed receives when it is time to Load again.
func (w *Watcher) Changed() <-chan struct{} { return w.files.Changed() }

// Close stops watching.
func (w *Watcher) Close() error { return w.files.Close() }
