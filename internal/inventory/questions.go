package inventory

import (
	"strings"
	"time"

	"displayd/internal/check"
	"displayd/internal/doctor"
	"displayd/internal/explain"
	"displayd/internal/video/link"
)

// CheckMode judges one mode on a connector.
func (s *Snapshot) CheckMode(c *Connector, mode string, options check.Options) (explain.Answer, error) {
	if len(c.TilePeers) == 0 {
		return explain.CheckModeOn(c.Chain, mode, options)
	}
	return explain.CheckMode(s.wholeTarget(c), mode, options)
}

// wholeTarget returns a connector's Target with the other tiles of its display.
func (s *Snapshot) wholeTarget(c *Connector) check.Target {
	target := c.Target
	for _, name := range c.TilePeers {
		if peer, err := s.Find(name); err == nil {
			target.Tiles = append(target.Tiles, peer.Target)
		}
	}
	return target
}

// CheckShared judges streams, each MODE or CONNECTOR=MODE, on one MST link. A zero link stands for the one that is known.
func (s *Snapshot) CheckShared(shared link.Link, streams []string, options check.Options) (explain.SharedAnswer, error) {
	resolved := make([]check.Stream, len(streams))
	for i, stream := range streams {
		name, mode, err := check.ParseStream(stream)
		if err != nil {
			return explain.SharedAnswer{}, err
		}
		resolved[i] = check.Stream{Name: name, Mode: mode}
		if name == "" {
			continue
		}
		connector, err := s.Find(name)
		if err != nil {
			return explain.SharedAnswer{}, err
		}
		resolved[i].Target = connector.Target
		if !strings.EqualFold(name, connector.Name) && !strings.EqualFold(name, connector.Connector) {
			resolved[i].Name = connector.Connector // the answer calls it a connector, and repeats it in commands
		}
	}
	return explain.CheckShared(shared, resolved, options)
}

// Doctor examines the named connector or, with no name, all of them.
func (s *Snapshot) Doctor(name string) (doctor.Report, error) { return s.DoctorSymptom(name, "") }

// DoctorSymptom is Doctor, with the things to try for a symptom.
func (s *Snapshot) DoctorSymptom(name string, symptom doctor.Symptom) (doctor.Report, error) {
	if name != "" {
		connector, err := s.Find(name)
		if err != nil {
			return doctor.Report{}, err
		}
		name = connector.Connector
	}
	outputs := make([]doctor.Output, len(s.Connectors))
	for i, c := range s.Connectors {
		outputs[i] = doctor.Output{
			Connector: c.Connector, Monitor: c.MonitorName(), HasMonitor: c.HasMonitor, Target: s.wholeTarget(c), State: c.State,
			Chain: c.Chain, Reading: c.Reading, Live: s.Live(c), EDIDError: c.EDIDError, Returns: c.history.returns[:], LinkFailed: c.linkFailed,
			VRRCapable: c.Properties.VRRCapable, PartialEDID: c.Properties.PartialEDID,
		}
	}
	return doctor.Examine(symptom, s.System, outputs, name, time.Now()), nil
}
