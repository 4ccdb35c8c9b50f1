package timing

import "math"

// The formulas round at many steps, so the order of their floating-point
// operations decides the last pixel and kilohertz. A float64() around a product
// keeps the compiler from fusing it into the next addition on arm64.
//
// The tables and the rounding are those of edid-decode (v4l-utils). GTF rounds the
// width to a multiple of 8; CVT keeps it, but only RB2 counts the odd pixels into the
// clock. The release of 2022 differs twice: it rounds RB3's clock to 250 kHz, not
// up to 1 kHz, and lacks OVT's rule of at least 20 blank lines.

// Constants that GTF and CVT share.
const (
	cellPixels       = 8
	marginPercent    = 1.8
	minSyncAndBackUS = 550 // vertical sync plus back porch
)

// axis is one direction of a computed timing. The blanking of an interlaced
// timing is that of one field.
type axis struct{ active, margin, front, sync, back float64 }

func (a axis) blank() float64 { return 2*a.margin + a.front + a.sync + a.back }

// computed is what a formula yields, before anyone knows that it fits in integers.
type computed struct {
	clockKHz     float64
	h, v         axis
	hsync, vsync Polarity
	interlaced   bool
}

// timing counts the margins into the porches, and fields into frames. Its
// comparisons are written so that a NaN fails them.
func (c computed) timing() (Timing, error) {
	fields, halfLines := 1.0, 0.0
	if c.interlaced {
		fields, halfLines = 2, 1
	}
	h, v := c.h, c.v
	htotal, vtotal := h.active+h.blank(), v.active+fields*v.blank()+halfLines
	porch := min(h.margin+min(h.front, h.back), v.margin+min(v.front, v.back))
	if roomy := porch >= 0 && min(h.sync, h.active, c.clockKHz) >= 1; !roomy {
		return Timing{}, ErrRateTooLow
	}
	if fits := max(htotal, vtotal) <= MaxPixels; !fits {
		return Timing{}, ErrTotal
	}
	if c.clockKHz > float64(MaxPixelClock) {
		return Timing{}, ErrClock
	}
	hstart, vstart := h.active+h.margin+h.front, v.active+fields*(v.margin+v.front)
	return Timing{
		PixelClock: KHz(math.Round(c.clockKHz)),
		Width:      int(h.active), HSyncStart: int(hstart), HSyncEnd: int(hstart + h.sync), HTotal: int(htotal),
		Height: int(v.active), VSyncStart: int(vstart), VSyncEnd: int(vstart + fields*v.sync), VTotal: int(vtotal),
		HSync: c.hsync, VSync: c.vsync, Interlaced: c.interlaced,
	}, nil
}

func checkRequest(width, height int, rate float64) error {
	if !validSize(width, height) {
		return ErrSize
	}
	if rate <= 0 || math.IsNaN(rate) || math.IsInf(rate, 0) {
		return ErrRate
	}
	return nil
}

// Estimate returns a timing whose clock is (width + 160) × (height + 8) × hz.
// Real timings need more, often much more, and no monitor would take this one.
func Estimate(width, height int, hz float64, interlaced bool) (Timing, error) {
	if err := checkRequest(width, height, hz); err != nil {
		return Timing{}, err
	}
	if interlaced {
		hz /= 2
	}
	t, err := computed{
		clockKHz: float64(width+160) * float64(height+8) * hz / 1000,
		h:        axis{active: float64(width), front: 48, sync: 32, back: 80},
		v:        axis{active: float64(height), front: 2, sync: 2, back: 4},
	}.timing()
	t.Interlaced = interlaced && err == nil
	return t, err
}
