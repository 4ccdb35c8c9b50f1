package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"displayd/internal/cli/command"
	"displayd/internal/cli/render"
	"displayd/internal/config"
	"displayd/internal/dbusapi/bus"
	"displayd/internal/dbusapi/dbusclient"
	"displayd/internal/kernel/debugfs"
	"displayd/internal/machine"
	"displayd/internal/machine/capture"
	"displayd/internal/machine/source"
	"displayd/internal/support/lazyregexp"
	"displayd/internal/support/safetext"
)

type captureReport struct {
	File string `json:"file"`
	capture.Manifest
	Bytes int      `json:"bytes"`
	Files []string `json:"files"`
	// Gap says why some of the driver's figures are missing.
	Gap machine.Gap `json:"driver_gap,omitempty"`
}

func newCaptureCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "capture -o FILE",
		Short: "Save this machine's display state for a bug report",
		Long: `Capture saves what displayd reads, and nothing else, as one .tar.gz: the
connectors and GPUs, the kernel's version and display parameters, the driver's
own figures, the records of 'displayd probe' and the config. With --root FILE,
the other commands then give the same answers on any computer.

Monitors' serial numbers are replaced by made-up ones. It needs no privilege.`,
		Example: `  displayd capture -o monitors.tar.gz
  displayd doctor --root monitors.tar.gz`,
		Args: cobra.NoArgs,
	}
	output := command.AddOutputFlags(cmd, "the capture")
	keepSerials := cmd.Flags().Bool("keep-serials", false, "save the monitors' real serial numbers")
	addBackendFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return runCapture(cmd, output, *keepSerials) }
	return cmd
}

var faultyLine = lazyregexp.New(`displayd\.toml:\d+`)

func runCapture(cmd *cobra.Command, output command.OutputFile, keepSerials bool) error {
	if err := output.Check(); err != nil {
		return err
	}
	paths, err := command.FilesOf(cmd)
	if err != nil {
		return err
	}
	settings, fault, err := loadConfig(cmd, paths)
	if err != nil {
		return err
	}
	if err := output.RefuseInputs(append(configFiles(paths, settings), command.RootOf(cmd).Path)...); err != nil {
		return err
	}
	// These faults quote what the user wrote, so they are shown here and only named in the capture.
	var notes []string
	if fault != nil {
		command.Warn(cmd, fmt.Errorf("warning: %w", fault))
		notes = append(notes, "the config was left out for a fault in "+cmp.Or(faultyLine().FindString(fault.Error()), "its file"))
	}
	driver, err := readDriverFiles(cmd, paths)
	if err != nil {
		command.Warn(cmd, fmt.Errorf("warning: %w", err))
		notes = append(notes, "the daemon did not give the driver's figures")
	}
	saved, err := capture.Collect(cmd.Context(), capture.Options{
		Machine: paths, Config: settings, Driver: driver,
		Notes: notes, KeepSerials: keepSerials, Version: Version,
	})
	if err != nil {
		return err
	}
	archive, err := saved.Archive()
	if err != nil {
		return err
	}
	out, err := output.Write(cmd, archive)
	if err != nil {
		return err
	}
	report := captureReport{File: *output.Path, Manifest: saved.Manifest, Bytes: len(archive), Files: saved.Paths(), Gap: driver.Gap}
	for _, card := range driver.Cards {
		if card.Gap != machine.Suspended { // no monitor is on there, so no figures are missing
			report.Gap = cmp.Or(report.Gap, card.Gap)
		}
	}
	if *output.JSON {
		return command.PrintJSON(out, report)
	}
	report.print(out)
	return nil
}

// readDriverFiles reads debugfs if it may, and else has the daemon ask its reader.
func readDriverFiles(cmd *cobra.Command, paths source.Paths) (debugfs.Dump, error) {
	dump := debugfs.Dump{Gap: machine.NotRead}
	if paths.Debugfs != "" {
		dump = debugfs.Read(cmd.Context(), paths.Sysfs, paths.Debugfs)
	}
	// The default bus has this machine's daemon, which knows nothing of another sysfs.
	if dump.Gap == "" || paths.Root != "" || paths.Debugfs == "" && !cmd.Flags().Changed(busFlag) {
		return dump, nil
	}
	client, err := dbusclient.Dial(cmd.Context(), bus.Address(command.FlagText(cmd, busFlag)))
	if err == nil {
		defer client.Close()
		var theirs debugfs.Dump
		if theirs, err = client.DriverFiles(); err == nil {
			return theirs, nil
		}
	}
	if errors.Is(err, dbusclient.ErrNoDaemon) && !cmd.Flags().Changed(busFlag) {
		return dump, nil // its gap says what to do
	}
	return dump, fmt.Errorf("the daemon did not give the driver's figures: %w", err)
}

func configFiles(paths source.Paths, settings *config.Config) []string {
	files := []string{paths.Config.Path}
	for _, replacement := range settings.Replacements() {
		files = append(files, replacement.Path)
	}
	for i := range files {
		files[i], _ = paths.Config.Resolve(files[i]) // one that cannot be found cannot be overwritten
	}
	return files
}

func (r captureReport) print(out io.Writer) {
	file := safetext.Line(r.File)
	if r.File == "-" {
		file = "standard output"
	}
	fmt.Fprintf(out, "Saved %s to %s (%d bytes).\n", render.Counted(len(r.Files), "file"), file, r.Bytes)
	if r.SerialsReplaced {
		fmt.Fprintln(out, "The monitors' serial numbers are replaced by made-up ones.")
	} else {
		fmt.Fprintln(out, "It holds the monitors' real serial numbers.")
	}
	for _, note := range r.Notes {
		fmt.Fprintln(out, "Not saved:", safetext.Lines(note))
	}
	if reason := r.Gap.Reason(); reason != "" {
		fmt.Fprintf(out, "The driver's own figures, such as the mode in use, may be missing: %s.\n", reason)
	}
	if advice := r.Gap.Advice(); advice != "" {
		fmt.Fprintln(out, "Try:", advice)
	}
}
