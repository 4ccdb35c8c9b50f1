package gpu

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/linux"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// gpu reads the row's figures as they hold under one kernel.
func (r *row) gpu(kernel linux.Kernel) (GPU, error) {
	cells := &cellReader{row: r, kernel: kernel}
	g := GPU{
		Generation:     r.cell("gpu"),
		Source:         r.cell("source"),
		DPRate:         figure(cells, "dp", parseLaneRate),
		TMDSClock:      figure(cells, "tmds", parseMHz),
		TMDSGaps:       figure(cells, "tmds_gaps", parseGaps).Value,
		FRL:            figure(cells, "frl", parseFRL),
		DSCOnSST:       figure(cells, "dsc_sst", parseYesNo),
		DSCOnMST:       figure(cells, "dsc_mst", parseYesNo),
		DSCOnHDMI:      figure(cells, "dsc_hdmi", parseYesNo),
		HDMIDepths:     figure(cells, "bpc_hdmi", parseDepths),
		YCbCr420OnHDMI: figure(cells, "420_hdmi", parseYesNo),
		YCbCr420OnDP:   figure(cells, "420_dp", parseYesNo),
		PixelClock:     figure(cells, "clock", parseMHz),
		MaxSize:        figure(cells, "size", parseSize),
		Pipes:          figure(cells, "pipes", strconv.Atoi),
		DisplayLink:    figure(cells, "usb", parseYesNo).Value,
	}
	g.EDPRate = figure(cells, "edp", parseLaneRate).or(g.DPRate)
	g.DPPixelClock = figure(cells, "clock_dp", parseMHz).or(g.PixelClock)
	g.HDMIPixelClock = figure(cells, "clock_hdmi", parseMHz).or(g.PixelClock)
	// Drivers are gaining FRL, so an old "no" is not even worth a note.
	if g.FRL.Value.IsZero() && !g.FRL.Verified() {
		g.FRL = Figure[link.Link]{}
	}
	g.SendsFRL = Figure[bool]{Value: !g.FRL.Value.IsZero(), Confidence: g.FRL.Confidence}
	return g, cells.err
}

func (f Figure[T]) or(other Figure[T]) Figure[T] {
	if f.Known() {
		return f
	}
	return other
}

type cellReader struct {
	row    *row
	kernel linux.Kernel
	err    error
}

// figure reads one cell: "?" or "-" for no figure, VALUE, ~VALUE for an
// unverified one, or VALUE@6.12 for one that is verified up to that kernel.
func figure[T any](r *cellReader, column string, parse func(string) (T, error)) Figure[T] {
	cell := r.row.cell(column)
	if cell == "?" || cell == "-" {
		return Figure[T]{}
	}
	text, unverified := strings.CutPrefix(cell, "~")
	text, version, dated := strings.Cut(text, "@")
	value, err := parse(text)
	if dated {
		lastRead := linux.ParseKernel(version)
		if !lastRead.Known() {
			err = errors.New("no kernel version after the @")
		}
		major, minor, _ := lastRead.Version()
		unverified = unverified || !r.kernel.Known() || r.kernel.AtLeast(major, minor+1)
	}
	switch {
	case err != nil:
		r.err = errors.Join(r.err, fmt.Errorf("%s: %s %q: %w", r.row.cell("gpu"), column, cell, err))
		return Figure[T]{}
	case unverified:
		return Figure[T]{Value: value, Confidence: Unverified}
	default:
		return Figure[T]{Value: value, Confidence: Verified}
	}
}

func parseLaneRate(text string) (link.Mbps, error) {
	parsed, err := link.Parse("dp-" + text + "-x4")
	return parsed.LaneRate(), err
}

func parseFRL(text string) (link.Link, error) {
	if text == "no" {
		return link.Link{}, nil
	}
	return link.Parse("frl-" + text)
}

func parseYesNo(text string) (bool, error) {
	if text != "yes" && text != "no" {
		return false, errors.New("neither yes nor no")
	}
	return text == "yes", nil
}

func parseMHz(text string) (timing.KHz, error) {
	mhz, err := strconv.ParseFloat(text, 64)
	return timing.KHz(math.Round(mhz * 1000)), err
}

func parseGaps(text string) (gaps []ClockRange, err error) {
	for gap := range strings.SplitSeq(text, ",") {
		aboveText, belowText, _ := strings.Cut(gap, "-")
		above, aboveErr := parseMHz(aboveText)
		below, belowErr := parseMHz(belowText)
		gaps, err = append(gaps, ClockRange{above, below}), errors.Join(err, aboveErr, belowErr)
	}
	return gaps, err
}

func parseDepths(text string) (depths []pixel.Depth, err error) {
	for word := range strings.SplitSeq(text, ",") {
		depth, depthErr := strconv.Atoi(word)
		depths, err = append(depths, pixel.Depth(depth)), errors.Join(err, depthErr)
	}
	return depths, err
}

func parseSize(text string) (drm.Size, error) {
	widthText, heightText, _ := strings.Cut(text, "x")
	width, widthErr := strconv.Atoi(widthText)
	height, heightErr := strconv.Atoi(heightText)
	return drm.Size{Width: width, Height: height}, errors.Join(widthErr, heightErr)
}
