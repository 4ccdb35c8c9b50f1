package boot

import (
	"fmt"
	"slices"
	"strings"
)

const kernelCmdline = "/etc/kernel/cmdline"

// RebuildMkinitcpio makes every initramfs and unified kernel image again.
const RebuildMkinitcpio = "sudo mkinitcpio -P"

// Commands returns the shell commands that make the edits for every later start.
// Running them twice does no harm. There are none for an unknown boot loader, NixOS, or a word that a shell would read.
func (s System) Commands(edits ...Edit) (commands []string) {
	if len(edits) == 0 || slices.ContainsFunc(edits, func(e Edit) bool { return !e.isPlain() }) {
		return nil
	}
	switch s.Loader() {
	case GRUB:
		for _, edit := range edits {
			commands = append(commands, s.editGRUB(edit)...)
		}
		return append(commands, s.GRUBUpdate())
	case Grubby:
		return s.editWithGrubby(edits)
	case RPMOSTree:
		return editWithOptions("sudo rpm-ostree kargs", "--delete-if-present=", "--append-if-missing=", edits)
	case Kernelstub:
		return editWithOptions("sudo kernelstub", "--delete-options ", "--add-options ", edits)
	case RaspberryPi:
		return []string{fmt.Sprintf("sudo sed -i '1{%s}' %s", sedScript(edits), s.piCmdline())}
	case SystemdBoot:
		return s.editSystemdBoot(sedScript(edits))
	default:
		return nil
	}
}

// Undo returns the commands that take back those of Commands.
func (s System) Undo(edits ...Edit) []string {
	reversed := make([]Edit, len(edits))
	for i, edit := range edits {
		reversed[i] = Edit{From: edit.To, To: edit.From}
	}
	return s.Commands(reversed...)
}

// sedScript makes the edits in a line of parameters.
func sedScript(edits []Edit) string {
	var steps []string
	for _, edit := range edits {
		for _, word := range []string{edit.From, edit.To} {
			if step := sedDeletion(word); word != "" && !slices.Contains(steps, step) {
				steps = append(steps, step)
			}
		}
		if edit.To != "" {
			steps = append(steps, `s|[[:space:]]*$| `+edit.To+"|")
		}
	}
	return strings.Join(steps, "; ")
}

// sedDeletion drops a word from a line of parameters, whatever its value is there.
func sedDeletion(word string) string {
	if setting := settingOf(word); setting != word {
		return `s| *\b` + sedLiteral(setting) + `[^[:space:]]*||g`
	}
	return `s#\(^\| \)` + sedLiteral(word) + `\([[:space:]]\|$\)#\2#`
}

func sedLiteral(word string) string { return strings.ReplaceAll(word, ".", `\.`) }

// editWithOptions serves the tools that would otherwise keep both values.
func editWithOptions(tool, remove, add string, edits []Edit) (commands []string) {
	for _, edit := range edits {
		if edit.From != "" && edit.From != edit.To {
			commands = append(commands, tool+" "+remove+edit.From)
		}
		if edit.To != "" {
			commands = append(commands, tool+" "+add+edit.To)
		}
	}
	return commands
}

// editWithGrubby gives a parameter again with its namesakes, such as video= for another connector, since grubby drops those.
func (s System) editWithGrubby(edits []Edit) []string {
	var removed, added []string
	for _, edit := range edits {
		if edit.From != "" {
			removed = append(removed, edit.From)
		}
		if edit.To != "" {
			added = append(added, edit.To)
		}
	}
	for _, word := range s.running() {
		isNamesake := slices.ContainsFunc(added, func(to string) bool { return nameOf(to) == nameOf(word) })
		isReplaced := slices.Contains(removed, word) || slices.ContainsFunc(added, func(to string) bool { return sameSetting(to, word) })
		if isNamesake && !isReplaced && (Edit{To: word}).isPlain() {
			added = append(added, word)
		}
	}
	return []string{"sudo grubby --update-kernel=ALL" + option("--remove-args=", removed) + option("--args=", added)}
}

func option(name string, words []string) string {
	switch len(words) {
	case 0:
		return ""
	case 1:
		return " " + name + words[0]
	default:
		return " " + name + "'" + strings.Join(words, " ") + "'"
	}
}

// editSystemdBoot changes the entries that exist, and the file from which new ones and unified images are made.
func (s System) editSystemdBoot(script string) []string {
	commands := []string{
		`sudo find "$(sudo bootctl --print-boot-path)/loader" -path '*/entries/*.conf' -exec sed -i '/^options/{` + script + `}' {} +`,
	}
	if !s.has(kernelCmdline) {
		return commands
	}
	// Its lines are joined, and may be comments. So a word is dropped from all, and added to the last.
	lines := strings.Split(strings.TrimSuffix(s.read(kernelCmdline), "\n"), "\n")
	last := len(lines)
	for last > 1 && (strings.TrimSpace(lines[last-1]) == "" || strings.HasPrefix(lines[last-1], "#")) {
		last--
	}
	script = strings.ReplaceAll(script, "s|[[:space:]]*$|", fmt.Sprintf("%ds|[[:space:]]*$|", last))
	commands = append(commands, fmt.Sprintf("sudo sed -i '%s' %s", script, kernelCmdline))
	if s.Initramfs() == Mkinitcpio {
		commands = append(commands, RebuildMkinitcpio)
	}
	return commands
}

// SetMarkedLine returns a command that drops the line with a mark from a shell
// file and, unless line is "", appends a new one. Running it twice does no harm.
func SetMarkedLine(file, line, mark string) string {
	if line != "" {
		line = fmt.Sprintf(`-e '$a %s # %s' `, line, mark)
	}
	return fmt.Sprintf(`sudo sed -i --follow-symlinks %s-e '/# %s$/d' %s`, line, mark, file)
}
