package audit

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/words"
)

// change is the smallest difference that a bridge applies by itself. The change to
// an input may have two halves: its revised rows and its new rows.
type change struct {
	address string
	text    string       // the description for the user
	half    string       // revisedRows or newRows; empty unless it is a half
	other   *change      // the other half, if the input has both
	alone   *graph.Input // the input with this half and without the other
	placed  bool         // its place is fixed: --order names it, or it has been postponed once
}

// String is the change's name for --order, such as input.landings:new.
func (c *change) String() string { return words.Join(":", c.address, c.half) }

func describe(group []*change) string {
	texts := make([]string, len(group))
	for i, c := range group {
		texts[i] = c.text
	}
	return strings.Join(texts, " + ")
}

// changes lists what differs: revised data first, then new data, definitions and variables.
func changes(a, b parts) (all []*change) {
	both := a.with(b, slices.Collect(maps.Keys(b)))
	for address := range both {
		if module := moduleOf(address); module != "" && (a[module] == nil || b[module] == nil) {
			continue // a module is added or removed as a whole
		}
		all = append(all, partChanges(address, a[address], b[address])...)
	}
	slices.SortFunc(all, func(x, y *change) int {
		return cmp.Or(cmp.Compare(x.defaultRank(), y.defaultRank()), cmp.Compare(x.address, y.address))
	})
	return all
}

// partChanges compares two versions of a part. One of them may be nil.
func partChanges(address string, before, after *part) []*change {
	text := address + " changed"
	switch {
	case before == nil:
		text = address + " added"
	case after == nil:
		text = address + " removed"
	case before.Meaning == after.Meaning:
		return nil
	case before.variable != nil && after.variable != nil:
		text = fmt.Sprintf("%s %s -> %s", address, shorten(before.Meaning, false), shorten(after.Meaning, false))
	case before.input != nil && after.input != nil:
		return splitInput(address, before.input, after.input)
	}
	return []*change{{address: address, text: text}}
}

// defaultOrder has the first words of addresses. New rows follow the other changes to inputs.
var defaultOrder = []string{"input", newRows, "file", "local", "module", "stage", "output", "var"}

func (c *change) defaultRank() int {
	if c.half == newRows {
		return slices.Index(defaultOrder, newRows)
	}
	return slices.Index(defaultOrder, graph.Root(c.address))
}

// reorder puts the changes that --order names first.
func reorder(all []*change, names []string) (ordered []*change, err error) {
	rest := slices.Clone(all)
	for _, name := range names {
		named := changesNamed(rest, name)
		if named == nil {
			return nil, graph.Invalidf("Unknown change", "--order names %q, but takes %s alone, or these changes, once each: %s.", name, Average, words.List(all, 40))
		}
		for _, c := range named {
			c.placed = true
		}
		ordered = append(ordered, named...)
		rest = slices.DeleteFunc(rest, func(c *change) bool { return c.placed })
	}
	return append(ordered, rest...), nil
}

// changesNamed finds the changes that a name in --order means. It tries the name as
// a full address, then as a short one (m for var.m), and then as "new" or "revised",
// which mean that half of every input. An input's address means both of its halves.
func changesNamed(all []*change, name string) (named []*change) {
	byAddress := func(c *change) bool { return c.address == name || c.String() == name }
	byShortAddress := func(c *change) bool {
		short := graph.Short(c.address)
		return short == name || short+":"+c.half == name
	}
	byHalf := func(c *change) bool { return c.half != "" && c.half == name }
	for _, matches := range []func(*change) bool{byAddress, byShortAddress, byHalf} {
		for _, c := range all {
			if matches(c) {
				named = append(named, c)
			}
		}
		if named != nil {
			break
		}
	}
	return named
}

// apply returns the pipeline after some of the changes that lead from it to goal.
func (all parts) apply(goal parts, applied []*change) parts {
	addresses := make([]string, len(applied))
	for i, c := range applied {
		addresses[i] = c.address
	}
	mixed := all.with(goal, addresses)
	for _, c := range applied {
		if c.other != nil && !slices.Contains(applied, c.other) { // only one half of this input is applied
			half := *goal[c.address]
			half.input = c.alone
			mixed[c.address] = &half
		}
	}
	return mixed
}
