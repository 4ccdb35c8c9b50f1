package dump

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// offsetLayout describes a dump whose rows start with an offset, as those of
// xxd, hexdump, od and i2cdump do. The first row shows how long a row is, which
// keeps the text column of later rows from being read as hex.
type offsetLayout struct {
	start    uint64
	radix    int // of the offsets
	rowBytes int
	bits     bool // xxd -b
	swap     int  // bytes in a little-endian word, or 0
}

// detectOffsetDump reports whether line starts such a dump, which the offset of
// the row after it must bear out. Amid plain hex it takes a colon to be an offset.
func detectOffsetDump(line string, after lines, amidHex bool) (offsetLayout, bool) {
	offset, cells, marked := cutOffset(line)
	isZero := len(offset) >= 2 && strings.Trim(offset, "0") == ""
	if offset == "" || !marked && (amidHex || !isZero) {
		return offsetLayout{}, false
	}
	firstCell, _, _ := strings.Cut(cells, " ")
	layout := offsetLayout{bits: strings.HasPrefix(cells, "00000000 11111111"), rowBytes: readLimit}
	row := layout.row(cells)
	layout.rowBytes = len(row)
	if len(row) == 0 {
		return offsetLayout{}, false
	}
	if word := len(firstCell) / 2; !hasHeader(row) && (word == 2 || word == 4) && hasHeader(swapWords(row, word)) {
		layout.swap = word
	}
	next, _, _ := cutOffset(after.nextFilled())
	for _, layout.radix = range []int{16, 8, 10} {
		start, startErr := strconv.ParseUint(offset, layout.radix, 63)
		end, endErr := strconv.ParseUint(next, layout.radix, 63)
		if layout.start = start; startErr == nil && endErr == nil && end == start+uint64(len(row)) {
			return layout, marked || len(offset) > 2 || hasHeader(row)
		}
	}
	// A lone row, or a second one that read will complain of.
	layout.start, layout.radix = 0, 16
	return layout, isZero && (marked || len(offset) > 4) && hasHeader(row)
}

// nextFilled passes over blank lines. It returns "" at the end.
func (l *lines) nextFilled() string {
	for {
		if line, ok := l.next(); line != "" || !ok {
			return line
		}
	}
}

// cutOffset splits off a row's first word if it is a number, and reports a colon or bar after it.
func cutOffset(line string) (offset, cells string, marked bool) {
	line = strings.TrimPrefix(line, "0x")
	end := 0
	for end < len(line) && end <= 16 && isHexDigit(line[end]) {
		end++
	}
	rest := strings.TrimPrefix(line[end:], "h")
	cells = strings.TrimLeft(rest, " \t")
	for _, mark := range []string{": ", ":\t", "| "} {
		if after, ok := strings.CutPrefix(cells, mark); ok {
			return line[:end], strings.TrimLeft(after, " \t"), true
		}
	}
	if rest != "" && cells == rest {
		return "", "", false
	}
	return line[:end], cells, false
}

// row returns the bytes of one row, up to its text column.
func (l offsetLayout) row(cells string) []byte {
	var row []byte
	widestGap := 3 // a short last row is padded out to the text column
	if strings.Index(cells, "    ") == len("ffff") {
		widestGap = 4 // hexdump -x
	}
	for cells != "" && len(row) < l.rowBytes {
		end := strings.IndexAny(cells, " \t")
		if end < 0 {
			end = len(cells)
		}
		cell, ok := l.cell(cells[:end])
		if !ok {
			break
		}
		row = append(row, cell...)
		rest := strings.TrimLeft(cells[end:], " \t")
		if len(cells)-end-len(rest) > widestGap {
			break
		}
		cells = strings.TrimPrefix(rest, "- ")
	}
	return row
}

func (l offsetLayout) cell(text string) ([]byte, bool) {
	if l.bits {
		value, err := strconv.ParseUint(text, 2, 8)
		return []byte{byte(value)}, err == nil && len(text) == 8
	}
	// Some dumps join the two halves of a row with a dash.
	text = strings.ReplaceAll(strings.TrimSuffix(strings.TrimPrefix(text, "0x"), ","), "-", "")
	cell, err := hex.DecodeString(text)
	if l.swap != 0 {
		slices.Reverse(cell)
	}
	return cell, err == nil && len(cell) > 0
}

func swapWords(row []byte, size int) []byte {
	swapped := slices.Clone(row)
	for word := range slices.Chunk(swapped, size) {
		slices.Reverse(word)
	}
	return swapped
}

// read takes the dump's rows from the text. With an error it returns the bytes up to it.
func (l offsetLayout) read(first string, text *lines) ([]byte, error) {
	_, cells, _ := cutOffset(first)
	row := l.row(cells)
	data := slices.Clone(row)
	repeating := false
	for len(data) <= maxBytes {
		ahead := *text
		line := ahead.nextFilled()
		if line == "*" {
			*text, repeating = ahead, true
			continue
		}
		offsetText, cells, _ := cutOffset(line)
		offset, _ := strconv.ParseUint(offsetText, l.radix, 63) // 0 for what is no number
		if offset <= l.start {
			return data, nil // other text, or the next dump
		}
		offset -= l.start
		for repeating && len(row) > 0 && len(data) <= maxBytes && uint64(len(data)) < offset {
			data = append(data, row...)
		}
		row, repeating = l.row(cells), false
		switch {
		case len(data) > maxBytes:
		case offset == uint64(len(data)):
			*text, data = ahead, append(data, row...)
		case len(row) < l.rowBytes && (len(data)%blockSize == 0 || len(cells) > 0 && len(row) == 0):
			return data, nil // text that happens to start with a number
		default:
			return data, fmt.Errorf("line %d: offset %s does not follow from the %d bytes before it: a row is damaged or missing",
				ahead.number, offsetText, len(data))
		}
	}
	return data, ErrTooManyBlocks
}
