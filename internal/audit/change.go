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

// change is the least that a bridge applies at a time.
type change struct {
	address string
	text    string
	half    string       // of an input: revisedRows or newRows
	other   *change      // its other half, if it has both
	alone   *graph.Input // the input with this half and without the other
	placed  bool         // --order names it, or it has been put off once
}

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
	for address := range a.with(b, slices.Collect(maps.Keys(b))) {
		was, is, text := a[address], b[address], address+" changed"
		switch m := moduleOf(address); {
		case m != "" && (a[m] == nil || b[m] == nil):
			continue
		case was == nil:
			text = address + " added"
		case is == nil:
			text = address + " removed"
		case was.Meaning == is.Meaning:
			continue
		case was.variable != nil && is.variable != nil:
			text = fmt.Sprintf("%s %s -> %s", address, shorten(was.Meaning, false), shorten(is.Meaning, false))
		case was.input != nil && is.input != nil:
			all = append(all, splitInput(address, was.input, is.input)...)
			continue
		}
		all = append(all, &change{address: address, text: text})
	}
	rank := func(c *change) int {
		root := graph.Root(c.address)
		if c.half == newRows {
			root = newRows
		}
		return slices.Index([]string{"input", newRows, "file", "local", "module", "stage", "output", "var"}, root)
	}
	slices.SortFunc(all, func(x, y *change) int {
		return cmp.Or(cmp.Compare(rank(x), rank(y)), cmp.Compare(x.address, y.address))
	})
	return all
}

// reorder puts the named changes first. A name may leave out its "var." or the
// like. An input's means both of its halves, and "new" or "revised" that half of every input.
func reorder(changed []*change, first []string) (ordered []*change, err error) {
	rest := slices.Clone(changed)
	for _, name := range first {
		before := len(ordered)
		for _, named := range []func(*change) bool{
			func(c *change) bool { return c.address == name || c.String() == name },
			func(c *change) bool {
				return graph.Short(c.address) == name || graph.Short(c.address)+":"+c.half == name
			},
			func(c *change) bool { return c.half != "" && c.half == name },
		} {
			if len(ordered) > before {
				break
			}
			rest = slices.DeleteFunc(rest, func(c *change) bool {
				if c.placed = named(c); c.placed {
					ordered = append(ordered, c)
				}
				return c.placed
			})
		}
		if len(ordered) == before {
			return nil, graph.Invalidf("Unknown change", "--order names %q, but takes %s alone, or these changes, once each: %s.", name, Average, words.List(changed, 40))
		}
	}
	return append(ordered, rest...), nil
}

// after is the pipeline with some of the changes to another applied.
func (all parts) after(goal parts, applied []*change) parts {
	addresses := make([]string, len(applied))
	for i, c := range applied {
		addresses[i] = c.address
	}
	mixed := all.with(goal, addresses)
	for _, c := range applied {
		if c.other != nil && !slices.Contains(applied, c.other) {
			half := *goal[c.address]
			half.input = c.alone
			mixed[c.address] = &half
		}
	}
	return mixed
}
