package edit

import (
	"fmt"
	"math"

	"displayd/internal/edid"
	"displayd/internal/edid/cta"
	"displayd/internal/edid/displayid"
	"displayd/internal/edid/encode"
	"displayd/internal/edid/field"
)

// Luminance is HDR's peak, greatest frame average and least luminance, in cd/m². A nil field keeps its value.
type Luminance struct{ Max, Average, Min *float64 }

// setLuminance sets the luminances of the static metadata, and those of other blocks that state some.
func (d *draft) setLuminance(wanted Luminance) error {
	if firstInCTA[*cta.HDRStatic](d) == nil {
		if err := d.addHDR(); err != nil {
			return err
		}
	}
	block, stated := firstInCTA[*cta.HDRStatic](d), d.Capabilities.HDR // the luminances may be DisplayID's
	if block == nil || stated == nil {
		return errDamaged
	}
	var c field.Check
	peak := valueOr(wanted.Max, stated.MaxLuminance)
	if wanted.Max == nil && peak == 0 {
		c.Refuse("the peak luminance", "not stated", "given too, with --max-luminance, since the others are measured against it")
	}
	peak = c.Float("the peak luminance", peak, encode.LeastPeakLuminance, encode.MostPeakLuminance)
	// What was not given follows the peak down.
	average, least := min(stated.MaxFrameAverageLuminance, peak), min(stated.MinLuminance, cta.MaxMinLuminance(peak))
	if wanted.Average != nil {
		average = c.Float("the average luminance", *wanted.Average, encode.LeastPeakLuminance, math.Ceil(peak))
	}
	if wanted.Min != nil {
		least = c.Float("the least luminance", *wanted.Min, 0, encode.MostMinLuminance(peak))
	}
	if c.Err() != nil {
		return c.Err()
	}
	static := *block
	static.MaxLuminance, static.MaxFrameAverageLuminance, static.MinLuminance = peak, average, least
	err := d.change(func(c *edid.Capabilities) { c.HDR = nil }, func() error {
		for _, v := range edid.All[*cta.HDRStatic](d.Structure) {
			v.MaxLuminance, v.MaxFrameAverageLuminance, v.MinLuminance = peak, average, least
		}
		if d.commit() != nil { // the block has grown out of its extension
			d.deleteCTABlocks(ofKinds(cta.KindHDRStatic))
			if err := d.addToCTA(&cta.DataBlock{Kind: cta.KindHDRStatic, Body: &static}); err != nil {
				return err
			}
		}
		for _, sync := range edid.All[*cta.FreeSync](d.Structure) {
			if sync.MaxLuminance != 0 {
				sync.MaxLuminance, sync.MinLuminance = peak, least
			}
		}
		for _, panel := range edid.All[*displayid.Parameters](d.Structure) {
			if panel.MaxLuminance != 0 {
				panel.MaxLuminance, panel.MinLuminance = peak, least
				panel.MaxFullScreenLuminance = min(valueOr(wanted.Average, panel.MaxFullScreenLuminance), peak)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	is := d.Capabilities.HDR
	averageText := "not stated"
	if is.MaxFrameAverageLuminance != 0 {
		averageText = fmt.Sprintf("%.0f", is.MaxFrameAverageLuminance)
	}
	d.report(LuminanceSet, "set the luminances in cd/m²: peak %.0f, average %s, least %.3g", is.MaxLuminance, averageText, is.MinLuminance)
	return nil
}

func valueOr(given *float64, kept float64) float64 {
	if given != nil {
		return *given
	}
	return kept
}
