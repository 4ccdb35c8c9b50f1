package doctor

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"displayd/internal/check"
	"displayd/internal/explain"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// Hz names a refresh rate as display settings do, as in "144 Hz" or "23.98 Hz".
func Hz(hz float64) string {
	if whole := math.Round(hz); math.Abs(hz-whole) <= hz/400 {
		hz = whole
	}
	return strconv.FormatFloat(math.Round(hz*100)/100, 'f', -1, 64) + " Hz"
}

// ModeName names a mode for people, as in "2560x1440 at 144 Hz".
func ModeName(t timing.Timing) string {
	return fmt.Sprintf("%dx%d at %s", t.Width, t.Height, rateName(t))
}

func rateName(t timing.Timing) string {
	if t.Interlaced {
		return Hz(t.RefreshHz()) + " interlaced"
	}
	return Hz(t.RefreshHz())
}

// nameInSettings adds the exact rate where a dock has room only for the leaner of two timings that look alike.
func (c *connection) nameInSettings(m *choice) string {
	name := ModeName(m.Timing)
	if c.dock != nil && slices.ContainsFunc(c.choices, func(other choice) bool {
		return ModeName(other.Timing) == name && other.PixelClock > m.PixelClock && c.dock.roomWith(c, other) != enoughRoom
	}) {
		name += fmt.Sprintf(" (exactly %.3f Hz: the other entry at that rate takes more room)", m.RefreshHz())
	}
	return name
}

// LinkName gives a link's name on the box, with what else sets its rate.
func LinkName(l link.Link) string {
	if l.Kind() == link.FRL && l != link.Fastest(link.FRL) {
		return fmt.Sprintf("HDMI 2.1 at %d Gbit/s", int(l.LaneRate())*l.Lanes()/1000)
	}
	return explain.BoxName(l)
}

// Why a link can be too slow for less than it carries.
const (
	dockOverhead = "a dock shares it out in whole slices, and keeps some for itself"
	linkOverhead = "some of that goes on keeping the link in step"
)

// shortfall sets a need against a link, as in "14.26 Gbit/s, and HDMI 1.4 carries 8.16 Gbit/s".
func shortfall(need, capacity link.BitRate, name, overhead string) string {
	if need <= capacity {
		return fmt.Sprintf("%s; %s carries %s, but %s", need, name, capacity, overhead)
	}
	return fmt.Sprintf("%s, and %s carries %s", need, name, capacity)
}

// cost says what a mode gives up, after "only".
func (m choice) cost() string {
	isSubsampled := m.format.Encoding == pixel.YCbCr420 || m.format.Encoding == pixel.YCbCr422
	switch {
	case m.colour == reducedOrCompressed:
		return "compressed (DSC) or with less colour, and which is not known"
	case isSubsampled && m.format.Depth == 6:
		return "with 6 bits a colour and less colour detail (" + m.format.Encoding.Label() + "), which bands gradients and blurs coloured text"
	case isSubsampled:
		return "with less colour detail (" + m.format.Encoding.Label() + "), which blurs coloured text"
	case m.format.Depth == 6:
		return "with 6 bits a colour in place of 8, which shows as bands in gradients"
	default:
		return "with less colour"
	}
}

// runs is the verb for the mode in use.
func (c *connection) runs() string {
	if c.State.Current.Probed {
		return "ran, when it was probed,"
	}
	return "runs"
}

func hasReason(a *explain.Answer, code check.Code) bool { return findReason(a, code) != nil }

func findReason(a *explain.Answer, code check.Code) *explain.Reason {
	if i := slices.IndexFunc(a.Reasons, func(r explain.Reason) bool { return r.Code == code }); i >= 0 {
		return &a.Reasons[i]
	}
	return nil
}

// list joins words as in "a, b and c".
func list(words []string) string { return explain.List(words, "and") }

// sentences joins those that are not empty.
func sentences(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), " ")
}
