package drm

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// GNOMEName is the connector's name in GNOME (mutter's meta-kms-connector.c): "HDMI-1" for
// "HDMI-A-1". Xorg's modesetting driver uses it too, except on a dock or a second GPU.
func (k Key) GNOMEName() string {
	number := strings.TrimPrefix(k.Name, k.Type())
	switch k.Type() {
	case "HDMI-A":
		return "HDMI" + number
	case "Unknown":
		return "None" + number
	case "SPI": // mutter has no word for the newest types, and gives their number
		return "Unknown19" + number
	case "USB":
		return "Unknown20" + number
	default:
		return k.Name
	}
}

// ErrUnknownConnector reports a name that no connector is known to have.
var ErrUnknownConnector = errors.New("unknown connector")

// Find picks the connector that a person means by "card0-DP-1" or "dp-1", or by a desktop's "HDMI-1".
func Find(known []Key, name string) (Key, error) {
	matches := keysWith(known, func(k Key) bool { return strings.EqualFold(name, k.Name) || strings.EqualFold(name, k.String()) })
	if len(matches) == 0 {
		matches = keysWith(known, func(k Key) bool { return k.hasDesktopName(name) })
	}
	switch {
	case len(matches) == 1:
		return matches[0], nil
	case len(matches) > 1:
		return Key{}, fmt.Errorf("more than one card has a connector %q: name one of %s", name, joinKeys(matches))
	case len(known) == 0:
		return Key{}, fmt.Errorf("%w %.64q: there are no connectors", ErrUnknownConnector, name)
	default:
		return Key{}, fmt.Errorf("%w %.64q: there are %s", ErrUnknownConnector, name, joinKeys(known))
	}
}

// hasDesktopName takes only names that keep the kernel's number. Xorg's intel
// driver leaves out the dash, and its amdgpu driver the first panel's number.
func (k Key) hasDesktopName(name string) bool {
	gnome := k.GNOMEName()
	return strings.EqualFold(name, gnome) || strings.EqualFold(name, k.Card+"-"+gnome) ||
		strings.EqualFold(name, strings.ReplaceAll(gnome, "-", "")) || k.BuiltIn() && strings.EqualFold(name+"-1", k.Name)
}

// MayBeXName tells whether a name that only an X driver would give could be this connector's. Those of AMD
// and NVIDIA count from 0 ("DisplayPort-0", "HDMI-0"), and a dock or a second GPU adds a number ("DP-1-2").
func (k Key) MayBeXName(name string) bool {
	name = strings.ToLower(name)
	kind := strings.TrimRight(name, digits+"-.")
	numbers := strings.TrimPrefix(name[len(kind):], "-")
	own := strings.ToLower(k.Type())
	if kind == "displayport" {
		return own == "dp"
	}
	family, _, _ := strings.Cut(own, "-")
	sameKind := kind == own || kind == family || kind == "dp" && own == "edp" // NVIDIA's driver calls a laptop's panel DP too
	return sameKind && (numbers == "0" || strings.ContainsAny(numbers, "-."))
}

func keysWith(keys []Key, test func(Key) bool) []Key {
	return slices.DeleteFunc(slices.Clone(keys), func(k Key) bool { return !test(k) })
}

func joinKeys(keys []Key) string {
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = key.String()
	}
	return strings.Join(names, ", ")
}
