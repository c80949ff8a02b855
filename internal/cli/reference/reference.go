// Package reference describes kinds from their struct tags, for `pecten describe`
// and for the manual.
package reference

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Kind is a kind's description.
type Kind struct {
	Name      string  `json:"name"`
	Doc       string  `json:"doc"`
	Arguments []Entry `json:"arguments"`
	Results   []Entry `json:"results"`
}

// Entry is an argument, a block, a result or a column.
type Entry struct {
	Name     string   `json:"name"`
	Alias    string   `json:"alias,omitempty"` // the preferred name; Name works too
	Type     string   `json:"type"`
	Doc      string   `json:"doc"`
	Unit     string   `json:"unit,omitempty"`
	Required bool     `json:"required,omitempty"`
	Default  string   `json:"default,omitempty"`
	Limits   []string `json:"limits,omitempty"`
	OneOf    []string `json:"one_of,omitempty"`
	Members  []Entry  `json:"members,omitempty"` // of a block, an object or a table
	// OtherForm describes a list that is accepted in place of a single value, or the reverse.
	OtherForm *Entry `json:"other_form,omitempty"`
	// LabelAliases maps other names for a column's labels to those labels.
	LabelAliases map[string]string `json:"label_aliases,omitempty"`
}

// Describe reads a kind's tags.
func Describe(k *pipeline.Kind) Kind {
	args, result := k.Types()
	return Kind{Name: k.Name, Doc: k.Doc, Arguments: entries(args, true), Results: entries(result, false)}
}

var sentenceEnd = regexp.MustCompile(`[.:] [A-Z]`)

// Brief is the first sentence of the description.
func (k Kind) Brief() string {
	if end := sentenceEnd.FindStringIndex(k.Doc); end != nil {
		return k.Doc[:end[0]] + "."
	}
	return k.Doc
}

// entries describes the fields of a struct of arguments or, if isInput is false, of results.
func entries(t reflect.Type, isInput bool) []Entry {
	var all []Entry
	for _, f := range schema.Fields(t) {
		all = append(all, entryOf(&f, isInput))
	}
	return all
}

func entryOf(f *schema.Field, isInput bool) Entry {
	e := Entry{Name: f.Name, Type: typeName(f.Type), Doc: f.Doc, Unit: f.Unit, LabelAliases: f.LabelAliases}
	if inner := schema.Element(f.Type); schema.IsObject(inner) {
		e.Members = entries(inner, isInput)
	}
	if f.OtherForm != nil {
		e.OtherForm = new(entryOf(f.OtherForm, isInput))
	}
	if isInput {
		e.Alias = f.Alias
		e.Required = !f.Optional
		e.Default = f.Default
		e.OneOf = f.OneOf
	}
	if isInput && !f.Year { // docs/limits.md gives the limits of all years
		for _, l := range f.Limits {
			e.Limits = append(e.Limits, l.String())
		}
	}
	switch {
	case f.Role == schema.Label:
		e.Type = "the block's label"
	case f.Role == schema.Block && f.Type.Kind() == reflect.Slice:
		e.Type = "blocks"
	case f.Role == schema.Block:
		e.Type = "block"
		e.Required = e.Required && slices.ContainsFunc(e.Members, func(m Entry) bool { return m.Required })
	case f.Role == schema.Column && (f.Type.Kind() == reflect.Pointer || f.NaNNull):
		e.Type += " or null"
	}
	return e
}

func typeName(t reflect.Type) string {
	switch {
	case t == schema.TableType || schema.IsRows(t):
		return "table"
	case t == schema.ModelType:
		return "model"
	case t == schema.FileType:
		return "file"
	case t == schema.ProgramType:
		return "program"
	}
	switch t.Kind() {
	case reflect.Pointer:
		return typeName(t.Elem())
	case reflect.Slice:
		return "list(" + typeName(t.Elem()) + ")"
	case reflect.Map:
		return "map(" + typeName(t.Elem()) + ")"
	case reflect.Struct:
		return "object"
	case reflect.Int, reflect.Int64:
		return "integer"
	}
	return string(schema.ColumnType(t))
}

// facts reads "number, mm, above 0, required".
func (e Entry) facts() string {
	required := ""
	if e.Required && e.Type != "the block's label" {
		required = "required"
	}
	facts := words.Join(", ", e.Type, e.Unit, strings.Join(e.Limits, ", "), strings.Join(e.OneOf, " | "), words.Enclose("default ", e.Default, ""), required)
	if e.OtherForm != nil {
		facts += "; or " + e.OtherForm.facts()
	}
	return facts
}

// preferredName is the name to show.
func (e Entry) preferredName() string { return cmp.Or(e.Alias, e.Name) }

// meaning is the description, followed by the other forms and names that are accepted.
func (e Entry) meaning() string {
	text := e.Doc
	if e.OtherForm != nil {
		text += " " + e.OtherForm.Doc
	}
	if e.Alias != "" {
		text += fmt.Sprintf(" The older name %s also works.", e.Name)
	}
	for _, alias := range slices.Sorted(maps.Keys(e.LabelAliases)) {
		text += fmt.Sprintf(" A filter also finds %s as %s.", e.LabelAliases[alias], alias)
	}
	return text
}
