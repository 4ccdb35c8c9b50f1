package timing

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// cutOptions splits a size from the options after it. A comma before a digit belongs to the size.
func cutOptions(text string) (size string, options []string) {
	for i := range len(text) {
		if rest := scanner(text[i+1:]); text[i] == ',' && rest.take(isDigit) == "" {
			return text[:i], strings.Split(text[i+1:], ",")
		}
	}
	return text, nil
}

// parseSize reads "1920x1080i@60", its everyday spellings, and what other programs print after it.
func parseSize(text string) (Size, error) {
	s := scanner(strings.TrimLeft(text, `"'`))
	size, err := s.dimensions()
	if err != nil {
		return Size{}, err
	}
	err = (&details{scanner: s, size: &size}).readAll()
	return size, err
}

func isFramebufferDepth(bits float64) bool {
	return bits == 8 || bits == 15 || bits == 16 || bits == 24 || bits == 32
}

// sizeNames has a name before any shorter one that starts it.
var sizeNames = [...]struct {
	name          string
	width, height int
}{
	{"4k uhd", 3840, 2160}, {"4k", 3840, 2160}, {"uhd", 3840, 2160}, {"dci 4k", 4096, 2160}, {"5k", 5120, 2880}, {"8k", 7680, 4320},
	{"fhd", 1920, 1080}, {"full hd", 1920, 1080}, {"wuxga", 1920, 1200}, {"qhd", 2560, 1440}, {"wqhd", 2560, 1440}, {"uwqhd", 3440, 1440},
}

// usualWidth returns the width that people mean by a count of lines, as in 1080p, or 0.
func usualWidth(height int) int {
	switch height {
	case 480, 576:
		return 720
	case 720, 900, 1080, 1440, 2160, 2880, 4320:
		return height * 16 / 9
	case 1200, 1600:
		return height * 16 / 10
	default:
		return 0
	}
}

// dimensions reads "1920x1080", the "1080" of "1080p", or a name such as "4k".
func (s *scanner) dimensions() (Size, error) {
	for _, known := range sizeNames {
		if s.skip(known.name) {
			return Size{Width: known.width, Height: known.height}, nil
		}
	}
	if s.skip("2k") {
		return Size{}, errors.New("2K may be 1920x1080, 2048x1080 or 2560x1440: give the size in pixels")
	}
	first, crossed := s.take(isDigit), s.skip("x", "×", "*", "by")
	number, _ := strconv.Atoi(first) // too many digits give the largest int
	if ahead := *s; first != "" && !crossed && ahead.skip("p", "i", "/", "@") {
		if usualWidth(number) == 0 {
			return Size{}, fmt.Errorf("no one width goes with %s lines: write WIDTHx%[1]s", first)
		}
		return Size{Width: usualWidth(number), Height: number}, nil
	}
	second := s.take(isDigit)
	if first == "" || !crossed || second == "" {
		return Size{}, errGrammar
	}
	size := Size{Width: number}
	if size.Height, _ = strconv.Atoi(second); !validSize(size.Width, size.Height) {
		return Size{}, ErrSize
	}
	return size, nil
}

// rate reads a number with a decimal point or a decimal comma.
func (s *scanner) rate() (float64, error) {
	ahead := *s
	text := strings.TrimRight(ahead.take(func(r rune) bool { return isDecimal(r) || r == ',' }), ",")
	s.skip(text)
	if len(text) == len("1,000") && text[1] == ',' {
		return 0, fmt.Errorf("the comma in %s may mark decimals or thousands: use a point, or no mark", text)
	}
	rate, ok := parseDecimal(strings.Replace(text, ",", ".", 1))
	if !ok || rate == 0 {
		return 0, errors.New("the rate must be a number above zero, as in @60 or @59.94")
	}
	return rate, nil
}

// parseDecimal takes digits and a point only: no sign, exponent, "inf" or "nan".
func parseDecimal(text string) (float64, bool) {
	value, err := strconv.ParseFloat(text, 64)
	return value, err == nil && strings.TrimLeftFunc(text, isDecimal) == ""
}

func isDigit(r rune) bool   { return r >= '0' && r <= '9' }
func isDecimal(r rune) bool { return isDigit(r) || r == '.' }

// scanner is the unread rest of a text. Its methods pass over leading space.
type scanner string

func (s *scanner) done() bool {
	*s = scanner(strings.TrimLeftFunc(string(*s), unicode.IsSpace))
	return *s == ""
}

func (s *scanner) take(wanted func(rune) bool) string {
	if s.done() {
		return ""
	}
	text := string(*s)
	*s = scanner(strings.TrimLeftFunc(text, wanted))
	return text[:len(text)-len(*s)]
}

func (s *scanner) skip(choices ...string) bool {
	if s.done() {
		return false
	}
	for _, choice := range choices {
		if rest, ok := strings.CutPrefix(string(*s), choice); ok {
			*s = scanner(rest)
			return true
		}
	}
	return false
}
