package cli

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"displayd/internal/cli/command"
	"displayd/internal/cli/render"
	"displayd/internal/kernel/drm"
	"displayd/internal/machine/source"
	"displayd/internal/probe"
	"displayd/internal/video/link"
)

type probeOptions struct {
	prober probe.Prober
	store  probe.Store
	detect bool
	asJSON *bool
}

// probeReport is what became of one connector. It has no Record if nothing could be read.
type probeReport struct {
	Connector string `json:"connector"`
	*probe.Record
	Limits []link.Limit `json:"limits"`
	// Saved is the record's file, unless none was written.
	Saved string `json:"saved,omitempty"`
	Error string `json:"error,omitempty"`
}

type probeReports struct {
	Connectors []probeReport `json:"connectors"`
}

func newProbeCommand() *cobra.Command {
	var options probeOptions
	cmd := &cobra.Command{
		Use:   "probe [CONNECTOR]",
		Short: "Read the driver's exact modes and measure DisplayPort links (as root)",
		Long: `Reads two things that sysfs does not show, for one connector or for every
connected one, and saves them for later checks until that monitor is unplugged
or swapped.

From the graphics card it reads the driver's exact modes, the mode in use, and
which dock a monitor hangs from. It opens the card only while a compositor is
running on it, and otherwise says why it did not.

On DisplayPort it also reads how fast the link can go, from the monitor or
adaptor itself (DPCD) and from the driver's files in debugfs. These reads are
live traffic on the cable: do not probe in the first seconds after plugging a
monitor in.`,
		Example: `  sudo displayd probe
  sudo displayd probe card1-DP-2 --detect --json`,
		Args: cobra.MaximumNArgs(1),
		RunE: options.run,
	}
	flags := cmd.Flags()
	flags.BoolVar(&options.detect, "detect", false, "first have the kernel detect the monitor again; this cancels a forced status")
	flags.DurationVar(&options.prober.Timeout, "timeout", 10*time.Second, "give up on a card or a connector after this long")
	command.AddSysfsFlag(cmd)
	flags.String(command.DevFlag, source.DevPath, "`DIR` that stands for /dev")
	flags.String(command.DebugfsFlag, source.DebugfsPath, "`DIR` where debugfs is mounted")
	flags.String(command.RunDirFlag, probe.DefaultRunDir, "`DIR` for the records")
	options.asJSON = command.AddJSONFlag(cmd)
	return cmd
}

func (o *probeOptions) run(cmd *cobra.Command, args []string) error {
	if o.prober.Timeout <= 0 {
		return errors.New("--timeout must be above 0, as in 10s")
	}
	paths, err := command.FilesOf(cmd)
	if err != nil {
		return err
	}
	o.prober.Root, o.prober.Sysfs, o.prober.Dev, o.prober.Debugfs = paths.Root, paths.Sysfs, paths.Dev, paths.Debugfs
	o.store = paths.RunDir
	if len(args) == 0 {
		return o.probeAll(cmd)
	}
	connector, err := command.FindConnector(cmd.Context(), paths, args[0])
	if err != nil {
		return err
	}
	key := connector.Key
	if err := o.detectAgain(cmd, key); err != nil {
		return err
	}
	report, err := o.probe(cmd, key)
	switch {
	case report.Record == nil:
		return err
	case *o.asJSON:
		return errors.Join(command.PrintJSON(cmd.OutOrStdout(), report), err)
	default:
		report.print(cmd.OutOrStdout())
		return err
	}
}

// probeAll goes on past a connector that fails. One with no link to measure is no failure, unless all are such.
func (o *probeOptions) probeAll(cmd *cobra.Command) error {
	keys, err := o.prober.Sysfs.List()
	if err != nil {
		return err
	}
	if err := o.detectAgain(cmd, keys...); err != nil {
		return err
	}
	var reports []probeReport
	failed, saved := 0, 0
	for _, key := range keys {
		report := probeReport{Connector: key.String(), Limits: []link.Limit{}}
		hasMonitor, err := o.prober.HasMonitor(cmd.Context(), key)
		if err == nil && !hasMonitor {
			continue
		} else if err == nil {
			report, err = o.probe(cmd, key)
		}
		if err == nil {
			saved++
		} else if report.Error = err.Error(); !errors.Is(err, probe.ErrNoAuxNode) {
			failed++
		}
		reports = append(reports, report)
	}
	if len(reports) == 0 {
		return errors.New("no connector has a monitor: plug one in, or try --detect")
	}
	if err := o.printAll(cmd.OutOrStdout(), reports); err != nil {
		return err
	}
	if failed > 0 || saved == 0 {
		return fmt.Errorf("nothing was saved for %d of %s", len(reports)-saved, render.Counted(len(reports), "monitor"))
	}
	return nil
}

func (o *probeOptions) detectAgain(cmd *cobra.Command, keys ...drm.Key) error {
	if !o.detect {
		return nil
	}
	for _, key := range keys {
		status, err := o.prober.Detect(cmd.Context(), key)
		if err != nil {
			return err
		}
		command.Warn(cmd, fmt.Errorf("%s was detected again and is %s; this cancels a forced status", key, status))
	}
	return nil
}

// probe saves what it reads. What cannot be saved is still reported.
func (o *probeOptions) probe(cmd *cobra.Command, key drm.Key) (probeReport, error) {
	result, err := o.prober.Probe(cmd.Context(), key)
	report := probeReport{Connector: key.String(), Limits: result.Limits()}
	if err != nil {
		return report, err
	}
	report.Record = &result.Record
	if result.Hub {
		report.Notes = append(report.Notes, "not saved: this port leads to an MST hub; give its link to 'displayd check-shared --link'")
		return report, nil
	}
	if err := o.store.Save(result.Record); err != nil {
		return report, fmt.Errorf("the record was not saved: %w", err)
	}
	report.Saved = o.store.Path(key)
	return report, nil
}

func (o *probeOptions) printAll(out io.Writer, reports []probeReport) error {
	if *o.asJSON {
		return command.PrintJSON(out, probeReports{reports})
	}
	for i, report := range reports {
		if i > 0 {
			fmt.Fprintln(out)
		}
		report.print(out)
	}
	return nil
}

func (r probeReport) print(out io.Writer) {
	var facts render.Table
	facts.Add("Connector", r.Connector)
	if r.Record != nil {
		for _, fact := range r.Facts() {
			facts.AddFact(fact.Label, fact.Value)
		}
	}
	facts.AddFact("Saved", r.Saved)
	facts.AddFact("Not saved", r.Error)
	facts.Print(out)
}
