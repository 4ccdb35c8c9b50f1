package check

import (
	"cmp"
	"math"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// The loss of each change, which ranks the alternatives. Only the order matters:
// any DSC, then blanking, depth, subsampling, refresh and size.
const (
	lossDSC           = 1.0
	lossBlanking      = 3.0
	lossCustomMode    = 2.0
	lossCustomRate    = 40.0
	lossPerBit        = 4.0
	lossEncoding      = 0.5
	loss422           = 25.0
	loss420           = 35.0
	lossRefresh       = 50.0
	lossSize          = 150.0
	lossInterlace     = 200.0
	lossPerHalving    = 100.0
	lossPerBigPicture = 400.0
)

// usualRates are the refresh rates for which a custom mode is tried.
var usualRates = [...]float64{480, 360, 240, 200, 180, 165, 144, 120, 100, 90, 85, 75, 60, 50, 30, 24}

// nearbyMode is a mode that could stand in for the asked one.
type nearbyMode struct {
	*mode
	// change is empty for the asked mode itself.
	change Change
	loss   float64
}

// nearbyModes returns the asked mode and those that could stand in for it, least loss first.
// Faster and larger ones are of use only where the asked one is not taken at all.
func nearbyModes(p *parts, o *outcome, withCustom, withOtherSizes bool) []nearbyMode {
	asked, upwards := o.mode, o.verdict == Unsupported
	nearby := append(make([]nearbyMode, 0, 3+len(p.modes.listed)+len(usualRates)), nearbyMode{mode: asked})
	add := func(modes []mode) {
		for i := range modes {
			m := &modes[i]
			if !withOtherSizes && !asked.SameSize(m.Timing) {
				continue
			}
			change, loss := modeLoss(asked.Timing, m.Timing)
			isMore := change == ChangeRefresh && m.RefreshHz() > asked.RefreshHz() || m.Width > asked.Width || m.Height > asked.Height
			if p.modes.isCustom(m) {
				if loss += lossCustomMode; change == ChangeRefresh {
					loss += lossCustomRate
				}
			}
			if m.Timing != asked.Timing && !m.isWithheld() && (upwards || !isMore) {
				nearby = append(nearby, nearbyMode{m, change, loss})
			}
		}
	}
	add(p.modes.listed)
	if withCustom && !asked.Interlaced && p.route.takesCustomModes() {
		add(p.modes.customModes(asked.Timing))
	}
	slices.SortStableFunc(nearby, func(a, b nearbyMode) int { return cmp.Compare(a.loss, b.loss) })
	return nearby
}

func modeLoss(asked, other timing.Timing) (Change, float64) {
	halvings := math.Log2(asked.SpokenHz() / other.SpokenHz())
	refresh := lossRefresh + lossPerHalving*halvings
	switch {
	case asked.SameRate(other):
		refresh = 0
	case halvings < 0:
		refresh = lossBlanking - halvings
	}
	switch {
	case !asked.SameSize(other):
		shrink := math.Log2(float64(asked.Width*asked.Height) / float64(other.Width*other.Height))
		loss := lossSize + refresh + max(lossPerHalving*shrink, -lossPerBigPicture*shrink)
		if other.Interlaced && !asked.Interlaced {
			loss += lossInterlace
		}
		return ChangeSize, loss
	case refresh > 0:
		return ChangeRefresh, refresh
	default:
		return ChangeBlanking, lossBlanking
	}
}

// takesCustomModes reports whether reduced-blanking timings are worth offering.
// A television, an analog monitor or a built-in panel seldom shows one unless it says so.
func (r *route) takesCustomModes() bool {
	switch s := r.sink; {
	case s.edid == nil:
		return len(s.panel) == 0 && r.signal != analogSignal
	case s.ranges == nil:
		return false
	default:
		return s.ranges.CVT != nil && s.ranges.CVT.ReducedBlanking || r.signal != analogSignal && !r.target.IsBuiltIn() && (r.hdmi == nil || s.hdmi == nil)
	}
}

// customModes returns reduced-blanking timings of the asked size: at its own
// rate, where the wider RB1 can suit FRL, and at the usual lower ones.
func (c *catalogue) customModes(asked timing.Timing) []mode {
	if len(c.asSent) > 0 && !slices.ContainsFunc(c.asSent, func(m edid.Mode) bool { return m.SameSize(asked) }) {
		return nil
	}
	modes := make([]mode, 0, 2+len(usualRates))
	add := func(origin timing.Origin, blanking timing.Blanking, hz float64) {
		t, err := timing.CVT{Width: asked.Width, Height: asked.Height, RefreshHz: hz, Blanking: blanking}.Timing()
		isIt := func(m edid.Mode) bool {
			return m.HTotal == t.HTotal && m.VTotal == t.VTotal && m.SameChoice(t)
		}
		if err == nil && !slices.ContainsFunc(c.asSent, isIt) {
			m := c.newMode(t, origin, nil)
			m.customHz = hz
			modes = append(modes, m)
		}
	}
	own := asked.SpokenHz()
	add(timing.OriginCVTRB1, timing.RB1, own)
	add(timing.OriginCVTRB2, timing.RB2, own)
	for _, hz := range usualRates {
		if hz < own {
			add(timing.OriginCVTRB2, timing.RB2, hz)
		}
	}
	return modes
}

// nearbyFormat is a format that could stand in for the asked one.
type nearbyFormat struct {
	pixel.Format
	// change is the greatest loss, and empty for the asked format itself.
	change Change
	loss   float64
}

// nearbyFormats returns the asked format and those that could stand in for it, least loss first.
func nearbyFormats(asked pixel.Format) []nearbyFormat {
	formats := make([]nearbyFormat, 0, 16)
	for _, encoding := range pixel.Encodings {
		for _, depth := range slices.Backward(pixel.Depths[:]) {
			f := pixel.Format{Encoding: encoding, Depth: depth}
			// 4:4:4 saves nothing against RGB. Six bits are a driver's last resort, not a setting.
			useless := encoding == pixel.YCbCr444 && asked.Encoding != encoding || depth < 8 && (asked.Depth >= 8 || encoding != pixel.RGB)
			if f == asked || !useless && depth <= max(asked.Depth, 8) {
				change, loss := formatLoss(asked, f)
				formats = append(formats, nearbyFormat{f, change, loss})
			}
		}
	}
	slices.SortStableFunc(formats, func(a, b nearbyFormat) int { return cmp.Compare(a.loss, b.loss) })
	return formats
}

var chromaLoss = map[pixel.Encoding]float64{pixel.YCbCr422: loss422, pixel.YCbCr420: loss420}

func formatLoss(asked, other pixel.Format) (change Change, loss float64) {
	if other.Encoding != asked.Encoding {
		change, loss = ChangeEncoding, lossEncoding
	}
	if other.Depth != asked.Depth {
		change, loss = ChangeDepth, loss+lossPerBit*math.Abs(float64(asked.Depth-other.Depth))
	}
	if more := chromaLoss[other.Encoding]; more > chromaLoss[asked.Encoding] {
		change, loss = ChangeSubsampling, loss+more
	}
	return change, loss
}
