package timing

import (
	"errors"
	"strconv"
	"strings"
)

// kernelMode is a mode as Linux's video= parameter gives it:
// <xres>x<yres>[M][R][-<bpp>][@<refresh>][i][m][eDd], then options after commas.
type kernelMode struct {
	Size
	// formula computes the timing where the monitor lists none of this size and rate.
	formula Origin
	margins bool
}

// parseVideoParameter reads what follows "video=", which may be the rest of a command line.
func parseVideoParameter(text string) (Spec, error) {
	if strings.Contains(text, "video=") {
		return Spec{}, errors.New("there is more than one video= parameter: give the one that is meant")
	}
	text, _, _ = strings.Cut(strings.Trim(text, `"' `), " ")
	mode, ok := parseKernelMode(strings.Trim(text, `"'`), true)
	if !ok {
		return Spec{}, errors.New("this video= parameter names no mode: want one such as video=HDMI-A-1:1920x1080@60")
	}
	return mode.spec()
}

// parseKernelMode takes text that was not announced by "video=" only if it has a
// connector or a letter that no other spelling has.
func parseKernelMode(text string, announced bool) (mode kernelMode, ok bool) {
	if connector, rest, found := strings.Cut(text, ":"); found && (announced || isConnectorName(connector)) {
		text, announced = rest, true
	}
	text, options := cutOptions(text)
	switch text {
	case "ntsc", "ntsc-j", "pal-m":
		return kernelMode{Size: Size{Width: 720, Height: 480, Interlaced: true, RefreshHz: 60}}, true
	case "pal":
		return kernelMode{Size: Size{Width: 720, Height: 576, Interlaced: true, RefreshHz: 50}}, true
	}
	s := scanner(text)
	width, crossed, height := s.take(isDigit), s.skip("x"), s.take(isDigit)
	mode.Width, _ = strconv.Atoi(width)
	mode.Height, _ = strconv.Atoi(height)
	isLetter := func(r rune) bool { return strings.ContainsRune("mried", r) }
	// Letter case is lost by now, so M (CVT) and m (margins) are told apart by their place.
	early := s.take(isLetter)
	hasDepth := s.skip("-")
	if hasDepth {
		if bits, _ := strconv.Atoi(s.take(isDigit)); bits == 0 || bits > 32 {
			return mode, false // more likely a rate
		}
	}
	if s.skip("@") {
		var err error
		if mode.RefreshHz, err = s.rate(); err != nil {
			return mode, false
		}
	}
	late := s.take(isLetter)
	mode.Interlaced, mode.margins = strings.Contains(early+late, "i"), strings.Contains(late, "m")
	switch cvt, reduced := strings.Contains(early, "m"), strings.Contains(early, "r"); {
	case reduced && (cvt || !announced): // a bare "1920x1080R" is the name that cvt -r gives
		mode.formula = OriginCVTRB1
	case cvt:
		mode.formula = OriginCVT
	default:
		mode.formula = OriginGTF
	}
	distinct := strings.Trim(early+late, "i") != "" || hasDepth && mode.RefreshHz != 0
	return mode, crossed && height != "" && s.done() && !strings.Contains(late, "r") && (announced || distinct && len(options) == 0)
}

// isConnectorName tells "hdmi-a-1" from a prefix such as "cvt-rb1".
func isConnectorName(text string) bool {
	kind := strings.TrimRight(text, "0123456789")
	return kind != text && strings.HasSuffix(kind, "-")
}

func (m kernelMode) spec() (Spec, error) {
	if !validSize(m.Width, m.Height) {
		return Spec{}, ErrSize
	}
	switch size := m.asSent(); {
	case size.repeated || size.Interlaced && m.formula == OriginGTF:
		return Spec{Size: size}, nil
	case m.formula == OriginGTF:
		return Spec{Size: size, kernel: m}, nil
	default:
		return Spec{kernel: m}, nil // no plain size: a new EDID gets the formula that was asked for
	}
}

func (m kernelMode) computed() (Resolved, error) {
	resolved := Resolved{Origin: m.formula, Listed: -1}
	var err error
	if m.formula != OriginGTF {
		request := CVT{Width: m.Width, Height: m.Height, RefreshHz: m.Hz(), Interlaced: m.Interlaced, Margins: m.margins}
		if m.formula == OriginCVTRB1 {
			request.Blanking = RB1
		}
		resolved.Timing, err = request.Timing()
		return resolved, err
	}
	t, err := GTF{Width: m.Width, Height: m.Height, Rate: m.Hz(), Margins: m.margins}.Timing()
	if err == nil && m.Width == 1366 && m.Height == 768 {
		// GTF rounds the width up to 1368, and Linux puts it back.
		t.Width, t.HSyncStart, t.HSyncEnd = m.Width, t.HSyncStart-1, t.HSyncEnd-1
	}
	resolved.Timing = t
	return resolved, err
}
