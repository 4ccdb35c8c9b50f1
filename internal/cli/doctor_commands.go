package cli

import (
	"cmp"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"displayd/internal/boot"
	"displayd/internal/cli/command"
	"displayd/internal/desktop"
	"displayd/internal/doctor"
	"displayd/internal/gpu"
	"displayd/internal/kernel/drm"
	"displayd/internal/kernel/linux"
	"displayd/internal/machine"
	"displayd/internal/wire"
)

// desktopFlag is --desktop. It is empty until it is given.
type desktopFlag desktop.Desktop

func (d *desktopFlag) String() string { return string(*d) }

func (d *desktopFlag) Type() string { return "string" }

func (d *desktopFlag) Set(name string) error {
	parsed, err := desktop.Parse(name)
	*d = desktopFlag(parsed)
	return err
}

func (d *desktopFlag) addTo(cmd *cobra.Command) {
	cmd.Flags().Var(d, "desktop", "spell commands for `DESKTOP`: "+desktop.Names+" (default: the one that is running; none with --root)")
}

func (d *desktopFlag) orDefault(cmd *cobra.Command) desktop.Desktop {
	switch {
	case *d != "":
		return desktop.Desktop(*d)
	case command.RootOf(cmd).Path != "":
		return desktop.None
	default:
		return desktop.Detect(os.Getenv)
	}
}

// spellCommands turns the actions of a report into lines to paste. Only the client can: the daemon sees no desktop and no /boot.
func spellCommands(cmd *cobra.Command, backend backend, report *doctor.Report, d desktop.Desktop) error {
	session := &desktop.Session{Desktop: d}
	if d != desktop.None && slices.ContainsFunc(slices.Concat(report.Findings, report.ThingsToTry), func(f doctor.Finding) bool { return len(f.Actions) > 0 }) {
		connectors, err := backend.Connectors()
		if err != nil {
			return err
		}
		session.Monitors = desktopMonitors(backend, connectors)
		if !report.Machine.IsElsewhere() && command.RootOf(cmd).Path == "" {
			session.Ask(cmd.Context())
		}
	}
	var system bootSystem
	if slices.ContainsFunc(report.Machine.GPUs, func(g doctor.GPU) bool { return strings.HasPrefix(g.Name, "Raspberry Pi") }) {
		system.likely = boot.RaspberryPi
	}
	if folder := bootRoot(cmd, report.Machine.Origin); folder != "" {
		// A capture or a dump is no folder, and its owner gets words in place of commands.
		if root, err := os.OpenRoot(folder); err == nil {
			defer func() { _ = root.Close() }()
			system.Root = root.FS()
		}
	}
	var planned []desktop.Change
	for _, finding := range report.Findings {
		if finding.Severity != doctor.Info {
			planned = append(planned, changesOf(finding.Actions, session)...)
		}
	}
	for i := range report.Findings {
		spell(&report.Findings[i], session, planned, system)
	}
	for i := range report.ThingsToTry {
		spell(&report.ThingsToTry[i], session, nil, system)
	}
	return nil
}

// bootSystem adds the boot loader that the hardware suggests, for where no files show it.
type bootSystem struct {
	boot.System
	likely boot.Tool
}

// bootRoot returns the folder that stands for the / of the report's machine, or "".
func bootRoot(cmd *cobra.Command, origin machine.Origin) string {
	if origin == machine.ThisComputer {
		return "/"
	}
	return command.RootOf(cmd).Path
}

func desktopMonitors(backend backend, connectors []*wire.Report) (monitors []*desktop.Monitor) {
	for _, c := range connectors {
		if !c.HasMonitor {
			continue
		}
		m := &desktop.Monitor{
			Key: c.Key(), EDID: c.EDID, Off: c.DriverState.Off || c.Current == nil && !c.Enabled, OnDock: c.MST == drm.MSTYes || c.DriverState.MST,
			OwnXNames: gpu.TraitsOf(c.Driver, linux.Kernel{}).OwnXNames,
		}
		if snapshot, isRead := backend.(snapshotBackend); isRead {
			if found, err := snapshot.Find(c.Connector); err == nil {
				m.XName = found.Properties.XName
			}
		}
		if c.Current != nil {
			m.Current = c.Current.Mode.Timing()
		}
		for _, mode := range c.Modes {
			m.Modes = append(m.Modes, mode.Timing())
		}
		monitors = append(monitors, m)
	}
	return monitors
}

func changesOf(actions []doctor.Action, session *desktop.Session) (changes []desktop.Change) {
	for _, action := range actions {
		i := slices.IndexFunc(session.Monitors, func(m *desktop.Monitor) bool { return m.String() == action.Connector })
		switch {
		case i < 0:
		case action.Kind == doctor.SetMode && action.Mode != nil:
			changes = append(changes, desktop.Change{Monitor: session.Monitors[i], Mode: action.Mode.Timing()})
		case action.Kind == doctor.SetMaxDepth:
			changes = append(changes, desktop.Change{Monitor: session.Monitors[i], MaxDepth: action.Depth})
		case action.Kind == doctor.SetFullRange:
			changes = append(changes, desktop.Change{Monitor: session.Monitors[i], FullRange: true})
		}
	}
	return changes
}

// spell fills in a finding's command. What needs a restart comes first, and the next run of the doctor gives the rest.
func spell(f *doctor.Finding, session *desktop.Session, planned []desktop.Change, system bootSystem) {
	var edits []boot.Edit
	for _, action := range f.Actions {
		switch action.Kind {
		case doctor.KernelParameter:
			edits = append(edits, system.Setting(action.Parameter))
		case doctor.RemoveKernelParameter:
			edits = append(edits, system.Removing(action.Parameter))
		case doctor.FirmwareSetting:
			if f.Command, f.Undo = system.SetInFirmware(action.Parameter); f.Command != "" {
				f.Note = "Then restart."
			}
			return
		default:
		}
	}
	if len(edits) > 0 {
		spellEdits(f, system, edits)
	} else if changes := changesOf(f.Actions, session); len(changes) > 0 {
		instruction := session.Spell(changes, planned)
		f.Command, f.Note = cmp.Or(instruction.Command, f.Command), instruction.Note
	}
}

func spellEdits(f *doctor.Finding, system bootSystem, edits []boot.Edit) {
	stored := slices.DeleteFunc(slices.Clone(edits), func(e boot.Edit) bool { return e.To == "" && system.WasForOneStart(e.From) })
	f.Command, f.Undo = strings.Join(system.Commands(stored...), " && "), strings.Join(system.Undo(stored...), " && ")
	switch {
	case len(stored) == 0:
		f.Note = "GRUB's settings do not have " + edits[0].From + ", so an ordinary restart should be rid of it. If not, run: " + system.GRUBUpdate()
	case f.Command == "":
		f.Note = cmp.Or(system.Loader(), system.likely).Where() + " It takes a restart. To undo it, edit it back."
		if word := stored[0].To; !strings.Contains(f.Advice, word) {
			f.Note = f.Note + " The parameter is " + word
		}
	default:
		f.Note = strings.TrimSpace(system.Caveat() + " Then restart.")
	}
}
