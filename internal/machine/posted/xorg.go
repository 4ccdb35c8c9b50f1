package posted

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"displayd/internal/kernel/drm"
	"displayd/internal/machine"
	"displayd/internal/support/lazyregexp"
)

// The lines are those of the X server's xf86Crtc.c, xf86Modes.c and print_edid.c.
var (
	xorgOutput   = lazyregexp.New(`^Output (\S+) (connected|disconnected|has no monitor section|using monitor section|using initial mode (\d{1,5})x(\d{1,5}))`)
	xorgModeline = lazyregexp.New(`^Modeline "[^"]*"x[\d.]+ (.*?)(?: hskew \d+)?(?: vscan \d+)?((?: [a-z+-]+)*) \([\d.]+ kHz ?([A-Za-z]*)\)`)
	// intelSwitch is the only line of a log that follows the mode in use. "Using initial mode" holds until the desktop sets its own.
	intelSwitch = lazyregexp.New(`^switch to mode (\d+x\d+)@([\d.]+) on (\S+) using pipe`)
)

// xorgLogs reads a text that may hold several starts of X, as a journal or nvidia-bug-report.log does.
type xorgLogs struct{ best, last *xorgLog }

func (l *xorgLogs) take(line string) {
	if l.last == nil || strings.Contains(line, "X.Org X Server ") {
		l.best, l.last = l.latest(), newXorgLog()
	}
	l.last.take(line)
}

// latest returns the start that shows most, and of those the newest.
func (l *xorgLogs) latest() *xorgLog {
	if l.last == nil {
		return newXorgLog()
	}
	l.last.finish()
	if l.best == nil || l.last.overflows {
		return l.last
	}
	more := l.best.worth() - l.last.worth()
	if l.best.overflows || more > 0 || more == 0 && l.best.started.After(l.last.started) {
		return l.best
	}
	return l.last
}

// xorgLog is one start of X. Where it lists an output several times, the last time counts.
type xorgLog struct {
	listing
	kernel  kernelLines
	started time.Time
	devices xorgDevices
	nvidia  nvidiaPlace

	// output is the one whose EDID and modes are being printed.
	output          *output
	inEDID, inModes bool
}

func newXorgLog() *xorgLog { return &xorgLog{listing: listing{origin: machine.XorgLog}} }

func (r *xorgLog) take(line string) {
	r.kernel.take(line)
	driver, screen, message := splitScreenLine(line)
	switch {
	case driver == "NVIDIA":
		r.takeNVIDIA(screen, message)
	case driver != "":
		r.takeScreenLine(driver+" "+screen, message)
		r.devices.takeScreenLine(driver, screen, message)
	case isElision(line) && r.output != nil:
		r.output.cut = true
	case strings.Contains(line, `Log file: "`):
		_, date, _ := strings.Cut(line, "Time: ")
		r.started, _ = time.Parse("Mon Jan 2 15:04:05 2006", date)
	default:
		r.devices.take(line)
	}
}

// splitScreenLine reads "(II) modeset(G0): message", whatever a journal has put before it.
func splitScreenLine(line string) (driver, screen, message string) {
	head, message, _ := strings.Cut(line, "):")
	head, screen, _ = strings.Cut(head[strings.LastIndexByte(head, ' ')+1:], "(")
	number := strings.TrimPrefix(strings.TrimPrefix(screen, "G"), "PU-")
	if len(number) == 0 || len(number) > 2 || strings.Trim(number, "0123456789") != "" || len(head) > 16 {
		return "", "", ""
	}
	return head, screen, strings.TrimSpace(message)
}

func (r *xorgLog) named(label, name string) *output {
	if _, ok := parseName(name); !ok {
		return &output{}
	}
	return r.outputOf(r.card(label), name)
}

func (r *xorgLog) takeScreenLine(label, message string) {
	if r.inEDID = r.inEDID && r.output.addEDIDRow(message); r.inEDID {
		return
	}
	const keyword = "Modeline"
	if length := min(len(message), len(keyword)); r.inModes && message[:length] == keyword[:length] { // the text may end within it
		r.takeModeline(message)
		return
	}
	if r.inModes || strings.HasPrefix(message, "DPI set to") {
		r.output, r.inModes = nil, false
	}
	if name, found := strings.CutPrefix(message, "EDID for output "); found {
		r.output = r.named(label, name)
		*r.output = output{name: name, status: drm.Disconnected, showsEDID: true, current: r.output.current, startSize: r.output.startSize}
	} else if _, name, found := strings.Cut(message, "probed modes for output "); found {
		if r.output == nil || !strings.HasPrefix(r.output.name, name) { // the text may end within the name
			r.output = r.named(label, name)
		}
		r.output.status, r.output.modes, r.inModes = drm.Connected, nil, true
	} else if strings.HasPrefix(message, "Output ") {
		r.takeOutputLine(label, message)
	} else if strings.HasPrefix(message, "switch to mode") {
		r.takeSwitch(label, message)
	} else if o := r.output; o != nil {
		r.inEDID = message == "EDID (in hex):"
		// Its own modes are "default mode" or "built-in mode" here.
		o.thinned = o.thinned || strings.HasPrefix(message, `Not using mode "`)
		if strings.HasPrefix(message, "Manufacturer:") { // there is an EDID, whether or not its hex follows
			o.status, o.showsEDID = drm.Connected, false
		}
	}
}

func (r *xorgLog) takeOutputLine(label, message string) {
	match := xorgOutput().FindStringSubmatch(message)
	if match == nil {
		return
	}
	if o := r.named(label, match[1]); strings.HasSuffix(match[2], "connected") {
		o.status, r.output = drm.Status(match[2]), nil
	} else if match[3] != "" {
		o.startSize.Width, _ = strconv.Atoi(match[3])
		o.startSize.Height, _ = strconv.Atoi(match[4])
	}
}

func (r *xorgLog) takeModeline(message string) {
	match := xorgModeline().FindStringSubmatch(message)
	if match == nil {
		r.output.cut = true
		return
	}
	// The letters are for a default mode, one from xorg.conf and a built-in one. Old servers print none.
	numbers, flags, letters := match[1], match[2], match[3]
	if mode, ok := parseModeline(numbers + flags); ok && !strings.ContainsAny(letters, "dzb") && !strings.Contains(flags, "doublescan") {
		mode.maybeX = letters == ""
		r.output.addMode(mode)
	}
}

func (r *xorgLog) takeSwitch(label, message string) {
	if match := intelSwitch().FindStringSubmatch(message); match != nil {
		if mode, ok := parseSizeAndRate(match[1], match[2]); ok {
			o := r.named(label, match[3])
			o.status, o.current = drm.Connected, &mode
		}
	}
}

func (r *xorgLog) finish() {
	if r.output != nil {
		r.output.cut, r.output.showsEDID = true, false
		if r.output.status == drm.Disconnected {
			r.output.status = drm.Unknown
		}
	}
	r.finishNVIDIA()
	for _, c := range r.cards {
		// X lists every output once it has begun to.
		r.cut = r.cut || slices.ContainsFunc(c.outputs, func(o *output) bool { return o.showsEDID }) &&
			slices.ContainsFunc(c.outputs, func(o *output) bool { return o.status == drm.Unknown })
	}
	r.otherGPUs = r.devices.assign(r.cards, r.kernel.parse())
}
