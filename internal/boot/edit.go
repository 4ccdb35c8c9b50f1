package boot

import (
	"cmp"
	"slices"
	"strings"
)

// Edit puts one word of the kernel's command line in the place of another. Either may be "".
type Edit struct{ From, To string }

// Setting returns the edit that gives a parameter, such as "i915.enable_psr=0", to the kernel.
func (s System) Setting(parameter string) Edit {
	edit := Edit{To: parameter}
	for _, word := range s.running() {
		if sameSetting(word, parameter) {
			edit.From = word
		}
	}
	return edit
}

// Removing returns the edit that takes a parameter away. Of a list of modules, it takes only those that the parameter names.
func (s System) Removing(parameter string) Edit {
	name, value, _ := strings.Cut(parameter, "=")
	unwanted := strings.Split(underscored(value), ",")
	for _, word := range s.running() {
		spelling, list, _ := strings.Cut(word, "=")
		if !isBlacklist(name) || underscored(spelling) != name {
			continue
		}
		modules := strings.Split(list, ",")
		kept := slices.DeleteFunc(slices.Clone(modules), func(module string) bool { return slices.Contains(unwanted, underscored(module)) })
		if len(kept) == 0 {
			return Edit{From: word}
		} else if len(kept) < len(modules) {
			return Edit{From: word, To: spelling + "=" + strings.Join(kept, ",")}
		}
	}
	return Edit{From: cmp.Or(s.Setting(parameter).From, parameter)}
}

// Value returns a parameter's value as the machine was started. The last one counts.
func (s System) Value(name string) string {
	_, value, _ := strings.Cut(s.Setting(name+"=").From, "=")
	return value
}

func (s System) running() []string {
	return strings.Fields(strings.ReplaceAll(s.read("/proc/cmdline"), `"`, ""))
}

// settingOf returns the start that a word shares with all the words that it would
// replace. That is the whole word for a flag or a blacklist, which replace none.
func settingOf(word string) string {
	name, value, hasValue := strings.Cut(word, "=")
	connector, _, hasConnector := strings.Cut(value, ":")
	switch {
	case name == "video" && hasConnector:
		return "video=" + connector + ":"
	case !hasValue || name == "video" || isBlacklist(name):
		return word
	default:
		return name + "="
	}
}

// isBlacklist tells whether a parameter lists modules that are not to be loaded.
func isBlacklist(name string) bool { return strings.HasSuffix(name, "blacklist") }

func sameSetting(a, b string) bool { return underscored(settingOf(a)) == underscored(settingOf(b)) }

func nameOf(word string) string {
	name, _, _ := strings.Cut(word, "=")
	return name
}

// underscored spells a name as the kernel compares it.
func underscored(name string) string { return strings.ReplaceAll(name, "-", "_") }

// isPlain reports whether the edit means nothing to a boot loader, a shell or sed.
func (e Edit) isPlain() bool {
	const plain = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789@:.,=_-/+"
	return strings.Trim(e.From+e.To, plain) == "" && !strings.HasPrefix(e.From, "-") && !strings.HasPrefix(e.To, "-")
}
