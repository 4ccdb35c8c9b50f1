// Package pixel names the ways a pixel is sent: its encoding and its depth.
package pixel

import (
	"fmt"
	"strings"
)

// Encoding is a colour encoding, spelled as on the command line and in JSON.
type Encoding string

// The encodings that DisplayPort and HDMI carry.
const (
	RGB      Encoding = "rgb"
	YCbCr444 Encoding = "ycbcr444"
	YCbCr422 Encoding = "ycbcr422"
	YCbCr420 Encoding = "ycbcr420"
)

// Encodings lists every encoding, least loss first.
var Encodings = [...]Encoding{RGB, YCbCr444, YCbCr422, YCbCr420}

// ParseEncoding reads an encoding's name in any letter case.
func ParseEncoding(name string) (Encoding, error) {
	for _, encoding := range Encodings {
		if strings.EqualFold(name, string(encoding)) {
			return encoding, nil
		}
	}
	return "", fmt.Errorf("unknown encoding %.40q: use rgb, ycbcr444, ycbcr422 or ycbcr420", name)
}

// Label names the encoding for people.
func (e Encoding) Label() string {
	switch e {
	case RGB:
		return "RGB"
	case YCbCr444:
		return "YCbCr 4:4:4"
	case YCbCr422:
		return "YCbCr 4:2:2"
	case YCbCr420:
		return "YCbCr 4:2:0"
	default:
		return string(e)
	}
}

// Depth is a number of bits for each colour component.
type Depth int
