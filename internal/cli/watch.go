package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"displayd/internal/cli/command"
	"displayd/internal/cli/render"
	"displayd/internal/dbusapi/bus"
	"displayd/internal/dbusapi/dbusclient"
	"displayd/internal/session/hook"
	"displayd/internal/wire"
)

const execFlag = "exec"

type timedEvent struct {
	Time time.Time `json:"time"`
	dbusclient.Event
}

type watchOptions struct {
	asJSON  *bool
	initial bool
	// hooks is nil without --exec.
	hooks *hook.Queue
}

func newWatchCommand() *cobra.Command {
	var options watchOptions
	cmd := &cobra.Command{
		Use:   "watch",
		Short: "Print a line for each change, as it happens",
		Long: `Watch follows the daemon. It prints a line whenever a monitor or a connector
comes, goes or changes, when the monitors have settled, and when the doctor's
findings change. It carries on across a restart of the daemon, and ends with
Ctrl-C, or with status 1 if the bus goes away.

The shell runs the --exec COMMAND once for each "settled" line, one run at a
time. It gets that line as JSON on its input, and DISPLAYD_COUNT,
DISPLAYD_CONNECTORS and DISPLAYD_IDENTITIES in its environment.`,
		Example: "  displayd watch\n  displayd watch --initial --json\n  displayd watch --initial --exec ~/bin/pick-profile.sh",
		Args:    cobra.NoArgs,
		RunE:    options.run,
	}
	options.asJSON = command.AddJSONFlag(cmd)
	cmd.Flags().BoolVar(&options.initial, "initial", false, "start with the monitors and findings that are there now")
	cmd.Flags().String(execFlag, "", "run `COMMAND` each time the monitors have settled")
	addBusFlag(cmd)
	return cmd
}

func (o *watchOptions) run(cmd *cobra.Command, _ []string) error {
	ctx, stop := signal.NotifyContext(cmd.Context(), syscall.SIGINT, syscall.SIGTERM)
	var hooks sync.WaitGroup
	defer hooks.Wait()
	defer stop()
	if cmd.Flags().Changed(execFlag) {
		if err := o.prepareHooks(cmd); err != nil {
			return err
		}
		hooks.Go(func() { o.hooks.Work(ctx) })
	}
	client, err := dbusclient.Dial(ctx, bus.Address(command.FlagText(cmd, busFlag)))
	if err != nil {
		return fmt.Errorf("watch needs the daemon ('systemctl start displayd'): %w", err)
	}
	defer client.Close()
	watcher, err := client.Watch()
	if err != nil {
		return err
	}
	fmt.Fprintln(cmd.ErrOrStderr(), "Watching for changes; Ctrl-C ends.")
	if err := o.follow(ctx, cmd, watcher); ctx.Err() == nil {
		return err
	}
	return nil
}

func (o *watchOptions) prepareHooks(cmd *cobra.Command) error {
	line, out := command.FlagText(cmd, execFlag), os.Stdout
	if strings.TrimSpace(line) == "" {
		return errors.New("--exec needs a COMMAND")
	}
	if *o.asJSON {
		out = os.Stderr // so that the output stays JSON
	}
	// Not command.Warn, which flushes the output that another goroutine is writing.
	o.hooks = hook.NewQueue(line, out, os.Stderr, func(err error) { fmt.Fprintln(os.Stderr, "displayd:", err) })
	return nil
}

func (o *watchOptions) follow(ctx context.Context, cmd *cobra.Command, watcher *dbusclient.Watcher) error {
	if o.initial {
		watcher.StartWithPresent()
	}
	for {
		event, err := watcher.Next()
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case errors.Is(err, dbusclient.ErrDaemonStopped):
			command.Warn(cmd, err)
		case err != nil:
			command.Warn(cmd, err)
			return command.ExitNo
		default:
			if err := o.report(cmd, event); err != nil {
				return err
			}
		}
	}
}

func (o *watchOptions) report(cmd *cobra.Command, event dbusclient.Event) error {
	var line bytes.Buffer
	if err := command.PrintJSON(&line, timedEvent{time.Now(), event}); err != nil {
		return err
	}
	if *o.asJSON {
		fmt.Fprint(cmd.OutOrStdout(), line.String())
	} else {
		render.Event(cmd.OutOrStdout(), event.Event)
	}
	if err := command.Flush(cmd); err != nil {
		return err
	}
	if o.hooks != nil && event.Kind == wire.Settled {
		o.hooks.Add(hook.Run{Monitors: event.Monitors, Input: line.Bytes()})
	}
	return nil
}
