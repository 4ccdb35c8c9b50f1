package displayid

import "displayd/internal/edid/field"

// Product is a product identification block.
type Product struct {
	// Vendor is a PNP ID in DisplayID 1.x and an IEEE OUI, as in "00-1B-C5", in 2.x.
	Vendor       string `json:"vendor"`
	ProductCode  int    `json:"product_code"`
	SerialNumber uint32 `json:"serial_number"`
	Year         int    `json:"year"`
	Week         int    `json:"week,omitempty"`
	ModelYear    bool   `json:"model_year,omitempty"`
	Name         string `json:"name,omitempty"`
}

// Product reads a TagProduct or TagProduct2 block.
func (b DataBlock) Product() Product {
	p := b.Payload()
	product := Product{
		Vendor: vendorID(p, b.Tag() == TagProduct), ProductCode: p.U16(3), SerialNumber: p.U32(5),
		Year: 2000 + p.At(10), Week: p.At(9), Name: p.Take(12, p.At(11)).Text(),
	}
	if product.Week == 0xff {
		product.Week, product.ModelYear = 0, true
	}
	return product
}

func productDetails(b DataBlock, details *Details) { details.Product = new(b.Product()) }

// vendorID spells three bytes as letters where letters are due and present, and else as an OUI.
func vendorID(p field.Bytes, letters bool) string {
	for i := range 3 {
		letters = letters && p.At(i) >= 'A' && p.At(i) <= 'Z'
	}
	if letters {
		return string(p[:3])
	}
	return field.OUI(p.At(0)<<16 | p.At(1)<<8 | p.At(2))
}

func textDetails(b DataBlock, details *Details) { details.Text = b.Payload().Text() }

func containerDetails(b DataBlock, details *Details) { details.ContainerID = b.Payload().UUID(0) }

// VESA is VESA's own vendor block, for DisplayPort.
type VESA struct {
	// Structure is "edp" or "dp".
	Structure string `json:"structure"`
	// NativeColor makes the panel's own colours the default, in place of sRGB.
	NativeColor bool `json:"native_color"`
	// Streams is how many segments the panel is driven in, or 0; neighbours share OverlapPixels.
	Streams       int `json:"streams,omitempty"`
	OverlapPixels int `json:"overlap_pixels,omitempty"`
	// DSCBitsPerPixel is what pass-through timings are compressed to.
	DSCBitsPerPixel float64 `json:"dsc_bits_per_pixel,omitempty"`
}

func vendorDetails(b DataBlock, details *Details) {
	const vesaOUI = "3A-02-92"
	p := b.Payload()
	details.Vendor = vendorID(p, b.Tag() == TagVendor)
	if details.Vendor != vesaOUI || len(p) < 5 {
		details.Bytes = p.From(3).Hex()
		return
	}
	details.VESA = &VESA{
		Structure: field.Name(p.Bits(3, 2, 0), "edp", "dp"), NativeColor: p.Bit(3, 7),
		Streams: [4]int{1: 2, 2: 4}[p.Bits(4, 6, 5)], OverlapPixels: p.Bits(4, 3, 0),
		DSCBitsPerPixel: float64(p.Bits(5, 5, 0)) + float64(p.Bits(6, 3, 0))/16,
	}
}
