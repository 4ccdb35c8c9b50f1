package doctor

import (
	"slices"

	"displayd/internal/check"
	"displayd/internal/gpu"
	"displayd/internal/machine"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// Report is the doctor's answer.
type Report struct {
	Machine  Computer  `json:"machine"`
	Monitors []Monitor `json:"monitors"`
	Findings []Finding `json:"findings"`
	// Checked has the topics of the rules that had evidence to look at.
	Checked []Topic `json:"checked"`
	// ThingsToTry are the causes of Symptom that no file proves, likeliest first. They are all Info.
	Symptom     Symptom   `json:"symptom,omitempty"`
	ThingsToTry []Finding `json:"things_to_try,omitempty"`
}

// NeedsAttention reports whether any finding is an error or a warning.
func (r *Report) NeedsAttention() bool {
	return slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Severity != Info })
}

// Computer says which machine a report is about.
type Computer struct {
	Origin machine.Origin `json:"origin,omitempty"`
	Kernel string         `json:"kernel,omitempty"`
	GPUs   []GPU          `json:"gpus"`
}

// IsElsewhere reports whether the machine is known only from files, so that nothing here can be run on it.
func (c *Computer) IsElsewhere() bool {
	return c.Origin != "" && c.Origin != machine.ThisComputer && c.Origin != machine.Sysfs
}

// GPU is one graphics device. What it lacks, or what is not known, is left out.
type GPU struct {
	Card   string `json:"card,omitempty"`
	Name   string `json:"name,omitempty"`
	Driver string `json:"driver,omitempty"`
}

// Monitor is one monitor at its best, and as it is now.
type Monitor struct {
	Connector string `json:"connector"`
	Name      string `json:"name"`
	GPU       string `json:"gpu,omitempty"`
	Driver    string `json:"driver,omitempty"`
	BuiltIn   bool   `json:"built_in,omitempty"`
	// Best is left out for a monitor that lists no modes.
	Best *Best `json:"best,omitempty"`
	// Current is left out where it is not known, and Off says that there is none.
	Current *machine.ModeInUse `json:"current,omitempty"`
	Off     bool               `json:"off,omitempty"`
	// InReach is the best mode in full colour, where Best cannot be had or the dock may have no room for it.
	InReach *timing.Report `json:"in_reach,omitempty"`
	// HDR and VRR are left out for a monitor that lacks them.
	HDR *Feature `json:"hdr,omitempty"`
	VRR *Feature `json:"vrr,omitempty"`
}

// Best is the fastest mode at the monitor's native size, over all its tiles, held against the chain.
type Best struct {
	Width     int     `json:"width"`
	Height    int     `json:"height"`
	RefreshHz float64 `json:"refresh_hz"`
	// Tiles is how many tiles make up the size, if it has any.
	Tiles int `json:"tiles,omitempty"`
	// Format is 8-bit RGB, unless the monitor takes the mode only in another.
	pixel.Format
	Verdict check.Verdict `json:"verdict"`
	check.Availability
	// Bottleneck is given only where the mode is refused.
	Bottleneck link.Part   `json:"bottleneck,omitempty"`
	Hops       []check.Hop `json:"hops"`
	// DockHasRoom is "no" or "unknown" where the other monitors on the dock do or may keep it from a better mode.
	DockHasRoom Availability `json:"dock_has_room,omitempty"`
}

func (e *examination) describe() Computer {
	computer := Computer{Origin: e.Origin, Kernel: e.Kernel.String(), GPUs: []GPU{}}
	for _, g := range e.GPUs {
		computer.GPUs = append(computer.GPUs, GPU{Card: g.Card, Name: gpu.Identify(g.Device, e.Kernel).Name, Driver: g.Driver})
	}
	return computer
}

func (c *connection) describe() Monitor {
	m := Monitor{
		Connector: c.Connector, Name: c.Monitor, Driver: c.Reading.Driver, BuiltIn: c.Target.IsBuiltIn(),
		Current: c.State.Current, Off: c.isOff(), HDR: c.hdr(), VRR: c.vrr(),
	}
	if gpu := c.Target.GPU; gpu != nil {
		m.GPU = gpu.Name
	}
	if a := c.best; a != nil {
		m.Best = &Best{
			Width: a.Mode.Width, Height: a.Mode.Height, RefreshHz: a.Mode.RefreshHz,
			Format: a.Format, Verdict: a.Verdict, Availability: a.Availability, Hops: a.Hops,
		}
		if a.Tiled != nil {
			m.Best.Width, m.Best.Height, m.Best.Tiles = a.Tiled.Width, a.Tiled.Height, a.Tiled.Count
		}
		if a.Verdict.Refuses() {
			m.Best.Bottleneck = a.Bottleneck
		}
		crowded, room := c.crowdedOut()
		if crowded != nil && room != enoughRoom {
			m.Best.DockHasRoom = MayBe
			if room == noRoom {
				m.Best.DockHasRoom = NotAvailable
			}
		}
		if inReach := c.inReach(); inReach != nil && (c.isHeldBack() || m.Best.DockHasRoom != "") {
			m.InReach = new(inReach.Report())
		}
	}
	return m
}
