package check

import "slices"

// Verdict is the answer to a check.
type Verdict string

// The verdicts.
const (
	// Fits is within every known limit, and something shows that the link carries it.
	Fits Verdict = "fits"
	// Marginal takes 97 to 100% of a DisplayPort link, where drivers differ.
	Marginal Verdict = "marginal"
	// NeedsDSC fits only compressed, and the receiver offers that.
	NeedsDSC Verdict = "needs-dsc"
	// Unknown means that nothing rules the mode out, but too little is known to say that it fits.
	Unknown Verdict = "unknown"
	// Exceeds means that a known rate limit is too low.
	Exceeds Verdict = "exceeds"
	// Unsupported means that the encoding, depth or frequency is not taken at
	// all, or that the driver does not offer the mode.
	Unsupported Verdict = "unsupported"
)

// Passes reports whether the mode can be had.
func (v Verdict) Passes() bool { return v == Fits || v == Marginal || v == NeedsDSC }

// Refuses reports whether the mode is known not to work.
func (v Verdict) Refuses() bool { return v == Exceeds || v == Unsupported }

var bestToWorst = [...]Verdict{Fits, Marginal, NeedsDSC, Unknown, Exceeds, Unsupported}

func (v Verdict) severity() int { return slices.Index(bestToWorst[:], v) }

func worse(a, b Verdict) Verdict {
	if b.severity() > a.severity() {
		return b
	}
	return a
}
