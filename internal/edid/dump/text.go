package dump

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// These bound the reading of a text that is made to be read over and over.
const (
	maxWork      = 16 * MaxInput
	mostFailures = 4096
)

var errTooTangled = errors.New("the text has too many headers that lead to no EDID, or too many '*' rows")

// located is an EDID with its place in the text.
type located struct {
	Found
	at, end int
	// weak is set for what counts only in a text that has nothing better: a lone header, or hex with none.
	weak bool
}

func (l located) isWhole() bool { return len(l.Bytes) >= blockSize }

func fromText(text string) ([]Found, error) {
	if strings.TrimSpace(text) == "" {
		return nil, ErrEmpty
	}
	s := &scanner{source: source{raw: text, text: withoutMarkup(text)}}
	for from := 0; from < len(text); {
		next, ok := s.nextStart(from, len(text))
		s.scanWithoutHeader(from, next.at)
		if !ok {
			break
		}
		from = s.take(next)
		if !s.found[len(s.found)-1].isWhole() {
			s.work += maxWork / mostFailures
		}
		if s.work > maxWork {
			return nil, errTooTangled
		}
	}
	return s.result()
}

// scanner gathers the EDIDs of a text.
type scanner struct {
	source
	found []located
	// newlines counts those before the position counted.
	counted, newlines int
}

func (s *scanner) lineAt(at int) int {
	if at >= s.counted {
		s.newlines += strings.Count(s.raw[s.counted:at], "\n")
	} else {
		s.newlines -= strings.Count(s.raw[at:s.counted], "\n")
	}
	s.counted = at
	return s.newlines + 1
}

// take reads the EDID at a start, and returns where to search on.
func (s *scanner) take(from start) int {
	best, fault := judge(s.text, from.at, from.readings())
	end := max(best.end, from.at+1)
	if fault == nil {
		s.keep(from.at, best, len(best.data) <= len(header) || !hasHeader(best.data))
		return end
	}
	after := strings.TrimLeft(s.text[end:min(len(s.text), end+blockSize)], separators)
	loneHeader := len(best.data) <= len(header) && strings.IndexAny(after, "}])*") == 0
	// What was not understood may have run into the next EDID.
	if next, ok := s.nextStart(min(end, from.at+2*len(headerDigits)), end); ok && len(best.data) <= maxBytes && !best.addressed {
		end = next.at
	}
	err := fmt.Errorf("line %d: %s", s.lineAt(fault.at), fault.message)
	if len(best.data) > maxBytes {
		err = ErrTooManyBlocks
	}
	s.work += 16 * len(best.data)
	s.found = append(s.found, located{Found: Found{Line: s.lineAt(from.at), Err: err}, at: from.at, end: end, weak: loneHeader})
	return end
}

func (s *scanner) keep(at int, r reading, weak bool) {
	s.work += 16 * len(r.data)
	for _, data := range split(r.data) {
		found := Found{Bytes: slices.Clip(data), Line: s.lineAt(at), Doubt: doubtAbout(data, r.addressed)}
		s.found = append(s.found, located{found, at, r.end, weak})
		at = r.end
	}
}

// scanWithoutHeader looks between two positions for EDIDs whose header is damaged.
func (s *scanner) scanWithoutHeader(from, to int) {
	within := source{raw: s.raw[:to], text: s.text[:to]}
	if from > 0 {
		rest, _ := restOfLine(within.text, from)
		from += len(rest) + 1
	}
	for from < to && within.work <= maxWork {
		line, _, _ := strings.Cut(within.text[from:], "\n")
		if next, ok := within.startWithoutHeader(from, line[:min(len(line), longestLine)]); ok {
			best, fault := judge(within.text, next.at, next.readings())
			likely := hasHeader(best.data) && hasVersion(best.data)
			if fault == nil && (best.whole() || likely) {
				s.keep(next.at, best, !likely && !resemblesBaseBlock(best.data))
			} else if likely {
				err := fmt.Errorf("line %d: this EDID has a damaged header, and the rest of it could not be read", s.lineAt(next.at))
				s.found = append(s.found, located{Found: Found{Line: s.lineAt(next.at), Err: err}, at: next.at, end: best.end})
			}
			if len(best.data) >= blockSize && best.end > from+len(line) {
				from = best.end
				line, _ = restOfLine(within.text, from)
			}
		}
		from += len(line) + 1
	}
	s.work += within.work
}

// resemblesBaseBlock looks for the version and a plausible year, which survive the loss of a header.
func resemblesBaseBlock(data []byte) bool {
	const atYear, atRevision = 17, 19
	return len(data)%blockSize == 0 && hasVersion(data) && data[atRevision] >= 1 && data[atRevision] <= 4 && data[atYear] > 1 && data[atYear] < 64
}

func (s *scanner) result() ([]Found, error) {
	if len(s.found) == 0 {
		return nil, fmt.Errorf("%w: %s", ErrNotFound, whyNone(s.raw))
	}
	first := s.found[0]
	if s.found = slices.DeleteFunc(s.found, func(l located) bool { return l.weak }); len(s.found) == 0 {
		s.found = append(s.found, first)
	}
	all := make([]Found, len(s.found))
	for i, one := range s.found {
		from, to := 0, len(s.text)
		if i > 0 {
			from = min(s.found[i-1].end, one.at)
			// The rest of that EDID's line is its own.
			if rest, _ := restOfLine(s.text, from); from+len(rest) < one.at {
				from += len(rest)
			}
		}
		if i+1 < len(s.found) {
			to = max(s.found[i+1].at, one.end)
		}
		all[i] = one.Found
		if one.at < one.end {
			all[i].Label = labelOf(s.text[from:one.at], s.text[one.end:to], !strings.Contains(s.text[one.at:one.end], "\n"))
		}
	}
	if !slices.ContainsFunc(all, func(one Found) bool { return one.Err == nil }) {
		return nil, all[0].Err
	}
	return withoutRepeats(all), nil
}

// withoutRepeats drops the copies that a log gains each time an output is probed.
func withoutRepeats(all []Found) []Found {
	type key struct{ label, bytes string }
	seen := map[key]bool{}
	for _, found := range all {
		if found.Label != "" {
			seen[key{"", string(found.Bytes)}] = true // a copy with no name adds nothing
		}
	}
	kept := all[:0]
	for _, found := range all {
		if last := len(kept) - 1; last >= 0 && found.Label == "" && len(found.Bytes) >= blockSize &&
			len(kept[last].Bytes) > blockSize && bytes.Contains(kept[last].Bytes[blockSize:], found.Bytes) {
			continue // edid-decode prints a block again if it is a copy of the first
		}
		if k := (key{found.Label, string(found.Bytes)}); !seen[k] || found.Err != nil {
			seen[k] = true
			kept = append(kept, found)
		}
	}
	return kept
}

func whyNone(text string) string {
	switch form := FormOf(text); {
	case strings.Contains(text, "Block 0, Base EDID"):
		return "this edid-decode output lacks the hex dump that normally comes first"
	case strings.Contains(text, "{0, 255, 255, 255"):
		return "PowerShell has shortened the list of bytes (pipe it to Format-Hex)"
	case strings.Contains(text, "EDID synopsis"):
		return "this ddcutil output has no hex dump (use ddcutil detect --verbose)"
	case form != "":
		return "this is " + form + ", which has no EDID (use 'xrandr --props' on X11, or copy /sys/class/drm/CONNECTOR/edid)"
	default:
		return "the text has no hex, decimal or base64 that starts with the header 00 ff ff ff ff ff ff 00"
	}
}
