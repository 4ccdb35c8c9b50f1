package timing

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Modeline returns the timing as a line for xorg.conf.
func (t Timing) Modeline() string {
	line := fmt.Sprintf(`Modeline "%s_%.2f" %.3f  %d %d %d %d  %d %d %d %d`, t.SizeName(), t.RefreshHz(), t.PixelClock.MHz(),
		t.Width, t.HSyncStart, t.HSyncEnd, t.HTotal, t.Height, t.VSyncStart, t.VSyncEnd, t.VTotal)
	if t.HSync != Unspecified {
		line += " " + t.HSync.String() + "HSync"
	}
	if t.VSync != Unspecified {
		line += " " + t.VSync.String() + "VSync"
	}
	if t.Interlaced {
		line += " Interlace"
	}
	return line
}

// modelineWords returns the words from the clock on, if the lower-case text is
// meant as a modeline. It may be pasted from cvt(1), xorg.conf, an Xorg log or
// an xrandr --newmode command.
func modelineWords(text string) ([]string, bool) {
	if before, flags, ok := strings.Cut(text, " flags:"); ok {
		return modetestWords(before, flags), true
	}
	var uncommented strings.Builder
	for line := range strings.Lines(text) {
		line, _, _ = strings.Cut(" "+strings.ReplaceAll(line, "\t", " "), " #")
		uncommented.WriteString(line + " ")
	}
	text = uncommented.String()
	announced := false
	for _, keyword := range []string{"modeline:", "modeline", "--newmode"} {
		if _, rest, ok := strings.Cut(text, keyword); ok {
			text, announced = rest, true
			break
		}
	}
	if end := strings.LastIndexAny(text, `"'”`); end >= 0 {
		// The name may hold spaces, and an Xorg log adds "x60.0" to it.
		text = "name" + text[end:]
	}
	text, _, _ = strings.Cut(text, "(") // the log's "(67.5 kHz eP)"
	words := strings.Fields(text)
	for i, word := range words {
		words[i] = strings.Replace(word, ",", ".", 1) // cvt follows the locale
	}
	if len(words) > 0 && leadingNumbers(words) == 0 {
		words = words[1:] // the name
	}
	// Where a modeline has its width, a row of xrandr's list has a second rate.
	return words, announced || leadingNumbers(words) >= 4 && !strings.Contains(words[1], ".")
}

const modelineNumbers = 9

func leadingNumbers(words []string) int {
	for i, word := range words {
		if _, ok := parseDecimal(strings.TrimPrefix(word, "-")); !ok {
			return i
		}
	}
	return len(words)
}

// modetestWords puts a row of modetest's list in the order of a modeline. The
// row ends in eight numbers and a clock in kHz, and then come its flags.
func modetestWords(row, flags string) []string {
	words := strings.Fields(row)
	if len(words) < modelineNumbers {
		return nil
	}
	clock := len(words) - 1
	kHz, _ := parseDecimal(words[clock])
	words = append([]string{strconv.FormatFloat(kHz/1000, 'f', -1, 64)}, words[clock-8:clock]...)
	flags, _, _ = strings.Cut(flags, ";")
	respell := strings.NewReplacer(",", " ", "phsync", "+hsync", "nhsync", "-hsync", "pvsync", "+vsync", "nvsync", "-vsync", "dblscan", "doublescan")
	return append(words, strings.Fields(respell.Replace(flags))...)
}

