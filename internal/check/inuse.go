package check

import (
	"cmp"
	"slices"

	"displayd/internal/video/pixel"
)

// assess is judge for the question as it was asked. What is on the screen fits,
// so where the format was left open, the answer is about the one that it runs in.
func (c *Chain) assess(m *mode, asked pixel.Format) outcome {
	o := c.judge(m, asked)
	if o.verdict.Passes() || !m.inUse || !c.options.Link.IsZero() {
		return o
	}
	current := c.gpu.current
	mayRunAsAsked := o.verdict == Unknown && cmp.Or(current.Encoding, asked.Encoding) == asked.Encoding &&
		cmp.Or(current.Depth, current.MaxDepth, asked.Depth) >= asked.Depth
	if c.options.BPC != 0 || c.options.Encoding != "" {
		if mayRunAsAsked && c.driverConfirmsOptions() {
			return o.shown()
		}
		return o
	}
	if mayRunAsAsked && o.doubt != DSCUnknown {
		return o.shown()
	}
	for _, f := range c.formatsInUse() {
		if other := c.judge(m, f); !other.verdict.Refuses() && other.doubt != DSCUnknown {
			return other.shown()
		}
	}
	return o.shown()
}

// driverConfirmsOptions reports whether the mode in use is known to have any depth and encoding that were asked for.
func (c *Chain) driverConfirmsOptions() bool {
	return c.options.BPC <= c.gpu.current.Depth && (c.options.Encoding == "" || c.options.Encoding == c.gpu.current.Encoding)
}

// formatsInUse lists the formats that the mode in use may run in, in the order in which drivers fall back.
func (c *Chain) formatsInUse() []pixel.Format {
	current := c.gpu.current
	return slices.DeleteFunc(c.gpu.fallbacks(current.Encoding, current.Depth), func(f pixel.Format) bool {
		return current.Depth == 0 && f.Depth > cmp.Or(current.MaxDepth, f.Depth)
	})
}

// shown returns the outcome for a mode that is on the screen.
func (o outcome) shown() outcome {
	switch {
	case o.verdict.Passes():
	case o.tightest.compression.BPP > 0:
		o.verdict = NeedsDSC
	case o.tightest.load.Fits():
		o.verdict = Fits
	default:
		o.verdict, o.tightest = Fits, usage{}
	}
	o.refusal, o.doubt, o.onScreen = refusal{}, "", true
	return o
}

// isFormatInUseKnown reports whether the driver says, or the chain implies, that the mode in use has the outcome's format.
func (c *Chain) isFormatInUseKnown(o *outcome) bool {
	return c.gpu.current.Depth != 0 && !slices.ContainsFunc(c.formatsInUse(), func(f pixel.Format) bool {
		return f.Encoding != o.format.Encoding && !c.judge(o.mode, f).verdict.Refuses()
	})
}
