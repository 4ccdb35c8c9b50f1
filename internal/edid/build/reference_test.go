package build

import (
	"go/ast"
	"go/parser"
	"go/token"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"displayd/internal/edid"
	"displayd/internal/edid/field"
	"displayd/internal/support/docpage"
)

// nameLists are the lists that a field's comment may cite, as in [DIViews].
var nameLists = map[string][]string{
	"DIInterfaces": edid.DIInterfaces, "DIInterfaceFeatures": edid.DIInterfaceFeatures, "DIDataEnables": edid.DIDataEnables,
	"DIClockEdges": edid.DIClockEdges, "DIDataFormats": edid.DIDataFormats, "DISubpixelLayouts": edid.DISubpixelLayouts,
	"DISubpixelArrangements": edid.DISubpixelArrangements, "DISubpixelShapes": edid.DISubpixelShapes, "DIViews": edid.DIViews,
	"DIUses": edid.DIUses, "DIFeatures": edid.DIFeatures, "DIStereos": edid.DIStereos, "DIRateConversions": edid.DIRateConversions,
	"DIRotations": edid.DIRotations, "DIZeroPixels": edid.DIZeroPixels, "DIFastScans": edid.DIFastScans,
	"DIAspectConversions": edid.DIAspectConversions, "DIDecodings": edid.DIDecodings, "DIPreferredDecodings": edid.DIPreferredDecodings,
}

var citedList = regexp.MustCompile(`\[DI\w+\]`)

// specPage walks the spec's types, and takes its words from their comments.
type specPage struct {
	*docpage.Page
	t *testing.T
	// comments are by "Type" and "Type.Field".
	comments map[string]string
}

func TestReferencePage(t *testing.T) {
	page := specPage{t: t, comments: map[string]string{}, Page: docpage.New("The EDID spec",
		"These are the keys of the TOML file that describes a monitor to `displayd edid build`.")}
	page.readComments("spec.go")
	page.readComments("../display_information.go")
	page.table("Top-level keys", "", reflect.TypeFor[Spec]())
	page.Check(t, "edid-spec.md")
}

func (p specPage) readComments(path string) {
	file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ParseComments)
	if err != nil {
		p.t.Fatal(err)
	}
	var doc *ast.CommentGroup
	var typeName string
	for node := range ast.Preorder(file) {
		switch node := node.(type) {
		case *ast.GenDecl:
			doc = node.Doc
		case *ast.TypeSpec:
			typeName = node.Name.Name
			_, p.comments[typeName], _ = strings.Cut(doc.Text(), "\n\n") // the first paragraph is for programmers
		case *ast.Field:
			if node.Tag != nil {
				p.comments[typeName+"."+node.Names[0].Name] = strings.TrimSpace(node.Comment.Text())
			}
		}
	}
}

func (p specPage) table(title, prefix string, table reflect.Type) {
	p.Section(title)
	p.Paragraph(p.comments[table.Name()])
	p.Table("Key", "Values", "Default")
	for _, inner := range p.rows(table) {
		key := prefix + inner.Tag.Get("toml")
		header := "[" + key + "]"
		if inner.Type.Kind() == reflect.Slice {
			header = "[" + header + "]"
		}
		p.table(docpage.Code(header), key+".", elementOf(inner.Type))
	}
}

// rows lists a table's plain keys, and returns those that are tables.
func (p specPage) rows(table reflect.Type) (inner []reflect.StructField) {
	for i := range table.NumField() {
		f := table.Field(i)
		switch key, element := f.Tag.Get("toml"), elementOf(f.Type); {
		case key == "-":
		case f.Anonymous:
			inner = append(inner, p.rows(element)...)
		case element.Kind() == reflect.Struct && element != reflect.TypeFor[Version]():
			inner = append(inner, f)
		default:
			comment := p.comments[table.Name()+"."+f.Name]
			if comment == "" {
				p.t.Errorf("%s.%s needs a comment after it: \"VALUES\" or \"VALUES. Default: VALUE\"", table.Name(), f.Name)
			}
			values, byDefault, _ := strings.Cut(citedList.ReplaceAllStringFunc(comment, p.spellList), ". Default: ")
			p.Row(docpage.Code(key), values, byDefault)
		}
	}
	return inner
}

func (p specPage) spellList(citation string) string {
	var names []string
	for _, name := range nameLists[strings.Trim(citation, "[]")] {
		if name != "" && name != field.Reserved {
			names = append(names, docpage.Code(name))
		}
	}
	if names == nil {
		p.t.Errorf("nameLists lacks %s", citation)
	}
	return strings.Join(names, ", ")
}

func elementOf(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
		return t.Elem()
	}
	return t
}