// parseModeline reads X11's form, and the kernel's, which has the refresh rate and
// then a clock in kHz. namedInterlaced says that the mode's name ends in "i".
func parseModeline(words []string, namedInterlaced bool) (Timing, error) {
	count := leadingNumbers(words)
	if count == modelineNumbers+1 {
		words = words[1:] // the kernel's rate, or a name such as 1080
	} else if count != modelineNumbers {
		return Timing{}, fmt.Errorf("a modeline has a clock in MHz, four horizontal and four vertical numbers: found %d of these 9", count)
	}
	var t Timing
	for i, field := range []*int{&t.Width, &t.HSyncStart, &t.HSyncEnd, &t.HTotal, &t.Height, &t.VSyncStart, &t.VSyncEnd, &t.VTotal} {
		value, err := strconv.ParseUint(words[i+1], 10, 16)
		if err != nil {
			return Timing{}, fmt.Errorf("%s is not a whole number from 0 to %d", words[i+1], MaxPixels)
		}
		*field = int(value)
	}
	flags, fromKernel := kernelFlagWords(words[modelineNumbers:])
	clock, ok := parseDecimal(words[0])
	kHz := clock * kHzPerUnit(clock, t)
	if fromKernel {
		kHz = clock
	}
	if !ok || kHz > float64(MaxPixelClock) {
		return Timing{}, ErrClock
	}
	t.PixelClock = KHz(math.Round(kHz))
	t.Interlaced = namedInterlaced && count > modelineNumbers && len(words) == modelineNumbers
	return t.withFlags(flags)
}

// kHzPerUnit tells the unit of a modeline's clock. It is MHz, unless that gives a
// refresh rate that no display has and kHz or Hz gives an everyday one.
func kHzPerUnit(clock float64, t Timing) float64 {
	const slowestHz, fastestHz = 10, 2000
	for _, unit := range []float64{1, 0.001} {
		kHz := clock * unit
		if hz := kHz * 1000 / (float64(t.HTotal) * float64(t.VTotal)); kHz >= 1000 && hz >= slowestHz && hz <= fastestHz {
			return unit
		}
	}
	return 1000
}

// kernelFlagWords spells out the two hex numbers, type and flags, that end a
// mode in the kernel's log. It returns other words as they are.
func kernelFlagWords(words []string) (flags []string, fromKernel bool) {
	if len(words) < 2 || !strings.HasPrefix(words[0], "0x") {
		return words, false
	}
	bits, err := strconv.ParseUint(strings.TrimRight(words[1], "."), 0, 32)
	if err != nil {
		return words, false
	}
	// DRM_MODE_FLAG_* in Linux's drm_mode.h, by bit.
	for bit, flag := range [...]string{"+hsync", "-hsync", "+vsync", "-vsync", "interlace", "doublescan", 12: "dblclk"} {
		if flag != "" && bits>>bit&1 != 0 {
			flags = append(flags, flag)
		}
	}
	return flags, true
}

func (t Timing) withFlags(flags []string) (Timing, error) {
	doubleScan, doubleClock := false, false
	for _, flag := range flags {
		switch flag {
		case "+hsync", "-hsync":
			if err := t.HSync.setOnce(flag); err != nil {
				return Timing{}, err
			}
		case "+vsync", "-vsync":
			if err := t.VSync.setOnce(flag); err != nil {
				return Timing{}, err
			}
		case "interlace", "interlaced":
			t.Interlaced = true
		case "doublescan":
			doubleScan = true
		case "dblclk":
			doubleClock = true
		case "composite", "csync", "+csync", "-csync": // the same numbers on another wire
		default:
			return Timing{}, fmt.Errorf("unknown modeline flag %q: want +hsync, -hsync, +vsync, -vsync, interlace or doublescan", flag)
		}
	}
	if doubleScan {
		t = t.DoubleScanned()
	}
	if doubleClock {
		t = t.DoubleClocked()
	}
	return t, t.Validate()
}

func (p *Polarity) setOnce(flag string) error {
	if *p != Unspecified && p.String() != flag[:1] {
		return errors.New("a modeline cannot have both +" + flag[1:] + " and -" + flag[1:])
	}
	return p.UnmarshalText([]byte(flag[:1]))
}

// DoubleScanned returns the timing as it is sent when every line goes out twice.
func (t Timing) DoubleScanned() Timing {
	t.Height, t.VSyncStart, t.VSyncEnd, t.VTotal = 2*t.Height, 2*t.VSyncStart, 2*t.VSyncEnd, 2*t.VTotal
	return t
}

// DoubleClocked returns the timing as it is sent when every pixel goes out twice.
func (t Timing) DoubleClocked() Timing {
	t.PixelClock, t.Width, t.HSyncStart, t.HSyncEnd, t.HTotal = 2*t.PixelClock, 2*t.Width, 2*t.HSyncStart, 2*t.HSyncEnd, 2*t.HTotal
	return t
}
