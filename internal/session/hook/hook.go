// Package hook runs a user's command each time the monitors have settled.
package hook

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"displayd/internal/dbusapi/dbusclient"
)

const (
	// maxWaiting bounds the memory that a command which never ends can cost.
	maxWaiting = 1000
	// graceTime is how long a command gets to end once it has been told to.
	graceTime = 2 * time.Second
)

// Run is one run of the command.
type Run struct {
	Monitors []dbusclient.Plugged
	// Input is the event as a line of JSON.
	Input []byte
}

// Queue runs one shell command for each Run, in order and one at a time.
type Queue struct {
	command     string
	out, errOut io.Writer
	warn        func(error)
	waiting     chan Run
}

// NewQueue returns a Queue that does nothing until Work is called. It calls warn from any goroutine.
func NewQueue(command string, out, errOut io.Writer, warn func(error)) *Queue {
	return &Queue{command, out, errOut, warn, make(chan Run, maxWaiting)}
}

// Add never blocks. Only one goroutine may call it.
func (q *Queue) Add(run Run) {
	if len(q.waiting) == maxWaiting {
		select {
		case <-q.waiting:
			q.warn(fmt.Errorf("the --exec command is %d runs behind, so the oldest is skipped", maxWaiting))
		default:
		}
	}
	q.waiting <- run
}

// Work runs the command until ctx ends, which also ends a run that is under way.
func (q *Queue) Work(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case run := <-q.waiting:
			// ErrWaitDelay only means that the command has left something running, as it may.
			if err := q.execute(ctx, run); err != nil && ctx.Err() == nil && !errors.Is(err, exec.ErrWaitDelay) {
				q.warn(fmt.Errorf("the --exec command failed: %w", err))
			}
		}
	}
}

// execute keeps the facts out of the command line, where a monitor's name could become code.
func (q *Queue) execute(ctx context.Context, run Run) error {
	shell := exec.CommandContext(ctx, "/bin/sh", "-c", q.command)
	shell.Env = append(os.Environ(), environment(run.Monitors)...)
	shell.Stdin, shell.Stdout, shell.Stderr = bytes.NewReader(run.Input), q.out, q.errOut
	shell.Cancel = func() error { return shell.Process.Signal(syscall.SIGTERM) }
	shell.WaitDelay = graceTime
	return shell.Run()
}

// environment has only words that need no quoting. The identities are sorted, so that they do not depend on the ports.
func environment(monitors []dbusclient.Plugged) []string {
	var connectors, identities []string
	for _, monitor := range monitors {
		connectors, identities = append(connectors, monitor.Connector), append(identities, cmp.Or(monitor.Identity, "unknown"))
	}
	slices.Sort(identities)
	return []string{
		"DISPLAYD_COUNT=" + strconv.Itoa(len(monitors)),
		"DISPLAYD_CONNECTORS=" + strings.Join(connectors, " "),
		"DISPLAYD_IDENTITIES=" + strings.Join(identities, " "),
	}
}
