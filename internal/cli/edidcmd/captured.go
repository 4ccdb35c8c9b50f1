package edidcmd

import (
	"os"
	"path/filepath"
	"strings"

	"displayd/internal/cli/command"
	"displayd/internal/machine/capture"
	"displayd/internal/machine/source"
)

// captureWarning says why an EDID that came out of a capture gets no steps to load it, or is "" for any other.
func captureWarning(paths source.Paths, input command.EDIDInput) string {
	file := paths.Sysfs.String()
	if _, err := os.Stat(input.File); err == nil || input.File == "-" {
		file = input.File
		paths.IsCapture = paths.IsCapture && connectorShowing(paths.Sysfs, input.Bytes) != ""
	}
	if !paths.IsCapture {
		paths = captureAround(file)
	}
	const instead = "To load it, run the same command on the machine that has the monitor, which prints the steps."
	switch {
	case !paths.IsCapture:
		return ""
	case paths.SerialsReplaced:
		return "This EDID is from a capture, so its serial number is made up. Do not install it: " +
			"desktops would take the monitor for another one. " + instead
	default:
		return "This EDID is from a capture, which does not show how that machine boots. " + instead
	}
}

// captureAround returns the unpacked capture in whose sys folder a path lies, if there is one.
func captureAround(path string) source.Paths {
	path, _ = filepath.Abs(path)
	if end := strings.LastIndex(path+"/", "/sys/"); end > 0 {
		if paths, err := capture.Open(path[:end]); err == nil {
			return paths
		}
	}
	return source.Paths{}
}
