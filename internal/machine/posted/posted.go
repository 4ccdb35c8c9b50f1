// Package posted makes a Machine of what people post when they ask for help: an
// Xorg log, or the output of xrandr --verbose or modetest.
//
// Each reader picks its own lines from the text and passes over all others, so a
// dump may stand in a forum post or in a larger report, beside other dumps.
package posted

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"displayd/internal/edid/dump"
	"displayd/internal/kernel/linux"
	"displayd/internal/machine"
	"displayd/internal/support/lazyregexp"
	"displayd/internal/support/textfile"
)

const (
	// MaxSize is the most bytes that a text may have.
	MaxSize = 64 << 20

	// These are far above any real machine, and keep the cost in step with the size.
	maxOutputs  = 256
	maxModes    = 1024
	longestLine = 4096
)

// ErrNoDump reports a text that is in none of the forms.
var ErrNoDump = errors.New("it is not a .tar.gz from 'displayd capture', an Xorg log, or the output of xrandr --verbose or modetest")

var errTooManyOutputs = fmt.Errorf("it names more than %d GPUs and connectors", maxOutputs)

const askInstead = "ask for the output of 'modetest', or on X11 of 'xrandr --verbose', or for 'displayd capture -o monitors.tar.gz'"

// Dump is a machine as one text shows it.
type Dump struct {
	machine.Machine
	// Notes say what the person who reads the answers must know about the text.
	Notes []string
}

// Read finds the dumps in a text. Of several, it takes the connectors from the one that shows most.
func Read(data []byte) (*Dump, error) {
	if len(data) > MaxSize {
		return nil, fmt.Errorf("%w: the limit is %d MiB", textfile.ErrTooLarge, MaxSize>>20)
	}
	if data = textfile.Normalize(data); len(bytes.TrimSpace(data)) == 0 {
		return nil, fmt.Errorf("%w: it is empty", ErrNoDump)
	}
	var (
		modetest = modetestReader{listing: listing{origin: machine.Modetest}}
		xrandr   = xrandrReader{listing: listing{origin: machine.Xrandr}}
		logs     xorgLogs
		kernel   kernelLines
	)
	for line := range tidyLines(data) {
		modetest.take(line)
		xrandr.take(line)
		logs.take(line)
		kernel.take(line)
	}
	log := logs.latest()
	listings := []*listing{modetest.finish(), xrandr.finish(), &log.listing}
	if slices.ContainsFunc(listings, func(l *listing) bool { return l.overflows }) {
		return nil, errTooManyOutputs
	}
	best := slices.MaxFunc(listings, func(a, b *listing) int { return cmp.Compare(a.worth(), b.worth()) })
	if best.worth() == useless {
		return nil, refusal(string(data), listings)
	}
	best.adoptGPUs(&log.listing)
	found := best.dump()
	found.Kernel = cmp.Or(log.kernel, kernel).parse()
	return found, nil
}

func refusal(text string, listings []*listing) error {
	if slices.ContainsFunc(listings, func(l *listing) bool { return l.xwayland }) {
		return errors.New("this is xrandr under Xwayland, which shows no EDID and makes up its timings; " +
			"ask for the output of 'modetest', or for 'displayd capture -o monitors.tar.gz'")
	}
	if i := slices.IndexFunc(listings, func(l *listing) bool { return l.isCut() }); i >= 0 {
		return fmt.Errorf("this %s is cut short before the first monitor; ask for the whole of it", listings[i].origin.DumpName())
	}
	if _, err := dump.Extract([]byte(text[:min(len(text), dump.MaxInput)])); err == nil {
		return fmt.Errorf("%w; it does hold an EDID, which 'displayd edid decode' reads", ErrNoDump)
	}
	if form := dump.FormOf(text); form != "" {
		return fmt.Errorf("this is %s, which has no EDID; %s", form, askInstead)
	}
	return ErrNoDump
}

var terminalColour = lazyregexp.New("\x1b\\[[0-9;]*[mK]")

// tidyLines yields each line with no indentation, quote marks or colours, and with single spaces.
func tidyLines(text []byte) iter.Seq[string] {
	return func(yield func(string) bool) {
		for line := range bytes.Lines(text) {
			if len(line) > longestLine {
				continue
			}
			if bytes.IndexByte(line, '\x1b') >= 0 {
				line = terminalColour().ReplaceAll(line, nil)
			}
			words := strings.Join(strings.Fields(string(line)), " ")
			if words = strings.Trim(strings.TrimLeft(words, ">#| "), "`"); words != "" && !yield(words) {
				return
			}
		}
	}
}

// isElision recognises a line with which somebody has marked that they left lines out.
func isElision(line string) bool {
	word := strings.Trim(line, "[]()<>{}*- ")
	return word == "…" || strings.EqualFold(word, "snip") || len(word) > 2 && strings.Trim(word, ". ") == ""
}

// kernelLines is what a text says of its kernel.
type kernelLines struct {
	release, commandLine string
	hasCommandLine       bool
}

// unameLine matches uname -a, which an Xorg log repeats, and /proc/version.
var unameLine = lazyregexp.New(`\bLinux (?:version (\d+\.\d+\S*) \(|\S+ (\d+\.\d+\S*) #)`)

func (k *kernelLines) take(line string) {
	if _, parameters, found := strings.Cut(line, "Kernel command line:"); found {
		k.commandLine, k.hasCommandLine = parameters, true
	} else if strings.Contains(line, "Linux ") && !strings.Contains(line, "Build Operating System") {
		if match := unameLine().FindStringSubmatch(line); match != nil {
			k.release = match[1] + match[2]
		}
	}
}

func (k kernelLines) parse() linux.Kernel {
	kernel := linux.ParseKernel(k.release)
	kernel.CommandLine, kernel.CommandLineKnown = linux.ParseCommandLine(k.commandLine), k.hasCommandLine
	return kernel
}
