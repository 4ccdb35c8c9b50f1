package check

import (
	"displayd/internal/edid"
	"displayd/internal/link"
	"displayd/internal/pixel"
	"displayd/internal/timing"
)

// Verdict is the answer to a check.
type Verdict string

// The verdicts.
const (
	// Fits is within every known limit, the link's among them.
	Fits Verdict = "fits"
	// Marginal takes 97 to 100% of a DisplayPort link, where drivers differ.
	Marginal Verdict = "marginal"
	// NeedsDSC fits only compressed, and the receiver offers that.
	NeedsDSC Verdict = "needs-dsc"
	// Exceeds means that a known rate limit is too low.
	Exceeds Verdict = "exceeds"
	// Unsupported means that the encoding, depth or frequency is not taken at all.
	Unsupported Verdict = "unsupported"
	// Unknown means that nothing rules the mode out, but too little is known to say that it fits.
	Unknown Verdict = "unknown"
)

// Passes reports whether the mode can be had.
func (v Verdict) Passes() bool { return v == Fits || v == Marginal || v == NeedsDSC }

// Refuses reports whether the mode is known not to work.
func (v Verdict) Refuses() bool { return v == Exceeds || v == Unsupported }

// Blanking is the bottleneck where FRL refuses a timing's horizontal blanking at any rate.
const Blanking link.Part = "blanking"

// Result is the verdict on one mode, with its reasons.
type Result struct {
	Verdict Verdict `json:"verdict"`
	// Summary is the answer in one sentence.
	Summary string        `json:"summary"`
	Mode    timing.Report `json:"mode"`
	// ModeSource says where the timing came from: the monitor, a table or a formula.
	ModeSource timing.Origin `json:"mode_source"`
	pixel.Format
	// MonitorLists and KernelOffers are left out where there is no list to look in.
	// The kernel's list has sizes only.
	MonitorLists *bool `json:"monitor_lists,omitempty"`
	KernelOffers *bool `json:"kernel_offers_size,omitempty"`

	// Need, Capacity and LoadPercent are uncompressed, on the tightest known
	// limit. Where none is known, Need is the plain data rate and the others are 0.
	Need        link.BitRate `json:"need_bps"`
	Capacity    link.BitRate `json:"capacity_bps,omitempty"`
	LoadPercent float64      `json:"load_percent"`
	// Link is the link that these figures are for.
	Link link.Link `json:"link,omitzero"`
	// Bottleneck is the part that refuses the mode or comes nearest to it, or "".
	Bottleneck link.Part `json:"bottleneck"`
	// MinimumLink is the slowest standard link that carries the mode uncompressed, if any does.
	MinimumLink link.Link `json:"minimum_link"`
	// MinimumFourLaneLink is given where MinimumLink has fewer lanes than a full-size DisplayPort.
	MinimumFourLaneLink link.Link `json:"minimum_four_lane_link,omitzero"`
	// MinimumDSCLink is the slowest that carries it compressed, where that is of use.
	// On DisplayPort it has no fewer lanes than the chain.
	MinimumDSCLink link.Link `json:"minimum_dsc_link,omitzero"`
	// DSCBPP is the bits per pixel that a needs-dsc mode would run at.
	DSCBPP float64 `json:"dsc_bpp,omitempty"`

	Limits       []Limit       `json:"limits"`
	Unverified   []Gap         `json:"unverified"`
	Notes        []string      `json:"notes,omitempty"`
	Alternatives []Alternative `json:"alternatives"`
}

// Limit is one known limit, held against the mode.
type Limit struct {
	Part   link.Part   `json:"part"`
	Origin link.Origin `json:"origin"`
	// Link is set for a link's limit, and Detail for any other, as in "48-120 Hz".
	Link        link.Link `json:"link,omitzero"`
	Detail      string    `json:"detail,omitempty"`
	LoadPercent float64   `json:"load_percent,omitempty"`
	// Exceeded marks a limit that the uncompressed mode breaks.
	Exceeded bool `json:"exceeded,omitempty"`
}

// Gap is something that is not known, and that could change the verdict.
type Gap string

// The gaps.
const (
	GapGPU      Gap = "gpu"
	GapCable    Gap = "cable"
	GapAdaptor  Gap = "adaptor"
	GapDock     Gap = "dock"
	GapMonitor  Gap = "monitor"
	GapLink     Gap = "link"
	GapMode     Gap = "custom-mode"
	GapEstimate Gap = "estimated-timing"
	GapGPUDSC   Gap = "gpu-dsc"
	GapSinkDSC  Gap = "monitor-dsc"
	GapSharing  Gap = "other-streams"
)

