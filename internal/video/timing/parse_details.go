package timing

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"displayd/internal/support/lazyregexp"
)

var (
	// aside is a detail with digits that says nothing of the timing: a picture's size, a position, X's
	// number for the mode, an aspect ratio, or the colour format that a check assumes anyway.
	aside       = lazyregexp.New(`^(?:\d+ ?mm x \d+ ?mm|at -?\d+x-?\d+|[+-]\d+[+-]\d+|0x[0-9a-f]+|4:4:4|\d+:\d+|rbv\d|(?:no )?3d stereo|32 bit|on \S+ using pipe [^@]*)(?:[ \n,)]|$)`)
	anotherMode = lazyregexp.New(`^(?:\d+:)?\d+[x×]\d`)
	// colourFormat would change a verdict, and is not part of a MODE.
	colourFormat = lazyregexp.New(`^(?:4:2:[02]|(?:ycbcr|yuv) ?4|\d+[ -]?(?:bits?|bpc)\b|hdr)`)
)

// remarks are the words after a mode that change nothing of its size and rate: those of drm_info, xrandr, gdctl and settings pages.
var remarks = [...]string{
	"preferred", "current", "native", "recommended", "default", "driver", "userdef", "builtin", "vrr", "rgb", "px", "pixels",
	"hsync", "phsync", "nhsync", "vsync", "pvsync", "nvsync", "csync", "pcsync", "ncsync", "dblclk", "at", "h", "v",
}

// details reads all that follows a size. Nothing with a digit is passed over unless it is known.
type details struct {
	scanner
	size *Size
	// bracketed is set between brackets, where any word may stand.
	bracketed bool
	// named is set while the rate is that in a name such as 1920x1080_60.00, which the true one may follow.
	named bool
}

func (d *details) readAll() error {
	d.size.television = d.scan()
	for !d.done() {
		if err := d.readOne(); err != nil {
			return err
		}
	}
	return nil
}

// scan passes over the "p" or "i" of a television's name for a mode.
func (d *details) scan() bool {
	ahead := d.scanner
	word := ahead.take(unicode.IsLetter)
	if word != "p" && word != "i" {
		return false
	}
	d.scanner, d.size.Interlaced = ahead, d.size.Interlaced || word == "i"
	return true
}

func (d *details) readOne() error {
	rest := string(d.scanner)
	switch {
	case d.skip("@"):
		return d.readNumber()
	case d.skip("_"):
		err := d.readNumber()
		d.named = true
		return err
	case colourFormat().MatchString(rest):
		return fmt.Errorf("%q is a colour format, not part of a mode: leave it out, and give check --encoding or --bpc", rest)
	case aside().MatchString(rest):
		d.scanner = scanner(rest[len(strings.TrimRight(aside().FindString(rest), ")")):])
	case d.skip("("):
		d.bracketed = true
	case d.skip(")"):
		d.bracketed = false
	case d.skip("-"):
		return d.readAfterDash()
	case d.skip(",", "/", "*", "+", "!", ":", `"`, "'"), d.repeatsSize():
	case isDecimal(rune(rest[0])):
		return d.readNumber()
	default:
		return d.readWord()
	}
	return nil
}

// repeatsSize passes over another name for the size, as in "4K UHD (3840x2160)".
func (d *details) repeatsSize() bool {
	ahead := d.scanner
	if again, err := ahead.dimensions(); err != nil || again.Width != d.size.Width || again.Height != d.size.Height {
		return false
	}
	d.scanner = ahead
	return true
}

func (d *details) readAfterDash() error {
	if ahead := d.scanner; ahead.take(isDigit) == "" {
		return nil // as in -hsync
	}
	if ahead := d.scanner; d.size.RefreshHz == 0 {
		if rate, err := ahead.rate(); err == nil && ahead.done() && isFramebufferDepth(rate) {
			return fmt.Errorf("-%g may be a rate or a colour depth: write the rate after @", rate)
		}
	}
	return d.readNumber()
}

func (d *details) readWord() error {
	rest := string(d.scanner)
	if d.scan() {
		d.size.television = true
		return nil
	}
	switch word := d.take(unicode.IsLetter); {
	case word == "interlace" || word == "interlaced":
		d.size.Interlaced = true
	case word == "progressive", slices.Contains(remarks[:], word):
	case word == "dblscan" || word == "doublescan":
		return errors.New("a double-scanned mode needs all its numbers: give its modeline")
	case word == "margins" || word == "secondary" || word == "video" || word == "early" || word == "hblank" || word == "vblank":
		return errors.New("options need a formula before the size, as in cvt:1920x1080@60,margins")
	case !d.bracketed || word == "":
		return fmt.Errorf("cannot read %q: want a size and a rate, as in 1920x1080@60", rest)
	}
	return nil
}

// readNumber reads a rate, a line rate or a clock.
func (d *details) readNumber() error {
	if d.size.RefreshHz != 0 && anotherMode().MatchString(string(d.scanner)) {
		return errSeveralModes
	}
	before := d.scanner
	value, err := d.rate()
	if err != nil {
		return err
	}
	number := printed(value, string(before[:len(before)-len(d.scanner)]))
	switch {
	case d.skip("mhz"):
		return d.size.clock.setOnce(number)
	case d.skip("khz"):
		return d.size.lineRate.setOnce(number)
	}
	d.skip("hz", "fps")
	if first := d.size.RefreshHz; first != 0 && first != value && (!d.named || math.Abs(first-value) > first/50) {
		return fmt.Errorf("this names more than one rate: give the one that is meant, as in %dx%d@%g or @%g", d.size.Width, d.size.Height, first, value)
	}
	d.size.RefreshHz, d.named = value, false
	return nil
}
