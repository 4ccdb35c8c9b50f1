package cli

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"displayd/internal/bus"
	"displayd/internal/check"
	"displayd/internal/config"
	"displayd/internal/dbusapi"
	"displayd/internal/drm"
	"displayd/internal/inventory"
	"displayd/internal/link"
	"displayd/internal/probe"
)

// desk is the machine's connectors, as the daemon or sysfs itself shows them.
type desk interface {
	Connectors() ([]*inventory.Report, error)
	Connector(name string) (*inventory.Report, error)
	CheckMode(connector, mode string, options check.Options) (check.Result, error)
	CheckModes(connector string, options check.Options) ([]check.ModeResult, error)
	CheckShared(shared link.Link, streams []string, options check.Options) (check.SharedResult, error)
	Close()
}

const busFlag, configFlag, runDirFlag = "bus", "config", "run-dir"

func addBusFlag(cmd *cobra.Command) {
	cmd.Flags().String(busFlag, string(bus.System), "the `BUS`: system, session or a D-Bus address")
}

// addDeskFlags registers the flags that serve and openDesk share.
func addDeskFlags(cmd *cobra.Command) {
	addBusFlag(cmd)
	addSysfsFlag(cmd)
	cmd.Flags().String(configFlag, config.DefaultPath, "read limits and replacement EDIDs from `FILE`")
	cmd.Flags().String(runDirFlag, probe.DefaultRunDir, "read the records of 'displayd probe' from `DIR`")
}

func flagText(cmd *cobra.Command, name string) string { return cmd.Flag(name).Value.String() }

// sysfsOf returns the --sysfs folder. It may lack class/drm, but a folder that
// was named and is not there at all is a slip of the hand.
func sysfsOf(cmd *cobra.Command) (drm.Sysfs, error) {
	root := flagText(cmd, sysfsFlag)
	if info, err := os.Stat(root); cmd.Flags().Changed(sysfsFlag) && (err != nil || !info.IsDir()) {
		return "", fmt.Errorf("--sysfs %s is not a folder", root)
	}
	return drm.Sysfs(root), nil
}

// openDesk asks the daemon, unless there is none or a flag names inputs that it would not use.
func openDesk(cmd *cobra.Command) (desk, error) {
	given := cmd.Flags().Changed
	if given(sysfsFlag) || given(configFlag) || given(runDirFlag) {
		return readDesk(cmd)
	}
	client, err := dbusapi.Dial(cmd.Context(), bus.Address(flagText(cmd, busFlag)))
	if errors.Is(err, dbusapi.ErrNoDaemon) {
		if given(busFlag) {
			warn(cmd, fmt.Errorf("%w; reading sysfs instead", err))
		}
		return readDesk(cmd)
	} else if err != nil {
		return nil, err
	}
	faults, err := client.Faults()
	if err != nil {
		client.Close()
		return nil, err
	}
	warnOfFaults(cmd, faults)
	return client, nil
}

func warnOfFaults(cmd *cobra.Command, faults []string) {
	for _, fault := range faults {
		warn(cmd, errors.New("warning: "+fault))
	}
}

func readDesk(cmd *cobra.Command) (desk, error) {
	sysfs, err := sysfsOf(cmd)
	if err != nil {
		return nil, err
	}
	knowledge, err := readKnowledge(cmd)
	if err != nil {
		return nil, err
	}
	snapshot, faults, err := inventory.Read(cmd.Context(), sysfs, knowledge)
	warnOfFaults(cmd, faults)
	return directDesk{snapshot}, err
}

// readKnowledge fails only over a config file that the user named.
func readKnowledge(cmd *cobra.Command) (knowledge inventory.Knowledge, err error) {
	path, named := flagText(cmd, configFlag), cmd.Flags().Changed(configFlag)
	if _, err := os.Stat(path); named && err != nil {
		return knowledge, err
	}
	switch loaded, err := config.Load(path); {
	case err == nil:
		knowledge.Config = *loaded
	case named:
		return knowledge, err
	default:
		warn(cmd, fmt.Errorf("warning: going on without the config: %w", err))
	}
	if knowledge.Records, err = probe.Store(flagText(cmd, runDirFlag)).Load(); err != nil {
		warn(cmd, fmt.Errorf("warning: %w", err))
	}
	return knowledge, nil
}

// directDesk answers from one reading of sysfs.
type directDesk struct{ *inventory.Snapshot }

func (directDesk) Close() {}

func (d directDesk) Connectors() ([]*inventory.Report, error) {
	reports := make([]*inventory.Report, len(d.Snapshot.Connectors))
	for i, connector := range d.Snapshot.Connectors {
		reports[i] = d.Describe(connector)
	}
	return reports, nil
}

func (d directDesk) Connector(name string) (*inventory.Report, error) {
	connector, err := d.Find(name)
	if err != nil {
		return nil, err
	}
	return d.Describe(connector), nil
}

func (d directDesk) CheckMode(name, mode string, options check.Options) (check.Result, error) {
	connector, err := d.Find(name)
	if err != nil {
		return check.Result{}, err
	}
	return check.Mode(connector.Target, mode, options)
}

func (d directDesk) CheckModes(name string, options check.Options) ([]check.ModeResult, error) {
	connector, err := d.Find(name)
	if err != nil {
		return nil, err
	}
	return check.AllModes(connector.Target, options)
}

// reportFromDesk makes cmd a command that asks the desk one question, and
// prints the answer for people or as JSON.
func reportFromDesk[T any](cmd *cobra.Command, ask func(desk, []string) (T, error), show func(io.Writer, T)) *cobra.Command {
	asJSON := addJSONFlag(cmd)
	addDeskFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		desk, err := openDesk(cmd)
		if err != nil {
			return err
		}
		defer desk.Close()
		answer, err := ask(desk, args)
		if err != nil {
			return err
		}
		if *asJSON {
			return printJSON(cmd.OutOrStdout(), answer)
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
