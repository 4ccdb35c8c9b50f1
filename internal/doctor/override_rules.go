package doctor

import (
	"bytes"
	"slices"
	"strings"

	"displayd/internal/gpu"
	"displayd/internal/kernel/linux"
)

// overriddenEDIDs goes by the parameter, which proves only intent: with a missing or
// faulty file, Linux keeps the monitor's own EDID. Two monitors that get one entry show which it is.
func overriddenEDIDs(e *examination) (findings []Finding) {
	var overrides []linux.Override
	reached := map[linux.Override][]*connection{}
	for _, c := range e.monitors() {
		if o, is := e.Kernel.Override(c.Target.Connector); is && len(c.Reading.EDID) > 0 && c.traits().Kind != gpu.Firmware && !c.has(NoEDID) {
			if reached[o] = append(reached[o], c); len(reached[o]) == 1 {
				overrides = append(overrides, o)
			}
		}
	}
	for _, o := range overrides {
		monitors := reached[o]
		if !slices.ContainsFunc(monitors, func(c *connection) bool { return !bytes.Equal(c.Reading.EDID, monitors[0].Reading.EDID) }) {
			findings = append(findings, e.overridden(o, monitors))
			continue
		}
		// A driver may also keep an EDID that it read before the parameter was set.
		findings = append(findings, found(Info,
			"Linux is set to give several monitors one description (EDID) from a file, by "+linux.EDIDFirmware+"="+o.String()+". Theirs differ, so it is in force on only some, or on none.",
			advise("Remove it, or put the name of the connector that it is meant for before the file's. If that monitor lacks it, put the file into the initramfs too."))...)
	}
	return findings
}

func (e *examination) overridden(o linux.Override, monitors []*connection) Finding {
	f := Finding{Severity: Warning}
	var names []string
	for _, c := range monitors {
		names = append(names, c.Target.Connector)
		if c.Target.Connector != o.Prefix {
			f.explains = append(f.explains, c.Connector)
		}
	}
	first, entry := monitors[0], linux.EDIDFirmware+"="+o.String()
	// DP-1 also starts DP-10, which nobody means.
	isStray := strings.Trim(o.Prefix[max(0, len(o.Prefix)-1):], "0123456789") == "" && o.Prefix != "" && len(f.explains) > 0
	if len(monitors) == 1 {
		f.Connector = first.Connector
	}
	switch {
	case isStray:
		f.Message = entry + " reaches every connector whose name starts with " + o.Prefix + ". So Linux seems to take the description (EDID) of " + list(names) + " from that file, and not from the monitor."
		f.Advice = "Move the monitor to another socket, or remove that entry from the kernel's parameters."
		if !slices.Contains(names, o.Prefix) {
			f.Actions = e.replaceOverride(o, "")
		}
	case len(monitors) == 1 || o.Prefix != "":
		f.Severity, f.explains = Info, nil
		f.Message = "Linux is set to take the description (EDID) of " + list(names) + " from a file, by " + entry + ". So the name and modes here may not be the monitor's own."
		f.Advice = "If that file was made for another monitor, remove it from the kernel's parameters."
		if o.Prefix == "" {
			f.Advice = "It names no connector, so every monitor that you plug in gets that file. To keep it to this one, put " + names[0] + ": before the file's name."
		}
	default:
		f.Message = list(names) + " have the same description (EDID), so they offer the same modes. It seems to come from " + entry + ", which names no connector and so applies to every monitor."
		f.Advice, f.Actions = "Remove it, or put the name of the connector that it is meant for before the file's, as in "+names[0]+":"+o.File+".", e.replaceOverride(o, "")
		if i := slices.IndexFunc(monitors, func(c *connection) bool { return c.Target.IsBuiltIn() }); i >= 0 {
			kept := linux.Override{Prefix: names[i], File: o.File}.String()
			f.Advice, f.Actions = "If it is meant for the built-in panel, change it to "+kept+". Otherwise remove it.", e.replaceOverride(o, kept)
		}
	}
	return f
}

// replaceOverride returns the action that puts an entry, or none, in the place of one.
// A value from modprobe.d can be overruled on the command line, but not removed there.
func (e *examination) replaceOverride(old linux.Override, entry string) []Action {
	value, _ := e.Kernel.Parameter(linux.EDIDFirmware)
	entries := slices.DeleteFunc(append(strings.Split(value, ","), entry), func(e string) bool { return e == "" || e == old.String() })
	switch present := (linux.Parameter{Name: linux.EDIDFirmware, Value: value}); {
	case len(entries) > 0:
		return []Action{addParameter(linux.Parameter{Name: linux.EDIDFirmware, Value: strings.Join(entries, ",")})}
	case slices.Contains(e.Kernel.CommandLine, present):
		return []Action{removeParameter(present)}
	default:
		return nil
	}
}
