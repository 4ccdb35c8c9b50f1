package dump

import (
	"strings"
	"unicode"

	"displayd/internal/safetext"
)

// cleanMarkup removes what may stand between the numbers on one line: terminal
// colours, the block tags of Quantum Data XML, and a web page's hard spaces.
func cleanMarkup(text string) string {
	text = strings.ReplaceAll(text, "\u00a0", " ")
	if !strings.ContainsAny(text, "<\x1b") {
		return text
	}
	var clean strings.Builder
	for {
		i := strings.IndexAny(text, "<\x1b")
		if i < 0 {
			return clean.String() + text
		}
		clean.WriteString(text[:i])
		length := markupLength(text[i:min(len(text), i+24)])
		if length == 0 {
			clean.WriteByte(text[i])
			length = 1
		}
		text = text[i+length:]
	}
}

func markupLength(text string) int {
	if strings.HasPrefix(text, "\x1b[") {
		return strings.IndexAny(text, "mK") + 1
	}
	const tag = "block"
	if name := strings.TrimLeft(text, "</"); len(name) > len(tag) && strings.EqualFold(name[:len(tag)], tag) {
		return strings.IndexByte(text, '>') + 1
	}
	return 0
}

// commentStripper removes the comments of C and of shell scripts, line by line.
type commentStripper struct{ open bool }

func (c *commentStripper) strip(line string) string {
	if !c.open && !strings.ContainsAny(line, "/#") {
		return line
	}
	var kept strings.Builder
	for i := 0; i < len(line); i++ {
		rest := line[i:]
		// A mark inside a word is part of a path, as in drm/*/edid.
		apart := i == 0 || strings.IndexByte(" \t,;{}", line[i-1]) >= 0 || i > 3 && line[i-3] == 'x'
		switch {
		case c.open:
			if strings.HasPrefix(rest, "*/") {
				c.open = false
				i++
			}
		case apart && strings.HasPrefix(rest, "/*"):
			c.open = true
			kept.WriteByte(' ')
			i++
		case apart && (rest[0] == '#' || strings.HasPrefix(rest, "//")):
			return strings.TrimSpace(kept.String())
		default:
			kept.WriteByte(line[i])
		}
	}
	return strings.TrimSpace(kept.String())
}

// splitNumbers parts a line into the numbers that end it and whatever leads up
// to them, such as a log's time stamp. After a lead, a few digits are just text.
func splitNumbers(line string) (prefix, numbers string) {
	line, _, _ = strings.Cut(line, "</")
	line = strings.TrimRight(line, " \t,;\\\"'`)]}>")
	start := len(line)
	for start > 0 && inNumbers(line, start-1) {
		start--
	}
	if start > 0 && isLetter(line[start-1]) {
		for start < len(line) && !isSeparator(rune(line[start])) {
			start++ // the end of a word such as "EDID"
		}
	}
	prefix, numbers = line[:start], strings.TrimSpace(line[start:])
	if prefix != "" {
		numbers = strings.TrimPrefix(numbers, "BAD ") // the kernel's verdict on a block
	}
	digits := countHexDigits(numbers)
	opensArray := strings.HasSuffix(prefix, "{") || strings.HasSuffix(prefix, "[")
	if digits == 0 || prefix != "" && digits < 2*len(header) && !opensArray {
		return line, ""
	}
	return prefix, numbers
}

// inNumbers reports whether line[i] can be part of a list of numbers.
func inNumbers(line string, i int) bool {
	switch c := line[i]; c {
	case ' ', '\t', ',', '"', '\'', '\\':
		return true
	case 'x', 'X':
		return i > 0 && (line[i-1] == '0' || line[i-1] == '\\')
	case ':', '-':
		return i >= 2 && i+2 < len(line) && countHexDigits(line[i-2:i+3]) == 4 && (i == 2 || !isLetter(line[i-3]))
	default:
		return isHexDigit(c)
	}
}

func isSeparator(r rune) bool { return r < 0x80 && strings.IndexByte(" \t,\"'\\:-", byte(r)) >= 0 }

func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }

func isHexDigit(c byte) bool { return c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'f' }

func countHexDigits(text string) int {
	count := 0
	for i := range len(text) {
		if isHexDigit(text[i]) {
			count++
		}
	}
	return count
}

// typoIn returns the bad word of a line that is hex but for a slip or two.
func typoIn(line string) (string, bool) {
	bad, slips := "", 0
	for word := range strings.FieldsFuncSeq(line, isSeparator) {
		digits, _ := cutHexPrefix(word)
		if wrong := len(digits) - countHexDigits(digits); wrong > 0 {
			bad, slips = word, slips+wrong
		}
	}
	return bad[:min(len(bad), 64)], slips > 0 && slips <= 2 && countHexDigits(line) >= 2*len(header)
}

// labelIn returns the name that a line gives to the EDID after it, or "".
func labelIn(line string) string {
	const longest = 64
	var label string
	if name, state, _ := strings.Cut(line, " "); strings.HasPrefix(state, "connected") ||
		strings.HasPrefix(state, "disconnected") || strings.HasPrefix(state, "unknown connection") {
		label = name // xrandr
	} else if _, name, ok := strings.Cut(line, "EDID for output "); ok {
		label, _, _ = strings.Cut(name, " ") // Xorg
	} else if _, name, ok := strings.Cut(line, "EDID for "); ok && !strings.Contains(line, "End of") {
		label = strings.Trim(name, " -:") // NVIDIA's Xorg driver
	} else if declaration, _, ok := strings.Cut(line, "["); ok && strings.Contains(line, "] = ") || strings.HasSuffix(line, "] =") {
		label = declaration[strings.LastIndexFunc(declaration, unicode.IsSpace)+1:] // a C array
	}
	return safetext.Line(strings.TrimRight(label[:min(len(label), longest)], "\x00"))
}
