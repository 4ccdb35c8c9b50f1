package encode

import (
	"bytes"
	"fmt"
	"slices"
	"sync"

	"displayd/internal/edid/field"
	"displayd/internal/edid/listed"
	"displayd/internal/timing"
)

// established and established3 list every bit of their tables, by its place in the bitmap.
var (
	established  = sync.OnceValue(func() []listed.Entry { return allBits((*listed.List).AddEstablished, 3) })
	established3 = sync.OnceValue(func() []listed.Entry { return allBits((*listed.List).AddEstablished3, 6) })
)

func allBits(read func(*listed.List, listed.Place, field.Bytes), size int) (entries []listed.Entry) {
	read(&listed.List{OnEntry: func(entry listed.Entry) { entries = append(entries, entry) }}, listed.Place{}, bytes.Repeat([]byte{0xff}, size))
	return entries
}

// EstablishedBit returns the bit of established timings I and II that stands for t.
func EstablishedBit(t timing.Timing) (listed.Place, bool) { return bitOf(t, established()) }

// Established3Bit returns the bit of established timings III that stands for t.
func Established3Bit(t timing.Timing) (listed.Place, bool) { return bitOf(t, established3()) }

func bitOf(t timing.Timing, table []listed.Entry) (listed.Place, bool) {
	for _, entry := range table {
		if entry.Timing == t {
			return entry.Place, true
		}
	}
	return listed.Place{}, false
}

// VICOf returns the lowest format that is exactly t.
func VICOf(t timing.Timing) (timing.VICEntry, bool) {
	for entry := range timing.VICs() {
		if entry.Timing == t {
			return entry, true
		}
	}
	return timing.VICEntry{}, false
}

// DMTCode returns the standard timing code that stands for exactly t, if t is a DMT that has one.
func DMTCode(t timing.Timing, revision byte) ([StandardSize]byte, bool) {
	entry, ok := timing.MatchDMT(t)
	code := [StandardSize]byte{byte(entry.StandardCode >> 8), byte(entry.StandardCode)}
	// Before 1.3 the code of 16:10 meant 1:1.
	return code, ok && entry.Timing == t && entry.StandardCode != 0 && (revision >= 3 || code[1]>>6 != 0)
}

// StandardCode returns the two bytes that name a size and a rate.
func StandardCode(width, height, hz int, revision byte) ([StandardSize]byte, error) {
	var c Check
	shapes := []timing.Aspect{{Width: 16, Height: 10}, {Width: 4, Height: 3}, {Width: 5, Height: 4}, {Width: 16, Height: 9}}
	if revision < 3 {
		shapes[0] = timing.Aspect{Width: 1, Height: 1}
	}
	// The code of a width of 256 is the mark of an unused slot to most readers.
	first := c.Steps("the width", width, 264, 2288, 8) - 31
	shape := c.shape(width, height, shapes, func(a timing.Aspect) bool { return width*a.Height/a.Width == height })
	return [StandardSize]byte{byte(first), byte(shape<<6 | (c.Int("the rate in Hz", hz, 60, 123) - 60))}, c.Err()
}

// CVTCode returns the three bytes that name a size at one rate.
func CVTCode(width, height, hz int, reducedBlanking bool) ([listed.CVTCodeSize]byte, error) {
	var c Check
	lines := c.Steps("the height", height, 4, 8192, 2) - 1
	if byte(lines) == 0 {
		c.Refuse("the height", fmt.Sprint(height), "no multiple of 512 plus 2, whose code is reserved")
	}
	shapes := []timing.Aspect{{Width: 4, Height: 3}, {Width: 16, Height: 9}, {Width: 16, Height: 10}, {Width: 15, Height: 9}}
	shape := c.shape(width, height, shapes, func(a timing.Aspect) bool { return height*a.Width/a.Height/8*8 == width })
	rate := c.Code("the rate in Hz", float64(hz), 50, 60, 75, 85)
	supported := 0x10 >> rate
	if reducedBlanking {
		c.Code("the rate in Hz with reduced blanking", float64(hz), 60)
		supported = 0x01
	}
	return [listed.CVTCodeSize]byte{byte(lines), byte(lines>>8<<4 | shape<<2), byte(rate<<5 | supported)}, c.Err()
}

func (c *Check) shape(width, height int, shapes []timing.Aspect, matches func(timing.Aspect) bool) int {
	index := slices.IndexFunc(shapes, matches)
	if index < 0 {
		c.Refuse("the shape", fmt.Sprintf("%dx%d", width, height), fmt.Sprintf("%v, %v, %v or %v", shapes[0], shapes[1], shapes[2], shapes[3]))
	}
	return max(index, 0)
}
