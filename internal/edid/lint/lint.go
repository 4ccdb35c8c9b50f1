// Package lint holds an EDID to the rules of its standards. What is an error
// and what a warning follows edid-decode --check.
package lint

import (
	"cmp"
	"fmt"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/field"
	"displayd/internal/edid/finding"
)

// maxPerRule keeps 256 blocks of noise from giving a flood of findings.
const maxPerRule = 64

// Check returns the decoder's findings and those of every rule, never nil.
// Those that can cost a mode or a feature come first, then the other errors.
func Check(e *edid.EDID) []finding.Finding {
	c := &checker{
		EDID: e, base: e.Base(), first: region{Bytes: e.Block(0)},
		findings: append([]finding.Finding{}, e.Findings...), counts: map[*Rule]int{},
	}
	c.cta = surveyCTA(e)
	c.checkBase()
	c.checkDescriptors()
	c.checkExtensions()
	c.checkCTABlocks()
	timings := c.checkTimings()
	c.checkImageSizes(timings.detailed)
	c.checkDisplayID(timings)
	slices.SortStableFunc(c.findings, func(a, b finding.Finding) int {
		return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a.Block, b.Block), cmp.Compare(a.Offset, b.Offset))
	})
	return c.findings
}

// HasErrors reports whether any of the findings breaks a standard.
func HasErrors(findings []finding.Finding) bool {
	return slices.ContainsFunc(findings, func(f finding.Finding) bool { return f.Severity == finding.Error })
}

// IsCostly reports whether the fault can cost the user a mode or a feature.
func IsCostly(f finding.Finding) bool {
	return f.Severity != finding.Info &&
		slices.ContainsFunc(registry, func(rule *Rule) bool { return rule.Costly && rule.Code == f.Code })
}

func rank(f finding.Finding) int {
	severities := []finding.Severity{finding.Error, finding.Warning, finding.Info}
	if IsCostly(f) {
		return slices.Index(severities, f.Severity)
	}
	return len(severities) + slices.Index(severities, f.Severity)
}

type checker struct {
	*edid.EDID
	base edid.Base
	// first is the base block.
	first region
	cta   ctaSurvey

	findings []finding.Finding
	counts   map[*Rule]int
}

// place is a byte of the EDID.
type place struct{ block, offset int }

// region is a structure in the EDID, which reads as zero past its end.
type region struct {
	place
	field.Bytes
}

func regionAt(block, offset int, bytes field.Bytes) region {
	return region{place{block, offset}, bytes}
}

// byteAt returns the place of a byte, or of the last one if the region stops before it.
func (r region) byteAt(i int) place { return place{r.block, r.offset + max(0, min(i, len(r.Bytes)-1))} }

// part returns up to size bytes from i on.
func (r region) part(i, size int) region { return region{r.byteAt(i), r.Take(i, max(size, 0))} }

func (r region) rest(i int) region { return r.part(i, len(r.Bytes)) }

// records splits the region into whole records of one size.
func (r region) records(size int) []region {
	var records []region
	for i := 0; i+size <= len(r.Bytes); i += size {
		records = append(records, r.part(i, size))
	}
	return records
}

func (c *checker) report(rule *Rule, at place, format string, args ...any) {
	if c.counts[rule]++; c.counts[rule] <= maxPerRule {
		c.findings = append(c.findings, finding.Finding{
			Severity: rule.Severity, Code: rule.Code, Block: at.block, Offset: at.offset, Message: fmt.Sprintf(format, args...),
		})
	}
}

// decoderReported keeps a rule from repeating, in other words, what the decoder found.
func (c *checker) decoderReported(at place) bool {
	return slices.ContainsFunc(c.Findings, func(f finding.Finding) bool {
		return f.Severity == finding.Error && at == place{f.Block, f.Offset}
	})
}

// wantClear demands that the bits of mask be zero in byte i.
func (c *checker) wantClear(r region, i, mask int, what string) {
	if set := r.At(i) & mask; set != 0 {
		c.report(reservedBits, r.byteAt(i), "%s has reserved bits set (0x%02x)", what, set)
	}
}

// wantAtMost demands that bits high to low of byte i hold a code that has a meaning.
func (c *checker) wantAtMost(r region, i, high, low, most int, what string) {
	if code := r.Bits(i, high, low); code > most {
		c.reportReserved(r.byteAt(i), what, code)
	}
}

func (c *checker) reportReserved(at place, what string, code int) {
	c.report(reservedValue, at, "%s has the code %d, which is reserved", what, code)
}

// wantFilled demands that every byte of r have one value.
func (c *checker) wantFilled(rule *Rule, r region, value byte, what string) {
	if i := slices.IndexFunc(r.Bytes, func(b byte) bool { return b != value }); i >= 0 {
		c.report(rule, r.byteAt(i), "%s must be 0x%02x, not 0x%02x", what, value, r.Bytes[i])
	}
}
