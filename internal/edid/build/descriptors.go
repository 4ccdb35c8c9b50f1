package build

import (
	"slices"
	"strings"

	"displayd/internal/edid"
	"displayd/internal/edid/encode"
	"displayd/internal/edid/listed"
)

// How many codes one descriptor holds.
const (
	standardPerDescriptor = 6
	cvtCodesPerDescriptor = 4
)

func (b *builder) addDescriptor(key string, descriptor encode.Descriptor) {
	b.needs(key, true, 1)
	b.descriptors = append(b.descriptors, keyedDescriptor{descriptor, key})
}

// collectDescriptors gathers the display descriptors in the order of their claim on the base block.
func (b *builder) collectDescriptors() {
	spec := b.spec
	if b.rangeKind() != noRange {
		b.addDescriptor("range", encode.DisplayDescriptor(edid.DescriptorRangeLimits)) // filled in once the modes are settled
	}
	if spec.Name != nil || b.revision > 0 {
		b.addDescriptor("name", b.Text("name", edid.DescriptorName, or(spec.Name, defaultName)))
	}
	if spec.Serial != nil {
		b.addDescriptor("serial", b.Text("serial", edid.DescriptorSerial, *spec.Serial))
	}
	for i, text := range spec.Texts {
		b.addDescriptor(item("texts", i), b.Text(item("texts", i), edid.DescriptorText, text))
	}
	b.addWhitePoints()
	b.addColorManagement()
	b.addRawDescriptors()
}

// codeDescriptors returns the display descriptors that list modes.
func (b *builder) codeDescriptors() (descriptors []keyedDescriptor) {
	if modes := b.at(Established3); len(modes) > 0 {
		const revision = 10
		payload := make([]byte, encode.PayloadSize)
		payload[0] = revision
		for _, m := range modes {
			bit, _ := encode.Established3Bit(m.Timing)
			payload[1+bit.Offset] |= bit.Mask
		}
		descriptors = append(descriptors, keyedDescriptor{encode.DisplayDescriptor(edid.DescriptorEstablished3, payload...), modes[0].key})
	}
	standard := b.at(Standard)
	for modes := range slices.Chunk(standard[min(len(standard), encode.StandardSlots):], standardPerDescriptor) {
		descriptor := encode.PaddedDescriptor(edid.DescriptorStandardTimings, standardCodes(modes, standardPerDescriptor)...)
		descriptors = append(descriptors, keyedDescriptor{descriptor, modes[0].key})
	}
	for codes := range slices.Chunk(cvtCodes(b.at(CVTCode)), cvtCodesPerDescriptor) {
		const version = 1
		payload := []byte{version}
		for _, code := range codes {
			payload = append(payload, code[:]...)
		}
		descriptors = append(descriptors, keyedDescriptor{encode.DisplayDescriptor(edid.DescriptorCVTCodes, payload...), b.at(CVTCode)[0].key})
	}
	return descriptors
}

// standardCodes fills that many slots with the codes of the first modes.
func standardCodes(modes []*mode, slots int) []byte {
	codes := []byte(strings.Repeat(encode.UnusedStandard, slots))
	for i, m := range modes[:min(len(modes), slots)] {
		copy(codes[i*encode.StandardSize:], m.code)
	}
	return codes
}

// cvtCodes gives the modes of one size one code, which prefers the rate of the first.
func cvtCodes(modes []*mode) (codes [][listed.CVTCodeSize]byte) {
	const rates = 0x1f
	for _, m := range modes {
		code := [listed.CVTCodeSize]byte(m.code)
		i := slices.IndexFunc(codes, func(other [listed.CVTCodeSize]byte) bool { return other[0] == code[0] && other[1] == code[1] })
		if i < 0 {
			codes = append(codes, code)
		} else {
			codes[i][2] |= code[2] & rates
		}
	}
	return codes
}

