package check

import (
	"slices"

	"displayd/internal/edid"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// AllModes judges each mode that the monitor lists, in the monitor's order.
func AllModes(target Target, options Options) ([]ModeResult, error) {
	c, err := newChain(target, options)
	if err != nil {
		return nil, err
	}
	results := make([]ModeResult, len(c.modes))
	for i := range c.modes {
		m := c.listedMode(i)
		o := c.assess(&m, c.tableFormat(&m))
		f := o.format
		results[i] = ModeResult{
			ModeReport: m.listed.Report(), Mode: c.nameOf(&m, f.Encoding), Format: f, Rate: link.DataRate(m.Timing, f),
			Verdict: o.verdict, Reason: c.decidingReason(&o).Code, LoadPercent: percent(o.tightest.load), Availability: c.availability(&m),
		}
		results[i].MinimumLink, results[i].MinimumFourLaneLink = c.minimumLinks(&o)
		if len(c.target.Panel) > 0 {
			results[i].Sources = []string{string(timing.OriginDeviceTree)}
		}
		best, verdict := c.bestFormat(&m)
		results[i].BestEncoding, results[i].BestBPC, results[i].BestVerdict = best.Encoding, best.Depth, verdict
	}
	return results, nil
}

// Brief is the shortest form of a verdict on a mode.
type Brief struct {
	Verdict Verdict
	Availability
	Format      pixel.Format
	Bottleneck  link.Part
	Reason      Code
	LoadPercent float64
}

// Briefly gives what AllModes gives with no options, at a fraction of its cost.
func Briefly(target Target) []Brief {
	c := layChain(target, Options{}, variant{})
	briefs := make([]Brief, len(c.modes))
	var m mode
	for i := range c.modes {
		m = c.listedMode(i)
		briefs[i] = Brief{Verdict: c.assess(&m, c.tableFormat(&m)).verdict, Availability: m.availability()}
	}
	return briefs
}

// tableFormat returns the format in which a listed mode is judged.
func (c *chain) tableFormat(m *mode) pixel.Format {
	f := c.askedFormat()
	if m.listed.YCbCr420 == edid.Only420 && c.options.Encoding == "" {
		return pixel.Format{Encoding: pixel.YCbCr420, Depth: max(f.Depth, 8)}
	}
	return f
}

// bestFormat returns the richest format that nothing refuses: full colour
// before subsampling, then depth. Six bits are the last resort.
func (c *chain) bestFormat(m *mode) (pixel.Format, Verdict) {
	try := func(f pixel.Format) (Verdict, bool) {
		if !c.mayTry(m, f) {
			return "", false
		}
		o := c.judge(m, f)
		if o.doubt == DSCUnknown && f.Depth > 8 {
			return "", false // deep colour is not the best format if it depends on a guess about DSC
		}
		return o.verdict, !o.verdict.Refuses()
	}
	for _, encoding := range pixel.Encodings {
		for _, depth := range slices.Backward(pixel.Depths[1:]) {
			f := pixel.Format{Encoding: encoding, Depth: depth}
			if c.monitor == nil && f != eightBitRGB {
				continue // a device tree says nothing of formats
			}
			if verdict, ok := try(f); ok {
				return f, verdict
			}
		}
	}
	sixBits := pixel.Format{Encoding: pixel.RGB, Depth: 6}
	if verdict, ok := try(sixBits); ok {
		return sixBits, verdict
	}
	return pixel.Format{}, ""
}
