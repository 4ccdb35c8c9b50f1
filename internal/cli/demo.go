package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"displayd/internal/check"
	"displayd/internal/cli/command"
	"displayd/internal/cli/render"
	"displayd/internal/dbusapi/dbusclient"
	"displayd/internal/dbusapi/protocol"
	"displayd/internal/demo"
	"displayd/internal/desktop"
	"displayd/internal/machine/source"
	"displayd/internal/support/safetext"
)

func newDemoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Run the daemon on sample monitors and a private bus",
		Long: `Demo starts the real daemon on a private dbus-daemon and a sample laptop with no
config, a 4K 144 Hz DisplayPort monitor and an HDMI 2.1 TV. Through D-Bus it shows
the doctor's findings, the list and a check. It needs no GPU and no privilege.`,
		Example: "  displayd demo\n  displayd demo --stay\n  displayd demo --real",
		Args:    cobra.NoArgs,
	}
	stay := cmd.Flags().Bool("stay", false, "keep running, and print busctl lines to try")
	own := cmd.Flags().Bool("real", false, "run the doctor on this machine instead, if it has monitors")
	addBackendFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		ctx, stop := signal.NotifyContext(cmd.Context(), syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE)
		defer stop()
		show := demoRun{cmd: cmd, out: cmd.OutOrStdout(), stay: *stay}
		if *own || command.NamesInputs(cmd) {
			if shown, err := show.ownMachine(ctx); shown || err != nil {
				return err
			}
			fmt.Fprint(show.out, "This machine has no monitors, so here is the demo ('displayd demo').\n\n")
		}
		return show.sampleMachine(ctx)
	}
	return cmd
}

type demoRun struct {
	cmd  *cobra.Command
	out  io.Writer
	stay bool
}

// ownMachine shows the doctor's report on this machine's monitors, and tells whether there were any.
func (d demoRun) ownMachine(ctx context.Context) (bool, error) {
	// A daemon that is installed can read the driver's figures, which a private one cannot.
	backend, err := openBackend(d.cmd)
	if err != nil {
		return false, err
	}
	defer backend.Close()
	report, err := backend.Doctor("")
	if err != nil || len(report.Monitors) == 0 {
		return false, err
	}
	if err := spellCommands(d.cmd, backend, &report, new(desktopFlag).orDefault(d.cmd)); err != nil {
		return true, err
	}
	fmt.Fprint(d.out, "This machine's monitors:\n\n$ displayd doctor\n")
	printDiagnosis(d.cmd, d.out, report)
	if !d.stay {
		return true, nil
	}
	paths, err := command.PathsOf(d.cmd)
	if err != nil {
		return true, err
	}
	sandbox, err := demo.NewSandbox()
	if err != nil {
		return true, err
	}
	defer sandbox.Close()
	if err := sandbox.Serve(ctx, daemonOptions(paths)); err != nil {
		return true, err
	}
	return true, d.end(ctx, sandbox, report.Monitors[0].Connector)
}

func (d demoRun) sampleMachine(ctx context.Context) error {
	sandbox, err := demo.NewSandbox()
	if err != nil {
		return err
	}
	defer sandbox.Close()
	laptop, err := demo.NewLaptop(sandbox.Folder)
	if err != nil {
		return err
	}
	paths, err := source.Under(string(laptop.Root))
	if err != nil {
		return err
	}
	options := daemonOptions(paths)
	options.Listen = laptop.Listen
	if err := sandbox.Serve(ctx, options); err != nil {
		return err
	}
	fmt.Fprint(d.out, "The daemon is serving a sample laptop with no config, on a private bus.\n"+
		"All that follows comes through D-Bus. A TV is plugged in:\n\n")
	if err := d.plugTV(sandbox.Client, laptop); err != nil {
		return err
	}
	if err := d.tour(sandbox.Client); err != nil {
		return err
	}
	return d.end(ctx, sandbox, demo.TVConnector)
}

func (d demoRun) plugTV(client *dbusclient.Client, laptop *demo.Laptop) error {
	watcher, err := client.Watch()
	if err != nil {
		return err
	}
	if err := laptop.PlugTV(); err != nil {
		return err
	}
	event, err := watcher.Next()
	if err == nil {
		render.Event(d.out, event.Event)
	}
	return err
}

func (d demoRun) tour(client *dbusclient.Client) error {
	report, err := client.Doctor("")
	if err != nil {
		return err
	}
	if err := spellCommands(d.cmd, client, &report, desktop.KDE); err != nil {
		return err
	}
	fmt.Fprintf(d.out, "\n$ displayd doctor --desktop %s\n", desktop.KDE)
	printDiagnosis(d.cmd, d.out, report)

	list, err := askList(client, nil)
	if err != nil {
		return err
	}
	fmt.Fprint(d.out, "\n$ displayd list\n")
	render.List(d.out, list.Connectors)

	const mode = "3840x2160@120"
	answer, err := client.CheckMode(demo.TVConnector, mode, check.Options{BPC: 10})
	if err != nil {
		return err
	}
	fmt.Fprintf(d.out, "\n$ displayd check HDMI-A-1 %s --bpc 10\n", mode)
	render.Check(d.out, answer)
	return nil
}

// end says what to try next, and with --stay waits to be stopped.
func (d demoRun) end(ctx context.Context, sandbox *demo.Sandbox, connector string) error {
	if !d.stay {
		fmt.Fprintln(d.out, "\nTo try it with busctl, run 'displayd demo --stay'.")
		return nil
	}
	example, err := sandbox.Client.Connector(connector)
	if err != nil {
		return err
	}
	fmt.Fprintf(d.out, `
The daemon stays up until Ctrl-C. In another terminal, try:

  BUS=%s
  busctl --address=$BUS tree %[2]s
  busctl --address=$BUS get-property %[2]s %[3]s %[4]s Model Hdr
  busctl --address=$BUS --json=pretty call %[2]s %[3]s %[4]s CheckMode 'sa{sv}' preferred 1 bpc u 10
  %[5]s modes --bus $BUS %[6]s
`, safetext.ShellWord(string(sandbox.Address)), protocol.BusName, protocol.ConnectorPath(example.Key()), protocol.ConnectorInterface, safetext.ShellWord(os.Args[0]), example.Connector)
	if err := command.Flush(d.cmd); err != nil {
		return err
	}
	<-ctx.Done()
	return nil
}
