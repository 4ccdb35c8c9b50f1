package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"displayd/internal/cli/command"
	"displayd/internal/cli/render"
	"displayd/internal/diff"
	"displayd/internal/inventory"
)

type diffReport struct {
	Changes []diff.Change `json:"changes"`
}

func newDiffCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "diff BEFORE [AFTER]",
		Short: "Say what changed between two captures or dumps, or since one",
		Long: `Diff compares two machines, each a capture, an Xorg log, the output of
xrandr --verbose or modetest, or a folder that stands for /. With no AFTER, it
takes this machine as it is now.

The likeliest cause comes first. What only one of the two shows is no change.
The exit status is 1 if anything changed, and 0 otherwise.`,
		Example: "  displayd diff before.tar.gz\n  displayd diff Xorg.0.log.old Xorg.0.log",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 || len(args) > 2 {
				return errors.New("diff takes BEFORE, and AFTER unless that is this machine")
			}
			if len(args) == 2 && command.NamesInputs(cmd) {
				return errors.New("--root and --sysfs stand for AFTER, so give either one of them or AFTER")
			}
			return nil
		},
	}
	asJSON := command.AddJSONFlag(cmd)
	addBusFlag(cmd)
	command.AddSysfsFlag(cmd)
	cmd.MarkFlagsMutuallyExclusive("root", "sysfs")
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return runDiff(cmd, args, *asJSON) }
	return cmd
}

func runDiff(cmd *cobra.Command, args []string, asJSON bool) error {
	if root := command.RootOf(cmd).Path; root != "" {
		args = append(args, root)
	}
	before, err := snapshotAt(cmd, args[0])
	if err != nil {
		return err
	}
	var after *inventory.Snapshot
	if len(args) == 2 {
		after, err = snapshotAt(cmd, args[1])
	} else {
		after, err = snapshotOfThisMachine(cmd)
	}
	if err != nil {
		return err
	}
	changes, err := diff.Between(before, after)
	if err != nil {
		return err
	}
	if asJSON {
		err = command.PrintJSON(cmd.OutOrStdout(), diffReport{changes})
	} else {
		render.Changes(cmd.OutOrStdout(), changes)
	}
	if err == nil && len(changes) > 0 {
		return command.ExitNo
	}
	return err
}

func snapshotAt(cmd *cobra.Command, path string) (*inventory.Snapshot, error) {
	paths, err := command.PathsAt(cmd, path)
	if err != nil {
		return nil, err
	}
	return readSnapshot(cmd, paths)
}

// snapshotOfThisMachine sees what a capture would: an ordinary user gets the driver's figures through the daemon.
func snapshotOfThisMachine(cmd *cobra.Command) (*inventory.Snapshot, error) {
	paths, err := command.PathsOf(cmd)
	if err != nil {
		return nil, err
	}
	found, err := paths.Read(cmd.Context())
	if err != nil {
		return nil, err
	}
	driver, err := readDriverFiles(cmd, paths)
	if err != nil {
		command.Warn(cmd, fmt.Errorf("warning: %w", err))
	}
	figures := driver.Parse()
	for i := range found.Connectors {
		found.Connectors[i].State = figures.State(found.Connectors[i].Connector)
	}
	return judgeMachine(cmd, paths, found)
}
