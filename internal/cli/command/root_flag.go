package command

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"sync"
	"syscall"

	"github.com/spf13/cobra"

	"displayd/internal/machine/capture"
	"displayd/internal/machine/source"
	"displayd/internal/support/safetext"
)

// RootValue is the --root flag. A capture is unpacked on first use, into a folder that close removes.
type RootValue struct {
	Path string

	// once is for commands that read several connectors side by side.
	once  sync.Once
	paths source.Paths
	err   error

	// mutex keeps a signal from removing the folder while it is being filled.
	mutex    sync.Mutex
	unpacked string
}

func (r *RootValue) String() string { return r.Path }

// Type implements pflag.Value.
func (r *RootValue) Type() string { return "string" }

// Set implements pflag.Value.
func (r *RootValue) Set(path string) error {
	r.Path = path
	return nil
}

// RootOf returns a command's --root flag, which is empty if it has none.
func RootOf(cmd *cobra.Command) *RootValue {
	if flag := cmd.Flags().Lookup(rootFlag); flag != nil {
		if value, ok := flag.Value.(*RootValue); ok {
			return value
		}
	}
	return &RootValue{}
}

func (r *RootValue) open(cmd *cobra.Command) (source.Paths, error) {
	r.once.Do(func() { r.paths, r.err = r.locate(cmd, "") })
	return r.paths, r.err
}

// reopen serves a command that reads one machine after another, so its notes say which they are about.
func (r *RootValue) reopen(cmd *cobra.Command, path string) (source.Paths, error) {
	r.Close()
	r.Path = path
	return r.locate(cmd, path+": ")
}

func (r *RootValue) locate(cmd *cobra.Command, about string) (source.Paths, error) {
	path := r.Path
	if path == "-" {
		path = "/dev/stdin"
	}
	switch info, err := os.Stat(path); {
	case err != nil:
		return source.Paths{}, fmt.Errorf("%s is neither a folder nor a capture or dump: %w", r.Path, errors.Unwrap(err))
	case info.IsDir():
		return capture.Open(r.Path)
	}
	saved, dump, err := readRootFile(path)
	if err == nil {
		err = r.unpack(cmd, saved)
	}
	if err != nil {
		return source.Paths{}, err
	}
	if dump != nil {
		printNotes(cmd, about+"note: ", dump.Notes)
		return source.OfDump(&dump.Machine, r.unpacked)
	}
	printNotes(cmd, about+"warning: when the capture was made: ", saved.Notes)
	return capture.Open(r.unpacked)
}

func printNotes(cmd *cobra.Command, lead string, notes []string) {
	for _, note := range notes {
		// Not Warn, which flushes the output that another goroutine may be writing.
		fmt.Fprintf(cmd.ErrOrStderr(), "displayd: %s%.500s\n", safetext.Line(lead), safetext.Line(note))
	}
}

// unpack makes the folder that stands for /. With no capture it stays empty.
func (r *RootValue) unpack(cmd *cobra.Command, saved *capture.Capture) (err error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	// These two catch signals themselves, and then end in the ordinary way.
	if cmd.Name() != "serve" && cmd.Name() != "demo" {
		r.closeOnSignal()
	}
	if r.unpacked, err = os.MkdirTemp("", "displayd-capture-"); err != nil || saved == nil {
		return err
	}
	return saved.Unpack(r.unpacked)
}

// closeOnSignal cleans up after Ctrl-C or a closed pipe, and exits with the status that a shell gives for the signal.
func (r *RootValue) closeOnSignal() {
	caught := make(chan os.Signal, 1)
	for _, fatal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE} {
		if !signal.Ignored(fatal) {
			signal.Notify(caught, fatal)
		}
	}
	go func() {
		number, _ := (<-caught).(syscall.Signal)
		r.mutex.Lock()
		_ = os.RemoveAll(r.unpacked)
		os.Exit(128 + int(number))
	}()
}

// Close removes a capture that was unpacked.
func (r *RootValue) Close() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	_ = os.RemoveAll(r.unpacked) // it is ours and private, so only a failing disk could keep it
}

// nameFiles makes a message name a file by its place in the capture, since the unpacked one will be gone.
func (r *RootValue) nameFiles(message string) string {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.unpacked == "" {
		return message
	}
	return strings.ReplaceAll(message, r.unpacked, r.Path+":")
}