// Label names the gap for people.
func (g Gap) Label() string {
	switch g {
	case GapGPU:
		return "the GPU's limits"
	case GapCable, GapAdaptor, GapDock, GapMonitor:
		return "the " + string(g) + "'s limits"
	case GapLink:
		return "the link's rate"
	case GapMode:
		return "whether the monitor shows a mode that it does not list"
	case GapEstimate:
		return "the real timing"
	case GapGPUDSC:
		return "whether the GPU has DSC"
	case GapSinkDSC:
		return "whether the receiving end has DSC"
	case GapSharing:
		return "what other streams take of the MST link"
	default:
		return string(g)
	}
}

// Change is what an alternative gives up.
type Change string

// The changes, least loss first.
const (
	ChangeLink        Change = "link"
	ChangeEncoding    Change = "encoding"
	ChangeDSC         Change = "dsc"
	ChangeBlanking    Change = "blanking"
	ChangeDepth       Change = "depth"
	ChangeSubsampling Change = "subsampling"
	ChangeRefresh     Change = "refresh"
	ChangeSize        Change = "size"
)

// Alternative is a way out. Checking its Mode with its Options gives its Verdict.
type Alternative struct {
	// Change is the greatest loss in it.
	Change  Change `json:"change"`
	Summary string `json:"summary"`
	Mode    string `json:"mode"`
	Options
	Verdict     Verdict `json:"verdict"`
	LoadPercent float64 `json:"load_percent"`
	DSCBPP      float64 `json:"dsc_bpp,omitempty"`
}

// ModeResult is the short verdict on a mode that the monitor lists.
type ModeResult struct {
	edid.ModeReport
	// Mode is a MODE that names exactly this timing.
	Mode string `json:"mode"`
	// Format is the one judged. Unless an encoding was asked for, a mode that
	// is listed for 4:2:0 only is judged in 4:2:0.
	pixel.Format
	// Rate is the pixel clock times the bits of a pixel.
	Rate        link.BitRate `json:"rate_bps"`
	MinimumLink link.Link    `json:"minimum_link"`
	Verdict     Verdict      `json:"verdict"`
	LoadPercent float64      `json:"load_percent"`
	// KernelOffers is left out where the kernel lists no sizes.
	KernelOffers *bool `json:"kernel_offers_size,omitempty"`
	// The best format is the richest that nothing refuses, and is left out if
	// there is none. BestVerdict says how sure it is.
	BestEncoding pixel.Encoding `json:"best_encoding,omitempty"`
	BestBPC      pixel.Depth    `json:"best_bpc,omitempty"`
	BestVerdict  Verdict        `json:"best_verdict,omitempty"`
}

// SharedResult is the verdict on several streams on one MST link.
type SharedResult struct {
	Verdict Verdict `json:"verdict"`
	Summary string  `json:"summary"`
	// Link is the given one, or a slower one if a GPU's limit holds it back.
	Link link.Link `json:"link"`
	// The totals are for the streams as asked, uncompressed. LoadPercent is of the slots.
	Need           link.BitRate `json:"need_bps"`
	Capacity       link.BitRate `json:"capacity_bps"`
	PBN            link.PBN     `json:"pbn"`
	PBNAvailable   link.PBN     `json:"pbn_available"`
	Slots          int          `json:"slots"`
	SlotsAvailable int          `json:"slots_available"`
	SlotsShort     int          `json:"slots_short"`
	LoadPercent    float64      `json:"load_percent"`
	// MinimumLink is the slowest link that carries them all uncompressed, if any does.
	MinimumLink         link.Link      `json:"minimum_link"`
	MinimumFourLaneLink link.Link      `json:"minimum_four_lane_link,omitzero"`
	Streams             []StreamResult `json:"streams"`
	Unverified          []Gap          `json:"unverified"`
	Notes               []string       `json:"notes,omitempty"`
	// Suggestion has an entry for each stream, or none if the streams fit as
	// they are or nothing would. For needs-dsc it shows the compression.
	Suggestion []StreamResult `json:"suggestion"`
}

// StreamResult is one stream's share of an MST link.
type StreamResult struct {
	// Stream is the STREAM that asks for exactly this.
	Stream    string        `json:"stream"`
	Connector string        `json:"connector,omitempty"`
	Mode      timing.Report `json:"mode"`
	pixel.Format
	DSCBPP float64      `json:"dsc_bpp,omitempty"`
	Need   link.BitRate `json:"need_bps"`
	PBN    link.PBN     `json:"pbn"`
	Slots  int          `json:"slots"`
	// Refusal says why the stream fails whatever the others do.
	Refusal string `json:"refusal,omitempty"`
	// Changes lists what a suggested stream gives up.
	Changes []Change `json:"changes,omitempty"`
}
