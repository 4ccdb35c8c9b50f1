package dump

import (
	"slices"
	"strings"
)

// line is one line of text, read in some notation.
type line struct {
	at    int
	text  string
	words []word
	// digits holds each word as hex digits, or "" if it is no number.
	digits []string
	// header is the index of the word in which an EDID starts, or -1.
	header int
}

// row is the data on a line: the words from first up to end.
type row struct {
	*line
	first, end int
	hex        string
}

// numbersFrom returns the row that starts at a word and has at most width digits, if width is not 0.
// It ends at a run of more than widestSpace spaces, which parts a short row from a text column.
func (l *line) numbersFrom(first, width, widestSpace int) row {
	var hex strings.Builder
	end := first
	for ; end < len(l.words) && l.digits[end] != ""; end++ {
		if end > first && (!l.words[end].joined() || l.spaceBefore(end) > widestSpace) || width > 0 && hex.Len()+len(l.digits[end]) > width {
			break
		}
		hex.WriteString(l.digits[end])
	}
	return row{l, first, end, hex.String()}
}

func (l *line) spaceBefore(i int) int {
	if before := l.words[i].before; !strings.Contains(before, "/*") {
		return strings.Count(before, " ")
	}
	return 1
}

// hasOneWordSize is false for a row that has taken in a label or lost a digit.
func (r row) hasOneWordSize() bool {
	sizes := r.digits[r.first:r.end]
	return !slices.ContainsFunc(sizes, func(digits string) bool { return len(digits) != len(sizes[0]) && len(digits) < len(headerDigits) })
}

func (r row) endsAt() int { return r.words[r.end-1].end() }

// suffix returns the rest of the line.
func (r row) suffix() string { return r.text[r.endsAt()-r.at:] }

// endsLine reports whether the row is followed by no more than punctuation or a comment.
func (r row) endsLine() bool {
	if r.end == len(r.words) {
		return true
	}
	return strings.IndexAny(strings.TrimLeft(r.words[r.end].before, " \t,\\"+string(filler)), "#/;}])>\"'`") == 0
}

// shape is what stays the same in the prefixes of a log's lines.
type shape struct {
	words     int
	letters   string
	commented bool
}

func (r row) shape() shape {
	var letters []byte
	for _, w := range r.words[:r.first] {
		if w.text == "GOOD" || w.text == "ZERO" { // the kernel's verdicts, beside BAD
			continue
		}
		for i := range len(w.text) {
			if !isHexDigit(w.text[i]) {
				letters = append(letters, w.text[i])
			}
		}
	}
	lead := strings.TrimSpace(r.text[:r.words[0].at-r.at])
	commented := strings.HasPrefix(lead, "#") || strings.HasPrefix(lead, "//") || strings.HasPrefix(lead, ";") || lead == "/*"
	return shape{r.first, string(letters), commented}
}

// layout is a guess at where the data is on the lines after the first.
type layout struct {
	// firstWord returns the index of the word at which a line's data would start, or -1.
	firstWord func(l *line) int
	// width is the digits of a full row, or 0 if rows are of any length.
	width int
	// adjacent is set where no other text may stand between rows.
	adjacent bool
}

// layouts returns the guesses for a dump that starts with a given row.
func layouts(first row) (all []layout) {
	prefix := first.shape()
	likeFirst := func(l *line) int {
		if first.first < len(l.words) && (row{line: l, first: first.first}).shape() == prefix {
			return first.first
		}
		return -1
	}
	bare := func(l *line) int {
		if (row{line: l}).shape().commented && !prefix.commented {
			return -1
		}
		return 0
	}
	for _, width := range widths(first) {
		all = append(all, layout{firstWord: likeFirst, width: width}, layout{firstWord: bare, width: width})
		if width >= len(headerDigits) {
			all = append(all, layout{firstWord: func(l *line) int { return l.lastRowOf(width, len(first.digits[first.first])) }, width: width})
		}
	}
	all = append(all, layout{firstWord: likeFirst}, layout{firstWord: bare})
	if prefix.letters != "" {
		// Each block has a label, and goes on over bare lines, as in a .reg file.
		all = append(all, layout{firstWord: func(l *line) int { return max(likeFirst(l), bare(l)) }})
	}
	if first.first > 0 && strings.Contains(first.words[first.first].before, ":") {
		// edid-decode labelled each field's bytes until 2019.
		afterLabel := func(l *line) int {
			return slices.IndexFunc(l.words, func(w word) bool { return strings.Contains(w.before, ":") })
		}
		all = append(all, layout{firstWord: afterLabel, adjacent: true})
	}
	return all
}

// widths returns the length of the first row, and shorter ones in case its last numbers are no data.
func widths(first row) []int {
	const mostStrayNumbers = 4
	all, width := []int{len(first.hex)}, len(first.hex)
	for end := first.end - 1; end > first.first && end >= first.end-mostStrayNumbers; end-- {
		if width -= len(first.digits[end]); width >= len(headerDigits) && width%4 == 0 {
			all = append(all, width)
		}
	}
	return all
}

// lastRowOf finds a row behind a prefix of any kind: it is the last width digits
// of the line's first long enough run of words that have wordSize digits each.
func (l *line) lastRowOf(width, wordSize int) int {
	count := width / wordSize
	for i, run := 0, 0; i < len(l.words); i++ {
		if len(l.digits[i]) != wordSize {
			run = 0
			continue
		}
		run++
		next := i + 1
		if next < len(l.words) && len(l.digits[next]) == wordSize && l.words[next].joined() && (run < count || l.spaceBefore(next) < 2) {
			continue
		}
		if run >= count {
			return next - count
		}
		run = 0
	}
	return -1
}
