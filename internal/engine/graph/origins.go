package graph

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/pipeline"
)

// Origins is what a value was computed from.
type Origins struct {
	Variables []string        `json:"variables,omitempty"`
	Tables    []string        `json:"tables,omitempty"` // used whole
	Cells     []pipeline.Cell `json:"cells,omitempty"`
	Caught    []string        `json:"caught,omitempty"` // errors that try or can passed over
	Keys      []Key           `json:"keys,omitempty"`
	Filters   []Filter        `json:"filters,omitempty"`
}

// Key is a column whose cells chose among values, and supplied none.
type Key struct {
	Table  string `json:"table"`
	Column string `json:"column,omitempty"` // if empty, any column may have
}

// Filter is a function's choice of some rows of a table.
type Filter struct {
	From      string `json:"from"` // what the table was made from
	Condition string `json:"condition"`
	Took      int    `json:"took"`
	Of        int    `json:"of"`
}

func (f Filter) String() string { return fmt.Sprintf("%d of %d rows (%s)", f.Took, f.Of, f.Condition) }

// maxFilters is how many filters one value tells of.
const maxFilters = 50

// Gather adds other origins in any order. A Union puts them in order.
func (o *Origins) Gather(p Origins) {
	o.Variables, o.Tables, o.Cells = append(o.Variables, p.Variables...), append(o.Tables, p.Tables...), append(o.Cells, p.Cells...)
	o.Caught, o.Keys, o.Filters = append(o.Caught, p.Caught...), append(o.Keys, p.Keys...), append(o.Filters, p.Filters...)
}

// KeyTables lists the tables that have keys, once each.
func (o Origins) KeyTables() (tables []string) {
	for _, k := range o.Keys {
		tables = append(tables, k.Table)
	}
	return slices.Compact(tables)
}

// maxCaught is how many such errors one value tells of.
const maxCaught = 5

// Union merges two sets of origins, keeping each sorted and distinct.
func (o Origins) Union(p Origins) Origins {
	distinct := func(a, b []string) []string {
		all := slices.Concat(a, b)
		slices.Sort(all)
		return slices.Compact(all)
	}
	cells := slices.Concat(o.Cells, p.Cells)
	slices.SortFunc(cells, func(a, b pipeline.Cell) int {
		return cmp.Or(cmp.Compare(a.Table, b.Table), cmp.Compare(a.Row, b.Row), cmp.Compare(a.Column, b.Column))
	})
	caught := distinct(o.Caught, p.Caught)
	keys, filters := slices.Concat(o.Keys, p.Keys), slices.Concat(o.Filters, p.Filters)
	slices.SortFunc(keys, func(a, b Key) int { return cmp.Or(cmp.Compare(a.Table, b.Table), cmp.Compare(a.Column, b.Column)) })
	slices.SortFunc(filters, func(a, b Filter) int { // the first of a chain is the one with the most rows
		return cmp.Or(cmp.Compare(b.Of, a.Of), cmp.Compare(a.From, b.From), cmp.Compare(a.Condition, b.Condition), cmp.Compare(a.Took, b.Took))
	})
	filters = slices.Compact(filters)
	return Origins{
		Variables: distinct(o.Variables, p.Variables), Tables: distinct(o.Tables, p.Tables), Cells: slices.Compact(cells),
		Caught: caught[:min(len(caught), maxCaught)], Keys: slices.Compact(keys), Filters: filters[:min(len(filters), maxFilters)],
	}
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
}

// Flags are sorted and distinct.
type Flags []Flag

// Union merges two sets of flags.
func (f Flags) Union(g Flags) Flags {
	all := slices.Concat(f, g)
	slices.SortFunc(all, func(a, b Flag) int { return strings.Compare(a.From+"\n"+a.Text, b.From+"\n"+b.Text) })
	return slices.Compact(all)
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
