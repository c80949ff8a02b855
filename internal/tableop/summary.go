package tableop

import (
	"math"
	"slices"
	"sync"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// Summaries are the functions that reduce the numbers x of a group to one. Only
// weighted_mean has weights w. They may overwrite x, and a NaN result stands for null.
var Summaries = map[string]func(x, w []float64) float64{
	"sum":  func(x, _ []float64) float64 { return sum(x) },
	"mean": func(x, _ []float64) float64 { return sum(x) / float64(len(x)) },
	"min":  func(x, _ []float64) float64 { return slices.Min(x) },
	"max":  func(x, _ []float64) float64 { return slices.Max(x) },
	"median": func(x, _ []float64) float64 {
		slices.Sort(x)
		return (x[(len(x)-1)/2] + x[len(x)/2]) / 2
	},
	"sd": func(x, _ []float64) float64 { // the sample standard deviation, with divisor n − 1
		mean := sum(x) / float64(len(x))
		for i := range x {
			x[i] = (x[i] - mean) * (x[i] - mean)
		}
		return math.Sqrt(sum(x) / float64(len(x)-1))
	},
	"weighted_mean": func(x, w []float64) float64 {
		for i := range x {
			x[i] *= w[i]
		}
		return sum(x) / sum(w)
	},
}

func sum(x []float64) (total float64) {
	for _, one := range x {
		total += one
	}
	return total
}

// Summarise applies one of the [Summaries] to each group. The operands are the values and,
// for weighted_mean, the weights. A group that has a null, or has no rows, gives a null.
func (g *Grouping) Summarise(r Rows, name string, operands ...*Vector) (*Vector, error) {
	if (name == "min" || name == "max") && r.containsTimes(operands[0]) {
		return g.extremeTime(r, operands[0], name == "max")
	}
	operands, err := r.allAsNumbers(operands)
	if err != nil {
		return nil, err
	}
	results := make([]float64, len(g.Groups))
	null := make([]bool, len(g.Groups))
	var x, w []float64 // reused for each group
	for i, rows := range g.Groups {
		if len(rows) == 0 || hasNull(r, rows, operands...) {
			null[i] = true
			continue
		}
		x = appendNumbers(x[:0], operands[0], rows)
		if len(operands) > 1 {
			weights := operands[1]
			w = appendNumbers(w[:0], weights, rows)
			if k := slices.IndexFunc(w, isNegative); k >= 0 {
				return nil, finding.BadCell.Invalidf("", "%s is %s, but a weight cannot be negative.\nCorrect it, or remove the row with filter.", r.DescribeCell(weights, rows[k]), weights.Text(weights.At(rows[k])))
			}
		}
		results[i] = Summaries[name](x, w)
		null[i] = math.IsNaN(results[i])
	}
	c := pipeline.NumberColumn("", results, null)
	return g.traced(c, operands...).WithMeasure(operands[0].Measure()), nil
}

func isNegative(x float64) bool { return x < 0 }

func appendNumbers(to []float64, v *Vector, rows []int) []float64 {
	for _, row := range rows {
		to = append(to, v.Number(v.At(row)))
	}
	return to
}

func hasNull(r Rows, rows []int, operands ...*Vector) bool {
	return slices.ContainsFunc(rows, func(row int) bool { return !r.Wanted(row, operands...) })
}

// extremeTime is the latest, or else the earliest, date or time of each group.
func (g *Grouping) extremeTime(r Rows, v *Vector, latest bool) (*Vector, error) {
	picked := slices.Repeat([]int{NoRow}, len(g.Groups))
	for i, rows := range g.Groups {
		if hasNull(r, rows, v) {
			continue
		}
		var best schema.Moment
		for _, row := range rows {
			m, err := r.moment(v, row, false)
			if err != nil {
				return nil, err
			}
			if picked[i] == NoRow || m.After(best.Time) == latest {
				picked[i] = v.At(row)
				best = m
			}
		}
	}
	return g.traced(v.Take(picked), v), nil
}

// Count counts the rows of each group in which a condition is true. A null gives a null.
func (g *Grouping) Count(r Rows, condition *Vector) (*Vector, error) {
	if err := r.CheckCondition(condition); err != nil {
		return nil, err
	}
	return g.countEach(r, condition, func(rows []int) (n int) {
		for _, row := range rows {
			if condition.is(row, true) {
				n++
			}
		}
		return n
	}), nil
}

// CountDistinct counts the different values of each group. A null gives a null.
func (g *Grouping) CountDistinct(r Rows, v *Vector) (*Vector, error) {
	if err := schema.DistinctLabels(&v.Column); err != nil {
		return nil, err
	}
	return g.countEach(r, v, func(rows []int) int {
		seen := map[string]bool{}
		for _, row := range rows {
			seen[v.Text(v.At(row))] = true
		}
		return len(seen)
	}), nil
}

func (g *Grouping) countEach(r Rows, v *Vector, count func(rows []int) int) *Vector {
	counts := make([]float64, len(g.Groups))
	null := make([]bool, len(g.Groups))
	for i, rows := range g.Groups {
		counts[i] = float64(count(rows))
		null[i] = hasNull(r, rows, v)
	}
	return g.traced(pipeline.NumberColumn("", counts, null), v)
}

// maxTraced is how many cells of one table the origins of a summary list. Nothing
// is lost, because the language names the whole table in place of that many cells.
const maxTraced = 128

// traced gives a summary the origins of its group's cells. It finds them when they are first needed, and keeps them.
func (g *Grouping) traced(c pipeline.Column, operands ...*Vector) *Vector {
	var byGroup sync.Map // of int to func() []pipeline.Cell
	return &Vector{Column: c.Traced(func(i int) []pipeline.Cell {
		find := sync.OnceValue(func() []pipeline.Cell { return groupOrigins(g.Groups[i], c.IsNull(i), operands) })
		stored, _ := byGroup.LoadOrStore(i, find)
		origins, _ := stored.(func() []pipeline.Cell)
		return origins()
	})}
}

// groupOrigins lists the cells behind some rows of the operands. For a summary that is null, it lists only the empty ones.
func groupOrigins(rows []int, onlyNulls bool, operands []*Vector) (cells []pipeline.Cell) {
	seen := map[pipeline.Cell]bool{}
	countByTable := map[string]int{}
	for _, row := range rows {
		for _, v := range operands {
			if onlyNulls && !v.IsNull(v.At(row)) {
				continue
			}
			for _, cell := range v.Origins(v.At(row)) {
				if countByTable[cell.Table] < maxTraced && !seen[cell] {
					seen[cell] = true
					countByTable[cell.Table]++
					cells = append(cells, cell)
				}
			}
		}
	}
	return slices.Clip(cells)
}
