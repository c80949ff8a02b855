package builtin

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/language/guard"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// where is where(table, { column = value }).
func where(c *call) computation {
	c.table(0)
	filter := c.filter(1)
	c.useAsKeys(slices.Sorted(maps.Keys(filter))...)
	condition := func() string { return describeFilter(filter) }
	return c.keepRows(rowsKept, condition, func(t []*pipeline.Table) (*pipeline.Table, error) {
		warning := neverMatches(t[0], filter)
		if warning == "" {
			warning = filter.NearMiss(t[0])
		}
		c.warn(warning)
		rows, err := tableop.Match(t[0], filter)
		return t[0].Take(rows), err
	})
}

// whereNot is where_not(table, { column = value }).
func whereNot(c *call) computation {
	c.table(0)
	filter := c.filter(1)
	c.useAsKeys(slices.Sorted(maps.Keys(filter))...)
	condition := func() string { return "not " + describeFilter(filter) }
	return c.keepRows(rowsKept, condition, func(t []*pipeline.Table) (*pipeline.Table, error) {
		c.warn(filter.NearMiss(t[0]))
		rows, err := tableop.Exclude(t[0], filter)
		return t[0].Take(rows), err
	})
}

// between is between(table, column, low, high). A null limit leaves that side open.
func between(c *call) computation {
	t := c.table(0)
	name := argument[string](c, 1)
	c.checkComparedUnit(t, name, cty.TupleVal(c.args[2:]))
	low, high := math.Inf(-1), math.Inf(1)
	if given := argument[*float64](c, 2); given != nil {
		low = *given
	}
	if given := argument[*float64](c, 3); given != nil {
		high = *given
	}
	if low > high {
		c.warn(fmt.Sprintf("No cell can be from %v up to %v.\nThe lower limit goes first.", low, high))
	}
	condition := func() string { return describeLimits(name, low, high) }
	return c.keepRows(rowsKept, condition, func(t []*pipeline.Table) (*pipeline.Table, error) {
		return tableop.Between(t[0], name, low, high)
	})
}

func semiJoin(c *call) computation { return filterByTable(c, "in", tableop.SemiJoin) }

func antiJoin(c *call) computation { return filterByTable(c, "not in", tableop.AntiJoin) }

// filterByTable reads the arguments (left, right, keys). relation is for the description of the filter.
func filterByTable(c *call, relation string, op joinOperation) computation {
	c.table(0)
	right := c.table(1)
	on := argument[[]string](c, 2)
	c.useAsKeys(on...)
	condition := func() string { return words.Join(" ", words.List(on, 4), relation, words.List(right.Sources, 2)) }
	return c.keepRows(rowsMixed, condition, c.joining(op, on))
}

// warn reports that a filter can never match, unless the explanation is empty.
func (c *call) warn(warning string) {
	if warning != "" {
		guard.NeverTrue.Warnf(c.warnings(), "%s", warning)
	}
}

// keepRows is [call.derive] for a function that keeps some rows of its first table. condition describes which.
func (c *call) keepRows(relation rowRelation, condition func() string, op operation) computation {
	return c.derive(relation, func(t []*pipeline.Table) (*pipeline.Table, error) {
		kept, err := op(t)
		if err == nil {
			c.recordFilter(kept.Len(), condition)
		}
		return kept, err
	})
}

// recordFilter adds to the origins how many rows of the first table were kept.
// A table that is written in the source has no sources, and is not recorded.
func (c *call) recordFilter(kept int, condition func() string) {
	from := c.tables[0]
	if c.hasPendingTable() || len(from.Sources) == 0 {
		return
	}
	mark := value.FilterMark{From: words.List(from.Sources, 3), Condition: condition(), Took: kept, Of: from.Len()}
	c.marks[mark] = struct{}{}
}

// describeFilter formats a filter as "region = GB or SNE, year = 2013".
func describeFilter(filter tableop.Filter) string {
	const maxListed = 3
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(filter)) {
		wanted := filter[name]
		texts := slices.Clone(wanted.Texts)
		for _, x := range wanted.Numbers[:min(len(wanted.Numbers), maxListed+1)] {
			texts = append(texts, pipeline.FormatNumber(x))
		}
		if wanted.Null {
			texts = append(texts, "null")
		}
		if len(texts) > maxListed {
			texts = append(texts[:maxListed], "…")
		} else if len(texts) == 0 {
			texts = []string{"[]"}
		}
		parts = append(parts, name+" = "+strings.Join(texts, " or "))
	}
	return strings.Join(parts, ", ")
}

func describeLimits(name string, low, high float64) string {
	switch from, to := pipeline.FormatNumber(low), pipeline.FormatNumber(high); {
	case math.IsInf(low, 0) && math.IsInf(high, 0):
		return "any " + name
	case math.IsInf(low, 0):
		return name + " up to " + to
	case math.IsInf(high, 0):
		return name + " from " + from
	default:
		return fmt.Sprintf("%s %s to %s", name, from, to)
	}
}

// neverMatches says why the texts of a filter can match no cell of their column, because
// that has numbers or truth values. It is empty if they can.
func neverMatches(t *pipeline.Table, filter tableop.Filter) string {
	for _, name := range slices.Sorted(maps.Keys(filter)) {
		c, wanted := t.Column(name), filter[name]
		onlyTexts := len(wanted.Texts) > 0 && len(wanted.Numbers) == 0
		if c == nil || c.Type() == pipeline.Text || !onlyTexts || anyReadsAs(c.Type(), wanted.Texts) {
			continue
		}
		for row := range c.Len() {
			if !c.IsNull(row) {
				return fmt.Sprintf("No cell of %q can be %q, because each is a %s, such as %s.\nCheck the name of the column and the value.", name, wanted.Texts[0], c.Type(), c.Text(row))
			}
		}
	}
	return ""
}

// anyReadsAs reports whether one of the texts can be read as a number, or as a truth value.
func anyReadsAs(typ pipeline.Type, texts []string) bool {
	if typ == pipeline.Bool {
		return slices.Contains(texts, "true") || slices.Contains(texts, "false")
	}
	cells := pipeline.TextColumn("", texts, nil)
	for i := range texts {
		if _, isNumber := schema.CellNumber(&cells, i); isNumber {
			return true
		}
	}
	return false
}
