package dump

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"displayd/internal/support/lazyregexp"
	"displayd/internal/support/safetext"
)

// connectorPattern has the names that Linux, X11 drivers and NVIDIA's give.
const connectorPattern = `(?:card\d+-)?(?:(?:eDP|DP|DisplayPort|HDMI|DVI|VGA|LVDS|DSI|DPI|DFP|CRT|SPI|USB|TV|DIN|SVIDEO|Composite|Component|Virtual|Unknown|None)` +
	`(?:-[ABDI])?(?:-\d+)+(?:\.\d+)*|(?:eDP|DP|HDMI|VGA|LVDS)\d(?:-\d+)*)`

var (
	connectorName = lazyregexp.New(`(?:^|[^A-Za-z0-9])(` + connectorPattern + `)(?:$|[^A-Za-z0-9.]|\.\D)`)

	// headings name the output that the lines after them are about.
	headings = []struct {
		hint    string // spares most lines the pattern
		pattern func() *regexp.Regexp
	}{
		{"connect", lazyregexp.New(`^[> \t]*(\S+) (?:connected|disconnected|unknown connection)\b`)}, // xrandr
		{"connect", lazyregexp.New(`^[> \t]*\d+\s+\d+\s+(?:connected|disconnected)\s+(\S+)`)},        // modetest
		{"connector", lazyregexp.New(`DRM[ _]connector:\s+(\S+)`)},                                   // ddcutil
		{"EDID for output ", lazyregexp.New(`EDID for output (\S+)`)},                                // Xorg
		{"EDID for ", lazyregexp.New(`-- EDID for ([^\n]*?)[ :-]*$`)},                                // NVIDIA's driver, but not its "End of"
		{"EDID", lazyregexp.New(`(` + connectorPattern + `)[:\]] EDID is invalid`)},                  // Linux
		{"EDID", lazyregexp.New(`EDID read for display device (.+) is invalid`)},                     // NVIDIA's driver
		{`\DISPLAY\`, lazyregexp.New(`\\DISPLAY\\(\w+)\\`)},                                          // the Windows registry
	}

	cArray = lazyregexp.New(`(?m)(\w+)\s*\[\w*\](?:\[\w*\])?\s*=\s*(?:\{|$)`)
	// keyBefore matches an output's name before its EDID, as autorandr and Nix have it.
	keyBefore = lazyregexp.New(`^[> \t]*"?([A-Za-z][\w.-]*)"?(?:\s+|\s*=\s*")$`)
	// verdictAfter matches the line with which Linux ended its dump in old releases.
	verdictAfter = lazyregexp.New(`(` + connectorPattern + `): EDID (?:block \d+ )?invalid`)
)

// labelOf names an EDID by the text between it and its neighbours.
func labelOf(before, after string, oneLine bool) string {
	const longest = 64
	label := findLabel(before, after[:min(len(after), longestLine/4)], oneLine)
	label = strings.ReplaceAll(label, string(filler), "")
	return safetext.Line(strings.TrimRight(label[:min(len(label), longest)], "\x00"))
}

func findLabel(before, after string, oneLine bool) string {
	lead := lineUpTo(before, len(before))
	inObject := before[strings.LastIndexByte(before, '}')+1:]
	if name := lastConnector(lineUpTo(inObject, len(inObject))); name != "" {
		return name
	}
	for _, line := range strings.SplitN(after, "\n", 4)[:min(3, strings.Count(after, "\n")+1)] {
		if match := verdictAfter().FindStringSubmatch(line); match != nil {
			return match[1]
		}
	}
	key := ""
	if match := keyBefore().FindStringSubmatch(lead); match != nil && oneLine && !strings.Contains(strings.ToLower(match[1]), "edid") {
		key = match[1]
	}
	if key != "" && !strings.Contains(lead, "=") {
		return key
	}
	if arrays := cArray().FindAllStringSubmatch(inObject[max(0, len(inObject)-longestLine/4):], -1); len(arrays) > 0 {
		return arrays[len(arrays)-1][1]
	}
	if name := lastHeading(before); name != "" {
		return name
	}
	if name := connectorAbove(inObject); name != "" {
		return name
	}
	return cmp.Or(connectorAfter(after, strings.Contains(inObject, "{")), key)
}

func lastConnector(line string) string {
	matches := connectorName().FindAllStringSubmatch(line, -1)
	if len(matches) == 0 {
		return ""
	}
	return matches[len(matches)-1][1]
}

func lastHeading(text string) string {
	for end := len(text); end > 0; {
		line := lineUpTo(text, end)
		for _, heading := range headings {
			if strings.Contains(line, heading.hint) {
				if match := heading.pattern().FindStringSubmatch(strings.ReplaceAll(line, string(filler), "")); match != nil {
					return match[1]
				}
			}
		}
		end -= len(line) + 1
	}
	return ""
}

// connectorAbove finds a name in a title, a command or a key just above an EDID. A
// long line that is not about an EDID may be a log's, and about another connector.
func connectorAbove(text string) string {
	const mostLines, mostTitleWords = 12, 5
	for end, count := len(text), 0; end > 0 && count < mostLines; count++ {
		line := lineUpTo(text, end)
		aboutEDID := strings.Contains(strings.ToLower(line), "edid")
		if (aboutEDID || len(strings.Fields(line)) <= mostTitleWords) && !verdictAfter().MatchString(line) {
			names := connectorName().FindAllStringSubmatch(line, -1)
			if slices.ContainsFunc(names, func(name []string) bool { return name[1] != names[0][1] }) {
				return ""
			}
			if len(names) > 0 {
				return names[0][1]
			}
		}
		if aboutEDID && strings.HasPrefix(strings.TrimSpace(line), "- ") {
			return "" // what is above belongs to another item of a YAML list
		}
		end -= len(line) + 1
	}
	return ""
}

// connectorAfter finds a name on the rest of an EDID's line, or of its JSON object.
func connectorAfter(text string, inObject bool) string {
	end := strings.IndexAny(text, "\n{}")
	if inObject {
		if end = strings.IndexAny(text, "{}"); end >= 0 && text[end] == '{' {
			return ""
		}
	}
	if end < 0 {
		return ""
	}
	return lastConnector(text[:end])
}
