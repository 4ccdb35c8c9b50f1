package debugfs

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"displayd/internal/kernel/drm"
	"displayd/internal/machine"
	"displayd/internal/video/link"
	"displayd/internal/video/pixel"
	"displayd/internal/video/timing"
)

// The texts here follow the format strings of Linux 6.12: drm_atomic.c,
// amdgpu_dm_debugfs.c, intel_dp_link_training.c and intel_display_debugfs.c.
const (
	plane = "plane[32]: plane 1A\n\tcrtc=pipe B\n\tfb=120\n\t\tallocated by = gnome-shell\n\tcrtc-pos=64x64+811+402\n"
	// VIC 16 and VIC 6, as drm_edid.c holds them.
	mode1080p = `"1920x1080": 60 148500 1920 2008 2052 2200 1080 1084 1089 1125 0x48 0x5`
	mode480i  = `"720x480i": 60 13500 720 739 801 858 480 488 494 525 0x40 0x101a`
	modeNone  = `"": 0 0 0 0 0 0 0 0 0 0 0x0 0x0`
)

var (
	timing1080p = timing.Timing{
		PixelClock: 148500, Width: 1920, HSyncStart: 2008, HSyncEnd: 2052, HTotal: 2200,
		Height: 1080, VSyncStart: 1084, VSyncEnd: 1089, VTotal: 1125, HSync: timing.Positive, VSync: timing.Positive,
	}
	hbr2, hbr3 = link.NewDP(link.HBR2, 4), link.NewDP(link.HBR3, 4)
	readAt     = time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)
)

func crtcText(name string, enable, active, selfRefresh int, mode string) string {
	return fmt.Sprintf("crtc[88]: %s\n\tenable=%d\n\tactive=%d\n\tself_refresh_active=%d\n\tmode_changed=0\n\tactive_changed=0\n\tmode: %s\n",
		name, enable, active, selfRefresh, mode)
}

func connectorText(name, crtc string) string {
	return fmt.Sprintf("connector[236]: %s\n\tcrtc=%s\n\tself_refresh_aware=0\n\tmax_requested_bpc=12\n\tcolorspace=Default\n", name, crtc)
}

// onPipeB is a state in which the connector is on the second CRTC.
func onPipeB(name string, active, selfRefresh int, mode string) string {
	return plane + crtcText("pipe A", 0, 0, 0, modeNone) + crtcText("pipe B", 1, active, selfRefresh, mode) + connectorText(name, "pipe B")
}

func connected(name string) drm.Connector {
	return drm.Connector{Key: drm.Key{Card: "card0", Name: name}, Status: drm.Connected}
}

func stateOf(connector drm.Connector, files ...File) machine.DriverState {
	return Dump{Cards: []Card{{Name: "card0", Time: readAt, Files: files}}}.Parse().State(connector)
}

