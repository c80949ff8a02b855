// Package schema reads the tags of a kind's Args and Result structs (see
// [pipeline.Define]) and does all that derives from them: defaults, range
// checks, conversion between tables and rows, and the lines of a cache key.
package schema

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/pecten-engine/pecten/pipeline"
)

// Role is the tag that names a field.
type Role string

// The roles of a field.
const (
	Argument Role = "arg"
	Block    Role = "block"
	Label    Role = "label"
	Column   Role = "col"
	Output   Role = "out"
)

// Field is one tagged field of a struct.
type Field struct {
	Name     string
	Alias    string // a second name; see alias.go
	Role     Role
	Doc      string
	Unit     string
	Default  string // as written in the tag
	Optional bool
	NaNNull  bool // a float64 column in which NaN stands for a null
	Clock    bool // a number column that also takes dates with times, as seconds since 1970
	Year     bool // it is a calendar year, with the default limits for years
	OneOf    []string
	Like     string // comma-separated words: an unused column with one of them in its name was probably meant to be this one; "-" turns that warning off
	Ignores  string // comma-separated patterns of columns that a user may expect to affect this one, but that are not read
	Instead  string // the advice in the warning about such a column
	Use      string // [EdgesUse], or empty for numbers that are ordinary amounts
	Years    string // of a table: "needed", "any" or empty; see years.go
	Model    string // the kind of model that the field gives or accepts; empty if it may vary
	Limits   []Limit
	Index    []int
	Type     reflect.Type
	// OtherForm is a second struct field with the same name, if the argument accepts either a list or a single value.
	OtherForm *Field
	// LabelAliases maps other names for a result column's labels to the labels themselves.
	LabelAliases map[string]string
}

// EdgesUse is the value of the tag use on an argument whose numbers are the edges of bins.
const EdgesUse = "edges"

// The types that the engine gives a meaning.
var (
	TableType   = reflect.TypeFor[*pipeline.Table]()
	ModelType   = reflect.TypeFor[pipeline.Model]()
	FileType    = reflect.TypeFor[pipeline.File]()
	ProgramType = reflect.TypeFor[pipeline.Program]()
	placeType   = reflect.TypeFor[pipeline.Place]()
)

var fieldCache sync.Map // reflect.Type to []Field

// Fields lists a struct's tagged fields, with those of embedded structs. It
// panics on a field without a role, which could otherwise escape the cache key.
func Fields(t reflect.Type) []Field {
	if known, ok := fieldCache.Load(t); ok {
		fields, _ := known.([]Field)
		return fields
	}
	var fields []Field
	for sf := range t.Fields() {
		f, tagged := parseField(sf)
		switch {
		case tagged && isOtherForm(fields, f):
			fields[len(fields)-1].OtherForm = &f
		case tagged:
			fields = append(fields, f)
		case sf.Type == placeType:
		case sf.Anonymous && sf.Type.Kind() == reflect.Struct:
			for _, inner := range Fields(sf.Type) {
				fields = append(fields, inner.embeddedAt(sf.Index))
			}
		default:
			panic(fmt.Sprintf("field %s of %v has no arg, block, label, col or out tag", sf.Name, t))
		}
	}
	fieldCache.Store(t, fields)
	return fields
}

// isOtherForm reports whether f declares the preceding argument again, as a list
// if that is a single value, or the reverse.
func isOtherForm(preceding []Field, f Field) bool {
	if len(preceding) == 0 {
		return false
	}
	last := preceding[len(preceding)-1]
	onlyOneIsList := (last.Type.Kind() == reflect.Slice) != (f.Type.Kind() == reflect.Slice)
	return f.Role == Argument && last.Role == Argument && last.Name == f.Name && last.OtherForm == nil && onlyOneIsList
}

// embeddedAt is the field as seen from a struct that embeds its struct at an index.
func (f Field) embeddedAt(index []int) Field {
	f.Index = slices.Concat(index, f.Index)
	if f.OtherForm != nil {
		f.OtherForm = new(f.OtherForm.embeddedAt(index))
	}
	return f
}

