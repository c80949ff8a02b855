package audit

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/files"
	"github.com/pecten-engine/pecten/internal/finding"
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
	members []*change    // the changes that one edit caused, if this stands for several
	files   []string     // the edited files that those read
	placed  bool         // its place is fixed: --order names it, or it has been postponed once
}

// String is the change's name for --order, such as input.landings:new.
func (c *change) String() string { return words.Join(":", c.address, c.half) }

// names lists what --order may call the change.
func (c *change) names() []string {
	names := slices.Clone(c.files)
	for _, member := range expand([]*change{c}) {
		names = append(names, member.address)
		if graph.Root(member.address) == "input" {
			names = append(names, graph.Block(member.address))
		}
	}
	return names
}

func describe(group []*change) string {
	texts := make([]string, len(group))
	for i, c := range group {
		texts[i] = c.text
	}
	return strings.Join(texts, " + ")
}

// expand replaces each change that stands for several by its members.
func expand(changes []*change) (all []*change) {
	for _, c := range changes {
		if c.members == nil {
			all = append(all, c)
		}
		all = append(all, c.members...)
	}
	return all
}

// changes lists what differs: revised data first, then new data, definitions and variables.
func (l linker) changes() (all []*change) {
	a, b := l.from, l.goal
	both := a.with(b, slices.Collect(maps.Keys(b)))
	for _, address := range slices.Sorted(maps.Keys(both)) {
		if module := moduleOf(address); module != "" && (a[module] == nil || b[module] == nil) {
			continue // a module is added or removed as a whole
		}
		all = append(all, partChanges(address, a[address], b[address])...)
	}
	all = l.link(all)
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
	case before.file != nil && after.file != nil:
		text += words.Enclose(" (", files.LineEndChange(before.file, after.file), ")")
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
			return nil, finding.WrongUsage.Invalidf("", "--order names %q, which is not a change or is named twice.\nGive %s alone, or some of these changes: %s.", name, Average, words.List(all, 40))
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
// Linked changes are named by any of their addresses, with or without its keys, or by their file.
func changesNamed(all []*change, name string) (named []*change) {
	byAddress := func(c *change) bool {
		return slices.ContainsFunc(c.names(), func(own string) bool { return own == name || own+":"+c.half == name })
	}
	byShortAddress := func(c *change) bool {
		return slices.ContainsFunc(c.names(), func(own string) bool {
			short := graph.Short(own)
			return short == name || short+":"+c.half == name
		})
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
	applied = expand(applied)
	addresses := make([]string, len(applied))
	for i, c := range applied {
		addresses[i] = c.address
	}
	mixed := all.with(goal, addresses)
	for _, c := range applied {
		isOnlyHalf := c.other != nil && !slices.Contains(applied, c.other)
		if isOnlyHalf && goal[c.address] != nil { // an input that no output uses may have been dropped
			half := *goal[c.address]
			half.input = c.alone
			mixed[c.address] = &half
		}
	}
	return mixed
}
