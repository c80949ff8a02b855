package schema

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/pipeline"
)

// Line is one argument as it stands in a cache key.
type Line struct {
	Name  string // natural_mortality, or survey["dredge"].index
	Value string // as in HCL; a table, model or file is its type and hash
}

// Lines prints every argument of an Args struct, defaults included. Different
// values never print alike.
func Lines(args reflect.Value) ([]Line, error) {
	p := printer{lines: make([]Line, 0, len(Fields(args.Type())))}
	p.body("", args)
	return p.lines, p.err
}

// BlockName is the name of a nested block: by its label, or else by its index,
// which is negative for a block that stands once.
func BlockName(name, label string, index int) string {
	switch {
	case label != "":
		return fmt.Sprintf("%s[%q]", name, label)
	case index >= 0:
		return fmt.Sprintf("%s[%d]", name, index)
	}
	return name
}

// LabelField is the field that takes a block's label, or nil.
func LabelField(block reflect.Type) *Field {
	fields := Fields(block)
	if i := slices.IndexFunc(fields, func(f Field) bool { return f.Role == Label }); i >= 0 {
		return &fields[i]
	}
	return nil
}

type printer struct {
	lines []Line
	err   error
}

func (p *printer) body(prefix string, v reflect.Value) {
	for _, f := range Fields(v.Type()) {
		field := v.FieldByIndex(f.Index)
		switch {
		case f.Role == Label:
		case f.Role != Block:
			p.lines = append(p.lines, Line{prefix + f.Name, p.argument(&f, v)})
		case field.Kind() == reflect.Slice:
			for i := range field.Len() {
				p.block(prefix+f.Name, i, field.Index(i))
			}
		case field.Kind() == reflect.Struct || !field.IsNil():
			p.block(prefix+f.Name, -1, field)
		}
	}
}

// argument prints one field of args. If it may be a list or a single value, that is the form that was given.
func (p *printer) argument(f *Field, args reflect.Value) string {
	first := p.value(args.FieldByIndex(f.Index))
	if f.OtherForm == nil {
		return first
	}
	other := args.FieldByIndex(f.OtherForm.Index)
	if other.IsZero() {
		return first
	}
	if first == "null" || first == f.Default {
		return p.value(other)
	}
	return first + " and " + p.value(other) // only a Go program can set both
}

func (p *printer) block(name string, index int, v reflect.Value) {
	v = reflect.Indirect(v)
	label := ""
	if f := LabelField(v.Type()); f != nil {
		label = v.FieldByIndex(f.Index).String()
	}
	name = BlockName(name, label, index)
	before := len(p.lines)
	p.body(name+".", v)
	if len(p.lines) == before { // an empty block still differs from none
		p.lines = append(p.lines, Line{name, "{}"})
	}
}

func (p *printer) value(v reflect.Value) string {
	switch v.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Map:
		if v.IsNil() {
			return "null"
		}
	}
	switch x := v.Interface().(type) {
	case *pipeline.Table:
		return "table:" + string(x.Hash())
	case pipeline.Model:
		if x.Kind == "" {
			return "null"
		}
		return "model:" + string(ModelTable(x).Hash())
	case pipeline.File:
		return fmt.Sprintf("%q file:%s", x.Name, pipeline.HashBytes(x.Data))
	case pipeline.Program:
		return fmt.Sprintf("%q program:%s", x.Name, x.Hash)
	}
	var parts []string
	switch v.Kind() {
	case reflect.Pointer:
		return p.value(v.Elem())
	case reflect.Bool:
		return strconv.FormatBool(v.Bool())
	case reflect.Int, reflect.Int64:
		return strconv.FormatInt(v.Int(), 10)
	case reflect.Float64:
		return pipeline.FormatNumber(v.Float())
	case reflect.String:
		return strconv.Quote(v.String())
	case reflect.Slice:
		if IsRows(v.Type()) {
			return p.rows(v)
		}
		for i := range v.Len() {
			parts = append(parts, p.value(v.Index(i)))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case reflect.Map:
		for key, item := range v.Seq2() {
			parts = append(parts, strconv.Quote(key.String())+" = "+p.value(item))
		}
		slices.Sort(parts)
	case reflect.Struct:
		for _, f := range Fields(v.Type()) {
			parts = append(parts, f.Name+" = "+p.argument(&f, v))
		}
	default:
		p.err = fmt.Errorf("an argument cannot be a %v", v.Type())
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

// rows hashes a table as it was read, so a column that the stage ignores reruns nothing.
func (p *printer) rows(v reflect.Value) string {
	t, err := WriteRows(v)
	if err != nil {
		p.err = err
		return ""
	}
	return "table:" + string(t.Hash())
}
