// Package debugfs reads the graphics driver's own figures: the mode in use, its
// depth, and the ceiling of a DisplayPort link.
//
// In debugfs a read can be an action: one file resets the GPU, and another is
// its memory. So no folder there is ever listed, and only the files named in
// this package are opened. Read gathers them into a Dump, with privilege, and
// Dump.Parse reads that, with none.
package debugfs

import (
	"path"
	"strings"
	"time"

	"displayd/internal/machine"
)

// Dump is the text of the driver's files at one moment.
type Dump struct {
	// Gap says why there are no cards.
	Gap   machine.Gap `json:"gap,omitempty"`
	Cards []Card      `json:"cards"`
}

// Card is what was read of one card.
type Card struct {
	// Name is the name in sysfs, such as "card0".
	Name string    `json:"card"`
	Time time.Time `json:"time"`
	// Gap says why some or all files are missing.
	Gap   machine.Gap `json:"gap,omitempty"`
	Files []File      `json:"files"`
}

// File is one file of a driver.
type File struct {
	// Path starts at the card's folder in a Card: "state" or "DP-1/link_settings".
	Path string `json:"path"`
	Text string `json:"text"`
}

// gapFile keeps a Gap in a saved copy of debugfs. The kernel has no such file.
const gapFile = "displayd_gap"

// Tree lays the dump out as files below a folder that stands for debugfs. Read
// gives the same dump back from it, if each file has its time as its mtime.
func (d Dump) Tree(add func(file File, modified time.Time)) {
	if d.Gap != "" {
		add(File{gapFile, string(d.Gap)}, time.Now())
	}
	for _, card := range d.Cards {
		if card.Gap != "" || len(card.Files) == 0 { // so that the card has a folder
			add(File{path.Join(cardFolder(card.Name), gapFile), string(card.Gap)}, card.Time)
		}
		for _, file := range card.Files {
			add(File{path.Join(cardFolder(card.Name), file.Path), file.Text}, card.Time)
		}
	}
}

func cardFolder(card string) string { return "dri/" + strings.TrimPrefix(card, "card") }

// text returns a file's content, or "" if it was not read.
func (c Card) text(folder, name string) string {
	wanted := path.Join(folder, name)
	for _, file := range c.Files {
		if file.Path == wanted {
			return file.Text
		}
	}
	return ""
}
