package graph

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
)

// Origins is what a value was computed from.
type Origins struct {
	Variables []string        `json:"variables,omitempty"`
	Tables    []string        `json:"tables,omitempty"` // used whole
	Cells     []pipeline.Cell `json:"cells,omitempty"`
	Caught    []string        `json:"caught,omitempty"` // errors that try() or can() caught
	Keys      []Key           `json:"keys,omitempty"`
	Filters   []Filter        `json:"filters,omitempty"`
}

// Key is a column that was used to choose among values, as in a lookup, but that
// supplied no value itself.
type Key struct {
	Table  string `json:"table"`
	Column string `json:"column,omitempty"` // empty if it may have been any column
}

// Filter is a function's choice of some rows of a table.
type Filter struct {
	From      string `json:"from"` // what the table was made from
	Condition string `json:"condition"`
	Took      int    `json:"took"` // the number of rows chosen
	Of        int    `json:"of"`   // the number of rows before
}

func (f Filter) String() string { return fmt.Sprintf("%d of %d rows (%s)", f.Took, f.Of, f.Condition) }

// The most filters and caught errors that are recorded for one value.
const (
	maxFilters = 50
	maxCaught  = 5
)

// Gather appends other origins without sorting them or removing repeats. A later Union does both.
func (o *Origins) Gather(p Origins) {
	o.Variables = append(o.Variables, p.Variables...)
	o.Tables = append(o.Tables, p.Tables...)
	o.Cells = append(o.Cells, p.Cells...)
	o.Caught = append(o.Caught, p.Caught...)
	o.Keys = append(o.Keys, p.Keys...)
	o.Filters = append(o.Filters, p.Filters...)
}

// KeyTables lists the tables that have keys, once each. The keys must be sorted, as Union leaves them.
func (o Origins) KeyTables() (tables []string) {
	for _, k := range o.Keys {
		tables = append(tables, k.Table)
	}
	return slices.Compact(tables)
}

// Union merges two sets of origins, keeping each sorted and distinct.
func (o Origins) Union(p Origins) Origins {
	caught := union(o.Caught, p.Caught, strings.Compare)
	filters := union(o.Filters, p.Filters, compareFilters)
	return Origins{
		Variables: union(o.Variables, p.Variables, strings.Compare),
		Tables:    union(o.Tables, p.Tables, strings.Compare),
		Cells:     union(o.Cells, p.Cells, compareCells),
		Caught:    caught[:min(len(caught), maxCaught)],
		Keys:      union(o.Keys, p.Keys, compareKeys),
		Filters:   filters[:min(len(filters), maxFilters)],
	}
}

// union returns the items of both lists in a new one, sorted and distinct.
func union[S ~[]T, T comparable](a, b S, compare func(T, T) int) S {
	all := slices.Concat(a, b)
	slices.SortFunc(all, compare)
	return slices.Compact(all)
}

func compareCells(a, b pipeline.Cell) int {
	return cmp.Or(cmp.Compare(a.Table, b.Table), cmp.Compare(a.Row, b.Row), cmp.Compare(a.Column, b.Column))
}

func compareKeys(a, b Key) int {
	return cmp.Or(cmp.Compare(a.Table, b.Table), cmp.Compare(a.Column, b.Column))
}

// compareFilters puts the filter that started from the most rows first, since
// in a chain of filters it was applied first.
func compareFilters(a, b Filter) int {
	return cmp.Or(
		cmp.Compare(b.Of, a.Of),
		cmp.Compare(a.From, b.From),
		cmp.Compare(a.Condition, b.Condition),
		cmp.Compare(a.Took, b.Took),
	)
}

// IsZero reports whether the value came from literals alone.
func (o Origins) IsZero() bool {
	return len(o.Variables)+len(o.Tables)+len(o.Cells)+len(o.Caught)+len(o.Keys) == 0
}

// Owners lists the inputs and stages behind the tables, cells and keys, once each.
func (o Origins) Owners() []string {
	var owners []string
	for _, c := range o.Cells {
		owners = append(owners, Owner(c.Table))
	}
	for _, t := range append(o.KeyTables(), o.Tables...) {
		owners = append(owners, Owner(t))
	}
	slices.Sort(owners)
	return slices.Compact(owners)
}

// Flag is a caveat that a number inherits from an input or a stage.
type Flag struct {
	From      string `json:"from"`
	Text      string `json:"text"`
	Simulated bool   `json:"simulated,omitempty"`
	Code      string `json:"code,omitempty"`
	Subject   string `json:"subject,omitempty"`
}

// String is the text on one line, after the code if there is one.
func (f Flag) String() string {
	return finding.Line(pipeline.Finding{Code: f.Code, Subject: f.Subject, Text: f.Text})
}

// FromRun is the From of the flag that every number of a failed run carries.
const FromRun = "the failed run"

// Flags are sorted and distinct.
type Flags []Flag

// Union merges two sets of flags.
func (f Flags) Union(g Flags) Flags {
	return union(f, g, func(a, b Flag) int { return strings.Compare(a.From+"\n"+a.Text, b.From+"\n"+b.Text) })
}

// Simulated reports whether any flag is a simulated input.
func (f Flags) Simulated() bool {
	return slices.ContainsFunc(f, func(x Flag) bool { return x.Simulated })
}

// Brief is a few words to show beside a number; empty if there are no flags.
func (f Flags) Brief() string {
	var parts, stages []string
	if f.Simulated() {
		parts = append(parts, "simulated")
	}
	for _, x := range f {
		if !x.Simulated {
			stages = append(stages, x.From)
		}
	}
	if stages != nil {
		parts = append(parts, "warning from "+strings.Join(slices.Compact(stages), ", "))
	}
	return strings.Join(parts, "; ")
}

// Flags is the input's own flag, if it has one.
func (in *Input) Flags() Flags {
	if !in.Simulated {
		return nil
	}
	return Flags{{From: in.Address, Text: "simulated data", Simulated: true}}
}
