// Package config reads displayd.toml: the limits that only the user knows,
// replacement EDIDs, and the poll interval.
package config

import (
	"slices"
	"strings"
	"time"

	"displayd/internal/kernel/drm"
	"displayd/internal/video/link"
)

// DefaultPath is where the daemon looks unless told otherwise.
const DefaultPath = "/etc/displayd/displayd.toml"

// Config is one reading of the file. It never changes, and its zero value is
// an empty config.
type Config struct {
	pollInterval time.Duration
	warnings     []string
	limits       []limitRule
	replacements []replacementRule
	source       file
}

type limitRule struct {
	selector
	limit link.Limit
}

type replacementRule struct {
	selector
	Replacement
}

// Replacement is an EDID to use in place of the one that the kernel has.
type Replacement struct {
	Path string
	Data []byte
}

// Target is a connector, as the file can pick it out.
type Target struct {
	Connector  string // "DP-1"
	Card       string // "card0"
	BusAddress string // "0000:03:00.0"
	Driver     string // "amdgpu"
	// Monitor is the identity's ID, or "" with no monitor.
	Monitor string
}

// PollInterval is how often to read sysfs unprompted, or 0 for never.
func (c *Config) PollInterval() time.Duration { return c.pollInterval }

// Warnings name what was passed over in the file.
func (c *Config) Warnings() []string { return c.warnings }

// Limits returns all the limits that apply to a connector, in the file's order.
func (c *Config) Limits(target Target) []link.Limit {
	var limits []link.Limit
	for _, rule := range c.limits {
		if rule.matches(target) {
			limits = append(limits, rule.limit)
		}
	}
	return limits
}

// ReplacementEDID returns the first replacement that applies to a connector.
// Here target.Monitor comes from the kernel's EDID, if that can be decoded.
func (c *Config) ReplacementEDID(target Target) (Replacement, bool) {
	i := slices.IndexFunc(c.replacements, func(rule replacementRule) bool { return rule.matches(target) })
	if i < 0 {
		return Replacement{}, false
	}
	return c.replacements[i].Replacement, true
}

// selector holds the patterns of a table, all of which must match.
type selector struct {
	Connector pattern `toml:"connector,omitempty"`
	Card      pattern `toml:"card,omitempty"`
	Driver    pattern `toml:"driver,omitempty"`
	Monitor   pattern `toml:"monitor,omitempty"`
}

func (s selector) matches(t Target) bool {
	prefix := ""
	if strings.HasPrefix(s.Connector.folded(), "card") {
		prefix = t.Card + "-"
	}
	connector := s.Connector.matches(prefix+t.Connector) || s.Connector.matches(prefix+drm.Key{Name: t.Connector}.GNOMEName())
	// lspci leaves out the PCI domain.
	card := s.Card.matches(t.Card) || s.Card.matches(t.BusAddress) || s.Card.matches(strings.TrimPrefix(t.BusAddress, "0000:"))
	return card && connector && s.Driver.matches(t.Driver) && s.Monitor.matches(t.Monitor)
}

// pattern is a name in any letter case, in which * stands for any text. A
// pattern that was left out matches all; any other needs a name to match.
type pattern string

func (p pattern) folded() string { return strings.ToLower(strings.TrimSpace(string(p))) }

func (p pattern) matches(name string) bool {
	if p == "" || name == "" {
		return p == ""
	}
	pieces := strings.Split(p.folded(), "*")
	rest, ok := strings.CutPrefix(strings.ToLower(name), pieces[0])
	if len(pieces) == 1 {
		return ok && rest == ""
	}
	for _, piece := range pieces[1 : len(pieces)-1] {
		var found bool
		_, rest, found = strings.Cut(rest, piece)
		ok = ok && found
	}
	return ok && strings.HasSuffix(rest, pieces[len(pieces)-1])
}
