package displayid

import (
	"fmt"

	"displayd/internal/edid/field"
)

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

// Tile reads a TagTile or TagTile2 block.
func (b DataBlock) Tile() Tile {
	p := b.Payload()
	return Tile{
		Group:   fmt.Sprintf("%s-%04X-%08X", vendorID(p.From(13), b.Tag() == TagTile), p.U16(16), p.U32(18)),
		Columns: (p.Bits(1, 7, 4) | p.Bits(3, 7, 6)<<4) + 1, Rows: (p.Bits(1, 3, 0) | p.Bits(3, 5, 4)<<4) + 1,
		Column: p.Bits(2, 7, 4) | p.Bits(3, 3, 2)<<4, Row: p.Bits(2, 3, 0) | p.Bits(3, 1, 0)<<4,
		Width: p.U16(4) + 1, Height: p.U16(6) + 1, SingleEnclosure: p.Bit(0, 7),
	}
}

// Topology is the whole of a tiled topology block.
type Topology struct {
	Tile
	// WhenAlone and WhenIncomplete say where the picture goes if only this tile, or only some, are driven.
	WhenAlone      string `json:"when_alone,omitempty"`
	WhenIncomplete string `json:"when_incomplete,omitempty"`
	Bezel          *Bezel `json:"bezel,omitempty"`
}

// Bezel is the frame around a tile, in pixels.
type Bezel struct {
	Top    float64 `json:"top"`
	Bottom float64 `json:"bottom"`
	Right  float64 `json:"right"`
	Left   float64 `json:"left"`
}

func topologyDetails(b DataBlock, details *Details) {
	p := b.Payload()
	details.Topology = &Topology{
		Tile:           b.Tile(),
		WhenAlone:      field.Name(p.Bits(0, 2, 0), "", "in-place", "scaled-to-fit", "cloned"),
		WhenIncomplete: field.Name(p.Bits(0, 4, 3), "", "in-place"),
	}
	if p.Bit(0, 6) {
		pixels := func(i int) float64 { return float64(p.At(8)*p.At(i)) / 10 }
		details.Topology.Bezel = &Bezel{pixels(9), pixels(10), pixels(11), pixels(12)}
	}
}
