package encode

import (
	"fmt"
	"strings"

	"displayd/internal/edid"
	"displayd/internal/edid/listed"
	"displayd/internal/timing"
)

// DescriptorSize is the length of a detailed timing or a display descriptor.
const DescriptorSize = listed.DetailedSize

// PayloadSize is what a display descriptor holds after its header.
const PayloadSize = 13

// Descriptor is a detailed timing or a display descriptor.
type Descriptor [DescriptorSize]byte

// IsTiming reports whether d is a detailed timing.
func (d Descriptor) IsTiming() bool { return d[0] != 0 || d[1] != 0 }

// DisplayDescriptor returns a descriptor that starts with payload and ends in zeros.
func DisplayDescriptor(tag edid.DescriptorTag, payload ...byte) Descriptor {
	d := Descriptor{3: byte(tag)}
	copy(d[DescriptorSize-PayloadSize:], payload)
	return d
}

// PaddedDescriptor ends a short payload with a line feed and spaces.
func PaddedDescriptor(tag edid.DescriptorTag, payload ...byte) Descriptor {
	return DisplayDescriptor(tag, []byte(string(payload)+"\n"+strings.Repeat(" ", PayloadSize))...)
}

// Text returns a name, serial or text descriptor.
func (c *Check) Text(field string, tag edid.DescriptorTag, text string) Descriptor {
	switch {
	case strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }):
		c.Refuse(field, Quote(text), "printable ASCII")
	case text == "" || len(text) > PayloadSize:
		c.Refuse(field, Quote(text), fmt.Sprintf("1 to %d characters long, not %d", PayloadSize, len(text)))
	case strings.HasSuffix(text, " "):
		c.Refuse(field, Quote(text), "without a space at its end")
	}
	return PaddedDescriptor(tag, []byte(text)...)
}

// The pixel clocks of a detailed timing. The field holds lower ones, but
// readers take them for damage.
const (
	ClockStep        timing.KHz = 10
	minDetailedClock timing.KHz = 10_000
	MaxDetailedClock timing.KHz = 655_350
)

// Offsets in a detailed timing.
const (
	AtImageSize = 12
	AtBorders   = 15
	AtSignal    = 17
)

// RoundClock returns t with the nearest pixel clock that is a multiple of ClockStep.
func RoundClock(t timing.Timing) timing.Timing {
	t.PixelClock = (t.PixelClock + ClockStep/2) / ClockStep * ClockStep
	return t
}

// Detailed returns t as a detailed timing with separate sync, or says which of
// its numbers does not fit.
func Detailed(t timing.Timing, size edid.Size) (Descriptor, error) {
	var c Check
	clock := c.Steps("the pixel clock in kHz", int(t.PixelClock), int(minDetailedClock), int(MaxDetailedClock), int(ClockStep))
	width := c.Int("the width", t.Width, 1, 4095)
	hBlank := c.Int("the horizontal blanking", t.HBlank(), 3, 4095)
	hFront := c.Int("the horizontal front porch", t.HSyncStart-t.Width, 1, 1023)
	hSync := c.Int("the horizontal sync width", t.HSyncEnd-t.HSyncStart, 1, 1023)
	c.Int("the horizontal back porch", t.HTotal-t.HSyncEnd, 1, 4093)

	// An interlaced timing is written for one field, without its half line.
	fields, halfLine := 1, 0
	if t.Interlaced {
		fields, halfLine = 2, 1
		if t.VTotal%2 == 0 {
			c.Refuse("the vertical total", fmt.Sprint(t.VTotal), "odd in an interlaced timing")
		}
	}
	lines := func(field string, value, least, most int) int {
		if t.Interlaced {
			return c.Steps(field, value, least*fields, most*fields, fields)
		}
		return c.Int(field, value, least, most)
	}
	height := lines("the height", t.Height, 1, 4095)
	vBlank := lines("the vertical blanking", t.VBlank()-halfLine, 3, 4095)
	vFront := lines("the vertical front porch", t.VSyncStart-t.Height, 1, 63)
	vSync := lines("the vertical sync width", t.VSyncEnd-t.VSyncStart, 1, 63)
	lines("the vertical back porch", t.VTotal-halfLine-t.VSyncEnd, 1, 4093)
	widthMM := c.Int("the image width in mm", size.WidthMM, 0, 4095)
	heightMM := c.Int("the image height in mm", size.HeightMM, 0, 4095)

	const separateSync = 0x18
	return Descriptor{
		byte(clock), byte(clock >> 8),
		byte(width), byte(hBlank), highNibbles(width, hBlank),
		byte(height), byte(vBlank), highNibbles(height, vBlank),
		byte(hFront), byte(hSync), byte(vFront&15<<4 | vSync&15),
		byte(hFront>>8<<6 | hSync>>8<<4 | vFront>>4<<2 | vSync>>4),
		byte(widthMM), byte(heightMM), highNibbles(widthMM, heightMM),
		0, 0,
		Bit(t.Interlaced, 0x80) | separateSync | Bit(t.VSync == timing.Positive, 0x04) | Bit(t.HSync == timing.Positive, 0x02),
	}, c.Err()
}

// FitsDetailed reports whether a detailed timing holds t exactly.
func FitsDetailed(t timing.Timing) bool {
	_, err := Detailed(t, edid.Size{})
	return err == nil
}

func highNibbles(first, second int) byte { return byte(first>>8<<4 | second>>8) }
