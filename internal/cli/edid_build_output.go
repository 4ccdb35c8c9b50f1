package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/google/renameio/v2"
	"github.com/spf13/cobra"
	"golang.org/x/sys/unix"

	"displayd/internal/edid"
	"displayd/internal/edid/finding"
	"displayd/internal/safetext"
)

// edidOutput is where build, edit and repair put an EDID, and how they report.
type edidOutput struct {
	path *string
	json *bool
}

// writtenEDID starts the JSON of a command that writes an EDID.
type writtenEDID struct {
	Output string `json:"output"`
	Bytes  int    `json:"bytes"`
}

func addOutputFlags(cmd *cobra.Command) edidOutput {
	return edidOutput{
		path: cmd.Flags().StringP("output", "o", "", "write the EDID to `FILE`, or to standard output for - (required)"),
		json: addJSONFlag(cmd),
	}
}

// isStdout reports whether the EDID goes to standard output, by "-" or by a name such as /dev/stdout.
func (o edidOutput) isStdout() bool {
	if *o.path == "-" {
		return true
	}
	target, err := os.Stat(*o.path)
	stdout, stdoutErr := os.Stdout.Stat()
	return err == nil && stdoutErr == nil && os.SameFile(target, stdout) && *o.path != os.DevNull
}

// check refuses an unusable -o before any work is done.
func (o edidOutput) check() error {
	if *o.path == "" {
		return errors.New("say where the EDID goes: -o FILE, or -o - for standard output")
	}
	if !o.isStdout() {
		return nil
	}
	if *o.json {
		return errors.New("--json needs standard output for itself: give -o a file")
	}
	if _, err := unix.IoctlGetTermios(int(os.Stdout.Fd()), unix.TCGETS); err == nil {
		return errors.New("an EDID is binary and standard output is a terminal: give -o a file, or use a pipe")
	}
	return nil
}

// write stores data, and returns where the report for people goes.
func (o edidOutput) write(cmd *cobra.Command, data []byte) (io.Writer, error) {
	if o.isStdout() {
		if _, err := cmd.OutOrStdout().Write(data); err != nil {
			return nil, err
		}
		return cmd.ErrOrStderr(), flush(cmd)
	}
	if err := replaceFile(*o.path, data); err != nil {
		// The path in the error may be that of a temporary file.
		if pathErr := (*fs.PathError)(nil); errors.As(err, &pathErr) {
			err = pathErr.Err
		}
		return nil, fmt.Errorf("cannot write %s: %w", *o.path, err)
	}
	return cmd.OutOrStdout(), nil
}

// replaceFile writes a file whole or not at all. It follows a symbolic link,
// and writes into a device or a pipe, which must not be renamed over.
func replaceFile(path string, data []byte) error {
	const mode = 0o666 // less the umask
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return os.WriteFile(path, data, mode)
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return renameio.WriteFile(path, data, mode, renameio.WithTempDir(filepath.Dir(path)))
}

func (o edidOutput) written(data []byte) writtenEDID {
	return writtenEDID{Output: *o.path, Bytes: len(data)}
}

// printWritten ends a report: what was written, and how to make Linux use it.
func (o edidOutput) printWritten(out io.Writer, data []byte, connector string) {
	target, name := safetext.Line(*o.path), safetext.Line(filepath.Base(*o.path))
	if o.isStdout() {
		target, name = "standard output", "NAME.bin"
	}
	fmt.Fprintf(out, `Wrote %s (%s, %d bytes).

To load it, copy it to /lib/firmware/edid/%s (and into the initramfs, if the
graphics driver starts there), and boot with this, using your connector's name:
  drm.edid_firmware=%s:edid/%[4]s
Where no monitor is plugged in, also add video=%[5]s:e.
A driver may still refuse a mode that the GPU or the link cannot carry.
`, target, counted(len(data)/edid.BlockSize, "block"), len(data), name, connector)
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

// exampleConnector returns the likely name of a connector of an interface.
func exampleConnector(input string) string {
	switch input {
	case "hdmi", "hdmi-a":
		return "HDMI-A-1"
	case "dvi":
		return "DVI-D-1"
	case "vga", string(edid.InterfaceAnalog):
		return "VGA-1"
	case "edp":
		return "eDP-1"
	default:
		return "DP-1"
	}
}

// connectorOf is exampleConnector for the interface that an EDID names.
func connectorOf(data []byte) string {
	decoded, err := edid.Decode(data)
	if err != nil {
		return exampleConnector("")
	}
	return exampleConnector(string(decoded.Capabilities.Input.Interface))
}
