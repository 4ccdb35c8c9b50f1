package linux

import "strings"

// Video is a connector's video= parameter. Its zero value is none.
type Video struct {
	Parameter
	// On and Off say that it forces the connector, whatever is plugged in.
	On, Off bool
	// SetsMode says that it names a size.
	SetsMode bool
}

// Video returns the last video= for a connector such as "DP-1", as video_get_option_string does.
func (k Kernel) Video(connector string) (video Video) {
	for _, p := range k.CommandLine {
		if options, named := strings.CutPrefix(p.Value, connector+":"); named && p.Name == "video" {
			// The flags end the mode, and the options follow a comma (drm_mode_parse_command_line_for_connector).
			mode, _, _ := strings.Cut(options, ",")
			flags := mode[len(strings.TrimRight(mode, "imeDd")):]
			if strings.Contains(mode, "=") {
				mode, flags = "", ""
			}
			video = Video{Parameter: p, On: strings.ContainsAny(flags, "eD"), Off: strings.Contains(flags, "d"), SetsMode: strings.Contains(mode, "x")}
		}
	}
	return video
}

// EDIDFirmware is the parameter that gives monitors an EDID from a file.
const EDIDFirmware = "drm.edid_firmware"

// Override is one entry of EDIDFirmware. With no Prefix it is for every connector.
type Override struct{ Prefix, File string }

// String spells it as in the parameter.
func (o Override) String() string { return strings.TrimPrefix(o.Prefix+":"+o.File, ":") }

// Override returns the entry that a connector gets: the first whose name starts
// the connector's, or else the last with no name (drm_edid_load_firmware).
func (k Kernel) Override(connector string) (override Override, found bool) {
	value, _ := k.Parameter(EDIDFirmware)
	for entry := range strings.SplitSeq(value, ",") {
		switch prefix, file, named := strings.Cut(entry, ":"); {
		case named && strings.HasPrefix(connector, prefix):
			return Override{prefix, file}, file != ""
		case !named && entry != "":
			override = Override{File: entry}
		}
	}
	return override, override.File != ""
}
