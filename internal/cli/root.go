// Package cli is the displayd command line: a file for each command, with the
// EDID commands in edidcmd, what they share in command, and the printing in render.
package cli

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"syscall"

	"displayd/internal/cli/command"
	"displayd/internal/cli/edidcmd"

	"github.com/spf13/cobra"
)

// Version is set by the linker in release builds.
var Version = "0.2.0"

// Main runs the command that os.Args names and returns its exit status.
func Main() int {
	stdout := bufio.NewWriterSize(os.Stdout, 64<<10)
	root := NewRootCommand()
	root.SetOut(stdout)
	cmd, err := root.ExecuteC()
	defer command.RootOf(cmd).Close()
	flushErr := stdout.Flush()
	if flushErr != nil {
		err = flushErr
	}
	var status command.ExitStatus
	if err == nil || errors.As(err, &status) {
		return int(status)
	}
	// While a capture is unpacked, SIGPIPE is caught, and a reader that has left shows as this error.
	if !errors.Is(flushErr, syscall.EPIPE) {
		command.Warn(cmd, err)
	}
	return int(command.ExitUsage)
}

// NewRootCommand returns the whole command tree.
func NewRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "displayd",
		Short:         "What is plugged in, what it can do, and why a mode does not fit",
		Version:       Version,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w (see '%s --help')", err, cmd.CommandPath())
	})
	root.AddCommand(
		newDoctorCommand(), newListCommand(), newShowCommand(), newModesCommand(), newWatchCommand(), newNotifyCommand(),
		newCheckCommand(), newCheckSharedCommand(), newProbeCommand(), newCaptureCommand(), newDiffCommand(),
		newTimingCommand(), edidcmd.New(), newServeCommand(), newReadDriverCommand(), newDemoCommand(),
	)
	return root
}
