package linux

import (
	"slices"
	"strings"
	"unicode"

	"displayd/internal/support/safetext"
)

// Parameter is one kernel parameter. Its name is spelled with "_", which the kernel takes for "-".
type Parameter struct{ Name, Value string }

// String spells it as on the command line.
func (p Parameter) String() string {
	switch {
	case p.Value == "":
		return p.Name
	case strings.ContainsFunc(p.Value, unicode.IsSpace):
		return p.Name + `="` + p.Value + `"`
	default:
		return p.Name + "=" + p.Value
	}
}

// displayModules are the modules whose parameters, or whose absence, can change a picture.
var displayModules = []string{
	"drm", "drm_kms_helper", "drm_display_helper", "drm_client_lib", "simpledrm", "efidrm", "vesadrm",
	"amdgpu", "radeon", "i915", "xe", "nouveau", "nvidia", "nvidia_drm", "nvidia_modeset", "nova_core",
	"vc4", "evdi", "udl", "ast", "mgag200", "bochs", "qxl", "virtio_gpu", "vmwgfx", "vboxvideo", "vfio_pci", "pci_stub",
}

// blacklists are the parameters that keep modules from loading.
var blacklists = []string{"module_blacklist", "modprobe.blacklist", "rd.driver.blacklist"}

// ParseCommandLine returns the parameters that concern displays. The others can name disks, hosts and people.
func ParseCommandLine(line string) (parameters []Parameter) {
	for _, word := range splitCommandLine(line) {
		if word == "--" { // the rest is for init
			break
		}
		name, value, _ := strings.Cut(safetext.Line(word), "=")
		p := Parameter{underscored(name), value}
		module, _, isOfModule := strings.Cut(p.Name, ".")
		switch {
		case slices.Contains(blacklists, p.Name):
			modules := slices.DeleteFunc(strings.Split(underscored(value), ","), func(m string) bool { return !slices.Contains(displayModules, m) })
			if p.Value = strings.Join(modules, ","); p.Value != "" {
				parameters = append(parameters, p)
			}
		case isOfModule && slices.Contains(displayModules, module), p.Name == "nomodeset", p.Name == "video", p.Name == "vga":
			parameters = append(parameters, p)
		}
	}
	return parameters
}

// Blacklists returns those of the modules that the parameter keeps from loading.
func (p Parameter) Blacklists(modules []string) []string {
	return slices.DeleteFunc(strings.Split(p.Value, ","), func(module string) bool {
		return !slices.Contains(blacklists, p.Name) || !slices.Contains(modules, module)
	})
}

// splitCommandLine parts words as next_arg in lib/cmdline.c does: double quotes keep spaces.
func splitCommandLine(line string) []string {
	quoted := false
	words := strings.FieldsFunc(line, func(r rune) bool {
		quoted = quoted != (r == '"')
		return !quoted && unicode.IsSpace(r)
	})
	for i, word := range words {
		words[i] = strings.ReplaceAll(word, `"`, "")
	}
	return words
}

func underscored(name string) string { return strings.ReplaceAll(name, "-", "_") }
