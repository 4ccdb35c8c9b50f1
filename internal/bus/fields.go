package bus

import (
	"iter"
	"reflect"
	"slices"
	"strings"
	"sync"
)

// field is a struct field under its JSON key.
type field struct {
	key                 string
	index               []int
	omitEmpty, omitZero bool
}

var fieldCache sync.Map // reflect.Type to []field

// fieldsOf lists a struct's fields as encoding/json sees them: those of an
// embedded struct take its place, unless an outer field has their key.
func fieldsOf(structType reflect.Type) []field {
	if cached, ok := fieldCache.Load(structType); ok {
		return cached.([]field)
	}
	var all []field
	for member := range structType.Fields() {
		key, options, _ := strings.Cut(member.Tag.Get("json"), ",")
		switch {
		case key == "-":
		case member.Anonymous && key == "":
			for _, inner := range fieldsOf(pointee(member.Type)) {
				inner.index = slices.Concat(member.Index, inner.index)
				all = append(all, inner)
			}
		case member.IsExported() && key != "":
			all = append(all, field{key, member.Index, strings.Contains(options, "omitempty"), strings.Contains(options, "omitzero")})
		}
	}
	visible := slices.DeleteFunc(slices.Clone(all), func(f field) bool {
		return slices.ContainsFunc(all, func(other field) bool { return other.key == f.key && len(other.index) < len(f.index) })
	})
	fieldCache.Store(structType, visible)
	return visible
}

func pointee(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

// in returns the field's value, and whether a dictionary shows it.
func (f field) in(structValue reflect.Value) (reflect.Value, bool) {
	value, err := structValue.FieldByIndexErr(f.index)
	if err != nil {
		return value, false // its embedded pointer is nil
	}
	switch kind := value.Kind(); {
	case kind == reflect.Pointer:
		return value, !value.IsNil()
	case kind == reflect.Slice && f.omitEmpty:
		return value, value.Len() > 0
	case f.omitZero || f.omitEmpty && kind != reflect.Struct:
		return value, !value.IsZero()
	default:
		return value, true
	}
}

// Fields yields every field of the struct that pointer points to, empty or not,
// by its JSON key. The struct embeds no pointers.
func Fields(pointer any) iter.Seq2[string, any] {
	value := reflect.ValueOf(pointer).Elem()
	return func(yield func(string, any) bool) {
		for _, f := range fieldsOf(value.Type()) {
			if !yield(f.key, value.FieldByIndex(f.index).Interface()) {
				return
			}
		}
	}
}
