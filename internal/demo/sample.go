package demo

import (
	"displayd/examples"
	"displayd/internal/drm/fakesys"
	"displayd/internal/edid"
	"displayd/internal/edid/build"
)

// Sample names one of the example EDID specs.
type Sample string

// The monitors of the sample desk.
const (
	LaptopPanel Sample = "laptop-panel"
	Monitor4K   Sample = "dp-4k144"
	TV          Sample = "hdmi21-tv"
)

// Connector returns what sysfs shows with the sample plugged in.
func (s Sample) Connector() (fakesys.Connector, error) {
	spec, err := examples.Spec(string(s))
	if err != nil {
		return fakesys.Connector{}, err
	}
	data, err := build.FromTOML(string(s), spec)
	if err != nil {
		return fakesys.Connector{}, err
	}
	decoded, err := edid.Decode(data)
	if err != nil {
		return fakesys.Connector{}, err
	}
	connector := fakesys.Connector{EDID: data}
	for _, mode := range decoded.Modes {
		connector.Modes = append(connector.Modes, mode.SizeName())
	}
	return connector, nil
}
