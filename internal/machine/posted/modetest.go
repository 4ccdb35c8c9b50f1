package posted

import (
	"cmp"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"

	"displayd/internal/kernel/drm"
	"displayd/internal/support/lazyregexp"
)

// The lines are those of libdrm's tests/modetest/modetest.c and tests/util/kms.c.
var (
	modetestNode = lazyregexp.New(`(?:open device '|modetest .*-D ?)/dev/dri/(card\d{1,3})(?:'\.\.\. ?done|$| )`)
	// modetestDriver matches the module that was found, or that the command line asks for.
	modetestDriver    = lazyregexp.New("open device '([\\w-]{1,32})'\\.\\.\\. ?done|on driver `([\\w-]{1,32})`|modetest .*-M ?([\\w-]{1,32})")
	modetestEncoder   = lazyregexp.New(`^(\d+) (\d+) \S+ 0x`)
	modetestConnector = lazyregexp.New(`^(\d+) (\d+) (connected|disconnected|unknown) (\S+) \d+x\d+ (\d+)`)
	modetestCRTC      = lazyregexp.New(`^(\d+) \d+ \(-?\d+,-?\d+\) \(\d+x\d+\)`)
	// modetestOldMode is from a release that prints no clock.
	modetestOldMode  = lazyregexp.New(`^\d+x\d+i? \d+(?: \d+){8} flags:`)
	modetestProperty = lazyregexp.New(`^\d+ ([^:]+):$`)
)

// sysfsDrivers has the drivers whose name in sysfs is not the one that DRM or Mesa gives.
var sysfsDrivers = map[string]string{"vc4": "vc4-drm", "nvidia-drm": "nvidia", "virtio_gpu": "virtio-pci", "simpledrm": "simple-framebuffer"}

// modetestReader reads one run of modetest for each card. A later run replaces an earlier one.
type modetestReader struct {
	listing
	// node and driver name the card of the run that is being read.
	node, driver string
	section      string
	run          modetestRun

	// The place within a section:
	output         *output
	modesLeft      int
	crtc           string
	property, enum string
}

// modetestRun leads from a connector to its mode, by the numbers of its encoder and its CRTC.
type modetestRun struct {
	card     *card
	encoders map[*output]string
	crtcs    map[string]string
	modes    map[string]printedMode
}

func (r *modetestReader) take(line string) {
	switch {
	case line == "Encoders:" || line == "Connectors:" || line == "CRTCs:" || line == "Planes:" || line == "Frame buffers:":
		r.endOutput(false)
		r.section = line
	case strings.Contains(line, "open device '") || strings.Contains(line, "opened device") || strings.Contains(line, "modetest "):
		r.takeDevice(line)
	case r.section == "Encoders:":
		if match := modetestEncoder().FindStringSubmatch(line); match != nil && len(r.current().crtcs) < maxOutputs {
			r.run.crtcs[match[1]] = match[2]
		}
	case r.section == "CRTCs:":
		if match := modetestCRTC().FindStringSubmatch(line); match != nil {
			r.crtc = match[1]
		} else if mode, ok := parseModetestMode(line); ok && len(r.current().modes) < maxOutputs {
			r.run.modes[r.crtc] = mode
		}
	case r.section == "Connectors:" || r.section == "":
		r.takeConnectorLine(line)
	}
}

func (r *modetestReader) takeDevice(line string) {
	node, driver := r.node, r.driver
	if r.section != "" { // another run begins
		node, driver, r.section = "", "", ""
	}
	if match := modetestNode().FindStringSubmatch(line); match != nil {
		node = match[1]
	}
	if match := modetestDriver().FindStringSubmatch(line); match != nil {
		driver = match[1] + match[2] + match[3]
	}
	if node != r.node || driver != r.driver {
		r.endRun()
		r.node, r.driver = node, driver
	}
}

// current returns the run that is being read.
func (r *modetestReader) current() *modetestRun {
	if r.run.card == nil {
		c := r.card(cmp.Or(r.node, r.driver))
		c.Card, c.Driver = r.node, cmp.Or(sysfsDrivers[r.driver], r.driver)
		r.run = modetestRun{c, map[*output]string{}, map[string]string{}, map[string]printedMode{}}
	}
	return &r.run
}

