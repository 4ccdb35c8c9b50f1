package source

import (
	"fmt"
	"strings"

	"displayd/internal/kernel/linux"
	"displayd/internal/kernel/sysfile"
)

// moduleParameters are those whose value in force a rule needs. Each reads from
// memory. Some are for root only, and then the command line has to do.
var moduleParameters = []string{
	"drm.edid_firmware",
	"amdgpu.dcfeaturemask", "amdgpu.dcdebugmask", "amdgpu.freesync_video",
	"i915.enable_psr", "xe.enable_psr",
	"nvidia_drm.modeset", "nvidia_drm.fbdev", "nvidia_modeset.hdmi_deepcolor",
}

const (
	releaseFile     = "proc/sys/kernel/osrelease"
	commandLineFile = "proc/cmdline"
)

func readKernel(top, sys sysfile.Folder) linux.Kernel {
	release, _ := readLines(top, releaseFile)
	kernel := linux.ParseKernel(strings.Join(release, " "))
	if lines, found := readLines(top.Unrecorded(), commandLineFile); found {
		kernel.CommandLine, kernel.CommandLineKnown = linux.ParseCommandLine(strings.Join(lines, " ")), true
		var kept []byte
		for _, parameter := range kernel.CommandLine {
			kept = fmt.Append(kept, parameter, " ")
		}
		top.Keep(commandLineFile, append(kept, '\n'))
	}
	for _, name := range moduleParameters {
		module, parameter, _ := strings.Cut(name, ".")
		// A text that was never set reads "(null)" or nothing (param_get_charp in kernel/params.c).
		if value := sys.In("module/" + module + "/parameters").Word(parameter); value != "" && value != "(null)" {
			kernel.Modules = append(kernel.Modules, linux.Parameter{Name: name, Value: value})
		}
	}
	return kernel
}
