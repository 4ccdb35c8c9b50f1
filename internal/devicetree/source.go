package devicetree

import (
	"errors"
	"fmt"
	"strings"
)

const spaces = " \t\n\v\f\u00a0"

// sourceParser builds the tree that dtc would, but leaves values as text: most
// use macros from headers that are not at hand, and only a panel's are wanted.
type sourceParser struct {
	src    *source
	rest   string
	root   *node
	labels map[string]*node
	items  int
}

func parseSource(src *source) (*node, error) {
	p := &sourceParser{src: src, rest: src.text, root: &node{}, labels: map[string]*node{}}
	for p.more() {
		if err := p.statement(p.root, 0); err != nil {
			return nil, fmt.Errorf("%s: %w", src.position(p.offset()), err)
		}
	}
	return p.root, nil
}

func (p *sourceParser) offset() int { return len(p.src.text) - len(p.rest) }

func (p *sourceParser) more() bool {
	p.rest = strings.TrimLeft(p.rest, spaces)
	return p.rest != ""
}

func (p *sourceParser) take(length int) string {
	taken := p.rest[:length]
	p.rest = p.rest[length:]
	return taken
}

func (p *sourceParser) skip(word string) bool {
	if !p.more() || len(p.rest) < len(word) || !strings.EqualFold(p.rest[:len(word)], word) {
		return false
	}
	p.take(len(word))
	return true
}

// name reads a node's or property's name, or a reference to a node.
func (p *sourceParser) name() string {
	if !p.more() {
		return ""
	}
	if reference := referenceAt(p.rest); reference != "" {
		return p.take(len(reference))
	}
	if p.rest[0] == '/' {
		return p.take(1)
	}
	return strings.ToLower(p.take(nameLength(p.rest[:min(len(p.rest), maxLength)])))
}

// referenceAt returns the "&label" or "&{/path}" that starts the text, or "".
func referenceAt(text string) string {
	if strings.HasPrefix(text, "&{") {
		return text[:strings.IndexByte(text[:min(len(text), maxLength)], '}')+1]
	}
	if strings.HasPrefix(text, "&") {
		return text[:1+identifierLength(text[1:min(len(text), maxLength)])]
	}
	return ""
}

// statement reads one node, property or deletion. nesting counts the braces that are open.
func (p *sourceParser) statement(parent *node, nesting int) error {
	if p.items++; p.items > maxItems {
		return errTooMany
	}
	if p.skip(";") || p.deletion(parent) || p.skip("/omit-if-no-ref/") || p.skip("/dts-v1/") || p.skip("/plugin/") {
		return nil
	}
	start := p.rest
	var labels []string
	name := p.name()
	const mostLabels = 16
	for name != "" && len(labels) < mostLabels && p.skip(":") {
		labels, name = append(labels, name), p.name()
	}
	afterName := p.rest
	switch {
	case name != "" && p.skip("{"):
		return p.body(p.open(parent, name), labels, nesting+1)
	case name != "" && p.skip(";"):
		parent.set(name, sourceProperty{parser: p})
		return nil
	case name != "" && p.skip("=") && (nesting > 0 || p.more() && strings.IndexByte(`<"[&/`, p.rest[0]) >= 0):
		return p.value(parent, name)
	case nesting == 0:
		// A title, /memreserve/, or the closing braces of a tree that a piece was cut from.
		p.rest = afterName
		if skipped := start[:len(start)-len(afterName)]; !strings.Contains(skipped, "\n") {
			p.skipStatement()
		} else {
			p.rest = start[len(firstLine(skipped)):]
		}
		return nil
	case name != "" && strings.HasPrefix(p.rest, "("):
		return p.macroCall(nesting)
	case name != "" && isMacroName(strings.TrimSpace(start[:len(start)-len(afterName)])):
		return nil
	default:
		p.rest = start
		return fmt.Errorf("cannot read %.40q: want a property that ends in ';', or a node", firstLine(start))
	}
}

// skipStatement moves past the next semicolon or line end.
func (p *sourceParser) skipStatement() {
	if end := strings.IndexAny(p.rest, ";\n"); end >= 0 {
		p.take(end + 1)
	} else {
		p.rest = ""
	}
}

func isMacroName(word string) bool {
	return identifierLength(word) == len(word) && word == strings.ToUpper(word) && word[0] > '9'
}

// macroCall passes over a macro that stands for statements, or for the name of a node.
func (p *sourceParser) macroCall(nesting int) error {
	p.take(bracketLength(p.rest))
	if p.skip("{") {
		return p.body(&node{}, nil, nesting+1)
	}
	return nil
}

func (p *sourceParser) deletion(parent *node) bool {
	switch {
	case p.skip("/delete-property/"):
		delete(parent.properties, p.name())
	case p.skip("/delete-node/"):
		name := p.name()
		target := parent.byName[name]
		if strings.HasPrefix(name, "&") {
			target = p.find(name)
		}
		if target != nil {
			target.deleted = true
		}
	default:
		return false
	}
	return true
}

// open returns the node that a name before a brace stands for. One that another
// file defines is kept under the root, by its reference.
func (p *sourceParser) open(parent *node, name string) *node {
	switch name[0] {
	case '/':
		return p.root
	case '&':
		if known := p.find(name); known != nil {
			return known
		}
		return p.root.child(name)
	default:
		return parent.child(name)
	}
}

// find returns the node for a "&label" or "&{/path}", or nil.
func (p *sourceParser) find(reference string) *node {
	path := strings.ToLower(strings.Trim(reference, "&{}"))
	if !strings.HasPrefix(path, "/") {
		return p.labels[path]
	}
	n := p.root
	for name := range strings.FieldsFuncSeq(path, func(r rune) bool { return r == '/' }) {
		if n = n.byName[name]; n == nil {
			break
		}
	}
	return n
}

func (p *sourceParser) body(n *node, labels []string, nesting int) error {
	if max(nesting, n.depth) > maxDepth {
		return errTooDeep
	}
	for _, label := range labels {
		p.labels[label] = n
	}
	start := p.rest
	for !p.skip("}") {
		if !p.more() {
			p.rest = start
			return errors.New("this node has no closing brace")
		}
		if err := p.statement(n, nesting); err != nil {
			return err
		}
	}
	return nil
}

func (p *sourceParser) value(n *node, name string) error {
	for i := 0; i < len(p.rest); {
		switch c := p.rest[i]; {
		case c == ';':
			offset := p.offset()
			n.set(name, sourceProperty{parser: p, offset: offset, text: p.take(i)[:min(i, maxLength)]})
			return nil
		case c == '{' || c == '}':
			i = len(p.rest)
		case c == '\'' && i+2 < len(p.rest) && p.rest[i+2] == '\'':
			i += 3
		default:
			i += max(stringLength(p.rest[i:]), len(referenceAt(p.rest[i:])))
		}
	}
	return fmt.Errorf("the value of %.64s does not end in ';'", name)
}