func (r *modetestReader) takeConnectorLine(line string) {
	if strings.Contains(line, "connected ") || strings.Contains(line, " unknown ") {
		if match := modetestConnector().FindStringSubmatch(line); match != nil {
			r.beginOutput(match[1], match[2], drm.Status(match[3]), match[4], match[5])
			return
		}
	}
	o := r.output
	if o == nil {
		return
	}
	if mode, ok := parseModetestMode(line); ok {
		o.addMode(mode)
		r.modesLeft--
	} else if match := modetestProperty().FindStringSubmatch(line); match != nil {
		o.showsEDID = o.showsEDID || r.property == "EDID"
		r.property, r.enum = match[1], ""
	} else if names, found := strings.CutPrefix(line, "enums:"); found {
		r.enum = names
	} else if value, found := strings.CutPrefix(line, "value: "); found {
		o.setProperty(r.property, enumName(r.enum, value))
	} else if r.property == "EDID" {
		o.addEDIDRow(line)
	} else if path, err := hex.DecodeString(line); r.property == "PATH" && err == nil {
		r.takePath(string(path))
	}
}

func (r *modetestReader) beginOutput(id, encoder string, status drm.Status, name, modeCount string) {
	r.endOutput(false)
	parsed, ok := parseName(name)
	if !ok {
		return
	}
	r.section = "Connectors:"
	run := r.current()
	if len(parsed.numbers) == 0 { // old releases give only the type
		name += "-" + strconv.Itoa(1+len(slices.DeleteFunc(slices.Clone(run.card.outputs), func(o *output) bool { return !strings.HasPrefix(o.name, name+"-") })))
	}
	r.output = r.outputOf(run.card, name)
	*r.output = output{name: name, status: status, off: encoder == "0" && status == drm.Connected}
	r.output.setProperty("CONNECTOR_ID", id)
	r.modesLeft, _ = strconv.Atoi(modeCount)
	if !r.overflows {
		run.encoders[r.output] = encoder
	}
}

// takePath reads the start of a PATH such as "mst:95-1-8", whose first number is the root's.
func (r *modetestReader) takePath(path string) {
	path, isMST := strings.CutPrefix(path, "mst:")
	if !isMST {
		return
	}
	r.output.mst = drm.MSTYes
	root, _, _ := strings.Cut(path, "-")
	for _, o := range r.run.card.outputs {
		if o.mst == drm.MSTNo && strconv.Itoa(int(o.id)) == root {
			r.output.root = o
		}
	}
}

func (r *modetestReader) endOutput(atEnd bool) {
	if o := r.output; o != nil {
		o.cut = r.modesLeft > 0 || atEnd && (r.property == "" || r.property == "EDID")
		if !atEnd && r.property != "" {
			o.mst = cmp.Or(o.mst, drm.MSTNo)
		}
	}
	r.output, r.property = nil, ""
}

func (r *modetestReader) endRun() {
	r.endOutput(false)
	for o, encoder := range r.run.encoders {
		if mode, ok := r.run.modes[r.run.crtcs[encoder]]; ok {
			o.current = &mode
		}
	}
	r.run = modetestRun{}
}

func (r *modetestReader) finish() *listing {
	// A whole run goes on after its connectors, unless modetest -c asked only for them.
	r.cut = r.section == "Encoders:" || r.section == "Connectors:" && len(r.run.crtcs) > 0
	r.endOutput(true)
	r.endRun()
	return &r.listing
}

// enumName looks a value up in a list such as "Good=0 Bad=1".
func enumName(enum, value string) string {
	for entry := range strings.FieldsSeq(enum) {
		if name, found := strings.CutSuffix(entry, "="+value); found {
			return name
		}
	}
	return value
}

func parseModetestMode(line string) (printedMode, bool) {
	if !strings.Contains(line, " flags:") {
		return printedMode{}, false
	}
	if modetestOldMode().MatchString(line) {
		words := strings.Fields(line)
		return parseSizeAndRate(words[0], words[1])
	}
	return parseModeline(line)
}
