package edidcmd

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"displayd/internal/cli/command"
	"displayd/internal/cli/render"
	"displayd/internal/edid"
	"displayd/internal/edid/build"
	"displayd/internal/support/textfile"
)

// buildFlags are the settings that need no spec. They override those of a spec.
type buildFlags struct {
	modes            []string
	name, input, vrr string
	hdr, audio       bool
}

// vrrFromModes is what a --vrr without a range stands for.
const vrrFromModes = "auto"

func newBuildCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "build [SPEC.toml] [--mode MODE]... -o FILE",
		Short: "Make a new EDID from modes or from a spec",
		Long: `Make a new EDID from a list of modes, from a TOML spec, or from both.

The first mode is the preferred one; those of --mode follow those of the spec.
Each is put where the EDID can hold it exactly, and the range limits and HDMI
limits are worked out from them. A value that does not fit is refused, with its
key and what is allowed. The same input always gives the same bytes.`,
		Example: `  displayd edid build --mode 3840x2160@144 --mode 2560x1440@120 --hdr --vrr -o virtual.bin
  displayd edid build --interface hdmi --mode 3840x2160@120 --hdr --audio --name Stream -o tv.bin
  displayd edid build panel.toml -o panel.bin`,
	}
	var settings buildFlags
	flags := cmd.Flags()
	flags.StringArrayVar(&settings.modes, "mode", nil, "list `MODE`; may be repeated")
	flags.StringVar(&settings.name, "name", "", "the monitor's `NAME`, up to 13 ASCII characters")
	flags.StringVar(&settings.input, "interface", "", "the monitor's `INPUT`: dp (the default), edp, hdmi, dvi or vga")
	flags.BoolVar(&settings.hdr, "hdr", false, "offer HDR10 and HLG at 10 bits")
	flags.StringVar(&settings.vrr, "vrr", "", "offer variable refresh, from 48 Hz to the fastest mode or over `MIN-MAX` Hz")
	flags.Lookup("vrr").NoOptDefVal = vrrFromModes
	flags.BoolVar(&settings.audio, "audio", false, "offer stereo sound")
	output := addEDIDOutputFlags(cmd)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := output.check(cmd); err != nil {
			return err
		}
		args = settings.takeVRRRange(args)
		if err := output.RefuseInputs(append(deviceTreesAmong(settings.modes), args...)...); err != nil {
			return err
		}
		file, err := readSpec(cmd, args)
		if err != nil {
			return err
		}
		if err := settings.apply(cmd, file); err != nil {
			return err
		}
		result, err := file.Build()
		if err != nil {
			return err
		}
		report := &buildReport{Result: result}
		report.Warnings = kernelWarnings(result.Data, nil)
		return output.finish(cmd, result.Data, report, targetOfInterface(result.Interface))
	}
	return cmd
}

func readSpec(cmd *cobra.Command, args []string) (*build.File, error) {
	switch {
	case len(args) == 0:
		return new(build.File), nil
	case len(args) > 1:
		return nil, fmt.Errorf("build takes one spec, not %d arguments; each mode needs its own --mode", len(args))
	case args[0] == "-":
		data, err := textfile.ReadAll(cmd.InOrStdin(), build.MaxSpecSize)
		if err != nil {
			return nil, fmt.Errorf("standard input: %w", err)
		}
		return build.Parse("standard input", data)
	}
	data, err := textfile.ReadFile(args[0], build.MaxSpecSize)
	if err != nil {
		return nil, err
	}
	return build.Parse(args[0], data)
}

// takeVRRRange serves "--vrr 48-144": a flag whose value is optional leaves it among the arguments.
func (f *buildFlags) takeVRRRange(args []string) (rest []string) {
	for _, arg := range args {
		if _, _, ok := parseRange(arg); ok && f.vrr == vrrFromModes {
			f.vrr = arg
		} else {
			rest = append(rest, arg)
		}
	}
	return rest
}

func (f *buildFlags) apply(cmd *cobra.Command, file *build.File) error {
	command.WarnOfFaults(cmd, file.Warnings())
	spec := &file.Spec
	for _, text := range f.modes {
		modes, err := command.ExpandMode(cmd, text)
		if err != nil {
			return err
		}
		for _, mode := range modes {
			file.AddMode("--mode", mode)
		}
	}
	if len(spec.Modes)+len(spec.ModeTables) == 0 {
		return errors.New("an EDID needs a mode: give --mode, as in --mode 1920x1080@60, or a spec with modes")
	}
	if cmd.Flags().Changed("name") {
		spec.Name = &f.name
		file.Override("name", "--name")
	}
	if f.input != "" {
		spec.Interface = f.input
		file.Override("interface", "--interface")
	}
	if f.hdr && spec.HDR == nil {
		spec.HDR = new(build.HDR)
		file.Override("hdr", "--hdr")
	}
	if f.audio && spec.Audio == nil {
		spec.Audio = new(build.Audio)
		file.Override("audio", "--audio")
	}
	if f.vrr != "" && spec.VRR == nil {
		spec.VRR = new(build.VRR)
		file.Override("vrr", "--vrr")
	}
	if f.vrr != "" && f.vrr != vrrFromModes {
		least, most, ok := parseRange(f.vrr)
		if !ok {
			return fmt.Errorf("--vrr is %.40q, but must be a range of whole hertz such as 48-144", f.vrr)
		}
		spec.VRR.MinHz, spec.VRR.MaxHz = &least, &most
		file.Override("vrr.min_hz", "the start of --vrr")
		file.Override("vrr.max_hz", "the end of --vrr")
	}
	return nil
}

type buildReport struct {
	writtenEDID
	build.Result
}

func (r *buildReport) print(out io.Writer) {
	fmt.Fprintf(out, "EDID %s for the interface %s\n", r.Version, r.Interface)
	modes := render.Table{Indent: "  "}
	modes.Add("MODE", "CLOCK", "TIMING", "LISTED AS", "")
	for _, mode := range r.Modes {
		var places, remarks []string
		for _, place := range mode.Listings {
			places = append(places, string(place))
		}
		if mode.Preferred {
			remarks = append(remarks, "preferred")
		}
		if mode.YCbCr420 != edid.No420 {
			remarks = append(remarks, mode.YCbCr420.String()+" 4:2:0")
		}
		if mode.Added != "" {
			remarks = append(remarks, "added as "+mode.Added)
		}
		modes.Add(mode.Timing().String(), mode.PixelClock.String(), string(mode.Origin), strings.Join(places, ", "), strings.Join(remarks, ", "))
	}
	modes.Print(out)
	printRemarks(out, r.Notes, r.Findings)
}
