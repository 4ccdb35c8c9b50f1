// Package override works out the commands that make Linux use an EDID file in
// place of a monitor's own. It only reads the machine, and runs nothing.
package override

import (
	"cmp"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"displayd/internal/boot"
	"displayd/internal/kernel/drm"
	"displayd/internal/support/safetext"
)

const parameterName = "drm.edid_firmware"

// parameter returns the kernel parameter with a value, or "" for none.
func parameter(value string) string {
	if value == "" {
		return ""
	}
	return parameterName + "=" + value
}

// Request names an EDID file and the connector that is to use it.
type Request struct {
	File string
	// Connector is the kernel's name without the card, as in "DP-1".
	Connector string
	// Guessed says that nobody named the connector.
	Guessed bool
}

// Plan is the way to a working override on one machine.
type Plan struct {
	Connector  string    `json:"connector"`
	Guessed    bool      `json:"connector_guessed"`
	Parameter  string    `json:"parameter"`
	Initramfs  boot.Tool `json:"initramfs"`
	BootLoader boot.Tool `json:"boot_loader"`
	// Warnings are sentences about what could go wrong.
	Warnings []string `json:"warnings"`
	Steps    []Step   `json:"steps"`
}

// Step is one thing for the user to do: Text, then Commands for a POSIX shell, then Remark.
type Step struct {
	Kind     StepKind `json:"kind"`
	Text     string   `json:"text"`
	Commands []string `json:"commands,omitempty"`
	Remark   string   `json:"remark,omitempty"`
}

// StepKind is what a step achieves.
type StepKind string

// The kinds, in the order of a plan.
const (
	StepCopy      StepKind = "copy"
	StepInitramfs StepKind = "initramfs"
	StepParameter StepKind = "parameter"
	StepCheck     StepKind = "check"
	StepRescue    StepKind = "rescue"
	StepUndo      StepKind = "undo"
)

// New makes the plan for the machine whose files are under root.
func New(root fs.FS, request Request) Plan {
	s, connector := boot.System{Root: root}, request.Connector
	p := Plan{Connector: connector, Guessed: request.Guessed, Initramfs: s.Initramfs(), BootLoader: s.Loader(), Warnings: []string{}}
	firmware := "edid/" + p.firmwareName(request.File)
	installed := "/lib/firmware/" + firmware
	if p.Initramfs == boot.RPMOSTree {
		installed = "/etc/firmware/" + firmware // /usr is read-only there
	}
	running := p.usable(s.Value(parameterName))
	value, others := merge(running, connector, firmware)
	p.Parameter = parameter(value)
	p.warnOfLookalikes(root)

	source := request.File
	if strings.HasPrefix(source, "-") {
		source = "./" + source
	}
	initramfs, undoInitramfs := initramfsSteps(p.Initramfs, connector, installed)
	p.Steps = []Step{
		{Kind: StepCopy, Text: "Copy it to where the kernel looks:", Commands: []string{"sudo install -D -m 644 " + safetext.ShellWord(source) + " " + installed}},
		initramfs,
		p.parameterStep(s, running, value),
		{
			Kind: StepCheck, Text: "Reboot, and check that the kernel took it:",
			Commands: []string{fmt.Sprintf("cat /sys/class/drm/card*-%s/edid | cmp - %s && echo in use", connector, installed)},
			Remark:   "If not, 'sudo dmesg | grep -i edid' says why. A driver may still refuse a mode that the GPU or the link cannot carry.",
		},
		{Kind: StepRescue, Text: "If the screen stays dark, " + p.BootLoader.Rescue(parameterName+"=...")},
		{
			Kind: StepUndo, Text: "To undo it for good:",
			Commands: slices.Concat(s.Commands(boot.Edit{From: p.Parameter, To: parameter(others)}), undoInitramfs, []string{"sudo rm " + installed}),
		},
	}
	if p.BootLoader == "" || p.BootLoader == boot.NixOS {
		p.Steps[len(p.Steps)-1].Text = "To undo it for good, remove the parameter, and run:"
	}
	return p
}

