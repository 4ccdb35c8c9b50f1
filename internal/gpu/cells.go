package gpu

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"displayd/internal/kernel/drm"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// line is one line of a table, with tabs between its cells.
type line struct{ header, cells []string }

func (l line) cell(column string) string {
	if i := slices.Index(l.header, column); i >= 0 {
		return l.cells[i]
	}
	return ""
}

func parseLines(text string) (lines []line, err error) {
	var header []string
	for text := range strings.Lines(text) {
		if strings.TrimSpace(text) == "" || strings.HasPrefix(text, "#") {
			continue
		}
		switch cells := strings.Split(strings.TrimRight(text, "\r\n"), "\t"); {
		case header == nil:
			header = cells
		case len(cells) != len(header):
			return lines, fmt.Errorf("%s: %d cells for %d columns", cells[0], len(cells), len(header))
		default:
			lines = append(lines, line{header, cells})
		}
	}
	return lines, nil
}

// listOf makes a parser of values with commas between them.
func listOf[T any](parse func(string) (T, error)) func(string) ([]T, error) {
	return func(text string) (values []T, err error) {
		for word := range strings.SplitSeq(text, ",") {
			value, wordErr := parse(word)
			values, err = append(values, value), errors.Join(err, wordErr)
		}
		return values, err
	}
}

// oneOf makes a parser of an enumeration, whose names are given in the order of its values.
func oneOf[T ~uint8](names ...string) func(string) (T, error) {
	return func(text string) (T, error) {
		if i := slices.Index(names, text); i >= 0 {
			return T(i), nil
		}
		return 0, fmt.Errorf("%q is none of %s", text, strings.Join(names, ", "))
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

func parseClockRange(text string) (ClockRange, error) {
	aboveText, belowText, _ := strings.Cut(text, "-")
	above, aboveErr := parseMHz(aboveText)
	below, belowErr := parseMHz(belowText)
	return ClockRange{above, below}, errors.Join(aboveErr, belowErr)
}

func parseDepth(text string) (pixel.Depth, error) {
	depth, err := strconv.Atoi(text)
	return pixel.Depth(depth), err
}

func parseSize(text string) (drm.Size, error) {
	widthText, heightText, _ := strings.Cut(text, "x")
	width, widthErr := strconv.Atoi(widthText)
	height, heightErr := strconv.Atoi(heightText)
	return drm.Size{Width: width, Height: height}, errors.Join(widthErr, heightErr)
}
