package gpu

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"displayd/internal/kernel/linux"
	"displayd/internal/video/link"
)

// fill gives a GPU the row's limits as they hold under one kernel.
func (r *row) fill(g *GPU, kernel linux.Kernel) error {
	cells := &cellReader{row: r, kernel: kernel}
	g.Generation, g.Source = r.cell("gpu"), r.cell("source")
	g.DPRate = fact(cells, "dp", parseLaneRate)
	g.EDPRate = fact(cells, "edp", parseLaneRate).or(g.DPRate)
	g.TMDSClock = fact(cells, "tmds", parseMHz)
	g.MissingTMDSClocks = fact(cells, "tmds_missing", listOf(parseClockRange)).Value
	g.TMDSGaps = g.MissingTMDSClocks
	g.FRL = fact(cells, "frl", parseFRL)
	g.DSCOnSST = fact(cells, "dsc_sst", parseYesNo)
	g.DSCOnMST = fact(cells, "dsc_mst", parseYesNo)
	g.DSCOnHDMI = fact(cells, "dsc_hdmi", parseYesNo)
	g.HDMIDepths = fact(cells, "bpc_hdmi", listOf(parseDepth))
	g.YCbCr420OnHDMI = fact(cells, "420_hdmi", parseYesNo)
	g.YCbCr420OnDP = fact(cells, "420_dp", parseYesNo)
	g.PixelClock = fact(cells, "clock", parseMHz)
	g.DPPixelClock = fact(cells, "clock_dp", parseMHz).or(g.PixelClock)
	g.HDMIPixelClock = fact(cells, "clock_hdmi", parseMHz).or(g.PixelClock)
	g.MaxSize = fact(cells, "size", parseSize)
	g.Pipes = fact(cells, "pipes", strconv.Atoi)
	g.DisplayLink = g.Kind == USB
	// Drivers are gaining FRL, so an old "no" is not even worth a note.
	if g.FRL.Value.IsZero() && !g.FRL.Verified() {
		g.FRL = Fact[link.Link]{}
	}
	g.SendsFRL = Fact[bool]{!g.FRL.Value.IsZero(), g.FRL.Confidence}
	return cells.err
}

type cellReader struct {
	row    *row
	kernel linux.Kernel
	err    error
}

// fact reads one cell, as the top of gpus.tsv explains them.
func fact[T any](r *cellReader, column string, parse func(string) (T, error)) Fact[T] {
	cell := r.row.cell(column)
	if cell == "?" || cell == "-" {
		return Fact[T]{}
	}
	text, unverified := strings.CutPrefix(cell, "~")
	text, version, dated := strings.Cut(text, "@")
	value, err := parse(text)
	if dated {
		lastRead, versionErr := parseVersion(version)
		err = errors.Join(err, versionErr)
		unverified = unverified || confidenceUnder(r.kernel, lastRead) != Verified
	}
	switch {
	case err != nil:
		r.err = errors.Join(r.err, fmt.Errorf("%s: %s %q: %w", r.row.cell("gpu"), column, cell, err))
		return Fact[T]{}
	case unverified:
		return Fact[T]{value, Unverified}
	default:
		return Fact[T]{value, Verified}
	}
}
