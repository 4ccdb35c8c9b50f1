package doctor

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"displayd/internal/check"
	"displayd/internal/edid"
	"displayd/internal/edid/modelist"
	"displayd/internal/explain"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/offer"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

func sizeOf(t timing.Timing) drm.Size { return drm.Size{Width: t.Width, Height: t.Height} }

func area(s drm.Size) int { return s.Width * s.Height }

// sameShape allows for sizes such as 1366x768, which are not quite 16:9.
func sameShape(a, b drm.Size) bool {
	return math.Abs(float64(a.Width*b.Height)/float64(a.Height*b.Width)-1) < 0.02
}

// frameHz is the rate of whole pictures, which is half the fields of an interlaced mode.
func frameHz(t timing.Timing) float64 {
	if t.Interlaced {
		return t.RefreshHz() / 2
	}
	return t.RefreshHz()
}

// nativeSize returns the size of the panel, as far as one connector's modes show it. It needs at least one mode.
func (c *connection) nativeSize() drm.Size {
	size := sizeOf(c.modes[0].Timing) // the preferred mode comes first
	if c.Target.EDID == nil {
		return size
	}
	monitor := &c.Target.EDID.Capabilities
	lists := func(s drm.Size) bool { return len(fastestOfSize(c.modes, s)) > 0 }
	if native := monitor.NativeMode; native != nil {
		if s := sizeOf(native.Timing()); area(s) > area(size) && lists(s) {
			size = s
		}
	}
	uhd := drm.Size{Width: 3840, Height: 2160}
	switch fastest := fastestOfSize(c.modes, size)[0]; {
	case c.tile() != nil:
		return cmp.Or(c.largestOfShape(c.wholeSize()), size)
	case area(size) < area(uhd) && lists(uhd) && isTelevision(monitor, c.modes, size):
		return uhd
	case fastest.Interlaced && c.Target.Offers.Of(fastest.Timing).State != offer.Offered:
		// An old TV asks for 1080i, which few drivers still send, and has a smaller panel.
		return cmp.Or(c.largestOfShape(size), size)
	default:
		return size
	}
}

// largestOfShape returns the largest size of a progressive mode that fits within another and has its shape, or none.
func (c *connection) largestOfShape(whole drm.Size) (largest drm.Size) {
	for _, m := range c.modes {
		if s := sizeOf(m.Timing); !m.Interlaced && sameShape(s, whole) && area(s) <= area(whole) && area(s) > area(largest) {
			largest = s
		}
	}
	return largest
}

// narrowestTVMM is the width of a 39-inch screen.
const narrowestTVMM = 850

// isTelevision tells a 4K TV that prefers a size which any source can send from
// a monitor that only scales 4K down, for consoles. Those are smaller, or ultrawide, or fast.
func isTelevision(monitor *edid.Capabilities, modes []edid.Mode, preferred drm.Size) bool {
	const fastestHz = 121
	isUltrawide := preferred.Width > 2*preferred.Height
	return monitor.HDMI != nil && monitor.Size != nil && monitor.Size.WidthMM >= narrowestTVMM && preferred.Width <= 1920 && !isUltrawide &&
		fastestOfSize(modes, preferred)[0].RefreshHz() < fastestHz
}

// withoutLegacyRates drops the rates of 70 to 85 Hz that old panels list for the sake of
// old computers, and show at 60 Hz anyway. They stay where a size has no other.
func withoutLegacyRates(modes []edid.Mode) []edid.Mode {
	isLegacy := func(m edid.Mode) bool {
		return m.Sources != 0 && m.Sources&^(modelist.FromEstablished|modelist.FromStandard) == 0 && !m.Preferred && m.RefreshHz() > 62 && m.RefreshHz() < 90
	}
	hasOther := map[drm.Size]bool{}
	for _, m := range modes {
		hasOther[sizeOf(m.Timing)] = hasOther[sizeOf(m.Timing)] || !isLegacy(m)
	}
	return slices.DeleteFunc(slices.Clone(modes), func(m edid.Mode) bool { return isLegacy(m) && hasOther[sizeOf(m.Timing)] })
}

// fastestOfSize returns the modes of a size that have its highest rate.
func fastestOfSize(modes []edid.Mode, size drm.Size) []edid.Mode {
	found := slices.DeleteFunc(slices.Clone(modes), func(m edid.Mode) bool { return sizeOf(m.Timing) != size })
	if len(found) == 0 {
		return nil
	}
	fastest := slices.MaxFunc(found, byRate)
	return slices.DeleteFunc(found, func(m edid.Mode) bool {
		return m.Interlaced != fastest.Interlaced || !m.SameRate(fastest.Timing)
	})
}

