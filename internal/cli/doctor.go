package cli

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"displayd/internal/cli/command"
	"displayd/internal/doctor"
)

func newDoctorCommand() *cobra.Command {
	var report doctor.Report
	var chosen desktopFlag
	var symptomName string
	cmd := &cobra.Command{
		Use:   "doctor [CONNECTOR]",
		Short: "Say what is wrong with a screen, and what to do",
		Long: `Doctor looks at the drivers, the connections and each monitor, names what is in
the way, and gives the next step as a line to paste. It changes nothing itself.
With --symptom it adds the likely causes that no file proves, as things to try.

The exit status is 1 if it finds an error or a warning, and 0 otherwise.`,
		Example: "  displayd doctor\n  displayd doctor --symptom flicker\n  displayd doctor HDMI-A-1 --json",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 1 {
				return errors.New("doctor takes at most one CONNECTOR, such as DP-1")
			}
			return nil
		},
	}
	reportFromBackend(cmd, func(backend backend, args []string) (doctor.Report, error) {
		symptom, err := doctor.ParseSymptom(symptomName)
		if err != nil {
			return report, err
		}
		if report, err = backend.DoctorSymptom(append(args, "")[0], symptom); err != nil {
			return report, err
		}
		err = spellCommands(cmd, backend, &report, chosen.orDefault(cmd))
		return report, err
	}, func(out io.Writer, report doctor.Report) { printDiagnosis(cmd, out, report) })
	cmd.Flags().StringVar(&symptomName, "symptom", "", "add things to try for `SYMPTOM`: "+doctor.SymptomNames)
	chosen.addTo(cmd)
	cmd.PostRunE = func(*cobra.Command, []string) error {
		if report.NeedsAttention() {
			return command.ExitNo
		}
		return nil
	}
	return cmd
}
