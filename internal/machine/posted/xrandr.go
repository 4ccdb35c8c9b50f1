package posted

import (
	"slices"
	"strconv"
	"strings"

	"displayd/internal/kernel/drm"
	"displayd/internal/support/lazyregexp"
)

// The lines are those of xrandr.c.
var (
	xrandrOutput = lazyregexp.New(`^(\S+) (connected|disconnected|unknown connection)(?: primary)?( \d+x\d+\+-?\d+\+-?\d+)?(?: \((0x[0-9a-f]+)\))?(?:$| \(| normal| left| right| inverted| \d+mm)`)
	xrandrMode   = lazyregexp.New(`^(\S+) \((0x[0-9a-f]+)\) ([\d.,]+) ?MHz((?: [+-]?[A-Z]\w+)*)(.*)`)
	xrandrAxis   = lazyregexp.New(`^[hv]: (?:width|height) (\d+) start (\d+) end (\d+) total (\d+) `)
	// xrandrRates is a size with its rates, which xrandr --props has in place of timings.
	xrandrRates = lazyregexp.New(`^(\d+x\d+i?)((?: \d+\.\d+[ *+]*)+)$`)
	// kernelModeName is how the kernel names a mode. People name theirs as cvt does.
	kernelModeName = lazyregexp.New(`^\d+x\d+i?$`)
)

// nvidiaKinds has the kernel's type for NVIDIA's ConnectorType, where it is another.
var nvidiaKinds = map[string]string{"DisplayPort": "DP", "USB-C": "DP", "HDMI": "HDMI-A", "DVI-I": "DVI-I", "DVI-D": "DVI-D", "VGA": "VGA"}

// xrandrReader reads the outputs of all GPUs, which xrandr lists as one.
type xrandrReader struct {
	listing
	// earlier is the best of the runs before this one.
	earlier listing
	xrandrPlace
}

// xrandrPlace is the output that is being read.
type xrandrPlace struct {
	output    *output
	currentID string
	// onOtherGPU says that its CRTCs or properties are not those of X's first GPU.
	onOtherGPU bool
	// signal is NVIDIA's SignalFormat.
	signal         string
	inEDID, elided bool
	// mode is the heading of the mode that is being read, and numbers are those that have followed it.
	mode, numbers []string
}

func (r *xrandrReader) take(line string) {
	if strings.HasPrefix(line, "Screen 0: minimum") {
		r.earlier, r.listing = *r.finish(), listing{origin: r.origin}
		return
	}
	if strings.Contains(line, " connect") || strings.Contains(line, " disconnected") {
		if match := xrandrOutput().FindStringSubmatch(line); match != nil {
			r.beginOutput(match[1], match[2], match[3] == "" && strings.Contains(line, "("), match[4])
			return
		}
	}
	if r.output == nil {
		return
	}
	if r.inEDID = r.inEDID && r.output.addEDIDRow(line); r.inEDID {
		return
	}
	switch name, value, isProperty := strings.Cut(line, ":"); {
	case isElision(line):
		r.elided = true
	case name == "h" || name == "v":
		r.takeAxis(line)
	case isProperty && len(r.output.modes) == 0:
		r.takeProperty(name, strings.TrimSpace(value))
	case strings.Contains(line, "MHz"):
		if match := xrandrMode().FindStringSubmatch(line); match != nil {
			r.output.cut = r.output.cut || r.mode != nil || r.elided
			r.mode, r.numbers = match, nil
		}
	case line[0] >= '1' && line[0] <= '9':
		r.takeRates(line)
	}
}

func (r *xrandrReader) beginOutput(name, status string, unlit bool, currentID string) {
	if r.output != nil && r.elided {
		r.output.cut = true
	}
	r.endOutput()
	if _, ok := parseName(name); ok {
		r.xwayland = r.xwayland || strings.HasPrefix(name, "XWAYLAND")
		r.output = &output{name: name, status: drm.Status(strings.TrimSuffix(status, " connection")), off: unlit && status == "connected"}
		r.currentID = currentID
	}
}

