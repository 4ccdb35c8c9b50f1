package edid

import "displayd/internal/edid/displayid"

// Segments says that a panel is driven as several strips side by side (eDP's
// multi-SST operation). Its EDID gives the timings of one strip.
type Segments struct {
	Count int `json:"count"`
	// OverlapPixels of each strip repeat its neighbour's.
	OverlapPixels int `json:"overlap_pixels"`
	// Width and Height are the whole panel's at the first mode.
	Width  int `json:"width"`
	Height int `json:"height"`
}

// Segments returns nil for an ordinary display. It counts as Linux does, in drm_parse_vesa_mso_data and intel_edp_mso_mode_fixup.
func (e *EDID) Segments() (segments *Segments) {
	const mostOverlap = 8
	for b := range e.DisplayIDBlocks() {
		if v, ok := b.Body.(*displayid.Vendor); ok && v.VESA != nil && v.VESA.Streams > 0 && len(e.Modes) > 0 {
			count, overlap := v.VESA.Streams, min(v.VESA.OverlapPixels, mostOverlap)
			segments = &Segments{Count: count, OverlapPixels: overlap, Width: (e.Modes[0].Width - overlap) * count, Height: e.Modes[0].Height}
		}
	}
	return segments
}
