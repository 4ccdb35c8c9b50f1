package timing

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// MaxModeLength is the longest MODE in bytes. It holds all that cvt(1) prints.
const MaxModeLength = 512

var errGrammar = errors.New("want WIDTHxHEIGHT@RATE (such as 3840x2160@144), preferred, vic:N, hdmi-vic:N, dmt:ID, " +
	"a modeline, or one of gtf:, cvt:, cvt-rb1:, cvt-rb2:, cvt-rb3:, ovt: and estimate: before a size")

// Parse reads a MODE. It opens no file, so it is safe on text from anyone.
func Parse(text string) (Spec, error) {
	if len(text) > MaxModeLength {
		return Spec{}, fmt.Errorf("a mode is at most %d bytes long, and this one has %d", MaxModeLength, len(text))
	}
	text = strings.TrimSpace(strings.TrimPrefix(text, "\ufeff"))
	spec, err := parse(strings.ToLower(text))
	if err != nil {
		return Spec{}, modeError(text, err)
	}
	spec.text = text
	return spec, nil
}

func modeError(text string, err error) error { return fmt.Errorf("mode %q: %w", text, err) }

func parse(text string) (Spec, error) {
	if text == "preferred" {
		return Spec{Preferred: true}, nil
	}
	if strings.HasPrefix(text, "dt:") {
		return Spec{}, errors.New("a device tree can be named only on the command line of timing and check")
	}
	if words, ok := modelineWords(text); ok {
		t, err := parseModeline(words)
		return Spec{fixed: Resolved{Timing: t, Origin: OriginModeline}}, err
	}
	prefix, rest, hasPrefix := strings.Cut(text, ":")
	if !hasPrefix {
		size, err := parsePlainSize(text)
		return Spec{Size: size}, err
	}
	fixed := Resolved{Origin: Origin(strings.TrimSpace(prefix))}
	if fixed.Origin == "cvt-rb" {
		fixed.Origin = OriginCVTRB1
	}
	var err error
	switch fixed.Origin {
	case OriginVIC, OriginHDMIVIC, OriginDMT:
		fixed.Code, fixed.Timing, err = parseCode(fixed.Origin, strings.TrimSpace(rest))
	case OriginGTF, OriginCVT, OriginCVTRB1, OriginCVTRB2, OriginCVTRB3, OriginOVT, OriginEstimate:
		fixed.Timing, err = parseFormula(fixed.Origin, rest)
	default:
		err = errGrammar
	}
	return Spec{fixed: fixed}, err
}

func parseCode(table Origin, text string) (int, Timing, error) {
	digits, base := text, 10
	if hex, ok := strings.CutPrefix(text, "0x"); ok {
		digits, base = hex, 16
	}
	number, err := strconv.ParseUint(digits, base, 16)
	if err != nil {
		number = 0 // in no table, so the message below names the range
	}
	code := int(number)
	switch table {
	case OriginVIC:
		if entry, ok := VIC(code); ok {
			return code, entry.Timing, nil
		}
		err = errors.New("no such VIC: they run from 1 to 127 and from 193 to 219")
	case OriginHDMIVIC:
		if entry, ok := HDMIVIC(code); ok {
			return code, entry.Timing, nil
		}
		err = errors.New("no such HDMI VIC: they run from 1 to 4")
	default:
		if entry, ok := DMT(code); ok {
			return code, entry.Timing, nil
		}
		err = errors.New("no such DMT ID: they run from 0x01 to 0x58")
	}
	return 0, Timing{}, err
}

func parsePlainSize(text string) (Size, error) {
	text, options, hasOptions := strings.Cut(text, ",")
	size, input, err := parseSize(text)
	switch {
	case err != nil:
		return Size{}, err
	case hasOptions && options != "" && isDigit(rune(options[0])):
		return Size{}, errDecimalComma
	case hasOptions:
		return Size{}, errors.New("options need a formula before the size, as in cvt:1920x1080@60,margins")
	case input != FromRefreshHz:
		return Size{}, errOnlyGTF
	}
	return size, nil
}

var (
	errOnlyGTF      = errors.New("only gtf: takes a line rate or a pixel clock; give the refresh rate in Hz")
	errDecimalComma = errors.New("write the rate with a decimal point, as in 59.94")
)

// parseSize reads "1920x1080i@60" and its everyday spellings. The rate is in the unit of the input.
func parseSize(text string) (Size, GTFInput, error) {
	s := scanner(text)
	width, crossed, height := s.take(isDigit), s.skip("x", "×", "*"), s.take(isDigit)
	if width == "" || !crossed || height == "" {
		return Size{}, 0, errGrammar
	}
	var size Size
	size.Width, _ = strconv.Atoi(width) // too many digits give the largest int
	size.Height, _ = strconv.Atoi(height)
	if !validSize(size.Width, size.Height) {
		return Size{}, 0, ErrSize
	}
	size.Interlaced = s.scanType()
	if s.done() {
		return size, FromRefreshHz, nil
	}
	s.skip("@", "_")
	var ok bool
	if size.RefreshHz, ok = parseDecimal(s.take(isDecimal)); !ok || size.RefreshHz == 0 {
		return Size{}, 0, errors.New("the rate must be a number above zero, as in @60 or @59.94")
	}
	input := FromRefreshHz
	switch {
	case s.skip("khz"):
		input = FromLineRateKHz
	case s.skip("mhz"):
		input = FromPixelClockMHz
	default:
		s.skip("hz")
	}
	size.Interlaced = s.scanType() || size.Interlaced
	if !s.done() {
		return Size{}, 0, fmt.Errorf("cannot read %q after the rate", string(s))
	}
	return size, input, nil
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

// scanType passes over an "i" or a "p", and reports an "i".
func (s *scanner) scanType() (interlaced bool) { return !s.skip("p") && s.skip("i") }
