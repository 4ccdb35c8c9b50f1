package cli

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"

	systemd "github.com/coreos/go-systemd/v22/daemon"
	"github.com/coreos/go-systemd/v22/journal"
	"github.com/spf13/cobra"
	"go.uber.org/zap"

	"displayd/internal/cli/command"
	"displayd/internal/daemon"
	"displayd/internal/dbusapi/bus"
	"displayd/internal/hotplug"
	"displayd/internal/kernel/debugfs"
	"displayd/internal/machine/source"
	"displayd/internal/support/safetext"
)

// daemonGCPercent halves the 4 MiB that the heap may reach before any collection.
const daemonGCPercent = 50

const readerFlag = "reader"

func newServeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the daemon",
		Long: `Serve reads every connector, takes the name org.displayd.Display1, and from then
on publishes each change. It only reads, and needs no privilege: the mode in use
comes from displayd-reader.socket.

SIGHUP reloads the config, and SIGTERM ends it. If the bus goes away or the name
is taken, it exits with status 1.`,
		Example: "  displayd serve --bus session",
		Args:    cobra.NoArgs,
		RunE:    runServe,
	}
	addBackendFlags(cmd)
	cmd.Flags().String(readerFlag, debugfs.DefaultSocket, "ask for the driver's figures at `SOCKET`")
	return cmd
}

func runServe(cmd *cobra.Command, _ []string) error {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(daemonGCPercent)
	}
	// The daemon does one small thing at a time, and a second processor
	// costs it about 1 MiB in caches of its own (BenchmarkMemoryOverHotplugs).
	if os.Getenv("GOMAXPROCS") == "" {
		runtime.GOMAXPROCS(1)
	}
	ctx, stop := signal.NotifyContext(cmd.Context(), syscall.SIGINT, syscall.SIGTERM)
	defer stop()
	reload := make(chan os.Signal, 1)
	signal.Notify(reload, syscall.SIGHUP)
	forJournal, _ := journal.StderrIsJournalStream()
	log := daemon.NewLogger(cmd.ErrOrStderr(), forJournal)

	paths, err := command.PathsOf(cmd)
	if err != nil {
		return err
	}
	options := daemonOptions(paths)
	options.Bus, options.Log, options.Reload = bus.Address(command.FlagText(cmd, busFlag)), log, reload
	if cmd.Flags().Changed(readerFlag) {
		options.ReadDriver = askReader(command.FlagText(cmd, readerFlag))
	}
	options.Ready = func() {
		if _, err := systemd.SdNotify(false, systemd.SdNotifyReady); err != nil {
			log.Warn("cannot tell systemd that the service is ready", zap.Error(err))
		}
	}
	err = daemon.Run(ctx, options)
	switch {
	case errors.Is(err, bus.ErrBadAddress):
		return err
	case err != nil:
		log.Error(safetext.Line(err.Error()))
		return command.ExitNo
	default:
		return nil
	}
}

// daemonOptions returns the options of a daemon that serves the given machine.
func daemonOptions(paths source.Paths) daemon.Options {
	return daemon.Options{Paths: paths, Version: Version, Listen: hotplug.Listen, ReadDriver: driverSource(paths)}
}

// driverSource never has the daemon open this computer's debugfs.
func driverSource(paths source.Paths) func(context.Context) debugfs.Dump {
	switch {
	case paths.Dump != nil:
		return nil
	case paths.Root != "":
		return func(ctx context.Context) debugfs.Dump { return debugfs.Read(ctx, paths.Sysfs, paths.Debugfs) }
	case paths.Debugfs != "":
		return askReader(debugfs.DefaultSocket)
	default:
		return nil
	}
}

func askReader(socket string) func(context.Context) debugfs.Dump {
	return func(ctx context.Context) debugfs.Dump { return debugfs.Ask(ctx, socket) }
}
