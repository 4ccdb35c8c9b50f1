package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"displayd/internal/cli/command"
	"displayd/internal/kernel/devicetree"
	"displayd/internal/video/timing"
)

var timingFormats = []string{"modeline", "fbset", "dts"}

func newTimingCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "timing MODE",
		Short: "Print the full timing of a mode",
		Long: `Print the full timing of a mode, as a table, a modeline, an fbset entry or a device-tree node.

MODE is one of:

    3840x2160@144, 1920x1080i@60, 1920x1080@59.94, 4K@120
                       the monitor's own mode (with --edid), else CVT-RB2
    2160p60, 1080i50   the monitor's own mode, else the CTA-861 format
    preferred          the monitor's preferred mode (with --edid)
    vic:97, hdmi-vic:1, dmt:0x52
                       an entry of a standard table
    gtf:, cvt:, cvt-rb1:, cvt-rb2:, cvt-rb3: or ovt:, then WxH@R
                       a timing by that formula
    estimate:WxH@R     a quick, low guess at the clock
    a modeline         in quotes, as cvt, modetest or the kernel's log prints it
    a pasted mode      in quotes, from xrandr, edid-decode, drm_info or a desktop's tool
    a setting          video=, Hyprland's monitor =, or a Raspberry Pi's hdmi_timings=
    dt:PATH            the panel timings in a .dts, a .dtb or a live device tree

Options follow a formula after commas:

    gtf:               margins; secondary, with c=40, m=600, k=128, j=20; the rate may be in kHz or MHz
    any cvt            margins, a border of 1.8% on each side
    cvt-rb2:           video-optimized, for 1000/1001 of the clock
    cvt-rb3:           hblank=PIXELS (80 to 200), vblank=MICROSECONDS (300 to 920), early-vsync`,
		Example: `  displayd timing 2560x1440@144
  displayd timing preferred --edid DP-1
  displayd timing vic:97 --format modeline
  displayd timing cvt-rb3:3840x2160@240,hblank=160 --json
  displayd timing dt:/sys/firmware/devicetree/base`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New("timing takes one MODE, such as 1920x1080@60; put a modeline in quotes")
			}
			return nil
		},
	}
	asJSON := command.AddJSONFlag(cmd)
	format := cmd.Flags().String("format", "", "print as `FORMAT`: modeline, fbset or dts")
	_ = cmd.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(timingFormats, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
	monitor := cmd.Flags().String("edid", "", "take the monitor's own modes from `FILE` (or - or a connector)")
	command.AddSysfsFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		output := timingOutput{out: cmd.OutOrStdout(), format: strings.ToLower(*format), json: *asJSON}
		if output.format != "" && !slices.Contains(timingFormats, output.format) {
			return fmt.Errorf("unknown format %q: want modeline, fbset or dts", *format)
		}
		if path, ok := command.DeviceTreePath(args[0]); ok {
			panels, err := command.ReadDeviceTree(cmd, path)
			for _, panel := range panels {
				err = errors.Join(err, output.print(panel, timing.Resolved{Origin: timing.OriginDeviceTree}))
			}
			return err
		}
		listed, preferred, err := monitorTimings(cmd, *monitor)
		if err != nil {
			return err
		}
		spec, err := timing.Parse(args[0])
		if err != nil {
			return err
		}
		resolved, err := spec.Resolve(listed, preferred)
		if err != nil {
			return err
		}
		return output.print(devicetree.Panel{Modes: []devicetree.Mode{{Timing: resolved.Timing}}}, resolved)
	}
	return cmd
}

// monitorTimings returns the modes of the EDID that arg names, if it names one.
func monitorTimings(cmd *cobra.Command, arg string) (listed []timing.Timing, preferred *timing.Timing, err error) {
	if arg == "" {
		return nil, nil, nil
	}
	decoded, err := command.DecodeOneEDID(cmd, arg)
	if err != nil {
		return nil, nil, err
	}
	for _, mode := range decoded.Modes {
		listed = append(listed, mode.Timing)
		if mode.Preferred && preferred == nil {
			preferred = &mode.Timing
		}
	}
	return listed, preferred, nil
}
