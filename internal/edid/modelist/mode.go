// Package modelist gathers the modes that an EDID lists, and holds the timing
// encodings that several kinds of block share.
package modelist

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"displayd/internal/edid/field"
	"displayd/internal/video/timing"
)

// Mode is a timing with what the EDID says about it. It is comparable with ==.
type Mode struct {
	timing.Timing

	Sources   Sources
	Preferred bool
	Native    bool
	YCbCr420  YCbCr420
	// VIC and HDMIVIC are the codes by which the EDID names the timing, or 0.
	VIC, HDMIVIC uint8
	// Fractional says that the mode also exists at 1000/1001 of its rate, as 59.94 Hz for 60 Hz.
	Fractional bool
}

// Report is a Mode as JSON and D-Bus show it.
type Report struct {
	timing.Report
	Preferred  bool     `json:"preferred"`
	Native     bool     `json:"native,omitempty"`
	Sources    []string `json:"sources"`
	YCbCr420   YCbCr420 `json:"ycbcr420"`
	VIC        int      `json:"vic,omitempty"`
	HDMIVIC    int      `json:"hdmi_vic,omitempty"`
	Fractional bool     `json:"fractional,omitempty"`
}

// Report returns the published form.
func (m Mode) Report() Report {
	return Report{
		Report: m.Timing.Report(), Preferred: m.Preferred, Native: m.Native, Sources: m.Sources.Names(),
		YCbCr420: m.YCbCr420, VIC: int(m.VIC), HDMIVIC: int(m.HDMIVIC), Fractional: m.Fractional,
	}
}

// Sources is the set of ways in which an EDID names a timing.
type Sources uint16

// The ways of naming a timing.
const (
	FromDetailed    Sources = 1 << iota // an 18-byte detailed timing in the base block or a CTA block
	FromEstablished                     // established timings I, II or III
	FromStandard                        // a two-byte standard timing
	FromCVTCode                         // a three-byte CVT code
	FromVIC                             // a CTA video block or 4:2:0 video block
	FromHDMIVIC                         // the HDMI vendor block
	FromVideoFormat                     // a CTA video format block
	FromCTATiming                       // a CTA Type VII, VIII or X timing block
	FromDisplayID                       // a DisplayID timing block or bitmap
	FromVTB                             // a video timing block extension
)

var sourceNames = [...]string{
	"detailed", "established", "standard", "cvt-code", "vic", "hdmi-vic", "video-format", "cta-timing", "displayid", "vtb",
}

// Names spells the set as it is published, never as nil.
func (s Sources) Names() []string {
	if s == 0 {
		return []string{}
	}
	return field.Flags(int(s), sourceNames[:]...)
}

func (s Sources) String() string { return strings.Join(s.Names(), ", ") }

// YCbCr420 says whether a mode may, or must, be sent in YCbCr 4:2:0.
type YCbCr420 uint8

// The three answers, published as "no", "also" and "only".
const (
	No420 YCbCr420 = iota
	Also420
	Only420
)

var ycbcr420Names = []string{"no", "also", "only"}

func (y YCbCr420) String() string { return field.Name(int(y), ycbcr420Names...) }

// MarshalText implements encoding.TextMarshaler.
func (y YCbCr420) MarshalText() ([]byte, error) { return []byte(y.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (y *YCbCr420) UnmarshalText(text []byte) error {
	if i := slices.Index(ycbcr420Names, string(text)); i >= 0 {
		*y = YCbCr420(i)
		return nil
	}
	return fmt.Errorf(`ycbcr420 %q is not "no", "also" or "only"`, text)
}

// Also420If turns a block's 4:2:0 flag into a mode's.
func Also420If(flag bool) YCbCr420 {
	if flag {
		return Also420
	}
	return No420
}

// IsErased reports whether the mode is what a detailed timing of 0xFF bytes spells, whatever its clock.
func (m *Mode) IsErased() bool {
	const most = 0xfff
	return m.Interlaced && m.Width == most && m.HTotal == 2*most && m.Height == 2*most
}

// Outranks reports whether Linux sorts a before b when both are preferred: by size, then by rate, then by clock.
func Outranks(a, b timing.Timing) bool {
	return cmp.Or(
		cmp.Compare(Area(a), Area(b)),
		cmp.Compare(math.Round(a.RefreshHz()), math.Round(b.RefreshHz())),
		cmp.Compare(a.PixelClock, b.PixelClock),
	) > 0
}

// Area returns the number of pixels in the picture.
func Area(t timing.Timing) int64 { return int64(t.Width) * int64(t.Height) }
