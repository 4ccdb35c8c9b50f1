package cli

import (
	"github.com/spf13/cobra"

	"displayd/internal/cli/render"
	"displayd/internal/wire"
)

func newShowCommand() *cobra.Command {
	return reportFromBackend(&cobra.Command{
		Use:   "show CONNECTOR",
		Short: "Show a connector, its monitor and what that can do",
		Long: `Show gives all that is known of one connector: its card, the mode in use, its
monitor's identity and capabilities, the limits that were configured or measured,
and how often the monitor has dropped.

CONNECTOR, here and in every command, is card0-HDMI-A-1, HDMI-A-1 or GNOME's
HDMI-1; or the monitor's model, identity or fingerprint.`,
		Example: "  displayd show DP-1\n  displayd show card1-HDMI-A-1 --json",
		Args:    oneConnector,
	}, func(backend backend, args []string) (*wire.Report, error) { return backend.Connector(args[0]) }, render.Connector)
}
