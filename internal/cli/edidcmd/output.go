package edidcmd

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"displayd/internal/cli/command"
	"displayd/internal/cli/render"
	"displayd/internal/edid"
	"displayd/internal/edid/finding"
	"displayd/internal/override"
	"displayd/internal/support/safetext"
	"displayd/internal/support/textfile"
)

// edidOutput is where build, edit and repair put an EDID, and how they report.
type edidOutput struct {
	command.OutputFile
	connector *string
}

// writtenEDID starts the JSON of a command that writes an EDID.
type writtenEDID struct {
	File     string        `json:"file,omitempty"`
	Output   string        `json:"output"`
	Bytes    int           `json:"bytes"`
	Override override.Plan `json:"override"`
	// Warnings name the modes that were asked for and that Linux will not list.
	Warnings []string `json:"warnings,omitempty"`
}

// An edidReport says what was made. It embeds writtenEDID, and is printed as it is for --json.
type edidReport interface {
	written() *writtenEDID
	print(out io.Writer)
}

func (w *writtenEDID) written() *writtenEDID { return w }

func addEDIDOutputFlags(cmd *cobra.Command) edidOutput {
	connector := cmd.Flags().String("connector", "", "print the steps that load the EDID on `CONNECTOR`")
	command.AddSysfsFlag(cmd)
	return edidOutput{command.AddOutputFlags(cmd, "the EDID"), connector}
}

func (o edidOutput) check(cmd *cobra.Command) error {
	return cmp.Or(o.Check(), o.resolveConnector(cmd))
}

// rewrite runs the steps that edit and repair share: read one EDID, change it, write it and report.
func (o edidOutput) rewrite(cmd *cobra.Command, arg string, change func(data []byte) ([]byte, edidReport, error)) error {
	if err := o.check(cmd); err != nil {
		return err
	}
	input, err := command.ReadCertainEDID(cmd, arg)
	if err != nil {
		return err
	}
	if err := o.RefuseInputs(pathOfDump(arg)); err != nil && !holdsOnly(*o.Path, input.Bytes) {
		return err
	}
	data, report, err := change(input.Bytes)
	if err != nil {
		return fmt.Errorf("%s: %w", input.Name(), err)
	}
	paths, err := command.UncheckedPathsOf(cmd)
	if err != nil {
		return err
	}
	report.written().File = input.File
	target := targetOfInput(paths.Sysfs, input)
	target.withheld = captureWarning(paths, input)
	return o.finish(cmd, data, report, target)
}

// pathOfDump drops the choice from FILE#LABEL.
func pathOfDump(arg string) string {
	if _, err := os.Stat(arg); err != nil && strings.Contains(arg, "#") {
		return arg[:strings.LastIndexByte(arg, '#')]
	}
	return arg
}

// holdsOnly reports whether a file is this one binary EDID, and so may be changed in place.
func holdsOnly(path string, data []byte) bool {
	contents, err := textfile.ReadFile(path, edid.MaxBlocks*edid.BlockSize)
	return err == nil && bytes.Equal(contents, data)
}

// deviceTreesAmong returns the paths of the modes that are given as dt:PATH.
func deviceTreesAmong(modes []string) (paths []string) {
	for _, mode := range modes {
		if path, ok := command.DeviceTreePath(mode); ok {
			paths = append(paths, path)
		}
	}
	return paths
}

// finish writes an EDID and prints its report, which ends with how to make Linux use it.
func (o edidOutput) finish(cmd *cobra.Command, data []byte, report edidReport, target overrideTarget) error {
	paths, err := command.UncheckedPathsOf(cmd)
	if err != nil {
		return err
	}
	out, err := o.Write(cmd, data)
	if err != nil {
		return err
	}
	written := report.written()
	written.Output, written.Bytes, written.Override = *o.Path, len(data), o.planOverride(paths.Root, target)
	if *o.JSON {
		return command.PrintJSON(out, report)
	}
	report.print(out)
	for _, warning := range written.Warnings {
		fmt.Fprintln(out, "Warning:", warning)
	}
	fmt.Fprintf(out, "Wrote %s (%s, %d bytes).\n",
		render.Either(o.IsStdout(), "standard output", safetext.Line(*o.Path)), render.Counted(len(data)/edid.BlockSize, "block"), len(data))
	if target.withheld != "" {
		fmt.Fprintln(out, "Warning:", target.withheld)
	} else {
		render.Override(out, written.Override)
	}
	return nil
}

// printRemarks prints notes, and those of lint's findings that are more than information.
func printRemarks(out io.Writer, notes []string, findings []finding.Finding) {
	for _, note := range notes {
		fmt.Fprintln(out, "Note:", safetext.Line(note))
	}
	for _, found := range findings {
		if found.Severity != finding.Info {
			fmt.Fprintf(out, "Lint %s: %s [%s, block %d]\n", found.Severity, safetext.Line(found.Message), found.Code, found.Block)
		}
	}
}