// freeSlots returns how many descriptors the base block has left, or lacks.
func (b *builder) freeSlots() int {
	detailed := max(len(b.at(Detailed)), 1)
	return encode.DescriptorSlots - detailed - len(b.descriptors) - len(b.codeDescriptors())
}

func (b *builder) writeShortTimings() {
	for _, m := range b.at(Established) {
		bit, _ := encode.EstablishedBit(m.Timing)
		b.base[edid.AtEstablished+bit.Offset] |= bit.Mask
	}
	copy(b.base[edid.AtStandard:], standardCodes(b.at(Standard), encode.StandardSlots))
}

// writeDescriptors fills the base block's four slots and returns what is left for a CTA extension.
func (b *builder) writeDescriptors() (spilled []encode.Descriptor) {
	timings := []encode.Descriptor{b.detailed(b.first)}
	for _, m := range b.at(Detailed) {
		if m != b.first {
			timings = append(timings, b.detailed(m))
		}
	}
	var others []encode.Descriptor
	for _, keyed := range slices.Concat(b.descriptors, b.codeDescriptors()) {
		if keyed.key == "range" {
			keyed.Descriptor = b.rangeLimits()
		}
		others = append(others, keyed.Descriptor)
	}
	// EDID 1.0 has no dummy descriptor to fill a slot with.
	for b.revision == 0 && len(timings) < encode.DescriptorSlots {
		timings = append(timings, timings[0])
	}
	keptOthers := min(len(others), encode.DescriptorSlots-1)
	keptTimings := min(len(timings), encode.DescriptorSlots-keptOthers)
	b.base.SetDescriptors(slices.Concat(timings[:keptTimings], others[:keptOthers]))

	isNative := b.first == b.modes[0] && b.isNative()
	b.base[edid.AtFeatures] |= encode.Bit(b.revision < 4 || isNative, encode.FeaturePreferred)
	return slices.Concat(timings[keptTimings:], others[keptOthers:])
}

// detailed returns a mode's detailed timing with its kind of sync, its stereo and its borders.
func (b *builder) detailed(m *mode) encode.Descriptor {
	key, signal, t := m.key+".", m.signal, m.Timing
	descriptor, _ := encode.Detailed(t, b.size) // put has tried it
	// Linux counts both borders of an axis into its back porch.
	vBackPorch := t.VTotal - t.VSyncEnd
	if t.Interlaced {
		vBackPorch /= 2
	}
	descriptor[encode.AtBorders] = byte(b.Int(key+"h_border", signal.HBorder, 0, min(255, (t.HTotal-t.HSyncEnd-1)/2)))
	descriptor[encode.AtBorders+1] = byte(b.Int(key+"v_border", signal.VBorder, 0, min(255, (vBackPorch-1)/2)))

	const interlaced, serrated, hPositive, onAllColors = 0x80, 0x04, 0x02, 0x02
	flags := descriptor[encode.AtSignal]
	sync := b.pick(key+"sync", signal.Sync, "separate", "digital-composite", "bipolar-analog-composite", "analog-composite")
	b.forbid(key+"serration", signal.Serration && sync == 0, "separate sync has none")
	b.forbid(key+"sync_on_green", signal.SyncOnGreen && sync < 2, "only analog sync can be on green")
	if sync > 0 {
		last := flags & hPositive
		if sync > 1 {
			last = encode.Bit(!signal.SyncOnGreen, onAllColors)
		}
		flags = flags&interlaced | byte(3-sync)<<3 | encode.Bit(signal.Serration, serrated) | last
	}
	stereo := b.pick(key+"stereo", signal.Stereo,
		"none", "field-sequential-right", "field-sequential-left", "interleaved-right-even", "interleaved-left-even", "interleaved-four-way", "side-by-side")
	descriptor[encode.AtSignal] = flags | [...]byte{0, 0x20, 0x40, 0x21, 0x41, 0x60, 0x61}[stereo]
	return descriptor
}
