package cli

import (
	"github.com/spf13/cobra"

	"displayd/internal/cli/command"
	"displayd/internal/kernel/debugfs"
)

func newReadDriverCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "read-driver",
		Short: "Print the driver's files from debugfs, for the daemon",
		Long: `Read-driver is what displayd-reader@.service runs. It takes no input, opens only
the files in debugfs that are named in its code, prints them as JSON, and exits.`,
		Hidden: true,
		Args:   cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			paths, err := command.FilesOf(cmd)
			if err != nil {
				return err
			}
			return debugfs.Read(cmd.Context(), paths.Sysfs, paths.Debugfs).Send(cmd.OutOrStdout())
		},
	}
	command.AddSysfsFlag(cmd)
	return cmd
}
