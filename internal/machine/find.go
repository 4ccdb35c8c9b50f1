package machine

import (
	"slices"
	"strings"

	"displayd/internal/kernel/drm"
)

// Find returns the index of the connector that a person means. X's name counts where no connector has it as its own.
func Find(connectors []*Connector, name string) (int, error) {
	keys := make([]drm.Key, len(connectors))
	for i := range connectors {
		keys[i] = connectors[i].Key
	}
	inX := slices.IndexFunc(connectors, func(c *Connector) bool { return name != "" && strings.EqualFold(c.Properties.XName, name) })
	key, err := drm.Find(keys, name)
	if err != nil && inX >= 0 {
		return inX, nil
	}
	return slices.Index(keys, key), err
}
