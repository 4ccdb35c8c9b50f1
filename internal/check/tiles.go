package check

import (
	"fmt"

	"displayd/internal/video/link"
	"displayd/internal/video/timing"
)

// isWholeOfTiles reports whether t has the size of all the tiles of the display together.
func (s *sink) isWholeOfTiles(t timing.Timing) bool {
	if s.edid == nil || s.edid.Tile == nil || t.Interlaced {
		return false
	}
	tile := s.edid.Tile
	return tile.Columns*tile.Rows > 1 && t.Width == tile.Columns*tile.Width && t.Height == tile.Rows*tile.Height
}

// judgeTiles judges each tile at the rate of whole, and answers with the one that does worst.
func (c *Chain) judgeTiles(whole timing.Timing) (Result, error) {
	tile, own := c.sink.edid.Tile, c.route.target
	tiled := &Tiled{Width: whole.Width, Height: whole.Height, Count: tile.Columns * tile.Rows}
	text := fmt.Sprintf("%dx%d@%g", tile.Width, tile.Height, whole.SpokenHz())
	var worst Result
	all := Availability{OffersSize: new(true), OffersMode: new(true), InUse: true}
	for i, target := range append([]Target{*own}, own.Tiles...) {
		one := Lay(target).with(c.options)
		o, err := one.assessNamed(text)
		if err != nil {
			return Result{}, err
		}
		if i == 0 || o.verdict.severity() > worst.Verdict.severity() {
			worst = one.examine(&o).result()
		}
		all = all.and(one.modes.availability(o.mode))
		tiled.Tiles = append(tiled.Tiles, Tile{Connector: target.Connector, Verdict: o.verdict})
	}
	// An EDID from a file stands for all the tiles.
	if own.Connector != "" && len(tiled.Tiles) < tiled.Count {
		all = Availability{OffersSize: new(false), OffersMode: new(false), Evidence: all.Evidence}
		worst.Verdict, worst.Bottleneck, worst.Alternatives = Unsupported, link.Cable, []Alternative{}
		worst.Reasons = []Reason{{Code: TileMissing, Part: link.Cable, Origin: link.FromEDID}}
		worst.Limits = []Limit{{Part: link.Cable, Origin: link.FromEDID, Exceeded: true}}
	}
	worst.Tiled, worst.Availability = tiled, all
	return worst, nil
}

// and returns what holds for two tiles together.
func (a Availability) and(b Availability) Availability {
	both := func(x, y *bool) *bool {
		if x == nil && (y == nil || *y) || x != nil && !*x {
			return x
		}
		return y
	}
	together := Availability{OffersSize: both(a.OffersSize, b.OffersSize), OffersMode: both(a.OffersMode, b.OffersMode), InUse: a.InUse && b.InUse}
	if a.IsWithheld() {
		together.Evidence = a.Evidence
	} else if together.OffersMode != nil {
		together.Evidence = b.Evidence
	}
	return together
}
