package linux

import "testing"

// The forms are those of Documentation/fb/modedb.rst.
func TestVideoForcesAConnector(t *testing.T) {
	for line, want := range map[string][3]bool{
		"video=DP-1:e": {true}, "video=DP-1:d": {false, true}, "video=DP-1:1920x1080M@60iD,rotate=90": {true, false, true},
		"video=DP-1:720x480": {false, false, true}, "video=DP-1:panel_orientation=upside_down": {}, "video=DP-1:panel_orientation=right_side": {},
		"video=DP-1:d video=DP-1:e": {true}, "video=DP-10:d video=efifb:off": {},
	} {
		if v := (Kernel{CommandLine: ParseCommandLine(line)}).Video("DP-1"); [3]bool{v.On, v.Off, v.SetsMode} != want {
			t.Errorf("%s: %+v", line, v)
		}
	}
}

// As in drm_edid_load_firmware of Linux 6.12.
func TestTheFirstPrefixOrTheLastUnnamedOverrideWins(t *testing.T) {
	k := Kernel{CommandLine: ParseCommandLine("drm.edid_firmware=a.bin,DP-1:b.bin,DP-10:c.bin,d.bin,")}
	for connector, want := range map[string]string{"DP-10": "DP-1:b.bin", "eDP-1": "d.bin"} {
		if got, found := k.Override(connector); !found || got.String() != want {
			t.Errorf("%s gets %s", connector, got)
		}
	}
}
