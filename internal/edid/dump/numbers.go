package dump

import (
	"iter"
	"slices"
	"strings"
)

const (
	// mostLinesBetween is the most lines of other text between two rows.
	mostLinesBetween = 64
	// readLimit is enough bytes to tell that there are too many.
	readLimit = maxBytes + blockSize
)

// readNumbers reads a dump in each layout of each notation, until one is sound.
// Only the first notation's readings count if none is.
func (s *source) readNumbers(at int, matching []notation) (usual []reading) {
	for i, n := range matching {
		d := s.dumpAt(at, n)
		var readings []reading
		for _, l := range layouts(d.first) {
			r := d.read(l)
			if readings = append(readings, r); r.sound() && r.regular && r.evenRows && r.whole() {
				return readings
			}
		}
		if slices.ContainsFunc(readings, reading.sound) {
			return readings
		}
		if i == 0 {
			usual = readings
		}
		if slices.ContainsFunc(usual, func(r reading) bool { return r.trusted() && r.whole() }) {
			break
		}
	}
	return usual
}

// numberDump is the text from the start of an EDID on, in one notation.
type numberDump struct {
	*source
	notation    notation
	first       row
	widestSpace int
	// lines holds the lines after the first that were split into words so far.
	lines []*line
}

func (s *source) dumpAt(at int, n notation) *numberDump {
	d := &numberDump{source: s, notation: n, widestSpace: 4}
	first := &line{at: at - len(lineUpTo(s.text, at)), header: -1}
	first.words = slices.Collect(wordsOf(s.text[:at], first.at))
	prefixEnd, prefixWords := first.at, len(first.words)
	if prefixWords > 0 {
		prefixEnd = first.words[prefixWords-1].end()
	}
	first.digits = make([]string, prefixWords)
	end, count := at, 0
	for w := range wordsOf(s.text, at) {
		digits := n(w)
		if count > 0 && (digits == "" || !w.joined() || strings.Contains(w.before, "\n") || count > 2*readLimit || d.startsAnother(w, count)) {
			break
		}
		if count > 0 && count%(2*blockSize) == 0 && len(digits) < len(headerDigits) && len(digits) != len(first.digits[prefixWords]) {
			break // some other number
		}
		if digits == "" { // the header is followed by something that is not hex
			digits = w.text[:len(w.text)-len(strings.TrimLeft(w.text, "0123456789abcdefABCDEF"))]
			w.text = digits
		}
		first.words, first.digits, end = append(first.words, w), append(first.digits, digits), w.end()
		if count > 0 {
			d.widestSpace = max(d.widestSpace, first.spaceBefore(len(first.words)-1))
		}
		count += len(digits)
	}
	first.words[prefixWords].before = s.text[prefixEnd:at]
	rest, _ := restOfLine(s.text, end)
	first.text = s.text[first.at : end+len(rest)]
	d.first = first.numbersFrom(prefixWords, 0, d.widestSpace)
	s.work += end - at + len(first.text)/8 // the text around the row is only skimmed
	return d
}

// startsAnother reports whether a word, which follows count digits on the first line, starts the next EDID.
func (d *numberDump) startsAnother(w word, count int) bool {
	if count%(2*blockSize) != 0 && len(w.text) < 2*blockSize {
		return false
	}
	_, ok := d.startIn(w)
	return ok
}

// following returns the lines after the first that are not empty.
func (d *numberDump) following() iter.Seq[*line] {
	return func(yield func(*line) bool) {
		last := d.first.endsAt()
		for _, l := range d.lines {
			if last = l.at; !yield(l) {
				return
			}
		}
		for at, text := range linesAfter(d.text, last) {
			d.work += len(text) + 1
			l := &line{at: at, text: text, words: slices.Collect(wordsOf(d.text[:at+len(text)], at)), header: -1}
			if len(l.words) == 0 && !l.isRepeatMark() {
				continue
			}
			for i, w := range l.words {
				if l.digits = append(l.digits, d.notation(w)); l.header < 0 {
					if _, ok := d.startIn(w); ok {
						l.header = i
					}
				}
			}
			if d.lines = append(d.lines, l); !yield(l) {
				return
			}
		}
	}
}

// rowOn returns the data that a layout finds on a line.
func (d *numberDump) rowOn(l *line, guess layout) (row, bool) {
	if len(l.words) == 0 {
		return row{}, false
	}
	first := guess.firstWord(l)
	if first < 0 {
		return row{}, false
	}
	if guess.width == 0 {
		r := l.numbersFrom(first, 0, longestLine)
		return r, r.hex != "" && r.endsLine()
	}
	r := l.numbersFrom(first, guess.width, d.widestSpace)
	return r, r.hex != "" && (len(r.hex) == guess.width || r.endsLine() || l.spaceBefore(r.end) > d.widestSpace)
}

// dataOn counts the digits of a line's longest run of words that look like the dump's own.
func (d *numberDump) dataOn(l *line) int {
	size := len(d.first.digits[d.first.first])
	longest, run := 0, 0
	for i, w := range l.words {
		digits := len(l.digits[i])
		if !w.joined() {
			run = 0
		}
		if count := countHexDigits(w.text); size >= len(headerDigits) && count >= min(size, 24) {
			run += count
		} else if digits == size {
			run += digits
		} else {
			run = 0
		}
		longest = max(longest, run)
	}
	if longest < min(len(headerDigits), len(d.first.hex)) {
		return 0
	}
	return longest
}

// noteUnread looks for data after the end of a reading that lacks some.
func (d *numberDump) noteUnread(g *gathered) {
	if g.complete() {
		if g.holds() {
			g.unread = 0 // the lines between the rows were something else
		}
		// One wrong reading in 256 has a good checksum, and gives itself away by what it leaves over.
		if g.regular && (hasVersion(g.data) || !hasHeader(g.data)) {
			return
		}
	}
	rest, _ := restOfLine(d.text, g.end)
	next, _ := d.nextStart(g.end, g.end+len(rest))
	rest = d.text[g.end:next.at]
	unread, from, count := 0, 0, 0
	if countHexDigits(rest) >= blockSize || !g.atBlockEnd() && countHexDigits(rest) >= 2*len(headerDigits) {
		unread, from = countHexDigits(rest), g.end
	}
	for l := range d.following() {
		if l.at < g.end {
			continue
		}
		if count++; l.header >= 0 || count > mostLinesBetween {
			break
		}
		digits := d.dataOn(l)
		if count == 1 && (l.isRepeatMark() || !g.atBlockEnd() && countHexDigits(l.text) >= len(d.first.hex)/2) {
			digits = blockSize
		}
		if unread += digits; from == 0 && digits > 0 {
			from = l.at
		}
	}
	if g.unread == 0 && (unread >= blockSize || !g.atBlockEnd()) {
		g.unread = from
	}
}
