package cli

import (
	"io"

	"github.com/spf13/cobra"

	"displayd/internal/cli/command"
	"displayd/internal/cli/render"
	"displayd/internal/doctor"
	"displayd/internal/machine"
)

// printDiagnosis speaks of another machine only under --root. What a daemon serves is, to its client, the machine at hand.
func printDiagnosis(cmd *cobra.Command, out io.Writer, report doctor.Report) {
	if command.RootOf(cmd).Path == "" {
		report.Machine.Origin = machine.ThisComputer
	}
	render.Doctor(out, report, render.WantsColour())
}
