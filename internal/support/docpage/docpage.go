// Package docpage keeps the pages in docs/reference true to the code. Only tests import it.
//
// The package that owns a table builds its page in a test named
// TestReferencePage, and calls Check. "make reference" writes them all.
package docpage

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// writeVariable, when set in the environment, has Check write the page.
const writeVariable = "WRITE_REFERENCE"

// Page is a page of Markdown.
type Page struct{ text strings.Builder }

// New starts a page with its title and first paragraph.
func New(title, introduction string) *Page {
	p := new(Page)
	fmt.Fprintf(&p.text, "<!-- Made from the code by \"make reference\". Do not edit. -->\n# %s\n", title)
	p.Paragraph(introduction)
	return p
}

// Section adds a heading.
func (p *Page) Section(title string) { p.Paragraph("## " + title) }

// Paragraph adds text, unless it is empty.
func (p *Page) Paragraph(text string) {
	if text = strings.TrimSpace(text); text != "" {
		fmt.Fprintf(&p.text, "\n%s\n", text)
	}
}

// Table starts a table, which Row fills.
func (p *Page) Table(columns ...string) {
	p.text.WriteString("\n")
	p.Row(columns...)
	p.text.WriteString(strings.Repeat("|---", len(columns)) + "|\n")
}

var inCell = strings.NewReplacer("|", `\|`, "\n", " ")

// Row adds a row to the last table.
func (p *Page) Row(cells ...string) {
	for _, cell := range cells {
		fmt.Fprintf(&p.text, "| %s ", inCell.Replace(cell))
	}
	p.text.WriteString("|\n")
}

// Code marks a name as code.
func Code[S ~string](name S) string { return "`" + string(name) + "`" }

// Check fails the test unless docs/reference/name holds this page.
func (p *Page) Check(t testing.TB, name string) {
	t.Helper()
	path := filepath.Join(moduleRoot(t), "docs", "reference", name)
	if os.Getenv(writeVariable) != "" {
		if err := os.WriteFile(path, []byte(p.text.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	stored, _ := os.ReadFile(path) // a missing page is a stale one
	if diff := cmp.Diff(string(stored), p.text.String()); diff != "" {
		t.Errorf("docs/reference/%s is stale; run 'make reference' (-stored +wanted):\n%s", name, diff)
	}
}

func moduleRoot(t testing.TB) string {
	folder, err := os.Getwd()
	for ; err == nil && folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		if _, missing := os.Stat(filepath.Join(folder, "go.mod")); missing == nil {
			return folder
		}
	}
	t.Fatalf("no go.mod above the test's folder: %v", err)
	return ""
}
