package timing

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// MaxModeLength is the longest MODE in bytes. It holds all that cvt(1) prints.
const MaxModeLength = 512

var errGrammar = errors.New("want WIDTHxHEIGHT@RATE (such as 3840x2160@144 or 1080p60), preferred, vic:N, hdmi-vic:N, dmt:ID, " +
	"a modeline, or one of gtf:, cvt:, cvt-rb1:, cvt-rb2:, cvt-rb3:, ovt: and estimate: before a size")

// Parse reads a MODE. It opens no file, so it is safe on text from anyone.
func Parse(text string) (Spec, error) {
	if len(text) > MaxModeLength {
		return Spec{}, fmt.Errorf("a mode is at most %d bytes long, and this one has %d", MaxModeLength, len(text))
	}
	text = strings.TrimSpace(strings.TrimPrefix(text, "\ufeff"))
	spec, err := parsePasted(strings.ToLower(text))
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
	if spec, ok, err := parseSetting(text); ok {
		return spec, err
	}
	if t, ok, err := parseListing(text); ok {
		return exactly(t), err
	}
	if words, ok := modelineWords(text); ok {
		t, err := parseModeline(words, strings.Contains(text, `i"`))
		return exactly(t), err
	}
	text = strings.Trim(withoutLabel(text), "\"'`“”")
	if mode, ok := parseKernelMode(text, false); ok {
		return mode.spec()
	}
	prefix, rest, hasPrefix := strings.Cut(text, ":")
	if _, err := new(scanner(strings.TrimLeft(prefix, `"'`))).dimensions(); !hasPrefix || err == nil {
		return parseListed(text)
	}
	if strings.Contains(rest, " khz") && strings.Contains(rest, " mhz") {
		return parseListed(rest) // edid-decode's line for what a formula gave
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

func parseListed(text string) (Spec, error) {
	size, err := parseSize(text)
	if err != nil {
		return Spec{}, err
	}
	return size.spec()
}

func exactly(t Timing) Spec { return Spec{fixed: Resolved{Timing: t, Origin: OriginModeline}} }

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
