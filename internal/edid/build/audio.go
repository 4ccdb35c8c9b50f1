package build

import (
	"cmp"
	"slices"

	"displayd/internal/edid/cta"
	"displayd/internal/edid/encode"
)

// The audio format codes at which the last byte of a descriptor changes its meaning.
const (
	codecPCM         = 1
	lastBitRateCodec = 8
	codecWMAPro      = 14
)

func (b *builder) audio() []encode.CTAData {
	audio := b.spec.Audio
	if audio == nil {
		return nil
	}
	formats := audio.Formats
	var descriptors []byte
	for i, format := range formats {
		descriptors = append(descriptors, b.audioFormat(item("audio.format", i), format)...)
	}
	if !slices.ContainsFunc(formats, func(format AudioFormat) bool { return b.codec("audio.format", format) == codecPCM }) {
		descriptors = slices.Concat(b.audioFormat("audio", AudioFormat{}), descriptors)
	}
	var blocks []encode.CTAData
	for chunk := range slices.Chunk(descriptors, encode.MaxCTAPayload/3*3) {
		blocks = append(blocks, encode.NewCTAData(cta.KindAudio, chunk...))
	}
	speakers := b.Flags("audio.speakers", orList(audio.Speakers, "FL/FR"), "FL/FR", "LFE1", "FC", "BL/BR", "BC", "FLc/FRc", "RLC/RRC")
	return append(blocks, encode.NewCTAData(cta.KindSpeakers, byte(speakers), 0, 0))
}

func (b *builder) codec(key string, format AudioFormat) int {
	return 1 + b.pick(key+".codec", format.Codec,
		"lpcm", "ac-3", "mpeg-1", "mp3", "mpeg-2", "aac-lc", "dts", "atrac", "one-bit", "e-ac-3", "dts-hd", "mat", "dst", "wma-pro")
}

func (b *builder) audioFormat(key string, format AudioFormat) []byte {
	codec := b.codec(key, format)
	channels := b.Int(key+".channels", cmp.Or(format.Channels, 2), 1, 8)
	var rates, last int
	for i, rate := range orList(format.RatesKHz, 32, 44.1, 48) {
		rates |= 1 << b.Code(item(key+".rates_khz", i), rate, 32, 44.1, 48, 88.2, 96, 176.4, 192)
	}
	if rates == 0 {
		b.Refuse(key+".rates_khz", "empty", "a list of at least one rate")
	}
	hasBitRate := codec != codecPCM && codec <= lastBitRateCodec
	b.forbid(key+".sample_bits", format.SampleBits != nil && codec != codecPCM, "only lpcm has it")
	b.forbid(key+".max_kbps", format.MaxKbps != 0 && !hasBitRate, "only the codecs from ac-3 to atrac have it")
	b.forbid(key+".flags", format.Flags != 0 && codec <= lastBitRateCodec, "only the codecs from one-bit on have it")
	switch {
	case codec == codecPCM:
		for i, bits := range orList(format.SampleBits, 16, 20, 24) {
			last |= 1 << b.Code(item(key+".sample_bits", i), float64(bits), 16, 20, 24)
		}
		if last == 0 {
			b.Refuse(key+".sample_bits", "empty", "a list of at least one size")
		}
	case hasBitRate:
		last = b.Steps(key+".max_kbps", cmp.Or(format.MaxKbps, 640), 8, 2040, 8)
	case codec == codecWMAPro:
		last = b.Int(key+".flags", format.Flags, 0, 7)
	default:
		last = b.Int(key+".flags", format.Flags, 0, 255)
	}
	return []byte{byte(codec<<3 | (channels - 1)), byte(rates), byte(last)}
}
