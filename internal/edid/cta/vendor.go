package cta

import "displayd/internal/edid/field"

// FreeSync is AMD's vendor block. Luminances are in cd/m², or 0 if not given.
type FreeSync struct {
	Version      int     `json:"version"`
	MinHz        int     `json:"min_hz"`
	MaxHz        int     `json:"max_hz"`
	MaxLuminance float64 `json:"max_luminance,omitempty"`
	MinLuminance float64 `json:"min_luminance,omitempty"`
}

// FreeSync reads a KindFreeSync block.
func (b DataBlock) FreeSync() FreeSync {
	p := b.Payload()
	sync := FreeSync{Version: p.At(0), MinHz: p.At(2), MaxHz: p.At(3)}
	if sync.Version >= 2 && p.Bit(1, 1) {
		sync.MaxLuminance = maxLuminance(p.At(6))
		sync.MinLuminance = minLuminance(p.At(7), sync.MaxLuminance)
	}
	// Version 3 added a wider field, for rates above 255 Hz.
	if wide := p.U16(10) & 0x3ff; sync.Version >= 3 && len(p) >= 12 && wide != 0 {
		sync.MaxHz = wide
	}
	return sync
}

func freeSyncDetails(b DataBlock, details *Details) { details.FreeSync = new(b.FreeSync()) }

// Specialized is Microsoft's vendor block for headsets and other displays with one purpose.
type Specialized struct {
	Version     int    `json:"version"`
	NonDesktop  bool   `json:"non_desktop"`
	ThirdParty  bool   `json:"third_party_use"`
	Use         string `json:"use,omitempty"`
	ContainerID string `json:"container_id"`
}

const specializedSize = 18

// NonDesktop reports whether a KindMicrosoft block keeps the desktop away.
// Versions 1 and 2 are for headsets alone; version 3 has a flag.
func (b DataBlock) NonDesktop() bool {
	p := b.Payload()
	return len(p) == specializedSize && (p.At(0) == 1 || p.At(0) == 2 || p.At(0) == 3 && !p.Bit(1, 6))
}

func specializedDetails(b DataBlock, details *Details) {
	p := b.Payload()
	if len(p) != specializedSize {
		details.Bytes = p.Hex()
		return
	}
	use := field.Name(p.Bits(1, 3, 0), "", "test", "generic", "television", "productivity", "gaming", "presentation", "vr-headset", "ar-headset")
	if p.Bit(1, 4) {
		use = field.Name(p.Bits(1, 3, 0), "video-wall", "medical", "dedicated-gaming", "video-monitor", "accessory")
	}
	details.Specialized = &Specialized{p.At(0), b.NonDesktop(), p.Bit(1, 5), use, p.UUID(2)}
}
