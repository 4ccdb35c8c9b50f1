package check

import (
	"slices"

	"displayd/internal/edid"
	"displayd/internal/gpu"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
)

// hindsight answers the further questions that a verdict raises. A field is zero where its question does not arise.
type hindsight struct {
	alternatives []Alternative
	// nearest is the nearest way out, where it cannot be shown to pass.
	nearest *Alternative
	// unproved is why nothing shows that the chain carries the signal, whatever the verdict.
	unproved Code
	// isFormatOpen marks a mode on the screen that may run in another format.
	isFormatOpen bool
	// leaner is the richest format left to a mode that can be selected, but is refused as asked.
	leaner pixel.Format
	// hopedBPP is what the mode would fit at, if there were DSC.
	hopedBPP link.BPP
	// contradiction says how the monitor's own limits refuse a mode that it lists.
	contradiction Code
	// isFeared is set where a limit of the GPU that nobody could verify would refuse the mode.
	isFeared bool
	remedy   Remedy
}

// examine does all the judging that the report on an outcome needs.
func (c *Chain) examine(o *outcome) *report {
	r := &report{parts: &c.parts, outcome: o}
	m, u := o.mode, &o.tightest
	alternatives, isConclusive := c.alternatives(o)
	r.alternatives, r.isFormatOpen = alternatives, o.onScreen && !c.isFormatInUseKnown(o)
	if !o.verdict.Passes() || o.onScreen {
		_, _, r.unproved = c.findFloor(m, o.format)
	}
	if !o.verdict.Refuses() {
		r.isFeared = !m.inUse && c.gpu.HasUnverifiedLimits() && c.lay(c.Target(), c.options, false, gpu.Unverified).judge(m, o.format).verdict.Refuses()
		return r
	}
	r.remedy = c.gpu.remedy(o)
	if m.isProven() && c.options.Link.IsZero() {
		r.leaner, _ = c.bestFormat(m)
	}
	if o.verdict == Exceeds && u.hop != nil && u.hop.dsc() == link.Unknown {
		if hoped := c.withDSC().judge(m, o.format); hoped.verdict == NeedsDSC {
			r.hopedBPP = hoped.tightest.compression.BPP
		}
	}
	if o.verdict == Exceeds && u.hop != nil && u.origin == link.FromEDID && m.listed != nil {
		r.contradiction = c.contradiction(m)
	}
	if !isConclusive && len(c.modes.listed) > 0 && (len(r.alternatives) == 0 || c.route.target.GPU != nil) {
		if found, _ := c.search(o, true); len(found) > 0 && found[0].Verdict == Unknown && (!m.offered || !found[0].Timing.SameFrame(m.Timing)) {
			r.nearest = &found[0]
			// Beside that, a picture of a fraction of the size is no way out.
			r.alternatives = slices.DeleteFunc(r.alternatives, func(a Alternative) bool { return 2*a.Timing.Width < r.nearest.Timing.Width })
		}
	}
	return r
}

// contradiction holds a listed mode against the monitor's own limits alone.
func (c *Chain) contradiction(m *mode) Code {
	alone, listed := parts{sink: c.sink}.lay(&Target{Type: "HDMI-A"}, Options{}, false, gpu.Verified), &mode{Timing: m.Timing, listed: m.listed}
	switch {
	case !alone.refusesRGB(listed):
		return ""
	case alone.judge(listed, pixel.Format{Encoding: pixel.YCbCr420, Depth: 8}).verdict.Refuses():
		return EDIDContradiction
	case m.listed.YCbCr420 == edid.Also420:
		return RGBBeyondEDIDLimit
	default:
		return ""
	}
}

// bestFormat returns the richest format that nothing refuses: full colour before
// subsampling, then depth. What only a driver turns to, such as six bits, is the last resort.
func (c *Chain) bestFormat(m *mode) (pixel.Format, Verdict) {
	for _, encoding := range pixel.Encodings {
		for _, depth := range slices.Backward(pixel.Depths[1:]) {
			// A device tree says nothing of formats.
			if f := (pixel.Format{Encoding: encoding, Depth: depth}); (c.sink.edid != nil || f == eightBitRGB) && c.mayTry(m, f) {
				// Deep colour is not the best format if it depends on a guess about DSC.
				if o := c.judge(m, f); !o.verdict.Refuses() && (o.doubt != DSCUnknown || depth <= 8) {
					return f, o.verdict
				}
			}
		}
	}
	for _, f := range c.gpu.fallbacks("", 0) {
		if verdict := c.judge(m, f).verdict; !verdict.Refuses() && (f.Encoding == pixel.RGB || has(c.gpu.output.Sends(f.Encoding))) {
			return f, verdict
		}
	}
	return pixel.Format{}, ""
}

// mayTry reports whether a format is a way to send a mode: somebody can ask
// for it, or it is the 4:2:0 that drivers turn to where 8-bit RGB does not work.
func (c *Chain) mayTry(m *mode, f pixel.Format) bool {
	return c.refuseFormat(m, f).code == "" &&
		(f.Encoding == c.options.Encoding || c.gpu.mayBeChosen(f.Encoding) || f.Encoding == pixel.YCbCr420 && c.refusesRGB(m))
}
