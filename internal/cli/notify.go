package cli

import (
	"errors"
	"fmt"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"displayd/internal/cli/command"
	"displayd/internal/dbusapi/bus"
	"displayd/internal/dbusapi/dbusclient"
	"displayd/internal/session/notify"
)

func newNotifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "notify",
		Short: "Send a desktop notification for each new warning",
		Long: `Notify runs in your desktop session. It sends a notification for each of the
doctor's warnings, and withdraws it when the cause is gone. It tells of the same
finding on the same monitor only once, and remembers that in
~/.local/state/displayd/notified.json (or under $XDG_STATE_HOME).

It outlives the daemon and the notification server, and ends with status 1 if a
bus goes away. To have it start with every session:

  systemctl --user enable --now displayd-notify`,
		Example: "  displayd notify",
		Args:    cobra.NoArgs,
		RunE:    runNotify,
	}
	addBusFlag(cmd)
	return cmd
}

func runNotify(cmd *cobra.Command, _ []string) error {
	ctx, stop := signal.NotifyContext(cmd.Context(), syscall.SIGINT, syscall.SIGTERM)
	defer stop()
	path, err := notify.MemoryPath()
	if err != nil {
		return err
	}
	err = notify.Run(ctx, notify.Options{
		Bus: bus.Address(command.FlagText(cmd, busFlag)), MemoryPath: path,
		Ready: func() { fmt.Fprintln(cmd.ErrOrStderr(), "Watching for warnings; Ctrl-C ends.") },
		Warn:  func(err error) { command.Warn(cmd, err) },
	})
	if errors.Is(err, dbusclient.ErrBusLost) {
		command.Warn(cmd, err)
		return command.ExitNo
	}
	return err
}
