package capture

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"displayd/internal/config"
	"displayd/internal/edid"
	"displayd/internal/support/lazyregexp"
)

// addConfig saves the settings, and of each file that they name only the EDID in it.
func (c *collector) addConfig(settings *config.Config) error {
	saved := map[string]string{}
	for _, replacement := range settings.Replacements() {
		if saved[replacement.Path] != "" {
			continue
		}
		place := c.serials.replaceInText(replacement.Path)
		if !c.mayKeep(place) {
			place = c.freePlace()
		}
		saved[replacement.Path] = place
		c.add(entry{path: place, data: c.serials.replaceInEDID(replacement.Data)})
	}
	text, err := settings.Marshal(config.Rewrite{
		Monitor: c.monitorPatterns, Name: c.namePattern, File: func(file string) string { return saved[file] },
	})
	if len(text) > 0 {
		c.add(entry{path: config.DefaultPath, data: text})
	}
	return err
}

// edidFolders are where a system keeps EDIDs. Any other path may hold a person's name.
var edidFolders = []string{path.Dir(config.DefaultPath), "/lib/firmware/edid", "/usr/lib/firmware/edid"}

// mayBeSerial finds a run of digits in a file's name, which may be the serial of a monitor that is not here.
var mayBeSerial = lazyregexp.New(`(\d\D?){4}`)

// mayKeep tells whether a replacement EDID can keep its path, which answers show.
func (c *collector) mayKeep(place string) bool {
	return slices.Contains(edidFolders, path.Dir(place)) && place == path.Clean(place) && c.isFree(place) &&
		(!c.SerialsReplaced || !mayBeSerial().MatchString(place))
}

func (c *collector) isFree(place string) bool {
	return place != config.DefaultPath && !slices.Contains(c.Paths(), place[1:])
}

func (c *collector) freePlace() string {
	for n := 1; ; n++ {
		if place := fmt.Sprintf("%s/replacement-%d.bin", edidFolders[0], n); c.isFree(place) {
			return place
		}
	}
}

// plainName matches what the kernel calls connectors and cards.
var plainName = lazyregexp.New(`(?i)^\s*((card\d{0,2}|e?DP|HDMI|DVI|VGA|LVDS|DSI|DPI|USB|Virtual|Unknown|[ABDI]|\d{1,2})?([-*]+|$))+\s*$`)

// namePattern hides a connector, card or driver key that matches nothing and is no such name: people type identities there.
func (c *collector) namePattern(pattern string) string {
	if plainName().MatchString(pattern) || slices.ContainsFunc(c.names, func(name string) bool { return config.Matches(pattern, name) }) {
		return pattern
	}
	return "matches-nothing"
}

// identityChange is a monitor's identity before and after its serials were replaced.
type identityChange struct{ before, after string }

func identityChanges(edids [][]byte, serials *standIns) []identityChange {
	var changes []identityChange
	for _, data := range edids {
		before, err := edid.Decode(data)
		after, afterErr := edid.Decode(serials.replaceInEDID(data))
		if err == nil && afterErr == nil {
			changes = append(changes, identityChange{before.Identity().ID, after.Identity().ID})
		}
	}
	return changes
}

// makerAndModel is the start of a pattern that cannot hold a serial.
var makerAndModel = lazyregexp.New(`^\s*[A-Za-z]{3}-[^-*]*`)

// monitorPatterns returns patterns with no real serial that together match the monitors that one did.
func (c *collector) monitorPatterns(pattern string) []string {
	if !c.SerialsReplaced {
		return []string{pattern}
	}
	var matched []string
	for _, identity := range c.identities {
		if config.Matches(pattern, identity.before) {
			matched = append(matched, identity.after)
		}
	}
	standIn := pattern
	if len(matched) == 0 { // it may name the serial of a monitor that is not plugged in
		start := makerAndModel().FindString(pattern)
		standIn = start + string(c.serials.scramble([]byte(pattern[len(start):]), false))
	}
	differs := func(identity identityChange) bool {
		return config.Matches(standIn, identity.after) != config.Matches(pattern, identity.before)
	}
	switch {
	case !slices.ContainsFunc(c.identities, differs):
		return []string{standIn}
	case len(matched) == 0:
		return []string{"a monitor that is not plugged in"}
	}
	slices.SortFunc(matched, func(a, b string) int { return strings.Compare(strings.ToLower(a), strings.ToLower(b)) })
	return slices.CompactFunc(matched, strings.EqualFold)
}
