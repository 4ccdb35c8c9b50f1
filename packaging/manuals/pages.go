package main

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/cpuguy83/go-md2man/v2/md2man"
	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
	"github.com/spf13/pflag"

	"displayd/internal/cli"
)

// commandPages returns a page for cmd and for each command below it.
func commandPages(cmd *cobra.Command) []file {
	name := strings.ReplaceAll(cmd.CommandPath(), " ", "-")
	files := []file{{"man/man1/" + name + ".1", func(w io.Writer) error { return writeCommandPage(w, cmd) }}}
	for _, child := range cmd.Commands() {
		if child.IsAvailableCommand() {
			files = append(files, commandPages(child)...)
		}
	}
	return files
}

func writeCommandPage(w io.Writer, cmd *cobra.Command) error {
	cmd.DisableAutoGenTag = true
	cmd.Use = escapeMarkdown(cmd.Use)
	cmd.Long = helpToMarkdown(cmp.Or(cmd.Long, cmd.Short+"."))
	cmd.Long += takeOptions(cmd)
	if !cmd.HasParent() {
		cmd.Long += commandList(cmd) + "\n# FILES\n/etc/displayd/displayd.toml: see **displayd.toml(5)**.\n"
	}
	return doc.GenMan(cmd, &doc.GenManHeader{Source: "displayd " + cli.Version, Manual: "displayd manual"}, w)
}

// takeOptions lists the flags, and hides them from cobra, whose own list does not name their arguments.
func takeOptions(cmd *cobra.Command) string {
	cmd.InitDefaultHelpFlag()
	cmd.InitDefaultVersionFlag()
	var list strings.Builder
	list.WriteString("\n\n# OPTIONS\n")
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if !flag.Hidden {
			list.WriteString(describe(flag))
			flag.Hidden = true
		}
	})
	return list.String()
}

func describe(flag *pflag.Flag) string {
	argument, usage := pflag.UnquoteUsage(flag)
	term := "**--" + flag.Name + "**"
	if flag.Shorthand != "" {
		term = "**-" + flag.Shorthand + "**, " + term
	}
	switch {
	case argument == "":
	case flag.NoOptDefVal != "":
		term += `\[=*` + argument + "*]"
	default:
		term += " *" + argument + "*"
	}
	if !slices.Contains([]string{"", "false", "0", "[]"}, flag.DefValue) {
		usage += " (default " + flag.DefValue + ")"
	}
	return term + "\n: " + escapeMarkdown(usage) + "\n\n"
}

func commandList(root *cobra.Command) string {
	var list strings.Builder
	list.WriteString("\n\n# COMMANDS\n")
	for _, cmd := range root.Commands() {
		if cmd.IsAvailableCommand() {
			fmt.Fprintf(&list, "**%s**\n: %s\n\n", cmd.Name(), escapeMarkdown(cmd.Short))
		}
	}
	return list.String()
}

var escapeMarkdown = strings.NewReplacer(`\`, `\\`, "*", `\*`, "_", `\_`, "<", `\<`, "[", `\[`, "#", `\#`).Replace

// helpToMarkdown keeps plain help text as it reads in a terminal: nothing in
// it is markup, and indented lines keep their columns.
func helpToMarkdown(help string) string {
	var lines []string
	verbatim := false
	for line := range strings.Lines(help) {
		line = strings.TrimSuffix(line, "\n")
		if indented := strings.HasPrefix(line, " ") || strings.HasPrefix(line, "\t"); indented != verbatim {
			verbatim = indented
			lines = append(lines, "```")
		}
		if !verbatim {
			line = escapeMarkdown(line)
		}
		lines = append(lines, line)
	}
	if verbatim {
		lines = append(lines, "```")
	}
	return strings.Join(lines, "\n")
}

var (
	title   = regexp.MustCompile(`\A# .*\n`)
	section = regexp.MustCompile(`(?m)^## .*`)
	link    = regexp.MustCompile(`\[([^\]]+)\]\([^)]+\)`)
	table   = regexp.MustCompile(`(?m)(?:^\|.*\n)+`)
)

// writeConfigPage turns the manual's page on the config file into displayd.toml(5).
func writeConfigPage(w io.Writer, path string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	text = title.ReplaceAll(text, nil)
	text = link.ReplaceAll(text, []byte("$1"))
	text = table.ReplaceAllFunc(text, tableToList)
	text = section.ReplaceAllFunc(text, func(heading []byte) []byte { return bytes.ToUpper(heading[1:]) })
	_, err = w.Write(md2man.Render(fmt.Appendf(nil, `%% "DISPLAYD.TOML" "5" "" "displayd %s" "displayd manual"
# NAME
displayd.toml \- settings of the displayd service

# DESCRIPTION
%s

# SEE ALSO
**displayd(1)**, **displayd-serve(1)**
`, cli.Version, text)))
	return err
}

// tableToList gives each row a paragraph under its first cell, since a table
// with sentences in it is too wide for a terminal.
func tableToList(table []byte) []byte {
	var rows [][]string
	for line := range strings.Lines(string(table)) {
		rows = append(rows, strings.Split(strings.Trim(line, "| \n"), " | "))
	}
	if len(rows) < 3 {
		return table
	}
	var list []byte
	for _, cells := range rows[2:] {
		last := len(cells) - 1
		list = fmt.Appendf(list, "%s\n: %s.", cells[0], strings.TrimSuffix(cells[last], "."))
		for column := 1; column < min(last, len(rows[0])); column++ {
			list = fmt.Appendf(list, " %s: %s.", rows[0][column], cells[column])
		}
		list = append(list, "\n\n"...)
	}
	return list
}
