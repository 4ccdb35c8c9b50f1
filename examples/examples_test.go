package examples_test

import (
	"testing"

	"displayd/examples"
	"displayd/internal/edid"
	"displayd/internal/edid/build"
)

func decoded(t *testing.T, name string) *edid.EDID {
	t.Helper()
	spec, err := examples.Spec(name)
	if err != nil {
		t.Fatal(err)
	}
	data, err := build.FromTOML(name, spec)
	if err != nil {
		t.Fatal(err)
	}
	e, err := edid.Decode(data)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestDemoMonitors(t *testing.T) {
	for _, want := range []struct {
		spec, name, preferred string
		modes                 int
		hasSerial, hdr, vrr   bool
	}{
		{"laptop-panel", "Slate 14", "2880x1800@120", 2, false, false, false},
		{"dp-4k144", "Vista 27UQ", "3840x2160@144", 36, true, true, true},
		{"hdmi21-tv", "Cinema 65", "3840x2160@60", 25, true, true, true},
	} {
		e, got := decoded(t, want.spec), want
		c := e.Capabilities
		got.name, got.preferred, got.modes = c.Name, e.Modes[0].String(), len(e.Modes)
		got.hasSerial, got.hdr, got.vrr = e.Identity().Trustworthy, c.HDR != nil, c.VRR != nil
		if got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestTelevisionLimits(t *testing.T) {
	c := decoded(t, "hdmi21-tv").Capabilities
	if c.HDMI.MaxTMDS != 600_000 || c.HDMI.MaxFRLGbps != 40 || len(c.HDMI.DeepColor420) != 2 || len(c.Audio.Formats) != 3 {
		t.Errorf("HDMI %+v, audio %+v", c.HDMI, c.Audio)
	}
}
