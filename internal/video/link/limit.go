package link

import (
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// Part is a piece of the chain from GPU to monitor.
type Part string

// The parts of the chain.
const (
	GPU     Part = "gpu"
	Port    Part = "port"
	Cable   Part = "cable" // with any repeater in it
	Adaptor Part = "adaptor"
	Dock    Part = "dock" // an MST hub
	Monitor Part = "monitor"
	// WholeLink is the link from end to end, where it is not known which part sets it.
	WholeLink Part = "link"
)

// Origin says how a limit is known.
type Origin string

// The origins of a limit.
const (
	FromEDID   Origin = "edid"
	Measured   Origin = "measured"
	Configured Origin = "configured"
	Given      Origin = "given"
	Standard   Origin = "standard"
	DeviceTree Origin = "device-tree"
	// GPUTable is an upper bound for the GPU's generation.
	GPUTable Origin = "gpu-table"
	// FromDriver is what the driver offers or shows.
	FromDriver Origin = "driver"
)

// Support is an ability that may be unknown.
type Support string

// The three states of an ability.
const (
	Unknown Support = ""
	No      Support = "no"
	Yes     Support = "yes"
)

// SupportIf returns Yes or No.
func SupportIf(able bool) Support {
	if able {
		return Yes
	}
	return No
}

// Limit is what is known of one part of the chain from outside the EDID.
// Every field but Part and Origin may be left out.
type Limit struct {
	Part   Part   `json:"part"`
	Origin Origin `json:"origin"`
	// Link is the part's best link. It counts only where the chain uses that
	// family, so a GPU may have one Limit for DisplayPort and one for HDMI.
	// FRL implies TMDS up to 600 MHz.
	Link Link `json:"link,omitzero"`
	// DSC holds for the family of Link, or for any if there is no Link. A No
	// from any part rules compression out. A Yes offers it only when it comes
	// from the receiving end: Monitor, Adaptor, Dock or WholeLink.
	DSC Support `json:"dsc,omitempty"`
	// Decoder details a receiver's DSC.
	Decoder *Decoder `json:"dsc_decoder,omitempty"`
	// FEC is whether a DisplayPort receiver corrects errors, which DSC needs except on eDP.
	FEC Support `json:"fec,omitempty"`
	// YCbCr420 is whether a DisplayPort receiver can be told of 4:2:0 (VSC SDP colorimetry).
	YCbCr420 Support `json:"ycbcr420,omitempty"`
	// Converter is set where the part turns DisplayPort into something else.
	// Link is then its DisplayPort input.
	Converter *Converter `json:"converter,omitempty"`
}

// Output is the signal that leaves an adaptor.
type Output string

// The signals that DisplayPort is turned into.
const (
	OutputHDMI Output = "hdmi"
	OutputDVI  Output = "dvi"
	OutputVGA  Output = "vga"
)

// Converter is what an adaptor from DisplayPort passes. Zero fields are unknown.
type Converter struct {
	// Output may be empty, and is then told from the monitor's EDID.
	Output Output `json:"output,omitempty"`
	// Passive marks a DP++ adaptor: the GPU itself sends TMDS, and there is no DisplayPort link.
	Passive bool `json:"passive,omitempty"`
	// MaxClock is the greatest TMDS character rate or, for VGA, pixel clock.
	MaxClock timing.KHz `json:"max_clock_khz,omitempty"`
	// FRL is the best FRL output. An adaptor with a MaxClock and no FRL has none.
	FRL      Link        `json:"frl,omitzero"`
	MaxDepth pixel.Depth `json:"max_bpc,omitempty"`
	// Assumed says that the adaptor states no limits, and that MaxClock and MaxDepth
	// are what Linux takes for it. A mode that the driver offers overrules them.
	Assumed bool `json:"assumed,omitempty"`
	// YCbCr422 and YCbCr420 say whether it passes these encodings.
	YCbCr422 Support `json:"ycbcr422,omitempty"`
	YCbCr420 Support `json:"ycbcr420,omitempty"`
	// Makes422 and Makes420 say that it can make them from 4:4:4, which its
	// DisplayPort input must then carry.
	Makes422 bool `json:"converts_to_ycbcr422,omitempty"`
	Makes420 bool `json:"converts_to_ycbcr420,omitempty"`
}

// Handles says whether the adaptor passes an encoding, and whether it can make it.
func (c *Converter) Handles(encoding pixel.Encoding) (passes Support, makes bool) {
	switch encoding {
	case pixel.YCbCr422:
		return c.YCbCr422, c.Makes422
	case pixel.YCbCr420:
		return c.YCbCr420, c.Makes420
	default:
		return Yes, false
	}
}
