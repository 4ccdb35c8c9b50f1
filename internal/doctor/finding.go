package doctor

import (
	"displayd/internal/explain"
	"displayd/internal/video/timing"
)

// Severity says how much a finding matters.
type Severity string

// An Info finding asks for nothing.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	Info    Severity = "info"
)

// Code names a kind of finding. Codes are stable.
type Code string

// The codes. Each one's rule says what it means.
const (
	NoDriver          Code = "no-driver"
	GhostMonitor      Code = "ghost-monitor"
	NoMonitor         Code = "no-monitor"
	NoEDID            Code = "no-edid"
	EDIDDamaged       Code = "edid-damaged"
	EDIDOverridden    Code = "edid-overridden"
	InputLimited      Code = "input-limited"
	OddSize           Code = "odd-size"
	HDRHidden         Code = "hdr-hidden"
	Flapping          Code = "flapping"
	LinkFailed        Code = "link-failed"
	TooManyMonitors   Code = "too-many-monitors"
	SharedLinkFull    Code = "shared-link-full"
	MonitorOff        Code = "monitor-off"
	HeldBack          Code = "held-back"
	BelowNative       Code = "below-native"
	FasterModeOffered Code = "faster-mode-offered"
	FasterModeListed  Code = "faster-mode-listed"
	ReducedColour     Code = "reduced-colour"
	NoVRR             Code = "no-vrr"
	NoHDR             Code = "no-hdr"
	NotKnown          Code = "not-known"
)

// Finding is one thing that is wrong or not known, with the next step.
type Finding struct {
	// A finding about the whole machine has neither Connector nor Card. None has both.
	Connector string   `json:"connector,omitempty"`
	Card      string   `json:"card,omitempty"`
	Severity  Severity `json:"severity"`
	Code      Code     `json:"code"`
	Message   string   `json:"message"`
	Advice    string   `json:"advice"`
	// Command is one line for a shell, where there is something to run.
	Command string `json:"command,omitempty"`
	// Note says how to make the change last, or where to make it, and Undo is a line that takes
	// Command back. The client spells both, and most commands, from Actions.
	Note string `json:"note,omitempty"`
	Undo string `json:"undo,omitempty"`
	// Actions are the advice for programs. They are all to be done; none is an alternative to another.
	Actions []Action `json:"actions"`

	// explains names the connectors and cards whose troubles this finding is
	// the cause of. If it is empty, that is the finding's own connector or card.
	explains []string
}

// ActionKind says what an Action does, and so which of its fields are set.
type ActionKind string

// The kinds. A client passes over those that it does not know.
const (
	// SetMode gives Connector the Mode, and lights it if it is off.
	SetMode ActionKind = "set-mode"
	// SetMaxDepth raises Connector's "max bpc" property to Depth.
	SetMaxDepth ActionKind = "set-max-bpc"
	// KernelParameter adds Parameter to the kernel's command line, in place of any other value that it has.
	KernelParameter ActionKind = "kernel-parameter"
	// RemoveKernelParameter takes Parameter off the kernel's command line.
	RemoveKernelParameter ActionKind = "remove-kernel-parameter"
	// FirmwareSetting adds Parameter as a line to a Raspberry Pi's config.txt.
	FirmwareSetting ActionKind = "firmware-setting"
	// SetFullRange sets Connector's "Broadcast RGB" property to Full.
	SetFullRange ActionKind = "set-full-range"
)

// Action is one step that a program can take, or spell as a command.
type Action struct {
	Kind ActionKind `json:"kind"`
	// Connector is a full name, as in "card0-DP-1".
	Connector string         `json:"connector,omitempty"`
	Mode      *timing.Report `json:"mode,omitempty"`
	Depth     int            `json:"bpc,omitempty"`
	// Parameter is spelled as on the command line, as in "amdgpu.dcfeaturemask=0x402".
	Parameter string `json:"parameter,omitempty"`
}

// found returns one finding. The rule that reports it fills in its code and, for a connector rule, its connector.
func found(severity Severity, message string, step explain.Step, actions ...Action) []Finding {
	return []Finding{{Severity: severity, Message: message, Advice: step.Advice, Command: step.Command, Actions: actions}}
}

func advise(advice string) explain.Step { return explain.Step{Advice: advice} }
