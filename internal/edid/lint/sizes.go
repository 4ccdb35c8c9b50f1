package lint

import (
	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/displayid"
)

// sizeToleranceMM is the step of the base block's size.
const sizeToleranceMM = 10

// size is in millimetres. The zero value is a size that is not given.
type size struct{ width, height float64 }

func (s size) exceeds(other size) bool {
	return s.width >= other.width+sizeToleranceMM || s.height >= other.height+sizeToleranceMM
}

func (c *checker) baseSize() size {
	unit := 10.0
	if c.cta.imageSize == cta.ImageSize5CM {
		unit *= 5
	}
	return size{unit * float64(c.base.MaxWidthCM), unit * float64(c.base.MaxHeightCM)}
}

// displaySize is the base block's, unless an extension knows better.
func (c *checker) displaySize() size {
	display := c.baseSize()
	for b := range c.DisplayIDBlocks() {
		if isParameters(b) {
			if width, height := b.SizeMM(); width > display.width || height > display.height {
				display = size{width, height}
			}
		}
	}
	for b := range c.CTABlocks() {
		if b.Kind == cta.KindNativeResolution && b.Native().WidthMM > 0 {
			display = size{b.Native().WidthMM, b.Native().HeightMM}
		}
	}
	return display
}

func isParameters(b displayid.DataBlock) bool {
	return (b.Tag() == displayid.TagParameters || b.Tag() == displayid.TagParameters2) && !b.IsShort()
}

func (c *checker) checkImageSizes(timings []placedTiming) {
	const imageSizeOffset, dubiousMM = 12, 100
	base, display := c.baseSize(), c.displaySize()
	hasSize, isRatio := base != size{}, c.cta.imageSize == cta.ImageSizeAspect
	if hasSize && !isRatio && min(base.width, base.height) < dubiousMM {
		c.report(sizeDubious, c.first.byteAt(edid.AtSize), "the display is said to be only %gx%g mm, which may upset scaling", base.width, base.height)
	}
	for _, d := range timings {
		image, at := size{float64(d.WidthMM), float64(d.HeightMM)}, place{d.block, d.offset + imageSizeOffset}
		// An image may be narrower or lower than the screen, but not both.
		smaller := image.width+sizeToleranceMM <= base.width && image.height+sizeToleranceMM <= base.height
		against := display
		if hasSize && !isRatio && (smaller || image.exceeds(base)) {
			against = base
		} else if !image.exceeds(display) {
			against = size{}
		}
		switch {
		case hasSize && (image.width == 0 || image.height == 0):
			c.report(imageSizeMissing, at, "%s has no image size, although the display has a size", d.Timing)
		case display == size{} && image != size{}:
			c.report(displaySizeMissing, at, "%s has an image size of %gx%g mm, but the display has no size", d.Timing, image.width, image.height)
		case against != size{}:
			c.report(imageSize, at, "%s has an image size of %gx%g mm, on a display of %gx%g mm", d.Timing, image.width, image.height, against.width, against.height)
		}
	}
}
