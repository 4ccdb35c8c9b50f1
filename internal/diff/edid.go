package diff

import (
	"bytes"
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"displayd/internal/edid"
	"displayd/internal/inventory"
	"displayd/internal/support/jsonfield"
)

func (c *comparison) compareEDIDs(m monitorPair) {
	change := func(field, before, after string) {
		c.add(Change{What: EDID, Connector: m.after.Connector, Field: field, Before: before, After: after})
	}
	if !c.hasDump() && (m.before.EDIDFile == "") != (m.after.EDIDFile == "") {
		change("configured", m.before.EDIDFile, m.after.EDIDFile)
	}
	beforeData, afterData := commonBlocks(m.before, m.after), commonBlocks(m.after, m.before)
	if bytes.Equal(beforeData, afterData) {
		return
	}
	before, beforeErr := edid.Decode(beforeData)
	after, afterErr := edid.Decode(afterData)
	if beforeErr != nil || afterErr != nil {
		change("", summary(m.before), summary(m.after))
		return
	}
	// Every field of another monitor differs. An override may bear another model's name too.
	if !sameModel(m.before, m.after) {
		c.add(Change{What: Monitor, Connector: m.after.Connector, Before: modelName(m.before), After: modelName(m.after)})
		if !slices.ContainsFunc(c.changes, func(c Change) bool { return c.Field == overrideParameter }) {
			return
		}
	}
	count := len(c.changes)
	was, is := fieldsOf(before), fieldsOf(after)
	for _, f := range pairUp(was, is, func(a, b *field) bool { return a.key == b.key }) {
		one, none := cmp.Or(f.after, f.before), &field{}
		if c.serialsAreReal() || !mayHoldSerial(one.key) {
			change(one.key, cmp.Or(f.before, none).value, cmp.Or(f.after, none).value)
		}
	}
	change("modes", listedOnlyIn(before, after), listedOnlyIn(after, before))
	if count == len(c.changes) && c.serialsAreReal() {
		at := 0
		for at < min(len(beforeData), len(afterData)) && beforeData[at] == afterData[at] {
			at++
		}
		change(fmt.Sprintf("byte %d", at), fmt.Sprintf("%.1x", beforeData[at:]), fmt.Sprintf("%.1x", afterData[at:]))
	}
}

// commonBlocks returns as much of the kernel's EDID as the other side can show.
func commonBlocks(side, other *inventory.Connector) []byte {
	data := side.Reading.EDID
	if other.Properties.PartialEDID {
		return data[:min(len(data), len(other.Reading.EDID))]
	}
	return data
}

func summary(c *inventory.Connector) string {
	switch {
	case len(c.Reading.EDID) == 0:
		return ""
	case c.EDIDError != "":
		return "unreadable"
	default:
		return c.MonitorName()
	}
}

func modelName(c *inventory.Connector) string {
	return fmt.Sprintf("%s (%s %04X)", c.MonitorName(), c.Manufacturer, c.ProductCode)
}

// mayHoldSerial names the fields in which a capture makes up a value.
func mayHoldSerial(key string) bool {
	return strings.Contains(key, "serial") || strings.Contains(key, "container") || key == "tile.group" || key == "texts"
}

// field is a value of the decoded EDID under its JSON path, such as "hdmi.max_tmds_khz".
type field struct{ key, value string }

type fields []*field

func fieldsOf(e *edid.EDID) (all fields) {
	capabilities := e.Capabilities
	capabilities.PreferredMode, capabilities.NativeMode, capabilities.Formats = nil, nil, nil
	all.add("", reflect.ValueOf(capabilities))
	for _, format := range e.Capabilities.Formats {
		all.add("formats."+string(format.Encoding), reflect.ValueOf(format.Depths))
	}
	if mode := e.Capabilities.PreferredMode; mode != nil {
		all = append(all, &field{"preferred_mode", mode.Timing().String() + ", " + mode.PixelClock.String()})
	}
	var faults []string
	for _, fault := range e.Findings {
		faults = append(faults, string(fault.Code))
	}
	slices.Sort(faults)
	return append(all, &field{"blocks", fmt.Sprint(e.BlockCount())}, &field{"findings", strings.Join(slices.Compact(faults), ", ")})
}

func (f *fields) add(key string, value reflect.Value) {
	if value.Kind() != reflect.Struct || value.Type() == reflect.TypeFor[edid.Chromaticity]() { // its eight numbers change together
		if !value.IsZero() {
			*f = append(*f, &field{key, text(value)})
		}
		return
	}
	for name, member := range jsonfield.Shown(value) {
		f.add(strings.TrimPrefix(key+"."+name, "."), member)
	}
}

// text spells a value as the JSON has it, without its punctuation.
func text(value reflect.Value) string {
	var words []string
	switch value = reflect.Indirect(value); {
	case value.Kind() == reflect.Struct:
		for _, member := range jsonfield.Shown(value) {
			words = append(words, text(member))
		}
		return "(" + strings.Join(words, "; ") + ")"
	case value.Kind() == reflect.Slice:
		for _, item := range value.Seq2() {
			words = append(words, text(item))
		}
		return strings.Join(words, ", ")
	case value.CanInt():
		return fmt.Sprint(value.Int())
	default:
		return fmt.Sprint(value)
	}
}

// listedOnlyIn names the modes that one EDID lists and the other does not.
func listedOnlyIn(e, other *edid.EDID) string {
	name := func(m edid.Mode) string {
		if m.YCbCr420 == edid.Only420 {
			return m.String() + " (4:2:0 only)"
		}
		return m.String()
	}
	seen := map[string]bool{}
	for _, m := range other.Modes {
		seen[name(m)] = true
	}
	var names []string
	for _, m := range e.Modes {
		if !seen[name(m)] {
			names, seen[name(m)] = append(names, name(m)), true
		}
	}
	return strings.Join(names, ", ")
}
