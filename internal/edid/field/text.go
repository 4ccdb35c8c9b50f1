package field

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"displayd/internal/safetext"
)

// Unterminated returns the bytes before the end of a string. The standard ends
// one with a line feed; real monitors also use 0x00 and 0xFF.
func (b Bytes) Unterminated() Bytes {
	for i, c := range b {
		if c == '\n' || c == 0 || c == 0xff {
			return b[:i]
		}
	}
	return b
}

// Text returns the string that the bytes hold, trimmed and safe to print.
// Bytes past ASCII are read as UTF-8 if they can be, and else as Latin-1.
func (b Bytes) Text() string {
	b = b.Unterminated()
	if b.IsPrintable() {
		return string(bytes.Trim(b, " "))
	}
	if utf8.Valid(b) {
		return Clean(string(b))
	}
	runes := make([]rune, len(b))
	for i, c := range b {
		runes[i] = rune(c)
	}
	return Clean(string(runes))
}

// IsPrintable tells ASCII text from the binary data that some makers keep in strings.
func (b Bytes) IsPrintable() bool {
	for _, c := range b {
		if c < ' ' || c > '~' {
			return false
		}
	}
	return true
}

// Clean trims a string and makes it safe to print.
func Clean(text string) string { return safetext.Line(strings.TrimSpace(text)) }

// Letters reads three five-bit letters from two bytes, as in a PNP ID. Values
// outside A to Z come out as their ASCII neighbours, which are printable too.
func (b Bytes) Letters(i int) string {
	packed := b.At(i)<<8 | b.At(i+1)
	return string([]byte{'@' + byte(packed>>10&31), '@' + byte(packed>>5&31), '@' + byte(packed&31)})
}
