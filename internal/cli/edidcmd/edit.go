package edidcmd

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"displayd/internal/cli/command"
	"displayd/internal/edid"
	"displayd/internal/edid/edit"
	"displayd/internal/video/timing"
)

// editFlags are the changes as the command line spells them.
type editFlags struct {
	add, remove                      []string
	preferred, name, serial          string
	serialNumber                     uint32
	dropYCbCr, dropTexts, keepLimits bool
	maxBytes                         int
	features                         edit.Features
}

func newEditCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "edit FILE [--add-mode MODE]... [--remove-mode MODE]... -o FILE",
		Short: "Write a copy of an EDID with other modes, features, limits or names",
		Long: `Write a changed copy of an EDID. Whatever is not asked for keeps its meaning,
unknown blocks included: each step is decoded again, and one that would change
anything else is refused with the reason.

An added mode widens the range limits and the HDMI TMDS limit as far as it
needs. A block is added only if there is no room, and a note then says so.
A damaged EDID is repaired first. FILE may be - or a connector, and is never
changed unless -o names it.`,
		Example: `  displayd edid edit DP-1 --add-mode 2560x1440@75 -o custom.bin
  displayd edid edit tv.bin --remove-mode 4096x2160 --preferred 3840x2160@60 --drop-ycbcr -o custom.bin
  displayd edid edit DP-1 --vrr=48-120 --drop-hdr -o custom.bin
  displayd edid edit kvm.bin --hdmi --audio --max-bytes 256 -o custom.bin`,
		Args: cobra.ExactArgs(1),
	}
	var changes editFlags
	flags := cmd.Flags()
	flags.StringArrayVar(&changes.add, "add-mode", nil, "list `MODE`; may be repeated")
	flags.StringArrayVar(&changes.remove, "remove-mode", nil, "remove every mode that `MODE` matches; may be repeated")
	flags.StringVar(&changes.preferred, "preferred", "", "make `MODE` the preferred mode, and add it if need be")
	flags.StringVar(&changes.name, "name", "", "set the monitor's `NAME`, up to 13 ASCII characters")
	flags.StringVar(&changes.serial, "serial", "", "set the serial `TEXT`, up to 13 ASCII characters")
	flags.Uint32Var(&changes.serialNumber, "serial-number", 0, "set the 32-bit serial `NUMBER`")
	flags.BoolVar(&changes.dropYCbCr, "drop-ycbcr", false, "offer only RGB, and remove the modes that take only 4:2:0")
	flags.BoolVar(&changes.dropTexts, "drop-texts", false, "remove the part number and other free texts, to make room for a name or range limits")
	flags.Func("max-bytes", "refuse a result of more than `N` bytes; many KVM switches and EEPROMs take 256", func(text string) (err error) {
		changes.maxBytes, err = strconv.Atoi(withoutUnit(text, "bytes"))
		if err != nil || changes.maxBytes < edid.BlockSize {
			return errors.New("it must be a number of bytes from 128 on, such as 256")
		}
		return nil
	})
	flags.BoolVar(&changes.keepLimits, "keep-limits", false, "leave the range limits and the TMDS limit as they are")
	addFeatureFlags(flags, &changes.features)
	output := addEDIDOutputFlags(cmd)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		request, err := changes.request(cmd)
		if err != nil {
			return err
		}
		modes := slices.Concat(changes.add, changes.remove, []string{changes.preferred})
		if err := output.RefuseInputs(deviceTreesAmong(modes)...); err != nil {
			return err
		}
		return output.rewrite(cmd, args[0], func(data []byte) ([]byte, edidReport, error) {
			result, err := edit.Apply(data, request)
			report := &editReport{Result: result}
			report.Warnings = kernelWarningsOfEdit(data, result.Data, request)
			return result.Data, report, err
		})
	}
	return cmd
}

type editReport struct {
	writtenEDID
	edit.Result
}

func (r *editReport) print(out io.Writer) {
	printRepairs(out, r.Repairs)
	for _, change := range r.Changes {
		fmt.Fprintln(out, "Change:", change.Message)
	}
	printRemarks(out, r.Notes, r.Findings)
}

func (f *editFlags) request(cmd *cobra.Command) (request edit.Request, err error) {
	given := cmd.Flags().Changed
	if request.Add, err = parseModes(cmd, f.add); err != nil {
		return request, err
	}
	if request.Remove, err = parseModes(cmd, f.remove); err != nil {
		return request, err
	}
	if given("preferred") {
		specs, err := parseModes(cmd, []string{f.preferred})
		if err != nil {
			return request, err
		}
		request.Prefer = &specs[0]
	}
	if given("name") {
		request.Name = &f.name
	}
	if given("serial") {
		request.Serial = &f.serial
	}
	if given("serial-number") {
		request.SerialNumber = &f.serialNumber
	}
	request.DropYCbCr, request.DropTexts, request.Features = f.dropYCbCr, f.dropTexts, f.features
	if reflect.ValueOf(request).IsZero() {
		return request, errors.New("say what to change, as with --add-mode, --remove-mode or --vrr: 'displayd edid edit --help' lists all")
	}
	request.KeepLimits, request.MaxBytes = f.keepLimits, f.maxBytes
	return request, nil
}

func parseModes(cmd *cobra.Command, texts []string) (specs []timing.Spec, err error) {
	for _, text := range texts {
		modes, err := command.ExpandMode(cmd, text)
		if err != nil {
			return nil, err
		}
		for _, mode := range modes {
			spec, err := timing.Parse(mode)
			if err != nil {
				return nil, err
			}
			specs = append(specs, spec)
		}
	}
	return specs, nil
}