func byRate(a, b edid.Mode) int { return cmp.Compare(frameHz(a.Timing), frameHz(b.Timing)) }

// tile returns the monitor's place in a display that takes several connectors, or nil.
func (o *Output) tile() *edid.Tile {
	if monitor := o.Target.EDID; monitor != nil && monitor.Capabilities.Tile != nil && monitor.Capabilities.Tile.Columns*monitor.Capabilities.Tile.Rows > 1 {
		return monitor.Capabilities.Tile
	}
	return nil
}

func (o *Output) wholeSize() drm.Size {
	tile := o.tile()
	return drm.Size{Width: tile.Columns * tile.Width, Height: tile.Rows * tile.Height}
}

func (o *Output) tileSize() drm.Size { return drm.Size{Width: o.tile().Width, Height: o.tile().Height} }

// isTiled reports whether the display is, or could be, driven as tiles. Their modes are left to the desktop, which must set them together.
func (c *connection) isTiled() bool {
	return c.tile() != nil && (len(c.Target.Tiles) > 0 || c.native == c.tileSize() || c.inUse != nil && sizeOf(c.inUse.Timing) == c.tileSize())
}

// isFirstTile reports whether a connector speaks for its display: it is no tile, or the first of those connected.
func isFirstTile(t *check.Target) bool {
	return !slices.ContainsFunc(t.Tiles, func(other check.Target) bool {
		own, others := t.EDID.Capabilities.Tile, other.EDID.Capabilities.Tile
		return cmp.Or(cmp.Compare(others.Row, own.Row), cmp.Compare(others.Column, own.Column)) < 0
	})
}

// judgeBest checks the fastest mode at the native size. Where the monitor has
// several timings for it, the one that does best counts.
func (c *connection) judgeBest() *explain.Answer {
	if whole := c.judgeWholeOfTiles(); whole != nil {
		return whole
	}
	var best *explain.Answer
	for _, m := range fastestOfSize(c.modes, c.native) {
		if answer := judge(&c.Target, m.Modeline(), plainFormat(&m)); best == nil || answer != nil && rank(answer) < rank(best) {
			best = answer
		}
	}
	return best
}

func (c *connection) judgeWholeOfTiles() *explain.Answer {
	if c.tile() == nil {
		return nil
	}
	whole := c.wholeSize()
	fastest := append(fastestOfSize(c.modes, c.tileSize()), fastestOfSize(c.modes, whole)...)
	if len(fastest) == 0 {
		return nil
	}
	m := slices.MaxFunc(fastest, byRate)
	return judge(&c.Target, fmt.Sprintf("%dx%d@%g", whole.Width, whole.Height, math.Round(m.RefreshHz())), plainFormat(&m))
}

// inRGB names the encoding, which keeps a mode that is on the screen in a leaner format from passing.
var inRGB = check.Options{Encoding: pixel.RGB}

// plainFormat asks for 8-bit RGB, or for the only format in which the monitor takes the mode.
func plainFormat(m *edid.Mode) check.Options {
	if m.YCbCr420 == edid.Only420 {
		return check.Options{Encoding: pixel.YCbCr420}
	}
	return inRGB
}

func judge(t *check.Target, mode string, options check.Options) *explain.Answer {
	answer, err := explain.CheckMode(*t, mode, options)
	if err != nil {
		return nil // the monitor has no such mode
	}
	return &answer
}

// rank orders answers from the most to the least hopeful.
func rank(a *explain.Answer) int {
	open := a.Verdict == check.Unknown
	return slices.Index([]bool{a.Verdict.Passes() && a.InUse, a.Verdict.Passes(), open && a.InUse, open && a.IsOffered(), open, a.InUse, a.IsOffered(), true}, true)
}

func (c *connection) isHeldBack() bool { return c.best != nil && c.best.Verdict.Refuses() }

// bestName gives the whole size of a tiled display.
func (c *connection) bestName() string {
	if tiled := c.best.Tiled; tiled != nil {
		return fmt.Sprintf("%dx%d at %s", tiled.Width, tiled.Height, Hz(c.best.Mode.RefreshHz))
	}
	return ModeName(c.best.Mode.Timing())
}
