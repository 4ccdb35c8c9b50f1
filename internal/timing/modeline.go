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
	numbers := leadingNumbers(words)
	if len(words) > 0 && (numbers == 0 || announced && numbers == modelineNumbers+1) {
		words = words[1:] // the name
	}
	return words, announced || leadingNumbers(words) >= 4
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

func parseModeline(words []string) (Timing, error) {
	if count := leadingNumbers(words); count != modelineNumbers {
		return Timing{}, fmt.Errorf("a modeline has a clock in MHz, four horizontal and four vertical numbers: found %d of these 9", count)
	}
	mhz, ok := parseDecimal(words[0])
	if !ok || mhz > MaxPixelClock.MHz() {
		return Timing{}, ErrClock
	}
	t := Timing{PixelClock: KHz(math.Round(mhz * 1000))}
	for i, field := range []*int{&t.Width, &t.HSyncStart, &t.HSyncEnd, &t.HTotal, &t.Height, &t.VSyncStart, &t.VSyncEnd, &t.VTotal} {
		value, err := strconv.ParseUint(words[i+1], 10, 16)
		if err != nil {
			return Timing{}, fmt.Errorf("%s is not a whole number from 0 to %d", words[i+1], MaxPixels)
		}
		*field = int(value)
	}
	doubled := false
	for _, flag := range words[modelineNumbers:] {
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
			doubled = true
		case "composite", "csync", "+csync", "-csync": // the same numbers on another wire
		default:
			return Timing{}, fmt.Errorf("unknown modeline flag %q: want +hsync, -hsync, +vsync, -vsync, interlace or doublescan", flag)
		}
	}
	if doubled {
		t = t.DoubleScanned()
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
