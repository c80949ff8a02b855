package builtin

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/tableop"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// took is the mark of a filter that kept some rows of a table.
func took(from *value.Table, kept int, condition string) value.FilterMark {
	return value.FilterMark{From: words.List(from.Sources, 3), Condition: condition, Took: kept, Of: from.Len()}
}

// filtered is derive for a function that keeps some rows of its first table.
func (c *tableCall) filtered(mixes bool, condition func() string, f func(tables) (*pipeline.Table, error)) deferred {
	return c.derive(mixes, func(t tables) (*pipeline.Table, error) {
		out, err := f(t)
		if err == nil && !c.pending() && len(c.tables[0].Sources) > 0 {
			c.marks[took(c.tables[0], out.Len(), condition())] = struct{}{}
		}
		return out, err
	})
}

// describeFilter reads "region = GB or SNE, year = 2013".
func describeFilter(filter tableop.Filter, keep bool) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(filter)) {
		values := slices.Clone(filter[name].Texts)
		for _, x := range filter[name].Numbers[:min(len(filter[name].Numbers), 4)] {
			values = append(values, pipeline.FormatNumber(x))
		}
		if filter[name].Null {
			values = append(values, "null")
		}
		if len(values) > 3 {
			values = append(values[:3], "…")
		} else if len(values) == 0 {
			values = []string{"[]"}
		}
		parts = append(parts, name+" = "+strings.Join(values, " or "))
	}
	if !keep {
		return "not " + strings.Join(parts, ", ")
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