var placeCache sync.Map // reflect.Type to [][]int

// placeFields returns the index of each field of type [pipeline.Place], which is set to where its row came from.
func placeFields(row reflect.Type) (indexes [][]int) {
	if known, ok := placeCache.Load(row); ok {
		indexes, _ = known.([][]int)
		return indexes
	}
	for _, sf := range reflect.VisibleFields(row) {
		if sf.Type == placeType {
			indexes = append(indexes, sf.Index)
		}
	}
	placeCache.Store(row, indexes)
	return indexes
}

func parseField(sf reflect.StructField) (Field, bool) {
	for _, role := range []Role{Argument, Block, Label, Column, Output} {
		tag, ok := sf.Tag.Lookup(string(role))
		if !ok {
			continue
		}
		name, option, _ := strings.Cut(tag, ",")
		f := Field{
			Name: name, Role: role, Doc: sf.Tag.Get("doc"), Unit: sf.Tag.Get("unit"),
			Default: sf.Tag.Get("default"), Limits: parseLimits(sf.Tag), Index: sf.Index, Type: sf.Type,
		}
		f.Optional = option == "optional" || f.Default != "" || (role == Block && sf.Type.Kind() != reflect.Struct)
		if f.Limits == nil && role != Output && isYear(name, sf.Type) {
			f.Limits = parseLimits(yearLimits)
			f.Year = true
		}
		f.NaNNull = sf.Tag.Get("null") == "nan"
		f.Clock = sf.Tag.Get("clock") == "true"
		f.Like = sf.Tag.Get("like")
		f.Ignores = sf.Tag.Get("ignores")
		f.Instead = sf.Tag.Get("instead")
		f.Alias = sf.Tag.Get("alias")
		f.Use = sf.Tag.Get("use")
		f.Years = sf.Tag.Get("years")
		f.Model = sf.Tag.Get("model")
		f.LabelAliases = parseLabelAliases(sf.Tag.Get("labels"))
		if choices := sf.Tag.Get("oneof"); choices != "" {
			f.OneOf = strings.Split(choices, ",")
		}
		return f, true
	}
	return Field{}, false
}

// IsRows reports whether t is a slice of structs with col tags: a table.
func IsRows(t reflect.Type) bool {
	if t.Kind() != reflect.Slice || !IsObject(t.Elem()) {
		return false
	}
	fields := Fields(t.Elem())
	return len(fields) > 0 && fields[0].Role == Column
}

// IsObject reports whether t is a struct of tagged fields.
func IsObject(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && t != ModelType && t != FileType && t != ProgramType
}

// Element strips pointers, slices and maps from t, but keeps a table whole.
func Element(t reflect.Type) reflect.Type {
	for t != TableType && (t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice || t.Kind() == reflect.Map) {
		t = t.Elem()
	}
	return t
}

// Defaults is an A with every default filled in, as HCL would leave it.
func Defaults[A any]() A {
	var a A
	SetDefaults(reflect.ValueOf(&a).Elem())
	return a
}

// SetDefaults fills in the defaults of a struct and of the structs that it contains by value.
func SetDefaults(v reflect.Value) {
	for _, f := range Fields(v.Type()) {
		target := v.FieldByIndex(f.Index)
		switch {
		case f.Default != "":
			f.setDefault(target)
		case IsObject(f.Type):
			SetDefaults(target)
		}
	}
}

func (f *Field) setDefault(target reflect.Value) {
	if f.NaNNull {
		target.SetFloat(math.NaN())
	} else if target.Kind() == reflect.String {
		target.SetString(f.Default)
	} else if x, err := strconv.ParseFloat(f.Default, 64); err == nil && target.CanFloat() { // most defaults are numbers, and this is faster than JSON
		target.SetFloat(x)
	} else if err := json.Unmarshal([]byte(f.Default), target.Addr().Interface()); err != nil {
		panic(fmt.Sprintf("the default of %s: %v", f.Name, err))
	}
}
