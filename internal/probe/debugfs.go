package probe

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"displayd/internal/link"
)

// debugfsReadSize is a multiple of 4, as amdgpu demands of every read.
const debugfsReadSize = 4096

// readDriver reads a connector's folder in debugfs. It returns nil if the
// driver has no link files there, or none in a format that is known.
func readDriver(folder string) (*DriverLink, error) {
	var failure error
	read := func(name string) string {
		text, err := readDebugFile(filepath.Join(folder, name))
		if failure == nil && !errors.Is(err, fs.ErrNotExist) {
			failure = err
		}
		return text
	}
	driver := parseAMDGPU(read("link_settings"))
	if driver == (DriverLink{}) {
		driver = parseI915(read("i915_dp_force_link_rate"), read("i915_dp_force_lane_count"),
			read("i915_dp_max_link_rate"), read("i915_dp_max_lane_count"))
	}
	if driver == (DriverLink{}) {
		return nil, failure
	}
	return &driver, failure
}

// readDebugFile reads once: a second read would start at an odd offset.
func readDebugFile(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }()
	buffer := make([]byte, debugfsReadSize)
	n, err := file.Read(buffer)
	if err != nil && !errors.Is(err, io.EOF) {
		return "", err
	}
	return strings.ReplaceAll(string(buffer[:n]), "\x00", " "), nil
}

// parseAMDGPU reads "Current:  4  0x14  16  Verified:  4  0x1e  16  ...".
func parseAMDGPU(text string) DriverLink {
	words := strings.Fields(strings.ReplaceAll(text, ":", ": "))
	group := func(label string) link.Link {
		i := slices.IndexFunc(words, func(word string) bool { return strings.HasSuffix(word, label) })
		if i < 0 || i+2 >= len(words) {
			return link.Link{}
		}
		// Below 1000 the rate is a DPCD code; UHBR rates are in 10 Mbit/s.
		code := link.Mbps(number(words[i+2]))
		rate := code * rateCodeStep
		if code >= 1000 {
			rate = code * 10
		}
		return link.NewDP(rate, number(words[i+1]))
	}
	return DriverLink{Current: group("Current:"), Ceiling: group("Verified:"), Forced: group("Preferred:")}
}

// parseI915 reads lists such as "[auto] 162000 270000* 540000", with rates in
// 10 kbit/s, a star on the trained value and brackets round a forced one.
func parseI915(rates, lanes, maxRate, maxLanes string) DriverLink {
	marked := func(list, mark string) int {
		for word := range strings.FieldsSeq(list) {
			if strings.Contains(word, mark) {
				return number(strings.Trim(word, "[]*"))
			}
		}
		return 0
	}
	setting := func(rate, lanes int) link.Link { return link.NewDP(link.Mbps(rate/100), lanes) }
	driver := DriverLink{
		Current: setting(marked(rates, "*"), marked(lanes, "*")),
		Ceiling: setting(number(maxRate), number(maxLanes)),
	}
	if rate, count := marked(rates, "["), marked(lanes, "["); rate != 0 || count != 0 {
		driver.Forced = setting(cmp.Or(rate, number(maxRate)), cmp.Or(count, number(maxLanes)))
	}
	return driver
}

// number reads decimal or 0x hexadecimal, and gives 0 for anything else.
func number(text string) int {
	value, err := strconv.ParseUint(strings.TrimSpace(text), 0, 24)
	if err != nil {
		return 0
	}
	return int(value)
}
