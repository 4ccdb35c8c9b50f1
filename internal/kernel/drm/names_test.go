package drm_test

import (
	"strings"
	"testing"

	"displayd/internal/kernel/drm"
)

// The names are from drmmode_create_name in Xorg's modesetting and amdgpu drivers.
func TestNamesInX(t *testing.T) {
	var known []drm.Key
	for name := range strings.FieldsSeq("DP-1 DP-2 DVI-D-1 HDMI-A-1 HDMI-B-1 Unknown-1 eDP-1") {
		known = append(known, drm.Key{Card: "card0", Name: name})
	}
	for name, want := range map[string]string{
		"HDMI-1": "HDMI-A-1", "card0-hdmi-1": "HDMI-A-1", "None-1": "Unknown-1", "DP2": "DP-2", "eDP": "eDP-1",
		"DisplayPort-1": "? DP-1 DP-2", "DP-0": "? DP-1 DP-2 eDP-1", "DP-1-2": "? DP-1 DP-2 eDP-1",
		"HDMI-0": "? HDMI-A-1 HDMI-B-1", "DVI-D-0": "? DVI-D-1", "DP": "?", "DP-9": "?", "VGA-0": "?", "": "?",
	} {
		key, err := drm.Find(known, name)
		got := key.Name
		if err != nil {
			got = "?"
			for _, key := range known {
				if key.MayBeXName(name) {
					got += " " + key.Name
				}
			}
		}
		if got != want {
			t.Errorf("%q gives %q, want %q", name, got, want)
		}
	}
}