func expect[T comparable](t *testing.T, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestModeInUse(t *testing.T) {
	const name = "HDMI-A-1"
	lit := onPipeB(name, 1, 0, mode1080p)
	for title, c := range map[string]struct {
		state string
		want  machine.ModeInUse
	}{
		"lit":                      {lit, machine.ModeInUse{Depth: 10}},
		"saved with CRLF":          {strings.ReplaceAll(lit, "\n", "\r\n"), machine.ModeInUse{Depth: 10}},
		"blanked":                  {onPipeB(name, 0, 0, mode1080p), machine.ModeInUse{Depth: 10, Blanked: true}},
		"self refresh":             {onPipeB(name, 0, 1, mode1080p), machine.ModeInUse{Depth: 10}},
		"a name with numbers":      {strings.Replace(lit, `"1920x1080"`, `"a": 1 2=3"`, 1), machine.ModeInUse{Depth: 10}},
		"HDMI helpers":             {lit + "\toutput_bpc=12\n\toutput_format=YUV 4:2:2\n", machine.ModeInUse{Depth: 12, Encoding: pixel.YCbCr422}},
		"no HDMI helpers":          {lit + "\toutput_bpc=0\n\toutput_format=RGB\n", machine.ModeInUse{Depth: 10}},
		"a later object with crtc": {lit + "HVS State\n\tcrtc=(null)\n", machine.ModeInUse{Depth: 10}},
	} {
		t.Run(title, func(t *testing.T) {
			c.want.Mode, c.want.Time, c.want.MaxDepth = timing1080p.Report(), readAt, 12
			for _, text := range []string{c.state, keepModeLines(c.state)} {
				got := stateOf(connected(name), File{"state", text},
					File{"crtc-0/i915_current_bpc", "Current: 6\n"}, File{"crtc-1/i915_current_bpc", "Current: 10\n"})
				if !got.SameButForTime(machine.DriverState{Current: &c.want}) || got.Current.Time != readAt {
					t.Errorf("got %+v with %+v, want %+v", got, got.Current, c.want)
				}
			}
		})
	}
}

func TestRepeatedPixelsAreGivenAsSent(t *testing.T) {
	mode := stateOf(connected("HDMI-A-1"), File{"state", onPipeB("HDMI-A-1", 1, 0, mode480i)}).Current.Mode
	expect(t, mode.Timing().SizeName(), "1440x480i")
	expect(t, mode.PixelClock, 27000)
	expect(t, mode.RefreshHz, 59.94)
}

func TestNoModeInUse(t *testing.T) {
	monitor := connected("HDMI-A-1")
	empty, nvidia := monitor, monitor
	empty.Status, nvidia.Driver = drm.Disconnected, "nvidia"
	off, lit := connectorText(monitor.Name, "(null)"), onPipeB(monitor.Name, 1, 0, mode1080p)
	for title, c := range map[string]struct {
		connector drm.Connector
		state     string
		want      machine.DriverState
	}{
		"off":                     {monitor, off, machine.DriverState{Off: true}},
		"unplugged, with a CRTC":  {empty, lit, machine.DriverState{}},
		"NVIDIA under X":          {nvidia, off, machine.DriverState{Gap: machine.NoFile}},
		"a driver with no atomic": {monitor, "", machine.DriverState{Gap: machine.NoFile}},
		"another connector":       {monitor, onPipeB("HDMI-A-10", 1, 0, mode1080p), machine.DriverState{Gap: machine.Unreadable}},
		"a mode cut short":        {monitor, onPipeB(monitor.Name, 1, 0, mode1080p[:30]), machine.DriverState{Gap: machine.Unreadable}},
		"an impossible mode":      {monitor, onPipeB(monitor.Name, 1, 0, modeNone), machine.DriverState{Gap: machine.Unreadable}},
	} {
		t.Run(title, func(t *testing.T) { expect(t, stateOf(c.connector, File{"state", c.state}), c.want) })
	}
}

func TestAMDLink(t *testing.T) {
	const (
		// The first three are from real machines; the first is in Linux's commit 1a394b3c3de2.
		running  = "Current:  4  0x14  0  Verified:  4  0x1e  0  Reported:  4  0x1e  16  Preferred:  0  0x0  0\n"
		above    = "Current:  4  0x1e  0  Verified:  4  0x14  16  Reported:  4  0x1e  16"
		idle     = "Current:  0  0x0  0  Verified:  4  0x1e  16"
		forced   = "Current:  4  0x14  0  Verified:  4  0x1e  16  Reported:  4  0x1e  16  Preferred:  4  0x14  0\n"
		uhbr     = "Current:  4  0x14  0  Verified:  2  0x546  16  Reported:  2  0x546  16  Preferred:  0  0x0  0\n"
		dscFiles = "FEC_Sink_Support: no\nDSC_Sink_Support: yes\n"
	)
	withInput := func(input byte) drm.Connector {
		c := connected("DP-1")
		c.EDID = make([]byte, 128)
		c.EDID[19], c.EDID[20] = 4, input
		return c
	}
	dp, hdmi := withInput(0xb5), withInput(0x80)
	unplugged := dp
	unplugged.Status = drm.Disconnected
	lit, dark := onPipeB("DP-1", 1, 0, mode1080p), connectorText("DP-1", "(null)")
	for title, c := range map[string]struct {
		connector          drm.Connector
		state, links, role string
		want               machine.DriverState
	}{
		"running":                  {dp, lit, running, "no", machine.DriverState{Link: hbr3, Trained: hbr2}},
		"above the ceiling":        {dp, lit, above, "no", machine.DriverState{Link: hbr3, Trained: hbr3}},
		"forced":                   {dp, lit, forced, "no", machine.DriverState{Link: hbr2, Trained: hbr2, Forced: true}},
		"UHBR":                     {dp, lit, uhbr, "no", machine.DriverState{Link: link.NewDP(link.UHBR135, 2), Trained: hbr2}},
		"dark":                     {dp, dark, idle, "no", machine.DriverState{Link: hbr3}},
		"blanked":                  {dp, onPipeB("DP-1", 0, 0, mode1080p), idle, "no", machine.DriverState{Link: hbr3}},
		"an active adaptor":        {hdmi, lit, running, "no", machine.DriverState{Link: hbr3, Trained: hbr2}},
		"HDMI on a dock, dark":     {hdmi, dark, idle, "end\n", machine.DriverState{Link: hbr3, MST: true}},
		"a passive adaptor":        {hdmi, lit, idle, "no", machine.DriverState{}},
		"the same, with a DP EDID": {dp, lit, idle, "no", machine.DriverState{}},
		"either adaptor, dark":     {hdmi, dark, idle, "no", machine.DriverState{}},
		"unplugged":                {unplugged, dark, idle, "no", machine.DriverState{}},
	} {
		t.Run(title, func(t *testing.T) {
			got := stateOf(c.connector, File{"state", c.state}, File{"DP-1/link_settings", c.links},
				File{"DP-1/is_mst_connector", c.role}, File{"DP-1/dp_dsc_fec_support", dscFiles})
			if !c.want.Link.IsZero() {
				c.want.DSC, c.want.FEC = link.Yes, link.No
			}
			got.Current, got.Off = nil, false
			expect(t, got, c.want)
		})
	}
}

func TestIntelLink(t *testing.T) {
	files := []File{{"state", onPipeB("DP-1", 1, 0, mode1080p)}}
	with := func(more ...File) machine.DriverState {
		files = append(more, files...)
		return stateOf(connected("DP-1"), files...)
	}
	expect(t, with().Gap, machine.NoFile)

	got := with(File{"DP-1/i915_dp_max_link_rate", "540000\n"}, File{"DP-1/i915_dp_max_lane_count", "4\n"})
	expect(t, got, machine.DriverState{Current: got.Current, Link: hbr2})

	got = with(File{"DP-1/i915_dsc_fec_support", "DSC_Enabled: no\nDSC_Sink_Support: yes\n" +
		"DSC_Output_Format_Sink_Support: RGB: yes YCBCR420: no YCBCR444: yes\nDSC_Sink_BPP_Precision: 16\nForce_DSC_Enable: no\nFEC_Sink_Support: yes\n"})
	expect(t, got, machine.DriverState{Current: got.Current, Link: hbr2, DSC: link.Yes, FEC: link.Yes})
	expect(t, got.Current.DSC, link.No)

	// forced_link_rate holds the forced rate to what the monitor takes.
	got = with(File{"DP-1/i915_dp_force_link_rate", "auto 162000 270000 540000* [810000]\n"}, File{"DP-1/i915_dp_force_lane_count", "auto 1 [2*] 4\n"})
	expect(t, got.Link, link.NewDP(link.HBR2, 2))
	expect(t, got.Forced, true)
}

func FuzzParse(f *testing.F) {
	f.Add(onPipeB("DP-1", 1, 0, mode480i), "Current:  4  0x14  0  Verified:  4  0x1e  0")
	f.Fuzz(func(t *testing.T, state, other string) {
		files := []File{{"state", keepModeLines(state)}}
		for _, name := range append(filesOf("amdgpu").connector, filesOf("xe").connector...) {
			files = append(files, File{"DP-1/" + name, other})
		}
		got := stateOf(connected("DP-1"), files...)
		if got.Current != nil && (got.Off || got.Current.Mode.Timing().Validate() != nil) {
			t.Errorf("got %+v with %+v", got, got.Current)
		}
	})
}