func (p *Plan) parameterStep(s boot.System, from, to string) Step {
	step := Step{
		Kind: StepParameter, Text: fmt.Sprintf("Add the kernel parameter (%s):", p.BootLoader), Commands: s.Commands(boot.Edit{From: parameter(from), To: parameter(to)}),
		Remark: fmt.Sprintf("Where no monitor is plugged in, also add video=%s:e.", p.Connector),
	}
	switch p.BootLoader {
	case "":
		step.Text = "Add " + p.Parameter + " to the kernel's command line. No known boot loader was found here."
	case boot.NixOS:
		step.Text = "Add " + p.Parameter + ". " + p.BootLoader.Where()
	case boot.RPMOSTree:
		step.Commands = append(step.Commands, "sudo rpm-ostree kargs --append-if-missing=firmware_class.path=/etc/firmware")
	default:
		step.Remark = strings.TrimSpace(step.Remark + " " + s.Caveat())
	}
	return step
}

func (p *Plan) warn(format string, args ...any) {
	p.Warnings = append(p.Warnings, safetext.Line(fmt.Sprintf(format, args...)))
}

// isPlain reports whether a character means nothing to the kernel's command line, a boot loader, a shell or sed.
func isPlain(r rune) bool {
	return r >= '0' && r <= '9' || r >= 'A' && r <= 'Z' || r >= 'a' && r <= 'z' || r == '.' || r == '-' || r == '_' || r == '+'
}

// firmwareName returns the name under which the file is installed. In the
// parameter a space would end it, a comma start the next entry, and so on.
func (p *Plan) firmwareName(file string) string {
	const longest = 64
	given := path.Base(file)
	name := strings.Join(strings.FieldsFunc(given, func(r rune) bool { return !isPlain(r) }), "-")
	if name = name[max(0, len(name)-longest):]; name != given {
		name = cmp.Or(strings.TrimLeft(name, ".-"), "custom.bin")
		p.warn("The name %q could break the kernel parameter, so the copy is called %s.", given, name)
	}
	return name
}

// usable returns the running value if it can be put into commands, and else warns that it is lost.
func (p *Plan) usable(running string) string {
	if strings.ContainsFunc(running, func(r rune) bool { return !isPlain(r) && !strings.ContainsRune(":,/", r) }) {
		p.warn("The kernel heeds one %s only, and now has %q: join the two with a comma.", parameterName, running)
		return ""
	}
	return running
}

// merge adds a connector's file to the running value, since the kernel heeds one
// parameter only. It also returns the value without that connector.
func merge(running, connector, firmware string) (value, others string) {
	entries := slices.DeleteFunc(strings.Split(running, ","), func(entry string) bool {
		return entry == "" || strings.HasPrefix(entry, connector+":")
	})
	others = strings.Join(entries, ",")
	// The first entry whose name starts the connector's wins (drm_edid_load.c), so DP-10 goes before DP-1.
	entries = append(entries, connector+":"+firmware)
	slices.SortStableFunc(entries, func(a, b string) int { return cmp.Compare(strings.Index(b, ":"), strings.Index(a, ":")) })
	return strings.Join(entries, ","), others
}

// warnOfLookalikes names the other connectors that the parameter reaches: the kernel knows no card there, and compares only a name's start.
func (p *Plan) warnOfLookalikes(root fs.FS) {
	entries, _ := fs.ReadDir(root, "sys/class/drm")
	var reached []string
	for _, entry := range entries {
		if key, ok := drm.ParseKey(entry.Name()); ok && strings.HasPrefix(key.Name, p.Connector) {
			reached = append(reached, key.String())
		}
	}
	if len(reached) > 1 {
		p.warn("The kernel uses the file on every connector whose name starts with %s: %s.", p.Connector, strings.Join(reached, ", "))
	}
}
