package main

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

func TestCommandPageKeepsHelpText(t *testing.T) {
	cmd := &cobra.Command{
		Use:  "check [CONNECTOR] <MODE>",
		Long: "Matches DP-* or HDMI-*, by _name_\n  vic:97    a table\n  dmt:0x52  another\nThe end.",
		Run:  func(*cobra.Command, []string) {},
	}
	cmd.Flags().Bool("json", false, "print <JSON>")
	cmd.Flags().StringP("sysfs", "s", "/sys", "read `DIR`")
	(&cobra.Command{Use: "displayd"}).AddCommand(cmd)

	var page strings.Builder
	if err := writeCommandPage(&page, cmd); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"[CONNECTOR] <MODE>",
		"Matches DP-* or HDMI-*, by _name_",
		".EX\n  vic:97    a table\n  dmt:0x52  another\n.EE",
		".TP\n\\fB--json\\fP\nprint <JSON>",
		".TP\n\\fB-s\\fP, \\fB--sysfs\\fP \\fIDIR\\fP\nread DIR (default /sys)",
	} {
		if !strings.Contains(page.String(), want) {
			t.Errorf("the page lacks %q:\n%s", want, &page)
		}
	}
}

func TestTableToList(t *testing.T) {
	got := tableToList([]byte("| Key | Example | Matches |\n|---|---|---|\n| `card` | `card0` | The card |\n"))
	if want := "`card`\n: The card. Example: `card0`.\n\n"; string(got) != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
