package timing

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"displayd/internal/support/lazyregexp"
)

var (
	// wrapping is what a terminal, a chat or a mail puts around a line: colours, code fences, quote marks and drawn trees.
	wrapping = lazyregexp.New("(?m)\x1b\\[[0-9;]*m|^```\\w*\\s*$|^[ \\t>|\\x{2500}-\\x{257f}]+")
	// title is first lines without a digit, when more follows.
	title = lazyregexp.New(`^[^0-9]*\n`)
	// label is what a program prints before a mode: Xorg's log, then edid-decode, kscreen-doctor, sway, Hyprland and niri.
	label = lazyregexp.New(`^(?:\[[ \d.]+\] *)?(?:\([-=*!iew]{2}\) \w+\(\w+\): *)?(?:` +
		`\*?(?:driver|default|built-in) mode|switch to mode|output \S+ using initial mode|` +
		`(?:dtd|vic|hdmi vic|dmt|rid) +[\w@]+ *:|(?:dtd|ibm|apple) *:|(?:gtf|cvt) +:|` +
		`(?:modes: *)?\d+:|output\.[\w-]+\.mode\.|(?:current |available ?)?(?:modes?|resolution) *[:= ])?[ \t]*`)
	// namedFields are the size and rate in sway's JSON, which counts millihertz, and in Xorg's standard timings.
	namedFields = lazyregexp.New(`^[^x]*?(?:"width": *(\d+),\s*"height": *(\d+),\s*"refresh": *(\d+)(\d{3})\b|hsize: (\d+) +vsize (\d+) +refresh: (\d+))[^x]*$`)

	rateOrClock   = lazyregexp.New(`@\s*[\d.,]+|[\d.,]+\s*(?:[km]?hz|fps)\b|\b(?:rate|refresh)\W*\d+`)
	modelineRun   = lazyregexp.New(`(?:\s+\d+){8,}`)
	xrandrHeading = lazyregexp.New(`\bh: *width\b`)
)

var errSeveralModes = errors.New("this names more than one mode: give the one that is meant")

// isBare reports whether a text is as plain as "1920x1080@60", and so needs no pattern.
func isBare(text string) bool {
	return text != "" && strings.Trim(text, "0123456789x@.ip") == ""
}

// parsePasted reads lower-case text that may have been copied from another
// program. A rate or a clock in it is used, or the text is refused.
func parsePasted(text string) (Spec, error) {
	if isBare(text) {
		return parseListed(text)
	}
	text = strings.Map(plainSpace, text)
	text = strings.TrimSpace(wrapping().ReplaceAllString(text, ""))
	text = title().ReplaceAllString(text, "")
	if len(modelineRun().FindAllString(text, 2)) > 1 || len(xrandrHeading().FindAllString(text, 2)) > 1 {
		return Spec{}, errSeveralModes
	}
	if n := namedFields().FindStringSubmatch(text); n != nil && strings.Count(text, "refresh") == 1 {
		text = n[1] + n[5] + "x" + n[2] + n[6] + "@" + n[3] + n[7] + "." + n[4] + "0"
	}
	spec, err := parse(text)
	if err != nil || spec.fixed.Origin != "" || spec.size().RefreshHz != 0 {
		return spec, err
	}
	if unused := rateOrClock().FindString(text); unused != "" {
		return Spec{}, fmt.Errorf("%q does not stand where a rate is read: join it to the size, as in 1920x1080@60", unused)
	}
	return spec, nil
}

// plainSpace replaces the spaces and line ends of web pages and other systems.
func plainSpace(r rune) rune {
	switch {
	case r == '\r' || r == '\n':
		return '\n'
	case unicode.IsSpace(r):
		return ' '
	case unicode.Is(unicode.Cf, r): // a byte-order mark, or one of no width
		return -1
	default:
		return r
	}
}

func withoutLabel(text string) string {
	if isBare(text) {
		return text
	}
	return text[len(label().FindString(text)):]
}
