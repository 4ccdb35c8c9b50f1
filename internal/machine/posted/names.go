package posted

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"displayd/internal/kernel/drm"
	"displayd/internal/support/lazyregexp"
)

// outputName is a name of X's or the kernel's in its parts.
type outputName struct {
	kind string
	// numbers are a second GPU's, if it is on one, then the connector's, then an MST port's path.
	numbers []int
}

var namePattern = lazyregexp.New(`^([A-Za-z]+(?:-[A-Za-z]+)?)-?(\d{1,4}(?:[-.]\d{1,4}){0,8})?$`)

func parseName(name string) (parsed outputName, ok bool) {
	match := namePattern().FindStringSubmatch(name)
	if match == nil || len(match[1]) > len("DisplayPort") {
		return parsed, false
	}
	parsed.kind = match[1]
	for _, digits := range strings.FieldsFunc(match[2], func(r rune) bool { return r == '-' || r == '.' }) {
		number, _ := strconv.Atoi(digits)
		parsed.numbers = append(parsed.numbers, number)
	}
	return parsed, true
}

func (n outputName) isDisplayPort() bool { return n.kind == "DP" || n.kind == "DisplayPort" }

// kernelKinds has the types that X's drivers spell in their own way: output_names in the
// drmmode_display.c of modesetting, amdgpu and radeon. An empty one is no socket.
var kernelKinds = map[string]string{
	"HDMI": "HDMI-A", "DisplayPort": "DP", "None": "Unknown", "S-video": "SVIDEO", "CTV": "Component", "DVI": "DVI-D",
	"VIRTUAL": "", "Writeback": "", "default": "",
}

// kernelName is what the kernel calls an output.
type kernelName struct {
	text    string
	guessed bool
}

// kernelNames names a card's outputs, and leaves out those that are no connector of their own.
// Where X's name does not hold the kernel's number, it takes the lowest free one, as the kernel does.
func (c *card) kernelNames(fromX bool) map[*output]kernelName {
	firstNumber := 1
	if fromX {
		if c.findMSTPorts(); slices.ContainsFunc(c.outputs, (*output).countsFromZero) {
			firstNumber = 0
		}
	}
	names, taken := map[*output]kernelName{}, map[string]bool{}
	var waiting []*output
	for _, o := range c.oneOutputPerSocket() {
		parsed, _ := parseName(o.name)
		kind, respelled := kernelKinds[parsed.kind]
		if !respelled {
			kind = parsed.kind
		}
		number := 1
		if count := len(parsed.numbers); count > 0 {
			number = parsed.numbers[count-1] + 1 - firstNumber
		}
		name := kind + "-" + strconv.Itoa(number)
		switch o.kind = cmp.Or(o.kind, kind); {
		case o.kind == "":
		case o.socket != "" || fromX && o.mst == drm.MSTYes || parsed.kind == "DVI" || taken[name]:
			waiting = append(waiting, o)
		default:
			names[o], taken[name] = kernelName{text: name}, true
		}
	}
	slices.SortStableFunc(waiting, func(a, b *output) int { return strings.Compare(string(a.mst), string(b.mst)) }) // MST ports last
	for _, o := range waiting {
		for number := 1; names[o].text == ""; number++ {
			if name := o.kind + "-" + strconv.Itoa(number); !taken[name] {
				names[o], taken[name] = kernelName{name, true}, true
			}
		}
	}
	return names
}

// countsFromZero recognises the names of amdgpu and radeon, which are one less than the kernel's.
func (o *output) countsFromZero() bool {
	parsed, _ := parseName(o.name)
	if parsed.kind == "DisplayPort" || parsed.kind == "HDMI-A" {
		return true
	}
	return o.mst != drm.MSTYes && (len(parsed.numbers) == 0 || parsed.numbers[len(parsed.numbers)-1] == 0)
}

// oneOutputPerSocket keeps the output in use where NVIDIA has one for each signal that a socket can carry.
func (c *card) oneOutputPerSocket() (kept []*output) {
	for _, o := range c.outputs {
		i := slices.IndexFunc(kept, func(other *output) bool { return o.socket != "" && other.socket == o.socket })
		if i < 0 {
			kept = append(kept, o)
		} else if o.status == drm.Connected {
			kept[i] = o
		}
	}
	return kept
}

// findMSTPorts goes by X's names, which add a path to that of the GPU's own connector: DP-1-8, or NVIDIA's DP-2.8.
func (c *card) findMSTPorts() {
	ownNumbers := 1
	if strings.HasPrefix(c.label, "G") {
		ownNumbers = 2
	}
	for _, o := range c.outputs {
		if name, _ := parseName(o.name); !name.isDisplayPort() || len(name.numbers) <= ownNumbers {
			o.mst = cmp.Or(o.mst, drm.MSTNo)
			continue
		}
		o.mst = drm.MSTYes
		for _, other := range c.outputs {
			if other.mst == drm.MSTNo && (strings.HasPrefix(o.name, other.name+"-") || strings.HasPrefix(o.name, other.name+".")) {
				o.root = other
			}
		}
	}
}
