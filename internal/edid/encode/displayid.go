package encode

import (
	"encoding/binary"
	"errors"
	"slices"

	"displayd/internal/edid"
	"displayd/internal/edid/displayid"
	"displayd/internal/pixel"
	"displayd/internal/timing"
)

// DisplayID2 is the version byte of DisplayID 2.0.
const DisplayID2 = 0x20

// Offsets in a DisplayID extension.
const (
	AtSectionLength = 2
	AtSectionCount  = 4
)

// The layout of a Type I or Type VII timing.
const (
	AtTimingOptions = 3
	TimingPreferred = 0x80
)

// DisplayIDData is one DisplayID data block of revision 0.
type DisplayIDData struct {
	Tag     displayid.Tag
	Payload []byte
}

// Section is the content of a DisplayID extension. Only the first section of
// an EDID has a ProductType, and counts the Further ones.
type Section struct {
	Version, ProductType, Further byte
	Data                          []DisplayIDData
}

// Block lays the section out, and returns false if it has no room for it all.
func (s Section) Block() (Block, bool) {
	var body []byte
	for _, data := range s.Data {
		body = slices.Concat(body, []byte{byte(data.Tag), 0, byte(len(data.Payload))}, data.Payload)
	}
	if len(body) > displayid.MaxLength {
		return Block{}, false
	}
	block := Block{byte(edid.TagDisplayID), s.Version, byte(len(body)), s.ProductType, s.Further}
	end := displayid.DataOffset + copy(block[displayid.DataOffset:], body)
	block[end] = edid.Checksum(block[1:end])
	return block, true
}

// TimingTag returns the tag of the blocks that hold DisplayIDTiming's timings.
func TimingTag(version byte) displayid.Tag {
	if version >= DisplayID2 {
		return displayid.TagTypeVII
	}
	return displayid.TagTypeI
}

// WithTiming returns the section with one more timing from DisplayIDTiming,
// and false if there is no room for it.
func (s Section) WithTiming(encoded []byte) (Section, bool) {
	s.Data = slices.Clone(s.Data)
	if len(s.Data) == 0 || s.Data[len(s.Data)-1].Tag != TimingTag(s.Version) {
		s.Data = append(s.Data, DisplayIDData{Tag: TimingTag(s.Version)})
	}
	last := &s.Data[len(s.Data)-1]
	last.Payload = slices.Concat(last.Payload, encoded)
	_, ok := s.Block()
	return s, ok
}

// DisplayIDTiming returns t as a Type VII timing for DisplayID 2, or as a
// Type I timing, whose clock is coarser, for earlier versions.
func DisplayIDTiming(t timing.Timing, version byte, preferred bool) ([]byte, error) {
	if t.Interlaced {
		return nil, errors.New("it is interlaced, which Linux does not read from DisplayID")
	}
	var c Check
	step := int(ClockStep)
	if version >= DisplayID2 {
		step = 1
	}
	clock := c.Steps("the pixel clock in kHz", int(t.PixelClock), step, min(step<<24, 1<<30), step) - 1
	encoded := []byte{byte(clock), byte(clock >> 8), byte(clock >> 16), Bit(preferred, TimingPreferred) | aspectCode(t)}
	axis := func(name, active string, size, syncStart, syncEnd, total int, polarity timing.Polarity) {
		for _, field := range []int{
			c.Int(active, size, 1, 1<<16) - 1,
			c.Int("the "+name+" blanking", total-size, 3, 1<<16) - 1,
			c.Int("the "+name+" front porch", syncStart-size, 1, 1<<15) - 1 | int(Bit(polarity == timing.Positive, 1))<<15,
			c.Int("the "+name+" sync width", syncEnd-syncStart, 1, 1<<16) - 1,
		} {
			encoded = binary.LittleEndian.AppendUint16(encoded, uint16(field))
		}
		c.Int("the "+name+" back porch", total-syncEnd, 1, 1<<16)
	}
	axis("horizontal", "the width", t.Width, t.HSyncStart, t.HSyncEnd, t.HTotal, t.HSync)
	axis("vertical", "the height", t.Height, t.VSyncStart, t.VSyncEnd, t.VTotal, t.VSync)
	return encoded, c.Err()
}

// aspectCode returns the code of t's shape. The one after the last ratio means "see the size".
func aspectCode(t timing.Timing) byte {
	ratios := [...][2]int{{1, 1}, {5, 4}, {4, 3}, {15, 9}, {16, 9}, {16, 10}, {64, 27}, {256, 135}}
	for code, ratio := range ratios {
		if t.Width*ratio[1] == t.Height*ratio[0] {
			return byte(code)
		}
	}
	return byte(len(ratios))
}

// Product is what a first DisplayID section says beyond the base block. A zero
// value states nothing.
type Product struct {
	Size    edid.Size
	Native  timing.Timing
	Formats []edid.Format
	PQ      bool
}

// FirstSection returns a DisplayID 2.0 section with the three data blocks that
// the standard requires beside timings. They repeat what base says.
func FirstSection(base *Block, product Product) Section {
	const genericDisplay = 2
	return Section{Version: DisplayID2, ProductType: genericDisplay, Data: []DisplayIDData{
		{Tag: displayid.TagProduct2, Payload: productIdentification(base)},
		{Tag: displayid.TagParameters2, Payload: displayParameters(base, product)},
		{Tag: displayid.TagInterfaceFeatures, Payload: interfaceFeatures(product)},
	}}
}

func productIdentification(base *Block) []byte {
	// A PNP ID is no OUI, so the vendor stays blank. Years count from 2000, not 1990.
	return slices.Concat([]byte{0, 0, 0}, base[edid.AtProductCode:edid.AtYear], []byte{max(base[edid.AtYear], 10) - 10, 0})
}

func displayParameters(base *Block, product Product) []byte {
	var payload []byte
	for _, field := range []int{product.Size.WidthMM * 10, product.Size.HeightMM * 10, product.Native.Width, product.Native.Height} {
		payload = binary.LittleEndian.AppendUint16(payload, uint16(field))
	}
	payload = append(payload, 0)
	// The base block's 10-bit coordinates become 12-bit ones.
	coordinate := func(i int) int {
		low := base[edid.AtChromaticity+i/4] >> (6 - i%4*2) & 3
		return (int(base[edid.AtChromaticity+2+i])<<2 | int(low)) << 2
	}
	for i := 0; i < 8; i += 2 {
		point := coordinate(i) | coordinate(i+1)<<12
		payload = append(payload, byte(point), byte(point>>8), byte(point>>16))
	}
	const noLuminance = 0x8000
	for range 3 {
		payload = binary.LittleEndian.AppendUint16(payload, noLuminance)
	}
	return append(payload, 0, base[edid.AtGamma])
}

func interfaceFeatures(product Product) []byte {
	const bt2020PQ = 0x40
	payload := []byte{6: Bit(product.PQ, bt2020PQ), 8: 0}
	for _, format := range product.Formats {
		i := slices.Index(pixel.Encodings[:], format.Encoding)
		least := pixel.Depth(6)
		if format.Encoding == pixel.YCbCr422 || format.Encoding == pixel.YCbCr420 {
			least = 8
		}
		for _, depth := range format.Depths {
			if depth >= least {
				payload[i] |= 1 << ((depth - least) / 2)
			}
		}
	}
	return payload
}
