package boot

import (
	"cmp"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"unicode"

	"displayd/internal/support/safetext"
)

const grubDefaults = "/etc/default/grub"

// editGRUB takes the old word out where somebody wrote it, and gives the new one a line of
// its own. That line adds to GRUB_CMDLINE_LINUX_DEFAULT, which the recovery entries go without.
func (s System) editGRUB(edit Edit) (commands []string) {
	label, mark := grubLabel(cmp.Or(edit.To, edit.From))
	// The files in this folder are read last, and some replace the whole variable.
	dropIn := grubDefaults + ".d/zz-" + label + ".cfg"
	holders := s.grubFilesWith(edit.From)
	isOurs := len(holders) == 0
	if isOurs && edit.From != "" && s.read(grubDefaults) == "" { // it may be for root's eyes only
		holders = []string{grubDefaults}
	}
	for _, file := range holders {
		if file == dropIn || strings.Contains(s.read(file), edit.From+`" # `+mark) {
			isOurs = true
		} else {
			commands = append(commands, fmt.Sprintf(`sudo sed -i --follow-symlinks 's| *\b%s\b||g' %s`, sedLiteral(edit.From), safetext.ShellWord(file)))
		}
	}
	line := ""
	if edit.To != "" {
		line = `GRUB_CMDLINE_LINUX_DEFAULT="$GRUB_CMDLINE_LINUX_DEFAULT ` + edit.To + `"`
	}
	switch {
	case line == "" && !isOurs:
		return commands
	case !s.has(grubDefaults + ".d"):
		return append(commands, SetMarkedLine(grubDefaults, line, mark))
	case line == "":
		return append(commands, "sudo rm -f "+dropIn)
	default:
		return append(commands, fmt.Sprintf("echo '%s' | sudo tee %s", line, dropIn))
	}
}

// grubLabel names the file, or marks the line, that holds a word. A later value takes the same place.
func grubLabel(word string) (label, mark string) {
	setting := underscored(settingOf(word))
	switch name := nameOf(setting); {
	case name == "drm.edid_firmware":
		return "edid", "EDID override"
	case isBlacklist(name):
		setting = name
	}
	label = strings.Join(strings.FieldsFunc(setting, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }), "-")
	return label, "displayd " + label
}

// grubFilesWith returns those of GRUB's settings that have a word, outside comments.
func (s System) grubFilesWith(word string) []string {
	files := []string{grubDefaults}
	dropIns, _ := fs.Glob(s.Root, "etc/default/grub.d/*.cfg") // the pattern is well formed
	for _, file := range dropIns {
		files = append(files, "/"+file)
	}
	return slices.DeleteFunc(files, func(file string) bool {
		for line := range strings.Lines(s.read(file)) {
			line, _, _ = strings.Cut(line, "#")
			words := strings.FieldsFunc(line, func(r rune) bool { return unicode.IsSpace(r) || r == '"' || r == '\'' })
			if word != "" && slices.ContainsFunc(words, func(w string) bool { return w == word || strings.HasSuffix(w, "="+word) }) {
				return false
			}
		}
		return true
	})
}

// WasForOneStart tells whether a word that the kernel was given is known not to be in the
// boot loader's settings: it was typed in the boot menu, or comes with a recovery entry.
func (s System) WasForOneStart(word string) bool {
	return s.Loader() == GRUB && s.read(grubDefaults) != "" && len(s.grubFilesWith(word)) == 0
}

// GRUBUpdate returns the command that makes GRUB's menu from its settings, or "".
func (s System) GRUBUpdate() string {
	switch {
	case s.hasProgram("update-grub"):
		return "sudo update-grub"
	case s.hasProgram("grub2-mkconfig"):
		return "sudo grub2-mkconfig -o /boot/grub2/grub.cfg"
	case s.hasProgram("grub-mkconfig"):
		return "sudo grub-mkconfig -o /boot/grub/grub.cfg"
	}
	return ""
}
