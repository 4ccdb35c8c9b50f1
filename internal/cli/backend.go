package cli

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"displayd/internal/check"
	"displayd/internal/cli/command"
	"displayd/internal/config"
	"displayd/internal/dbusapi/bus"
	"displayd/internal/dbusapi/dbusclient"
	"displayd/internal/doctor"
	"displayd/internal/explain"
	"displayd/internal/inventory"
	"displayd/internal/machine"
	"displayd/internal/machine/source"
	"displayd/internal/video/link"
	"displayd/internal/wire"
)

// backend answers questions about the connectors: the daemon, or one reading of sysfs.
type backend interface {
	Connectors() ([]*wire.Report, error)
	Connector(name string) (*wire.Report, error)
	CheckMode(connector, mode string, options check.Options) (explain.Answer, error)
	CheckModes(connector string, options check.Options) ([]check.ModeResult, error)
	CheckShared(shared link.Link, streams []string, options check.Options) (explain.SharedAnswer, error)
	Doctor(connector string) (doctor.Report, error)
	DoctorSymptom(connector string, symptom doctor.Symptom) (doctor.Report, error)
	Close()
}

const busFlag = "bus"

func addBusFlag(cmd *cobra.Command) {
	cmd.Flags().String(busFlag, string(bus.System), "the `BUS`: system, session or a D-Bus address")
}

// addBackendFlags registers the flags that serve and openBackend share.
func addBackendFlags(cmd *cobra.Command) {
	addBusFlag(cmd)
	command.AddMachineFlags(cmd)
}

// openBackend asks the daemon, unless there is none or a flag names inputs that it would not use.
func openBackend(cmd *cobra.Command) (backend, error) {
	if command.NamesInputs(cmd) {
		return readBackend(cmd)
	}
	client, err := dbusclient.Dial(cmd.Context(), bus.Address(command.FlagText(cmd, busFlag)))
	if errors.Is(err, dbusclient.ErrNoDaemon) {
		if cmd.Flags().Changed(busFlag) {
			command.Warn(cmd, fmt.Errorf("%w; reading sysfs instead", err))
		}
		return readBackend(cmd)
	} else if err != nil {
		return nil, err
	}
	faults, err := client.Faults()
	if err != nil {
		client.Close()
		return nil, err
	}
	command.WarnOfFaults(cmd, faults)
	// So that the answer has the mode of this moment. An older daemon has no such method, and no such answer.
	_, _ = client.DriverFiles()
	return client, nil
}

func readBackend(cmd *cobra.Command) (backend, error) {
	paths, err := command.PathsOf(cmd)
	if err != nil {
		return nil, err
	}
	snapshot, err := readSnapshot(cmd, paths)
	return snapshotBackend{snapshot}, err
}

// readSnapshot reads and judges a machine with no daemon, and warns of what it leaves out.
func readSnapshot(cmd *cobra.Command, paths source.Paths) (*inventory.Snapshot, error) {
	found, err := paths.Read(cmd.Context())
	if err != nil {
		return nil, err
	}
	return judgeMachine(cmd, paths, found)
}

// judgeMachine adds the config and the records of probes.
func judgeMachine(cmd *cobra.Command, paths source.Paths, found *machine.Machine) (*inventory.Snapshot, error) {
	settings, fault, err := loadConfig(cmd, paths)
	if err != nil {
		return nil, err
	} else if fault != nil {
		command.Warn(cmd, fmt.Errorf("warning: %w", fault))
	}
	command.WarnOfFaults(cmd, settings.Warnings())
	records, err := paths.RunDir.Load()
	if err != nil {
		command.Warn(cmd, fmt.Errorf("warning: %w", err))
	}
	if found.Fault != nil {
		command.Warn(cmd, fmt.Errorf("warning: %w", found.Fault))
	}
	snapshot := inventory.Of(found, *settings, records)
	command.WarnOfFaults(cmd, snapshot.Faults(found.StuckCards))
	return snapshot, nil
}

// loadConfig fails only over a file that the user named. A fault in the default one gives an empty config.
func loadConfig(cmd *cobra.Command, paths source.Paths) (loaded *config.Config, fault, err error) {
	named := cmd.Flags().Changed(command.ConfigFlag)
	if named {
		if _, err := os.Stat(paths.Config.Path); err != nil {
			return nil, nil, err
		}
	}
	if loaded, err = paths.Config.Load(); err != nil && !named {
		return &config.Config{}, fmt.Errorf("going on without the config: %w", err), nil
	}
	return loaded, nil, err
}

// snapshotBackend answers from one reading of sysfs.
type snapshotBackend struct{ *inventory.Snapshot }

func (snapshotBackend) Close() {}

func (d snapshotBackend) Connectors() ([]*wire.Report, error) {
	reports := make([]*wire.Report, len(d.Snapshot.Connectors))
	for i, connector := range d.Snapshot.Connectors {
		reports[i] = d.Describe(connector)
	}
	return reports, nil
}

func (d snapshotBackend) Connector(name string) (*wire.Report, error) {
	connector, err := d.Find(name)
	if err != nil {
		return nil, err
	}
	return d.Describe(connector), nil
}

func (d snapshotBackend) CheckMode(name, mode string, options check.Options) (explain.Answer, error) {
	connector, err := d.Find(name)
	if err != nil {
		return explain.Answer{}, err
	}
	return d.Snapshot.CheckMode(connector, mode, options)
}

func (d snapshotBackend) CheckModes(name string, options check.Options) ([]check.ModeResult, error) {
	connector, err := d.Find(name)
	if err != nil {
		return nil, err
	}
	return connector.Chain.AllModes(options)
}

// reportFromBackend makes cmd a command that asks the backend one question, and
// prints the answer for people or as JSON.
func reportFromBackend[T any](cmd *cobra.Command, ask func(backend, []string) (T, error), show func(io.Writer, T)) *cobra.Command {
	asJSON := command.AddJSONFlag(cmd)
	addBackendFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		backend, err := openBackend(cmd)
		if err != nil {
			return err
		}
		defer backend.Close()
		answer, err := ask(backend, args)
		if err != nil {
			return err
		}
		if *asJSON {
			return command.PrintJSON(cmd.OutOrStdout(), answer)
		}
		show(cmd.OutOrStdout(), answer)
		return nil
	}
	return cmd
}

func oneConnector(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("%s takes one CONNECTOR, such as DP-1; 'displayd list' names them", cmd.Name())
	}
	return nil
}
