// Package displayid reads DisplayID 1.x and 2.x sections and their data blocks.
package displayid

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

// Point is a colour in CIE 1931 coordinates, unless its block says otherwise.
type Point struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

// Tile places one input in a display that is driven through several.
type Tile struct {
	// Group is the same for all tiles of one display.
	Group   string `json:"group"`
	Columns int    `json:"columns"`
	Rows    int    `json:"rows"`
	// Column and Row count from 0 at the top left.
	Column int `json:"column"`
	Row    int `json:"row"`
	// Width and Height are this tile's, in pixels.
	Width           int  `json:"width"`
	Height          int  `json:"height"`
	SingleEnclosure bool `json:"single_enclosure"`
}
