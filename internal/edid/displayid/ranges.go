package displayid

import (
	"displayd/internal/edid/field"
	"displayd/internal/timing"
)

// RangeLimits is a range limits block of either version. 2.x has no horizontal limits.
type RangeLimits struct {
	MinPixelClock timing.KHz `json:"min_pixel_clock_khz"`
	MaxPixelClock timing.KHz `json:"max_pixel_clock_khz"`
	MinVHz        int        `json:"min_v_hz"`
	MaxVHz        int        `json:"max_v_hz"`
	MinHKHz       int        `json:"min_h_khz,omitempty"`
	MaxHKHz       int        `json:"max_h_khz,omitempty"`
	MinHBlank     int        `json:"min_h_blank,omitempty"`
	MinVBlank     int        `json:"min_v_blank,omitempty"`
	Features      []string   `json:"features,omitempty"`
}

// RangeLimits reads a TagRangeLimits or TagDynamicRange block.
func (b DataBlock) RangeLimits() RangeLimits {
	p := b.Payload()
	limits := RangeLimits{MinPixelClock: timing.KHz(p.U24(0) + 1), MaxPixelClock: timing.KHz(p.U24(3) + 1)}
	if b.Tag() == TagDynamicRange {
		limits.MinVHz, limits.MaxVHz = p.At(6), p.At(7)
		if b.Revision() > 0 {
			limits.MaxVHz |= p.Bits(8, 1, 0) << 8
		}
		limits.Features = field.Flags(p.Bits(8, 7, 7), "seamless")
		return limits
	}
	limits.MinPixelClock *= 10
	limits.MaxPixelClock *= 10
	limits.MinHKHz, limits.MaxHKHz, limits.MinHBlank = p.At(6), p.At(7), p.U16(8)
	limits.MinVHz, limits.MaxVHz, limits.MinVBlank = p.At(10), p.At(11), p.U16(12)
	limits.Features = field.Flags(p.Bits(14, 7, 4), "discrete-frequencies", "cvt-reduced-blanking", "cvt", "interlaced")
	return limits
}

func rangeDetails(b DataBlock, details *Details) { details.RangeLimits = new(b.RangeLimits()) }

// AdaptiveSync is one range of variable refresh.
type AdaptiveSync struct {
	MinHz int `json:"min_hz"`
	MaxHz int `json:"max_hz"`
	// Native is the panel's own range, with no frame buffer in between.
	Native bool `json:"native"`
	// AdaptiveVTotal lets each frame's length differ; without it only the average may.
	AdaptiveVTotal bool `json:"adaptive_vtotal"`
	Seamless       bool `json:"seamless"`
	// MaxIncreaseMS and MaxDecreaseMS bound the change from one frame's length to the next, or are 0.
	MaxIncreaseMS float64 `json:"max_increase_ms"`
	MaxDecreaseMS float64 `json:"max_decrease_ms"`
}

// AdaptiveSync reads a TagAdaptiveSync block.
func (b DataBlock) AdaptiveSync() (ranges []AdaptiveSync) {
	size := 6 + b.Bytes.Bits(1, 6, 4)
	for p := b.Payload(); len(p) >= size; p = p[size:] {
		ranges = append(ranges, AdaptiveSync{
			MinHz: p.At(2), MaxHz: p.U16(3)&0x3ff + 1,
			Native: p.Bit(0, 0), AdaptiveVTotal: p.Bits(0, 3, 2) == 1, Seamless: !p.Bit(0, 4),
			MaxIncreaseMS: float64(p.At(1)) / 4, MaxDecreaseMS: float64(p.At(5)) / 4,
		})
	}
	return ranges
}

func adaptiveSyncDetails(b DataBlock, details *Details) { details.AdaptiveSync = b.AdaptiveSync() }
