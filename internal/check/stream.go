package check

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// Stream is one monitor on a shared link.
type Stream struct {
	// Name is the connector as the user gave it, and empty for a bare mode.
	Name   string
	Target Target
	// Mode is a MODE, which may be followed by options for this stream alone,
	// as in "3840x2160@60,10bpc,ycbcr422,dsc".
	Mode string
}

// maxStreamLength leaves room for a connector and options around the longest MODE.
const maxStreamLength = timing.MaxModeLength + 128

// ParseStream splits a STREAM, which is MODE or CONNECTOR=MODE. The connector is empty for the first form.
func ParseStream(text string) (connector, mode string, err error) {
	if len(text) > maxStreamLength {
		return "", "", fmt.Errorf("a stream is at most %d bytes long, and this one has %d", maxStreamLength, len(text))
	}
	connector, mode, found := strings.Cut(text, "=")
	connector, mode = strings.TrimSpace(connector), strings.TrimSpace(mode)
	switch {
	case !found && connector == "":
		return "", "", errors.New("a stream is MODE or CONNECTOR=MODE, and this one is empty")
	case !found || strings.ContainsAny(connector, ":@\"'") || isModeOption(connector) || timing.IsSetting(text):
		// An equals sign further on belongs to the MODE, as in "cvt-rb3:1920x1080@60,hblank=160".
		return "", strings.TrimSpace(text), nil
	case connector == "" || mode == "":
		return "", "", fmt.Errorf("stream %q: want MODE or CONNECTOR=MODE, as in DP-3=2560x1440@60", text)
	default:
		return connector, mode, nil
	}
}

// isModeOption tells the "preferred,dsc" of a MODE from a monitor's name, which may have a comma too, as in "Example Co.,Ltd".
func isModeOption(text string) bool {
	mode, _, hasOptions := strings.Cut(text, ",")
	_, err := timing.Parse(mode)
	return hasOptions && err == nil
}

// cutStreamOptions takes a stream's own options off the end of its MODE.
func cutStreamOptions(text string, options Options) (string, Options) {
	for {
		comma := strings.LastIndexByte(text, ',')
		if comma < 0 {
			return text, options
		}
		word := strings.ToLower(strings.TrimSpace(text[comma+1:]))
		digits, isDepth := strings.CutSuffix(word, "bpc")
		if depth, err := strconv.ParseUint(digits, 10, 8); isDepth && err == nil && depth > 0 {
			options.BPC = pixel.Depth(depth)
		} else if encoding, err := pixel.ParseEncoding(word); err == nil {
			options.Encoding = encoding
		} else if word == "dsc" {
			options.DSC = true
		} else {
			return text, options
		}
		text = text[:comma]
	}
}

// streamText is the inverse of ParseStream and cutStreamOptions. It spells out
// the format unless that is plain 8-bit RGB with no options to override.
func streamText(connector, mode string, f pixel.Format, options Options) string {
	if connector != "" {
		mode = connector + "=" + mode
	}
	if f.Depth != 8 || options.BPC != 0 {
		mode += "," + strconv.Itoa(int(f.Depth)) + "bpc"
	}
	if f.Encoding != pixel.RGB || options.Encoding != "" {
		mode += "," + string(f.Encoding)
	}
	if options.DSC {
		mode += ",dsc"
	}
	return mode
}
