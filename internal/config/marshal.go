package config

import "github.com/pelletier/go-toml/v2"

// Rewrite says what to change while a config is written out again.
type Rewrite struct {
	// Monitor returns the patterns to put for one. Its table is repeated for each.
	Monitor func(pattern string) []string
	// Name returns the pattern to put for a connector, card or driver.
	Name func(pattern string) string
	// File returns the path to put for a Replacement's.
	File func(path string) string
}

// Marshal writes the settings as a config file, with no comments.
func (c *Config) Marshal(rewrite Rewrite) ([]byte, error) {
	out := c.source
	out.Limits, out.Replacements = nil, nil
	for _, table := range c.source.Limits {
		for _, table.selector = range table.rewritten(rewrite) {
			out.Limits = append(out.Limits, table)
		}
	}
	for _, table := range c.source.Replacements {
		table.File = rewrite.File(table.File)
		for _, table.selector = range table.rewritten(rewrite) {
			out.Replacements = append(out.Replacements, table)
		}
	}
	return toml.Marshal(out)
}

func (s selector) rewritten(rewrite Rewrite) []selector {
	for _, name := range []*pattern{&s.Connector, &s.Card, &s.Driver} {
		if *name != "" {
			*name = pattern(rewrite.Name(string(*name)))
		}
	}
	if s.Monitor == "" {
		return []selector{s}
	}
	var all []selector
	for _, monitor := range rewrite.Monitor(string(s.Monitor)) {
		s.Monitor = pattern(monitor)
		all = append(all, s)
	}
	return all
}

// Replacements returns every replacement EDID, whether or not it applies to a connector now.
func (c *Config) Replacements() []Replacement {
	all := make([]Replacement, len(c.replacements))
	for i, rule := range c.replacements {
		all[i] = rule.Replacement
	}
	return all
}

// Matches tells whether the value of a key such as monitor picks out a name.
func Matches(value, name string) bool { return pattern(value).matches(name) }
