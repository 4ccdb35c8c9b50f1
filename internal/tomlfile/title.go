package tomlfile

import (
	"bytes"
	"reflect"
	"strings"
	"unicode"

	"github.com/pelletier/go-toml/v2/unstable"

	"displayd/internal/textfile"
)

// Clean returns a copy of a file meant for T as a TOML parser wants it: in
// UTF-8, and with a title line emptied. Lines keep their numbers.
func Clean[T any](data []byte) []byte {
	data = textfile.Normalize(data)
	start := len(data) - len(bytes.TrimLeft(data, " \t\n"))
	line, body, _ := bytes.Cut(data[start:], []byte("\n"))
	if !isTitle(string(line), slot{typ: reflect.TypeFor[T]()}) || !startsAsTOML(body) {
		return data
	}
	return append(data[:start], data[start+len(line):]...)
}

// isTitle is false for all that may be a mistyped setting, which must get its
// error and not be passed over.
func isTitle(line string, root slot) bool {
	if strings.HasPrefix(line, "#") || strings.HasPrefix(line, "[") || strings.Contains(line, "=") {
		return false
	}
	words := strings.FieldsFunc(line, func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	if len(words) == 0 {
		return false
	}
	_, unknown := root.field(words[0])
	return unknown != nil && !strings.Contains(words[0], "_")
}

// startsAsTOML keeps a line of stray text from passing for an empty file.
func startsAsTOML(data []byte) bool {
	parser := unstable.Parser{KeepComments: true}
	parser.Reset(data)
	return parser.NextExpression()
}
