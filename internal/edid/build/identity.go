package build

import (
	"encoding/binary"
	"math"
	"strconv"
	"strings"

	"displayd/internal/edid"
	"displayd/internal/edid/encode"
)

// The defaults never change, so that a spec keeps giving the same EDID.
const (
	// defaultManufacturer belongs to no company in the PNP ID registry.
	defaultManufacturer = "DPD"
	defaultName         = "displayd"
	defaultYear         = 2020
)

const firstYear = 1990

func (b *builder) writeIdentity() {
	spec := b.spec
	manufacturer := or(spec.Manufacturer, defaultManufacturer)
	letters, ok := packLetters(manufacturer)
	if !ok || len(manufacturer) != 3 {
		b.Refuse("manufacturer", encode.Quote(manufacturer), "three letters from A to Z")
	}
	binary.BigEndian.PutUint16(b.base[edid.AtManufacturer:], letters)
	binary.LittleEndian.PutUint16(b.base[edid.AtProductCode:], uint16(b.Int("product_code", spec.ProductCode, 0, math.MaxUint16)))
	if spec.SerialNumber < 0 || spec.SerialNumber > math.MaxUint32 {
		b.Refuse("serial_number", strconv.FormatInt(spec.SerialNumber, 10), "0 to 4294967295")
	}
	binary.LittleEndian.PutUint32(b.base[edid.AtSerialNumber:], uint32(spec.SerialNumber))

	lastWeek := 53
	if b.revision >= 4 {
		lastWeek = 54
	}
	b.needs("model_year", spec.ModelYear, 4)
	b.forbid("week", spec.ModelYear && spec.Week != 0, "a model year has no week")
	b.base[edid.AtWeek] = byte(b.Int("week", spec.Week, 0, lastWeek)) | encode.Bit(spec.ModelYear, 0xff)
	b.base[edid.AtYear] = byte(b.Int("year", or(spec.Year, defaultYear), firstYear, firstYear+255) - firstYear)
}

// packLetters packs up to three letters into five bits each, the first highest.
func packLetters(text string) (packed uint16, ok bool) {
	if len(text) > 3 {
		return 0, false
	}
	for i, letter := range strings.ToUpper(text) {
		if letter < 'A' || letter > 'Z' || text[i] > 'z' {
			return 0, false
		}
		packed |= uint16(letter-'A'+1) << (10 - 5*i)
	}
	return packed, true
}

// The base block holds the size in whole centimetres.
const minSizeMM, maxSizeMM = 10, 2550

// writeSize follows readModes, because a diagonal takes its shape from the preferred mode.
func (b *builder) writeSize() {
	spec := b.spec
	measured := spec.WidthMM != 0 || spec.HeightMM != 0
	b.forbid("diagonal_inches", measured && spec.DiagonalInches != 0, "width_mm and height_mm give the size")
	b.forbid("aspect_ratio", spec.AspectRatio != 0 && (measured || spec.DiagonalInches != 0), "it stands in place of a size")
	b.needs("aspect_ratio", spec.AspectRatio != 0, 4)
	switch {
	case measured:
		b.size.WidthMM = b.Int("width_mm", spec.WidthMM, minSizeMM, maxSizeMM)
		b.size.HeightMM = b.Int("height_mm", spec.HeightMM, minSizeMM, maxSizeMM)
	case spec.DiagonalInches != 0:
		b.size = b.sizeOfDiagonal(spec.DiagonalInches)
	case spec.AspectRatio >= 1:
		b.base[edid.AtSize] = byte(b.Scaled("aspect_ratio", spec.AspectRatio, 0.29, 3.54, 100) - 99)
		return
	case spec.AspectRatio != 0:
		b.base[edid.AtSize+1] = byte(math.Round(100/b.Float("aspect_ratio", spec.AspectRatio, 0.29, 3.54)) - 99)
		return
	}
	b.base[edid.AtSize], b.base[edid.AtSize+1] = byte((b.size.WidthMM+5)/10), byte((b.size.HeightMM+5)/10)
}

func (b *builder) sizeOfDiagonal(inches float64) edid.Size {
	width, height := float64(b.modes[0].Width), float64(b.modes[0].Height)
	mmPerPixelAndInch := 25.4 / math.Hypot(width, height)
	least := math.Ceil(minSizeMM / (min(width, height) * mmPerPixelAndInch))
	most := math.Floor(maxSizeMM / (max(width, height) * mmPerPixelAndInch))
	mmPerPixel := b.Float("diagonal_inches", inches, least, most) * mmPerPixelAndInch
	return edid.Size{WidthMM: int(math.Round(width * mmPerPixel)), HeightMM: int(math.Round(height * mmPerPixel))}
}
