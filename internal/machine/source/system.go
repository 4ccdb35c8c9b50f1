package source

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/sysfile"
	"displayd/internal/machine"
	"displayd/internal/support/safetext"
	"displayd/internal/support/textfile"
)

// readSystem has one line for each fact. A capture holds whatever these read, so
// a reader looks at what may be private through Unrecorded, and keeps only what it uses.
func (p Paths) readSystem() machine.System {
	return machine.System{
		Origin:          p.Origin,
		SerialsReplaced: p.SerialsReplaced,
		Kernel:          readKernel(p.top, p.sys),
		GPUs:            readGPUs(p.Sysfs, p.sys),
		Framebuffers:    readFramebuffers(p.top),
		DisplayLinks:    readDisplayLinks(p.sys),
		USB4Devices:     countUSB4Devices(p.sys),
		Sound:           readSound(p.top),
	}
}

// systemReader is held during a reading, so that a stuck one costs one thread however often it is asked for.
var systemReader = make(chan struct{}, 1)

// ReadSystem reads what belongs to no connector. It gives up after drm.ReadTimeout,
// since /proc/fb waits for a lock that a driver holds while it starts its console.
func (p Paths) ReadSystem(ctx context.Context) (machine.System, error) {
	if p.Dump != nil {
		return p.Dump.System, nil
	}
	ctx, cancel := context.WithTimeout(ctx, drm.ReadTimeout)
	defer cancel()
	read := make(chan machine.System, 1)
	for turn := systemReader; ; turn = nil {
		select {
		case turn <- struct{}{}:
			go func() {
				read <- p.readSystem()
				<-systemReader
			}()
		case system := <-read:
			return system, nil
		case <-ctx.Done():
			return machine.System{Origin: p.Origin, SerialsReplaced: p.SerialsReplaced},
				fmt.Errorf("the kernel did not tell of its GPUs and parameters within %s", drm.ReadTimeout)
		}
	}
}

// readLines returns the lines of a file that hold anything, and whether it could be read.
func readLines(folder sysfile.Folder, name string) (lines []string, found bool) {
	data, err := folder.Read(name)
	for line := range strings.Lines(string(textfile.Normalize(data))) {
		if line = strings.TrimSpace(line); line != "" {
			lines = append(lines, line)
		}
	}
	return lines, err == nil
}

func sortedNames(folder sysfile.Folder) []string {
	names, _ := folder.Names(".") // a machine need not have the bus
	slices.Sort(names)
	return names
}

// readFramebuffers reads lines such as "0 EFI VGA" (fb_procfs.c).
func readFramebuffers(top sysfile.Folder) []string {
	lines, _ := readLines(top, "proc/fb")
	for i, line := range lines {
		_, name, _ := strings.Cut(line, " ")
		lines[i] = safetext.Line(name)
	}
	return lines
}

// readSound reads lines such as " 0 [PCH            ]: HDA-Intel - HDA Intel PCH" (sound/core/init.c).
// Only the drivers are kept, since a USB card's names can hold its serial number.
func readSound(top sysfile.Folder) (sound machine.Sound) {
	const name = "proc/asound/cards"
	var lines []string
	if lines, sound.Known = readLines(top.Unrecorded(), name); !sound.Known {
		return sound
	}
	var kept []byte
	for _, line := range lines {
		var number int
		_, rest, isCard := strings.Cut(line, "]: ")
		if _, err := fmt.Sscanf(line, "%d [", &number); isCard && err == nil {
			driver, _, _ := strings.Cut(safetext.Line(rest), " -")
			sound.Cards, kept = append(sound.Cards, driver), fmt.Appendf(kept, "%2d []: %s -\n", number, driver)
		}
	}
	top.Keep(name, kept)
	return sound
}
