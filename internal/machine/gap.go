package machine

// Gap is a reason why some of the driver's figures are missing. It is empty if none is.
type Gap string

// The reasons. They are published, so they can be added to but not renamed.
const (
	NotRead      Gap = "not-read"
	NoReader     Gap = "no-reader"
	ReaderFailed Gap = "reader-failed"
	Hung         Gap = "hung"
	NoDebugfs    Gap = "no-debugfs"
	NotPermitted Gap = "not-permitted"
	Lockdown     Gap = "lockdown"
	Suspended    Gap = "suspended"
	Unreadable   Gap = "unreadable"
	NoFile       Gap = "no-file"

	ModeNotInLog  Gap = "mode-not-in-log"
	EDIDNotInDump Gap = "edid-not-in-dump"
	ModeNotInDump Gap = "mode-not-in-dump"
	LinkNotInDump Gap = "link-not-in-dump"
)

// SocketUnit is the systemd unit that starts the reader.
const SocketUnit = "displayd-reader.socket"

const captureCommand = "displayd capture -o monitors.tar.gz"

type gapText struct{ reason, advice string }

var gapTexts = map[Gap]gapText{
	NotRead:      {"the driver has not been asked about this monitor", ""},
	NoReader:     {SocketUnit + " is masked, stopped or not installed", "sudo systemctl unmask " + SocketUnit + " displayd-reader@.service && sudo systemctl start " + SocketUnit},
	ReaderFailed: {"displayd-reader ended without an answer", "sudo journalctl -u 'displayd-reader*'"},
	Hung:         {"displayd-reader or the driver did not answer in time", "sudo dmesg"},
	NoDebugfs:    {"debugfs is not mounted, or has no folder for this card", "sudo systemctl start sys-kernel-debug.mount"},
	NotPermitted: {"only root and displayd-reader may read debugfs", "sudo systemctl start displayd"},
	Lockdown:     {"kernel lockdown (Secure Boot) hides some of the driver's files", "sudo displayd probe"},
	Suspended:    {"the GPU is suspended, and was left asleep", ""},
	Unreadable:   {"a file of the driver could not be read or understood", "sudo displayd probe"},
	NoFile:       {"this driver or kernel does not show these figures", "sudo displayd probe"},

	ModeNotInLog:  {"an Xorg log does not say what is on the screen now", "xrandr --verbose"},
	ModeNotInDump: {"this dump lacks the part that says what is on the screen", "modetest"},
	EDIDNotInDump: {"this dump lacks some of what the driver knows, down to the EDID", captureCommand},
	LinkNotInDump: {"a dump does not show the link", captureCommand},
}

// Reason says it for people, in a clause.
func (g Gap) Reason() string { return gapTexts[g].reason }

// Advice is a command that would mend the gap or find out more, or "".
func (g Gap) Advice() string { return gapTexts[g].advice }

// IsOfDump tells whether the figures are missing because all that is known is somebody's dump.
func (g Gap) IsOfDump() bool {
	return g == ModeNotInLog || g == ModeNotInDump || g == EDIDNotInDump || g == LinkNotInDump
}

// Known turns a reason that this release has no words for into Unreadable.
func (g Gap) Known() Gap {
	if g != "" && g.Reason() == "" {
		return Unreadable
	}
	return g
}