func (r *xrandrReader) takeProperty(name, value string) {
	switch o := r.output; name {
	case "Identifier":
		o.showsEDID = true
	case "EDID", "EDID_DATA", "EdidData":
		r.inEDID, o.edidRows, o.showsEDID = true, nil, false
	case "CRTCs":
		r.onOtherGPU = !slices.Contains(strings.Fields(value), "0")
	case "PRIME Synchronization":
		r.onOtherGPU = true
	case "RANDR Emulation":
		r.xwayland = true
	case "SignalFormat":
		r.signal = value
	case "ConnectorType":
		if o.kind = nvidiaKinds[value]; value == "Panel" && r.signal == "DisplayPort" {
			o.kind = "eDP"
		}
	case "ConnectorNumber":
		if r.signal != "" && !strings.Contains(o.name, ".") {
			o.socket = value
		}
	default:
		o.setProperty(name, value)
	}
}

// endOutput puts the output on its card. DP-1-2 may be the second GPU's DP-2, or the first one's MST port 2 on DP-1.
func (r *xrandrReader) endOutput() {
	place := r.xrandrPlace
	if r.xrandrPlace = (xrandrPlace{}); place.output == nil {
		return
	}
	o, screen := place.output, "0"
	o.cut = o.cut || place.mode != nil
	name, _ := parseName(o.name)
	if len(name.numbers) > 1 && (place.onOtherGPU || !name.isDisplayPort()) && name.kind != "Unknown" {
		screen = "G" + strconv.Itoa(name.numbers[0]-1)
	}
	c := r.card(screen)
	// Each of these is peculiar to an X driver that serves one kernel driver.
	switch {
	case place.signal != "":
		c.Driver = xDrivers["NVIDIA"]
	case name.kind == "HDMI-A" && !r.xwayland:
		c.Driver = xDrivers["AMDGPU"]
	case o.name == "VIRTUAL1":
		c.Driver = xDrivers["intel"]
	}
	if listed := r.outputOf(c, o.name); len(o.edidRows) >= len(listed.edidRows) {
		*listed = *o
	}
}

func (r *xrandrReader) finish() *listing {
	if o := r.output; o != nil && o.status == drm.Connected {
		o.mayBeCut = true
		if len(o.modes) == 0 && (o.showsEDID || len(o.edidRows) > 0) {
			o.cut, o.showsEDID = true, false
		}
	}
	r.endOutput()
	if r.overflows = r.overflows || r.earlier.overflows; r.earlier.worth() > r.worth() && !r.overflows {
		return &r.earlier
	}
	return &r.listing
}

func (r *xrandrReader) takeAxis(line string) {
	match := xrandrAxis().FindStringSubmatch(line)
	if match == nil || r.mode == nil {
		return
	}
	if r.numbers = append(r.numbers, match[1:]...); line[0] == 'h' {
		r.numbers = match[1:]
		return
	}
	name, id, clock, flags, marks := r.mode[1], r.mode[2], r.mode[3], r.mode[4], r.mode[5]
	r.mode = nil
	mode, ok := parseModeline(clock + " " + strings.Join(r.numbers, " ") + flags)
	if !ok {
		return
	}
	if id == r.currentID || strings.Contains(marks, "*current") {
		r.output.current = &mode
	}
	if mode.maybeX = !strings.Contains(marks, "+preferred"); kernelModeName().MatchString(name) && !strings.Contains(flags, "DoubleScan") {
		r.output.addMode(mode)
	}
}

func (r *xrandrReader) takeRates(line string) {
	match := xrandrRates().FindStringSubmatch(line)
	if match == nil {
		return
	}
	for rate := range strings.FieldsSeq(match[2]) {
		if mode, ok := parseSizeAndRate(match[1], strings.TrimRight(rate, "*+")); ok {
			if r.output.addMode(mode); strings.Contains(rate, "*") {
				r.output.current = &mode
			}
		}
	}
}
