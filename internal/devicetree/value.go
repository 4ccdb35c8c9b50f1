package devicetree

import (
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
)

// sourceProperty is a value as the source spells it.
type sourceProperty struct {
	parser *sourceParser
	offset int
	text   string
}

func (p sourceProperty) cells() ([]uint64, error) {
	cells, err := parseCells(p.text)
	if err != nil {
		return nil, p.placed(err)
	}
	return cells, nil
}

func (p sourceProperty) placed(err error) error { return &sourceError{p, err} }

// sourceError works out its line only when it is shown, since that takes a pass over the text.
type sourceError struct {
	at  sourceProperty
	err error
}

func (e *sourceError) Error() string {
	return fmt.Sprintf("%v (%s)", e.err, e.at.parser.src.position(e.at.offset))
}

// parseCells reads "<1 (2 + 3)>, <4>" or "[00 00 00 01]".
func parseCells(text string) ([]uint64, error) {
	e := expression{rest: text}
	if e.skip("[") {
		raw, err := hex.DecodeString(strings.Join(strings.Fields(strings.TrimRight(e.rest, spaces+"]")), ""))
		if err != nil {
			return nil, errors.New("want pairs of hex digits between [ and ]")
		}
		return rawProperty(raw).cells()
	}
	var cells []uint64
	for more := e.rest != ""; more; more = e.skip(",") {
		if e.skip("/bits/") && e.operand() != 32 {
			return nil, errors.New("want 32-bit numbers")
		}
		for e.expect("<"); e.err == nil && !e.skip(">"); {
			cells = append(cells, e.operand())
		}
	}
	if e.rest != "" {
		e.expect(";")
	}
	return cells, e.err
}

func (p sourceProperty) firstString() string {
	_, quoted, _ := strings.Cut(p.text, `"`)
	first, _, _ := strings.Cut(quoted, `"`)
	return first
}

func (p sourceProperty) refersTo(target *node) (bool, error) {
	reference := referenceAt(strings.TrimLeft(p.text, spaces+"<"))
	if reference == "" { // decompiled source has the number
		cells, err := p.cells()
		return len(cells) == 1 && target.hasPhandle(cells[0]), err
	}
	if found := p.parser.find(reference); found != nil {
		return found == target, nil
	}
	// A pasted piece may lack the label, or the nodes above it that a path goes through.
	name := strings.ToLower(strings.Trim(reference, "&{}"))
	if target.parent != nil {
		if named := target.parent.byName[name[strings.LastIndexByte(name, '/')+1:]]; named != nil {
			return named == target, nil
		}
	}
	return false, p.placed(fmt.Errorf("%.64s names no node", reference))
}
