package check

import (
	"displayd/internal/edid"
	"displayd/internal/kernel/offer"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// The bottlenecks that are no piece of hardware.
const (
	// Blanking is a timing's horizontal blanking, where FRL refuses it at any rate.
	Blanking link.Part = "blanking"
	// Driver does not offer the mode, and no known limit says why.
	Driver link.Part = "driver"
)

// TightPercent is the load from which a part that still passes counts as tight.
const TightPercent = 90

// Result is the verdict on one mode, with its reasons.
type Result struct {
	Verdict Verdict       `json:"verdict"`
	Mode    timing.Report `json:"mode"`
	// ModeSource says where the timing came from: the monitor, a table or a formula.
	ModeSource timing.Origin `json:"mode_source"`
	pixel.Format
	// MonitorLists is left out where there is no list to look in.
	MonitorLists *bool `json:"monitor_lists,omitempty"`
	Availability
	// Tiled is set where the whole size of a tiled display was asked for. The
	// other fields are then those of the tile that does worst.
	Tiled *Tiled `json:"tiled,omitempty"`

	// Rate is the pixel clock times the bits of a pixel.
	Rate link.BitRate `json:"rate_bps"`
	// Need, Capacity and LoadPercent are uncompressed, on the tightest known
	// limit. Where none is known, Need is Rate and the others are 0.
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

	// Reasons is never empty, and its first entry decides the verdict.
	Reasons      []Reason      `json:"reasons"`
	Hops         []Hop         `json:"hops"`
	Limits       []Limit       `json:"limits"`
	Unverified   []Unverified  `json:"unverified"`
	Alternatives []Alternative `json:"alternatives"`
	// Remedy is published as the advice that package explain makes of it.
	Remedy Remedy `json:"-"`
}

// Availability is what the driver does with a mode. What is not known is left out.
type Availability struct {
	OffersSize *bool `json:"kernel_offers_size,omitempty"`
	// OffersMode says whether this very mode is offered, in some format.
	OffersMode *bool          `json:"kernel_offers_mode,omitempty"`
	Evidence   offer.Evidence `json:"kernel_evidence,omitempty"`
	InUse      bool           `json:"in_use,omitempty"`
}

// IsOffered reports whether the mode is known to be offered.
func (a Availability) IsOffered() bool { return a.OffersMode != nil && *a.OffersMode }

// IsWithheld reports whether the mode is known not to be offered.
func (a Availability) IsWithheld() bool { return a.OffersMode != nil && !*a.OffersMode }

// Tiled is the whole of a tiled display.
type Tiled struct {
	Width  int `json:"width"`
	Height int `json:"height"`
	// Count is how many tiles it has, and Tiles are those that are connected.
	Count int    `json:"count"`
	Tiles []Tile `json:"tiles"`
}

// Tile is the verdict on one tile.
type Tile struct {
	Connector string  `json:"connector,omitempty"`
	Verdict   Verdict `json:"verdict"`
}

// Hop is one stretch of the chain, held against the mode.
type Hop struct {
	From link.Part `json:"from"`
	To   link.Part `json:"to"`
	// Link is the best that the hop can have, and Part the part that sets it.
	// Both are left out, with the load, where no part's limit is known.
	Link        link.Link `json:"link,omitzero"`
	Part        link.Part `json:"part,omitempty"`
	LoadPercent float64   `json:"load_percent,omitempty"`
	// RateKnown is false where Link is only an upper bound.
	RateKnown bool `json:"rate_known"`
	Exceeded  bool `json:"exceeded,omitempty"`
}

// Limit is one known limit, held against the mode. One with neither Link nor
// MaxClock is what the first reason is about.
type Limit struct {
	Part   link.Part   `json:"part"`
	Origin link.Origin `json:"origin"`
	Link   link.Link   `json:"link,omitzero"`
	// MaxClock is a limit on the pixel clock.
	MaxClock    timing.KHz `json:"max_clock_khz,omitempty"`
	LoadPercent float64    `json:"load_percent,omitempty"`
	// Exceeded marks a limit that the uncompressed mode breaks.
	Exceeded bool `json:"exceeded,omitempty"`
}

// Unverified is something that is not known, and that could change the verdict.
type Unverified string

// What can be unverified.
const (
	UnverifiedGPU      Unverified = "gpu"
	UnverifiedCable    Unverified = "cable"
	UnverifiedAdaptor  Unverified = "adaptor"
	UnverifiedDock     Unverified = "dock"
	UnverifiedMonitor  Unverified = "monitor"
	UnverifiedLink     Unverified = "link"
	UnverifiedMode     Unverified = "custom-mode"
	UnverifiedEstimate Unverified = "estimated-timing"
	UnverifiedFormat   Unverified = "format-in-use"
	UnverifiedGPUDSC   Unverified = "gpu-dsc"
	UnverifiedSinkDSC  Unverified = "monitor-dsc"
	UnverifiedSharing  Unverified = "other-streams"
)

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

// Alternative is a nearby mode or format that does better. Checking its Mode with its Options gives its Verdict.
type Alternative struct {
	// Change is the greatest loss in it.
	Change Change `json:"change"`
	Mode   string `json:"mode"`
	Options
	// Custom marks a mode that the monitor does not list.
	Custom      bool    `json:"custom,omitempty"`
	Verdict     Verdict `json:"verdict"`
	LoadPercent float64 `json:"load_percent"`
	DSCBPP      float64 `json:"dsc_bpp,omitempty"`

	Timing timing.Timing `json:"-"`
}

// Brief is the shortest form of a verdict on a mode. Its fields are those of a ModeResult or a Result.
type Brief struct {
	Verdict Verdict
	Availability
	Format      pixel.Format
	Bottleneck  link.Part
	Reason      Code
	LoadPercent float64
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
	// MinimumFourLaneLink is as in Result.
	MinimumFourLaneLink link.Link `json:"minimum_four_lane_link,omitzero"`
	Verdict             Verdict   `json:"verdict"`
	// Reason is the code of the reason that decides the verdict.
	Reason      Code    `json:"reason"`
	LoadPercent float64 `json:"load_percent"`
	Availability
	// The best format is the richest that nothing refuses, and is left out if
	// there is none. BestVerdict says how sure it is.
	BestEncoding pixel.Encoding `json:"best_encoding,omitempty"`
	BestBPC      pixel.Depth    `json:"best_bpc,omitempty"`
	BestVerdict  Verdict        `json:"best_verdict,omitempty"`
}

// SharedResult is the verdict on several streams on one MST link.
type SharedResult struct {
	Verdict Verdict `json:"verdict"`
	// Link is the given or known one, or a slower one if a limit of the GPU or the
	// dock holds it back. Where it is not known, it and all counts of slots are zero.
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
	// Reasons is never empty, and its first entry decides the verdict.
	Reasons    []Reason     `json:"reasons"`
	Unverified []Unverified `json:"unverified"`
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
	Availability
	DSCBPP float64      `json:"dsc_bpp,omitempty"`
	Need   link.BitRate `json:"need_bps"`
	PBN    link.PBN     `json:"pbn"`
	Slots  int          `json:"slots"`
	// Objection says why the stream fails uncompressed whatever the others do,
	// and Doubt why nothing shows that it works.
	Objection *Reason `json:"objection,omitempty"`
	Doubt     *Reason `json:"doubt,omitempty"`
	// Changes lists what a suggested stream gives up.
	Changes []Change `json:"changes,omitempty"`
}
