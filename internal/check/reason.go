package check

import (
	"displayd/internal/kernel/offer"
	"displayd/internal/machine"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// Code names a kind of reason. Codes are stable, so that a program can act on one or translate it.
type Code string

// Why a mode passes.
const (
	WithinLink        Code = "within-link"
	WithinPixelClock  Code = "within-pixel-clock"
	WithinRangeLimits Code = "within-range-limits"
	MonitorLists      Code = "monitor-lists"
	DriverOffers      Code = "driver-offers"
	WithinModeInUse   Code = "within-mode-in-use"
	InUse             Code = "in-use"
)

// Why a mode exceeds a limit, or needs DSC.
const (
	LinkTooSlow       Code = "link-too-slow"
	TooFewTimeSlots   Code = "too-few-time-slots"
	ShortBlanking     Code = "short-blanking"
	LineOverrun       Code = "line-overrun"
	PixelClockTooHigh Code = "pixel-clock-too-high"
)

// Why a mode is unsupported.
const (
	IllegalFormat      Code = "illegal-format"
	VIC1DeepColour     Code = "vic1-deep-colour"
	BelowTMDSMinimum   Code = "below-tmds-minimum"
	MissingTMDSClock   Code = "tmds-gap"
	DVIOnly            Code = "dvi-only"
	EncodingNotTaken   Code = "encoding-not-taken"
	DepthNotTaken      Code = "depth-not-taken"
	DepthQuirk         Code = "depth-quirk"
	Only420            Code = "only-420"
	Not420             Code = "not-420"
	No420Signalling    Code = "no-420-signalling"
	RefreshOutOfRange  Code = "refresh-out-of-range"
	LineRateOutOfRange Code = "line-rate-out-of-range"
	NotPanelSize       Code = "not-panel-size"
	PixelClockTooLow   Code = "pixel-clock-too-low"
	SizeTooLarge       Code = "size-too-large"
	TileMissing        Code = "tile-missing"
	NotOffered         Code = "not-offered"
	NotInEDID          Code = "not-in-edid"
	IgnoredByLinux     Code = "ignored-by-linux"
	BadChecksum        Code = "edid-bad-checksum"
	DamagedBlock       Code = "edid-damaged-block"
	MissingBlock       Code = "edid-missing-block"
)

// Why a verdict is unknown.
const (
	Disconnected    Code = "disconnected"
	EstimatedTiming Code = "estimated-timing"
	NothingToJudge  Code = "no-link-or-monitor"
	LinkUnknown     Code = "link-unknown"
	DockLinkUnknown Code = "dock-link-unknown"
	LastHopUnknown  Code = "last-hop-unknown"
	AdaptorUnknown  Code = "adaptor-unknown"
	FRLUnknown      Code = "frl-unknown"
	DSCUnknown      Code = "dsc-unknown"
	TunnelUnknown   Code = "tunnel-unknown"
	NotOneLink      Code = "not-one-link"
)

// What else a reader should know. These never come first.
const (
	OfferUnknown        Code = "offer-unknown"
	DriverStateMissing  Code = "driver-state-missing"
	DepthCapped         Code = "depth-capped"
	DepthLowered        Code = "depth-lowered"
	DSCAssumed          Code = "dsc-assumed"
	DSCRuledOut         Code = "dsc-ruled-out"
	DSCTooSlow          Code = "dsc-too-slow"
	DSCWouldFit         Code = "dsc-would-fit"
	AdaptorInferred     Code = "adaptor-inferred"
	OtherInputsEDID     Code = "other-inputs-edid"
	NeedsDualLink       Code = "needs-dual-link"
	NeedsFRL            Code = "needs-frl"
	NoHDMIBlock         Code = "no-hdmi-block"
	NoSCDC              Code = "no-scdc"
	EDIDContradiction   Code = "edid-contradiction"
	RGBBeyondEDIDLimit  Code = "rgb-beyond-edid-limit"
	RangeLimitsDoubtful Code = "range-limits-doubtful"
	RateAndLanesDiffer  Code = "rate-and-lanes-differ"
	LinkRateDiffers     Code = "link-rate-differs"
	LargerThanListed    Code = "larger-than-listed"
	LimitOverruled      Code = "limit-overruled"
	UnverifiedGPULimit  Code = "unverified-gpu-limit"
	LeanerFormat        Code = "leaner-format"
	Nearest             Code = "nearest"
	GroupingAssumed     Code = "grouping-assumed"
	NoCombination       Code = "no-combination"
)

// Reason is one ground for a verdict, or a remark on it. Only the fields that its code needs are set.
type Reason struct {
	Code   Code        `json:"code"`
	Part   link.Part   `json:"part,omitempty"`
	Origin link.Origin `json:"origin,omitempty"`

	Link     link.Link    `json:"link,omitzero"`
	Need     link.BitRate `json:"need_bps,omitempty"`
	Capacity link.BitRate `json:"capacity_bps,omitempty"`
	Slots    int          `json:"slots,omitempty"`
	DSCBPP   float64      `json:"dsc_bpp,omitempty"`

	// MinClock and MaxClock bound a pixel clock, or the TMDS clocks that a GPU lacks.
	MinClock timing.KHz `json:"min_clock_khz,omitempty"`
	MaxClock timing.KHz `json:"max_clock_khz,omitempty"`
	// MinHz and MaxHz bound a refresh rate or a line rate.
	MinHz int `json:"min_hz,omitempty"`
	MaxHz int `json:"max_hz,omitempty"`
	// Depths are those that the part takes.
	Depths []pixel.Depth `json:"depths,omitempty"`
	// Block counts the blocks of an EDID from 0.
	Block int `json:"block,omitempty"`

	// OfferDoubt says why it is not known whether a mode is offered, and DriverGap why the driver's figures are missing.
	OfferDoubt offer.Cause `json:"offer_doubt,omitempty"`
	DriverGap  machine.Gap `json:"driver_gap,omitempty"`

	// Mode, Encoding and BPC name another mode, size or format than the one asked for.
	Mode     string         `json:"mode,omitempty"`
	Encoding pixel.Encoding `json:"encoding,omitempty"`
	BPC      pixel.Depth    `json:"bpc,omitempty"`
}

// Format returns the other format that the reason names.
func (r *Reason) Format() pixel.Format { return pixel.Format{Encoding: r.Encoding, Depth: r.BPC} }
