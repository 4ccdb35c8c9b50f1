package cta

import (
	"strconv"

	"displayd/internal/edid/displayid"
	"displayd/internal/edid/field"
	"displayd/internal/edid/listed"
	"displayd/internal/timing"
)

// Reference is a short video reference: it points to a timing that the EDID gives elsewhere.
type Reference struct {
	To Target
	// Number is the VIC, the rate in hertz, or a count from 1.
	Number int
}

// Target is the sort of timing that a Reference points to.
type Target string

// The targets. A reserved reference has none.
const (
	ToVIC         Target = "vic"
	ToDetailed    Target = "detailed"     // counted through the base block and all CTA blocks
	ToTimingBlock Target = "timing-block" // counted through the Type VII and X blocks
	ToVideoFormat Target = "video-format" // the first descriptor, at one rate
	ToTypeVIII    Target = "type-viii"    // the first code
)

// ParseReference reads a short video reference.
func ParseReference(svr byte) Reference {
	switch n := int(svr); {
	case n >= 1 && n <= 127 || n >= 193 && n <= 253:
		return Reference{ToVIC, n}
	case n >= 129 && n <= 144:
		return Reference{ToDetailed, n - 128}
	case n >= 145 && n <= 160:
		return Reference{ToTimingBlock, n - 144}
	case n >= 161 && n <= 175:
		return Reference{ToVideoFormat, timing.RIDRates[n-160]}
	case n == 254:
		return Reference{ToTypeVIII, 1}
	default:
		return Reference{}
	}
}

func (r Reference) String() string {
	if r.To == "" {
		return field.Reserved
	}
	return string(r.To) + ":" + strconv.Itoa(r.Number)
}

// Follow looks in one block for the timing that r points to. Where the block
// is of the right sort, but the timing is not in it, r is moved on or emptied.
func (r *Reference) Follow(b DataBlock) (t timing.Timing, found bool) {
	p := b.Payload()
	switch {
	case r.To == ToTimingBlock && b.Kind == KindTypeVII:
		if r.Number--; r.Number == 0 {
			return displayid.TypeVII(p.From(1), typeVIIRevision, 0).Timing, true
		}
	case r.To == ToTimingBlock && b.Kind == KindTypeX:
		size := displayid.TypeXSize + p.Bits(0, 6, 4)
		for rest := p.From(1); len(rest) >= size; rest = rest[size:] {
			if r.Number--; r.Number == 0 {
				t, err := displayid.TypeX(rest[:size]).Timing()
				return t, err == nil
			}
		}
	case r.To == ToVideoFormat && b.Kind == KindVideoFormat:
		r.To = ""
		all, size := b.formatDescriptors()
		return formatTiming(formatDescriptor(all.Take(0, size)).rid(), r.Number)
	case r.To == ToTypeVIII && b.Kind == KindTypeVIII:
		r.To = ""
		entry, ok := timing.DMT(p.Take(1, 1+p.Bits(0, 3, 3)).U16(0))
		return entry.Timing, ok
	}
	return t, false
}

// References returns the references of a KindPreference or KindNativeResolution block.
func (b DataBlock) References() field.Bytes {
	if b.Kind == KindNativeResolution {
		return b.Payload().Take(0, 1)
	}
	return b.Payload()
}

// preferenceModes lists the VICs that a block points to: a monitor that prefers one takes it.
func preferenceModes(b DataBlock, list listed.List) listed.List {
	for i, svr := range b.References() {
		if reference := ParseReference(svr); reference.To == ToVIC {
			list.AddVIC(b.payloadPlace().Item(i, 1), reference.Number, listed.Mode{Sources: listed.FromVIC})
		}
	}
	return list
}

func preferenceDetails(b DataBlock, details *Details) {
	for _, svr := range b.References() {
		details.Preferences = append(details.Preferences, ParseReference(svr).String())
	}
}

// Native is a native video resolution block. Its size is 0 if not given.
type Native struct {
	Timing   string  `json:"timing"`
	WidthMM  float64 `json:"width_mm,omitempty"`
	HeightMM float64 `json:"height_mm,omitempty"`
}

// Native reads a KindNativeResolution block.
func (b DataBlock) Native() Native {
	p := b.Payload()
	native := Native{Timing: ParseReference(byte(p.At(0))).String()}
	if p.Bit(1, 0) && len(p) >= 6 {
		perMM := 10.0
		if p.Bit(1, 7) {
			perMM = 1
		}
		native.WidthMM, native.HeightMM = float64(p.U16(2))/perMM, float64(p.U16(4))/perMM
	}
	return native
}

func nativeDetails(b DataBlock, details *Details) { details.Native = new(b.Native()) }
