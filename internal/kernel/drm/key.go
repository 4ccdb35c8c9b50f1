package drm

import (
	"cmp"
	"strings"
)

// Key names one connector of one card.
type Key struct {
	Card string // "card0"
	Name string // "HDMI-A-1"
}

// ParseKey splits a sysfs name such as "card0-HDMI-A-1".
func ParseKey(entry string) (Key, bool) {
	card, name, _ := strings.Cut(entry, "-")
	return Key{Card: card, Name: name}, isCard(card) && consistsOf(name, digits+letters+"-")
}

func isCard(name string) bool {
	number, found := strings.CutPrefix(name, "card")
	return found && consistsOf(number, digits)
}

const (
	digits  = "0123456789"
	letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
)

func consistsOf(text, alphabet string) bool {
	return text != "" && strings.Trim(text, alphabet) == ""
}

// String returns the name in sysfs.
func (k Key) String() string { return k.Card + "-" + k.Name }

// Type returns the kernel's name for the kind of connector: "DP", "eDP", "HDMI-A".
func (k Key) Type() string {
	return strings.TrimSuffix(strings.TrimRight(k.Name, digits), "-")
}

// BuiltIn tells whether the connector is of a kind that leads to a fixed panel.
func (k Key) BuiltIn() bool { return IsBuiltInType(k.Type()) }

// IsBuiltInType is BuiltIn for a connector type such as "eDP".
func IsBuiltInType(connectorType string) bool {
	switch connectorType {
	case "eDP", "LVDS", "DSI", "DPI", "SPI":
		return true
	default:
		return false
	}
}

// MayHavePanel also counts "Unknown", the type that Allwinner's driver (sun4i_rgb.c) gives to a panel.
func (k Key) MayHavePanel() bool { return k.BuiltIn() || k.Type() == "Unknown" }

// Compare orders keys as people count: card2 before card10, DP-2 before DP-10.
func (k Key) Compare(other Key) int {
	return cmp.Or(
		cmp.Compare(len(k.Card), len(other.Card)), cmp.Compare(k.Card, other.Card),
		cmp.Compare(k.Type(), other.Type()),
		cmp.Compare(len(k.Name), len(other.Name)), cmp.Compare(k.Name, other.Name),
	)
}
