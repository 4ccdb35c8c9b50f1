// Command manuals writes displayd's man pages and shell completions. It is a
// program of its own so that the daemon does not link a Markdown renderer.
//
// Usage, from the top of the checkout: manuals SHARE_FOLDER
package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"displayd/internal/cli"
)

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: manuals SHARE_FOLDER")
		os.Exit(2)
	}
	if err := run(os.Args[1]); err != nil {
		fmt.Fprintln(os.Stderr, "manuals:", err)
		os.Exit(1)
	}
}

// file is one generated file, by its path under share/.
type file struct {
	path   string
	render func(io.Writer) error
}

func run(share string) error {
	root := cli.NewRootCommand()
	files := append(commandPages(root),
		file{"man/man5/displayd.toml.5", func(w io.Writer) error { return writeConfigPage(w, "docs/config.md") }},
		file{"bash-completion/completions/displayd", func(w io.Writer) error { return root.GenBashCompletionV2(w, true) }},
		file{"fish/vendor_completions.d/displayd.fish", func(w io.Writer) error { return root.GenFishCompletion(w, true) }},
		file{"zsh/site-functions/_displayd", root.GenZshCompletion},
	)
	for _, f := range files {
		if err := f.writeUnder(share); err != nil {
			return fmt.Errorf("%s: %w", f.path, err)
		}
	}
	return nil
}

func (f file) writeUnder(share string) error {
	var content bytes.Buffer
	if err := f.render(&content); err != nil {
		return err
	}
	path := filepath.Join(share, f.path)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return os.WriteFile(path, content.Bytes(), 0o644)
}
