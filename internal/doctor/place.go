package doctor

import "cmp"

// Place names what the finding is about: a connector, a card, or "this machine".
func (f Finding) Place() string { return cmp.Or(f.Connector, f.Card, "this machine") }
