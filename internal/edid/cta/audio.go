package cta

import (
	"slices"

	"displayd/internal/edid/field"
)

// AudioFormat is one short audio descriptor.
type AudioFormat struct {
	// Format is a name such as "lpcm", "ac-3" or "dts-hd".
	Format      string `json:"format"`
	MaxChannels int    `json:"max_channels,omitempty"`
	RatesHz     []int  `json:"rates_hz,omitempty"`
	// SampleBits is given for PCM, MaxKbps for the older compressed formats.
	SampleBits []int `json:"sample_bits,omitempty"`
	MaxKbps    int   `json:"max_kbps,omitempty"`
	// Atmos marks Enhanced AC-3 and MAT that carry object audio.
	Atmos bool `json:"atmos,omitempty"`
}

// Format codes, and those that follow the extension code.
const (
	audioLPCM      = 1
	audioLastRated = 8
	audioEAC3      = 10
	audioMAT       = 12
	audioExtension = 15

	audioMPEGH  = 11
	audioAC4    = 12
	audioLPCM3D = 13
	audioAuro   = 14
)

var (
	audioNames = [...]string{
		field.Reserved, "lpcm", "ac-3", "mpeg-1", "mp3", "mpeg-2", "aac-lc", "dts", "atrac", "one-bit", "e-ac-3", "dts-hd", "mat", "dst", "wma-pro",
	}
	audioExtensionNames = [...]string{
		field.Reserved, field.Reserved, field.Reserved, field.Reserved, "he-aac", "he-aac-v2", "mpeg-4-aac-lc", "dra",
		"he-aac-surround", field.Reserved, "aac-lc-surround", "mpeg-h", "ac-4", "lpcm-3d", "auro-cx", "usac",
	}
	audioRates = [...]int{32000, 44100, 48000, 88200, 96000, 176400, 192000}
	audioBits  = [...]int{16, 20, 24}
)

// AppendAudio appends the formats of a KindAudio block.
func (b DataBlock) AppendAudio(formats []AudioFormat) []AudioFormat {
	formats = slices.Grow(formats, len(b.Payload())/3)
	for p := b.Payload(); len(p) >= 3; p = p[3:] {
		if p.Bits(0, 6, 3) != 0 {
			formats = append(formats, audioFormat(p))
		}
	}
	return formats
}

func audioFormat(d field.Bytes) AudioFormat {
	code := d.Bits(0, 6, 3)
	format := AudioFormat{
		Format: field.Name(code, audioNames[:]...), MaxChannels: d.Bits(0, 2, 0) + 1, RatesHz: field.SharedFlags(d.At(1), audioRates[:]),
	}
	switch {
	case code == audioLPCM:
		format.SampleBits = sampleBits(d)
	case code <= audioLastRated:
		format.MaxKbps = 8 * d.At(2)
	case code == audioEAC3 || code == audioMAT:
		format.Atmos = d.Bit(2, 0)
	case code == audioExtension:
		format.Format = field.Name(d.Bits(2, 7, 3), audioExtensionNames[:]...)
		switch d.Bits(2, 7, 3) {
		case audioMPEGH, audioAC4, audioAuro:
			format.MaxChannels = 0
		case audioLPCM3D:
			format.MaxChannels += d.Bits(0, 7, 7)<<3 | d.Bits(1, 7, 7)<<4
			format.SampleBits = sampleBits(d)
		}
	}
	return format
}

func sampleBits(d field.Bytes) []int { return field.SharedFlags(d.At(2), audioBits[:]) }

func audioDetails(b DataBlock, details *Details) { details.Audio = b.AppendAudio(nil) }

var speakerNames = [...]string{
	"FL/FR", "LFE1", "FC", "BL/BR", "BC", "FLc/FRc", "RLC/RRC", "FLw/FRw",
	"TpFL/TpFR", "TpC", "TpFC", "LS/RS", "LFE2", "TpBC", "SiL/SiR", "TpSiL/TpSiR",
	"TpBL/TpBR", "BtFC", "BtFL/BtFR", "TpLS/TpRS",
}

// Speakers reads a KindSpeakers or KindRoom block, giving CTA-861's short names.
func (b DataBlock) Speakers() []string {
	mask := b.Payload().U24(0)
	if b.Kind == KindRoom {
		mask = b.Payload().U24(1)
	}
	return field.SharedFlags(mask, speakerNames[:])
}

func speakerDetails(b DataBlock, details *Details) { details.Speakers = b.Speakers() }
