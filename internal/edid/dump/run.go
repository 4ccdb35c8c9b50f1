package dump

import (
	"bytes"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"
)

// run is a stretch of lines that hold numbers and no offsets.
type run struct {
	numbers []byte
	line    int    // the first
	shape   string // of the first line's prefix
}

func (r *run) isOpen() bool { return r.line != 0 }

func (r *run) add(prefix, numbers string, line int) {
	if !r.isOpen() {
		r.line, r.shape = line, shapeOf(prefix)
	}
	r.numbers = append(append(r.numbers, numbers...), ' ')
}

// continuedBy reports whether a line is more of the same, and not the start of another EDID.
func (r *run) continuedBy(prefix, numbers string) bool {
	if prefix != "" && shapeOf(prefix) != r.shape {
		return false
	}
	return !bytes.HasPrefix(hexDigits(numbers, len(headerDigits)), []byte(headerDigits))
}

// shapeOf returns what stays the same in the prefixes of a log's lines.
func shapeOf(prefix string) string {
	for _, verdict := range []string{"GOOD", "ZERO"} { // the kernel's, on each block
		prefix = strings.TrimSuffix(prefix, verdict)
	}
	return strings.Map(func(r rune) rune {
		if r >= 0x80 || !isLetter(byte(r)) || isHexDigit(byte(r)) {
			return -1
		}
		return r
	}, prefix)
}

const (
	headerDigits = "00ffffffffffff00"
	// readLimit is enough bytes to tell that there are too many, even after a title.
	readLimit = maxBytes + blockSize
)

// decodeNumbers reads a run in the first way that shows a header: as a stream of
// hex digits, or as one byte to a number in hex, C or binary notation. It also
// reports a hex digit left over.
func decodeNumbers(numbers string) (data []byte, halfByte bool) {
	digits := hexDigits(numbers, 2*readLimit)
	data = make([]byte, len(digits)/2)
	_, _ = hex.Decode(data, digits[:2*len(data)]) // hexDigits returns nothing else
	if bytes.HasPrefix(data, []byte(header)) {
		return data, len(digits)%2 != 0
	}
	for _, base := range []int{16, 0, 2} {
		if listed := byteList(numbers, base); listed != nil {
			return listed, false
		}
	}
	// A title such as "2019" or "ACE" is hex too.
	if start := bytes.Index(digits, []byte(headerDigits)); start > 0 && start < 2*blockSize && !hasHeader(data) {
		return decodeNumbers(string(digits[start:]))
	}
	return data, len(digits)%2 != 0
}

// hexDigits returns about limit digits in lower case. A number such as 0xa is a whole byte.
func hexDigits(numbers string, limit int) []byte {
	var digits []byte
	for word := range strings.FieldsFuncSeq(numbers, isSeparator) {
		word, marked := cutHexPrefix(word)
		if marked && len(word) == 1 {
			digits = append(digits, '0')
		}
		for i := 0; i < len(word) && len(digits) < limit; i++ {
			if word[i] == '0' && i+1 < len(word) && word[i+1]|0x20 == 'x' {
				i++ // as in 0x000xff
			} else if isHexDigit(word[i]) {
				digits = append(digits, word[i]|0x20)
			}
		}
		if len(digits) >= limit {
			break
		}
	}
	return digits
}

func cutHexPrefix(word string) (string, bool) {
	for _, prefix := range []string{"0x", "0X", "x"} {
		if digits, ok := strings.CutPrefix(word, prefix); ok {
			return digits, true
		}
	}
	return word, false
}

// byteList reads one byte from each number, or returns nil if that gives no EDID.
func byteList(numbers string, base int) []byte {
	var data []byte
	for word := range strings.FieldsFuncSeq(numbers, isSeparator) {
		value, err := strconv.ParseUint(word, base, 8)
		switch {
		case err != nil && len(data) == 0 && base == 0 && len(word) <= 5:
			continue // busctl starts with the length
		case err != nil:
			return nil
		}
		if data = append(data, byte(value)); len(data) == readLimit {
			break
		}
	}
	if base == 0 && len(data) > 0 && int(data[0]) == len(data)-1 && hasHeader(data[1:]) {
		return data[1:] // that length again, where it fits a byte
	}
	if !hasHeader(data) {
		return nil
	}
	return slices.Clip(data)
}
