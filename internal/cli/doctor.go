package cli

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"displayd/internal/cli/command"
	"displayd/internal/cli/render"
	"displayd/internal/doctor"
)

func newDoctorCommand() *cobra.Command {
	var report doctor.Report
	var chosen desktopFlag
	cmd := &cobra.Command{
		Use:   "doctor [CONNECTOR]",
		Short: "Say what holds each monitor back, and what to do",
		Long: `Doctor shows, for each monitor, what it can do at best and what it has now. It
draws the chain from GPU to monitor, names what is in the way, and gives the next
step. What it cannot see, it says.

The exit status is 1 if it finds an error or a warning, and 0 otherwise.`,
		Example: "  displayd doctor\n  displayd doctor HDMI-A-1 --json",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 1 {
				return errors.New("doctor takes at most one CONNECTOR, such as DP-1")
			}
			return nil
		},
	}
	reportFromBackend(cmd, func(backend backend, args []string) (doctor.Report, error) {
		var err error
		if report, err = backend.Doctor(append(args, "")[0]); err != nil {
			return report, err
		}
		err = spellCommands(cmd, backend, &report, chosen.orDefault(cmd))
		return report, err
	}, func(out io.Writer, report doctor.Report) { render.Doctor(out, report, render.WantsColour()) })
	chosen.addTo(cmd)
	cmd.PostRunE = func(*cobra.Command, []string) error {
		if report.NeedsAttention() {
			return command.ExitNo
		}
		return nil
	}
	return cmd
}
