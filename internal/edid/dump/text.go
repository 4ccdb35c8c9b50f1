package dump

import (
	"bytes"
	"fmt"
	"strings"

	"displayd/internal/textfile"
)

// lines is the unread rest of a text. Copy it to look ahead.
type lines struct {
	rest   string
	number int // of the line read last
}

// next returns the next line without the space and mail quotes around it.
func (l *lines) next() (string, bool) {
	if l.rest == "" {
		return "", false
	}
	var line string
	line, l.rest, _ = strings.Cut(l.rest, "\n")
	l.number++
	return strings.TrimSpace(strings.TrimLeft(line, "> \t\ufeff")), true
}

// textScanner gathers runs of numbers from a text, and EDIDs from the runs.
type textScanner struct {
	lines
	comments commentStripper
	run      run
	label    string // for the next EDID
	gap      int    // lines of other text since the last run
	decoded  int    // bytes so far
	// inOldListing is set within the labelled hex that edid-decode printed before 2019.
	inOldListing bool

	found      []Found
	headerless []Found // the first run that is long enough, in case none has a header
}

func fromText(text string) ([]Found, error) {
	if strings.TrimSpace(text) == "" {
		return nil, ErrEmpty
	}
	s := textScanner{lines: lines{rest: cleanMarkup(text)}}
	for line, ok := s.next(); ok; line, ok = s.next() {
		if err := s.scan(line); err != nil {
			return nil, err
		}
	}
	if err := s.endRun(""); err != nil {
		return nil, err
	}
	switch {
	case len(s.found) > 0:
		return withoutRepeats(s.found), nil
	case len(s.headerless) > 0:
		return s.headerless, nil
	default:
		return nil, fmt.Errorf("%w: %s", ErrNotFound, whyNone(text))
	}
}

func (s *textScanner) scan(line string) error {
	if layout, ok := detectOffsetDump(line, s.lines, s.run.isOpen()); ok && !s.comments.open {
		return s.scanOffsetDump(layout, line)
	}
	line = s.comments.strip(line)
	if line == "" {
		s.inOldListing = false
		return nil
	}
	if _, numbers, ok := strings.Cut(line, ":"); ok && s.inOldListing {
		line = numbers
	}
	prefix, numbers := splitNumbers(line)
	if s.run.isOpen() && (numbers == "" || !s.run.continuedBy(prefix, numbers)) {
		if err := s.endRun(line); err != nil {
			return err
		}
	}
	if label := labelIn(line); label != "" {
		s.label = label
	}
	if numbers == "" {
		s.gap++
		s.inOldListing = line == "Extracted contents:"
		return nil
	}
	if !s.run.isOpen() && prefix != "" {
		s.gap++
	}
	s.run.add(prefix, numbers, s.number)
	return nil
}

func (s *textScanner) scanOffsetDump(layout offsetLayout, first string) error {
	if err := s.endRun(""); err != nil {
		return err
	}
	start := s.number
	data, err := layout.read(first, &s.lines)
	if err != nil && hasHeader(data) {
		return err
	}
	return s.accept(data, start)
}

// endRun turns the open run into bytes. next is the line that ended it.
func (s *textScanner) endRun(next string) error {
	if !s.run.isOpen() {
		return nil
	}
	data, halfByte := decodeNumbers(string(s.run.numbers))
	start := s.run.line
	s.run = run{numbers: s.run.numbers[:0]}
	if hasHeader(data) && len(data) <= maxBytes {
		if word, ok := typoIn(next); ok && lacksBlocks(data) {
			return fmt.Errorf("line %d: %q is not hex", s.number, word)
		}
		if next == "*" && lacksBlocks(data) {
			return fmt.Errorf("line %d: without offsets there is no telling how many rows '*' stands for (dump with -v)", s.number)
		}
		if halfByte && lacksBlocks(data) {
			return fmt.Errorf("the hex that starts on line %d has an odd number of digits: one is missing", start)
		}
	}
	return s.accept(data, start)
}

// accept takes bytes as a new EDID, as more of the last one, or not at all.
func (s *textScanner) accept(data []byte, line int) error {
	if s.decoded += len(data); s.decoded > MaxInput {
		return fmt.Errorf("%w: its '*' rows stand for more than %d MiB", textfile.ErrTooLarge, MaxInput>>20)
	}
	switch last := len(s.found) - 1; {
	case last >= 0 && continues(s.found[last].Bytes, data, s.gap):
		data = append(s.found[last].Bytes, data...)
		s.found[last].Bytes = data
	case hasHeader(data):
		s.found = append(s.found, Found{Bytes: data, Label: s.label, Line: line})
		s.label = ""
	default:
		if s.headerless == nil && len(data) >= blockSize && len(data) <= maxBytes {
			s.headerless = []Found{{Bytes: data, Label: s.label, Line: line}}
		}
		s.gap++
		return nil
	}
	s.gap = 0
	if len(data) > maxBytes {
		return ErrTooManyBlocks
	}
	return nil
}

// continues reports whether data, which follows edid after gap lines of text, belongs to it.
func continues(edid, data []byte, gap int) bool {
	if len(edid)%blockSize != 0 {
		return false
	}
	if hasHeader(data) {
		// An EEPROM read past its end starts over.
		return gap == 0 && bytes.HasPrefix(edid, data[:min(len(data), blockSize)])
	}
	const longestBlockTitle = 4
	return gap <= longestBlockTitle && len(data) >= blockSize && lacksBlocks(edid)
}

// withoutRepeats drops the copies that a log gains each time an output is probed.
func withoutRepeats(all []Found) []Found {
	type key struct{ label, bytes string }
	seen := map[key]bool{}
	kept := all[:0]
	for _, found := range all {
		if k := (key{found.Label, string(found.Bytes)}); !seen[k] {
			seen[k] = true
			kept = append(kept, found)
		}
	}
	return kept
}

func whyNone(text string) string {
	switch {
	case strings.Contains(text, "Block 0, Base EDID"):
		return "this edid-decode output lacks the hex dump that normally comes first"
	case strings.Contains(text, " connected ") && strings.Contains(text, "Screen "):
		return "this xrandr output has no EDID property (use xrandr --props)"
	default:
		return "the text has no hex that starts with the header 00 ff ff ff ff ff ff 00"
	}
}
