package cta

import (
	"sync"

	"displayd/internal/edid/displayid"
	"displayd/internal/edid/field"
	"displayd/internal/edid/listed"
	"displayd/internal/timing"
)

// VideoFormats is a video format block: sizes by number, each at several rates.
type VideoFormats struct {
	YCbCr420         bool          `json:"ycbcr420"`
	PreferFractional bool          `json:"prefer_fractional"`
	Formats          []VideoFormat `json:"formats,omitempty"`
}

// VideoFormat is one video format descriptor. The size is 0 for an unknown RID.
type VideoFormat struct {
	RID     int   `json:"rid"`
	Width   int   `json:"width"`
	Height  int   `json:"height"`
	RatesHz []int `json:"rates_hz,omitempty"`
}

// formatDescriptor is one to four bytes.
type formatDescriptor field.Bytes

// formatDescriptors returns a block's descriptors and the length of each, or none if that does not divide.
func (b DataBlock) formatDescriptors() (all field.Bytes, size int) {
	p := b.Payload()
	all, size = p.From(1), 1+p.Bits(0, 1, 0)
	if len(all)%size != 0 {
		return nil, size
	}
	return all, size
}

func (d formatDescriptor) rid() int { return field.Bytes(d).Bits(0, 5, 0) }

// hasRate reports whether the descriptor names a rate. Most are a base rate of
// 50 or 60 Hz times one of six factors.
func (d formatDescriptor) hasRate(hz int) bool {
	b := field.Bytes(d)
	base60, factors := true, 0b11
	if len(b) > 1 {
		base60, factors = b.Bit(1, 7), b.Bits(1, 5, 0)
	}
	for bit, halves := range [...]int{1, 2, 4, 8, 12, 16} {
		if factors>>bit&1 != 0 && (hz == 25*halves && b.Bit(0, 7) || hz == 30*halves && base60) {
			return true
		}
	}
	return hz == 24 && b.Bit(0, 6) || hz == 48 && b.Bit(2, 0) || hz == 144 && b.Bit(1, 6)
}

// formatTimings remembers OVT's answers. It is a search that takes far longer
// than all else in an EDID, and a hostile one could ask for it 300,000 times.
var formatTimings struct {
	sync.Mutex
	known map[[2]int]timing.Timing
}

func formatTiming(rid, hz int) (timing.Timing, bool) {
	size, ok := timing.RID(rid)
	if !ok {
		return timing.Timing{}, false
	}
	formatTimings.Lock()
	defer formatTimings.Unlock()
	t, ok := formatTimings.known[[2]int{rid, hz}]
	if !ok {
		t, _ = timing.OVT(size.Width, size.Height, hz) // a failure is remembered as the zero timing
		if formatTimings.known == nil {
			formatTimings.known = map[[2]int]timing.Timing{}
		}
		formatTimings.known[[2]int{rid, hz}] = t
	}
	return t, t.PixelClock != 0
}

func formatModes(b DataBlock, list listed.List) listed.List {
	all, size := b.formatDescriptors()
	mode := listed.Mode{Sources: listed.FromVideoFormat, YCbCr420: displayid.Also420If(b.Payload().Bit(0, 7))}
	for i := 0; i < len(all); i += size {
		d, at := formatDescriptor(all[i:i+size]), b.payloadPlace().Item(1+i, size)
		if _, ok := timing.RID(d.rid()); !ok {
			list.Fault(at, listed.UnknownRID, d.rid())
			continue
		}
		for _, hz := range timing.RIDRates[1:] {
			if !d.hasRate(hz) {
				continue
			}
			var ok bool
			if mode.Timing, ok = formatTiming(d.rid(), hz); !ok {
				list.Fault(at, listed.FormulaFails, 0)
				continue
			}
			mode.Fractional = hz%6 == 0 && hz != 300 // 300 Hz is of the 50 Hz family
			list.Add(at, &mode)
		}
	}
	return list
}

func formatDetails(b DataBlock, details *Details) {
	formats := VideoFormats{YCbCr420: b.Payload().Bit(0, 7), PreferFractional: b.Payload().Bit(0, 6)}
	for all, size := b.formatDescriptors(); len(all) > 0; all = all[size:] {
		d := formatDescriptor(all[:size])
		entry, _ := timing.RID(d.rid())
		format := VideoFormat{RID: d.rid(), Width: entry.Width, Height: entry.Height}
		for _, hz := range timing.RIDRates[1:] {
			if d.hasRate(hz) {
				format.RatesHz = append(format.RatesHz, hz)
			}
		}
		formats.Formats = append(formats.Formats, format)
	}
	details.VideoFormats = &formats
}
