package cli

import (
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"displayd/internal/edid/repair"
)

func newEDIDRepairCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "repair FILE -o FILE",
		Short: "Mend an EDID's header, checksums, block count and length",
		Long: `Write a copy of an EDID with its header, its block and DisplayID checksums and
its count of extension blocks put right, and with surplus bytes dropped. Linux
ignores a block whose checksum is wrong, and with it the modes that it lists.

Each change is reported. A sound EDID comes out identical. FILE may be - or a
connector, and is never changed unless -o names it.`,
		Example: `  displayd edid repair DP-1 -o fixed.bin
  displayd edid repair dump.txt -o fixed.bin --json`,
		Args: cobra.ExactArgs(1),
	}
	output := addOutputFlags(cmd)
	addSysfsFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := output.check(); err != nil {
			return err
		}
		input, err := readOneEDID(cmd, args[0])
		if err != nil {
			return err
		}
		result, err := repair.Repair(input.Bytes)
		if err != nil {
			return fmt.Errorf("%s: %w", input.name(), err)
		}
		report, err := output.write(cmd, result.Data)
		if err != nil {
			return err
		}
		if *output.json {
			return printJSON(report, struct {
				File string `json:"file"`
				writtenEDID
				repair.Result
			}{input.File, output.written(result.Data), result})
		}
		if len(result.Changes) == 0 {
			fmt.Fprintln(report, "Nothing to repair: the copy is identical.")
		}
		printRepairs(report, result.Changes)
		output.printWritten(report, result.Data, connectorOf(result.Data))
		return nil
	}
	return cmd
}

func printRepairs(out io.Writer, changes []repair.Change) {
	for _, change := range changes {
		fmt.Fprintf(out, "Block %d: %s\n", change.Block, change.Message)
	}
	if slices.ContainsFunc(changes, func(c repair.Change) bool { return c.Kind == repair.Checksum || c.Kind == repair.DisplayIDChecksum }) {
		fmt.Fprintln(out, "Note: A wrong checksum can also mean that another byte was misread. Look the result over with 'displayd edid decode'.")
	}
}
