package command

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"displayd/internal/edid"
	"displayd/internal/edid/dump"
	"displayd/internal/kernel/drm"
)

// EDIDInput is one EDID that a FILE argument stands for.
type EDIDInput struct {
	// File is the argument, exactly as given.
	File string
	// Label tells apart the EDIDs of one file: an output's name, else a line number.
	// It is "" for a lone EDID that has no name.
	Label string
	// Bytes may be damaged, short, too long or no EDID at all: the decoder says which.
	Bytes []byte
	// Doubt says why Bytes may have been misread from a text, or is "".
	Doubt string
	// Err is set, in place of Bytes, for an EDID of several that could not be read.
	Err error
}

// Decode decodes the bytes, unless they could not be read.
func (in EDIDInput) Decode() (*edid.EDID, error) {
	if in.Err != nil {
		return nil, in.Err
	}
	return edid.Decode(in.Bytes)
}

// Warnings returns what a command that only reads the EDID should say about it.
func (in EDIDInput) Warnings() []string {
	if in.Doubt == "" {
		return nil
	}
	return []string{in.Name() + ": " + in.Doubt}
}

// Name returns the input's title for people.
func (in EDIDInput) Name() string {
	if in.Label == "" {
		return in.File
	}
	return in.File + " (" + in.Label + ")"
}

// ReadEDIDs returns the EDIDs, at least one, in a file, on standard input ("-"),
// or on a connector if no file has that name. Its errors name the argument.
func ReadEDIDs(cmd *cobra.Command, arg string) ([]EDIDInput, error) {
	found, err := findEDIDs(cmd, arg)
	if err != nil {
		return nil, err
	}
	inputs := make([]EDIDInput, len(found))
	for i, one := range found {
		inputs[i] = EDIDInput{File: arg, Label: one.Label, Bytes: one.Bytes, Doubt: one.Doubt, Err: one.Err}
		if one.Label == "" && len(found) > 1 {
			inputs[i].Label = fmt.Sprintf("line %d", one.Line)
		}
	}
	return inputs, nil
}

// readOneEDID is ReadEDIDs for commands that cannot take several.
func readOneEDID(cmd *cobra.Command, arg string) (EDIDInput, error) {
	inputs, err := ReadEDIDs(cmd, arg)
	if err != nil {
		return EDIDInput{}, err
	}
	if len(inputs) == 1 && inputs[0].Err != nil {
		return EDIDInput{}, fmt.Errorf("%s: %w", inputs[0].Name(), inputs[0].Err)
	}
	if len(inputs) == 1 {
		return inputs[0], nil
	}
	const mostNamed = 8
	var labels []string
	for _, input := range inputs[:min(len(inputs), mostNamed)] {
		labels = append(labels, input.Label)
	}
	if len(inputs) > mostNamed {
		labels = append(labels, "...")
	}
	return EDIDInput{}, fmt.Errorf("%s holds %d EDIDs (%s), and this command takes one: pick it as in '%s#%s' or '%[1]s#1'",
		arg, len(inputs), strings.Join(labels, ", "), arg, labels[0])
}

// ReadCertainEDID is readOneEDID for commands that write a copy, whose good checksums would hide a misreading.
func ReadCertainEDID(cmd *cobra.Command, arg string) (EDIDInput, error) {
	input, err := readOneEDID(cmd, arg)
	if err == nil && input.Doubt != "" {
		err = fmt.Errorf("%s: %s; nothing was written", input.Name(), input.Doubt)
	}
	return input, err
}

// DecodeOneEDID is readOneEDID for commands that want the monitor, not its bytes.
func DecodeOneEDID(cmd *cobra.Command, arg string) (*edid.EDID, error) {
	input, err := readOneEDID(cmd, arg)
	if err != nil {
		return nil, err
	}
	WarnOfFaults(cmd, input.Warnings())
	decoded, err := edid.Decode(input.Bytes)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", input.Name(), err)
	}
	return decoded, nil
}

func findEDIDs(cmd *cobra.Command, arg string) ([]dump.Found, error) {
	found, err := readDump(cmd, arg)
	if !errors.Is(err, fs.ErrNotExist) {
		return found, err
	}
	if i := strings.LastIndexByte(arg, '#'); i > 0 {
		if found, err = pickEDID(cmd, arg[:i], arg[i+1:]); !errors.Is(err, fs.ErrNotExist) {
			return found, err
		}
	}
	if arg == "" || strings.Contains(arg, "/") {
		return nil, err
	}
	return connectorEDID(cmd, arg, err)
}

// connectorEDID serves an argument that names no file.
func connectorEDID(cmd *cobra.Command, name string, noFile error) ([]dump.Found, error) {
	paths, err := UncheckedPathsOf(cmd)
	if err != nil {
		return nil, err
	}
	connector, err := FindConnector(cmd.Context(), paths, name)
	switch unknown := errors.Is(err, drm.ErrUnknownConnector); {
	case unknown && strings.ContainsAny(name, ".#"):
		return nil, noFile // more likely than a monitor with such a name
	case unknown:
		return nil, fmt.Errorf("%s: no such file; %w", name, err)
	case err != nil:
		return nil, err
	case len(connector.EDID) > 0:
		return []dump.Found{{Bytes: connector.EDID}}, nil
	case paths.Dump != nil:
		return nil, fmt.Errorf("the %s has no EDID for %s", paths.Origin.DumpName(), connector.Key)
	case connector.Fault != nil:
		return nil, connector.Fault
	case connector.Status == drm.Connected:
		return nil, fmt.Errorf("%s is connected, but the kernel has no EDID for it", connector.Key)
	default:
		return nil, fmt.Errorf("%s has no monitor, and so no EDID", connector.Key)
	}
}

func readDump(cmd *cobra.Command, path string) ([]dump.Found, error) {
	if path != "-" {
		return dump.ReadFile(path)
	}
	found, err := dump.Read(cmd.InOrStdin())
	if err != nil {
		return nil, fmt.Errorf("standard input: %w", err)
	}
	return found, nil
}

// pickEDID serves FILE#LABEL and FILE#N.
func pickEDID(cmd *cobra.Command, path, choice string) ([]dump.Found, error) {
	found, err := readDump(cmd, path)
	if err != nil {
		return nil, err
	}
	if n, err := strconv.Atoi(choice); err == nil && n >= 1 && n <= len(found) {
		return found[n-1 : n], nil
	}
	count := len(found)
	found = slices.DeleteFunc(found, func(one dump.Found) bool {
		card, connector, _ := strings.Cut(one.Label, "-")
		onCard := strings.HasPrefix(card, "card") && strings.EqualFold(connector, choice)
		return !strings.EqualFold(one.Label, choice) && !onCard && choice != fmt.Sprintf("line %d", one.Line)
	})
	if len(found) == 0 {
		return nil, fmt.Errorf("%s has no EDID called %q: pick one by its output's name, or by a number from 1 to %d", path, choice, count)
	}
	return found, nil
}
