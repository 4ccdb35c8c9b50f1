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
	g.secondPortTMDSClock = fact(cells, "tmds_port2", parseMHz)
	g.FirmwareSetting = fact(cells, "tmds_unlock", parseFirmwareSetting).Value
	g.SendsFRL = Fact[bool]{!g.FRL.Value.IsZero(), g.FRL.Confidence}
	if since := fact(cells, "frl_since", parseVersion); since.Known() {
		g.switchFRL(kernel, since.Value)
	}
	noVRR, noHDR := fact(cells, "no_vrr", parsePorts), fact(cells, "no_hdr", parsePorts)
	for _, port := range noVRR.Value {
		g.On(port).VRR = Fact[VRR]{NoVRR, noVRR.Confidence}
	}
	for _, port := range noHDR.Value {
		g.On(port).HDR = Fact[bool]{false, noHDR.Confidence}
	}
	return cells.err
}

// switchFRL takes FRL away unless the kernel is new enough and its parameter allows it.
func (g *GPU) switchFRL(kernel, since linux.Kernel) {
	major, minor, _ := since.Version()
	on, shown := g.FRLOn.state(kernel)
	if on && (kernel.AtLeast(major, minor) || !kernel.Known()) {
		g.SendsFRL.Confidence = Unverified // the board's firmware may still deny it
		return
	}
	g.FRLNeeds = FRLNeeds{Link: g.FRL.Value}
	if !on {
		g.FRLNeeds.Parameter = g.FRLOn.Parameter(kernel)
	}
	if !kernel.AtLeast(major, minor) {
		g.FRLNeeds.Kernel = since.String()
	}
	// Distributions change the default, and add FRL to older kernels.
	confidence := CarriedOver
	if shown && !on {
		confidence = Verified
	}
	g.FRL, g.SendsFRL, g.DSCOnHDMI = Fact[link.Link]{Confidence: confidence}, Fact[bool]{false, confidence}, Fact[bool]{false, confidence}
}

func parseFirmwareSetting(text string) (FirmwareSetting, error) {
	clockText, line, _ := strings.Cut(text, " ")
	clock, err := parseMHz(clockText)
	return FirmwareSetting{Line: line, Without: clock}, err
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
	var lastRead linux.Kernel
	if dated && err == nil {
		lastRead, err = parseVersion(version)
	}
	switch {
	case err != nil:
		r.err = errors.Join(r.err, fmt.Errorf("%s: %s %q: %w", r.row.cell("gpu"), column, cell, err))
		return Fact[T]{}
	case unverified:
		return Fact[T]{value, Unverified}
	default:
		return Fact[T]{value, confidenceUnder(r.kernel, lastRead)}
	}
}
