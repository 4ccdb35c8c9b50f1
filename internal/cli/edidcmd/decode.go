package edidcmd

import (
	"bytes"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"github.com/spf13/cobra"

	"displayd/internal/cli/command"
	"displayd/internal/cli/render"
	"displayd/internal/edid"
)

func newDecodeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "decode FILE...",
		Short: "Show what an EDID says",
		Long: `Show a monitor's capabilities, its modes and any damage to its EDID.

FILE is a binary EDID or a text that holds some (hex, xxd, xrandr --props, an
Xorg log, a C array), "-" for standard input, or a connector such as DP-1.

A damaged EDID is read as far as it can be, and the exit status is still 0. It
is 2 if a FILE holds no EDID; the other files are decoded all the same.
With --json each EDID is one line, which always has the blocks' details.`,
		Example: `  displayd edid decode DP-1
  displayd edid decode --blocks monitor.bin
  xrandr --props | displayd edid decode --json -`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New(`name a file, a connector such as DP-1, or "-" for standard input`)
			}
			return nil
		},
	}
	command.AddSysfsFlag(cmd)
	asJSON := command.AddJSONFlag(cmd)
	blocks := cmd.Flags().Bool("blocks", false, "also show what each block says")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return decoding{cmd: cmd, asJSON: *asJSON, blocks: *blocks, titled: len(args) > 1}.run(args)
	}
	return cmd
}

// decodeFailure is the line of an input that holds no EDID.
type decodeFailure struct {
	File  string `json:"file"`
	Label string `json:"label,omitempty"`
	Error string `json:"error"`
}

type decoding struct {
	cmd                    *cobra.Command
	asJSON, blocks, titled bool
}

// decoded is the outcome for a run of arguments, and memory for the next run.
type decoded struct {
	output   bytes.Buffer
	faults   []error
	warnings []string
}

// spareDecoded keeps the output buffers, which saves a tenth of BenchmarkDecodeCommand.
var spareDecoded = sync.Pool{New: func() any { return new(decoded) }}

// run decodes runs of arguments side by side, and prints them in order.
func (d decoding) run(args []string) error {
	const runLength = 32
	pending := make(chan chan *decoded, runtime.GOMAXPROCS(0))
	go func() {
		defer close(pending)
		for run := range slices.Chunk(args, runLength) {
			result := make(chan *decoded, 1)
			pending <- result
			go func() { result <- d.decodeRun(run) }()
		}
	}()
	var status, writeErr error
	started := false
	for result := range pending {
		done := <-result
		output := done.output.Bytes()
		if !started && len(output) > 0 {
			output, started = bytes.TrimPrefix(output, []byte("\n")), true
		}
		if _, err := d.cmd.OutOrStdout().Write(output); err != nil {
			writeErr = err
		}
		command.WarnOfFaults(d.cmd, done.warnings)
		for _, fault := range done.faults {
			command.Warn(d.cmd, fault)
			status = command.ExitUsage
		}
		spareDecoded.Put(done)
	}
	if writeErr != nil {
		return writeErr
	}
	return status
}

func (d decoding) decodeRun(args []string) *decoded {
	done := spareDecoded.Get().(*decoded)
	done.output.Reset()
	done.faults, done.warnings = nil, nil
	for _, arg := range args {
		inputs, err := command.ReadEDIDs(d.cmd, arg)
		if err != nil {
			d.fail(done, command.EDIDInput{File: arg}, err)
		}
		for _, input := range inputs {
			done.warnings = append(done.warnings, input.Warnings()...)
			e, err := input.Decode()
			if err == nil {
				err = d.print(&done.output, input, e)
			}
			if err != nil {
				d.fail(done, input, fmt.Errorf("%s: %w", input.Name(), err))
			}
		}
	}
	return done
}

func (d decoding) fail(done *decoded, input command.EDIDInput, err error) {
	if d.asJSON {
		err = errors.Join(err, command.PrintJSON(&done.output, decodeFailure{input.File, input.Label, err.Error()}))
	}
	done.faults = append(done.faults, err)
}

func (d decoding) print(out *bytes.Buffer, input command.EDIDInput, e *edid.EDID) error {
	if d.asJSON {
		return printDecodeJSON(out, input, e)
	}
	fmt.Fprintln(out)
	var facts render.Table
	if d.titled || input.Label != "" {
		facts.Add("File", input.Name())
	}
	render.AddCapabilityFacts(&facts, &e.Capabilities)
	facts.AddFact("Segments", render.DescribeSegments(e.Segments()))
	facts.Add("Identity", render.DescribeIdentity(e.Identity()))
	facts.Print(out)
	render.DecodedModes(out, e.Modes)
	if d.blocks {
		render.Blocks(out, e)
	}
	render.DecodeFindings(out, e.Findings)
	return nil
}
